use leptos::prelude::*;
use tallyhouse_api::{
    customer::{Customer, GetCustomer},
    payer::Retrieved,
};
use tallyhouse_core::{payer::PayerKind, text::counted};

use crate::{
    pages::record,
    parts::{
        address, format, payer,
        payer_page::{self, PayerPage},
    },
    ui,
};

pub fn detail(id: &str) -> AnyView {
    record::<GetCustomer>(id, |found| match found {
        Retrieved::Live(customer) => page(customer),
        Retrieved::Deleted(deleted) => payer_page::deleted(PayerKind::Customer, &deleted.id),
    })
}

fn page(customer: Customer) -> AnyView {
    let name = payer::customer_name(&customer);
    let details = ui::facts(vec![
        ("ID", ui::copyable(&customer.id)),
        ("Email", ui::or_dash(customer.email)),
        ("Phone", ui::or_dash(customer.phone)),
        ("Date of birth", ui::or_dash(customer.date_of_birth.map(|date| date.spelled()))),
        ("SSN", ui::or_dash(customer.ssn_on_file.then(|| "On file".into()))),
        ("Billing address", address::show(customer.billing_address.as_ref())),
        ("Shipping address", address::show(customer.shipping_address.as_ref())),
        ("Created", format::time(customer.created).into_any()),
    ]);
    let exemption = customer.exempt_number.map_or("Yes".into(), |number| format!("Yes, {number}"));
    let invoicing = ui::facts(vec![
        ("Tax ID", ui::or_dash(customer.tax_id)),
        ("Exempt from tax", if customer.tax_exempt { exemption } else { "No".into() }.into_any()),
        ("Time to pay", counted(customer.net_term_days, "day").into_any()),
        ("Billing threshold", payer::threshold_fact(customer.threshold_amount_cents)),
        ("Invoice notes", ui::or_dash(customer.invoice_notes)),
    ]);
    PayerPage { kind: PayerKind::Customer, id: customer.id, name, status: customer.status, about: customer.description }
        .view(views![
            ui::card("Details", vec![details]),
            ui::card("Tax and invoicing", vec![invoicing]),
            format::metadata_card(&customer.metadata),
        ])
}
