//! The first pass over a file, which decides how the second reads it.

use std::{
    io::{Read, Seek},
    ops::ControlFlow,
};

use tallyhouse_api::import::{AmountUnit, DecimalMark, ImportColumn, ImportKind, ImportOptions, Question};
use tallyhouse_core::{money::Currency, text::counted};

use crate::{
    MAX_COLUMNS, MAX_ROWS, Refusal, Row,
    column::{Column, Conventions},
    field::{Holds, export_header},
    file::{
        Source,
        record::{Cell, Record, trim},
    },
    form::{Evidence, Form},
    header,
    layout::{Layout, Search},
    mapping::{Mapping, Target},
    refusal::Halt,
    row::{RowReader, Table},
    ssn,
};

pub struct Survey {
    /// What the file was taken for, such as `CSV in UTF-8, with semicolons`.
    pub format: String,
    pub rows: i64,
    /// Less those with no header, no value and no field.
    pub columns: Vec<ImportColumn>,
    /// At most one for each option.
    pub questions: Vec<Question>,
    pub obstacle: Option<Refusal>,
    source: Source,
    reader: RowReader,
}

/// Reads the whole file, and decides each column's field and form from all its rows.
///
/// An error is for a file that cannot be shown at all, or an option that does not fit it.
pub fn survey<F: Read + Seek>(
    file: &mut F,
    kind: ImportKind,
    options: &ImportOptions,
    currency: Currency,
) -> Result<Survey, Refusal> {
    let Layout { source, heading, question } = Search { kind, options }.layout(file)?;
    let mut headers = heading.headers();
    if !source.is_delimited() {
        headers.resize(heading.widest, String::new());
    }
    let Mapping { targets, obstacle } = Mapping::new(kind, &headers, &options.columns)?;
    let table = table(kind, &source, heading.record, &headers, &targets);
    let mut columns = mapped_columns(&headers, targets, options, &table, &source);
    let tally = Tally::take(file, &source, &table, &columns)?;

    let mut questions = Vec::from_iter(question);
    let may_ask = !(table.is_exact && source.is_comma_separated());
    for (at, evidence) in &tally.evidence {
        let column = &mut columns[*at];
        let (form, doubts) = evidence.settle(column.form, &cited(&headers, column.index), currency);
        column.form = form;
        for doubt in doubts {
            if may_ask && questions.iter().all(|asked| asked.option != doubt.option) {
                questions.push(doubt);
            }
        }
    }

    let described = describe(&headers, &columns, &tally.examples);
    let listed = described.iter().map(|column| column.position as usize - 1).collect();
    let (epoch, has_unreadable_bytes) = (source.epoch(), source.has_unreadable_bytes());
    let conventions = Conventions { currency, epoch, is_exact: table.is_exact, has_unreadable_bytes };
    let reader = RowReader { table, conventions, columns, listed, last_row: tally.last_row };
    Ok(Survey { format: source.describe(), rows: tally.rows, columns: described, questions, obstacle, source, reader })
}

impl Survey {
    /// The first question or the obstacle, worded for the API and the command.
    pub fn refusal(&self) -> Option<Refusal> {
        self.questions.first().map(Refusal::unanswered).or_else(|| self.obstacle.clone())
    }

    /// By header, or as `#3` for a column that has none.
    pub fn unused_columns(&self) -> Vec<String> {
        let unused = self.columns.iter().filter(|column| column.field.is_none());
        unused.map(|it| if it.header.is_empty() { format!("#{}", it.position) } else { it.header.clone() }).collect()
    }

    /// Streams the data rows until `visit` breaks. While there is a [`Self::refusal`], it gives that.
    pub fn read<F: Read + Seek>(
        &self,
        file: &mut F,
        mut visit: impl FnMut(Row) -> ControlFlow<()>,
    ) -> Result<(), Refusal> {
        self.refusal().map_or(Ok(()), Err)?;
        self.source.scan(file, &mut |record: &Record| {
            let stops = self.reader.table.is_data(record) && visit(self.reader.read(record)).is_break();
            if stops { Err(Halt::SeenEnough) } else { Ok(()) }
        })
    }
}

fn table(kind: ImportKind, source: &Source, header: Record, headers: &[String], targets: &[Option<Target>]) -> Table {
    let is_ours = (0..header.width()).map(|index| header.cell(index).text).eq(export_header(kind));
    let holds_ssn = |&index: &usize| {
        matches!(targets[index], Some(Target { holds: Holds::Ssn, .. })) || ssn::is_suggested_by(&headers[index])
    };
    let ssn_columns = (0..headers.len()).filter(holds_ssn).collect();
    Table { header, is_delimited: source.is_delimited(), is_exact: is_ours && source.is_delimited(), ssn_columns }
}

/// Each with what the options and its header say of its form.
fn mapped_columns(
    headers: &[String],
    targets: Vec<Option<Target>>,
    options: &ImportOptions,
    table: &Table,
    source: &Source,
) -> Vec<Column> {
    // A spreadsheet that saves our export again with semicolons also writes decimal commas.
    let own_decimal = (table.is_exact && source.is_comma_separated()).then_some(DecimalMark::Point);
    let own_unit = table.is_exact.then_some(AmountUnit::Major);
    let column = |(index, target): (usize, Option<Target>)| {
        let (target, text) = (target?, headers[index].as_str());
        let unit = options.amounts.or(own_unit).or(header::amount_unit(text));
        let form = Form { order: options.date_order, decimal: options.decimal.or(own_decimal), unit };
        let header_mark = header::currency_mark(text).filter(|_| matches!(target.holds, Holds::Amount));
        Some(Column { index, target, form, is_utc: header::says_utc(text), header_mark })
    };
    targets.into_iter().enumerate().filter_map(column).collect()
}

fn cited(headers: &[String], index: usize) -> String {
    if headers[index].is_empty() { format!("#{}", index + 1) } else { format!("\"{}\"", headers[index]) }
}

fn describe(headers: &[String], mapped: &[Column], examples: &[Option<String>]) -> Vec<ImportColumn> {
    let all = examples.iter().enumerate().map(|(index, example)| ImportColumn {
        position: index as i64 + 1,
        header: headers.get(index).cloned().unwrap_or_default(),
        example: example.clone(),
        field: mapped.iter().find(|column| column.index == index).map(|column| column.target.name.clone()),
    });
    all.filter(|column| !column.header.is_empty() || column.example.is_some() || column.field.is_some()).collect()
}

/// What is gathered from all the rows.
struct Tally {
    rows: i64,
    last_row: i64,
    examples: Vec<Option<String>>,
    /// With its column's place among the mapped ones.
    evidence: Vec<(usize, Evidence)>,
}

impl Tally {
    fn take<F: Read + Seek>(file: &mut F, source: &Source, table: &Table, columns: &[Column]) -> Result<Self, Refusal> {
        let with_form = (0..columns.len()).filter(|at| Evidence::matters_for(columns[*at].target.holds));
        let evidence = with_form.map(|at| (at, Evidence::default())).collect();
        let mut tally = Self { rows: 0, last_row: 0, examples: vec![None; MAX_COLUMNS], evidence };
        source.scan(file, &mut |record: &Record| {
            if table.is_data(record) {
                tally.count(record)?;
                // The cells of a row that has slipped say nothing of their columns.
                if !table.overflows(record) {
                    tally.keep_examples(record, table);
                    tally.observe(record, table, columns, source.is_comma_separated());
                }
            }
            Ok(())
        })?;
        Ok(tally)
    }

    fn count(&mut self, record: &Record) -> Result<(), Refusal> {
        self.rows += 1;
        self.last_row = record.number;
        if self.rows > MAX_ROWS {
            let limit = counted(MAX_ROWS, "row");
            return Err(Refusal::of_file(format!("A file can have at most {limit}. Split it, and import the parts.")));
        }
        Ok(())
    }

    fn keep_examples(&mut self, record: &Record, table: &Table) {
        for (index, example) in self.examples.iter_mut().enumerate().take(record.width()) {
            if example.is_none() {
                let text = trim(table.cell(record, index).text);
                // Under a header that says nothing of it, nine digits can still be an SSN.
                let could_be_ssn =
                    || table.could_be_ssn(record, index) || (text.len() == 9 && ssn::has_nine_digits(text));
                *example = (!text.is_empty()).then(|| ssn::shown(text, could_be_ssn()));
            }
        }
    }

    fn observe(&mut self, record: &Record, table: &Table, columns: &[Column], is_comma_separated: bool) {
        for (at, evidence) in &mut self.evidence {
            let Column { index, target, .. } = &columns[*at];
            let cell = table.cell(record, *index);
            // A question quotes what it saw.
            if table.ssn_columns.is_empty() || !table.could_be_ssn(record, *index) {
                evidence.observe(
                    target.holds,
                    record.number,
                    Cell { text: trim(cell.text), ..cell },
                    is_comma_separated,
                );
            }
        }
    }
}
