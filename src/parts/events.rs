//! Usage events in a table.

use leptos::prelude::*;
use tallyhouse_api::event::ListEvents;

use super::{format, payer};
use crate::{
    api::Query,
    paths::Section,
    ui::{self, Column, Listing},
};

pub fn listing(with_payer: bool) -> Listing {
    let mut columns = vec![
        Column::Text("Reference"),
        Column::Text("Meter"),
        Column::Number("Value"),
        Column::Number("Credited"),
        Column::Short("Time"),
    ];
    if with_payer {
        columns.insert(1, Column::Text("Customer or account"));
    }
    Listing::new(
        "Events",
        &columns,
        ("No usage yet", "Each use of your service is an event on a meter. Record one here or through the API."),
    )
}

pub fn rows(listing: Listing, with_payer: bool) -> AnyView {
    listing.of::<ListEvents, _>([], move |event| {
        let mut cells = views![
            ui::row_link(&event.reference, Section::Usage.detail(&event.id)),
            ui::link(&event.meter_name, Section::Meters.detail(&event.billing_metric)),
            event.value.grouped(),
            event.credited.grouped(),
            format::time(event.timestamp.unix()),
        ];
        if with_payer {
            cells.insert(1, payer::link(&event.payer));
        }
        cells
    })
}

/// The events of one payer, or of one meter.
pub fn panel(owner: Query, with_payer: bool) -> AnyView {
    rows(listing(with_payer).panel("events_page", owner), with_payer)
}
