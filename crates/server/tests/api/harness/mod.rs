//! What a test needs: `use crate::harness::*`, then `Shop::open()`.

mod builders;
mod checks;
mod client;
mod database;
mod server;
mod shop;

use std::{sync::Barrier, thread};

pub use serde_json::{Value, json};

pub use self::{
    builders::{event_params, over},
    checks::{column, holds, id},
    client::{Client, Reply, encoded, path},
    database::{Database, Merchant, OWNER, PASSWORD},
    server::Server,
    shop::Shop,
};

pub const CUSTOMERS: &str = "/v1/customers";
pub const ACCOUNTS: &str = "/v1/accounts";
pub const PRODUCTS: &str = "/v1/products";
pub const METERS: &str = "/v1/billing/metering";
pub const EVENTS: &str = "/v1/billing/metering_events";
pub const BATCH: &str = "/v1/billing/metering_events/batch";
pub const CREDITS: &str = "/v1/billing/billing_credit";
pub const REPORTS: &str = "/v1/billing/report";
pub const SETTINGS: &str = "/v1/settings";

/// Runs `work(0)`, `work(1)` and so on, on threads that start together. Gives the results in that order.
pub fn at_once<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let (start, work) = (&Barrier::new(count), &work);
    thread::scope(|scope| {
        let mut threads = Vec::new();
        for number in 0..count {
            threads.push(scope.spawn(move || {
                start.wait();
                work(number)
            }));
        }
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
