//! Jobs that failed, as the merchant sees them.

use tallyhouse_api::{
    Paged,
    activity::{BillingFailure, FailureFilter, Retry},
};
use tallyhouse_store::Job;

use crate::{Error, Listed, Op, Result, op::window, payers};

pub fn list_failures(op: &Op, query: &Paged<FailureFilter>) -> Result<Listed<BillingFailure>> {
    let payer = payers::filtered_key(op, query.filter.payer.as_ref())?;
    Listed::of(op.books.failed_jobs(payer, window(query.paging))?, |job| view(op, job))
}

/// Tries a failed job now, without waiting for its turn.
pub fn retry(op: &Op, id: &str) -> Result<Retry> {
    let job =
        op.books.by_id::<Job>(id)?.filter(|job| job.retry.is_some()).ok_or(Error::not_found("billing failure"))?;
    Ok(Retry { failure: super::run(op, job)?.map(|job| view(op, &job)).transpose()? })
}

fn view(op: &Op, job: &Job) -> Result<BillingFailure> {
    Ok(BillingFailure {
        id: job.id.clone(),
        object: "billing_failure".into(),
        task: job.task,
        payer: payers::summary(&op.books.get(job.payer)?),
        due: job.due.unix(),
        attempts: job.failures,
        error: job.error.clone().unwrap_or_default(),
        next_attempt: job.retry.unwrap_or_default().unix(),
    })
}
