//! The three money balances. They change only by adding an entry to their ledger.

use serde_json::json;
use tallyhouse_api::{
    Paged,
    balance::{self as api, Adjustment, EntryFilter, PayerBalances},
    history::Subject,
};
use tallyhouse_core::{
    invoice::{Balance, BalanceCause, Balances},
    money::Money,
};
use tallyhouse_store::{BalanceEntry, Invoice, Key, Payer};

use crate::{
    Error, Listed, Op, Result,
    access::embed::check_holdings,
    history, invoices,
    op::{new_id, window},
    payers,
};

fn entry(op: &Op, payer: Key<Payer>, balance: Balance, cause: BalanceCause, amount: Money) -> Result<BalanceEntry> {
    Ok(BalanceEntry {
        key: op.books.next_key()?,
        id: new_id(),
        payer,
        balance,
        cause,
        amount,
        amount_after: op.books.balance(payer, balance)?.plus(amount)?,
        currency: op.currency(),
        invoice: None,
        description: None,
        payment: None,
        created: op.now,
    })
}

/// Nothing is written for no change.
fn write(op: &Op, entry: BalanceEntry) -> Result<Option<BalanceEntry>> {
    if entry.amount == Money::ZERO {
        return Ok(None);
    }
    op.books.insert(&entry)?;
    payers::touch(op, entry.payer)?;
    Ok(Some(entry))
}

pub(crate) fn post(op: &Op, payer: Key<Payer>, balance: Balance, cause: BalanceCause, amount: Money) -> Result<()> {
    write(op, entry(op, payer, balance, cause, amount)?).map(drop)
}

/// A change that an invoice caused.
pub(crate) fn post_for(op: &Op, invoice: &Invoice, balance: Balance, cause: BalanceCause, amount: Money) -> Result<()> {
    write(op, BalanceEntry { invoice: Some(invoice.key), ..entry(op, invoice.payer, balance, cause, amount)? })
        .map(drop)
}

/// The refusal to take more from a balance than it holds.
pub(crate) fn too_little(op: &Op, held: Money) -> Error {
    Error::invalid("amount_cents", format!("This balance holds only {}.", op.currency().format(held)))
}

pub fn adjust(op: &Op, payer: &Payer, adjustment: Adjustment) -> Result<Option<BalanceEntry>> {
    let Adjustment { balance, change, description, payment } = adjustment;
    let entry = entry(op, payer.key, balance, BalanceCause::Adjustment, change)?;
    let held = Money(entry.amount_after.0 - change.0);
    if entry.amount_after < Money::ZERO {
        return Err(too_little(op, held));
    }
    let [old, new] = [held, entry.amount_after].map(|amount| json!({format!("{balance}_cents"): amount}));
    history::of_payer(payer).part(Subject::Balances, payer.label()).changed(op, &old, &new)?;
    write(op, BalanceEntry { description, payment, ..entry })
}

pub fn view(op: &Op, payer: &Payer) -> Result<PayerBalances> {
    let Balances { promotional_credits, refundable_credits, excess_payments } = op.books.balances(payer.key)?;
    Ok(PayerBalances {
        object: "balances".into(),
        currency: op.currency(),
        promotional_credits,
        refundable_credits,
        excess_payments,
    })
}

pub fn entries(op: &Op, query: &Paged<EntryFilter>) -> Result<Listed<api::BalanceEntry>> {
    let payer = payers::filtered(op, query.filter.payer.as_ref())?;
    check_holdings(op, payer.as_ref())?;
    Listed::of(op.books.balance_entries(payer.map(|payer| payer.key), window(query.paging))?, |entry| {
        Ok(api::BalanceEntry {
            id: entry.id.clone(),
            object: "balance_entry".into(),
            payer: payers::summary(&op.books.get(entry.payer)?),
            balance: entry.balance,
            cause: entry.cause,
            amount_cents: entry.amount,
            balance_after_cents: entry.amount_after,
            currency: entry.currency,
            invoice: invoices::named(op, entry.invoice)?,
            description: entry.description.clone(),
            payment: entry.payment.clone(),
            created: entry.created.unix(),
        })
    })
}
