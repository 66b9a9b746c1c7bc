//! What happened, written in the transaction that made it happen.

use serde::Serialize;
use tallyhouse_api::{
    Paged,
    activity::{self as api, ActivityFilter, ActivityType},
};
use tallyhouse_store::{Activity, Json};

use crate::{
    Error, Listed, Op, Result,
    op::{new_id, window},
};

pub(crate) fn record(op: &Op, kind: ActivityType, resource: &impl Serialize) -> Result<()> {
    let data = Json(serde_json::to_value(resource).map_err(|error| Error::Internal(error.to_string()))?);
    Ok(op.books.insert(&Activity {
        key: op.books.next_key()?,
        id: new_id(),
        kind: kind.to_string(),
        created: op.now,
        data,
    })?)
}

pub fn list(op: &Op, query: &Paged<ActivityFilter>) -> Result<Listed<api::Activity>> {
    Listed::of(op.books.activity(query.filter.kind.as_deref(), window(query.paging))?, |activity| {
        let Activity { id, kind, created, data: Json(data), .. } = activity.clone();
        Ok(api::Activity { id, kind, object: "event".into(), created: created.unix(), livemode: op.livemode(), data })
    })
}
