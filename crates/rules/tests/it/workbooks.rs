//! Decision tables in spreadsheets, which the tests write.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use seam::testing::TestApp;

use crate::kit::*;
use crate::tables::{DISCOUNTS, WRITTEN};

/// Each cell that is not blank, with its row and column, starting at B2.
fn cells(table: &str) -> impl Iterator<Item = (u16, u16, &str)> {
    let rows =
        table.lines().zip(1..).flat_map(|(line, row)| line.split('|').zip(1..).map(move |(it, at)| (row, at, it)));
    rows.filter(|(.., text)| !text.is_empty())
}

fn workbook(table: &str) -> Workbook {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "A cover sheet").unwrap();
    let sheet = workbook.add_worksheet().set_name("Rules").unwrap();
    for (row, column, text) in cells(table) {
        match text.parse::<f64>() {
            Ok(number) => sheet.write(row.into(), column, number).unwrap(),
            Err(_) => sheet.write(row.into(), column, text).unwrap(),
        };
    }
    workbook
}

/// An Excel 97 file with one sheet: BIFF8 records, in a compound file with one stream.
fn xls(table: &str) -> Vec<u8> {
    let shorts = |values: &[u16]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
    let longs = |values: &[u32]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
    let record = |kind: u16, body: Vec<u8>| [shorts(&[kind, body.len() as u16]), body].concat();
    let wide = |text: &str| shorts(&text.encode_utf16().collect::<Vec<_>>());
    let (begin, end) = (|kind| record(0x809, shorts(&[0x600, kind, 0, 0, 0, 0, 0, 0])), || record(0xa, Vec::new()));
    let globals = |offset: usize| {
        let sheet = record(0x85, [longs(&[offset as u32]), vec![0, 0, 5, 1], wide("Rules")].concat());
        [begin(5), record(0x42, shorts(&[1200])), sheet, end()].concat()
    };
    let mut stream = [globals(globals(0).len()), begin(0x10)].concat();
    for (row, column, text) in cells(table) {
        let position = shorts(&[row, column, 0]);
        stream.extend(match text.parse::<f64>() {
            Ok(number) => record(0x203, [position, number.to_le_bytes().into()].concat()),
            Err(_) => record(0x204, [position, shorts(&[text.chars().count() as u16]), vec![1], wide(text)].concat()),
        });
    }
    stream.extend(end());
    // A shorter stream would have to go in the file's second, finer allocation table.
    assert!(stream.len() <= 4096);
    stream.resize(4096, 0);

    const FREE: u32 = u32::MAX;
    const LAST: u32 = FREE - 1;
    let sector = |mut bytes: Vec<u8>, filler| {
        bytes.resize(512, filler);
        bytes
    };
    let entry = |name: &str, kind: u8, child: u32, start: u32, size: u32| {
        let mut bytes = wide(name);
        bytes.resize(64, 0);
        let links = [shorts(&[2 * name.len() as u16 + 2]), vec![kind, 1], longs(&[FREE, FREE, child])].concat();
        [bytes, links, vec![0; 36], longs(&[start, size, 0])].concat()
    };
    let header = [
        vec![0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1, 0x1a, 0xe1],
        vec![0; 16],
        shorts(&[0x3e, 3, 0xfffe, 9, 6, 0, 0, 0]),
        longs(&[0, 1, 1, 0, 4096, LAST, 0, LAST, 0, 0]),
    ];
    let chains = longs(&[FREE - 2, LAST, 3, 4, 5, 6, 7, 8, 9, LAST]);
    let directory = [entry("Root Entry", 5, 1, LAST, 0), entry("Workbook", 2, FREE, 2, 4096)].concat();
    [sector(header.concat(), 0xff), sector(chains, 0xff), sector(directory, 0), stream].concat()
}

#[tokio::test]
async fn both_kinds_of_spreadsheet_give_the_rules_that_csv_gives() {
    let mut merged =
        workbook("Variables|Diary diary\nRuleTable T\nCONDITION|ACTION\nOrder|\nid|diary.note($param)\nIf|Then");
    let sheet = merged.worksheet_from_index(1).unwrap();
    sheet.merge_range(7, 1, 8, 1, "2", &Format::new()).unwrap().write(7, 2, 0.1 + 0.2).unwrap();
    let (date, format) = (ExcelDateTime::from_ymd(2024, 2, 29).unwrap(), Format::new().set_num_format("dd/mm/yy"));
    sheet.write_datetime_with_format(8, 2, date, &format).unwrap();
    let files = [
        ("a.xlsx", workbook(DISCOUNTS).save_to_buffer().unwrap(), WRITTEN),
        ("b.xls", xls(DISCOUNTS), WRITTEN),
        ("c.xlsx", merged.save_to_buffer().unwrap(), "0.3 2024-02-29"),
    ];
    let app = TestApp::start(with_files(files.iter().map(|(name, bytes, _)| (name.to_string(), bytes)))).await;
    for (at, (name, _, expected)) in files.iter().enumerate() {
        assert_eq!(fired(&app, at, stock()).await.unwrap(), *expected, "{name}");
    }
}

#[tokio::test]
async fn a_mistake_names_its_sheet_and_row_and_a_damaged_file_is_refused() {
    let mut far = workbook(DISCOUNTS);
    far.worksheet_from_index(1).unwrap().write(1_000_000, 16_000, "far").unwrap();
    let files = [
        ("a.xlsx", workbook(&DISCOUNTS.replace("level", "levl")).save_to_buffer().unwrap()),
        ("b.xls", xls(DISCOUNTS)[..700].to_vec()),
        ("c.xlsx", b"PK not a zip file".to_vec()),
        ("d.xlsx", far.save_to_buffer().unwrap()),
    ];
    let problems = with_files(files.map(|(name, bytes)| (name.to_owned(), bytes))).check().await;
    assert_found(&problems, "a.xlsx[Rules]", 10, "did you mean `level`?");
    assert_found(&problems, "b.xls", 1, "cannot be read");
    assert_found(&problems, "c.xlsx", 1, "cannot be read");
    assert_found(&problems, "d.xlsx", 1, "beyond column 256");
}
