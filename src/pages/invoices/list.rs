use leptos::prelude::*;
use tallyhouse_api::export::ExportInvoices;
use tallyhouse_core::{Keyword, invoice::InvoiceStatus};

use crate::{
    parts::{export, failures, invoices, payer},
    paths::Section::Invoices,
    ui::{self, Page, filters},
};

const FILTERS: &[&str] = &["customer", "account", "status"];

pub fn list() -> AnyView {
    let statuses = InvoiceStatus::ALL.iter().map(|status| (status.word(), invoices::status_label(*status)));
    let statuses: Vec<_> = [("", "All")].into_iter().chain(statuses).collect();
    let listing = invoices::listing(true).next_step("Invoice some usage", Invoices.create(&[]));
    Page::titled("Invoices")
        .actions(vec![
            export::button::<ExportInvoices>(FILTERS),
            ui::button_link("Invoice usage", Invoices.create(&[]), true),
        ])
        .body(vec![
            failures::notices(Vec::new()),
            filters::tabs("status", "Status", &statuses),
            filters::bar(vec![payer::filter("Any customer or account")]),
            invoices::rows(listing.filters(FILTERS), true),
        ])
}
