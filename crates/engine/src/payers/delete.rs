//! Deleting a payer, and showing beforehand what that would end.

use tallyhouse_api::{Deleted, payer::Commitments};
use tallyhouse_core::invoice::BillingReason;
use tallyhouse_store::Payer;

use super::{save, tombstone};
use crate::{
    Op, Result,
    billing::{Occasion, Unbilled},
    invoices, moves, payment_methods, subscriptions,
};

pub fn commitments(op: &Op, payer: &Payer) -> Result<Commitments> {
    let unbilled = Unbilled::of(op, payer.key)?;
    Ok(Commitments {
        why_not_movable: moves::obstacle(op, payer)?.map(str::to_owned),
        live_subscriptions: unbilled.subscriptions.len() as i64,
        unbilled_amount_cents: unbilled.worth(Occasion::Everything)?,
        amount_due_cents: op.books.due_from(payer.key)?.amount,
        methods_at_stripe: payment_methods::held_by_stripe(op, payer)?.len() as i64,
        stripe_works: op.settings.stripe_key_sealed.is_some() && op.settings.stripe_fault.is_none(),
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
    op.books.directory().note_erasure();
    Ok(tombstone(&save(op, Payer { deleted: Some(op.now), ssn_sealed: None, ..payer })?))
}
