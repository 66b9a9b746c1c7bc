use leptos::prelude::*;
use serde_json::json;
use tallyhouse_api::invoice::InvoiceUsage;
use tallyhouse_core::{invalid, invoice::Collection, time::Date};

use crate::{
    api,
    pages::show_saved,
    parts::{format, meters, payer},
    paths::Section::{self, Invoices},
    permit,
    ui::{
        self, Page, address,
        form::{Field, Form, Kind, group, row},
    },
    workspace,
};

pub fn form() -> AnyView {
    let (today, date) = (workspace::today(), |name| Date::parse(&address::param(name)).ok());
    let initial = json!({
        "payer": payer::in_address(),
        "start_date": date("start_date").unwrap_or(today.first_of_month()),
        "end_date": date("end_date").unwrap_or(today),
        "collection_method": Collection::RequestPayment,
    });
    let form = Form::sending::<InvoiceUsage>([], (), initial, |invoice| {
        show_saved(if invoice.issued_at.is_some() { "Invoice issued" } else { "Draft created" }, Invoices, &invoice.id)
    });
    let usage = views![
        payer::field(form),
        row(views![
            form.date("start_date", "Start date").hint("Older usage is left for another invoice."),
            form.date("end_date", "End date").hint("This day is included.")
        ]),
        permit::may_see(Section::Meters).then(|| meter_choice(form).into_render()),
    ];
    let collections = format::options(None, |collection| match collection {
        Collection::RequestPayment => "Request payment",
        Collection::ChargeAutomatically => "Charge their payment method",
    });
    let terms = views![
        row(views![
            form.select("collection_method", "Collection", collections)
                .hint("One that is charged is issued at once, with no draft."),
            form.input("net_terms", "Days to pay", Kind::Number)
                .optional()
                .hint("Empty uses the customer's own terms."),
        ]),
        form.line("description", "Description").optional(),
        form.paragraph("memo", "Memo").optional(),
    ];
    Page::titled("Invoice usage")
        .under(Invoices.crumb())
        .about("This makes a draft of the usage that is on no other invoice. You can check it before you issue it.")
        .body(vec![form.guarded().on_page(
            "Create draft",
            Some(Invoices.list()),
            vec![group("Usage", usage), group("Terms", terms)],
        )])
}

/// It starts from the meters in the address, or from all of them.
fn meter_choice(form: Form) -> Field {
    let asked = address::all_params("events");
    let chosen = RwSignal::new(Some(asked).filter(|asked| !asked.is_empty()));
    form.custom(&["events"], "Meters", move |control| {
        form.register("events", move || match chosen.get() {
            Some(names) if names.is_empty() => invalid("Choose at least one meter."),
            names => Ok(names.map(Into::into)),
        });
        let boxes = ui::loaded(api::load_once(meters::all), move |meters| {
            if meters.is_empty() {
                return ui::muted("There are no meters yet, so there is no usage to invoice.");
            }
            let all: Vec<_> = meters.iter().map(|(event_name, _)| event_name.clone()).collect();
            let ticked = Signal::derive(move || chosen.get().unwrap_or_else(|| all.clone()));
            ui::chips("Meters to invoice", meters, ticked, move |names| chosen.set(Some(names)))
        });
        control.around(boxes)
    })
}
