//! `mcc explain`: what the nodes of the P/T net stand for.

use super::args::{Common, Scheme};
use super::input::Input;
use super::output::{Contents, write_report};
use super::{Failure, note};
use crate::format::quoting::one_line;
use crate::hlnet::Node;
use crate::trace::{Lookup, Origins, PtNode};
use crate::unfold::{Naming, UnfoldOptions};

const NAMINGS: [(Scheme, Naming); 5] = [
    (Scheme::Structured, Naming::Structured),
    (Scheme::Structured, Naming::Xml),
    (Scheme::Numbered, Naming::Numbered("p")),
    (Scheme::Numbered, Naming::Numbered("p_")),
    (Scheme::Spelled, Naming::Spelled),
];

pub(super) fn explain(
    common: &Common,
    input: &Input,
    options: &UnfoldOptions,
    names: &[String],
    scheme: Option<Scheme>,
) -> Result<(), Failure> {
    let unfolding = input.unfold(options, common)?;
    let allowed = NAMINGS.into_iter().filter(|(own, _)| scheme.is_none_or(|wanted| wanted == *own));
    let lookups: Vec<_> = allowed.map(|(_, naming)| Lookup::new(&unfolding, naming)).collect();
    let (net, mut origins) = (unfolding.net(), Origins::new(&unfolding));
    let mut describe = |node: PtNode| {
        let text = match node {
            PtNode::Place(number) => origins.place(number).map(|origin| {
                let drawn = net.drawn_id(origin.place);
                format!("{}{}", origin.display(net), net.aside(Node::Place(drawn)))
            }),
            PtNode::Transition(number) => {
                let binding = origins.transition(number).map_err(|error| input.locate(&error))?;
                binding.map(|it| {
                    format!("{}{}", it.display(net), net.aside(Node::Transition(it.transition)))
                })
            }
        };
        Ok::<_, Failure>(one_line(&text.unwrap_or_default()).into_owned())
    };

    let mut report = String::new();
    for name in names {
        let mut readings = lookups.iter().filter_map(|lookup| lookup.node(name));
        let Some(node) = readings.next() else {
            return Err(Failure::Refused(format!(
                "there is no P/T node `{name}`: {}",
                lookups[0].range()
            )));
        };
        report += &(describe(node)? + "\n");
        if let Some(other) = readings.find(|&other| other != node) {
            note(
                common,
                &format!(
                    "in another naming scheme `{name}` is `{}`: choose one with --names",
                    describe(other)?
                ),
            );
        }
    }
    write_report(common, input, Contents::Text(report))
}
