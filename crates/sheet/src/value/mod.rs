//! The ways that people write one value.

pub mod country;
pub mod currency;
pub mod moment;
pub mod number;
pub mod word;
