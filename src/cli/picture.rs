//! `mcc draw`: which form is meant, and which file.

use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use super::args::{Asked, Common, Reduce};

use super::output::write_text;
use super::run::Run;
use super::telling::Detail;
use super::{Failure, asking, note_shortfalls};

use crate::budget::{Budget, Shortfall, steps};
use crate::draw::{Caption, Figure, Form, MAX_NODES, TooLarge, sizes};
use crate::firing::Ruleset;
use crate::unfold::{Cancel, checked_program};

/// The most markings in a graph for Graphviz.
const MOST_IN_DOT: usize = 100_000;

/// The first is the usual one.
fn extensions(form: Form) -> &'static [&'static str] {
    match form {
        Form::Html => &["html", "htm"],
        Form::Svg => &["svg"],
        Form::Tikz => &["tex", "tikz"],
        Form::Dot => &["dot", "gv"],
    }
}

impl ValueEnum for Form {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Html, Self::Svg, Self::Tikz, Self::Dot]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(if *self == Self::Tikz { "tikz" } else { extensions(*self)[0] }))
    }
}

pub(super) enum Subject {
    Coloured,
    Unfolded,
    Graph,
    /// The coloured net, with a stepper for the path in this file.
    Path(PathBuf),
}

pub(super) fn draw(
    common: &Common,
    form: Option<Form>,
    subject: &Subject,
    asked: &Asked,
    reduce: &Reduce,
) -> Result<(), Failure> {
    let given = common.out.as_ref().and_then(|out| out.extension()?.to_str());
    let as_given =
        |form: Form| given.filter(|given| extensions(form).contains(&&*given.to_lowercase()));
    let implied = Form::value_variants().iter().copied().find(|&form| as_given(form).is_some());
    if let (None, Some(other @ ("png" | "pdf" | "jpg" | "jpeg" | "eps"))) = (form, given) {
        return Err(Failure::Usage(format!(
            "cannot draw a .{other} file: the forms are html, svg, tikz and dot"
        )));
    }
    let form = form.or(implied).unwrap_or(Form::Html);

    if matches!(subject, Subject::Path(_)) && form != Form::Html {
        return Err(Failure::Usage("--trace needs a page, so the form must be html".to_owned()));
    }
    let (input, options) = asking::shaped(common, asked, reduce)?;
    let refused = |error: TooLarge| Failure::Refused(error.to_string());
    let mut figure = match subject {
        Subject::Unfolded => Figure::unfolded(&input.unfold(&options, common)?).map_err(refused)?,
        Subject::Graph => {
            let (net, most) = (
                input.net.counted(),
                if form == Form::Dot { MOST_IN_DOT } else { MAX_NODES as usize },
            );
            let program =
                checked_program(net, &Cancel::default()).map_err(|it| input.locate(&it))?;
            let too_many =
                format!("the net has more than {most} markings, which is the limit for this form");
            Figure::of_markings(net, &Arc::new(Ruleset::new(net, program)), most)
                .ok_or(Failure::Refused(too_many))?
        }
        Subject::Coloured => Figure::coloured(&input.net),
        Subject::Path(file) => Run::read(common, &input, file, &input.unfold(&options, common)?)?
            .figure(Caption::default(), Detail::Brief)?,
    };
    if form == Form::Html && !matches!(subject, Subject::Unfolded | Subject::Graph) {
        let mut budget = Budget::new(steps::SIZES);
        figure.set_sizes(sizes::of(&input.net, &mut budget));
        note_shortfalls(common, budget.shortfall(Shortfall::Sizes));
    }
    let text = figure
        .render(form)
        .map_err(|error| Failure::Refused(format!("{error}; --format dot has no limit")))?;
    write_text(common, &input, as_given(form).unwrap_or(extensions(form)[0]), text)
}
