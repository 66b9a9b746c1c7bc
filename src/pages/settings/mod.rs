mod activity;
mod business;
mod sandbox;
mod tax_rates;

use leptos::prelude::*;
use tallyhouse_api::settings::GetSettings;

use crate::{
    api,
    ui::{self, Page, address, filters},
};

const TABS: [(&str, &str); 4] =
    [("", "General"), ("tax", "Tax rates"), ("sandbox", "Test clock"), ("activity", "Event log")];

pub fn page() -> AnyView {
    let tab = ui::remount(Memo::new(|_| address::param("tab")), |tab| match tab.as_str() {
        "tax" => tax_rates::section(),
        "sandbox" => sandbox::sections(),
        "activity" => activity::list(),
        _ => ui::loaded(api::load_once(|| api::get::<GetSettings>([], Vec::new())), business::form),
    });
    Page::titled("Settings")
        .about("Sandbox and live mode each have their own.")
        .body(vec![filters::tabs("tab", "Kind of setting", &TABS), tab])
}
