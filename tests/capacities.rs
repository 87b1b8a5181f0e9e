//! Capacities, against their definitions. Those know nothing of a place for the free room.

use std::cell::Cell;
use std::collections::BTreeSet;

use mcc_unfold::pnml;

use crate::random_nets::collected;
use crate::support::command::{failed, mcc, on_text, piped, stdout};
use crate::support::explore::Graph;
use crate::support::library::{net_in, unfolded};
use crate::support::random::{self, Style, Tape, for_tapes};
use crate::support::{literal, read};

const DEPTH: usize = 4;

/// The numbers of markings and of firings, as [`Graph::to_depth`] counts them.
fn counted<M: Ord + Clone>(initial: M, successors: impl Fn(&M) -> Vec<M>) -> [u64; 2] {
    let (mut seen, mut level, mut edges) = (BTreeSet::from([initial.clone()]), vec![initial], 0);
    for _ in 0..DEPTH {
        level = level.iter().flat_map(&successors).collect();
        edges += level.len() as u64;
        level.retain(|marking| seen.insert(marking.clone()));
    }
    [seen.len() as u64, edges]
}

#[test]
fn a_capacity_on_a_random_net_only_takes_firings_away() {
    let (blocking, overfull) = (Cell::new(0), Cell::new(0));
    for_tapes(2400, |tape| {
        let (mut builder, free) =
            (random::unfinished(&mut tape.clone(), Style::Tame), random::net(tape, Style::Tame));
        let (place, most) = (free.places().next().unwrap(), tape.pick(&[3, 1, 5, 9]));
        builder.capacity(place, most as i64).unwrap();
        let Some(start) =
            literal::unfold(&free).filter(|net| Graph::to_depth(net, 150, DEPTH).is_some())
        else {
            return;
        };
        let fits = |marking: &std::collections::BTreeMap<String, u64>| {
            marking
                .iter()
                .filter(|(name, _)| name.starts_with("P0") && !name.contains("total"))
                .map(|it| it.1)
                .sum::<u64>()
                <= most
        };
        let bounded = builder.finish();
        let Ok(unfolding) = unfolded(&bounded, None) else {
            assert!(!fits(&start.places));
            return overfull.set(overfull.get() + 1);
        };
        let successors = |places: &std::collections::BTreeMap<String, u64>| {
            let mut enabled = Vec::new();
            for transition in &start.transitions {
                let mut alone = crate::support::ptnet::PtNet {
                    places: places.clone(),
                    transitions: vec![transition.clone()],
                };
                if alone.fireable() == [0] {
                    alone.fire(0);
                    enabled
                        .extend(fits(&alone.places).then_some((transition.priority, alone.places)));
                }
            }
            let highest = enabled.iter().map(|it| it.0).max();
            enabled.into_iter().filter(|it| Some(it.0) == highest).map(|it| it.1).collect()
        };
        let (expected, net) = (counted(start.places.clone(), successors), collected(&unfolding));
        assert_eq!(Graph::to_depth(&net, usize::MAX, DEPTH).unwrap().summary()[..2], expected);
        assert_eq!(literal::unfold(&bounded).unwrap().canonical(), net.canonical());
        assert_eq!(net_in(&pnml::to_string(&bounded)).places().count(), bounded.places().count());
        let is_blocking = Graph::to_depth(&start, 150, DEPTH).unwrap().summary()[..2] != expected;
        blocking.set(blocking.get() + u32::from(is_blocking));
    });
    assert!(blocking.get() > 50 && overfull.get() > 20, "{blocking:?} {overfull:?}");
}

/// For each of three places, the tokens of each of two classes.
type Tokens = [[u64; 2]; 3];

struct Step {
    taken: Tokens,
    given: Tokens,
    /// PIPE's: a place in which any token blocks, whether it is timed, and its saved priority.
    blocker: Option<usize>,
    is_timed: bool,
    priority: u64,
}

fn drawn(tape: &mut Tape) -> (Tokens, Vec<Step>) {
    let tokens =
        |tape: &mut Tape, counts: &[u64]| [(); 3].map(|()| [(); 2].map(|()| tape.pick(counts)));
    let step = |tape: &mut Tape| Step {
        taken: tokens(tape, &[0, 0, 0, 0, 0, 1]),
        given: tokens(tape, &[0, 0, 0, 0, 0, 1, 1, 2]),
        blocker: tape.percent(15).then(|| tape.below(3)),
        is_timed: tape.percent(60),
        priority: tape.pick(&[1, 0, 2]),
    };
    (tokens(tape, &[0, 1]), (0..4).map(|_| step(tape)).collect())
}

fn fired(marking: &Tokens, step: &Step) -> Option<Tokens> {
    let mut next = *marking;
    for (place, class) in (0..3).flat_map(|place| [(place, 0), (place, 1)]) {
        next[place][class] =
            marking[place][class].checked_sub(step.taken[place][class])? + step.given[place][class];
    }
    Some(next)
}

fn arcs(index: usize, step: &Step, inscription: impl Fn([u64; 2]) -> String) -> String {
    let pair = |place: usize| {
        let (taken, given) = (inscription(step.taken[place]), inscription(step.given[place]));
        // Only the first place has an input arc that takes nothing.
        let input = (place == 0 || step.taken[place] != [0, 0]).then(|| {
            format!(
                "<arc source='p{place}' target='t{index}'><inscription>{taken}</inscription></arc>"
            )
        });
        let output = format!(
            "<arc source='t{index}' target='p{place}'><inscription>{given}</inscription></arc>"
        );
        input.unwrap_or_default() + &output
    };
    (0..3).map(pair).collect()
}

fn explored(file: &str) -> [u64; 2] {
    let net = collected(&unfolded(&net_in(file), None).unwrap());
    let [states, edges, ..] = Graph::to_depth(&net, usize::MAX, DEPTH).unwrap().summary();
    [states, edges]
}

#[test]
fn random_nets_of_pipe_fire_by_its_rules() {
    for_tapes(600, |tape| {
        let ((initial, steps), capacities) = (drawn(tape), [(); 3].map(|()| tape.pick(&[0, 2, 3])));
        let value =
            |[default, red]: [u64; 2]| format!("<value>Red,{red},Default,{default}</value>");
        let mut file = "<pnml><net><token id='Default'/><token id='Red'/>".to_owned();
        for (place, capacity) in capacities.iter().enumerate() {
            let marking = value(initial[place]);
            file += &format!(
                "<place id='p{place}'><initialMarking>{marking}</initialMarking><capacity><value>{capacity}</value></capacity></place>"
            );
        }
        for (index, step @ Step { is_timed, priority, .. }) in steps.iter().enumerate() {
            file += &format!(
                "<transition id='t{index}'><timed><value>{is_timed}</value></timed><priority><value>{priority}</value></priority></transition>"
            );
            file += &arcs(index, step, value);
            file.extend(step.blocker.map(|place| format!("<arc source='p{place}' target='t{index}'><inscription><value>7</value></inscription><type value='inhibitor'/></arc>")));
        }
        let successors = |marking: &Tokens| {
            let fits = |next: &Tokens| {
                next.iter()
                    .zip(capacities)
                    .all(|(tokens, most)| most == 0 || tokens[0] + tokens[1] <= most)
            };
            let free = steps
                .iter()
                .filter(|step| step.blocker.is_none_or(|place| marking[place] == [0, 0]));
            // An arc that takes nothing needs a token, and is one firing for each class that is there.
            let classes = marking[0].iter().filter(|&&count| count > 0).count();
            let free =
                free.flat_map(|step| vec![step; if step.taken[0] == [0, 0] { classes } else { 1 }]);
            let enabled: Vec<_> = free
                .filter_map(|step| {
                    Some((
                        (!step.is_timed).then_some(step.priority),
                        fired(marking, step).filter(fits)?,
                    ))
                })
                .collect();
            let highest = enabled.iter().map(|it| it.0).max();
            enabled.into_iter().filter(|it| Some(it.0) == highest).map(|it| it.1).collect()
        };
        assert_eq!(explored(&(file + "</net></pnml>")), counted(initial, successors));
    });
}

#[test]
fn random_coloured_nets_of_wolfgang_fire_by_its_rules() {
    for_tapes(600, |tape| {
        let (mut initial, steps) = drawn(tape);
        let capacities =
            [(); 3].map(|()| tape.pick(&[None, Some([2, 1]), Some([0, 2]), Some([3, 0])]));
        let label = |[black, red]: [u64; 2]| {
            format!(
                "<text>{black}</text><colors>{}</colors>",
                "<color>red</color>".repeat(red as usize)
            )
        };
        let mut file =
            "<pnml><net type='http://ifnml.process-security.de/grammar/v1.0/cpnet'>".to_owned();
        for (place, capacity) in capacities.iter().enumerate() {
            let mut listed = String::new();
            for (class, most) in capacity.iter().flatten().enumerate() {
                initial[place][class] = initial[place][class].min(*most);
                listed.extend((*most > 0).then(|| format!("<colorcapacity><color>{}</color><capacity>{most}</capacity></colorcapacity>", ["black", "red"][class])));
            }
            file += &format!(
                "<place id='p{place}'><initialMarking>{}</initialMarking><capacities>{listed}</capacities></place>",
                label(initial[place])
            );
        }
        for (index, step) in steps.iter().enumerate() {
            file += &format!("<transition id='t{index}'/>{}", arcs(index, step, label));
        }
        let successors = |marking: &Tokens| {
            let has_room = |step: &&Step| {
                let fits = |place: usize, most: [u64; 2]| {
                    (0..2).all(|class| {
                        marking[place][class] + step.given[place][class] <= most[class]
                    })
                };
                (0..3).all(|place| capacities[place].is_none_or(|most| fits(place, most)))
            };
            steps.iter().filter(has_room).filter_map(|step| fired(marking, step)).collect()
        };
        assert_eq!(explored(&(file + "</net></pnml>")), counted(initial, successors));
    });
}

#[test]
fn only_the_unfolded_net_has_a_place_for_the_free_room() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/ferry.xml");
    let text = std::fs::read_to_string(file).unwrap();
    assert_eq!(read::lola(&on_text("lola -q", &text)).places.len(), 7);
    assert!(on_text("tina -q", &text).contains("pl Deck_room (3)\n"));

    let answer =
        stdout(mcc("check -q --formula").args(["EF(Quay(Car) > 0 && !fireable(BoardCar))", file]));
    assert!(
        answer.contains("BoardCar finds no room in Deck") && !answer.contains("Deck_room"),
        "{answer}"
    );
    let picture = on_text("draw -q --format svg", &text);
    assert!(picture.contains("at most 3") && !picture.contains("Deck_room"));
    assert!(failed(piped("check -q --formula Deck_room", &text)).contains("Deck_room"));
    assert!(stdout(mcc("explain -q").args([file, "Deck_room"])).contains("Deck (the free room)"));

    let mut trace = mcc("trace -q");
    trace.args([file, "-"]);
    assert!(
        failed(crate::support::command::with_input(trace, "t0 t0 t0 t0"))
            .contains("`Deck` has no room")
    );
    assert!(
        failed(piped("tina", text.replace("<value>Car,0</value>", "<value>Car,4</value>")))
            .contains("capacity is 3")
    );
}
