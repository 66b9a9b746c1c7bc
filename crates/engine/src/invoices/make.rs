use tallyhouse_api::{
    Deleted,
    activity::ActivityType,
    invoice::{InvoiceAction, UsageInvoice},
};
use tallyhouse_core::{
    invoice::{BillingReason, Collection, InvoiceStatus},
    metadata::Metadata,
    money::Money,
};
use tallyhouse_store::{Invoice, Key, Payer, Subscription};

use super::{issue::finalize, ready_for, remembered, view};
use crate::{
    Error, Op, Result, activity,
    billing::{self, Charge, Occasion, Unbilled},
    history, meters,
    op::new_id,
    payers, payment_methods, scheduler, subscriptions,
};

fn blank(op: &Op, payer: &Payer, reason: BillingReason, subtotal: Money) -> Result<Invoice> {
    Ok(Invoice {
        key: op.books.next_key()?,
        id: new_id(),
        payer: payer.key,
        subscription: None,
        number: None,
        status: InvoiceStatus::Draft,
        reason,
        collection: Collection::RequestPayment,
        currency: op.currency(),
        subtotal,
        promotional: Money::ZERO,
        tax: Money::ZERO,
        total: subtotal,
        amount_due: subtotal,
        net_terms: payer.net_term_days,
        due_date: None,
        issued: None,
        issue_date: None,
        time_zone: None,
        created: op.now,
        updated: op.now,
        description: None,
        memo: None,
        particulars: None,
        metadata: Metadata::default(),
    })
}

fn store_draft(op: &Op, invoice: Invoice, charges: Vec<Charge>) -> Result<Invoice> {
    op.books.insert(&invoice)?;
    // Billing a meter's keyed events lets its unkeyed ones count towards the threshold again.
    if charges.iter().any(Charge::has_pools) {
        scheduler::threshold_changed(op, &op.books.get(invoice.payer)?)?;
    }
    billing::claim(op, &invoice, charges)?;
    activity::record(op, ActivityType::InvoiceCreated, &view(op, &invoice)?)?;
    Ok(invoice)
}

pub(crate) fn check_collection(op: &Op, payer: &Payer, collection: Collection) -> Result<()> {
    if collection == Collection::ChargeAutomatically {
        payment_methods::usable(op, payer)?.map_err(|obstacle| Error::from(obstacle).at("collection_method"))?;
    }
    Ok(())
}

/// Usage goes on arriving while a preview is looked at, and a charge cannot be taken back.
fn check_expected_amount(op: &Op, asked: &UsageInvoice) -> Result<()> {
    let Some(expected) = asked.expected_amount_due else { return Ok(()) };
    let due = subscriptions::preview_usage(op, asked)?.amount_due;
    if due == expected {
        return Ok(());
    }
    let [expected, due] = [expected, due].map(|amount| op.currency().format(amount));
    Err(Error::conflict(
        "amount_changed",
        format!("It now comes to {due}, not {expected}, so no invoice was made. Check it, and try again."),
    ))
}

/// A draft of the payer's unbilled usage in a range. It is empty when there is none. One that is to be
/// charged is issued at once.
pub fn draft_usage(op: &Op, asked: UsageInvoice) -> Result<Invoice> {
    let payer = payers::named(op, &asked.payer)?;
    let meters = meters::chosen(op, asked.event_names.as_deref())?;
    check_collection(op, &payer, asked.collection)?;
    check_expected_amount(op, &asked)?;
    let charges = Unbilled::of(op, payer.key)?.charges(Occasion::Asked(&meters, asked.range))?;
    let draft = Invoice {
        description: asked.description.map(String::from),
        memo: asked.memo.map(String::from),
        net_terms: asked.net_terms.unwrap_or(payer.net_term_days),
        metadata: asked.metadata,
        collection: asked.collection,
        ..blank(op, &payer, BillingReason::Manual, billing::subtotal(&charges)?)?
    };
    let draft = store_draft(op, draft, charges)?;
    history::of_invoice(&draft).created(op, &remembered(&draft))?;
    if draft.collection == Collection::ChargeAutomatically { finalize(op, draft) } else { Ok(draft) }
}

/// Makes and issues an automatic invoice.
pub(crate) fn bill(
    op: &Op,
    payer: Key<Payer>,
    reason: BillingReason,
    subscription: Option<Key<Subscription>>,
    charges: Vec<Charge>,
) -> Result<()> {
    let payer = op.books.get(payer)?;
    let is_charged =
        payer.auto_collection && reason != BillingReason::Deletion && payment_methods::usable(op, &payer)?.is_ok();
    let collection = if is_charged { Collection::ChargeAutomatically } else { Collection::RequestPayment };
    let draft = Invoice { subscription, collection, ..blank(op, &payer, reason, billing::subtotal(&charges)?)? };
    finalize(op, store_draft(op, draft, charges)?).map(drop)
}

/// As `bill`, but usage that is worth nothing stays unbilled.
pub(crate) fn bill_if_worth_anything(
    op: &Op,
    payer: Key<Payer>,
    reason: BillingReason,
    subscription: Option<Key<Subscription>>,
    occasion: Occasion,
) -> Result<()> {
    let charges = Unbilled::of(op, payer)?.charges(occasion)?;
    if billing::subtotal(&charges)? > Money::ZERO { bill(op, payer, reason, subscription, charges) } else { Ok(()) }
}

pub fn delete_draft(op: &Op, id: &str) -> Result<Deleted> {
    let draft = ready_for(op, id, InvoiceAction::Delete)?.invoice;
    billing::release(op, &draft, false)?;
    op.books.delete_draft(draft.key)?;
    history::of_invoice(&draft).deleted(op, &remembered(&draft))?;
    scheduler::usage_changed(op, &op.books.get(draft.payer)?)?;
    Ok(Deleted::new("invoice", draft.id))
}
