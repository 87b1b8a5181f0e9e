//! From the lines of a typed net to the builder. Parameters and sorts come first, then places, then
//! transitions. Each line is read even if an earlier one was wrong.

mod colours;
mod nodes;
mod numbers;
mod scope;
mod sorts;
mod typing;

use super::lines::{Content, Line, lines};
use crate::formula::question::{Lines, any_in_text};
use crate::formula::text::declarations::{Declaration, Parameter};
use crate::formula::text::syntax::{Expr, Problem};
use crate::hlnet::{BuildError, Net};
use crate::read::{Draft, Model};
use crate::source::{ErrorKind, Location, ReadError, ReadOptions, Source};
use scope::Scope;
pub(super) use typing::{BUILTINS, Builtin};

const VERSION: i64 = 1;
/// A line takes many times its size once it is parsed.
const MAX_BYTES: usize = 64 << 20;
const MOST_ERRORS: usize = 10;
const MOST_WARNINGS: usize = 10;

type Read<T> = Result<T, Problem>;

/// Each file of this module adds its own methods.
struct Reader<'r> {
    source: &'r Source,
    draft: Draft,
    scope: Scope,
    /// Where the line at hand starts.
    offset: usize,
    problems: Vec<Problem>,
    warnings: Vec<(usize, String)>,
}

pub(crate) fn read(source: &Source, options: &ReadOptions) -> Result<Model, ReadError> {
    if source.text().len() > MAX_BYTES {
        let message = format!("a typed net is larger than the limit of {} MiB", MAX_BYTES >> 20);
        return Err(source.error_of_file(ErrorKind::Limit, &message));
    }
    options.refuse_page(source)?;
    let (scope, problems, warnings) = Default::default();
    let draft = Draft::new(source.stem(), options);
    let mut reader = Reader { source, draft, scope, offset: 0, problems, warnings };
    let (mut declarations, mut properties) = (Vec::new(), String::new());
    for Line { span, content } in lines(source.text()) {
        reader.offset = span.start;
        match content {
            Content::Declaration(declaration) => declarations.push((span.start, declaration)),
            Content::Wrong(problem) => reader.note(Err(problem)),
            Content::Property => {
                let blank =
                    |byte| if matches!(byte, b'\n' | b'\r') { char::from(byte) } else { ' ' };
                properties.extend(source.text()[properties.len()..span.start].bytes().map(blank));
                properties += &source.text()[span];
            }
        }
    }
    reader.refuse_a_later_version(&declarations)?;
    // What a line that cannot be parsed declares would be missed everywhere else.
    reader.errors()?;
    reader.parameters(&declarations, options)?;
    reader.sorts(&declarations);
    reader.nodes(&declarations, &properties);
    reader.errors()?;
    reader.draft.builder.labels().properties = properties;
    reader.finish()
}

/// Points a later stage's error at the node with this id.
pub(crate) fn locate(source: &Source, id: &str, message: &str) -> Option<ReadError> {
    lines(source.text()).find_map(|Line { span, content }| {
        let nodes = match content {
            Content::Declaration(Declaration::Places(places)) => places.nodes,
            Content::Declaration(Declaration::Transition { node, .. }) => vec![node],
            _ => return None,
        };
        let node = nodes.iter().find(|node| node.id.text == id)?;
        Some(source.error(span.start + node.id.at, ErrorKind::Invalid, message))
    })
}

/// Gives an error of the builder its place in the line.
fn built<T>(outcome: Result<T, BuildError>, at: usize) -> Read<T> {
    outcome.map_err(|error| {
        let kind = if matches!(error, BuildError::Limit(_)) {
            ErrorKind::Limit
        } else {
            ErrorKind::Invalid
        };
        Problem::new(at, kind, error.to_string())
    })
}

impl Reader<'_> {
    fn net(&self) -> &Net {
        self.draft.net()
    }

    /// A problem without words follows from one that has been noted.
    fn note(&mut self, outcome: Read<()>) {
        let problem =
            outcome.err().filter(|it| !it.message.is_empty() && self.problems.len() < MOST_ERRORS);
        self.problems.extend(problem.map(|it| Problem { at: self.offset + it.at, ..it }));
    }

    fn warn(&mut self, at: usize, message: String) {
        self.warnings.push((self.offset + at, message));
    }

    fn errors(&mut self) -> Result<(), ReadError> {
        self.problems.sort_by_key(|problem| problem.at);
        let mut errors =
            self.problems.iter().map(|it| self.source.error(it.at, it.kind, &it.message));
        errors.next().map_or(Ok(()), |first| Err(first.followed_by(errors.collect())))
    }

    fn refuse_a_later_version(
        &mut self,
        declarations: &[(usize, Declaration)],
    ) -> Result<(), ReadError> {
        for (offset, declaration) in declarations {
            if let Declaration::Version(version) = declaration
                && self.constant(version).ok() != Some(VERSION)
            {
                let message = format!("this mcc reads only version {VERSION} of the language");
                return Err(self.source.error(
                    offset + version.at,
                    ErrorKind::Unsupported,
                    &message,
                ));
            }
        }
        Ok(())
    }

    fn parameters(
        &mut self,
        declarations: &[(usize, Declaration)],
        options: &ReadOptions,
    ) -> Result<(), ReadError> {
        let (mut names, mut is_named) = (Vec::new(), false);
        for (offset, declaration) in declarations {
            self.offset = *offset;
            match declaration {
                Declaration::Net(name) if std::mem::replace(&mut is_named, true) => {
                    self.note(Err(Problem::invalid(name.at, "a file has only one net")))
                }
                Declaration::Net(name) => self.draft.builder.rename(&name.text),
                Declaration::Parameter(Parameter { name, value, .. }) => {
                    let given = options.value(&name.text, "an integer", self.source)?;
                    let outcome = self.declare(name, |reader| {
                        let own = reader.constant(value)?;
                        let value = given.unwrap_or(own);
                        reader.draft.builder.labels().integers.insert(name.text.clone(), value);
                        Ok(scope::Meaning::Parameter(value))
                    });
                    self.note(outcome);
                    names.push(name.text.as_str());
                }
                _ => {}
            }
        }
        options.check_names(&names, self.source)
    }

    /// A number that needs no binding.
    fn constant(&mut self, expr: &Expr) -> Read<i64> {
        let term = self.number(expr)?;
        let none =
            || Problem::invalid(expr.at, "this must be a fixed number, and has no value here");
        term.value(Some((self.net(), &[]))).ok_or_else(none)
    }

    fn finish(mut self) -> Result<Model, ReadError> {
        let (source, mut model) = (self.source, self.draft.finish()?);
        let properties = Source::of_text(source.name(), model.net.labels.properties.clone());
        any_in_text(&properties, Lines::OfAFile, &model.net)?;
        self.warnings.sort();
        for (at, message) in self.warnings.iter().take(MOST_WARNINGS) {
            let Location { line, column, .. } = Location::new(source.text(), *at);
            model.notes.push(crate::source::printable(&format!(
                "{}:{line}:{column}: warning: {message}",
                source.name()
            )));
        }
        Ok(model)
    }
}
