//! Writing an assignment from a model solution, and finding out how sharp one is.

pub(crate) mod draft;
pub(crate) mod mutants;
pub(crate) mod papers;
