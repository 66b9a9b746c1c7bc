//! Subscriptions, invoices, balances and tax.

use tallyhouse_api::{Endpoint, activity::*, balance::*, invoice::*, report::*, subscription::*, tax_rate::*};
use tallyhouse_core::payer::PayerKind::{self, Account, Customer};
use tallyhouse_engine::{
    Op, Result, activity, balances, invoices, payers, scheduler, subscriptions, tax_rates, thresholds,
};

use crate::routing::{Call, Routes};

pub fn add(routes: &mut Routes) {
    routes.add::<CreateSubscription>(|op, [], call| {
        subscriptions::view(op, &subscriptions::create(op, call.request()?)?)
    });
    routes.add::<GetSubscription>(|op, [id], _| subscriptions::view(op, &subscriptions::find(op, &id)?));
    routes.add::<ListSubscriptions>(|op, [], call| call.list(|query| subscriptions::list(op, query)));
    routes.add::<CancelSubscription>(|op, [id], call| {
        subscriptions::view(op, &subscriptions::cancel(op, &id, &call.request()?)?)
    });
    routes.add::<ResumeSubscription>(|op, [id], _| subscriptions::view(op, &subscriptions::resume(op, &id)?));
    routes.add::<PreviewSubscription>(|op, [], call| subscriptions::preview(op, call.request()?));
    routes.add::<GetUpcomingInvoices>(|op, [id], _| subscriptions::upcoming(op, &subscriptions::find(op, &id)?));
    routes.add::<GetSubscriptionReport>(|op, [], call| subscriptions::report(op, &call.request()?.0));
    routes.add::<GetThresholdProgress>(|op, [], call| thresholds::progress(op, &call.request()?.0));

    routes.add::<InvoiceUsage>(|op, [], call| invoices::view(op, &invoices::draft_usage(op, call.request()?)?));
    routes.add::<PreviewUsageInvoice>(|op, [], call| subscriptions::preview_usage(op, &call.request()?));
    routes.add::<GetInvoice>(|op, [id], _| invoices::view(op, &invoices::find(op, &id)?));
    routes.add::<ListInvoices>(|op, [], call| call.list(|query| invoices::list(op, query)));
    routes.add::<DeleteInvoice>(|op, [id], _| invoices::delete_draft(op, &id));
    routes.add::<IssueInvoice>(|op, [id], _| invoices::view(op, &invoices::issue(op, &id)?));
    routes.add::<VoidInvoice>(|op, [id], call| {
        let invoice = invoices::ready_for(op, &id, InvoiceAction::Void)?;
        invoices::view(op, &invoices::void(op, invoice, &call.request()?)?)
    });
    routes.add::<RecordPayment>(|op, [id], call| {
        let invoice = invoices::ready_for(op, &id, InvoiceAction::Pay)?;
        let payment = call.over(&invoice.view)?;
        invoices::view(op, &invoices::record_payment(op, invoice, payment)?)
    });
    routes.add::<ApplyBalance>(|op, [id], call| {
        let invoice = invoices::ready_for(op, &id, InvoiceAction::Pay)?;
        let asked = call.over(&invoice.view)?;
        invoices::view(op, &invoices::apply_balance(op, invoice, &asked)?)
    });
    routes.add::<IssueCreditNote>(|op, [id], call| {
        let invoice = invoices::ready_for(op, &id, InvoiceAction::CreditNote)?;
        let note = call.over(&invoice.view)?;
        invoices::view(op, &invoices::credit_note(op, invoice, note)?)
    });

    routes.add::<GetCustomerBalances>(|op, [id], _| balances::view(op, &payers::find_any(op, Customer, &id)?));
    routes.add::<GetAccountBalances>(|op, [id], _| balances::view(op, &payers::find_any(op, Account, &id)?));
    routes.add::<AdjustCustomerBalance>(|op, [id], call| adjust_balance(op, Customer, &id, call));
    routes.add::<AdjustAccountBalance>(|op, [id], call| adjust_balance(op, Account, &id, call));
    routes.add::<ListBalanceEntries>(|op, [], call| call.list(|query| balances::entries(op, query)));

    routes.add::<CreateTaxRate>(|op, [], call| tax_rates::create(op, call.request()?));
    routes.add::<ListTaxRates>(|op, [], call| call.list(|query| tax_rates::list(op, query.paging)));
    routes.add::<DeleteTaxRate>(|op, [id], _| tax_rates::delete(op, &id));

    routes.add::<ListActivity>(|op, [], call| call.list(|query| activity::list(op, query)));
    routes.add::<ListBillingFailures>(|op, [], call| call.list(|query| scheduler::list_failures(op, query)));
    routes.add::<RetryBilling>(|op, [id], _| scheduler::retry(op, &id));
}

fn adjust_balance(
    op: &Op,
    kind: PayerKind,
    id: &str,
    call: Call<impl Endpoint<Request = Adjustment>>,
) -> Result<PayerBalances> {
    let payer = payers::find(op, kind, id)?;
    balances::adjust(op, &payer, call.over(&balances::view(op, &payer)?)?)?;
    balances::view(op, &payer)
}
