//! The page of one webhook endpoint, with all that was sent to it.

use leptos::prelude::*;
use serde_json::json;
use tallyhouse_api::{
    export::ExportDeliveries,
    webhook::{
        DeleteWebhook, Delivery, GetWebhook, ListDeliveries, ResendDelivery, RotateWebhookSecret, UpdateWebhook,
        Webhook, WebhookStatus,
    },
};
use tallyhouse_core::{schedule::DeliveryStatus, text::counted};

use super::{Reveal, activity, webhooks};
use crate::{
    api,
    parts::{export, format, history},
    paths,
    ui::{self, Action, Close, Column, Listing, Page, Tone, address, filters, form::Form},
};

pub fn page(id: &str) -> AnyView {
    let (id, reveal) = (id.to_owned(), Reveal::new());
    // The time of the next attempt is left out, or each retry would rebuild the page under an open dialog.
    let webhook = api::load(move || {
        let webhook = api::get::<GetWebhook>([id.clone()], Vec::new());
        Box::pin(async move { Ok(Webhook { next_attempt: None, ..webhook.await? }) })
    });
    views![ui::loaded(webhook, move |webhook| endpoint(&webhook, reveal)), webhooks::secret_dialog(reveal)].into_any()
}

fn endpoint(webhook: &Webhook, reveal: Reveal) -> AnyView {
    let failing = webhook.failure.as_ref().filter(|_| webhook.status == WebhookStatus::Active).map(|failure| {
        let rule = "Events go in order, and each is retried for three days, at longer and longer intervals.";
        ui::notice(Tone::Danger, format!("The last attempt failed. {failure} {rule}"))
    });
    let events =
        if webhooks::is_all(&webhook.event_codes) { vec!["All events".into()] } else { webhook.event_codes.clone() };
    let details = ui::facts(vec![
        ("ID", ui::copyable(&webhook.id)),
        ("URL", webhook.url.clone().into_any()),
        ("Sends", ui::lines(events)),
        ("Created", format::time(webhook.created).into_any()),
    ]);
    let status = filters::select("status", "Status", &format::options(Some("Any status"), status_label));
    let sent = ui::section(
        "Deliveries",
        vec![status, export::button_within::<ExportDeliveries>([webhook.id.clone()], &["status"])],
        vec![deliveries(webhook.id.clone())],
    );
    Page::titled(webhook.description.as_deref().unwrap_or("Webhook endpoint"))
        .under(("Webhooks".into(), paths::settings("webhooks")))
        .badges(vec![webhooks::status_badge(webhook)])
        .actions(actions(webhook, reveal))
        .body(views![
            failing,
            ui::columns(vec![sent, history::panel(&webhook.id)], vec![ui::card("Details", vec![details])])
        ])
}

fn actions(webhook: &Webhook, reveal: Reveal) -> Vec<AnyView> {
    let (id, old) = (StoredValue::new([webhook.id.clone()]), webhook.clone());
    let edit = Action::new("Edit").needs::<UpdateWebhook>().opens("Edit this endpoint", move |close| {
        let form = Form::editing::<UpdateWebhook>(id.get_value(), Some(old.clone()), format::json(&old), move |_| {
            close.done("Endpoint saved")
        });
        form.in_dialog("Save changes", close, webhooks::fields(form, old.event_codes.clone()))
    });
    let (switch, status, done) = match webhook.status {
        WebhookStatus::Active => ("Disable", WebhookStatus::Disabled, "Endpoint disabled"),
        WebhookStatus::Disabled => ("Enable", WebhookStatus::Active, "Endpoint enabled"),
    };
    let rotate =
        Action::new("Rotate secret").needs::<RotateWebhookSecret>().opens("Rotate the signing secret?", move |close| {
            let form = Form::sending::<RotateWebhookSecret>(id.get_value(), (), json!({}), move |rotated| {
                close.now();
                reveal.show(rotated.secret);
            });
            let consequence = "The old secret stops signing at once. What your system refuses meanwhile is retried.";
            form.destructive().in_dialog("Rotate secret", close, vec![ui::paragraph(consequence)])
        });
    let delete = Action::new("Delete").destructive().confirms::<DeleteWebhook>(
        "Delete this endpoint?".into(),
        "Nothing more is sent to it, and its list of deliveries is erased.".into(),
        "Delete endpoint",
        id.get_value(),
        |_| {
            ui::toast("Endpoint deleted");
            address::go(&paths::settings("webhooks"));
        },
    );
    vec![
        edit,
        Action::new(switch).sends::<UpdateWebhook>(id.get_value(), json!({"status": status}), done),
        rotate,
        delete,
    ]
}

fn status_label(status: DeliveryStatus) -> &'static str {
    match status {
        DeliveryStatus::Pending => "Waiting",
        DeliveryStatus::Succeeded => "Delivered",
        DeliveryStatus::Failed => "Given up",
    }
}

fn deliveries(id: String) -> AnyView {
    let columns = [Column::Text("Event"), Column::Text("Status"), Column::Extra("Time"), Column::Number("Actions")];
    let listing = Listing::new("Deliveries", &columns, ("Nothing sent yet", "Events show here as they happen."));
    api::keep_fresh();
    listing.filters(&["status"]).of::<ListDeliveries, _>([id.clone()], move |delivery| {
        let (tone, again) = match delivery.status {
            DeliveryStatus::Pending => (Tone::Warning, "Try now"),
            DeliveryStatus::Succeeded => (Tone::Good, "Resend"),
            DeliveryStatus::Failed => (Tone::Danger, "Resend"),
        };
        let outcome =
            delivery.error.clone().or(delivery.response_status.map(|status| format!("It answered {status}.")));
        let resend = Action::new(again).sends::<ResendDelivery>(
            [id.clone(), delivery.id.clone()],
            json!({}),
            "It is on its way",
        );
        let parts: Vec<String> = delivery.event.kind.split_inclusive('.').map(str::to_owned).collect();
        let kind = parts.into_iter().map(|part| view! { {part}<wbr /> }).collect_view();
        views![
            views![view! { <div><code>{kind}</code></div> }, activity::subject(&delivery.event)],
            ui::two_lines(ui::badge(tone, status_label(delivery.status)), outcome.unwrap_or_default()),
            format::time(delivery.created),
            ui::row_actions(vec![
                resend,
                Action::new("View").opens(delivery.event.kind.clone(), move |close| exchange(&delivery, close))
            ]),
        ]
    })
}

fn exchange(delivery: &Delivery, close: Close) -> AnyView {
    let facts = ui::facts(vec![
        ("Tried", counted(delivery.attempts, "time").into_any()),
        ("Last tried", ui::or_dash(delivery.last_attempt.map(format::time))),
        (
            "Response status",
            ui::or_dash(delivery.response_status.map(|status| status.to_string()).or(delivery.error.clone())),
        ),
        (
            "Response body",
            delivery
                .response_body
                .clone()
                .filter(|body| !body.is_empty())
                .map_or_else(|| ui::or_dash(None), ui::preformatted),
        ),
        ("Request body", ui::preformatted(format!("{:#}", format::json(&delivery.event)))),
    ]);
    close.dismissible(vec![facts])
}
