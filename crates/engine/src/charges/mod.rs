//! Charging invoices, and what follows from each outcome.

mod settings;
mod stripe;

pub use settings::{connect_stripe, disconnect_stripe, stripe_view};
pub(crate) use stripe::{collect, forget_method, save_token};
use tallyhouse_api::{charge as api, invoice::InvoiceAction, payment_method::SANDBOX_GATEWAY};
use tallyhouse_core::{
    charge::{ChargeCause, ChargeStatus, RETRIES, RETRY_AFTER_MS},
    invoice::{BillingReason, Collection},
    schedule::{ErrandKind, Task},
};
use tallyhouse_outbound::gateway::{Gateway, Order, Progress, Sandbox, Setback};
use tallyhouse_store::{Charge, Invoice, Key, Payer, PaymentMethod};

use crate::{
    Op, Result,
    errands::{self, Next},
    history, invoices,
    op::new_id,
    payment_methods, scheduler, subscriptions,
};

pub fn charge_now(op: &Op, id: &str) -> Result<Invoice> {
    let invoice = invoices::ready_for(op, id, InvoiceAction::Charge)?.invoice;
    let method = payment_methods::usable(op, &op.books.get(invoice.payer)?)??;
    start(op, &invoice, &method, ChargeCause::Manual)?;
    Ok(op.books.get(invoice.key)?)
}

fn blank(op: &Op, invoice: &Invoice, cause: ChargeCause) -> Result<Charge> {
    Ok(Charge {
        key: op.books.next_key()?,
        id: new_id(),
        invoice: invoice.key,
        payer: invoice.payer,
        status: ChargeStatus::Pending,
        cause,
        amount_due: invoice.amount_due,
        amount: invoice.amount_due,
        currency: invoice.currency,
        gateway: String::new(),
        method: String::new(),
        method_title: String::new(),
        gateway_reference: None,
        failure_code: None,
        reason: None,
        created: op.now,
    })
}

pub(crate) fn start(op: &Op, invoice: &Invoice, method: &PaymentMethod, cause: ChargeCause) -> Result<()> {
    let charge = Charge {
        gateway: method.gateway.clone(),
        method: method.id.clone(),
        method_title: method.kind.title(method.card.as_ref()),
        ..blank(op, invoice, cause)?
    };
    op.books.insert(&charge)?;
    if cause == ChargeCause::Manual {
        history::of_invoice(invoice).noted(op, "charge_cents", charge.amount.0)?;
    }
    if method.gateway != SANDBOX_GATEWAY {
        return errands::queue(op, ErrandKind::Charge, &charge.id);
    }
    // A test card moves nothing outside, so it need not wait for the commit. That way a test clock
    // passes through each retry in its turn.
    let Charge { amount, currency, .. } = charge;
    let order = Order { id: &charge.id, tries: 0, method: &method.reference, amount, currency, description: "" };
    let outcome = Sandbox.open(&order).and_then(|opened| Sandbox.advance(&opened.reference, true));
    conclude(op, charge, outcome).map(drop)
}

/// Records what the gateway said. A charge that is canceled keeps the reason that it comes with.
fn conclude(op: &Op, charge: Charge, outcome: Result<Progress, Setback>) -> Result<Next> {
    let (status, failure_code, reason) = match outcome {
        Ok(Progress::Succeeded) => (ChargeStatus::Succeeded, None, None),
        Ok(Progress::Processing) => (ChargeStatus::Processing, None, None),
        Ok(Progress::Canceled) => (ChargeStatus::Canceled, None, charge.reason.clone()),
        Err(Setback::Refused { code, reason }) => (ChargeStatus::Failed, Some(code), Some(reason)),
        Err(Setback::Unknown(reason)) => (charge.status, None, Some(reason)),
    };
    let charge = Charge { status, failure_code, reason, ..charge };
    op.books.update(&charge)?;
    if status.is_open() {
        return Ok(Next::Later);
    }
    let invoice = op.books.get(charge.invoice)?;
    if status == ChargeStatus::Succeeded {
        invoices::receive(op, invoice, charge.amount, Some(charge.method_title))?;
    } else {
        subscriptions::review_standing(op, invoice.subscription)?;
        plan_retry(op, &invoice, &charge)?;
    }
    Ok(Next::Done)
}

/// Whether the merchant still wants this invoice charged with nobody asking.
fn is_automatic(invoice: &Invoice, payer: &Payer) -> bool {
    let was_asked_for =
        invoice.reason == BillingReason::Manual && invoice.collection == Collection::ChargeAutomatically;
    payer.deleted.is_none() && (payer.auto_collection || was_asked_for)
}

fn plan_retry(op: &Op, invoice: &Invoice, last: &Charge) -> Result<()> {
    let is_hopeless = matches!(last.failure_code.as_deref(), Some("amount_too_small" | "amount_too_large"));
    let retries = op.books.charges(invoice.key)?.iter().filter(|charge| charge.cause == ChargeCause::Retry).count();
    if is_hopeless
        || retries >= RETRIES
        || !invoice.status.is_unpaid()
        || !is_automatic(invoice, &op.books.get(invoice.payer)?)
    {
        return Ok(());
    }
    scheduler::queue(op, Task::ChargeRetry, invoice.payer, invoice.key.0, op.now.plus_ms(RETRY_AFTER_MS))
}

/// Uses whichever method is the payer's default by now.
pub(crate) fn retry(op: &Op, invoice: Key<Invoice>) -> Result<()> {
    let invoice = op.books.get(invoice)?;
    let payer = op.books.get(invoice.payer)?;
    if !is_automatic(&invoice, &payer) || op.books.charges(invoice.key)?.iter().any(|charge| charge.status.is_open()) {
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

pub(crate) fn view(charge: Charge) -> api::Charge {
    api::Charge {
        id: charge.id,
        object: "charge".into(),
        status: charge.status,
        cause: charge.cause,
        amount_cents: charge.amount,
        gateway: charge.gateway,
        method: charge.method_title,
        gateway_reference: charge.gateway_reference,
        failure_code: charge.failure_code,
        reason: charge.reason,
        created: charge.created.unix(),
    }
}
