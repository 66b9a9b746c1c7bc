use leptos::prelude::*;
use serde_json::json;
use tallyhouse_api::{
    customer::{CreateCustomer, Customer, GetCustomer, UpdateCustomer},
    payer::Retrieved,
};
use tallyhouse_core::payer::PayerKind;

use crate::{
    pages::{form_page, record_form, show_saved},
    parts::{address, format, payer, payer_page},
    paths::Section::Customers,
    ui::form::{Form, Kind, folded, group, row},
};

pub fn edit(id: &str) -> AnyView {
    record_form::<GetCustomer>(id, |found| match found {
        Retrieved::Live(customer) => form(Some(customer)),
        Retrieved::Deleted(deleted) => payer_page::deleted(PayerKind::Customer, &deleted.id),
    })
}

pub fn form(customer: Option<Customer>) -> AnyView {
    let saved = |customer: Customer| show_saved("Customer saved", Customers, &customer.id);
    let form = match &customer {
        Some(old) => Form::editing::<UpdateCustomer>([old.id.clone()], customer.clone(), format::json(old), saved),
        None => Form::sending::<CreateCustomer>([], None, json!({}), saved),
    };
    let has = |holds: fn(&Customer) -> bool| customer.as_ref().is_some_and(holds);
    let ssn_hint = if has(|c| c.ssn_on_file) {
        "One is on file. Type another to replace it; it cannot be removed."
    } else {
        "Encrypted, and never shown again."
    };
    let identity = views![
        row(views![form.line("name", "Name"), form.special("email", "Email", "email", "off")]),
        form.special("phone", "Phone", "tel", "off").optional(),
        form.paragraph("description", "Description").optional(),
        row(views![
            form.line("date_of_birth", "Date of birth")
                .optional()
                .placeholder("YYYY-MM-DD")
                .hint("Once set, it can be changed but not removed."),
            form.special("ssn", "SSN", "password", "new-password").optional().placeholder("XXX-XX-XXXX").hint(ssn_hint),
        ]),
    ];
    let fields = vec![
        group("Details", identity),
        group("Billing address", address::fields(form, "billing_address")),
        group("Shipping address", address::fields(form, "shipping_address")),
        folded("Tax and invoicing", has(|c| c.tax_id.is_some() || c.tax_exempt), invoicing(form)),
        group("Your own data", views![form.metadata()]),
    ];
    form_page(Customers, "customer", customer.map(|old| (old.id.clone(), payer::customer_name(&old))), form, fields)
}

fn invoicing(form: Form) -> Vec<AnyView> {
    views![
        row(views![
            form.line("tax_id", "Tax ID").optional(),
            form.line("exempt_number", "Exemption number").optional()
        ]),
        form.checkbox("tax_exempt", "Exempt from tax"),
        row(views![form.input("net_term_days", "Days to pay", Kind::Number).optional(), payer::threshold_field(form)]),
        form.paragraph("invoice_notes", "Invoice notes").optional().hint("Printed on each of their invoices."),
    ]
}
