//! Expressions, by precedence climbing over the table of section 2.3.

use crate::lexer::{Kind, Token};
use crate::parser::{Cursor, Parsed, Parser, error};
use crate::{Expr, ExprKind, Pattern, Rule};

/// From loosest to tightest. To parse at a level is to take the infix forms of it and above.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Handle,
    Sequence,
    /// Also how far `if` and `raise` reach.
    Typed,
    Assign,
    Or,
    And,
    /// Also how far `not` reaches.
    Other,
    Append,
    Cons,
    Sum,
    Product,
    Power,
    Sign,
}

/// The level of an infix operator, and that of its right operand.
fn infix(token: &Token) -> Option<(Level, Level)> {
    Some(match token.text {
        ":=" | "+=" | "-=" | "*=" | "/=" | "<-" => (Level::Assign, Level::Assign),
        "orelse" | "||" => (Level::Or, Level::Or),
        "andalso" | "&&" => (Level::And, Level::And),
        "::" => (Level::Cons, Level::Cons),
        _ if !matches!(token.kind, Kind::Operator) || token.text.contains('.') => return None,
        text => match text.as_bytes() {
            [b'!' | b'?' | b'~', ..] => return None,
            [b'*', b'*', ..] => (Level::Power, Level::Power),
            [b'*' | b'/' | b'%', ..] => (Level::Product, Level::Power),
            [b'+' | b'-', ..] => (Level::Sum, Level::Product),
            [b'@' | b'^', ..] => (Level::Append, Level::Append),
            _ => (Level::Other, Level::Append),
        },
    })
}

fn is_prefix(token: &Token) -> bool {
    token.text == "ref" || token.text.starts_with(['!', '?', '~'])
}

fn starts_atom(token: &Token) -> bool {
    matches!(token.kind, Kind::Lower | Kind::Upper | Kind::Constant(_))
        || matches!(token.text, "(" | "[" | "[|" | "{" | "let" | "while" | "for")
        || matches!(token.text, "true" | "false" | "nil")
        || is_prefix(token)
}

pub(crate) fn starts_expression(token: &Token) -> bool {
    starts_atom(token) || matches!(token.text, "fn" | "case" | "if" | "raise" | "not" | "+" | "-")
}

impl Parser<'_> {
    pub(crate) fn expression(&mut self) -> Parsed<Expr> {
        self.expression_at(Level::Handle)
    }

    fn expression_at(&mut self, level: Level) -> Parsed<Expr> {
        self.nested(|parser| {
            let first = parser.operand()?;
            parser.infix_forms(first, level)
        })
    }

    fn infix_forms(&mut self, mut left: Expr, level: Level) -> Parsed<Expr> {
        loop {
            let start = left.span;
            let kind = match infix(self.ahead(0)) {
                Some((own, right)) if own >= level => self.binary(left, right)?,
                _ if level <= Level::Typed && self.eat(":") => {
                    ExprKind::Typed(Box::new(left), Box::new(self.ty()?))
                }
                _ if level <= Level::Sequence && self.continues_sequence() => {
                    let mut earlier = Vec::new();
                    while self.continues_sequence() {
                        self.advance();
                        let next = self.expression_at(Level::Typed)?;
                        earlier.push(std::mem::replace(&mut left, next));
                    }
                    ExprKind::Sequence(earlier, Box::new(left))
                }
                _ if level == Level::Handle && self.eat("handle") => {
                    ExprKind::Handle(Box::new(left), self.rules(Self::one_pattern)?)
                }
                _ => return Ok(left),
            };
            left = Expr { kind, span: self.since(start) };
        }
    }

    fn continues_sequence(&self) -> bool {
        self.text() == ";" && starts_expression(self.ahead(1))
    }

    fn binary(&mut self, mut left: Expr, right: Level) -> Parsed<ExprKind> {
        let operator = match self.text() {
            "andalso" => self.take_as("&&"),
            "orelse" => self.take_as("||"),
            "<-" => {
                let ExprKind::Index(parts) = take_kind(&mut left) else {
                    let help = "set a reference with `r := v`; copy a record with `r{x <- v}`";
                    return Err(error(self.span(), "`<-` needs `a.[i]` on its left", help));
                };
                self.advance();
                let [array, index] = *parts;
                return Ok(ExprKind::SetIndex([array, index, self.expression_at(right)?].into()));
            }
            _ => self.take(),
        };
        Ok(ExprKind::Binary(operator, Box::new([left, self.expression_at(right)?])))
    }

    /// An application, or a form that is open to the right.
    fn operand(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match self.text() {
            "fn" | "case" | "if" | "raise" => self.keyword_form()?,
            "not" => ExprKind::Unary(self.take(), Box::new(self.expression_at(Level::Other)?)),
            "+" | "-" => ExprKind::Unary(self.take(), Box::new(self.expression_at(Level::Sign)?)),
            _ => {
                let function = self.postfixed()?;
                let mut arguments = Vec::new();
                while starts_atom(self.ahead(0)) {
                    arguments.push(self.postfixed()?);
                }
                if arguments.is_empty() {
                    return Ok(function);
                }
                ExprKind::Apply(Box::new(function), arguments)
            }
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    fn keyword_form(&mut self) -> Parsed<ExprKind> {
        let (keyword, start) = (self.text(), self.advance());
        Ok(match keyword {
            "fn" => ExprKind::Fn(self.rules(Self::parameters)?),
            "raise" => ExprKind::Raise(Box::new(self.expression_at(Level::Typed)?)),
            "case" => {
                let subject = self.closed_by("of", start)?;
                ExprKind::Case(Box::new(subject), self.rules(Self::one_pattern)?)
            }
            "if" => {
                let parts = [self.closed_by("then", start)?, self.expression_at(Level::Typed)?];
                let otherwise = self.eat("else").then(|| self.expression_at(Level::Typed));
                ExprKind::If(Box::new(parts), otherwise.transpose()?.map(Box::new))
            }
            "let" => {
                let declarations = self.let_declarations()?;
                self.close("in", start)?;
                ExprKind::Let(declarations, Box::new(self.closed_by("end", start)?))
            }
            "while" => ExprKind::While(
                [self.closed_by("do", start)?, self.closed_by("end", start)?].into(),
            ),
            _ => {
                let variable = self.lower("the name of the loop's variable")?;
                let mut part_after = |separator| {
                    self.expect(separator)?;
                    self.expression_at(Level::Typed)
                };
                let (first, test, next) = (part_after("=")?, part_after(";")?, part_after(";")?);
                self.close("do", start)?;
                ExprKind::For(
                    variable,
                    Box::new([first, test, next, self.closed_by("end", start)?]),
                )
            }
        })
    }

    fn closed_by(&mut self, closing: &str, opening: plkit_base::Span) -> Parsed<Expr> {
        let inner = self.expression()?;
        self.close(closing, opening)?;
        Ok(inner)
    }

    fn one_pattern(&mut self) -> Parsed<Vec<Pattern>> {
        Ok(vec![self.pattern()?])
    }

    fn rules(&mut self, row: fn(&mut Self) -> Parsed<Vec<Pattern>>) -> Parsed<Vec<Rule>> {
        self.separated("|", |parser| {
            let row = row(parser)?;
            parser.expect("=>")?;
            Ok(Rule { row, name: None, result: None, body: parser.expression()? })
        })
    }

    fn postfixed(&mut self) -> Parsed<Expr> {
        let mut left = self.atom()?;
        loop {
            let start = left.span;
            let kind = match self.text() {
                "++" | "--" => ExprKind::Unary(self.take(), Box::new(left)),
                "." => {
                    self.advance();
                    if self.text() == "[" {
                        let opening = self.advance();
                        ExprKind::Index(Box::new([left, self.closed_by("]", opening)?]))
                    } else {
                        ExprKind::Field(Box::new(left), self.label()?)
                    }
                }
                "{" if self.ahead(2).text == "<-" => {
                    let (opening, label, _) = (self.advance(), self.label()?, self.advance());
                    ExprKind::Update(Box::new(left), label, self.closed_by("}", opening)?.into())
                }
                _ => return Ok(left),
            };
            left = Expr { kind, span: self.since(start) };
        }
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match self.text() {
            _ if let Some(name) = self.constructor() => ExprKind::Constructor(name),
            _ if let Some(name) = self.enclosed_operator() => ExprKind::Variable(name),
            _ if is_prefix(self.ahead(0)) => {
                ExprKind::Unary(self.take(), Box::new(self.nested(Self::atom)?))
            }
            "let" | "while" | "for" => self.keyword_form()?,
            "(" => match <[Expr; 1]>::try_from(self.bracketed(")", Self::expression)?) {
                Ok([mut only]) => take_kind(&mut only),
                Err(parts) => ExprKind::Tuple(parts),
            },
            "[" => ExprKind::List(self.bracketed("]", Self::expression)?),
            "[|" => ExprKind::Array(self.bracketed("|]", Self::expression)?),
            "{" => ExprKind::Record(self.bracketed("}", |parser| {
                let label = parser.label()?;
                parser.expect("=")?;
                Ok((label, parser.expression()?))
            })?),
            _ => match self.kind().clone() {
                Kind::Lower => ExprKind::Variable(self.take_long()),
                Kind::Constant(constant) => {
                    self.advance();
                    ExprKind::Constant(constant)
                }
                _ => return Err(self.expected("an expression")),
            },
        };
        Ok(Expr { kind, span: self.since(start) })
    }
}

fn take_kind(expression: &mut Expr) -> ExprKind {
    std::mem::replace(&mut expression.kind, ExprKind::Tuple(Vec::new()))
}
