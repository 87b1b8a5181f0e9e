//! The markings in which a run is complete, as ProM and pm4py store them.

use std::collections::BTreeMap;

use super::Reader;
use super::outline::Outline;
use crate::hlnet::{Node, PlaceId};
use crate::read::draft::LeftOut;
use crate::xml::Element;

type Marking = BTreeMap<PlaceId, i64>;

impl Reader<'_> {
    /// They change nothing that can fire, so one that makes no sense gets a note and no error.
    pub(super) fn final_markings(&mut self, outline: &Outline<'_>) {
        let wrappers = outline.net.ancestors().filter(|it| matches!(it.name(), "module" | "pnml"));
        let holders = [outline.net].into_iter().chain(wrappers);
        let lists = holders.flat_map(Element::children).filter(|it| it.name() == "finalmarkings");
        let listed = lists.flat_map(Element::children).map(|marking| self.listed(marking));
        let all: Option<Vec<_>> = listed.chain([self.in_places(outline)]).collect();
        let draft = &mut self.terms.draft;
        let Some(mut all) = all else { return draft.leave_out(LeftOut::FinalMarkings) };
        all.iter_mut().for_each(|marking| marking.retain(|_, tokens| *tokens > 0));
        // A net without a final marking is saved with an empty one.
        all.retain(|marking| !marking.is_empty());
        draft.builder.labels().final_markings = all;
    }

    fn listed(&self, marking: Element<'_>) -> Option<Marking> {
        let entry = |it: Element<'_>| match self.terms.draft.builder.node(it.attribute("idref")?)? {
            Node::Place(place) => Some((place, tokens(it)?)),
            Node::Transition(_) => None,
        };
        marking.children().map(entry).collect()
    }

    fn in_places(&self, outline: &Outline<'_>) -> Option<Marking> {
        let places = outline.places().zip(self.terms.draft.net().places());
        let labels = places.filter_map(|(element, place)| {
            Some((place, element.children().find(|label| label.name() == "finalMarking")?))
        });
        labels.map(|(place, label)| Some((place, tokens(label)?))).collect()
    }
}

fn tokens(label: Element<'_>) -> Option<i64> {
    let text = label.children().find(|it| it.name() == "text").unwrap_or(label).text();
    text.parse::<u32>().ok().map(i64::from)
}
