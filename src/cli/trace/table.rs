//! A table that streams: its first rows decide the widths of the columns.

use std::io;

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::page::{DIM, HEADING, Page, head};

/// The rows that are held back to be measured.
const SAMPLE: usize = 200;
/// The width of ` │ `.
const SEPARATOR: usize = 3;
/// A page that is too narrow overflows before any column is cut to less than this.
const NARROWEST: usize = 8;

pub(super) type Cell = (String, Style);

pub(super) struct Table<'p> {
    page: &'p Page,
    /// The headings first.
    held: Vec<Vec<Cell>>,
    widths: Option<Vec<usize>>,
}

impl<'p> Table<'p> {
    pub fn new(page: &'p Page, headings: &[&str]) -> Self {
        let headings = headings.iter().map(|&text| (text.to_owned(), HEADING));
        Self {
            page,
            held: vec![headings.collect()],
            widths: None,
        }
    }

    pub fn row(&mut self, cells: Vec<Cell>) -> io::Result<()> {
        if let Some(widths) = &self.widths {
            return write_row(self.page, &cells, widths);
        }
        self.held.push(cells);
        if self.held.len() > SAMPLE {
            self.release()?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        match self.widths {
            Some(_) => Ok(()),
            None => self.release(),
        }
    }

    fn release(&mut self) -> io::Result<()> {
        let widths = self.measure();
        for (position, row) in self.held.drain(..).enumerate() {
            write_row(self.page, &row, &widths)?;
            if position == 0 {
                let rules: Vec<_> = widths.iter().map(|&width| "─".repeat(width)).collect();
                let rule = rules.join("─┼─");
                self.page.line(format_args!("{DIM}{rule}{DIM:#}"))?;
            }
        }
        self.widths = Some(widths);
        Ok(())
    }

    /// What each column wants, with the widest cut down until all fit.
    fn measure(&self) -> Vec<usize> {
        let columns = self.held[0].len();
        let widest = |column: usize| {
            let cells = self.held.iter().filter_map(|row| row.get(column));
            cells.map(|(text, _)| text.width()).max().unwrap_or(0)
        };
        let mut wanted: Vec<usize> = (0..columns).map(widest).collect();
        if self.held.len() > SAMPLE {
            // Rows are still to come, and they may want more.
            wanted.iter_mut().for_each(|width| *width += NARROWEST / 2);
        }
        let separators = SEPARATOR * (columns - 1);
        let room = self.page.width().saturating_sub(separators);
        let capped = |cap: usize| wanted.iter().map(move |&width| width.min(cap));
        let fits = |&cap: &usize| capped(cap).sum::<usize>() <= room;
        capped((NARROWEST..=room).rfind(fits).unwrap_or(NARROWEST)).collect()
    }
}

fn write_row(page: &Page, cells: &[Cell], widths: &[usize]) -> io::Result<()> {
    let padded = |((text, style), &width): (&Cell, &usize)| {
        let text = head(text, width);
        let padding = " ".repeat(width.saturating_sub(text.width()));
        match text.is_empty() {
            true => padding,
            false => format!("{style}{text}{style:#}{padding}"),
        }
    };
    let cells: Vec<String> = cells.iter().zip(widths).map(padded).collect();
    page.line(cells.join(&format!(" {DIM}│{DIM:#} ")).trim_end())
}
