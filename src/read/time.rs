//! Tells the attributes that constrain time from those that only look so.

use crate::source::{ErrorKind, ReadError};
use crate::xml::Element;

/// Refuses an attribute that constrains time.
pub(super) fn refuse_time(
    element: Element<'_>,
    attribute: &str,
    value: &str,
) -> Result<(), ReadError> {
    let what = match attribute {
        "urgent" if value != "false" => "an urgent transition".to_owned(),
        "invariant" if !matches!(&*value.replace(' ', ""), "" | "<inf") => {
            format!("the invariant `{value}`")
        }
        "inscription" if !is_any_age(value) => format!("the interval `{value}`"),
        _ => return Ok(()),
    };
    Err(element.error(
        ErrorKind::Unsupported,
        &format!("{what} constrains time, which a P/T net does not have"),
    ))
}

/// An output arc says `1`, and a transport arc adds the number of its pair.
fn is_any_age(inscription: &str) -> bool {
    let (interval, pair) = inscription.split_once(':').unwrap_or((inscription, "0"));
    matches!(&*interval.replace(' ', ""), "" | "1" | "[0,inf)")
        && pair.trim().parse::<u64>().is_ok()
}
