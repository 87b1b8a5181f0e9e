//! A coloured transition with a value for each of its variables.

use std::fmt::{self, Display, Formatter};

use crate::compiled::PerVar;
use crate::firing::colour_text;
use crate::hlnet::{Net, TransitionId, VariableId};

/// One way in which a coloured transition can fire.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// The coloured transition.
    pub transition: TransitionId,
    /// Every variable of it, in order of declaration, with a colour as a number in its sort.
    pub values: Vec<(VariableId, u64)>,
}

impl Binding {
    /// `scalars` are the values of the compiled variables, of which a component with one colour has none.
    pub(crate) fn new(
        net: &Net,
        transition: TransitionId,
        variables: &[VariableId],
        scalars: &PerVar<u64>,
    ) -> Self {
        let mut scalars = scalars.iter().copied();
        let value = |&variable: &VariableId| {
            let radix = &net[net[variable].sort].radix;
            let components =
                radix.sizes().map(|size| if size == 1 { 0 } else { scalars.next().unwrap_or(0) });
            (variable, radix.join(components))
        };
        Self { transition, values: variables.iter().map(value).collect() }
    }

    /// The values of the compiled variables.
    pub(crate) fn scalars(&self, net: &Net) -> PerVar<u64> {
        let components = self.values.iter().flat_map(|&(variable, colour)| {
            let digits = net[net[variable].sort].radix.digits().iter();
            digits.filter(|digit| digit.size > 1).map(move |digit| digit.of(colour))
        });
        components.collect()
    }

    /// Prints it like `enter x=p1 y=3`.
    pub fn display<'a>(&'a self, net: &'a Net) -> impl Display + 'a {
        Shown { binding: self, net }
    }
}

struct Shown<'a> {
    binding: &'a Binding,
    net: &'a Net,
}

impl Display for Shown<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let net = self.net;
        f.write_str(&net[self.binding.transition].id)?;
        for &(variable, colour) in &self.binding.values {
            write!(f, " {}={}", net[variable].id, colour_text(net, net[variable].sort, colour))?;
        }
        Ok(())
    }
}
