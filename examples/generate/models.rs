//! Diffusion, TrainTable and Swap, built through the library.

use mcc_unfold::hlnet::Comparison::{Equal, Greater, GreaterOrEqual, Less, NotEqual};
use mcc_unfold::hlnet::{BuildError, Net, NetBuilder, Term, VariableId};

type Built = Result<Net, BuildError>;
type Model = (&'static str, fn(u32) -> Built);

pub const ALL: [Model; 5] = [
    ("diffusion", diffusion),
    ("swap", swap),
    ("train-stop", |speed| train("TrainTable-Stop", speed, true, false)),
    ("train-dist", |speed| train("TrainTable-Dist", speed, false, true)),
    ("train-stop-dist", |speed| train("TrainTable-StopDist", speed, true, true)),
];

/// Tokens wander to any of the eight neighbours on a square grid. The guard does all the work.
fn diffusion(side: u32) -> Built {
    let mut net = NetBuilder::new("Diffusion");
    let line = net.range("Line", 1, side.into())?;
    let cell = net.product("Cell", &[line, line])?;
    let [x, y, a, b] = ["x", "y", "a", "b"].map(|name| Term::from(net.variable(name, line)));
    let (first, last) = (Term::Constant(line, 0), Term::Constant(line, u64::from(side) - 1));
    let grid = net.place("Grid", cell)?;
    net.marking(grid, Term::Tuple(vec![first.clone(), first.clone()]).times(3))?;

    let step = net.transition("step")?;
    for (from, to) in [(&x, &a), (&y, &b)] {
        let to = |target: Term| to.clone().is(Equal, target);
        let up = Term::And(vec![from.clone().is(Less, last.clone()), to(from.clone().successor())]);
        let down = Term::And(vec![
            from.clone().is(Greater, first.clone()),
            to(from.clone().predecessor()),
        ]);
        net.guard(step, Term::Or(vec![to(from.clone()), up, down]))?;
    }
    let (from, to) = (Term::Tuple(vec![x, y]), Term::Tuple(vec![a, b]));
    net.guard(step, to.clone().is(NotEqual, from.clone()))?;
    net.input(step, grid, from)?;
    net.output(step, grid, to)?;
    Ok(net.finish())
}

/// Sites in a ring lend their resources, and trade a kept one for a neighbour's lent one.
fn swap(sites: u32) -> Built {
    let mut net = NetBuilder::new("Swap");
    let site = net.enumeration("Site", (1..=sites).map(|number| format!("s{number}")))?;
    let x = Term::from(net.variable("x", site));
    let (kept, lent) = (net.place("Kept", site)?, net.place("Lent", site)?);
    net.marking(kept, Term::All(site).times(2))?;

    let trade = net.transition("trade")?;
    net.input(trade, kept, x.clone())?;
    net.input(trade, lent, x.clone().predecessor())?;
    net.output(trade, kept, x.clone().predecessor())?;
    net.output(trade, lent, x.clone())?;
    let lend = net.transition("lend")?;
    net.input(lend, kept, x.clone())?;
    net.output(lend, lent, x)?;
    Ok(net.finish())
}

/// Two trains change speed. Stable places tabulate the distance needed to stop, the distance left
/// after a move, or both. With both, a train speeds up only if it can still stop.
fn train(name: &str, top_speed: u32, with_stops: bool, with_moves: bool) -> Built {
    let top_speed = u64::from(top_speed);
    let stopping = |speed: u64| speed * (speed + 1) / 2;
    let length = stopping(top_speed) * if with_moves { 2 } else { 1 };
    let mut net = NetBuilder::new(name);
    let train = net.enumeration("Train", ["red", "blue"])?;
    let speed = net.range("Speed", 0, top_speed as i64)?;
    let distance = net.range("Distance", 0, length as i64)?;
    let (at_speed, at_distance) = (|v| Term::Constant(speed, v), |d| Term::Constant(distance, d));
    let (t, v) = (net.variable("t", train), net.variable("v", speed));
    let [d, e] = ["d", "e"].map(|name| net.variable(name, distance));
    let stop = if with_stops && with_moves { net.variable("s", distance) } else { e };

    let sort = net.product("State", &[train, speed, distance])?;
    let trains = net.place("Trains", sort)?;
    let start = at_distance(if with_moves { length } else { 0 });
    net.marking(trains, Term::Tuple(vec![Term::All(train), at_speed(0), start]))?;
    let mut table = |name: &str, parts: &[_], rows: Vec<Term>| {
        let sort = net.product(&format!("{name}Row"), parts)?;
        let place = net.place(&format!("{name}Table"), sort)?;
        net.marking(place, Term::Add(rows)).map(|()| place)
    };
    let stop_row = |v| Term::Tuple(vec![at_speed(v), at_distance(stopping(v))]);
    let move_row = |d, v| Term::Tuple(vec![at_distance(d), at_speed(v), at_distance(d - v)]);
    let moves = (0..=length).flat_map(|d| (0..=top_speed.min(d)).map(move |v| move_row(d, v)));
    let stops = with_stops
        .then(|| table("Stop", &[speed, distance], (0..=top_speed).map(stop_row).collect()));
    let moves = with_moves.then(|| table("Move", &[distance, speed, distance], moves.collect()));
    let (stops, moves) = (stops.transpose()?, moves.transpose()?);

    let changes = [
        ("accelerate", Term::from(v).successor(), Term::from(v).is(Less, at_speed(top_speed))),
        ("brake", Term::from(v).predecessor(), Term::from(v).is(Greater, at_speed(0))),
    ];
    for (name, next, guard) in changes {
        let change = net.transition(name)?;
        let row = |first: Option<VariableId>, speed: &Term, last: VariableId| {
            Term::Tuple(
                first.map(Term::from).into_iter().chain([speed.clone(), last.into()]).collect(),
            )
        };
        net.guard(change, guard)?;
        net.input(change, trains, row(Some(t), &v.into(), d))?;
        net.output(change, trains, row(Some(t), &next, e))?;
        let must_stop = stops.filter(|_| !with_moves || name == "accelerate");
        for (table, row) in [(must_stop, row(None, &next, stop)), (moves, row(Some(d), &next, e))] {
            if let Some(table) = table {
                net.input(change, table, row.clone())?;
                net.output(change, table, row)?;
            }
        }
        if must_stop.is_some() && with_moves {
            net.guard(change, Term::from(e).is(GreaterOrEqual, stop))?;
        }
    }
    Ok(net.finish())
}
