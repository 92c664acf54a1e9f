//! The constructs that start with a keyword and reach to the right, and their annotations.

use plkit_base::{Limit, Name};

use super::{Parsed, Parser};
use crate::form::Level;
use crate::lexer::Sort;
use crate::{Annotation, Definition, Form, Function, Kind};

/// Annotations are compared, copied and dropped by plain recursion, so they stay shallow.
const DEEPEST_ANNOTATION: usize = 1000;

impl Parser<'_> {
    pub(super) fn let_in(&mut self) -> Parsed<Kind> {
        let (keyword, shape) = (self.advance(), Form::Let.shape());
        let x = self.name(shape)?;
        self.expect("=", keyword, shape)?;
        let bound = self.enclosed()?;
        self.expect("in", keyword, shape)?;
        Ok(Kind::Let(x, bound.into(), self.expression(Level::Binder)?.into()))
    }

    pub(super) fn conditional(&mut self) -> Parsed<Kind> {
        let (keyword, shape) = (self.advance(), Form::If.shape());
        let condition = self.enclosed()?;
        self.expect("then", keyword, shape)?;
        let yes = self.enclosed()?;
        self.expect("else", keyword, shape)?;
        let no = self.expression(Level::Conditional)?;
        Ok(Kind::If(condition.into(), yes.into(), no.into()))
    }

    pub(super) fn fun(&mut self) -> Parsed<Kind> {
        self.advance();
        let (parameter, annotation) = self.parameter(Form::Fun.shape())?;
        let in_fun = std::mem::replace(&mut self.in_fun, true);
        let body = self.expression(Level::Binder)?;
        self.in_fun = in_fun;
        Ok(Kind::Fun(Function { parameter, annotation, body }.into()))
    }

    pub(super) fn letrec(&mut self) -> Parsed<Kind> {
        let (keyword, shape) = (self.advance(), Form::Letrec.shape());
        let mut definitions = Vec::new();
        while definitions.is_empty() || self.eat("and") {
            let result = if self.at_result_type() { Some(self.annotation(0)?) } else { None };
            let name = self.name(shape)?;
            let (parameter, annotation) = self.parameter(shape)?;
            self.expect("=", keyword, shape)?;
            let function = Function { parameter, annotation, body: self.enclosed()? };
            definitions.push(Definition { name, result, function });
        }
        self.expect("in", keyword, shape)?;
        Ok(Kind::Letrec(definitions.into(), self.expression(Level::Binder)?.into()))
    }

    /// `x`, `(x)` or `(x : t)`.
    fn parameter(&mut self, shape: &str) -> Parsed<(Name, Option<Annotation>)> {
        let opener = self.peek();
        if !self.eat("(") {
            return Ok((self.name(shape)?, None));
        }
        let x = self.name(shape)?;
        let annotation = if self.eat(":") { Some(self.annotation(0)?) } else { None };
        self.expect(")", opener, shape)?;
        Ok((x, annotation))
    }

    /// `int` and `bool` are no keywords: `letrec int x = ...` defines a function named `int`.
    fn at_result_type(&self) -> bool {
        let names_follow = self.ahead(1).sort == Sort::Name && self.ahead(2).fixed() != "=";
        match self.peek().text {
            "(" => true,
            "int" | "bool" => self.ahead(1).fixed() == "->" || names_follow,
            _ => false,
        }
    }

    fn annotation(&mut self, depth: usize) -> Parsed<Annotation> {
        let token = self.peek();
        if depth > DEEPEST_ANNOTATION {
            return Err(Limit::TypeDepth(DEEPEST_ANNOTATION).at(token.span).into());
        }
        let inner = |parser: &mut Self| parser.nested(|parser| parser.annotation(depth + 1));
        if !matches!(token.text, "int" | "bool" | "(") {
            return Err(self
                .unexpected("a type", "the types are `int`, `bool` and `t -> t`")
                .into());
        }
        let left = match self.advance().text {
            "int" => Annotation::Int,
            "bool" => Annotation::Bool,
            _ => {
                let bracketed = inner(self)?;
                self.expect(")", token, "(t)")?;
                bracketed
            }
        };
        Ok(if self.eat("->") { Annotation::Arrow(left.into(), inner(self)?.into()) } else { left })
    }
}
