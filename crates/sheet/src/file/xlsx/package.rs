//! The zip archive around a workbook.

use std::io::{self, Read, Seek, SeekFrom};

use zip::ZipArchive;

use super::xml::{self, Node};
use crate::{
    MAX_UNPACKED_BYTES, Refusal,
    file::signature::wrong_kind,
    refusal::{Halt, finished},
};

pub const WORKBOOK: &str = "xl/workbook.xml";

/// The archive's directory and the parts that describe the workbook are held in memory.
const MAX_DIRECTORY_BYTES: usize = 8 << 20;
const MAX_SMALL_PART_BYTES: u64 = 32 << 20;

pub fn damaged() -> Refusal {
    Refusal::of_file("This zip file or workbook is damaged. Save it again as xlsx or CSV.")
}

pub fn unpacks_too_large() -> Refusal {
    Refusal::of_file(format!("This workbook unpacks to more than {} MiB. Save it as CSV.", MAX_UNPACKED_BYTES >> 20))
}

pub struct Package<'a, F>(ZipArchive<&'a mut F>);

impl<'a, F: Read + Seek> Package<'a, F> {
    pub fn open(file: &'a mut F) -> Result<Self, Refusal> {
        ZipArchive::new(file).map(Self).map_err(|_| damaged())
    }

    pub fn open_checked(file: &'a mut F) -> Result<Self, Refusal> {
        ZipArchive::new(Rationed { file: &mut *file, bytes_left: MAX_DIRECTORY_BYTES }).map_err(|_| damaged())?;
        let mut package = Self::open(file)?;
        package.require_workbook()?;
        package.check_unpacked_size()?;
        Ok(package)
    }

    pub fn has(&self, part: &str) -> bool {
        self.0.index_for_name(part).is_some()
    }

    fn require_workbook(&self) -> Result<(), Refusal> {
        const OTHERS: [(&str, &str); 3] = [
            ("xl/workbook.bin", "a binary .xlsb workbook"),
            ("content.xml", "an OpenDocument file"),
            ("word/document.xml", "a Word document"),
        ];
        if self.has(WORKBOOK) {
            return Ok(());
        }
        let other = OTHERS.into_iter().find(|(part, _)| self.has(part));
        Err(wrong_kind(other.map_or("a zip archive, not a workbook", |(_, kind)| kind)))
    }

    /// A stated size can refuse a part at once, but only unpacking it can clear it.
    fn check_unpacked_size(&mut self) -> Result<(), Refusal> {
        let mut left = MAX_UNPACKED_BYTES;
        for index in 0..self.0.len() {
            let part = self.0.by_index(index).map_err(|_| damaged())?;
            if part.size() > left {
                return Err(unpacks_too_large());
            }
            let size = io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(|_| damaged())?;
            left = left.checked_sub(size).ok_or_else(unpacks_too_large)?;
        }
        Ok(())
    }

    pub fn walk(&mut self, part: &str, visit: impl FnMut(Node) -> Result<(), Halt>) -> Result<(), Halt> {
        xml::walk(self.0.by_name(part).map_err(|_| damaged())?, visit)
    }

    pub fn walk_small(&mut self, part: &str, visit: impl FnMut(Node) -> Result<(), Halt>) -> Result<(), Refusal> {
        let part = self.0.by_name(part).map_err(|_| damaged())?;
        finished(xml::walk(part.take(MAX_SMALL_PART_BYTES), visit))
    }
}

/// Fails once it has read its ration, wherever in the file that was.
struct Rationed<'a, F> {
    file: &'a mut F,
    bytes_left: usize,
}

impl<F: Read> Read for Rationed<'_, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.bytes_left = self.bytes_left.checked_sub(count).ok_or(io::ErrorKind::FileTooLarge)?;
        Ok(count)
    }
}

impl<F: Seek> Seek for Rationed<'_, F> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
