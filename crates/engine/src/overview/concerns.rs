//! What needs the merchant's attention.

use tallyhouse_api::{
    history::Subject,
    overview::{Concern, ConcernKind, Match},
    payment_method::STRIPE_GATEWAY,
};
use tallyhouse_core::{
    Keyword,
    invoice::InvoiceStatus,
    time::{DAY_MS, Zone},
};
use tallyhouse_store::{Credit, InvoiceSearch, Key, NearThreshold, Window};

use super::search::{invoice_match, payer_match};
use crate::{Error, Op, Result, thresholds};

const SHOWN: usize = 5;
/// One more than is shown, to know whether there are more.
const ENOUGH: Window = Window::first(SHOWN as i64 + 1);

pub(super) fn all(op: &Op) -> Result<Vec<Concern>> {
    let mut concerns = Vec::new();
    for kind in ConcernKind::ALL.iter().copied() {
        let mut records = match kind {
            ConcernKind::BillingFailure => billing_failures(op)?,
            ConcernKind::FailingGateway => failing_gateway(op),
            ConcernKind::StuckCharge => {
                invoices(op, &InvoiceSearch { charge_stuck: true, ..InvoiceSearch::default() })?
            }
            ConcernKind::FailedCharge => {
                invoices(op, &InvoiceSearch { charge_failed: true, ..InvoiceSearch::default() })?
            }
            ConcernKind::Overdue => {
                invoices(op, &InvoiceSearch { status: Some(InvoiceStatus::Overdue), ..InvoiceSearch::default() })?
            }
            ConcernKind::FailingWebhook => failing_webhooks(op)?,
            ConcernKind::LowCredit => low_credits(op)?,
            ConcernKind::NearThreshold => near_thresholds(op)?,
        };
        let has_more = records.len() > SHOWN;
        records.truncate(SHOWN);
        concerns.extend((!records.is_empty()).then_some(Concern { kind, records, has_more }));
    }
    Ok(concerns)
}

fn billing_failures(op: &Op) -> Result<Vec<Match>> {
    let jobs = op.books.failed_jobs(None, ENOUGH)?.rows.into_iter();
    jobs.map(|job| Ok(Match { detail: job.error.unwrap_or_default(), ..payer_match(&op.books.get(job.payer)?) }))
        .collect()
}

fn failing_gateway(op: &Op) -> Vec<Match> {
    let stripe =
        |detail| Match { record_type: Subject::Gateway, id: STRIPE_GATEWAY.into(), name: "Stripe".into(), detail };
    Vec::from_iter(op.settings.stripe_fault.clone().map(stripe))
}

fn invoices(op: &Op, search: &InvoiceSearch) -> Result<Vec<Match>> {
    op.books.invoices(search, ENOUGH)?.rows.iter().map(|invoice| invoice_match(op, invoice)).collect()
}

fn failing_webhooks(op: &Op) -> Result<Vec<Match>> {
    let active = op.books.all_webhooks()?.into_iter().filter(|webhook| webhook.active);
    let failing = |webhook: tallyhouse_store::Webhook| {
        Some(Match { record_type: Subject::Webhook, detail: webhook.failure?, id: webhook.id, name: webhook.url })
    };
    Ok(active.filter_map(failing).collect())
}

fn low_credits(op: &Op) -> Result<Vec<Match>> {
    let is_low =
        |credit: &Credit| credit.available.times(10) <= credit.amount || credit.expires <= op.now.plus_ms(7 * DAY_MS);
    let show = |credit: Credit| {
        let (left, until) = (credit.available.grouped(), op.zone.date(credit.expires).spelled());
        let detail = format!("{left} of {} left, until {until}", credit.amount.grouped());
        Ok(Match {
            record_type: Subject::Credit,
            name: op.books.get(credit.payer)?.label().to_owned(),
            id: credit.id,
            detail,
        })
    };
    op.books.watched_credits(op.now)?.into_iter().filter(is_low).take(SHOWN + 1).map(show).collect()
}

/// A payer's usage may have been invoiced since it was marked, so each is measured again.
fn near_thresholds(op: &Op) -> Result<Vec<Match>> {
    let mut found = Vec::new();
    op.books.for_each::<_, Error>(|NearThreshold { key, .. }| {
        if found.len() <= SHOWN {
            let payer = op.books.get(Key::new(key.0))?;
            if let Some(amounts) = thresholds::if_near(op, &payer)? {
                let [unbilled, threshold] = amounts.map(|amount| op.currency().format(amount));
                found.push(Match { detail: format!("{unbilled} of {threshold}"), ..payer_match(&payer) });
            }
        }
        Ok(())
    })?;
    Ok(found)
}
