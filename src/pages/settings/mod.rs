mod business;

use leptos::prelude::*;
use tallyhouse_api::settings::GetSettings;

use crate::{
    api,
    ui::{self, Page},
};

pub fn page() -> AnyView {
    let settings = api::load_once(|| api::get::<GetSettings>([], Vec::new()));
    Page::titled("Settings")
        .about("Sandbox and live mode each have their own.")
        .body(vec![ui::loaded(settings, business::form)])
}
