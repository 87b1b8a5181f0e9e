//! Where the steps of a relation from a local state are listed. Saturation asks that all the time.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::relation::RelationId;

const UNKNOWN: Range<u32> = Range { start: 1, end: 0 };
/// A row has at most so many cells for each that is used.
const MOST_SPARSE: usize = 8;

#[derive(Default)]
pub(super) struct Spans {
    /// By relation.
    rows: Vec<Row>,
    /// What would make a row too sparse.
    scattered: FxHashMap<(RelationId, u32), Range<u32>>,
}

#[derive(Clone, Default)]
struct Row {
    /// By local state.
    cells: Vec<Range<u32>>,
    uses: usize,
}

impl Spans {
    #[inline]
    pub fn get(&self, relation: RelationId, local: u32) -> Option<Range<usize>> {
        let cell = self.rows.get(relation as usize)?.cells.get(local as usize);
        let span =
            cell.filter(|&it| *it != UNKNOWN).or_else(|| self.scattered.get(&(relation, local)))?;
        Some(span.start as usize..span.end as usize)
    }

    /// Gives about the bytes that this takes.
    pub fn insert(&mut self, relation: RelationId, local: u32, span: Range<u32>) -> usize {
        let (rows, at) = (self.rows.len().max(relation as usize + 1), local as usize);
        self.rows.resize(rows, Row::default());
        let row = &mut self.rows[relation as usize];
        row.uses += 1;
        if at >= MOST_SPARSE * row.uses {
            self.scattered.insert((relation, local), span);
            return 40;
        }
        let added = (at + 1).saturating_sub(row.cells.len());
        row.cells.resize(row.cells.len() + added, UNKNOWN);
        row.cells[at] = span;
        2 * added * size_of::<Range<u32>>()
    }
}
