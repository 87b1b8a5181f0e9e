//! Draws one of many things by weight, in logarithmic time.

use std::ops::Range;

use fastrand::Rng;

/// A complete binary tree whose leaves are the weights. Each other node is the sum of its two children.
pub(super) struct SumTree {
    sums: Vec<u128>,
}

impl SumTree {
    pub fn new(things: usize) -> Self {
        Self { sums: vec![0; 2 * things.next_power_of_two()] }
    }

    fn first_leaf(&self) -> usize {
        self.sums.len() / 2
    }

    pub fn fill(&mut self, weights: &[u128]) {
        let first_leaf = self.first_leaf();
        self.sums[first_leaf..][..weights.len()].copy_from_slice(weights);
        for node in (1..first_leaf).rev() {
            self.sums[node] = self.sums[2 * node] + self.sums[2 * node + 1];
        }
    }

    pub fn set(&mut self, thing: usize, weight: u128) {
        let mut node = self.first_leaf() + thing;
        let old = self.sums[node];
        while node > 0 {
            self.sums[node] = self.sums[node] - old + weight;
            node /= 2;
        }
    }

    /// One from the last group that has any weight.
    pub fn draw(&self, rng: &mut Rng, group_of: impl Fn(usize) -> Range<usize>) -> Option<usize> {
        let total = self.sums[1];
        let last = self.thing_at(total.checked_sub(1)?);
        Some(self.thing_at(rng.u128(self.weight_before(group_of(last).start)..total)))
    }

    fn thing_at(&self, mut offset: u128) -> usize {
        let mut node = 1;
        while node < self.first_leaf() {
            node *= 2;
            if offset >= self.sums[node] {
                offset -= self.sums[node];
                node += 1;
            }
        }
        node - self.first_leaf()
    }

    fn weight_before(&self, thing: usize) -> u128 {
        let (mut node, mut weight) = (self.first_leaf() + thing, 0);
        while node > 1 {
            if node % 2 == 1 {
                weight += self.sums[node - 1];
            }
            node /= 2;
        }
        weight
    }
}
