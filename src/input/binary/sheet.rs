//! Excel's .xlsx files. Each sheet is read as the table that it shows.

use crate::input::encoding::plain_characters;
use crate::input::error::{InputError, Locate, Result, ensure, refusal};
use crate::input::matrix::{Allowance, Contents};
use crate::input::options::InputOptions;
use crate::input::table::{self, Separator};
use crate::input::variables::{self, Kind, Variable};
use calamine::{DataRef, Reader, SheetType, Xlsx};
use std::collections::BTreeMap;
use std::io::Cursor;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The filled cells, by row and column.
type Cells = BTreeMap<(u32, u32), String>;

pub fn read(bytes: &[u8], options: &InputOptions) -> Result<Contents> {
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(InputError::damaged)?;
    let worksheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = worksheets.map(|sheet| sheet.name.clone()).collect();
    let mut allowance = Allowance::default();
    let mut sheets = Vec::new();
    for name in names {
        let cells = cells(&mut workbook, &name).in_variable(&name)?;
        if !cells.is_empty() {
            let has_numbers = cells.values().any(|cell| crate::input::entry::number(cell).is_ok());
            let text = tab_separated(&cells, &mut allowance).in_variable(&name)?;
            sheets.push((name, has_numbers, table::read(&plain_characters(&text), Some(Separator::Tab), options)));
        }
    }
    if sheets.len() == 1 && options.variables.is_empty() {
        return sheets.remove(0).2;
    }
    let mut notes = Vec::new();
    let mut found = Vec::new();
    for (name, has_numbers, contents) in sheets {
        let kind = match &contents {
            _ if !has_numbers => Kind::Other,
            Ok(contents) if contents.matrices.len() > 1 => Kind::Collection,
            _ => Kind::Matrix,
        };
        let own_notes = contents.iter().flat_map(|contents| &contents.notes);
        notes.extend(own_notes.map(|note| format!("sheet {}: {note}", jsr_verify::escape(&name, 60))));
        found.push(Variable::new(&name, kind, contents.map(|contents| contents.matrices)));
    }
    let mut contents = variables::choose(found, options)?;
    contents.notes.append(&mut notes);
    Ok(contents)
}

/// Cell by cell, since a range would take memory for all the size that the sheet declares.
fn cells(workbook: &mut Workbook, sheet: &str) -> Result<Cells> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(InputError::damaged)?;
    let mut cells = Cells::new();
    while let Some(cell) = reader.next_cell_with_formula().map_err(InputError::damaged)? {
        let text = match cell.value {
            DataRef::Empty if cell.formula.is_some() => {
                return refusal!("a formula has no stored value; open the file in a spreadsheet program and save it")
                    .in_cell(cell.pos.0 as usize, cell.pos.1 as usize);
            }
            DataRef::Empty => continue,
            DataRef::Int(integer) => integer.to_string(),
            // The shortest decimal that gives this double is the one that was typed.
            DataRef::Float(double) => format!("{double:?}").trim_end_matches(".0").into(),
            DataRef::Bool(truth) => truth.to_string(),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text,
            DataRef::SharedString(text) => text.into(),
            DataRef::DateTime(date) => {
                let (year, month, day, ..) = date.to_ymd_hms_milli();
                format!("{year}-{month:02}-{day:02}")
            }
            DataRef::Error(error) => error.to_string(),
        };
        let text = text.replace(char::is_control, " ").replace('"', "'");
        ensure!(cells.insert(cell.pos, text).is_none(), "is damaged: a cell is given twice");
    }
    Ok(cells)
}

/// Line k is row k of the sheet.
fn tab_separated(cells: &Cells, allowance: &mut Allowance) -> Result<String> {
    let mut text = String::new();
    let (mut row, mut column) = (0, 0);
    for (&(own_row, own_column), cell) in cells {
        if own_row > row {
            column = 0;
        }
        let (line_ends, tabs) = ((own_row - row) as usize, (own_column - column) as usize);
        // Only the empty cells are merely declared.
        allowance.spend(&[line_ends + tabs.saturating_sub(1)])?;
        text.extend(std::iter::repeat_n('\n', line_ends).chain(std::iter::repeat_n('\t', tabs)));
        text += cell;
        row = own_row;
        column = own_column;
    }
    Ok(text)
}
