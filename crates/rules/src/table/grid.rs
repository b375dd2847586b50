//! The cells of one sheet, each with its place, and how a CSV file gives them.

use std::collections::BTreeMap;

use seam::{Problem, Source};

use crate::syntax::Mistake;

pub(super) struct Grid {
    pub source: Source,
    /// Those that have a cell which is not blank.
    pub rows: Vec<Row>,
    /// Whether it may come from where `1.000` is a thousand.
    pub has_decimal_comma: bool,
}

pub(super) struct Row {
    /// Its line in the source.
    pub number: usize,
    /// It counts rows of blank cells too, but not a CSV file's empty lines.
    pub position: usize,
    /// By column, without the blank ones.
    pub cells: BTreeMap<usize, Cell>,
}

pub(super) struct Cell {
    /// Trimmed.
    pub text: String,
    /// The offset in the grid's source.
    pub at: usize,
}

impl Grid {
    pub fn of_csv(source: Source) -> Result<Self, Problem> {
        let text = source.text().trim_end_matches('\u{1a}');
        let delimiter = delimiter(text);
        let mut builder = csv::ReaderBuilder::new();
        let mut reader = builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
        let (mut rows, mut record, mut start) = (Vec::new(), csv::StringRecord::new(), 0);
        let mut position = 0;
        let unreadable = |at, error| Mistake::new(at, format!("this is not CSV: {error}"), "").in_file(&source);
        while reader.read_record(&mut record).map_err(|error| unreadable(start, error))? {
            let end = usize::try_from(reader.position().byte()).unwrap_or(usize::MAX).min(text.len());
            let raw = text[start..end].trim_start_matches('\n');
            let starts = field_starts(raw, delimiter).map_err(|offset| {
                let mistake = Mistake::new(end - raw.len() + offset, "this `\"` is never closed", "");
                mistake.in_file(&source)
            })?;
            let cell =
                |(text, offset): (&str, usize)| Cell { text: text.trim().to_owned(), at: end - raw.len() + offset };
            let cells = record.iter().zip(starts).map(cell).enumerate();
            // Drools marks with dots the cells that a spreadsheet would merge with the one before.
            let cells: BTreeMap<_, _> = cells.filter(|(_, cell)| !matches!(cell.text.as_str(), "" | "...")).collect();
            let number = source.place(end - raw.len()).line();
            rows.extend(Some(Row { number, position, cells }).filter(|row| !row.cells.is_empty()));
            (start, position) = (end, position + usize::from(record.len() > 1 || !raw.trim().is_empty()));
        }
        Ok(Self { rows, has_decimal_comma: delimiter == b';', source })
    }
}

/// The one that stands beside the first column heading.
fn delimiter(text: &str) -> u8 {
    let lower = text.to_ascii_lowercase();
    let table = &lower[lower.find(super::TABLE).unwrap_or(0)..];
    let headings = table.lines().skip(1).find(|line| line.contains("condition") || line.contains("action"));
    let found = headings.into_iter().chain(table.lines()).flat_map(str::bytes).find(|byte| b",;\t|".contains(byte));
    found.unwrap_or(b',')
}

/// Where each field of a record starts, or else where a quote opens that nothing closes. The CSV
/// reader would silently take the rest of the file for that field.
fn field_starts(record: &str, delimiter: u8) -> Result<Vec<usize>, usize> {
    let (mut starts, mut start, mut is_inside, mut is_quoted) = (vec![0], 0, false, false);
    for (at, byte) in record.bytes().enumerate() {
        match byte {
            b'"' if at == start => (is_inside, is_quoted) = (true, true),
            b'"' if is_quoted => is_inside = !is_inside,
            _ if is_inside => {}
            _ if byte == delimiter => {
                (start, is_quoted) = (at + 1, false);
                starts.push(start);
            }
            _ => is_quoted = false,
        }
    }
    if is_inside { Err(start) } else { Ok(starts) }
}
