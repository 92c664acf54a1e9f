//! The forms that introduce names, and the types that K writes in them.

use plkit_base::{Name, Span};

use super::cursor::{Parsed, Parser};
use crate::ast::{Annotation, Declaration, Type};
use crate::lexer::Class;
use crate::{Kind, Procedure, Stage};

impl Parser<'_> {
    pub(super) fn declarations(&mut self) -> Parsed<Vec<Declaration>> {
        let mut declarations = Vec::new();
        while let start = self.here()
            && self.eat("type")
        {
            let (span, name) = (self.here(), self.name()?);
            self.expect("=", start)?;
            let opening = self.here();
            self.expect("{", start)?;
            let mut fields = vec![self.typed_name()?];
            while self.eat(",") || self.eat(";") {
                fields.push(self.typed_name()?);
            }
            self.expect("}", opening)?;
            declarations.push(Declaration { name, span, fields });
        }
        Ok(declarations)
    }

    /// What follows `let`.
    pub(super) fn binding(&mut self, start: Span) -> Parsed<Kind> {
        if self.eat("proc") {
            let procedure = Box::new(self.procedure(start)?);
            self.expect("in", start)?;
            return Ok(Kind::LetProc(procedure, self.whole()?));
        }
        let has_type = self.token(1).class == Class::Name || self.text(1) == "loc";
        let annotation = match has_type && self.stage == Stage::Typed {
            true => Some(Box::new(self.annotation()?)),
            false => None,
        };
        let name = self.name()?;
        self.expect(":=", start)?;
        let value = self.whole()?;
        self.expect("in", start)?;
        Ok(Kind::Let(name, value, self.whole()?, annotation))
    }

    fn procedure(&mut self, start: Span) -> Parsed<Procedure> {
        let name = self.name()?;
        let opening = self.here();
        self.expect("(", start)?;
        let (parameters, signature) = if self.stage == Stage::Typed {
            let (types, names) = self.list(opening, ")", Self::typed_name)?.into_iter().unzip();
            if !self.eat(":") {
                return Err(Box::new(self.expected("`:` and the result's type").help(ANNOTATE)));
            }
            (names, Some((types, self.annotation()?)))
        } else {
            (self.list(opening, ")", Self::name)?, None)
        };
        if self.fixed() == ":" {
            self.require(Stage::Typed, "type annotations")?;
        }
        self.expect("=", start)?;
        Ok(Procedure { name, parameters, body: *self.whole()?, signature })
    }

    fn typed_name(&mut self) -> Parsed<(Annotation, Name)> {
        let annotation = self.annotation()?;
        if matches!(self.fixed(), "," | ")" | "}" | ";" | ":") {
            return Err(Box::new(self.expected("a name after its type").help(ANNOTATE)));
        }
        Ok((annotation, self.name()?))
    }

    fn annotation(&mut self) -> Parsed<Annotation> {
        let (start, base) = (self.here(), self.text(0));
        if self.token(0).class != Class::Name && !matches!(base, "int" | "bool" | "unit") {
            let help = "a type is `int`, `bool`, `unit`, a declared name, or a type and `loc`";
            return Err(Box::new(self.expected("a type").help(help)));
        }
        self.at += 1;
        let mut ty = Type { base: base.into(), locs: 0 };
        while self.eat("loc") {
            ty.locs += 1;
        }
        Ok(Annotation { ty, span: self.since(start) })
    }
}

const ANNOTATE: &str =
    "K writes types as in `let proc f(int x) : int = ...` and `type t = {int x}`";
