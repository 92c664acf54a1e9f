//! Procedures in the control-flow graph.
//!
//! A procedure has one body, which returns to all its callers, and one variable for each of its
//! names, however many of its calls are under way. Two things keep every run among the paths:
//!
//! - An assignment may also change each variable that can share its cell through a call by reference.
//! - After a call that may have run the caller again, the caller's variables are forgotten.

use std::collections::{BTreeSet, HashMap, HashSet};

use plkit_base::{Name, Span};
use plkit_k::{Expr, Procedure};

use crate::Side::{After, Before};
use crate::flow::{Lowered, Lowering, Meaning, Pure, Use};
use crate::graph::Moment;
use crate::names::unbound;
use crate::text::quoted;

#[derive(Default)]
pub(crate) struct Calls {
    /// In the order of their definitions.
    procedures: Vec<Body>,
    /// How many bodies surround the place at hand.
    depth: usize,
    /// The outermost of those that is recursive.
    recursion: Option<usize>,
    pub(crate) sharing: Sharing,
}

#[derive(Clone, Copy)]
struct Body {
    entry: usize,
    exit: usize,
    parameter: Name,
    result: Name,
    /// How many variables there were before its parameter.
    outer_variables: usize,
    /// Whether the place at hand is in it.
    is_open: bool,
}

/// What the calls of a whole program show.
#[derive(Default)]
pub(crate) struct Sharing {
    /// The procedures that are called from within their own bodies.
    recursive: HashSet<usize>,
    /// The variables that are passed by reference to each parameter.
    arguments: Edges,
    /// The same the other way round.
    parameters: Edges,
}

type Edges = HashMap<Name, BTreeSet<Name>>;

impl Sharing {
    pub(crate) fn is_empty(&self) -> bool {
        self.recursive.is_empty() && self.arguments.is_empty()
    }
}

fn reachable(mut found: BTreeSet<Name>, edges: &Edges) -> BTreeSet<Name> {
    let mut waiting: Vec<Name> = found.iter().copied().collect();
    while let Some(from) = waiting.pop() {
        waiting.extend(edges.get(&from).into_iter().flatten().filter(|&&to| found.insert(to)));
    }
    found
}

impl Lowering {
    pub(crate) fn procedure(&mut self, f: &Procedure, rest: &Expr, need: Use) -> Lowered {
        let (number, Span { start, end }) = (self.calls.procedures.len(), f.body.span);
        let around = std::mem::take(&mut self.graph.frontier);
        let exit = self.graph.add("Skip", Span { start: end, end });
        self.graph.frontier.clear();
        let entry = self.graph.add("Skip", Span { start, end: start });
        let result = self.names.fresh(Name::from(&format!("{}()", f.name)));
        let (outer_variables, parameter) =
            (self.names.all.len(), self.names.fresh(f.parameters[0]));
        self.calls.procedures.push(Body {
            entry,
            exit,
            parameter,
            result,
            outer_variables,
            is_open: true,
        });

        let outer_recursion = self.calls.recursion;
        self.calls.recursion =
            outer_recursion.or(self.calls.sharing.recursive.get(&number).copied());
        self.calls.depth += 1;
        let value = self.under(f.parameters[0], Meaning::Variable(parameter), |lowering| {
            lowering.under(f.name, Meaning::Procedure(number), |lowering| {
                lowering.graph.mark(&f.body, Moment::Start, entry, &[Before, After]);
                lowering.graph.mark(&f.body, Moment::End, exit, &[Before, After]);
                lowering.lower(&f.body, Use::Value)
            })
        })?;
        self.assign(result, &value, Span { start: end, end });
        self.graph.jump(exit);
        self.calls.depth -= 1;
        self.calls.recursion = outer_recursion;
        self.calls.procedures[number].is_open = false;

        self.graph.frontier = around;
        self.under(f.name, Meaning::Procedure(number), |lowering| lowering.lower(rest, need))
    }

    pub(crate) fn by_value(&mut self, call: &Expr, f: Name, argument: &Expr, need: Use) -> Lowered {
        let (number, value) = (self.callee(f, call)?, self.lower(argument, Use::Value)?);
        self.visit(number, &value, call.span);
        Ok(self.result(number, call, need))
    }

    pub(crate) fn by_reference(&mut self, call: &Expr, f: Name, y: Name, need: Use) -> Lowered {
        let (number, y) = (self.callee(f, call)?, self.variable(y, call)?);
        let parameter = self.calls.procedures[number].parameter;
        self.calls.sharing.arguments.entry(parameter).or_default().insert(y);
        self.calls.sharing.parameters.entry(y).or_default().insert(parameter);
        self.visit(number, &Pure::variable(y), call.span);
        if self.repeated(number).is_none() {
            self.assign(y, &Pure::variable(parameter), call.span);
        }
        Ok(self.result(number, call, need))
    }

    fn callee(&mut self, f: Name, call: &Expr) -> Lowered<usize> {
        let Some(Meaning::Procedure(number)) = self.scope.find(f) else {
            return Err(unbound(f, "procedure", call.span));
        };
        if self.calls.procedures[number].is_open {
            self.calls.sharing.recursive.insert(number);
        }
        Ok(number)
    }

    /// The procedure round the place at hand that a call may run again. Only it and those defined
    /// in it can lead there.
    fn repeated(&self, callee: usize) -> Option<Body> {
        self.calls
            .recursion
            .filter(|&outer| outer <= callee)
            .map(|outer| self.calls.procedures[outer])
    }

    /// Goes into a procedure and comes back.
    fn visit(&mut self, number: usize, argument: &Pure, span: Span) {
        let callee = self.calls.procedures[number];
        self.assign(callee.parameter, argument, span);
        self.graph.jump(callee.entry);
        self.graph.frontier.push(callee.exit);
        let Some(repeated) = self.repeated(number) else { return };
        for &x in self.names.all[repeated.outer_variables..].iter().filter(|&&x| x != callee.result)
        {
            self.graph.add(format!("Forget {}", quoted(x)), span);
        }
    }

    fn result(&mut self, number: usize, call: &Expr, need: Use) -> Pure {
        let label = self.graph.add("Skip", call.span);
        self.graph.mark(call, Moment::End, label, &[Before, After]);
        let result = Pure::variable(self.calls.procedures[number].result);
        if need == Use::Value { Pure::variable(self.save(&result, call.span)) } else { result }
    }

    /// The other variables that may have the cell of `x`. Outside procedures no cell is shared.
    pub(crate) fn aliases(&self, x: Name) -> Vec<Name> {
        if self.calls.depth == 0 {
            return Vec::new();
        }
        let Sharing { arguments, parameters, .. } = &self.calls.sharing;
        let all = reachable(reachable([x].into(), arguments), parameters);
        all.into_iter().filter(|&other| other != x).collect()
    }

    /// Assigns to the cell of `x`. Each of its aliases is changed on one path and not on another.
    pub(crate) fn store(&mut self, x: Name, mut value: Pure, span: Span) -> usize {
        let aliases = self.aliases(x);
        if !aliases.is_empty() {
            value = Pure::variable(self.save(&value, span));
        }
        for alias in aliases {
            let fork = self.graph.add("Skip", span);
            self.assign(alias, &value, span);
            self.graph.frontier.push(fork);
        }
        self.assign(x, &value, span)
    }
}
