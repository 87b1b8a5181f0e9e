//! The smaller dialects. Each file is a net that can be written plainly, or is refused by name.

use crate::support::command::{failed, on_text, piped};
use crate::support::read;

const YASPER: &str = "http://www.yasper.org/specs/epnml-1.1";
const TINA: &str = "http://www.laas.fr/tina/tpn";
const WOLFGANG: &str = "http://ifnml.process-security.de/grammar/v1.0";

/// The places `p` and `q` and the transition `t`, with these labels, and then `rest`.
fn pnml(kind: &str, [place, transition]: [&str; 2], rest: &str) -> String {
    format!(
        "<pnml><net id='n' type='{kind}'><place id='p'>{place}</place><place id='q'/>\
         <transition id='t'>{transition}</transition>{rest}</net></pnml>"
    )
}

fn label(name: &str, text: &str) -> String {
    format!("<{name}><text>{text}</text></{name}>")
}

/// `ends` is like `p t`. An empty label is left out.
fn arc(ends: &str, kind: &str, inscription: &str) -> String {
    let (source, target) = ends.split_once(' ').unwrap();
    let labels = [("type", kind), ("inscription", inscription)]
        .map(|(name, text)| if text.is_empty() { String::new() } else { label(name, text) });
    format!("<arc source='{source}' target='{target}'>{}</arc>", labels.concat())
}

/// `lines` is in TINA's notation.
#[track_caller]
fn assert_reads(arguments: &str, file: &str, lines: &str) {
    let plain = |text: &str| read::tina(text).without_labels().canonical();
    let ours = on_text(&format!("tina -q {arguments}"), file);
    let header: Vec<_> = ours.lines().take(2).collect();
    assert_eq!(plain(&ours), plain(&format!("{}\n{lines}\n", header.join("\n"))));
    for command in ["draw -q --format dot", "check -q --timeout 20 --formula true"] {
        on_text(&format!("{command} {arguments}"), file);
    }
}

#[track_caller]
fn assert_refused(file: &str, words: [&str; 2]) {
    let error = failed(piped("tina", file));
    assert!(words.iter().all(|word| error.lines().next().unwrap().contains(word)), "{error}");
}

#[test]
fn yasper_saves_an_inhibitor_from_the_transition() {
    let cases = format!(
        "<toolspecific tool='Yasper'>{}</toolspecific>",
        label("tokenCaseSensitive", "true")
    );
    let arcs = [
        arc("p t", "", ""),
        arc("p t", "", ""),
        arc("t q", "", ""),
        arc("t q", "inhibitor", ""),
        "<finalmarkings/>".to_owned(),
    ];
    let file = pnml(YASPER, [&cases, &label("description", "d")], &arcs.concat());
    assert_reads("", &file, "tr t0 p*2 q?-1 -> q");
    assert!(piped("tina", &file).stderr.starts_with(b"note: Yasper's cases"));
    assert_refused(&pnml(YASPER, ["", ""], &arc("t q", "reset", "")), ["Yasper", "reset"]);
    assert_refused(&pnml(YASPER, ["", &label("type", "XOR")], ""), ["Yasper", "XOR"]);
}

#[test]
fn beside_a_test_arc_of_tina_the_larger_need_counts() {
    for (taken, expected) in [("1", "tr t0 p*3 -> p*2"), ("4", "tr t0 p*4 ->")] {
        let arcs = [arc("p t", "test", "3"), arc("p t", "test", "2"), arc("p t", "", taken)];
        assert_reads("", &pnml(TINA, ["", ""], &arcs.concat()), expected);
    }
    let delay =
        "<delay><interval closure='closed-open'><cn>1</cn><ci>infty</ci></interval></delay>";
    assert_refused(&pnml(TINA, ["", delay], ""), ["TINA", "time"]);
    assert_reads(
        "",
        &pnml(TINA, ["", &delay.replace('1', "0")], &arc("t q", "", "")),
        "tr t0 -> q",
    );
    assert_refused(&pnml(TINA, ["", ""], &arc("t q", "test", "")), ["test arc", "from a place"]);
}

#[test]
fn renew_counts_only_black_tokens() {
    let arcs =
        [arc("p t", "ordinary", "[]; []"), arc("t p", "test", ""), arc("t q", "ordinary", "[]")]
            .concat();
    assert_reads(
        "",
        &pnml("RefNet", [&label("initialMarking", "[];[];[]"), ""], &arcs),
        "pl p (3)\ntr t0 p*3 -> p q",
    );
    assert_reads(
        "",
        &pnml("ptNetb", ["", ""], &[arc("p t", "ordinary", "2"), arc("p t", "both", "")].concat()),
        "tr t0 p*3 -> p",
    );
    assert_refused(
        &pnml("RefNet", [&label("initialMarking", "3"), ""], &arcs),
        ["Renew", "values"],
    );
    assert_refused(&pnml("RefNet", ["", &label("guard", "x")], &arcs), ["Renew", "guard"]);
    assert_refused(&pnml("ptNetb", ["", ""], &arc("p t", "clear", "")), ["Renew", "clear"]);
}

#[test]
fn a_subprocess_of_woped_gives_way_to_its_page() {
    let marked = "<toolspecific tool='WoPeD'><subprocess>true</subprocess></toolspecific>";
    let through = |id: &str| arc(&format!("p {id}"), "", "") + &arc(&format!("{id} q"), "", "");
    let start = label("initialMarking", "2");
    let page = |id: &str, inner: &str| {
        format!(
            "<page id='{id}'><net><place id='p'>{start}</place><place id='q'/>{inner}</net></page>"
        )
    };
    let innermost =
        page("u", &format!("<transition id='v'/>{}{}", through("v"), arc("v q", "", "")));
    let inner = format!("<transition id='u'>{marked}</transition>{}{innermost}", through("u"));
    assert_reads(
        "",
        &pnml("ptNetb", [&start, marked], &(through("t") + &page("t", &inner))),
        "pl p (2)\ntr t0 p -> q*2",
    );
    assert_reads(
        "",
        &pnml("ptNetb", [&start, marked], &(through("t") + &page("t", ""))),
        "pl p (2)\ntr t0 p -> q",
    );
    assert_refused(&pnml("ptNetb", ["", ""], &page("t", &inner)), ["WoPeD", "no subprocess"]);
}

#[test]
fn one_of_several_nets_is_chosen_by_name_or_id() {
    let other = format!(
        "<net id='m'>{}<page><place id='r'><reset/></place></page></net></pnml>",
        label("name", "Other")
    );
    let file = pnml("ptnet", ["", ""], &arc("t q", "", "")).replace("</pnml>", &other);
    assert_refused(&file, ["--page", "`Other` or `m`"]);
    assert_reads("--page n", &file, "tr t0 -> q");
    assert!(failed(piped("tina --page Other", &file)).contains("reset"));
    assert!(failed(piped("tina --page other", &file)).contains("did you mean `Other`"));
    let wrapped = pnml("PTNet", ["", ""], &arc("t q", "", ""))
        .replace("<net", "<module><net")
        .replace("</net>", "</net><finalmarkings/></module>");
    assert_reads("", &wrapped, "tr t0 -> q");
}

#[test]
fn the_subnets_of_pneditor_make_one_net() {
    let arc = |kind: &str, source, target| {
        format!(
            "<arc><type>{kind}</type><sourceId>{source}</sourceId><destinationId>{target}</destinationId><multiplicity>2</multiplicity></arc>"
        )
    };
    let reference = |id, target| {
        format!(
            "<referencePlace><id>{id}</id><connectedPlaceId>{target}</connectedPlaceId></referencePlace>"
        )
    };
    let inner =
        [reference(3, 4), reference(4, 1), arc("regular", 2, 3), arc("inhibitor", 4, 2)].concat();
    let file = format!(
        "<document><subnet><place><id>1</id><label>Bin</label><tokens>1</tokens></place>\
         <subnet><transition><id>2</id><label>fill</label></transition>{inner}</subnet></subnet><roles/></document>"
    );
    assert_reads("", &file, "pl 1 (1)\ntr t0 1?-2 -> 1*2");
    assert!(on_text("check --formula=EF(Bin==3)", &file).contains("fill"));
    assert_refused(&file.replace("inhibitor", "reset"), ["PNEditor", "reset"]);
    assert_refused(&file.replace("<connectedPlaceId>1", "<connectedPlaceId>3"), ["`3`", "circle"]);
}

#[test]
fn what_cannot_be_kept_is_refused_with_its_editor() {
    let weight =
        "<arc source='p' target='t'><inscription><value>Default,#(p)</value></inscription></arc>";
    let named = "<name><value>p</value></name>";
    assert_refused(&pnml("P/T net", [named, ""], weight), ["PIPE", "marking"]);
    assert_refused(&pnml("P/T net", [named, "<deadline/>"], ""), ["PIPE", "deadline"]);
    assert_refused(&pnml(&format!("{WOLFGANG}/rtpnet"), ["", ""], ""), ["Wolfgang", "time"]);
    assert_refused(&pnml(&format!("{WOLFGANG}/ifnet"), ["", ""], ""), ["Wolfgang", "ifnet"]);
    assert_refused(
        "<workspaceElements><cpnet/></workspaceElements>",
        ["CPN Tools", "not supported"],
    );
}

#[test]
fn a_loop_may_fire_on_a_full_place_of_a_plain_net_of_wolfgang() {
    let full = label("initialMarking", "2") + "<capacity>2</capacity>";
    let arcs = [arc("p t", "", "2"), arc("t p", "", "1")].concat();
    assert_reads(
        "",
        &pnml(&format!("{WOLFGANG}/ptnet"), [&full, "<silent>true</silent>"], &arcs),
        "pl p (2)\ntr t0 p*2 -> p p_room",
    );
}
