//! Expressions and local declarations.

use plkit_base::grow;
use plkit_nml_core::{Binding, Exception, Expr, Kind, Pattern, Rule, Var};

use crate::assembler::Label;
use crate::matching::Failure;
use crate::{Compiler, Constant, Instruction as I, Place, Register};

/// Where the value of an expression goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    /// To a register. One that is in use is written only by the very last instruction, so the
    /// expression may read it; the first free one may also serve for the work on the way.
    To(Register),
    Return,
    Nowhere,
}

/// The tag of `::`. That of `[]` is 0.
const CONS: u16 = 1;

impl Compiler {
    /// Runs `compile` for a place in the source, and then frees the registers that it took.
    pub(crate) fn within<T>(&mut self, expr: &Expr, compile: impl FnOnce(&mut Compiler) -> T) -> T {
        let (top, span) = (self.current.top, std::mem::replace(&mut self.current.span, expr.span));
        let result = grow(|| compile(self));
        (self.current.top, self.current.span) = (top, span);
        result
    }

    pub(crate) fn expression(&mut self, expr: &Expr, target: Target) {
        self.within(expr, |compiler| compiler.construct(expr, target));
    }

    fn construct(&mut self, expr: &Expr, target: Target) {
        if let Some(value) = self.constant(expr) {
            return self.integer(value, target);
        }
        match &expr.kind {
            Kind::Int(value) => self.integer(*value, target),
            Kind::Real(real) => self.literal(Constant::Real(*real), target),
            Kind::Str(bytes) => self.literal(Constant::Str(bytes.clone()), target),
            Kind::Var(variable) => self.load(*variable, target),
            Kind::Exception(id, false) => self.exception(*id, &[], target),
            Kind::Primitive(_) | Kind::Constructor(_) | Kind::Exception(..) => {
                self.built_in_value(expr, target)
            }
            Kind::Fn(function) => self.closure(function, target),
            Kind::Apply(function, arguments) => self.apply(function, arguments, target),
            Kind::Record(fields) => self.record(0, fields, target),
            Kind::Field(record, index) => {
                let of = self.operand(record);
                self.result(target, |to| I::Field { to, of, index: *index });
            }
            Kind::Update(record, index, value) => {
                let (old, from, of) = (self.operand(record), self.operand(value), self.current.top);
                self.current.emit(I::Copy { to: of, from: old, tag: 0 });
                self.current.emit(I::SetField { of, index: *index, from });
                self.deliver(of, target);
            }
            Kind::List(elements) => self.list(elements, target),
            Kind::Array(elements) => {
                let base = self.row(elements);
                self.current.emit(I::Mutable { base, count: elements.len() as u32 });
                self.deliver(base, target);
            }
            Kind::Let(bindings, body) => {
                bindings.iter().for_each(|binding| self.local(binding));
                self.expression(body, target);
            }
            Kind::If(parts) => self.conditional(parts, target),
            Kind::Match(subjects, rules) => self.case(subjects, rules, target),
            Kind::While(parts) => self.repeat(&parts[0], &parts[1], None, target),
            Kind::For(variable, parts) => {
                let register = self.temporary(&parts[0]);
                self.bind(*variable, register);
                self.repeat(&parts[1], &parts[3], Some((&parts[2], register)), target);
            }
            Kind::Raise(exception) => {
                let value = self.operand(exception);
                self.current.emit(I::Raise { value });
            }
            Kind::Handle(body, rules) => self.handle(body, rules, target),
        }
    }

    /// The value of an expression that is an integer, or is stored as one, before the program runs.
    pub(crate) fn constant(&self, expr: &Expr) -> Option<i64> {
        match &expr.kind {
            Kind::Int(value) => Some(*value),
            Kind::Constructor(constructor) if constructor.width == 0 => {
                Some(constructor.tag.into())
            }
            Kind::List(elements) if elements.is_empty() => Some(0),
            Kind::Var(variable) if let Some(Place::Int(value)) = self.places.get(variable) => {
                Some(*value)
            }
            _ => None,
        }
    }

    /// A register with the expression's value: a variable's own, or else one that is taken for it.
    pub(crate) fn operand(&mut self, expr: &Expr) -> Register {
        match expr.kind {
            Kind::Var(variable) => self.variable(variable),
            _ => self.temporary(expr),
        }
    }

    /// Takes the next register, with the expression's value in it.
    pub(crate) fn temporary(&mut self, expr: &Expr) -> Register {
        self.expression(expr, Target::To(self.current.top));
        self.current.take()
    }

    /// Evaluates expressions into neighbouring registers, and gives the first.
    pub(crate) fn row<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Register {
        let base = self.current.top;
        exprs.into_iter().for_each(|expr| _ = self.temporary(expr));
        base
    }

    /// Emits an instruction that computes the result into a register of our choice.
    pub(crate) fn result(&mut self, target: Target, instruction: impl FnOnce(Register) -> I) {
        let to = if let Target::To(register) = target { register } else { self.current.top };
        self.current.emit(instruction(to));
        self.deliver(to, target);
    }

    /// Sends a value that is in a register on to its target.
    pub(crate) fn deliver(&mut self, value: Register, target: Target) {
        match target {
            Target::To(register) => self.current.copy(register, value),
            Target::Return => self.current.emit(I::Return { value }),
            Target::Nowhere => {}
        }
    }

    pub(crate) fn integer(&mut self, value: i64, target: Target) {
        if target != Target::Nowhere {
            self.result(target, |to| I::Int { to, value });
        }
    }

    pub(crate) fn literal(&mut self, constant: Constant, target: Target) {
        let slot = self.code.global(constant);
        self.result(target, |to| I::Global { to, slot });
    }

    pub(crate) fn exception(&mut self, id: Exception, argument: &[Expr], target: Target) {
        let base = self.row(argument);
        self.current.emit(I::Exception { base, count: argument.len() as u32, id: id.0 });
        self.deliver(base, target);
    }

    /// A record, or a constructor with its record inside it. Fields are evaluated as written.
    pub(crate) fn record(&mut self, tag: u32, fields: &[(u32, Expr)], target: Target) {
        if let ([(first, a), (_, b)], Ok(tag)) = (fields, u16::try_from(tag)) {
            let (a, b) = (self.operand(a), self.operand(b));
            let (a, b) = if *first == 0 { (a, b) } else { (b, a) };
            return self.result(target, |to| I::Pair { tag, to, a, b });
        }
        let mut base = self.row(fields.iter().map(|(_, field)| field));
        if !fields.is_sorted_by_key(|(index, _)| index) {
            let written = std::mem::replace(&mut base, self.current.top);
            fields.iter().for_each(|_| _ = self.current.take());
            fields
                .iter()
                .zip(written..)
                .for_each(|((index, _), from)| self.current.copy(base + index, from));
        }
        self.current.emit(I::Block { base, count: fields.len() as u32, tag });
        self.deliver(base, target);
    }

    fn list(&mut self, elements: &[Expr], target: Target) {
        let heads: Vec<Register> = elements.iter().map(|element| self.operand(element)).collect();
        self.integer(0, Target::To(self.current.top));
        let list = self.current.take();
        for a in heads.into_iter().rev() {
            self.current.emit(I::Pair { tag: CONS, to: list, a, b: list });
        }
        self.deliver(list, target);
    }

    pub(crate) fn bind(&mut self, variable: Var, register: Register) {
        self.places.insert(variable, Place::Local { depth: self.outer.len(), register });
    }

    pub(crate) fn local(&mut self, binding: &Binding) {
        match binding {
            Binding::Rec(functions) => self.local_functions(
                &functions.iter().map(|(f, function)| (*f, function)).collect::<Vec<_>>(),
            ),
            Binding::Val(Pattern::Any, expr) => self.expression(expr, Target::Nowhere),
            Binding::Val(Pattern::Bind(variable, inner), expr)
                if matches!(**inner, Pattern::Any) =>
            {
                match &expr.kind {
                    Kind::Fn(function) => self.local_functions(&[(*variable, function)]),
                    _ => {
                        let register = self.operand(expr);
                        self.bind(*variable, register);
                    }
                }
            }
            Binding::Val(pattern, expr) => self.take_apart(pattern, expr),
        }
    }

    /// Ends one of several branches that meet again at `end`.
    pub(crate) fn leave(&mut self, end: Label, target: Target) {
        if target != Target::Return {
            self.current.jump(end);
        }
    }

    fn conditional(&mut self, [test, yes, no]: &[Expr; 3], target: Target) {
        let (otherwise, end) = (self.current.label(), self.current.label());
        self.branch(test, false, otherwise);
        self.expression(yes, target);
        if target != Target::Nowhere || self.constant(no).is_none() {
            self.leave(end, target);
        }
        self.current.place(otherwise);
        self.expression(no, target);
        self.current.place(end);
    }

    fn repeat(
        &mut self,
        test: &Expr,
        body: &Expr,
        next: Option<(&Expr, Register)>,
        target: Target,
    ) {
        let (start, end) = (self.current.label(), self.current.label());
        self.current.place(start);
        self.branch(test, false, end);
        self.expression(body, Target::Nowhere);
        if let Some((next, variable)) = next {
            self.expression(next, Target::To(variable));
        }
        self.current.emit(I::Loop { jump: start });
        self.current.place(end);
        self.integer(0, target);
    }

    fn handle(&mut self, body: &Expr, rules: &[Rule], target: Target) {
        let (handler, end, to) = (self.current.label(), self.current.label(), self.current.top);
        self.current.emit(I::PushHandler { to, jump: handler });
        self.expression(body, Target::To(to));
        self.current.emit(I::PopHandler);
        self.deliver(to, target);
        self.leave(end, target);
        self.current.place(handler);
        let (exception, _place) = (self.current.take(), self.current.take());
        self.rules(&[exception], rules, Failure::Reraise(exception), target);
        self.current.place(end);
    }
}
