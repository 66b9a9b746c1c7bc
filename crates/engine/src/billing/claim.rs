use tallyhouse_core::time::Instant;
use tallyhouse_store::{ClosedRange, Invoice, InvoiceLine, Json, Lot};

use super::{Charge, Portion};
use crate::{Op, Result};

/// Writes the charges as the invoice's lines, and takes their usage off the unbilled.
pub(crate) fn claim(op: &Op, invoice: &Invoice, charges: Vec<Charge>) -> Result<()> {
    let mut line_keys = op.books.next_key()?;
    for Charge { line, portions } in charges {
        let mut whole = Vec::new();
        for portion in portions {
            whole.push(Lot { invoice: Some(invoice.key), ..separate(op, portion)? });
        }
        op.books.put_lots_on(&whole)?;
        close_pools(op, invoice, &line)?;
        op.books.insert(&InvoiceLine { key: line_keys.take_next(), invoice: invoice.key, ..line })?;
    }
    Ok(())
}

/// The portion as a lot of its own, split from the one that it is in if that holds more.
pub(super) fn separate(op: &Op, Portion { lot: part, range }: Portion) -> Result<Lot> {
    if part.span().overlap(range) == part.span() {
        return Ok(part);
    }
    let mut rest = op.books.get(part.key)?;
    if rest.events == part.events {
        return Ok(part);
    }
    let part = Lot { key: op.books.next_key()?, ..part };
    op.books.move_events(&rest, range, part.key)?;
    rest.events -= part.events;
    rest.value -= part.value;
    rest.credited -= part.credited;
    op.books.save_lot_totals([&rest, &part])?;
    Ok(part)
}

/// A range is closed only as far as the present: later events still have a cycle to be billed in.
fn close_pools(op: &Op, invoice: &Invoice, line: &InvoiceLine) -> Result<()> {
    let (Some(meter), Some(Json(metered))) = (line.meter, &line.metered) else { return Ok(()) };
    for (start, end) in &metered.pools {
        let (range_start, range_end) = (Instant(*start), Instant(*end).min(op.now));
        if range_start < range_end {
            let key = op.books.next_key()?;
            op.books.insert(&ClosedRange {
                key,
                payer: invoice.payer,
                meter,
                range_start,
                range_end,
                invoice: invoice.key,
            })?;
        }
    }
    Ok(())
}
