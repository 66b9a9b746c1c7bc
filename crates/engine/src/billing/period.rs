//! The time that a usage line is for.

use tallyhouse_core::time::{Instant, Range, SECOND_MS};

use super::Portion;
use crate::{Op, Result};

/// `period`, widened to take in every event of the portions. Only lots at the two ends are looked into.
pub(super) fn covering(op: &Op, portions: &[Portion], period: Range) -> Result<Range> {
    let hours = || portions.iter().map(|portion| portion.lot.hour);
    let ends = [hours().min(), hours().max()];
    let at_an_end = |portion: &&Portion| ends.contains(&Some(portion.lot.hour));
    let may_stick_out = |portion: &&Portion| {
        let span = portion.lot.span().overlap(portion.range);
        span.overlap(period) != span
    };
    let mut covering = period;
    for Portion { lot, range } in portions.iter().filter(may_stick_out).filter(at_an_end) {
        if let [Some(first), Some(last)] = op.books.dates_in(lot, *range)? {
            // Periods are shown in whole seconds, and leave out their end.
            let after_last =
                if last < covering.end { covering.end } else { Instant::from_unix(last.unix()).plus_ms(SECOND_MS) };
            covering = Range { start: covering.start.min(first), end: after_last };
        }
    }
    Ok(covering)
}
