//! Values from a short list, under the names that other systems give them.

use tallyhouse_core::{
    Invalid, Keyword, invalid,
    money::Currency,
    payer::PayerStatus,
    pricing::{Interval, PurchaseType},
};
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use super::number::is_digits;

/// What is left of text when case, spacing, punctuation and accents are ignored.
pub fn key(text: &str) -> String {
    text.nfkd().filter(|c| c.is_alphanumeric() && !is_combining_mark(*c)).flat_map(char::to_lowercase).collect()
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

pub fn flag(text: &str) -> Result<bool, Invalid> {
    const YES: &str = "true t yes y 1 on x checked enabled active ja oui si wahr vrai verdadero";
    const NO: &str = "false f no n 0 off unchecked disabled inactive archived none nein non falsch faux falso";
    let is_number = text.contains(|c: char| c.is_ascii_digit());
    let word = if is_number { text.trim_end_matches(".00").trim_end_matches(".0").to_owned() } else { key(text) };
    if is_among(&word, YES) || matches!(text, "✓" | "✔") {
        Ok(true)
    } else if is_among(&word, NO) {
        Ok(false)
    } else {
        invalid("Enter yes or no.")
    }
}

/// Stripe's `reverse` is no exemption: a reverse charge follows from the tax id and the country.
pub fn exemption(text: &str) -> Result<bool, Invalid> {
    match key(text).as_str() {
        "exempt" | "taxexempt" => Ok(true),
        "taxable" | "notexempt" | "reverse" => Ok(false),
        _ => flag(text),
    }
}

pub fn keyword<K: Keyword>(text: &str) -> Result<&'static str, Invalid> {
    with_synonyms::<K>(text, &[])
}

fn with_synonyms<K: Keyword>(text: &str, synonyms: &[(K, &str)]) -> Result<&'static str, Invalid> {
    let word = key(text);
    let own = K::ALL.iter().copied().find(|keyword| key(keyword.word()) == word);
    let synonym = || synonyms.iter().find(|(_, words)| is_among(&word, words)).map(|(keyword, _)| *keyword);
    own.or_else(synonym).map_or_else(|| K::parse(text), Ok).map(K::word)
}

pub fn status(text: &str) -> Result<&'static str, Invalid> {
    with_synonyms(text, &[(PayerStatus::Active, "enabled"), (PayerStatus::Blocked, "suspended banned")])
}

const ONE_TIME: &str = "onetime once oneoff single nonrecurring";

pub fn purchase_type(text: &str) -> Result<&'static str, Invalid> {
    with_synonyms(text, &[(PurchaseType::OneTime, ONE_TIME), (PurchaseType::Recurring, "subscription plan")])
}

/// Empty for a product that does not recur.
pub fn interval(text: &str) -> Result<&'static str, Invalid> {
    const SYNONYMS: [(Interval, &str); 6] = [
        (Interval::Daily, "day 1day perday everyday"),
        (Interval::Weekly, "week 1week perweek everyweek"),
        (Interval::Monthly, "month mo 1month permonth everymonth"),
        (Interval::Quarterly, "quarter quarterly 3months perquarter everyquarter"),
        (Interval::HalfYearly, "halfyear halfyearly semiannual semiannually 6months"),
        (Interval::Yearly, "year yr annual annually 1year 12months peryear everyyear every12months"),
    ];
    let word = key(text);
    if word == "none" || is_among(&word, ONE_TIME) { Ok("") } else { with_synonyms(text, &SYNONYMS) }
}

pub fn currency_code(text: &str) -> Result<&'static str, Invalid> {
    Currency::parse(text).map(Currency::code)
}

/// The number in `Net 30` or `30 days`. Anything else is left for the API's own rule.
pub fn days(text: &str) -> String {
    let lower = text.to_lowercase();
    let number = lower.trim_start_matches("net").trim_end_matches("days").trim();
    match number {
        "due on receipt" | "due upon receipt" => "0",
        _ if is_digits(number) => number,
        _ => text,
    }
    .to_owned()
}
