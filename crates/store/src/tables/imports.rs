use tallyhouse_core::time::Instant;

use crate::{Books, Json, Key, Page, Result, Window};

record! {
    /// Its times are on the real clock.
    pub struct Import in "imports" {
        pub id: String,
        pub kind: String,
        pub filename: Option<String>,
        pub dry_run: bool,
        pub headers: Vec<String>,
        pub unused_columns: Vec<String>,
        pub row_count: i64,
        pub made: i64,
        pub skipped: i64,
        pub failed: i64,
        pub finished: bool,
        pub failure: Option<String>,
        pub started: Instant,
        pub advanced: Instant,
    }
}

record! {
    pub struct FailedRow in "failed_rows" {
        pub import: Key<Import>,
        pub number: i64,
        /// Each field, with its message.
        pub problems: Json<Vec<(String, String)>>,
        pub cells_sealed: String,
    }
}

impl Books<'_> {
    pub fn imports(self, window: Window) -> Result<Page<Import>> {
        self.select().newest_first(window)
    }

    pub fn failed_rows(self, import: Key<Import>, window: Window) -> Result<Page<FailedRow>> {
        self.select().is("import", import).newest_first(window)
    }
}
