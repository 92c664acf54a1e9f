//! One walk over a parsed file, for its outline, its constants and the code that runs at top level.

use std::collections::HashSet;

use plkit_base::{Name, Source, Span, grow};
use plkit_nml_syntax::{
    Constant, Declaration, DeclarationKind, Expr, ExprKind, Functor, LongName, Pattern,
    PatternKind, Program, Rule, Structure, StructureKind, Values,
};
use plkit_term::Literals;

use crate::rules::{Deed, Module, Outline, Outliner};

/// The operators that change what a reference holds.
const ASSIGNMENTS: [&str; 7] = [":=", "+=", "-=", "*=", "/=", "++", "--"];

pub(super) struct Survey {
    pub(super) outline: Outline,
    pub(super) literals: Literals,
    /// Each `val` and `fun` of the file and of its structures, in order.
    pub(super) items: Vec<Span>,
}

struct Walk<'a> {
    outliner: Outliner,
    literals: Literals,
    items: Vec<Span>,
    line_starts: Vec<u32>,
    /// The functors, whose bodies are read again where they are applied.
    functors: Vec<&'a Functor>,
}

impl Survey {
    pub(super) fn of(source: &Source, program: &Program) -> Survey {
        let line_starts = source.lines().iter().map(|(span, _)| span.start).collect();
        let (outliner, literals, items, functors) = Default::default();
        let mut walk = Walk { outliner, literals, items, line_starts, functors };
        walk.declarations(&program.declarations);
        let Walk { outliner, mut literals, items, .. } = walk;
        let (mut integers, mut strings) = (HashSet::new(), HashSet::new());
        literals.integers.retain(|&number| integers.insert(number));
        literals.strings.retain(|text| strings.insert(text.clone()));
        Survey { outline: outliner.finish(), literals, items }
    }
}

fn words(name: &LongName) -> Vec<&str> {
    name.path.iter().chain([&name.name]).map(Name::as_str).collect()
}

impl<'a> Walk<'a> {
    fn line(&self, span: Span) -> usize {
        self.line_starts.partition_point(|&start| start <= span.start)
    }

    fn declarations(&mut self, declarations: &'a [Declaration]) {
        declarations.iter().for_each(|declaration| grow(|| self.declaration(declaration)));
    }

    fn declaration(&mut self, declaration: &'a Declaration) {
        let mark = self.outliner.mark();
        match &declaration.kind {
            DeclarationKind::Values(values) => {
                self.items.push(declaration.span);
                self.values(values);
            }
            DeclarationKind::Local(hidden, shown) => {
                self.declarations(hidden);
                let middle = self.outliner.mark();
                self.declarations(shown);
                let shown = self.outliner.leave_module(middle);
                self.outliner.leave(mark);
                self.outliner.open(shown, true);
            }
            DeclarationKind::Open(name) => {
                self.outliner.open(self.outliner.module(&words(name)), false);
            }
            DeclarationKind::Structures(structures) => {
                let modules: Vec<_> = structures.iter().map(|it| self.structure(&it.1)).collect();
                for ((name, _), module) in structures.iter().zip(modules) {
                    self.outliner.bind_module(&name.name, module);
                }
            }
            DeclarationKind::Functor(functor) => {
                for (name, _) in &functor.parameters {
                    self.outliner.bind_module(&name.name, Module::Unknown);
                }
                self.structure(&functor.body);
                self.outliner.leave(mark);
                self.functors.push(functor);
                let module = self.outliner.functor(self.functors.len() - 1);
                self.outliner.bind_module(&functor.name.name, module);
            }
            _ => {}
        }
    }

    fn structure(&mut self, structure: &'a Structure) -> Module {
        grow(|| match &structure.kind {
            StructureKind::Named(name) => self.outliner.module(&words(name)),
            StructureKind::Constrained(inner, _) => self.structure(inner),
            StructureKind::Apply(functor, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|it| self.structure(it)).collect();
                let functor = self.outliner.module(&words(functor));
                let Some((index, outer)) = self.outliner.enter_functor(&functor) else {
                    return functor;
                };
                let (functor, known) = (self.functors[index], self.items.len());
                for ((name, _), argument) in functor.parameters.iter().zip(arguments) {
                    self.outliner.bind_module(&name.name, argument);
                }
                let result = self.structure(&functor.body);
                self.outliner.leave_functor(outer);
                self.items.truncate(known);
                result
            }
            StructureKind::Body(declarations) => {
                let mark = self.outliner.mark();
                self.declarations(declarations);
                self.outliner.leave_module(mark)
            }
        })
    }

    fn values(&mut self, values: &Values) {
        let mut define = |(pattern, _): &(Pattern, Expr)| {
            let names = self.variables(pattern);
            let name = names.first().map_or("", Name::as_str);
            (self.outliner.define(name, self.line(pattern.span)), names)
        };
        let plain: Vec<_> = values.plain.iter().map(&mut define).collect();
        let recursive: Vec<_> = values.recursive.iter().map(&mut define).collect();
        self.bodies(&values.plain, &plain);
        self.bind(&recursive);
        self.bodies(&values.recursive, &recursive);
        self.bind(&plain);
    }

    fn bind(&mut self, definitions: &[(usize, Vec<Name>)]) {
        for (definition, names) in definitions {
            names.iter().for_each(|name| self.outliner.bind(name, Some(*definition)));
        }
    }

    fn bodies(&mut self, bindings: &[(Pattern, Expr)], definitions: &[(usize, Vec<Name>)]) {
        for ((_, body), &(definition, _)) in bindings.iter().zip(definitions) {
            if !matches!(body.kind, ExprKind::Fn(_)) {
                self.outliner.evaluate(definition);
            }
            let outer = self.outliner.current.replace(definition);
            self.expression(body);
            self.outliner.current = outer;
        }
    }

    /// The variables of a pattern. Its constants are noted on the way.
    fn variables(&mut self, pattern: &Pattern) -> Vec<Name> {
        for part in pattern.all() {
            if let PatternKind::Constant(constant) = &part.kind {
                self.constant(constant);
            }
        }
        pattern.variables()
    }

    fn constant(&mut self, constant: &Constant) {
        match constant {
            Constant::Int(number) => self.literals.integers.push(*number),
            Constant::Str(bytes) => self.literals.strings.extend(String::from_utf8(bytes.to_vec())),
            Constant::Real(_) | Constant::Char(_) => {}
        }
    }

    fn rules(&mut self, rules: &[Rule]) {
        for rule in rules {
            let mark = self.outliner.mark();
            for pattern in &rule.row {
                self.variables(pattern).iter().for_each(|name| self.outliner.bind(name, None));
            }
            self.expression(&rule.body);
            self.outliner.leave(mark);
        }
    }

    fn all<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expr>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn operator(&mut self, name: Name, span: Span) {
        if ASSIGNMENTS.contains(&name.as_str()) {
            self.outliner.note(Deed::Mutation, self.line(span));
        }
        self.outliner.mention(&[], &name, self.line(span));
    }

    fn expression(&mut self, expression: &Expr) {
        let (mark, line) = (self.outliner.mark(), self.line(expression.span));
        grow(|| match &expression.kind {
            ExprKind::Constant(constant) => self.constant(constant),
            ExprKind::Variable(name) => {
                self.outliner.mention(&words(name)[..name.path.len()], &name.name, line);
            }
            ExprKind::SetIndex(parts) => {
                self.outliner.note(Deed::Mutation, line);
                self.all(&**parts);
            }
            ExprKind::Let(declarations, body) => {
                declarations.iter().for_each(|values| self.values(values));
                self.expression(body);
            }
            ExprKind::Unary(sign, operand) => match (sign.name.as_str(), &operand.kind) {
                ("-", ExprKind::Constant(Constant::Int(n))) => self.literals.integers.push(-n),
                _ => {
                    self.operator(sign.name, sign.span);
                    self.expression(operand);
                }
            },
            ExprKind::Binary(sign, operands) => {
                self.operator(sign.name, sign.span);
                self.all(&**operands);
            }
            ExprKind::Handle(subject, rules) | ExprKind::Case(subject, rules) => {
                self.expression(subject);
                self.rules(rules);
            }
            ExprKind::Fn(rules) => self.rules(rules),
            ExprKind::While(parts) => {
                self.outliner.note(Deed::Loop, line);
                self.all(&**parts);
            }
            ExprKind::For(counter, parts) => {
                self.outliner.note(Deed::Loop, line);
                self.expression(&parts[0]);
                self.outliner.bind(&counter.name, None);
                self.all(&parts[1..]);
            }
            _ => self.all(expression.parts()),
        });
        self.outliner.leave(mark);
    }
}
