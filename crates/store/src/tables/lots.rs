//! Lots: the totals of events that are billed together. Every event is in exactly one.

use tallyhouse_core::{
    decimal::{Markup, Quantity},
    time::{HOUR_MS, Instant},
};

use crate::{Books, Key, Meter, Payer, Result};

tallyhouse_core::keywords! {
    LotState {
        Ordinary = "ordinary",
        /// Freed from a voided invoice. No threshold invoice takes it.
        Rebill = "rebill",
        /// It arrived in a range that its invoice had already closed, so it is not billed.
        Late = "late",
    }
}

record! {
    pub struct Lot in "lots" {
        pub payer: Key<Payer>,
        pub meter: Key<Meter>,
        pub hour: Instant,
        /// The events' own markup.
        pub markup: Option<Markup>,
        /// Whether the events count only as part of a mean or a set of keys.
        pub pooled: bool,
        pub state: LotState,
        pub events: i64,
        pub value: Quantity,
        pub credited: Quantity,
    }
}

impl Lot {
    pub const WIDTH_MS: i64 = HOUR_MS;
}

impl Books<'_> {
    pub fn lots_in_hour(self, payer: Key<Payer>, meter: Key<Meter>, hour: Instant) -> Result<Vec<Lot>> {
        self.select().is("payer", payer).is("meter", meter).is("hour", hour).all()
    }

    pub fn save_lot_totals<'r>(self, lots: impl IntoIterator<Item = &'r Lot>) -> Result<()> {
        self.upsert_all(lots, &["events", "value", "credited"])
    }
}
