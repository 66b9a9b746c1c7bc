//! Usage at a price of zero is settled when its month ends, so that no later price reaches back to it.

use tallyhouse_core::{
    decimal::UnitPrice,
    invoice::BillingReason,
    time::{Instant, Range, Zone},
};
use tallyhouse_store::{Invoice, InvoiceLine, Json, Key, Lot, LotState, Meter, Payer};

use super::{
    Occasion,
    claim::separate,
    unbilled::{lots_by_meter, portions},
};
use crate::{Op, Result};

/// Usage that a renewal is about to take stays unbilled meanwhile, so that the invoice can show its whole
/// period. It is left off that invoice if its meter has a price by then.
pub(crate) fn settle_free_usage(op: &Op, payer: Key<Payer>, month_end: Instant) -> Result<()> {
    for (meter, lots) in lots_by_meter(op, payer)? {
        let settled: Vec<_> = if meter.price == UnitPrice::ZERO {
            let take = Occasion::MonthEnd(month_end).take(&meter, &op.books.live_subscriptions(payer)?);
            let take = if lots.iter().any(|lot| lot.pooled) { take.all_with_pools() } else { take };
            let invoice = take.additive.map(|_| Lot::NEVER_BILLED);
            let ended = portions(op, lots.iter().map(|lot| (lot, Range::before(month_end))))?.into_iter();
            ended
                .map(|portion| Ok(Lot { state: LotState::Free, invoice, ..separate(op, portion)? }))
                .collect::<Result<_>>()?
        } else {
            let were_free = lots.into_iter().filter(|lot| lot.state == LotState::Free);
            were_free.map(|lot| Lot { invoice: Some(Lot::NEVER_BILLED), ..lot }).collect()
        };
        op.books.put_lots_on(&settled)?;
    }
    Ok(())
}

/// Whether usage that arrives now is too late for the month end that would have settled it. What is dated before
/// its meter was made is a backfill, which waits for a price.
pub(crate) fn arrives_free(op: &Op, meter: &Meter, dated: Instant) -> bool {
    meter.price == UnitPrice::ZERO && dated < op.now && {
        let month_end = op.zone.month_around(dated).end;
        meter.created < month_end && month_end <= op.now
    }
}

/// Makes an invoice's usage unbilled again. Having been on it does not save free usage from a month end.
pub(crate) fn release(op: &Op, invoice: &Invoice, rebill: bool) -> Result<()> {
    let month_end = op.zone.month_around(op.now).start;
    let has_seen_month_end = |line: &InvoiceLine| match invoice.reason {
        BillingReason::MonthEnd => true,
        BillingReason::Renewal if line.period_end.is_some_and(|end| end <= month_end) => true,
        _ => invoice.created < month_end,
    };
    let is_free =
        |line: &InvoiceLine| line.metered.as_ref().is_some_and(|Json(metered)| metered.unit_price == UnitPrice::ZERO);
    let mut lines = op.books.invoice_lines(invoice.key)?;
    lines.retain(|line| is_free(line) && has_seen_month_end(line));
    if !lines.is_empty() {
        let lots = op.books.lots_on(invoice.key)?;
        let were_free = lots.iter().filter(|lot| lines.iter().any(|line| line.meter == Some(lot.meter)));
        let ended = portions(op, were_free.map(|lot| (lot, Range::before(month_end))))?.into_iter();
        let settled = ended.map(|portion| Ok(Lot { state: LotState::Free, ..separate(op, portion)? }));
        op.books.put_lots_on(&settled.collect::<Result<Vec<_>>>()?)?;
    }
    Ok(op.books.free_lots(invoice.key, rebill)?)
}
