//! Output formats, and the machinery that streams any of them on all cores.
//!
//! A [`Format`] lays out a [`Document`]: fixed text, and lists of places or transitions with a
//! function that writes one item. [`write()`] does the rest.

mod error;
mod extensions;
mod formulas;
mod nets;
pub(crate) mod quoting;
mod reports;
mod stream;

pub use crate::unfold::Naming;
pub use error::{FormatError, Unwritable};
pub use extensions::Extensions;
pub use formulas::{Formulas, WithFormulas};
pub(crate) use nets::Limits;
pub use nets::{
    LegacyDef, LegacyNet, Lola, Nupn, Pnml, Project, Smpt, Tina, coloured_net, ring_script,
    skeleton,
};
pub(crate) use reports::families_in_words;
pub use reports::{Generators, InvariantList, symmetries_in_words};
use stream::Spares;
pub use stream::{Arc, Document, Line, Output, Place, Progress, Transition, TransitionName};

use std::io::{self, Write};
use std::num::NonZeroUsize;

use crate::unfold::{Cancel, Unfolding};

/// A way to write a P/T net.
///
/// ```
/// use mcc_unfold::format::{Document, Format};
///
/// /// Each transition, then the places that it takes from.
/// struct Presets;
///
/// impl Format for Presets {
///     fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
///         document.transitions(document.net().transitions(), |line, transition| {
///             line.transition(transition.name());
///             for arc in transition.inputs() {
///                 line.text(" ").place(arc.place());
///             }
///             line.text("\n");
///         });
///     }
/// }
/// ```
pub trait Format {
    /// How [`Line::place`] and [`Line::transition`] spell names.
    fn naming(&self) -> Naming {
        Naming::Structured
    }

    /// What it writes beyond plain arcs. It is never given a net that has more.
    fn extensions(&self) -> Extensions {
        Extensions::default()
    }

    /// Turns down a net that this format cannot hold, before anything is written.
    fn admit(&self, _unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
        Ok(())
    }

    /// Says what the file holds, from top to bottom.
    fn lay_out<'a>(&'a self, document: &mut Document<'a>);
}

/// How [`write()`] works. The bytes written do not depend on it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The number of threads. The default is one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// Stops the writing, with [`UnfoldError::Cancelled`](crate::unfold::UnfoldError::Cancelled) inside the error.
    pub cancel: Cancel,
}

impl WriteOptions {
    /// Sets [`Self::jobs`].
    pub fn with_jobs(self, jobs: impl Into<Option<NonZeroUsize>>) -> Self {
        Self { jobs: jobs.into(), ..self }
    }

    /// Sets [`Self::cancel`].
    pub fn with_cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }
}

/// Writes the P/T net in constant memory. `out` gets large blocks, so it needs no buffer.
///
/// If the format turns the net down, its error is inside one of the kind [`io::ErrorKind::Unsupported`].
/// One from [`Line::fail`] is inside one of the kind [`io::ErrorKind::Other`].
pub fn write(
    format: &dyn Format,
    unfolding: &Unfolding<'_>,
    out: impl Write + Send,
    options: &WriteOptions,
) -> io::Result<()> {
    let output = Output::new(format, unfolding);
    let output = output.map_err(|error| io::Error::new(io::ErrorKind::Unsupported, error))?;
    output.write(out, options, |_| {})
}
