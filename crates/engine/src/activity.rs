//! What happened, written in the transaction that made it happen.

use serde::Serialize;
use tallyhouse_store::{Activity, Json};

use crate::{Error, Op, Result, op::new_id};

pub(crate) fn record(op: &Op, kind: &str, resource: &impl Serialize) -> Result<()> {
    let data = Json(serde_json::to_value(resource).map_err(|error| Error::Internal(error.to_string()))?);
    Ok(op.books.insert(&Activity {
        key: op.books.next_key()?,
        id: new_id(),
        kind: kind.to_owned(),
        created: op.now,
        data,
    })?)
}
