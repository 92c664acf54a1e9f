//! A state of small steps as a program and a memory.
//!
//! A variable whose `let` or call has been rewritten away is shown with its cell: `x@l1`.

use plkit_base::{Name, State, brief};

use super::{Frame, Phase};
use crate::memory::Picture;
use crate::printer::{commas, marking};
use crate::{Entry, Env, Expr, Kind, Value};

/// The most constructs that are shown round a redex.
const FRAMES: usize = 200;
/// The most nodes that are shown of what waits to be run.
const NODES: usize = 2000;

pub(super) fn result(value: &Value) -> State {
    let mut picture = Picture::default();
    picture.add_value(value);
    State { text: brief(value, 10_000), asides: asides(&picture), ..State::default() }
}

pub(super) fn state(frames: &[Frame]) -> State {
    let shown = &frames[frames.len().saturating_sub(FRAMES)..];
    let (mut picture, mut room) = (Picture::default(), NODES);
    let mut program = None;
    for frame in shown.iter().rev() {
        picture.add_env(&frame.env);
        frame.values.iter().for_each(|value| picture.add_value(value));
        let mut text = Text { env: &frame.env, bound: Vec::new(), room: &mut room };
        program = Some(text.frame(frame, program));
    }
    let program = program.expect("a redex is a frame");
    let outer = &shown[..shown.len() - 1];
    let redex = outer.iter().fold(&program, |expr, frame| expr.children()[frame.values.len()]);
    let (mut text, mut redex) = marking(&program, redex);
    if shown.len() < frames.len() {
        const OPENING: &str = "… (";
        text = format!("{OPENING}{text}) …");
        redex = redex.start + OPENING.len()..redex.end + OPENING.len();
    }
    State { text, redex, rule: String::new(), asides: asides(&picture) }
}

fn asides(picture: &Picture) -> Vec<(&'static str, String)> {
    let cells = picture.cells.values().map(|(l, value)| format!("{l} = {value}"));
    let memory = commas(cells.chain(picture.is_cut.then(|| "…".to_owned())));
    if memory.is_empty() { Vec::new() } else { vec![("memory", memory)] }
}

/// Copies expressions, putting each free variable's cell beside it.
struct Text<'a, 'p> {
    env: &'a Env<'p>,
    bound: Vec<Name>,
    room: &'a mut usize,
}

impl Text<'_, '_> {
    /// A frame, with its values and then `inner` in the places of its first operands.
    fn frame(&mut self, frame: &Frame, inner: Option<Expr>) -> Expr {
        let mut first = frame.values.iter().map(literal).chain(inner);
        if let Phase::Plain = frame.phase {
            return self.form(frame.expr, &mut first);
        }
        let first = Box::new(first.next().expect("a loop's frame has its one operand"));
        let bounds = if let Phase::Count(n1, n2) = frame.phase { vec![n1, n2] } else { Vec::new() };
        let again = self.form(frame.expr, &mut bounds.into_iter().map(|n| Kind::Num(n).into()));
        Expr::from(match (&frame.expr.kind, frame.phase) {
            (Kind::While(_, body), Phase::Test) => {
                let round = Kind::Seq(self.copy(body).into(), again.into());
                Kind::If(first, round.into(), Kind::Unit.into())
            }
            _ => Kind::Seq(first, again.into()),
        })
    }

    fn copy(&mut self, expr: &Expr) -> Expr {
        let Some(room) = self.room.checked_sub(1) else { return Kind::Var("…".into()).into() };
        *self.room = room;
        self.form(expr, &mut std::iter::empty())
    }

    /// A copy whose first subexpressions are `given`.
    fn form(&mut self, expr: &Expr, given: &mut dyn Iterator<Item = Expr>) -> Expr {
        let outer = self.bound.len();
        let mut copy = expr.map(|child| {
            match &expr.kind {
                Kind::Let(x, _, body, _) if std::ptr::eq(child, &**body) => self.bound.push(*x),
                Kind::LetProc(f, _) if std::ptr::eq(child, &f.body) => {
                    self.bound.extend(f.parameters.iter().chain([&f.name]));
                }
                Kind::LetProc(f, _) => self.bound.push(f.name),
                _ => {}
            }
            let child = given.next().unwrap_or_else(|| self.copy(child));
            self.bound.truncate(outer);
            child
        });
        for x in copy.variables_mut().iter_mut().filter(|x| !self.bound.contains(x)) {
            if let Some(Entry::Variable(l)) = self.env.find(*x) {
                *x = format!("{x}@{l}").as_str().into();
            }
        }
        copy
    }
}

fn literal(value: &Value) -> Expr {
    Expr::from(match value {
        Value::Int(n) => Kind::Num(*n),
        other => Kind::Var(brief(other, 200).as_str().into()),
    })
}
