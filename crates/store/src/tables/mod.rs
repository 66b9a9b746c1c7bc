//! Each table's record, and the questions asked of it.

mod activity;
mod balances;
mod catalog;
mod credits;
mod events;
mod invoices;
mod jobs;
mod lots;
mod meters;
mod payers;
mod replays;
mod settings;
mod subscriptions;
mod tax_rates;
mod totals;

pub use activity::*;
pub use balances::*;
pub use catalog::*;
pub use credits::*;
pub use events::*;
pub use invoices::*;
pub use jobs::*;
pub use lots::*;
pub use meters::*;
pub use payers::*;
pub use replays::*;
pub use settings::*;
pub use subscriptions::*;
pub use tax_rates::*;
pub use totals::*;
