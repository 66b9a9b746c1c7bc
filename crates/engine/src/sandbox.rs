//! What only a sandbox can do: hold its clock, and start afresh.

use serde_json::{Value, json};
use tallyhouse_api::{
    history::Subject,
    sandbox::{Billed, ClockMove, TestClock},
};
use tallyhouse_core::{charge::ChargeStatus, money::Money};
use tallyhouse_store::{Charge, Key, Settings};

use crate::{Engine, Error, Op, Result, access::Caller, history, invoices, real_time};

const INVOICES_SHOWN: usize = 20;

fn only_in_sandbox(op: &Op) -> Result<()> {
    if op.livemode() { Err(Error::Forbidden("This works only in sandbox mode.")) } else { Ok(()) }
}

pub fn clock(op: &Op) -> Result<TestClock> {
    only_in_sandbox(op)?;
    Ok(TestClock {
        object: "test_clock".into(),
        now: op.now,
        held: op.settings.held_clock.is_some(),
        billed: None,
        livemode: false,
    })
}

/// Erases the records, keeps the keys and the settings, and lets the clock run.
pub fn reset(op: &Op) -> Result<TestClock> {
    only_in_sandbox(op)?;
    op.books.erase()?;
    history::erase_with_records(op)?;
    history::of(Subject::Sandbox, "sandbox", "All records").deleted(op, &())?;
    op.books.update(&Settings { held_clock: None, ..op.settings.clone() })?;
    clock(&op.refreshed()?)
}

impl Engine {
    /// Sets the clock, and then works through what is due, in order, in short transactions. If the
    /// server stops halfway, the scheduler finishes the rest, as it does after any downtime.
    pub fn move_clock(&self, caller: &Caller, params: &Value) -> Result<TestClock> {
        let (last_number, last_charge) = self.write_as(caller, |op| {
            only_in_sandbox(op)?;
            let ClockMove { to } = op.parse(params, &())?;
            op.books.update(&Settings { held_clock: Some(to), ..op.settings.clone() })?;
            history::of(Subject::Sandbox, "sandbox", "Test clock").changed(
                op,
                &json!({"now": op.now}),
                &json!({"now": to}),
            )?;
            op.books.hasten_retries(None, real_time())?;
            Ok((op.books.last_invoice_number()?, op.books.last_key()?))
        })?;
        while self.run_slice(caller.scope)? {}
        self.read_as(caller, |op| {
            Ok(TestClock { billed: Some(billed_after(op, last_number, last_charge)?), ..clock(op)? })
        })
    }
}

fn billed_after(op: &Op, last_number: i64, last_charge: Key<Charge>) -> Result<Billed> {
    let mut billed =
        Billed { currency: op.currency(), failure_count: op.books.count_failed_jobs()?, ..Billed::default() };
    op.books.for_each_charge_after(last_charge, |charge| {
        match charge.status {
            ChargeStatus::Succeeded => {
                billed.succeeded_charges += 1;
                billed.collected_cents = Money(billed.collected_cents.0.saturating_add(charge.amount.0));
            }
            ChargeStatus::Failed | ChargeStatus::Canceled => billed.failed_charges += 1,
            ChargeStatus::Pending | ChargeStatus::Processing => billed.pending_charges += 1,
        }
        Ok(())
    })?;
    op.books.for_each_invoice_after::<Error>(last_number, |invoice| {
        billed.invoice_count += 1;
        billed.total = Money(billed.total.0.saturating_add(invoice.total.0));
        if billed.invoices.len() < INVOICES_SHOWN {
            billed.invoices.push(invoices::view(op, &invoice)?);
        }
        Ok(())
    })?;
    Ok(billed)
}
