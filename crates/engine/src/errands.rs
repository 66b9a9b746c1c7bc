//! What is done outside the server: a row written with its cause, and carried out after the commit.
//!
//! A server holds an errand for a few seconds at a time. If it dies the hold lapses, and whoever
//! takes the errand next finds it as the last commit left it. So each is safe to repeat.

use tallyhouse_core::{
    schedule::{ErrandKind, errand_delay_ms},
    time::SECOND_MS,
};
use tallyhouse_store::{Errand, Key, Scope};

use crate::{Engine, Error, Op, Result, access::Caller, charges, mail, op::new_id, real_time, vat, webhooks};

pub const HOLD_MS: i64 = 5 * SECOND_MS;

pub(crate) fn queue(op: &Op, kind: ErrandKind, subject: &str) -> Result<()> {
    let (key, now) = (op.books.next_key()?, real_time());
    let errand = Errand { key, kind, subject: subject.to_owned(), due: now, failures: 0, holder: None, created: now };
    Ok(op.books.queue_errand(errand)?)
}

/// As `queue`, and one that is backing off goes now.
pub(crate) fn hasten(op: &Op, kind: ErrandKind, subject: &str) -> Result<()> {
    op.books.hasten_errands(kind, Some(subject), real_time())?;
    queue(op, kind, subject)
}

/// What becomes of an errand, in the transaction that records how a step of it went.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Next {
    Done,
    /// It goes on at once, still held.
    More,
    /// It is let go, and taken again after a back-off.
    Later,
}

#[derive(Clone)]
pub struct Held {
    scope: Scope,
    errand: Errand,
}

impl Held {
    pub fn kind(&self) -> ErrandKind {
        self.errand.kind
    }
}

/// An errand in the course of being carried out.
pub(crate) struct Run<'a> {
    pub engine: &'a Engine,
    pub errand: &'a Errand,
    caller: Caller,
}

impl Run<'_> {
    pub fn read<T>(&self, look: impl FnOnce(&Op) -> Result<T>) -> Result<T> {
        self.engine.read_as(&self.caller, look)
    }

    /// Records nothing if the hold has passed to someone else, who will find the outcome for themselves.
    pub fn record(&self, outcome: impl FnOnce(&Op) -> Result<Next>) -> Result<Next> {
        self.engine.write_as(&self.caller, |op| {
            let held = op.books.find(self.errand.key)?.filter(|errand| errand.holder == self.errand.holder);
            let Some(errand) = held else { return Ok(Next::Done) };
            let next = outcome(op)?;
            match next {
                Next::Done => op.books.delete(errand.key)?,
                Next::More if errand.failures == 0 => {}
                Next::More => op.books.update(&Errand { failures: 0, ..errand })?,
                Next::Later => {
                    let (failures, holder) = (errand.failures + 1, None);
                    let due = real_time().plus_ms(errand_delay_ms(failures));
                    op.books.update(&Errand { failures, holder, due, ..errand })?;
                }
            }
            Ok(next)
        })
    }

    pub fn finish(&self) -> Result<Next> {
        self.record(|_| Ok(Next::Done))
    }
}

impl Engine {
    /// Takes hold of up to `limit` errands that are due. One of `running` is not taken again, though a
    /// long wait for the database may have let its hold lapse.
    pub fn take_errands<'h>(
        &self,
        kind: ErrandKind,
        limit: usize,
        running: impl Iterator<Item = &'h Held> + Clone,
    ) -> Result<Vec<Held>> {
        let mut due = self.store.read_directory(|tx| tx.due_errands(kind, real_time(), limit as i64))?;
        due.retain(|(scope, key)| !running.clone().any(|held| held.scope == *scope && held.errand.key == *key));
        due.sort_by_key(|(scope, _)| scope.id());
        let mut taken = Vec::new();
        for group in due.chunk_by(|(one, _), (other, _)| one == other) {
            taken.extend(self.take_in(group[0].0, group.iter().map(|(_, key)| *key))?);
        }
        Ok(taken)
    }

    fn take_in(&self, scope: Scope, keys: impl Iterator<Item = Key<Errand>>) -> Result<Vec<Held>> {
        self.store.write(scope, |books| {
            let mut taken = Vec::new();
            for key in keys {
                if let Some(errand) = books.find(key)?.filter(|errand| errand.due <= real_time()) {
                    let errand = Errand { holder: Some(new_id()), due: real_time().plus_ms(HOLD_MS), ..errand };
                    books.update(&errand)?;
                    taken.push(Held { scope, errand });
                }
            }
            Ok::<_, Error>(taken)
        })
    }

    pub fn extend_holds<'h>(&self, mut held: impl Iterator<Item = &'h Held>) -> Result<()> {
        Ok(self.store.write_directory(|tx| {
            held.try_for_each(|held| tx.extend_hold(held.scope, &held.errand, real_time().plus_ms(HOLD_MS)))
        })?)
    }

    /// Works until the errand is done or has to wait, or until `is_stopping`.
    pub fn carry_out(&self, held: &Held, is_stopping: impl Fn() -> bool) {
        let run = Run { engine: self, errand: &held.errand, caller: Caller::scheduler(held.scope) };
        let step = match held.kind() {
            ErrandKind::Charge => charges::collect,
            ErrandKind::SaveToken => charges::save_token,
            ErrandKind::ForgetMethod => charges::forget_method,
            ErrandKind::Mail => mail::send,
            ErrandKind::Webhooks => webhooks::deliver_next,
            ErrandKind::VatCheck => vat::recheck,
        };
        loop {
            match step(&run) {
                Ok(Next::More) if !is_stopping() => {}
                Ok(_) => return,
                Err(error) => {
                    tracing::error!("a {} errand of books {} failed: {error}", held.kind(), held.scope.id());
                    // If this fails too, the hold lapses by itself.
                    return drop(run.record(|_| Ok(Next::Later)));
                }
            }
        }
    }
}
