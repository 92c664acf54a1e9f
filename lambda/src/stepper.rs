//! Reduction, one β-step at a time (section 9.1).
//!
//! The stepper stands at one place in the term, with the rest of the term round it as a stack of
//! frames. After a step it goes on from there, since nothing to the left can have become a redex.

use plkit_base::{Limit, Limits, Meter};

use crate::substitute::Store;
use crate::term::{Id, Label, Node};
use crate::{Marked, Naming, Term};

/// The steps allowed when the limits name none, and the nodes that those steps may build.
const DEFAULT_STEPS: u64 = 10_000_000;
const DEFAULT_WORK: usize = 200_000_000;
/// The most nodes of a term that is shown with its redex.
const MOST_SHOWN: usize = 20_000;

/// Which redex is contracted next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// The leftmost outermost. It finds the normal form whenever there is one.
    #[default]
    Normal,
    /// The leftmost innermost.
    Applicative,
    /// The one at the head, and none inside a body or an argument.
    Name,
    /// The leftmost innermost that is not inside a body.
    Value,
}

impl Strategy {
    fn enters_bodies(self) -> bool {
        matches!(self, Strategy::Normal | Strategy::Applicative)
    }

    fn is_eager(self) -> bool {
        matches!(self, Strategy::Applicative | Strategy::Value)
    }
}

/// One level of the term round the stepper's place, which is written □.
#[derive(Clone, Copy)]
enum Frame {
    /// `□ argument`
    Function(Id),
    /// `function □`
    Argument(Id),
    /// `λx.□`
    Body(Label),
}

/// A term in the course of reduction.
pub struct Stepper {
    strategy: Strategy,
    store: Store,
    frames: Vec<Frame>,
    /// The next redex, or the whole term if there is none.
    focus: Id,
    is_done: bool,
    meter: Meter,
    /// The nodes that it may still build, if the limits name no number of steps.
    work_left: Option<usize>,
    /// When the store is this large, its garbage is dropped.
    next_copy: usize,
}

impl Stepper {
    /// Stands at the term's first redex.
    pub fn new(term: &Term, strategy: Strategy, limits: Limits) -> Stepper {
        let mut focus = term.root;
        let mut stepper = Stepper {
            strategy,
            store: Store::copy(term, [&mut focus]),
            frames: Vec::new(),
            focus,
            is_done: false,
            meter: Meter::new(Limits { steps: limits.steps.or(Some(DEFAULT_STEPS)), ..limits }),
            work_left: limits.steps.is_none().then_some(DEFAULT_WORK),
            next_copy: 0,
        };
        stepper.seek();
        stepper
    }

    /// Whether the strategy finds no redex.
    pub fn is_done(&self) -> bool {
        self.is_done
    }

    /// The steps so far.
    pub fn steps(&self) -> u64 {
        self.meter.steps()
    }

    /// Contracts the next redex, if there is one.
    pub fn step(&mut self) -> Result<(), Limit> {
        if let (false, Node::App(function, argument)) = (self.is_done, self.store.node(self.focus))
            && let Node::Abs(_, body) = self.store.node(function)
        {
            self.meter.step()?;
            let before = self.store.term.nodes.len();
            self.focus = self.store.contract(body, argument, &mut self.meter)?;
            self.seek();
            if let Some(work) = &mut self.work_left {
                *work = work
                    .checked_sub(self.store.term.nodes.len() - before)
                    .ok_or(Limit::Steps(self.meter.steps()))?;
            }
            self.drop_garbage();
        }
        Ok(())
    }

    /// Takes all the steps that remain.
    pub fn finish(&mut self) -> Result<(), Limit> {
        while !self.is_done {
            self.step()?;
        }
        Ok(())
    }

    /// The term as it stands.
    pub fn into_term(mut self) -> Term {
        self.plug(self.focus);
        self.store.term
    }

    /// The term as it stands, with the place of the next redex, unless it is too large to show.
    pub fn show(&mut self, naming: Naming) -> Option<Marked> {
        // A node of its own tells the redex from its twins, with which it may be shared.
        let redex = self.store.add(self.store.node(self.focus));
        self.plug(redex);
        self.store.term.print_marked(naming, (!self.is_done).then_some(redex), MOST_SHOWN)
    }

    /// Makes the store's term the whole, with `part` at the stepper's place.
    fn plug(&mut self, part: Id) {
        self.store.term.root =
            self.frames.iter().rfold(part, |inner, frame| self.store.add(frame.around(inner)));
    }

    /// Moves to the next redex: down into the focus, and up and to the right when that has none.
    fn seek(&mut self) {
        self.descend();
        while let Some(frame) = self.frames.pop() {
            let is_abstraction = |id| matches!(self.store.node(id), Node::Abs(..));
            let is_redex = match frame {
                Frame::Function(_) => !self.strategy.is_eager() && is_abstraction(self.focus),
                Frame::Argument(function) => is_abstraction(function),
                Frame::Body(_) => false,
            };
            match frame {
                Frame::Function(argument) if !is_redex && self.strategy != Strategy::Name => {
                    self.frames.push(Frame::Argument(self.focus));
                    self.focus = argument;
                    self.descend();
                }
                _ => self.focus = self.store.add(frame.around(self.focus)),
            }
            if is_redex {
                return;
            }
        }
        self.is_done = true;
    }

    /// Goes down the left of the focus, as far as the strategy looks.
    fn descend(&mut self) {
        while !self.store.is_normal(self.focus) {
            let is_called =
                matches!(self.frames.last(), Some(Frame::Function(_))) && !self.strategy.is_eager();
            let (frame, inner) = match self.store.node(self.focus) {
                Node::App(function, argument) => (Frame::Function(argument), function),
                Node::Abs(x, body) if self.strategy.enters_bodies() && !is_called => {
                    (Frame::Body(x), body)
                }
                _ => return,
            };
            self.frames.push(frame);
            self.focus = inner;
        }
    }

    fn drop_garbage(&mut self) {
        if self.store.term.nodes.len() > self.next_copy {
            let siblings = self.frames.iter_mut().filter_map(|frame| match frame {
                Frame::Function(sibling) | Frame::Argument(sibling) => Some(sibling),
                Frame::Body(_) => None,
            });
            self.store = Store::copy(&self.store.term, siblings.chain([&mut self.focus]));
            self.next_copy = (1 << 16) + 3 * (self.store.term.nodes.len() + self.frames.len());
        }
    }
}

impl Frame {
    fn around(self, inner: Id) -> Node {
        match self {
            Frame::Function(argument) => Node::App(inner, argument),
            Frame::Argument(function) => Node::App(function, inner),
            Frame::Body(x) => Node::Abs(x, inner),
        }
    }
}
