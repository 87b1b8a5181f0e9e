//! Small files that once took too long, too much memory, or a wrong turn.
//!
//! Nothing here is timed. Each size is one at which the wrong way would not end, or would meet a limit.

use std::fs;
use std::process::Output;

use mcc_unfold::hlnet::{Comparison, NetBuilder, Term};
use mcc_unfold::trace::Replay;
use mcc_unfold::unfold::Reduction;

use crate::refusals::assert_refused;
use crate::support::command::{failed, mcc, on_text, piped, stdout, succeeded, with_input};
use crate::support::library::{net_in, unfolded};
use crate::support::random::for_tapes;
use crate::support::xml;

/// `C` has `size` colours, `D` is `{a, b}`, and `x` and `y` are of `C`.
fn project(size: u64, nodes: &str, arcs: &str) -> String {
    format!(
        r#"<project name="p" version="121"><gspn name="g"><nodes>
<constant name="M" consttype="INTEGER" value="9223372036854775807"/><constant name="Z" consttype="INTEGER" value="0"/>
<constant name="K" consttype="INTEGER" value="6 / Z"/><template name="Unset" type="INTEGER"/>
<color-class name="C" definition="c{{1..{size}}}"/><color-class name="D" definition="{{a, b}}"/>
<color-class name="CD" definition="C * D"/><color-class name="CC" definition="C * C"/>
<color-var name="x" domain="C"/><color-var name="y" domain="C"/>{nodes}</nodes><edges>{arcs}</edges></gspn></project>"#
    )
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

fn place(name: &str, domain: &str, marking: &str) -> String {
    format!(r#"<place name="{name}" domain="{domain}" marking="{}"/>"#, escaped(marking))
}

fn arc(tail: &str, head: &str, tokens: &str) -> String {
    format!(r#"<arc tail="{tail}" head="{head}" kind="INPUT" mult="{}"/>"#, escaped(tokens))
}

fn marked(size: u64, domain: &str, marking: &str) -> String {
    project(size, &place("P", domain, marking), "")
}

fn giving(size: u64, domain: &str, guard: &str, tokens: &str) -> String {
    let transition = format!(r#"<transition name="T" type="EXP" guard="{}"/>"#, escaped(guard));
    project(size, &(place("Q", domain, "") + &transition), &arc("T", "Q", tokens))
}

/// Places, transitions and arcs.
fn counts(flags: &str, file: String) -> Vec<u64> {
    let stats = on_text(&format!("info --stats {flags}"), file);
    stats.split(' ').step_by(2).take(3).map(|count| count.parse().unwrap()).collect()
}

/// The lines of `info` after its heading.
fn lines(file: String) -> String {
    on_text("info -q", file).lines().skip(2).collect::<Vec<_>>().join("; ")
}

#[test]
fn a_filter_costs_what_it_gives() {
    const N: u64 = 100_000;
    for (domain, tokens, arcs) in [
        ("C", "<All>[@ == x]", N),
        ("C", "<All>[CN[@] == CN[x] + 1 || CN[@] == 2 * CN[x]]", N - 1 + N / 2 - 1),
        ("CC", "<All, All>[@[0] == x && @[1] == @[0]]", N),
        ("C", "Card[<C>[@ != x]]<x>", N),
    ] {
        assert_eq!(counts("", giving(N, domain, "", tokens))[1..], [N, arcs], "{tokens}");
    }
    let nested = (0..40)
        .fold("Card[<C>[@ != x]]".to_owned(), |inner, _| format!("Card[<C>[CN[@] < {inner}]]"));
    assert_eq!(counts("", giving(1000, "C", &format!("{nested} == 959"), "<x>"))[1], 1000);
}

#[test]
fn what_is_out_of_proportion_names_its_limit() {
    let square = "Mod[CN[x] * CN[x], 1000003]";
    assert_refused(giving(20_000_000, "C", &format!("{square} == 4"), "<x>"), &["`T`", "2^24"]);
    assert_refused(
        giving(1_000_000, "C", "Mod[CN[x] * CN[x] + CN[y] * CN[y], 1000003] == 4", "<x>"),
        &["10^10"],
    );
    assert_refused(
        giving(1_000_000, "C", "", "<All>[Mod[CN[@] * CN[@], 1000003] == CN[x]]"),
        &["10^10"],
    );
}

#[test]
fn nested_functions_and_flat_sums_are_linear() {
    assert_eq!(
        lines(marked(1, "", &format!("{}7{}", "Floor[".repeat(100), " / 1]".repeat(100)))),
        "pl P (7)"
    );
    assert_eq!(lines(marked(1, "", &format!("1{}", " - 1 + 2".repeat(5000)))), "pl P (5001)");
    assert_eq!(
        lines(giving(2, "", "", &format!("CN[x]{}", " - 1 + CN[x]".repeat(5000)))),
        "tr T_0 -> Q; tr T_1 -> Q*5002"
    );
    assert_eq!(
        lines(marked(3, "C", &format!("<c1{}>", " + c2 - c1 + c3 - c2".repeat(2000)))),
        "pl P_c3 (1)"
    );
    let chain = (1..2000)
        .map(|n| format!(r#"<constant name="K{n}" consttype="INTEGER" value="K{} + 1"/>"#, n + 1));
    let nodes = chain.collect::<String>()
        + r#"<constant name="K2000" consttype="INTEGER" value="1"/>"#
        + &place("P", "", "K1");
    assert_eq!(lines(project(1, &nodes, "")), "pl P (2000)");
}

#[test]
fn what_is_not_taken_is_not_evaluated() {
    for number in [
        "If[Z == 0, 1, Floor[6 / Z]]",
        "If[Z == 0, 1, K]",
        "If[True, 1, Unset]",
        "If[Z != 0 && 6.0 / Z > 1.0, 2, 1]",
    ] {
        assert_eq!(lines(marked(1, "", number)), "pl P (1)", "{number}");
    }
    assert_eq!(lines(giving(2, "", "x == c1", "If[x == c1, 1, Ceil[1 / Z]]")), "tr T_0 -> Q");
    assert_eq!(lines(giving(2, "", "Z > 0", "Floor[6 / Z]")), "");
    let filtered = giving(3, "C", "", "[x != c1]<All>[CN[@] / (CN[x] - 1) == 1]");
    assert_eq!(lines(filtered), "tr T_0 ->; tr T_1 -> Q_c1; tr T_2 -> Q_c2 Q_c3");
    assert_refused(marked(1, "", "Floor[6 / Z]"), &["comes to inf"]);
    assert_refused(giving(2, "", "", "If[x == c1, 1, Ceil[1 / Z]]"), &["`T`", "divided by zero"]);
}

#[test]
fn a_guard_keeps_a_difference_from_being_tried() {
    let net = net_in(&giving(100_000, "C", "x != y", "<All> - <x> - <y>"));
    assert_eq!(unfolded(&net, None).unwrap().transition_count(), 9_999_900_000);
    assert_refused(giving(3, "C", "", "<All> - <x> - <y>"), &["negative"]);
}

#[test]
fn sums_are_not_regrouped_into_an_overflow() {
    assert_eq!(lines(marked(1, "D", "M<a> - M<a> + <a>")), "pl P_a (1)");
    assert_eq!(lines(marked(1, "", "Card[M<a> - M<a> + <a>]")), "pl P (1)");
    let [most, one, minus_one] = [i64::MAX, 1, -1].map(xml::number);
    let sum = xml::op("addition", &[&most, &xml::op("addition", &[&one, &minus_one])]);
    let file = |count: &str| {
        xml::file("", &xml::place("P", "", &xml::op("numberof", &[count, "<dotconstant/>"])))
    };
    assert_eq!(lines(file(&sum)), format!("pl P ({})", i64::MAX));
    let rightward = (0..2000).fold(one.clone(), |inner, _| xml::op("addition", &[&one, &inner]));
    assert_eq!(lines(file(&rightward)), "pl P (2001)");
}

#[test]
fn a_marking_takes_no_room_for_each_colour() {
    const N: u64 = 1_000_000_000_000;
    for (domain, marking, places) in [
        ("CD", "<All, a>", N),
        ("C", "<All>[@ != c1]", N - 1),
        ("CD", "2<All, All>[@D == b && CN[@C] > 5] - 2<c9, b> + <c1, a>", N - 5),
    ] {
        assert_eq!(counts("", marked(N, domain, marking))[0], places, "{marking}");
        assert_eq!(counts("--reduce=markings", marked(N, domain, marking))[0], places, "{marking}");
    }
    let table = place("P", "CD", "<All, a>")
        + &place("Q", "C", "")
        + r#"<transition name="T" type="EXP"/>"#;
    let arcs = [arc("P", "T", "<x, a>"), arc("T", "P", "<x, a>"), arc("T", "Q", "<x>")].concat();
    assert_eq!(counts("", project(N, &table, &arcs)), [2 * N, N, N]);
}

/// The sort is large enough for the marking to be kept as a grid.
#[test]
fn random_grids_have_the_tokens_of_their_terms() {
    const ROWS: u64 = 70_000;
    for_tapes(6, |tape| {
        let mut net = NetBuilder::new("n");
        let (rows, cells) =
            (net.range("R", 1, ROWS as i64).unwrap(), net.range("S", 1, 3).unwrap());
        let sort = net.product("RS", &[rows, cells]).unwrap();
        let (cut, column) = (1 + tape.below(200) as u64, tape.below(3) as u64);
        let block = |first, cell| {
            Term::Tuple(vec![Term::Stretch(rows, first, ROWS - 1), Term::Constant(cells, cell)])
        };
        let is_not_cut =
            Term::Component(0, rows).is(Comparison::NotEqual, Term::Constant(rows, cut + 1));
        let marking =
            Term::Filter(Box::new(block(0, 1).times(2) + block(cut, column)), Box::new(is_not_cut));
        let weight = |row, cell| {
            u64::from(row != cut + 1)
                * (2 * u64::from(cell == 1) + u64::from(row >= cut && cell == column))
        };
        let (table, out) = (net.place("P", sort).unwrap(), net.place("Q", sort).unwrap());
        let (read, blocked, p) = (
            net.transition("read").unwrap(),
            net.transition("blocked").unwrap(),
            net.variable("p", sort),
        );
        net.marking(table, marking).unwrap();
        net.input(read, table, Term::from(p).times(2)).unwrap();
        net.output(read, table, Term::from(p).times(2)).unwrap();
        net.inhibitor(blocked, table, p).unwrap();
        for transition in [read, blocked] {
            net.output(transition, out, p).unwrap();
        }
        let net = net.finish();
        let all = || (0..3 * ROWS).map(|colour| (colour, weight(colour / 3, colour % 3)));
        let unfolding = unfolded(&net, None).unwrap();
        let kept =
            unfolding.places().filter(|it| it.origin == table).map(|it| (it.colour, it.tokens));
        assert!(kept.eq(all().filter(|it| it.1 > 0)));
        let first = unfolding.places_of(out).start;
        let mut given: Vec<_> =
            unfolding.transitions().map(|it| (it.origin, it.outputs[0].place - first)).collect();
        given.sort_unstable();
        let reads = all().filter(|it| it.1 >= 2).map(|it| (read, it.0));
        assert!(
            given
                .into_iter()
                .eq(reads.chain(all().filter(|it| it.1 == 0).map(|it| (blocked, it.0))))
        );
        let text = crate::random_nets::text(&mcc_unfold::format::Lola::default(), &unfolding);
        let marking =
            text.lines().nth(1).unwrap().trim_start_matches("MARKING ").trim_end_matches(';');
        assert!(marking.split(", ").eq(
            all().filter(|it| it.1 > 0).zip(0..).map(|(it, rank)| format!("p{rank}: {}", it.1))
        ));
        assert!(unfolded(&net, Some(Reduction::Verdicts)).unwrap().transition_count() > 0);
    });
}

#[test]
fn numbered_colours_take_no_room_and_keep_their_names() {
    let classes: String = (0..2000)
        .map(|n| format!(r#"<color-class name="K{n}" definition="c{n}_{{1..10000}}"/>"#))
        .collect();
    let nodes = classes + &place("P", "K0", "<c0_7>") + &place("Q", "K1999", "<c1999_7>");
    let net = net_in(&project(1, &nodes, ""));
    let listed = net
        .sorts()
        .filter(|&sort| matches!(net[sort].kind, mcc_unfold::hlnet::SortKind::Enumeration(_)));
    assert!(listed.count() < 100);
    assert_eq!(lines(project(1, &nodes, "")), "pl P_c0_7 (1); pl Q_c1999_7 (1)");
}

#[test]
fn a_class_cannot_have_a_colour_twice() {
    for (definition, name) in [
        ("c{1..2} + c{2..3}", "`c2`"),
        ("c{5..50000} + c1{0..3}", "`c10`"),
        ("{p, q, p}", "`p`"),
        ("{c7} + c{1..9}", "`c7`"),
    ] {
        assert_refused(
            project(1, &format!(r#"<color-class name="E" definition="{definition}"/>"#), ""),
            &[name, "twice"],
        );
    }
    let apart = r#"<color-class name="E" definition="e{1..9} + e0{1..9} + e{10..11}"/>"#.to_owned()
        + &place("P", "E", "<e01> + <e10>");
    assert_eq!(lines(project(1, &apart, "")), "pl P_e01 (1); pl P_e10 (1)");
}

#[test]
fn an_idle_rival_costs_what_a_step_changes() {
    let nodes = [place("A", "C", "<All>"), place("B", "C", ""), place("Turn", "", "")].concat()
        + r#"<transition name="Move" type="EXP"/><transition name="Urgent" type="IMM"/>"#;
    let arcs = [
        arc("A", "Move", "<x>"),
        arc("Move", "B", "<x>"),
        arc("Move", "Turn", "1"),
        arc("B", "Urgent", "2<x>"),
        arc("Turn", "Urgent", "1"),
    ];
    let net = net_in(&project(400_000, &nodes, &arcs.concat()));
    let unfolding = unfolded(&net, None).unwrap();
    let mut replay = Replay::new(&unfolding);
    // Looking at all of `B` for each step would exceed the limit on steps.
    for number in (0..400_000).step_by(2) {
        replay.fire(number).unwrap();
    }
}

#[test]
fn shared_places_are_found_by_name() {
    let each = |element: &str| {
        (0..100_000)
            .map(|n| format!(r#"<{element} id="p{n}" name="p{n}" initialMarking="1"/>"#))
            .collect::<String>()
    };
    assert_eq!(
        counts(
            "",
            format!("<pnml>{}<net id='n'>{}</net></pnml>", each("shared-place"), each("place"))
        )[0],
        100_000
    );
}

#[test]
fn no_command_writes_to_what_it_read() {
    let folder = tempfile::tempdir().unwrap();
    let (model, path) = (folder.path().join("m.pnml"), folder.path().join("x.html"));
    fs::write(&model, xml::mover("", "", xml::X)).unwrap();
    fs::write(&path, "t0 t1").unwrap();
    let refused = |command: &mut std::process::Command| {
        let output = command.current_dir(&folder).output().unwrap();
        assert!(failed(output).contains("it is an input"));
    };
    for arguments in [
        "draw m.pnml --trace x.html -o x.html",
        "trace m.pnml x.html -o x.html",
        "explain m.pnml t0 -o m.pnml",
    ] {
        refused(&mut mcc(arguments));
    }
    refused(mcc("draw m.pnml --trace - -o x.html").stdin(fs::File::open(&path).unwrap()));
    refused(
        mcc("trace m.pnml x.html").stdout(fs::File::options().append(true).open(&path).unwrap()),
    );
    refused(mcc("tina m.pnml -o -").stdout(fs::File::options().append(true).open(&model).unwrap()));
    assert_eq!(fs::read_to_string(path).unwrap(), "t0 t1");
    assert!(stdout(mcc("tina -o -").arg(model)).contains("tr t2"));
}

#[test]
fn no_control_character_of_a_file_reaches_the_terminal() {
    const NAME: &str = "T&#27;[31m&#155;&#127;";
    let nodes = format!(
        r#"{}<place name="Q{NAME}"/><transition name="{NAME}" type="EXP"/>"#,
        place(&format!("P{NAME}"), "", "1")
    );
    let file = project(
        1,
        &nodes,
        &(arc(&format!("P{NAME}"), NAME, "2") + &arc(NAME, &format!("Q{NAME}"), "70000")),
    );
    let free = file
        .replace(r#"mult="2""#, r#"mult="1""#)
        .replace(r#"gspn name="g""#, &format!(r#"gspn name="{NAME}""#));
    let is_clean = |Output { stdout, stderr, .. }: Output| {
        let text = String::from_utf8([stdout, stderr].concat()).unwrap();
        !text.is_empty() && !text.contains(|c: char| c.is_control() && c != '\n')
    };
    let commands = "pnml --nupn,pnml --properties,lola,tina,smpt,skeleton,info --debug,invariants,draw,draw --format dot,draw --format tikz,tina --page x";
    for command in commands.split(',') {
        assert!(is_clean(piped(command, &file)) && is_clean(piped(command, &free)), "{command}");
    }
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("stuck", &file), ("free", &free)] {
        fs::write(folder.path().join(name), text).unwrap();
        for (arguments, path) in [
            ("trace @ -", "t0"),
            ("trace --json @ -", "t0"),
            ("draw @ --trace - -o -", "t0"),
            ("trace @ -", "t\x1b"),
        ] {
            let mut command = mcc(&arguments.replace('@', name));
            command.current_dir(&folder);
            assert!(is_clean(with_input(command, path)), "{arguments} {name}");
        }
    }
    assert!(succeeded(piped("tina", &file)).contains("%1B"));
}

fn in_module(beside: &str, on_root: &str) -> String {
    format!(
        r#"<pnml {on_root}><module>{beside}<net id="n"><transition id="t"/></net></module></pnml>"#
    )
}

#[test]
fn what_stands_around_a_net_is_looked_at() {
    assert_eq!(counts("", in_module("<ports> </ports>", "")), [0, 1, 0]);
    let guard = r#"<toolspecific tool="x"><guard>a > 1</guard></toolspecific>"#;
    for (file, expected) in [
        (in_module(r#"<ports><port id="a"/></ports>"#, ""), "port"),
        (in_module(guard, ""), "tests data"),
        (in_module("", r#"xmlns:x="u" x:priority="1""#), "x:priority"),
    ] {
        assert!(failed(piped("info", file)).contains(expected), "{expected}");
    }
    let noted = piped("info", in_module(r#"<toolspecific tool="odd"><a/></toolspecific>"#, ""));
    assert!(String::from_utf8_lossy(&noted.stderr).contains("odd"));
}

#[test]
fn pipe_needs_a_token_at_weight_zero_and_has_no_priority_by_default() {
    let verdict = |marking: &str, rival: &str| {
        let file = format!(
            r#"<pnml><net><token id="Default"/><place id="P"><initialMarking><value>{marking}</value></initialMarking></place>
<transition id="t"><timed><value>false</value></timed></transition>{rival}
<arc id="a" source="P" target="t"><inscription><value>Default,0</value></inscription></arc></net></pnml>"#
        );
        on_text("check -q --formula AG(fireable(t))", file).starts_with("formula-1: true")
    };
    let rival = |priority| {
        format!(r#"<transition id="u"><priority><value>{priority}</value></priority></transition>"#)
    };
    assert!(verdict("Default,1", "") && verdict("Red,1", "") && verdict("Default,1", &rival(0)));
    assert!(!verdict("Default,0", "") && !verdict("Red,0", "") && !verdict("Default,1", &rival(1)));
}

fn with_rate(rate: &str) -> String {
    format!(
        r#"<project name="m"><gspn name="m"><nodes><place name="S" marking="5"/><place name="I"/>
<transition name="t" type="EXP" delay="{}"/></nodes><edges><arc tail="S" head="t" kind="INPUT"/></edges></gspn></project>"#,
        escaped(rate)
    )
}

#[test]
fn a_rate_that_no_marking_mends_is_refused() {
    for rate in ["(-1.0) - #S", "- #S", "-0.5 * #S * #I", "Min[#S, -1]", "If[#S > 1, -1.0, -2.0]"] {
        assert!(failed(piped("greatspn", with_rate(rate))).contains("negative"), "{rate}");
    }
    for rate in ["#S / 0", "#S / 0.0", "1.0 / (0.0 * #S)", "Mod[#S, 0]"] {
        assert!(failed(piped("greatspn", with_rate(rate))).contains("`t`"), "{rate}");
    }
    for rate in ["5.0 - #S", "#S - #I", "1.0 / #S", "If[#S > 1, -1.0, 2.0]", "0.0 * #S"] {
        on_text("greatspn", with_rate(rate));
    }
}

#[test]
fn a_small_rate_has_no_exponent_for_the_solvers() {
    let folder = tempfile::tempdir().unwrap();
    let written = |rate, extension| {
        let mut command = mcc("greatspn --legacy -o out -");
        command.current_dir(&folder);
        let notes = String::from_utf8(with_input(command, with_rate(rate)).stderr).unwrap();
        (fs::read_to_string(folder.path().join(format!("out.{extension}"))).unwrap(), notes)
    };
    let (text, notes) = written("0.000001 * #S", "def");
    assert!(text.contains("0.000001 * #S") && notes.is_empty(), "{text} {notes}");
    let (text, notes) = written("0.0000004", "net");
    assert!(text.contains("t 0.0000004 ") && notes.contains("epimod rounds"), "{text} {notes}");
}

#[test]
fn invariants_of_a_plain_net_come_once_and_by_name() {
    let file = r#"<pnml><net id="n"><place id="p1"><name><text>At home</text></name><initialMarking><text>1</text></initialMarking></place>
<place id="p2"><name><text>Out</text></name></place><transition id="t"/><arc id="a" source="p1" target="t"/><arc id="b" source="t" target="p2"/></net></pnml>"#;
    assert_eq!(on_text("invariants", file), "# \"At home\" + Out = 1\np1 + p2 = 1\n");
    let nameless = file.replace("At home", "p1").replace("Out", "p2");
    assert_eq!(on_text("invariants", nameless), "p1 + p2 = 1\n");
}

#[test]
fn a_number_that_a_checker_misreads_gets_a_note() {
    let folder = tempfile::tempdir().unwrap();
    let notes = |command: &str, tokens: u64, formula: &str| {
        let place = |id| {
            format!(
                r#"<place id="{id}"><initialMarking><text>{tokens}</text></initialMarking></place>"#
            )
        };
        let mut command = mcc(&format!("{command} -o out - --formula {formula}"));
        command.current_dir(&folder);
        let file = format!("<pnml><net id='n'>{}{}</net></pnml>", place("a"), place("b"));
        String::from_utf8(with_input(command, file).stderr).unwrap()
    };
    assert_eq!(notes("pnml", 3, "a<=2147483647"), "");
    assert!(notes("pnml", 3, "a<=3000000000").contains("verifypn gives wrong verdicts"));
    assert!(notes("lola", 1_500_000_000, "a+b>1").contains("3000000000 tokens in all"));
}
