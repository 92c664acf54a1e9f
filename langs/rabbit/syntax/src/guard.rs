//! Guards, quantifiers, and the formulas of queries.

use plkit_base::grow;

use crate::parser::{Context, Cursor, Parsed, Parser, error, nest};
use crate::{Binder, Expr, ExprKind, Ident, LongName, Operator, Quantifier, Side, Temporal};

/// Where a truth value is wanted, `(a, b)` means `a and b`.
pub(crate) fn as_guard(mut guard: Expr) -> Expr {
    guard.kind = match std::mem::replace(&mut guard.kind, ExprKind::Top) {
        ExprKind::Pair(sides) => {
            grow(|| ExprKind::Binary(Operator::And, sides.map(as_guard).into()))
        }
        other => other,
    };
    guard
}

pub(crate) fn conjunction(guards: Vec<Expr>) -> Expr {
    nest(guards.into_iter().map(as_guard).collect(), |[left, right]| Expr {
        span: left.span.to(right.span),
        kind: ExprKind::Binary(Operator::And, [left, right].into()),
    })
}

impl Parser<'_> {
    /// Conditions, with commas between them where a comma can mean nothing else.
    pub(crate) fn guard(&mut self) -> Parsed<Expr> {
        let mut guards = vec![self.expression()?];
        while !self.context.in_row && self.eat(",") {
            if self.starts_generator() {
                self.rewind(self.tokens.at - 1)?;
                break;
            }
            guards.push(self.expression()?);
        }
        Ok(conjunction(guards))
    }

    pub(crate) fn quantified(&mut self) -> Parsed<ExprKind> {
        let quantifier = if self.text() == "!" { Quantifier::All } else { Quantifier::Exists };
        let start = self.advance();
        let generators = self.closed_by(".", start, Self::qualifiers)?;
        Ok(ExprKind::Quantified(quantifier, generators, self.guard()?.into()))
    }

    pub(crate) fn path_formula(&mut self) -> Parsed<ExprKind> {
        let (operator, start) = (self.text(), self.advance());
        if !self.context.in_formula {
            let message = format!("`{operator}` may stand only in a query");
            return Err(error(start, &message, "declare one: `query Q = x: pre E. ...`"));
        }
        let quantifier =
            if operator.starts_with('A') { Quantifier::All } else { Quantifier::Exists };
        let temporal = match &operator[1..] {
            "X" => Temporal::Next,
            "F" => Temporal::Finally,
            "G" => Temporal::Globally,
            _ => {
                let binders = self.row(["(", ")"], Self::binder)?.try_into().map_err(|_| {
                    let help = format!("write `{operator} (x: pre E. ..., y: pre E. ...)`");
                    error(self.since(start), &format!("`{operator}` takes two formulas"), &help)
                })?;
                return Ok(ExprKind::Until(quantifier, binders));
            }
        };
        Ok(ExprKind::Path(quantifier, temporal, self.binder()?.into()))
    }

    pub(crate) fn binder(&mut self) -> Parsed<Binder> {
        if self.text() == "(" {
            let opening = self.advance();
            return self.closed_by(")", opening, |parser| parser.nested(Self::binder));
        }
        let (variable, side, subject) = self.binder_head().map_err(|mut error| {
            let help = "a formula starts with a binder, as in `x: pre E. ...`";
            error.help.get_or_insert(help.to_owned());
            error
        })?;
        let formula = self.within(Context { in_formula: true, ..self.context }, Self::guard)?;
        Ok(Binder { variable, side, subject, formula })
    }

    /// `x: pre E.`
    pub(crate) fn binder_head(&mut self) -> Parsed<(Ident, Option<Side>, LongName)> {
        let variable = self.name("the name of a variable")?;
        self.expect(":")?;
        let (side, opening, is_bracketed) = (self.side(), self.span(), self.eat("("));
        let subject = self.long_name("the name of an equation")?;
        if is_bracketed {
            self.close(")", opening)?;
        }
        if !self.eat(".") {
            let help = "a dot with a space after it ends the binder, as in `x: pre A.E. ...`";
            return Err(self.expected("`.`").help(help).into());
        }
        Ok((variable, side, subject))
    }

    pub(crate) fn side(&mut self) -> Option<Side> {
        match self.text() {
            "pre" => self.take_as(Some(Side::Pre)),
            "post" => self.take_as(Some(Side::Post)),
            _ => None,
        }
    }
}
