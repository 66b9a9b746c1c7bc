//! What the demo's clients do about their invoices.

use fastrand::Rng;
use serde_json::json;
use tallyhouse_api::{invoice::InvoiceAction, subscription::Cancellation};
use tallyhouse_core::{invoice::InvoiceStatus, time::Zone};
use tallyhouse_store::{Invoice, InvoiceSearch, Window};

use super::Client;
use crate::{Op, Result, balances, invoices, subscriptions};

fn invoices_that_are(op: &Op, status: InvoiceStatus) -> Result<Vec<Invoice>> {
    let search = InvoiceSearch { status: Some(status), ..InvoiceSearch::default() };
    Ok(op.books.invoices(&search, Window::first(500))?.rows)
}

/// Most pay within their terms. A few never do.
pub(super) fn collect(op: &Op, rng: &mut Rng) -> Result<()> {
    for invoice in invoices_that_are(op, InvoiceStatus::Outstanding)? {
        if invoice.payer.0 % 13 != 5 && invoice.issued < Some(op.now) && rng.u32(..100) < 22 {
            let invoice = invoices::ready_for(op, &invoice.id, InvoiceAction::Pay)?;
            let payment =
                op.parse(&json!({"amount_cents": invoice.view.amount_due, "method": "bank_transfer"}), &invoice.view)?;
            invoices::record_payment(op, invoice, payment)?;
        }
    }
    Ok(())
}

pub(super) fn grant_promotion(op: &Op, client: &Client) -> Result<()> {
    let gift = json!({"balance": "promotional_credits", "amount_cents": 15_000, "description": "Welcome offer"});
    balances::adjust(op, &client.payer, op.parse(&gift, &balances::view(op, &client.payer)?)?).map(drop)
}

/// One of each thing that a real business has lying about: a credit note, a draft, and cancellations.
pub(super) fn leave_loose_ends(op: &Op, clients: &[Client]) -> Result<()> {
    if let Some(paid) = invoices_that_are(op, InvoiceStatus::Paid)?.iter().find(|invoice| invoice.total.0 > 2000) {
        let invoice = invoices::ready_for(op, &paid.id, InvoiceAction::CreditNote)?;
        let note = op.parse(&json!({"amount_cents": 2000, "reason": "Routing outage"}), &invoice.view)?;
        invoices::credit_note(op, invoice, note)?;
    }
    for (client, at_period_end) in [(&clients[2], false), (&clients[11], true)] {
        for subscription in op.books.live_subscriptions(client.payer.key)? {
            subscriptions::cancel(op, &subscription.id, &Cancellation { at_period_end })?;
        }
    }
    let today = op.zone.date(op.now);
    let draft = clients[4]
        .params(json!({"start_date": today.plus_days(-31), "end_date": today, "description": "Usage so far"}));
    invoices::draft_usage(op, op.parse(&draft, &())?).map(drop)
}
