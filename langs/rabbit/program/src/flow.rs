//! From a K-- program to its control-flow graph.
//!
//! Any expression of K-- may have effects. Lowering one adds nodes for those, and leaves an
//! expression without effects for its value.

use std::collections::HashSet;

use plkit_base::{Category, Diagnostic, Name, Span, grow};
use plkit_k::{Expr, Kind};

use crate::Side::{After, Before};
use crate::calls::{Calls, Sharing};
use crate::graph::{Graph, Moment};
use crate::names::{Names, Scope, unbound};
use crate::text::{self, commas, quoted};
use crate::{Labelled, Point, tree};

/// The most nodes in a graph.
const NODES: usize = 1_000_000;
/// How deep an expression in a node may be. A deeper one is computed in parts.
const DEPTH: usize = 100;

/// The control-flow graph of a K-- program. Its entry is label 1.
pub struct Flow<'p> {
    pub(crate) program: &'p Expr,
    pub(crate) graph: Graph,
    variables: Vec<Name>,
}

impl<'p> Flow<'p> {
    /// Fails if the program uses a name that it does not bind, or is too large.
    pub fn new(program: &'p Expr) -> Result<Flow<'p>, Diagnostic> {
        // What procedures share and which of them recurse is known only after a first pass.
        let mut lowering = Lowering::whole(program, Sharing::default())?;
        if !lowering.calls.sharing.is_empty() {
            lowering = Lowering::whole(program, lowering.calls.sharing)?;
        }
        Ok(Flow { program, graph: lowering.graph, variables: lowering.names.all })
    }

    /// The label where a run ends, which is the last of the graph.
    pub fn exit(&self) -> usize {
        self.graph.points.len()
    }

    /// The structure, with the graph alone.
    pub fn labelled(&self) -> Labelled {
        self.structure(|_| String::new())
    }

    /// The same with the syntax tree as `Program.Tree`, which is several times the graph's size.
    pub fn labelled_with_tree(&self) -> Labelled {
        self.structure(|points| tree::structure(self.program, points))
    }

    fn structure(&self, more: impl FnOnce(&mut Vec<Point>) -> String) -> Labelled {
        let mut points = self.graph.points.clone();
        let next: Vec<_> = self.graph.next.iter().map(|to| format!("[{}]", commas(to))).collect();
        let body = [
            format!("{}  val exit = {}\n", include_str!("flow.n"), self.exit()),
            text::nodes(1, &points),
            text::table("next", "label list", 1, &next),
            more(&mut points),
        ];
        Labelled { structure: text::structure(&body.concat(), &self.variables), points }
    }
}

/// An expression without effects, in nML.
#[derive(Clone)]
pub(crate) struct Pure {
    text: String,
    depth: usize,
}

impl Pure {
    fn leaf(text: impl Into<String>) -> Pure {
        Pure { text: text.into(), depth: 0 }
    }

    pub(crate) fn variable(x: Name) -> Pure {
        Pure::leaf(format!("Var {}", quoted(x)))
    }

    fn of(constructor: &str, parts: &[&Pure]) -> Pure {
        let text = format!("{constructor} ({})", commas(parts.iter().map(|part| &part.text)));
        Pure { text, depth: 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0) }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Variable(Name),
    /// Its position in [`Calls`].
    Procedure(usize),
}

/// Whether the value of an expression is needed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Use {
    Value,
    Effect,
}

#[derive(Default)]
pub(crate) struct Lowering {
    pub(crate) graph: Graph,
    pub(crate) names: Names,
    pub(crate) scope: Scope<Meaning>,
    pub(crate) calls: Calls,
    with_effects: HashSet<*const Expr>,
}

pub(crate) type Lowered<T = Pure> = Result<T, Diagnostic>;

impl Lowering {
    fn whole(program: &Expr, sharing: Sharing) -> Lowered<Lowering> {
        let mut lowering = Lowering::default();
        lowering.calls.sharing = sharing;
        for expr in program.descendants().collect::<Vec<_>>().into_iter().rev() {
            use Kind::*;
            let is_operation = matches!(
                expr.kind,
                Num(_) | Bool(_) | Unit | Var(_) | Binary(..) | Not(_) | Negate(_)
            );
            if !is_operation || expr.children().into_iter().any(|part| lowering.has_effects(part)) {
                lowering.with_effects.insert(expr);
            }
        }
        let Span { start, end } = program.span;
        let entry = lowering.graph.add("Skip", Span { start, end: start });
        lowering.graph.mark(program, Moment::Start, entry, &[Before, After]);
        lowering.lower(program, Use::Effect)?;
        let exit = lowering.graph.add("Skip", Span { start: end, end });
        lowering.graph.mark(program, Moment::End, exit, &[Before, After]);
        Ok(lowering)
    }

    fn has_effects(&self, expr: &Expr) -> bool {
        self.with_effects.contains(&std::ptr::from_ref(expr))
    }

    pub(crate) fn lower(&mut self, expr: &Expr, need: Use) -> Lowered {
        let value = grow(|| self.construct(expr, need))?;
        if self.graph.points.len() > NODES {
            let message = format!("the control-flow graph has more than {NODES} nodes");
            let error = Diagnostic::new(Category::Limit, message).label(expr.span, "stopped here");
            return Err(error.help("analyse a smaller program"));
        }
        Ok(if value.depth < DEPTH { value } else { Pure::variable(self.save(&value, expr.span)) })
    }

    fn construct(&mut self, expr: &Expr, need: Use) -> Lowered {
        Ok(match &expr.kind {
            Kind::Num(n) => Pure::leaf(text::number(*n)),
            Kind::Bool(b) => Pure::leaf(format!("Bool {b}")),
            Kind::Unit => Pure::leaf("Unit"),
            Kind::Var(x) => Pure::variable(self.variable(*x, expr)?),
            Kind::Binary(operator, left, right) => {
                let mut first = self.lower(left, Use::Value)?;
                if self.has_effects(right) {
                    first = self.constant(first, left);
                }
                Pure::of(tree::operator(*operator), &[&first, &self.lower(right, Use::Value)?])
            }
            Kind::Not(operand) => Pure::of("Not", &[&self.lower(operand, Use::Value)?]),
            Kind::Negate(operand) => Pure::of("Neg", &[&self.lower(operand, Use::Value)?]),
            Kind::Assign(x, operand) => {
                let (value, x) = (self.lower(operand, Use::Value)?, self.variable(*x, expr)?);
                let label = self.store(x, value, expr.span);
                self.graph.mark(operand, Moment::End, label, &[Before]);
                self.graph.mark(expr, Moment::End, label, &[After]);
                Pure::variable(x)
            }
            Kind::Read(x) => {
                let x = self.variable(*x, expr)?;
                let target = if self.aliases(x).is_empty() { x } else { self.names.temporary() };
                let mut label = self.graph.add(format!("Read {}", quoted(target)), expr.span);
                if target != x {
                    label = self.store(x, Pure::variable(target), expr.span);
                }
                self.graph.mark(expr, Moment::Start, label, &[Before]);
                self.graph.mark(expr, Moment::End, label, &[After]);
                Pure::variable(x)
            }
            Kind::Write(operand) => {
                let value = self.lower(operand, Use::Value)?;
                let label = self.graph.add(Pure::of("Write", &[&value]).text, expr.span);
                self.graph.mark(operand, Moment::End, label, &[Before, After]);
                value
            }
            Kind::Seq(first, second) => {
                self.lower(first, Use::Effect)?;
                self.lower(second, need)?
            }
            Kind::If(condition, yes, no) => self.conditional(condition, [yes, no], need)?,
            Kind::While(condition, body) => self.while_loop(expr, condition, body)?,
            Kind::For(x, low, high, body) => self.for_loop(expr, *x, [low, high], body)?,
            Kind::Let(x, operand, body, _) => {
                let (value, unique) = (self.lower(operand, Use::Value)?, self.names.fresh(*x));
                let label =
                    self.assign(unique, &value, Span { end: operand.span.end, ..expr.span });
                self.graph.mark(operand, Moment::End, label, &[Before]);
                self.under(*x, Meaning::Variable(unique), |lowering| {
                    lowering.graph.mark(body, Moment::Start, label, &[After]);
                    lowering.lower(body, need)
                })?
            }
            Kind::LetProc(f, body) if f.parameters.len() == 1 => self.procedure(f, body, need)?,
            Kind::Call(f, all) if let [argument] = &all[..] => {
                self.by_value(expr, *f, argument, need)?
            }
            Kind::CallByReference(f, all) if let [y] = all[..] => {
                self.by_reference(expr, *f, y, need)?
            }
            _ => {
                let error = Diagnostic::new(Category::Syntax, "this is not in `k--`");
                return Err(error.label(expr.span, "").help("analyse a program without it"));
            }
        })
    }

    fn conditional(&mut self, condition: &Expr, branches: [&Expr; 2], need: Use) -> Lowered {
        let test = self.lower(condition, Use::Value)?;
        let result = (need == Use::Value).then(|| self.names.temporary());
        let (fork, mut ends) = (self.graph.frontier.clone(), Vec::new());
        for (branch, outcome) in branches.into_iter().zip([true, false]) {
            self.graph.frontier.clone_from(&fork);
            self.branch(condition, &test, outcome);
            let value = self.lower(branch, need)?;
            if let Some(result) = result {
                self.assign(result, &value, branch.span);
            }
            ends.push(std::mem::take(&mut self.graph.frontier));
        }
        // The shorter list is added to the longer, or a long chain of `else if` would be slow.
        ends.sort_by_key(Vec::len);
        self.graph.frontier = ends.swap_remove(1);
        self.graph.frontier.append(&mut ends[0]);
        Ok(result.map_or(Pure::leaf("Unit"), Pure::variable))
    }

    fn while_loop(&mut self, whole: &Expr, condition: &Expr, body: &Expr) -> Lowered {
        let head = self.graph.add("Skip", Span { end: condition.span.end, ..whole.span });
        self.graph.mark(whole, Moment::Round, head, &[Before, After]);
        let test = self.lower(condition, Use::Value)?;
        let fork = self.graph.frontier.clone();
        self.branch(condition, &test, true);
        self.lower(body, Use::Effect)?;
        self.graph.jump(head);
        self.graph.frontier = fork;
        self.branch(condition, &test, false);
        Ok(Pure::leaf("Unit"))
    }

    /// The rounds are counted apart from `x`, which the body may change. The counter is tested
    /// before it grows, so it never overflows.
    fn for_loop(&mut self, whole: &Expr, x: Name, [low, high]: [&Expr; 2], body: &Expr) -> Lowered {
        let (x, span) = (self.variable(x, whole)?, Span { end: high.span.end, ..whole.span });
        let first = self.lower(low, Use::Value)?;
        let counter = self.save(&first, span);
        let (now, last) = (Pure::variable(counter), self.lower(high, Use::Value)?);
        let last = self.constant(last, high);
        let is_empty = Pure::of("Less", &[&last, &now]);
        let goes_on = Pure::of("Less", &[&now, &last]);

        let fork = self.graph.frontier.clone();
        let head = self.assume(&is_empty, false, span) + 1;
        let label = self.store(x, now.clone(), span);
        self.graph.mark(body, Moment::Start, label, &[After]);
        self.lower(body, Use::Effect)?;
        let round_end = self.graph.frontier.clone();
        self.assume(&goes_on, true, span);
        self.assign(counter, &Pure::of("Add", &[&now, &Pure::leaf("Num 1")]), span);
        self.graph.jump(head);

        self.graph.frontier = round_end;
        let finished = self.assume(&goes_on, false, span);
        self.graph.frontier = fork;
        self.assume(&is_empty, true, span);
        self.graph.frontier.push(finished);
        Ok(Pure::leaf("Unit"))
    }

    fn branch(&mut self, condition: &Expr, test: &Pure, outcome: bool) {
        let label = self.assume(test, outcome, condition.span);
        self.graph.mark(condition, Moment::EndWith(outcome), label, &[Before, After]);
    }

    fn assume(&mut self, test: &Pure, outcome: bool, span: Span) -> usize {
        self.graph.add(format!("Assume ({}, {outcome})", test.text), span)
    }

    pub(crate) fn assign(&mut self, x: Name, value: &Pure, span: Span) -> usize {
        self.graph.add(format!("Assign ({}, {})", quoted(x), value.text), span)
    }

    /// A new variable that holds the value.
    pub(crate) fn save(&mut self, value: &Pure, span: Span) -> Name {
        let temporary = self.names.temporary();
        self.assign(temporary, value, span);
        temporary
    }

    /// The value of `expr`, in a form that later assignments leave alone.
    fn constant(&mut self, value: Pure, expr: &Expr) -> Pure {
        match expr.kind {
            Kind::Num(_) | Kind::Bool(_) | Kind::Unit => value,
            _ => Pure::variable(self.save(&value, expr.span)),
        }
    }

    pub(crate) fn variable(&self, x: Name, user: &Expr) -> Lowered<Name> {
        match self.scope.find(x) {
            Some(Meaning::Variable(unique)) => Ok(unique),
            _ => Err(unbound(x, "variable", user.span)),
        }
    }

    pub(crate) fn under<T>(
        &mut self,
        x: Name,
        meaning: Meaning,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.scope.enter(x, meaning);
        self.graph.bind(if let Meaning::Variable(unique) = meaning { Some(unique) } else { None });
        let result = work(self);
        self.graph.unbind();
        self.scope.leave(x);
        result
    }
}
