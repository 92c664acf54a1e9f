//! From K-- to SM5, and from the Int language to the integer stack machine.
//!
//! The code of an expression leaves its value on top of the stack, and E and K as they were.
//! The names that it makes up start with `#`, as no name of K-- does.

use plkit_base::{Category, Diagnostic, Name, Span, grow, word};
use plkit_k::{Expr, Kind, Operator};

use crate::code::Instruction::{
    self, Add, Bind, Call, Div, Eq, Get, Jtr, Less, Load, Malloc, Mul, Not, Pop, Push, PushName,
    PushProcedure, Put, Rev, Store, Sub, Unbind,
};
use crate::code::{Command, Constant};

const UNIT: Instruction = Push(Constant::Unit);

type Done = Result<(), Diagnostic>;

/// The code of a K-- program. Each instruction keeps the place of the construct that it comes from.
pub fn from_k(program: &Expr) -> Result<Command, Diagnostic> {
    Code::default().block(|code| code.expression(program))
}

/// Code that computes an expression of Int, in 63 bits, and puts the result.
pub fn from_int(program: &plkit_syntax::Expr) -> Result<Command, Diagnostic> {
    Code::default().block(|code| code.arithmetic(program).map(|()| code.emit([Put])))
}

#[derive(Default)]
struct Code {
    placed: Vec<(Instruction, Span)>,
    at: Span,
}

impl Code {
    fn expression(&mut self, e: &Expr) -> Done {
        let outer = std::mem::replace(&mut self.at, e.span);
        grow(|| self.rule(&e.kind)).map(|()| self.at = outer)
    }

    fn rule(&mut self, kind: &Kind) -> Done {
        match kind {
            Kind::Num(n) => self.emit([Push(Constant::Int(*n))]),
            Kind::Bool(b) => self.emit([Push(Constant::Bool(*b))]),
            Kind::Unit => self.emit([UNIT]),
            Kind::Var(x) => self.load(*x),
            Kind::Binary(operator, e1, e2) => {
                self.then(e1, [])?.then(e2, [instruction(*operator)]).map(drop)?
            }
            Kind::Not(e) => self.then(e, [Not]).map(drop)?,
            Kind::Negate(e) => {
                self.emit([Push(Constant::Int(0))]);
                self.then(e, [Sub])?;
            }
            Kind::Seq(e1, e2) => self.then(e1, [Pop])?.expression(e2)?,
            Kind::If(e, e1, e2) => {
                let branches = Jtr(
                    self.block(|code| code.expression(e1))?,
                    self.block(|code| code.expression(e2))?,
                );
                self.then(e, [branches])?;
            }
            Kind::Assign(x, e) => self.then(e, [PushName(*x), Store])?.load(*x),
            Kind::Read(x) => self.emit([Get, PushName(*x), Store, PushName(*x), Load]),
            Kind::Write(e) => self.then(e, [])?.with_variable("#t".into(), |code| {
                code.emit([PushName("#t".into()), Load, Put, PushName("#t".into()), Load]);
                Ok(())
            })?,
            Kind::Let(x, e1, e2, _) => {
                self.then(e1, [])?.with_variable(*x, |code| code.expression(e2))?
            }
            Kind::LetProc(p, e) if p.parameters.len() == 1 => {
                self.with_procedure(
                    p.name,
                    p.parameters[0],
                    |code| code.expression(&p.body),
                    |code| code.expression(e),
                )?;
            }
            Kind::Call(f, arguments) if arguments.len() == 1 => {
                self.emit([PushName(*f), PushName(*f)]);
                self.then(&arguments[0], [Malloc, Call])?;
            }
            Kind::CallByReference(f, names) if names.len() == 1 => {
                self.call_by_reference(*f, names[0])
            }
            Kind::While(e1, e2) => {
                self.repeat(|code| code.expression(e1), |code| code.then(e2, [Pop]).map(drop))?
            }
            Kind::For(x, e1, e2, e3) => self.then(e1, [])?.with_variable("#i".into(), |code| {
                code.then(e2, [])?.with_variable("#n".into(), |code| code.count(*x, e3))
            })?,
            _ => {
                return Err(self.refuse(
                    "only K-- is translated to SM5",
                    "use no records or pointers, and one parameter",
                ));
            }
        }
        Ok(())
    }

    /// Keeps the top of the stack in a new variable while `body` runs.
    fn with_variable(&mut self, x: Name, body: impl FnOnce(&mut Code) -> Done) -> Done {
        self.emit([Malloc, Bind(x), PushName(x), Store]);
        body(self).map(|()| self.emit([Unbind, Pop]))
    }

    /// A caller pushes the procedure twice, and the body binds the spare one: that is recursion.
    fn with_procedure(
        &mut self,
        f: Name,
        x: Name,
        body: impl FnOnce(&mut Code) -> Done,
        scope: impl FnOnce(&mut Code) -> Done,
    ) -> Done {
        let body = self.block(|code| {
            code.emit([Bind(f)]);
            body(code)
        })?;
        self.emit([PushProcedure(x, body), Bind(f)]);
        scope(self).map(|()| self.emit([Unbind, Pop]))
    }

    fn call_by_reference(&mut self, f: Name, y: Name) {
        self.emit([PushName(f), PushName(f), PushName(y), Load, PushName(y), Call]);
    }

    /// A loop is a procedure that calls itself by reference, so a finished round holds no cell.
    /// `round` leaves nothing on the stack.
    fn repeat(
        &mut self,
        condition: impl FnOnce(&mut Code) -> Done,
        round: impl FnOnce(&mut Code) -> Done,
    ) -> Done {
        let (w, u) = ("#w".into(), "#u".into());
        let again = self.block(|code| round(code).map(|()| code.call_by_reference(w, u)))?;
        let choice = Jtr(again, Command::from_iter([(UNIT, self.at)]));
        self.with_procedure(
            w,
            u,
            |code| condition(code).map(|()| code.emit([choice])),
            |code| {
                code.emit([PushName(w), PushName(w), UNIT, Malloc, Call]);
                Ok(())
            },
        )
    }

    /// The rounds from `#i` to `#n`. `#go` is set before `#i` moves, which may wrap round.
    fn count(&mut self, x: Name, body: &Expr) -> Done {
        let [i, n, go] = ["#i", "#n", "#go"].map(Name::from);
        self.emit([PushName(n), Load, PushName(i), Load, Less, Not]);
        let condition = |code: &mut Code| {
            code.load(go);
            Ok(())
        };
        let round = |code: &mut Code| {
            code.emit([PushName(i), Load, PushName(x), Store]);
            code.then(
                body,
                [Pop, PushName(i), Load, PushName(n), Load, Less, PushName(go), Store],
            )?;
            code.emit([PushName(i), Load, Push(Constant::Int(1)), Add, PushName(i), Store]);
            Ok(())
        };
        self.with_variable(go, |code| code.repeat(condition, round))
    }

    /// Sums need only `push`, `add` and `rev`.
    fn arithmetic(&mut self, e: &plkit_syntax::Expr) -> Done {
        use plkit_syntax::Kind as Int;
        self.at = e.span;
        let (operands, instructions): (&[_], &[Instruction]) = match &e.kind {
            Int::Num(n) => {
                let n = word::parse(&n.to_string()).ok_or_else(|| {
                    self.refuse("SM5's integers have 63 bits", "use a smaller one")
                })?;
                (&[], &[Push(Constant::Int(n))])
            }
            Int::Sub(zero, e) if matches!(&zero.kind, Int::Num(n) if n.to_string() == "0") => {
                (&[e], &[Rev])
            }
            Int::Add(e1, e2) => (&[e1, e2], &[Add]),
            Int::Sub(e1, e2) => (&[e1, e2], &[Rev, Add]),
            Int::Mul(e1, e2) => (&[e1, e2], &[Mul]),
            Int::Div(e1, e2) => (&[e1, e2], &[Div]),
            _ => {
                return Err(self.refuse(
                    "only arithmetic is translated to the stack machine",
                    "use the language `int`",
                ));
            }
        };
        operands.iter().try_for_each(|operand| grow(|| self.arithmetic(operand)))?;
        self.at = e.span;
        self.emit(instructions.iter().cloned());
        Ok(())
    }

    fn load(&mut self, x: Name) {
        self.emit([PushName(x), Load]);
    }

    /// The code of an expression, and then these instructions.
    fn then<const N: usize>(
        &mut self,
        e: &Expr,
        after: [Instruction; N],
    ) -> Result<&mut Code, Diagnostic> {
        self.expression(e)?;
        self.emit(after);
        Ok(self)
    }

    fn emit(&mut self, instructions: impl IntoIterator<Item = Instruction>) {
        self.placed.extend(instructions.into_iter().map(|instruction| (instruction, self.at)));
    }

    /// A command of its own.
    fn block(&self, write: impl FnOnce(&mut Code) -> Done) -> Result<Command, Diagnostic> {
        let mut code = Code { placed: Vec::new(), at: self.at };
        write(&mut code).map(|()| code.placed.into_iter().collect())
    }

    fn refuse(&self, message: &str, help: &str) -> Diagnostic {
        Diagnostic::new(Category::Syntax, message).label(self.at, "").help(help)
    }
}

fn instruction(operator: Operator) -> Instruction {
    match operator {
        Operator::Add => Add,
        Operator::Sub => Sub,
        Operator::Mul => Mul,
        Operator::Div => Div,
        Operator::Equal => Eq,
        Operator::Less => Less,
    }
}
