//! The rows of a worksheet.

use std::borrow::Cow;

use quick_xml::events::BytesStart;

use super::{
    Workbook,
    package::{damaged, unpacks_too_large},
    strings::Content,
    style::Style,
    xml::{Node, attribute},
};
use crate::{
    MAX_COLUMNS, MAX_ROW_BYTES, MAX_UNPACKED_BYTES, Refusal,
    file::{
        Visit,
        record::{Record, too_long},
    },
    refusal::Halt,
};

#[derive(Clone, Copy, Default)]
enum Stored {
    #[default]
    Number,
    Shared,
    Flag,
    Text,
}

#[derive(Default)]
struct OpenCell {
    column: usize,
    stored: Stored,
    style: usize,
    has_formula: bool,
}

pub struct Rows<'a> {
    workbook: &'a Workbook,
    record: Record,
    cell: OpenCell,
    next_column: usize,
    content: Content,
    /// One shared string in every row can make far more text than the archive holds.
    text_bytes: u64,
}

impl<'a> Rows<'a> {
    pub fn new(workbook: &'a Workbook) -> Self {
        let (record, cell, content) = (Record::default(), OpenCell::default(), Content::default());
        Self { workbook, record, cell, next_column: 0, content, text_bytes: 0 }
    }

    pub fn take_in(&mut self, node: Node, visit: Visit) -> Result<(), Halt> {
        match node {
            Node::Open("row", tag) => self.open_row(tag),
            Node::Open("c", tag) => self.open_cell(tag),
            Node::Open("f", _) => self.cell.has_formula = true,
            Node::Close("c") => self.close_cell()?,
            Node::Close("row") if !self.record.is_blank() => visit(&self.record)?,
            Node::Close("sheetData") => return Err(Halt::SeenEnough),
            _ if self.content.text.len() > MAX_ROW_BYTES => return Err(too_long(self.record.number).into()),
            _ => self.content.take_in(node),
        }
        Ok(())
    }

    fn open_row(&mut self, tag: &BytesStart) {
        let stated = attribute(tag, "r").and_then(|number| number.parse::<u32>().ok());
        let next = self.record.number + 1;
        self.record.restart(stated.map_or(next, i64::from).max(next));
        self.next_column = 0;
    }

    fn open_cell(&mut self, tag: &BytesStart) {
        self.cell = OpenCell {
            column: attribute(tag, "r").and_then(|name| column_index(&name)).unwrap_or(self.next_column),
            stored: match attribute(tag, "t").as_deref() {
                None | Some("n") => Stored::Number,
                Some("s") => Stored::Shared,
                Some("b") => Stored::Flag,
                Some(_) => Stored::Text,
            },
            style: attribute(tag, "s").and_then(|index| index.parse().ok()).unwrap_or(0),
            has_formula: false,
        };
        self.next_column = self.cell.column + 1;
        self.content.text.clear();
    }

    fn close_cell(&mut self) -> Result<(), Refusal> {
        let (workbook, raw) = (self.workbook, self.content.text.trim());
        let text: Cow<str> = match self.cell.stored {
            Stored::Text => self.content.unescaped(),
            // A formula that was never worked out must not pass for an empty cell.
            _ if raw.is_empty() => (if self.cell.has_formula { "#N/A" } else { "" }).into(),
            Stored::Shared => raw.parse().ok().and_then(|at| workbook.strings.get(at)).ok_or_else(damaged)?.into(),
            Stored::Flag => (if matches!(raw, "1" | "true") { "TRUE" } else { "FALSE" }).into(),
            Stored::Number => {
                let style = workbook.styles.get(self.cell.style).unwrap_or(&Style::General);
                style.show(raw, workbook.epoch).map_or(raw.into(), Cow::Owned)
            }
        };
        self.text_bytes += text.len() as u64;
        if self.text_bytes > MAX_UNPACKED_BYTES {
            return Err(unpacks_too_large());
        }
        place(&mut self.record, &self.cell, &text)
    }
}

fn place(record: &mut Record, cell: &OpenCell, text: &str) -> Result<(), Refusal> {
    if text.is_empty() {
        return Ok(());
    }
    if cell.column < record.width() {
        return Err(damaged());
    }
    for _ in record.width()..cell.column.min(MAX_COLUMNS) {
        record.end_cell(false)?;
    }
    record.push(text)?;
    record.end_cell(matches!(cell.stored, Stored::Number))
}

/// `C7` is in column 2.
fn column_index(cell_name: &str) -> Option<usize> {
    let letters = cell_name.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters.fold(0_usize, |index, letter| index * 26 + usize::from(letter - b'A') + 1).checked_sub(1)
}
