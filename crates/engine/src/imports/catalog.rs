use serde_json::Value;
use tallyhouse_api::phase::Schedule;
use tallyhouse_store::Product;

use super::{Fate, canonical, customers::Origins, derived_id};
use crate::{Op, Result, phases, products};

pub(super) fn store(op: &Op, params: &Value) -> Result<Fate> {
    let schedule = params.get("phases").map(|_| op.parse::<Schedule>(params, &Vec::new())).transpose();
    let draft = match op.parse(params, &None) {
        Ok(draft) => draft,
        Err(error) => return Err(error.and(schedule)),
    };
    let (origins, schedule): (Origins, _) = (op.parse(params, &())?, schedule?);
    let id = origins.id.map_or_else(|| derived_id(op, &canonical(params), 0), String::from);
    if op.books.by_id::<Product>(&id)?.is_some() {
        return Ok(Fate::Skipped);
    }
    let created = origins.created.unwrap_or(op.now);
    let product = products::insert(op, Product { id, created, ..products::drafted(op, draft, op.books.next_key()?) })?;
    if let Some(schedule) = schedule {
        phases::replace(op, &product, schedule)?;
    }
    Ok(Fate::Created(product.id))
}
