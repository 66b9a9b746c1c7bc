use leptos::prelude::*;
use tallyhouse_api::event::{CorrectEvent, Event, GetEvent};

use crate::{
    pages::record,
    parts::{format, history, invoices, payer},
    paths::Section::{self, Usage},
    ui::{
        self, Action, Page,
        form::{Form, Kind},
    },
};

pub fn detail(id: &str) -> AnyView {
    record::<GetEvent>(id, page)
}

fn page(event: Event) -> AnyView {
    let figures = ui::figures(vec![("Value", event.value.grouped()), ("Covered by credits", event.credited.grouped())]);
    let billed_on = match &event.invoice {
        Some(invoice) => invoices::link(&invoice.id, &invoice.name),
        None if event.billable => ui::muted("No invoice yet"),
        None => ui::muted("Not billed: it was imported as history, or arrived after its period was invoiced"),
    };
    let details = ui::facts(vec![
        ("ID", ui::copyable(&event.id)),
        ("Customer or account", payer::link(&event.payer)),
        ("Meter", ui::link(&event.meter_name, Section::Meters.detail(&event.billing_metric))),
        ("Time", format::time(event.timestamp.unix()).into_any()),
        ("Billed on", billed_on),
        ("Markup", ui::or_dash(event.markup_percentage.map(|markup| format!("{}%", markup.grouped())))),
        ("Unique key", ui::or_dash(event.unique_key.clone())),
        ("Recorded", format::time(event.created).into_any()),
    ]);
    let changes = history::panel(&event.id);
    Page::titled(&event.reference).under(Usage.crumb()).actions(vec![correct(event)]).body(vec![
        figures,
        ui::card("Details", vec![details]),
        changes,
    ])
}

fn correct(event: Event) -> AnyView {
    let blocked = event
        .why_not_correctable()
        .or(event.payer.deleted.then(|| format!("Its {} has been deleted.", event.payer.object)));
    Action::new("Correct value").needs::<CorrectEvent>().unless(blocked).opens("Correct this event", move |close| {
        let form = Form::sending::<CorrectEvent>([event.id.clone()], (), format::json(&event), move |_| {
            close.done("Event corrected")
        });
        let value = form
            .input("value", "Value", Kind::Number)
            .hint("The credit that it drew is given back, and drawn again for the new value.");
        form.in_dialog("Save correction", close, views![value])
    })
}
