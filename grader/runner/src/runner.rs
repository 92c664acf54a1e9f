//! What the grader needs from a submission language.

use std::time::Duration;

use plkit_base::Name;
use plkit_term::{Call, Candidate, GraderFault, Interface, Literals};

use crate::{Breach, Rules};

/// One submission language, with its toolchain found. One runner serves a whole class.
pub trait Runner: Send + Sync {
    /// The language's name, for "Paste into OCaml".
    fn language(&self) -> &'static str;

    /// The version of the compiler, such as `4.14.1`, if one outside plkit is used.
    fn compiler_version(&self) -> Option<&str> {
        None
    }

    /// Compiles and starts a file. `name` is used only in messages, so it may be anything.
    fn prepare(
        &self,
        name: &str,
        bytes: &[u8],
        interface: &Interface,
        limits: &Limits,
    ) -> Result<Prepared, Rejection>;
}

/// A running submission. Dropping it ends its processes and removes its scratch folder.
pub trait Submission: Candidate + Send {
    /// The call as an expression that is valid at the end of this file.
    fn invocation(&self, call: &Call) -> String;

    /// Some calls as one such expression, which makes them in order.
    fn sequence(&self, calls: &[&Call]) -> String {
        plkit_base::join(calls.iter().map(|call| self.invocation(call)), "; ")
    }

    /// A line to append to this file, which makes the calls and prints the answer to the last.
    fn line_to_paste(&self, _calls: &[&Call]) -> Option<String> {
        None
    }

    /// The file's own name for a constructor, if that can differ from the interface's.
    fn spelling(&self, _constructor: Name) -> Option<String> {
        None
    }

    /// The call's argument alone, or the tuple of its arguments, in the same language.
    fn literal(&self, call: &Call) -> String;

    /// The source rules that this function of the interface breaks, with all that it uses.
    ///
    /// A language whose source we cannot read breaks none.
    fn breaches(&self, _function: Name, _rules: &Rules) -> Vec<Breach> {
        Vec::new()
    }
}

/// A file that is ready to be examined.
pub struct Prepared {
    /// What answers the calls.
    pub submission: Box<dyn Submission>,
    /// The constants written in the file.
    pub literals: Literals,
    /// Remarks that cost no points, such as a top-level test that had to be skipped.
    pub warnings: Vec<String>,
}

/// Why a file cannot be examined. The texts quote the file, so show them as untrusted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rejection {
    /// The compiler's message, with the student's own file name and line.
    DoesNotCompile(String),
    /// It compiles but does not offer the interface: a sentence that says what was expected.
    Mismatch(String),
    /// The failure is ours or the machine's.
    Fault(GraderFault),
}

impl Rejection {
    /// Blames the file only if the toolchain passes a check, since a broken one blames it too.
    pub(crate) fn unless(self, check: impl FnOnce() -> Result<(), GraderFault>) -> Rejection {
        match self {
            Rejection::Fault(_) => self,
            _ => check().map_or_else(Rejection::Fault, |()| self),
        }
    }
}

impl From<GraderFault> for Rejection {
    fn from(fault: GraderFault) -> Rejection {
        Rejection::Fault(fault)
    }
}

/// Why a language cannot be graded on this machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ToolchainMissing {
    /// What is missing.
    pub message: String,
    /// How to install it.
    pub help: String,
}

/// What a submission may use. The time of each call is given with the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Processor time for one run of the compiler.
    pub compile_time: Duration,
    /// Processor time for the file's top-level code.
    pub start_time: Duration,
    /// Bytes of memory.
    pub memory: u64,
    /// Bytes that one call may print.
    pub output: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            compile_time: Duration::from_secs(10),
            start_time: Duration::from_secs(1),
            memory: 512 << 20,
            output: 4 << 20,
        }
    }
}
