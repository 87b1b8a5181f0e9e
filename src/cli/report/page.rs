//! The report as a page: the net with its findings, their runs, its graph and a token game.

use super::Subject;
use super::summary::{Statement, Summary, bound};
use crate::cli::failure::Failure;
use crate::cli::telling::Detail;
use crate::draw::{Camera, Caption, Course, Entry, Figure, Findings, Form, Mark, Target};
use crate::hlnet::Node;

/// A larger graph is no picture that one can read.
const MOST_MARKINGS: usize = 64;

pub(super) fn page(subject: &Subject<'_>, summary: &Summary<'_>) -> Result<String, Failure> {
    let (Subject { net, report, .. }, mut figure) = (subject, Figure::coloured(subject.net));
    let number = |node| match node {
        Node::Place(place) => place.0,
        Node::Transition(transition) => net.places().len() + transition.0,
    };
    figure.add_game(net.counted());
    for found in &report.places {
        let (node, most) = (found.place.0, bound(&found.bound));
        let (line, mark) = match &*most {
            "unbounded" => (most.clone(), Some(Mark::Fault)),
            "unknown" => ("bound unknown".to_owned(), None),
            _ => (format!("\u{2264} {most}"), None),
        };
        figure.note(node, Some(&line), mark, ("most tokens", most));
        if net.radix(found.place).size() > 1 {
            figure.note(node, None, None, ("of one colour", bound(&found.bound_per_colour)));
        }
    }
    for found in &report.transitions {
        let (line, mark) = if found.can_fire.is(false) {
            (Some("never fires"), Some(Mark::Fault))
        } else if found.live.is(false) && !report.deadlock.is(true) {
            (Some("not live"), Some(Mark::Doubt))
        } else {
            (None, None)
        };
        let node = number(Node::Transition(found.transition));
        figure.note(node, line, mark, ("can fire", bound(&found.can_fire)));
        figure.note(node, None, None, ("is live", bound(&found.live)));
    }
    let start = Course { steps: 0, cycle: None, is_closed: false };
    figure.add_film(
        Camera::new(net, subject.replayer.rules(), start, false).finish(Caption::default()),
    );
    let mut entry = |statement: &Statement<'_>| {
        let mut target = statement.node.map(|node| Target::Node(number(node)));
        if let Some((finding, run)) = &statement.shown_by {
            let caption = Caption {
                title: statement.sentence.clone(),
                property: finding
                    .text
                    .iter()
                    .map(|text| format!("{text} is {}", bound(finding)))
                    .collect(),
                ending: finding.answer.witness.iter().flat_map(|it| it.ending.clone()).collect(),
            };
            target = Some(Target::Film(figure.add_film(run.film(caption, Detail::Brief)?)));
        }
        Ok::<_, Failure>(Entry {
            sentence: statement.sentence.clone(),
            details: statement.details.clone(),
            target,
        })
    };
    let findings = Findings {
        title: summary.title.clone(),
        problems: summary.problems.iter().map(&mut entry).collect::<Result<_, _>>()?,
        facts: summary.facts.iter().map(&mut entry).collect::<Result<_, _>>()?,
        places: summary.places.clone(),
        invariants: summary.invariants.to_vec(),
        graph: Figure::of_markings(net.counted(), subject.replayer.rules(), MOST_MARKINGS)
            .and_then(|graph| graph.render(Form::Svg).ok()),
    };
    Ok(figure.into_report(findings))
}
