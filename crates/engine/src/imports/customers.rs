use serde_json::Value;
use tallyhouse_api::{
    Fields, Request,
    customer::{Customer, CustomerDraft},
};
use tallyhouse_core::{
    payer::{PayerKind, PayerStatus},
    text::CustomerId,
    time::Instant,
};
use tallyhouse_store::Payer;

use super::{Fate, canonical, derived_id};
use crate::{Error, Op, Result, customers, payers};

/// What a file can say of a record, and a request cannot.
pub(super) struct Origins {
    pub id: Option<CustomerId>,
    pub created: Option<Instant>,
    status: Option<PayerStatus>,
}

impl Request for Origins {
    type Current = ();
    fn read(f: &mut Fields, (): &()) -> Option<Self> {
        Some(Self { id: f.optional("id"), created: f.optional("created"), status: f.optional("status") })
    }
}

/// With an id, as through Chargebee's API, a customer needs neither a name nor an email.
fn draft(op: &Op, params: &Value) -> Result<CustomerDraft> {
    let text = |name: &str| params[name].as_str().map(str::to_owned);
    if text("id").is_some() {
        let (first_name, last_name) = (text("first_name"), text("last_name"));
        return op
            .parse(params, &Some(Customer { first_name, last_name, auto_collection: true, ..Customer::default() }));
    }
    let mut params = params.clone();
    if ["name", "first_name", "last_name"].iter().all(|name| params[name].is_null()) {
        params["name"] = params["company"].clone();
    }
    op.parse(&params, &None)
}

/// None when the customer is there already. One that has since been deleted is made afresh.
fn free_id(op: &Op, given: Option<CustomerId>, params: &Value) -> Result<Option<String>> {
    let (content, mut generation) = (canonical(params), 0);
    loop {
        let id = given.clone().map_or_else(|| derived_id(op, &content, generation), String::from);
        match op.books.payer_with_id(PayerKind::Customer, &id)? {
            None => return Ok(Some(id)),
            Some(customer) if customer.deleted.is_none() => return Ok(None),
            Some(_) if given.is_some() => return Err(Error::invalid("id", "A customer that was deleted has this id.")),
            Some(_) => generation += 1,
        }
    }
}

pub(super) fn store(op: &Op, params: &Value) -> Result<Fate> {
    let draft = draft(op, params);
    let origins: Origins = match op.parse(params, &()) {
        Ok(origins) => origins,
        Err(error) => return Err(error.and(draft)),
    };
    let draft = draft?;
    let Some(id) = free_id(op, origins.id, params)? else { return Ok(Fate::Skipped) };
    let (created, status) = (origins.created.unwrap_or(op.now), origins.status.unwrap_or_default());
    let blank = Payer { id: id.clone(), created, status, ..customers::blank(op, None)? };
    let customer = customers::drafted(op, &blank, draft)?;
    // A row that has both the whole name and what it is made of needs neither worked out from the other.
    let has_parts = customer.first_name.is_some() || customer.last_name.is_some() || customer.name == customer.company;
    if has_parts && customer.name.is_some() {
        payers::save(op, customer)?
    } else {
        customers::change(op, &blank, customer)?
    };
    Ok(Fate::Created(id))
}
