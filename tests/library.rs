//! What only a program can ask: cancelling, a format's own errors, and positions as data.

use std::io;
use std::num::NonZeroUsize;

use mcc_unfold::format::{self, Document, Format, Output, Tina, WriteOptions};
use mcc_unfold::hlnet::{Net, NetBuilder, Term};
use mcc_unfold::input::{self, ReadOptions};
use mcc_unfold::unfold::{Reduction, UnfoldError, UnfoldOptions, Unfolding};

use crate::support::xml::*;

/// One place with a token of each colour, and more of the colours in `heaps`.
fn heaped(colours: i64, heaps: &[(u64, u64)]) -> Net {
    let mut net = NetBuilder::new("n");
    let sort = net.range("N", 1, colours).unwrap();
    let (place, take) = (net.place("P", sort).unwrap(), net.transition("take").unwrap());
    let mut tokens = vec![Term::All(sort)];
    for &(colour, count) in heaps {
        tokens.extend((0..count).map(|_| Term::Constant(sort, colour)));
    }
    net.marking(place, Term::Add(tokens)).unwrap();
    let x = net.variable("x", sort);
    net.input(take, place, x).unwrap();
    net.finish()
}

#[test]
fn cancelled_planning_gives_no_net() {
    for reduce in [None, Some(Reduction::Verdicts)] {
        let mut options = UnfoldOptions::default();
        options.reduce = reduce;
        options.cancel.cancel();
        let error = Unfolding::with_options(&heaped(9, &[]), &options).err();
        assert_eq!(error, Some(UnfoldError::Cancelled));
    }
}

#[test]
fn cancelled_writing_stops_at_the_next_chunk() {
    let (net, format) = (heaped(1_000_000_000_000, &[]), Tina::default());
    let unfolding = Unfolding::new(&net).unwrap();
    let (options, mut text, mut reported) = (WriteOptions::default(), Vec::new(), Vec::new());
    let outcome =
        Output::new(&format, &unfolding).unwrap().write(&mut text, &options, |progress| {
            reported.push(progress.bytes);
            if reported.len() == 3 {
                options.cancel.cancel();
            }
        });
    assert_eq!(outcome.unwrap_err().downcast().ok(), Some(UnfoldError::Cancelled));
    assert_eq!((reported.len(), reported[2]), (3, text.len() as u64));
}

struct Safe;

impl Format for Safe {
    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        document.places(document.net().places(), |line, place, tokens| {
            line.place(place).text("\n");
            if tokens > 1 {
                line.fail(format!("{tokens} tokens"));
            }
        });
    }
}

#[test]
fn a_formats_first_failure_is_the_error() {
    let nets =
        [heaped(1, &[(0, 2)]), heaped(1_000_000, &[(700_000, 2), (700_001, 3), (730_000, 4)])];
    for (net, jobs) in nets.iter().flat_map(|net| [(net, 1), (net, 8)]) {
        let mut options = WriteOptions::default();
        options.jobs = NonZeroUsize::new(jobs);
        let error =
            format::write(&Safe, &Unfolding::new(net).unwrap(), io::sink(), &options).unwrap_err();
        assert_eq!((error.kind(), &*error.to_string()), (io::ErrorKind::Other, "3 tokens"));
    }
}

#[test]
fn an_error_of_the_unfolding_gets_its_position() {
    let guard = op("lt", &[&op("div", &[&number(1), &number(0)]), &number(1)]);
    let text = file("", &format!("\n\n   {}", transition("broken", &guard)));
    let path = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&path, &text).unwrap();
    let options = ReadOptions::default();
    let error = Unfolding::new(&input::read_file(&path, &options).unwrap().net).err().unwrap();
    let located = input::point_at(&path, &options, error.node(), "why").unwrap();
    let line = text.lines().position(|line| line.contains("broken")).unwrap() + 1;
    assert_eq!(located.location().map(|at| (at.line, at.column)), Some((line, 4)));
    assert!(input::point_at(&path, &options, "absent", "why").is_none());
}
