//! Declarations, and where each may stand.

use crate::expression::starts_expression;
use crate::parser::{Cursor, Parsed, Parser, error};
use crate::{
    Declaration, DeclarationKind, Expr, ExprKind, Ident, Pattern, PatternKind, Rule, Values,
};

/// Each place takes the declarations of those before it, and more.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Place {
    Local,
    Structure,
    Top,
}

impl Parser<'_> {
    pub(crate) fn top_level(&mut self, is_phrase: bool) -> Parsed<Vec<Declaration>> {
        let mut declarations = self.declarations(Place::Top)?;
        while is_phrase && starts_expression(self.ahead(0)) {
            declarations.push(self.bare_expression()?);
            declarations.extend(self.declarations(Place::Top)?);
        }
        if self.ran_out() {
            return Ok(declarations);
        }
        let mut error = self.expected("a declaration");
        if starts_expression(self.ahead(0)) && !matches!(self.text(), "let" | "module" | "datatype")
        {
            let help = "to run an expression, write `val _ = ...`; as an argument, enclose it";
            error.help = Some(help.into());
        }
        Err(error)
    }

    fn bare_expression(&mut self) -> Parsed<Declaration> {
        self.mentioned.clear();
        let expression = self.expression()?;
        let span = expression.span;
        let values = Values {
            parameters: Vec::new(),
            mentioned: std::mem::take(&mut self.mentioned),
            plain: vec![(variable(Ident { name: "it".into(), span }), expression)],
            recursive: Vec::new(),
        };
        Ok(Declaration { kind: DeclarationKind::Values(values), span })
    }

    pub(crate) fn declarations(&mut self, place: Place) -> Parsed<Vec<Declaration>> {
        let mut declarations = Vec::new();
        loop {
            while self.eat(";") {}
            let start = self.span();
            let Some(kind) = self.nested(|parser| parser.declaration(place))? else {
                return Ok(declarations);
            };
            declarations.push(Declaration { kind, span: self.since(start) });
        }
    }

    fn declaration(&mut self, place: Place) -> Parsed<Option<DeclarationKind>> {
        let start = self.span();
        Ok(Some(match self.text() {
            "val" | "fun" => DeclarationKind::Values(self.values()?),
            "structure" if place < Place::Structure => {
                let help = "declare it before the `local`";
                return Err(error(start, "a structure cannot be declared in `local`", help));
            }
            keyword @ ("signature" | "functor") if place < Place::Top => {
                let message = format!("a {keyword} can be declared only at top level");
                return Err(error(start, &message, "move it outside"));
            }
            _ if self.eat("type") => DeclarationKind::Types(self.type_bindings(false)?),
            _ if self.eat("exception") => {
                DeclarationKind::Exceptions(self.separated("and", Self::variant)?)
            }
            _ if self.eat("local") => {
                let hidden = self.declarations(Place::Local)?;
                self.close("in", start)?;
                let shown = self.declarations(Place::Local)?;
                self.close("end", start)?;
                DeclarationKind::Local(hidden, shown)
            }
            _ if self.eat("open") => DeclarationKind::Open(self.structure_name()?),
            _ if self.eat("structure") => {
                DeclarationKind::Structures(self.separated("and", Self::structure_binding)?)
            }
            _ if self.eat("signature") => {
                DeclarationKind::Signatures(self.separated("and", Self::signature_binding)?)
            }
            _ if self.eat("functor") => DeclarationKind::Functor(self.functor()?.into()),
            _ => return Ok(None),
        }))
    }

    pub(crate) fn let_declarations(&mut self) -> Parsed<Vec<Values>> {
        let mut declarations = Vec::new();
        while matches!(self.text(), "val" | "fun") {
            declarations.push(self.values()?);
            while self.eat(";") {}
        }
        if declarations.is_empty() {
            Err(self.expected("`val` or `fun`"))
        } else {
            Ok(declarations)
        }
    }

    fn values(&mut self) -> Parsed<Values> {
        let outer = std::mem::take(&mut self.mentioned);
        let (mut parameters, mut plain, mut recursive) = (Vec::new(), Vec::new(), Vec::new());
        if self.eat("fun") {
            recursive = self.separated("and", Self::function)?;
        } else {
            self.advance();
            parameters = self.type_parameters()?;
            let mut is_recursive = false;
            self.separated("and", |parser| {
                while parser.eat("rec") {
                    is_recursive = true;
                }
                let pattern = parser.pattern()?;
                parser.expect("=")?;
                let group = if is_recursive { &mut recursive } else { &mut plain };
                group.push((pattern, parser.expression()?));
                Ok(())
            })?;
        }
        let mentioned = std::mem::replace(&mut self.mentioned, outer);
        Ok(Values { parameters, mentioned, plain, recursive })
    }

    fn function(&mut self) -> Parsed<(Pattern, Expr)> {
        let (start, mut first) = (self.span(), None);
        let clauses = self.separated("|", |parser| {
            let name = parser.value_name("the name of the function")?;
            first.get_or_insert(name);
            let (row, result) = (parser.row()?, parser.annotation()?);
            parser.expect("=")?;
            Ok(Rule { row, name: Some(name), result, body: parser.expression()? })
        })?;
        let name = first.expect("there is at least one clause");
        Ok((variable(name), Expr { kind: ExprKind::Fn(clauses), span: self.since(start) }))
    }
}

fn variable(name: Ident) -> Pattern {
    Pattern { kind: PatternKind::Variable(name), span: name.span }
}
