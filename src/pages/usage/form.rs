use std::rc::Rc;

use leptos::prelude::*;
use serde_json::{Value, json};
use tallyhouse_api::event::{BatchResult, BatchStatus, NewEvent, RecordEvents};

use crate::{
    api::{self, ApiError, Pending},
    intl::browser_time,
    pages::show_saved,
    parts::{meters, payer},
    paths::Section::Usage,
    ui::{
        Page, address,
        form::{Form, Kind, folded, group, row, while_on_page},
    },
    workspace,
};

pub fn form() -> AnyView {
    let reference = format!("manual-{}", browser_time().0);
    let initial =
        json!({"payer": payer::in_address(), "event_name": address::param("event_name"), "reference": reference});
    let done = Rc::new(while_on_page(show));
    let form = Form::checked_as::<NewEvent>((), initial, move |event| record(&event, done.clone()));
    let event = views![
        payer::field(form),
        row(views![form.picker("event_name", "Meter", meters::ACTIVE), form.input("value", "Value", Kind::Number)]),
        row(views![
            form.line("reference", "Reference").hint("A meter records each reference only once."),
            form.date_and_time("timestamp", "Time")
                .optional()
                .hint(format!("In {}. Empty means now.", workspace::zone_name())),
        ]),
    ];
    let more = row(views![
        form.input("markup_percentage", "Markup", Kind::Percent).optional().hint("Replaces the meter's markup."),
        form.line("unique_key", "Unique key").optional().hint("For meters that count unique keys."),
    ]);
    let fields = vec![group("Event", event), folded("More options", false, vec![more])];
    Page::titled("Record usage").under(Usage.crumb()).body(vec![form.guarded().on_page(
        "Record event",
        Some(Usage.list()),
        fields,
    )])
}

/// Sent as a batch of one, because only a batch says whether the reference was a repeat.
fn record(event: &Value, done: Rc<dyn Fn(BatchResult)>) -> Pending<()> {
    let answer = api::send::<RecordEvents>(&[], &json!({"events": [event]}), None);
    Box::pin(async move {
        answer.await?.data.into_iter().try_for_each(|result| match result.error {
            Some(error) => Err(ApiError { status: error.status, message: error.message, fields: error.errors }),
            None => {
                done(result);
                Ok(())
            }
        })
    })
}

fn show(result: BatchResult) {
    let is_new = result.status == BatchStatus::Created;
    let message = if is_new { "Event recorded" } else { "This reference was already recorded, so nothing changed" };
    show_saved(message, Usage, &result.id.unwrap_or_default());
}
