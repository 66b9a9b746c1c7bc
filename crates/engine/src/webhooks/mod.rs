//! The endpoints that a merchant has events sent to.

mod deliveries;

pub(crate) use deliveries::{announce, deliver_next};
pub use deliveries::{list_deliveries, resend};
use serde_json::json;
use tallyhouse_api::{
    Deleted, Paging,
    history::{HIDDEN, Subject},
    webhook::{self as api, MAX_WEBHOOKS, WebhookDraft, WebhookStatus},
};
use tallyhouse_core::schedule::ErrandKind;
use tallyhouse_outbound::address::{self, NOT_PUBLIC, Target};
use tallyhouse_store::Webhook;

use crate::{
    Error, Finding, Listed, Lookup, Op, Result, errands,
    history::{self, About},
    op::{new_id, window},
    vault::new_secret,
};

const OBJECT: &str = "webhook_endpoint";
const PURPOSE: &str = "webhook secret";

pub fn find(op: &Op, id: &str) -> Result<Webhook> {
    op.books.by_id(id)?.ok_or(Error::not_found("webhook endpoint"))
}

pub fn list(op: &Op, paging: Paging) -> Result<Listed<api::Webhook>> {
    Listed::of(op.books.webhooks(window(paging))?, |webhook| view(op, webhook))
}

fn check_url(op: &Op, url: &str) -> Result<()> {
    let is_allowed = match address::target(url).map_err(|problem| Error::invalid("url", problem))? {
        _ if op.services.courier.allow_private => true,
        Target::Public => true,
        Target::Private => false,
        Target::Named(name) => !matches!(op.finding(Lookup::Host(name))?, Some(Finding::Host { is_public: false })),
    };
    if is_allowed { Ok(()) } else { Err(Error::invalid("url", NOT_PUBLIC)) }
}

/// A secret to show once, and the same sealed.
fn secret(op: &Op) -> Result<(Option<String>, String)> {
    let secret = format!("whsec_{}", new_secret());
    op.vault.seal(PURPOSE, &secret).map(|sealed| (Some(secret), sealed))
}

/// A path or a query can hold a secret of the receiver's, so history keeps only what comes before them.
fn origin(url: &str) -> &str {
    let after_scheme = url.find("://").map_or(0, |at| at + 3);
    &url[..url[after_scheme..].find(['/', '?', '#']).map_or(url.len(), |at| after_scheme + at)]
}

fn about(webhook: &Webhook) -> About<'_> {
    history::of(Subject::Webhook, &webhook.id, origin(&webhook.url))
}

fn remembered(webhook: &Webhook) -> serde_json::Value {
    let Webhook { url, description, event_codes, active, .. } = webhook;
    json!({"url": origin(url), "description": description, "event_codes": event_codes, "active": active})
}

pub fn create(op: &Op, WebhookDraft { url, description, event_codes, status }: WebhookDraft) -> Result<api::Webhook> {
    if op.books.all_webhooks()?.len() >= MAX_WEBHOOKS {
        let reason = format!("A mode can have at most {MAX_WEBHOOKS} webhook endpoints.");
        return Err(Error::conflict("too_many_endpoints", reason));
    }
    check_url(op, &url)?;
    let (secret, secret_sealed) = secret(op)?;
    let webhook = Webhook {
        key: op.books.next_key()?,
        id: new_id(),
        url,
        description,
        event_codes,
        active: status == WebhookStatus::Active,
        secret_sealed,
        failure: None,
        created: op.now,
        updated: op.now,
    };
    op.books.insert(&webhook)?;
    about(&webhook).created(op, &remembered(&webhook))?;
    Ok(api::Webhook { secret, ..view(op, &webhook)? })
}

pub fn update(op: &Op, old: &Webhook, draft: WebhookDraft) -> Result<api::Webhook> {
    let WebhookDraft { url, description, event_codes, status } = draft;
    if url != old.url {
        check_url(op, &url)?;
    }
    let webhook = Webhook { url, description, event_codes, active: status == WebhookStatus::Active, ..old.clone() };
    let mut changes = history::differences(&remembered(old), &remembered(&webhook))?;
    if webhook.url != old.url && origin(&webhook.url) == origin(&old.url) {
        changes.push(("url_path".into(), HIDDEN.into(), HIDDEN.into()));
    }
    about(&webhook).updated(op, changes)?;
    save(op, webhook)
}

/// The old secret stops signing at once.
pub fn rotate_secret(op: &Op, old: Webhook) -> Result<api::Webhook> {
    about(&old).updated(op, vec![("secret".into(), HIDDEN.into(), HIDDEN.into())])?;
    let (secret, secret_sealed) = secret(op)?;
    Ok(api::Webhook { secret, ..save(op, Webhook { secret_sealed, ..old })? })
}

fn save(op: &Op, webhook: Webhook) -> Result<api::Webhook> {
    let webhook = Webhook { updated: op.now, ..webhook };
    op.books.update(&webhook)?;
    // The change may be what mends it.
    if webhook.active && op.books.next_delivery(webhook.key)?.is_some() {
        errands::hasten(op, ErrandKind::Webhooks, &webhook.id)?;
    }
    view(op, &webhook)
}

pub fn delete(op: &Op, webhook: Webhook) -> Result<Deleted> {
    op.books.delete_webhook(webhook.key)?;
    about(&webhook).deleted(op, &remembered(&webhook))?;
    Ok(Deleted::new(OBJECT, webhook.id))
}

pub fn view(op: &Op, webhook: &Webhook) -> Result<api::Webhook> {
    let Webhook { id, url, description, event_codes, active, failure, created, updated, .. } = webhook.clone();
    let errand = op.books.errand(ErrandKind::Webhooks, &id)?.filter(|_| active);
    Ok(api::Webhook {
        id,
        object: OBJECT.into(),
        url,
        description,
        event_codes,
        status: if active { WebhookStatus::Active } else { WebhookStatus::Disabled },
        secret: None,
        failure,
        next_attempt: errand.map(|errand| errand.due.unix()),
        livemode: op.livemode(),
        created: created.unix(),
        updated: updated.unix(),
    })
}
