//! The components of a TAPAAL file, and the ids that their nodes have in the whole net.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::hlnet::Position;
use crate::source::ReadError;
use crate::xml::Element;

/// The room between two components in a picture.
const GAP: f32 = 150.0;

pub(super) struct Component<'t> {
    pub net: Element<'t>,
    pub name: &'t str,
    pub nodes: Vec<Occurrence<'t>>,
}

/// A place or a transition in one component.
pub(super) struct Occurrence<'t> {
    pub element: Element<'t>,
    /// Its name, after that of its component if another node has the same.
    pub id: String,
    pub is_shared: bool,
    pub position: Option<Position>,
}

pub(super) fn name_of(node: Element<'_>) -> Result<&str, ReadError> {
    node.required("name").or_else(|_| node.required("id"))
}

pub(super) fn shared_nodes(root: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    root.children().filter(|child| matches!(child.name(), "shared-place" | "shared-transition"))
}

/// The active ones. In a picture they stand side by side.
pub(super) fn components(root: Element<'_>) -> Result<Vec<Component<'_>>, ReadError> {
    let shared = shared_nodes(root).map(name_of).collect::<Result<FxHashSet<_>, _>>()?;
    let (mut components, mut left) = (Vec::new(), 0.0);
    let mut uses = FxHashMap::<&str, usize>::default();
    for net in root.children().filter(|child| child.name() == "net") {
        match net.attribute("active") {
            None | Some("true") => {}
            Some("false") => continue,
            Some(other) => return Err(net.unsupported_attribute("active", other)),
        }
        let (mut nodes, mut names, mut right) = (Vec::new(), FxHashSet::default(), left);
        for element in net.children().filter(|child| matches!(child.name(), "place" | "transition"))
        {
            let name = name_of(element)?;
            if !names.insert(name) {
                return Err(
                    element.invalid(&format!("the name `{name}` is used twice in one component"))
                );
            }
            *uses.entry(name).or_default() += 1;
            let position = element.position("positionX", "positionY").map(|[x, y]| [left + x, y]);
            right = position.map_or(right, |[x, _]| x.max(right));
            nodes.push(Occurrence {
                element,
                id: name.to_owned(),
                is_shared: shared.contains(name),
                position,
            });
        }
        left = right + GAP;
        components.push(Component { net, name: name_of(net).unwrap_or("net"), nodes });
    }

    let mut taken: FxHashSet<_> = uses.keys().chain(&shared).map(|&name| name.to_owned()).collect();
    for component in &mut components {
        for node in component.nodes.iter_mut().filter(|node| !node.is_shared && uses[&*node.id] > 1)
        {
            node.id = format!("{}_{}", component.name, node.id);
            while !taken.insert(node.id.clone()) {
                node.id.push('_');
            }
        }
    }
    Ok(components)
}
