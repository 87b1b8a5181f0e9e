//! Who will read the formulas, and what their language cannot say.

use super::claim::{Ask, Claim, Junction, MAX_ATOMS, Quantifier};
use super::{Question, logics};

/// Who will read the formulas. What they have no syntax for is refused while it can be located.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Audience {
    /// Any reader of the contest's XML.
    Contest,
    /// LoLA.
    Lola,
    /// TINA's checker for LTL.
    Selt,
    /// TINA's checker for CTL.
    Muse,
}

/// A question that the language of its audience cannot ask.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("property `{id}`: {message}")]
#[non_exhaustive]
pub struct Unsayable {
    /// The id of the question.
    pub id: String,
    /// What the language lacks.
    pub message: String,
    /// Where the question starts in its file.
    pub(crate) at: usize,
}

impl Audience {
    fn name(self) -> &'static str {
        match self {
            Self::Contest => "the contest's XML",
            Self::Lola => "LoLA",
            Self::Selt => "selt",
            Self::Muse => "muse",
        }
    }

    /// The same question, in a logic that this audience has.
    pub(crate) fn adapted(self, question: Question) -> Result<Question, Unsayable> {
        let ask = if question.fairness.is_empty() { Ok(question.ask) } else { Err("fairness") };
        match ask.and_then(|ask| self.in_own_logic(ask)).and_then(|ask| self.within_limits(ask)) {
            Ok(ask) => Ok(Question { ask, ..question }),
            Err(lack) => Err(Unsayable {
                id: question.id,
                message: format!("{} has no syntax for {lack}", self.name()),
                at: question.at,
            }),
        }
    }

    fn in_own_logic(self, ask: Ask) -> Result<Ask, &'static str> {
        match (self, ask) {
            (_, Ask::StateSpace) => Err("the size of the state space"),
            (Self::Selt | Self::Muse, Ask::Bound(_)) => {
                Err("a bound: ask `AG count <= k` for each k")
            }
            (_, Ask::Bound(count)) if !count.is_list() => {
                Err("the bound of anything but a plain sum of distinct tokens")
            }
            // Its LTL does not repeat a dead marking, and its CTL is the contest's.
            (Self::Lola, Ask::Ltl(quantifier, path)) => {
                match logics::as_ctl(quantifier, &path).filter(|it| it.atoms() <= MAX_ATOMS) {
                    Some(claim) => Ok(Ask::Ctl(claim)),
                    None if quantifier == Quantifier::All => Ok(Ask::Ltl(quantifier, path)),
                    None => Err("LTL on some path: negate the property"),
                }
            }
            (Self::Selt, Ask::Ctl(claim)) => [Quantifier::All, Quantifier::Some]
                .into_iter()
                .find_map(|quantifier| {
                    Some(Ask::Ltl(quantifier, logics::as_ltl(quantifier, &claim)?))
                })
                .ok_or("this formula of CTL: use `--formulas-as muse`"),
            (Self::Muse, Ask::Ltl(quantifier, path)) => {
                let is_plain = |path: &Claim| path.is_one_step() || path.is_of_a_marking();
                let is_plain = match &path {
                    Claim::Over(Junction::All, _, body) => is_plain(body),
                    other => is_plain(other),
                };
                logics::as_ctl(quantifier, &path)
                    .filter(|_| is_plain)
                    .map(Ask::Ctl)
                    .ok_or("LTL: use `--formulas-as selt`")
            }
            (_, ask) => Ok(ask),
        }
    }

    /// LoLA and TINA hold numbers in signed 32 bits, and LoLA adds up the coefficients of a place.
    fn within_limits(self, ask: Ask) -> Result<Ask, &'static str> {
        if self != Self::Contest && ask.largest_number() > i32::MAX as u64 {
            Err("a number above 2147483647")
        } else {
            Ok(ask)
        }
    }
}
