//! A file, described as a sequence of sections.

use std::io;
use std::sync::Arc;

use super::items::{Place, Transition, TransitionName};
use super::line::Line;
use super::pen::Pen;
use super::render::Renderer;
use super::section::{Content, RenderName, RenderPlace, RenderTransition, Section};
use super::stencils::Stencils;
use super::text::Text;
use crate::analysis::idle::IdlePlaces;
use crate::budget::Shortfall;
use crate::compiled::Ranked;
use crate::format::{Format, Spares};
use crate::hlnet::{Net, PlaceId, TransitionId};
use crate::unfold::{Names, Prepared, Unfolding};

/// Fixed text is kept in sections of about this size, so that they fit in chunks.
const TEXT_BYTES: usize = 64 << 10;
/// The most coloured transitions that share a section.
const BATCH: u64 = 256;

/// The contents of a file, from top to bottom. Long lists are rendered only as they are written.
///
/// A function that writes an item is called from several threads, in no particular order, and only
/// for the first of many similar items. What it writes must depend on its arguments alone.
pub struct Document<'a> {
    pub(super) unfolding: &'a Unfolding<'a>,
    pub(super) names: Names,
    pub(super) stencils: Stencils,
    /// The spare nodes that formulas beside this file name, if there are formulas.
    spares: Option<Spares>,
    pub(super) shortfall: Option<Shortfall>,
    pub(super) sections: Vec<Section<'a>>,
    /// What goes between the items of the list that is being laid out.
    separator: &'a str,
    has_item: bool,
    scratch: Text,
}

impl<'a> Document<'a> {
    pub(crate) fn of(format: &'a dyn Format, unfolding: &'a Unfolding<'a>) -> Self {
        let names = Names::new(unfolding, format.naming());
        let (stencils, sections) = (Stencils::new(&names), Vec::new());
        let mut document = Self {
            unfolding,
            names,
            stencils,
            spares: None,
            shortfall: None,
            sections,
            separator: "",
            has_item: false,
            scratch: Text::default(),
        };
        format.lay_out(&mut document);
        document
    }

    /// The net that is being written.
    pub fn unfolding(&self) -> &'a Unfolding<'a> {
        self.unfolding
    }

    /// The coloured net that it comes from.
    pub fn net(&self) -> &'a Net {
        self.unfolding.net()
    }

    /// Adds fixed text.
    pub fn text(&mut self, text: impl AsRef<str>) {
        self.add_bytes(text.as_ref().as_bytes());
    }

    /// Adds every P/T place of these coloured places. `render` also gets its initial tokens.
    pub fn places(
        &mut self,
        origins: impl IntoIterator<Item = PlaceId>,
        render: impl Fn(&mut Line<'_>, Place, u64) + Send + Sync + 'a,
    ) {
        let stores = &self.unfolding.stores;
        self.some_places(
            origins.into_iter().map(|origin| (origin, stores[origin.0].colours.clone())),
            render,
        );
    }

    /// Like [`Self::places`], but only those that have tokens initially.
    pub fn marked_places(
        &mut self,
        origins: impl IntoIterator<Item = PlaceId>,
        render: impl Fn(&mut Line<'_>, Place, u64) + Send + Sync + 'a,
    ) {
        let places = &self.unfolding.stores;
        self.some_places(
            origins.into_iter().map(|origin| (origin, Ranked::marked(&places[origin.0].marking))),
            render,
        );
    }

    /// Adds every P/T transition of these coloured transitions.
    pub fn transitions(
        &mut self,
        origins: impl IntoIterator<Item = TransitionId>,
        render: impl Fn(&mut Line<'_>, Transition<'_>) + Send + Sync + 'a,
    ) {
        let render: Arc<RenderTransition<'a>> = Arc::new(render);
        for origin in origins {
            let numbers = self.unfolding.transitions_of(origin);
            match self.unfolding.prepared[origin.0] {
                Prepared::Single(_) => self.add_single(origin, &render),
                Prepared::Searched(_) => self.add(
                    Content::Transitions(origin, Arc::clone(&render)),
                    numbers.end - numbers.start,
                ),
            }
        }
    }

    /// Like [`Self::transitions`], but faster, because no arcs are worked out.
    pub fn transition_names(
        &mut self,
        origins: impl IntoIterator<Item = TransitionId>,
        render: impl Fn(&mut Line<'_>, TransitionName) + Send + Sync + 'a,
    ) {
        let render: Arc<RenderName<'a>> = Arc::new(render);
        for origin in origins {
            self.add(
                Content::Names(origin, Arc::clone(&render)),
                self.unfolding.prepared[origin.0].count(),
            );
        }
    }

    /// Puts `separator` between all the places and transitions that `list` adds.
    pub fn separated(&mut self, separator: &'a str, list: impl FnOnce(&mut Self)) {
        let outer = (self.separator, self.has_item);
        (self.separator, self.has_item) = (separator, false);
        list(self);
        (self.separator, self.has_item) = outer;
    }

    pub(crate) fn names(&self) -> &Names {
        &self.names
    }

    /// Finds the places without tokens or arcs, and notes it if that is cut short.
    pub(crate) fn idle_places(&mut self) -> IdlePlaces {
        let idle = IdlePlaces::of(self.unfolding);
        self.shortfall = idle.shortfall;
        idle
    }

    /// The spare nodes that the files beside this one name.
    pub(crate) fn spares(&self) -> Spares {
        self.spares.unwrap_or_default()
    }

    pub(crate) fn go_with_formulas(&mut self, spares: Spares) {
        self.spares = Some(spares);
    }

    /// Whether formulas go with this file. It must then declare places without tokens or arcs too.
    pub fn has_formulas(&self) -> bool {
        self.spares.is_some()
    }

    /// The name of a place that those formulas use, and that must be declared without tokens.
    pub fn spare_place(&self) -> Option<&str> {
        self.spares().has_place().then_some(&self.names.spare_place)
    }

    /// The name of a transition that they use, and that must take one token from the spare place.
    pub fn spare_transition(&self) -> Option<&str> {
        self.spares().has_transition().then_some(&self.names.spare_transition)
    }

    /// Writes in braces each place whose whole name `needs_braces`.
    pub(crate) fn brace_places(&mut self, needs_braces: fn(&str) -> bool) {
        self.stencils.brace_places(&self.names, needs_braces);
    }

    /// Adds text that is too long to hold in memory, and is no list of places or transitions.
    pub(crate) fn generated(
        &mut self,
        generate: impl Fn(&mut Pen<'_>) -> io::Result<()> + Send + Sync + 'a,
    ) {
        self.add_alone(Content::Generated(Box::new(generate)));
    }

    /// Adds the P/T places of the given colours, which must be kept.
    pub(crate) fn some_places(
        &mut self,
        colours: impl IntoIterator<Item = (PlaceId, Ranked)>,
        render: impl Fn(&mut Line<'_>, Place, u64) + Send + Sync + 'a,
    ) {
        let render: Arc<RenderPlace<'a>> = Arc::new(render);
        for (origin, colours) in colours {
            let items = colours.len();
            self.add(Content::Places(origin, colours, Arc::clone(&render)), items);
        }
    }

    fn add_single(&mut self, origin: TransitionId, render: &Arc<RenderTransition<'a>>) {
        if let Some(Section { content: Content::Singles(first, same), items, .. }) =
            self.sections.last_mut()
            && Arc::ptr_eq(same, render)
            && first.0 + *items as usize == origin.0
            && *items < BATCH
        {
            *items += 1;
        } else {
            self.add(Content::Singles(origin, Arc::clone(render)), 1);
        }
    }

    fn add(&mut self, content: Content<'a>, items: u64) {
        if items == 0 {
            return;
        }
        let section =
            Section { content, items, separator: self.separator, opens_list: !self.has_item };
        self.has_item = true;
        if items > 1 || section.has_arcs() {
            return self.sections.push(section);
        }

        // One name takes less room as text than as a section, and a P/T net has millions.
        let mut renderer = Renderer::new(self.unfolding, &self.stencils);
        renderer.line.text = std::mem::take(&mut self.scratch);
        renderer.render(&section, 0..1);
        if renderer.line.failure.0.is_some() {
            // It fails again when its turn comes.
            return self.sections.push(section);
        }
        let mut text = renderer.line.text;
        self.add_bytes(text.as_bytes());
        text.clear();
        self.scratch = text;
    }

    fn add_bytes(&mut self, bytes: &[u8]) {
        match self.sections.last_mut() {
            Some(Section { content: Content::Text(earlier), .. }) if earlier.len() < TEXT_BYTES => {
                earlier.extend_from_slice(bytes)
            }
            _ => self.add_alone(Content::Text(bytes.to_owned())),
        }
    }

    fn add_alone(&mut self, content: Content<'a>) {
        self.sections.push(Section { content, items: 1, separator: "", opens_list: false });
    }
}
