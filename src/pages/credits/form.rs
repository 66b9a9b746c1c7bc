use leptos::prelude::*;
use serde_json::json;
use tallyhouse_api::credit::IssueCredit;

use crate::{
    pages::show_saved,
    parts::{payer, product},
    paths::Section::Credits,
    ui::{
        Page, address,
        form::{Form, Kind, group, row},
    },
    workspace,
};

pub fn form() -> AnyView {
    let initial = json!({"payer": payer::in_address(), "product": address::param("product"), "expires": workspace::today().plus_months(12)});
    let form = Form::sending::<IssueCredit>([], (), initial, |credit| show_saved("Credit issued", Credits, &credit.id));
    let fields = views![
        payer::field(form),
        form.picker("product", "Product", product::ANY).hint(
            "The credit covers this product's meters, and the general ones. It does not cover averages or unique keys."
        ),
        row(views![
            form.input("billing_credits", "Credits", Kind::Number).hint("Units of usage, not money."),
            form.date("expires", "Expires").hint(format!("At the start of this day, in {}.", workspace::zone_name())),
        ]),
        form.checkbox("limited", "Cap usage at this credit").hint(
            "Once it runs out, more usage is refused instead of billed. Averages and unique keys are never capped."
        ),
        form.checkbox("watchlist", "Add to the watchlist"),
    ];
    Page::titled("Issue credit").under(Credits.crumb()).body(vec![form.guarded().on_page(
        "Issue credit",
        Some(Credits.list()),
        vec![group("Credit", fields)],
    )])
}
