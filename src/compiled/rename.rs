//! Exchanges the variables of an expression. Operands whose order does not matter come out sorted,
//! so that results can be compared.

use super::{Bag, Cell, Cond, Linear, Monomial, PartMut, PerVar, Scalar, Source, Var};

/// For each variable, the one that takes its place.
pub(crate) type Renaming<'a> = &'a PerVar<Var>;

pub(crate) fn renamed_sum(sum: &[Monomial], to: Renaming<'_>) -> Linear {
    let mut renamed = sum.to_vec();
    for cell in renamed.iter_mut().flat_map(|monomial| &mut monomial.cells) {
        if let Cell::Variable { variable, .. } = cell {
            *variable = to[*variable];
        }
    }
    renamed.sort_unstable();
    renamed
}

impl Bag {
    pub fn renamed(&self, to: Renaming<'_>) -> Self {
        let mut renamed = self.clone();
        rename(PartMut::Bag(&mut renamed), to);
        renamed
    }
}

impl Cond {
    pub fn renamed(&self, to: Renaming<'_>) -> Self {
        let mut renamed = self.clone();
        rename(PartMut::Cond(&mut renamed), to);
        renamed
    }
}

fn rename(whole: PartMut<'_>, to: Renaming<'_>) {
    whole.rewrite(&mut |part| match part {
        PartMut::Scalar(Scalar { source: Source::Variable(variable), .. })
        | PartMut::Cond(Cond::In { variable, .. }) => *variable = to[*variable],
        PartMut::Bag(Bag::Sum(bags) | Bag::Least(bags)) => bags.sort_unstable(),
        PartMut::Cond(Cond::And(parts) | Cond::Or(parts)) => parts.sort_unstable(),
        PartMut::Cond(Cond::Compare(how, left, right)) if *left > *right => {
            std::mem::swap(left, right);
            *how = how.mirrored();
        }
        _ => {}
    });
}
