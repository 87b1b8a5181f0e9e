//! What tools keep in `<toolspecific>`. It is not always decoration.
//!
//! A block is passed over in silence only if its tool and all of its content are known to be harmless.

use crate::read::draft::{Draft, LeftOut};
use crate::source::{ErrorKind, ReadError};
use crate::xml::Element;

pub(super) const STOCHASTIC: &str = "StochasticPetriNet";

/// The keys of that tool's properties.
const OF_RATES: [&str; 3] = ["distributionType", "distributionParameters", "weight"];
const OTHER_KEYS: [&str; 5] =
    ["priority", "invisible", "timeUnit", "executionPolicy", "trainingData"];

/// For each tool, the elements and the block's own attributes that change no firing.
const HARMLESS: [(&str, &str); 11] = [
    ("nupn", "size structure unit places subunits"),
    ("mcc-unfolder", "places place transitions transition name"),
    ("org.pnml.tool", "tokengraphics tokenposition"),
    ("org.pnml.tools.epnk.diagraminfo", ""),
    ("Macao", "documentation"),
    ("ProM", "activity localNodeID logevent name type spline"),
    ("JARP", "FrameColor FillColor TextColor value"),
    ("PIPE", "rateDefinition markingDefinition"),
    (
        "Yasper",
        "text roles role name description emitor collector tokenCaseSensitive processingTime mean deviation cost fixed variable connections connection weight",
    ),
    (
        "WoPeD",
        "subprocess operator orientation trigger transitionResource graphics position dimension offset time timeUnit \
         probability displayProbabilityOn displayProbabilityPosition bounds scale treeWidth treeWidthRight \
         treeHeightOverview treePanelVisible overviewPanelVisible verticalLayout resources resource role \
         organizationUnit resourceMapping superModels simulations partnerLinks variables",
    ),
    (STOCHASTIC, "property"),
];

/// Refuses a guard in any block, and notes each tool that is not understood.
pub(super) fn review(root: Element<'_>, draft: &mut Draft) -> Result<(), ReadError> {
    for block in root.descendants().filter(|element| element.name() == "toolspecific") {
        block.descendants().try_for_each(refuse_guard_in)?;
        let tool = block.attribute("tool").unwrap_or_default();
        if !is_harmless(block, tool) {
            draft.leave_out(LeftOut::Tool(tool.to_owned()));
        }
        for part in block.descendants().filter(|_| tool == "Yasper") {
            match part.name() {
                "tokenCaseSensitive" if part.descendants().any(|it| it.text() == "true") => {
                    draft.leave_out(LeftOut::Cases)
                }
                "processingTime" | "weight" => draft.leave_out(LeftOut::Distributions),
                _ => {}
            }
        }
        if tool == STOCHASTIC && OF_RATES.iter().any(|key| property(block, key).is_some()) {
            draft.leave_out(LeftOut::Distributions);
        }
    }
    Ok(())
}

fn is_harmless(block: Element<'_>, tool: &str) -> bool {
    let Some((_, known)) = HARMLESS.iter().find(|(name, _)| *name == tool) else { return false };
    let is_known = |name| known.split(' ').any(|word| word == name);
    let has_known_key = |part: Element<'_>| {
        part.attribute("key").is_none_or(|key| OF_RATES.contains(&key) || OTHER_KEYS.contains(&key))
    };
    block.text().is_empty()
        && block
            .own_attributes()
            .all(|(name, _)| matches!(name, "tool" | "version") || is_known(name))
        && block.descendants().skip(1).all(|part| is_known(part.name()) && has_known_key(part))
}

fn refuse_guard_in(part: Element<'_>) -> Result<(), ReadError> {
    let is_guard = |word: &str| word.eq_ignore_ascii_case("guard");
    if is_guard(part.name())
        || part.attribute("key").or(part.attribute("name")).is_some_and(is_guard)
    {
        for inner in part.descendants().filter(|inner| inner.name() != "graphics") {
            let values = ["value", "text", "expression"]
                .into_iter()
                .filter_map(|name| inner.attribute(name));
            values.chain([inner.text()]).try_for_each(|guard| refuse_guard(part, guard))?;
        }
    }
    refuse_guard(part, part.attribute("guard").unwrap_or_default())
}

/// Refuses the guard of a net with data, unless it always holds.
pub(super) fn refuse_guard(at: Element<'_>, guard: &str) -> Result<(), ReadError> {
    if guard.is_empty() || guard.eq_ignore_ascii_case("true") {
        return Ok(());
    }
    let message = format!("the guard `{guard}` tests data, which a P/T net does not have");
    Err(at.error(ErrorKind::Unsupported, &message))
}

pub(super) fn property<'t>(block: Element<'t>, key: &str) -> Option<Element<'t>> {
    block.children().find(|child| child.attribute("key") == Some(key))
}
