//! The known mistakes of type checkers.
//!
//! Those that are `listed` are misconceptions, each with its own explanation. The `families` are
//! derived from the rules: each type, each binding and each premise changed in every small way.

mod families;
mod listed;

use plkit_syntax::Form;
use plkit_typed::{Options, Rule, sample};
use rustc_hash::FxHashSet;

use super::fault::{Edit, Fault, opened};
use crate::constructs::Constructs;
use crate::subject::Mistake;

/// The mistakes that can be made in a checker for these constructs.
pub(super) fn catalogue(constructs: Constructs, options: Options) -> Vec<(Mistake, Fault)> {
    let mut catalogue =
        Catalogue { constructs, options, entries: Vec::new(), stated: FxHashSet::default() };
    listed::add(&mut catalogue);
    families::add(&mut catalogue);
    catalogue.entries
}

struct Catalogue {
    constructs: Constructs,
    options: Options,
    entries: Vec<(Mistake, Fault)>,
    /// The wrong rules so far, each with how many constructs it is for.
    stated: FxHashSet<(usize, String)>,
}

impl Catalogue {
    fn has(&self, forms: &[Form]) -> bool {
        forms.iter().all(|&form| self.constructs.has(form))
    }

    /// Adds a mistake that can show in any program, if the language has the constructs that it `needs`.
    fn add(&mut self, id: &str, needs: &[Form], fault: Fault, explanation: &str) {
        if self.has(needs) {
            let rules = match fault {
                Fault::Rule(forms, _) => forms,
                Fault::FixedVariable(form, _) | Fault::NoShadowing(form) => form.into(),
                Fault::Equality(_) => Form::Equal.into(),
                _ => self.constructs,
            };
            let mistake = Mistake { id: id.to_owned(), rules, explanation: explanation.to_owned() };
            self.entries.push((mistake, fault));
        }
    }

    /// The rule for the first of `forms` after an edit, in words, if it is wrong in a new way.
    fn news(&mut self, forms: &[Form], example: &Example, edit: &Edit) -> Option<String> {
        let mut rule = example.rule.clone();
        edit(&mut rule);
        let wrong = rule.statement(example.expr, self.options.polymorphic);
        (wrong != example.statement && self.stated.insert((forms.len(), wrong.clone())))
            .then_some(wrong)
    }

    /// Adds a misconception about one rule, and ends its explanation with that rule.
    fn add_belief(
        &mut self,
        id: &str,
        form: Form,
        edit: impl Fn(&mut Rule) + Send + Sync + 'static,
        belief: &str,
    ) {
        let (edit, expr): (Edit, _) = (Box::new(edit), sample(form));
        // The families then leave this change out.
        Example::new(&expr, self.options).and_then(|example| self.news(&[form], &example, &edit));
        let explanation = format!("{belief} {}", super::state_rule(form, self.options));
        self.add(id, &[form], Fault::Rule(form.into(), edit), &explanation);
    }
}

/// The right rule for a construct, on its sample.
struct Example<'e> {
    expr: &'e plkit_syntax::Expr,
    rule: Rule<'e>,
    statement: String,
}

impl<'e> Example<'e> {
    fn new(expr: &'e plkit_syntax::Expr, options: Options) -> Option<Example<'e>> {
        let rule = opened(Rule::of(expr)?);
        Some(Example { expr, statement: rule.statement(expr, options.polymorphic), rule })
    }
}

/// Changes one premise, unless another mistake has taken it away.
fn at_premise(
    index: usize,
    change: impl Fn(&mut plkit_typed::Premise) + Send + Sync + 'static,
) -> Edit {
    Box::new(move |rule| rule.premises.get_mut(index).into_iter().for_each(&change))
}

/// Adds to one premise the last binding of another.
fn leak(rule: &mut Rule, from: usize, into: usize) {
    let leaked = rule.premises.get(from).and_then(|premise| premise.bindings.last().cloned());
    if let Some(premise) = rule.premises.get_mut(into) {
        premise
            .bindings
            .extend(leaked.map(|binding| plkit_typed::Binding { is_general: false, ..binding }));
    }
}

/// Whether a name occurs free.
fn mentions(expr: &plkit_syntax::Expr, is_sought: &dyn Fn(plkit_base::Name) -> bool) -> bool {
    expr.variable().is_some_and(is_sought)
        || expr.children().into_iter().enumerate().any(|(index, child)| {
            let bound = expr.binds(index);
            mentions(child, &|name| is_sought(name) && !bound.contains(&name))
        })
}
