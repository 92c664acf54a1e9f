//! The built-in operators, and conditions as jumps.

use plkit_nml_core::{Comparison, Expr, Kind, Number, Primitive};

use crate::assembler::Label;
use crate::expression::Target;
use crate::{Compiler, Instruction as I, Native, Register};

/// The primitive that an external name stands for, where the machine has an instruction for it.
fn resolve(primitive: Primitive) -> Primitive {
    match primitive {
        Primitive::External(name) if name == "array_get" => Primitive::Index,
        Primitive::External(name) if name == "array_set" => Primitive::SetIndex,
        other => other,
    }
}

fn native(primitive: Primitive) -> Option<Native> {
    match primitive {
        Primitive::Power(Number::Int) => Some(Native::Power),
        Primitive::Power(Number::Real) => Some(Native::PowerReal),
        Primitive::Negate(Number::Real) => Some(Native::NegateReal),
        Primitive::ShiftLeft => Some(Native::ShiftLeft),
        Primitive::ShiftRight => Some(Native::ShiftRight),
        Primitive::Concat => Some(Native::Concat),
        Primitive::External(name) => Native::named(&name),
        _ => None,
    }
}

pub(crate) fn arity(primitive: Primitive) -> usize {
    use Primitive::*;
    match (resolve(primitive), native(primitive)) {
        (_, Some(native)) => native.arity(),
        (Negate(_) | Not | Ref | Deref | External(_), _) => 1,
        (SetIndex, _) => 3,
        _ => 2,
    }
}

/// The instruction of an arithmetic operator, or of the one that `+=` and its kin apply.
fn arithmetic(primitive: Primitive, to: Register, a: Register, b: Register) -> I {
    use Number::{Int, Real};
    use Primitive::*;
    match primitive {
        Add(Int) | AddTo(Int) => I::Add { to, a, b },
        Subtract(Int) | SubtractFrom(Int) | Negate(Int) => I::Subtract { to, a, b },
        Multiply(Int) | MultiplyBy(Int) => I::Multiply { to, a, b },
        Divide(Int) | DivideBy(Int) => I::Divide { to, a, b },
        Add(Real) | AddTo(Real) => I::AddReal { to, a, b },
        Subtract(Real) | SubtractFrom(Real) => I::SubtractReal { to, a, b },
        Multiply(Real) | MultiplyBy(Real) => I::MultiplyReal { to, a, b },
        Divide(Real) | DivideBy(Real) => I::DivideReal { to, a, b },
        Remainder => I::Remainder { to, a, b },
        Append => I::Append { to, a, b },
        Index => I::Index { to, of: a, index: b },
        other => unreachable!("{other:?} has no instruction of two operands"),
    }
}

impl Compiler {
    /// A constant that fits an instruction, with room to negate it or add one.
    fn small(&self, expr: &Expr) -> Option<i32> {
        self.constant(expr).filter(|value| value.abs() < 1 << 30).map(|value| value as i32)
    }

    /// A primitive, applied to as many arguments as it takes.
    pub(crate) fn primitive(&mut self, primitive: Primitive, arguments: &[Expr], target: Target) {
        use Primitive::*;
        if let Some(native) = native(primitive) {
            let base = self.row(arguments);
            self.current.emit(I::Native { base, native });
            return self.deliver(base, target);
        }
        match (resolve(primitive), arguments) {
            (Add(Number::Int), [a, b]) if let Some(value) = self.small(b) => {
                self.add_constant(a, value, target)
            }
            (Add(Number::Int), [a, b]) if let Some(value) = self.small(a) => {
                self.add_constant(b, value, target)
            }
            (Subtract(Number::Int), [a, b]) if let Some(value) = self.small(b) => {
                self.add_constant(a, -value, target)
            }
            (Negate(_), [a]) if let Some(value) = self.small(a) => {
                self.integer((-value).into(), target)
            }
            (Negate(_), [a]) => {
                let (b, zero) = (self.operand(a), self.current.top);
                self.integer(0, Target::To(zero));
                self.result(target, |to| arithmetic(primitive, to, zero, b));
            }
            (Compare(_) | Not, _) => {
                let (no, end) = (self.current.label(), self.current.label());
                self.test(primitive, arguments, false, no);
                self.integer(1, target);
                self.leave(end, target);
                self.current.place(no);
                self.integer(0, target);
                self.current.place(end);
            }
            (Ref, _) => {
                let base = self.row(arguments);
                self.current.emit(I::Mutable { base, count: 1 });
                self.deliver(base, target);
            }
            (Deref, [r]) => {
                let of = self.operand(r);
                self.result(target, |to| I::Field { to, of, index: 0 });
            }
            // The one external that is left is the length of an array.
            (External(_), [array]) => {
                let of = self.operand(array);
                self.result(target, |to| I::Length { to, of });
            }
            (Assign | AddTo(_) | SubtractFrom(_) | MultiplyBy(_) | DivideBy(_), [r, value]) => {
                let (of, mut from) = (self.operand(r), self.operand(value));
                if primitive != Assign {
                    let old = self.current.take();
                    self.current.emit(I::Field { to: old, of, index: 0 });
                    self.current.emit(arithmetic(primitive, old, old, from));
                    from = old;
                }
                self.current.emit(I::SetField { of, index: 0, from });
                self.integer(0, target);
            }
            (SetIndex, [array, index, value]) => {
                let (of, index, from) =
                    (self.operand(array), self.operand(index), self.operand(value));
                self.current.emit(I::SetIndex { of, index, from });
                self.integer(0, target);
            }
            (primitive, _) => {
                let (a, b) = (self.operand(&arguments[0]), self.operand(&arguments[1]));
                self.result(target, |to| arithmetic(primitive, to, a, b));
            }
        }
    }

    fn add_constant(&mut self, operand: &Expr, value: i32, target: Target) {
        let a = self.operand(operand);
        self.result(target, |to| I::AddInt { to, a, value });
    }

    /// Jumps if the condition comes out as `when`, and otherwise goes on.
    pub(crate) fn branch(&mut self, condition: &Expr, when: bool, jump: Label) {
        self.within(condition, |compiler| match &condition.kind {
            _ if let Some(value) = compiler.constant(condition) => {
                if (value != 0) == when {
                    compiler.current.jump(jump);
                }
            }
            Kind::Apply(function, arguments)
                if let Some(primitive @ (Primitive::Compare(_) | Primitive::Not)) =
                    compiler.primitive_of(function) =>
            {
                compiler.test(primitive, arguments, when, jump);
            }
            Kind::If(parts) => compiler.branch_by_cases(parts, when, jump),
            _ => {
                let a = compiler.operand(condition);
                compiler.current.emit(I::IfInt { a, value: when.into(), jump });
            }
        });
    }

    /// A condition that is itself an `if`, as `andalso` and `orelse` are.
    fn branch_by_cases(&mut self, [test, yes, no]: &[Expr; 3], when: bool, jump: Label) {
        let end = self.current.label();
        let decided = |value: i64| if (value != 0) == when { jump } else { end };
        if let Some(value) = self.constant(no) {
            self.branch(test, false, decided(value));
            self.branch(yes, when, jump);
        } else if let Some(value) = self.constant(yes) {
            self.branch(test, true, decided(value));
            self.branch(no, when, jump);
        } else {
            let otherwise = self.current.label();
            self.branch(test, false, otherwise);
            self.branch(yes, when, jump);
            self.current.jump(end);
            self.current.place(otherwise);
            self.branch(no, when, jump);
        }
        self.current.place(end);
    }

    fn test(&mut self, primitive: Primitive, arguments: &[Expr], when: bool, jump: Label) {
        use Comparison::*;
        let (Primitive::Compare(comparison), [left, right]) = (primitive, arguments) else {
            return self.branch(&arguments[0], !when, jump);
        };
        let a = self.operand(left);
        // Constructors with and without arguments are ordered together, so only `=` can take one
        // of the latter for an integer.
        let is_integer =
            matches!(right.kind, Kind::Int(_)) || matches!(comparison, Equal | NotEqual);
        let instruction = if let Some(value) = self.small(right).filter(|_| is_integer) {
            match (comparison, when) {
                (Equal, true) | (NotEqual, false) => I::IfInt { a, value, jump },
                (Equal, false) | (NotEqual, true) => I::UnlessInt { a, value, jump },
                (Less, true) | (GreaterOrEqual, false) => I::IfBelow { a, value, jump },
                (Less, false) | (GreaterOrEqual, true) => I::UnlessBelow { a, value, jump },
                (LessOrEqual, true) | (Greater, false) => I::IfBelow { a, value: value + 1, jump },
                (LessOrEqual, false) | (Greater, true) => {
                    I::UnlessBelow { a, value: value + 1, jump }
                }
            }
        } else {
            let b = self.operand(right);
            let (a, b) =
                if matches!(comparison, Greater | GreaterOrEqual) { (b, a) } else { (a, b) };
            match (comparison, when) {
                (Equal, true) | (NotEqual, false) => I::IfEqual { a, b, jump },
                (Equal, false) | (NotEqual, true) => I::UnlessEqual { a, b, jump },
                (Less | Greater, true) => I::IfLess { a, b, jump },
                (Less | Greater, false) => I::UnlessLess { a, b, jump },
                (LessOrEqual | GreaterOrEqual, true) => I::IfAtMost { a, b, jump },
                (LessOrEqual | GreaterOrEqual, false) => I::UnlessAtMost { a, b, jump },
            }
        };
        self.current.emit(instruction);
    }
}
