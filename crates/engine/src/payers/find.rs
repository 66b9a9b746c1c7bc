//! Finding the payer that a request names. The ways differ in whether a deleted one counts, and in what they blame.

use tallyhouse_core::{
    Keyword,
    payer::{PayerKind, PayerRef},
};
use tallyhouse_store::{Key, Payer};

use crate::{Error, Op, Result, scheduler};

/// Deleted payers too, whose history can still be read.
pub fn find_any(op: &Op, kind: PayerKind, id: &str) -> Result<Payer> {
    op.books
        .payer(kind, id)?
        .filter(|payer| op.only_payer.is_none_or(|own| own == payer.key))
        .ok_or(Error::not_found(kind.word()))
}

fn not_deleted(payer: Payer) -> Result<Payer> {
    if payer.deleted.is_some() { Err(Error::not_found(payer.kind.word())) } else { Ok(payer) }
}

/// A payer that is about to be written to. What had fallen due for it is done first.
pub fn find(op: &Op, kind: PayerKind, id: &str) -> Result<Payer> {
    caught_up(op, &not_deleted(find_any(op, kind, id)?)?)
}

fn caught_up(op: &Op, payer: &Payer) -> Result<Payer> {
    scheduler::catch_up(op, payer.key)?;
    reread(op, payer)
}

pub fn reread(op: &Op, payer: &Payer) -> Result<Payer> {
    Ok(op.books.get(payer.key)?)
}

/// A customer by just this id, for the dialects in which `cust_` is no alias.
pub fn read_exact(op: &Op, id: &str) -> Result<Payer> {
    not_deleted(op.books.payer_with_id(PayerKind::Customer, id)?.ok_or(Error::not_found("customer"))?)
}

/// As `read_exact`, for a customer that is about to be written to.
pub fn find_exact(op: &Op, id: &str) -> Result<Payer> {
    caught_up(op, &read_exact(op, id)?)
}

/// The payer that a write's `customer` or `account` parameter names.
pub(crate) fn named(op: &Op, payer: &PayerRef) -> Result<Payer> {
    find(op, payer.kind, &payer.id).map_err(|error| error.at(payer.kind.word()))
}

/// The payer that a read's `customer` or `account` parameter names.
pub(crate) fn referenced(op: &Op, payer: &PayerRef) -> Result<Payer> {
    find_any(op, payer.kind, &payer.id).map_err(|error| error.at(payer.kind.word()))
}

/// As `referenced`, but not one that has been deleted.
pub(crate) fn live(op: &Op, payer: &PayerRef) -> Result<Payer> {
    not_deleted(referenced(op, payer)?).map_err(|error| error.at(payer.kind.word()))
}

/// The payer that a list or a report is narrowed to, if any.
pub(crate) fn filtered(op: &Op, payer: Option<&PayerRef>) -> Result<Option<Payer>> {
    match payer {
        Some(payer) => referenced(op, payer).map(Some),
        None => Ok(op.only_payer.map(|own| op.books.get(own)).transpose()?),
    }
}

pub(crate) fn filtered_key(op: &Op, payer: Option<&PayerRef>) -> Result<Option<Key<Payer>>> {
    Ok(filtered(op, payer)?.map(|payer| payer.key))
}
