//! Starting, renewing and ending.

use serde_json::json;
use tallyhouse_api::{
    activity::ActivityType,
    history::Subject,
    subscription::{ALREADY_CANCELED, Cancellation, NewSubscription},
};
use tallyhouse_core::{
    Keyword, decimal::Quantity, invoice::BillingReason, payer::PayerStatus, pricing::SubscriptionStatus,
    schedule::Task, time::Instant,
};
use tallyhouse_store::{CopiedPhase, Credit, InvoiceLine, Json, Key, Payer, Phase, Subscription};

use super::{find, view};
use crate::{
    Error, Op, Result, activity,
    billing::{Charge, Occasion, Unbilled},
    credits, history, invoices, mail,
    op::new_id,
    payers, products, scheduler,
};

/// A subscription as it would start now. It is not stored.
pub(super) fn draft(op: &Op, payer: &Payer, new: NewSubscription) -> Result<Subscription> {
    let product = products::named(op, &new.product)?;
    if payer.status == PayerStatus::Blocked {
        let reason = format!("This {} is blocked, so it cannot start a subscription.", payer.kind);
        return Err(Error::conflict("payer_blocked", reason).at(payer.kind.word()));
    }
    let Some(billing_interval) = product.billing_interval else {
        return Err(Error::invalid("product", "A subscription needs a recurring product."));
    };
    if !product.active {
        return Err(Error::conflict("product_archived", "This product is archived, so it takes no new subscribers.")
            .at("product"));
    }
    let copy =
        |Phase { ordinal, name, pricing, periods, .. }| CopiedPhase { id: new_id(), ordinal, name, pricing, periods };
    // Periods are shown in whole seconds, so they begin on one.
    let started = Instant::from_unix(op.now.unix());
    Ok(Subscription {
        key: op.books.next_key()?,
        id: new_id(),
        payer: payer.key,
        product: product.key,
        status: SubscriptionStatus::Active,
        price: product.price.unwrap_or_default(),
        currency: product.currency,
        billing_interval,
        credits: product.credits,
        phases: Json(op.books.phases(product.key)?.into_iter().map(copy).collect()),
        product_name: product.name,
        started,
        period_index: 0,
        period_start: started,
        period_end: billing_interval.period_start(started, 1, &op.zone),
        cancel_at_period_end: false,
        canceled: None,
        metadata: new.metadata,
        updated: op.now,
    })
}

pub(super) fn next_period(op: &Op, subscription: &Subscription) -> Subscription {
    let (period_index, period_start) = (subscription.period_index + 1, subscription.period_end);
    let period_end = subscription.billing_interval.period_start(subscription.started, period_index + 1, &op.zone);
    Subscription { period_index, period_start, period_end: period_end.max(period_start), ..subscription.clone() }
}

/// The fee for the current period.
pub(super) fn fee(subscription: &Subscription) -> Charge {
    let (stretch, product) = (subscription.stretch(), &subscription.product_name);
    let phase = stretch.phase.and_then(|position| subscription.phases.0[position].name.as_ref());
    Charge::fee(InvoiceLine {
        key: Key::default(),
        invoice: Key::default(),
        meter: None,
        description: phase.map_or_else(|| product.clone(), |phase| format!("{product}: {phase}")),
        amount: stretch.fee,
        period_start: Some(subscription.period_start),
        period_end: Some(subscription.period_end),
        metered: None,
    })
}

/// Grants the current period's credits, unless a renewal that failed has already.
fn grant_allowance(op: &Op, subscription: &Subscription) -> Result<()> {
    let Subscription { key, payer, product, period_start, period_end, .. } = *subscription;
    if let Some(amount) = subscription.credits.filter(|amount| *amount > Quantity::ZERO)
        && !op.books.has_allowance(subscription)?
    {
        let allowance = credits::blank(op, payer, product, amount, period_end)?;
        credits::grant(op, Credit { subscription: Some(key), starts: Some(period_start), ..allowance })?;
    }
    Ok(())
}

/// The allowances of the periods that have begun, though the subscription has failed to renew into them.
pub(crate) fn grant_allowances_until(op: &Op, key: Key<Subscription>, now: Instant) -> Result<()> {
    let mut subscription = op.books.get(key)?;
    while subscription.period_end <= now && !subscription.cancel_at_period_end {
        subscription = next_period(op, &subscription);
        grant_allowance(op, &subscription)?;
    }
    Ok(())
}

/// Grants the period's allowance, issues its one invoice, and queues its end.
fn open_period(op: &Op, subscription: &Subscription, reason: BillingReason, usage: Vec<Charge>) -> Result<()> {
    let Subscription { key, payer, period_end, .. } = *subscription;
    grant_allowance(op, subscription)?;
    invoices::bill(op, payer, reason, Some(key), [fee(subscription)].into_iter().chain(usage).collect())?;
    scheduler::queue(op, Task::Renewal, payer, key.0, period_end)
}

fn save(op: &Op, subscription: Subscription, happened: ActivityType) -> Result<Subscription> {
    let subscription = Subscription { updated: op.now, ..subscription };
    record(op, Some(&op.books.get(subscription.key)?), &subscription)?;
    op.books.update(&subscription)?;
    activity::record(op, happened, &view(op, &subscription)?)?;
    Ok(subscription)
}

fn record(op: &Op, old: Option<&Subscription>, new: &Subscription) -> Result<()> {
    let shown = |subscription: &Subscription| {
        json!({
            "status": subscription.status,
            "fee_cents": subscription.stretch().fee,
            "current_period_end": subscription.period_end.unix(),
            "cancel_at_period_end": subscription.cancel_at_period_end,
        })
    };
    let name = format!("{} on {}", op.books.get(new.payer)?.label(), new.product_name);
    history::of(Subject::Subscription, &new.id, &name).went(op, old.map(shown), Some(shown(new)))
}

/// A live subscription is past due for as long as a charge has failed on an invoice of its that is unpaid.
pub(crate) fn review_standing(op: &Op, key: Option<Key<Subscription>>) -> Result<()> {
    let subscription = key.map(|key| op.books.get(key)).transpose()?;
    let Some(subscription) = subscription.filter(|subscription| subscription.canceled.is_none()) else { return Ok(()) };
    let status =
        if op.books.is_past_due(subscription.key)? { SubscriptionStatus::PastDue } else { SubscriptionStatus::Active };
    if status != subscription.status {
        save(op, Subscription { status, ..subscription }, ActivityType::SubscriptionUpdated)?;
    }
    Ok(())
}

pub fn create(op: &Op, new: NewSubscription) -> Result<Subscription> {
    let subscription = draft(op, &payers::named(op, &new.payer)?, new)?;
    op.books.insert(&subscription)?;
    record(op, None, &subscription)?;
    activity::record(op, ActivityType::SubscriptionCreated, &view(op, &subscription)?)?;
    open_period(op, &subscription, BillingReason::SubscriptionStart, Vec::new())?;
    // Its first charge may have failed already.
    Ok(op.books.get(subscription.key)?)
}

/// What happens when the current period ends.
pub(crate) fn renew(op: &Op, key: Key<Subscription>) -> Result<()> {
    let ending = op.books.get(key)?;
    if ending.cancel_at_period_end {
        let at = ending.period_end;
        return end(op, ending, at).map(drop);
    }
    let usage = Unbilled::of(op, ending.payer)?.charges(Occasion::Renewal(&ending))?;
    let renewed = save(op, next_period(op, &ending), ActivityType::SubscriptionRenewed)?;
    open_period(op, &renewed, BillingReason::Renewal, usage)
}

/// Ending a subscription whose renewal is still failing would drop that period's fee.
pub(crate) fn check_renewed(op: &Op, subscription: &Subscription) -> Result<()> {
    let reason = "A renewal has failed, and has to be billed first. See the billing failures.";
    if subscription.period_end <= op.now { Err(Error::conflict("renewal_failed", reason)) } else { Ok(()) }
}

/// A subscription that can still be changed, with its renewals up to date.
fn live(op: &Op, id: &str) -> Result<Subscription> {
    scheduler::catch_up(op, find(op, id)?.payer)?;
    let subscription = find(op, id)?;
    if subscription.canceled.is_some() {
        return Err(Error::conflict("subscription_canceled", ALREADY_CANCELED));
    }
    check_renewed(op, &subscription)?;
    Ok(subscription)
}

pub fn cancel(op: &Op, id: &str, cancellation: &Cancellation) -> Result<Subscription> {
    let subscription = live(op, id)?;
    if cancellation.at_period_end { set_to_end(op, subscription, true) } else { end(op, subscription, op.now) }
}

pub fn resume(op: &Op, id: &str) -> Result<Subscription> {
    set_to_end(op, live(op, id)?, false)
}

fn set_to_end(op: &Op, subscription: Subscription, cancel_at_period_end: bool) -> Result<Subscription> {
    if subscription.cancel_at_period_end == cancel_at_period_end {
        return Ok(subscription);
    }
    save(op, Subscription { cancel_at_period_end, ..subscription }, ActivityType::SubscriptionUpdated)
}

/// The last invoice comes first, while the subscription still sets its meters' cycles.
fn end(op: &Op, subscription: Subscription, at: Instant) -> Result<Subscription> {
    let occasion = Occasion::Cancellation(&subscription, at);
    invoices::bill_if_worth_anything(
        op,
        subscription.payer,
        BillingReason::Cancellation,
        Some(subscription.key),
        occasion,
    )?;
    close(op, subscription, at)
}

/// Ends a subscription without billing anything.
pub(crate) fn close(op: &Op, subscription: Subscription, at: Instant) -> Result<Subscription> {
    op.books.drop_job(Task::Renewal, subscription.payer, subscription.key.0)?;
    let ended = Subscription { status: SubscriptionStatus::Canceled, canceled: Some(at), ..subscription };
    mail::subscription_ended(op, &ended)?;
    save(op, ended, ActivityType::SubscriptionUpdated)
}
