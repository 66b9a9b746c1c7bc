//! Excel workbooks, read from their XML so that a number keeps its digits and never becomes a float.

mod package;
mod sheet;
mod strings;
mod style;
mod xml;

use std::{
    collections::HashMap,
    io::{Read, Seek},
};

use self::{
    package::{Package, damaged},
    sheet::Rows,
    strings::SharedStrings,
    style::Style,
    xml::{Node, attribute},
};
use super::Visit;
use crate::{Refusal, refusal::Halt, value::moment::Epoch};

const MAX_SHEETS: usize = 255;

#[derive(Clone)]
pub struct Sheet {
    pub name: String,
    pub is_visible: bool,
    part: String,
}

pub struct Workbook {
    pub sheets: Vec<Sheet>,
    pub epoch: Epoch,
    strings: SharedStrings,
    styles: Vec<Style>,
}

impl Workbook {
    pub fn open<F: Read + Seek>(file: &mut F) -> Result<Self, Refusal> {
        let mut package = Package::open_checked(file)?;
        let links = links(&mut package)?;
        let (sheets, epoch) = sheets_and_epoch(&mut package, &links)?;
        let part_of = |kind: &str| {
            let linked = links.values().find(|link| link.kind.ends_with(kind));
            linked.map_or_else(|| format!("xl/{kind}.xml"), |link| link.part.clone())
        };
        let strings = SharedStrings::read(&mut package, &part_of("sharedStrings"))?;
        let styles = style::read_all(&mut package, &part_of("styles"))?;
        Ok(Self { sheets, epoch, strings, styles })
    }

    pub fn scan<F: Read + Seek>(&self, file: &mut F, sheet: &Sheet, visit: Visit) -> Result<(), Halt> {
        let mut rows = Rows::new(self);
        Package::open(file)?.walk(&sheet.part, |node| rows.take_in(node, &mut *visit))
    }
}

struct Link {
    kind: String,
    part: String,
}

fn links<F: Read + Seek>(package: &mut Package<F>) -> Result<HashMap<String, Link>, Refusal> {
    let mut links = HashMap::new();
    package.walk_small("xl/_rels/workbook.xml.rels", |node| {
        if let Node::Open("Relationship", tag) = node {
            let [id, kind, target] = ["Id", "Type", "Target"].map(|name| attribute(tag, name).unwrap_or_default());
            let part = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned);
            links.insert(id.into_owned(), Link { kind: kind.into_owned(), part });
        }
        Ok(())
    })?;
    Ok(links)
}

fn sheets_and_epoch<F: Read + Seek>(
    package: &mut Package<F>,
    links: &HashMap<String, Link>,
) -> Result<(Vec<Sheet>, Epoch), Refusal> {
    let (mut sheets, mut epoch) = (Vec::new(), Epoch::Of1900);
    package.walk_small(package::WORKBOOK, |node| {
        match node {
            Node::Open("workbookPr", tag) if matches!(attribute(tag, "date1904").as_deref(), Some("1" | "true")) => {
                epoch = Epoch::Of1904;
            }
            Node::Open("sheet", _) if sheets.len() == MAX_SHEETS => {
                return Err(Refusal::of_file(format!("A workbook can have at most {MAX_SHEETS} sheets.")).into());
            }
            Node::Open("sheet", tag) => sheets.push(Sheet {
                name: attribute(tag, "name").unwrap_or_default().chars().take(255).collect(),
                is_visible: attribute(tag, "state").is_none_or(|state| state == "visible"),
                part: attribute(tag, "id").and_then(|id| links.get(&*id)).ok_or_else(damaged)?.part.clone(),
            }),
            _ => {}
        }
        Ok(())
    })?;
    Ok((sheets, epoch))
}
