//! The horizontal bands of a layered picture, and the gaps between them in which edges go sideways.

use std::collections::BTreeMap;

use super::geometry::{Point, point};

const MIN_GAP: f64 = 16.0;
const MAX_GAP: f64 = 220.0;
/// An edge goes at most this many times as far sideways as down, unless the gap is at its most.
const MAX_SLOPE: f64 = 9.0;

/// By the height at which the layout crate put them.
#[derive(Default)]
pub(super) struct Layers(BTreeMap<i64, Layer>);

#[derive(Default)]
struct Layer {
    height: f64,
    /// The farthest that an edge goes sideways to reach it.
    sideways: f64,
    middle: f64,
}

impl Layers {
    pub fn hold(&mut self, at: Point, height: f64) {
        let layer = self.0.entry(key(at)).or_default();
        layer.height = layer.height.max(height);
    }

    /// Makes room for an edge that goes down through `points`.
    pub fn pass(&mut self, points: &[Point]) {
        for step in points.windows(2) {
            let layer = self.0.entry(key(step[1])).or_default();
            layer.sideways = layer.sideways.max((step[1].x - step[0].x).abs());
        }
    }

    /// Gives each layer its final height in the picture.
    pub fn stack(&mut self) {
        let mut bottom = 0.0;
        for layer in self.0.values_mut() {
            layer.middle =
                bottom + (layer.sideways / MAX_SLOPE).clamp(MIN_GAP, MAX_GAP) + layer.height / 2.0;
            bottom = layer.middle + layer.height / 2.0;
        }
    }

    /// Where `at` ends up: at the top of its layer for -1, in the middle for 0, at the bottom for 1.
    pub fn place(&self, at: Point, side: f64) -> Point {
        let Layer { height, middle, .. } = self.0[&key(at)];
        point(at.x, middle + side * (height / 2.0 + 3.0))
    }
}

fn key(at: Point) -> i64 {
    at.y.round() as i64
}
