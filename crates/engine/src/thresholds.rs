//! Invoicing usage as soon as it is worth enough, and showing how near that is.

use tallyhouse_api::report::ThresholdProgress;
use tallyhouse_core::{
    invoice::BillingReason,
    money::Money,
    payer::{PayerKind, PayerRef},
    pricing::Interval,
    time::{Instant, Zone},
};
use tallyhouse_store::{Key, Payer};

use crate::{
    Op, Result,
    billing::{self, Occasion, Unbilled},
    invoices, payers,
};

/// 0 for none.
pub(crate) fn in_force(op: &Op, own: Option<Money>) -> Money {
    own.unwrap_or(op.settings.threshold)
}

pub(crate) fn check(op: &Op, payer: Key<Payer>) -> Result<()> {
    let threshold = in_force(op, op.books.get(payer)?.threshold);
    if threshold == Money::ZERO {
        return Ok(());
    }
    let usage = Unbilled::of(op, payer)?;
    let unbilled = usage.worth(Occasion::Threshold)?;
    op.books.mark_near_threshold(payer, (unbilled < threshold && is_near(unbilled, threshold)).then_some(op.now))?;
    if unbilled < threshold {
        return Ok(());
    }
    invoices::bill(op, payer, BillingReason::Threshold, None, usage.charges(Occasion::Threshold)?)
}

fn is_near(unbilled: Money, threshold: Money) -> bool {
    threshold > Money::ZERO && i128::from(unbilled.0) * 5 >= i128::from(threshold.0) * 4
}

/// The usage that counts towards the payer's threshold, and the threshold, if the one is near the other.
pub(crate) fn if_near(op: &Op, payer: &Payer) -> Result<Option<[Money; 2]>> {
    let threshold = in_force(op, payer.threshold);
    match Unbilled::of(op, payer.key)?.worth(Occasion::Threshold) {
        Ok(unbilled) => Ok(is_near(unbilled, threshold).then_some([unbilled, threshold])),
        // Usage that is too much to add up shows as a billing failure instead.
        Err(error) if error.is_refusal() => Ok(None),
        Err(fault) => Err(fault),
    }
}

pub fn progress(op: &Op, payer: &PayerRef) -> Result<ThresholdProgress> {
    let payer = payers::referenced(op, payer)?;
    let unbilled = Unbilled::of(op, payer.key)?;
    let charges = unbilled.charges(Occasion::Everything)?;
    let (accumulated, threshold) = (billing::subtotal(&charges)?, in_force(op, payer.threshold));
    let percentage = (i128::from(accumulated.0) * 100).checked_div(threshold.0.into()).unwrap_or(0);
    let (period, billing_cycle) = match unbilled.subscriptions.first() {
        Some(oldest) => (oldest.period(), oldest.billing_interval),
        None => (op.zone.month_around(op.now), Interval::Monthly),
    };
    let payer = payers::summary(&payer);
    Ok(ThresholdProgress {
        object: "threshold_progress".into(),
        accumulated_amount_cents: accumulated,
        threshold_amount_cents: threshold,
        threshold_percentage: percentage.try_into().unwrap_or(i64::MAX),
        currency: op.currency(),
        oldest_pending_charge_at: unbilled.oldest_charge()?.map(Instant::iso_seconds),
        period_start: period.start.iso_seconds(),
        period_end: period.end.iso_seconds(),
        billing_cycle,
        line_items: charges.iter().map(|charge| invoices::line_view(&charge.line, &op.zone)).collect(),
        customer: payer.id_as(PayerKind::Customer),
        account: payer.id_as(PayerKind::Account),
        account_id: payer.id_as(PayerKind::Account),
        livemode: op.livemode(),
    })
}
