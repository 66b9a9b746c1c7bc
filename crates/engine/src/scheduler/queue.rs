//! Putting jobs on the queue.

use tallyhouse_core::{
    money::Money,
    schedule::Task,
    time::{Instant, Zone},
};
use tallyhouse_store::{Job, Key, Meter, Payer};

use crate::{NamedZone, Op, Result, op::new_id, thresholds};

fn job(task: Task, payer: Key<Payer>, subject: i64, due: Instant) -> Job {
    Job { key: Key::default(), id: new_id(), task, payer, subject, due, failures: 0, retry: None, error: None }
}

/// A job that is already queued stays as it is.
fn queue_all(op: &Op, jobs: impl Iterator<Item = Job>) -> Result<()> {
    let mut jobs: Vec<_> = jobs.collect();
    if jobs.is_empty() {
        return Ok(());
    }
    let mut keys = op.books.next_key()?;
    for job in &mut jobs {
        job.key = keys.take_next();
    }
    Ok(op.books.queue_jobs(&jobs)?)
}

pub(crate) fn queue(op: &Op, task: Task, payer: Key<Payer>, subject: i64, due: Instant) -> Result<()> {
    queue_all(op, [job(task, payer, subject, due)].into_iter())
}

/// `own` is the payer's own threshold.
fn threshold_check(op: &Op, payer: Key<Payer>, own: Option<Money>) -> Option<Job> {
    (thresholds::in_force(op, own) > Money::ZERO).then(|| job(Task::Threshold, payer, payer.0, op.now))
}

/// Each payer comes with its own threshold, and whether its month end may be yet to queue.
pub(crate) fn usage_added(op: &Op, payers: impl Iterator<Item = (Key<Payer>, Option<Money>, bool)>) -> Result<()> {
    let month_end = op.zone.month_around(op.now).end;
    let jobs = |(payer, threshold, needs_month_end): (Key<Payer>, _, bool)| {
        [needs_month_end.then(|| job(Task::MonthEnd, payer, payer.0, month_end)), threshold_check(op, payer, threshold)]
    };
    queue_all(op, payers.flat_map(jobs).flatten())
}

/// This payer has more unbilled usage than before, or different.
pub(crate) fn usage_changed(op: &Op, payer: &Payer) -> Result<()> {
    usage_added(op, [(payer.key, payer.threshold, true)].into_iter())
}

pub(crate) fn threshold_changed(op: &Op, payer: &Payer) -> Result<()> {
    queue_all(op, threshold_check(op, payer.key, payer.threshold).into_iter())
}

/// The merchant's threshold has changed, or the price of `meter`.
pub(crate) fn all_thresholds_changed(op: &Op, meter: Option<Key<Meter>>) -> Result<()> {
    for payer in op.books.payers_with_unbilled_lots(meter)? {
        threshold_changed(op, &op.books.get(payer)?)?;
    }
    Ok(())
}

/// Jobs that wait for a midnight move to that same midnight in the new zone, which `op` has.
pub(crate) fn zone_changed(op: &Op, old: &NamedZone) -> Result<()> {
    for task in [Task::MonthEnd, Task::Overdue] {
        for job in op.books.jobs_for(task)? {
            op.books.update(&Job { due: op.zone.start_of(old.date(job.due)), ..job })?;
        }
    }
    Ok(())
}
