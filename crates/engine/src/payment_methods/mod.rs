//! A payer's cards and other ways to pay.

mod obstacles;

pub(crate) use obstacles::{obstacle, usable};
use serde_json::json;
use tallyhouse_api::{
    Deleted, Paged,
    history::{Action, HIDDEN, Subject},
    payment_method::{
        self as api, Instrument, MethodFilter, MethodFor, NO_RAW_CARDS_LIVE, NewMethod, SANDBOX_GATEWAY, STRIPE_GATEWAY,
    },
};
use tallyhouse_core::{
    card::{MethodType, holds_card_number},
    payer::PayerKind,
    schedule::ErrandKind,
};
use tallyhouse_outbound::gateway::Sandbox;
use tallyhouse_store::{Key, Payer, PaymentMethod, Window};

use crate::{
    Error, Listed, Op, Result,
    access::embed::check_holdings,
    charges, errands, history, mail,
    op::{new_id, window},
    payers,
};

const OBJECT: &str = "payment_method";

pub fn find(op: &Op, id: &str) -> Result<PaymentMethod> {
    let method: PaymentMethod = op.books.by_id(id)?.ok_or(Error::not_found("payment method"))?;
    check_holdings(op, Some(&op.books.get(method.payer)?))?;
    Ok(method)
}

pub fn list(op: &Op, query: &Paged<MethodFilter>) -> Result<Listed<api::PaymentMethod>> {
    let payer = payers::filtered(op, query.filter.payer.as_ref())?;
    check_holdings(op, payer.as_ref())?;
    Listed::of(op.books.payment_methods(payer.map(|payer| payer.key), window(query.paging))?, |method| view(op, method))
}

/// The five that a customer object shows.
pub(crate) fn newest(op: &Op, payer: &Payer) -> Result<Vec<api::PaymentMethod>> {
    let methods = op.books.payment_methods(Some(payer.key), Window::first(5))?.rows;
    let default = if methods.is_empty() { None } else { default_key(op, payer.key)? };
    Ok(methods.iter().map(|method| view_of(op, payer, method, default == Some(method.key))).collect())
}

fn default_key(op: &Op, payer: Key<Payer>) -> Result<Option<Key<PaymentMethod>>> {
    Ok(op.books.default_method(payer)?.map(|method| method.key))
}

pub fn default_of(op: &Op, payer: &Payer) -> Result<Option<api::PaymentMethod>> {
    Ok(op.books.default_method(payer.key)?.map(|method| view_of(op, payer, &method, true)))
}

fn store(op: &Op, payer: &Payer, new: NewMethod, make_default: bool) -> Result<PaymentMethod> {
    let usual_gateway = if matches!(new.method_type, MethodType::Card | MethodType::DirectDebit) {
        STRIPE_GATEWAY
    } else {
        "not_applicable"
    };
    let spelled = |name: String| if name.eq_ignore_ascii_case(STRIPE_GATEWAY) { STRIPE_GATEWAY.into() } else { name };
    let gateway = new.gateway.map_or_else(|| usual_gateway.to_owned(), spelled);
    let (gateway, reference, is_token) = match new.instrument {
        Instrument::Number(_) if op.livemode() => return Err(Error::invalid("card_number", NO_RAW_CARDS_LIVE)),
        // The number is not kept, so the reference has to say how a charge will go.
        Instrument::Number(number) => (SANDBOX_GATEWAY.to_owned(), Sandbox::reference_for(&number, &new_id()), false),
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
        refusal: None,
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
    if method.is_token && method.gateway == STRIPE_GATEWAY {
        errands::queue(op, ErrandKind::SaveToken, &method.id)?;
    }
    record(op, &method, Action::Created)?;
    Ok(method)
}

pub fn add(op: &Op, asked: MethodFor) -> Result<PaymentMethod> {
    let payer = payers::named(op, &asked.payer)?;
    check_holdings(op, Some(&payer))?;
    store(op, &payer, asked.method, asked.make_default)
}

/// Puts a method in the place of the payer's default. Any others stay.
pub fn replace_default(op: &Op, payer: &Payer, new: NewMethod) -> Result<()> {
    if let Some(old) = op.books.default_method(payer.key)? {
        op.books.delete(old.key)?;
        let title = old.kind.title(old.card.as_ref());
        history::of_payer(payer).part(Subject::PaymentMethod, &title).deleted(op, &json!({"default": true}))?;
    }
    store(op, payer, new, true).map(drop)
}

pub fn make_default(op: &Op, method: PaymentMethod) -> Result<PaymentMethod> {
    let was_default = default_key(op, method.payer)? == Some(method.key);
    op.books.clear_default_method(method.payer)?;
    let method = PaymentMethod { is_default: true, ..method };
    op.books.update(&method)?;
    if !was_default {
        record(op, &method, Action::Updated)?;
    }
    Ok(method)
}

pub fn delete(op: &Op, method: PaymentMethod) -> Result<Deleted> {
    let was_default = default_key(op, method.payer)? == Some(method.key);
    op.books.delete(method.key)?;
    record(op, &method, Action::Deleted)?;
    if let Some(heir) = op.books.default_method(method.payer)?.filter(|_| was_default) {
        record(op, &heir, Action::Updated)?;
    }
    Ok(Deleted::new(OBJECT, method.id))
}

/// Stops all charges to a method that its bank has closed for good.
pub(crate) fn rule_out(op: &Op, id: &str, reason: &str) -> Result<()> {
    // A Stripe customer alone stands for whichever method it has by the next charge.
    let Some(method) = op.books.by_id::<PaymentMethod>(id)?.filter(|method| method.reference.contains('/')) else {
        return Ok(());
    };
    let refusal = Some(format!("The bank has ruled this method out. {reason}"));
    op.books.update(&PaymentMethod { refusal, ..method.clone() })?;
    payers::touch(op, method.payer)
}

pub(crate) fn held_by_stripe(op: &Op, payer: &Payer) -> Result<Vec<PaymentMethod>> {
    let is_vaulted = |method: &PaymentMethod| method.gateway == STRIPE_GATEWAY && !method.is_token;
    Ok(op.books.methods_of(payer.key)?.into_iter().filter(is_vaulted).collect())
}

pub(crate) fn forget_at_gateway(op: &Op, payer: &Payer) -> Result<()> {
    held_by_stripe(op, payer)?
        .iter()
        .try_for_each(|method| errands::queue(op, ErrandKind::ForgetMethod, &method.reference))
}

/// Writes the history of a change, tells the payer's contacts, and lets stopped retries go on.
fn record(op: &Op, method: &PaymentMethod, action: Action) -> Result<()> {
    let (payer, title) = (op.books.get(method.payer)?, method.kind.title(method.card.as_ref()));
    let shown = json!({"type": method.kind, "gateway": method.gateway, "default": method.is_default});
    let (old, new, what) = match action {
        Action::Created => (None, Some(shown), "was added"),
        Action::Updated => (Some(json!({"default": false})), Some(json!({"default": true})), "is now the default"),
        Action::Deleted => (Some(shown), None, "was removed"),
    };
    history::of_payer(&payer).part(Subject::PaymentMethod, &title).went(op, old, new)?;
    mail::method_changed(op, payer.key, &format!("{title} {what}."))?;
    charges::resume_retries(op, payer.key)?;
    payers::touch(op, payer.key)
}

pub fn view(op: &Op, method: &PaymentMethod) -> Result<api::PaymentMethod> {
    Ok(view_of(op, &op.books.get(method.payer)?, method, default_key(op, method.payer)? == Some(method.key)))
}

fn view_of(op: &Op, payer: &Payer, method: &PaymentMethod, default: bool) -> api::PaymentMethod {
    let (summary, method) = (payers::summary(payer), method.clone());
    api::PaymentMethod {
        object: OBJECT.into(),
        method_type: method.kind,
        status: obstacles::status(op, payer, &method),
        customer: summary.id_as(PayerKind::Customer),
        account: summary.id_as(PayerKind::Account),
        default,
        why_not_chargeable: obstacle(op, payer, &method).map(|obstacle| obstacle.reason),
        id: method.id,
        card: method.card,
        gateway: method.gateway,
        gateway_account_id: method.gateway_account,
        // A store of format 7 or before can hold a card's number here.
        reference_id: if holds_card_number(&method.reference) { HIDDEN.into() } else { method.reference },
        livemode: op.livemode(),
        created: method.created.unix(),
    }
}
