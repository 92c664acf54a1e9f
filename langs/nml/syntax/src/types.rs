//! Types, and the declarations of types and exceptions.

use crate::lexer::Kind;
use crate::parser::{Cursor, Parsed, Parser};
use crate::{Definition, Ident, LongName, Ty, TyKind, TypeBinding, Variant};

impl Parser<'_> {
    pub(crate) fn ty(&mut self) -> Parsed<Ty> {
        self.nested(|parser| {
            let start = parser.span();
            let left = match <[Ty; 1]>::try_from(parser.separated("*", Parser::applied_type)?) {
                Ok([only]) => only,
                Err(factors) => Ty { kind: TyKind::Tuple(factors), span: parser.since(start) },
            };
            if !parser.eat("->") {
                return Ok(left);
            }
            let kind = TyKind::Arrow(Box::new([left, parser.ty()?]));
            Ok(Ty { kind, span: parser.since(start) })
        })
    }

    fn applied_type(&mut self) -> Parsed<Ty> {
        let start = self.span();
        let mut arguments = match self.kind() {
            Kind::TypeVariable => {
                let variable = self.take();
                self.mentioned.push(variable);
                vec![Ty { kind: TyKind::Variable(variable), span: start }]
            }
            Kind::Lower => Vec::new(),
            _ if self.text() == "(" && self.ahead(1).text != ")" => {
                self.bracketed(")", Self::ty)?
            }
            _ if self.text() == "{" => {
                let fields = self.bracketed("}", |parser| {
                    let label = parser.label()?;
                    parser.expect(":")?;
                    Ok((label, parser.ty()?))
                })?;
                vec![Ty { kind: TyKind::Record(fields), span: self.since(start) }]
            }
            _ => return Err(self.expected("a type")),
        };
        while matches!(self.kind(), Kind::Lower) || self.text() == "ref" {
            let kind = TyKind::Named(arguments, self.take_long());
            arguments = vec![Ty { kind, span: self.since(start) }];
        }
        match <[Ty; 1]>::try_from(arguments) {
            Ok([only]) => Ok(only),
            Err(_) => Err(self
                .expected("the name of a type")
                .help("the type of a pair is written `a * b`")
                .into()),
        }
    }

    /// `: ty`, if that comes next.
    pub(crate) fn annotation(&mut self) -> Parsed<Option<Box<Ty>>> {
        Ok(if self.eat(":") { Some(Box::new(self.ty()?)) } else { None })
    }

    pub(crate) fn starts_type_parameters(&self, distance: usize) -> bool {
        let distance = distance + usize::from(self.ahead(distance).text == "(");
        matches!(self.ahead(distance).kind, Kind::TypeVariable)
    }

    pub(crate) fn type_parameters(&mut self) -> Parsed<Vec<Ident>> {
        let variable = |parser: &mut Self| match parser.kind() {
            Kind::TypeVariable => Ok(parser.take()),
            _ => Err(parser.expected("a type variable")),
        };
        match self.text() {
            _ if !self.starts_type_parameters(0) => Ok(Vec::new()),
            "(" => self.bracketed(")", variable),
            _ => Ok(vec![self.take()]),
        }
    }

    pub(crate) fn long_type_name(&mut self) -> Parsed<LongName> {
        match self.kind() {
            Kind::Lower => Ok(self.take_long()),
            _ => Err(self.expected("the name of a type")),
        }
    }

    pub(crate) fn type_bindings(&mut self, may_be_abstract: bool) -> Parsed<Vec<TypeBinding>> {
        self.separated("and", |parser| {
            let parameters = parser.type_parameters()?;
            let name = parser.lower("the name of a type")?;
            let definition = if may_be_abstract && parser.text() != "=" {
                Definition::Abstract
            } else {
                parser.expect("=")?;
                match parser.kind() {
                    Kind::Upper => Definition::Data(parser.separated("|", Parser::variant)?),
                    _ => Definition::Abbreviation(parser.ty()?),
                }
            };
            Ok(TypeBinding { parameters, name, definition })
        })
    }

    pub(crate) fn variant(&mut self) -> Parsed<Variant> {
        let name = self.upper("the name of a constructor")?;
        Ok(Variant { name, argument: if self.eat("of") { Some(self.ty()?) } else { None } })
    }
}
