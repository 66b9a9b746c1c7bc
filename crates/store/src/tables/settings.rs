use tallyhouse_core::{
    address::Address,
    money::{Currency, Money},
    time::Instant,
};

use crate::{Books, Event, Key, Meter, Payer, Product, Result};

record! {
    pub struct Settings in "settings" {
        pub name: String,
        pub address: Option<Address>,
        pub currency: Currency,
        pub time_zone: String,
        pub threshold: Money,
        pub embed_origins: Vec<String>,
        pub allow_moves_to: Vec<String>,
        pub held_clock: Option<Instant>,
        pub checked_event: Key<Event>,
    }
}

impl Settings {
    /// Each merchant and mode has one row.
    pub const KEY: Key<Self> = Key::new(1);
}

impl Books<'_> {
    pub fn is_empty(self) -> Result<bool> {
        Ok(!self.holds_amounts()? && !self.select::<Payer>().exists()?)
    }

    /// Whether any record is in the merchant's currency.
    pub fn holds_amounts(self) -> Result<bool> {
        Ok(self.select::<Product>().exists()? || self.select::<Meter>().exists()?)
    }
}
