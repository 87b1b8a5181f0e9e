//! Writes PNML again with other spellings of the same terms, as the manual allows them.

use roxmltree::{Document, Node};

use super::random::Tape;

/// One choice for each form holds throughout a file, so that equal terms stay equal as written.
struct Spelling {
    product: &'static str,
    /// A colour of a range stands for its integer without `+ 0`.
    bare_integers: bool,
    /// `numberof` takes the operands of a sum as its own.
    spread_sums: bool,
    /// `numberof` without a count wraps each inscription.
    implicit_counts: bool,
    /// How many `subterm` elements wrap an operand.
    subterms: usize,
    /// Each variable is a tuple of one part.
    lone_tuples: bool,
    comparisons: [&'static str; 2],
}

pub fn respelled(file: &str, tape: &mut Tape) -> String {
    let spelling = Spelling {
        product: tape.pick(&["numberof", "scalarproduct", "numberof"]),
        bare_integers: tape.percent(75),
        spread_sums: tape.percent(50),
        implicit_counts: tape.percent(20),
        subterms: tape.pick(&[1, 0, 2]),
        lone_tuples: tape.percent(20),
        comparisons: tape.pick(&[["lessthan", "greaterthan"], ["lt", "gt"], ["ltp", "gtp"]]),
    };
    spelling.element(Document::parse(file).unwrap().root_element())
}

fn children<'a, 'x>(node: Node<'a, 'x>) -> Vec<Node<'a, 'x>> {
    let elements =
        node.children().filter(|child| child.is_element() && !child.has_tag_name("text"));
    let unwrapped = |child: Node<'a, 'x>| {
        if child.has_tag_name("subterm") { child.first_element_child().unwrap() } else { child }
    };
    elements.map(unwrapped).collect()
}

impl Spelling {
    fn element(&self, node: Node<'_, '_>) -> String {
        let (mut name, mut operands) = (node.tag_name().name(), children(node));
        match name {
            "addition" if self.bare_integers && is_conversion(&operands) => {
                return self.element(operands[0]);
            }
            "numberof" | "scalarproduct" => {
                name = self.product;
                if self.spread_sums && name == "numberof" && operands[1].has_tag_name("add") {
                    operands = [vec![operands[0]], children(operands[1])].concat();
                }
            }
            "priority" | "inscription" => {
                return format!(
                    "<{name}><text>{}</text></{name}>",
                    node.first_child().unwrap().text().unwrap()
                );
            }
            "lessthan" | "lt" => name = self.comparisons[0],
            "greaterthan" | "gt" => name = self.comparisons[1],
            _ => {}
        }
        let has_subterms = node.children().any(|child| child.has_tag_name("subterm"));
        let wrappers = if has_subterms { self.subterms } else { 0 };
        let (open, close) = ("<subterm>".repeat(wrappers), "</subterm>".repeat(wrappers));
        let mut content: String =
            operands.iter().map(|&child| format!("{open}{}{close}", self.element(child))).collect();
        if self.implicit_counts && node.parent().unwrap().has_tag_name("hlinscription") {
            content = format!("<numberof>{content}</numberof>");
        }
        let attributes: String =
            node.attributes().map(|it| format!(" {}=\"{}\"", it.name(), it.value())).collect();
        let element = format!("<{name}{attributes}>{content}</{name}>");
        if self.lone_tuples && name == "variable" {
            format!("<tuple>{element}</tuple>")
        } else {
            element
        }
    }
}

fn is_conversion(operands: &[Node<'_, '_>]) -> bool {
    matches!(operands, [_, zero] if zero.has_tag_name("numberconstant") && zero.attribute("value") == Some("0"))
}
