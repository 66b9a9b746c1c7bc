//! Text search. Neither database ignores case in every script, so both sides are folded here.

use unicode_normalization::UnicodeNormalization;

/// One spelling for text that differs only in case or in how its accents are encoded.
pub fn fold(text: &str) -> String {
    // Going up and down again joins the letters that have two lower-case forms, as σ and ς do.
    let folded = text.nfd().flat_map(char::to_lowercase).flat_map(char::to_uppercase).flat_map(char::to_lowercase);
    // Turkish İ would otherwise keep its dot as a mark of its own.
    folded.collect::<String>().replace("i\u{307}", "i").nfc().collect()
}

/// Several fields as one searchable text.
pub(crate) fn fold_all(fields: &[Option<&str>]) -> String {
    fold(&fields.iter().flatten().copied().collect::<Vec<_>>().join("\n"))
}

/// A `LIKE` pattern, with `!` as its escape, in which every character of `text` is plain.
pub(crate) fn prefix_pattern(text: &str) -> String {
    fold(text).replace('!', "!!").replace('%', "!%").replace('_', "!_") + "%"
}

pub(crate) fn contains_pattern(text: &str) -> String {
    format!("%{}", prefix_pattern(text))
}
