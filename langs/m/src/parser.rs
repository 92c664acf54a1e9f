//! From tokens to a tree, by precedence climbing.

use plkit_base::{Category, Diagnostic, Limit, Limits, Name, Source, Span, abbreviate, grow, word};

use crate::lexer::{Kind, Lexer, Token};
use crate::{Expr, Form, Operator, Test};

/// How tightly a form binds, from loosest to tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Level {
    Enclosed,
    Sequence,
    Function,
    Write,
    Assignment,
    Else,
    Equality,
    Sum,
    Conjunction,
    Prefix,
    Projection,
    Application,
    Atom,
}

pub(crate) const INFIX: [(&str, Form, Level); 7] = [
    (";", Form::Seq, Level::Sequence),
    (":=", Form::Assign, Level::Assignment),
    ("=", Form::Binary(Operator::Equal), Level::Equality),
    ("+", Form::Binary(Operator::Add), Level::Sum),
    ("-", Form::Binary(Operator::Sub), Level::Sum),
    ("or", Form::Binary(Operator::Or), Level::Sum),
    ("and", Form::Binary(Operator::And), Level::Conjunction),
];

type Parsed<T = Expr> = Result<T, Box<Diagnostic>>;

/// Reads a program.
pub fn parse(source: &Source) -> Result<Expr, Box<Diagnostic>> {
    Limits::admit(source)?;
    let mut lexer = Lexer::new(source);
    let next = lexer.token()?;
    let mut parser = Parser { lexer, next, last: next.span, depth: 0 };
    let program = parser.expression(Level::Enclosed)?;
    if parser.next.kind != Kind::End {
        let help = "a program is one expression; look for a missing `(`, `let` or `if` before this";
        return Err(parser.expected("the end of the program").help(help).into());
    }
    Ok(program)
}

struct Parser<'s> {
    lexer: Lexer<'s>,
    next: Token<'s>,
    last: Span,
    depth: usize,
}

impl<'s> Parser<'s> {
    /// The open operand of a form of this level.
    fn expression(&mut self, level: Level) -> Parsed {
        let start = self.next.span;
        let mut left = self.operand()?;
        loop {
            let infix = INFIX.iter().find(|(sign, ..)| *sign == self.next.text);
            left = if let Some(&(_, form, own)) = infix {
                if own < level || (own == level && form != Form::Assign) {
                    return Ok(left);
                }
                self.advance()?;
                let right = self.nested(|parser| parser.expression(own))?;
                self.node(start, form, [left, right])
            } else if self.accept(".")? {
                let form = match self.next.text {
                    "1" => Form::First,
                    "2" => Form::Second,
                    _ => {
                        return Err(self
                            .expected("`1` or `2`")
                            .help("write `E.1` or `E.2`")
                            .into());
                    }
                };
                self.advance()?;
                self.node(start, form, [left])
            } else if self.application_level().is_some_and(|own| own >= level) {
                let argument = self.operand()?;
                self.node(start, Form::Apply, [left, argument])
            } else {
                return Ok(left);
            };
        }
    }

    /// The level of an application to what comes next. As in the course's parser, it depends on
    /// the argument's first word.
    fn application_level(&self) -> Option<Level> {
        match (self.next.kind, self.next.text) {
            (Kind::Name | Kind::Integer | Kind::Text, _)
            | (_, "true" | "false" | "read" | "(" | "!" | "malloc") => Some(Level::Application),
            (_, "if" | "ifzero" | "ifp") => Some(Level::Else),
            (_, "write") => Some(Level::Write),
            (_, "fn" | "\\" | "let") => Some(Level::Function),
            _ => None,
        }
    }

    fn nested(&mut self, part: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.depth >= Limits::NESTING {
            return Err(Limit::Nesting.at(self.next.span).into());
        }
        self.depth += 1;
        let parsed = grow(|| part(self));
        self.depth -= 1;
        parsed
    }

    fn operand(&mut self) -> Parsed {
        self.nested(|parser| match parser.next.text {
            "(" => parser.parenthesised(),
            "let" => parser.block(),
            "fn" | "\\" => {
                let (start, x) = (parser.next.span, parser.parameter()?);
                let body = parser.expression(Level::Function)?;
                Ok(parser.node(start, Form::Fn(x), [body]))
            }
            "rec" => parser.recursive(),
            "if" => parser.conditional(Test::True),
            "ifzero" => parser.conditional(Test::Zero),
            "ifp" => parser.conditional(Test::Positive),
            "write" => parser.prefixed(Form::Write, Level::Write),
            "malloc" => parser.prefixed(Form::Malloc, Level::Prefix),
            "!" => parser.prefixed(Form::Bang, Level::Prefix),
            _ => parser.leaf(),
        })
    }

    fn leaf(&mut self) -> Parsed {
        let Token { kind, text, span } = self.next;
        let form = match (kind, text) {
            (Kind::Name, _) => Form::Var(text.into()),
            (Kind::Text, _) => Form::Str(text[1..text.len() - 1].into()),
            (Kind::Integer, _) => integer(&text.replace('~', "-"), span)?,
            (_, "true" | "false") => Form::Bool(text == "true"),
            (_, "read") => Form::Read,
            (_, "-") => {
                let error =
                    self.expected("an expression").help("`-` negates only digits; write `0 - E`");
                self.advance()?;
                let digits = self.next;
                if digits.span.start != span.end
                    || !digits.text.starts_with(|c: char| c.is_ascii_digit())
                {
                    return Err(error.into());
                }
                integer(&format!("-{}", digits.text), span.to(digits.span))?
            }
            _ => {
                let help =
                    "write one here; `;` and the operators stand only between two expressions";
                return Err(self.expected("an expression").help(help).into());
            }
        };
        self.advance()?;
        Ok(self.node(span, form, []))
    }

    fn prefixed(&mut self, form: Form, level: Level) -> Parsed {
        let start = self.advance()?.span;
        let operand = self.expression(level)?;
        Ok(self.node(start, form, [operand]))
    }

    fn parenthesised(&mut self) -> Parsed {
        const SHAPE: &str = "`(E)` or `(E1, E2)`";
        let opening = self.advance()?;
        let first = self.expression(Level::Enclosed)?;
        if !self.accept(",")? {
            return self.expect(")", opening, SHAPE).map(|()| first);
        }
        let second = self.expression(Level::Enclosed)?;
        self.expect(")", opening, SHAPE)?;
        Ok(self.node(opening.span, Form::Pair, [first, second]))
    }

    fn conditional(&mut self, test: Test) -> Parsed {
        const SHAPE: &str = "`if E1 then E2 else E3`";
        let opening = self.advance()?;
        let condition = self.expression(Level::Enclosed)?;
        self.expect("then", opening, SHAPE)?;
        let yes = self.expression(Level::Enclosed)?;
        self.expect("else", opening, SHAPE)?;
        let no = self.expression(Level::Else)?;
        Ok(self.node(opening.span, Form::If(test), [condition, yes, no]))
    }

    /// `fn x =>` or `\x.`
    fn parameter(&mut self) -> Parsed<Name> {
        let (arrow, shape) = match self.next.text {
            "fn" => ("=>", "`fn x => E`"),
            "\\" => (".", "`\\x. E`"),
            _ => return Err(self.expected("`fn`").help("write `rec f = fn x => E`").into()),
        };
        let (opening, x) = (self.advance()?, self.name()?);
        self.expect(arrow, opening, shape).map(|()| x)
    }

    /// `rec f x => E`, which is short for `let rec f = fn x => E in f end`.
    fn recursive(&mut self) -> Parsed {
        let (opening, f, at) = (self.advance()?, self.name()?, self.last);
        let x = self.name()?;
        self.expect("=>", opening, "`rec f x => E`")?;
        let body = self.expression(Level::Function)?;
        Ok(self.node(opening.span, Form::Rec(f, x), [body, Expr::at(at, Form::Var(f), Vec::new())]))
    }

    fn block(&mut self) -> Parsed {
        const SHAPE: &str = "`let val x = E1 in E2 end`";
        let opening = self.advance()?;
        let mut declarations = vec![(opening.span, self.declaration()?)];
        while matches!(self.next.text, "val" | "rec") {
            declarations.push((self.next.span, self.declaration()?));
        }
        self.expect("in", opening, SHAPE)?;
        let body = self.expression(Level::Enclosed)?;
        self.expect("end", opening, SHAPE)?;
        let wrap = |body, (start, (form, bound))| self.node(start, form, [bound, body]);
        Ok(declarations.into_iter().rev().fold(body, wrap))
    }

    fn declaration(&mut self) -> Parsed<(Form, Expr)> {
        const SHAPE: &str = "`rec f = fn x => E`";
        let opening = self.next;
        if !self.accept("rec")? {
            self.accept("val")?;
            let x = self.name()?;
            self.expect("=", opening, "`val x = E`")?;
            return Ok((Form::Val(x), self.expression(Level::Enclosed)?));
        }
        let f = self.name()?;
        self.expect("=", opening, SHAPE)?;
        let (bracket, is_bracketed) = (self.next, self.accept("(")?);
        let (x, body) = (self.parameter()?, self.expression(Level::Enclosed)?);
        if is_bracketed {
            self.expect(")", bracket, SHAPE)?;
        }
        Ok((Form::Rec(f, x), body))
    }

    fn name(&mut self) -> Parsed<Name> {
        if self.next.kind != Kind::Name {
            let help = "a name starts with a letter, and is not a reserved word";
            return Err(self.expected("a name").help(help).into());
        }
        Ok(self.advance()?.text.into())
    }

    fn node<const N: usize>(&self, start: Span, form: Form, parts: [Expr; N]) -> Expr {
        Expr::at(start.to(self.last), form, parts.into())
    }

    fn advance(&mut self) -> Parsed<Token<'s>> {
        self.last = self.next.span;
        Ok(std::mem::replace(&mut self.next, self.lexer.token()?))
    }

    fn accept(&mut self, symbol: &str) -> Parsed<bool> {
        if self.next.text == symbol { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn expect(&mut self, symbol: &str, opening: Token, shape: &str) -> Parsed<()> {
        if self.accept(symbol)? {
            return Ok(());
        }
        let error = self.expected(&format!("`{symbol}`")).label(opening.span, "to go with this");
        Err(error.help(format!("the form is {shape}")).into())
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.next.kind {
            Kind::End => "the program ends".to_owned(),
            _ => format!("found `{}`", abbreviate(self.next.text, 30)),
        };
        Diagnostic::new(Category::Syntax, format!("expected {what}, but {found}"))
            .label(self.next.span, format!("{what} should come here"))
    }
}

fn integer(text: &str, span: Span) -> Parsed<Form> {
    word::parse(text).map(Form::Int).ok_or_else(|| {
        let help = format!("integers go from {} to {}", word::MIN, word::MAX);
        let error = Diagnostic::new(Category::Syntax, "this integer does not fit in 63 bits");
        error.label(span, "").help(help).into()
    })
}
