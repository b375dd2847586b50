//! An `.xlsx` file is XML in an archive, and its entities are never resolved.

use crate::kit::*;

const CONTENT: &str = "classified";

/// A ZIP archive with nothing compressed.
fn archive(files: &[(&str, &str)]) -> Vec<u8> {
    let shorts = |values: &[usize]| values.iter().flat_map(|it| (*it as u16).to_le_bytes()).collect::<Vec<u8>>();
    let longs = |values: &[usize]| values.iter().flat_map(|it| (*it as u32).to_le_bytes()).collect::<Vec<u8>>();
    let step = |sum: u32, _| (sum >> 1) ^ ((sum & 1) * 0xedb8_8320);
    let (mut entries, mut index) = (Vec::new(), Vec::new());
    for (name, text) in files {
        let sum = !text.bytes().fold(!0, |sum, byte| (0..8).fold(sum ^ u32::from(byte), step));
        let sizes = longs(&[sum as usize, text.len(), text.len()]);
        let facts = [shorts(&[20, 0, 0, 0, 0x21]), sizes, shorts(&[name.len(), 0])].concat();
        let offset = longs(&[0, entries.len()]);
        index.extend([b"PK\x01\x02\x14\0", &*facts, &[0; 6], &offset, name.as_bytes()].concat());
        entries.extend([b"PK\x03\x04", &*facts, name.as_bytes(), text.as_bytes()].concat());
    }
    let (counts, places) = (shorts(&[0, 0, files.len(), files.len()]), longs(&[index.len(), entries.len()]));
    [&*entries, &index, b"PK\x05\x06", &counts, &places, &[0; 2]].concat()
}

/// What is reported of a table that has `text` where the kind of a column belongs.
async fn report(doctype: &str, text: &str) -> String {
    let relations = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="a" Type="{kind}" Target="{target}"/></Relationships>"#)
    };
    let row = |(text, at)| format!(r#"<row r="{at}"><c r="A{at}" t="inlineStr"><is><t>{text}</t></is></c></row>"#);
    let rows: String = ["RuleTable T", text, "Order", "id", "If", "1"].into_iter().zip(1..).map(row).collect();
    let book = archive(&[
        ("_rels/.rels", &relations("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", &relations("worksheet", "worksheets/a.xml")),
        ("xl/workbook.xml", r#"<workbook xmlns:r="r"><sheets><sheet name="A" r:id="a"/></sheets></workbook>"#),
        ("xl/worksheets/a.xml", &format!("{doctype}<worksheet><sheetData>{rows}</sheetData></worksheet>")),
    ]);
    let problems = with_files([("a.xlsx".to_owned(), book)]).check().await;
    assert!(problems.has_errors());
    problems.to_string().to_lowercase()
}

#[tokio::test]
async fn an_entity_in_a_spreadsheet_is_never_resolved() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("text");
    std::fs::write(&file, CONTENT).unwrap();
    assert_says(report("", CONTENT).await, CONTENT);

    for declared in [format!("SYSTEM 'file://{}'", file.display()), format!("'{CONTENT}'")] {
        let report = report(&format!("<!DOCTYPE worksheet [<!ENTITY e {declared}>]>"), "&e;").await;
        assert!(!report.contains(CONTENT), "{report}");
    }
}
