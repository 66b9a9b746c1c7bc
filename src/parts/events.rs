//! Usage events in a table.

use leptos::prelude::*;
use tallyhouse_api::event::ListEvents;

use super::{format, payer};
use crate::{
    api::Query,
    paths::Section,
    ui::{self, Column, Listing},
};

/// The column that a page leaves out, because all its events would have the same in it.
#[derive(Clone, Copy, PartialEq)]
pub enum Omit {
    Nothing,
    Payer,
    Meter,
}

fn without<T>(omit: Omit, mut cells: Vec<T>) -> Vec<T> {
    match omit {
        Omit::Nothing => {}
        Omit::Payer => drop(cells.remove(1)),
        Omit::Meter => drop(cells.remove(2)),
    }
    cells
}

pub fn listing(omit: Omit) -> Listing {
    let columns = vec![
        Column::Text("Reference"),
        Column::Text("Customer or account"),
        Column::Text("Meter"),
        Column::Number("Value"),
        Column::Number("Credited"),
        Column::Extra("Time"),
    ];
    let nothing =
        ("No usage yet", "Each use of your service is an event on a meter. Record one here or through the API.");
    Listing::new("Events", &without(omit, columns), nothing)
}

pub fn rows(listing: Listing, omit: Omit) -> AnyView {
    listing.of::<ListEvents, _>([], move |event| {
        let cells = views![
            ui::row_link(&event.reference, Section::Usage.detail(&event.id)),
            payer::link(&event.payer),
            ui::link(&event.meter_name, Section::Meters.detail(&event.billing_metric)),
            event.value.grouped(),
            event.credited.grouped(),
            format::time(event.timestamp.unix()),
        ];
        without(omit, cells)
    })
}

/// The events of one payer, or of one meter.
pub fn panel(owner: Query, omit: Omit) -> AnyView {
    rows(listing(omit).panel("events_page", owner), omit)
}
