//! Properties over the P/T nodes. They stream like nets, and can be much larger.

mod chosen;
mod lola;
mod notation;
mod questions;
mod spelling;
mod tina;
mod tokens;
mod xml;

use super::{Document, Extensions, Format, FormatError, Naming};
use crate::formula::{Audience, PropertySet};
use crate::unfold::{Interest, Reduction, Unfolding};
use notation::Notation;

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
        let unfolding = document.unfolding();
        let spares = |set| tokens::spares(set, unfolding).max(questions::spares(set, unfolding));
        if let Some(spares) = self.sets.iter().map(spares).max() {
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

    fn admit(&self, unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
        if unfolding.reduction() == Some(Reduction::Formulas) && !self.set.properties.is_empty() {
            return Err("this reduction keeps only the verdicts of questions: read the file with `Question::read_file`".to_owned().into());
        }
        for question in self.set.questions.iter().filter(|_| unfolding.reduction().is_some()) {
            let mut interest = Interest::default();
            question.ask.add_to(&mut interest, unfolding.net());
            if !unfolding.lineage.keeps(&interest) {
                let advice = "give it to `UnfoldOptions::with_questions`";
                return Err(format!(
                    "the reduction does not keep the verdict of `{}`: {advice}",
                    question.id
                )
                .into());
            }
        }
        Ok(())
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        let notation: &dyn Notation = match self.set.audience {
            Audience::Contest => &xml::Xml,
            Audience::Lola => &lola::Lola,
            Audience::Selt => &tina::Tina::Selt,
            Audience::Muse => &tina::Tina::Muse,
        };
        let ([head, foot], unfolding) = (notation.frame(), document.unfolding());
        document.text(head);
        tokens::lay_out(self.set, notation, document);
        if !self.set.questions.is_empty() {
            document.generated(move |pen| questions::write(self.set, notation, unfolding, pen));
        }
        document.text(foot);
    }

    fn extensions(&self) -> Extensions {
        Extensions::INHIBITORS_AND_PRIORITIES
    }
}
