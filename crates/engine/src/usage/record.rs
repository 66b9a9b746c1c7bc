use std::collections::{HashMap, HashSet};

use tallyhouse_api::event::{EventKey, NewEvent, Submitted};
use tallyhouse_core::{decimal::Quantity, payer::PayerRef, usage::Aggregation};
use tallyhouse_store::{Event, Key, Meter, Payer};

use super::{check_worth, draws::Draws, totals::Totals};
use crate::{Error, Op, Result, payers, scheduler};

pub struct Recorded {
    pub event: Event,
    /// The meter already had this reference: `event` is the first one, and nothing changed.
    pub repeat: bool,
}

pub fn record(op: &Op, event: Submitted) -> Result<Recorded> {
    record_all(op, vec![event])?.remove(0)
}

/// Records events in order. One that is refused leaves no trace, and does not stop the rest.
pub fn record_all(op: &Op, events: Vec<Submitted>) -> Result<Vec<Result<Recorded>>> {
    catch_up(op, &events)?;
    take_in(op, events, true)
}

/// As `record_all`, for usage that was settled elsewhere: it is reported, but neither credited nor billed.
pub(crate) fn record_history(op: &Op, events: Vec<Submitted>) -> Result<Vec<Result<Recorded>>> {
    take_in(op, events, false)
}

fn take_in(op: &Op, events: Vec<Submitted>, is_billable: bool) -> Result<Vec<Result<Recorded>>> {
    let mut intake = Intake::new(op, &events, is_billable)?;
    let mut outcomes = Vec::with_capacity(events.len());
    for event in events {
        match intake.take(event) {
            Err(fault) if !fault.is_refusal() => return Err(fault),
            outcome => outcomes.push(outcome),
        }
    }
    op.books
        .insert_all(outcomes.iter().flatten().filter(|recorded| !recorded.repeat).map(|recorded| &recorded.event))?;
    intake.totals.save()?;
    intake.draws.save()?;
    let charged: HashSet<_> = intake.taken.values().map(|event| event.payer).collect();
    let charged: Vec<_> =
        intake.payers.into_values().filter(|payer| is_billable && charged.contains(&payer.key)).collect();
    scheduler::usage_changed(op, &charged)?;
    Ok(outcomes)
}

/// A renewal that is due grants its allowance before any event draws.
fn catch_up(op: &Op, events: &[Submitted]) -> Result<()> {
    if scheduler::is_anyone_behind(op)? {
        let mut seen = HashSet::new();
        for new in events.iter().filter_map(Submitted::valid).filter(|new| seen.insert(&new.payer)) {
            if let Some(payer) = op.books.payer(new.payer.kind, &new.payer.id)? {
                scheduler::catch_up(op, payer.key)?;
            }
        }
    }
    Ok(())
}

/// A batch in memory, so that each meter, payer, credit and total is read and written once.
struct Intake<'a> {
    op: &'a Op<'a>,
    is_billable: bool,
    keys: Key<Event>,
    meters: HashMap<String, Option<Meter>>,
    payers: HashMap<PayerRef, Payer>,
    taken: HashMap<(Key<Meter>, String), Event>,
    draws: Draws<'a>,
    totals: Totals<'a>,
}

impl<'a> Intake<'a> {
    fn new(op: &'a Op<'a>, events: &[Submitted], is_billable: bool) -> Result<Self> {
        let dates = events.iter().filter_map(|event| event.valid()?.timestamp);
        Ok(Self {
            op,
            is_billable,
            keys: op.books.next_key()?,
            meters: HashMap::new(),
            payers: HashMap::new(),
            taken: HashMap::new(),
            draws: Draws::new(op, dates.fold(op.now, Ord::min)),
            totals: Totals::new(op)?,
        })
    }

    fn take(&mut self, submitted: Submitted) -> Result<Recorded> {
        if let Some(first) = submitted.key().map(|key| self.first_with(key)).transpose()?.flatten() {
            return Ok(Recorded { event: first, repeat: true });
        }
        match submitted {
            Submitted::Valid(new) => Ok(Recorded { event: self.admit(new)?, repeat: false }),
            Submitted::Invalid { errors, .. } => Err(errors.into()),
        }
    }

    fn meter(&mut self, event_name: &str) -> Result<Option<Meter>> {
        if !self.meters.contains_key(event_name) {
            self.meters.insert(event_name.to_owned(), self.op.books.meter_named(event_name)?);
        }
        Ok(self.meters[event_name].clone())
    }

    fn payer(&mut self, payer: &PayerRef) -> Result<Key<Payer>> {
        if !self.payers.contains_key(payer) {
            self.payers.insert(payer.clone(), payers::live(self.op, payer)?);
        }
        Ok(self.payers[payer].key)
    }

    fn first_with(&mut self, key: &EventKey) -> Result<Option<Event>> {
        let Some(meter) = self.meter(&key.event_name)? else { return Ok(None) };
        match self.taken.get(&(meter.key, key.reference.to_string())) {
            Some(event) => Ok(Some(event.clone())),
            None => Ok(self.op.books.event_by_reference(meter.key, &key.reference)?),
        }
    }

    fn admit(&mut self, new: NewEvent) -> Result<Event> {
        let meter = self.meter(&new.key.event_name)?.ok_or(Error::not_found("meter").at("event_name"))?;
        if !meter.active {
            return Err(
                Error::conflict("meter_inactive", "This meter is inactive, so it takes no events.").at("event_name")
            );
        }
        let mut event = Event {
            key: self.keys,
            salt: fastrand::i64(..),
            meter: meter.key,
            payer: self.payer(&new.payer)?,
            lot: Key::default(),
            reference: new.key.reference.into(),
            value: new.value,
            credited: Quantity::ZERO,
            markup: new.markup,
            unique_key: new.unique_key.filter(|_| meter.aggregation == Aggregation::CountUnique).map(String::from),
            dated: new.timestamp.unwrap_or(self.op.now),
            created: self.op.now,
            corrected: None,
        };
        check_worth(&event, &meter)?;
        // The last step that can refuse, and the first that changes anything.
        if self.is_billable {
            event.credited = self.draws.draw(&event, &meter)?;
        }
        event.lot = self.totals.add(&event, &meter, self.is_billable)?;
        self.keys.take_next();
        self.taken.insert((meter.key, event.reference.clone()), event.clone());
        Ok(event)
    }
}
