//! A coloured net as text that a person types. [`crate::input`] reads it, and the manual has its grammar.
//!
//! ```
//! use mcc_unfold::input::{self, ReadOptions};
//! use mcc_unfold::language;
//!
//! let net = input::read_file("examples/diners.PNPRO", &ReadOptions::default())?.net;
//! let text = language::to_string(&net);
//! assert!(text.contains("takes Waiting(x), Forks(x++)"));
//! assert_eq!(input::read("text", text.as_bytes(), &ReadOptions::default())?.net.places().len(), 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "cli")]
mod convert;
mod lines;
mod reader;
mod writer;

#[cfg(feature = "cli")]
pub(crate) use convert::{Converted, convert};
pub(crate) use lines::recognises;
pub(crate) use reader::{locate, read};

use crate::hlnet::Net;

/// The net in our language, without its layout, its rates and its properties.
pub fn to_string(net: &Net) -> String {
    writer::text(net, &writer::Parameters::default())
}
