//! What a column's header says about it.

use std::{collections::HashMap, sync::LazyLock};

use tallyhouse_api::import::{AmountUnit, ImportKind};
use tallyhouse_core::{Keyword, money::Currency};

use crate::{
    field::{self, Field, Holds},
    value::{currency, number::narrow, word::key},
};

/// Past this, a cell is prose.
const MAX_HEADER_BYTES: usize = 255;
const MINOR_UNITS: [&str; 6] = ["incents", "cents", "inminorunits", "minorunits", "minor", "pence"];
const OTHER_NOTES: [&str; 8] = ["utc", "gmt", "yyyymmdd", "ddmmyyyy", "mmddyyyy", "unix", "required", "optional"];

#[derive(Clone, Copy)]
pub struct Guess {
    pub field: &'static Field,
    /// Lower is surer.
    pub rank: u8,
}

type Index = HashMap<String, Guess>;

static INDEXES: LazyLock<HashMap<ImportKind, Index>> =
    LazyLock::new(|| ImportKind::ALL.iter().map(|kind| (*kind, index(*kind))).collect());

fn index(kind: ImportKind) -> Index {
    let mut guesses: Vec<(String, Guess)> = Vec::new();
    for field in field::all(kind) {
        let (name, label) = (key(field.name), key(field.label));
        let (strong, weak) = field.synonyms.split_once('|').unwrap_or((field.synonyms, ""));
        let strong = strong.split_whitespace().chain([name.as_str(), label.as_str()]).map(|word| (word, 1_u8));
        for (word, rank) in strong.chain(weak.split_whitespace().map(|word| (word, 3))) {
            for prefix in field.prefixes {
                guesses.push((format!("{prefix}{word}"), Guess { field, rank: rank + u8::from(prefix.is_empty()) }));
            }
        }
        guesses.extend([(label, Guess { field, rank: 2 }), (name, Guess { field, rank: 0 })]);
    }
    // The last entry under a key is the one that stays.
    guesses.sort_by_key(|(_, guess)| std::cmp::Reverse(guess.rank));
    guesses.into_iter().collect()
}

pub fn guess(kind: ImportKind, header: &str) -> Option<Guess> {
    let index = INDEXES.get(&kind).filter(|_| header.len() <= MAX_HEADER_BYTES)?;
    let (header, whole) = (narrow(header), key(header));
    let find = |name: &str| index.get(name).copied();
    let is_quantity = |guess: &Guess| matches!(guess.field.holds, Holds::Amount | Holds::Number | Holds::Percentage);
    let without_note = || MINOR_UNITS.iter().chain(&OTHER_NOTES).find_map(|note| find(whole.strip_suffix(*note)?));
    // Elsewhere a bracket can change the meaning, as in `Address (old)` or `Created (PST)`.
    let without_unit = || find(&key(header.split_once(['(', '['])?.0)).filter(is_quantity);
    let without_code = || {
        let (name, code) = whole.split_at_checked(whole.len().checked_sub(3)?)?;
        find(name).filter(|guess| is_quantity(guess) && Currency::parse(code).is_ok())
    };
    find(&whole).or_else(without_note).or_else(without_unit).or_else(without_code)
}

/// The key in `KEY (metadata)`, `metadata[KEY]` or `metadata.KEY`.
pub fn metadata_key(header: &str) -> Option<String> {
    let header = header.replace('（', "(").replace('）', ")");
    let lower = header.to_ascii_lowercase();
    let between = |(start, end): (&str, &str)| {
        let inside = lower.strip_prefix(start)?.strip_suffix(end)?;
        header.get(start.len()..start.len() + inside.len())
    };
    let found = [("", "(metadata)"), ("metadata[", "]"), ("metadata.", "")].into_iter().find_map(between)?;
    Some(found.trim().to_owned()).filter(|found| !found.is_empty())
}

pub fn says_utc(header: &str) -> bool {
    let name = key(header);
    name.ends_with("utc") || name.ends_with("gmt")
}

/// The sign or code in `Price ($)` or `price_eur`.
pub fn currency_mark(header: &str) -> Option<String> {
    let header = narrow(header);
    let mut words = header.split([' ', '_', '-', '(', ')', '[', ']', ',', '/']).skip(1);
    words.find(|word| currency::is_mark(word)).map(str::to_owned)
}

pub fn amount_unit(header: &str) -> Option<AmountUnit> {
    let name = key(header);
    if MINOR_UNITS.iter().any(|unit| name.contains(*unit)) {
        Some(AmountUnit::Minor)
    } else {
        (currency_mark(header).is_some() || name.ends_with("dollars")).then_some(AmountUnit::Major)
    }
}
