use tallyhouse_api::{account::*, contact::*, customer::*, payment_method::*};
use tallyhouse_core::payer::{
    PayerKind::{self, Account, Customer},
    PayerStatus::{self, Active, Blocked},
};
use tallyhouse_engine::{
    Op, Result, access::customer_view::shown, accounts, contacts, customers, payers, payment_methods as methods,
    to_json,
};
use tallyhouse_store::Payer;

use crate::routing::{Handler, Routes};

pub fn add(routes: &mut Routes) {
    routes.add::<CreateCustomer>(|op, [], call| customers::view(op, &customers::create(op, call.over(&None)?)?));
    routes.add::<UpdateCustomer>(|op, [id], call| {
        let customer = payers::find(op, Customer, &id)?;
        let draft = call.over(&Some(shown(op, customers::view(op, &customer)?)?))?;
        customers::view(op, &customers::update(op, customer, draft)?)
    });
    routes.add::<GetCustomer>(|op, [id], _| payers::retrieve(op, Customer, &id, customers::view));
    routes.add::<ListCustomers>(|op, [], call| call.list(|query| payers::list(op, Customer, query, customers::view)));
    routes.add::<SearchCustomers>(|op, [], call| call.list(|query| payers::list(op, Customer, query, customers::view)));
    routes.add::<DeleteCustomer>(|op, [id], _| payers::delete(op, payers::find(op, Customer, &id)?));
    routes.add::<GetCustomerCommitments>(|op, [id], _| payers::commitments(op, &payers::find_any(op, Customer, &id)?));
    routes.add::<BlockCustomer>(|op, [id], _| customers::view(op, &set_status(op, Customer, &id, Blocked)?));
    routes.add::<UnblockCustomer>(|op, [id], _| customers::view(op, &set_status(op, Customer, &id, Active)?));

    routes.insert::<MoveCustomer>(Handler::Stepped(|engine, caller, incoming| {
        let CustomerMove { from_merchant, customer } = incoming.parse()?;
        let moved = engine.move_customer(
            caller,
            &from_merchant,
            |from| payers::find(from, Customer, &customer),
            customers::view,
        );
        to_json(&moved.map_err(|error| error.at("customer"))?)
    }));

    routes.add::<ListContacts>(|op, [id], _| {
        Ok(Contacts { data: contacts::list(op, &payers::find_any(op, Customer, &id)?)? })
    });
    routes.add::<AddContact>(|op, [id], call| contacts::add(op, &payers::find(op, Customer, &id)?, call.over(&None)?));
    routes.add::<UpdateContact>(|op, [id, contact_id], call| {
        let contact = contacts::find(op, &payers::find(op, Customer, &id)?, &contact_id)?;
        contacts::update(op, &contact, call.over(&Some(contacts::view(contact.clone())))?)
    });
    routes.add::<DeleteContact>(|op, [id, contact_id], _| {
        contacts::delete(op, contacts::find(op, &payers::find(op, Customer, &id)?, &contact_id)?)
    });

    routes.add::<AddPaymentMethod>(|op, [], call| methods::view(op, &methods::add(op, call.request()?)?));
    routes.add::<GetPaymentMethod>(|op, [id], _| methods::view(op, &methods::find(op, &id)?));
    routes.add::<ListPaymentMethods>(|op, [], call| call.list(|query| methods::list(op, query)));
    routes.add::<MakeDefaultMethod>(|op, [id], _| {
        methods::view(op, &methods::make_default(op, methods::find(op, &id)?)?)
    });
    routes.add::<DeletePaymentMethod>(|op, [id], _| methods::delete(op, methods::find(op, &id)?));

    routes.add::<CreateAccount>(|op, [], call| Ok(accounts::view(op, &accounts::create(op, call.over(&None)?)?)));
    routes.add::<UpdateAccount>(|op, [id], call| {
        let account = payers::find(op, Account, &id)?;
        let draft = call.over(&Some(accounts::view(op, &account)))?;
        Ok(accounts::view(op, &accounts::update(op, account, draft)?))
    });
    routes.add::<GetAccount>(|op, [id], _| {
        payers::retrieve(op, Account, &id, |op, account| Ok(accounts::view(op, account)))
    });
    routes.add::<ListAccounts>(|op, [], call| {
        call.list(|query| payers::list(op, Account, query, |op, account| Ok(accounts::view(op, account))))
    });
    routes.add::<DeleteAccount>(|op, [id], _| payers::delete(op, payers::find(op, Account, &id)?));
    routes.add::<GetAccountCommitments>(|op, [id], _| payers::commitments(op, &payers::find_any(op, Account, &id)?));
    routes.add::<BlockAccount>(|op, [id], _| Ok(accounts::view(op, &set_status(op, Account, &id, Blocked)?)));
    routes.add::<UnblockAccount>(|op, [id], _| Ok(accounts::view(op, &set_status(op, Account, &id, Active)?)));
}

fn set_status(op: &Op, kind: PayerKind, id: &str, status: PayerStatus) -> Result<Payer> {
    payers::set_status(op, payers::find(op, kind, id)?, status)
}
