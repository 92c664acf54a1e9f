//! The mutants of an nML file, from its syntax tree.

use std::ops::Range;

use plkit_base::{Name, Source, Span, grow};
use plkit_nml_syntax::{
    Constant, Declaration, DeclarationKind, Definition, Expr, ExprKind, Ident, Pattern,
    PatternKind, Rule, Structure, StructureKind, Values, parse,
};

use crate::{ALIKE, COMMUTATIVE, Mutant, RAISING, distinct};

/// All mutants of a file, no two with the same text. One that does not parse has none.
pub fn mutants(text: &str) -> Vec<Mutant> {
    let mut mutator = Mutator { text, ..Mutator::default() };
    if let Ok(program) = parse(&Source::new("", text)) {
        mutator.declarations(&program.declarations);
    }
    distinct(text, mutator.found)
}

#[derive(Default)]
struct Mutator<'a> {
    text: &'a str,
    /// The constructors of each type so far.
    families: Vec<Vec<Name>>,
    /// The parameters and local names in scope.
    locals: Vec<Name>,
    definition: (Range<usize>, Vec<String>),
    is_in_guard: bool,
    found: Vec<Mutant>,
}

fn range(span: Span) -> Range<usize> {
    span.start as usize..span.end as usize
}

fn raises(expression: &Expr) -> bool {
    match &expression.kind {
        ExprKind::Raise(_) => true,
        ExprKind::Apply(head, _) => {
            matches!(&head.kind, ExprKind::Variable(it) if RAISING.contains(&it.name.as_str()))
        }
        _ => false,
    }
}

impl<'a> Mutator<'a> {
    fn slice(&self, span: Span) -> &'a str {
        &self.text[range(span)]
    }

    fn propose(&mut self, kind: &'static str, span: Span, replacement: impl Into<String>) {
        let (definition, is_in_guard) = (self.definition.clone(), self.is_in_guard);
        let (span, replacement) = (range(span), replacement.into());
        self.found.push(Mutant { kind, span, replacement, definition, is_in_guard });
    }

    /// An expression's text, such that it can stand anywhere.
    fn enclosed(&self, expression: &Expr) -> String {
        let text = self.slice(expression.span);
        let is_bracketed = expression.parts().first().is_some_and(|first| {
            text.starts_with(['(', '[']) && first.span.start > expression.span.start
        });
        if is_bracketed || !text.contains(|c: char| !c.is_alphanumeric() && !"_'[]".contains(c)) {
            return text.to_owned();
        }
        format!("({text})")
    }

    fn swap(&mut self, left: &Expr, right: &Expr) {
        let between = &self.text[left.span.end as usize..right.span.start as usize];
        let swapped = [&self.enclosed(right), between, &self.enclosed(left)].concat();
        if self.slice(left.span) != self.slice(right.span) {
            self.propose("swapped operands", left.span.to(right.span), swapped);
        }
    }

    fn declarations(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            grow(|| match &declaration.kind {
                DeclarationKind::Values(values) => {
                    for (pattern, body) in values.plain.iter().chain(&values.recursive) {
                        let names = pattern.variables().iter().map(Name::to_string).collect();
                        self.definition = (range(pattern.span.to(body.span)), names);
                        self.expression(body);
                    }
                }
                DeclarationKind::Types(types) => {
                    self.families.extend(types.iter().filter_map(|ty| match &ty.definition {
                        Definition::Data(cases) => {
                            Some(cases.iter().map(|it| it.name.name).collect())
                        }
                        _ => None,
                    }));
                }
                DeclarationKind::Local(hidden, shown) => {
                    self.declarations(hidden);
                    self.declarations(shown);
                }
                DeclarationKind::Structures(all) => all.iter().for_each(|it| self.structure(&it.1)),
                DeclarationKind::Functor(functor) => self.structure(&functor.body),
                _ => {}
            });
        }
    }

    fn structure(&mut self, structure: &Structure) {
        match &structure.kind {
            StructureKind::Body(declarations) => self.declarations(declarations),
            StructureKind::Constrained(inner, _) => grow(|| self.structure(inner)),
            _ => {}
        }
    }

    fn guarded(&mut self, is_guard: bool, work: impl FnOnce(&mut Self)) {
        let outer = self.is_in_guard;
        self.is_in_guard |= is_guard;
        work(self);
        self.is_in_guard = outer;
    }

    fn expression(&mut self, expression: &Expr) {
        // Which exception is raised does not matter.
        if raises(expression) {
            return;
        }
        self.change(expression);
        let scope = self.locals.len();
        grow(|| match &expression.kind {
            ExprKind::Let(declarations, body) => {
                declarations.iter().for_each(|values| self.local(values));
                self.expression(body);
            }
            ExprKind::Fn(rules) => self.rules(rules),
            ExprKind::Case(subject, rules) | ExprKind::Handle(subject, rules) => {
                self.expression(subject);
                self.rules(rules);
            }
            ExprKind::If(parts, otherwise) => {
                let ([condition, _], branches) =
                    (&**parts, [Some(&parts[1]), otherwise.as_deref()]);
                self.guarded(branches.into_iter().flatten().any(raises), |mutator| {
                    mutator.propose("missing check", condition.span, "true");
                    mutator.propose("missing check", condition.span, "false");
                    mutator.expression(condition);
                });
                branches.into_iter().flatten().for_each(|branch| self.expression(branch));
            }
            ExprKind::For(counter, parts) => {
                self.locals.push(counter.name);
                parts.iter().for_each(|part| self.expression(part));
            }
            _ => expression.parts().into_iter().for_each(|part| self.expression(part)),
        });
        self.locals.truncate(scope);
    }

    fn local(&mut self, values: &Values) {
        self.locals.extend(values.recursive.iter().flat_map(|it| it.0.variables()));
        values.plain.iter().chain(&values.recursive).for_each(|it| self.expression(&it.1));
        self.locals.extend(values.plain.iter().flat_map(|it| it.0.variables()));
    }

    fn rules(&mut self, rules: &[Rule]) {
        for (index, rule) in rules.iter().enumerate() {
            let scope = self.locals.len();
            // If only exceptions follow, a looser pattern takes inputs from outside the domain.
            let rest_raises = rules[index + 1..].iter().all(|later| raises(&later.body));
            for pattern in &rule.row {
                self.guarded(raises(&rule.body) || rest_raises, |mutator| mutator.pattern(pattern));
                self.locals.extend(pattern.variables());
            }
            self.expression(&rule.body);
            self.locals.truncate(scope);
        }
    }

    fn pattern(&mut self, pattern: &Pattern) {
        if let PatternKind::Constant(Constant::Int(number)) = pattern.kind {
            self.propose("wrong operator or constant", pattern.span, (number + 1).to_string());
        }
        if pattern.variables().is_empty() {
            self.propose("missing check", pattern.span, "_");
        }
        pattern.parts().into_iter().for_each(|part| grow(|| self.pattern(part)));
    }

    /// Proposes the changes to the outermost construct.
    fn change(&mut self, expression: &Expr) {
        let span = expression.span;
        match &expression.kind {
            ExprKind::Constant(Constant::Int(number)) => {
                for other in [number + 1, number - 1] {
                    let text = if other < 0 { format!("({other})") } else { other.to_string() };
                    self.propose("wrong operator or constant", span, text);
                }
            }
            ExprKind::Variable(name)
                if name.path.is_empty() && self.locals.contains(&name.name) =>
            {
                for other in self.locals.clone().into_iter().filter(|it| *it != name.name) {
                    self.propose("wrong name", name.span, other.as_str());
                }
            }
            ExprKind::Variable(name) | ExprKind::Constructor(name) => {
                let family = self.families.iter().rfind(|family| family.contains(&name.name));
                for other in family.cloned().unwrap_or_default() {
                    self.propose("wrong operator or constant", name.span, other.as_str());
                }
                self.alike(self.slice(name.span), name.span);
            }
            ExprKind::Tuple(parts) => parts.windows(2).for_each(|it| self.swap(&it[0], &it[1])),
            ExprKind::Apply(_, arguments) => {
                arguments.windows(2).for_each(|it| self.swap(&it[0], &it[1]));
                for argument in arguments {
                    self.propose("dropped binding or call", span, self.enclosed(argument));
                }
            }
            ExprKind::Unary(_, operand) => {
                self.propose("dropped binding or call", span, self.enclosed(operand));
            }
            ExprKind::Binary(sign, operands) => self.operator(span, sign, operands),
            _ => {}
        }
    }

    fn alike(&mut self, word: &str, span: Span) {
        let word = if word == "%" { "mod" } else { word };
        let others = ALIKE.iter().filter(|words| words.contains(&word)).copied().flatten();
        for &other in others.filter(|&&other| other != word) {
            self.propose("wrong operator or constant", span, other.replace("mod", "%"));
        }
    }

    fn operator(&mut self, whole: Span, sign: &Ident, [left, right]: &[Expr; 2]) {
        self.alike(&sign.name, sign.span);
        let (first, second) = (self.enclosed(left), self.enclosed(right));
        self.propose("skipped operand", whole, &first);
        self.propose("skipped operand", whole, &second);
        if sign.name == "::" {
            self.propose("swapped operands", whole, format!("({second} @ [{first}])"));
        } else if !COMMUTATIVE.contains(&sign.name.as_str()) {
            self.swap(left, right);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changes_code_and_marks_guards() {
        let text = "fun f a n = if n < 0 then failwith \"a - 1\" else a - (n + 1) * 2";
        let all = mutants(text);
        let find = |name: &str| all.iter().find(|mutant| mutant.describe(text) == name);
        assert!(find("1:18 < => <=").unwrap().is_in_guard);
        assert!(!find("1:49 a - (n + 1) * 2 => ((n + 1) * 2) - a").unwrap().is_in_guard);
        assert!(all.iter().all(|mutant| !(27..43).contains(&mutant.span.start)));
    }
}
