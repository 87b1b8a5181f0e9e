//! What TINA's programs print comes back in colours, as one path or not at all.

use std::fs;

use mcc_unfold::trace::Path;
use serde_json::Value;

use crate::support::command::{example, failed, mcc, stdout, succeeded, with_input};
use crate::support::corpus::rows;
use crate::support::library::{net_in, unfolded};
use crate::support::read;

const DINERS: &str = include_str!("../examples/diners.PNPRO");

/// The steps and the start of the cycle, or the message.
fn path(text: &str) -> Result<(Vec<u64>, Option<usize>), String> {
    let net = net_in(DINERS);
    let path = Path::read("path", text.as_bytes(), &unfolded(&net, None).unwrap());
    path.map(|path| (path.steps, path.cycle)).map_err(|error| error.message().to_owned())
}

#[test]
fn each_form_gives_its_steps_and_its_loop() {
    const BANNER: &str = "Selt version 3.8.5 -- 12/01/24 -- LAAS/CNRS\nktz loaded, 14 states, 27 transitions\n0.001s\n";
    const REPORT: &str =
        "\nFALSE\ncounter example to formula found\nstate 2: p\nfirable: t1\n0.000s\n";
    for (text, steps, cycle) in [
        (format!("t0 t3 {REPORT}"), vec![0, 3], None),
        (format!("t0 t1 t2 t2 t1 t0 t0 t3 {REPORT}"), vec![0, 3], None),
        (REPORT.replace("state 2", "state 0"), vec![], None),
        ("t0 t3 #1 FALSE\nt6 #0, #2 OPEN\n".to_owned(), vec![0, 3], None),
        ("t0 t3 \nOPEN\ntime limit reached\n".to_owned(), vec![0, 3], None),
        (format!("{BANNER}# TRUE\n# [] p |- FALSE\nt2 \n# loop\nt0 t3 \n# accepting\nt6 \n0.002s\n"), vec![2, 0, 3, 6], Some(1)),
        ("# <> p |- FALSE\nt0 t1 t2 \n# loop accepting\n \n".to_owned(), vec![0, 1, 2], None),
        ("t0\n# accepting all\n".to_owned(), vec![0], None),
        (format!("{BANNER}FALSE\n  state 0: p\n  -t0->\n  state 1:\n  -t3->\n  state 2:\n  -t6->\n  state 0: p\n"), vec![0, 3, 6], None),
        ("FALSE\n  state 0: p\n  -t0->\n* state 1:\n  -t3->\n  state 2:\n  -t6->\n  state 0:\n  -t0->\n  state 1:\n".to_owned(), vec![0, 3, 6, 0], Some(1)),
        ("0 t0 4 t3 17\n".to_owned(), vec![0, 3], None),
    ] {
        assert_eq!(path(&text), Ok((steps, cycle)), "{text}");
    }
}

#[test]
fn two_paths_are_never_joined() {
    for one in [
        "# p |- FALSE\nt0\n",
        "t0\n# loop accepting\nt3 t6 t0\n",
        "FALSE\nstate 0: p\n-t0->\nstate 1: q\n",
        "state 0: p\n-t0->\nstate 1: q\n",
        "t0\nFALSE\ncounter example to formula found\nstate 1: q\nfirable: t3\n0.000s\n",
        "t0 #0 FALSE\n",
        "0 t0 1\n",
    ] {
        assert!(path(one).is_ok() && path(&one.repeat(2)).unwrap_err().contains("path"), "{one}");
    }
}

#[test]
fn a_bare_verdict_says_how_to_get_a_path() {
    for text in [
        "TRUE\n0.001s",
        "FALSE",
        "# TRUE",
        "FALSE\ncounter example to formula found\nstate 7: p\nfirable:\n",
        "OPEN\n",
    ] {
        let message = path(text).unwrap_err();
        assert!(message.contains("no path") && message.contains("-trace"), "{message}");
    }
    assert!(path("FORMULA f TRUE TECHNIQUES X").unwrap_err().contains("--trace"));
}

#[test]
fn the_names_of_a_ring_are_those_of_its_expansion() {
    let model = example("swap");
    let ring = read::tpn(&stdout(mcc("hlnet -o -").arg(&model)));
    let plain = read::tina(&stdout(mcc("tina -o -").arg(&model)));
    let pair = |left: usize| {
        if left < 5 { format!("{{t0.{left}|t1.{}}}", left + 1) } else { "{t1.1|t0.5}".to_owned() }
    };
    let names = (1..=5).map(pair).chain((1..=5).map(|copy| format!("{{t2.{copy}}}")));
    for (name, expanded) in names.zip(&ring.transitions) {
        let same = plain.transitions.iter().find(|it| it.has_arcs_of(expanded)).unwrap();
        let [by_ring, by_number] =
            [&name, &same.name].map(|name| stdout(mcc("explain").args([&model, name])));
        assert_eq!(by_ring, by_number);
    }
    assert_eq!(stdout(mcc("explain").args([&model, "{p1.3}"])), "Lent s3\n");
    let traced = |path| {
        let mut command = mcc("trace");
        command.args([&model, "-"]);
        with_input(command, path)
    };
    assert!(succeeded(traced("{t2.1} {t0.1|t1.2}")).contains("2. trade x=s2"));
    for stray in ["{t0.1}", "{t0.1|t1.3}", "{t2.6}", "{t2.1|t3.2}"] {
        assert!(failed(traced(stray)).contains("no transition"));
    }
}

#[test]
fn every_real_sample_gives_its_row() {
    for row in rows(&["tina"], |_| true) {
        let mut command = mcc("trace --json -q");
        command
            .arg(row.path.parent().unwrap().join("..").join(row.text("model").unwrap()))
            .arg(&row.path);
        let output =
            command.args(row.text("command").unwrap().split(' ').skip(1)).output().unwrap();
        let is_walk = fs::read_to_string(&row.path).unwrap().contains("firable");
        if row.number("paths") != Some(1) && (row.number("paths") == Some(0) || !is_walk) {
            assert!(failed(output).contains(if row.number("paths") == Some(0) {
                "no path"
            } else {
                "second path"
            }));
            continue;
        }
        let run: Value = serde_json::from_str(&succeeded(output)).unwrap();
        let last = |column| row.text(column).unwrap().rsplit(',').next().unwrap().parse().ok();
        assert_eq!(
            [Some(run["steps"].as_array().unwrap().len() as u64), run["cycle"]["start"].as_u64()],
            [last("steps"), last("loop")],
            "{}",
            row.name
        );
        let token = |it: &Value| {
            format!("{}:{}:{}", it["place"], it["colour"], it["count"]).replace('"', "")
        };
        let mut marking: Vec<_> = run["marking"].as_array().unwrap().iter().map(token).collect();
        marking.sort();
        assert!(row.text("marking").is_none_or(|known| known == marking.join(" ")), "{}", row.name);
    }
}
