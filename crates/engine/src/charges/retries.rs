//! When a failed charge is tried again, and when it must not be.

use tallyhouse_core::{
    charge::{ChargeCause, RETRIES, RETRY_AFTER_MS},
    invoice::{BillingReason, Collection},
    schedule::Task,
    time::Instant,
};
use tallyhouse_outbound::gateway::Progress;
use tallyhouse_store::{Charge, Invoice, Key, Payer};

use super::{blank, conclude, start};
use crate::{Op, Result, payment_methods, scheduler};

/// Whether the merchant still wants this invoice charged with nobody asking.
fn is_automatic(invoice: &Invoice, payer: &Payer) -> bool {
    let was_asked_for =
        invoice.reason == BillingReason::Manual && invoice.collection == Collection::ChargeAutomatically;
    payer.deleted.is_none() && (payer.auto_collection || was_asked_for)
}

/// `charges` are the invoice's own.
fn may_retry(op: &Op, invoice: &Invoice, payer: &Payer, charges: &[Charge]) -> Result<bool> {
    if !invoice.status.is_unpaid() || !is_automatic(invoice, payer) {
        return Ok(false);
    }
    let ruled_out: Vec<_> =
        charges.iter().filter(|charge| charge.is_hard_decline).map(|charge| &charge.method).collect();
    Ok(ruled_out.is_empty()
        || op.books.default_method(payer.key)?.is_some_and(|method| !ruled_out.contains(&&method.id)))
}

/// None unless a retry is planned, and would be made as things stand.
pub(crate) fn next_retry(op: &Op, invoice: &Invoice, payer: &Payer, charges: &[Charge]) -> Result<Option<Instant>> {
    if charges.is_empty() || !may_retry(op, invoice, payer, charges)? {
        return Ok(None);
    }
    Ok(op.books.job(Task::ChargeRetry, invoice.payer, invoice.key.0)?.map(|job| job.due))
}

pub(super) fn plan_retry(op: &Op, invoice: &Invoice) -> Result<()> {
    let charges = op.books.charges(invoice.key)?;
    let last_code = charges.last().and_then(|last| last.failure_code.as_deref());
    let is_hopeless = matches!(last_code, Some("amount_too_small" | "amount_too_large"));
    let retries = charges.iter().filter(|charge| charge.cause == ChargeCause::Retry).count();
    if is_hopeless || retries >= RETRIES || !may_retry(op, invoice, &op.books.get(invoice.payer)?, &charges)? {
        return Ok(());
    }
    scheduler::queue(op, Task::ChargeRetry, invoice.payer, invoice.key.0, op.now.plus_ms(RETRY_AFTER_MS))
}

/// Takes up the retries that a hard decline has stopped, if the payer now has another default method.
pub(crate) fn resume_retries(op: &Op, payer: Key<Payer>) -> Result<()> {
    op.books.hard_declined_invoices(payer)?.iter().try_for_each(|invoice| plan_retry(op, invoice))
}

/// Uses whichever method is the payer's default by now.
pub(crate) fn retry(op: &Op, invoice: Key<Invoice>) -> Result<()> {
    let invoice = op.books.get(invoice)?;
    let (payer, charges) = (op.books.get(invoice.payer)?, op.books.charges(invoice.key)?);
    if !may_retry(op, &invoice, &payer, &charges)? || charges.iter().any(|charge| charge.status.is_open()) {
        return Ok(());
    }
    match payment_methods::usable(op, &payer)? {
        Ok(method) => start(op, &invoice, &method, ChargeCause::Retry),
        Err(obstacle) => {
            let skipped = Charge { reason: Some(obstacle.reason), ..blank(op, &invoice, ChargeCause::Retry)? };
            op.books.insert(&skipped)?;
            conclude(op, skipped, Ok(Progress::Canceled)).map(drop)
        }
    }
}
