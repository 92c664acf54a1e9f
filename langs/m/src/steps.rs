//! Small steps: a program is a context with a redex in its hole, and a step rewrites the redex.
//!
//! The context is kept as a stack from one step to the next, so that the search for the next redex
//! starts at the hole.

use plkit_base::word::{Console, Stop, wrap};
use plkit_base::{Category, Limit, Limits, Meter, State, Trace, brief};

use crate::substitute::Substituter;
use crate::{Expr, Form, Operator, Strategy, Test, printer, stuck};

/// The steps allowed when the limits name none.
const STEPS: u64 = 1_000_000;
/// The nodes that substitution may visit when the limits name no number of steps.
const WORK: u64 = 200_000_000;
/// The most nodes of a redex or its result.
const LARGEST: usize = 1_000_000;
/// About the bytes of a node.
const NODE: usize = 100;
/// The most cells shown of the memory.
const CELLS: usize = 20;

/// Reduces a program to a value, and gives its states to `trace`.
pub fn reduce(
    program: &Expr,
    strategy: Strategy,
    limits: Limits,
    console: &mut Console,
    trace: &mut Trace,
) -> Result<Expr, Stop> {
    let most_work = if limits.steps.is_some() { u64::MAX } else { WORK };
    let mut meter = Meter::new(Limits { steps: limits.steps.or(Some(STEPS)), ..limits });
    let mut reducer = Reducer {
        strategy,
        context: Vec::new(),
        hole: program.clone(),
        memory: Vec::new(),
        substituter: Substituter::new(program),
    };
    let (mut steps, mut counted) = (0, 0);
    let result = loop {
        if !reducer.find_redex() {
            break Ok(reducer.hole.clone());
        }
        let (redex, work) = (reducer.hole.clone(), reducer.substituter.work);
        let copied = work - std::mem::replace(&mut counted, work);
        let allowed = match () {
            () if reducer.context.len() > limits.depth => Err(Limit::Depth(limits.depth)),
            () if redex.size() > LARGEST => Err(Limit::TermSize(LARGEST)),
            () if work > most_work => Err(Limit::Steps(steps)),
            () => meter.step().and_then(|()| meter.allocate(copied as usize * NODE)),
        };
        if let Err(limit) = allowed {
            let error = limit.at(redex.span());
            let is_large = matches!(limit, Limit::TermSize(_));
            break Err(if is_large {
                error.help("`plkit run` shares what substitution copies")
            } else {
                error
            }
            .into());
        }
        let state = trace.wants_more().then(|| reducer.state(redex.form().rule()));
        match reducer.contract(&redex, console) {
            Ok(result) => (reducer.hole, steps) = (result, steps + 1),
            Err(stop) => break Err(stop),
        }
        state.into_iter().for_each(|state| trace.push(state));
    };
    trace.finish(steps, Some(reducer.state("")));
    result
}

struct Reducer {
    strategy: Strategy,
    /// From the outside in: an expression, and which of its parts holds the hole.
    context: Vec<(Expr, usize)>,
    hole: Expr,
    memory: Vec<Expr>,
    substituter: Substituter,
}

impl Reducer {
    /// The grammar of contexts: how many parts of a form, from the left, may hold the hole.
    fn strict_parts(&self, form: Form) -> usize {
        match (form, self.strategy) {
            (Form::Fn(_) | Form::Recursive(..) | Form::Rec(..), _) => 0,
            (Form::Val(_), Strategy::Lazy) => 0,
            (Form::Apply, Strategy::Lazy) | (Form::Val(_) | Form::If(_) | Form::Seq, _) => 1,
            _ => form.arity(),
        }
    }

    /// Moves the hole to the next redex, unless the program is a value.
    fn find_redex(&mut self) -> bool {
        loop {
            if self.hole.is_value() {
                let Some((outer, index)) = self.context.pop() else { return false };
                self.hole = outer.with_part(index, self.hole.clone());
                continue;
            }
            let strict = &self.hole.parts()[..self.strict_parts(self.hole.form())];
            let Some(index) = strict.iter().position(|part| !part.is_value()) else { return true };
            let inner = self.hole[index].clone();
            self.context.push((std::mem::replace(&mut self.hole, inner), index));
        }
    }

    /// The rules of reduction.
    fn contract(&mut self, redex: &Expr, console: &mut Console) -> Result<Expr, Stop> {
        use Form::{Binary, Bool, Int, Location, Str};
        use Operator::{Add, And, Equal, Or, Sub};
        let constant = |form| Expr::at(redex.span(), form, Vec::new());
        let branch = |holds| redex[if holds { 1 } else { 2 }].clone();
        let form = |index: usize| redex.parts().get(index).map(Expr::form);
        Ok(match (redex.form(), form(0), form(1)) {
            (Form::Apply, Some(Form::Fn(x)), _) => {
                self.substituter.apply(&redex[0][0], &redex[1], x)
            }
            (Form::Apply, Some(Form::Recursive(..)), _) => self.unfold(&redex[0], &redex[1]),
            (Form::Val(x), ..) => self.substituter.apply(&redex[1], &redex[0], x),
            (Form::Rec(f, x), ..) => {
                let function =
                    Expr::at(redex.span(), Form::Recursive(f, x), vec![redex[0].clone()]);
                self.substituter.apply(&redex[1], &function, f)
            }
            (Form::If(Test::True), Some(Bool(b)), _) => branch(b),
            (Form::If(Test::Zero), Some(Int(n)), _) => branch(n == 0),
            (Form::If(Test::Positive), Some(Int(n)), _) => branch(n > 0),
            (Binary(Add), Some(Int(m)), Some(Int(n))) => constant(Int(wrap(m + n))),
            (Binary(Sub), Some(Int(m)), Some(Int(n))) => constant(Int(wrap(m - n))),
            (Binary(And), Some(Bool(a)), Some(Bool(b))) => constant(Bool(a && b)),
            (Binary(Or), Some(Bool(a)), Some(Bool(b))) => constant(Bool(a || b)),
            (Binary(Equal), Some(one @ (Int(_) | Bool(_) | Str(_) | Location(_))), Some(other))
                if std::mem::discriminant(&one) == std::mem::discriminant(&other) =>
            {
                constant(Bool(one == other))
            }
            (Form::First, Some(Form::Pair), _) => redex[0][0].clone(),
            (Form::Second, Some(Form::Pair), _) => redex[0][1].clone(),
            (Form::Seq, ..) => redex[1].clone(),
            (Form::Malloc, ..) => {
                self.memory.push(redex[0].clone());
                constant(Location(self.memory.len()))
            }
            (Form::Bang, Some(Location(l)), _) => self.memory[l - 1].clone(),
            (Form::Assign, Some(Location(l)), _) => {
                self.memory[l - 1] = redex[1].clone();
                redex[1].clone()
            }
            (Form::Read, ..) => constant(Int(console.read_integer(redex.span())?)),
            (Form::Write, Some(written @ (Int(_) | Bool(_) | Str(_))), _) => {
                match written {
                    Int(n) => console.write_line(n)?,
                    _ => console.write_line(&redex[0])?,
                }
                redex[0].clone()
            }
            (Form::Var(x), ..) => {
                return Err(stuck::unbound(Category::Runtime, redex, x, std::iter::empty()).into());
            }
            (form, ..) => {
                let operands = if form == Form::Apply { 1 } else { self.strict_parts(form) };
                return Err(stuck::wrong_kind(redex, &redex.parts()[..operands]).into());
            }
        })
    }

    /// `R v -> E[R/f][v/x]`
    fn unfold(&mut self, function: &Expr, argument: &Expr) -> Expr {
        let Form::Recursive(f, x) = function.form() else { return function.clone() };
        if f == x {
            return self.substituter.apply(&function[0], function, f);
        }
        // Under its binder, `x` is renamed if `R` could mention another of that name.
        let plain = Expr::at(function.span(), Form::Fn(x), function.parts().to_vec());
        let plain = self.substituter.apply(&plain, function, f);
        let x = plain.form().binds(0).next().unwrap_or(x);
        self.substituter.apply(&plain[0], argument, x)
    }

    fn state(&self, rule: &str) -> State {
        // A fresh node, since the redex may be shared with other places in the program.
        let hole = Expr::at(self.hole.span(), self.hole.form(), self.hole.parts().to_vec());
        let plug = |inner, (outer, index): &(Expr, usize)| outer.with_part(*index, inner);
        let whole = self.context.iter().rev().fold(hole.clone(), plug);
        let (text, redex) = printer::with_mark(&whole, (!hole.is_value()).then_some(&hole));
        let cells = self.memory.iter().zip(1..).take(CELLS);
        let mut cells: Vec<_> =
            cells.map(|(value, l)| format!("l{l} = {}", brief(value, 60))).collect();
        cells.extend((self.memory.len() > CELLS).then(|| "…".to_owned()));
        let asides = (!cells.is_empty()).then(|| ("memory", cells.join(", ")));
        State { text, redex, rule: rule.to_owned(), asides: asides.into_iter().collect() }
    }
}
