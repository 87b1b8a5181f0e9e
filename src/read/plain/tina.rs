//! TINA's `.net`: declarations in any order, which are merged.

use std::borrow::Cow;

use super::priorities::Rank;
use super::scanner::Scanner;
use super::sketch::{Role, Sketch};
use crate::hlnet::{Node, PlaceId, TransitionId};
use crate::source::{ErrorKind, ReadError, Source};

const KEYWORDS: [&str; 6] = ["net", "pl", "tr", "pr", "lb", "nt"];
pub(super) const THOUSANDS: &str = "KMGTPE";

struct Reader<'r, 't> {
    words: Scanner<'t>,
    sketch: &'r mut Sketch<'t>,
}

/// Our own language has `net` too, so the declaration after that decides.
pub(super) fn recognises(source: &Source) -> bool {
    let mut lines = source
        .text()
        .split(['\n', '\r'])
        .map(str::trim_start)
        .filter(|it| !it.is_empty() && !it.starts_with('#'));
    let keyword = |line: &str| {
        KEYWORDS
            .into_iter()
            .find(|it| line.strip_prefix(it).is_some_and(|it| it.starts_with([' ', '\t', '{'])))
    };
    match lines.next().map(|line| (keyword(line), line)) {
        Some((Some("net"), line)) => {
            lines.next().map_or(line.contains('{'), |next| keyword(next).is_some())
        }
        first => first.is_some_and(|it| it.0.is_some()),
    }
}

pub(super) fn read<'t>(source: &'t Source, sketch: &mut Sketch<'t>) -> Result<(), ReadError> {
    let mut reader = Reader { words: Scanner::new(source), sketch };
    reader.skip();
    while !reader.words.rest.is_empty() {
        reader.declaration()?;
    }
    Ok(())
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'')
}

/// What stands between the brace at hand and the one that closes it.
pub(super) fn braced<'t>(words: &mut Scanner<'t>) -> Result<Cow<'t, str>, ReadError> {
    let (start, mut text) = (words.clone(), Cow::Borrowed(""));
    words.take(1);
    loop {
        text += words.take_while(|c| c != '}' && c != '\\');
        if words.eat("}") {
            return Ok(text);
        } else if !words.eat("\\") {
            return Err(start.error(ErrorKind::Syntax, "this brace is not closed"));
        }
        text += if words.rest.starts_with(['{', '}', '\\']) { words.take(1) } else { "\\" };
    }
}

/// What follows the name at the end of an input arc. `None` for a stopwatch, which only holds a clock.
pub(super) fn input_role(
    words: &mut Scanner<'_>,
    sketch: &Sketch<'_>,
) -> Result<Option<Role>, ReadError> {
    let at = words.offset();
    if words.eat("!-") || words.eat("!") {
        return sketch.draft.time.meet("a stopwatch arc", at, words.source).map(|()| None);
    }
    let roles = [("?-", Role::Inhibits), ("?", Role::Tests), ("*", Role::Takes)];
    Ok(Some(roles.into_iter().find(|it| words.eat(it.0)).map_or(Role::Takes, |it| it.1)))
}

impl<'t> Reader<'_, 't> {
    /// A comment must start its line.
    fn skip(&mut self) {
        let mut starts_a_line = self.words.offset() == 0;
        loop {
            starts_a_line |= self.words.skip_blanks().contains(['\n', '\r']);
            if !(starts_a_line && self.words.rest.starts_with('#')) {
                return;
            }
            self.words.take_line();
        }
    }

    fn eat(&mut self, symbol: &str) -> bool {
        self.words.eat(symbol).then(|| self.skip()).is_some()
    }

    fn next_word(&self) -> &'t str {
        self.words.clone().take_while(is_in_name)
    }

    fn has_name(&self) -> bool {
        let word = self.next_word();
        self.words.rest.starts_with('{') || !word.is_empty() && !KEYWORDS.contains(&word)
    }

    fn name(&mut self) -> Result<Cow<'t, str>, ReadError> {
        let name = match self.words.rest.starts_with('{') {
            true => braced(&mut self.words)?,
            false if !self.next_word().is_empty() => self.words.take_while(is_in_name).into(),
            false => return Err(self.words.expected("a name")),
        };
        self.skip();
        Ok(name)
    }

    fn number(&mut self) -> Result<i64, ReadError> {
        self.skip();
        self.words.number(THOUSANDS).inspect(|_| self.skip())
    }

    fn declaration(&mut self) -> Result<(), ReadError> {
        let (at, keyword) = (self.words.offset(), self.next_word());
        if !KEYWORDS.contains(&keyword) {
            return Err(self.words.expected("`net`, `pl`, `tr`, `pr`, `lb` or `nt`"));
        }
        self.eat(keyword);
        match keyword {
            "net" => self.name().map(|name| self.sketch.draft.builder.rename(&name)),
            "pl" => self.place(),
            "tr" => self.transition(),
            "pr" => self.rank(at),
            _ => (0..if keyword == "nt" { 3 } else { 2 }).try_for_each(|_| self.name().map(drop)),
        }
    }

    fn label(&mut self, node: Node) -> Result<(), ReadError> {
        if self.eat(":") {
            let label = self.name()?;
            self.sketch.labels.push((node, label));
        }
        Ok(())
    }

    fn place(&mut self) -> Result<(), ReadError> {
        let name = self.name()?;
        let place = self.sketch.place(name);
        self.label(Node::Place(place))?;
        if self.eat("(") {
            let tokens = self.number()?;
            self.sketch.mark(place, tokens)?;
            if !self.eat(")") {
                return Err(self.words.expected("`)`"));
            }
        }
        self.arcs([false, true], |sketch, name| (sketch.transition(name), place))
    }

    fn transition(&mut self) -> Result<(), ReadError> {
        let name = self.name()?;
        let transition = self.sketch.transition(name);
        self.label(Node::Transition(transition))?;
        if self.words.rest.starts_with(['[', ']']) {
            let Some(length) = self.words.rest[1..].find(['[', ']']) else {
                return Err(self.words.error(ErrorKind::Syntax, "this interval is not closed"));
            };
            let (at, interval) = (self.words.offset(), self.words.take(length + 2));
            if interval.replace([' ', '\t'], "") != "[0,w[" {
                self.sketch.draft.time.meet(
                    &format!("the interval `{interval}`"),
                    at,
                    self.words.source,
                )?;
            }
            self.skip();
        }
        self.arcs([true, false], |sketch, name| (transition, sketch.place(name)))
    }

    /// The arcs before the arrow, and those after it. `are_inputs` says which lead to a transition.
    fn arcs(
        &mut self,
        are_inputs: [bool; 2],
        ends: impl Fn(&mut Sketch<'t>, Cow<'t, str>) -> (TransitionId, PlaceId),
    ) -> Result<(), ReadError> {
        if !self.has_name() && !self.words.rest.starts_with("->") {
            return Ok(());
        }
        while self.has_name() {
            self.arc(are_inputs[0], &ends)?;
        }
        if !self.eat("->") {
            return Err(self.words.expected("`->`"));
        }
        // A command of a script, or a misspelled keyword, must not be taken for one more arc.
        while self.has_name() && !self.is_in_the_margin() {
            self.arc(are_inputs[1], &ends)?;
        }
        Ok(())
    }

    fn is_in_the_margin(&self) -> bool {
        self.words.source.text()[..self.words.offset()].ends_with(['\n', '\r'])
    }

    fn arc(
        &mut self,
        is_input: bool,
        ends: impl Fn(&mut Sketch<'t>, Cow<'t, str>) -> (TransitionId, PlaceId),
    ) -> Result<(), ReadError> {
        let name = self.name()?;
        let ((transition, place), before) = (ends(self.sketch, name), self.words.offset());
        let role = if is_input {
            input_role(&mut self.words, self.sketch)?
        } else {
            self.words.eat("*");
            Some(Role::Gives)
        };
        let weight = if self.words.offset() > before { self.number()? } else { 1 };
        role.into_iter().for_each(|role| self.sketch.arc(transition, place, role, weight));
        Ok(())
    }

    fn rank(&mut self, at: usize) -> Result<(), ReadError> {
        let first = self.transitions()?;
        let is_higher = self.eat(">");
        if !is_higher && !self.eat("<") {
            return Err(self.words.expected("`>` or `<`"));
        }
        let second = self.transitions()?;
        let (higher, lower) = if is_higher { (first, second) } else { (second, first) };
        self.sketch.ranks.push(Rank { higher, lower, at });
        Ok(())
    }

    fn transitions(&mut self) -> Result<Vec<TransitionId>, ReadError> {
        let mut all = Vec::new();
        while all.is_empty() || self.has_name() && !self.is_in_the_margin() {
            let name = self.name()?;
            all.push(self.sketch.transition(name));
        }
        Ok(all)
    }
}
