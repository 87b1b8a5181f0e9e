//! Properties as text and in a model's own file, unfolded for each checker.

use std::cell::Cell;
use std::fs;
use std::path::Path;

use mcc_unfold::format::{self, Format, Pnml, Tina, WithFormulas, WriteOptions};
use mcc_unfold::formula::{Audience, PropertySet, Question};
use mcc_unfold::unfold::{Reduction, UnfoldOptions, Unfolding};

use crate::support::checker::Checker;
use crate::support::command::{failed, files_in, mcc, stdout};
use crate::support::library::net_in;
use crate::support::oracle::Oracle;
use crate::support::properties::Generator;
use crate::support::random::{self, Style, for_tapes};
use crate::support::{corpus, read};

const DINERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/diners.PNPRO");

/// Voters, with ids that no one sees.
pub const BALLOT: &str = r#"<pnml><net id="n"><declaration><structure><declarations>
<namedsort id="s9" name="Voter"><finiteenumeration><feconstant id="k1" name="ann"/><feconstant id="k2" name="bob"/>
<feconstant id="k3" name="cy"/><feconstant id="k4" name="di"/></finiteenumeration></namedsort>
<variabledecl id="v1" name="who"><usersort declaration="s9"/></variabledecl></declarations></structure></declaration>
<place id="p1"><name><text>At home</text></name><type><structure><usersort declaration="s9"/></structure></type>
<hlinitialMarking><structure><all><usersort declaration="s9"/></all></structure></hlinitialMarking></place>
<place id="p2"><name><text>Voted</text></name><type><structure><usersort declaration="s9"/></structure></type></place>
<place id="p3"><name><text>Twin</text></name></place><place id="p4"><name><text>Twin</text></name></place>
<transition id="t9"><name><text>vote</text></name></transition>
<arc id="a" source="p1" target="t9"><hlinscription><structure><variable refvariable="v1"/></structure></hlinscription></arc>
<arc id="b" source="t9" target="p2"><hlinscription><structure><variable refvariable="v1"/></structure></hlinscription></arc>
</net></pnml>"#;

fn text(format: &dyn Format, unfolding: &Unfolding<'_>) -> String {
    let mut bytes = Vec::new();
    format::write(format, unfolding, &mut bytes, &WriteOptions::default()).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn random_properties_keep_their_verdicts_at_every_level() {
    let (checked, merged, sliced) = (Cell::new(0), Cell::new(0), Cell::new(0));
    for_tapes(1200, |tape| {
        let net = random::net(tape, Style::Tame);
        let Some(oracle) = Oracle::new(&net, 300) else { return };
        let mut generator = Generator::new(tape, &net);
        for property in [generator.reachability(), generator.ctl(), generator.bound()] {
            let questions = Question::read("text", property.to_string().as_bytes(), &net)
                .unwrap_or_else(|error| panic!("{error}"));
            let sets = [PropertySet::new(questions.clone(), Audience::Contest).unwrap()];
            let mut sizes = Vec::new();
            let levels = [Reduction::Markings, Reduction::Verdicts, Reduction::Formulas];
            for level in [None].into_iter().chain(levels.map(Some)) {
                let mut options =
                    UnfoldOptions::default().with_reduction(level).with_questions(&net, &questions);
                options.extensions = true;
                let (unfolding, tina) =
                    (Unfolding::with_options(&net, &options).unwrap(), Tina::default());
                let format = WithFormulas::new(&tina, &sets);
                let checker = Checker::new(&read::tina(&text(&format, &unfolding)), 300);
                let verdicts =
                    checker.verdicts(&text(&format.formulas().next().unwrap(), &unfolding));
                assert_eq!(
                    verdicts[0].1,
                    oracle.verdict(&property),
                    "{property} at {level:?} on {net:?}"
                );
                sizes.push(unfolding.place_count());
            }
            checked.set(checked.get() + 1);
            sliced.set(sliced.get() + u32::from(sizes[3] < sizes[2]));
            merged.set(merged.get() + u32::from(sizes[2] < sizes[1] && !generator.is_colourless));
        }
    });
    assert!(checked.get() > 1000 && merged.get() > 50, "{checked:?} checked, {merged:?} merged");
    assert!(sliced.get() > 200, "{sliced:?} sliced");
}

/// The verdicts on what `mcc pnml` writes.
fn verdicts(model: &Path, arguments: &[&str], file: &str) -> Vec<(String, String)> {
    let folder = tempfile::tempdir().unwrap();
    stdout(mcc("pnml -q -o out").arg(model).args(arguments).current_dir(&folder));
    let written = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    Checker::new(&read::pnml(&written("out.pnml")), 10_000).verdicts(&written(file))
}

fn verdict(model: &Path, formula: &str) -> String {
    verdicts(model, &["--formula", formula, "--reduce"], "out.formula.xml").remove(0).1
}

#[test]
fn a_text_means_the_same_however_it_is_saved() {
    let (folder, text) = (tempfile::tempdir().unwrap(), include_str!("../examples/diners.txt"));
    let spread = text.replace("(Eating(x) &&", "(Eating(x) # (a comment\n &&").replace(' ', "\t");
    for saved in
        [text.to_owned(), format!("\u{feff}\n\n{}", text.replace('\n', "\r\n\r\n")), spread]
    {
        let file = folder.path().join("asked.txt");
        fs::write(&file, saved).unwrap();
        let found =
            verdicts(DINERS.as_ref(), &["--formulas", file.to_str().unwrap()], "out.asked.xml");
        let found: Vec<_> = found.iter().map(|(id, verdict)| format!("{id} {verdict}")).collect();
        assert_eq!(found, ["apart TRUE", "stuck TRUE", "served FALSE", "first FALSE", "most 1"]);
    }
}

#[test]
fn operators_bind_as_the_manual_says() {
    for (formula, expected) in [
        ("true || true && false", "TRUE"),
        ("false -> false -> false", "TRUE"),
        ("false <-> false -> true", "FALSE"),
        ("not false and false", "FALSE"),
        ("Forks - 2 * Thinking + 3 = 0", "TRUE"),
        ("-Forks < -2", "TRUE"),
        ("exists x in Seat: x == s1 && x-- == s3", "TRUE"),
        ("AG(Eating <= 1) && EF(Eating)", "TRUE"),
        ("s1 < s2", "TRUE"),
        ("(sum x, y in Seat: Forks(x)) == 9", "TRUE"),
    ] {
        assert_eq!(verdict(DINERS.as_ref(), formula), expected, "{formula}");
    }
}

#[test]
fn the_names_on_the_screen_are_asked_and_shown() {
    let folder = tempfile::tempdir().unwrap();
    let (model, path) = (folder.path().join("ballot.pnml"), folder.path().join("path"));
    fs::write(&model, BALLOT).unwrap();
    let formula = r#"AG forall v in Voter: "At home"(v) + Voted(v) == 1 && (fireable(vote(who=bob)) <-> p1(k2))"#;
    assert_eq!(verdict(&model, formula), "TRUE");
    assert!(
        failed(mcc("tina --stats --formula Twin").arg(&model).output().unwrap())
            .contains("more than one place")
    );

    // Only `cy` is told from the others.
    let run = |command: &str| {
        let mut command = mcc(command);
        command.args(["--reduce", "--formula", "EF Voted(cy)", "-i"]).arg(&model);
        command
    };
    assert!(stdout(&mut run("tina --stats")).starts_with("4 place(s), 2 transition(s)"));
    assert_eq!(
        stdout(&mut run("explain p0 t1")),
        "p1 {k1, k2, k4} \"At home\"\nt9 v1=k3 \"vote\"\n"
    );
    fs::write(&path, "t0 t0 t1").unwrap();
    let told = stdout(run("trace").arg(&path));
    assert!(
        told.contains("2. t9 v1=k2 \"vote\"\n") && told.ends_with("p2 \"Voted\": k1 + k2 + k3\n"),
        "{told}"
    );
    assert!(stdout(mcc("draw --format svg -o -").arg(&model)).contains(">At home<"));
}

#[test]
fn a_reduction_that_was_not_told_of_a_question_is_refused() {
    let net = net_in(BALLOT);
    let unfolding = Unfolding::with_options(
        &net,
        &UnfoldOptions::default().with_reduction(Reduction::Verdicts),
    )
    .unwrap();
    let sets = [PropertySet::new(
        Question::read("text", "EF Voted(cy)".as_bytes(), &net).unwrap(),
        Audience::Contest,
    )
    .unwrap()];
    let pnml = Pnml::default();
    let formulas = WithFormulas::new(&pnml, &sets).formulas().next().unwrap();
    let error =
        format::write(&formulas, &unfolding, Vec::new(), &WriteOptions::default()).unwrap_err();
    assert!(error.to_string().contains("with_questions"));
}

#[test]
fn each_language_gets_its_own_forms() {
    let cases = [
        (
            "selt",
            "EF Eating(s1) > 1",
            r#"assert (([] ((- ((- (((S.Eating_1) <= 1)))))))) "q FALSE" "q TRUE";"#,
        ),
        (
            "selt",
            "G F fireable(takeLeft)",
            "((S.Thinking_1 * S.Forks_1 + S.Thinking_2 * S.Forks_2 >= 1))",
        ),
        (
            "selt",
            "(X deadlock U fireable(putDown(x=s2)))",
            "((() (L.dead)) U (((S.Eating_2 >= 1))))",
        ),
        (
            "muse",
            "AG E(fireable(putDown) U deadlock)",
            r"(AG ((EU ((<(E.t4 \/ E.t5)> T)) (([T] F)))))",
        ),
        ("lola", "EF deadlock", "q\tEXPATH (EVENTUALLY (DEADLOCK))\n"),
        ("lola", "AF deadlock", "NOT ((FIREABLE(t0) OR "),
        ("lola", "forall x in Seat: EF Eating(x) <= Eating(s1)", "((p0) <= ((p0) + (p8)))"),
        ("lola", "bound(Eating)", "MAX(p0 + p1)"),
    ];
    for (language, formula, expected) in cases {
        let folder = tempfile::tempdir().unwrap();
        let mut command = mcc(&format!(
            "{} -o out --set N=2 --formulas-as {language}",
            if language == "lola" { "lola" } else { "tina" }
        ));
        stdout(command.args([DINERS, "--formula", &format!("q: {formula}")]).current_dir(&folder));
        let file =
            files_in(&folder).into_iter().find(|name| name.starts_with("out.formula.")).unwrap();
        let written = fs::read_to_string(folder.path().join(file)).unwrap();
        assert!(written.contains(expected), "{formula}: {written}");
    }
}

#[test]
fn a_wrong_property_is_located_and_nothing_is_written() {
    let deep = format!("{}true{}", "(".repeat(5000), ")".repeat(5000));
    let cases = [
        ("xml", "EF Eatin", ":2:4: there is no place `Eatin`; did you mean `Eating`?"),
        ("xml", "EF Eating(s7)", ":2:11: in `Seat`, there is no colour `s7`"),
        ("xml", "EF Eating(s1, s2)", "takes 1 colour(s), and has 2"),
        ("xml", "fireable(putDown(y=s1))", ":2:18: there is no variable"),
        ("xml", "AG Eating && Forks", ":2:1: other tools read this in two ways"),
        ("xml", "AG F Eating", "mixes CTL and LTL"),
        ("xml", "EF Eating * Forks > 1", "only be multiplied by an integer"),
        ("xml", "EF (Eating", "a closing bracket"),
        ("xml", "EF Eating >= 99999999999999999999", "does not fit 64 bits"),
        ("xml", "formula-1: true", "used twice"),
        ("xml", "EF bound(Eating) > 1", "only be a whole property"),
        (
            "xml",
            "forall a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q in Seat: true",
            "limit of 10^8 atoms",
        ),
        ("xml", &deep, "limit of 200 levels"),
        ("xml", "bound(Eating - Forks)", "the contest's XML has no syntax for the bound"),
        ("lola", "EF Eating > 3000000000", "LoLA has no syntax for a number above"),
        ("selt", "AG EF Eating", "`formula-2`: selt has no syntax for this formula of CTL"),
        ("muse", "G F Eating", "muse has no syntax for LTL"),
        ("muse", "bound(Eating)", "muse has no syntax for a bound"),
    ];
    for (language, formula, expected) in cases {
        let folder = tempfile::tempdir().unwrap();
        let mut command =
            mcc(&format!("tina -o out --formulas-as {language} --formula true --formula"));
        let message =
            failed(command.args([formula, DINERS]).current_dir(&folder).output().unwrap());
        assert!(message.contains(expected), "{message}");
        assert_eq!(files_in(&folder), [""; 0]);
    }
}

#[test]
fn the_queries_in_a_model_have_their_verdicts() {
    let Some(folder) = corpus::root().map(|root| root.join("dialects/queries")) else { return };
    let table = fs::read_to_string(folder.join("verdicts.tsv")).unwrap();
    let rows: Vec<Vec<_>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    for of_a_file in rows.chunk_by(|a, b| a[0] == b[0]) {
        let expected: Vec<_> =
            of_a_file.iter().map(|row| (row[1].to_owned(), row[2].to_uppercase())).collect();
        for arguments in [&["--queries"][..], &["--queries", "--reduce"]] {
            assert_eq!(
                verdicts(&folder.join(of_a_file[0][0]), arguments, "out.queries.xml"),
                expected
            );
        }
    }
}
