//! Words the error for a name that is not known.

const LONGEST_COMPARED: usize = 100;
const MOST_COMPARED: usize = 100_000;

/// Says that there is no `what` called `name`, and suggests the nearest of the `known` ones.
pub(crate) fn no_such<'k>(what: &str, name: &str, known: impl Iterator<Item = &'k str>) -> String {
    match nearest(name, known) {
        Some(other) => format!("there is no {what} `{name}`; did you mean `{other}`?"),
        None => format!("there is no {what} `{name}`"),
    }
}

fn nearest<'k>(name: &str, known: impl Iterator<Item = &'k str>) -> Option<&'k str> {
    if name.len() > LONGEST_COMPARED {
        return None;
    }
    let (tolerance, lowercase) = (name.chars().count().div_ceil(3), name.to_lowercase());
    let alike = known.filter(|other| other.len().abs_diff(name.len()) <= tolerance);
    let with_distance =
        |other: &'k str| (strsim::osa_distance(&other.to_lowercase(), &lowercase), other);
    let (distance, nearest) = alike.take(MOST_COMPARED).map(with_distance).min()?;
    (distance <= tolerance).then_some(nearest)
}
