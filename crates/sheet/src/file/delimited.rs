//! CSV and its relatives. CSV libraries skip empty lines, which count toward row numbers, and read
//! an unclosed quote to the end of the file, which would lose rows without a word.

use std::io::{Read, Seek};

use super::{Visit, encoding::Charset, record::Record};
use crate::{Refusal, refusal::Halt};

pub fn scan<F: Read + Seek>(file: &mut F, charset: Charset, delimiter: u8, visit: Visit) -> Result<(), Halt> {
    let mut parser = Parser { delimiter, state: State::Bare, record: Record::default(), visit };
    parser.record.restart(1);
    charset.decode(file, |text| parser.feed(text))?;
    match parser.state {
        State::Quoted => Err(parser.unclosed_quote().into()),
        _ => parser.end_row(),
    }
}

/// The delimiter that a line such as `sep=;` names.
pub fn declared_delimiter(line: &str) -> Option<u8> {
    let (word, rest) = line.trim_start_matches('"').split_at_checked(4)?;
    let delimiter = rest.bytes().next().filter(|byte| *byte == b'\t' || byte.is_ascii_punctuation())?;
    (word.eq_ignore_ascii_case("sep=") && delimiter != b'"').then_some(delimiter)
}

#[derive(Clone, Copy)]
enum State {
    Bare,
    Quoted,
    /// After a quote that ends the cell, unless it is the first of a pair.
    Closed {
        spaces: usize,
    },
    AfterCarriageReturn,
}

struct Parser<'a> {
    delimiter: u8,
    state: State,
    record: Record,
    visit: Visit<'a>,
}

impl Parser<'_> {
    fn feed(&mut self, mut text: &str) -> Result<(), Halt> {
        while !text.is_empty() {
            let used = match self.state {
                State::Bare => self.bare(text)?,
                State::Quoted => self.quoted(text)?,
                State::Closed { spaces } => self.closed(text.as_bytes()[0], spaces)?,
                State::AfterCarriageReturn => {
                    self.state = State::Bare;
                    usize::from(text.starts_with('\n'))
                }
            };
            text = &text[used..];
        }
        Ok(())
    }

    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.delimiter || byte == b'\n' || byte == b'\r'
    }

    fn bare(&mut self, text: &str) -> Result<usize, Halt> {
        let Some(at) = text.bytes().position(|byte| byte == b'"' || self.ends_cell(byte)) else {
            self.record.push(text)?;
            return Ok(text.len());
        };
        self.record.push(&text[..at])?;
        match text.as_bytes()[at] {
            b'"' if self.record.open_cell().bytes().rev().all(|byte| byte == b' ') => {
                self.record.clear_open_cell();
                self.state = State::Quoted;
            }
            b'"' => self.record.push("\"")?,
            b'\n' => self.end_row()?,
            b'\r' => {
                self.end_row()?;
                self.state = State::AfterCarriageReturn;
            }
            _ => self.record.end_cell(false)?,
        }
        Ok(at + 1)
    }

    fn quoted(&mut self, text: &str) -> Result<usize, Halt> {
        let quote = text.find('"');
        if let Err(too_long) = self.record.push(&text[..quote.unwrap_or(text.len())]) {
            return Err(Refusal::of_file(format!("{too_long} It may open a quote that is never closed.")).into());
        }
        if quote.is_some() {
            self.state = State::Closed { spaces: 0 };
        }
        Ok(quote.map_or(text.len(), |at| at + 1))
    }

    fn closed(&mut self, byte: u8, spaces: usize) -> Result<usize, Halt> {
        match byte {
            b'"' if spaces == 0 => {
                self.record.push("\"")?;
                self.state = State::Quoted;
                return Ok(1);
            }
            b' ' => {
                self.state = State::Closed { spaces: spaces + 1 };
                return Ok(1);
            }
            _ if self.ends_cell(byte) => {}
            // The quote that seemed to close this cell opens one in a later row.
            _ if self.record.open_cell().contains(['\r', '\n']) => return Err(self.unclosed_quote().into()),
            // The quotes were part of the text, as in `"Big" Bob`.
            _ => {
                let literal = format!("\"{}\"{}", self.record.open_cell(), " ".repeat(spaces.min(255)));
                self.record.clear_open_cell();
                self.record.push(&literal)?;
            }
        }
        self.state = State::Bare;
        Ok(0)
    }

    fn end_row(&mut self) -> Result<(), Halt> {
        self.record.end_cell(false)?;
        if !self.record.is_blank() {
            (self.visit)(&self.record)?;
        }
        let next = self.record.number + 1;
        self.record.restart(next);
        Ok(())
    }

    fn unclosed_quote(&self) -> Refusal {
        let (row, column) = (self.record.number, self.record.width() + 1);
        Refusal::of_file(format!("Row {row} opens a quote in column {column} that is never closed."))
    }
}
