use tallyhouse_api::{Deleted, Paging, history::Subject, tax_rate as api};
use tallyhouse_core::tax::Rate;
use tallyhouse_store::TaxRate;

use crate::{
    Error, Listed, Op, Result, history,
    op::{new_id, window},
};

const OBJECT: &str = "tax_rate";

pub fn create(op: &Op, Rate { name, percentage, country, state }: Rate) -> Result<api::TaxRate> {
    if op.books.rates_in(&country)?.iter().any(|rate| rate.is_for(&country, state.as_deref())) {
        let field = if state.is_some() { "state" } else { "country" };
        return Err(Error::invalid(field, format!("This {field} already has a rate. Delete that one first.")));
    }
    let rate = TaxRate { key: op.books.next_key()?, id: new_id(), name, percentage, country, state, created: op.now };
    op.books.insert(&rate)?;
    history::of(Subject::TaxRate, &rate.id, &rate.name).created(op, &view(op, &rate))?;
    Ok(view(op, &rate))
}

pub fn list(op: &Op, paging: Paging) -> Result<Listed<api::TaxRate>> {
    Listed::of(op.books.tax_rates(window(paging))?, |rate| Ok(view(op, rate)))
}

/// Issued invoices keep their own copy of it.
pub fn delete(op: &Op, id: &str) -> Result<Deleted> {
    let rate: TaxRate = op.books.by_id(id)?.ok_or(Error::not_found("tax rate"))?;
    op.books.delete(rate.key)?;
    history::of(Subject::TaxRate, &rate.id, &rate.name).deleted(op, &view(op, &rate))?;
    Ok(Deleted::new(OBJECT, rate.id))
}

fn view(op: &Op, rate: &TaxRate) -> api::TaxRate {
    let TaxRate { id, name, percentage, country, state, created, .. } = rate.clone();
    api::TaxRate {
        id,
        object: OBJECT.into(),
        name,
        percentage,
        country,
        state,
        livemode: op.livemode(),
        created: created.unix(),
    }
}
