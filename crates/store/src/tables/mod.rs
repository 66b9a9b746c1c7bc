//! Each table's record, and the questions asked of it.

mod activity;
mod balances;
mod catalog;
mod contacts;
mod credits;
mod customer_query;
mod events;
mod invoices;
mod jobs;
mod lots;
mod meters;
mod payers;
mod payment_methods;
mod replays;
mod settings;
mod subscriptions;
mod tax_rates;
mod totals;

pub use activity::*;
pub use balances::*;
pub use catalog::*;
pub use contacts::*;
pub use credits::*;
pub use customer_query::*;
pub use events::*;
pub use invoices::*;
pub use jobs::*;
pub use lots::*;
pub use meters::*;
pub use payers::*;
pub use payment_methods::*;
pub use replays::*;
pub use settings::*;
pub use subscriptions::*;
pub use tax_rates::*;
pub use totals::*;
