use serde_json::json;
use tallyhouse_api::{event::Correction, history::Subject};
use tallyhouse_core::Keyword;
use tallyhouse_store::{Event, LotState};

use super::{check_worth, draw_time, draws::Draws, event_id, totals, view};
use crate::{Error, Op, Result, history, scheduler};

/// Gives back the credit that the event drew, and draws again for its new value.
pub fn correct(op: &Op, old: Event, correction: &Correction) -> Result<Event> {
    if correction.reference.as_deref().is_some_and(|reference| reference != old.reference) {
        return Err(Error::invalid("reference", "This is not the event's reference, and a reference cannot change."));
    }
    let (payer, meter) = (op.books.get(old.payer)?, op.books.get(old.meter)?);
    if payer.deleted.is_some() {
        return Err(Error::not_found(payer.kind.word()));
    }
    scheduler::catch_up(op, payer.key)?;
    // Catching up may have billed the event, or moved it to another lot.
    let old = op.books.get(old.key)?;
    if let Some(reason) = view(op, &old)?.why_not_correctable() {
        return Err(Error::conflict("event_invoiced", reason));
    }
    let Some(value) = correction.value.filter(|value| *value != old.value) else { return Ok(old) };

    let mut event = Event { value, corrected: Some(op.now), ..old.clone() };
    check_worth(&event, &meter)?;
    let mut draws = Draws::of(op, [event.payer].into_iter(), draw_time(&event))?;
    draws.give_back(&old)?;
    if op.books.get(old.lot)?.state != LotState::History {
        event.credited = draws.draw(&event, &meter)?;
    }
    let [before, after] = [&old, &event].map(|event| json!({"value": event.value, "credited": event.credited}));
    history::of(Subject::Event, &event_id(&event), &event.reference).changed(op, &before, &after)?;
    op.books.update(&event)?;
    totals::restate(op, &old, &event)?;
    draws.save()?;
    scheduler::usage_changed(op, &payer)?;
    Ok(event)
}
