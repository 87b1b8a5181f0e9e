//! What a caller chooses about a file that describes more than one net.

use std::collections::BTreeMap;

use super::{ErrorKind, ReadError, Source, no_such};

/// Which net of a file is meant. A page or a name that the file lacks is an error.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The page of a GreatSPN project, or the name or id of a net in PNML. It is needed only among several.
    pub page: Option<String>,
    /// The values of templates and constants, by name, as `--set` gives them.
    pub values: BTreeMap<String, String>,
    /// Reads the [rates](crate::rates) of a GreatSPN project. A variable that only a rate uses is then
    /// part of the binding, and a template that only a rate uses needs a value.
    pub rates: bool,
    /// Reads a timed net of TINA or TAPAAL without its time, unless that could lose a behaviour.
    pub ignores_time: bool,
    /// Templates of GreatSPN that stay [parameters](crate::hlnet::Term::parameter) in the terms.
    pub(crate) kept_templates: Vec<String>,
    /// Leaves out the names that an editor shows, which cost time and which no P/T net has.
    pub(crate) is_nameless: bool,
}

impl ReadOptions {
    /// Sets [`Self::page`].
    pub fn with_page(self, page: impl Into<String>) -> Self {
        Self { page: Some(page.into()), ..self }
    }

    /// Sets [`Self::rates`].
    pub fn with_rates(self) -> Self {
        Self { rates: true, ..self }
    }

    /// Adds to [`Self::values`].
    pub fn with_value(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.values.insert(name.into(), value.to_string());
        self
    }

    pub(crate) fn refuse_page(&self, source: &Source) -> Result<(), ReadError> {
        let Some(page) = &self.page else { return Ok(()) };
        let message = format!(
            "there is no page `{page}`: --page is for GreatSPN projects, and for PNML with several nets"
        );
        Err(source.error_of_file(ErrorKind::UnknownId, &message))
    }

    pub(crate) fn check_names(&self, known: &[&str], source: &Source) -> Result<(), ReadError> {
        let Some(name) = self.values.keys().find(|name| !known.contains(&name.as_str())) else {
            return Ok(());
        };
        let mut message = no_such("template or constant", name, known.iter().copied());
        if !known.is_empty() {
            message += &format!(" (--set takes {})", known.join(", "));
        }
        Err(source.error_of_file(ErrorKind::UnknownId, &message))
    }

    /// The value that was given to `name`, if any. `what` says what it must be.
    pub(crate) fn value<T: std::str::FromStr>(
        &self,
        name: &str,
        what: &str,
        source: &Source,
    ) -> Result<Option<T>, ReadError> {
        let Some(text) = self.values.get(name) else { return Ok(None) };
        let message = || format!("--set {name}={text}: the value must be {what}");
        text.trim()
            .parse()
            .map(Some)
            .map_err(|_| source.error_of_file(ErrorKind::Invalid, &message()))
    }
}
