//! Reports. Every choice is in the address, so a report can be bookmarked and shared.

mod range;
mod usage;

use leptos::prelude::*;

use crate::{
    ui::{self, Page, address, filters},
    workspace,
};

const VIEWS: [(&str, &str); 3] = [("", "Several meters"), ("meter", "By meter"), ("payer", "By customer or account")];

pub fn page() -> AnyView {
    let report = ui::remount(Memo::new(|_| address::param("view")), |view| match view.as_str() {
        "meter" => usage::by_meter(),
        "payer" => usage::by_payer(),
        _ => usage::by_meters(),
    });
    Page::titled("Reports")
        .about(format!("Dates are in {}.", workspace::zone_name()))
        .body(vec![filters::tabs("view", "Kind of report", &VIEWS), report])
}
