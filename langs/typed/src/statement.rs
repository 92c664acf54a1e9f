//! The rules in words, for messages.

use plkit_base::Source;
use plkit_syntax::{Expr, Form, Kind, Language, parse};
use plkit_typesys::Type;
use rustc_hash::FxHashMap;

use crate::{Binding, Origin, Pattern, Rule, Types};

/// A construct of Fun as a rule shows it, with names for its parts: `E1 + E2`.
pub fn sample(form: Form) -> Expr {
    let mut pieces = form.shape().split('E');
    let first = pieces.next().unwrap_or_default().to_owned();
    let text =
        pieces.zip(1..).fold(first, |text, (piece, number)| format!("{text}E{number}{piece}"));
    let text = if form == Form::Num { "1" } else { &text };
    parse(&Source::new("rule", text), Language::Fun).unwrap_or_else(|_| Kind::Unit.into())
}

impl<'e> Rule<'e> {
    /// The same rule, with each premise listing all of its own bindings.
    pub fn spelt_out(mut self) -> Rule<'e> {
        let recursive = std::mem::take(&mut self.recursive);
        for premise in self.premises.iter_mut().rev().skip(1) {
            premise.bindings.splice(0..0, recursive.iter().cloned());
        }
        self
    }

    /// The rule for a [`sample`]: `E1 :: E2 has type t1 list if E1 : t1 and E2 : t1 list`.
    ///
    /// Rules that differ only in the names of their unknowns have the same statement.
    pub fn statement(&self, sample: &Expr, polymorphic: bool) -> String {
        if let Some(x) = self.looks_up {
            let instance = if polymorphic { "an instance of " } else { "" };
            return format!("`{x}` has {instance}the type that the environment gives it");
        }
        let rule = self.clone().spelt_out();
        let mut writer =
            Writer { rule: &rule, sample, types: Types::default(), unknowns: Vec::new() };
        let mut shown = writer.all_types().into_iter();
        let mut next = || shown.next().unwrap_or_default();
        let mut text = format!("`{sample}` has type {}", next());
        for (index, premise) in rule.premises.iter().enumerate() {
            text += &format!(
                " {} {} : {}",
                if index == 0 { "if" } else { "and" },
                premise.expr,
                next()
            );
            let binding = |Binding { name, is_general, .. }: &Binding| {
                format!(
                    "{name} : {}{}",
                    next(),
                    if *is_general && polymorphic { " generalised" } else { "" }
                )
            };
            let bindings: Vec<String> = premise.bindings.iter().map(binding).collect();
            if !bindings.is_empty() {
                text += &format!(" (with {})", bindings.join(", "));
            }
        }
        text.extend(
            rule.compared.as_ref().map(|_| format!(", and {} is an equality type", next())),
        );
        text
    }
}

struct Writer<'a> {
    rule: &'a Rule<'a>,
    sample: &'a Expr,
    types: Types,
    unknowns: Vec<Type>,
}

impl Writer<'_> {
    /// The type of the result, then of each premise and its bindings, and then what is compared.
    fn all_types(&mut self) -> Vec<String> {
        let rule = self.rule;
        let of_premises = rule.premises.iter().flat_map(|premise| {
            std::iter::once(&premise.ty).chain(premise.bindings.iter().map(|binding| &binding.ty))
        });
        let patterns = std::iter::once(&rule.result).chain(of_premises).chain(&rule.compared);
        let types: Vec<Type> = patterns.map(|pattern| self.build(pattern)).collect();
        let goal = self.build(&Pattern::GOAL);
        // If it fails, the result contains `t`, and is shown as it is written.
        drop(self.types.unify(goal, types[0]));
        let terms: Vec<_> =
            types.into_iter().map(|ty| self.types.outline(ty, usize::MAX)).collect();
        let mut numbers = FxHashMap::default();
        let mut name = |variable| {
            let next = numbers.len() + 1;
            format!("t{}", numbers.entry(variable).or_insert(next))
        };
        terms.iter().map(|term| term.show(&mut name)).collect()
    }

    fn build(&mut self, pattern: &Pattern) -> Type {
        match pattern {
            Pattern::Unknown(number) => {
                while self.unknowns.len() <= *number {
                    self.unknowns.push(self.types.variable());
                }
                self.unknowns[*number]
            }
            Pattern::Known(head, parts) => {
                let parts: Vec<Type> = parts.iter().map(|part| self.build(part)).collect();
                self.types.construct(*head, &parts, Origin::of(self.sample))
            }
        }
    }
}
