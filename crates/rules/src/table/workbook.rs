//! The sheets of an `.xls` or `.xlsx` file. A problem shows a sheet as text, with a line for each row.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, Dimensions, Reader, Xls, Xlsx};
use seam::{Problem, Source};

use super::grid::{Cell, Grid, Row};
use crate::files::{LARGEST, RuleFile};

const MOST_CELLS: usize = 1_000_000;
/// Excel's own limit.
const MOST_ROWS: u32 = 1 << 20;
/// As many as an `.xls` has.
const MOST_COLUMNS: u32 = 256;

type Failure = Box<dyn std::error::Error>;

#[derive(Default)]
struct Sheet {
    /// By row and column.
    cells: BTreeMap<(u32, u32), String>,
    /// The first cell whose formula failed.
    broken: Option<(u32, u32)>,
    size: usize,
}

pub(super) fn read(file: &RuleFile) -> Result<Vec<Grid>, Problem> {
    let bytes = file.checked_bytes()?;
    // By its content, since either kind is often saved under the other's name.
    let read = || if bytes.starts_with(b"PK") { xlsx(bytes) } else { xls(bytes) };
    let sheets = std::panic::catch_unwind(read).unwrap_or_else(|_| Err("it is damaged".into()));
    let unreadable = |error| Problem::error(format!("this spreadsheet cannot be read: {error}")).at(&file.start());
    let grids = sheets.map_err(unreadable)?.into_iter().map(|(name, sheet)| {
        let (broken, grid) = (sheet.broken, sheet.into_grid(format!("{}[{name}]", file.name)));
        match broken.filter(|_| super::has_table(&grid)) {
            Some((row, _)) => {
                Err(Problem::error("a formula in this row fails").at(&grid.source.line(row as usize + 1)))
            }
            None => Ok(grid),
        }
    });
    grids.collect()
}

/// Cell by cell, since a range would take memory for every blank between two far corners.
fn xlsx(bytes: &[u8]) -> Result<Vec<(String, Sheet)>, Failure> {
    let (mut workbook, mut sheets) = (Xlsx::new(Cursor::new(bytes))?, Vec::new());
    for name in workbook.sheet_names() {
        let mut sheet = Sheet::default();
        let mut cells = match workbook.worksheet_cells_reader(&name) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => continue,
            cells => cells?,
        };
        while let Some(cell) = cells.next_cell()? {
            sheet.set(cell.get_position(), &cell.get_value().clone().into())?;
        }
        drop(cells);
        sheet.merge(&workbook.merge_cells_by_sheet_name(&name)?)?;
        sheets.push((name, sheet));
    }
    Ok(sheets)
}

fn xls(bytes: &[u8]) -> Result<Vec<(String, Sheet)>, Failure> {
    let (mut workbook, mut sheets) = (Xls::new(Cursor::new(bytes))?, Vec::new());
    for name in workbook.sheet_names() {
        let (mut sheet, range) = (Sheet::default(), workbook.worksheet_range(&name)?);
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            sheet.set((top + u32::try_from(row)?, left + u32::try_from(column)?), data)?;
        }
        sheet.merge(&workbook.merge_cells_by_sheet_name(&name)?)?;
        sheets.push((name, sheet));
    }
    Ok(sheets)
}

impl Sheet {
    fn set(&mut self, position: (u32, u32), data: &Data) -> Result<(), Failure> {
        let text = match data {
            // To the 15 digits that a spreadsheet shows, so that a formula's 0.1 + 0.2 is 0.3.
            Data::Float(number) => format!("{number:.14e}").parse::<f64>()?.to_string(),
            Data::DateTime(moment) => match moment.to_ymd_hms_milli() {
                (.., hour, minute, second, _) if moment.as_f64() < 1.0 => format!("{hour:02}:{minute:02}:{second:02}"),
                (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
                (year, month, day, hour, minute, second, _) => {
                    format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
                }
            },
            other => other.to_string(),
        };
        self.broken = self.broken.or(matches!(data, Data::Error(_)).then_some(position));
        self.put(position, text.trim())
    }

    fn put(&mut self, position: (u32, u32), text: &str) -> Result<(), Failure> {
        if text.is_empty() {
            return Ok(());
        }
        self.size += text.len();
        self.cells.insert(position, text.replace("\r\n", "\n").replace('\r', "\n"));
        if position.0 >= MOST_ROWS || position.1 >= MOST_COLUMNS {
            return Err(format!("it has a cell beyond column {MOST_COLUMNS} or row {MOST_ROWS}").into());
        }
        if self.cells.len() > MOST_CELLS || self.size > 4 * LARGEST {
            return Err(format!("a sheet has over {MOST_CELLS} cells, or {} MiB of text", (4 * LARGEST) >> 20).into());
        }
        Ok(())
    }

    /// A merged cell counts in each of its rows and columns. Left blank, they would drop a condition.
    fn merge(&mut self, regions: &[Dimensions]) -> Result<(), Failure> {
        for Dimensions { start, end } in regions {
            let Some(text) = self.cells.get(start).cloned() else { continue };
            for row in start.0..=end.0 {
                (start.1..=end.1.min(MOST_COLUMNS - 1)).try_for_each(|column| self.put((row, column), &text))?;
            }
        }
        Ok(())
    }

    fn into_grid(self, name: String) -> Grid {
        let (mut text, mut rows, mut line) = (String::new(), Vec::<Row>::new(), 1);
        for ((row, column), cell) in self.cells {
            let number = row as usize + 1;
            if rows.last().is_none_or(|last| last.number != number) {
                text += &"\n".repeat(number - std::mem::replace(&mut line, number));
                rows.push(Row { number, position: number, cells: BTreeMap::new() });
            }
            text += "| ";
            let at = text.len();
            text += &(cell.replace('\n', " ") + " ");
            if let Some(row) = rows.last_mut() {
                row.cells.insert(column as usize, Cell { text: cell, at });
            }
        }
        Grid { source: Source::new(name, &text), rows, has_decimal_comma: false }
    }
}
