//! The work of an algorithm, written down step by step.

use std::collections::VecDeque;

use plkit_base::derivation::{Row, Table};
use plkit_base::{Name, Source, counted};
use plkit_typesys::{Mismatch, Scheme, Symbol, Type};

use super::error::{SHOWN, reason};
use super::infer::{Demand, Equation};
use super::types::{Names, distinct};
use super::{Algorithm, M, Term, Types};
use crate::{Expr, printer};

/// The rows that a long table keeps at its end, where the error is.
const TAIL: usize = 12;

pub(super) struct Worksheet<'s> {
    source: &'s Source,
    is_whole: bool,
    names: Names,
    equations: Rows,
    steps: Rows,
    /// The first cells of the step under way, and the variables that it may solve.
    attempt: (Vec<String>, Vec<Type>),
}

/// The first rows of a table and its last.
#[derive(Default)]
struct Rows {
    room: usize,
    first: Vec<Row>,
    last: VecDeque<Row>,
    folded: usize,
    numbered: usize,
}

impl Rows {
    fn push(&mut self, row: Row) {
        if self.first.len() < self.room {
            return self.first.push(row);
        }
        self.last.push_back(row);
        if self.last.len() > TAIL {
            self.last.pop_front();
            self.folded += 1;
        }
    }

    fn push_numbered(&mut self, mut cells: Vec<String>) {
        self.numbered += 1;
        cells.insert(0, self.numbered.to_string());
        self.push(Row::Cells(cells));
    }

    fn into_table(mut self, title: &'static str, header: &'static [&'static str]) -> Table {
        let gap = format!("… {} folded (--full for more)", counted(self.folded, "row"));
        self.first
            .extend((self.folded > 0).then_some(Row::Remark(gap)).into_iter().chain(self.last));
        Table { title, header, rows: self.first }
    }
}

impl<'s> Worksheet<'s> {
    pub(super) fn new(source: &'s Source, is_whole: bool) -> Worksheet<'s> {
        let rows = || Rows { room: if is_whole { 100_000 } else { 48 }, ..Rows::default() };
        let (names, attempt) = Default::default();
        Worksheet { source, is_whole, names, equations: rows(), steps: rows(), attempt }
    }

    pub(super) fn tables(self, algorithm: Algorithm) -> Vec<Table> {
        const STEP: &[&str] = &["", "at", "rule", "equation, as now known", "outcome"];
        let title = match algorithm {
            Algorithm::Equations => "Unification",
            Algorithm::M => {
                "Algorithm M: from the top down, each expression against what is expected of it"
            }
            Algorithm::W => {
                "Algorithm W: from the bottom up, the parts before what their rule demands"
            }
        };
        let equations = self.equations.into_table("Equations", &["", "at", "rule", "equation"]);
        let tables = [equations, self.steps.into_table(title, STEP)];
        tables.into_iter().filter(|table| !table.rows.is_empty()).collect()
    }

    /// An equation is set aside, to be solved later.
    pub(super) fn collected(&mut self, types: &mut Types, equation: Equation) {
        let (cells, _) = self.cells(equation, |ty| types.as_built(ty, SHOWN));
        self.equations.push_numbered(cells);
    }

    pub(super) fn attempt(&mut self, types: &mut Types, equation: Equation) {
        self.attempt = self.cells(equation, |ty| types.outline(ty, SHOWN));
    }

    /// How the attempt ended: with a failure, or with what is new about its variables.
    pub(super) fn outcome(&mut self, types: &mut Types, failure: Option<&Mismatch<M>>) {
        let (mut cells, variables) = std::mem::take(&mut self.attempt);
        let mut news = Vec::new();
        for variable in distinct(variables.into_iter()) {
            let (name, term) = (self.names.variable(variable), types.outline(variable, SHOWN));
            if *term.root() != Symbol::Variable(variable) {
                news.push(format!("{name} ↦ {}", self.names.show(&term)));
            } else if let Some((restriction, _)) = types.constraint(variable) {
                news.push(format!("{name} : {}", restriction.word()));
            }
        }
        cells.push(match failure {
            Some(mismatch) => format!("fails: {}", reason(mismatch, &mut self.names)),
            None if news.is_empty() => "holds".to_owned(),
            None => news.join("\n"),
        });
        self.steps.push_numbered(cells);
    }

    /// W has the type of an expression.
    pub(super) fn inferred(&mut self, types: &mut Types, expr: &Expr, ty: Type) {
        let ty = format!("has type {}", self.names.show(&types.outline(ty, SHOWN)));
        let (at, rule) = (self.code(expr), expr.form().rule().to_owned());
        self.steps.push(Row::Cells(vec![String::new(), at, rule, String::new(), ty]));
    }

    pub(super) fn declared(&mut self, types: &mut Types, name: Name, scheme: Scheme) {
        let term = types.outline(scheme.body(), SHOWN);
        let body = self.names.with_restrictions(types, &term);
        let quantified = distinct(term.variables()).filter(|&it| types.quantifies(scheme, it));
        let quantified: Vec<_> = quantified.map(|it| self.names.variable(it)).collect();
        self.steps.push(Row::Remark(match quantified[..] {
            _ if scheme.is_simple() => format!("({name} : {body}; expansive, so not generalised)"),
            [] => format!("({name} : {body}; nothing to generalise)"),
            _ => format!("(generalised: {name} : ∀{}. {body})", quantified.join(" ")),
        }));
    }

    pub(super) fn unbound(&mut self, name: Name) {
        self.steps.push(Row::Remark(format!("fails: {name} is not bound")));
    }

    fn cells(
        &mut self,
        equation: Equation,
        mut write: impl FnMut(Type) -> Term,
    ) -> (Vec<String>, Vec<Type>) {
        let found = write(equation.found);
        let mut variables: Vec<Type> = found.variables().collect();
        let text = match equation.demand {
            Demand::Meets(restriction) => {
                format!("{} : {}", self.names.show(&found), restriction.word())
            }
            Demand::Equals(needed) => {
                let needed = write(needed);
                variables.extend(needed.variables());
                format!("{} = {}", self.names.show(&needed), self.names.show(&found))
            }
        };
        (vec![self.code(equation.expr), equation.rule.to_owned(), text], variables)
    }

    fn code(&self, expr: &Expr) -> String {
        printer::excerpt(self.source, expr, if self.is_whole { 400 } else { 30 })
    }
}
