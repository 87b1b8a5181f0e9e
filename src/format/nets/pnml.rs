//! PNML for P/T nets.

use crate::format::{Arc, Document, Extensions, Format, Line, Naming, Transition, TransitionName};
use crate::hlnet::ArcKind;
use crate::pnml::GRAMMAR;
use crate::xml::escape;

/// P/T PNML with structured names. Without inhibitor arcs, it is valid against the standard's grammar.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Pnml {
    /// Whether to add the table from coloured nodes to P/T nodes.
    pub properties: bool,
}

impl Format for Pnml {
    fn extensions(&self) -> Extensions {
        Extensions::INHIBITORS
    }

    fn naming(&self) -> Naming {
        Naming::Xml
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        self.lay_out_with(document, |_| {});
    }
}

impl Pnml {
    /// `annex` adds to the page, after the nodes.
    pub(super) fn lay_out_with<'a>(
        &self,
        document: &mut Document<'a>,
        annex: impl FnOnce(&mut Document<'a>),
    ) {
        let (net, id) = (document.net(), net_id(document));
        let name = escape(net.name());
        document.text(format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<pnml xmlns="{GRAMMAR}/pnml">
<net id="{id}" type="{GRAMMAR}/ptnet">
<name><text>MCC-PT-{name}</text></name>
<page id="page.0">
"#
        ));
        document.places(document.unfolding().coloured_places(), |line, place, tokens| {
            line.text("<place id=\"")
                .place(place)
                .text("\"><name><text>")
                .place(place)
                .text("</text></name>");
            if tokens > 0 {
                line.text("<initialMarking><text>").number(tokens).text("</text></initialMarking>");
            }
            line.text("</place>\n");
        });
        document.transitions(net.transitions(), transition);
        spare_nodes(document);
        annex(document);
        if self.properties {
            properties(document);
        }
        document.text("</page>\n</net>\n</pnml>\n");
    }
}

/// The ids of arcs and of the page have a `.`, which the name of no node has.
fn transition(line: &mut Line<'_>, transition: Transition<'_>) {
    let name = transition.name();
    line.text("<transition id=\"").transition(name).text("\"><name><text>");
    line.transition(name).text("</text></name></transition>\n");
    let mut index = 0;
    for kind in ArcKind::ALL {
        for next in transition.arcs(kind) {
            line.text("<arc id=\"").transition(name).text(".").number(index);
            arc(line, name, kind, next);
            index += 1;
        }
    }
}

/// What follows the id of an arc.
#[inline]
fn arc(line: &mut Line<'_>, transition: TransitionName, kind: ArcKind, arc: Arc) {
    line.text("\" source=\"");
    match kind {
        ArcKind::Input | ArcKind::Inhibitor => {
            line.place(arc.place()).text("\" target=\"").transition(transition)
        }
        ArcKind::Output => line.transition(transition).text("\" target=\"").place(arc.place()),
    };
    if kind == ArcKind::Inhibitor {
        // Each reader knows one of the two marks.
        line.text("\" type=\"inhibitor\"><type value=\"inhibitor\"/>");
    } else if arc.weight() == 1 {
        line.text("\"/>\n");
        return;
    } else {
        line.text("\">");
    }
    line.text("<inscription><text>").number(arc.weight()).text("</text></inscription></arc>\n");
}

fn spare_nodes(document: &mut Document<'_>) {
    let (spares, names) = (document.spares(), document.names());
    let (place, transition) = (names.spare_place.clone(), names.spare_transition.clone());
    if spares.has_place() {
        document.text(format!("<place id=\"{place}\"><name><text>{place}</text></name></place>\n"));
    }
    if spares.has_transition() {
        document.text(format!(
            "<transition id=\"{transition}\"><name><text>{transition}</text></name></transition>\n\
             <arc id=\"{transition}.0\" source=\"{place}\" target=\"{transition}\"/>\n"
        ));
    }
}

/// The coloured net's id, if that is an XML name which nothing else in the file can have.
pub(super) fn net_id(document: &Document<'_>) -> String {
    let name = document.net().name();
    let id = name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_");
    let is_transition =
        id.strip_prefix('t').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let mut stems = document.names().places.iter().filter_map(|place| id.strip_prefix(&place.stem));
    let is_place = stems.any(|rest| rest.is_empty() || rest.starts_with('_'));
    let is_xml_name = id.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    let names = document.names();
    let is_spare = document.spares().has_place()
        && [&names.spare_place, &names.spare_transition].contains(&&id);
    if is_xml_name && !is_transition && !is_place && !is_spare {
        id
    } else {
        format!("MCC-PT-{id}")
    }
}

fn properties(document: &mut Document<'_>) {
    let net = document.net();
    document.text("<toolspecific tool=\"mcc-unfolder\" version=\"2.0\">\n<places>\n");
    for origin in document.unfolding().drawn_places() {
        document.text(format!("<place id=\"{}\">", escape(&net[origin].id)));
        document.places([origin], |line, place, _| {
            _ = line.text("<name>").place(place).text("</name>")
        });
        document.text("</place>\n");
    }
    document.text("</places>\n<transitions>\n");
    for origin in net.transitions() {
        document.text(format!("<transition id=\"{}\">", escape(&net[origin].id)));
        document.transition_names([origin], |line, name| {
            _ = line.text("<name>").transition(name).text("</name>")
        });
        document.text("</transition>\n");
    }
    document.text("</transitions>\n</toolspecific>\n");
}
