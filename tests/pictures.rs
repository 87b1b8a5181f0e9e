//! `mcc draw`, and the programs that read what it writes.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::names::hostile_net;
use crate::support::command::{
    example, failed, files_in, is_installed, mcc, on_file, on_text, piped, stdout, succeeded,
    with_input,
};
use crate::support::corpus::rows;
use crate::support::xml::*;

/// Checks that no text is on top of another or outside the picture, and returns the texts.
fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let frame: Vec<f64> = document
        .root_element()
        .attribute("viewBox")
        .unwrap()
        .split(' ')
        .map(|number| number.parse().unwrap())
        .collect();
    let texts: Vec<_> = document.descendants().filter(|node| node.has_tag_name("text")).collect();
    // A 12-pixel monospace font has characters 7.2 wide.
    let extent = |text: &roxmltree::Node<'_, '_>| {
        let [x, y] = ["x", "y"].map(|name| text.attribute(name).unwrap().parse::<f64>().unwrap());
        let half = 3.6 * text.text().unwrap().chars().count() as f64;
        [x - half, y - 10.0, x + half, y + 3.0]
    };
    let extents: Vec<_> = texts.iter().map(extent).collect();
    for (index, a) in extents.iter().enumerate() {
        assert!(
            a[0] >= frame[0]
                && a[1] >= frame[1]
                && a[2] <= frame[0] + frame[2]
                && a[3] <= frame[1] + frame[3]
        );
        let under = extents[..index]
            .iter()
            .position(|b| a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]);
        assert_eq!(
            under.map(|other| texts[other].text()),
            None,
            "is under {:?}",
            texts[index].text()
        );
    }
    texts.iter().map(|text| text.text().unwrap().to_owned()).collect()
}

#[test]
fn no_label_of_any_model_is_on_top_of_another() {
    let mut models = BTreeSet::new();
    for row in rows(&["contest", "other-tools", "cases"], |row| row.text("refusal_names").is_none())
    {
        if models.insert(row.name.split("-COL-").next().unwrap().to_owned()) {
            println!("{}", row.name);
            texts(&on_file("draw --format svg", &row.path));
        }
    }
}

#[test]
fn a_picture_shows_terms_and_joins_arcs_that_only_read() {
    let svg = on_file("draw --format svg", example("train-stop"));
    let shown = texts(&svg);
    for text in
        ["Trains", "State", "(Train.all, 0, 0)", "accelerate", "v < 3", "(t, v++, e)", "(v--, e)"]
    {
        assert!(shown.contains(&text.to_owned()), "{text} is not in {shown:?}");
    }
    assert_eq!(
        ["class=\"line\"", "class=\"head\"", "place stable"].map(|part| svg.matches(part).count()),
        [6, 4, 1]
    );
    assert_eq!(svg, on_file("draw --format svg", example("train-stop")));
}

#[test]
fn the_files_coordinates_are_used_if_they_are_usable() {
    let heights = |[a, b, c]: [i32; 3]| {
        let at = |node: String, y| {
            node.replacen('>', &format!(r#"><graphics><position x="9" y="{y}"/></graphics>"#), 1)
        };
        let nodes = [
            at(place("p", C, ALL), a),
            at(place("q", C, ""), b),
            at(transition("t", ""), c),
            arc("p", "t", X),
            arc("t", "q", X),
        ];
        let svg = on_text("draw --format svg", file("", &nodes.concat()));
        texts(&svg);
        let heights: Vec<f64> = svg
            .split(" cy=\"")
            .skip(1)
            .map(|rest| rest.split('"').next().unwrap().parse().unwrap())
            .collect();
        heights[0] < heights[heights.len() - 1]
    };
    assert_eq!(
        [heights([0, 20, 10]), heights([20, 0, 10]), heights([0, 0, 0])],
        [true, false, true]
    );
}

#[test]
fn the_form_follows_the_flag_or_the_extension() {
    let folder = tempfile::tempdir().unwrap();
    for flags in ["", "-o a.svg", "-o b.tex", "-o c.gv", "-o d --format tikz", "--format dot"] {
        stdout(mcc(&format!("draw {flags}")).arg(example("swap")).current_dir(&folder));
    }
    assert_eq!(
        mcc("draw -o e.png")
            .arg(example("swap"))
            .current_dir(&folder)
            .output()
            .unwrap()
            .status
            .code(),
        Some(2)
    );
    let start = |name: &String| {
        format!("{name} {}", &fs::read_to_string(folder.path().join(name)).unwrap()[..4])
    };
    let starts: Vec<_> = files_in(&folder).iter().map(start).collect();
    assert_eq!(
        starts,
        [
            "a.svg <svg",
            r"b.tex \doc",
            "c.gv digr",
            r"d.tex \doc",
            "swap.dot digr",
            "swap.html <!DO"
        ]
    );
}

#[test]
fn the_unfolded_net_is_drawn_up_to_a_size() {
    assert_eq!(
        on_file("draw --unfolded --format svg", example("swap")).matches("class=\"node ").count(),
        20
    );
    let (sort, n) = (range(1, 10_000_000_000), variable("n"));
    let huge = file(
        &variable_of("n", &sort),
        &[place("p", &sort, ""), transition("t", ""), arc("p", "t", &n)].concat(),
    );
    assert!(failed(piped("draw --unfolded", &huge)).contains("the limit is 600"));
    assert!(on_text("draw", &huge).contains("10,000,000,000 transitions"));
}

fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{text}{}", String::from_utf8_lossy(&output.stderr));
    text
}

/// A name that every one of the four forms could take for markup.
const MARKUP: &str = r#"</script>&amp;\N"{%$#^_~é中"#;

pub fn nets_with_hard_names() -> [String; 3] {
    let id = MARKUP.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    [
        file("", &place(&id, C, ALL)),
        hostile_net(),
        fs::read_to_string(example("train-stop-dist")).unwrap(),
    ]
}

#[test]
fn graphviz_reads_the_dot_with_names_as_text() {
    if !is_installed("dot") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let drawn = nets_with_hard_names().map(|net| {
        fs::write(folder.path().join("net.dot"), on_text("draw --format dot", net)).unwrap();
        run(Command::new("dot").args(["-Tsvg", "net.dot"]).current_dir(&folder))
    });
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(&drawn[0], options).unwrap();
    assert!(document.descendants().any(|node| node.text() == Some(MARKUP)), "{}", drawn[0]);
}

#[test]
fn latex_compiles_the_tikz_to_one_page() {
    if !is_installed("pdflatex") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    for net in nets_with_hard_names() {
        fs::write(folder.path().join("net.tex"), on_text("draw --format tikz", net)).unwrap();
        let log = run(Command::new("pdflatex")
            .args(["-halt-on-error", "-no-shell-escape", "net.tex"])
            .current_dir(&folder));
        assert!(log.contains("(1 page,"), "{log}");
    }
}

/// The page's text after `script` has run in it, with the page's errors in `errors`.
pub fn in_chromium(page: &str, script: &str, flags: &[&str], folder: &Path) -> String {
    let listener = "<head><script>const errors = []; addEventListener('error', (error) => errors.push(error), true);</script>";
    let page = page
        .replacen("<head>", listener, 1)
        .replace("</body>", &format!("<script>{script}</script></body>"));
    fs::write(folder.join("page.html"), page).unwrap();
    let profile = tempfile::tempdir_in(folder).unwrap();
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    chromium
        .args(["--disable-background-networking", "--disable-component-update", "--dump-dom"])
        .args(flags);
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&folder.metadata().unwrap()) == 0 {
        // Chromium does not start as root otherwise.
        chromium.arg("--no-sandbox");
    }
    let dom = run(chromium
        .arg(format!("--user-data-dir={}", profile.path().display()))
        .arg(folder.join("page.html")));
    dom.split_once("<body>").unwrap().1.split_once("</body>").unwrap().0.trim().to_owned()
}

#[test]
fn the_page_searches_and_selects_in_light_and_dark() {
    if !is_installed("chromium") {
        return;
    }
    let (folder, [markup, _, train]) = (tempfile::tempdir().unwrap(), nets_with_hard_names());
    for (scheme, paper) in [(1, "255, 255, 255"), (0, "13, 17, 23")] {
        let flag = format!("--blink-settings=preferredColorScheme={scheme}");
        assert_eq!(
            in_chromium(
                &on_text("draw", &train),
                include_str!("page_driver.js"),
                &[&flag],
                folder.path()
            ),
            format!(
                "search: lists MoveTable,StopTable; shows ; marks StopTable,MoveTable and 0 arcs\n\
                 enter: lists MoveTable,StopTable; shows 18 places; marks MoveTable and 2 arcs\n\
                 click: lists brake,accelerate,Trains,MoveTable,StopTable; shows 26 transitions; marks brake and 3 arcs\n\
                 pans true; zooms true; paper rgb({paper})\nerrors: 0"
            )
        );
    }
    let script = "document.body.textContent = errors.length + document.querySelector('.node-name').textContent";
    let expected =
        format!("0{}", MARKUP.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;"));
    assert_eq!(in_chromium(&on_text("draw", markup), script, &[], folder.path()), expected);
}

#[test]
fn the_page_steps_through_the_witness_of_a_check() {
    if !is_installed("chromium") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let mut command = mcc("check - --stepper witness.html");
    command.current_dir(&folder);
    succeeded(with_input(command, include_str!("../examples/diners.PNPRO")));
    let page = fs::read_to_string(folder.path().join("witness.html")).unwrap();
    let shown = in_chromium(&page, include_str!("stepper_driver.js"), &[], folder.path());
    assert!(
        shown.contains(
            "Step 3 of 3: takeLeft x=s3; lit takeLeft,x=s3; tokens s1 + s2 + s3; counts 3"
        ) && shown.ends_with("errors: 0"),
        "{shown}"
    );
}

fn page_with_path(net: &str, path: &str, folder: &Path) -> String {
    fs::write(folder.join("path"), path).unwrap();
    let mut command = mcc("draw --trace path -");
    command.current_dir(folder);
    succeeded(with_input(command, net))
}

#[test]
fn the_page_steps_through_a_path_with_names_as_text() {
    if !is_installed("chromium") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let lasso = "t2\n===begin of cycle===\nt0\nt3\nt6\n===end of cycle===";
    let page = page_with_path(include_str!("../examples/diners.PNPRO"), lasso, folder.path());
    let start = "Start of 4 steps; lit ; tokens s1 + s2 + s3,s1 + s2 + s3; counts 3,3; before cycle: steps 2 to 4";
    let expected = [
        start,
        "Step 1 of 4: takeLeft x=s3; lit takeLeft,x=s3; tokens s1 + s2,s3,s1 + s2; counts 2,1,2; before cycle: steps 2 to 4",
        "Step 3 of 4: takeRight x=s1; lit takeRight,x=s1; tokens s2,s3,s1; counts 1,1,1; in cycle: steps 2 to 4",
        "Step 2 of 4: takeLeft x=s1; lit takeLeft,x=s1; tokens s2,s1 + s3,s2; counts 1,2,1; in cycle: steps 2 to 4",
        start,
        "errors: 0",
    ];
    assert_eq!(
        in_chromium(&page, include_str!("stepper_driver.js"), &[], folder.path()),
        expected.join("\n")
    );

    let escaped = MARKUP.replace('&', "&amp;").replace('<', "&lt;");
    let net = mover("", "", X).replace("\"a\"", &format!("\"{}\"", escaped.replace('"', "&quot;")));
    let script = "one('#next').click(); document.body.textContent = errors.length + one('.binding').textContent";
    let shown = in_chromium(&page_with_path(&net, "t0", folder.path()), script, &[], folder.path());
    assert_eq!(shown, format!("0x={}", escaped.replace('>', "&gt;")));
}
