//! Storing a payer, with its version, its history and its event.

use serde_json::json;
use tallyhouse_api::{
    activity::ActivityType,
    history::{Action, HIDDEN},
};
use tallyhouse_core::payer::{PayerKind, PayerStatus};
use tallyhouse_store::{Key, Payer};

use super::tombstone;
use crate::{Op, Result, accounts, activity, customers, history, op::new_id, scheduler, vat};

/// A payer that `save` has yet to store.
pub(crate) fn blank(op: &Op, kind: PayerKind) -> Result<Payer> {
    Ok(Payer::blank(op.books.next_key()?, kind, new_id(), op.now))
}

/// Gives the payer a version above any that it has had here, whichever copy of it `payer` is.
fn stamped(op: &Op, payer: Payer, stored: Option<&Payer>) -> Payer {
    let before = payer.version.max(stored.map_or(0, |stored| stored.version));
    Payer { updated: op.now, version: (before + 1).max(op.now.0), ..payer }
}

pub(crate) fn save(op: &Op, payer: Payer) -> Result<Payer> {
    let stored = op.books.find(payer.key)?;
    let payer = stamped(op, payer, stored.as_ref());
    let before = stored.as_ref().filter(|stored| stored.deleted.is_none());
    let payer = vat::checked(op, payer, before)?;
    match &stored {
        Some(_) => op.books.update(&payer)?,
        None => op.books.insert(&payer)?,
    }
    if before.is_some_and(|before| before.threshold != payer.threshold) {
        scheduler::threshold_changed(op, &payer)?;
    }
    record_change(op, before, &payer)?;
    Ok(payer)
}

fn record_change(op: &Op, old: Option<&Payer>, new: &Payer) -> Result<()> {
    let shown = |payer: &Payer| match payer.kind {
        PayerKind::Customer => customers::view(op, payer).map(|customer| json!(customer)),
        PayerKind::Account => Ok(json!(accounts::view(op, payer))),
    };
    let (before, after) = (old.map(shown).transpose()?, new.deleted.is_none().then(|| shown(new)).transpose()?);
    let mut changes = history::differences(&before, &after)?;
    if old.is_some_and(|old| old.ssn_sealed != new.ssn_sealed) && after.is_some() {
        changes.push(("ssn".into(), json!(old.and_then(|old| old.ssn_sealed.as_ref()).map(|_| HIDDEN)), HIDDEN.into()));
    }
    let (action, happened, resource) = match (before, after) {
        (_, None) => (Action::Deleted, ActivityType::CustomerDeleted, json!(tombstone(new))),
        (None, Some(after)) => (Action::Created, ActivityType::CustomerCreated, after),
        (Some(_), Some(after)) => (Action::Updated, ActivityType::CustomerUpdated, after),
    };
    if !changes.is_empty() {
        history::of_payer(new).write(op, action, changes)?;
    }
    if new.kind == PayerKind::Customer { activity::record(op, happened, &resource) } else { Ok(()) }
}

/// Marks a change to something that the payer shows as its own: a contact, a method or a balance.
pub(crate) fn touch(op: &Op, key: Key<Payer>) -> Result<()> {
    Ok(op.books.update(&stamped(op, op.books.get(key)?, None))?)
}

pub fn set_status(op: &Op, payer: Payer, status: PayerStatus) -> Result<Payer> {
    if payer.status == status { Ok(payer) } else { save(op, Payer { status, ..payer }) }
}
