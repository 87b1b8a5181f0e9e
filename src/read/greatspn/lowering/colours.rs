//! Colours, and the sets of them that stand inside a tuple. A set is one token of each member.

use super::fold::{MAX_NESTED_RUNS, between, conditional, stretch};
use super::{Lowered, Lowering};
use crate::hlnet::{SortId, Term};
use crate::read::greatspn::ast::Sign;
use crate::read::greatspn::typed::{Colour, Members, Set};

impl Lowering<'_, '_> {
    pub(super) fn colour(&mut self, Colour { class, base, steps }: &Colour) -> Term {
        let (class, mut offset, mut lowest, mut highest) = (&self.scope.classes[class], 0i64, 0, 0);
        for step in steps {
            offset += if *step == Sign::Plus { 1 } else { -1 };
            (lowest, highest) = (offset.min(lowest), offset.max(highest));
        }
        let size = class.size as i64;
        if !class.is_circular && lowest < highest {
            let in_range = match (-lowest, size - 1 - highest) {
                (first, last) if first > last => Term::truth(false),
                (first, last) => between(base, class, &(first as u64..=last as u64)),
            };
            self.in_range.extend(Some(in_range).filter(|it| *it != Term::truth(true)));
        }
        match *base {
            Term::Constant(sort, colour) => {
                Term::Constant(sort, (colour as i64 + offset).rem_euclid(size) as u64)
            }
            _ if offset < 0 => (offset..0).fold(base.clone(), |term, _| term.predecessor()),
            _ => (0..offset).fold(base.clone(), |term, _| term.successor()),
        }
    }

    pub(super) fn set(&mut self, &Set { class, ref members, span }: &Set) -> Lowered<Term> {
        Ok(match members {
            Members::One(colour) => self.colour(colour),
            Members::All => Term::All(class),
            Members::Stretch(colours) => stretch(class, colours),
            Members::SubclassOf(colour) => {
                let (colour, declared, mut parts) =
                    (self.colour(colour), &self.scope.classes[&class], Vec::new());
                for subclass in &declared.subclasses {
                    let is_it = between(&self.copy(&colour, span)?, declared, subclass);
                    let count = conditional(is_it, Term::Number(1), Term::Number(0));
                    parts.push(Term::Times(Box::new(count), Box::new(stretch(class, subclass))));
                }
                Term::Add(parts)
            }
            Members::Combined(sets) => {
                let sets = sets.iter().map(|(sign, set)| Ok((*sign, self.set(set)?)));
                let sets = sets.collect::<Lowered<Vec<_>>>()?;
                combined(class, &sets.chunk_by(|a, b| a.0 == b.0).collect::<Vec<_>>())
            }
        })
    }
}

/// `runs` are added and taken away by turns, and the first is added.
fn combined(class: SortId, runs: &[&[(Sign, Term)]]) -> Term {
    let sets = |run: &[(Sign, Term)]| run.iter().map(|(_, set)| set.clone()).collect::<Vec<_>>();
    if runs.len() > MAX_NESTED_RUNS {
        // What is left of the first half, and the second half. That keeps a long chain shallow.
        let (first, second) = runs.split_at(runs.len() / 4 * 2);
        let taken = second.iter().skip(1).step_by(2).flat_map(|run| sets(run));
        let left = Term::Subtract([combined(class, first)].into_iter().chain(taken).collect());
        return union(class, vec![left, combined(class, second)]);
    }
    runs[1..].iter().fold(union(class, sets(runs[0])), |so_far, run| {
        let operands = [vec![so_far], sets(run)].concat();
        if run[0].0 == Sign::Plus { union(class, operands) } else { Term::Subtract(operands) }
    })
}

/// A colour that is in several of the sets counts once.
fn union(class: SortId, mut sets: Vec<Term>) -> Term {
    if sets.len() == 1 {
        sets.remove(0)
    } else if are_disjoint_constants(&sets) {
        Term::Add(sets)
    } else {
        Term::All(class) - Term::Subtract([Term::All(class)].into_iter().chain(sets).collect())
    }
}

fn are_disjoint_constants(sets: &[Term]) -> bool {
    let ends = sets.iter().map(|set| match *set {
        Term::Constant(_, colour) => Some((colour, colour)),
        Term::Stretch(_, first, last) => Some((first, last)),
        _ => None,
    });
    let Some(mut ends) = ends.collect::<Option<Vec<_>>>() else { return false };
    ends.sort_unstable();
    ends.windows(2).all(|pair| pair[0].1 < pair[1].0)
}
