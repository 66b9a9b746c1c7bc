//! Who changed what, in a table.

use leptos::prelude::*;
use serde_json::Value;
use tallyhouse_api::history::{Action, Change, HistoryEntry, ListHistory};
use tallyhouse_core::{Keyword, access::ActorKind, money::Money, time::parse_instant};

use super::format;
use crate::{
    paths, permit,
    ui::{self, Column, Listing},
    workspace,
};

/// More changes than this are folded away.
const SHOWN: usize = 3;

pub fn actor_label(kind: ActorKind) -> &'static str {
    match kind {
        ActorKind::User => "User",
        ActorKind::ApiKey => "API key",
        ActorKind::EmbedToken => "Embedded console",
        ActorKind::Scheduler => "Automatic",
        ActorKind::Command => "Server command",
    }
}

pub fn action_label(action: Action) -> &'static str {
    match action {
        Action::Created => "Created",
        Action::Updated => "Changed",
        Action::Deleted => "Deleted",
    }
}

/// `billing_address.postal_code` becomes `Billing address postal code`.
pub fn in_words(name: &str) -> String {
    let words = name.trim_end_matches("_cents").replace(['_', '.'], " ").replace("api ", "API ").replace("ssn", "SSN");
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub fn listing() -> Listing {
    let columns = [Column::Text("What"), Column::Text("Changes"), Column::Text("Who"), Column::Extra("When")];
    Listing::new("Changes", &columns, ("No history yet", "Each change is listed here, with who made it."))
}

pub fn rows(listing: Listing) -> AnyView {
    listing.of::<ListHistory, _>([], |entry| {
        let what = format!("{} {}", in_words(entry.subject.word()), action_label(entry.action).to_lowercase());
        views![
            ui::two_lines(
                page_of(&entry).map_or_else(|| entry.name.clone().into_any(), |href| ui::link(&entry.name, href)),
                what
            ),
            changes(entry.changes),
            ui::two_lines(entry.actor.name.into_any(), actor_label(entry.actor.kind)),
            format::time(entry.created),
        ]
    })
}

pub fn panel(record: &str) -> AnyView {
    let own = vec![("record", record.to_owned())];
    permit::may::<ListHistory>()
        .then(|| ui::on_demand("History", move || rows(listing().panel("history_page", own.clone()))))
        .into_any()
}

fn page_of(entry: &HistoryEntry) -> Option<String> {
    let is_gone = entry.action == Action::Deleted && entry.subject == entry.record_type;
    paths::record(entry.record_type, &entry.record).filter(|_| !is_gone)
}

/// A field's value as a merchant reads it.
pub fn value_of(field: &str, value: &Value) -> String {
    let is_own = !field.starts_with("metadata");
    match (value, value.as_i64().filter(|_| is_own)) {
        (_, Some(amount)) if field.ends_with("_cents") || field == "default_price" => {
            workspace::currency().format(Money(amount))
        }
        (_, Some(unix)) if matches!(field, "expires" | "revoked" | "current_period_end") => format::time(unix),
        (Value::Bool(flag), _) => if *flag { "Yes" } else { "No" }.into(),
        (Value::String(text), _) if matches!(field, "created" | "timestamp" | "now") => {
            parse_instant(text, &workspace::zone()).map_or_else(|_| text.clone(), |at| format::time(at.unix()))
        }
        (Value::String(text), _) => text.clone(),
        _ => value.to_string(),
    }
}

fn changes(changes: Vec<Change>) -> AnyView {
    let line = |Change { field, old, new }| {
        let [old, new] = [old, new].map(|value| (!value.is_null()).then(|| value_of(&field, &value)));
        let arrow = (old.is_some() && new.is_some()).then_some(" → ");
        view! { <div class="change"><span class="muted">{in_words(&field)} ": "</span>{old.map(|old| view! { <del>{old}</del> })} {arrow} {new}</div> }
    };
    let (count, lines) = (changes.len(), changes.into_iter().map(line).collect_view());
    if count <= SHOWN {
        lines.into_any()
    } else {
        view! { <details><summary>{count} " fields"</summary>{lines}</details> }.into_any()
    }
}
