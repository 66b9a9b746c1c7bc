//! The page of one payer, which customers and accounts share.

use leptos::prelude::*;
use serde_json::json;
use tallyhouse_api::{
    account::{BlockAccount, DeleteAccount, GetAccountCommitments, UnblockAccount},
    customer::{BlockCustomer, DeleteCustomer, GetCustomerCommitments, UnblockCustomer},
    payer::Commitments,
    report::GetThresholdProgress,
};
use tallyhouse_core::{
    Keyword,
    money::Money,
    payer::{PayerKind, PayerStatus},
    text::counted,
};

use super::{
    balances, credits, events, failures, history, invoices, mail, payer, payment_methods, related, subscriptions,
    threshold, usage,
};
use crate::{
    api::{self, Query},
    paths::Section,
    permit,
    ui::{self, Action, Page, Tone, address, form::Form},
};

pub struct PayerPage {
    pub kind: PayerKind,
    pub id: String,
    pub name: String,
    pub status: PayerStatus,
    pub about: Option<String>,
    /// Buttons, and sections, that only this kind of payer has.
    pub own_actions: Vec<AnyView>,
    pub own_sections: Vec<AnyView>,
}

impl PayerPage {
    /// `details` are the cards beside what the payer holds and has used.
    pub fn view(mut self, mut details: Vec<AnyView>) -> AnyView {
        let own = vec![(self.kind.word(), self.id.clone())];
        details.splice(..0, permit::may_see(Section::Reports).then(|| unbilled_card(own.clone())));
        let section = Section::of_payer(self.kind);
        let mut actions = vec![ui::button_link("Edit", section.edit(&self.id), false), self.block_or_unblock()];
        actions.append(&mut self.own_actions);
        actions.push(self.delete());
        let mut sections = holdings(self.kind, &self.id, true);
        sections.push(payment_methods::section(self.kind, &self.id));
        sections.extend(self.own_sections);
        sections.extend([mail::panel(own.clone()), history::panel(&self.id)]);
        Page::titled(&self.name)
            .under(section.crumb())
            .badges(vec![payer::status_badge(self.status)])
            .actions(actions)
            .about(self.about.unwrap_or_default())
            .body(vec![failures::notices(own), ui::columns(sections, details)])
    }

    fn block_or_unblock(&self) -> AnyView {
        let (ids, question) = ([self.id.clone()], format!("Block {}?", self.name));
        let consequence = "They will not be charged, and cannot start a subscription. Their usage is still recorded \
                           and invoiced. You can unblock them at any time."
            .to_owned();
        let (block, unblock) = (Action::new("Block"), Action::new("Unblock"));
        match (self.kind, self.status) {
            (PayerKind::Customer, PayerStatus::Active) => {
                block.confirms::<BlockCustomer>(question, consequence, "Block customer", ids, |_| {
                    ui::toast("Customer blocked")
                })
            }
            (PayerKind::Account, PayerStatus::Active) => {
                block.confirms::<BlockAccount>(question, consequence, "Block account", ids, |_| {
                    ui::toast("Account blocked")
                })
            }
            (PayerKind::Customer, PayerStatus::Blocked) => {
                unblock.sends::<UnblockCustomer>(ids, json!({}), "Customer unblocked")
            }
            (PayerKind::Account, PayerStatus::Blocked) => {
                unblock.sends::<UnblockAccount>(ids, json!({}), "Account unblocked")
            }
        }
    }

    fn delete(&self) -> AnyView {
        let (kind, id) = (self.kind, StoredValue::new(self.id.clone()));
        let delete = Action::new("Delete").destructive();
        let delete = match kind {
            PayerKind::Customer => delete.needs::<DeleteCustomer>(),
            PayerKind::Account => delete.needs::<DeleteAccount>(),
        };
        delete.opens(format!("Delete {}?", self.name), move |close| {
            let commitments = api::load_once(move || match kind {
                PayerKind::Customer => api::get::<GetCustomerCommitments>([id.get_value()], Vec::new()),
                PayerKind::Account => api::get::<GetAccountCommitments>([id.get_value()], Vec::new()),
            });
            let done = move |_| {
                close.done(if kind == PayerKind::Customer { "Customer deleted" } else { "Account deleted" });
                address::go(&Section::of_payer(kind).list());
            };
            let (form, submit) = match kind {
                PayerKind::Customer => (Form::sending::<DeleteCustomer>([id.get_value()], (), json!({}), done), "Delete customer"),
                PayerKind::Account => (Form::sending::<DeleteAccount>([id.get_value()], (), json!({}), done), "Delete account"),
            };
            let always = "They leave your lists, and take no more usage or credits. Any SSN and payment methods are erased, at Stripe too. Their invoices and \
                          past usage stay. This cannot be undone.";
            form.destructive().in_dialog(submit, close, views![ui::loaded(commitments, consequences), view! { <p>{always}</p> }])
        })
    }
}

fn consequences(Commitments { live_subscriptions, unbilled_amount_cents, currency, .. }: Commitments) -> AnyView {
    let cancels = (live_subscriptions > 0).then(|| format!("Cancels {}.", counted(live_subscriptions, "subscription")));
    let bills = (unbilled_amount_cents > Money::ZERO).then(|| {
        format!("Issues a last invoice for {} of unbilled usage, before tax.", currency.format(unbilled_amount_cents))
    });
    let sentences: Vec<_> = cancels.into_iter().chain(bills).collect();
    (!sentences.is_empty()).then(|| ui::notice(Tone::Warning, sentences.join(" "))).into_any()
}

fn unbilled_card(own: Query) -> AnyView {
    let query = own.clone();
    let progress =
        ui::loaded(api::load(move || api::get::<GetThresholdProgress>([], query.clone())), move |progress| {
            let invoice =
                threshold::invoice_button(&own, &progress).map(|button| view! { <div class="actions">{button}</div> });
            view! { <div class="section">{threshold::progress(&progress)} {invoice}</div> }.into_any()
        });
    ui::card("Threshold progress", vec![progress])
}

/// What is left to see of a deleted payer.
pub fn deleted(kind: PayerKind, id: &str) -> AnyView {
    let notice = ui::notice(Tone::Neutral, format!("This {kind} was deleted. Its history stays here."));
    Page::titled(format!("Deleted {kind}")).under(Section::of_payer(kind).crumb()).body(views![
        notice,
        holdings(kind, id, false),
        history::panel(id)
    ])
}

fn holdings(kind: PayerKind, id: &str, is_live: bool) -> Vec<AnyView> {
    let own: Query = vec![(kind.word(), id.to_owned())];
    let add =
        |label, section: Section| Vec::from_iter(is_live.then(|| ui::button_link(label, section.create(&own), false)));
    let report =
        ui::button_link("View report", Section::Reports.filtered(&[own[0].clone(), ("view", "payer".into())]), false);
    views![
        related(Section::Subscriptions, "Subscriptions", add("New subscription", Section::Subscriptions), || {
            subscriptions::panel(own.clone(), false)
        }),
        related(Section::Invoices, "Invoices", add("Invoice usage", Section::Invoices), || invoices::panel(
            own.clone()
        )),
        related(Section::Credits, "Credits", add("Issue credit", Section::Credits), || credits::panel(
            own.clone(),
            false
        )),
        related(Section::Reports, "Usage in the last 30 days", vec![report], || usage::recent_totals(own.clone())),
        related(Section::Usage, "Latest events", add("Record usage", Section::Usage), || events::panel(
            own.clone(),
            events::Omit::Payer
        )),
        balances::section(kind, id, is_live),
    ]
}
