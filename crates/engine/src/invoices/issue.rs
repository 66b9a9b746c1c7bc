use tallyhouse_api::{activity::ActivityType, invoice::InvoiceAction};
use tallyhouse_core::{
    invoice::{Balance, BalanceCause, InvoiceStatus, reckon},
    money::Money,
    payer::PayerKind,
    schedule::Task,
    tax::{self, Buyer, Treatment},
    time::Zone,
};
use tallyhouse_store::{Invoice, Json, Particulars, Payer};

use super::{ready_for, save, settle::take_from_balance};
use crate::{Op, Result, balances, customers, scheduler};

pub fn issue(op: &Op, id: &str) -> Result<Invoice> {
    finalize(op, ready_for(op, id, InvoiceAction::Issue)?.invoice)
}

/// Numbers a draft and fixes its amounts. The number is taken in the same transaction, under the
/// merchant's lock, so a failure leaves no gap.
pub(super) fn finalize(op: &Op, draft: Invoice) -> Result<Invoice> {
    let particulars = particulars(op, &op.books.get(draft.payer)?)?;
    let amounts = reckon(draft.subtotal, particulars.tax.percentage, op.books.balances(draft.payer)?)?;
    let due_date = op.zone.date(op.now).plus_days(draft.net_terms);
    let is_paid = amounts.amount_due == Money::ZERO;
    let invoice = Invoice {
        number: Some(op.books.last_invoice_number()? + 1),
        status: if is_paid { InvoiceStatus::Paid } else { InvoiceStatus::Outstanding },
        promotional: amounts.taken.promotional_credits,
        tax: amounts.tax,
        total: amounts.total,
        amount_due: amounts.amount_due,
        due_date: Some(due_date),
        issued: Some(op.now),
        particulars: Some(Json(particulars)),
        ..draft
    };

    balances::post_for(op, &invoice, Balance::Promotional, BalanceCause::Applied, Money(-invoice.promotional.0))?;
    for balance in [Balance::Refundable, Balance::Excess] {
        take_from_balance(op, &invoice, balance, amounts.taken.of(balance))?;
    }
    if is_paid {
        return save(op, invoice, &[ActivityType::InvoiceIssued, ActivityType::InvoicePaid]);
    }
    scheduler::queue(op, Task::Overdue, invoice.payer, invoice.key.0, op.zone.start_of(due_date.plus_days(1)))?;
    save(op, invoice, &[ActivityType::InvoiceIssued])
}

pub(crate) fn tax_for(op: &Op, payer: &Payer) -> Result<Treatment> {
    let address = payer.billing_address.as_ref();
    let rates =
        address.and_then(|address| address.country.as_deref()).map(|country| op.books.rates_in(country)).transpose()?;
    let buyer = Buyer { address, is_exempt: payer.tax_exempt, has_vat_number: payer.tax_id.is_some() };
    Ok(tax::treatment(op.settings.address.as_ref(), &buyer, &rates.unwrap_or_default()))
}

/// The buyer, the seller and the tax, as they stand now.
pub(super) fn particulars(op: &Op, payer: &Payer) -> Result<Particulars> {
    Ok(Particulars {
        seller_name: op.settings.name.clone(),
        seller_address: op.settings.address.clone(),
        buyer_name: payer.label().to_owned(),
        buyer_email: payer.email.clone(),
        buyer_address: payer.billing_address.clone(),
        buyer_tax_id: payer.tax_id.clone(),
        exempt_number: payer.exempt_number.clone().filter(|_| payer.tax_exempt),
        notes: payer.invoice_notes.clone(),
        tax: tax_for(op, payer)?,
        customer: (payer.kind == PayerKind::Customer).then(|| serde_json::json!(customers::view(op, payer))),
    })
}
