//! The findings about places.

use super::examiner::{Examiner, Found};
use super::findings::{Finding, PlaceFindings};
use super::query::Query;
use super::structure::Structure;
use crate::check::{Answer, Means, Outcome};
use crate::compiled::RangeSet;
use crate::formula::Question;
use crate::formula::claim::Ask;
use crate::formula::count::{Colour, Count, Domain, Entry, Selection};
use crate::hlnet::PlaceId;
use crate::tuning::MOST_ASKED_COLOURS;
use crate::unfold::UnfoldError;

const PER_COLOUR: &str = "bound_per_colour";

pub(super) fn of_places(
    examiner: &mut Examiner<'_>,
    found: &mut Found,
    state_space: &Finding,
) -> Result<Vec<PlaceFindings>, UnfoldError> {
    let (net, mut places, mut asked) = (examiner.net, Vec::new(), Vec::new());
    for place in net.drawn_places() {
        let (bound, size) = (found.take(&Query::Bound(place)), net.radix(place).size());
        let (mut never_holds, mut answer) = (Vec::new(), implied(&bound, size, state_space));
        if let Some(tally) = examiner.survey.as_ref().map(|survey| &survey.places[place.0]) {
            answer = Some(Answer::by(
                Means::Explorer,
                PER_COLOUR,
                Outcome::Bound(tally.most_of_a_colour as i128),
            ));
            let held: RangeSet = tally.colours.iter().map(|&(start, end)| start..end).collect();
            never_holds.extend(held.complement(size).ranges().filter(|_| !held.is_empty()));
        } else if answer.is_none() {
            let domains: Vec<_> =
                net.shape(place).iter().map(|&sort| Domain::of(sort, net)).collect();
            let colours = examiner.symmetries().representative_tuples(&domains, MOST_ASKED_COLOURS);
            asked.extend(colours.map(|colours| (place, colours)));
        }
        let too_many = || vec!["it has too many colours that are not alike".to_owned()];
        let answer = answer.unwrap_or_else(|| Answer::unknown(PER_COLOUR, too_many()));
        places.push(PlaceFindings {
            place,
            bound,
            bound_per_colour: Finding { text: None, answer },
            never_holds,
        });
    }
    let questions =
        asked.iter().flat_map(|(place, all)| all.iter().map(|colour| bound_of(*place, colour)));
    let mut answers = examiner.check(&Vec::from_iter(questions), 0.8)?.into_iter();
    for (place, colours) in asked {
        let rank = |answer: &Answer| match answer.outcome {
            Outcome::Bound(bound) => (0, bound),
            Outcome::Unbounded => (2, 0),
            _ => (1, 0),
        };
        let findings = &mut places[place.0];
        // No colour has more than all have together.
        let is_full = |answer: &Answer| {
            answer.outcome.is_known() && answer.outcome == findings.bound.answer.outcome
        };
        if let Some(greatest) =
            answers.by_ref().take(colours.len()).max_by_key(|it| (is_full(it), rank(it)))
        {
            findings.bound_per_colour.answer = greatest;
        }
    }
    Ok(places)
}

/// The bound of one colour, where it follows from that of all.
fn implied(bound: &Finding, colours: u64, state_space: &Finding) -> Option<Answer> {
    match (&bound.answer.outcome, &state_space.answer.outcome) {
        (same @ (Outcome::Bound(0 | 1) | Outcome::Unbounded), _) => {
            Some(bound.answer.implying(PER_COLOUR, same.clone()))
        }
        (same, _) if colours == 1 => Some(bound.answer.implying(PER_COLOUR, same.clone())),
        (Outcome::Bound(_), Outcome::Counted(census)) if census.most_of_a_colour == 1 => {
            Some(state_space.answer.implying(PER_COLOUR, Outcome::Bound(1)))
        }
        _ => None,
    }
}

fn bound_of(place: PlaceId, colour: &[Colour]) -> Question {
    let selection = Selection::new(place, colour.iter().copied().map(Entry::Is).collect());
    Question::of(PER_COLOUR, Ask::Bound(Count::of(selection)))
}

pub(super) fn bounded(
    state_space: &Finding,
    places: &[PlaceFindings],
    structure: &Structure<'_>,
) -> Finding {
    const ID: &str = "bounded";
    let is_finite = |outcome: &Outcome| matches!(outcome, Outcome::Bound(_) | Outcome::Counted(_));
    let mut finding = Finding::all(ID, places.iter().map(|place| &place.bound), is_finite);
    if !finding.is_known() || state_space.is_known() && finding.answer.witness.is_none() {
        finding = Finding::all(ID, [state_space].into_iter(), is_finite);
    }
    if !finding.is_known() && structure.is_covered {
        finding.answer = Answer::by(Means::StateEquation, ID, Outcome::Holds(true));
    }
    finding
}
