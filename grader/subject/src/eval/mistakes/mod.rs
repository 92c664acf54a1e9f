//! The known mistakes of interpreters.
//!
//! Those about `scope` and `operators` are misconceptions, each with its own explanation. The
//! `families` are derived from the rules: each premise in the wrong environment, each check left out.

mod families;
mod memory;
mod operators;
mod scope;

use plkit_eval::Rule;
use plkit_proc::Scope;
use plkit_syntax::Form;

use super::fault::{Change, Fault};
use crate::constructs::Constructs;
use crate::subject::Mistake;

/// The mistakes that can be made in an interpreter of these constructs.
pub(super) fn catalogue(constructs: Constructs, scope: Scope) -> Vec<(Mistake, Fault)> {
    let mut catalogue = Catalogue { constructs, entries: Vec::new() };
    scope::add(&mut catalogue, scope);
    operators::add(&mut catalogue);
    if catalogue.has_memory() {
        memory::add(&mut catalogue);
    }
    families::add(&mut catalogue);
    catalogue.entries
}

struct Catalogue {
    constructs: Constructs,
    entries: Vec<(Mistake, Fault)>,
}

impl Catalogue {
    fn has(&self, form: Form) -> bool {
        self.constructs.has(form)
    }

    fn has_memory(&self) -> bool {
        self.has(Form::SetRef) || self.has(Form::Assign)
    }

    /// Whether a test can tell how often something was evaluated.
    fn has_effects(&self) -> bool {
        self.has(Form::Print) || self.has_memory()
    }

    /// Adds a mistake in the rules of `forms`, if the language has the first of them.
    fn add(&mut self, id: &str, forms: &[Form], change: Change, explanation: &str) {
        self.add_fault(id, forms[0], Fault::new(forms, change), explanation);
    }

    /// Adds a mistake, and ends its explanation with the rule of `form`.
    fn add_stating_rule(&mut self, id: &str, form: Form, change: Change, belief: &str) {
        self.add(id, &[form], change, &format!("{belief} The rule {}.", Rule::of(form)));
    }

    /// Adds a mistake in the calls of those functions that `makers` make, if the language has the first.
    fn add_to_calls(&mut self, id: &str, makers: &[Form], change: Change, explanation: &str) {
        let callees = makers.iter().copied().collect();
        // Call by reference evaluates no argument, and has its own case in a solution.
        if self.has(Form::CallRef) && !matches!(change, Change::Operand(..)) {
            let fault =
                Fault { callees, ..Fault::new(&[Form::Call, Form::CallRef], change.clone()) };
            self.add_fault(id, makers[0], fault, explanation);
            let by_reference = format!("{explanation} This happens in calls by reference.");
            self.add_to_call(
                &format!("{id}-callref"),
                Form::CallRef,
                makers,
                change.clone(),
                &by_reference,
            );
        }
        self.add_to_call(id, Form::Call, makers, change, explanation);
    }

    /// The same for one of the two forms of call.
    fn add_to_call(
        &mut self,
        id: &str,
        call: Form,
        makers: &[Form],
        change: Change,
        explanation: &str,
    ) {
        let fault =
            Fault { callees: makers.iter().copied().collect(), ..Fault::new(&[call], change) };
        self.add_fault(id, makers[0], fault, explanation);
    }

    fn add_fault(&mut self, id: &str, needs: Form, fault: Fault, explanation: &str) {
        if self.has(needs) {
            let mistake = Mistake {
                id: id.to_owned(),
                rules: fault.forms,
                explanation: explanation.to_owned(),
            };
            self.entries.push((mistake, fault));
        }
    }
}

/// The construct's part in a mistake's id.
fn slug(form: Form) -> String {
    form.constructor().to_lowercase()
}
