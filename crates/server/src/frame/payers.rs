use tallyhouse_api::{account::*, customer::*};
use tallyhouse_core::payer::{
    PayerKind::{self, Account, Customer},
    PayerStatus::{self, Active, Blocked},
};
use tallyhouse_engine::{Op, Result, accounts, customers, payers};
use tallyhouse_store::Payer;

use super::Routes;

pub fn add(routes: &mut Routes) {
    routes.add::<CreateCustomer>(|op, [], call| Ok(customers::view(op, &customers::create(op, call.over(&None)?)?)));
    routes.add::<UpdateCustomer>(|op, [id], call| {
        let customer = payers::find(op, Customer, &id)?;
        let draft = call.over(&Some(customers::view(op, &customer)))?;
        Ok(customers::view(op, &customers::update(op, customer, draft)?))
    });
    routes.add::<GetCustomer>(|op, [id], _| payers::retrieve(op, Customer, &id, customers::view));
    routes.add::<ListCustomers>(|op, [], call| call.list(|query| payers::list(op, Customer, query, customers::view)));
    routes.add::<SearchCustomers>(|op, [], call| call.list(|query| payers::list(op, Customer, query, customers::view)));
    routes.add::<DeleteCustomer>(|op, [id], _| payers::delete(op, payers::find(op, Customer, &id)?));
    routes.add::<GetCustomerCommitments>(|op, [id], _| payers::commitments(op, &payers::find_any(op, Customer, &id)?));
    routes.add::<BlockCustomer>(|op, [id], _| Ok(customers::view(op, &set_status(op, Customer, &id, Blocked)?)));
    routes.add::<UnblockCustomer>(|op, [id], _| Ok(customers::view(op, &set_status(op, Customer, &id, Active)?)));

    routes.add::<CreateAccount>(|op, [], call| Ok(accounts::view(op, &accounts::create(op, call.over(&None)?)?)));
    routes.add::<UpdateAccount>(|op, [id], call| {
        let account = payers::find(op, Account, &id)?;
        let draft = call.over(&Some(accounts::view(op, &account)))?;
        Ok(accounts::view(op, &accounts::update(op, account, draft)?))
    });
    routes.add::<GetAccount>(|op, [id], _| payers::retrieve(op, Account, &id, accounts::view));
    routes.add::<ListAccounts>(|op, [], call| call.list(|query| payers::list(op, Account, query, accounts::view)));
    routes.add::<DeleteAccount>(|op, [id], _| payers::delete(op, payers::find(op, Account, &id)?));
    routes.add::<GetAccountCommitments>(|op, [id], _| payers::commitments(op, &payers::find_any(op, Account, &id)?));
    routes.add::<BlockAccount>(|op, [id], _| Ok(accounts::view(op, &set_status(op, Account, &id, Blocked)?)));
    routes.add::<UnblockAccount>(|op, [id], _| Ok(accounts::view(op, &set_status(op, Account, &id, Active)?)));
}

fn set_status(op: &Op, kind: PayerKind, id: &str, status: PayerStatus) -> Result<Payer> {
    payers::set_status(op, payers::find(op, kind, id)?, status)
}
