//! Normalisation by evaluation, with sharing.
//!
//! Nothing is substituted. A lazy machine with environments evaluates a term until its head is
//! known; an argument is evaluated at most once, and only if it is needed, so the machine ends
//! whenever normal order does. The result is then read back as a term, by evaluating each body on
//! a variable and each argument in turn. See Crégut, "Strongly reducing variants of the Krivine
//! abstract machine" (2007).

use std::cell::Cell;
use std::rc::Rc;

use plkit_base::{Limit, Limits, Meter, grow};

use crate::Term;
use crate::term::{Id, Label, MOST_NODES, Node};

/// The β-steps allowed when the limits name none.
const DEFAULT_STEPS: u64 = 200_000_000;

/// The values of the bound variables, the innermost first.
type Env = Option<Rc<Binding>>;

struct Binding {
    value: Rc<Thunk>,
    outer: Env,
}

/// A term whose head is known.
#[derive(Clone)]
enum Value {
    /// The body of `λx.`, with its environment.
    Closure(Label, Id, Env),
    /// A variable that is not going to be replaced, applied to any number of arguments.
    Neutral(Neutral),
}

#[derive(Clone)]
enum Neutral {
    /// The variable of the binder that stands under this many others in the result.
    Level(u32),
    Free(Label),
    App(Rc<(Neutral, Rc<Thunk>)>),
}

struct Thunk(Cell<State>);

#[derive(Default)]
enum State {
    Delayed(Id, Env),
    Done(Value),
    #[default]
    Running,
}

/// What is to happen to the value that is being worked out.
enum Continuation {
    ApplyTo(Rc<Thunk>),
    Remember(Rc<Thunk>),
}

/// The normal form, as normal order would find it.
pub fn normalise(term: &Term, limits: Limits) -> Result<Term, Limit> {
    normalise_within(term, limits, MOST_NODES)
}

/// The normal form, unless it has more than `nodes`. With sharing, a few steps can give a huge one.
pub fn normalise_within(term: &Term, limits: Limits, nodes: usize) -> Result<Term, Limit> {
    let meter = Meter::new(Limits { steps: limits.steps.or(Some(DEFAULT_STEPS)), ..limits });
    let normal = Term { names: term.names.clone(), ..Term::default() };
    Machine { term, stack: Vec::new(), meter }.read_back(normal, nodes.min(MOST_NODES))
}

struct Machine<'t> {
    term: &'t Term,
    stack: Vec<Continuation>,
    meter: Meter,
}

fn thunk(state: State) -> Rc<Thunk> {
    Rc::new(Thunk(Cell::new(state)))
}

fn look_up(env: &Env, index: u32) -> Rc<Thunk> {
    let mut bindings = std::iter::successors(env.as_deref(), |binding| binding.outer.as_deref());
    bindings.nth(index as usize).expect("every index has its binder").value.clone()
}

impl Machine<'_> {
    /// Takes a thunk's state, and sees to it that the thunk gets its value if anyone else has it.
    #[inline]
    fn open(&mut self, thunk: Rc<Thunk>) -> State {
        let state = thunk.0.take();
        if Rc::strong_count(&thunk) > 1 {
            match &state {
                State::Done(value) => thunk.0.set(State::Done(value.clone())),
                _ => self.stack.push(Continuation::Remember(thunk)),
            }
        }
        state
    }

    /// Evaluates a thunk until its head is known.
    fn force(&mut self, start: Rc<Thunk>) -> Result<Value, Limit> {
        let mut state = self.open(start);
        loop {
            state = match state {
                State::Delayed(id, env) => match self.term.node(id) {
                    Node::Bound(index) => {
                        let value = look_up(&env, index);
                        drop(env);
                        self.open(value)
                    }
                    Node::Free(x) => State::Done(Value::Neutral(Neutral::Free(x))),
                    Node::Abs(x, body) => State::Done(Value::Closure(x, body, env)),
                    Node::App(function, argument) => {
                        self.stack.push(Continuation::ApplyTo(match self.term.node(argument) {
                            Node::Bound(index) => look_up(&env, index),
                            _ => thunk(State::Delayed(argument, env.clone())),
                        }));
                        State::Delayed(function, env)
                    }
                },
                State::Done(value) => match (self.stack.pop(), value) {
                    (None, value) => return Ok(value),
                    (Some(Continuation::Remember(thunk)), value) => {
                        thunk.0.set(State::Done(value.clone()));
                        State::Done(value)
                    }
                    (Some(Continuation::ApplyTo(value)), Value::Closure(_, body, outer)) => {
                        self.meter.step()?;
                        State::Delayed(body, Some(Rc::new(Binding { value, outer })))
                    }
                    (Some(Continuation::ApplyTo(argument)), Value::Neutral(head)) => {
                        self.meter.allocate(64)?;
                        State::Done(Value::Neutral(Neutral::App(Rc::new((head, argument)))))
                    }
                },
                State::Running => unreachable!("without recursive bindings no thunk needs itself"),
            };
        }
    }

    /// Builds the normal form from the root down. A node is added first and filled in later.
    fn read_back(mut self, mut normal: Term, most: usize) -> Result<Term, Limit> {
        const EMPTY: Node = Node::Bound(0);
        normal.root = normal.add(EMPTY);
        let mut pending = vec![(thunk(State::Delayed(self.term.root, None)), 0, normal.root)];
        while let Some((next, depth, mut slot)) = pending.pop() {
            if normal.nodes.len() >= most {
                return Err(Limit::TermSize(most));
            }
            self.meter.allocate(64)?;
            let node = match self.force(next)? {
                Value::Closure(x, body, outer) => {
                    let value = thunk(State::Done(Value::Neutral(Neutral::Level(depth))));
                    let inside = normal.add(EMPTY);
                    pending.push((
                        thunk(State::Delayed(body, Some(Rc::new(Binding { value, outer })))),
                        depth + 1,
                        inside,
                    ));
                    Node::Abs(x, inside)
                }
                Value::Neutral(mut neutral) => loop {
                    let (head, argument) = match neutral {
                        Neutral::Level(level) => break Node::Bound(depth - 1 - level),
                        Neutral::Free(x) => break Node::Free(x),
                        Neutral::App(ref parts) => (parts.0.clone(), parts.1.clone()),
                    };
                    let (left, right) = (normal.add(EMPTY), normal.add(EMPTY));
                    normal.nodes[slot.0 as usize] = Node::App(left, right);
                    pending.push((argument, depth, right));
                    (neutral, slot) = (head, left);
                },
            };
            normal.nodes[slot.0 as usize] = node;
        }
        Ok(normal)
    }
}

// Chains of thunks, bindings and applications may be millions long.

impl Drop for Thunk {
    #[inline]
    fn drop(&mut self) {
        if !matches!(self.0.get_mut(), State::Running) {
            grow(|| drop(self.0.take()));
        }
    }
}

impl Drop for Binding {
    #[inline]
    fn drop(&mut self) {
        let mut outer = self.outer.take();
        while let Some(mut binding) = outer {
            outer = Rc::get_mut(&mut binding).and_then(|binding| binding.outer.take());
        }
    }
}

impl Drop for Neutral {
    #[inline]
    fn drop(&mut self) {
        if let Neutral::App(parts) = self
            && let Some((head @ Neutral::App(_), _)) = Rc::get_mut(parts)
        {
            grow(|| *head = Neutral::Level(0));
        }
    }
}
