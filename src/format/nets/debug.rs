//! The coloured net itself as a TINA net, with its terms as labels and notes, for the editor `nd`.

use std::collections::{BTreeMap, BTreeSet};

use crate::compiled::stable_places;
use crate::format::quoting::{braced, escaped};
use crate::hlnet::{Arc, ArcKind, Net, Transition, TransitionId};

/// The coloured net as a TINA net, with its terms as labels and notes.
pub fn coloured_net(net: &Net) -> String {
    let net = net.without_capacities();
    let mut text = format!("net {}\n{}", braced(net.name()), note(0, declarations(net)));
    for (place, is_stable) in net.places().map(|place| &net[place]).zip(stable_places(net)) {
        let marking = place.marking.as_ref().map(|marking| net.display(marking).to_string());
        // One token shows that the place is marked. The label says with what.
        let token = if marking.is_some() { " (1)" } else { "" };
        let words: Vec<_> =
            is_stable.then(|| "(stable)".to_owned()).into_iter().chain(marking).collect();
        text += &format!("pl {}{}{token}\n", braced(&place.id), label(&words.join(" ")));
    }
    for (index, transition) in net.transitions().enumerate() {
        text += &declaration(net, transition);
        text += &note(index + 1, inscriptions(net, transition));
    }
    text + &priorities(net)
}

fn declaration(net: &Net, transition: TransitionId) -> String {
    let guard = net[transition].guard.as_ref().map(|guard| net.display(guard).to_string());
    let places = |kind, mark: &str| {
        let arcs = net[transition].arcs_of(kind).iter();
        let places: BTreeSet<_> = arcs.map(|arc| arc.place).collect();
        places
            .into_iter()
            .map(|place| format!(" {}{mark}", braced(&net[place].id)))
            .collect::<String>()
    };
    format!(
        "tr {}{}{}{} ->{}\n",
        braced(&net[transition].id),
        label(&guard.unwrap_or_default()),
        places(ArcKind::Input, ""),
        places(ArcKind::Inhibitor, "?-1"),
        places(ArcKind::Output, "")
    )
}

fn priorities(net: &Net) -> String {
    let mut levels = BTreeMap::<_, String>::new();
    for transition in net.transitions().map(|transition| &net[transition]) {
        *levels.entry(transition.priority).or_default() += &format!(" {}", braced(&transition.id));
    }
    let levels: Vec<_> = levels.into_values().rev().collect();
    levels.windows(2).map(|pair| format!("pr{} >{}\n", pair[0], pair[1])).collect()
}

fn declarations(net: &Net) -> impl Iterator<Item = String> {
    let sorts = net.sorts().filter_map(|sort| {
        Some(format!("sort {} = {}", net[sort].name.as_ref()?, net.sort_definition(sort)))
    });
    let variables =
        net.variables().map(|id| format!("var {} : {}", net[id].name, net.sort_name(net[id].sort)));
    [format!("net {}", net.name())].into_iter().chain(sorts).chain(variables)
}

fn inscriptions(net: &Net, transition: TransitionId) -> impl Iterator<Item = String> {
    let line = |(kind, arc): (ArcKind, &Arc)| {
        let verb = match kind {
            ArcKind::Input => "from",
            ArcKind::Output => "to",
            ArcKind::Inhibitor => "inhibited by",
        };
        let tokens = match arc.total() {
            Some(weight) => format!("{weight} in all"),
            None => net.display(&arc.inscription).to_string(),
        };
        format!("  {verb} {}: {tokens}", net[arc.place].id)
    };
    let heading = match &net[transition] {
        Transition { id, priority: 0, .. } => format!("tr {id}"),
        Transition { id, priority, .. } => format!("tr {id}, priority {priority}"),
    };
    [heading].into_iter().chain(net[transition].arcs().map(line))
}

fn label(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!(" : {}", braced(text)) }
}

fn note(number: usize, lines: impl Iterator<Item = String>) -> String {
    format!(
        "nt n{number} 1 {{{}}}\n",
        lines.map(|line| escaped(&line).into_owned()).collect::<Vec<_>>().join(r"\\n")
    )
}
