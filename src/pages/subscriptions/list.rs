use leptos::prelude::*;
use tallyhouse_api::export::ExportSubscriptions;

use crate::{
    parts::{export, failures, payer, subscriptions},
    paths::Section::Subscriptions,
    ui::{self, Page, filters},
};

const STATUSES: [(&str, &str); 4] =
    [("", "All"), ("active", "Active"), ("past_due", "Past due"), ("canceled", "Canceled")];

const FILTERS: &[&str] = &["customer", "account", "status"];
const SORTS: &[(&str, &str)] = &[("Product", "product_name"), ("Period ends", "current_period_end")];

pub fn list() -> AnyView {
    let listing = subscriptions::listing(true).next_step("Start your first subscription", Subscriptions.create(&[]));
    Page::titled("Subscriptions")
        .actions(vec![
            export::button::<ExportSubscriptions>(FILTERS),
            ui::button_link("New subscription", Subscriptions.create(&[]), true),
        ])
        .body(vec![
            failures::notices(Vec::new()),
            filters::tabs("status", "Status", &STATUSES),
            filters::bar(vec![payer::filter("Any customer or account")]),
            subscriptions::rows(listing.filters(FILTERS).sorts(SORTS), true),
        ])
}
