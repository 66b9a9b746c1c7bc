//! Whoever usage, credits, subscriptions and invoices belong to.

use crate::text::Reference;

/// Lumen writes a customer's id after this, and `/v1` takes that form too.
pub const CUSTOMER_ID_PREFIX: &str = "cust_";

keywords! {
    PayerKind { Customer = "customer", Account = "account" }
}

keywords! {
    PayerStatus { Active = "active", Blocked = "blocked" }
}

keywords! {
    AccountType { Individual = "individual", Business = "business" }
}

/// A customer or an account, named by id. It cannot be both.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PayerRef {
    pub kind: PayerKind,
    pub id: Reference,
}

/// First and last name, split at the last space. One word is a first name.
pub fn split_name(name: &str) -> (Option<String>, Option<String>) {
    match name.rsplit_once(' ') {
        Some((first, last)) => (Some(first.trim_end().to_owned()), Some(last.to_owned())),
        None => (Some(name.to_owned()), None),
    }
}

/// First and last name joined, or the company when there is neither.
pub fn join_name(first: Option<&str>, last: Option<&str>, company: Option<&str>) -> Option<String> {
    match (first, last) {
        (Some(first), Some(last)) => Some(format!("{first} {last}")),
        _ => first.or(last).or(company).map(str::to_owned),
    }
}
