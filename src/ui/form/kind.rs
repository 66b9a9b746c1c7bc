//! Between what a person types and what the API takes.

use serde_json::Value;
use tallyhouse_core::{
    Invalid,
    decimal::ungroup_thousands,
    invalid,
    money::{Currency, Money},
};

/// The text of a picker that holds words but no record.
pub const UNCHOSEN: &str = "\0";

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Text,
    /// Never filled in, and left out of the request when empty.
    Secret,
    /// Typed in major units, sent in minor ones.
    Amount,
    /// Typed and sent in major units.
    UnitPrice,
    Number,
    Percent,
    Choice,
}

impl Kind {
    pub fn decode(self, value: &Value, currency: Currency) -> String {
        match (self, value) {
            (Self::Secret, _) | (_, Value::Null) => String::new(),
            (Self::Amount, _) => currency.plain(Money(value.as_i64().unwrap_or_default())),
            (Self::UnitPrice | Self::Number | Self::Percent, Value::String(text)) => {
                text.strip_suffix(".0").unwrap_or(text).to_owned()
            }
            (_, Value::String(text)) => text.clone(),
            _ => value.to_string(),
        }
    }

    pub fn encode(self, text: &str, currency: Currency) -> Result<Option<Value>, Invalid> {
        Ok(Some(match self {
            Self::Secret if text.is_empty() => return Ok(None),
            Self::Choice if text == UNCHOSEN => return invalid("Choose one of the matches from the list."),
            _ if text.trim().is_empty() => Value::Null,
            Self::Text | Self::Secret | Self::Choice => text.into(),
            Self::Amount => currency.parse_typed(text)?.0.into(),
            Self::UnitPrice => match currency.bare_number(text)? {
                number if number.is_empty() => text.into(),
                number => number.into(),
            },
            Self::Number => ungroup_thousands(text)?.into(),
            Self::Percent => {
                ungroup_thousands(text.trim().strip_suffix('%').filter(|bare| !bare.is_empty()).unwrap_or(text))?.into()
            }
        }))
    }

    /// What stands at the end of the box.
    pub fn unit(self, currency: Currency) -> Option<&'static str> {
        match self {
            Self::Amount | Self::UnitPrice => Some(currency.code()),
            Self::Percent => Some("%"),
            _ => None,
        }
    }
}
