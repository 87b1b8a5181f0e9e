//! The choice of one net among those of a file, by `--page`.

use crate::source::no_such;

/// What a file calls its nets, and itself.
pub(super) struct Wording {
    pub net: &'static str,
    pub file: &'static str,
}

/// The position of the only net, or of the one that has the `wanted` name. Each has one or more
/// `names`, of which the first that tells it from the others decides.
pub(super) fn choose<const N: usize>(
    names: &[[&str; N]],
    wanted: Option<&str>,
    Wording { net, file }: Wording,
) -> Result<usize, String> {
    let mut is_known = false;
    for kind in 0..N {
        let is_wanted = |&at: &usize| wanted.is_none_or(|name| name == names[at][kind]);
        match Vec::from_iter((0..names.len()).filter(is_wanted))[..] {
            [only] => return Ok(only),
            ref several => is_known |= !several.is_empty(),
        }
    }
    let problem = match wanted {
        None => format!("the {file} has several nets"),
        Some(name) if is_known => format!("two {net}s are called `{name}`"),
        Some(name) => no_such(net, name, names.iter().map(|names| names[N - 1])),
    };
    Err(format!("{problem} {}", choices(names)))
}

pub(super) fn choices<const N: usize>(names: &[[&str; N]]) -> String {
    let choice = |names: &[&str; N]| {
        let given = names.iter().rev().filter(|name| !name.is_empty());
        let mut quoted: Vec<_> = given.map(|name| format!("`{name}`")).collect();
        quoted.dedup();
        quoted.join(" or ")
    };
    format!("(--page takes {})", Vec::from_iter(names.iter().map(choice)).join(", "))
}
