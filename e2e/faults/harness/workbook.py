"""Small xlsx files that unpack to a chosen size."""

import io
from zipfile import ZIP_DEFLATED, ZipFile

MIB = 1 << 20
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
SHEET = """<worksheet><sheetData>
<row r="1"><c r="A1" t="inlineStr"><is><t>name</t></is></c></row>
<row r="2"><c r="A2" t="inlineStr"><is><t>Ada</t></is></c></row>
</sheetData></worksheet>"""


def workbook(sheets: int = 1, shared_bytes: int = 0, unpacked_bytes: int = 0) -> bytes:
    """One customer, on the first sheet."""
    file = io.BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in _parts(sheets, shared_bytes).items():
            archive.writestr(name, text)
        missing = unpacked_bytes - sum(part.file_size for part in archive.infolist())
        with archive.open("xl/media/padding.bin", "w") as padding:
            for start in range(0, missing, MIB):
                padding.write(bytes(min(MIB, missing - start)))
    return file.getvalue()


def _link(name: str, kind: str, target: str) -> str:
    return f'<Relationship Id="{name}" Type="{RELATIONS}/{kind}" Target="{target}"/>'


def _parts(sheets: int, shared_bytes: int) -> dict[str, str]:
    numbers = range(1, sheets + 1)
    tabs = "".join(f'<sheet name="Sheet{n}" sheetId="{n}" r:id="sheet{n}"/>' for n in numbers)
    links = "".join(_link(f"sheet{n}", "worksheet", f"worksheets/sheet{n}.xml") for n in numbers)
    links += _link("strings", "sharedStrings", "sharedStrings.xml")
    strings = f"<si><t>{'x' * 16_384}</t></si>" * (shared_bytes // 16_384)
    return {
        "[Content_Types].xml": "<Types/>",
        "_rels/.rels": f"<Relationships>{_link('book', 'officeDocument', 'xl/workbook.xml')}</Relationships>",
        "xl/workbook.xml": f'<workbook xmlns:r="{RELATIONS}"><sheets>{tabs}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
        "xl/sharedStrings.xml": f"<sst>{strings}</sst>",
        **{f"xl/worksheets/sheet{n}.xml": SHEET if n == 1 else "<worksheet><sheetData/></worksheet>" for n in numbers},
    }
