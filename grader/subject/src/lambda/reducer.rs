//! The book's reducer, on names, with switches for the mistakes that names invite.
//!
//! Right answers come from `plkit_lambda`, whose indices cannot capture and so cannot show these.

use plkit_base::Name;

use super::named::Named;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flaw {
    /// A binder is never renamed.
    Captures,
    /// Substitution goes on under a binder of the same name.
    IgnoresShadowing,
    /// It does both.
    Textual,
    /// The new name is the old one with a prime, unchecked.
    PrimesOnce,
    /// The same, and only if the binder would capture.
    PrimesOnceOnClash,
    /// The new name is checked against the argument only, or the body only.
    FreshForArgument,
    FreshForBody,
    /// Every binder that is passed gets one and the same new name, or only those that would capture.
    OneFreshName,
    OneFreshNameOnClash,
    /// The binder is renamed and its uses are not.
    RenamesBinderOnly,
    /// The uses are renamed and the binder is not.
    RenamesUsesOnly,
    StopsAtBinders,
    SkipsFunctions,
    SkipsArguments,
    ReplacesEveryVariable,
    ArgumentFirst,
    StaysOutOfBodies,
    StaysOutOfArguments,
    /// A function position that is no abstraction is left alone.
    StaysOutOfFunctions,
    OneStep,
    Eta,
}

/// The most steps, and the largest term on the way, in a test.
const STEPS: usize = 60;
const LARGEST: usize = 300;

pub(super) struct Reducer<'a> {
    flaws: &'a [Flaw],
    fresh: usize,
}

/// The term with which the steps end, if they end soon and the terms stay small.
pub(super) fn reduce(term: &Named, flaws: &[Flaw]) -> Option<Named> {
    let mut reducer = Reducer { flaws, fresh: 0 };
    let mut term = term.clone();
    for _ in 0..=STEPS {
        match reducer.step(&term) {
            Some(next) if next.parts(LARGEST).len() == LARGEST => return None,
            Some(next) if reducer.has(Flaw::OneStep) => return Some(next),
            Some(next) => term = next,
            None => return Some(term),
        }
    }
    None
}

impl Reducer<'_> {
    fn has(&self, flaw: Flaw) -> bool {
        self.flaws.contains(&flaw)
    }

    fn step(&mut self, term: &Named) -> Option<Named> {
        match term {
            Named::Abs(x, body)
                if let Named::App(function, last) = &**body
                    && self.has(Flaw::Eta)
                    && **last == Named::Var(*x)
                    && !function.has_free(*x) =>
            {
                Some(Named::clone(function))
            }
            Named::Abs(x, body) if !self.has(Flaw::StaysOutOfBodies) => {
                Some(Named::abs(*x, self.step(body)?))
            }
            Named::Var(_) | Named::Abs(..) => None,
            Named::App(function, argument) => {
                let in_argument = |reducer: &mut Self| {
                    Some(Named::App(function.clone(), reducer.step(argument)?.into()))
                };
                if let Named::Abs(x, body) = &**function {
                    let first = self.has(Flaw::ArgumentFirst).then(|| in_argument(self)).flatten();
                    return Some(first.unwrap_or_else(|| self.substitute(*x, argument, body)));
                }
                let stepped =
                    (!self.has(Flaw::StaysOutOfFunctions)).then(|| self.step(function)).flatten();
                match stepped {
                    Some(function) => Some(Named::App(function.into(), argument.clone())),
                    None if self.has(Flaw::StaysOutOfArguments) => None,
                    None => in_argument(self),
                }
            }
        }
    }

    /// `[x ↦ value]term`
    fn substitute(&mut self, x: Name, value: &Named, term: &Named) -> Named {
        match term {
            Named::Var(y) if *y == x || self.has(Flaw::ReplacesEveryVariable) => value.clone(),
            Named::Var(_) => term.clone(),
            Named::App(function, argument) => {
                let mut unless = |flaw, part: &Named| {
                    if self.has(flaw) { part.clone() } else { self.substitute(x, value, part) }
                };
                Named::app(
                    unless(Flaw::SkipsFunctions, function),
                    unless(Flaw::SkipsArguments, argument),
                )
            }
            Named::Abs(y, body)
                if *y == x && (self.has(Flaw::IgnoresShadowing) || self.has(Flaw::Textual)) =>
            {
                Named::abs(*y, self.substitute(x, value, body))
            }
            Named::Abs(y, _) if *y == x || self.has(Flaw::StopsAtBinders) => term.clone(),
            Named::Abs(y, body) => {
                let z = self.new_name(*y, value, body);
                let renamed = match z == *y || self.has(Flaw::RenamesBinderOnly) {
                    true => Named::clone(body),
                    false => self.substitute(*y, &Named::Var(z), body),
                };
                Named::abs(
                    if self.has(Flaw::RenamesUsesOnly) { *y } else { z },
                    self.substitute(x, value, &renamed),
                )
            }
        }
    }

    /// The name that the binder `y` gets when `value` is moved into its body.
    fn new_name(&mut self, y: Name, value: &Named, body: &Named) -> Name {
        let mut primed = (1..).map(|primes| Name::from(&format!("{y}{}", "'".repeat(primes))));
        let mut first_not_in = |term: &Named| primed.find(|&z| !term.has_free(z)).unwrap_or(y);
        if self.has(Flaw::PrimesOnce) {
            format!("{y}'").as_str().into()
        } else if self.has(Flaw::OneFreshName) {
            "#".into()
        } else if !value.has_free(y) || self.has(Flaw::Captures) || self.has(Flaw::Textual) {
            y
        } else if self.has(Flaw::PrimesOnceOnClash) {
            format!("{y}'").as_str().into()
        } else if self.has(Flaw::OneFreshNameOnClash) {
            "#".into()
        } else if self.has(Flaw::FreshForArgument) {
            first_not_in(value)
        } else if self.has(Flaw::FreshForBody) {
            first_not_in(body)
        } else {
            self.fresh += 1;
            format!("#{}", self.fresh).as_str().into()
        }
    }
}
