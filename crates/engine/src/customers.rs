use tallyhouse_api::customer::{Customer, CustomerDraft};
use tallyhouse_core::payer::{PayerKind, split_name};
use tallyhouse_store::Payer;

use crate::{Op, Result, payers};

pub fn create(op: &Op, draft: CustomerDraft) -> Result<Payer> {
    update(op, payers::blank(op, PayerKind::Customer)?, draft)
}

pub fn update(op: &Op, mut customer: Payer, draft: CustomerDraft) -> Result<Payer> {
    if let Some(name) = draft.name.as_deref().filter(|_| draft.name != customer.name) {
        (customer.first_name, customer.last_name) = split_name(name);
    }
    if let Some(ssn) = draft.new_ssn {
        customer.ssn_sealed = Some(op.vault.seal("SSN", ssn.reveal())?);
    }
    let changed = Payer {
        name: draft.name,
        email: draft.email,
        phone: draft.phone,
        description: draft.description,
        date_of_birth: draft.date_of_birth,
        billing_address: draft.billing_address,
        shipping_address: draft.shipping_address,
        tax_id: draft.tax_id,
        tax_exempt: draft.tax_exempt,
        exempt_number: draft.exempt_number,
        net_term_days: draft.net_term_days,
        invoice_notes: draft.invoice_notes,
        threshold: draft.threshold,
        metadata: draft.metadata,
        ..customer
    };
    payers::save(op, changed)
}

pub fn view(op: &Op, customer: &Payer) -> Customer {
    let customer = customer.clone();
    Customer {
        id: customer.id,
        object: "customer".into(),
        name: customer.name,
        email: customer.email,
        phone: customer.phone,
        description: customer.description,
        status: customer.status,
        date_of_birth: customer.date_of_birth,
        ssn_on_file: customer.ssn_sealed.is_some(),
        billing_address: customer.billing_address,
        shipping_address: customer.shipping_address,
        tax_id: customer.tax_id,
        tax_exempt: customer.tax_exempt,
        exempt_number: customer.exempt_number,
        net_term_days: customer.net_term_days,
        invoice_notes: customer.invoice_notes,
        threshold_amount_cents: customer.threshold,
        // No operation stores a payment method.
        payment_methods: Vec::new(),
        metadata: customer.metadata,
        livemode: op.livemode(),
        created: customer.created.unix(),
        updated: customer.updated.unix(),
    }
}
