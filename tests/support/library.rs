//! Calls the library like a program that knows inhibitor arcs and priorities.

use mcc_unfold::hlnet::Net;
use mcc_unfold::input::{self, ReadOptions};
use mcc_unfold::unfold::{Reduction, UnfoldError, UnfoldOptions, Unfolding};

pub fn net_in(file: &str) -> Net {
    input::read("file", file.as_bytes(), &ReadOptions::default())
        .unwrap_or_else(|error| panic!("{error}"))
        .net
}

pub fn unfolded(net: &Net, reduce: Option<Reduction>) -> Result<Unfolding<'_>, UnfoldError> {
    let mut options = UnfoldOptions::default().with_reduction(reduce);
    options.extensions = true;
    Unfolding::with_options(net, &options)
}
