//! GreatSPN's expressions against a literal evaluator.

use std::cell::Cell;

use crate::support::expressions::{Binding, COLOURS, Expression, Generator, SIZES, Weights};
use crate::support::library::{net_in, unfolded};
use crate::support::random::for_tapes;

/// What each binding gives, sorted. `None` if one has no value.
fn expected(
    guard: &Expression<bool>,
    tokens: &Expression<Weights>,
    written: [bool; 2],
) -> Option<Vec<Vec<(u64, u64)>>> {
    let values = |class: usize| 0..if written[class] { SIZES[class] } else { 1 };
    let mut all = Vec::new();
    for binding in values(0).flat_map(|x| values(1).map(move |u| Binding::of([x, u]))) {
        if guard.at(binding)? {
            let weights = tokens.at(binding)?.into_iter().filter(|&(_, weight)| weight != 0);
            let arc = |([c, d], weight): ([usize; 2], i64)| {
                Some(((c * COLOURS[1].len() + d) as u64, weight.try_into().ok()?))
            };
            all.push(weights.map(arc).collect::<Option<_>>()?);
        }
    }
    all.sort();
    Some(all)
}

#[test]
fn random_expressions_agree_with_the_literal_evaluator() {
    let (with_arcs, refused) = (Cell::new(0), Cell::new(0));
    for_tapes(4000, |tape| {
        let mut generator = Generator::new(tape);
        let (guard, tokens) = (generator.condition(2), generator.sum(2));
        let [guard_text, tokens_text] =
            [&guard.text, &tokens.text].map(|text| text.replace('&', "&amp;").replace('<', "&lt;"));
        let net = net_in(&format!(
            r#"<project name="p" version="121"><gspn name="g"><nodes>
            <color-class name="C" definition="circular c{{1..3}}"/><color-class name="CD" definition="C * D"/>
            <color-class name="D" definition="{{a}} is Low + d{{1..3}} is High"/>
            <color-var name="x" domain="C"/><color-var name="u" domain="D"/><place name="P" domain="CD"/>
            <transition name="go" type="EXP" guard="{guard_text}"/></nodes><edges>
            <arc tail="go" head="P" kind="OUTPUT" mult="{tokens_text}"/></edges></gspn></project>"#
        ));
        let actual = unfolded(&net, None).ok().map(|unfolding| {
            let arcs = |transition: mcc_unfold::unfold::PtTransition| {
                let mut arcs: Vec<_> =
                    transition.outputs.iter().map(|arc| (arc.place, arc.weight)).collect();
                arcs.sort_unstable();
                arcs
            };
            let mut all: Vec<_> = unfolding.transitions().map(arcs).collect();
            all.sort();
            all
        });
        assert_eq!(
            actual,
            expected(&guard, &tokens, generator.written),
            "{}\n{}",
            guard.text,
            tokens.text
        );
        with_arcs
            .set(with_arcs.get() + u32::from(actual.iter().flatten().any(|arcs| !arcs.is_empty())));
        refused.set(refused.get() + u32::from(actual.is_none()));
    });
    assert!(with_arcs.get() >= 1000 && refused.get() >= 200, "{with_arcs:?} {refused:?}");
}
