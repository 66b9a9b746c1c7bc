//! Usage at a price of zero is settled when its month ends, so that no later price reaches back to it.

use tallyhouse_core::{
    decimal::UnitPrice,
    time::{Instant, Range},
};
use tallyhouse_store::{Key, Lot, LotState, Payer};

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
