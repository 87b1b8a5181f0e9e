//! Fires a path of the P/T net on the coloured net, as it was before any reduction.

use rustc_hash::FxHashMap;

use super::seeker::Seeker;
use super::{Player, Rules, Step, StepError, Tokens};
use crate::compiled::PerVar;
use crate::hlnet::{PlaceId, TransitionId};
use crate::unfold::{UnfoldError, Unfolding};

/// A marking of the coloured net, which starts as the initial one.
///
/// A transition of a reduced net fires with a binding that this marking enables, so the steps are a
/// true firing sequence of the coloured net. Memory follows the tokens that are touched.
pub struct Replay<'u> {
    player: Player<'u>,
    seeker: Seeker<'u>,
    sought: FxHashMap<u64, (TransitionId, PerVar<u64>)>,
}

impl<'u> Replay<'u> {
    /// Starts at the initial marking.
    pub fn new(unfolding: &'u Unfolding<'u>) -> Self {
        Self {
            player: Player::new(Rules::of(unfolding)),
            seeker: Seeker::new(unfolding),
            sought: FxHashMap::default(),
        }
    }

    /// Finds the bindings of a long path in one pass, which makes firing it faster.
    pub fn prepare(&mut self, numbers: &[u64]) {
        let mut sorted = numbers.to_vec();
        sorted.sort_unstable();
        sorted.dedup();
        self.sought.extend(
            sorted.into_iter().filter_map(|number| Some((number, self.seeker.seek(number)?))),
        );
    }

    /// Fires the P/T transition with this number.
    pub fn fire(&mut self, number: u64) -> Result<Step, StepError> {
        let sought = self.sought.get(&number).cloned().or_else(|| self.seeker.seek(number));
        let (transition, values) = sought.ok_or(StepError::Unknown(number))?;
        self.player.fire(transition, values)
    }

    /// Goes back to the initial marking.
    pub fn restart(&mut self) {
        self.player.restart();
    }

    /// Whether no binding is enabled.
    pub fn is_dead(&mut self) -> Result<bool, UnfoldError> {
        self.player.is_dead()
    }

    /// The tokens that a place has now, by ascending colour.
    pub fn tokens(&self, place: PlaceId) -> impl Iterator<Item = Tokens> {
        self.player.marking().tokens(place)
    }

    /// The tokens of all places, but for those that only hold a total.
    pub fn marking(&self) -> Vec<Tokens> {
        self.seeker.unfolding.net().drawn_places().flat_map(|place| self.tokens(place)).collect()
    }

    /// The marking as it is now, for comparing and for going through it later.
    #[cfg(feature = "cli")]
    pub(crate) fn digest(&self) -> u64 {
        self.player.digest()
    }

    #[cfg(feature = "cli")]
    pub(crate) fn state(&self) -> &crate::firing::Marking {
        self.player.marking()
    }
}
