//! Pieces of PNML, for tests that need a file spelled in one particular way.

/// A file with the sort `C = {a, b, c}` and its variables `x` and `y`.
pub fn file(declarations: &str, nodes: &str) -> String {
    let constants =
        ["a", "b", "c"].map(|id| format!(r#"<feconstant id="{id}" name="{id}"/>"#)).concat();
    let variables = ["x", "y"].map(|id| variable_of(id, C)).concat();
    let sort = named_sort("C", &format!("<cyclicenumeration>{constants}</cyclicenumeration>"));
    format!(
        "<pnml><net id=\"n\">\n<page id=\"g\">{nodes}</page>\n<declaration><structure><declarations>\
         {sort}{variables}{declarations}</declarations></structure></declaration></net></pnml>"
    )
}

/// `go` takes `x` from `from`, which holds all of `C`, and gives `tokens` to `to`.
pub fn mover(declarations: &str, guard: &str, tokens: &str) -> String {
    let nodes = [
        place("from", C, ALL),
        place("to", C, ""),
        transition("go", guard),
        arc("from", "go", X),
        arc("go", "to", tokens),
    ];
    file(declarations, &nodes.concat())
}

pub const C: &str = r#"<usersort declaration="C"/>"#;
pub const ALL: &str = r#"<all><usersort declaration="C"/></all>"#;
pub const X: &str = r#"<variable refvariable="x"/>"#;
pub const Y: &str = r#"<variable refvariable="y"/>"#;

fn label(name: &str, content: &str) -> String {
    if content.is_empty() {
        String::new()
    } else {
        format!("<{name}><structure>{content}</structure></{name}>")
    }
}

pub fn place(id: &str, sort: &str, marking: &str) -> String {
    format!(
        r#"<place id="{id}">{}{}</place>"#,
        label("type", sort),
        label("hlinitialMarking", marking)
    )
}

pub fn transition(id: &str, guard: &str) -> String {
    format!(r#"<transition id="{id}">{}</transition>"#, label("condition", guard))
}

pub fn arc(source: &str, target: &str, tokens: &str) -> String {
    format!(
        r#"<arc id="{source}-{target}" source="{source}" target="{target}">{}</arc>"#,
        label("hlinscription", tokens)
    )
}

fn subterms(operands: &[&str]) -> String {
    operands.iter().map(|operand| format!("<subterm>{operand}</subterm>")).collect()
}

pub fn op(name: &str, operands: &[&str]) -> String {
    format!("<{name}>{}</{name}>", subterms(operands))
}

/// A constant, or a call of a named operator.
pub fn call(id: &str, arguments: &[&str]) -> String {
    format!(r#"<useroperator declaration="{id}">{}</useroperator>"#, subterms(arguments))
}

pub fn number(value: impl std::fmt::Display) -> String {
    format!(r#"<numberconstant value="{value}"/>"#)
}

pub fn variable(id: &str) -> String {
    format!(r#"<variable refvariable="{id}"/>"#)
}

pub fn variable_of(id: &str, sort: &str) -> String {
    format!(r#"<variabledecl id="{id}" name="{id}">{sort}</variabledecl>"#)
}

pub fn named_sort(id: &str, definition: &str) -> String {
    format!(r#"<namedsort id="{id}" name="{id}">{definition}</namedsort>"#)
}

pub fn range(first: i64, last: i64) -> String {
    format!(r#"<finiteintrange start="{first}" end="{last}"/>"#)
}

/// An operator with one parameter `u` of sort `C`.
pub fn operator(id: &str, body: &str) -> String {
    typed_operator(id, &variable_of("u", C), body)
}

pub fn typed_operator(id: &str, parameters: &str, body: &str) -> String {
    format!(
        r#"<namedoperator id="{id}"><parameter>{parameters}</parameter><def>{body}</def></namedoperator>"#
    )
}
