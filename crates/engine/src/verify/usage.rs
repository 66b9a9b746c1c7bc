//! Lots and meter totals, against the events.

use std::collections::{BTreeMap, HashMap};

use tallyhouse_core::{decimal::Quantity, time::Instant, usage::Tally};
use tallyhouse_store::{CreditEntry, Event, Key, Lot, LotState, Meter, MeterTotal, Payer};

use super::Findings;
use crate::{Error, Op, Result, usage};

/// Whose events a lot holds, and what they come to.
struct Contents {
    owner: (Key<Payer>, Key<Meter>, Instant),
    tally: Tally,
    credited: Quantity,
}

/// What the events add up to. Each entry is removed once it has been compared with its stored total.
#[derive(Default)]
struct Recount {
    lots: BTreeMap<Key<Lot>, Contents>,
    totals: BTreeMap<(Key<Meter>, Instant), Tally>,
}

struct Meters(HashMap<Key<Meter>, Meter>);

impl Meters {
    fn get(&self, key: Key<Meter>) -> Result<&Meter> {
        self.0.get(&key).ok_or_else(|| Error::Internal(format!("meter {key:?} is missing")))
    }
}

pub(super) fn check(op: &Op, findings: &mut Findings) -> Result<()> {
    let meters = Meters(op.books.all_meters()?.into_iter().map(|meter| (meter.key, meter)).collect());
    let Recount { lots, totals } = check_events(op, findings, &meters)?;
    check_lots(op, findings, &meters, lots)?;
    check_meter_totals(op, findings, &meters, totals)
}

/// What each event has drawn, by the credits' ledger.
fn draws(op: &Op) -> Result<HashMap<Key<Event>, Quantity>> {
    let mut drawn = HashMap::<_, Quantity>::new();
    op.books.for_each::<_, Error>(|entry: CreditEntry| {
        if let Some(event) = entry.event {
            *drawn.entry(event).or_default() -= entry.amount;
        }
        Ok(())
    })?;
    Ok(drawn)
}

fn check_events(op: &Op, findings: &mut Findings, meters: &Meters) -> Result<Recount> {
    let (mut drawn, mut recount) = (draws(op)?, Recount::default());
    op.books.for_each::<_, Error>(|event: Event| {
        let name = || format!("event {}", usage::event_id(&event));
        findings.compare(&name, "the credited usage", event.credited, drawn.remove(&event.key).unwrap_or_default());
        let pooled_events = usage::units(&event, meters.get(event.meter)?).is_none().into();
        let one = Tally { events: 1, pooled_events, value: event.value };
        *recount.totals.entry((event.meter, event.dated.floor(MeterTotal::WIDTH_MS))).or_default() += one;

        let owner = (event.payer, event.meter, event.dated.floor(Lot::WIDTH_MS));
        let empty = Contents { owner, tally: Tally::default(), credited: Quantity::ZERO };
        let lot = recount.lots.entry(event.lot).or_insert(empty);
        if lot.owner != owner {
            findings.note(format!("{}: it is counted in the totals of another payer, meter or hour", name()));
        }
        lot.tally += one;
        lot.credited += event.credited;
        Ok(())
    })?;
    // A deleted event has given back all that it drew.
    drawn.retain(|_, units| *units != Quantity::ZERO);
    for event in drawn.keys() {
        findings.note(format!("credit entries: event {event:?} drew credit, but is missing"));
    }
    Ok(recount)
}

fn check_lots(op: &Op, findings: &mut Findings, meters: &Meters, mut lots: BTreeMap<Key<Lot>, Contents>) -> Result<()> {
    op.books.for_each::<_, Error>(|lot: Lot| {
        let event_name = &meters.get(lot.meter)?.event_name;
        let payer = || match op.books.get(lot.payer) {
            Ok(payer) => format!("{} {}", payer.kind, payer.id),
            Err(_) => "a missing payer".into(),
        };
        let name =
            || format!("usage total of {} on meter {event_name} for the hour from {}", payer(), lot.hour.iso_seconds());
        let found = lots.remove(&lot.key).filter(|found| found.owner == (lot.payer, lot.meter, lot.hour));
        let (tally, credited) = found.map(|found| (found.tally, found.credited)).unwrap_or_default();
        let stored = Tally { events: lot.events, pooled_events: lot.events * i64::from(lot.pooled), value: lot.value };
        compare_tallies(findings, &name, stored, tally);
        findings.compare(&name, "the credited usage", lot.credited, credited);
        if let Some(invoice) = lot.invoice
            && !(invoice == Lot::NEVER_BILLED && matches!(lot.state, LotState::History | LotState::Free))
            && matches!(op.books.find(invoice), Ok(None))
        {
            findings.note(format!("{}: it is on an invoice that is missing", name()));
        }
        Ok(())
    })?;
    for Contents { owner: (_, meter, hour), .. } in lots.into_values() {
        let (event_name, hour) = (&meters.get(meter)?.event_name, hour.iso_seconds());
        findings.note(format!("usage total on meter {event_name} for the hour from {hour}: it is missing"));
    }
    Ok(())
}

fn check_meter_totals(
    op: &Op,
    findings: &mut Findings,
    meters: &Meters,
    mut totals: BTreeMap<(Key<Meter>, Instant), Tally>,
) -> Result<()> {
    let name_of = |meter, start: Instant| -> Result<String> {
        let (event_name, start) = (&meters.get(meter)?.event_name, start.iso_seconds());
        Ok(format!("total of meter {event_name} for the quarter hour from {start}"))
    };
    op.books.for_each::<_, Error>(|MeterTotal { meter, quarter_hour, events, pooled_events, value, .. }| {
        let name = name_of(meter, quarter_hour)?;
        let recomputed = totals.remove(&(meter, quarter_hour)).unwrap_or_default();
        compare_tallies(findings, &|| name.clone(), Tally { events, pooled_events, value }, recomputed);
        Ok(())
    })?;
    for (meter, quarter_hour) in totals.into_keys() {
        findings.note(format!("{}: it is missing", name_of(meter, quarter_hour)?));
    }
    Ok(())
}

fn compare_tallies(findings: &mut Findings, name: &dyn Fn() -> String, stored: Tally, recomputed: Tally) {
    findings.compare(name, "the number of events", stored.events, recomputed.events);
    findings.compare(name, "the number of pooled events", stored.pooled_events, recomputed.pooled_events);
    findings.compare(name, "the sum of values", stored.value, recomputed.value);
}
