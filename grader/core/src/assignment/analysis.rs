//! What an assignment of kind `analysis` takes from plkit: its runner and its reference.

use plkit_base::{Category, Diagnostic};
use plkit_runner::{Limits, Rabbit, Runner};
use plkit_subject::{SIGN_DEMAND, SIGN_QUESTIONS};
use plkit_term::{Candidate, Interface};

use super::Refusal;

pub(super) const EXTENSION: &str = "rab";

pub(super) fn runner() -> Rabbit {
    Rabbit::asking(SIGN_QUESTIONS, SIGN_DEMAND)
}

/// The name and the bytes of the analysis whose precision is asked for.
pub(super) fn reference() -> (String, Vec<u8>) {
    let text = include_str!("../../../../assignments/sign-analysis/reference.rab");
    ("reference.rab".to_owned(), text.into())
}

pub(super) fn start_reference(interface: &Interface) -> Result<Box<dyn Candidate + Send>, Refusal> {
    let (name, bytes) = reference();
    let prepared =
        runner().prepare(&name, &bytes, interface, &Limits::default()).map_err(|why| {
            Diagnostic::new(
                Category::Usage,
                format!("the reference analysis does not start: {why:?}"),
            )
        })?;
    Ok(prepared.submission)
}
