use leptos::prelude::*;

use crate::{
    parts::{credits, format, payer},
    paths::Section::Credits,
    ui::{self, Page, filters},
};

pub fn list() -> AnyView {
    let listing = credits::listing(true).next_step("Issue your first credit", Credits.create(&[]));
    let rows = credits::rows(listing.filters(&["customer", "account", "status", "watchlist"]), true);
    let filters = filters::bar(vec![
        payer::filter("Any customer or account"),
        filters::select("status", "Status", &format::options(Some("Any status"), credits::status_label)),
        filters::select(
            "watchlist",
            "Watchlist",
            &[("", "Watched or not"), ("true", "On the watchlist"), ("false", "Not watched")],
        ),
    ]);
    Page::titled("Credits")
        .actions(vec![ui::button_link("Issue credit", Credits.create(&[]), true)])
        .body(vec![filters, rows])
}
