//! A product's schedule of prices.

use serde_json::json;
use tallyhouse_api::{
    Deleted,
    history::Subject,
    phase::{self as api, PhaseDraft, PhaseSlot, Schedule},
};
use tallyhouse_store::{Key, Phase, Product};

use crate::{Error, Op, Result, op::new_id, products};

pub(crate) const OBJECT: &str = "subscription_phase";

pub fn find(op: &Op, product: &Product, id: &str) -> Result<Phase> {
    op.books.phases(product.key)?.into_iter().find(|phase| phase.id == id).ok_or(Error::not_found("phase"))
}

pub fn list(op: &Op, product: &Product) -> Result<Vec<api::Phase>> {
    Ok(op.books.phases(product.key)?.iter().map(|phase| view(op, product, phase)).collect())
}

/// Where a new phase, or a change to `phase`, has to fit.
pub fn slot(op: &Op, product: &Product, phase: Option<&Phase>) -> Result<PhaseSlot> {
    let others =
        op.books.phases(product.key)?.into_iter().filter(|other| phase.is_none_or(|phase| phase.key != other.key));
    Ok(PhaseSlot {
        phase: phase.map(|phase| view(op, product, phase)),
        taken_ordinals: others.map(|other| other.ordinal).collect(),
    })
}

fn drafted(op: &Op, product: &Product, draft: PhaseDraft, key: Key<Phase>, old: Option<&Phase>) -> Phase {
    Phase {
        key,
        id: draft.id.unwrap_or_else(new_id),
        product: product.key,
        ordinal: draft.ordinal,
        name: draft.name,
        pricing: draft.term.pricing,
        currency: product.currency,
        periods: draft.term.periods,
        created: old.map_or(op.now, |old| old.created),
        updated: op.now,
    }
}

pub fn create(op: &Op, product: &Product, draft: PhaseDraft) -> Result<api::Phase> {
    let phase = drafted(op, product, draft, op.books.next_key()?, None);
    op.books.insert(&phase)?;
    record(op, product, None, Some(&phase))?;
    Ok(view(op, product, &phase))
}

pub fn update(op: &Op, product: &Product, old: &Phase, draft: PhaseDraft) -> Result<api::Phase> {
    let phase = drafted(op, product, draft, old.key, Some(old));
    op.books.update(&phase)?;
    record(op, product, Some(old), Some(&phase))?;
    Ok(view(op, product, &phase))
}

pub fn delete(op: &Op, phase: Phase) -> Result<Deleted> {
    op.books.delete(phase.key)?;
    record(op, &op.books.get(phase.product)?, Some(&phase), None)?;
    Ok(Deleted::new(OBJECT, phase.id))
}

/// The rows are written afresh, so that two phases can swap ordinals.
pub fn replace(op: &Op, product: &Product, schedule: Schedule) -> Result<Vec<api::Phase>> {
    let mut before = op.books.phases(product.key)?;
    op.books.delete_phases(product.key)?;
    let mut keys = op.books.next_key()?;
    for draft in schedule.phases {
        let old = before.extract_if(.., |old| draft.id.as_ref() == Some(&old.id)).next();
        let phase = drafted(op, product, draft, keys.take_next(), old.as_ref());
        op.books.insert(&phase)?;
        record(op, product, old.as_ref(), Some(&phase))?;
    }
    before.iter().try_for_each(|dropped| record(op, product, Some(dropped), None))?;
    list(op, product)
}

fn record(op: &Op, product: &Product, old: Option<&Phase>, new: Option<&Phase>) -> Result<()> {
    let Some(phase) = new.or(old) else { return Ok(()) };
    let name = phase.name.clone().unwrap_or_else(|| format!("Phase {}", phase.ordinal));
    products::about(product).part(Subject::Phase, &name).went(op, old.map(remembered), new.map(remembered))
}

/// What history keeps of a phase.
fn remembered(phase: &Phase) -> serde_json::Value {
    json!({
        "ordinal": phase.ordinal,
        "name": phase.name,
        "amount_cents": phase.pricing.amount(),
        "discount_percentage": phase.pricing.discount(),
        "period_count": phase.periods,
    })
}

pub fn view(op: &Op, product: &Product, phase: &Phase) -> api::Phase {
    api::Phase {
        id: phase.id.clone(),
        object: OBJECT.into(),
        ordinal: phase.ordinal,
        name: phase.name.clone(),
        pricing_type: phase.pricing.kind(),
        amount: phase.pricing.amount(),
        currency: phase.currency,
        discount_percentage: phase.pricing.discount(),
        period_count: phase.periods,
        phaseable_type: "Product".into(),
        phaseable_id: product.id.clone(),
        started_at: None,
        livemode: op.livemode(),
        created: phase.created.unix(),
        updated: phase.updated.unix(),
    }
}
