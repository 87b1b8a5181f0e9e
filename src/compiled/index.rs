//! A type for each kind of index, so that one cannot be used for another.

index_vec::define_index_type! {
    /// One of a rule's flows.
    pub(crate) struct FlowId = usize;
}
