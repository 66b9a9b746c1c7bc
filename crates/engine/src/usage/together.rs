//! Many requests' events in one transaction, so that they share one commit.

use tallyhouse_api::{
    Context,
    event::{self as api, Submitted},
};
use tallyhouse_core::time::Instant;

use super::record::{Receipt, Recorded, take_in};
use crate::{Engine, NamedZone, Op, Result, access::Caller, real_time};

/// All that it takes to read an API key's events before their turn to be written has come.
pub struct Vantage {
    secret: String,
    caller: Caller,
    zone: NamedZone,
    held_clock: Option<Instant>,
    pub strict_parameters: bool,
}

impl Vantage {
    pub fn context(&self) -> Context<'_> {
        Context { now: self.held_clock.unwrap_or_else(real_time), zone: &self.zone }
    }

    /// The same for all keys of one merchant and mode.
    pub fn books(&self) -> i64 {
        self.caller.scope.id()
    }

    fn holds_in(&self, op: &Op) -> bool {
        op.zone.name() == self.zone.name()
            && op.settings.held_clock == self.held_clock
            && op.settings.strict_parameters == self.strict_parameters
    }
}

/// What one request has sent.
pub enum Sent {
    One(Box<Submitted>),
    Batch(Vec<Submitted>),
}

pub enum Taken {
    One(Box<Result<api::Event>>),
    Batch(Vec<Result<Receipt>>),
}

impl Engine {
    pub fn vantage(&self, secret: &str) -> Result<Vantage> {
        let caller = self.caller_for_key(secret)?;
        let (zone, settings) = self.read_as(&caller, |op| Ok((op.zone.clone(), op.settings.clone())))?;
        let (held_clock, strict_parameters) = (settings.held_clock, settings.strict_parameters);
        Ok(Vantage { secret: secret.to_owned(), caller, zone, held_clock, strict_parameters })
    }

    /// Answers each request, in order. None, with nothing stored, if the settings have changed
    /// since the events were read.
    ///
    /// `requests` is not drawn from until the books are locked, so it can include what arrived during the wait.
    pub fn record_together(
        &self,
        vantage: &Vantage,
        requests: impl IntoIterator<Item = Sent>,
    ) -> Result<Option<Vec<Taken>>> {
        self.write_as(&vantage.caller, |op| {
            self.key_in(op.books.directory(), &vantage.secret)?;
            if !vantage.holds_in(op) {
                return Ok(None);
            }
            let (events, batch_sizes) = in_one_list(requests);
            let (outcomes, mut related) = take_in(op, &events, true)?;
            let (mut outcomes, mut answers) = (outcomes.into_iter(), Vec::new());
            for size in batch_sizes {
                match size {
                    Some(size) => answers.push(Taken::Batch(related.receipts(op, outcomes.by_ref().take(size))?)),
                    None => {
                        let view = |outcome: Result<Recorded>| outcome.and_then(|taken| related.view(op, &taken.event));
                        answers.extend(outcomes.next().map(view).map(Box::new).map(Taken::One));
                    }
                }
            }
            Ok(Some(answers))
        })
    }
}

/// Also gives each request's number of events, if it is a batch.
fn in_one_list(requests: impl IntoIterator<Item = Sent>) -> (Vec<Submitted>, Vec<Option<usize>>) {
    let (mut events, mut batch_sizes) = (Vec::new(), Vec::new());
    for sent in requests {
        match sent {
            Sent::One(event) => {
                batch_sizes.push(None);
                events.push(*event);
            }
            Sent::Batch(batch) => {
                batch_sizes.push(Some(batch.len()));
                events.extend(batch);
            }
        }
    }
    (events, batch_sizes)
}
