//! The machine's instructions.
//!
//! A function works in a window of registers. Register 0 holds its closure, and its arguments
//! follow. A call opens the callee's window at a `base` above all that the caller still needs, and
//! the result comes back in that register.

use crate::Native;

/// A register, counted from the start of the current window.
pub type Register = u32;

type R = Register;

/// One instruction. A `jump` is counted from the next instruction; `to` is the result's register.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "the comments on the groups say what the fields are")]
#[rustfmt::skip]
pub enum Instruction {
    Move { to: R, from: R },
    Int { to: R, value: i64 },
    Global { to: R, slot: u32 },
    SetGlobal { slot: u32, from: R },

    // Integer arithmetic, which raises `Overflow` and `Zero`.
    Add { to: R, a: R, b: R },
    AddInt { to: R, a: R, value: i32 },
    Subtract { to: R, a: R, b: R },
    Multiply { to: R, a: R, b: R },
    Divide { to: R, a: R, b: R },
    Remainder { to: R, a: R, b: R },
    AddReal { to: R, a: R, b: R },
    SubtractReal { to: R, a: R, b: R },
    MultiplyReal { to: R, a: R, b: R },
    DivideReal { to: R, a: R, b: R },
    /// The arguments start at `base`, and the result replaces the first.
    Native { base: R, native: Native },

    // Records, constructors, references and arrays. Fields from `base` on give a result in `base`.
    Single { to: R, tag: u32, a: R },
    Pair { tag: u16, to: R, a: R, b: R },
    Block { base: R, count: u32, tag: u32 },
    Mutable { base: R, count: u32 },
    Exception { base: R, count: u32, id: u32 },
    /// The same fields under another tag.
    Copy { to: R, from: R, tag: u32 },
    Field { to: R, of: R, index: u32 },
    SetField { of: R, index: u32, from: R },
    Length { to: R, of: R },
    Index { to: R, of: R, index: R },
    SetIndex { of: R, index: R, from: R },
    Append { to: R, a: R, b: R },

    // Comparisons at any type. With `nan` about, "unless less" is not "if greater or equal".
    IfEqual { a: R, b: R, jump: i32 },
    UnlessEqual { a: R, b: R, jump: i32 },
    IfLess { a: R, b: R, jump: i32 },
    UnlessLess { a: R, b: R, jump: i32 },
    IfAtMost { a: R, b: R, jump: i32 },
    UnlessAtMost { a: R, b: R, jump: i32 },
    // Comparisons with an integer, or for equality also with a constructor without argument.
    IfInt { a: R, value: i32, jump: i32 },
    UnlessInt { a: R, value: i32, jump: i32 },
    IfBelow { a: R, value: i32, jump: i32 },
    UnlessBelow { a: R, value: i32, jump: i32 },
    UnlessException { a: R, id: u32, jump: i32 },
    /// Takes the `Jump` that is as many places after this as the constructor's tag says.
    Switch { a: R },
    Jump { jump: i32 },
    /// A jump backward, which counts as a step.
    Loop { jump: i32 },

    /// Copies the captured variables from `base` on into a closure. They are its fields from 1 on.
    Closure { base: R, count: u32, function: u32 },
    /// Until the code is linked, `entry` is the function's place in the table.
    Call { base: R, entry: u32 },
    /// The arguments are already in this window.
    TailCall { entry: u32 },
    /// Calls the function value in `base`, which may take fewer or more than `count` arguments.
    Apply { base: R, count: u32 },
    TailApply { base: R, count: u32 },
    Return { value: R },
    /// Applies what a call returned to the arguments that were left over. Register 0 has their
    /// number, they follow, and the function comes last.
    Resume,
    /// Ends a run, with the result in register 0.
    Stop,

    /// An exception goes to `to`, and the place where it was raised to the register after it.
    PushHandler { to: R, jump: i32 },
    PopHandler,
    Raise { value: R },
    /// Passes on an exception that no rule of a handler took.
    Reraise { value: R },
}

impl Instruction {
    pub(crate) fn jump_mut(&mut self) -> Option<&mut i32> {
        use Instruction::*;
        match self {
            IfEqual { jump, .. }
            | UnlessEqual { jump, .. }
            | IfLess { jump, .. }
            | UnlessLess { jump, .. }
            | IfAtMost { jump, .. }
            | UnlessAtMost { jump, .. }
            | IfInt { jump, .. }
            | UnlessInt { jump, .. }
            | IfBelow { jump, .. }
            | UnlessBelow { jump, .. }
            | UnlessException { jump, .. }
            | Jump { jump }
            | Loop { jump }
            | PushHandler { jump, .. } => Some(jump),
            _ => None,
        }
    }
}
