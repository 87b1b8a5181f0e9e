//! A list of like items in a file.

use std::io;
use std::sync::Arc;

use super::items::{Place, Transition, TransitionName};
use super::line::Line;
use super::pen::Pen;
use crate::compiled::Ranked;
use crate::hlnet::{PlaceId, TransitionId};

pub(super) type RenderPlace<'a> = dyn Fn(&mut Line<'_>, Place, u64) + Send + Sync + 'a;
pub(super) type RenderName<'a> = dyn Fn(&mut Line<'_>, TransitionName) + Send + Sync + 'a;
pub(super) type RenderTransition<'a> = dyn Fn(&mut Line<'_>, Transition<'_>) + Send + Sync + 'a;
pub(super) type Generate<'a> = dyn Fn(&mut Pen<'_>) -> io::Result<()> + Send + Sync + 'a;

pub(super) struct Section<'a> {
    pub content: Content<'a>,
    pub items: u64,
    /// Goes before each item, except the first of a section that opens a list.
    pub separator: &'a str,
    pub opens_list: bool,
}

pub(super) enum Content<'a> {
    Text(Vec<u8>),
    Places(PlaceId, Ranked, Arc<RenderPlace<'a>>),
    Names(TransitionId, Arc<RenderName<'a>>),
    Transitions(TransitionId, Arc<RenderTransition<'a>>),
    /// Consecutive coloured transitions, each of which is one P/T transition.
    Singles(TransitionId, Arc<RenderTransition<'a>>),
    /// Written by one thread, straight to the output.
    Generated(Box<Generate<'a>>),
}

impl Section<'_> {
    /// Whether its items are whole P/T transitions.
    pub fn has_arcs(&self) -> bool {
        matches!(self.content, Content::Transitions(..) | Content::Singles(..))
    }
}
