//! The one customer record that every dialect reads and writes.

use tallyhouse_api::{
    access::ONLY_SELF_SERVICE,
    customer::{Customer, CustomerDraft},
};
use tallyhouse_core::{
    payer::{PayerKind, join_name, split_name},
    text::CustomerId,
};
use tallyhouse_store::{CustomerQuery, Page, Payer};

use crate::{Error, Op, Result, payers, payment_methods};

/// A customer that `change` has yet to store. An id is never reused, even once deleted.
pub fn blank(op: &Op, id: Option<CustomerId>) -> Result<Payer> {
    let customer = payers::blank(op, PayerKind::Customer)?;
    match id {
        Some(id) if op.books.payer_with_id(PayerKind::Customer, &id)?.is_some() => {
            Err(Error::Duplicate { field: "id", noun: "customer" })
        }
        Some(id) => Ok(Payer { id: id.into(), ..customer }),
        None => Ok(customer),
    }
}

/// Stores `new` in the place of `old`, keeping the whole name and its parts in step.
pub fn change(op: &Op, old: &Payer, mut new: Payer) -> Result<Payer> {
    let has_parts = new.first_name.is_some() || new.last_name.is_some();
    if (&new.first_name, &new.last_name) != (&old.first_name, &old.last_name) {
        new.name = join_name(new.first_name.as_deref(), new.last_name.as_deref(), new.company.as_deref());
    } else if new.name != old.name {
        (new.first_name, new.last_name) = new.name.as_deref().map(split_name).unwrap_or_default();
    } else if !has_parts && new.company != old.company {
        new.name.clone_from(&new.company);
    }
    payers::save(op, new)
}

/// Whether another customer that is not deleted has this one's email, in any case.
pub fn shares_email(op: &Op, customer: &Payer) -> Result<bool> {
    customer.email.as_deref().map_or(Ok(false), |email| Ok(op.books.is_email_taken(email, customer.key)?))
}

pub fn query(op: &Op, query: &CustomerQuery) -> Result<Page<Payer>> {
    Ok(op.books.query_customers(query)?)
}

pub fn create(op: &Op, draft: CustomerDraft) -> Result<Payer> {
    update(op, blank(op, None)?, draft)
}

pub fn update(op: &Op, old: Payer, draft: CustomerDraft) -> Result<Payer> {
    if op.only_payer.is_some() {
        check_self_service(&view(op, &old)?, &draft)?;
    }
    change(op, &old, drafted(op, &old, draft)?)
}

/// What is left once the fields that a customer may change are put back must be as it was.
fn check_self_service(old: &Customer, draft: &CustomerDraft) -> Result<()> {
    let Customer {
        name,
        first_name,
        last_name,
        email,
        phone,
        billing_address,
        billing_addressee,
        shipping_address,
        ..
    } = old.clone();
    let rest = Customer {
        name,
        first_name,
        last_name,
        email,
        phone,
        billing_address,
        billing_addressee,
        shipping_address,
        ..draft.customer.clone()
    };
    if rest == *old && draft.new_ssn.is_none() { Ok(()) } else { Err(Error::Forbidden(ONLY_SELF_SERVICE)) }
}

pub(crate) fn drafted(op: &Op, old: &Payer, CustomerDraft { customer: new, new_ssn }: CustomerDraft) -> Result<Payer> {
    let new_ssn = new_ssn.map(|ssn| op.vault.seal("SSN", ssn.reveal())).transpose()?;
    Ok(Payer {
        name: new.name,
        first_name: new.first_name,
        last_name: new.last_name,
        company: new.company,
        email: new.email,
        phone: new.phone,
        description: new.description,
        external_id: new.external_id,
        date_of_birth: new.date_of_birth,
        ssn_sealed: new_ssn.or(old.ssn_sealed.clone()),
        billing_address: new.billing_address,
        billing_addressee: new.billing_addressee,
        shipping_address: new.shipping_address,
        tax_id: new.tax_id,
        tax_exempt: new.tax_exempt,
        exempt_number: new.exempt_number,
        entity_code: new.entity_code,
        locale: new.locale,
        preferred_currency: new.preferred_currency,
        auto_collection: new.auto_collection,
        allow_direct_debit: new.allow_direct_debit,
        fraud_flag: new.fraud_flag,
        net_term_days: new.net_term_days,
        invoice_notes: new.invoice_notes,
        threshold: new.threshold_amount_cents,
        metadata: new.metadata,
        ..old.clone()
    })
}

pub fn view(op: &Op, customer: &Payer) -> Result<Customer> {
    let (payment_methods, customer) = (payment_methods::newest(op, customer)?, customer.clone());
    Ok(Customer {
        id: customer.id,
        object: "customer".into(),
        name: customer.name,
        first_name: customer.first_name,
        last_name: customer.last_name,
        company: customer.company,
        email: customer.email,
        phone: customer.phone,
        description: customer.description,
        external_id: customer.external_id,
        status: customer.status,
        date_of_birth: customer.date_of_birth,
        ssn_on_file: customer.ssn_sealed.is_some(),
        billing_address: customer.billing_address,
        billing_addressee: customer.billing_addressee,
        shipping_address: customer.shipping_address,
        tax_id: customer.tax_id,
        vat_status: customer.vat_status.filter(|_| op.settings.vat_check),
        tax_exempt: customer.tax_exempt,
        exempt_number: customer.exempt_number,
        entity_code: customer.entity_code,
        locale: customer.locale,
        preferred_currency: customer.preferred_currency,
        auto_collection: customer.auto_collection,
        allow_direct_debit: customer.allow_direct_debit,
        fraud_flag: customer.fraud_flag,
        created_from_ip: customer.created_from_ip,
        net_term_days: customer.net_term_days,
        invoice_notes: customer.invoice_notes,
        threshold_amount_cents: customer.threshold,
        payment_methods,
        metadata: customer.metadata,
        livemode: op.livemode(),
        created: customer.created.unix(),
        updated: customer.updated.unix(),
    })
}
