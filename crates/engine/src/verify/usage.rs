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

pub(super) fn check(op: &Op, findings: &mut Findings) -> Result<()> {
    let meters: HashMap<_, _> = op.books.all_meters()?.into_iter().map(|meter| (meter.key, meter)).collect();
    let meter = |key| meters.get(&key).ok_or_else(|| Error::Internal(format!("meter {key:?} is missing")));
    let mut drawn = HashMap::<Key<Event>, Quantity>::new();
    op.books.for_each::<_, Error>(|entry: CreditEntry| {
        entry.event.into_iter().for_each(|event| *drawn.entry(event).or_default() -= entry.amount);
        Ok(())
    })?;

    let (mut lots, mut totals) = (BTreeMap::<Key<Lot>, Contents>::new(), BTreeMap::<_, Tally>::new());
    op.books.for_each::<_, Error>(|event: Event| {
        let name = || format!("event {}", usage::event_id(&event));
        findings.compare(&name, "the credited usage", event.credited, drawn.remove(&event.key).unwrap_or_default());
        let pooled_events = usage::units(&event, meter(event.meter)?).is_none().into();
        let one = Tally { events: 1, pooled_events, value: event.value };
        *totals.entry((event.meter, event.dated.floor(MeterTotal::WIDTH_MS))).or_default() += one;
        let owner = (event.payer, event.meter, event.dated.floor(Lot::WIDTH_MS));
        let lot =
            lots.entry(event.lot).or_insert(Contents { owner, tally: Tally::default(), credited: Quantity::ZERO });
        if lot.owner != owner {
            findings.note(format!("{}: it is counted in the totals of another payer, meter or hour", name()));
        }
        lot.tally += one;
        lot.credited += event.credited;
        Ok(())
    })?;
    drawn
        .keys()
        .for_each(|event| findings.note(format!("credit entries: event {event:?} drew credit, but is missing")));

    op.books.for_each::<_, Error>(|lot: Lot| {
        let event_name = &meter(lot.meter)?.event_name;
        let payer = || {
            op.books
                .get(lot.payer)
                .map_or_else(|_| "a missing payer".into(), |payer| format!("{} {}", payer.kind, payer.id))
        };
        let name =
            || format!("usage total of {} on meter {event_name} for the hour from {}", payer(), lot.hour.iso_seconds());
        let found = lots.remove(&lot.key).filter(|found| found.owner == (lot.payer, lot.meter, lot.hour));
        let (tally, credited) = found.map(|found| (found.tally, found.credited)).unwrap_or_default();
        let stored = Tally { events: lot.events, pooled_events: lot.events * i64::from(lot.pooled), value: lot.value };
        compare_tallies(findings, &name, stored, tally);
        findings.compare(&name, "the credited usage", lot.credited, credited);
        if lot
            .invoice
            .filter(|_| lot.state != LotState::History)
            .is_some_and(|invoice| op.books.find(invoice).is_ok_and(|found| found.is_none()))
        {
            findings.note(format!("{}: it is on an invoice that is missing", name()));
        }
        Ok(())
    })?;
    for Contents { owner: (_, key, hour), .. } in lots.into_values() {
        findings.note(format!(
            "usage total on meter {} for the hour from {}: it is missing",
            meter(key)?.event_name,
            hour.iso_seconds()
        ));
    }

    let total_name = |key, at: Instant| {
        Ok::<_, Error>(format!(
            "total of meter {} for the quarter hour from {}",
            meter(key)?.event_name,
            at.iso_seconds()
        ))
    };
    op.books.for_each::<_, Error>(|MeterTotal { meter, quarter_hour, events, pooled_events, value, .. }| {
        let (name, recomputed) =
            (total_name(meter, quarter_hour)?, totals.remove(&(meter, quarter_hour)).unwrap_or_default());
        compare_tallies(findings, &|| name.clone(), Tally { events, pooled_events, value }, recomputed);
        Ok(())
    })?;
    totals
        .into_keys()
        .try_for_each(|(meter, at)| total_name(meter, at).map(|name| findings.note(format!("{name}: it is missing"))))
}

fn compare_tallies(findings: &mut Findings, name: &dyn Fn() -> String, stored: Tally, recomputed: Tally) {
    findings.compare(name, "the number of events", stored.events, recomputed.events);
    findings.compare(name, "the number of pooled events", stored.pooled_events, recomputed.pooled_events);
    findings.compare(name, "the sum of values", stored.value, recomputed.value);
}
