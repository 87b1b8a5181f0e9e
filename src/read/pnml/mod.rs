//! PNML, for P/T nets and symmetric nets. What one tool adds to it is a [`Flavour`].

mod arcs;
mod classes;
mod final_markings;
mod flavours;
mod nodes;
mod outline;
mod toolspecific;

pub(super) use flavours::is_of_pipe;

use super::draft::Draft;
use super::references::References;
use super::symmetric::Terms;
use crate::source::{ErrorKind, ReadError, ReadOptions};
use crate::xml::Element;
use classes::Classes;
use flavours::Flavour;
use outline::Outline;

/// Each file of this module adds its own methods.
struct Reader<'t> {
    terms: Terms<'t>,
    flavour: &'static dyn Flavour,
    classes: Option<Classes<'t>>,
    references: References<'t>,
    /// The first element that makes an inhibitor arc or a priority, with what it makes.
    extension: Option<(Element<'t>, &'static str)>,
}

pub(super) fn recognises(root: Element<'_>) -> bool {
    root.name() == "pnml"
}

pub(super) fn read(root: Element<'_>, options: &ReadOptions) -> Result<Draft, ReadError> {
    options.check_names(&[], root.source())?;
    Ok(Reader::of(root, options)?.terms.draft)
}

/// A program that knows neither inhibitor arcs nor priorities would take such a net for another.
pub(super) fn read_plain(root: Element<'_>) -> Result<Draft, ReadError> {
    let reader = Reader::of(root, &ReadOptions::default())?;
    let Some((at, what)) = reader.extension else { return Ok(reader.terms.draft) };
    Err(at.error(
        ErrorKind::Unsupported,
        &format!("{what} are not supported here: read the file with `mcc_unfold::input`"),
    ))
}

pub(super) fn find<'t>(root: Element<'t>, options: &ReadOptions, id: &str) -> Option<Element<'t>> {
    let outline = Outline::of(root, options.page.as_deref()).ok()?;
    let mut nodes = outline.places().chain(outline.transitions()).chain(outline.arcs());
    nodes.find(|node| node.attribute("id") == Some(id))
}

impl<'t> Reader<'t> {
    fn of(root: Element<'t>, options: &ReadOptions) -> Result<Self, ReadError> {
        let outline = Outline::of(root, options.page.as_deref())?;
        let mut draft = Draft::new(outline.name, options);
        let wrappers = outline.net.ancestors().filter(|it| matches!(it.name(), "module" | "pnml"));
        let beside = wrappers.flat_map(Element::children).filter(|it| it.name() == "toolspecific");
        beside.chain([outline.net]).try_for_each(|part| toolspecific::review(part, &mut draft))?;
        let classes = Classes::of(&outline, &mut draft.builder)?;
        let terms = Terms::new(draft, &outline.declarations)?;
        let mut reader = Self {
            terms,
            flavour: outline.flavour,
            classes,
            references: References::default(),
            extension: None,
        };
        reader.nodes(&outline)?;
        reader.arcs(&outline)?;
        if !options.is_nameless {
            reader.final_markings(&outline);
        }
        Ok(reader)
    }
}
