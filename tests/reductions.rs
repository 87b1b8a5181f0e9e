//! `--reduce` keeps what each level promises, and beats TAPAAL's sizes.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use mcc_unfold::hlnet::Net;
use mcc_unfold::pnml;
use mcc_unfold::unfold::Reduction;

use crate::random_nets::collected;
use crate::support::command::{mcc, on_file, on_text, piped, stdout};
use crate::support::corpus::{root, rows};
use crate::support::explore::Graph;
use crate::support::library::unfolded;
use crate::support::ptnet::{PtNet, Weights};
use crate::support::random::{self, Style, for_tapes};
use crate::support::xml::*;
use crate::support::{literal, read};

/// The only instance on which TAPAAL's net is smaller.
const TAPAAL_IS_SMALLER: &str = "VehicularWifi-COL-none";

fn reduced(net: &Net, level: Reduction) -> Option<PtNet> {
    unfolded(net, Some(level)).ok().map(|unfolding| collected(&unfolding))
}

fn marking(graph: &Graph, state: usize) -> Weights {
    let tokens =
        graph.index.iter().map(|(place, &at)| (place.clone(), graph.markings[state][at].into()));
    tokens.filter(|&(_, tokens)| tokens > 0).collect()
}

/// For each reachable marking, each coloured transition with each marking that it leads to.
fn steps(net: &PtNet, graph: &Graph) -> BTreeMap<Weights, BTreeSet<(String, Weights)>> {
    let step = |&(transition, target): &(usize, usize)| {
        (net.transitions[transition].label.clone(), marking(graph, target))
    };
    graph
        .edges
        .iter()
        .enumerate()
        .map(|(state, edges)| (marking(graph, state), edges.iter().map(step).collect()))
        .collect()
}

/// By labels, and by the tokens in each coloured place, whose id is what precedes the first `_`.
fn are_bisimilar(sides: [(&PtNet, &Graph); 2]) -> bool {
    fn numbered<T: std::hash::Hash + Eq>(keys: [Vec<T>; 2]) -> ([Vec<usize>; 2], usize) {
        let mut numbers = HashMap::new();
        let mut number = |key| {
            let next = numbers.len();
            *numbers.entry(key).or_insert(next)
        };
        (keys.map(|keys| keys.into_iter().map(&mut number).collect()), numbers.len())
    }
    let totals = |graph, state| {
        let mut totals = Weights::new();
        for (place, tokens) in
            marking(graph, state).into_iter().filter(|(place, _)| !place.ends_with("_total"))
        {
            *totals.entry(place.split('_').next().unwrap().to_owned()).or_default() += tokens;
        }
        totals
    };
    let (mut classes, mut count) =
        numbered(sides.map(|(_, graph)| {
            (0..graph.markings.len()).map(|state| totals(graph, state)).collect()
        }));
    loop {
        let (finer, finer_count) = numbered([0, 1].map(|side| {
            let ((net, graph), classes) = (sides[side], &classes[side]);
            let moves = |edges: &Vec<(usize, usize)>| {
                edges
                    .iter()
                    .map(|edge| (&net.transitions[edge.0].label, classes[edge.1]))
                    .collect::<BTreeSet<_>>()
            };
            classes.iter().copied().zip(graph.edges.iter().map(moves)).collect()
        }));
        if finer_count == count {
            return classes[0][0] == classes[1][0];
        }
        (classes, count) = (finer, finer_count);
    }
}

#[test]
fn random_nets_keep_their_behaviour() {
    const MOST_STATES: usize = 300;
    let reached = RefCell::new(BTreeMap::<_, u32>::new());
    for (style, cases) in [(Style::Wild, 1500), (Style::Tame, 6000)] {
        for_tapes(cases, |tape| {
            let net = random::net(tape, style);
            let view = || on_text("info --debug", pnml::to_string(&net));
            let (plain, by_markings, by_verdicts) = (
                literal::unfold(&net),
                reduced(&net, Reduction::Markings),
                reduced(&net, Reduction::Verdicts),
            );
            assert_eq!(
                [by_markings.is_some(), by_verdicts.is_some()],
                [plain.is_some(); 2],
                "{}",
                view()
            );
            let (Some(plain), Some(by_markings), Some(by_verdicts)) =
                (plain, by_markings, by_verdicts)
            else {
                return;
            };
            let Some(graph) = Graph::of(&plain, MOST_STATES) else { return };
            let [kept, merged] = [&by_markings, &by_verdicts]
                .map(|net| Graph::of(net, MOST_STATES).unwrap_or_else(|| panic!("{}", view())));
            assert_eq!(steps(&by_markings, &kept), steps(&plain, &graph), "{}", view());
            assert!(are_bisimilar([(&plain, &graph), (&by_verdicts, &merged)]), "{}", view());

            assert_totals_hold(&graph);
            let edges = |graph: &Graph| graph.summary()[1];
            let is_inhibited = by_verdicts.transitions.iter().any(|t| !t.inhibitors.is_empty());
            let inhibitors = |net: &PtNet| net.transitions.iter().map(|t| t.inhibitors.len()).max();
            for (what, is_reached) in [
                ("fewer places", by_markings.places.len() < plain.places.len()),
                ("fewer duplicates", edges(&kept) < edges(&graph)),
                (
                    "fewer places, with inhibitors",
                    is_inhibited && by_verdicts.places.len() < by_markings.places.len(),
                ),
                ("fewer inhibitors", inhibitors(&by_markings) < inhibitors(&plain)),
                ("fewer states", merged.markings.len() < graph.markings.len()),
            ] {
                *reached.borrow_mut().entry(what).or_default() +=
                    u32::from(is_reached && graph.markings.len() > 1);
            }
        });
    }
    assert!(reached.borrow().values().all(|&count| count >= 100), "{reached:?}");
}

#[test]
fn interchangeable_variables_give_each_set_of_arcs_once() {
    let sizes = |command, guard: &str| {
        let nodes = [
            place("p", C, &op("numberof", &[&number(2), ALL])),
            transition("t", guard),
            arc("p", "t", &op("add", &[X, Y])),
        ];
        on_text(command, file(&variable_of("z", C), &nodes.concat()))
            .split(' ')
            .step_by(2)
            .take(2)
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(sizes("info --stats", ""), "3 9");
    assert_eq!(sizes("info --stats --reduce=markings", ""), "3 6");
    assert_eq!(
        sizes("info --stats --reduce=markings", &op("inequality", &[X, &variable("z")])),
        "3 6"
    );
    assert_eq!(sizes("info --stats --reduce=markings", &op("greaterthan", &[X, Y])), "3 3");
    assert_eq!(sizes("info --stats --reduce", ""), "1 1");
}

#[test]
fn a_binding_that_needs_more_tokens_than_a_place_can_hold_is_dropped() {
    let nodes = [place("p", C, ALL), transition("t", ""), arc("p", "t", &op("add", &[X, Y]))];
    let net = read::tina(&on_text("tina --reduce=markings", file("", &nodes.concat())));
    assert_eq!(net.transitions.iter().map(|t| t.inputs.len()).collect::<Vec<_>>(), [2, 2, 2]);
}

#[test]
fn past_the_budget_the_net_is_larger_but_whole() {
    // The fixed point would gain one colour of ten million in each round.
    let (sort, n) = (range(1, 10_000_000), variable("n"));
    let first = format!(r#"<finiteintrangeconstant value="1">{sort}</finiteintrangeconstant>"#);
    let nodes = [
        place("p", &sort, &first),
        transition("t", ""),
        arc("p", "t", &n),
        arc("t", "p", &op("successor", &[&n])),
    ];
    let net = file(&variable_of("n", &sort), &nodes.concat());
    let notes = String::from_utf8(piped("info --stats --reduce=markings", &net).stderr).unwrap();
    assert!(notes.starts_with("note: the search for colours that never arrive ran out"), "{notes}");
    let stats = on_text("info --stats --reduce=markings --quiet", &net);
    assert!(stats.starts_with("10000000 place(s), 10000000 transition(s)"), "{stats}");
}

#[test]
fn small_instances_keep_their_markings() {
    for row in rows(&["contest", "cases", "other-tools"], |row| row.is_at_most("states", 60_000)) {
        let graph =
            Graph::of(&read::tina(&on_file("tina --reduce=markings", &row.path)), 60_000).unwrap();
        for (column, value) in
            Graph::COLUMNS.into_iter().zip(graph.summary()).filter(|(column, _)| *column != "edges")
        {
            assert_eq!(Some(value), row.number(column), "{} {column}", row.name);
        }
    }
}

/// The figures are those of `docs/reductions.md` and the README.
#[test]
fn nets_are_no_larger_than_tapaals() {
    let Some(_) = root() else { return };
    let (mut logarithms, mut transitions) = (Vec::new(), Vec::new());
    for row in rows(&["contest"], |row| row.text("tapaal_transitions").is_some()) {
        let stats = stdout(mcc("info --stats --reduce --quiet").arg(&row.path));
        let ours: Vec<u64> =
            stats.split(' ').step_by(2).take(2).map(|count| count.parse().unwrap()).collect();
        let theirs =
            ["tapaal_places", "tapaal_transitions"].map(|column| row.number(column).unwrap());
        assert!(
            ours[0] <= theirs[0] && ours[1] <= theirs[1] || row.name == TAPAAL_IS_SMALLER,
            "{}: {stats}",
            row.name
        );
        logarithms.push((ours[1].max(1) as f64 / theirs[1] as f64).ln());
        transitions.push(ours[1].cmp(&theirs[1]));
    }
    let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
    assert_eq!((100.0 * (1.0 - mean)).round(), 45.0);
    let instances = |order| transitions.iter().filter(|&&it| it == order).count();
    assert_eq!([Ordering::Less, Ordering::Equal, Ordering::Greater].map(instances), [65, 168, 1]);
}

/// A packet of priority 4 that keeps colliding may back off by any of 1024 steps, which it then
/// counts down, paused or not. No two of those 2048 places behave alike, and TAPAAL has 1102 in all.
#[test]
fn vehicular_wifi_needs_more_places_than_tapaal_keeps() {
    let Some(root) = root() else { return };
    let mut net = read::tina(&on_file("info", root.join("contest").join(TAPAAL_IS_SMALLER)));
    let kept = [
        "PacketArrival",
        "EnteringErrorSpike",
        "SenderSenseCollision",
        "GoToBackoff",
        "ReturnToBackoff",
        "ChooseBackoff",
        "ExitBackoff",
        "PauseBackoff",
    ];
    net.transitions.retain(|t| {
        let is_one_packet =
            t.outputs.keys().all(|place| !place.contains('_') || place.contains("_1_2_4"));
        is_one_packet && kept.iter().any(|id| t.name.starts_with(&format!("{id}_")))
    });
    // Firing `GoToBackoff` only once keeps the graph finite.
    net.declare("once", 1);
    net.transitions
        .iter_mut()
        .filter(|t| t.name.starts_with("GoToBackoff"))
        .for_each(|t| _ = t.inputs.insert("once".into(), 1));
    let mut small = PtNet::default();
    net.transitions.into_iter().for_each(|transition| small.add(transition));
    small.places.iter_mut().for_each(|(place, tokens)| *tokens = net.places[place]);
    let graph = Graph::of(&small, 100_000).unwrap();
    let is_marked = |(place, at): &(&String, &usize)| {
        (place.starts_with("BackoffCounter") || place.starts_with("PausingBackoff"))
            && graph.markings.iter().any(|marking| marking[**at] > 0)
    };
    assert_eq!(graph.index.iter().filter(is_marked).count(), 2048);
}

#[test]
fn a_sum_with_too_many_patterns_leaves_the_rest_of_the_net_to_be_reduced() {
    let (wide, n) = (range(1, 250), variable("n"));
    let pairs = format!("<productsort>{wide}{wide}</productsort>");
    let one = format!(r#"<finiteintrangeconstant value="1">{wide}</finiteintrangeconstant>"#);
    let others = op("subtract", &[&format!("<all>{wide}</all>"), &one]);
    let nodes = [
        place("count", &wide, &one),
        place("pool", &pairs, ""),
        place("never", C, ""),
        transition("t", ""),
        arc("count", "t", &n),
        arc("t", "count", &op("successor", &[&n])),
        arc("t", "pool", &op("tuple", &[&others, &others])),
        transition("dead", ""),
        arc("never", "dead", X),
    ];
    let net = file(&variable_of("n", &wide), &nodes.concat());
    let stats = on_text("info --stats --reduce=markings --quiet", net);
    assert!(stats.contains(" 250 transition(s)"), "{stats}");
}

fn assert_totals_hold(graph: &Graph) {
    for (name, &total) in &graph.index {
        let Some(stem) = name.strip_suffix("total") else { continue };
        let colours =
            graph.index.iter().filter(|(other, _)| other.starts_with(stem) && *other != name);
        for marking in &graph.markings {
            assert_eq!(marking[total], colours.clone().map(|(_, &at)| marking[at]).sum::<u32>());
        }
    }
}
