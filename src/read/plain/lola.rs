//! LoLA's P/T nets.

use super::scanner::Scanner;
use super::sketch::{Role, Sketch};
use crate::hlnet::{PlaceId, Strength};
use crate::read::draft::LeftOut;
use crate::source::{ErrorKind, ReadError, Source, no_such};

/// How the high-level nets of LoLA 1 start, and the tasks that may end its files.
const HIGH_LEVEL: [&str; 2] = ["SORT", "FUNCTION"];
const TASKS: [&str; 3] = ["FORMULA", "ANALYSE", "AUTOMATON"];

struct Words<'t>(Scanner<'t>);

pub(super) fn recognises(source: &Source) -> bool {
    let mut words = Words(Scanner::new(source));
    // An error in a comment is reported when the file is read.
    _ = words.skip();
    words.peek() == "PLACE" || HIGH_LEVEL.contains(&words.peek())
}

pub(super) fn read<'t>(source: &'t Source, sketch: &mut Sketch<'t>) -> Result<(), ReadError> {
    let mut words = Words(Scanner::new(source));
    words.skip()?;
    if !words.word("PLACE")? {
        return Err(words.high_level());
    }
    while !words.word("MARKING")? {
        places(&mut words, sketch)?;
    }
    for (place, tokens) in weighted(&mut words, sketch)? {
        sketch.mark(place, tokens)?;
    }
    while words.word("TRANSITION")? {
        transition(&mut words, sketch)?;
    }
    if TASKS.contains(&words.peek()) {
        sketch.draft.leave_out(LeftOut::Task);
    } else if !words.0.rest.is_empty() {
        return Err(words.0.expected("`TRANSITION`"));
    }
    Ok(())
}

/// `SAFE` is a promise, and bounds nothing.
fn places<'t>(words: &mut Words<'t>, sketch: &mut Sketch<'t>) -> Result<(), ReadError> {
    if words.word("SAFE")? && !words.symbol(":")? {
        words.number()?;
        words.expect(":")?;
    }
    while !words.symbol(";")? {
        let (start, name) = (words.0.clone(), words.name()?);
        if sketch.known_place(name).is_some() {
            return Err(
                start.error(ErrorKind::Invalid, &format!("the place `{name}` is declared twice"))
            );
        }
        sketch.place(name.into());
        if words.0.rest.starts_with(':') {
            return Err(words.high_level());
        }
        words.separator()?;
    }
    Ok(())
}

fn transition<'t>(words: &mut Words<'t>, sketch: &mut Sketch<'t>) -> Result<(), ReadError> {
    let (start, name) = (words.0.clone(), words.name()?);
    if sketch.known_transition(name).is_some() {
        return Err(
            start.error(ErrorKind::Invalid, &format!("the transition `{name}` is declared twice"))
        );
    }
    let transition = sketch.transition(name.into());
    for (word, strength) in [("WEAK", Strength::Weak), ("STRONG", Strength::Strong)] {
        if words.word(word)? {
            words.keyword("FAIR")?;
            sketch.draft.builder.labels().fairness.push((transition, strength));
        }
    }
    if matches!(words.peek(), "VAR" | "GUARD") {
        return Err(words.high_level());
    }
    for (keyword, role) in [("CONSUME", Role::Takes), ("PRODUCE", Role::Gives)] {
        words.keyword(keyword)?;
        weighted(words, sketch)?
            .into_iter()
            .for_each(|(place, it)| sketch.arc(transition, place, role, it));
    }
    Ok(())
}

fn weighted(words: &mut Words<'_>, sketch: &Sketch<'_>) -> Result<Vec<(PlaceId, i64)>, ReadError> {
    let mut list = Vec::new();
    while !words.symbol(";")? {
        let (start, name) = (words.0.clone(), words.name()?);
        let unknown =
            || start.error(ErrorKind::UnknownId, &no_such("place", name, sketch.place_names()));
        let place = sketch.known_place(name).ok_or_else(unknown)?;
        list.push((place, if words.symbol(":")? { words.number()? } else { 1 }));
        words.separator()?;
    }
    Ok(list)
}

impl<'t> Words<'t> {
    /// Older files have comments of several lines in braces, so one ends at the first `}`.
    fn skip(&mut self) -> Result<(), ReadError> {
        loop {
            self.0.skip_blanks();
            let Some((_, end)) =
                [("/*", "*/"), ("{", "}")].into_iter().find(|it| self.0.rest.starts_with(it.0))
            else {
                return Ok(());
            };
            let open = || self.0.error(ErrorKind::Syntax, "this comment is not closed");
            let length = self.0.rest[end.len()..].find(end).ok_or_else(open)?;
            let comment = self.0.take(length + 2 * end.len());
            if end == "}" && !comment.contains('\n') && self.has_text_before_a_comment() {
                let message = "LoLA 2 takes what stands between two comments in braces for a comment, and LoLA 1 does not: \
                               put them on lines of their own";
                return Err(self.0.error(ErrorKind::Syntax, message));
            }
        }
    }

    fn has_text_before_a_comment(&self) -> bool {
        let next = self.0.clone().take_while(|c| !matches!(c, '\n' | '\r' | '{' | '}'));
        !next.trim().is_empty() && self.0.rest[next.len()..].starts_with('{')
    }

    fn peek(&self) -> &'t str {
        self.0.clone().take_while(|c| !c.is_whitespace() && !",;:(){}".contains(c))
    }

    fn name(&mut self) -> Result<&'t str, ReadError> {
        match self.peek() {
            "" | "MARKING" | "TRANSITION" | "CONSUME" | "PRODUCE" => Err(self.0.expected("a name")),
            name => self.symbol(name).map(|_| name),
        }
    }

    fn number(&mut self) -> Result<i64, ReadError> {
        let number = self.0.number("")?;
        self.skip().map(|()| number)
    }

    fn symbol(&mut self, text: &str) -> Result<bool, ReadError> {
        if self.0.eat(text) { self.skip().map(|()| true) } else { Ok(false) }
    }

    fn word(&mut self, keyword: &str) -> Result<bool, ReadError> {
        Ok(self.peek() == keyword && self.symbol(keyword)?)
    }

    fn keyword(&mut self, keyword: &str) -> Result<(), ReadError> {
        if self.word(keyword)? { Ok(()) } else { Err(self.0.expected(&format!("`{keyword}`"))) }
    }

    fn expect(&mut self, symbol: &str) -> Result<(), ReadError> {
        if self.symbol(symbol)? { Ok(()) } else { Err(self.0.expected(&format!("`{symbol}`"))) }
    }

    fn separator(&mut self) -> Result<(), ReadError> {
        if self.0.rest.starts_with(';') || self.symbol(",")? {
            Ok(())
        } else {
            Err(self.0.expected("`,` or `;`"))
        }
    }

    fn high_level(&self) -> ReadError {
        self.0.error(ErrorKind::Unsupported, "the high-level nets of LoLA 1 are not supported")
    }
}
