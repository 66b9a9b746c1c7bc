//! Which tax an invoice carries.

use serde::{Deserialize, Serialize};

use crate::{address::Address, decimal::Percent, region::same_state};

const EUROPEAN_UNION: &str = "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK";

/// A merchant's rate for a country, or for one of its states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rate {
    pub name: String,
    pub percentage: Percent,
    pub country: String,
    pub state: Option<String>,
}

impl Rate {
    /// Whether this is the rate for exactly that place.
    pub fn is_for(&self, country: &str, state: Option<&str>) -> bool {
        self.country == country
            && match (self.state.as_deref(), state) {
                (Some(own), Some(state)) => same_state(country, own, state),
                (own, state) => own == state,
            }
    }
}

keywords! {
    TaxStatus {
        Taxed = "taxed",
        /// The buyer has no address, or the merchant has no rate for it.
        NoRate = "no_rate",
        Exempt = "exempt",
        ReverseCharge = "reverse_charge",
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Treatment {
    pub status: TaxStatus,
    pub name: Option<String>,
    pub percentage: Percent,
}

pub struct Buyer<'a> {
    pub address: Option<&'a Address>,
    pub is_exempt: bool,
    pub has_vat_number: bool,
}

pub fn treatment(seller: Option<&Address>, buyer: &Buyer, rates: &[Rate]) -> Treatment {
    let untaxed = |status| Treatment { status, name: None, percentage: Percent::ZERO };
    if buyer.is_exempt {
        return untaxed(TaxStatus::Exempt);
    }
    let Some(Address { country: Some(country), state, .. }) = buyer.address else { return untaxed(TaxStatus::NoRate) };

    let seller_country = seller.and_then(|address| address.country.as_deref());
    if buyer.has_vat_number && in_union(country) && seller_country.is_some_and(|own| own != country && in_union(own)) {
        return untaxed(TaxStatus::ReverseCharge);
    }

    let rate_for = |state| rates.iter().find(|rate| rate.is_for(country, state));
    rate_for(state.as_deref()).or_else(|| rate_for(None)).map_or_else(
        || untaxed(TaxStatus::NoRate),
        |rate| Treatment { status: TaxStatus::Taxed, name: Some(rate.name.clone()), percentage: rate.percentage },
    )
}

fn in_union(country: &str) -> bool {
    EUROPEAN_UNION.split(' ').any(|member| member == country)
}

keywords! {
    VatStatus { Unchecked = "unchecked", Valid = "valid", Invalid = "invalid" }
}

/// A VAT number as the EU's register takes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VatNumber {
    /// The country's code, except that Greece is `EL` and Northern Ireland `XI`.
    pub prefix: String,
    pub number: String,
}

impl VatNumber {
    /// None when neither its own prefix nor the billing country puts a tax id in the EU.
    pub fn of(tax_id: &str, country: Option<&str>) -> Option<Self> {
        let plain: String = tax_id.chars().filter(|c| c.is_alphanumeric() || "+*".contains(*c)).collect();
        let plain = plain.to_uppercase();
        let (prefix, number) = match plain.split_at_checked(2) {
            Some((prefix, number)) if in_union(prefix) || matches!(prefix, "EL" | "XI") => (prefix, number),
            _ => (country.filter(|country| in_union(country))?, plain.as_str()),
        };
        Some(Self { prefix: if prefix == "GR" { "EL" } else { prefix }.to_owned(), number: number.to_owned() })
    }
}
