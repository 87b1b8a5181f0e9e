//! Properties over the P/T nodes. They stream like nets, and can be much larger.

mod lola;
mod xml;

use super::{Document, Extensions, Format, FormatError, Naming, Spares};
use crate::formula::{Audience, Property, PropertySet, Token, with_priorities};
use crate::unfold::Unfolding;

/// A net together with formulas about it.
///
/// As a [`Format`], it writes the net with every node that the formulas name: those without arcs
/// too, and a spare one wherever a list would be empty.
pub struct WithFormulas<'f> {
    net: &'f dyn Format,
    sets: &'f [PropertySet],
}

impl<'f> WithFormulas<'f> {
    /// The net is written in the format `net`.
    pub fn new(net: &'f dyn Format, sets: &'f [PropertySet]) -> Self {
        Self { net, sets }
    }

    /// One format for each set of properties, with the names of that net.
    pub fn formulas(&self) -> impl Iterator<Item = Formulas<'f>> + use<'f> {
        let naming = self.net.naming();
        self.sets.iter().map(move |set| Formulas { set, naming })
    }
}

impl Format for WithFormulas<'_> {
    fn naming(&self) -> Naming {
        self.net.naming()
    }

    fn extensions(&self) -> Extensions {
        self.net.extensions()
    }

    fn admit(&self, unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
        self.net.admit(unfolding)
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        if !self.sets.is_empty() {
            let (unfolding, mut spares) = (document.unfolding(), Spares::None);
            for property in self.sets.iter().flat_map(|set| spelled_out(set, unfolding)) {
                spares = property
                    .formula
                    .iter()
                    .map(|token| spares_of(token, unfolding))
                    .fold(spares, Spares::max);
            }
            document.go_with_formulas(spares);
        }
        self.net.lay_out(document);
    }
}

/// One set of properties over the P/T nodes, in the syntax of its audience.
pub struct Formulas<'f> {
    set: &'f PropertySet,
    naming: Naming,
}

impl Format for Formulas<'_> {
    fn naming(&self) -> Naming {
        self.naming
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        let properties = spelled_out(self.set, document.unfolding());
        match self.set.audience {
            Audience::Contest => xml::lay_out(&properties, document),
            Audience::Lola => lola::lay_out(&properties, document),
        }
    }

    fn extensions(&self) -> Extensions {
        Extensions::INHIBITORS_AND_PRIORITIES
    }
}

fn spelled_out(set: &PropertySet, unfolding: &Unfolding<'_>) -> Vec<Property> {
    let levels = unfolding.priority_levels();
    let mut properties = set.properties().to_vec();
    if !levels.is_empty() {
        for property in &mut properties {
            property.formula = with_priorities(&property.formula, &levels, unfolding.net());
        }
    }
    properties
}

fn spares_of(token: &Token, unfolding: &Unfolding<'_>) -> Spares {
    match token {
        Token::Fireable(origins) => Spares::for_transitions(origins, unfolding),
        Token::Tokens(origins) | Token::Bound(origins) => Spares::for_places(origins, unfolding),
        Token::Open(_) | Token::Next(_) | Token::Close(_) | Token::Deadlock | Token::Integer(_) => {
            Spares::None
        }
    }
}
