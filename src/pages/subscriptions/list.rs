use leptos::prelude::*;

use crate::{
    parts::{failures, payer, subscriptions},
    paths::Section::Subscriptions,
    ui::{self, Page, filters},
};

const STATUSES: [(&str, &str); 4] =
    [("", "All"), ("active", "Active"), ("past_due", "Past due"), ("canceled", "Canceled")];

pub fn list() -> AnyView {
    let listing = subscriptions::listing(true).next_step("Start your first subscription", Subscriptions.create(&[]));
    Page::titled("Subscriptions")
        .actions(vec![ui::button_link("New subscription", Subscriptions.create(&[]), true)])
        .body(vec![
            failures::notices(Vec::new()),
            filters::tabs("status", "Status", &STATUSES),
            filters::bar(vec![payer::filter("Any customer or account")]),
            subscriptions::rows(listing.filters(&["customer", "account", "status"]), true),
        ])
}
