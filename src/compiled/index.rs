//! A type for each kind of index, so that one cannot be used for another.

use index_vec::IndexVec;

index_vec::define_index_type! {
    /// One of a rule's variables, each of which has a scalar sort.
    pub(crate) struct Var = usize;
}

/// One value for each variable of a rule.
pub(crate) type PerVar<T> = IndexVec<Var, T>;

index_vec::define_index_type! {
    /// One of a rule's flows.
    pub(crate) struct FlowId = usize;
}
