//! Putting jobs on the queue.

use tallyhouse_core::{
    money::Money,
    schedule::Task,
    time::{Instant, Zone},
};
use tallyhouse_store::{Job, Key, Meter, Payer};

use crate::{NamedZone, Op, Result, op::new_id, real_time, thresholds};

fn job(task: Task, payer: Key<Payer>, subject: i64, due: Instant) -> Job {
    Job { key: Key::default(), id: new_id(), task, payer, subject, due, failures: 0, retry: None, error: None }
}

/// A job that is already queued stays as it is.
fn queue_all(op: &Op, jobs: impl Iterator<Item = Job>) -> Result<()> {
    let mut keys = op.books.next_key()?;
    Ok(op.books.queue_jobs(&jobs.map(|job| Job { key: keys.take_next(), ..job }).collect::<Vec<_>>())?)
}

pub(crate) fn queue(op: &Op, task: Task, payer: Key<Payer>, subject: i64, due: Instant) -> Result<()> {
    queue_all(op, [job(task, payer, subject, due)].into_iter())
}

fn threshold_check(op: &Op, payer: &Payer) -> Option<Job> {
    (thresholds::of(op, payer) > Money::ZERO).then(|| job(Task::Threshold, payer.key, payer.key.0, op.now))
}

/// These payers have more unbilled usage than before, or different.
pub(crate) fn usage_changed(op: &Op, payers: &[Payer]) -> Result<()> {
    let month_end = op.zone.month_around(op.now).end;
    let month_ends = payers.iter().map(|payer| job(Task::MonthEnd, payer.key, payer.key.0, month_end));
    queue_all(op, month_ends.chain(payers.iter().filter_map(|payer| threshold_check(op, payer))))
}

pub(crate) fn threshold_changed(op: &Op, payer: &Payer) -> Result<()> {
    queue_all(op, threshold_check(op, payer).into_iter())
}

/// The merchant's threshold has changed, or the price of `meter`.
pub(crate) fn all_thresholds_changed(op: &Op, meter: Option<Key<Meter>>) -> Result<()> {
    // The change may be what mends a job that has been failing.
    op.books.hasten_retries(None, real_time())?;
    op.books
        .payers_with_unbilled_lots(meter)?
        .into_iter()
        .try_for_each(|payer| threshold_changed(op, &op.books.get(payer)?))
}

/// Jobs that wait for a midnight move to that same midnight in the new zone, which `op` has.
pub(crate) fn zone_changed(op: &Op, old: &NamedZone) -> Result<()> {
    for jobs in [Task::MonthEnd, Task::Overdue].map(|task| op.books.jobs_for(task)) {
        jobs?
            .into_iter()
            .try_for_each(|job| op.books.update(&Job { due: op.zone.start_of(old.date(job.due)), ..job }))?;
    }
    Ok(())
}
