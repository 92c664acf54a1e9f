//! Why a program has no type, as data and as a message.

use plkit_base::{Category, Diagnostic, Limit, Name, brief};
use plkit_typesys::{Mismatch, Type};

use super::infer::Demand;
use super::types::Names;
use super::{Checker, M, Options, Restriction, Rule, Term, Types, Variation};
use crate::{Expr, Form, stuck};

/// The parts of a type that a message or a table shows.
pub(super) const SHOWN: usize = 40;

/// The place at which inference failed.
#[non_exhaustive]
pub struct TypeError<'e> {
    /// The expression that cannot have the type that it needs.
    pub expr: &'e Expr,
    /// The construct whose rule needs that type.
    pub by: Form,
    /// What is wrong.
    pub cause: Cause,
}

/// What is wrong with an expression.
#[non_exhaustive]
pub enum Cause {
    /// Its type, the one that it needs unless that is a restriction, and where they disagree.
    Mismatch(Term, Option<Term>, Mismatch<M>),
    /// This name is not among those in scope.
    Unbound(Name, Vec<Name>),
    /// Its type is too large.
    Limit(Limit),
}

impl Cause {
    pub(super) fn mismatch(
        types: &mut Types,
        found: Type,
        demand: Demand,
        why: Mismatch<M>,
    ) -> Cause {
        let needed = match demand {
            Demand::Equals(needed) => Some(types.outline(needed, SHOWN)),
            Demand::Meets(_) => None,
        };
        Cause::Mismatch(types.outline(found, SHOWN), needed, why)
    }
}

/// The reason in a few words.
pub(super) fn reason(mismatch: &Mismatch<M>, names: &mut Names) -> String {
    match mismatch {
        Mismatch::Clash(needed, found) => {
            format!("{} is not {}", names.show(&found.term), names.show(&needed.term))
        }
        Mismatch::Infinite(variable, side) => {
            let (variable, whole) = (names.variable(*variable), names.show(&side.term));
            format!("{variable} would have to equal {whole}, which contains it")
        }
        Mismatch::Unmet((Restriction::Eq, _), side) => {
            format!("`=` cannot compare {}", names.show(&side.term))
        }
        Mismatch::Unmet(_, side) => format!("`write` cannot print {}", names.show(&side.term)),
    }
}

/// The unsound system in which every `val` is generalised.
struct Unrestricted;

impl Variation for Unrestricted {
    fn is_expansive(&mut self, _: &Expr) -> bool {
        false
    }
}

impl TypeError<'_> {
    pub(super) fn diagnostic(&self, program: &Expr, options: Options) -> Diagnostic {
        let error = match &self.cause {
            Cause::Limit(limit) => return limit.at(self.expr.span()),
            Cause::Unbound(name, in_scope) => {
                return stuck::unbound(Category::Type, self.expr, *name, in_scope.iter().copied());
            }
            Cause::Mismatch(found, needed, why) => self.disagreement(found, needed.as_ref(), why),
        };
        let polymorphic = Options { polymorphic: true, ..options };
        if options.polymorphic && Checker::new(options, Unrestricted).program(program).is_ok() {
            error.help(
                "a `val` whose right side applies a function or has `malloc` gets one type for all \
                 its uses (the value restriction); make it a `fn`, or declare it once for each type",
            )
        } else if !options.polymorphic && Checker::new(polymorphic, ()).program(program).is_ok() {
            error
                .help("a name has one type in this system, but `--system poly` accepts the program")
        } else {
            error
        }
    }

    fn disagreement(&self, found: &Term, needed: Option<&Term>, why: &Mismatch<M>) -> Diagnostic {
        let (mut names, span) = (Names::default(), self.expr.span());
        let found = names.show(found);
        let needed = needed.map(|needed| names.show(needed));
        let reason = reason(why, &mut names);
        let (message, label) = match (needed, why) {
            (Some(needed), Mismatch::Clash(..) | Mismatch::Infinite(..)) => (
                format!("`{}` has type {found}, but {needed} is needed", brief(self.expr, 30)),
                reason,
            ),
            (Some(_), _) => (reason, format!("this has type {found}")),
            (None, _) => (reason, format!("its operand has type {found}")),
        };
        let mut error = Diagnostic::new(Category::Type, message).label(span, label);
        let (sides, by, help) = match why {
            Mismatch::Clash(one, other) => {
                (vec![one, other], self.by, "make the marked places agree")
            }
            Mismatch::Infinite(_, side) => (
                vec![side],
                self.by,
                "look for a value that is given to itself or stored in itself",
            ),
            Mismatch::Unmet((restriction, at), side) => {
                if *at != span {
                    error = error.label(*at, "the restriction comes from here");
                }
                let by = match restriction {
                    Restriction::Eq => Form::Binary(crate::Operator::Equal),
                    Restriction::Write => Form::Write,
                };
                (vec![side], by, "use a component of it, its contents or its result instead")
            }
        };
        for side in sides {
            if let Some(origin) = side.origin.filter(|&origin| origin != span) {
                error = error.label(origin, format!("{} comes from here", names.show(&side.term)));
            }
        }
        error.note(format!("{}: {}", by.rule(), Rule::statement(by))).help(help)
    }
}
