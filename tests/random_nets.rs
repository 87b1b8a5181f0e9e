//! The engine against the literal unfolder.

use std::cell::RefCell;
use std::collections::BTreeMap;

use mcc_unfold::format::{self, Format, Lola, Naming, Output, Pnml, Smpt, Tina, WriteOptions};
use mcc_unfold::hlnet::{Comparison, Net, Term};
use mcc_unfold::pnml;
use mcc_unfold::unfold::{PtArc, UnfoldError, Unfolding};

use crate::support::command::on_text;
use crate::support::library::{net_in, unfolded};
use crate::support::literal::{self, subterms};
use crate::support::ptnet::{PtNet, Transition};
use crate::support::random::{self, Style, for_tapes};
use crate::support::read;
use crate::support::respell::respelled;

pub fn text(format: &dyn Format, unfolding: &Unfolding<'_>) -> String {
    let mut bytes = Vec::new();
    format::write(format, unfolding, &mut bytes, &WriteOptions::default()).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Checks that every way to get the net gives the same one, and returns it.
pub fn collected(unfolding: &Unfolding<'_>) -> PtNet {
    let mut net = PtNet::default();
    let names: Vec<_> = unfolding
        .places()
        .inspect(|place| net.declare(&place.name, place.tokens))
        .map(|place| place.name)
        .collect();
    let side = |arcs: &[PtArc]| {
        arcs.iter().map(|arc| (names[arc.place as usize].clone(), arc.weight)).collect()
    };
    for (number, t) in unfolding.transitions().enumerate() {
        let (label, name) = (unfolding.net()[t.origin].id.clone(), format!("t{number}"));
        let [inputs, outputs, inhibitors] =
            [&t.inputs, &t.outputs, &t.inhibitors].map(|arcs| side(arcs));
        net.add(Transition { label, name, inputs, outputs, inhibitors, priority: t.priority });
    }
    let net = net.with_ranks();
    let arcs = net.arc_count();
    let has_priorities = net.transitions.iter().any(|t| t.priority > 0);
    let is_plain = !has_priorities && net.transitions.iter().all(|t| t.inhibitors.is_empty());
    let is_refused = |format: &dyn Format| Output::new(format, unfolding).is_err();
    let counts =
        (unfolding.place_count(), unfolding.transition_count(), unfolding.arc_count().unwrap());
    assert_eq!(counts, (net.places.len() as u64, net.transitions.len() as u64, arcs as u128));

    let mut with_table = Pnml::default();
    with_table.properties = true;
    assert_eq!(is_refused(&with_table), has_priorities);
    if !has_priorities {
        assert_eq!(read::pnml(&text(&with_table, unfolding)), net);
    }
    assert_eq!(read::tina(&text(&Tina::default(), unfolding)).canonical(), net.canonical());
    let by_number = |numbered: PtNet| {
        numbered.renamed(|place| names[place[1..].parse::<usize>().unwrap()].clone())
    };
    assert_eq!([is_refused(&Smpt::default()), is_refused(&Lola::default())], [!is_plain; 2]);
    if is_plain {
        let mut smpt = read::tina(&text(&Smpt::default(), unfolding));
        let spare = format!("p{}", names.len());
        assert_eq!(smpt.places.remove(&spare).unwrap_or(0), 0);
        smpt.transitions.retain(|transition| !transition.inputs.contains_key(&spare));
        assert_eq!(by_number(smpt), net.clone().without_labels());
    }
    if is_plain && !net.places.is_empty() && !net.transitions.is_empty() {
        assert_eq!(
            by_number(read::lola(&text(&Lola::default(), unfolding))),
            net.clone().without_labels()
        );
    }
    let mut spelled = Tina::default();
    spelled.naming = Naming::Spelled;
    let weights = |net: &PtNet| {
        net.transitions
            .iter()
            .map(|t| t.inputs.values().chain(t.outputs.values()).sum())
            .collect::<Vec<u64>>()
    };
    assert_eq!(weights(&read::tina(&text(&spelled, unfolding))), weights(&net));
    net
}

/// The shortcuts of the planner that a net with a non-empty unfolding can reach.
fn features(net: &Net, unfolded: &PtNet) -> Vec<&'static str> {
    let is_shifted = |term: &Term| matches!(term, Term::Successor(of) | Term::Predecessor(of) if matches!(**of, Term::Variable(_)));
    let mut features = Vec::new();
    for transition in net.transitions().map(|id| &net[id]) {
        if !unfolded.transitions.iter().any(|fired| fired.label == transition.id) {
            continue;
        }
        features.extend(transition.guard.iter().flat_map(subterms).filter_map(|term| match term {
            Term::Compare(Comparison::Equal, a, b)
                if is_shifted(a) && matches!(**b, Term::Variable(_)) =>
            {
                Some("equality through successor")
            }
            Term::Compare(Comparison::Less, a, b) if is_shifted(a) || is_shifted(b) => {
                Some("comparison after a wrap")
            }
            Term::Or(parts) if parts.len() > 2 => Some("disjunction"),
            Term::Variable(id) if net[net[*id].sort].size == 1 => Some("sort of one colour"),
            Term::Arithmetic(..) => Some("arithmetic"),
            _ => None,
        }));
        for inhibitor in &transition.inhibitors {
            let is_repeated =
                transition.inhibitors.iter().filter(|arc| arc.place == inhibitor.place).count() > 1;
            features.push(match net[inhibitor.place].total_of {
                Some(_) => "inhibitor on a total",
                None if literal::stable_places(net).contains(&inhibitor.place) => {
                    "inhibitor on a stable place"
                }
                None if is_repeated => "parallel inhibitors",
                None => "inhibitor",
            });
        }
        for (taken, given) in
            transition.inputs.iter().zip(&transition.outputs).filter(|(a, b)| a.place == b.place)
        {
            let is_read = unfolded
                .transitions
                .iter()
                .all(|t| t.inputs.keys().all(|place| !place.starts_with(&net[taken.place].id)));
            features.extend(is_read.then_some("stable place"));
            let nearly = matches!((&taken.inscription, &given.inscription), (Term::Add(a), Term::Add(b)) if b.len() > a.len() && b.starts_with(a));
            features.extend(nearly.then_some("nearly stable place"));
        }
    }
    features
}

#[test]
fn the_engine_agrees_with_the_literal_unfolder() {
    let reached = RefCell::new(BTreeMap::<_, u32>::new());
    for style in [Style::Wild, Style::Tame] {
        for_tapes(3000, |tape| {
            let net = random::net(tape, style);
            let file = respelled(&pnml::to_string(&net), tape);
            let reread = net_in(&file);
            let (built, expected) = (literal::unfold(&net), literal::unfold(&reread));
            // The reader flattens nested sums, which can make one more place stable.
            let same_stable_places =
                literal::stable_places(&net) == literal::stable_places(&reread);
            if same_stable_places {
                assert_eq!(built, expected, "{file}");
            }
            let seen = match (expected, unfolded(&reread, None)) {
                (Some(expected), Ok(unfolding)) => {
                    let actual = collected(&unfolding);
                    assert_eq!(
                        (&actual.places, actual.canonical()),
                        (&expected.places, expected.canonical()),
                        "{}",
                        on_text("info --debug", &file)
                    );
                    features(&net, &expected)
                }
                (None, Err(UnfoldError::Undefined { .. })) => vec!["undefined term"],
                (expected, actual) => {
                    panic!("expected {expected:?}, got {:?}\n{file}", actual.err())
                }
            };
            seen.into_iter()
                .for_each(|feature| *reached.borrow_mut().entry(feature).or_default() += 1);
        });
    }
    let reached = reached.into_inner();
    assert!(reached.len() == 12 && reached.values().all(|&count| count >= 25), "{reached:?}");
}
