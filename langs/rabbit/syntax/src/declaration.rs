//! The declarations of an analysis.

use crate::expression::map_of;
use crate::parser::{Binding, Context, Cursor, Parsed, Parser, error};
use crate::{
    Declaration, DeclarationKind, Expr, ExprKind, Ident, Pattern, PatternKind, Rule, Sort, Values,
};

impl Parser<'_> {
    /// The declaration that comes next, if one does.
    pub(crate) fn declaration(&mut self) -> Parsed<Option<Declaration>> {
        let start = self.span();
        let kind = match self.text() {
            "val" | "fun" | "map" => DeclarationKind::Values(self.values()?),
            _ if let Some(sort) = self.sort() => {
                let name = self.name("the name of a set or a lattice")?;
                self.expect("=")?;
                DeclarationKind::Domain(sort, name, self.domain()?)
            }
            keyword @ ("widen" | "narrow") => {
                self.advance();
                let lattice = self.long_name("the name of a lattice")?;
                self.expect("with")?;
                let form = if keyword == "widen" {
                    DeclarationKind::Widen
                } else {
                    DeclarationKind::Narrow
                };
                form(lattice, self.rules()?)
            }
            _ if self.eat("eqn") => {
                self.eat("rec");
                DeclarationKind::Equations(self.bindings(Binding::Equation, Self::equation)?)
            }
            _ if self.eat("query") => {
                DeclarationKind::Queries(self.bindings(Binding::Query, |parser| {
                    let name = parser.name("the name of a query")?;
                    parser.expect("=")?;
                    Ok((name, parser.binder()?))
                })?)
            }
            _ if self.eat("ccr") => {
                DeclarationKind::Closure(self.separated("|", Self::closure_rule)?)
            }
            _ if self.eat("cim") => DeclarationKind::Images(self.separated("|", Self::image)?),
            _ => return Ok(None),
        };
        Ok(Some(Declaration { kind, span: self.since(start) }))
    }

    pub(crate) fn sort(&mut self) -> Option<Sort> {
        match self.text() {
            "set" => self.take_as(Some(Sort::Set)),
            "lattice" => self.take_as(Some(Sort::Lattice)),
            _ => None,
        }
    }

    /// The declarations of a `let`.
    pub(crate) fn local_declarations(&mut self) -> Parsed<Vec<Values>> {
        let mut declarations = vec![self.nested(Self::values)?];
        while matches!(self.text(), "val" | "fun" | "map") {
            declarations.push(self.nested(Self::values)?);
        }
        Ok(declarations)
    }

    fn values(&mut self) -> Parsed<Values> {
        if self.eat("val") {
            let is_recursive = self.eat("rec");
            let binding =
                |parser: &mut Self| Ok((parser.pattern_before("=")?, parser.expression()?));
            return Ok(Values { is_recursive, bindings: self.bindings(Binding::Value, binding)? });
        }
        let is_recursive = self.eat("fun");
        if !is_recursive && !self.eat("map") {
            return Err(self.expected("`val`, `fun` or `map`"));
        }
        let bindings = self.bindings(Binding::Clauses, |parser| {
            let name = parser.name("the name of a function")?;
            let body = parser.clauses(name, if is_recursive { ExprKind::Fn } else { map_of })?;
            Ok((Pattern { kind: PatternKind::Name(name.into()), span: name.span }, body))
        })?;
        Ok(Values { is_recursive, bindings })
    }

    fn equation(&mut self) -> Parsed<(Ident, Expr)> {
        let name = self.name("the name of an equation")?;
        Ok((
            name,
            if self.eat("=") { self.expression()? } else { self.clauses(name, ExprKind::Fn)? },
        ))
    }

    /// `p = e | name p = e`, after the first `name`.
    fn clauses(&mut self, name: Ident, form: fn(Vec<Rule>) -> ExprKind) -> Parsed<Expr> {
        let mut rules = Vec::new();
        loop {
            rules.push(Rule { pattern: self.pattern_before("=")?, body: self.expression()? });
            if !self.eat("|") {
                return Ok(Expr { kind: form(rules), span: self.since(name.span) });
            }
            let next = self.name(&format!("`{}`, to start its next clause", name.name))?;
            if next.name != name.name {
                let message = format!("this clause is for `{}`, not `{}`", next.name, name.name);
                let help = "repeat the name in each clause, or start another function with `and`";
                return Err(error(next.span, &message, help).label(name.span, "the first").into());
            }
        }
    }

    fn bindings<T>(
        &mut self,
        binding: Binding,
        item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let context = Context { binding: Some(binding), ..self.context };
        self.within(context, |parser| parser.separated("and", item))
    }

    /// Whether the `and` at hand starts another binding. If it can, it does.
    pub(crate) fn and_starts_binding(&mut self) -> Parsed<bool> {
        let Some(binding) = self.context.binding else { return Ok(false) };
        let left_side = self.peek(|parser| {
            parser.advance();
            if binding != Binding::Value {
                parser.name("a name")?;
            }
            match binding {
                Binding::Equation if parser.text() == "=" => Ok(()),
                Binding::Query => {
                    parser.expect("=")?;
                    while parser.eat("(") {}
                    parser.binder_head().map(drop)
                }
                // `and n - 1 = m` is no clause for `-1`.
                Binding::Clauses | Binding::Equation if parser.text() == "-" => parser.expect("="),
                _ => parser.pattern_before("=").map(drop),
            }
        })?;
        Ok(left_side.is_some())
    }
}
