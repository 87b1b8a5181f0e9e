//! What each tool adds to PNML. A new one is a file that implements [`Flavour`], and a row in `FLAVOURS`.

mod pipe;
mod prom;
mod renew;
mod tina;
mod wolfgang;
mod woped;
mod yasper;

use rustc_hash::FxHashSet;

use crate::read::arcs::Role;
use crate::read::draft::LeftOut;
use crate::read::labels::text_of;
use crate::source::{ErrorKind, ReadError};
use crate::xml::Element;

/// The first that recognises a net says what its labels mean.
const FLAVOURS: [&dyn Flavour; 6] =
    [&wolfgang::Wolfgang, &yasper::Yasper, &tina::Tina, &pipe::Pipe, &woped::Woped, &renew::Renew];

/// Numbers of tokens, each with the name of its class.
pub(super) type Counts<'t> = Vec<(&'t str, i64)>;

/// A capacity.
pub(super) struct Limit<'t> {
    pub at: Element<'t>,
    /// The one class that it counts. A place that has such a limit admits no class without one.
    /// It is tested before the firing, and a limit on the total after it.
    pub class: Option<&'t str>,
    pub most: i64,
}

/// Each default is the standard's, and anything that a flavour does not claim is refused.
pub(super) trait Flavour {
    /// The tool's name, if its files show it.
    fn editor(&self) -> Option<&'static str>;

    fn recognises(&self, _net: Element<'_>) -> bool {
        false
    }

    /// The labels that it knows in a `net`, `place`, `transition`, `arc` or `reference`. They mean
    /// what its other methods say, and nothing else.
    fn labels(&self, _parent: &str) -> &'static [&'static str] {
        &[]
    }

    /// The attributes that it knows on one of those.
    fn attributes(&self, _parent: &str) -> &'static [&'static str] {
        &[]
    }

    /// Refuses what the net, a place or a transition says that a P/T net cannot do. Gives what it
    /// says that is left out.
    fn review(&self, _element: Element<'_>) -> Result<Option<LeftOut>, ReadError> {
        Ok(None)
    }

    /// The label that constrains when a transition fires.
    fn delay<'t>(&self, _transition: Element<'t>) -> Result<Option<Element<'t>>, ReadError> {
        Ok(None)
    }

    /// The elements that are no part of the net, by their offsets.
    fn omitted(&self, _net: Element<'_>) -> Result<FxHashSet<usize>, ReadError> {
        Ok(FxHashSet::default())
    }

    /// The classes of tokens that the net declares, if markings and weights are read by [`Self::tokens`].
    fn classes<'t>(&self, _net: Element<'t>) -> Result<Option<Vec<&'t str>>, ReadError> {
        Ok(None)
    }

    /// The marking of a place, or what an arc carries.
    fn tokens<'t>(&self, _node: Element<'t>) -> Result<Counts<'t>, ReadError> {
        Ok(Counts::new())
    }

    /// Whether an input arc needs a token in its place even if it takes none.
    fn blocks_at_weight_zero(&self) -> bool {
        false
    }

    fn limits<'t>(&self, _place: Element<'t>) -> Result<Vec<Limit<'t>>, ReadError> {
        Ok(Vec::new())
    }

    /// The level of a transition, and the element that says so.
    fn priority<'t>(
        &self,
        _transition: Element<'t>,
    ) -> Result<Option<(u32, Element<'t>)>, ReadError> {
        Ok(None)
    }

    fn role(&self, _arc: Element<'_>) -> Result<Option<Role>, ReadError> {
        Ok(None)
    }
}

pub(super) fn flavour_of(net: Element<'_>) -> &'static dyn Flavour {
    FLAVOURS.into_iter().find(|flavour| flavour.recognises(net)).unwrap_or(&prom::Prom)
}

/// ProM writes its labels into nets of any type, so they count beside those of every flavour.
pub(super) fn with_prom(
    flavour: &'static dyn Flavour,
) -> impl Iterator<Item = &'static dyn Flavour> {
    let prom = flavour.editor().map(|_| &prom::Prom as &dyn Flavour);
    [flavour].into_iter().chain(prom)
}

/// TAPAAL's files look much like them, so this is asked first.
pub(in crate::read) fn is_of_pipe(root: Element<'_>) -> bool {
    let mut children = root.children();
    let is_its_net = |net: Element<'_>| net.name() == "net" && pipe::Pipe.recognises(net);
    root.name() == "pnml" && children.next().is_some_and(is_its_net) && children.next().is_none()
}

/// The role that the label `name` of an arc gives it.
pub(super) fn labelled_role(
    arc: Element<'_>,
    name: &str,
    inhibitor: Role,
) -> Result<Option<Role>, ReadError> {
    let (Some(label), Some(word)) = (arc.child(name)?, text_of(arc, name)?) else {
        return Ok(None);
    };
    Role::named(word, inhibitor, label).map(Some)
}

/// The role that an editor's own `words` give the `type` of an arc.
fn typed_role(
    editor: &str,
    arc: Element<'_>,
    words: &[(&str, Role)],
) -> Result<Option<Role>, ReadError> {
    let Some(written) = text_of(arc, "type")? else { return Ok(None) };
    let role = words.iter().find(|(word, _)| *word == written).map(|&(_, role)| Some(role));
    role.ok_or_else(|| refusal(editor, arc, &format!("`{written}` arcs")))
}

/// `features` is a plural.
fn refusal(editor: &str, at: Element<'_>, features: &str) -> ReadError {
    at.error(ErrorKind::Unsupported, &format!("{editor}'s {features} are not supported"))
}

fn has_child(element: Element<'_>, name: &str) -> bool {
    element.children().any(|child| child.name() == name)
}

fn type_of(net: Element<'_>) -> &str {
    net.attribute("type").unwrap_or_default()
}
