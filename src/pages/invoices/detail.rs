use leptos::prelude::*;
use tallyhouse_api::invoice::{GetInvoice, Invoice, Party, Settlement};
use tallyhouse_core::{
    invoice::{InvoiceStatus, SettlementKind},
    money::Money,
    tax::TaxStatus,
    text::counted,
};

use super::actions;
use crate::{
    pages::record,
    parts::{
        address, format, invoices,
        notation::Notation,
        payer,
        statement::{self, Total},
    },
    paths::Section::{self, Invoices},
    ui::{self, Column, Page},
};

pub fn detail(id: &str) -> AnyView {
    record::<GetInvoice>(id, page)
}

fn page(invoice: Invoice) -> AnyView {
    let subscription =
        invoice.subscription.as_ref().map(|id| ui::link("View subscription", Section::Subscriptions.detail(id)));
    let details = ui::facts(vec![
        ("ID", ui::copyable(&invoice.id)),
        ("Customer or account", payer::link(&invoice.payer)),
        ("Made for", views![view! { <div>{invoices::reason(invoice.billing_reason)}</div> }, subscription].into_any()),
        ("Created", format::time(invoice.created).into_any()),
    ]);
    let history = (!invoice.settlements.is_empty())
        .then(|| ui::section("Payments and credit notes", Vec::new(), vec![settlements(&invoice)]));
    Page::titled(invoices::title(&invoice.invoice_number))
        .under(Invoices.crumb())
        .badges(vec![invoices::status_badge(invoice.status)])
        .body(vec![ui::columns(
            views![paper(&invoice), history],
            views![
                actions::card(&invoice),
                ui::card("Details", vec![details]),
                format::metadata_card(&invoice.metadata)
            ],
        )])
}

fn party(party: &Party) -> AnyView {
    let tax_id = party.tax_id.as_ref().map(|id| format!("Tax ID {id}"));
    views![
        view! { <strong dir="auto">{party.name.clone()}</strong> },
        ui::lines(party.company.iter().cloned().collect()),
        party.address.as_ref().map(|address| address::show(Some(address))),
        ui::lines(party.email.clone().into_iter().chain(tax_id).collect()),
    ]
    .into_any()
}

/// The invoice as its payer reads it.
fn paper(invoice: &Invoice) -> AnyView {
    let notation = &Notation::new(invoice.currency, invoice.locale.as_deref());
    let due = match (invoice.due_date, invoice.net_terms) {
        (Some(date), _) => notation.date(date),
        (None, 0) => "On issue".into(),
        (None, days) => format!("{} after issue", counted(days, "day")),
    };
    let heading = ui::facts(vec![
        ("Number", invoice.invoice_number.clone().into_any()),
        ("Issued", ui::or_dash(invoice.issued_at.map(|issued| notation.day_of(issued)))),
        ("Due", due.into_any()),
    ]);
    let lines = if invoice.line_items.is_empty() {
        ui::empty("Nothing to bill", "There was no unbilled usage in that range.", None)
    } else {
        statement::lines("Lines", &invoice.line_items, notation, Some(&invoice.id))
    };
    view! {
        <article class="paper" class:voided={invoice.status == InvoiceStatus::Voided} aria-label="Invoice">
            <div class="paper-heading">{heading}</div>
            {ui::facts(vec![("From", party(&invoice.seller)), ("Bill to", party(&invoice.buyer))])}
            {invoice.description.clone().map(|description| view! { <p><strong>{description}</strong></p> })}
            <div>{lines} {statement::totals(totals(invoice), notation)}</div>
            {notes(invoice).into_iter().map(|note| view! { <p class="muted">{note}</p> }).collect_view()}
        </article>
    }
    .into_any()
}

fn totals(invoice: &Invoice) -> Vec<Total> {
    let tax = invoice.tax_treatment.as_ref().map(|treatment| (treatment, invoice.tax));
    let mut totals = statement::up_to_total(invoice.subtotal, invoice.promotional_credits_applied, tax, invoice.total);
    if invoice.status != InvoiceStatus::Draft {
        let counts = |settlement: &&Settlement| {
            settlement.applied_cents > Money::ZERO && invoice.status != InvoiceStatus::Voided
        };
        let paid = invoice.settlements.iter().filter(counts);
        totals.extend(paid.map(|settlement| Total::less(kind_label(settlement.kind), settlement.applied_cents)));
        totals.push(Total::sum("Amount due", invoice.amount_due));
    }
    totals
}

fn notes(invoice: &Invoice) -> Vec<String> {
    let tax_note =
        match (invoice.tax_treatment.as_ref().map(|treatment| treatment.status), &invoice.buyer.exempt_number) {
            (None, _) => Some("Tax and the payer's balances are applied when this is issued.".to_owned()),
            (Some(TaxStatus::Exempt), Some(number)) => Some(format!("Exempt from tax, under number {number}.")),
            (Some(TaxStatus::Exempt), None) => Some("Exempt from tax.".to_owned()),
            (Some(TaxStatus::ReverseCharge), _) => Some("Reverse charge: the buyer accounts for the VAT.".to_owned()),
            (Some(TaxStatus::Taxed | TaxStatus::NoRate), _) => None,
        };
    [tax_note, invoice.memo.clone(), invoice.notes.clone()].into_iter().flatten().collect()
}

fn kind_label(kind: SettlementKind) -> &'static str {
    match kind {
        SettlementKind::Payment => "Payment",
        SettlementKind::CreditNote => "Credit note",
        SettlementKind::Promotional => "From promotional credits",
        SettlementKind::Refundable => "From refundable credits",
        SettlementKind::Excess => "From excess payments",
    }
}

fn settlements(invoice: &Invoice) -> AnyView {
    let row = |settlement: &Settlement| {
        let rest = invoice.currency.format(settlement.amount_cents.less(settlement.applied_cents));
        let outcome = match settlement.kind {
            SettlementKind::CreditNote => Some("Added to refundable credits".to_owned()),
            _ if invoice.status == InvoiceStatus::Voided => Some("Given back on voiding".to_owned()),
            _ => (settlement.applied_cents < settlement.amount_cents)
                .then(|| format!("{rest} kept as an excess payment")),
        };
        let note = settlement.note.as_ref().map(|note| actions::method_label(note).to_owned());
        let remarks: Vec<_> = note.into_iter().chain(outcome).collect();
        views![
            format::date(settlement.created),
            ui::two_lines(kind_label(settlement.kind).into_any(), remarks.join(" · ")),
            invoice.currency.format(settlement.amount_cents),
        ]
    };
    let columns = [Column::Short("Date"), Column::Text("What"), Column::Number("Amount")];
    ui::table("Payments and credit notes", &columns, invoice.settlements.iter().map(row).collect())
}
