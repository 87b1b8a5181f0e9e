//! Points, rectangles and curves, in pixels, with `y` growing downward.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(super) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub fn length(self) -> f64 {
        self.x.hypot(self.y)
    }

    pub fn unit(self) -> Self {
        self * (1.0 / self.length().max(1e-9))
    }

    pub fn normal(self) -> Self {
        point(-self.y, self.x)
    }

    /// The point that is this `share` of the way to `other`.
    pub fn toward(self, other: Self, share: f64) -> Self {
        self + (other - self) * share
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Rect {
    pub centre: Point,
    pub size: Point,
}

impl Rect {
    pub fn top_left(self) -> Point {
        self.centre - self.size * 0.5
    }

    pub fn bottom_right(self) -> Point {
        self.centre + self.size * 0.5
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { size: self.size + point(margin, margin) * 2.0, ..self }
    }

    pub fn contains(self, at: Point) -> bool {
        self.meets(Self { centre: at, size: Point::default() })
    }

    pub fn meets(self, other: Self) -> bool {
        let (apart, reach) = (self.centre - other.centre, (self.size + other.size) * 0.5);
        apart.x.abs() < reach.x && apart.y.abs() < reach.y
    }
}

/// A cubic Bézier curve: its start, two control points and its end.
pub(super) type Curve = [Point; 4];

pub(super) fn along([a, b, c, d]: Curve, share: f64) -> Point {
    let between = |p: Point, q: Point| p.toward(q, share);
    let middle = between(b, c);
    between(between(between(a, b), middle), between(middle, between(c, d)))
}

/// The B-spline that starts and ends at the outer `points`, and passes near the others.
pub(super) fn spline(points: &[Point]) -> Vec<Curve> {
    let knot = |at: usize| match at {
        _ if at == 0 || at + 1 == points.len() => points[at],
        _ => (points[at - 1] + points[at] * 4.0 + points[at + 1]) * (1.0 / 6.0),
    };
    let curve = |at: usize| {
        let (from, to) = (points[at], points[at + 1]);
        [knot(at), from.toward(to, 1.0 / 3.0), from.toward(to, 2.0 / 3.0), knot(at + 1)]
    };
    (0..points.len() - 1).map(curve).collect()
}
