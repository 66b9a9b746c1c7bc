//! The page of one payer, which customers and accounts share.

use leptos::prelude::*;
use serde_json::json;
use tallyhouse_api::{
    Deleted,
    account::{BlockAccount, DeleteAccount, UnblockAccount},
    customer::{BlockCustomer, DeleteCustomer, UnblockCustomer},
};
use tallyhouse_core::{
    Keyword,
    payer::{PayerKind, PayerStatus},
};

use super::{credits, events, payer, usage};
use crate::{
    api::Query,
    paths::Section,
    ui::{self, Action, Page, Tone, address},
};

pub struct PayerPage {
    pub kind: PayerKind,
    pub id: String,
    pub name: String,
    pub status: PayerStatus,
    pub about: Option<String>,
}

impl PayerPage {
    /// `details` are the cards beside what the payer holds and has used.
    pub fn view(self, details: Vec<AnyView>) -> AnyView {
        let section = Section::of_payer(self.kind);
        Page::titled(&self.name)
            .under(section.crumb())
            .badges(vec![payer::status_badge(self.status)])
            .actions(vec![
                ui::button_link("Edit", section.edit(&self.id), false),
                self.block_or_unblock(),
                self.delete(),
            ])
            .about(self.about.unwrap_or_default())
            .body(vec![ui::columns(history(self.kind, &self.id, true), details)])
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
        let (ids, question, action) =
            ([self.id.clone()], format!("Delete {}?", self.name), Action::new("Delete").destructive());
        let consequence =
            "They leave your lists, and take no more usage or credits. Any SSN is erased. Past usage stays \
                           in your reports. This cannot be undone."
                .to_owned();
        let done = |deleted: Deleted| {
            let kind = PayerKind::parse(&deleted.object).unwrap_or(PayerKind::Customer);
            ui::toast(if kind == PayerKind::Customer { "Customer deleted" } else { "Account deleted" });
            address::go(&Section::of_payer(kind).list());
        };
        match self.kind {
            PayerKind::Customer => {
                action.confirms::<DeleteCustomer>(question, consequence, "Delete customer", ids, done)
            }
            PayerKind::Account => action.confirms::<DeleteAccount>(question, consequence, "Delete account", ids, done),
        }
    }
}

/// What is left to see of a deleted payer.
pub fn deleted(kind: PayerKind, id: &str) -> AnyView {
    let notice = ui::notice(Tone::Neutral, format!("This {kind} was deleted. Its history stays here."));
    Page::titled(format!("Deleted {kind}"))
        .under(Section::of_payer(kind).crumb())
        .body(views![notice, history(kind, id, false)])
}

fn history(kind: PayerKind, id: &str, is_live: bool) -> Vec<AnyView> {
    let own: Query = vec![(kind.word(), id.to_owned())];
    let add =
        |label, section: Section| Vec::from_iter(is_live.then(|| ui::button_link(label, section.create(&own), false)));
    let report =
        ui::button_link("View report", Section::Reports.filtered(&[own[0].clone(), ("view", "payer".into())]), false);
    vec![
        ui::section("Credits", add("Issue credit", Section::Credits), vec![credits::panel(own.clone(), false)]),
        ui::section("Usage in the last 30 days", vec![report], vec![usage::recent_totals(own.clone())]),
        ui::section("Latest events", add("Record usage", Section::Usage), vec![events::panel(own.clone(), false)]),
    ]
}
