//! Listing and searching payers.

use tallyhouse_core::{
    payer::{PayerKind, PayerStatus},
    time::Range,
};

use crate::{Books, Page, Payer, Result, Window, db::Dialect, fold, select::Select};

/// Common text fills a page from this many of the newest payers, sooner than an index could list all who have it.
const NEWEST: i64 = 1000;
/// More trigrams than this narrow a search no further.
const MOST_TRIGRAMS: usize = 64;
/// A row id in `payer_trigrams` is the scope, and then this many bits of the payer's key.
const KEY_BITS: u32 = 40;

pub struct PayerSearch<'a> {
    /// Part of any searchable field, or a whole id.
    pub anywhere: Option<&'a str>,
    pub name: Option<&'a str>,
    pub email: Option<&'a str>,
    pub phone: Option<&'a str>,
    pub status: Option<PayerStatus>,
    pub created: Range,
}

impl<'a> PayerSearch<'a> {
    pub fn anywhere(anywhere: Option<&'a str>) -> Self {
        Self { anywhere, name: None, email: None, phone: None, status: None, created: Range::ALL }
    }
}

impl<'a> Books<'a> {
    pub fn payers(self, kind: PayerKind, search: &PayerSearch, window: Window) -> Result<Page<Payer>> {
        let by_id = search.anywhere.map(|id| self.payer(kind, id)).transpose()?.flatten();
        let anywhere = search.anywhere.filter(|_| by_id.is_none());
        let matching = || {
            self.select()
                .is("kind", kind)
                .and("deleted IS NULL", &[])
                .maybe("seq", by_id.as_ref().map(|payer| payer.key))
                .containing("search_folded", anywhere)
                .containing("name_folded", search.name)
                .containing("email_folded", search.email)
                .containing("phone_folded", search.phone)
                // Written out, so that the planners see that the index of blocked payers applies.
                .when(search.status, |select, status| select.and(&format!("status = '{status}'"), &[]))
                .within("created", search.created)
        };
        let text =
            [anywhere, search.name, search.email, search.phone].into_iter().flatten().max_by_key(|text| text.len());
        let Some(text) = text.filter(|_| window.after.is_none() && window.order.is_none()) else {
            return matching().newest_first(window);
        };
        let older = self.last_key::<Payer>()?.0 - NEWEST;
        let newest = matching().and("seq > ?", values![older]).newest_first(window)?;
        if newest.has_more || older <= 0 { Ok(newest) } else { self.by_trigrams(matching(), text, window) }
    }

    /// The index only narrows the search down. `matching` still decides.
    fn by_trigrams(self, matching: Select<'a, Payer>, text: &str, window: Window) -> Result<Page<Payer>> {
        if self.tx.dialect == Dialect::Postgres {
            // Whether the index helps depends on the text, so no plan made for another text will do.
            self.tx.script("SET LOCAL plan_cache_mode = force_custom_plan")?;
            return matching.containing("search_folded", Some(text)).page("seq + 0 DESC", window);
        }
        let folded = fold(text);
        let letters: Vec<_> = folded.chars().collect();
        let first = self.scope.id << KEY_BITS;
        let (trigrams, joint): (Vec<String>, _) = match letters.len() {
            ..3 => (self.trigrams_starting_with(&folded)?, " OR "),
            _ => (covering_trigrams(&letters), " AND "),
        };
        let quoted: Vec<_> = trigrams.iter().map(|trigram| format!("\"{}\"", trigram.replace('"', "\"\""))).collect();
        let indexed =
            "seq IN (SELECT rowid - ? FROM payer_trigrams WHERE payer_trigrams MATCH ? AND rowid BETWEEN ? AND ?)";
        match quoted.len() {
            0 => Ok(Page { rows: Vec::new(), has_more: false }),
            1..=MOST_TRIGRAMS => matching
                .and(indexed, values![first, quoted.join(joint), first, first + (1 << KEY_BITS) - 1])
                .newest_first(window),
            _ => matching.newest_first(window),
        }
    }

    /// One more than the most that are used, if there are that many.
    fn trigrams_starting_with(self, start: &str) -> Result<Vec<String>> {
        let sql = "SELECT term FROM payer_trigram_terms WHERE term >= ? AND term <= ? LIMIT ?";
        let last = format!("{start}{0}{0}", char::MAX);
        self.tx.query(sql, values![start, last, MOST_TRIGRAMS as i64 + 1])?.iter_mut().map(|row| row.take()).collect()
    }
}

/// The fewest that hold every letter. More would hardly narrow a search, and each is one more list to read.
fn covering_trigrams(letters: &[char]) -> Vec<String> {
    let starts = (0..letters.len()).step_by(3).map(|at| at.min(letters.len() - 3));
    starts.take(MOST_TRIGRAMS).map(|at| String::from_iter(&letters[at..at + 3])).collect()
}
