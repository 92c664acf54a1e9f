//! The labelled tree of a program in Proc, Fun or the language of mutable variables.

use plkit_base::{Category, Diagnostic, Name, Span, grow, word};
use plkit_syntax::{Definition, Expr, Function, Kind};

use crate::names::{Names, Scope, unbound};
use crate::text::{self, applied, commas, quoted};
use crate::{Labelled, Point};

/// Labels a program, each construct before its parts. A function of a `letrec` has a label too.
pub fn of_chapter(program: &Expr) -> Result<Labelled, Diagnostic> {
    let mut labeller = Labeller::default();
    labeller.expression(program)?;
    let Labeller { points, names, .. } = labeller;
    let body = include_str!("chapter.n").to_owned() + &text::nodes(1, &points);
    Ok(Labelled { structure: text::structure(&body, &names.all), points })
}

#[derive(Default)]
struct Labeller {
    points: Vec<Point>,
    names: Names,
    scope: Scope<Name>,
}

type Text = Result<String, Diagnostic>;

impl Labeller {
    /// Takes the next label for a node, and returns it.
    fn label(&mut self, span: Span, node: impl FnOnce(&mut Self) -> Text) -> Text {
        let position = self.points.len();
        self.points.push(Point { span, node: String::new() });
        self.points[position].node = grow(|| node(self))?;
        Ok((position + 1).to_string())
    }

    fn expression(&mut self, expr: &Expr) -> Text {
        self.label(expr.span, |labeller| labeller.node(expr))
    }

    fn node(&mut self, expr: &Expr) -> Text {
        let constructor = match &expr.kind {
            Kind::Num(n) => {
                let fits = |n: &i64| (word::MIN..=word::MAX).contains(n);
                return n.small().filter(fits).map(text::number).ok_or_else(|| too_large(expr));
            }
            Kind::Var(x) => return Ok(applied("Var", &[self.variable(*x, expr)?])),
            Kind::Assign(x, value) => {
                return Ok(applied("Assign", &[self.variable(*x, expr)?, self.expression(value)?]));
            }
            Kind::CallRef(f, x) => {
                return Ok(applied("CallRef", &[self.expression(f)?, self.variable(*x, expr)?]));
            }
            Kind::Let(x, value, body) => {
                let (unique, value) = (self.names.fresh(*x), self.expression(value)?);
                return Ok(applied("Let", &[quoted(unique), value, self.under(*x, unique, body)?]));
            }
            Kind::Fun(function) => return self.function(function),
            Kind::Letrec(group, body) => return self.letrec(group, body),
            Kind::True => "Bool true",
            Kind::False => "Bool false",
            Kind::Unit => "Unit",
            Kind::Nil => "Empty",
            Kind::Add(..) => "Add",
            Kind::Sub(..) => "Sub",
            Kind::Mul(..) => "Mul",
            Kind::Div(..) => "Div",
            Kind::IsZero(_) => "IsZero",
            Kind::Equal(..) => "Equal",
            Kind::Less(..) => "Less",
            Kind::Not(_) => "Not",
            Kind::If(..) => "If",
            Kind::Call(..) => "Call",
            Kind::Cons(..) => "Cons",
            Kind::Append(..) => "Append",
            Kind::Head(_) => "Head",
            Kind::Tail(_) => "Tail",
            Kind::IsNil(_) => "IsNil",
            Kind::Print(_) => "Print",
            Kind::Seq(..) => "Seq",
            _ => {
                let message = format!("`{}` cannot be analysed", expr.form().shape());
                let error = Diagnostic::new(Category::Usage, message).label(expr.span, "");
                return Err(error.help("give a program in `proc`, `fun`, `mut` or `k--`"));
            }
        };
        let parts = expr.children().into_iter().map(|part| self.expression(part));
        Ok(applied(constructor, &parts.collect::<Result<Vec<_>, _>>()?))
    }

    fn variable(&self, x: Name, user: &Expr) -> Text {
        self.scope.find(x).map(quoted).ok_or_else(|| unbound(x, "variable", user.span))
    }

    fn under(&mut self, x: Name, unique: Name, body: &Expr) -> Text {
        self.scope.enter(x, unique);
        let body = self.expression(body);
        self.scope.leave(x);
        body
    }

    fn function(&mut self, Function { parameter, body, .. }: &Function) -> Text {
        let unique = self.names.fresh(*parameter);
        Ok(applied("Fun", &[quoted(unique), self.under(*parameter, unique, body)?]))
    }

    fn letrec(&mut self, group: &[Definition], body: &Expr) -> Text {
        let names: Vec<Name> = group.iter().map(|f| self.names.fresh(f.name)).collect();
        group.iter().zip(&names).for_each(|(f, &unique)| self.scope.enter(f.name, unique));
        let mut functions = Vec::new();
        for (Definition { function, .. }, unique) in group.iter().zip(names) {
            let label = self.label(function.body.span, |labeller| labeller.function(function))?;
            functions.push(format!("({}, {label})", quoted(unique)));
        }
        let body = self.expression(body)?;
        group.iter().for_each(|f| self.scope.leave(f.name));
        Ok(format!("Letrec ([{}], {body})", commas(functions)))
    }
}

fn too_large(number: &Expr) -> Diagnostic {
    Diagnostic::new(Category::Limit, "this integer does not fit in the 63 bits of an analysis")
        .label(number.span, "")
        .help(format!("use integers from {} to {}", word::MIN, word::MAX))
}
