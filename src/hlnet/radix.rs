//! Mixed-radix numbers. A colour is one, with a digit for each component of its sort.

use std::ops::Index;
use std::sync::Arc;

use index_vec::IndexVec;

index_vec::define_index_type! {
    /// A position in a tuple, nested products flattened.
    pub(crate) struct Component = usize;
}

/// How tuples are numbered: in lexicographic order, from 0. It is cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Radix(Arc<[Digit]>);

/// One component of the tuples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Digit {
    /// The number of its values.
    pub size: u64,
    /// What one more of it adds to the number of the tuple.
    pub stride: u64,
}

impl Digit {
    /// Those of tuples whose components have these sizes.
    pub fn all(sizes: impl IntoIterator<Item = u64>) -> Vec<Self> {
        let mut digits: Vec<_> = sizes.into_iter().map(|size| Self { size, stride: 1 }).collect();
        let mut stride = 1u64;
        for digit in digits.iter_mut().rev() {
            digit.stride = stride;
            stride = stride.saturating_mul(digit.size);
        }
        digits
    }

    /// Its value in the tuple with this number.
    pub fn of(self, number: u64) -> u64 {
        number / self.stride % self.size
    }
}

impl Radix {
    /// The most significant comes first. No size may be zero.
    pub fn new(sizes: impl IntoIterator<Item = u64>) -> Self {
        Self(Digit::all(sizes).into())
    }

    /// The number of tuples, or `u64::MAX` if there are at least that many.
    pub fn size(&self) -> u64 {
        self.0.first().map_or(1, |first| first.size.saturating_mul(first.stride))
    }

    /// The number of components.
    pub fn width(&self) -> usize {
        self.0.len()
    }

    pub fn components(&self) -> impl Iterator<Item = Component> + use<> {
        (0..self.width()).map(Component::new)
    }

    pub fn digits(&self) -> &[Digit] {
        &self.0
    }

    pub fn sizes(&self) -> impl Iterator<Item = u64> + Clone {
        self.0.iter().map(|digit| digit.size)
    }

    /// The components of the tuple with this number.
    pub fn split(&self, number: u64) -> impl Iterator<Item = u64> {
        self.0.iter().map(move |digit| digit.of(number))
    }

    /// The number of the tuple with these components.
    pub fn join(&self, values: impl IntoIterator<Item = u64>) -> u64 {
        self.0.iter().zip(values).map(|(digit, value)| value * digit.stride).sum()
    }
}

/// One value for each component.
pub(crate) type Tuple<T> = IndexVec<Component, T>;

impl Index<Component> for Radix {
    type Output = Digit;

    fn index(&self, component: Component) -> &Digit {
        &self.0[component.index()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tuples_are_numbered_in_lexicographic_order() {
        let radix = Radix::new([2, 1, 3]);
        let tuples: Vec<Vec<_>> = (0..radix.size()).map(|n| radix.split(n).collect()).collect();
        assert_eq!(tuples, [[0, 0, 0], [0, 0, 1], [0, 0, 2], [1, 0, 0], [1, 0, 1], [1, 0, 2]]);
        assert!(tuples.into_iter().map(|tuple| radix.join(tuple)).eq(0..6));
    }

    #[test]
    fn the_size_saturates() {
        assert_eq!((Radix::new([]).size(), Radix::new([1 << 40; 3]).size()), (1, u64::MAX));
    }
}
