//! Chooses the page of a project, and checks that all on it is understood.

use rustc_hash::FxHashSet;

use crate::read::choice::{self, Wording};
use crate::source::{ErrorKind, ReadError, ReadOptions};
use crate::xml::Element;

/// Pages that GreatSPN works out from others.
const COMPOSITIONS: [&str; 4] = ["algebra", "algebra2", "multinet", "unfolding"];
const OTHER_PAGES: [&str; 3] = ["dta", "measures", "resource-list"];

/// These decide when and how often a transition fires, but not whether it can.
const RATES: [&str; 3] = ["delay", "weight", "nservers"];

/// Attributes for the picture, and for tools that compose or solve nets.
const WITHOUT_MEANING: [&str; 16] = [
    "x",
    "y",
    "width",
    "height",
    "rotation",
    "magnets",
    "head-magnet",
    "tail-magnet",
    "broken",
    "text-size",
    "alt-name-fn",
    "shown-as",
    "superposition-tags",
    "partition",
    "mult-k",
    "multiplicity-k",
];

pub(super) struct Page<'t> {
    pub name: &'t str,
    nodes: Element<'t>,
    edges: Element<'t>,
}

impl<'t> Page<'t> {
    pub fn chosen(project: Element<'t>, options: &ReadOptions) -> Result<Self, ReadError> {
        project.allow(&[&["gspn"][..], &COMPOSITIONS, &OTHER_PAGES].concat())?;
        let page = choose(project, options.page.as_deref())?;
        page.allow(&["nodes", "edges"])?;
        Ok(Self {
            name: page.required("name")?,
            nodes: page.required_child("nodes")?,
            edges: page.required_child("edges")?,
        })
    }

    /// The nodes of one kind.
    pub fn all(&self, kind: &'static str) -> impl Iterator<Item = Element<'t>> + Clone + use<'t> {
        self.nodes.children().filter(move |node| node.name() == kind)
    }

    /// Templates too.
    pub fn constants(&self) -> impl Iterator<Item = Element<'t>> + Clone + use<'t> {
        self.nodes.children().filter(|node| matches!(node.name(), "constant" | "template"))
    }

    pub fn arcs(&self) -> impl Iterator<Item = Element<'t>> + use<'t> {
        self.edges.children()
    }

    pub fn has_rates(&self) -> bool {
        self.all("transition")
            .any(|transition| RATES.iter().any(|rate| transition.attribute(rate).is_some()))
    }

    pub fn check(&self) -> Result<(), ReadError> {
        let mut names = FxHashSet::default();
        for node in self.nodes.children().filter(|node| node.name() != "text-box") {
            check_node(node)?;
            let name = node.required("name")?;
            if !names.insert(name) {
                return Err(node.invalid(&format!("the name `{name}` is used twice")));
            }
        }
        self.edges.allow(&["arc"])?;
        for arc in self.arcs() {
            arc.allow(&["point"])?;
            check_attributes(arc, &["head", "tail", "kind", "type", "mult", "multiplicity"])?;
        }
        Ok(())
    }
}

fn choose<'t>(project: Element<'t>, wanted: Option<&str>) -> Result<Element<'t>, ReadError> {
    let name_of = |page: Element<'t>| page.attribute("name").unwrap_or_default();
    let nets: Vec<_> = project.children().filter(|page| page.name() == "gspn").collect();
    let names: Vec<_> = nets.iter().map(|&net| [name_of(net)]).collect();
    let other = project.children().find(|&page| wanted == Some(name_of(page)));
    let other = other.filter(|other| !names.contains(&[name_of(*other)]));
    let chosen = match other {
        Some(other) if COMPOSITIONS.contains(&other.name()) => Err(format!(
            "the page `{}` is made from other pages, which is not supported {}",
            name_of(other),
            choice::choices(&names)
        )),
        _ if nets.is_empty() => {
            return Err(project.invalid("the project has no page that is a net"));
        }
        Some(other) => {
            Err(format!("the page `{}` is not a net {}", name_of(other), choice::choices(&names)))
        }
        None => choice::choose(&names, wanted, Wording { net: "page", file: "project" }),
    };
    let located = |message: String| project.source().error_of_file(ErrorKind::UnknownId, &message);
    chosen.map(|at| nets[at]).map_err(located)
}

fn check_node(node: Element<'_>) -> Result<(), ReadError> {
    let understood: &[&str] = match (node.name(), node.attribute("type")) {
        ("place", Some("CONTINUOUS")) | ("transition", Some("CONT")) => {
            return Err(node.error(
                ErrorKind::Unsupported,
                &format!("a continuous {} is not supported", node.name()),
            ));
        }
        ("place", None | Some("DISCRETE")) => &["name", "type", "marking", "domain"],
        ("place", Some(other)) => return Err(node.unsupported_attribute("type", other)),
        ("transition", _) => &["name", "type", "guard", "priority", RATES[0], RATES[1], RATES[2]],
        ("color-class", _) => &["name", "definition"],
        ("color-var", _) => &["name", "domain"],
        ("constant", _) => &["name", "consttype", "value", "domain"],
        ("template", _) => &["name", "type", "last-binding"],
        _ => return Err(node.unsupported()),
    };
    node.allow(&[])?;
    check_attributes(node, understood)
}

fn check_attributes(element: Element<'_>, understood: &[&str]) -> Result<(), ReadError> {
    let places_a_label = |name: &str| name.ends_with("-x") || name.ends_with("-y");
    let is_known = |name| {
        understood.contains(&name) || WITHOUT_MEANING.contains(&name) || places_a_label(name)
    };
    match element.own_attributes().find(|&(name, _)| !is_known(name)) {
        Some((name, value)) => Err(element.unsupported_attribute(name, value)),
        None => Ok(()),
    }
}
