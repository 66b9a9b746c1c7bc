//! A product's schedule of prices.

use tallyhouse_api::{
    Deleted,
    phase::{self as api, PhaseDraft, PhaseSlot, Schedule},
};
use tallyhouse_store::{Key, Phase, Product};

use crate::{Error, Op, Result, op::new_id};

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
    Ok(view(op, product, &phase))
}

pub fn update(op: &Op, product: &Product, old: &Phase, draft: PhaseDraft) -> Result<api::Phase> {
    let phase = drafted(op, product, draft, old.key, Some(old));
    op.books.update(&phase)?;
    Ok(view(op, product, &phase))
}

pub fn delete(op: &Op, phase: Phase) -> Result<Deleted> {
    op.books.delete(phase.key)?;
    Ok(Deleted::new(OBJECT, phase.id))
}

/// The rows are written afresh, so that two phases can swap ordinals.
pub fn replace(op: &Op, product: &Product, schedule: Schedule) -> Result<Vec<api::Phase>> {
    let before = op.books.phases(product.key)?;
    op.books.delete_phases(product.key)?;
    let mut keys = op.books.next_key()?;
    for draft in schedule.phases {
        let old = before.iter().find(|old| draft.id.as_ref() == Some(&old.id));
        op.books.insert(&drafted(op, product, draft, keys.take_next(), old))?;
    }
    list(op, product)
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
