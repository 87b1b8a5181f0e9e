//! The coloured net itself as a TINA net, with its terms as labels and notes, for the editor `nd`.

use crate::compiled::stable_places;
use crate::format::quoting::{braced, escaped};
use crate::hlnet::{Arc, ArcKind, Net, Transition};

/// The coloured net as a TINA net, with its terms as labels and notes.
pub fn coloured_net(net: &Net) -> String {
    let mut text = format!("net {}\n{}", braced(net.name()), note(0, declarations(net)));
    for (place, is_stable) in net.places().map(|place| &net[place]).zip(stable_places(net)) {
        let marking = place.marking.as_ref().map(|marking| net.display(marking).to_string());
        // One token shows that the place is marked. The label says with what.
        let token = if marking.is_some() { " (1)" } else { "" };
        let words: Vec<_> =
            is_stable.then(|| "(stable)".to_owned()).into_iter().chain(marking).collect();
        text += &format!("pl {}{}{token}\n", braced(&place.id), label(&words.join(" ")));
    }
    for (index, transition) in net.transitions().map(|transition| &net[transition]).enumerate() {
        let guard = transition.guard.as_ref().map(|guard| net.display(guard).to_string());
        let (inputs, outputs) = (places(net, &transition.inputs), places(net, &transition.outputs));
        text += &format!(
            "tr {}{}{inputs} ->{outputs}\n",
            braced(&transition.id),
            label(&guard.unwrap_or_default())
        );
        text += &note(index + 1, inscriptions(net, transition));
    }
    text
}

fn declarations(net: &Net) -> impl Iterator<Item = String> {
    let sorts = net.sorts().filter_map(|sort| {
        Some(format!("sort {} = {}", net[sort].name.as_ref()?, net.sort_definition(sort)))
    });
    let variables =
        net.variables().map(|id| format!("var {} : {}", net[id].name, net.sort_name(net[id].sort)));
    [format!("net {}", net.name())].into_iter().chain(sorts).chain(variables)
}

fn inscriptions(net: &Net, transition: &Transition) -> impl Iterator<Item = String> {
    let line = |(kind, arc): (ArcKind, &Arc)| {
        let verb = match kind {
            ArcKind::Input => "from",
            ArcKind::Output => "to",
        };
        format!("  {verb} {}: {}", net[arc.place].id, net.display(&arc.inscription))
    };
    [format!("tr {}", transition.id)].into_iter().chain(transition.arcs().map(line))
}

fn places(net: &Net, arcs: &[Arc]) -> String {
    let mut places: Vec<_> = arcs.iter().map(|arc| arc.place).collect();
    places.sort_unstable();
    places.dedup();
    places.into_iter().map(|place| format!(" {}", braced(&net[place].id))).collect()
}

fn label(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!(" : {}", braced(text)) }
}

fn note(number: usize, lines: impl Iterator<Item = String>) -> String {
    format!(
        "nt n{number} 1 {{{}}}\n",
        lines.map(|line| escaped(&line)).collect::<Vec<_>>().join(r"\\n")
    )
}
