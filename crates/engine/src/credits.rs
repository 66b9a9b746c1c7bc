//! Issuing and voiding credits. Drawing on them is in `usage`.

use serde_json::json;
use tallyhouse_api::{
    Paged, Paging,
    credit::{self as api, CreditChanges, CreditFilter, DrawingEvent, NewCredit},
    history::Subject,
};
use tallyhouse_core::{credit::CreditCause, decimal::Quantity, payer::PayerKind, time::Instant};
use tallyhouse_store::{Credit, CreditEntry, CreditSearch, Event, Key, Payer, Product};

use crate::{
    Error, Listed, Op, Result, history, meters,
    op::{new_id, window},
    payers, products, usage,
};

pub fn find(op: &Op, id: &str) -> Result<Credit> {
    op.books.by_id(id)?.ok_or(Error::not_found("credit"))
}

pub fn list(op: &Op, query: &Paged<CreditFilter>) -> Result<Listed<api::Credit>> {
    let filter = &query.filter;
    let meter = filter.event_name.as_ref().map(|name| meters::named(op, name)).transpose()?;
    let (asked, covering) =
        (products::named_key(op, filter.product.as_deref())?, meter.and_then(|meter| meter.product));
    // A customer sees no credit as watched, so the filter must not tell it otherwise.
    let is_customer = op.only_payer.is_some();
    if asked.zip(covering).is_some_and(|(asked, covering)| asked != covering)
        || is_customer && filter.watchlist == Some(true)
    {
        return Ok(Listed { data: Vec::new(), has_more: false, last: None });
    }
    let search = CreditSearch {
        payer: payers::filtered_key(op, filter.payer.as_ref())?,
        product: asked.or(covering),
        status: filter.status,
        watchlist: filter.watchlist.filter(|_| !is_customer),
        now: op.now,
    };
    Listed::of(op.books.credits(&search, window(query.paging))?, |credit| view(op, credit))
}

/// A plain credit that `grant` has yet to store.
pub(crate) fn blank(
    op: &Op,
    payer: Key<Payer>,
    product: Key<Product>,
    amount: Quantity,
    expires: Instant,
) -> Result<Credit> {
    Ok(Credit {
        key: op.books.next_key()?,
        id: new_id(),
        payer,
        product,
        subscription: None,
        amount,
        available: amount,
        starts: None,
        expires,
        limited: false,
        watchlist: false,
        voided: None,
        after_event: op.books.last_key()?,
        created: op.now,
        updated: op.now,
    })
}

pub(crate) fn grant(op: &Op, credit: Credit) -> Result<Credit> {
    op.books.insert(&credit)?;
    write_entry(op, &credit, CreditCause::Issued, credit.amount)?;
    record(op, None, &credit)?;
    Ok(credit)
}

pub fn issue(op: &Op, new: &NewCredit) -> Result<Credit> {
    let (payer, product) = (payers::named(op, &new.payer)?, products::named(op, &new.product)?);
    let credit = blank(op, payer.key, product.key, new.amount, new.expires)?;
    grant(op, Credit { limited: new.limited, watchlist: new.watchlist, ..credit })
}

pub fn update(op: &Op, old: Credit, changes: &CreditChanges) -> Result<Credit> {
    let credit = Credit { watchlist: changes.watchlist.unwrap_or(old.watchlist), updated: op.now, ..old.clone() };
    record(op, Some(&old), &credit)?;
    op.books.update(&credit)?;
    Ok(credit)
}

/// Its figures stay as they are, and so do the events that it covered, but nothing more is drawn.
pub fn void(op: &Op, old: Credit) -> Result<Credit> {
    if old.voided.is_some() {
        return Err(Error::conflict("credit_voided", "This credit is already voided."));
    }
    let credit = Credit { voided: Some(op.now), updated: op.now, ..old.clone() };
    record(op, Some(&old), &credit)?;
    op.books.update(&credit)?;
    write_entry(op, &credit, CreditCause::Voided, Quantity::ZERO)?;
    Ok(credit)
}

/// Draws are left out: they are in the credit's own ledger.
fn record(op: &Op, old: Option<&Credit>, new: &Credit) -> Result<()> {
    let shown = |credit: &Credit| {
        json!({
            "billing_credits": credit.amount,
            "expires": credit.expires.unix(),
            "limited": credit.limited,
            "watchlist": credit.watchlist,
            "status": credit.standing().status(op.now),
        })
    };
    let name = format!("Credit for {}", op.books.get(new.payer)?.label());
    history::of(Subject::Credit, &new.id, &name).went(op, old.map(shown), Some(shown(new)))
}

fn write_entry(op: &Op, credit: &Credit, cause: CreditCause, amount: Quantity) -> Result<()> {
    let key = op.books.next_key()?;
    Ok(op.books.insert(&CreditEntry { key, credit: credit.key, cause, amount, event: None, created: op.now })?)
}

pub fn entries(op: &Op, credit: &Credit, paging: Paging) -> Result<Listed<api::CreditEntry>> {
    let drawing_event = |key| -> Result<Option<DrawingEvent>> {
        let Some(event): Option<Event> = op.books.find(key)? else { return Ok(None) };
        let meter_name = op.books.get(event.meter)?.label().to_owned();
        Ok(Some(DrawingEvent { id: usage::event_id(&event), reference: event.reference, meter_name }))
    };
    Listed::of(op.books.credit_entries(credit.key, window(paging))?, |entry| {
        Ok(api::CreditEntry {
            object: "billing_credit_entry".into(),
            cause: entry.cause,
            amount: entry.amount,
            event: entry.event.map(drawing_event).transpose()?.flatten(),
            created: entry.created.unix(),
        })
    })
}

pub fn view(op: &Op, credit: &Credit) -> Result<api::Credit> {
    let (payer, product) = (payers::summary(&op.books.get(credit.payer)?), op.books.get(credit.product)?);
    Ok(api::Credit {
        id: credit.id.clone(),
        object: "billing_credit".into(),
        customer: payer.id_as(PayerKind::Customer),
        account: payer.id_as(PayerKind::Account),
        account_id: payer.id_as(PayerKind::Account),
        payer,
        product: product.id,
        product_name: product.name,
        subscription: credit.subscription.map(|key| op.books.get(key)).transpose()?.map(|subscription| subscription.id),
        billing_credits: credit.amount,
        available_credits: credit.available,
        used_credits: credit.amount - credit.available,
        status: credit.standing().status(op.now),
        limited: credit.limited,
        watchlist: credit.watchlist,
        expires: credit.expires.unix(),
        livemode: op.livemode(),
        created: credit.created.unix(),
        updated: credit.updated.unix(),
    })
}
