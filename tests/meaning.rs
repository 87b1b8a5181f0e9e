//! Corners of the grammar, each against a net worked out by hand.

use crate::support::command::on_text;
use crate::support::read;
use crate::support::xml::*;

#[track_caller]
fn assert_unfolds(file: &str, expected: &str) {
    let expected =
        expected.split("; ").enumerate().map(|(number, line)| match line.strip_prefix("go ") {
            Some(arcs) => format!("tr t{number} : go {arcs}\n"),
            None => format!("pl {line}\n"),
        });
    let mut actual = read::tina(&on_text("tina", file)).canonical();
    actual.places.retain(|place, _| !place.starts_with("from_"));
    assert_eq!(actual, read::tina(&expected.collect::<String>()).canonical());
}

const HALVES: &str = r#"<partition id="H"><usersort declaration="C"/>
    <partitionelement id="low"><useroperator declaration="a"/><useroperator declaration="b"/></partitionelement>
    <partitionelement id="high"><useroperator declaration="c"/></partitionelement></partition>"#;

#[test]
fn a_partition_element_is_a_set_or_a_colour_as_its_context_asks() {
    let (low, high) = (call("low", &[]), call("high", &[]));
    let is_low = op("contains", &[&low, X]);
    assert_unfolds(
        &mover(HALVES, &is_low, &op("subtract", &[&op("add", &[&low, &high]), X])),
        "go from_1 -> to_2 to_3; go from_2 -> to_1 to_3",
    );
    let element = format!(
        r#"<partitionelementof refpartition="H"><subterm>{X}</subterm></partitionelementof>"#
    );
    let two = op("scalarproduct", &[&op("cardinality", &[&low]), X]);
    assert_unfolds(&mover(HALVES, &op("gtp", &[&element, &low]), &two), "go from_3 -> to_3*2");
}

#[test]
fn subtraction_takes_each_later_operand_from_the_first() {
    let is_a = op("equality", &[X, &call("a", &[])]);
    let twice = op("numberof", &[&number(2), ALL]);
    assert_unfolds(
        &mover("", &is_a, &op("subtract", &[&op("subtract", &[&twice, X, X, X]), ALL])),
        "go from_1 -> to_2 to_3",
    );
    assert_unfolds(
        &mover("", &is_a, &op("subtract", &[&twice, &op("subtract", &[ALL, X])])),
        "go from_1 -> to_1*2 to_2 to_3",
    );
}

#[test]
fn division_rounds_down_and_a_guard_can_protect_it() {
    let (n, zero) = (variable("n"), number(0));
    let quotient = op("div", &[&number(-7), &n]);
    let guard = op(
        "and",
        &[
            &op("equality", &[&quotient, &number(-4)]),
            &op("inequality", &[&n, &zero]),
            &op("equality", &[X, &call("b", &[])]),
        ],
    );
    let tokens =
        op("scalarproduct", &[&op("mod", &[&number(-7), &op("addition", &[&n, &number(3)])]), X]);
    assert_unfolds(
        &mover(&variable_of("n", &range(-2, 2)), &guard, &tokens),
        "go from_2 -> to_2*3",
    );
}

#[test]
fn a_colour_of_a_range_is_a_count_where_one_may_stand() {
    let (sort, n) = (range(1, 3), variable("n"));
    let two = format!(r#"<finiteintrangeconstant value="2">{sort}</finiteintrangeconstant>"#);
    let giver = |declarations: &str, tokens: &str| {
        let nodes = [place("p", &sort, ""), transition("go", ""), arc("go", "p", tokens)];
        file(&(variable_of("n", &sort) + declarations), &nodes.concat())
    };
    assert_unfolds(&giver("", &op("numberof", &[&n, &two])), "go -> p_5; go -> p_5*2; go -> p_5*3");
    assert_unfolds(&giver("", &op("numberof", &[&n])), "go -> p_4; go -> p_5; go -> p_6");
    assert_unfolds(&file("", &place("p", &sort, &op("numberof", &[&two, &two]))), "p_5 (2)");
    assert_unfolds(&file("", &place("p", C, &op("numberof", &[&two, &call("a", &[])]))), "p_1 (2)");

    let bag = variable("bag");
    let doubling = typed_operator(
        "f",
        &variable_of("bag", &format!("<multisetsort>{sort}</multisetsort>")),
        &op("numberof", &[&bag, &bag]),
    );
    assert_unfolds(&giver(&doubling, &call("f", &[&n])), "go -> p_4*2; go -> p_5*2; go -> p_6*2");
}

#[test]
fn colours_of_two_ranges_compare_as_integers() {
    let declarations = variable_of("m", &range(2, 3)) + &variable_of("n", &range(0, 2));
    let guard = op(
        "and",
        &[&op("leq", &[&variable("m"), &variable("n")]), &op("equality", &[X, &call("a", &[])])],
    );
    assert_unfolds(&mover(&declarations, &guard, X), "go from_1 -> to_1");
}

#[test]
fn an_argument_has_the_type_of_its_parameter() {
    let element = r#"<usersort declaration="H"/>"#;
    for sort in [element.to_owned(), format!("<multisetsort>{element}</multisetsort>")] {
        let size =
            typed_operator("size", &variable_of("h", &sort), &op("cardinality", &[&variable("h")]));
        let tokens = op("numberof", &[&call("size", &[&call("low", &[])]), &call("a", &[])]);
        assert_unfolds(&file(&format!("{HALVES}{size}"), &place("p", C, &tokens)), "p_1 (1)");
    }
}

#[test]
fn a_variable_that_an_operator_ignores_is_still_bound() {
    let file = mover(
        &operator("first", &call("a", &[])),
        &op("equality", &[X, &call("c", &[])]),
        &call("first", &[Y]),
    );
    assert_unfolds(&file, "go from_3 -> to_1; go from_3 -> to_1; go from_3 -> to_1");
}

#[test]
fn constants_are_numbered_in_the_order_of_declaration() {
    let early_product = named_sort(
        "P",
        r#"<productsort><usersort declaration="Late"/><usersort declaration="Alias"/></productsort>"#,
    );
    let sorts = [
        early_product,
        named_sort("Alias", r#"<usersort declaration="Again"/>"#),
        named_sort("R", &range(5, 5)),
        named_sort("Late", "<bool/>"),
        named_sort("Again", &range(5, 5)),
    ];
    let sort = r#"<usersort declaration="P"/>"#;
    assert_unfolds(
        &file(&sorts.concat(), &place("p", sort, &format!("<all>{sort}</all>"))),
        "p_5_4 (1); p_6_4 (1)",
    );
}

#[test]
fn a_plain_net_passes_through_pages_and_references() {
    let nodes = r#"<place id="p"><initialMarking><text> 3 </text></initialMarking></place>
        <page id="inner"><referencePlace id="far" ref="near"/><referencePlace id="near" ref="p"/>
        <referenceTransition id="alias" ref="go"/><transition id="go"/><place id="q" initialMarking="1"/></page>
        <arc source="far" target="alias"><inscription><text>2</text></inscription></arc>
        <inputArc source="p" target="go"/><outputArc source="go" target="q"><inscription><value>4</value></inscription></outputArc>"#;
    assert_unfolds(&file("", nodes), "p (3); q (1); go p*3 -> q*4");
}

#[test]
fn a_huge_stable_place_costs_only_its_tokens() {
    let (wide, n) = (range(1, 1_000_000_000), variable("n"));
    let value =
        format!(r#"<finiteintrangeconstant value="999999999">{wide}</finiteintrangeconstant>"#);
    let (sort, row) = (format!("<productsort>{wide}{C}</productsort>"), op("tuple", &[&n, X]));
    let table = place("table", &sort, &op("tuple", &[&value, &call("b", &[])]));
    let nodes = [
        table,
        place("to", C, ""),
        transition("go", ""),
        arc("table", "go", &row),
        arc("go", "table", &row),
        arc("go", "to", X),
    ];
    assert_unfolds(
        &file(&variable_of("n", &wide), &nodes.concat()),
        "table_1000000002_2 (1); go -> to_2",
    );
}

#[test]
fn lola_gets_a_place_and_a_transition_even_if_the_net_has_none() {
    assert_eq!(
        on_text("lola", file("", "")),
        "PLACE p0;\nMARKING ;\nTRANSITION t0\n  CONSUME p0: 1;\n  PRODUCE;\n"
    );
    assert_eq!(
        on_text("lola", file("", &transition("idle", ""))),
        "PLACE p0;\nMARKING ;\nTRANSITION t0\n  CONSUME;\n  PRODUCE;\n"
    );
}
