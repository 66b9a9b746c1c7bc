use leptos::prelude::*;

use crate::{
    api,
    parts::{events, meters, payer},
    paths::Section::Usage,
    ui::{self, Page, filters},
};

pub fn list() -> AnyView {
    let listing = events::listing(true).next_step("Record your first event", Usage.create(&[]));
    let rows = events::rows(listing.filters(&["reference", "customer", "account", "event_name"]), true);
    let meters = api::load_once(meters::all);
    let meter_filter = move || {
        let options = [vec![(String::new(), "Any meter".to_owned())], meters.get().unwrap_or_default()].concat();
        filters::select("event_name", "Meter", &options)
    };
    let filters = filters::bar(views![
        filters::search("reference", "Find a whole reference"),
        payer::filter("Any customer or account"),
        meter_filter
    ]);
    Page::titled("Usage")
        .actions(vec![ui::button_link("Record usage", Usage.create(&[]), true)])
        .body(vec![filters, rows])
}
