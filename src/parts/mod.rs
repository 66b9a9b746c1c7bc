//! Billing parts that several pages share.

pub mod address;
pub mod balances;
pub mod contacts;
pub mod credits;
pub mod events;
pub mod failures;
pub mod format;
pub mod invoices;
pub mod meters;
pub mod notation;
pub mod payer;
pub mod payer_page;
pub mod payment_methods;
pub mod product;
pub mod statement;
pub mod subscriptions;
pub mod threshold;
pub mod timeline;
pub mod usage;
