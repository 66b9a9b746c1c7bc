//! What can happen to an invoice once it is issued. Its lines and its total never change.

use tallyhouse_api::{
    activity::ActivityType,
    invoice::{BalanceUse, CreditNote, Payment, Voiding},
};
use tallyhouse_core::{
    invoice::{Balance, BalanceCause, InvoiceStatus, SettlementKind},
    money::Money,
    schedule::Task,
};
use tallyhouse_store::{Invoice, Key, Settlement};

use super::{Ready, save};
use crate::{Error, Op, Result, balances, billing, history, op::new_id, scheduler, subscriptions};

/// A settlement that has yet to be stored, all of which lowers what is due.
fn settlement(op: &Op, invoice: &Invoice, kind: SettlementKind, amount: Money) -> Result<Settlement> {
    Ok(Settlement {
        key: op.books.next_key()?,
        id: new_id(),
        invoice: invoice.key,
        kind,
        amount,
        applied: amount,
        promotional: Money::ZERO,
        currency: invoice.currency,
        note: None,
        created: op.now,
    })
}

pub(super) fn take_from_balance(op: &Op, invoice: &Invoice, balance: Balance, amount: Money) -> Result<()> {
    if amount > Money::ZERO {
        balances::post_for(op, invoice, balance, BalanceCause::Applied, Money(-amount.0))?;
        op.books.insert(&settlement(op, invoice, balance.into(), amount)?)?;
    }
    Ok(())
}

fn lower_due(op: &Op, invoice: Invoice, by: Money) -> Result<Invoice> {
    let invoice = Invoice { amount_due: invoice.amount_due.less(by), ..invoice };
    if invoice.amount_due > Money::ZERO {
        return save(op, invoice, &[]);
    }
    close(op, Invoice { status: InvoiceStatus::Paid, ..invoice }, ActivityType::InvoicePaid)
}

/// Stores an invoice on which nothing more is due.
fn close(op: &Op, invoice: Invoice, happened: ActivityType) -> Result<Invoice> {
    for task in [Task::Overdue, Task::ChargeRetry] {
        op.books.drop_job(task, invoice.payer, invoice.key.0)?;
    }
    let invoice = save(op, invoice, &[happened])?;
    subscriptions::review_standing(op, invoice.subscription)?;
    Ok(invoice)
}

pub fn record_payment(op: &Op, Ready { invoice, .. }: Ready, payment: Payment) -> Result<Invoice> {
    receive(op, invoice, payment.amount, payment.method.map(String::from))
}

/// What is paid beyond the amount due is kept as an excess payment.
pub(crate) fn receive(op: &Op, invoice: Invoice, amount: Money, method: Option<String>) -> Result<Invoice> {
    let applied = amount.min(invoice.amount_due);
    op.books.insert(&Settlement {
        applied,
        note: method,
        ..settlement(op, &invoice, SettlementKind::Payment, amount)?
    })?;
    balances::post_for(op, &invoice, Balance::Excess, BalanceCause::Overpayment, amount.less(applied))?;
    if applied < amount {
        history::of_invoice(&invoice).noted(op, "excess_payment_cents", amount.less(applied).0)?;
    }
    // A charge that was slow to clear can find the invoice paid by other means.
    if invoice.status.is_unpaid() { lower_due(op, invoice, applied) } else { save(op, invoice, &[]) }
}

pub fn apply_balance(op: &Op, Ready { invoice, .. }: Ready, asked: &BalanceUse) -> Result<Invoice> {
    let held = op.books.balance(invoice.payer, asked.balance)?;
    if held == Money::ZERO {
        return Err(Error::conflict("balance_empty", "This balance is empty.").at("balance"));
    }
    let amount = asked.amount.unwrap_or(held.min(invoice.amount_due));
    if amount > held {
        return Err(balances::too_little(op, held));
    }
    take_from_balance(op, &invoice, asked.balance, amount)?;
    lower_due(op, invoice, amount)
}

pub fn credit_note(op: &Op, Ready { invoice, view }: Ready, credit: CreditNote) -> Result<Invoice> {
    let promotional = view.promotional_part_of(credit.amount);
    op.books.insert(&Settlement {
        applied: Money::ZERO,
        promotional,
        note: credit.reason.map(String::from),
        ..settlement(op, &invoice, SettlementKind::CreditNote, credit.amount)?
    })?;
    balances::post_for(op, &invoice, Balance::Refundable, BalanceCause::CreditNote, credit.amount.less(promotional))?;
    balances::post_for(op, &invoice, Balance::Promotional, BalanceCause::CreditNote, promotional)?;
    history::of_invoice(&invoice).noted(op, "credit_note_cents", credit.amount.0)?;
    save(op, invoice, &[])
}

/// The balances that it took go back. Its usage is written off, unless it is to be billed again.
pub fn void(op: &Op, Ready { invoice, .. }: Ready, voiding: &Voiding) -> Result<Invoice> {
    for taken in op.books.entries_for_invoice(&invoice)? {
        balances::post_for(op, &invoice, taken.balance, BalanceCause::Returned, Money(-taken.amount.0))?;
    }
    if voiding.rebill {
        billing::release(op, &invoice, true)?;
        scheduler::usage_changed(op, &op.books.get(invoice.payer)?)?;
    }
    close(
        op,
        Invoice { status: InvoiceStatus::Voided, amount_due: Money::ZERO, ..invoice },
        ActivityType::InvoiceVoided,
    )
}

pub(crate) fn mark_overdue(op: &Op, key: Key<Invoice>) -> Result<()> {
    save(op, Invoice { status: InvoiceStatus::Overdue, ..op.books.get(key)? }, &[ActivityType::InvoiceOverdue])
        .map(drop)
}
