//! Matches, as decision trees: no part of the subject is tested twice.
//!
//! The first rule that is still possible says which part to test next, and each outcome goes on
//! with the rules that it leaves possible. See Maranget, "Compiling pattern matching to good
//! decision trees" (2008).

mod checks;
mod tree;

use plkit_nml_core::{Expr, Kind, Pattern, Rule};

use crate::expression::Target;
use crate::{Compiler, Register};
pub(crate) use checks::variables;
use checks::{Access, Checks, Subject, binds_whole};

/// What happens if no rule applies.
#[derive(Clone, Copy)]
pub(crate) enum Failure {
    RaiseMatch,
    Reraise(Register),
}

impl Compiler {
    pub(crate) fn case(&mut self, subjects: &[Expr], rules: &[Rule], target: Target) {
        let mut checks = Checks::default();
        let subject = |(column, expr)| {
            self.subject(expr, rules.iter().map(|rule| &rule.patterns[column]), &mut checks)
        };
        let subjects: Vec<Register> = subjects.iter().enumerate().map(subject).collect();
        self.rules_with(checks, &subjects, rules, Failure::RaiseMatch, target);
    }

    pub(crate) fn rules(
        &mut self,
        subjects: &[Register],
        rules: &[Rule],
        failure: Failure,
        target: Target,
    ) {
        self.rules_with(Checks::default(), subjects, rules, failure, target);
    }

    fn rules_with(
        &mut self,
        mut checks: Checks,
        subjects: &[Register],
        rules: &[Rule],
        failure: Failure,
        target: Target,
    ) {
        let mut row = |rule: &Rule| {
            let columns = rule.patterns.iter().zip(subjects);
            columns
                .flat_map(|(pattern, &subject)| {
                    checks.of(self, pattern, Subject::Value(subject), false)
                })
                .collect()
        };
        let rows = rules.iter().map(&mut row).collect();
        let end = self.current.label();
        tree::emit(self, &checks, rows, failure, &mut |compiler, rule| {
            compiler.expression(&rules[rule].body, target);
            compiler.leave(end, target);
        });
        self.current.place(end);
    }

    /// `val pattern = expr`. The registers of its variables stay taken.
    pub(crate) fn take_apart(&mut self, pattern: &Pattern, expr: &Expr) {
        let mut checks = Checks::default();
        let subject = self.subject(expr, [pattern].into_iter(), &mut checks);
        let row = checks.of(self, pattern, Subject::Value(subject), false);
        let (end, span) =
            (self.current.label(), std::mem::replace(&mut self.current.span, expr.span));
        tree::emit(self, &checks, vec![row], Failure::RaiseMatch, &mut |compiler, _| {
            compiler.current.jump(end)
        });
        self.current.place(end);
        self.current.span = span;
    }

    /// Evaluates a subject. A tuple that is written only to be taken apart is never built.
    fn subject<'p>(
        &mut self,
        expr: &Expr,
        mut patterns: impl Iterator<Item = &'p Pattern>,
        checks: &mut Checks,
    ) -> Register {
        let Kind::Record(fields) = &expr.kind else { return self.operand(expr) };
        if patterns.any(binds_whole) {
            return self.operand(expr);
        }
        let unbuilt = self.current.take();
        for (index, field) in fields {
            checks.parts.insert((unbuilt, Access::Field(*index)), self.operand(field));
        }
        unbuilt
    }
}
