//! Who changed what, written in the transaction that changed it.
//!
//! Values are taken from records as the API shows them, so no secret can be among them.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;
use tallyhouse_api::{
    Paged,
    history::{self as api, Action, Change, HistoryFilter, Subject},
    statement,
};
use tallyhouse_core::{Keyword, payer::PayerKind};
use tallyhouse_store::{HistoryEntry, HistorySearch, Invoice, Json, Payer};

use crate::{Error, Listed, Op, Result, op::window};

/// Fields that say nothing about a change, or that have a history of their own.
const UNREMARKABLE: [&str; 6] = ["id", "object", "livemode", "created", "updated", "payment_methods"];

/// Each field, with its old value and its new one.
pub(crate) type Changes = Vec<(String, Value, Value)>;

/// The thing that an entry is about.
pub(crate) struct About<'a> {
    subject: Subject,
    name: String,
    record: (Subject, &'a str),
}

pub(crate) fn of<'a>(subject: Subject, id: &'a str, name: &str) -> About<'a> {
    About { subject, name: name.to_owned(), record: (subject, id) }
}

pub(crate) fn of_payer(payer: &Payer) -> About<'_> {
    of(if payer.kind == PayerKind::Customer { Subject::Customer } else { Subject::Account }, &payer.id, payer.label())
}

pub(crate) fn of_invoice(invoice: &Invoice) -> About<'_> {
    of(Subject::Invoice, &invoice.id, &statement::title(&invoice.label()))
}

impl About<'_> {
    /// Something that shows on this record's page, such as a customer's contact.
    pub fn part(self, subject: Subject, name: &str) -> Self {
        Self { subject, name: name.to_owned(), ..self }
    }

    pub fn created(&self, op: &Op, new: &impl Serialize) -> Result<()> {
        self.write(op, Action::Created, differences(&(), new)?)
    }

    pub fn changed(&self, op: &Op, old: &impl Serialize, new: &impl Serialize) -> Result<()> {
        self.updated(op, differences(old, new)?)
    }

    /// Created, changed or deleted, by which of the two there is.
    pub fn went<T: Serialize>(&self, op: &Op, old: Option<T>, new: Option<T>) -> Result<()> {
        match (old, new) {
            (None, new) => self.created(op, &new),
            (old, None) => self.deleted(op, &old),
            (old, new) => self.changed(op, &old, &new),
        }
    }

    /// Nothing is written for no change.
    pub fn updated(&self, op: &Op, changes: Changes) -> Result<()> {
        if changes.is_empty() { Ok(()) } else { self.write(op, Action::Updated, changes) }
    }

    /// Something that was added to it, such as a payment.
    pub fn noted(&self, op: &Op, field: &str, value: impl Into<Value>) -> Result<()> {
        self.updated(op, vec![(field.to_owned(), Value::Null, value.into())])
    }

    pub fn deleted(&self, op: &Op, old: &impl Serialize) -> Result<()> {
        self.write(op, Action::Deleted, differences(old, &())?)
    }

    pub fn write(&self, op: &Op, action: Action, changes: Changes) -> Result<()> {
        let actor = op.actor();
        Ok(op.books.insert(&HistoryEntry {
            key: op.books.next_key()?,
            actor_kind: actor.kind,
            actor_id: actor.id,
            actor_name: actor.name,
            action: action.to_string(),
            subject: self.subject.to_string(),
            name: self.name.clone(),
            record_type: self.record.0.to_string(),
            record: self.record.1.to_owned(),
            changes: Json(changes),
            created: op.now,
        })?)
    }
}

fn flatten(path: String, value: Value, fields: &mut BTreeMap<String, Value>) {
    match value {
        Value::Null => {}
        Value::Object(parts) => {
            for (name, part) in parts {
                match path.as_str() {
                    "" if UNREMARKABLE.contains(&name.as_str()) => {}
                    "" => flatten(name, part, fields),
                    _ => flatten(format!("{path}.{name}"), part, fields),
                }
            }
        }
        value => drop(fields.insert(path, value)),
    }
}

fn fields_of(record: &impl Serialize) -> Result<BTreeMap<String, Value>> {
    let mut fields = BTreeMap::new();
    flatten(
        String::new(),
        serde_json::to_value(record).map_err(|error| Error::Internal(error.to_string()))?,
        &mut fields,
    );
    Ok(fields)
}

pub(crate) fn differences(old: &impl Serialize, new: &impl Serialize) -> Result<Changes> {
    let (mut old, new) = (fields_of(old)?, fields_of(new)?);
    let pair = |(field, new): (String, Value)| {
        let old = old.remove(&field).unwrap_or_default();
        (old != new).then_some((field, old, new))
    };
    let mut changes: Changes = new.into_iter().filter_map(pair).collect();
    changes.extend(old.into_iter().map(|(field, old)| (field, old, Value::Null)));
    Ok(changes)
}

/// What a sandbox reset leaves is what still has a history afterwards.
pub(crate) fn erase_with_records(op: &Op) -> Result<()> {
    use Subject::*;
    let is_kept =
        |subject: &&Subject| matches!(subject, Settings | Sandbox | Gateway | Webhook | ApiKey | User | Invitation);
    Ok(Subject::ALL
        .iter()
        .filter(|subject| !is_kept(subject))
        .try_for_each(|subject| op.books.erase_history(subject.word()))?)
}

pub fn list(op: &Op, query: &Paged<HistoryFilter>) -> Result<Listed<api::HistoryEntry>> {
    let filter = &query.filter;
    let search = HistorySearch {
        record: filter.record.as_deref(),
        subject: filter.subject.map(Subject::word),
        action: filter.action.map(Action::word),
        actor_kind: filter.actor_kind,
        anywhere: filter.query.as_deref(),
        created: filter.dated,
    };
    Listed::of(op.books.history(&search, window(query.paging))?, |entry| {
        let entry = entry.clone();
        Ok(api::HistoryEntry {
            object: "history_entry".into(),
            actor: api::Actor { kind: entry.actor_kind, id: entry.actor_id, name: entry.actor_name },
            action: entry.action.parse().unwrap_or_default(),
            subject: entry.subject.parse().unwrap_or_default(),
            name: entry.name,
            record_type: entry.record_type.parse().unwrap_or_default(),
            record: entry.record,
            changes: entry.changes.0.into_iter().map(|(field, old, new)| Change { field, old, new }).collect(),
            created: entry.created.unix(),
        })
    })
}
