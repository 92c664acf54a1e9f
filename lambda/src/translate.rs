//! From Proc to lambda terms (figure 9.2, with `*` and `-` added).

use plkit_base::{Category, Diagnostic, Limit, Source, grow};
use plkit_syntax::{Definition, Expr, Kind};

use crate::parser::parse_into;
use crate::term::Node;
use crate::{Builder, Id, Term};

const TRUE: &str = r"\t f.t";
const FALSE: &str = r"\t f.f";
const PLUS: &str = r"\n m s z.m s (n s z)";
const TIMES: &str = r"\n m s z.m (n s) z";
/// The predecessor, taken m times. That of 0 is 0.
const MINUS: &str = r"\n m.m (\n s z.n (\g h.h (g s)) (\u.z) (\u.u)) n";
const IS_ZERO: &str = r"\m.m (\x t f.f) (\t f.t)";
const Y: &str = r"\f.(\x.f (x x)) (\x.f (x x))";

/// The largest number in a program that is translated. A numeral is as long as its value.
const LARGEST: usize = 10_000_000;

/// The term that means what the program means, except that `-` stops at zero.
pub fn translate(program: &Expr) -> Result<Term, Diagnostic> {
    let mut translator = Translator::default();
    let root = translator.expr(program).map_err(|error| *error)?;
    Ok(translator.builder.finish(root))
}

#[derive(Default)]
struct Translator {
    builder: Builder,
    /// `z`, `s z`, `s (s z)` and so on, which all numerals share.
    powers: Vec<Id>,
}

type Translated = Result<Id, Box<Diagnostic>>;

impl Translator {
    fn expr(&mut self, expr: &Expr) -> Translated {
        grow(|| match &expr.kind {
            Kind::True => self.combinator(TRUE, &[]),
            Kind::False => self.combinator(FALSE, &[]),
            Kind::Num(n) if *n >= 0.into() => match n.small().map(|n| n as usize) {
                Some(n @ ..=LARGEST) => Ok(self.numeral(n)),
                _ => Err(Limit::TermSize(2 * LARGEST).at(expr.span).into()),
            },
            Kind::Var(x) => Ok(self.builder.variable(*x)),
            Kind::Add(e1, e2) => self.combinator(PLUS, &[e1, e2]),
            Kind::Sub(e1, e2) => self.combinator(MINUS, &[e1, e2]),
            Kind::Mul(e1, e2) => self.combinator(TIMES, &[e1, e2]),
            Kind::IsZero(e) => self.combinator(IS_ZERO, &[e]),
            Kind::If(e1, e2, e3) => self.expr(e1).and_then(|test| self.apply(test, &[e2, e3])),
            Kind::Let(x, e1, e2) => self.function(*x, e2).and_then(|body| self.apply(body, &[e1])),
            Kind::Letrec(group, e2) if let [f] = &**group => self.letrec(f, e2),
            Kind::Fun(function) => self.function(function.parameter, &function.body),
            Kind::Call(e1, e2) => self.expr(e1).and_then(|function| self.apply(function, &[e2])),
            _ => Err(untranslatable(expr)),
        })
    }

    /// `letrec f(x) = E1 in E2` is `let f = Y (λf.λx.E1) in E2`.
    fn letrec(&mut self, f: &Definition, e2: &Expr) -> Translated {
        self.builder.open(f.name);
        let inner = self.function(f.function.parameter, &f.function.body)?;
        let (step, y) = (self.builder.close(inner), self.combinator(Y, &[])?);
        let (fixed_point, body) = (self.builder.apply(y, step), self.function(f.name, e2)?);
        Ok(self.builder.apply(body, fixed_point))
    }

    /// `λs.λz.sⁿ z`
    fn numeral(&mut self, n: usize) -> Id {
        let s = self.builder.term.add(Node::Bound(1));
        while self.powers.len() <= n {
            let next = self.powers.last().map_or(Node::Bound(0), |&last| Node::App(s, last));
            self.powers.push(self.builder.term.add(next));
        }
        self.builder.open("s".into());
        self.builder.open("z".into());
        let inner = self.builder.close(self.powers[n]);
        self.builder.close(inner)
    }

    fn function(&mut self, x: plkit_base::Name, body: &Expr) -> Translated {
        self.builder.open(x);
        let body = self.expr(body)?;
        Ok(self.builder.close(body))
    }

    /// One of the closed terms above, applied to operands.
    fn combinator(&mut self, text: &str, operands: &[&Expr]) -> Translated {
        let combinator = parse_into(&mut self.builder, &Source::new("combinator", text))?;
        self.apply(combinator, operands)
    }

    fn apply(&mut self, function: Id, arguments: &[&Expr]) -> Translated {
        arguments.iter().try_fold(function, |function, argument| {
            let argument = self.expr(argument)?;
            Ok(self.builder.apply(function, argument))
        })
    }
}

fn untranslatable(expr: &Expr) -> Box<Diagnostic> {
    let what = if let Kind::Num(_) = expr.kind {
        "a negative number".to_owned()
    } else {
        expr.form().noun()
    };
    Diagnostic::new(Category::Type, format!("{what} has no translation to a lambda term"))
        .label(expr.span, "")
        .help("the translation (book, 9.2) covers Proc on natural numbers, without `/`")
        .into()
}
