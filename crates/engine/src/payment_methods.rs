use tallyhouse_api::{
    Deleted, Paged,
    payment_method::{self as api, Instrument, MethodFilter, MethodFor, NO_RAW_CARDS_LIVE, NewMethod, SANDBOX_GATEWAY},
};
use tallyhouse_core::{
    card::{MethodStatus, MethodType},
    customer::FraudFlag,
    payer::{PayerKind, PayerStatus},
    time::Zone,
};
use tallyhouse_store::{Payer, PaymentMethod, Window};

use crate::{
    Error, Listed, Op, Result,
    op::{new_id, window},
    payers,
};

const OBJECT: &str = "payment_method";

pub fn find(op: &Op, id: &str) -> Result<PaymentMethod> {
    op.books.by_id(id)?.ok_or(Error::not_found("payment method"))
}

pub fn list(op: &Op, query: &Paged<MethodFilter>) -> Result<Listed<api::PaymentMethod>> {
    let payer = payers::filtered_key(op, query.filter.payer.as_ref())?;
    Listed::of(op.books.payment_methods(payer, window(query.paging))?, |method| view(op, method))
}

/// The five that a customer object shows.
pub(crate) fn newest(op: &Op, payer: &Payer) -> Result<Vec<api::PaymentMethod>> {
    op.books
        .payment_methods(Some(payer.key), Window { skip: 0, take: 5 })?
        .rows
        .iter()
        .map(|method| view(op, method))
        .collect()
}

pub fn default_of(op: &Op, payer: &Payer) -> Result<Option<api::PaymentMethod>> {
    op.books.default_method(payer.key)?.map(|method| view(op, &method)).transpose()
}

fn store(op: &Op, payer: &Payer, new: NewMethod, make_default: bool) -> Result<PaymentMethod> {
    let usual_gateway =
        if matches!(new.method_type, MethodType::Card | MethodType::DirectDebit) { "stripe" } else { "not_applicable" };
    let gateway = new.gateway.unwrap_or_else(|| usual_gateway.to_owned());
    let (gateway, reference, is_token) = match new.instrument {
        Instrument::Number(_) if op.livemode() => return Err(Error::invalid("card_number", NO_RAW_CARDS_LIVE)),
        // The number is not kept, so the reference has to say how a charge will go.
        Instrument::Number(number) => {
            let outcome = if number.always_declines() { "declines" } else { "succeeds" };
            (SANDBOX_GATEWAY.to_owned(), format!("test_{outcome}_{:.8}", new_id()), false)
        }
        Instrument::Reference(reference) => (gateway, reference, false),
        Instrument::Token(token) => (gateway, token, true),
    };
    let in_use = op.books.default_method(payer.key)?;
    let method = PaymentMethod {
        key: op.books.next_key()?,
        id: new_id(),
        payer: payer.key,
        kind: new.method_type,
        gateway,
        gateway_account: new.gateway_account,
        reference,
        is_token,
        card: new.card,
        is_default: make_default,
        created: op.now,
    };
    if make_default {
        op.books.clear_default_method(payer.key)?;
    } else if let Some(in_use) = in_use {
        // It may have been in use only for being the newest.
        op.books.update(&PaymentMethod { is_default: true, ..in_use })?;
    }
    op.books.insert(&method)?;
    payers::touch(op, payer.key)?;
    Ok(method)
}

pub fn add(op: &Op, asked: MethodFor) -> Result<PaymentMethod> {
    store(op, &payers::named(op, &asked.payer)?, asked.method, asked.make_default)
}

/// Puts a method in the place of the payer's default. Any others stay.
pub fn replace_default(op: &Op, payer: &Payer, new: NewMethod) -> Result<()> {
    if let Some(old) = op.books.default_method(payer.key)? {
        op.books.delete(old.key)?;
    }
    store(op, payer, new, true).map(drop)
}

pub fn make_default(op: &Op, method: PaymentMethod) -> Result<PaymentMethod> {
    op.books.clear_default_method(method.payer)?;
    let method = PaymentMethod { is_default: true, ..method };
    op.books.update(&method)?;
    payers::touch(op, method.payer)?;
    Ok(method)
}

pub fn delete(op: &Op, method: PaymentMethod) -> Result<Deleted> {
    op.books.delete(method.key)?;
    payers::touch(op, method.payer)?;
    Ok(Deleted::new(OBJECT, method.id))
}

fn status(op: &Op, payer: &Payer, method: &PaymentMethod) -> MethodStatus {
    match payer.status {
        PayerStatus::Blocked => MethodStatus::Blocked,
        PayerStatus::Active => {
            method.card.as_ref().map_or(MethodStatus::Active, |card| card.status(op.zone.date(op.now)))
        }
    }
}

/// Whether the payer's default method is one that could be charged.
pub(crate) fn has_usable(op: &Op, payer: &Payer) -> Result<bool> {
    Ok(op.books.default_method(payer.key)?.is_some_and(|method| {
        matches!(status(op, payer, &method), MethodStatus::Active | MethodStatus::Expiring)
            && payer.fraud_flag != Some(FraudFlag::Fraudulent)
            && (method.kind != MethodType::DirectDebit || payer.allow_direct_debit)
    }))
}

pub fn view(op: &Op, method: &PaymentMethod) -> Result<api::PaymentMethod> {
    let payer = op.books.get(method.payer)?;
    let (status, summary, method) = (status(op, &payer, method), payers::summary(&payer), method.clone());
    Ok(api::PaymentMethod {
        object: OBJECT.into(),
        method_type: method.kind,
        status,
        customer: summary.id_as(PayerKind::Customer),
        account: summary.id_as(PayerKind::Account),
        default: op.books.default_method(payer.key)?.is_some_and(|default| default.key == method.key),
        id: method.id,
        card: method.card,
        gateway: method.gateway,
        gateway_account_id: method.gateway_account,
        reference_id: method.reference,
        livemode: op.livemode(),
        created: method.created.unix(),
    })
}
