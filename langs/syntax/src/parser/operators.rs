//! Operators, calls and atoms.

use std::collections::HashSet;

use plkit_base::{Category, Diagnostic, Integer, Limit, Span};

use super::{Parsed, Parser};
use crate::form::Level;
use crate::lexer::{Sort, Token};
use crate::{Expr, Form, Kind, Language};

const INFIX: &[Form] = {
    use Form::*;
    &[Add, Sub, Mul, Div, Equal, Less, Cons, Append, Seq, SetRef]
};
const PREFIX: &[Form] = {
    use Form::*;
    &[IsZero, Not, Head, Tail, IsNil, Print, Ref, Deref, New, Load, Free]
};
const CONSTANTS: &[Form] = &[Form::True, Form::False, Form::Nil];

fn written(forms: &[Form], token: Token) -> Option<Form> {
    (token.sort == Sort::Fixed).then_some(())?;
    forms.iter().copied().find(|form| form.symbol() == token.text)
}

fn build<const N: usize>(form: Form, operands: [Expr; N]) -> Kind {
    form.build(operands).expect("the tables of operators are sorted by arity")
}

impl Parser<'_> {
    pub(super) fn program(&mut self) -> Parsed<Expr> {
        let program = self.enclosed()?;
        let help = match self.peek().fixed() {
            _ if self.peek().sort == Sort::End => return Ok(program),
            ")" => "this `)` has no `(`: remove it, or add the `(`",
            "in" => "this `in` has no `let`",
            "then" | "else" => "the form is `if E then E else E`",
            _ => "a program is one expression: is an operator missing?",
        };
        Err(self.unexpected("the end of the program", help).into())
    }

    /// An expression that ends at a closing token, such as `)` or `in`.
    pub(super) fn enclosed(&mut self) -> Parsed<Expr> {
        let in_fun = std::mem::take(&mut self.in_fun);
        let expr = self.expression(Level::Binder);
        self.in_fun = in_fun;
        expr
    }

    /// An expression whose infix operators are of the level `loosest` or tighter.
    pub(super) fn expression(&mut self, loosest: Level) -> Parsed<Expr> {
        self.nested(|parser| {
            let start = parser.peek().span;
            let mut left = parser.application()?;
            while let Some(form) =
                written(INFIX, parser.peek()).filter(|form| form.level() >= loosest)
            {
                parser.advance();
                let right = parser.expression(form.level().operands().1)?;
                let kind = match form {
                    Form::SetRef if parser.language != Language::Ref => assignment(left, right)?,
                    _ => build(form, [left, right]),
                };
                left = parser.node(start, kind);
            }
            Ok(left)
        })
    }

    fn application(&mut self) -> Parsed<Expr> {
        let start = self.peek().span;
        let mut function = self.operand()?;
        loop {
            let kind = if self.at_reference_argument() {
                let [_, y, _] = [(); 3].map(|()| self.advance());
                Kind::CallRef(function.into(), y.text.into())
            } else if self.at_argument()? {
                Kind::Call(function.into(), self.nested(Self::operand)?.into())
            } else {
                return Ok(function);
            };
            function = self.node(start, kind);
        }
    }

    fn at_reference_argument(&self) -> bool {
        self.peek().fixed() == "<"
            && self.ahead(1).sort == Sort::Name
            && self.ahead(2).fixed() == ">"
    }

    fn at_argument(&self) -> Parsed<bool> {
        let token = self.peek();
        Ok(match token.fixed() {
            // `f *p` is a product.
            "*" => false,
            // It ends the body of the open `fun`, and is then that function's argument.
            "fun" | "proc" => !self.in_fun,
            "let" | "letrec" | "if" => return Err(self.bare_argument()),
            "(" | "{" | "&" => true,
            "" => token.sort != Sort::End,
            _ => written(PREFIX, token).or(written(CONSTANTS, token)).is_some(),
        })
    }

    #[cold]
    fn bare_argument(&self) -> Box<Diagnostic> {
        let keyword = self.peek().text;
        let help = format!(
            "is an `in` missing before this `{keyword}`? An argument needs `({keyword} ...)`"
        );
        self.unexpected("an operator or the end of an expression", &help).into()
    }

    /// A prefix operator with its operand, a construct that starts with a keyword, or an atom.
    fn operand(&mut self) -> Parsed<Expr> {
        let token = self.peek();
        let kind = match token.fixed() {
            "let" => self.let_in()?,
            "letrec" => self.letrec()?,
            "fun" | "proc" => self.fun()?,
            "if" => self.conditional()?,
            "&" => address(self.prefix_operand()?)?,
            _ => match written(PREFIX, token) {
                Some(form) => build(form, [self.prefix_operand()?]),
                None => return self.selection(),
            },
        };
        Ok(self.node(token.span, kind))
    }

    fn prefix_operand(&mut self) -> Parsed<Expr> {
        self.advance();
        self.nested(Self::operand)
    }

    fn selection(&mut self) -> Parsed<Expr> {
        let start = self.peek().span;
        let mut record = self.atom()?;
        while self.eat(".") {
            let field = self.name(Form::Field.shape())?;
            record = self.node(start, Kind::Field(record.into(), field));
        }
        Ok(record)
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let token = self.peek();
        let kind = match token.sort {
            Sort::Number => self.number("")?,
            Sort::Name => Kind::Var(self.advance().text.into()),
            _ if self.at_negative_number() && self.eat("-") => self.number("-")?,
            _ if self.eat("{") => self.record(token)?,
            _ if self.eat("(") => {
                if !self.eat(")") {
                    let inner = self.enclosed()?;
                    self.expect(")", token, "(E)")?;
                    return Ok(inner);
                }
                Kind::Unit
            }
            _ => {
                let form = written(CONSTANTS, token).ok_or_else(|| self.no_expression())?;
                self.advance();
                build(form, [])
            }
        };
        Ok(self.node(token.span, kind))
    }

    fn at_negative_number(&self) -> bool {
        let (sign, digits) = (self.peek(), self.ahead(1));
        sign.fixed() == "-" && digits.sort == Sort::Number && sign.span.end == digits.span.start
    }

    #[cold]
    fn no_expression(&self) -> Box<Diagnostic> {
        let help = match self.peek().fixed() {
            "-" => "`-` is a sign only directly before digits; to negate, write `0 - E`",
            _ => "write a number, a name, or an expression in parentheses",
        };
        self.unexpected("an expression", help).into()
    }

    fn number(&mut self, sign: &str) -> Parsed<Kind> {
        let digits = self.advance();
        let n = Integer::parse(&format!("{sign}{}", digits.text));
        Ok(Kind::Num(n.ok_or_else(|| Limit::Digits.at(digits.span))?))
    }

    fn record(&mut self, brace: Token) -> Parsed<Kind> {
        let shape = Form::Record.shape();
        let (mut fields, mut seen) = (Vec::new(), HashSet::new());
        while !self.eat("}") {
            if !fields.is_empty() && !self.eat(",") {
                self.expect("}", brace, shape)?;
            }
            let place = self.peek().span;
            let field = self.name(shape)?;
            if !seen.insert(field) {
                let message = format!("this record has two fields named `{field}`");
                return Err(misplaced(message, place, "the second", "rename one of them"));
            }
            self.expect(":=", brace, shape)?;
            fields.push((field, self.enclosed()?));
        }
        Ok(Kind::Record(fields.into()))
    }
}

/// `target := value`, where the target names a cell rather than computes one.
fn assignment(target: Expr, value: Expr) -> Parsed<Kind> {
    let place = target.span;
    match target.into_kind() {
        Kind::Var(x) => Ok(Kind::Assign(x, value.into())),
        Kind::Field(record, field) => Ok(Kind::SetField(record, field, value.into())),
        Kind::Load(pointer) => Ok(Kind::Store(pointer, value.into())),
        _ => Err(misplaced(
            "the left of `:=` must name a place".to_owned(),
            place,
            "this is no variable",
            "write `x := E`; the language `ptr` also has `E.x := E` and `*E := E`",
        )),
    }
}

fn address(operand: Expr) -> Parsed<Kind> {
    let place = operand.span;
    match operand.into_kind() {
        Kind::Var(x) => Ok(Kind::Address(x)),
        Kind::Field(record, field) => Ok(Kind::FieldAddress(record, field)),
        _ => Err(misplaced(
            "only a variable or a field has an address".to_owned(),
            place,
            "this is neither",
            "the language `ptr` has `&x` and `&E.x`, and `new E` for a fresh cell",
        )),
    }
}

fn misplaced(message: String, place: Span, label: &str, help: &str) -> Box<Diagnostic> {
    Diagnostic::new(Category::Syntax, message).label(place, label).help(help).into()
}
