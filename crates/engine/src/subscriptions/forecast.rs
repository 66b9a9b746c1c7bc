//! The invoices that are to come, from the code that will issue them.

use tallyhouse_api::{
    invoice::UsageInvoice,
    subscription::{Forecast, Forecasts, NewSubscription},
};
use tallyhouse_core::{
    invoice::{Balances, reckon},
    money::Money,
    tax::Treatment,
    time::{Instant, Zone},
};
use tallyhouse_store::{Key, Payer, Subscription};

use super::life::{draft, fee, next_period};
use crate::{
    Op, Result,
    billing::{self, Charge, Occasion, Unbilled},
    invoices, meters, payers,
};

const PREVIEWED_INVOICES: usize = 6;

/// Each invoice leaves the next one what it did not take of the balances.
struct Forecaster<'a> {
    op: &'a Op<'a>,
    tax: Treatment,
    held: Balances,
    data: Vec<Forecast>,
}

impl<'a> Forecaster<'a> {
    fn new(op: &'a Op<'a>, payer: &Payer) -> Result<Self> {
        Ok(Self { op, tax: invoices::tax_for(op, payer)?, held: op.books.balances(payer.key)?, data: Vec::new() })
    }

    fn add(&mut self, date: Instant, charges: &[Charge]) -> Result<()> {
        let amounts = reckon(billing::subtotal(charges)?, self.tax.percentage, self.held)?;
        self.held = self.held.less(amounts.taken);
        self.data.push(Forecast {
            date: date.unix(),
            line_items: charges.iter().map(|charge| invoices::line_view(&charge.line, &self.op.zone)).collect(),
            currency: self.op.currency(),
            subtotal: amounts.subtotal,
            promotional_credits_applied: amounts.taken.promotional_credits,
            tax_treatment: self.tax.clone(),
            tax: amounts.tax,
            total: amounts.total,
            amount_due: amounts.amount_due,
        });
        Ok(())
    }
}

/// The fees of a subscription that has not been made.
pub fn preview(op: &Op, new: NewSubscription) -> Result<Forecasts> {
    let payer = payers::live(op, &new.payer)?;
    let (mut forecaster, mut subscription) = (Forecaster::new(op, &payer)?, draft(op, &payer, new)?);
    for _ in 0..PREVIEWED_INVOICES {
        forecaster.add(subscription.period_start, &[fee(&subscription)])?;
        subscription = next_period(op, &subscription);
    }
    Ok(Forecasts { data: forecaster.data })
}

/// The invoice that a payer's usage would make if it were issued now.
pub fn preview_usage(op: &Op, asked: &UsageInvoice) -> Result<Forecast> {
    let (payer, meters) = (payers::live(op, &asked.payer)?, meters::chosen(op, asked.event_names.as_deref())?);
    invoices::check_collection(op, &payer, asked.collection)?;
    let mut forecaster = Forecaster::new(op, &payer)?;
    forecaster.add(op.now, &Unbilled::of(op, payer.key)?.charges(Occasion::Asked(&meters, asked.range))?)?;
    Ok(forecaster.data.remove(0))
}

fn at_period_end(subscription: &Subscription) -> Occasion<'_> {
    match subscription.cancel_at_period_end {
        true => Occasion::Cancellation(subscription, subscription.period_end),
        false => Occasion::Renewal(subscription),
    }
}

/// The usage that will be left for the subscription, once the month ends and the other renewals that come
/// before its own have had theirs.
fn left_for<'a>(op: &'a Op<'a>, subscription: &Subscription) -> Result<Unbilled<'a>> {
    let mut unbilled = Unbilled::of(op, subscription.payer)?;
    // Usage is dated at most a day ahead, so each of them can take some of it only at its next two turns.
    let month_end = op.zone.month_around(op.now).end;
    let month_ends = [month_end, op.zone.month_around(month_end).end];
    let turns =
        |other: &Subscription| [Some(other.clone()), (!other.cancel_at_period_end).then(|| next_period(op, other))];
    let periods: Vec<_> = unbilled.subscriptions.iter().flat_map(turns).flatten().collect();

    // As the scheduler orders them: by time, then subscriptions by key, and the month's end last.
    let renewals = periods.iter().map(|period| ((period.period_end, period.key), at_period_end(period)));
    let month_ends = month_ends.map(|end| ((end, Key::new(i64::MAX)), Occasion::MonthEnd(end)));
    let mut earlier: Vec<_> =
        renewals.chain(month_ends).filter(|(turn, _)| *turn < (subscription.period_end, subscription.key)).collect();
    earlier.sort_by_key(|(turn, _)| *turn);
    earlier.into_iter().try_for_each(|(_, occasion)| unbilled.pass(occasion))?;
    Ok(unbilled)
}

/// The invoice at the end of the current period, if there will be one, with the usage so far.
pub fn upcoming(op: &Op, subscription: &Subscription) -> Result<Forecasts> {
    if subscription.canceled.is_some() {
        return Ok(Forecasts { data: Vec::new() });
    }
    let next_fee = (!subscription.cancel_at_period_end).then(|| fee(&next_period(op, subscription)));
    let charges: Vec<_> =
        next_fee.into_iter().chain(left_for(op, subscription)?.charges(at_period_end(subscription))?).collect();
    let mut forecaster = Forecaster::new(op, &op.books.get(subscription.payer)?)?;
    if !subscription.cancel_at_period_end || billing::subtotal(&charges)? > Money::ZERO {
        forecaster.add(subscription.period_end, &charges)?;
    }
    Ok(Forecasts { data: forecaster.data })
}
