//! Pictures of a net. A [`Figure`] says what to show, a scene where, and each form writes it out.

mod dot;
mod figure;
mod film;
mod findings;
mod flow;
mod game;
mod geometry;
mod graph;
mod html;
mod layered;
mod layers;
mod positioned;
mod scene;
pub(crate) mod sizes;
mod squeeze;
mod svg;
mod text;
mod tikz;

pub(crate) use figure::{Figure, Mark};
pub(crate) use film::{Camera, Caption, Course, Film};
pub(crate) use findings::{Entry, Findings, Target};
use scene::Scene;

/// The most nodes, and the most arcs, that are laid out. More would be slow, and unreadable.
pub(crate) const MAX_NODES: u64 = 600;
const MAX_ARCS: u64 = 1500;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Html,
    Svg,
    Tikz,
    Dot,
}

#[derive(Debug, thiserror::Error)]
#[error("the net is too large to draw: it has {count} {what}, and the limit is {most}")]
pub(crate) struct TooLarge {
    count: u128,
    what: &'static str,
    most: u64,
}

impl TooLarge {
    fn check(count: u128, what: &'static str, most: u64) -> Result<(), Self> {
        if count > most.into() { Err(Self { count, what, most }) } else { Ok(()) }
    }
}

impl Figure {
    pub fn render(&self, form: Form) -> Result<String, TooLarge> {
        Ok(match form {
            Form::Html => html::page(self, &self.scene()?, None),
            Form::Svg => svg::picture(self, &self.scene()?),
            Form::Tikz => tikz::document(self, &self.scene()?),
            Form::Dot => dot::graph(self),
        })
    }

    fn scene(&self) -> Result<Scene, TooLarge> {
        TooLarge::check(self.nodes.len() as u128, "nodes", MAX_NODES)?;
        TooLarge::check(self.edges.len() as u128, "arcs", MAX_ARCS)?;
        positioned::scene(self).map_or_else(|| layered::scene(self), Ok).map(Scene::framed)
    }
}
