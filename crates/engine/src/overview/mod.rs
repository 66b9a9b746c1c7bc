//! How the business stands. Each figure's definition is on its field in the API.

mod concerns;
mod search;

pub use search::search;
use tallyhouse_api::overview::{FirstSteps, Month, Overview, TopPayer};
use tallyhouse_core::{
    invoice::InvoiceStatus,
    money::Money,
    payer::PayerKind,
    time::{Date, Range, Zone},
};
use tallyhouse_store::{Event, Meter, PayerSearch, Window};

use tallyhouse_store::IssueRange;

use crate::{Op, Result, payers};

pub fn overview(op: &Op) -> Result<Overview> {
    let this_month = op.zone.date(op.now).first_of_month();
    let months_from =
        |first: Date, count| Range { start: op.zone.start_of(first), end: op.zone.start_of(first.plus_months(count)) };
    let month = |first: Date| {
        let range = months_from(first, 1);
        let paid_ahead_cents = op.books.paid_ahead(range)?.amount;
        Ok(Month {
            first_day: Some(first),
            billed_cents: op.books.billed(IssueRange::new(range, &op.zone))?.amount,
            collected_cents: Money(op.books.collected(range)?.amount.0.saturating_add(paid_ahead_cents.0)),
            paid_ahead_cents,
        })
    };
    let top =
        op.books.most_billed(IssueRange::new(months_from(this_month.plus_months(-11), 12), &op.zone), 5)?.into_iter();
    let top = top.filter(|(_, sum)| sum.amount > Money::ZERO);
    let top =
        top.map(|(key, sum)| Ok(TopPayer { payer: payers::summary(&op.books.get(key)?), billed_cents: sum.amount }));
    let (recurring_revenue_cents, live_subscriptions) = recurring_revenue(op)?;
    Ok(Overview {
        object: "overview".into(),
        currency: op.currency(),
        recurring_revenue_cents,
        live_subscriptions,
        outstanding_cents: op.books.due(InvoiceStatus::Outstanding)?.amount,
        overdue_cents: op.books.due(InvoiceStatus::Overdue)?.amount,
        months: (-11..=0).map(|back| month(this_month.plus_months(back))).collect::<Result<_>>()?,
        top_payers: top.collect::<Result<_>>()?,
        concerns: concerns::all(op)?,
        first_steps: first_steps(op)?,
        livemode: op.livemode(),
    })
}

/// A year of fees is added up first, so that there is one rounding.
fn recurring_revenue(op: &Op) -> Result<(Money, i64)> {
    let (mut yearly, mut count) = (0_i128, 0);
    op.books.for_each_live_subscription(|subscription| {
        let periods = i128::from(subscription.billing_interval.periods_per_year());
        yearly += i128::from(subscription.stretch().fee.0) * periods;
        count += 1;
        Ok(())
    })?;
    Ok((Money(((yearly + 6) / 12).try_into().unwrap_or(i64::MAX)), count))
}

fn first_steps(op: &Op) -> Result<FirstSteps> {
    let customer = op.books.payers(PayerKind::Customer, &PayerSearch::anywhere(None), Window::FIRST)?.rows.pop();
    Ok(FirstSteps {
        customer: customer.map(|customer| customer.id),
        meter: op.books.find(op.books.last_key::<Meter>()?)?.map(|meter| meter.event_name),
        has_event: op.books.last_key::<Event>()?.0 > 0,
        has_invoice: op.books.last_invoice_number()? > 0,
    })
}
