//! Tables of the values that variables may take together.

use std::ops::Range;

use crate::budget::Budget;
use crate::compiled::{Cell, Monomial, PerVar, RangeSet, Var, wrap};
use crate::hlnet::Radix;

/// A larger table is not worth its memory: the need is then tested binding by binding.
const MAX_ROWS: u64 = 1 << 21;

pub(super) struct Relation {
    pub variables: Vec<Var>,
    /// Row after row.
    values: Vec<u64>,
    rows: usize,
}

/// For each combination of earlier variables, the values of one variable that some row allows.
pub(super) struct Index {
    earlier: Vec<Var>,
    /// Numbers the values of the earlier variables, which gives the key of an entry.
    keys: Radix,
    entries: Vec<(u64, Range<u64>)>,
}

impl Relation {
    /// The values for which `pattern` is one of `colours`.
    pub fn matching(
        pattern: &Monomial,
        radix: &Radix,
        colours: &RangeSet,
        budget: &mut Budget,
    ) -> Option<Self> {
        if !pattern.is_token() || colours.len() > MAX_ROWS {
            return None;
        }
        // Each colour is taken apart, and then sorted once for each variable.
        if !budget
            .afford(colours.len() * (2 * radix.width() + 2 * pattern.variables().count()) as u64)
        {
            return None;
        }
        let mut variables: Vec<_> = pattern.variables().collect();
        variables.sort_unstable();
        variables.dedup();
        let mut relation = Self { variables, values: Vec::new(), rows: 0 };
        let mut row = vec![None; relation.variables.len()];
        for colour in colours.values() {
            row.fill(None);
            let matches = pattern.cells.iter().zip(radix.digits()).all(|(&cell, digit)| {
                let (size, digit) = (digit.size, digit.of(colour));
                let Cell::Variable { variable, shift } = cell else {
                    return cell == Cell::Constant(digit);
                };
                let value = wrap(digit + size - shift, size);
                *row[relation.column(variable)].get_or_insert(value) == value
            });
            if matches {
                relation.values.extend(row.iter().flatten());
                relation.rows += 1;
            }
        }
        Some(relation)
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    fn column(&self, variable: Var) -> usize {
        self.variables.partition_point(|&other| other < variable)
    }

    pub fn index(&self, earlier: Vec<Var>, keys: Radix, variable: Var) -> Index {
        let pair = |row: &[u64]| {
            (
                keys.join(earlier.iter().map(|&other| row[self.column(other)])),
                row[self.column(variable)],
            )
        };
        let mut pairs: Vec<_> = self.values.chunks(self.variables.len()).map(pair).collect();
        pairs.sort_unstable();
        let consecutive = pairs.chunk_by(|a, b| a.0 == b.0 && b.1 <= a.1 + 1);
        let entries =
            consecutive.map(|run| (run[0].0, run[0].1..run[run.len() - 1].1 + 1)).collect();
        Index { earlier, keys, entries }
    }
}

impl Index {
    pub fn allowed(&self, values: &PerVar<u64>) -> impl Iterator<Item = Range<u64>> + use<'_> {
        let key = self.keys.join(self.earlier.iter().map(|&variable| values[variable]));
        let from = &self.entries[self.entries.partition_point(|entry| entry.0 < key)..];
        from.iter().take_while(move |entry| entry.0 == key).map(|entry| entry.1.clone())
    }
}
