//! The merchant's Stripe key, which is kept encrypted and never shown again.

use serde_json::json;
use tallyhouse_api::{
    charge::{Gateway, StripeKey},
    history::{HIDDEN, Subject},
    payment_method::STRIPE_GATEWAY,
};
use tallyhouse_core::schedule::ErrandKind;
use tallyhouse_outbound::gateway::Setback;
use tallyhouse_store::Settings;

use crate::{Op, Result, errands, history, real_time};

const PURPOSE: &str = "Stripe key";

pub(super) fn stripe_key(op: &Op) -> Result<Option<String>> {
    op.settings.stripe_key_sealed.as_ref().map(|sealed| op.vault.open(PURPOSE, sealed)).transpose()
}

pub fn stripe_view(op: &Op) -> Result<Gateway> {
    let key_last_four = stripe_key(op)?.map(|key| key[key.len() - 4..].to_owned());
    let (object, name, connected) = ("gateway".into(), STRIPE_GATEWAY.into(), key_last_four.is_some());
    let failure = op.settings.stripe_fault.clone();
    Ok(Gateway { object, name, connected, failure, key_last_four, livemode: op.livemode() })
}

/// Keeps what a call with `key` has shown of the merchant's account. `setback` is none for a success.
pub(super) fn note_answer(op: &Op, key: &str, setback: Option<&Setback>) -> Result<()> {
    let stripe_fault = match setback {
        Some(Setback::Account(fault)) => Some(fault.clone()),
        None | Some(Setback::Refused { .. }) => None,
        Some(Setback::Unknown(_) | Setback::Abandoned(_)) => return Ok(()),
    };
    if stripe_fault != op.settings.stripe_fault && stripe_key(op)?.as_deref() == Some(key) {
        op.books.update(&Settings { stripe_fault, ..op.settings.clone() })?;
    }
    Ok(())
}

pub fn connect_stripe(op: &Op, StripeKey(key): StripeKey) -> Result<Gateway> {
    // What was waiting for a key, or for a better one, can go on.
    op.books.hasten_errands(ErrandKind::Charge, None, real_time())?;
    for method in op.books.unexchanged_tokens()? {
        errands::hasten(op, ErrandKind::SaveToken, &method.id)?;
    }
    store(op, Some(op.vault.seal(PURPOSE, &key)?))
}

pub fn disconnect_stripe(op: &Op) -> Result<Gateway> {
    store(op, None)
}

fn store(op: &Op, stripe_key_sealed: Option<String>) -> Result<Gateway> {
    let [old, new] =
        [&op.settings.stripe_key_sealed, &stripe_key_sealed].map(|key| json!(key.as_ref().map(|_| HIDDEN)));
    if stripe_key_sealed != op.settings.stripe_key_sealed {
        history::of(Subject::Gateway, STRIPE_GATEWAY, "Stripe").updated(op, vec![("secret_key".into(), old, new)])?;
    }
    op.books.update(&Settings { stripe_key_sealed, stripe_fault: None, ..op.settings.clone() })?;
    stripe_view(&op.refreshed()?)
}
