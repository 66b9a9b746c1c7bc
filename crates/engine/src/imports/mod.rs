//! Importing a file, a part at a time.
//!
//! A row that has no id of its own is given one made from what it says, so importing it again finds
//! its record. That is also how an import that was cut short is finished: it is run again.

mod catalog;
mod customers;
mod report;
mod run;
mod usage;

use std::{
    collections::HashSet,
    hash::{BuildHasher, RandomState},
    io::{Read, Seek},
    ops::ControlFlow,
};

pub use report::{failed_rows, find, list, view};
use serde_json::{Value, json};
use tallyhouse_api::{
    history::Subject,
    import::{ImportKind, ImportOptions, ImportPreview, SampleRow},
};
use tallyhouse_sheet::{Refusal, Row, SSN_MASK, Survey};
use tallyhouse_store::Import;

use crate::{Engine, Error, Op, Result, access::Caller, history, op::new_id, real_time};

const SAMPLE_ROWS: usize = 100;

/// What became of one row.
enum Fate {
    /// With what identifies its record.
    Created(String),
    Skipped,
    /// Each field, with its message.
    Refused(Vec<(String, String)>),
}

impl Fate {
    /// A fault of the server's is no row's fate, and stops the import.
    fn of(outcome: Result<Self>) -> Result<Self> {
        let one = |field: Option<&str>, error: &Error| vec![(field.unwrap_or("row").to_owned(), error.to_string())];
        Ok(Self::Refused(match outcome {
            Ok(fate) => return Ok(fate),
            Err(fault) if !fault.is_refusal() => return Err(fault),
            Err(Error::Invalid(errors)) => {
                errors.iter().map(|(field, message)| (field.into(), message.into())).collect()
            }
            Err(ref error @ (Error::NotFound { field, .. } | Error::Conflict { field, .. })) => one(field, error),
            Err(ref error @ Error::InsufficientCredits(_)) => one(Some("value"), error),
            Err(error) => one(None, &error),
        }))
    }
}

impl From<Refusal> for Error {
    fn from(Refusal { option, message }: Refusal) -> Self {
        Self::invalid(&option, message)
    }
}

/// Text that is the same whenever the parameters mean the same, in whatever order their columns came.
fn canonical(params: &Value) -> String {
    let mut params = params.clone();
    params.sort_all_objects();
    params.to_string()
}

/// The id of a row that has none. It is a keyed hash, since the row can hold an SSN.
fn derived_id(op: &Op, content: &str, generation: u32) -> String {
    let hash = op.vault.fingerprint(&format!("import {} {generation} {content}", op.books.scope.id()));
    let bits = u128::from_str_radix(&hash[..32], 16).unwrap_or_default();
    uuid::Builder::from_random_bytes(bits.to_be_bytes()).into_uuid().to_string()
}

/// What an import carries from one batch to the next.
struct Intake {
    kind: ImportKind,
    options: ImportOptions,
    references: usage::References,
    /// Hashes of what a dry run would have made by now, since none of it is in the store.
    imagined: (RandomState, HashSet<u64>),
}

impl Intake {
    fn new(kind: ImportKind, options: ImportOptions) -> Self {
        Self { kind, options, references: Default::default(), imagined: Default::default() }
    }

    fn batch_size(&self) -> usize {
        if self.kind == ImportKind::Usage { 5000 } else { 250 }
    }

    fn take(&mut self, op: &Op, rows: &[Row]) -> Result<Vec<Fate>> {
        if !self.options.dry_run {
            return self.store(op, rows);
        }
        let Err(fates) = op.books.attempt(|| Err::<(), _>(self.store(op, rows)))? else { return Ok(Vec::new()) };
        let (hasher, imagined) = &mut self.imagined;
        let once = |fate| match fate {
            Fate::Created(identity) if !imagined.insert(hasher.hash_one(&identity)) => Fate::Skipped,
            fate => fate,
        };
        Ok(fates?.into_iter().map(once).collect())
    }

    fn store(&mut self, op: &Op, rows: &[Row]) -> Result<Vec<Fate>> {
        let readable = rows.iter().filter(|row| row.problems.is_empty()).map(|row| &row.params);
        let one_by_one = |store: fn(&Op, &Value) -> Result<Fate>| {
            readable.clone().map(|params| Fate::of(op.books.attempt(|| store(op, params))?)).collect::<Result<Vec<_>>>()
        };
        let mut fates = match self.kind {
            ImportKind::Customers => one_by_one(customers::store)?,
            ImportKind::Products => one_by_one(catalog::store)?,
            ImportKind::Usage => usage::store(op, readable, &mut self.references, self.options.billable)?,
        }
        .into_iter();
        let fate = |row: &Row| row.problems.is_empty().then(|| fates.next()).flatten();
        Ok(rows
            .iter()
            .map(fate)
            .zip(rows)
            .map(|(fate, row)| fate.unwrap_or_else(|| Fate::Refused(row.problems.clone())))
            .collect())
    }
}

/// An import that has been accepted and recorded, and has yet to read its rows.
pub struct Accepted<F> {
    file: F,
    survey: Survey,
    intake: Intake,
    import: Import,
}

impl<F> Accepted<F> {
    pub fn id(&self) -> &str {
        &self.import.id
    }
}

impl Engine {
    fn survey(
        &self,
        caller: &Caller,
        kind: ImportKind,
        options: &ImportOptions,
        file: &mut (impl Read + Seek),
    ) -> Result<Survey> {
        Ok(tallyhouse_sheet::survey(file, kind, options, self.read_as(caller, |op| Ok(op.currency()))?)?)
    }

    pub fn preview_import(
        &self,
        caller: &Caller,
        kind: ImportKind,
        options: &ImportOptions,
        mut file: impl Read + Seek,
    ) -> Result<ImportPreview> {
        let (survey, mut rows) = (self.survey(caller, kind, options, &mut file)?, Vec::new());
        if survey.refusal().is_none() {
            survey.read(&mut file, |row| {
                rows.push(row);
                if rows.len() < SAMPLE_ROWS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
        }
        let mut intake = Intake::new(kind, ImportOptions { dry_run: true, ..options.clone() });
        let fates = self.write_as(caller, |op| intake.take(op, &rows))?;
        Ok(ImportPreview {
            object: "import_preview".into(),
            format: survey.format,
            rows: survey.rows,
            fields: tallyhouse_sheet::fields(kind),
            columns: survey.columns,
            questions: survey.questions,
            obstacle: survey.obstacle.map(|obstacle| obstacle.message),
            sample: rows.into_iter().zip(fates).map(sample_row).collect(),
        })
    }

    /// Reads the file through once, and refuses it if anything about it is unclear.
    pub fn accept_import<F: Read + Seek>(
        &self,
        caller: &Caller,
        kind: ImportKind,
        options: &ImportOptions,
        mut file: F,
    ) -> Result<Accepted<F>> {
        let survey = self.survey(caller, kind, options, &mut file)?;
        survey.refusal().map_or(Ok(()), Err)?;
        let intake = Intake::new(kind, options.clone());
        let import = self.write_as(caller, |op| begin(op, kind, options, &survey))?;
        Ok(Accepted { file, survey, intake, import })
    }
}

fn begin(op: &Op, kind: ImportKind, options: &ImportOptions, survey: &Survey) -> Result<Import> {
    let import = Import {
        key: op.books.next_key()?,
        id: new_id(),
        kind: kind.to_string(),
        filename: options.filename.clone(),
        dry_run: options.dry_run,
        headers: survey.columns.iter().map(|column| column.header.clone()).collect(),
        unused_columns: survey.unused_columns(),
        row_count: survey.rows,
        made: 0,
        skipped: 0,
        failed: 0,
        finished: false,
        failure: None,
        started: real_time(),
        advanced: real_time(),
    };
    op.books.insert(&import)?;
    if !import.dry_run {
        let name = import.filename.as_deref().unwrap_or(&import.kind);
        history::of(Subject::Import, &import.id, name).created(op, &json!({"kind": kind, "rows": survey.rows}))?;
    }
    Ok(import)
}

fn sample_row((Row { number, params: mut values, .. }, fate): (Row, Fate)) -> SampleRow {
    if let Some(ssn) = values.get_mut("ssn") {
        *ssn = SSN_MASK.into();
    }
    let skipped = matches!(fate, Fate::Skipped);
    let problems = if let Fate::Refused(problems) = fate { problems } else { Vec::new() };
    SampleRow { row: number, skipped, values, errors: report::row_errors(number, problems).collect() }
}
