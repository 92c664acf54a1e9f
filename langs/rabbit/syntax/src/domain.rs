//! Sets, lattices and types, which share their operators.

use plkit_nml_syntax::fragment;

use crate::lexer::Kind as Token;
use crate::parser::{Cursor, Parsed, Parser, nest};
use crate::{Domain, DomainKind, Ident, Kind, Rule, Ty, TyKind};

impl Parser<'_> {
    pub(crate) fn domain(&mut self) -> Parsed<Domain> {
        let (start, set) = (self.span(), self.plain_domain()?);
        if !self.eat("constraint") {
            return Ok(set);
        }
        let kind = DomainKind::Constrained(set.into(), self.nested(Self::constraints)?.into());
        Ok(Domain { kind, span: self.since(start) })
    }

    /// A domain without `constraint`.
    pub(crate) fn plain_domain(&mut self) -> Parsed<Domain> {
        self.nested(|parser| {
            let start = parser.span();
            let summands = parser.separated("+", |parser| {
                Ok(nest(parser.separated("*", Self::atomic_domain)?, |[left, right]| Domain {
                    span: left.span.to(right.span),
                    kind: DomainKind::Product([left, right].into()),
                }))
            })?;
            let left = match <[Domain; 1]>::try_from(summands) {
                Ok([only]) => only,
                Err(all) => Domain { kind: DomainKind::Sum(all), span: parser.since(start) },
            };
            if !parser.eat("->") {
                return Ok(left);
            }
            let kind = DomainKind::Arrow([left, parser.plain_domain()?].into());
            Ok(Domain { kind, span: parser.since(start) })
        })
    }

    fn atomic_domain(&mut self) -> Parsed<Domain> {
        let start = self.span();
        let kind = match self.kind().clone() {
            Token::Name => DomainKind::Named(self.long_name("the name of a set or a lattice")?),
            Token::Fragment(range) => {
                match self.attempt(|parser| parser.fragment(range.clone(), fragment::structure))? {
                    Some(structure) => DomainKind::NmlStructure(structure),
                    None => DomainKind::NmlType(self.fragment(range, fragment::ty)?),
                }
            }
            _ if self.eat("power") => DomainKind::Power(self.nested(Self::atomic_domain)?.into()),
            _ if self.eat("flat") => DomainKind::Flat(self.nested(Self::atomic_domain)?.into()),
            _ if self.eat("order") => self.order()?,
            _ if self.eat("(") => {
                let mut inner = self.closed_by(")", start, Self::domain)?;
                std::mem::replace(&mut inner.kind, DomainKind::Sum(Vec::new()))
            }
            _ if self.text() != "{" => return Err(self.expected("a set or a lattice")),
            _ if self.ahead(1).text == "}" || matches!(self.ahead(2).text, "," | "}") => {
                DomainKind::Enumeration(self.names("the name of an element")?)
            }
            _ => {
                self.advance();
                let least = self.closed_by("...", start, Self::expression)?;
                DomainKind::Interval([least, self.closed_by("}", start, Self::expression)?].into())
            }
        };
        Ok(Domain { kind, span: self.since(start) })
    }

    /// `{a, b}`
    pub(crate) fn names(&mut self, wanted: &str) -> Parsed<Vec<Ident>> {
        self.row(["{", "}"], |parser| parser.name(wanted))
    }

    fn order(&mut self) -> Parsed<DomainKind> {
        let set = self.plain_domain()?.into();
        self.expect("with")?;
        let (mut join, meet) = (self.operator("join")?, self.operator("meet")?);
        if join.is_none() {
            join = self.operator("join")?;
        }
        if join.is_none() && meet.is_none() {
            return Err(self.expected("`join` or `meet`"));
        }
        Ok(DomainKind::Order { set, join, meet })
    }

    fn operator(&mut self, keyword: &str) -> Parsed<Option<Vec<Rule>>> {
        self.eat(keyword).then(|| self.rules()).transpose()
    }

    pub(crate) fn ty(&mut self) -> Parsed<Ty> {
        self.nested(|parser| {
            let start = parser.span();
            let summands = parser.separated("+", |parser| {
                Ok(nest(parser.separated("*", Self::atomic_type)?, |[left, right]| Ty {
                    span: left.span.to(right.span),
                    kind: TyKind::Product([left, right].into()),
                }))
            })?;
            let left = match <[Ty; 1]>::try_from(summands) {
                Ok([only]) => only,
                Err(all) => Ty { kind: TyKind::Sum(all), span: parser.since(start) },
            };
            if !parser.eat("->") {
                return Ok(left);
            }
            let kind = TyKind::Arrow([left, parser.ty()?].into());
            Ok(Ty { kind, span: parser.since(start) })
        })
    }

    fn atomic_type(&mut self) -> Parsed<Ty> {
        let start = self.span();
        let kind = match self.kind().clone() {
            Token::Name => TyKind::Named(self.long_name("the name of a set or a lattice")?),
            Token::Fragment(range) => TyKind::Nml(self.fragment(range, fragment::ty)?),
            _ if self.eat("int") => TyKind::Int,
            _ if self.eat("bool") => TyKind::Bool,
            _ if self.eat("power") => TyKind::Power(self.nested(Self::atomic_type)?.into()),
            _ if self.eat("flat") => TyKind::Flat(self.nested(Self::atomic_type)?.into()),
            _ if self.eat("(") => {
                std::mem::replace(&mut self.closed_by(")", start, Self::ty)?.kind, TyKind::Int)
            }
            _ => return Err(self.expected("a type")),
        };
        let mut ty = Ty { kind, span: self.since(start) };
        while let Some(kind) = self.mark() {
            ty = Ty { kind: TyKind::Marked(ty.into(), kind), span: self.since(start) };
        }
        Ok(ty)
    }

    /// `:kind`, if that comes next. `: power S` is a type instead.
    pub(crate) fn mark(&mut self) -> Option<Kind> {
        let precedes_type = matches!(self.ahead(2).kind, Token::Name | Token::Fragment(_))
            || matches!(self.ahead(2).text, "int" | "bool" | "power" | "flat" | "(");
        let kind = match (self.text(), self.ahead(1).text) {
            (":", "syntree") => Kind::Syntree,
            (":", "index") => Kind::Index,
            (":", "integer") => Kind::Integer,
            (":", "power") if !precedes_type => Kind::Power,
            (":", "sum") => Kind::Sum,
            (":", "product") => Kind::Product,
            (":", "arrow") => Kind::Arrow,
            _ => return None,
        };
        self.advance();
        self.take_as(Some(kind))
    }
}
