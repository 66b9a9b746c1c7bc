//! Subscriptions: a copy of a product's terms, billed period by period.

mod forecast;
mod life;
mod view;

pub use forecast::{preview, preview_usage, upcoming};
pub use life::{cancel, create, resume};
pub(crate) use life::{check_renewed, close, grant_allowances_until, renew, review_standing};
use tallyhouse_api::{
    Paged,
    report::Report,
    subscription::{self as api, SubscriptionFilter},
};
use tallyhouse_core::time::Range;
use tallyhouse_store::{Subscription, SubscriptionSearch};
pub use view::view;

use crate::{Error, Listed, Op, Result, op::window, payers, products, reports};

pub fn find(op: &Op, id: &str) -> Result<Subscription> {
    op.books.by_id(id)?.ok_or(Error::not_found("subscription"))
}

/// The subscription that a `subscription` parameter names.
pub(crate) fn named(op: &Op, id: &str) -> Result<Subscription> {
    find(op, id).map_err(|error| error.at("subscription"))
}

pub fn list(op: &Op, query: &Paged<SubscriptionFilter>) -> Result<Listed<api::Subscription>> {
    let filter = &query.filter;
    let search = SubscriptionSearch {
        payer: payers::filtered_key(op, filter.payer.as_ref())?,
        product: products::named_key(op, filter.product.as_deref())?,
        status: filter.status,
        ongoing: filter.ongoing,
    };
    Listed::of(op.books.subscriptions(&search, window(query.paging))?, |subscription| view(op, subscription))
}

/// The current period, or as much of the last as it lasted, on the product's meters and the general ones.
pub fn report(op: &Op, id: &str) -> Result<Report> {
    let subscription = named(op, id)?;
    let mut meters = op.books.all_meters()?;
    meters.retain(|meter| meter.is_covered_by(subscription.product));
    // On a held clock, its last events are dated at the very moment of its end.
    let lived = subscription.canceled.map_or(Range::ALL, |ended| Range::before(ended.plus_ms(1)));
    reports::report(op, &meters, Some(&op.books.get(subscription.payer)?), subscription.period().overlap(lived))
}
