//! Operators: the built-in ones of section 2.2, and the user's.

use plkit_base::Span;
use plkit_nml_core::{self as core, Comparison, Function, Kind, Number, Primitive};
use plkit_nml_syntax::{Expr, Ident};
use plkit_typesys::Type;

use crate::expression::{UNIT, call};
use crate::holes::Overloaded;
use crate::messages::Expected;
use crate::pattern::CONS;
use crate::types::{Constraint, Head};
use crate::{Checked, Elaborator};

/// A type in the signature of an operator, which has at most one variable.
#[derive(Clone, Copy)]
enum Slot {
    A,
    ListOfA,
    RefOfA,
    ArrayOfA,
    Int,
    Bool,
    String,
    Unit,
}

#[derive(Clone, Copy)]
enum Code {
    Plain(Primitive),
    /// The variable is `int` or `real`, here and in the next two.
    Arithmetic(Overloaded),
    /// `++` and `--`.
    ByOne(Overloaded),
    Identity,
    And,
    Or,
    Cons,
}

/// Its code, and the types of its operands and then of its result.
type Operator = (Code, &'static [Slot]);

macro_rules! at_number {
    ($primitive:ident) => {
        |number| Kind::Primitive(Primitive::$primitive(number))
    };
}

fn built_in(name: &str, is_unary: bool) -> Option<Operator> {
    use Code::{Arithmetic, ByOne, Plain};
    use Slot::{A, ArrayOfA, Bool, Int, ListOfA, RefOfA, String, Unit};
    let compare = |how| (Plain(Primitive::Compare(how)), &[A, A, Bool][..]);
    Some(match name {
        "+" if is_unary => (Code::Identity, &[A, A]),
        "-" if is_unary => (Arithmetic(at_number!(Negate)), &[A, A]),
        "+" => (Arithmetic(at_number!(Add)), &[A, A, A]),
        "-" => (Arithmetic(at_number!(Subtract)), &[A, A, A]),
        "*" => (Arithmetic(at_number!(Multiply)), &[A, A, A]),
        "/" => (Arithmetic(at_number!(Divide)), &[A, A, A]),
        "**" => (Arithmetic(at_number!(Power)), &[A, A, A]),
        "++" => (ByOne(at_number!(AddTo)), &[RefOfA, Unit]),
        "--" => (ByOne(at_number!(SubtractFrom)), &[RefOfA, Unit]),
        "+=" => (Arithmetic(at_number!(AddTo)), &[RefOfA, A, Unit]),
        "-=" => (Arithmetic(at_number!(SubtractFrom)), &[RefOfA, A, Unit]),
        "*=" => (Arithmetic(at_number!(MultiplyBy)), &[RefOfA, A, Unit]),
        "/=" => (Arithmetic(at_number!(DivideBy)), &[RefOfA, A, Unit]),
        "%" => (Plain(Primitive::Remainder), &[Int, Int, Int]),
        "<<" => (Plain(Primitive::ShiftLeft), &[Int, Int, Int]),
        ">>" => (Plain(Primitive::ShiftRight), &[Int, Int, Int]),
        "&&" => (Code::And, &[Bool, Bool, Bool]),
        "||" => (Code::Or, &[Bool, Bool, Bool]),
        "not" => (Plain(Primitive::Not), &[Bool, Bool]),
        "=" => compare(Comparison::Equal),
        "<>" => compare(Comparison::NotEqual),
        "<" => compare(Comparison::Less),
        "<=" => compare(Comparison::LessOrEqual),
        ">" => compare(Comparison::Greater),
        ">=" => compare(Comparison::GreaterOrEqual),
        "@" => (Plain(Primitive::Append), &[ListOfA, ListOfA, ListOfA]),
        "^" => (Plain(Primitive::Concat), &[String, String, String]),
        ".[]" => (Plain(Primitive::Index), &[ArrayOfA, Int, A]), // (4.70)
        ".[]<-" => (Plain(Primitive::SetIndex), &[ArrayOfA, Int, A, Unit]), // (4.71)
        "ref" => (Plain(Primitive::Ref), &[A, RefOfA]),          // (4.79)
        ":=" => (Plain(Primitive::Assign), &[RefOfA, A, Unit]),  // (4.80)
        "!" => (Plain(Primitive::Deref), &[RefOfA, A]),          // (4.81)
        _ => return None,
    })
}

/// No program can bind these names, so they need no place in the scope.
pub(crate) fn is_built_in(name: &str) -> bool {
    built_in(name, false).is_some()
}

impl Elaborator {
    pub(crate) fn operation(
        &mut self,
        name: Ident,
        operands: &[Expr],
        span: Span,
        expected: Expected,
    ) -> Checked<Kind> {
        let operator = match built_in(&name.name, operands.len() == 1) {
            Some(operator) => operator,
            None if name.name == "::" => (Code::Cons, &[Slot::A, Slot::ListOfA, Slot::ListOfA][..]),
            None => {
                let function = self.value_named(&name.into())?;
                return self.pass(function, name.span, operands, span, expected);
            }
        };
        let (variable, types, result) = self.operator_type(operator, name.span);
        // An operand at fault says more than its consequence, except in a chain that builds a type.
        let builds = matches!(operator.0, Code::Cons | Code::Plain(Primitive::Ref));
        if builds {
            self.agree(expected, result, span)?;
        }
        let check = |(operand, ty)| self.check(operand, Expected(ty, name.span));
        let operands = operands.iter().zip(types).map(check).collect::<Checked<_>>()?;
        if !builds {
            self.agree(expected, result, span)?;
        }
        Ok(self.operator_code(operator.0, variable, operands, span))
    }

    /// A built-in operator in parentheses.
    pub(crate) fn operator_value(&mut self, name: Ident, expected: Expected) -> Checked<Kind> {
        let span = name.span;
        let operator = built_in(&name.name, false).expect("the caller has looked");
        let (variable, types, result) = self.operator_type(operator, span);
        let ty = self.curried(&types, result, span);
        self.agree(expected, ty, span)?;
        if let Code::Plain(_) | Code::Arithmetic(_) = operator.0 {
            return Ok(self.operator_code(operator.0, variable, Vec::new(), span));
        }
        let parameters: Vec<_> = types.iter().map(|_| self.fresh_var()).collect();
        let operands = parameters.iter().map(|&var| core::Expr { kind: Kind::Var(var), span });
        let kind = self.operator_code(operator.0, variable, operands.collect(), span);
        Ok(Kind::Fn(Function { name: None, parameters, body: core::Expr { kind, span } }.into()))
    }

    /// Its variable, the types of its operands, and that of its result.
    fn operator_type(&mut self, (code, slots): Operator, span: Span) -> (Type, Vec<Type>, Type) {
        let variable = self.types.variable();
        if let Code::Arithmetic(_) | Code::ByOne(_) | Code::Identity = code {
            self.restrict(variable, Constraint::Number);
            self.types.pin(variable, self.work.floor);
        }
        let mut ty = |slot: &Slot| match slot {
            Slot::A => variable,
            Slot::ListOfA => self.make(Head::List, &[variable], span),
            Slot::RefOfA => self.make(Head::Ref, &[variable], span),
            Slot::ArrayOfA => self.make(Head::Array, &[variable], span),
            Slot::Int => self.make(Head::Int, &[], span),
            Slot::Bool => self.make(Head::Bool, &[], span),
            Slot::String => self.make(Head::String, &[], span),
            Slot::Unit => self.make(Head::Unit, &[], span),
        };
        let last = slots.len() - 1;
        (variable, slots[..last].iter().map(&mut ty).collect(), ty(&slots[last]))
    }

    fn operator_code(
        &mut self,
        code: Code,
        ty: Type,
        mut operands: Vec<core::Expr>,
        span: Span,
    ) -> Kind {
        let here = |kind| core::Expr { kind, span };
        match code {
            Code::Plain(primitive) => call(Kind::Primitive(primitive), operands, span),
            Code::Arithmetic(code) => match (self.overloaded(ty, code), &operands[..]) {
                (
                    Kind::Primitive(Primitive::Negate(_)),
                    [core::Expr { kind: Kind::Int(n), .. }],
                ) => Kind::Int(-n),
                (function, _) => call(function, operands, span),
            },
            Code::ByOne(code) => {
                let one =
                    |number| if number == Number::Int { Kind::Int(1) } else { Kind::Real(1.0) };
                operands.push(here(self.overloaded(ty, one)));
                call(self.overloaded(ty, code), operands, span)
            }
            Code::Identity => {
                // There is no code to choose, but the type must still be settled.
                self.overloaded(ty, |_| UNIT);
                std::mem::replace(&mut operands[0].kind, UNIT)
            }
            Code::And | Code::Or => {
                let (right, left) = (operands.remove(1), operands.remove(0));
                Kind::If(Box::new(match code {
                    Code::And => [left, right, here(Kind::Int(0))],
                    _ => [left, here(Kind::Int(1)), right],
                }))
            }
            Code::Cons => {
                let pair = here(Kind::Record((0..).zip(operands).collect()));
                call(Kind::Constructor(CONS), vec![pair], span)
            }
        }
    }
}
