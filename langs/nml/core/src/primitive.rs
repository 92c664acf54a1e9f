//! The built-in operators, with overloading resolved.

use plkit_base::Name;

/// The type at which an overloaded operator works.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each variant is the type of the same name")]
pub enum Number {
    Int,
    Real,
}

/// `=`, `<>`, `<`, `<=`, `>` and `>=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// A built-in function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// `a + b`
    Add(Number),
    /// `a - b`
    Subtract(Number),
    /// `a * b`
    Multiply(Number),
    /// `a / b`
    Divide(Number),
    /// `a ** b`
    Power(Number),
    /// `-a`
    Negate(Number),
    /// `a % b`
    Remainder,
    /// `a << b`
    ShiftLeft,
    /// `a >> b`
    ShiftRight,
    /// `r += a`, and so `r++`
    AddTo(Number),
    /// `r -= a`, and so `r--`
    SubtractFrom(Number),
    /// `r *= a`
    MultiplyBy(Number),
    /// `r /= a`
    DivideBy(Number),
    /// A comparison, at any type.
    Compare(Comparison),
    /// `not a`
    Not,
    /// `a ^ b`
    Concat,
    /// `a @ b`
    Append,
    /// `ref a`
    Ref,
    /// `!r`
    Deref,
    /// `r := a`
    Assign,
    /// `a.[i]`
    Index,
    /// `a.[i] <- v`
    SetIndex,
    /// A function of the machine, which the library asks for by `primitive "name"`.
    ///
    /// `Printf` is elaborated to three: `format`, which takes one conversion such as `"%5.2f"` and
    /// its argument and gives a string, and then `print_string` or `prerr_string`.
    External(Name),
}
