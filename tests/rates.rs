//! `mcc greatspn`: rates, GreatSPN's names and order, and its two formats.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::fs;

use mcc_unfold::format::{self, LegacyDef, LegacyNet, Project, WriteOptions};
use mcc_unfold::hlnet::{Net, NetBuilder, SortId};
use mcc_unfold::input::{self, ReadOptions};
use mcc_unfold::rates::{RateError, Rates};
use mcc_unfold::unfold::Unfolding;

use crate::random_nets::text;
use crate::support::command::{failed, files_in, mcc, on_text, piped, stdout, with_input};
use crate::support::corpus::rows;
use crate::support::expressions::{Binding, Generator, SIZES};
use crate::support::random::{self, Style, for_tapes};
use crate::support::stochastic::{self, Stochastic, is_near};
use crate::support::{literal, rate_text};

/// `go` gives a token to `Q`, and has these attributes.
fn page(attributes: &[(&str, &str)]) -> String {
    let attribute = |(name, value): &(&str, &str)| {
        format!(
            " {name}=\"{}\"",
            value
                .replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('"', "&quot;")
                .replace('\n', "&#10;")
        )
    };
    format!(
        r#"<project name="p" version="121"><gspn name="g"><nodes>
        <color-class name="C" definition="circular c{{1..3}}"/>
        <color-class name="D" definition="{{a}} is Low + d{{1..3}} is High"/>
        <color-var name="x" domain="C"/><color-var name="u" domain="D"/>
        <constant name="k" consttype="REAL" value="0.25"/><constant name="N" consttype="INTEGER" value="3"/>
        <place name="P" domain="C"/><place name="Q"/><transition name="go"{}/></nodes>
        <edges><arc tail="Q" head="go" kind="INPUT"/></edges></gspn></project>"#,
        attributes.iter().map(attribute).collect::<String>()
    )
}

fn with_rates(file: &str) -> Net {
    input::read("page", file.as_bytes(), &ReadOptions::default().with_rates()).unwrap().net
}

fn in_both_formats(rates: &Rates<'_>) -> [Stochastic; 2] {
    let [net, def] = [
        text(&LegacyNet::new(rates), rates.unfolding()),
        text(&LegacyDef::new(rates), rates.unfolding()),
    ];
    [
        stochastic::project(&text(&Project::new(rates), rates.unfolding())),
        stochastic::legacy(&net, &def),
    ]
}

#[test]
fn every_row_of_the_corpus_holds() {
    let scratch = tempfile::tempdir().unwrap();
    let (base, read) = (scratch.path().join("out"), |path| fs::read_to_string(path).unwrap());
    for row in rows(&["rates"], |_| true) {
        if let Some(word) = row.text("refusal_names") {
            assert!(
                failed(row.command("greatspn").output().unwrap())
                    .lines()
                    .next()
                    .unwrap()
                    .contains(word),
                "{}",
                row.name
            );
            continue;
        }
        let expected = row.folder.join(row.text("unfolded").unwrap());
        let project = stochastic::project(&stdout(&mut row.command("greatspn")));
        project.assert_is(&stochastic::project(&read(expected.clone())), &row.name);
        stdout(row.command("greatspn --legacy").arg("-o").arg(&base));
        let [ours, theirs] = [&base, &expected].map(|base| {
            stochastic::legacy(&read(base.with_extension("net")), &read(base.with_extension("def")))
        });
        ours.assert_is(&theirs, &row.name);
    }
}

#[test]
fn random_nets_have_the_nodes_of_the_literal_unfolder_in_its_order() {
    let with_bindings = Cell::new(0);
    for style in [Style::Wild, Style::Tame] {
        for_tapes(400, |tape| {
            let net = random::net(tape, style);
            let (rates, expected) = (Rates::new(&net), literal::unfold_as_greatspn(&net));
            assert_eq!(rates.is_ok(), expected.is_some());
            let (Ok(rates), Some((places, mut transitions))) = (rates, expected) else { return };
            with_bindings.set(with_bindings.get() + u32::from(transitions.len() > 9));
            for written in in_both_formats(&rates) {
                let nodes: Vec<_> =
                    written.transitions.into_iter().map(|(transition, _)| transition).collect();
                assert_eq!((&written.places, &nodes), (&places, &transitions));
                transitions.sort_by_key(|transition| transition.priority);
            }
        });
    }
    assert!(with_bindings.get() > 200, "{with_bindings:?}");
}

#[test]
fn random_rates_agree_with_the_literal_evaluator() {
    let [numbers, texts, refused] = [(); 3].map(|()| Cell::new(0));
    for_tapes(6000, |tape| {
        let mut generator = Generator::new(tape);
        let (guard, rate) = (generator.condition(0), generator.real(3));
        let values = |class: usize| 0..if generator.written[class] { SIZES[class] } else { 1 };
        // `u` comes before `x`.
        let all = values(1).flat_map(|u| values(0).map(move |x| Binding::of([x, u])));
        let Some(bindings) = all.map(|it| Some((it, guard.at(it)?))).collect::<Option<Vec<_>>>()
        else {
            return;
        };
        let bindings: Vec<_> =
            bindings.into_iter().filter_map(|(it, holds)| holds.then_some(it)).collect();
        let net =
            with_rates(&page(&[("type", "EXP"), ("guard", &guard.text), ("delay", &rate.text)]));
        let is_usable = |&binding: &Binding| {
            rate.at(binding).is_some_and(|value| (0.0..f64::INFINITY).contains(&value))
        };
        let counts_tokens = rate.text.contains('#');
        let Ok(rates) = Rates::new(&net) else {
            assert!(counts_tokens || !bindings.iter().all(is_usable), "{}", rate.text);
            return refused.set(refused.get() + 1);
        };
        assert!(counts_tokens || bindings.iter().all(is_usable), "{}", rate.text);
        for written in in_both_formats(&rates) {
            assert_eq!(written.transitions.len(), bindings.len());
            for ((_, timing), mut binding) in written.transitions.iter().zip(bindings.clone()) {
                let seen = if timing.rate.contains('#') { &texts } else { &numbers };
                seen.set(seen.get() + 1);
                for tokens in [1, 2, 5] {
                    binding.tokens = tokens;
                    let (actual, expected) = (
                        rate_text::value(&timing.rate, &written.constants, &|_| tokens),
                        rate.at(binding).unwrap(),
                    );
                    assert!(
                        is_near(actual, expected) || !expected.is_finite(),
                        "{} became {}",
                        rate.text,
                        timing.rate
                    );
                }
            }
        }
    });
    assert!(
        numbers.get() > 3000 && texts.get() > 3000 && refused.get() > 100,
        "{numbers:?} {texts:?} {refused:?}"
    );
}

#[test]
fn a_rate_keeps_what_only_its_consumer_knows() {
    for (kind, written, last) in [
        ("EXP", "k", "k"),
        ("EXP", "N", "3.0"),
        ("EXP", "1/16 * CN[x]", "0.1875"),
        ("EXP", "Floor[0.5 * CN[x]] * 1.0e-7", "1.0e-7"),
        ("EXP", "(2 * CN[x]) / 2", "3.0"),
        ("EXP", "#Q / 2 + #Q / 2.0", "#Q / 2 + #Q / 2.0"),
        ("EXP", "(1.0 - CN[x]) * (0 - #Q) + k", "(-2.0) * (0 - #Q) + 0.25"),
        ("EXP", "k * Card[#P]", "0.25 * (#P_c1 + #P_c2 + #P_c3)"),
        ("EXP", "when #Q != N || x == c1 : k ; ever 1 ;", "If[#Q != 3, 0.25, 1.0]"),
        ("EXP", r#"FromTable["a<b&c!=d", CN[x] / 2, N]"#, r#"FromTable["a<b&c!=d", 1, 3]"#),
        (
            "EXP",
            r#"FBA["model", "glucose"]"#,
            r#"FBA["model", "glucose", 1, "N/A", "N/A", "false"]"#,
        ),
        ("IMM", r#"Call["f", CN[x], k * 2, #Q]"#, r#"Call["f", 3, 0.5, #Q]"#),
        ("GEN", "CN[u] * x * R[0, N]", "4.0 * x * R[0.0, 3.0]"),
        ("GEN", "If[u in High, I[k], I[1]]", "I[0.25]"),
        ("GEN", "FN:\"a\"  <b>\n&", "FN:\"a\"  <b>\n&"),
    ] {
        let file =
            page(&[("type", kind), (if kind == "IMM" { "weight" } else { "delay" }, written)]);
        assert_eq!(
            stochastic::project(&on_text("greatspn -q", file)).transitions.last().unwrap().1.rate,
            last
        );
    }
}

#[test]
fn an_unusable_rate_is_refused_with_its_transition() {
    for (kind, attribute, written, words) in [
        ("EXP", "delay", "2.5 - CN[x]", "with x=c3: its rate is negative"),
        ("IMM", "weight", "1.0 / (CN[x] - 1)", "its weight is infinite"),
        ("EXP", "delay", "#Q * Sqrt[0 - k]", "not a number"),
        ("GEN", "delay", "I[0 - k]", "its delay is negative"),
        ("EXP", "delay", "CN[x] / 2", "otherwise than it looks"),
        ("EXP", "delay", "0.5 * CN[x] + 1", "otherwise than it looks"),
        ("EXP", "delay", "1.0 / CN[x] * 2", "otherwise than it looks"),
        ("EXP", "delay", "(1 / 2) * #Q", "otherwise than it looks"),
        ("EXP", "delay", "0.5 * CN[x] + #Q", "otherwise than it looks"),
        ("EXP", "delay", r#"Call["f", 1 / 2]"#, "otherwise than it looks"),
        ("EXP", "delay", "#P[<x>]", "one colour"),
        ("EXP", "delay", "#P", "`Card[#P]`"),
        ("EXP", "delay", "#R", "no place"),
        ("EXP", "delay", "CN[u++]", "off the end"),
        ("EXP", "delay", r#"FromList["f", k]"#, "expected an integer"),
        ("EXP", "delay", "Uniform[1, 2]", "found `[`"),
        ("GEN", "delay", "I[CN[x]]", "never a colour"),
        ("EXP", "nservers", "CN[x] - 1", "0 servers"),
    ] {
        let error = failed(piped("greatspn", page(&[("type", kind), (attribute, written)])));
        let message = error.lines().next().unwrap();
        assert!(message.contains("`go`") && message.contains(words), "{error}");
    }
    let is_spared = page(&[
        ("type", "EXP"),
        ("guard", "x != c3"),
        ("delay", "2.5 - CN[x]"),
        ("weight", "nonsense("),
    ]);
    assert_eq!(stochastic::project(&on_text("greatspn", is_spared)).transitions.len(), 2);
}

#[test]
fn names_change_only_if_they_clash() {
    let (kept, changed) = (Cell::new(0), Cell::new(0));
    for_tapes(8000, |tape| {
        let mut word = |first: &[&str]| {
            let more: String =
                (0..tape.below(3)).map(|_| tape.pick(&["_a", "_b1", "_b2", "_"])).collect();
            tape.pick(first).to_owned() + &more
        };
        let mut builder = NetBuilder::new("names");
        let colours =
            [(); 2].map(|()| (0..3).map(|_| word(&["a", "b1", "b2"])).collect::<BTreeSet<_>>());
        let [one, other] =
            [0, 1].map(|index| builder.enumeration(&format!("S{index}"), &colours[index]).unwrap());
        for sort in [one, builder.product("Both", &[one, other]).unwrap(), SortId::DOT] {
            _ = builder.place(&word(&["P", "P", "Q"]), sort);
        }
        let net = builder.finish();
        let (rates, (plain, _)) =
            (Rates::new(&net).unwrap(), literal::unfold_as_greatspn(&net).unwrap());
        let [written, _] = in_both_formats(&rates);
        let distinct = |places: &[(String, u64)]| places.iter().collect::<BTreeSet<_>>().len();
        let has_clash = distinct(&plain) < plain.len();
        assert_eq!(distinct(&written.places), plain.len());
        assert_eq!(
            [written.places != plain, !rates.notes().is_empty()],
            [has_clash; 2],
            "{plain:?}"
        );
        let seen = if has_clash { &changed } else { &kept };
        seen.set(seen.get() + 1);
    });
    assert!(kept.get() > 300 && changed.get() > 300, "{kept:?} {changed:?}");
}

#[test]
fn a_large_net_is_the_same_on_any_number_of_threads_and_in_both_formats() {
    let file = page(&[("type", "EXP"), ("delay", "If[CN[x] > 200, 1.0 / CN[x], #Q * CN[u]]")])
        .replace("c{1..3}", "c{1..11000}");
    let project = on_text("greatspn -j1", &file);
    assert!(project == on_text("greatspn -j3", &file));
    assert!(
        project.contains(r#"<transition name="go_u_d3_x_c10240" type="EXP" delay="0.00009765625""#)
    );
    let net = with_rates(&file);
    let rates = Rates::new(&net).unwrap();
    let legacy = stochastic::legacy(
        &text(&LegacyNet::new(&rates), rates.unfolding()),
        &text(&LegacyDef::new(&rates), rates.unfolding()),
    );
    for (index, (transition, timing)) in legacy.transitions.iter().enumerate() {
        let (u, x) = (index / 11_000 + 1, index % 11_000 + 1);
        assert!(transition.name.ends_with(&format!("_x_c{x}")));
        let expected = if x > 200 { 1.0 / x as f64 } else { 7.0 * u as f64 };
        assert_eq!(rate_text::value(&timing.rate, &legacy.constants, &|_| 7), expected);
    }
}

#[test]
fn the_legacy_pair_is_written_whole_or_not_at_all() {
    let scratch = tempfile::tempdir().unwrap();
    let run = |arguments: &str, file: &str| {
        let mut command = mcc(arguments);
        command.current_dir(&scratch).arg("-");
        with_input(command, file)
    };
    let plain = page(&[("type", "EXP"), ("delay", "k")]);
    fs::create_dir(scratch.path().join("taken.def")).unwrap();
    assert!(failed(run("greatspn --legacy -o taken", &plain)).contains("it is a folder"));
    for (file, words) in [
        (page(&[("type", "GEN"), ("delay", "FN:a\n|256")]), "line break"),
        (plain.replace("kind=", "mult=\"20000\" kind="), "may mean a constant"),
    ] {
        assert!(failed(run("greatspn --legacy -o out", &file)).contains(words));
    }
    for misuse in ["--legacy -o -", "--reduce", "--ignore-priorities"] {
        let output =
            mcc(&format!("greatspn {}/examples/repair.PNPRO {misuse}", env!("CARGO_MANIFEST_DIR")))
                .current_dir(&scratch)
                .output();
        assert_eq!(output.unwrap().status.code(), Some(2));
    }
    assert_eq!(files_in(&scratch), ["taken.def"]);
    assert!(run("greatspn --legacy -o out.net", &plain).status.success());
    assert_eq!(files_in(&scratch), ["out.def", "out.net", "taken.def"]);
}

#[test]
fn rates_are_never_lost_in_silence() {
    let file = page(&[("type", "EXP"), ("delay", "k")]);
    let without = input::read("page", file.as_bytes(), &ReadOptions::default()).unwrap().net;
    assert_eq!(Rates::new(&without).err(), Some(RateError::Unread));

    let net = with_rates(&file);
    let (rates, other) = (Rates::new(&net).unwrap(), Unfolding::new(&net).unwrap());
    assert!(
        format::write(&Project::new(&rates), &other, Vec::new(), &WriteOptions::default()).is_err()
    );

    let output = piped("greatspn", crate::support::xml::mover("", "", crate::support::xml::X));
    assert!(String::from_utf8(output.stderr).unwrap().contains("GreatSPN's default"));
    let (transition, timing) =
        &stochastic::project(&String::from_utf8(output.stdout).unwrap()).transitions[2];
    assert_eq!([&transition.name, &timing.kind, &timing.rate], ["go_x_c", "EXP", "1.0"]);
}
