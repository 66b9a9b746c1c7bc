mod detail;
mod form;
mod preview;

pub use detail::detail;
pub use form::form;
use leptos::prelude::*;
use tallyhouse_api::{
    export::ExportImports,
    import::{Import, ImportKind, ImportStatus, ListImports},
};
use tallyhouse_core::decimal::group_thousands;

use crate::{
    parts::{export, format},
    paths::Section::{self, Imports},
    ui::{self, Column, Listing, Page, Tone},
};

fn section_of(kind: ImportKind) -> Section {
    match kind {
        ImportKind::Customers => Section::Customers,
        ImportKind::Products => Section::Products,
        ImportKind::Usage => Section::Usage,
    }
}

fn title(import: &Import) -> String {
    import.filename.clone().unwrap_or_else(|| format!("Import of {}", import.kind))
}

fn count(number: i64) -> String {
    group_thousands(&number.to_string())
}

fn status_badge(import: &Import) -> AnyView {
    match import.status {
        ImportStatus::Running => ui::badge(Tone::Info, "Running"),
        ImportStatus::Failed => ui::badge(Tone::Danger, "Stopped"),
        ImportStatus::Done if import.dry_run => ui::badge(Tone::Neutral, "Only checked"),
        ImportStatus::Done if import.failed > 0 => ui::badge(Tone::Warning, "Done, with failures"),
        ImportStatus::Done => ui::badge(Tone::Good, "Done"),
    }
}

pub fn list() -> AnyView {
    let columns = [
        Column::Text("File"),
        Column::Short("Status"),
        Column::Number("Created"),
        Column::Number("Failed"),
        Column::Extra("Started"),
    ];
    let nothing =
        ("No imports yet", "Bring customers, products or usage over from a spreadsheet, Stripe or Chargebee.");
    let rows = Listing::new("Imports", &columns, nothing)
        .next_step("Import your first file", Imports.create(&[]))
        .of::<ListImports, _>([], |import| {
        views![
            ui::two_lines(ui::row_link(title(&import), Imports.detail(&import.id)), section_of(import.kind).title()),
            status_badge(&import),
            count(import.created),
            count(import.failed),
            format::time(import.started_at),
        ]
    });
    Page::titled("Imports")
        .actions(vec![
            export::button::<ExportImports>(&[]),
            ui::button_link("Import a file", Imports.create(&[]), true),
        ])
        .body(vec![rows])
}
