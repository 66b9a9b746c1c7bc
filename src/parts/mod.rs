//! Billing parts that several pages share.

pub mod address;
pub mod credits;
pub mod events;
pub mod format;
pub mod meters;
pub mod payer;
pub mod payer_page;
pub mod product;
pub mod timeline;
pub mod usage;
