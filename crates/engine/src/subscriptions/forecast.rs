//! The invoices that are to come, from the code that will issue them.

use tallyhouse_api::subscription::{Forecast, Forecasts, NewSubscription};
use tallyhouse_core::{
    invoice::{Balances, reckon},
    money::Money,
    tax::Treatment,
    time::Instant,
};
use tallyhouse_store::{Payer, Subscription};

use super::life::{draft, fee, next_period};
use crate::{
    Op, Result,
    billing::{self, Charge, Occasion, Unbilled},
    invoices, payers,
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
            line_items: charges.iter().map(|charge| invoices::line_view(&charge.line)).collect(),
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

/// The invoice at the end of the current period, if there will be one, with the usage so far.
pub fn upcoming(op: &Op, subscription: &Subscription) -> Result<Forecasts> {
    if subscription.canceled.is_some() {
        return Ok(Forecasts { data: Vec::new() });
    }
    let unbilled = Unbilled::of(op, subscription.payer)?;
    let charges = if subscription.cancel_at_period_end {
        unbilled.charges(Occasion::Cancellation(subscription))?
    } else {
        [fee(&next_period(op, subscription))]
            .into_iter()
            .chain(unbilled.charges(Occasion::Renewal(subscription))?)
            .collect()
    };
    let mut forecaster = Forecaster::new(op, &op.books.get(subscription.payer)?)?;
    if !subscription.cancel_at_period_end || billing::subtotal(&charges)? > Money::ZERO {
        forecaster.add(subscription.period_end, &charges)?;
    }
    Ok(Forecasts { data: forecaster.data })
}
