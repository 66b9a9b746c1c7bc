use leptos::prelude::*;
use serde_json::json;
use tallyhouse_api::{
    account::{Account, CreateAccount, GetAccount, UpdateAccount},
    payer::Retrieved,
};
use tallyhouse_core::payer::{AccountType, PayerKind};

use super::type_label;
use crate::{
    pages::{form_page, record_form, show_saved},
    parts::{address, format, payer, payer_page},
    paths::Section::Accounts,
    ui::{
        self,
        form::{Form, group, row},
    },
};

pub fn edit(id: &str) -> AnyView {
    record_form::<GetAccount>(id, |found| match found {
        Retrieved::Live(account) => form(Some(account)),
        Retrieved::Deleted(deleted) => payer_page::deleted(PayerKind::Account, &deleted.id),
    })
}

pub fn form(account: Option<Account>) -> AnyView {
    let saved = |account: Account| show_saved("Account saved", Accounts, &account.id);
    let form = match &account {
        Some(old) => {
            // Both profiles start from the one on file, so that changing the type keeps the email and the address.
            let mut initial = format::json(old);
            let profile = initial["profile"][old.account_type.to_string()].take();
            initial["profile"] = json!({"individual": profile, "business": profile});
            Form::sending::<UpdateAccount>([old.id.clone()], account.clone(), initial, saved)
        }
        None => Form::sending::<CreateAccount>([], None, json!({"type": AccountType::Business}), saved),
    };
    let types = [AccountType::Business, AccountType::Individual].map(|kind| (kind.to_string(), type_label(kind)));
    let external_id = form.line("external_id", "External ID").optional().hint("Its id in your own system.");
    let fields = vec![
        group(
            "Details",
            views![form.radios("type", "Type", types.into()), row(views![external_id, payer::threshold_field(form)])],
        ),
        ui::remount(form.watch("type"), move |kind| profile(form, &kind)),
        group("Your own data", views![form.metadata()]),
    ];
    form_page(Accounts, "account", account.map(|old| (old.id, old.name)), form, fields)
}

fn profile(form: Form, kind: &str) -> AnyView {
    let name = match kind.parse() {
        Ok(AccountType::Individual) => row(views![
            form.line("profile.individual.name.first_name", "First name"),
            form.line("profile.individual.name.last_name", "Last name").optional(),
        ]),
        _ => form.line("profile.business.legal_business_name", "Legal business name").into_render(),
    };
    let email = form.special(&format!("profile.{kind}.email"), "Email", "email", "off").optional();
    views![
        group("Profile", views![name, email]),
        group("Address", address::fields(form, &format!("profile.{kind}.address")))
    ]
    .into_any()
}
