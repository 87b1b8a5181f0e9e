//! Unfolds coloured Petri nets (symmetric nets in PNML) into equivalent place/transition nets.
//!
//! ```
//! use mcc_unfold::format::{self, Tina, WriteOptions};
//! use mcc_unfold::{pnml, unfold::Unfolding};
//!
//! let net = pnml::read_file("examples/swap.pnml")?;
//! let unfolding = Unfolding::new(&net)?;
//! assert_eq!((unfolding.place_count(), unfolding.transition_count()), (10, 10));
//!
//! let mut text = Vec::new();
//! format::write(&Tina::default(), &unfolding, &mut text, &WriteOptions::default())?;
//! assert!(String::from_utf8(text)?.contains("tr t0 : {trade} "));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Stage | Module |
//! | --- | --- |
//! | The typed coloured net, and a builder for it | [`hlnet`] |
//! | From PNML to that net, and back | [`pnml`] |
//! | From any file to that net, with inhibitor arcs and priorities | [`input`] |
//! | From that net to our own text | [`language`] |
//! | The P/T net, counted and streamed but never stored | [`unfold`] |
//! | From P/T nodes and paths back to the coloured net | [`trace`] |
//! | Invariants and symmetries | [`analysis`] |
//! | The rate or weight of each binding | [`rates`] |
//! | The Model Checking Contest's properties | [`formula`] |
//! | Their answers, found on the coloured net | [`check`] |
//! | What holds of a net, with no formula to write | [`report`] |
//! | Output formats, and the trait for new ones | [`mod@format`] |
//!
//! The default feature `cli` builds the `mcc` command. A library user can turn it off.

// Each module uses only those above it.
mod budget;

mod tuning;

mod hashing;
pub mod hlnet;

mod source;

mod xml;

mod mdd;
mod read;

pub mod pnml;

mod compiled;

mod search;

mod firing;

pub mod unfold;

pub mod analysis;

pub mod trace;

pub mod rates;

pub mod formula;

pub mod language;

pub mod input;

pub mod format;

mod system;

mod buchi;

pub mod check;

pub mod report;

#[cfg(feature = "cli")]
mod draw;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
