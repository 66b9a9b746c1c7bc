use std::io::{Cursor, Write};

use serde_json::json;
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{customers, products, usage};

const STYLES: &str = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/>
    <numFmt numFmtId="165" formatCode="&quot;$&quot;#,##0"/></numFmts><cellStyleXfs><xf numFmtId="0"/></cellStyleXfs>
    <cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="9"/></cellXfs>
    </styleSheet>"#;
const STRINGS: &str = "<sst><si><r><t>Ann &amp; </t></r><r><t>Bo_x00EB_</t></r><rPh><t>an</t></rPh></si></sst>";
const GENERAL: u8 = 0;
const DATE: u8 = 1;
const ZIP_CODE: u8 = 2;
const DOLLARS: u8 = 3;
const PERCENT: u8 = 4;

pub fn zip_of(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Each sheet is the XML of its rows. They are named `S0`, `S1` and so on.
fn workbook(sheets: &[&str], is_1904: bool) -> Vec<u8> {
    let each = |entry: fn(usize) -> String| (0..sheets.len()).map(entry).collect::<String>();
    let listed = each(|n| format!(r#"<sheet name="S{n}" sheetId="{n}" r:id="r{n}"/>"#));
    let links = each(|n| format!(r#"<Relationship Id="r{n}" Type="worksheet" Target="s{n}.xml"/>"#));
    let book = format!(r#"<workbook><workbookPr date1904="{is_1904}"/><sheets>{listed}</sheets></workbook>"#);
    let links = format!("<Relationships>{links}</Relationships>");
    let sheet =
        |n: usize| (format!("xl/s{n}.xml"), format!("<worksheet><sheetData>{}</sheetData></worksheet>", sheets[n]));
    let contents: Vec<_> = (0..sheets.len()).map(sheet).collect();
    let mut parts = vec![
        ("xl/workbook.xml", book.as_str()),
        ("xl/_rels/workbook.xml.rels", links.as_str()),
        ("xl/styles.xml", STYLES),
        ("xl/sharedStrings.xml", STRINGS),
    ];
    parts.extend(contents.iter().map(|(name, content)| (name.as_str(), content.as_str())));
    zip_of(&parts)
}

fn texts(cells: &str) -> String {
    format!(
        r#"<c t="inlineStr"><is><t>{}</t></is></c>"#,
        cells.replace(',', r#"</t></is></c><c t="inlineStr"><is><t>"#)
    )
}

fn number(stored: &str, style: u8) -> String {
    format!(r#"<c s="{style}"><v>{stored}</v></c>"#)
}

fn table(header: &str, cells: &[String]) -> String {
    format!("<row>{}</row><row>{}</row>", texts(header), cells.concat())
}

#[test]
fn cells_are_read_with_their_formats() {
    let cells = [
        r#"<c t="s"><v>0</v></c>"#.to_owned(),
        number("501", ZIP_CODE),
        number("47849.395833333336", DATE),
        r#"<c t="b"><v>1</v></c>"#.to_owned(),
        number("29", DOLLARS),
        texts("'=kept"),
    ];
    let sheet = table("name,zip,created,tax exempt,threshold,notes", &cells);
    let expected = json!([{
        "name": "Ann & Boë", "billing_address": {"postal_code": "00501"}, "created": "2031-01-01T09:30:00",
        "tax_exempt": true, "threshold_amount_cents": 2900, "description": "'=kept",
    }]);
    assert_eq!(customers(workbook(&[sheet.as_str()], false)).params(), expected);
    assert_eq!(customers(workbook(&[sheet.as_str()], true)).column("created"), json!(["2035-01-02T09:30:00"]));
}

#[test]
fn a_number_keeps_fifteen_digits() {
    for (stored, value) in
        [("0.30000000000000004", "0.3"), ("9.9999999999999982", "10"), ("1.234", "1.234"), ("1E-7", "0.0000001")]
    {
        let sheet =
            table("customer,event,value,markup", &[texts("c,e"), number(stored, GENERAL), number("0.15", PERCENT)]);
        let expected = json!([{"customer": "c", "event_name": "e", "value": value, "markup_percentage": "15"}]);
        assert_eq!(usage(workbook(&[sheet.as_str()], false)).params(), expected);
    }
}

#[test]
fn a_table_can_stand_anywhere_on_its_sheet() {
    let sheet =
        format!(r#"<row r="3"><c r="B3"/>{}</row><row r="7"><c r="B7"/>{}</row>"#, texts("name,url"), texts("Box"));
    let file = products(workbook(&[sheet.as_str()], false));
    assert_eq!(file.survey().columns.iter().map(|column| column.position).collect::<Vec<_>>(), [3, 4]);
    assert_eq!(file.rows()[0].number, 7);
    assert_eq!(file.rows()[0].cells, ["Box", ""]);
}

#[test]
fn the_sheet_is_chosen_by_its_headers_or_asked_about() {
    let [notes, ann, bob] =
        [("Read me", "Exported"), ("name", "Ann"), ("name", "Bob")].map(|(top, cell)| table(top, &[texts(cell)]));
    assert_eq!(customers(workbook(&[notes.as_str(), ann.as_str()], false)).column("name"), json!(["Ann"]));
    let file = || customers(workbook(&[ann.as_str(), bob.as_str()], false));
    file().assert_refused("sheet", "S1");
    file().with(|it| it.sheet = Some("S2".to_owned())).assert_refused("sheet", "S0, S1");
    assert_eq!(file().with(|it| it.sheet = Some("s1".to_owned())).column("name"), json!(["Bob"]));
}

#[test]
fn a_workbook_that_unpacks_too_large_is_refused() {
    let mut bytes = workbook(&[""], false);
    let entry = bytes.windows(4).position(|start| start == b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    customers(bytes).assert_refused("file", "512 MiB");
}
