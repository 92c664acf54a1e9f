//! Mistakes that are derived from the rules, by changing each part of each rule in every small way.
//!
//! Changes that lead to the same rule, or to the right one, are left out.

use plkit_syntax::Form;
use plkit_typed::{Binding, Head, Pattern, Rule, sample};

use super::{Catalogue, Example, at_premise, leak, mentions};
use crate::typing::fault::{Edit, Fault, UNBOUND, UNUSED, substitute};

/// Constructs that are often checked by one case, and so are wrong together.
const GROUPS: [(&str, &[Form]); 2] = [
    ("arithmetic", &[Form::Add, Form::Sub, Form::Mul, Form::Div]),
    ("boolean", &[Form::True, Form::False]),
];
const ANY: Pattern = Pattern::Unknown(UNUSED);

pub(super) fn add(catalogue: &mut Catalogue) {
    let singles =
        catalogue.constructs.forms().map(|form| (form.constructor().to_lowercase(), vec![form]));
    let groups = GROUPS.iter().map(|(name, forms)| {
        (
            name.to_string(),
            forms.iter().copied().filter(|&form| catalogue.has(&[form])).collect::<Vec<_>>(),
        )
    });
    let subjects: Vec<_> = singles.chain(groups.filter(|(_, forms)| forms.len() > 1)).collect();
    for (name, forms) in subjects.iter().filter(|(_, forms)| forms[0] != Form::Var) {
        let expr = sample(forms[0]);
        let Some(example) = Example::new(&expr, catalogue.options) else { continue };
        let mut family = Family { catalogue, name, forms, example: &example, ids: Vec::new() };
        family.checks();
        family.environments();
        family.types();
    }
}

/// The mistakes in one rule.
struct Family<'a> {
    catalogue: &'a mut Catalogue,
    name: &'a str,
    forms: &'a [Form],
    example: &'a Example<'a>,
    ids: Vec<String>,
}

impl Family<'_> {
    /// Each equation and each premise left out.
    fn checks(&mut self) {
        self.add(
            "result-unchecked",
            "does not tie the whole to its type",
            Box::new(|rule| rule.result = ANY),
        );
        for (index, part) in self.parts() {
            let number = index + 1;
            let unchecked = at_premise(index, |premise| premise.ty = ANY);
            self.add(
                &format!("premise-{number}-unchecked"),
                &format!("lets {part} have any type"),
                unchecked,
            );
            let skip = move |rule: &mut Rule| {
                drop((index < rule.premises.len()).then(|| rule.premises.remove(index)))
            };
            self.add(
                &format!("premise-{number}-skipped"),
                &format!("never looks at {part}"),
                Box::new(skip),
            );
            for (other, instead) in self.parts() {
                let mix_up = move |rule: &mut Rule| {
                    if index.max(other) < rule.premises.len() {
                        rule.premises[index].expr = rule.premises[other].expr;
                    }
                };
                self.add(
                    &format!("premise-{number}-mixed-up"),
                    &format!("looks at {instead} in place of {part}"),
                    Box::new(mix_up),
                );
            }
        }
        let unchecked = |rule: &mut Rule| {
            rule.premises
                .iter_mut()
                .zip(UNUSED..)
                .for_each(|(it, new)| it.ty = Pattern::Unknown(new))
        };
        self.add("premises-unchecked", "lets the parts have any types", Box::new(unchecked));
        self.add(
            "premises-skipped",
            "never looks at the parts",
            Box::new(|rule| rule.premises.clear()),
        );
    }

    /// Each premise with too few names in scope, or too many.
    fn environments(&mut self) {
        for (index, part) in self.parts() {
            let number = index + 1;
            for (at, binding) in self.example.rule.premises[index].bindings.iter().enumerate() {
                let unbind = at_premise(index, move |premise| {
                    drop((at < premise.bindings.len()).then(|| premise.bindings.remove(at)))
                });
                self.add(
                    &format!("premise-{number}-lacks-binding"),
                    &format!("does not bind {} in {part}", binding.name),
                    unbind,
                );
            }
            let unextended = at_premise(index, |premise| premise.bindings.clear());
            self.add(
                &format!("premise-{number}-lacks-binding"),
                &format!("checks {part} in the outer environment"),
                unextended,
            );
            for (from, other) in self.parts() {
                let [own, theirs] =
                    [index, from].map(|at| &self.example.rule.premises[at].bindings);
                if theirs.last().is_some_and(|leaked| own.iter().all(|it| it.name != leaked.name)) {
                    let belief = format!("binds in {part} a name that belongs to {other}");
                    self.add(
                        &format!("premise-{number}-extra-binding"),
                        &belief,
                        Box::new(move |rule| leak(rule, from, index)),
                    );
                    let misname = move |rule: &mut Rule| {
                        let theirs =
                            rule.premises.get(from).and_then(|it| Some(it.bindings.last()?.name));
                        let own =
                            rule.premises.get_mut(index).and_then(|it| it.bindings.last_mut());
                        own.into_iter().zip(theirs).for_each(|(own, name)| own.name = name);
                    };
                    self.add(&format!("premise-{number}-wrong-name"), &belief, Box::new(misname));
                    let borrow = move |rule: &mut Rule| {
                        if index.max(from) < rule.premises.len() {
                            rule.premises[index].bindings = rule.premises[from].bindings.clone();
                        }
                    };
                    self.add(
                        &format!("premise-{number}-wrong-environment"),
                        &format!("checks {part} in the environment of {other}"),
                        Box::new(borrow),
                    );
                }
            }
            if self.catalogue.has(&[Form::Var, Form::Fun]) {
                let isolate = at_premise(index, |premise| {
                    if mentions(premise.expr, &|name| {
                        premise.bindings.iter().all(|own| own.name != name)
                    }) {
                        premise.expr = &UNBOUND;
                    }
                });
                let belief = format!(
                    "starts from the empty environment for {part}, so outer names are lost."
                );
                self.enter(&format!("premise-{number}-empty-environment"), &belief, isolate);
            }
        }
    }

    /// Each type of the rule replaced, in one place or in all.
    fn types(&mut self) {
        let (rule, atoms) = (&self.example.rule, self.atoms());
        let has_lists = self.example.statement.contains(" list");
        let variants = |pattern: &Pattern| variants(pattern, &atoms, has_lists);
        let needed = || rule.premises.iter().map(|premise| premise.ty.clone());
        for wrong in variants(&rule.result).into_iter().chain(needed()) {
            self.add(
                "wrong-result",
                "gives the wrong type",
                Box::new(move |rule| rule.result = wrong.clone()),
            );
        }
        for (index, part) in self.parts() {
            let (premise, number) = (&rule.premises[index], index + 1);
            for wrong in variants(&premise.ty).into_iter().chain([rule.result.clone()]) {
                let edit = at_premise(index, move |premise| premise.ty = wrong.clone());
                self.add(
                    &format!("premise-{number}-wrong-type"),
                    &format!("asks the wrong type of {part}"),
                    edit,
                );
            }
            for (at, Binding { name, ty, .. }) in premise.bindings.iter().enumerate() {
                for wrong in variants(ty) {
                    let (right, everywhere) = (ty.clone(), wrong.clone());
                    let here = at_premise(index, move |premise| {
                        premise
                            .bindings
                            .iter_mut()
                            .skip(at)
                            .take(1)
                            .for_each(|it| it.ty = wrong.clone())
                    });
                    self.add(
                        &format!("premise-{number}-wrong-binding"),
                        &format!("gives {name} the wrong type in {part}"),
                        here,
                    );
                    let all = move |rule: &mut Rule| {
                        let bindings =
                            rule.premises.iter_mut().flat_map(|premise| &mut premise.bindings);
                        bindings
                            .filter(|it| it.ty == right)
                            .for_each(|it| it.ty = everywhere.clone());
                    };
                    self.add(
                        "wrong-binding",
                        &format!("gives {name} the wrong type"),
                        Box::new(all),
                    );
                }
            }
        }
        for new in atoms.clone() {
            let alike = new.clone();
            let all = move |rule: &mut Rule| {
                rule.premises.iter_mut().for_each(|it| it.ty = alike.clone())
            };
            self.add("premises-wrong-type", "asks the wrong type of the parts", Box::new(all));
            for old in atoms.iter().cloned().chain(needed()) {
                let new = new.clone();
                self.add(
                    "types-confused",
                    "takes one type for another",
                    Box::new(move |rule| substitute(rule, &old, &new)),
                );
            }
        }
        let swap = |rule: &mut Rule| {
            if let [.., one, other] = &mut rule.premises[..] {
                std::mem::swap(&mut one.ty, &mut other.ty);
            }
        };
        self.add("premises-swapped", "swaps the types of two parts", Box::new(swap));
    }

    /// The types without parts that could be written in this rule.
    fn atoms(&self) -> Vec<Pattern> {
        fn collect(pattern: &Pattern, atoms: &mut Vec<Pattern>) {
            match pattern {
                Pattern::Known(_, parts) if !parts.is_empty() => {
                    parts.iter().for_each(|part| collect(part, atoms))
                }
                _ if !atoms.contains(pattern) => atoms.push(pattern.clone()),
                _ => {}
            }
        }
        let rule = &self.example.rule;
        let unit = (self.forms[0] == Form::Seq).then_some(Head::Unit);
        let mut atoms: Vec<_> = [Head::Int, Head::Bool]
            .into_iter()
            .chain(unit)
            .map(|head| Pattern::Known(head, Vec::new()))
            .collect();
        let bound =
            rule.premises.iter().flat_map(|premise| &premise.bindings).map(|binding| &binding.ty);
        let needed = rule.premises.iter().map(|premise| &premise.ty);
        needed
            .chain(bound)
            .chain([&rule.result, &ANY])
            .for_each(|pattern| collect(pattern, &mut atoms));
        atoms
    }

    /// The number of each premise, and what the sample calls its expression.
    fn parts(&self) -> Vec<(usize, String)> {
        self.example
            .rule
            .premises
            .iter()
            .map(|premise| premise.expr.to_string())
            .enumerate()
            .collect()
    }

    fn add(&mut self, id: &str, belief: &str, edit: Edit) {
        if let Some(wrong) = self.catalogue.news(self.forms, self.example, &edit) {
            self.enter(id, &format!("{belief}. It behaves as if {wrong}."), edit);
        }
    }

    fn enter(&mut self, id: &str, belief: &str, edit: Edit) {
        let namesakes = self.ids.iter().filter(|earlier| *earlier == id).count();
        self.ids.push(id.to_owned());
        let suffix = if namesakes == 0 { String::new() } else { format!("-{}", namesakes + 1) };
        let subject = if let [one] = self.forms {
            one.noun()
        } else {
            format!("all {} constructs", self.name)
        };
        let (rule, right) = (Rule::name(self.forms[0]), &self.example.statement);
        let explanation =
            format!("For {subject}, your checker {belief} The rule {rule} says: {right}.");
        let fault = Fault::Rule(self.forms.iter().copied().collect(), edit);
        self.catalogue.add(&format!("{}-{id}{suffix}", self.name), &[], fault, &explanation);
    }
}

/// The patterns that differ from this one in one place.
fn variants(pattern: &Pattern, atoms: &[Pattern], has_lists: bool) -> Vec<Pattern> {
    let mut found = atoms.to_vec();
    match pattern {
        Pattern::Known(head, parts) if !parts.is_empty() => {
            found.push(Pattern::Known(*head, parts.iter().rev().cloned().collect()));
            for (index, part) in parts.iter().enumerate() {
                found.extend(variants(part, atoms, has_lists).into_iter().map(|variant| {
                    let mut parts = parts.clone();
                    parts[index] = variant;
                    Pattern::Known(*head, parts)
                }));
            }
        }
        Pattern::Unknown(_) if has_lists => {
            found.push(Pattern::Known(Head::List, vec![pattern.clone()]))
        }
        _ => {}
    }
    found
}
