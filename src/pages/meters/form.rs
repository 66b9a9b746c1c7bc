use leptos::prelude::*;
use serde_json::json;
use tallyhouse_api::meter::{CreateMeter, GetMeter, Meter, UpdateMeter};
use tallyhouse_core::usage::Aggregation;

use crate::{
    pages::{form_page, record_form, show_saved},
    parts::{format, product},
    paths::Section::Meters,
    ui::{
        address,
        form::{Form, Kind, group, row},
    },
};

pub fn edit(id: &str) -> AnyView {
    record_form::<GetMeter>(id, |meter| form(Some(meter)))
}

pub fn form(meter: Option<Meter>) -> AnyView {
    let saved = |meter: Meter| show_saved("Meter saved", Meters, &meter.id);
    let form = match &meter {
        Some(old) => Form::sending::<UpdateMeter>([old.id.clone()], meter.clone(), format::json(old), saved),
        None => Form::sending::<CreateMeter>(
            [],
            None,
            json!({"aggregation": Aggregation::Sum, "product": address::param("product")}),
            saved,
        ),
    };
    let details = views![
        row(views![
            form.line("event_name", "Event name")
                .placeholder("api_calls")
                .locked_if(meter.is_some())
                .hint("What your code sends. It cannot change later."),
            form.line("display_name", "Display name")
                .optional()
                .placeholder("API calls")
                .hint("What invoices and reports show."),
        ]),
        form.select("aggregation", "Measured as", format::options(None, format::aggregation))
            .locked_if(meter.is_some())
            .hint("How events add up to usage. It cannot change later."),
        form.paragraph("description", "Description").optional(),
    ];
    let pricing = views![
        row(views![
            form.input("value", "Price per unit", Kind::UnitPrice)
                .placeholder("0.00")
                .hint("Fractions of a cent work too, such as 0.0025."),
            form.input("markup_percentage", "Markup", Kind::Percent).optional().hint("Added on top of the price."),
        ]),
        form.picker("product", "Product", product::ANY)
            .optional()
            .hint("With none, the credits and subscriptions of every product cover it."),
    ];
    let editing = meter.map(|old| (old.id.clone(), old.label().to_owned()));
    form_page(Meters, "meter", editing, form, vec![group("Details", details), group("Pricing", pricing)])
}
