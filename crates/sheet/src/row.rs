//! The rows below a header.

use serde_json::{Map, Value};

use crate::{
    column::{Column, Conventions},
    file::record::{Cell, Record, trim},
    ssn,
    value::{number::Numeral, word::key},
    write::without_guard,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// As a spreadsheet numbers it, title and empty rows included.
    pub number: i64,
    /// An object of API parameters. Empty cells are left out.
    pub params: Value,
    /// A field and a message, which never repeats the value. The field is `row` for a fault of the whole row.
    pub problems: Vec<(String, String)>,
    /// One for each of the survey's columns, then any overflow. What could be an SSN is blanked.
    pub cells: Vec<String>,
}

/// The shape of a table, as its header gives it.
pub struct Table {
    pub header: Record,
    pub is_delimited: bool,
    pub is_exact: bool,
    /// The columns that are mapped to the SSN, or whose header suggests one.
    pub ssn_columns: Vec<usize>,
}

impl Table {
    pub fn is_data(&self, record: &Record) -> bool {
        let is_same = |(cell, header): (&str, &str)| cell.eq_ignore_ascii_case(header);
        let repeats_header = record.filled().zip(self.header.filled()).all(is_same)
            && record.filled().count() == self.header.filled().count();
        let is_code_fence = record.width() == 1 && trim(record.cell(0).text) == "```";
        record.number > self.header.number && !repeats_header && !is_code_fence
    }

    /// A cell without what CSV needs to keep it from a spreadsheet: a formula's guard, or `="007"`.
    pub fn cell<'a>(&self, record: &'a Record, index: usize) -> Cell<'a> {
        let cell = record.cell(index);
        let text = if self.is_exact { cell.text } else { cell.text.trim_start() };
        let unwrapped =
            || text.trim_end().strip_prefix("=\"")?.strip_suffix('"').filter(|inside| !inside.contains('"'));
        let bare = if self.is_delimited { without_guard(text).or_else(unwrapped) } else { None };
        Cell { text: bare.unwrap_or(cell.text), ..cell }
    }

    /// An unquoted delimiter has pushed a value past the last header.
    pub fn overflows(&self, record: &Record) -> bool {
        let is_unnamed = |index: &usize| trim(self.header.cell(*index).text).is_empty();
        self.is_delimited
            && record.width() > self.header.width()
            && (0..record.width()).rev().take_while(is_unnamed).any(|index| !trim(record.cell(index).text).is_empty())
    }

    pub fn could_be_ssn(&self, record: &Record, index: usize) -> bool {
        let text = self.cell(record, index).text;
        let may_have_moved = self.is_delimited && record.width() != self.header.width() && !self.ssn_columns.is_empty();
        self.ssn_columns.contains(&index) || ssn::has_shape(text) || (may_have_moved && ssn::has_nine_digits(text))
    }
}

pub struct RowReader {
    pub table: Table,
    pub conventions: Conventions,
    pub columns: Vec<Column>,
    /// The indexes of the survey's columns.
    pub listed: Vec<usize>,
    pub last_row: i64,
}

impl RowReader {
    pub fn read(&self, record: &Record) -> Row {
        let (mut params, mut problems) = (Map::new(), Vec::new());
        let overflows = self.table.overflows(record);
        if overflows {
            let message = "This row has more cells than the header. Put quotes around text that holds the delimiter.";
            problems.push(("row".to_owned(), message.to_owned()));
        } else if self.is_totals(record) {
            problems.push(("row".to_owned(), "This looks like a row of totals.".to_owned()));
        }
        // A preview shows the parameters, and in a row that has slipped any of them could be the SSN.
        for column in self.columns.iter().filter(|it| !(overflows && self.table.could_be_ssn(record, it.index))) {
            match column.value(self.table.cell(record, column.index), self.conventions) {
                Ok(Some(value)) => insert(&mut params, &column.target.name, value),
                Err(problem) if !overflows => problems.push((column.target.name.clone(), problem.0)),
                _ => {}
            }
        }
        Row { number: record.number, params: Value::Object(params), problems, cells: self.cells(record, overflows) }
    }

    fn is_totals(&self, record: &Record) -> bool {
        let mut cells = record.filled();
        record.number == self.last_row
            && !self.table.is_exact
            && cells
                .next()
                .is_some_and(|label| matches!(key(label).as_str(), "total" | "totals" | "grandtotal" | "sum"))
            && cells.all(|text| Numeral::split(text).is_some())
    }

    fn cells(&self, record: &Record, overflows: bool) -> Vec<String> {
        let past_listed = self.listed.last().map_or(0, |last| last + 1);
        let overflow = past_listed..if overflows { record.width() } else { 0 };
        let text = |index: usize| {
            if self.table.could_be_ssn(record, index) { "" } else { self.table.cell(record, index).text }
        };
        self.listed.iter().copied().chain(overflow).map(text).map(str::to_owned).collect()
    }
}

/// Only the first dot nests, since a metadata key can have more.
fn insert(params: &mut Map<String, Value>, path: &str, value: Value) {
    let (name, entries): (&str, Map<String, Value>) = match (path.split_once('.'), value) {
        (Some((name, entry)), value) => (name, Map::from_iter([(entry.to_owned(), value)])),
        (None, Value::Object(entries)) => (path, entries),
        (None, value) => {
            params.insert(path.to_owned(), value);
            return;
        }
    };
    if let Value::Object(object) = params.entry(name).or_insert_with(|| Value::Object(Map::new())) {
        object.extend(entries);
    }
}
