//! `mcc invariants` and `mcc pnml --nupn`, checked on the unfolded net.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use mcc_unfold::pnml;

use crate::support::command::{example, files_in, mcc, on_file, on_text, piped, stdout};
use crate::support::corpus::{root, rows};
use crate::support::explore::Graph;
use crate::support::library::net_in;
use crate::support::ptnet::{PtNet, Weights};
use crate::support::random::{self, Style, for_tapes};
use crate::support::{literal, read};

type Vector = BTreeMap<String, i64>;

/// Checks each line against the marking and every transition, and returns the weights.
pub fn checked(invariants: &str, net: &PtNet) -> Vec<Vector> {
    let check = |line: &str| {
        let (sum, value) = line.split_once(" = ").unwrap();
        let (mut weights, sum) = (Vector::new(), format!("+ {sum}"));
        for term in sum.split(' ').collect::<Vec<_>>().chunks(2) {
            let (factor, place) = term[1].split_once('*').unwrap_or(("1", term[1]));
            let weight = format!("{}{factor}", term[0]).parse().unwrap();
            assert!(
                net.places.contains_key(place)
                    && weights.insert(place.to_owned(), weight).is_none(),
                "{line}"
            );
        }
        let total = |tokens: &Weights| {
            tokens
                .iter()
                .map(|(place, &count)| weights.get(place).unwrap_or(&0) * count as i64)
                .sum::<i64>()
        };
        assert_eq!(total(&net.places).to_string(), value, "{line}");
        net.transitions
            .iter()
            .for_each(|t| assert_eq!(total(&t.inputs), total(&t.outputs), "{line} and {t:?}"));
        weights
    };
    invariants.lines().filter(|line| !line.starts_with('#')).map(check).collect()
}

/// Modulo a prime that is far above any weight.
fn rank(vectors: impl Iterator<Item = Vector>) -> usize {
    const PRIME: i64 = (1 << 31) - 1;
    let mut pivots = BTreeMap::<String, Vector>::new();
    for mut vector in vectors {
        loop {
            vector.retain(|_, value| *value % PRIME != 0);
            let Some((first, &lead)) = vector.first_key_value() else { break };
            let Some(pivot) = pivots.get(first) else {
                pivots.insert(first.clone(), vector);
                break;
            };
            let scale = pivot[first];
            vector.values_mut().for_each(|value| *value = *value * scale % PRIME);
            for (place, value) in pivot {
                let entry = vector.entry(place.clone()).or_default();
                *entry = (*entry - lead * value) % PRIME;
            }
        }
    }
    pivots.len()
}

/// Checks the section against the net and its reachable markings, and returns the number of units.
fn checked_units(text: &str) -> Option<usize> {
    let (document, net) = (roxmltree::Document::parse(text).unwrap(), read::pnml(text));
    let section = document.descendants().find(|node| node.attribute("tool") == Some("nupn"))?;
    let all = |name| section.descendants().filter(move |node| node.has_tag_name(name));
    let attribute = |name, key| all(name).next().unwrap().attribute(key).unwrap();
    let words = |name| {
        all(name)
            .map(|node| node.text().unwrap_or("").split_whitespace().collect::<Vec<_>>())
            .collect::<Vec<_>>()
    };
    let (units, ids) = (
        words("places"),
        all("unit").map(|unit| unit.attribute("id").unwrap()).collect::<Vec<_>>(),
    );
    let arcs = net.arc_count();
    assert_eq!(
        [("size", "places"), ("size", "transitions"), ("size", "arcs"), ("structure", "units")]
            .map(|(name, key)| attribute(name, key).parse()),
        [net.places.len(), net.transitions.len(), arcs, units.len()].map(Ok)
    );
    assert_eq!(
        (attribute("structure", "root"), words("subunits").concat()),
        (ids[0], ids[1..].to_vec())
    );
    assert!(
        ids.iter().collect::<BTreeSet<_>>().len() == ids.len()
            && units[1..].iter().all(|unit| !unit.is_empty())
    );
    let mut listed = units.concat();
    listed.sort_unstable();
    assert!(listed.iter().eq(net.places.keys()), "every place must be in exactly one unit");
    let graph = Graph::of(&net, 60_000).expect("a small safe net");
    for unit in &units {
        let unit: Vec<_> = unit.iter().map(|&place| graph.index[place]).collect();
        assert!(
            graph.markings.iter().all(|marking| unit
                .iter()
                .map(|&place| marking[place])
                .sum::<u32>()
                <= 1)
        );
    }
    Some(units.len() - 1)
}

/// The figures are those of `docs/analyses.md`.
#[test]
fn small_instances_have_true_invariants_of_nearly_full_rank() {
    let Some(_) = root() else { return };
    let (mut found, mut possible, mut instances, mut incomplete) = (0, 0, 0, Vec::new());
    for row in rows(&["contest"], |row| row.is_at_most("states", 10_000)) {
        let net = read::tina(&on_file("tina", &row.path));
        let ours = rank(checked(&on_file("invariants", &row.path), &net).into_iter());
        let effects = net.transitions.iter().map(|t| {
            let mut effect: Vector =
                t.outputs.iter().map(|(place, &weight)| (place.clone(), weight as i64)).collect();
            t.inputs.iter().for_each(|(place, &weight)| {
                *effect.entry(place.clone()).or_default() -= weight as i64
            });
            effect
        });
        let all = net.places.len() - rank(effects);
        (found, possible, instances) = (found + ours, possible + all, instances + 1);
        if ours < all {
            incomplete.push(format!("{}: {ours} of {all}", row.name));
        }
    }
    assert_eq!((found, possible, instances), (197, 210, 18));
    assert_eq!(incomplete, ["LamportFastMutEx-COL-2: 11 of 17", "NeoElection-COL-2: 20 of 27"]);
}

#[test]
fn the_cases_have_true_invariants_and_units() {
    let mut safe = 0;
    let small = rows(&["contest", "cases", "other-tools"], |row| row.is_at_most("states", 60_000));
    for row in &small {
        checked(&on_file("invariants -q", &row.path), &read::tina(&on_file("tina", &row.path)));
        for reduce in ["", "--reduce=markings", "--reduce"] {
            safe += usize::from(
                checked_units(&on_file(&format!("pnml --nupn -q {reduce}"), &row.path)).is_some(),
            );
        }
    }
    assert!(safe >= small.len() / 2, "{safe}");
}

#[test]
fn random_nets_have_true_invariants_and_units() {
    let (long, safe) = (Cell::new(0), Cell::new(0));
    for style in [Style::Wild, Style::Tame] {
        for_tapes(700, |tape| {
            let file = pnml::to_string(&random::net(tape, style));
            let Some(net) = literal::unfold(&net_in(&file)) else {
                return;
            };
            let invariants = checked(&on_text("invariants", &file), &net);
            long.set(long.get() + u32::from(invariants.iter().any(|weights| weights.len() > 1)));
            safe.set(
                safe.get()
                    + u32::from(
                        checked_units(&on_text("pnml --nupn -q --ignore-priorities", &file))
                            .is_some(),
                    ),
            );
        });
    }
    assert!(long.get() >= 200 && safe.get() >= 30, "{long:?} {safe:?}");
}

#[test]
fn philosophers_have_one_family_for_people_and_one_for_forks() {
    let Some(model) = root().map(|root| root.join("contest/Philosophers-COL-000005")) else {
        return;
    };
    assert_eq!(
        on_file("invariants --families", &model),
        "# for each i in philo: Think(i) + Catch1(i) + Catch2(i) + Eat(i) = 1\n\
         # for each i in philo: Fork(i) + Catch1(i++) + Catch2(i) + Eat(i) + Eat(i++) = 1\n"
    );
    assert_eq!(checked_units(&on_file("pnml --nupn", &model)), Some(10));
}

#[test]
fn invariants_go_to_stdout_or_to_the_very_file_named() {
    let folder = tempfile::tempdir().unwrap();
    let printed = stdout(mcc("invariants").arg(example("swap")).current_dir(&folder));
    assert!(
        printed.starts_with("# for each i in Site: Kept(i) + Lent(i) = 2\nKept_1 + Lent_1 = 2\n"),
        "{printed}"
    );
    stdout(mcc("invariants -o swap.inv").arg(example("swap")).current_dir(&folder));
    assert_eq!(files_in(&folder), ["swap.inv"]);
    assert_eq!(std::fs::read_to_string(folder.path().join("swap.inv")).unwrap(), printed);
}

#[test]
fn an_unsafe_net_is_written_without_units_and_says_why() {
    let file = std::fs::read(example("swap")).unwrap();
    let output = piped("pnml --nupn", &file);
    assert_eq!(
        (output.status.code(), output.stdout),
        (Some(0), on_text("pnml", &file).into_bytes())
    );
    assert!(
        String::from_utf8(output.stderr)
            .unwrap()
            .contains("`Kept_1` starts with more than one token")
    );
}
