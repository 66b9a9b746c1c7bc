use std::collections::HashMap;

use serde_json::Value;
use sha2::{Digest, Sha256};
use tallyhouse_api::event::Submitted;

use super::{Fate, canonical};
use crate::{Error, Op, Result, usage};

/// Makes a reference for each row that has none, the same whenever the file is imported.
#[derive(Default)]
pub(super) struct References {
    /// How often each row has come. Rows that say the same are separate events.
    seen: HashMap<u64, u32>,
}

impl References {
    fn for_row(&mut self, params: &Value) -> String {
        let digest: [u8; 32] = Sha256::digest(canonical(params)).into();
        let count = self.seen.entry(u64::from_be_bytes(std::array::from_fn(|at| digest[at]))).or_default();
        *count += 1;
        format!("import_{}_{count}", hex::encode(&digest[..12]))
    }
}

fn customer_by_email(op: &Op, email: &str) -> Result<String> {
    match &op.books.customers_with_email(email)?[..] {
        [only] => Ok(only.id.clone()),
        [] => Err(Error::not_found("customer").at("customer_email")),
        _ => {
            Err(Error::invalid("customer_email", "Several customers have this email. Give the customer's id instead."))
        }
    }
}

fn submitted(op: &Op, params: &Value, references: &mut References) -> Result<Submitted> {
    let email =
        params["customer_email"].as_str().filter(|_| params["customer"].is_null() && params["account"].is_null());
    if email.is_none() && !params["reference"].is_null() {
        return Ok(Submitted::read(params, op.context()));
    }
    let mut completed = params.clone();
    if params["reference"].is_null() {
        completed["reference"] = references.for_row(params).into();
    }
    if let Some(email) = email {
        completed["customer"] = customer_by_email(op, email)?.into();
    }
    Ok(Submitted::read(&completed, op.context()))
}

pub(super) fn store<'r>(
    op: &Op,
    rows: impl Iterator<Item = &'r Value>,
    references: &mut References,
    is_billable: bool,
) -> Result<Vec<Fate>> {
    let (mut events, mut refusals) = (Vec::new(), Vec::new());
    for params in rows {
        match submitted(op, params, references) {
            Ok(event) => {
                events.push(event);
                refusals.push(None);
            }
            Err(refusal) => refusals.push(Some(refusal)),
        }
    }
    let mut recorded =
        if is_billable { usage::record_all(op, events)? } else { usage::record_history(op, events)? }.into_iter();
    let fate = |usage::Recorded { event, repeat }| match repeat {
        true => Fate::Skipped,
        false => Fate::Created(format!("{} {}", event.meter.0, event.reference)),
    };
    let outcomes = refusals.into_iter().filter_map(|refusal| refusal.map(Err).or_else(|| recorded.next()));
    outcomes.map(|outcome| Fate::of(outcome.map(fate))).collect()
}
