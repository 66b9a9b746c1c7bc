//! Invoices in a table.

use leptos::prelude::*;
use tallyhouse_api::{
    invoice::{Invoice, ListInvoices},
    statement::title,
};
use tallyhouse_core::invoice::{BillingReason, InvoiceStatus};

use super::{format, payer};
use crate::{
    api::Query,
    paths::Section,
    ui::{self, Column, Listing, Tone},
};

pub fn status_label(status: InvoiceStatus) -> &'static str {
    match status {
        InvoiceStatus::Draft => "Draft",
        InvoiceStatus::Outstanding => "Outstanding",
        InvoiceStatus::Overdue => "Overdue",
        InvoiceStatus::Paid => "Paid",
        InvoiceStatus::Voided => "Voided",
    }
}

pub fn status_badge(status: InvoiceStatus) -> AnyView {
    let tone = match status {
        InvoiceStatus::Draft | InvoiceStatus::Voided => Tone::Neutral,
        InvoiceStatus::Outstanding => Tone::Info,
        InvoiceStatus::Overdue => Tone::Danger,
        InvoiceStatus::Paid => Tone::Good,
    };
    ui::badge(tone, status_label(status))
}

pub fn reason(reason: BillingReason) -> &'static str {
    match reason {
        BillingReason::Manual => "Usage, invoiced by hand",
        BillingReason::SubscriptionStart => "New subscription",
        BillingReason::Renewal => "Renewal",
        BillingReason::Cancellation => "Canceled subscription",
        BillingReason::MonthEnd => "Month end",
        BillingReason::Threshold => "Threshold reached",
        BillingReason::Deletion => "Last invoice",
    }
}

pub fn link(id: &str, number: &str) -> AnyView {
    ui::link(title(number), Section::Invoices.detail(id))
}

/// With the payer, it is the full table; without, the short one for a payer's own page.
pub fn columns(with_payer: bool) -> Vec<Column> {
    let mut columns = vec![
        Column::Short("Invoice"),
        Column::Number("Total"),
        Column::Short("Status"),
        Column::Extra("For"),
        Column::Extra("Date"),
    ];
    if with_payer {
        columns.insert(3, Column::Text("Customer or account"));
        columns.push(Column::Extra("Due"));
    }
    columns
}

pub fn row(invoice: &Invoice, with_payer: bool) -> Vec<AnyView> {
    let mut cells = views![
        ui::row_link(title(&invoice.invoice_number), Section::Invoices.detail(&invoice.id)),
        invoice.currency.format(invoice.total),
        status_badge(invoice.status),
        reason(invoice.billing_reason),
        format::date(invoice.issued_at.unwrap_or(invoice.created)),
    ];
    if with_payer {
        cells.insert(3, payer::link(&invoice.payer));
        cells.push(ui::or_dash(invoice.due_date.filter(|_| invoice.status.is_unpaid()).map(|date| date.spelled())));
    }
    cells
}

pub fn listing(with_payer: bool) -> Listing {
    let nothing = ("No invoices yet", "Subscriptions and month ends issue them. You can also invoice usage by hand.");
    Listing::new("Invoices", &columns(with_payer), nothing)
}

pub fn rows(listing: Listing, with_payer: bool) -> AnyView {
    listing.of::<ListInvoices, _>([], move |invoice| row(&invoice, with_payer))
}

/// The invoices of one payer, or of one subscription.
pub fn panel(owner: Query) -> AnyView {
    rows(listing(false).panel("invoices_page", owner), false)
}
