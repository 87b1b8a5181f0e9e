//! The page of a report, in a real browser.

use std::cell::RefCell;
use std::fs;
use std::path::Path;

use mcc_unfold::pnml;

use crate::check_command::DINERS;
use crate::pictures::{in_chromium, nets_with_hard_names};
use crate::support::command::{is_installed, mcc, on_file, stdout, with_input};
use crate::support::oracle::Oracle;
use crate::support::protocols;
use crate::support::random::{self, Style, for_tapes};
use crate::support::workflows::Workflow;

fn page_of(net: impl AsRef<[u8]>, folder: &Path) -> String {
    let mut command = mcc("report - -o report.html");
    command.current_dir(folder);
    let output = with_input(command, net);
    assert!(output.status.success(), "{output:?}");
    fs::read_to_string(folder.join("report.html")).unwrap()
}

#[test]
fn findings_runs_the_game_and_the_graph_work_in_light_and_dark() {
    if !is_installed("chromium") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let page = page_of(fs::read(DINERS).unwrap(), folder.path());
    for (scheme, paper) in [(1, "255, 255, 255"), (0, "13, 17, 23")] {
        let flag = format!("--blink-settings=preferredColorScheme={scheme}");
        let expected = [
            &format!("bounds ≤ 3,≤ 3,≤ 1,≤ 3; paper rgb({paper})"),
            "it can deadlock,EF(deadlock) is true; start,1. takeLeft x=s1,2. takeLeft x=s2,3. takeLeft x=s3",
            "Step 3 of 3: takeLeft x=s3; enabled ; marking s1 + s2 + s3; no transition can fire",
            "start,the cycle starts here,1. takeLeft x=s1,2. takeRight x=s1,3. putDown x=s1",
            "choices takeLeft x=s1,takeLeft x=s2,takeLeft x=s3",
            "Step 2 of 2: takeRight x=s2; enabled takeLeft,putDown; marking s1 + s3,s2,s1",
            "Step 1 of 2: takeLeft x=s2; enabled takeLeft,takeRight; marking s1 + s3,s2,s1 + s3",
            "markings 14; dead 1",
            "errors: 0",
        ];
        assert_eq!(
            in_chromium(&page, include_str!("report_driver.js"), &[&flag], folder.path()),
            expected.join("\n")
        );
    }
}

/// The page's own rule goes through all markings of each net.
#[test]
fn the_token_game_follows_the_firing_rule() {
    const COUNT: &str = "document.body.textContent = games.map((game) => {
        const all = [game.places.map((place) => place.tokens)], seen = new Set([String(all[0])]);
        let firings = 0;
        for (const tokens of all) for (const move of fireable(game, tokens)) {
          const next = after(tokens, move);
          firings++;
          if (!seen.has(String(next)) && seen.size < 999) seen.add(String(next)), all.push(next);
        }
        return `${all.length} ${firings}`;
      }).join()";
    if !is_installed("chromium") {
        return;
    }
    let (folder, cases) = (tempfile::tempdir().unwrap(), RefCell::new(Vec::new()));
    for_tapes(120, |tape| {
        let net =
            if tape.percent(30) { protocols::net(tape) } else { random::net(tape, Style::Tame) };
        let Some(oracle) = Oracle::new(&net, 100).filter(|it| it.graph().edges.len() > 1) else {
            return;
        };
        let page = page_of(pnml::to_string(&net), folder.path());
        let data =
            page.split("application/json\">").nth(1).unwrap().split("</script>").next().unwrap();
        let [markings, firings, ..] = oracle.graph().summary();
        cases.borrow_mut().push((format!("({data}).game"), format!("{markings} {firings}")));
    });
    let (games, expected): (Vec<_>, Vec<_>) = cases.into_inner().into_iter().unzip();
    let games = games.join(",");
    assert!(
        ["\"priority\":1", "\"most\":0", "\"most\":1"]
            .iter()
            .filter(|it| games.contains(*it))
            .count()
            >= 2
    );
    let page = page_of(fs::read(DINERS).unwrap(), folder.path());
    assert_eq!(
        in_chromium(&page, &format!("const games = [{games}];{COUNT}"), &[], folder.path()),
        expected.join(",")
    );
}

#[test]
fn names_stay_text_and_a_large_net_is_followed() {
    const CLICK_ALL: &str =
        "for (const it of all('button.finding, #views button, #choices button')) it.click();
        one('#play').click(); one('#choices button')?.click();";
    if !is_installed("chromium") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let [markup, ..] = nets_with_hard_names();
    let script = format!(
        "{CLICK_ALL} document.body.textContent = `${{errors.length}} ${{all('img, b, iframe').length}} ${{all('script').length}}`"
    );
    assert_eq!(in_chromium(&page_of(markup, folder.path()), &script, &[], folder.path()), "0 0 5");

    let mut random = fastrand::Rng::with_seed(3);
    let flow = Workflow::random(70, 0, &mut |bound| random.usize(..bound));
    assert!(flow.places + flow.transitions.len() >= 200);
    let script = "one('#play').click(); let lost = 0;
        for (let step = 0; step < 40 && one('#choices button'); step++) {
          one('#choices button').click();
          const [box, frame] = [one('.node.firing .outline'), canvas].map((it) => it.getBoundingClientRect());
          lost += box.bottom < frame.top || box.top > frame.bottom || box.right < frame.left || box.left > frame.right;
        }
        document.body.textContent = `${errors.length} ${lost} ${position > 5}`";
    assert_eq!(
        in_chromium(&page_of(flow.pnml(1), folder.path()), script, &[], folder.path()),
        "0 0 true"
    );
}

#[test]
fn the_stepper_keeps_the_ends_of_a_long_run() {
    if !is_installed("chromium") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    stdout(mcc("check --set N=5000 --stepper run.html").arg(DINERS).current_dir(&folder));
    let page = fs::read_to_string(folder.path().join("run.html")).unwrap();
    let script = "stepKeys.End(); document.body.textContent = all('#caption, #steps .aside, #marking dd').map((it) => it.textContent)";
    assert_eq!(
        in_chromium(&page, script, &[], folder.path()),
        "deadlock: true,… 3999 steps are left out,s1..s5000"
    );
}

#[test]
fn the_reachability_graph_is_drawn() {
    let (dot, svg) = (
        on_file("draw --graph --format dot", DINERS),
        on_file("draw --graph --format svg", DINERS),
    );
    assert_eq!([dot.matches("shape=box").count(), dot.matches(" -> ").count()], [14, 27]);
    assert!(svg.contains(">m0, initial<") && svg.matches(", dead<").count() == 1);
    let refused = mcc("draw --graph --set N=20 -o -").arg(DINERS).output().unwrap();
    assert!(String::from_utf8(refused.stderr).unwrap().contains("more than 600 markings"));
}
