//! The code of one function in the making: its registers, labels and captured variables.

use plkit_base::Span;
use plkit_nml_core::Var;
use rustc_hash::FxHashMap;

use crate::{Instruction, Register};

/// A place in the code. Until the function is finished, jumps hold labels in place of distances.
pub(crate) type Label = i32;

/// Registers are taken and given back as a stack, so those in use are always the first `top`.
#[derive(Default)]
pub(crate) struct Assembler {
    code: Vec<(Instruction, (Span, u32))>,
    labels: Vec<usize>,
    /// Where the latest label was placed.
    labelled: usize,
    pub(crate) top: Register,
    pub(crate) window: Register,
    pub(crate) arity: usize,
    /// The place that the next instructions come from.
    pub(crate) span: Span,
    /// The variables that the closure holds, in order, and the field of each.
    pub(crate) captured: Vec<Var>,
    fields: FxHashMap<Var, u32>,
    /// The variable whose value is this function's own closure.
    pub(crate) own: Option<Var>,
}

impl Assembler {
    pub(crate) fn new(arity: usize) -> Assembler {
        let top = arity as Register + 1;
        Assembler { top, window: top + 1, arity, ..Assembler::default() }
    }

    pub(crate) fn emit(&mut self, instruction: Instruction) {
        self.code.push((instruction, (self.span, self.top)));
    }

    /// Takes the next register. The one after it can be written without being taken.
    pub(crate) fn take(&mut self) -> Register {
        self.top += 1;
        self.window = self.window.max(self.top + 1);
        self.top - 1
    }

    pub(crate) fn copy(&mut self, to: Register, from: Register) {
        if to != from {
            self.emit(Instruction::Move { to, from });
        }
    }

    /// The field of the closure that holds a variable. Field 0 says where the code is.
    pub(crate) fn capture(&mut self, variable: Var) -> u32 {
        *self.fields.entry(variable).or_insert_with(|| {
            self.captured.push(variable);
            self.captured.len() as u32
        })
    }

    pub(crate) fn label(&mut self) -> Label {
        self.labels.push(usize::MAX);
        self.labels.len() as Label - 1
    }

    pub(crate) fn jump(&mut self, jump: Label) {
        self.emit(Instruction::Jump { jump });
    }

    /// Keeps the instructions so far as they are, as the entries of a `Switch` must be.
    pub(crate) fn fix(&mut self) {
        self.labelled = self.code.len();
    }

    pub(crate) fn place(&mut self, label: Label) {
        if self.labelled < self.code.len() {
            self.code
                .pop_if(|(last, _)| matches!(*last, Instruction::Jump { jump } if jump == label));
        }
        self.fix();
        self.labels[label as usize] = self.code.len();
    }

    pub(crate) fn finish(self) -> impl Iterator<Item = (Instruction, (Span, u32))> {
        let labels = self.labels;
        self.code.into_iter().enumerate().map(move |(at, (mut instruction, note))| {
            if let Some(jump) = instruction.jump_mut() {
                *jump = labels[*jump as usize] as i32 - (at as i32 + 1);
            }
            (instruction, note)
        })
    }
}
