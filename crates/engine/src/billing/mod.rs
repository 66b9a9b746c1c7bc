//! From unbilled usage to invoice lines.
//!
//! `Unbilled::charges` only reads, so a forecast and an invoice come from the same code. `claim`
//! then puts the lots on the invoice, which is what makes each event billed at most once.

mod claim;
mod free;
mod occasion;
mod period;
mod unbilled;

pub(crate) use claim::claim;
pub(crate) use free::{arrives_free, release, settle_free_usage};
pub(crate) use occasion::Occasion;
use tallyhouse_core::{
    money::{Money, Overflow},
    time::Range,
};
use tallyhouse_store::{InvoiceLine, Lot};
pub(crate) use unbilled::{Unbilled, mean_or_keys};

/// One line that is yet to be put on an invoice, with the usage behind it.
pub(crate) struct Charge {
    pub line: InvoiceLine,
    portions: Vec<Portion>,
}

/// Those of a lot's events that are dated in `range`. `lot` holds the totals of only those.
struct Portion {
    lot: Lot,
    range: Range,
}

impl Charge {
    pub fn has_pools(&self) -> bool {
        self.portions.iter().any(|portion| portion.lot.pooled)
    }

    pub fn fee(line: InvoiceLine) -> Self {
        Self { line, portions: Vec::new() }
    }
}

pub(crate) fn subtotal(charges: &[Charge]) -> Result<Money, Overflow> {
    Money::total(charges.iter().map(|charge| charge.line.amount))
}
