//! Checking customers' VAT numbers with VIES, once the merchant has turned that on.

use tallyhouse_core::{
    payer::PayerKind,
    schedule::ErrandKind,
    tax::{VatNumber, VatStatus},
};
use tallyhouse_store::Payer;

use crate::{
    Error, Lookup, Op, Result,
    errands::{self, Next, Run},
    payers,
};

fn number_of(payer: &Payer) -> Option<VatNumber> {
    let country = payer.billing_address.as_ref().and_then(|address| address.country.as_deref());
    VatNumber::of(payer.tax_id.as_deref()?, country)
}

/// Whether the payer's tax id can earn it a reverse charge.
pub(crate) fn counts(op: &Op, payer: &Payer) -> bool {
    payer.tax_id.is_some() && (!op.settings.vat_check || payer.vat_status == Some(VatStatus::Valid))
}

/// The status that `payer` is to be stored with, in the place of `stored`.
pub(crate) fn status_for(op: &Op, payer: &Payer, stored: Option<&Payer>) -> Result<Option<VatStatus>> {
    let number = number_of(payer);
    if stored.is_some_and(|stored| number_of(stored) == number) {
        return Ok(payer.vat_status);
    }
    let Some(number) = number.filter(|_| op.settings.vat_check) else { return Ok(None) };
    match op.passes(Lookup::Vat(number))? {
        Some(true) => Ok(Some(VatStatus::Valid)),
        Some(false) => Err(Error::invalid("tax_id", "VIES, the EU's register, does not know this VAT number.")),
        None => errands::hasten(op, ErrandKind::VatCheck, &payer.id).map(|()| Some(VatStatus::Unchecked)),
    }
}

/// Queues the numbers that came while the check was off.
pub(crate) fn check_all(op: &Op) -> Result<()> {
    for key in op.books.unchecked_customers()? {
        let customer = op.books.get(key)?;
        if number_of(&customer).is_some() {
            errands::hasten(op, ErrandKind::VatCheck, &customer.id)?;
            op.books.update(&Payer { vat_status: Some(VatStatus::Unchecked), ..customer })?;
        }
    }
    Ok(())
}

fn waiting(op: &Op, id: &str) -> Result<Option<(VatNumber, Payer)>> {
    let is_waiting = |customer: &Payer| customer.deleted.is_none() && customer.vat_status == Some(VatStatus::Unchecked);
    let customer =
        op.books.payer_with_id(PayerKind::Customer, id)?.filter(is_waiting).filter(|_| op.settings.vat_check);
    Ok(customer.and_then(|customer| Some((number_of(&customer)?, customer))))
}

pub(crate) fn recheck(run: &Run) -> Result<Next> {
    let asked = run.read(|op| waiting(op, &run.errand.subject))?.map(|(number, _)| number);
    let verdict = asked.as_ref().map(|number| run.engine.services.vies.check(number));
    run.record(|op| match waiting(op, &run.errand.subject)? {
        None => Ok(Next::Done),
        // The number changed while VIES was being asked.
        Some((number, _)) if Some(&number) != asked.as_ref() => Ok(Next::More),
        Some(_) if verdict == Some(VatStatus::Unchecked) => Ok(Next::Later),
        Some((_, customer)) => payers::save(op, Payer { vat_status: verdict, ..customer }).map(|_| Next::Done),
    })
}
