//! The mutants of an OCaml file that compiles, from its tokens and brackets.

mod shape;
mod typecheck;

use std::collections::HashSet;

use plkit_runner::ocaml::Kind;

use crate::{ALIKE, COMMUTATIVE, Mutant, RAISING, distinct};
use shape::{Run, Shape, Site};
pub use typecheck::{screened, well_typed};

/// All mutants of a file, no two with the same text.
pub fn mutants(text: &str) -> Vec<Mutant> {
    let shape = Shape::new(text);
    let mut mutator = Mutator::new(&shape);
    for definition in &shape.definitions {
        mutator.enter(definition);
        let mut raised_until = 0;
        for site in shape.sites(definition).iter().skip(1) {
            // Which exception is raised does not matter, so its argument is left alone.
            if RAISING.contains(&shape.word(site.index)) {
                raised_until = shape.atom(site.index + 1).map_or(0, |argument| argument.end);
                mutator.missing_check(site, site.index..raised_until);
            } else if site.index >= raised_until {
                mutator.visit(site);
            }
        }
    }
    distinct(text, mutator.found)
}

struct Mutator<'a> {
    shape: &'a Shape<'a>,
    constructors: Vec<(&'a str, String, usize)>,
    /// The top-level names so far, each with whether it is a function.
    globals: Vec<(&'a str, bool)>,
    definition: Run,
    guards: Vec<Run>,
    found: Vec<Mutant>,
}

impl<'a> Mutator<'a> {
    fn new(shape: &'a Shape<'a>) -> Mutator<'a> {
        let constructors = shape.constructors();
        let (globals, guards, found) = Default::default();
        Mutator { shape, constructors, globals, definition: 0..0, guards, found }
    }

    fn enter(&mut self, definition: &Run) {
        self.definition = definition.clone();
        self.guards = self.shape.guards(definition);
        self.globals.extend(self.shape.defined(definition));
    }

    fn propose(&mut self, kind: &'static str, run: &Run, replacement: impl Into<String>) {
        if run.is_empty() {
            return;
        }
        let is_in_guard = self.guards.iter().any(|guard| guard.contains(&run.start));
        let names = self.shape.defined(&self.definition).into_iter().map(|name| name.0.to_owned());
        let definition = (self.shape.span(&self.definition), names.collect());
        let (span, replacement) = (self.shape.span(run), replacement.into());
        self.found.push(Mutant { kind, span, replacement, definition, is_in_guard });
    }

    fn swap(&mut self, left: &Run, right: &Run) {
        if left.is_empty() || right.is_empty() {
            return;
        }
        let shape = self.shape;
        let between = &shape.text[shape.span(left).end..shape.span(right).start];
        let swapped = [shape.slice(right), between, shape.slice(left)].concat();
        self.propose("swapped operands", &(left.start..right.end), swapped);
    }

    fn visit(&mut self, site: &Site<'a>) {
        self.shape.components(site.index).windows(2).for_each(|pair| self.swap(&pair[0], &pair[1]));
        self.constant(site);
        if site.in_pattern {
            self.loosened_pattern(site.index);
        } else {
            self.name(site);
            self.application(site);
            self.operator(site.index);
        }
        self.condition(site.index);
    }

    /// Another name in scope: this is how the wrong environment, memory or operand is used.
    fn name(&mut self, site: &Site<'a>) {
        let word = self.shape.word(site.index);
        let global = self.globals.iter().find(|global| global.0 == word).copied();
        let functions = |wanted| self.globals.iter().filter(move |global| global.1 == wanted);
        let others: Vec<&str> = match global {
            Some((_, true)) => functions(true).map(|global| global.0).collect(),
            _ if global.is_some() || site.locals.contains(&word) => {
                let empty = self.globals.iter().filter(|global| global.0.starts_with("empty"));
                let constants = functions(false).chain(empty).map(|global| global.0);
                site.locals.iter().copied().chain(constants).collect()
            }
            _ => Vec::new(),
        };
        for other in others {
            self.propose("wrong name", &(site.index..site.index + 1), other);
        }
    }

    fn constant(&mut self, site: &Site) {
        let token = self.shape.tokens[site.index];
        let mut others: Vec<String> = Vec::new();
        if let (Kind::Number, Ok(number)) = (token.kind, token.text.parse::<i64>()) {
            others.extend([number + 1, number - 1].map(|other| format!("({other})")));
        }
        let own = self.constructors.iter().find(|constructor| constructor.0 == token.text);
        if let Some((_, arguments, ty)) = own.filter(|_| !site.in_pattern) {
            let alike =
                self.constructors.iter().filter(|other| (&other.1, &other.2) == (arguments, ty));
            others.extend(alike.map(|other| other.0.to_owned()));
        }
        if !site.in_pattern || token.kind == Kind::Keyword {
            let alike = ALIKE.iter().filter(|words| words.contains(&token.text));
            others.extend(alike.flat_map(|words| words.iter().map(ToString::to_string)));
        }
        for other in others {
            self.propose("wrong operator or constant", &(site.index..site.index + 1), other);
        }
    }

    fn application(&mut self, site: &Site<'a>) {
        let atoms = self.shape.application(site.index);
        let [head, arguments @ ..] = &atoms[..] else { return };
        let Some(last) = arguments.last() else { return };
        let whole = head.start..last.end;
        arguments.windows(2).for_each(|pair| self.swap(&pair[0], &pair[1]));
        for argument in arguments {
            self.propose("dropped binding or call", &whole, self.shape.slice(argument));
        }
        let own = self.shape.defined(&self.definition);
        if !own.iter().any(|name| name.0 == self.shape.slice(head)) {
            return;
        }
        // Which constant stands in for an operand matters little, so only zero does.
        for value in self.values(site).into_iter().filter(|value| value.contains('0')) {
            self.propose("skipped operand", &whole, value);
        }
        // Without effects, no one can tell how often something is evaluated.
        if self.shape.slice(&self.definition).contains("print") {
            let call = self.shape.slice(&whole);
            self.propose("evaluated twice", &whole, format!("(ignore ({call}); {call})"));
        }
    }

    /// Changes `a op b`, where `start` is the first token of `a`.
    fn operator(&mut self, start: usize) {
        let shape = self.shape;
        let operand = |start| Some(start..shape.application(start).last()?.end);
        let Some(left) = operand(start) else { return };
        let sign = shape.word(left.end);
        if !(ALIKE[..3].concat().contains(&sign) || matches!(sign, "::" | "@" | "^" | ":=")) {
            return;
        }
        let Some(right) = operand(left.end + 1) else { return };
        let (whole, first, second) = (start..right.end, shape.slice(&left), shape.slice(&right));
        let kind = if sign == "::" { "dropped binding or call" } else { "skipped operand" };
        for kept in [first, second, "()"] {
            self.propose(kind, &whole, kept);
        }
        if sign == "::" && shape.word(right.end) != "::" {
            self.propose("swapped operands", &whole, format!("({second} @ [{first}])"));
        } else if !COMMUTATIVE.contains(&sign) {
            self.swap(&left, &right);
        }
    }

    fn missing_check(&mut self, site: &Site<'a>, raise: Run) {
        for value in
            self.values(site).into_iter().chain(site.locals.iter().map(ToString::to_string))
        {
            self.propose("missing check", &raise, value);
        }
    }

    /// Forces a condition or a guard.
    fn condition(&mut self, index: usize) {
        if matches!(self.shape.word(index), "if" | "when") {
            let condition = index + 1..self.shape.until(index + 1, &["then", "->"]);
            for forced in ["true", "false"] {
                self.propose("missing check", &condition, forced);
            }
        }
    }

    /// A wildcard for a part of a pattern that binds nothing, such as `[]` or `Int 0`.
    fn loosened_pattern(&mut self, start: usize) {
        let whole = self.shape.application(start).last().map(|last| start..last.end);
        for run in whole.into_iter().chain(self.shape.atom(start)) {
            let tokens = &self.shape.tokens[run.clone()];
            if tokens.iter().all(|token| token.kind != Kind::Lower || token.text == "_") {
                self.propose("missing check", &run, "_");
            }
        }
    }

    /// A plain value of each type, also as passed to each local that is used as a continuation.
    fn values(&self, site: &Site<'a>) -> Vec<String> {
        let plain = |ty: &str| match ty {
            "" => vec![""],
            "int" => vec!["0"],
            "bool" => vec!["true", "false"],
            _ if ty.ends_with(" list") && !ty.contains('*') => vec!["[]"],
            _ => Vec::new(),
        };
        let mut values: Vec<String> = ["0", "true", "false", "[]", "()"].map(str::to_owned).into();
        let mut seen = HashSet::new();
        for (name, arguments, _) in self.constructors.iter().filter(|c| seen.insert((&c.1, c.2))) {
            values.extend(
                plain(arguments)
                    .iter()
                    .map(|argument| format!("({name} {argument})").replace(" )", ")")),
            );
        }
        let is_called = |name: &&&str| {
            self.definition.clone().any(|index| {
                self.shape.word(index) == **name && self.shape.application(index).len() == 2
            })
        };
        let continuations = site.locals.iter().filter(is_called);
        let passed = continuations.flat_map(|k| values.iter().map(move |v| format!("({k} {v})")));
        [values.clone(), passed.collect()].concat()
    }
}
