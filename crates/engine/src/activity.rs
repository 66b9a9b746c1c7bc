//! What happened, written in the transaction that made it happen.

use serde::Serialize;
use tallyhouse_api::{
    Paged,
    activity::{self as api, ActivityFilter, ActivityType},
};
use tallyhouse_store::{Activity, Json};

use crate::{
    Listed, Op, Result,
    op::{new_id, window},
    webhooks,
};

pub(crate) fn record(op: &Op, kind: ActivityType, resource: &impl Serialize) -> Result<()> {
    let data = Json(serde_json::to_value(resource)?);
    let activity = Activity { key: op.books.next_key()?, id: new_id(), kind: kind.to_string(), created: op.now, data };
    op.books.insert(&activity)?;
    webhooks::announce(op, &activity)
}

pub fn list(op: &Op, query: &Paged<ActivityFilter>) -> Result<Listed<api::Activity>> {
    let page = op.books.activity(query.filter.kind.as_deref(), window(query.paging))?;
    Listed::of(page, |activity| Ok(view(op, activity.clone())))
}

pub(crate) fn view(op: &Op, Activity { id, kind, created, data: Json(data), .. }: Activity) -> api::Activity {
    api::Activity { id, kind, object: "event".into(), created: created.unix(), livemode: op.livemode(), data }
}
