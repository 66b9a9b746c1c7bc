//! What is done alike for customers and accounts.

use serde_json::json;
use tallyhouse_api::{
    Deleted, Paged,
    activity::ActivityType,
    history::{Action, HIDDEN},
    payer::{Commitments, PayerFilter, PayerSummary, Retrieved},
};
use tallyhouse_core::{
    Keyword,
    invoice::BillingReason,
    payer::{PayerKind, PayerRef, PayerStatus},
};
use tallyhouse_store::{Key, Payer, PayerSearch};

use crate::{
    Error, Listed, Op, Result, accounts, activity,
    billing::{self, Occasion, Unbilled},
    customers, history, invoices, moves,
    op::{new_id, window},
    payment_methods, scheduler, subscriptions, vat,
};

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

pub fn retrieve<T>(op: &Op, kind: PayerKind, id: &str, view: fn(&Op, &Payer) -> Result<T>) -> Result<Retrieved<T>> {
    let payer = find_any(op, kind, id)?;
    Ok(if payer.deleted.is_some() { Retrieved::Deleted(tombstone(&payer)) } else { Retrieved::Live(view(op, &payer)?) })
}

pub fn list<T>(
    op: &Op,
    kind: PayerKind,
    query: &Paged<PayerFilter>,
    view: fn(&Op, &Payer) -> Result<T>,
) -> Result<Listed<T>> {
    let filter = &query.filter;
    let search = PayerSearch {
        anywhere: filter.query.as_deref(),
        name: filter.name.as_deref(),
        email: filter.email.as_deref(),
        phone: filter.phone.as_deref(),
        status: filter.status,
        created: filter.created,
    };
    Listed::of(op.books.payers(kind, &search, window(query.paging))?, |payer| view(op, payer))
}

/// A payer that `save` has yet to store.
pub(crate) fn blank(op: &Op, kind: PayerKind) -> Result<Payer> {
    Ok(Payer::blank(op.books.next_key()?, kind, new_id(), op.now))
}

/// Gives the payer a version above any that it has had here, whichever copy of it `payer` is.
fn stamped(op: &Op, payer: Payer, stored: Option<&Payer>) -> Payer {
    let before = payer.version.max(stored.map_or(0, |stored| stored.version));
    Payer { updated: op.now, version: (before + 1).max(op.now.0), ..payer }
}

pub(crate) fn save(op: &Op, payer: Payer) -> Result<Payer> {
    let stored = op.books.find(payer.key)?;
    let payer = stamped(op, payer, stored.as_ref());
    let before = stored.as_ref().filter(|stored| stored.deleted.is_none());
    let payer = Payer { vat_status: vat::status_for(op, &payer, before)?, ..payer };
    match &stored {
        Some(_) => op.books.update(&payer)?,
        None => op.books.insert(&payer)?,
    }
    if before.is_some_and(|before| before.threshold != payer.threshold) {
        scheduler::threshold_changed(op, &payer)?;
    }
    record_change(op, before, &payer)?;
    Ok(payer)
}

fn record_change(op: &Op, old: Option<&Payer>, new: &Payer) -> Result<()> {
    let shown = |payer: &Payer| match payer.kind {
        PayerKind::Customer => customers::view(op, payer).map(|customer| json!(customer)),
        PayerKind::Account => Ok(json!(accounts::view(op, payer))),
    };
    let (before, after) = (old.map(shown).transpose()?, new.deleted.is_none().then(|| shown(new)).transpose()?);
    let mut changes = history::differences(&before, &after)?;
    if old.is_some_and(|old| old.ssn_sealed != new.ssn_sealed) && after.is_some() {
        changes.push(("ssn".into(), json!(old.and_then(|old| old.ssn_sealed.as_ref()).map(|_| HIDDEN)), HIDDEN.into()));
    }
    let (action, happened, resource) = match (before, after) {
        (_, None) => (Action::Deleted, ActivityType::CustomerDeleted, json!(tombstone(new))),
        (None, Some(after)) => (Action::Created, ActivityType::CustomerCreated, after),
        (Some(_), Some(after)) => (Action::Updated, ActivityType::CustomerUpdated, after),
    };
    if !changes.is_empty() {
        history::of_payer(new).write(op, action, changes)?;
    }
    if new.kind == PayerKind::Customer { activity::record(op, happened, &resource) } else { Ok(()) }
}

/// Marks a change to something that the payer shows as its own: a contact, a method or a balance.
pub(crate) fn touch(op: &Op, key: Key<Payer>) -> Result<()> {
    Ok(op.books.update(&stamped(op, op.books.get(key)?, None))?)
}

pub fn reread(op: &Op, payer: &Payer) -> Result<Payer> {
    Ok(op.books.get(payer.key)?)
}

pub fn set_status(op: &Op, payer: Payer, status: PayerStatus) -> Result<Payer> {
    if payer.status == status { Ok(payer) } else { save(op, Payer { status, ..payer }) }
}

pub fn commitments(op: &Op, payer: &Payer) -> Result<Commitments> {
    let unbilled = Unbilled::of(op, payer.key)?;
    Ok(Commitments {
        why_not_movable: moves::obstacle(op, payer)?.map(str::to_owned),
        live_subscriptions: unbilled.subscriptions.len() as i64,
        unbilled_amount_cents: billing::subtotal(&unbilled.charges(Occasion::Everything)?)?,
        currency: op.currency(),
    })
}

/// Issues one last invoice for all unbilled usage, ends the subscriptions, and erases the SSN and the
/// payment methods, from their gateway's vault too.
pub fn delete(op: &Op, payer: Payer) -> Result<Deleted> {
    payment_methods::forget_at_gateway(op, &payer)?;
    delete_leaving_vault(op, payer)
}

pub fn delete_leaving_vault(op: &Op, payer: Payer) -> Result<Deleted> {
    invoices::bill_if_worth_anything(op, payer.key, BillingReason::Deletion, None, Occasion::Everything)?;
    for subscription in op.books.live_subscriptions(payer.key)? {
        subscriptions::check_renewed(op, &subscription)?;
        subscriptions::close(op, subscription, op.now)?;
    }
    op.books.delete_payment_methods(payer.key)?;
    Ok(tombstone(&save(op, Payer { deleted: Some(op.now), ssn_sealed: None, ..payer })?))
}

fn tombstone(payer: &Payer) -> Deleted {
    Deleted::new(payer.kind.word(), payer.id.clone())
}

pub(crate) fn summary(payer: &Payer) -> PayerSummary {
    PayerSummary {
        object: payer.kind,
        id: payer.id.clone(),
        name: payer.label().to_owned(),
        deleted: payer.deleted.is_some(),
    }
}
