use tallyhouse_api::{
    invoice::{self as api, BilledUsage, Party},
    payer::{Named, PayerSummary},
};
use tallyhouse_core::{payer::PayerKind, schedule::Task, time::Instant};
use tallyhouse_store::{Invoice, InvoiceLine, Json, Key, Metered, Settlement};

use super::issue::particulars;
use crate::{Op, Result, charges, payers, payment_methods};

pub(crate) fn named(op: &Op, key: Option<Key<Invoice>>) -> Result<Option<Named>> {
    let invoice = key.map(|key| op.books.get(key)).transpose()?;
    Ok(invoice.map(|invoice| Named { name: invoice.label(), id: invoice.id }))
}

pub(crate) fn line_view(line: &InvoiceLine) -> api::InvoiceLine {
    let metered = line.metered.as_ref().map(|Json(metered)| metered);
    let billed = metered.iter().flat_map(|metered| &metered.billed);
    api::InvoiceLine {
        object: "invoice_line_item".into(),
        description: line.description.clone(),
        amount_cents: line.amount,
        quantity: 1,
        unit_amount_cents: line.amount,
        period_start: line.period_start.map(Instant::unix),
        period_end: line.period_end.map(Instant::unix),
        event_name: metered.map(|metered| metered.event_name.clone()),
        usage: metered.map(Metered::usage),
        credited_usage: metered.map(|metered| metered.credited),
        unit_price: metered.map(|metered| metered.unit_price),
        billed_usage: billed.map(|&(usage, markup_percentage)| BilledUsage { usage, markup_percentage }).collect(),
    }
}

fn settlement_view(settlement: Settlement) -> api::Settlement {
    let Settlement { id, kind, amount, applied, note, created, .. } = settlement;
    api::Settlement { id, kind, amount_cents: amount, applied_cents: applied, note, created: created.unix() }
}

/// A draft shows the buyer and the seller as they are now; an issued invoice, as they were then.
pub fn view(op: &Op, invoice: &Invoice) -> Result<api::Invoice> {
    let (invoice_number, invoice) = (invoice.label(), invoice.clone());
    let payer = op.books.get(invoice.payer)?;
    let kept = invoice.particulars.map_or_else(|| particulars(op, &payer), |Json(kept)| Ok(kept))?;
    let charges: Vec<_> = op.books.charges(invoice.key)?.into_iter().map(charges::view).collect();
    let is_unpaid = invoice.status.is_unpaid();
    let may_retry = is_unpaid && !charges.is_empty();
    let retry = if may_retry { op.books.job(Task::ChargeRetry, invoice.payer, invoice.key.0)? } else { None };
    let obstacle = if is_unpaid { payment_methods::usable(op, &payer)?.err() } else { None };
    let subscription = invoice.subscription.map(|key| op.books.get(key)).transpose()?;
    let payer = PayerSummary { name: kept.buyer_name.clone(), ..payers::summary(&payer) };
    Ok(api::Invoice {
        id: invoice.id,
        object: "invoice".into(),
        invoice_number,
        status: invoice.status,
        billing_reason: invoice.reason,
        collection_method: invoice.collection,
        customer: kept.customer,
        account: payer.id_as(PayerKind::Account),
        account_id: payer.id_as(PayerKind::Account),
        payer,
        subscription: subscription.map(|subscription| subscription.id),
        seller: Party {
            name: kept.seller_name,
            company: None,
            email: kept.seller_email,
            address: kept.seller_address,
            tax_id: kept.seller_tax_id,
            exempt_number: None,
        },
        buyer: Party {
            name: kept.buyer_name,
            company: kept.buyer_company,
            email: kept.buyer_email,
            address: kept.buyer_address,
            tax_id: kept.buyer_tax_id,
            exempt_number: kept.exempt_number,
        },
        description: invoice.description,
        memo: invoice.memo,
        notes: kept.notes,
        locale: kept.locale,
        line_items: op.books.invoice_lines(invoice.key)?.iter().map(line_view).collect(),
        currency: invoice.currency,
        subtotal: invoice.subtotal,
        promotional_credits_applied: invoice.promotional,
        tax_treatment: invoice.issued.map(|_| kept.tax),
        tax: invoice.tax,
        total: invoice.total,
        settlements: op.books.settlements(invoice.key)?.into_iter().map(settlement_view).collect(),
        amount_due: invoice.amount_due,
        charges,
        next_charge_at: retry.map(|job| job.due.unix()),
        why_not_chargeable: obstacle.map(|obstacle| obstacle.reason),
        net_terms: invoice.net_terms,
        due_date: invoice.due_date,
        issued_at: invoice.issued.map(Instant::unix),
        metadata: invoice.metadata,
        livemode: op.livemode(),
        created: invoice.created.unix(),
        updated: invoice.updated.unix(),
    })
}
