//! The coloured net itself as a transition system. A state is the stored form of a marking.

use std::sync::Arc;

use super::interface::{Census, Edge, TransitionSystem};
use crate::compiled::{Fault, Machine};
use crate::firing::{EnabledBindings, Ruleset, TokenGame};
use crate::formula::claim::Claim;
use crate::formula::count::Count;
use crate::hlnet::{Net, PlaceId};

pub(crate) struct Coloured {
    pub(super) game: TokenGame,
    pub(super) bindings: EnabledBindings,
    /// The places that were drawn come first.
    drawn_places: usize,
    /// The current state, and where each place starts in it.
    source: Vec<u8>,
    starts: Vec<usize>,
    edges: u64,
    target: Vec<u8>,
}

impl Coloured {
    /// If it `tells_bindings_apart`, two that move the same tokens are two edges.
    pub fn new(net: &Net, rules: &Arc<Ruleset>, tells_bindings_apart: bool) -> Self {
        let mut bindings = EnabledBindings::default();
        bindings.is_exhaustive = tells_bindings_apart;
        Self {
            game: TokenGame::new(rules),
            bindings,
            drawn_places: net.drawn_places().count(),
            source: Vec::new(),
            starts: Vec::new(),
            edges: 0,
            target: Vec::new(),
        }
    }
}

impl TransitionSystem for Coloured {
    fn initial(&mut self) -> Result<Vec<u8>, Fault> {
        let (rules, mut bytes) = (&self.game.rules, Vec::new());
        rules.moving_places().for_each(|place| rules.initial.encode(place, &mut bytes));
        Ok(bytes)
    }

    fn load(&mut self, state: &[u8]) {
        let (game, mut rest) = (&mut self.game, state);
        self.starts.clear();
        self.starts.push(0);
        for (place, store) in game.rules.program.places.iter().enumerate() {
            if !store.is_stable {
                game.marking.decode(PlaceId(place), &mut rest);
            }
            self.starts.push(state.len() - rest.len());
        }
        state.clone_into(&mut self.source);
        game.machine.work += state.len() as u64;
        game.forget();
    }

    fn holds(&mut self, atom: &Claim) -> Result<bool, Fault> {
        self.game.holds(atom)
    }

    fn count(&mut self, count: &Count) -> Result<i128, Fault> {
        self.game.count(count)
    }

    fn expand(&mut self) -> Result<u64, Fault> {
        self.edges = self.bindings.find(&mut self.game)?;
        Ok(self.edges)
    }

    fn follow(&mut self, edge: u64) -> Result<Edge<'_>, Fault> {
        let index = self.bindings.select(edge, &mut self.game.machine);
        self.target.clear();
        self.game.encode_successor(index, (&self.source, &self.starts), &mut self.target)?;
        self.game.machine.pay(25 + self.target.len() as u64 / 4)?;
        let transition = self.game.rules.transitions[index].id;
        Ok(Edge { transition, values: self.game.values(index), target: &self.target })
    }

    fn census(&mut self) -> Result<Option<Census>, Fault> {
        let mut census =
            Census { markings: 1u8.into(), firings: self.edges.into(), ..Census::default() };
        for place in (0..self.drawn_places).map(PlaceId) {
            let (marking, store) = (&self.game.marking, &self.game.rules.program.places[place.0]);
            let heaviest = match marking.pieces(place) {
                Some(pieces) => pieces.iter().map(|piece| piece.count as u128).max(),
                None if store.is_stable => Some(store.marking.heaviest().into()),
                None => marking.tokens(place).map(|tokens| tokens.count).max(),
            };
            census.most_of_a_colour = census.most_of_a_colour.max(heaviest.unwrap_or(0));
            census.most_in_a_marking = (census.most_in_a_marking)
                .checked_add(marking.total(place) as u128)
                .ok_or(Fault::TooManyTokens)?;
        }
        Ok(Some(census))
    }

    fn meter(&mut self) -> &mut Machine {
        &mut self.game.machine
    }
}
