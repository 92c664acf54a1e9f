//! Applications: of built-in functions, of known functions, and of any other value.

use plkit_nml_core::{Constructor, Expr, Kind, Primitive, Var};

use crate::expression::Target;
use crate::{Compiler, Instruction as I, Known, Place, Register, primitive};

/// How many nodes of an argument are looked at to see which registers it reads.
const LOOK: usize = 64;

impl Compiler {
    /// The primitive that an expression is, or is another name for.
    pub(crate) fn primitive_of(&self, expr: &Expr) -> Option<Primitive> {
        match &expr.kind {
            Kind::Primitive(primitive) => Some(*primitive),
            Kind::Var(variable)
                if let Some(Place::Primitive(primitive)) = self.places.get(variable) =>
            {
                Some(*primitive)
            }
            _ => None,
        }
    }

    pub(crate) fn apply(&mut self, function: &Expr, arguments: &[Expr], target: Target) {
        let known = if let Kind::Var(f) = function.kind {
            self.known.get(&f).map(|&known| (f, known))
        } else {
            None
        };
        let primitive = self.primitive_of(function);
        let arity = match function.kind {
            Kind::Constructor(_) | Kind::Exception(..) => Some(1),
            _ => primitive.map(primitive::arity).or(known.map(|(_, known)| known.arity)),
        };
        let Some((taken, rest)) = arity.and_then(|arity| arguments.split_at_checked(arity)) else {
            let base = self.temporary(function);
            // A function that is known to wait for more arguments does nothing in between.
            return self.apply_value(base, arguments, arity.is_some(), target);
        };
        let base = self.current.top;
        let first = if rest.is_empty() { target } else { Target::To(base) };
        match (&function.kind, primitive, known) {
            (Kind::Constructor(constructor), ..) => {
                self.constructed(*constructor, &taken[0], first)
            }
            (Kind::Exception(id, _), ..) => self.exception(*id, taken, first),
            (_, Some(primitive), _) => self.primitive(primitive, taken, first),
            (_, _, Some((f, known))) => self.call(f, known, taken, first),
            _ => {}
        }
        if !rest.is_empty() {
            self.current.top = base;
            self.current.take();
            self.apply_value(base, rest, false, target);
        }
    }

    /// `f a b` applies f to a before it evaluates b. So arguments go together only where that
    /// cannot be told: if the function `waits`, or the later ones have no effect.
    fn apply_value(&mut self, base: Register, mut arguments: &[Expr], waits: bool, target: Target) {
        while !arguments.is_empty() {
            let count =
                1 + arguments[1..].iter().take_while(|later| waits || is_inert(later)).count();
            self.row(&arguments[..count]);
            arguments = &arguments[count..];
            if arguments.is_empty() && target == Target::Return {
                return self.current.emit(I::TailApply { base, count: count as u32 });
            }
            self.current.emit(I::Apply { base, count: count as u32 });
            self.current.top = base + 1;
        }
        self.deliver(base, target);
    }

    fn constructed(&mut self, constructor: Constructor, argument: &Expr, target: Target) {
        match &argument.kind {
            Kind::Record(fields) if constructor.width > 1 => {
                self.record(constructor.tag, fields, target)
            }
            _ => {
                let value = self.operand(argument);
                self.wrap(constructor, value, target);
            }
        }
    }

    fn wrap(
        &mut self,
        Constructor { tag, width, .. }: Constructor,
        value: Register,
        target: Target,
    ) {
        self.result(target, |to| {
            if width == 1 {
                I::Single { to, tag, a: value }
            } else {
                I::Copy { to, from: value, tag }
            }
        });
    }

    /// A primitive or a constructor as a function value.
    pub(crate) fn built_in_value(&mut self, expr: &Expr, target: Target) {
        let arity = self.primitive_of(expr).map_or(1, primitive::arity);
        self.wrapper(arity, target, |compiler| {
            // No program has this many variables.
            let parameters = (1..=arity as u32).map(|register| {
                compiler.bind(Var(u32::MAX - register), register);
                Expr { kind: Kind::Var(Var(u32::MAX - register)), span: expr.span }
            });
            let parameters: Vec<Expr> = parameters.collect();
            compiler.apply(expr, &parameters, Target::Return);
        });
    }

    fn call(&mut self, f: Var, known: Known, arguments: &[Expr], target: Target) {
        // The library calls nothing of the user's in tail position, so it can spare the caller's
        // frame, by which an exception of the library's finds its place in the user's program.
        let keeps_frame = known.is_library && !self.code.is_library(self.current.span);
        if target == Target::Return && !keeps_frame {
            return self.tail_call(f, known, arguments);
        }
        if !known.is_global {
            self.load(f, Target::To(self.current.top));
        }
        let base = self.current.take();
        self.row(arguments);
        self.current.emit(I::Call { base, entry: known.index });
        self.deliver(base, target);
    }

    /// Reuses the window. An argument goes straight to its register if no later one reads that.
    fn tail_call(&mut self, f: Var, known: Known, arguments: &[Expr]) {
        let mut moves = Vec::new();
        if !known.is_global && self.current.own != Some(f) {
            self.load(f, Target::To(self.current.top));
            moves.push((0, self.current.take()));
        }
        for (index, argument) in arguments.iter().enumerate() {
            let to = index as Register + 1;
            let is_there = matches!(argument.kind, Kind::Var(x) if self.register_of(x) == Some(to));
            let is_free =
                || index < self.current.arity && !self.may_read(&arguments[index + 1..], to);
            if index < self.current.arity && is_there || is_free() {
                self.expression(argument, Target::To(to));
            } else {
                // Each is above its own register and those before, so the moves can go in order.
                while self.current.top < to {
                    self.current.take();
                }
                moves.push((to, self.temporary(argument)));
            }
        }
        moves.into_iter().for_each(|(to, from)| self.current.copy(to, from));
        self.current.emit(I::TailCall { entry: known.index });
    }

    /// Whether the expressions may read a register. In doubt, they may.
    fn may_read(&self, exprs: &[Expr], register: Register) -> bool {
        let mut pending: Vec<&Expr> = exprs.iter().take(LOOK).collect();
        for _ in 0..LOOK {
            match pending.pop().map(|expr| &expr.kind) {
                None => return false,
                Some(Kind::Var(x)) if self.register_of(*x) != Some(register) => {}
                Some(
                    Kind::Int(_)
                    | Kind::Real(_)
                    | Kind::Str(_)
                    | Kind::Primitive(_)
                    | Kind::Constructor(_),
                ) => {}
                Some(Kind::Apply(function, arguments)) => {
                    pending.extend(arguments.iter().chain([&**function]))
                }
                Some(Kind::Record(fields)) => pending.extend(fields.iter().map(|(_, field)| field)),
                Some(Kind::List(elements)) => pending.extend(elements),
                Some(Kind::Field(record, _)) => pending.push(record),
                Some(_) => return true,
            }
        }
        true
    }
}

/// Whether evaluating it has no effect, sees none, and always ends.
fn is_inert(expr: &Expr) -> bool {
    let is_atom = |expr: &Expr| {
        use Kind::*;
        matches!(
            expr.kind,
            Int(_)
                | Real(_)
                | Str(_)
                | Var(_)
                | Primitive(_)
                | Constructor(_)
                | Exception(..)
                | Fn(_)
        )
    };
    match &expr.kind {
        Kind::Record(fields) => fields.iter().all(|(_, field)| is_atom(field)),
        Kind::List(elements) => elements.iter().all(is_atom),
        Kind::Field(record, _) => is_atom(record),
        _ => is_atom(expr),
    }
}
