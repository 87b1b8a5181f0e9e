//! Text in columns.

use unicode_width::UnicodeWidthStr;

use crate::format::quoting::one_line;

pub(super) fn lines(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|it| one_line(it).width())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<_> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let padded = |(cell, width): (&String, &usize)| {
            let cell = one_line(cell);
            format!("{cell}{}", " ".repeat(width + 2 - cell.width()))
        };
        String::from_iter(row.iter().zip(&widths).map(padded)).trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
