//! Why a program has no type, as data and as a message.

use plkit_base::{Category, Diagnostic, Limit, Name, Span, brief};
use plkit_syntax::{Expr, Form, explain_unbound, suggest_list_brackets};
use plkit_typesys::{Mismatch, Side, Symbol, Type};

use crate::types::{Origin, Printer, Role};
use crate::{Book, Checker, Environment, Head, Options, Rule, Term, Types, sample};

/// The parts of a type that a message shows.
const SHOWN: usize = 40;

pub(crate) type Checked<'e, T> = Result<T, Box<TypeError<'e>>>;

/// The place at which checking failed.
pub struct TypeError<'e> {
    /// The expression that cannot have the type that it needs.
    pub expr: &'e Expr,
    /// The construct whose rule needs that type.
    pub by: Form,
    /// What is wrong.
    pub cause: Cause,
}

/// What is wrong with an expression.
pub enum Cause {
    /// Two types cannot be equal.
    Mismatch {
        /// The type that its context needs.
        needed: Term,
        /// The type that it has.
        found: Term,
        /// The parts of the two that disagree.
        mismatch: Mismatch<Book>,
    },
    /// This name is not among those in scope.
    Unbound(Name, Vec<Name>),
    /// The annotated checker needs the type of this parameter.
    NoParameterType(Name),
    /// The annotated checker needs the result type of this function.
    NoResultType(Name),
    /// The checker has no rule for the construct.
    NoRule,
    /// Its type is too large.
    Limit(Limit),
}

/// Makes the type that an expression has equal to the one that it needs.
pub(crate) fn expect(types: &mut Types, needed: Type, found: Type) -> Result<(), Box<Cause>> {
    types.unify(needed, found).map_err(|mismatch| Cause::mismatch(types, needed, found, *mismatch))
}

impl Cause {
    pub(crate) fn mismatch(
        types: &mut Types,
        needed: Type,
        found: Type,
        mismatch: Mismatch<Book>,
    ) -> Box<Cause> {
        let [needed, found] = [needed, found].map(|ty| types.outline(ty, SHOWN));
        Cause::Mismatch { needed, found, mismatch }.into()
    }

    pub(crate) fn unbound(name: Name, environment: &Environment) -> Box<Cause> {
        Cause::Unbound(name, environment.bindings().map(|(name, _)| name).collect()).into()
    }
}

impl<'e> TypeError<'e> {
    pub(crate) fn at(expr: &'e Expr, cause: Cause) -> Box<TypeError<'e>> {
        TypeError { expr, by: expr.form(), cause }.into()
    }

    /// The message, which also tells if polymorphism is all that the program lacks.
    pub(crate) fn after_inference(
        &self,
        program: &Expr,
        types: &Types,
        options: Options,
    ) -> Diagnostic {
        let diagnostic = self.diagnostic(program, types);
        let polymorphic = Options { polymorphic: true, ..options };
        if options.polymorphic || Checker::new(polymorphic, ()).program(program).is_err() {
            return diagnostic;
        }
        diagnostic.help(
            "here a name has one type for all its uses; `--system poly` (book, 8.7) accepts this program",
        )
    }

    pub(crate) fn diagnostic(&self, program: &Expr, types: &Types) -> Diagnostic {
        let span = self.expr.span;
        let error = |message: String| Diagnostic::new(Category::Type, message);
        let unannotated = |what: String| {
            error(format!("{what} is not written"))
                .label(span, "this needs an annotation")
                .note("the forms are `fun (x : t) E` and `letrec t f(x : t) = E in E`, in the language `typed`")
                .help("write the type, or leave out `--annotated` to have it inferred")
        };
        match &self.cause {
            Cause::Mismatch { needed, found, mismatch } => {
                let diagnostic =
                    self.disagreement(needed, found, mismatch, &mut Printer::new(types));
                let is_list = |side: &Side<Book>| {
                    matches!(side.term.root(), Symbol::Constructor(Head::List, _))
                };
                match mismatch {
                    Mismatch::Clash(one, other) if is_list(one) || is_list(other) => {
                        suggest_list_brackets(diagnostic, program)
                    }
                    _ => diagnostic,
                }
            }
            Cause::Unbound(name, in_scope) => {
                let error = error(format!("`{name}` is not bound"))
                    .label(span, "no type has this name here");
                explain_unbound(error, *name, span, in_scope.iter().copied(), program)
            }
            Cause::NoParameterType(x) => unannotated(format!("the type of the parameter `{x}`")),
            Cause::NoResultType(f) => unannotated(format!("the result type of `{f}`")),
            Cause::NoRule => error(format!("this checker has no rule for {}", self.by.noun()))
                .label(span, "this cannot be checked")
                .help(
                    "`--annotated` knows the constructs of `proc`; inference also those of `fun`",
                ),
            Cause::Limit(limit) => limit.at(span),
        }
    }

    /// Points at the expression, and at the places from which the two types come.
    fn disagreement(
        &self,
        needed: &Term,
        found: &Term,
        mismatch: &Mismatch<Book>,
        printer: &mut Printer,
    ) -> Diagnostic {
        let (found, needed) = (printer.show(found), printer.show(needed));
        let message =
            format!("`{}` has type {found}, but {needed} is needed", brief(self.expr, 30));
        let mut error = Diagnostic::new(Category::Type, message)
            .label(self.expr.span, format!("this has type {found}"));
        let (sides, help) = match mismatch {
            Mismatch::Clash(needed, found) => (
                vec![needed, found],
                "change one of the marked places, so that they agree".to_owned(),
            ),
            Mismatch::Infinite(variable, side) => {
                let (variable, whole) = (printer.variable(*variable), printer.show(&side.term));
                error = error
                    .note(format!("{variable} would have to equal {whole}, which contains it"));
                (vec![side], "look for a value that is passed to itself, put in itself or returned by itself".to_owned())
            }
            Mismatch::Unmet(compared, side) => {
                error = error
                    .label(compared.at, format!("`=` cannot compare {}", printer.show(&side.term)));
                (vec![side], format!("compare only {}", compared.equality.in_words()))
            }
        };
        for side in sides {
            let shown = printer.show(&side.term);
            if let Some((span, text)) = side.origin.and_then(|origin| self.blame(origin, &shown)) {
                error = error.label(span, text);
            }
        }
        let example = sample(self.by);
        let rule = Rule::of(&example).map(|rule| rule.statement(&example, false));
        error.notes.extend(rule.map(|rule| format!("{}: {rule}", Rule::name(self.by))));
        error.help(help)
    }

    /// The place from which a type comes, unless that is the failing expression itself.
    fn blame(&self, Origin { form, whole, role }: Origin, ty: &str) -> Option<(Span, String)> {
        let noun = form.noun();
        Some(match role {
            Role::Result if whole == self.expr.span => return None,
            Role::Result => (whole, format!("{ty} comes from here")),
            Role::Needed(part) if part == self.expr.span => (whole, format!("{noun} needs {ty}")),
            Role::Needed(part) => (part, format!("{noun} needs {ty} here")),
            Role::Bound => (whole, format!("{ty} comes from this {noun}")),
        })
    }
}
