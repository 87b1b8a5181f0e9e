//! `mcc draw`: which form is meant, and which file.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use super::args::Common;
use super::input::Input;
use super::output::write_text;
use super::{Failure, note_shortfalls};

use crate::budget::{Budget, Shortfall, steps};
use crate::draw::{Figure, Form, TooLarge, sizes};
use crate::unfold::UnfoldOptions;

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

/// `unfolded` is how to unfold the net, if it is the P/T net that is wanted.
pub(super) fn draw(
    common: &Common,
    form: Option<Form>,
    unfolded: Option<UnfoldOptions>,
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

    let input = Input::read(common)?;
    let refused = |error: TooLarge| Failure::Refused(error.to_string());
    let mut figure = match &unfolded {
        Some(options) => Figure::unfolded(&input.unfold(options, common)?).map_err(refused)?,
        None => Figure::coloured(&input.net),
    };
    if form == Form::Html && unfolded.is_none() {
        let mut budget = Budget::new(steps::SIZES);
        figure.set_sizes(sizes::of(&input.net, &mut budget));
        note_shortfalls(common, budget.shortfall(Shortfall::Sizes));
    }
    let text = figure
        .render(form)
        .map_err(|error| Failure::Refused(format!("{error}; --format dot has no limit")))?;
    write_text(common, &input, as_given(form).unwrap_or(extensions(form)[0]), text)
}
