//! Keeps lots and meter totals in step with the events, in the same transaction.

use std::collections::{BTreeMap, btree_map::Entry};

use tallyhouse_core::{
    decimal::{Markup, Quantity},
    time::Instant,
};
use tallyhouse_store::{Event, Invoice, Key, Lot, LotState, Meter, MeterTotal, Payer};

use super::units;
use crate::{Error, Op, Result};

/// What the events of one lot have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    payer: Key<Payer>,
    meter: Key<Meter>,
    hour: Instant,
    markup: Option<Markup>,
    pooled: bool,
    state: LotState,
    invoice: Option<Key<Invoice>>,
}

impl Likeness {
    fn of(lot: &Lot) -> Self {
        let Lot { payer, meter, hour, markup, pooled, state, invoice, .. } = *lot;
        Self { payer, meter, hour, markup, pooled, state, invoice }
    }

    fn empty_lot(self, key: Key<Lot>) -> Lot {
        let Self { payer, meter, hour, markup, pooled, state, invoice } = self;
        Lot {
            key,
            payer,
            meter,
            hour,
            markup,
            pooled,
            state,
            invoice,
            events: 0,
            value: Quantity::ZERO,
            credited: Quantity::ZERO,
        }
    }
}

pub(super) struct Totals<'a> {
    op: &'a Op<'a>,
    lots: BTreeMap<Likeness, Lot>,
    lot_keys: Key<Lot>,
    totals: BTreeMap<(Key<Meter>, Instant), MeterTotal>,
    total_keys: Key<MeterTotal>,
}

impl<'a> Totals<'a> {
    pub fn new(op: &'a Op<'a>) -> Result<Self> {
        let (lot_keys, total_keys) = (op.books.next_key()?, op.books.next_key()?);
        Ok(Self { op, lots: BTreeMap::new(), lot_keys, totals: BTreeMap::new(), total_keys })
    }

    /// Gives the lot that the event joins.
    pub fn add(&mut self, event: &Event, meter: &Meter, is_billable: bool) -> Result<Key<Lot>> {
        let pooled = units(event, meter).is_none();
        let closed_by = if pooled { self.op.books.closed_by(event.payer, event.meter, event.dated)? } else { None };
        let (state, invoice) = match closed_by {
            _ if !is_billable => (LotState::History, Some(Lot::NEVER_BILLED)),
            Some(invoice) => (LotState::Late, Some(invoice)),
            None => (LotState::Ordinary, None),
        };
        let total = self.total_for(event)?;
        total.events += 1;
        total.pooled_events += i64::from(pooled);
        total.value += event.value;

        let lot = self.lot_like(Likeness {
            payer: event.payer,
            meter: event.meter,
            hour: event.dated.floor(Lot::WIDTH_MS),
            markup: event.markup.filter(|_| !pooled),
            pooled,
            state,
            invoice,
        })?;
        lot.events += 1;
        lot.value += event.value;
        lot.credited += event.credited;
        Ok(lot.key)
    }

    fn lot_like(&mut self, likeness: Likeness) -> Result<&mut Lot> {
        Ok(match self.lots.entry(likeness) {
            Entry::Occupied(loaded) => loaded.into_mut(),
            Entry::Vacant(slot) => {
                let stored = self.op.books.lots_in_hour(likeness.payer, likeness.meter, likeness.hour)?;
                let stored = stored.into_iter().find(|lot| Likeness::of(lot) == likeness);
                slot.insert(stored.unwrap_or_else(|| likeness.empty_lot(self.lot_keys.take_next())))
            }
        })
    }

    fn total_for(&mut self, event: &Event) -> Result<&mut MeterTotal> {
        let (meter, quarter_hour) = (event.meter, event.dated.floor(MeterTotal::WIDTH_MS));
        Ok(match self.totals.entry((meter, quarter_hour)) {
            Entry::Occupied(loaded) => loaded.into_mut(),
            Entry::Vacant(slot) => slot.insert(self.op.books.meter_total(meter, quarter_hour)?.unwrap_or_else(|| {
                let key = self.total_keys.take_next();
                MeterTotal { key, meter, quarter_hour, events: 0, pooled_events: 0, value: Quantity::ZERO }
            })),
        })
    }

    pub fn save(self) -> Result<()> {
        self.op.books.save_lot_totals(self.lots.values())?;
        Ok(self.op.books.save_meter_totals(self.totals.values())?)
    }
}

/// Moves the totals by the difference that a correction made.
pub(super) fn restate(op: &Op, old: &Event, new: &Event) -> Result<()> {
    let mut lot = op.books.get(old.lot)?;
    lot.value += new.value - old.value;
    lot.credited += new.credited - old.credited;
    op.books.save_lot_totals([&lot])?;

    let total = op.books.meter_total(old.meter, old.dated.floor(MeterTotal::WIDTH_MS))?;
    let mut total = total.ok_or_else(|| Error::Internal(format!("event {:?} is in no total", old.key)))?;
    total.value += new.value - old.value;
    Ok(op.books.save_meter_totals([&total])?)
}
