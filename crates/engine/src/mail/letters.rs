//! What each mail says, and who gets it.

use tallyhouse_api::{
    invoice::InvoiceAction,
    mail::Messages,
    statement::{self, Notation},
};
use tallyhouse_core::{
    charge::ChargeStatus,
    invoice::InvoiceStatus,
    schedule::{MailKind, MailStatus},
    time::Zone,
};
use tallyhouse_outbound::mail::one_line;
use tallyhouse_store::{Contact, Invoice, Json, Key, Mail, Payer, Subscription, fold};

use super::{check_server, post, view};
use crate::{Error, Op, Result, documents::LocalNotation, invoices};

struct Draft {
    kind: MailKind,
    invoice: Option<Key<Invoice>>,
    subject: String,
    text: String,
}

impl Draft {
    fn post_to(self, op: &Op, payer: &Payer, mut addresses: Vec<String>) -> Result<Vec<Mail>> {
        let mut seen = std::collections::HashSet::new();
        addresses.retain(|address| seen.insert(fold(address)));
        let body = signed(op, &self.text);
        let mail = |recipient| Mail {
            key: Key::default(),
            id: String::new(),
            payer: payer.key,
            invoice: self.invoice,
            kind: self.kind,
            status: MailStatus::Pending,
            recipient,
            subject: one_line(&self.subject),
            body: body.clone(),
            attempts: 0,
            error: None,
            created: op.now,
        };
        addresses.into_iter().map(|address| post(op, mail(address))).collect()
    }
}

fn signed(op: &Op, text: &str) -> String {
    format!("Hello,\n\n{text}\n\n{}\n", one_line(&op.settings.name))
}

fn contacts(op: &Op, payer: &Payer, wants: fn(&Contact) -> bool) -> Result<Vec<String>> {
    let contacts = op.books.contacts(payer.key)?.into_iter();
    Ok(contacts.filter(|contact| contact.enabled && wants(contact)).map(|contact| contact.email).collect())
}

pub(crate) fn invoice_issued(op: &Op, invoice: &Invoice) -> Result<Vec<Mail>> {
    let payer = op.books.get(invoice.payer)?;
    let own = payer.email.clone().or(payer.billing_addressee.as_ref().and_then(|addressee| addressee.email.clone()));
    let addresses = [Vec::from_iter(own), contacts(op, &payer, |contact| contact.send_billing_email)?].concat();
    let subject = format!("{} from {}", statement::title(&invoice.label()), op.settings.name);
    let text = about_invoice(op, invoice, &payer)?;
    Draft { kind: MailKind::Invoice, invoice: Some(invoice.key), subject, text }.post_to(op, &payer, addresses)
}

/// A mail about an invoice, in the words that are true of it now. Any other stays as it is.
pub(super) fn brought_up_to_date(op: &Op, mail: Mail) -> Result<Mail> {
    let Some(invoice) = mail.invoice else { return Ok(mail) };
    let text = about_invoice(op, &op.books.get(invoice)?, &op.books.get(mail.payer)?)?;
    Ok(Mail { body: signed(op, &text), ..mail })
}

fn about_invoice(op: &Op, invoice: &Invoice, payer: &Payer) -> Result<String> {
    let locale = invoice.particulars.as_ref().and_then(|Json(kept)| kept.locale.as_deref());
    let notation = LocalNotation::new(invoice.currency, locale);
    let (title, total) = (statement::title(&invoice.label()), notation.money(invoice.total));
    let due = what_is_due(op, invoice, &notation)?;
    Ok(format!("{title} for {}, of {total}, is attached.\n\n{due}", one_line(payer.label())))
}

fn what_is_due(op: &Op, invoice: &Invoice, notation: &dyn Notation) -> Result<String> {
    if invoice.status == InvoiceStatus::Paid {
        return Ok("It is paid. Thank you.".into());
    }
    let (due, date) = (notation.money(invoice.amount_due), invoice.due_date.map(|date| notation.date(date)));
    let request = format!("{due} is due on {}.", date.unwrap_or_default().trim_end_matches('.'));
    Ok(match op.books.charges(invoice.key)?.pop() {
        Some(charge) if charge.status.is_open() => format!("{due} is being charged to {}.", charge.method_title),
        Some(charge) if charge.status == ChargeStatus::Failed => {
            format!("{} could not be charged. {request}", charge.method_title)
        }
        _ => request,
    })
}

pub fn send_invoice(op: &Op, id: &str) -> Result<Messages> {
    let invoice = invoices::ready_for(op, id, InvoiceAction::Send)?.invoice;
    check_server(op)?;
    let sent = invoice_issued(op, &invoice)?;
    if sent.is_empty() {
        return Err(Error::conflict("no_recipient", "This payer has no email address, and no billing contact."));
    }
    Ok(Messages { data: sent.iter().map(|mail| view(op, mail)).collect::<Result<_>>()? })
}

fn notice(op: &Op, payer: &Payer, kind: MailKind, subject: String, text: String) -> Result<()> {
    let addresses = contacts(op, payer, |contact| contact.send_account_email)?;
    Draft { kind, invoice: None, subject, text }.post_to(op, payer, addresses).map(drop)
}

/// `what` is a sentence such as `Visa ending in 4242 was added.`
pub(crate) fn method_changed(op: &Op, payer: Key<Payer>, what: &str) -> Result<()> {
    let payer = op.books.get(payer)?;
    let subject = format!("Your payment method with {} has changed", op.settings.name);
    let text = format!("The payment methods of {} have changed: {what}", one_line(payer.label()));
    notice(op, &payer, MailKind::MethodChanged, subject, text)
}

pub(crate) fn subscription_ended(op: &Op, subscription: &Subscription) -> Result<()> {
    let (payer, product) = (op.books.get(subscription.payer)?, one_line(&subscription.product_name));
    let notation = LocalNotation::new(subscription.currency, payer.locale.as_deref());
    let day = notation.date(op.zone.date(subscription.canceled.unwrap_or(op.now)));
    let text =
        format!("The subscription of {} to {product} ended on {day}, and will not renew.", one_line(payer.label()));
    notice(op, &payer, MailKind::SubscriptionCanceled, format!("Your subscription to {product} is canceled"), text)
}
