//! Variables, functions and flat closures.

use plkit_base::Name;
use plkit_nml_core::{Binding, Function, Kind, Pattern, Var};

use crate::assembler::Assembler;
use crate::expression::Target;
use crate::{Compiler, Constant, Instruction as I, Known, Place, Register};

impl Compiler {
    /// The register that a variable has in the current function, if it has one.
    pub(crate) fn register_of(&self, variable: Var) -> Option<Register> {
        match self.places.get(&variable) {
            _ if self.current.own == Some(variable) => Some(0),
            Some(&Place::Local { depth, register }) if depth == self.outer.len() => Some(register),
            _ => None,
        }
    }

    /// A register with the variable's value: its own, or else one that is taken for it.
    pub(crate) fn variable(&mut self, variable: Var) -> Register {
        self.register_of(variable).unwrap_or_else(|| {
            self.load(variable, Target::To(self.current.top));
            self.current.take()
        })
    }

    pub(crate) fn load(&mut self, variable: Var, target: Target) {
        if let Some(register) = self.register_of(variable) {
            return self.deliver(register, target);
        }
        match self.places[&variable] {
            Place::Local { .. } => {
                let index = self.current.capture(variable);
                self.result(target, |to| I::Field { to, of: 0, index });
            }
            Place::Global(slot) => self.result(target, |to| I::Global { to, slot }),
            Place::Int(value) => self.integer(value, target),
            Place::Primitive(primitive) => {
                let expr = plkit_nml_core::Expr {
                    kind: Kind::Primitive(primitive),
                    span: self.current.span,
                };
                self.built_in_value(&expr, target);
            }
        }
    }

    /// A top-level variable lives in a global slot, or is just another name for what is known.
    pub(crate) fn top_level(&mut self, binding: &Binding) {
        let (pattern, expr) = match binding {
            Binding::Val(pattern, expr) => (pattern, expr),
            Binding::Rec(functions) => {
                return self.global_functions(
                    &functions.iter().map(|(f, function)| (*f, function)).collect::<Vec<_>>(),
                );
            }
        };
        if let Pattern::Bind(variable, inner) = pattern
            && let Pattern::Any = **inner
        {
            let place = match &expr.kind {
                Kind::Fn(function) => return self.global_functions(&[(*variable, function)]),
                Kind::Primitive(primitive) => Some(Place::Primitive(*primitive)),
                Kind::Var(other) => {
                    self.known.extend(self.known.get(other).map(|&known| (*variable, known)));
                    Some(self.places[other])
                }
                _ => self.constant(expr).map(Place::Int),
            };
            if let Some(place) = place {
                self.places.insert(*variable, place);
                return;
            }
        }
        self.within(expr, |compiler| {
            compiler.local(binding);
            for variable in crate::matching::variables(pattern) {
                let (from, slot) =
                    (compiler.variable(variable), compiler.code.global(Constant::Unset));
                compiler.current.emit(I::SetGlobal { slot, from });
                compiler.places.insert(variable, Place::Global(slot));
            }
        });
    }

    fn declare(&mut self, variable: Var, function: &Function, is_global: bool) -> u32 {
        let (arity, span) = (function.parameters.len(), function.body.span);
        let index = self.code.declare(function.name, arity, span);
        self.known.insert(
            variable,
            Known { index, arity, is_global, is_library: self.code.is_library(span) },
        );
        index
    }

    fn global_functions(&mut self, functions: &[(Var, &Function)]) {
        for &(variable, function) in functions {
            let index = self.declare(variable, function, true);
            self.places
                .insert(variable, Place::Global(self.code.global(Constant::Function(index))));
        }
        for &(variable, function) in functions {
            self.body(self.known[&variable].index, function, None);
        }
    }

    /// Makes the closures in turn. Where one holds a later one, that field is filled in afterwards.
    pub(crate) fn local_functions(&mut self, functions: &[(Var, &Function)]) {
        let first = self.current.top;
        for &(variable, function) in functions {
            self.declare(variable, function, false);
            self.integer(0, Target::To(self.current.top));
            let register = self.current.take();
            self.bind(variable, register);
        }
        let mut patches = Vec::new();
        for (&(variable, function), of) in functions.iter().zip(first..) {
            let index = self.known[&variable].index;
            let captured = self.body(index, function, Some(variable));
            let later = |(variable, index)| {
                self.register_of(variable).filter(|&from| from > of).map(|from| I::SetField {
                    of,
                    index,
                    from,
                })
            };
            patches.extend(captured.iter().copied().zip(1..).filter_map(later));
            self.close(index, &captured, Target::To(of));
        }
        patches.into_iter().for_each(|patch| self.current.emit(patch));
    }

    pub(crate) fn closure(&mut self, function: &Function, target: Target) {
        let index = self.code.declare(function.name, function.parameters.len(), function.body.span);
        let captured = self.body(index, function, None);
        self.close(index, &captured, target);
    }

    /// A function of our own making, whose body finds its arguments in the registers from 1 on.
    pub(crate) fn wrapper(
        &mut self,
        arity: usize,
        target: Target,
        body: impl FnOnce(&mut Compiler),
    ) {
        let index = self.code.declare(Some(Name::from("built-in")), arity, self.current.span);
        self.nested(index, arity, body);
        self.close(index, &[], target);
    }

    /// Compiles a function, and gives the variables that its closure must hold.
    fn body(&mut self, index: u32, function: &Function, own: Option<Var>) -> Vec<Var> {
        self.nested(index, function.parameters.len(), |compiler| {
            compiler.current.own = own;
            function
                .parameters
                .iter()
                .zip(1..)
                .for_each(|(&parameter, register)| compiler.bind(parameter, register));
            compiler.expression(&function.body, Target::Return);
        })
    }

    fn nested(
        &mut self,
        index: u32,
        arity: usize,
        compile: impl FnOnce(&mut Compiler),
    ) -> Vec<Var> {
        let span = self.current.span;
        self.outer.push(std::mem::replace(&mut self.current, Assembler::new(arity)));
        self.current.span = span;
        compile(self);
        let mut inner = std::mem::replace(&mut self.current, self.outer.pop().unwrap_or_default());
        let captured = std::mem::take(&mut inner.captured);
        self.code.define(index, inner);
        captured
    }

    fn close(&mut self, function: u32, captured: &[Var], target: Target) {
        if captured.is_empty() {
            return self.literal(Constant::Function(function), target);
        }
        let base = self.current.top;
        for &variable in captured {
            self.load(variable, Target::To(self.current.top));
            self.current.take();
        }
        self.current.emit(I::Closure { base, count: captured.len() as u32, function });
        self.current.top = base;
        self.deliver(base, target);
    }
}
