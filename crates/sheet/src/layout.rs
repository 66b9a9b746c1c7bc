//! Where the table is: its encoding and delimiter or its sheet, and its header row.

use std::{
    cmp::Reverse,
    collections::HashSet,
    io::{Read, Seek},
};

use tallyhouse_api::import::{Delimiter, ImportKind, ImportOptions, Question};
use tallyhouse_core::Keyword;

use crate::{
    Refusal,
    file::{
        Source, Visit,
        delimited::{self, declared_delimiter},
        encoding::Charset,
        record::Record,
        signature,
        xlsx::{Sheet, Workbook},
    },
    header, mapping,
    refusal::{Halt, finished, question},
    ssn,
    value::word::key,
};

/// How many rows that are not blank are searched for the header.
const TOP_ROWS: usize = 50;

pub struct Layout {
    pub source: Source,
    pub heading: Heading,
    pub question: Option<Question>,
}

pub struct Heading {
    pub record: Record,
    /// How many fields its cells name.
    recognised: usize,
    /// How many of the rows below it have as many cells.
    rows_alike: usize,
    has_rows: bool,
    /// The width of the widest row near the top.
    pub widest: usize,
}

impl Heading {
    /// A file with no header has data here, so what could be an SSN is hidden.
    pub fn headers(&self) -> Vec<String> {
        self.record.trimmed().map(|text| ssn::shown(text, ssn::has_shape(text) || ssn::has_nine_digits(text))).collect()
    }
}

pub struct Search<'a> {
    pub kind: ImportKind,
    pub options: &'a ImportOptions,
}

impl Search<'_> {
    pub fn layout<F: Read + Seek>(&self, file: &mut F) -> Result<Layout, Refusal> {
        let start = signature::start_of(file)?;
        if signature::is_zip(&start) { self.in_workbook(file) } else { self.in_text(file, &start) }
    }

    fn in_text<F: Read + Seek>(&self, file: &mut F, start: &[u8]) -> Result<Layout, Refusal> {
        signature::require_text(start)?;
        let (charset, question) = Charset::detect(file, start, self.options.encoding.as_deref())?;
        let declared = declared_delimiter(&charset.first_line(start));
        let candidates: Vec<u8> = match self.options.delimiter.map(byte_of).or(declared) {
            Some(delimiter) => vec![delimiter],
            None => Delimiter::ALL.iter().copied().map(byte_of).collect(),
        };
        let (mut found, mut failure) = (Vec::<(u8, Heading)>::new(), None);
        for delimiter in candidates {
            match self
                .heading(1 + i64::from(declared.is_some()), |visit| delimited::scan(file, charset, delimiter, visit))
            {
                Ok(heading) => found.extend(heading.map(|heading| (delimiter, heading))),
                Err(refusal) => failure = failure.or(Some(refusal)),
            }
        }
        let best = found.into_iter().min_by_key(|(_, it)| Reverse((it.recognised, it.rows_alike, it.record.width())));
        match (best, failure) {
            // Under any other delimiter a header that is too wide reads as one cell.
            (Some((_, heading)), Some(failure)) if heading.recognised == 0 && heading.record.width() == 1 => {
                Err(failure)
            }
            (Some((delimiter, heading)), _) => {
                Ok(Layout { source: Source::Delimited { charset, delimiter }, heading, question })
            }
            (None, failure) => Err(failure.unwrap_or_else(|| self.nothing_found())),
        }
    }

    fn in_workbook<F: Read + Seek>(&self, file: &mut F) -> Result<Layout, Refusal> {
        let workbook = Workbook::open(file)?;
        let mut found: Vec<(Sheet, Heading)> = Vec::new();
        for sheet in self.candidate_sheets(&workbook)? {
            let heading = self.heading(1, |visit| workbook.scan(file, &sheet, visit))?;
            found.extend(heading.map(|heading| (sheet, heading)));
        }
        keep_if_any(&mut found, |(_, heading)| mapping::is_complete(self.kind, &heading.headers()));
        keep_if_any(&mut found, |(_, heading)| heading.has_rows);
        let question = (found.len() > 1).then(|| ask_sheet(&found));
        let best = found.into_iter().min_by_key(|(_, heading)| Reverse(heading.recognised));
        let (sheet, heading) = best.ok_or_else(|| self.nothing_found())?;
        Ok(Layout { source: Source::Sheet { workbook, sheet }, heading, question })
    }

    fn candidate_sheets(&self, workbook: &Workbook) -> Result<Vec<Sheet>, Refusal> {
        let sheets = &workbook.sheets;
        let Some(name) = &self.options.sheet else {
            return Ok(sheets.iter().filter(|sheet| sheet.is_visible).cloned().collect());
        };
        let named = sheets.iter().find(|sheet| sheet.name.trim().to_lowercase() == name.trim().to_lowercase());
        named.map(|sheet| vec![sheet.clone()]).ok_or_else(|| {
            let names: Vec<_> = sheets.iter().map(|sheet| sheet.name.as_str()).collect();
            let message =
                format!("No sheet is named \"{name}\". Set the option sheet to one of: {}.", names.join(", "));
            Refusal::of_option("sheet", message)
        })
    }

    fn nothing_found(&self) -> Refusal {
        match self.options.header_row {
            Some(row) => {
                Refusal::of_option("header_row", format!("The option header_row names row {row}, which is empty."))
            }
            None => Refusal::of_file("The file is empty."),
        }
    }

    fn heading(
        &self,
        first_row: i64,
        scan: impl FnOnce(Visit) -> Result<(), Halt>,
    ) -> Result<Option<Heading>, Refusal> {
        let (first_row, mut top) = (self.options.header_row.unwrap_or(first_row), Vec::<Record>::new());
        let pass = finished(scan(&mut |record: &Record| {
            top.extend((record.number >= first_row).then(|| record.clone()));
            if top.len() < TOP_ROWS { Ok(()) } else { Err(Halt::SeenEnough) }
        }));
        // A fault below the header is reported by the pass over all rows.
        if top.is_empty() {
            return pass.map(|()| None);
        }
        let scores: Vec<_> = top.iter().map(|record| self.recognised(record)).collect();
        let at = match self.options.header_row {
            Some(row) if top[0].number != row => return Ok(None),
            Some(_) => 0,
            None => likeliest_header(&top, &scores),
        };
        let (record, below) = (top[at].clone(), &top[at + 1..]);
        Ok(Some(Heading {
            recognised: scores[at],
            rows_alike: below.iter().filter(|row| row.width() > 1 && row.width() == record.width()).count(),
            has_rows: !below.is_empty(),
            widest: top.iter().skip(at).map(Record::width).max().unwrap_or(0),
            record,
        }))
    }

    fn recognised(&self, record: &Record) -> usize {
        let chosen = |text: &str| self.options.columns.iter().find(|(column, _)| column == text).map(|it| key(&it.0));
        let name = |text: &str| header::guess(self.kind, text).map(|guess| guess.field.name.to_owned());
        record.filled().filter_map(|text| name(text).or_else(|| chosen(text))).collect::<HashSet<_>>().len()
    }
}

/// The row that names the most fields. One name could be a title or a value, so then shape decides.
fn likeliest_header(top: &[Record], scores: &[usize]) -> usize {
    let best = scores.iter().copied().max().unwrap_or(0);
    let filled: Vec<_> = top.iter().map(|record| record.filled().count()).collect();
    let fullest = filled.iter().copied().max().unwrap_or(0);
    let is_header = |&at: &usize| {
        let is_wide = filled[at] > 1 && filled[at] * 2 > fullest;
        let heads_one_column = scores[at] == 1 && filled.get(at + 1).is_none_or(|next| *next <= filled[at]);
        if best > 1 { scores[at] == best } else { is_wide || heads_one_column }
    };
    (0..top.len()).find(is_header).unwrap_or(0)
}

fn keep_if_any(sheets: &mut Vec<(Sheet, Heading)>, is_wanted: impl Fn(&(Sheet, Heading)) -> bool) {
    if sheets.iter().any(&is_wanted) {
        sheets.retain(is_wanted);
    }
}

fn ask_sheet(sheets: &[(Sheet, Heading)]) -> Question {
    let choices = sheets.iter().map(|(sheet, heading)| {
        let headers: Vec<_> = heading.headers().into_iter().filter(|text| !text.is_empty()).take(3).collect();
        (sheet.name.clone(), format!("{}: {}", sheet.name, headers.join(", ")))
    });
    question("sheet", "Several sheets of the workbook hold data.".to_owned(), choices)
}

fn byte_of(delimiter: Delimiter) -> u8 {
    match delimiter {
        Delimiter::Comma => b',',
        Delimiter::Semicolon => b';',
        Delimiter::Tab => b'\t',
        Delimiter::Pipe => b'|',
    }
}
