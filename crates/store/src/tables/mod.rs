//! Each table's record, and the questions asked of it.

mod activity;
mod catalog;
mod credits;
mod events;
mod lots;
mod meters;
mod payers;
mod replays;
mod settings;
mod totals;

pub use activity::*;
pub use catalog::*;
pub use credits::*;
pub use events::*;
pub use lots::*;
pub use meters::*;
pub use payers::*;
pub use replays::*;
pub use settings::*;
pub use totals::*;
