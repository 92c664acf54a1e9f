//! A compiled program.

use std::ops::Range;
use std::rc::Rc;

use plkit_base::{Name, Span};

use crate::Instruction;
use crate::assembler::Assembler;

/// The code of some top-level declarations.
#[derive(Clone, Debug)]
pub struct Unit {
    pub(crate) entry: u32,
    pub(crate) functions: Range<u32>,
}

impl Unit {
    /// Its first instruction.
    pub fn entry(&self) -> u32 {
        self.entry
    }
}

/// What a global slot holds when the program starts.
#[derive(Clone, Debug)]
pub enum Constant {
    /// Nothing yet: a declaration will set it.
    Unset,
    /// A real.
    Real(f64),
    /// A string.
    Str(Rc<[u8]>),
    /// The function of this place in the table, which captures nothing.
    Function(u32),
}

pub(crate) struct FunctionEntry {
    pub(crate) name: Option<Name>,
    pub(crate) arity: u32,
    pub(crate) span: Span,
    pub(crate) entry: u32,
    pub(crate) end: u32,
}

/// Instructions and constants. Only the compiler can make them, and the machine relies on that.
#[derive(Default)]
pub struct Code {
    pub(crate) instructions: Vec<Instruction>,
    /// For each instruction, its place in the source and how many registers are in use there.
    notes: Vec<(Span, u32)>,
    pub(crate) functions: Vec<FunctionEntry>,
    pub(crate) globals: Vec<Constant>,
    largest_window: u32,
    library: u32,
}

impl Code {
    /// Where the instruction `Stop` is.
    pub const STOP: u32 = 0;
    /// Where the instruction `Resume` is.
    pub const RESUME: u32 = 1;

    pub(crate) fn new(library: u32) -> Code {
        let instructions = vec![Instruction::Stop, Instruction::Resume];
        Code { notes: vec![(Span::default(), 0); 2], instructions, library, ..Code::default() }
    }

    /// All the instructions.
    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    /// What each global slot starts with.
    pub fn globals(&self) -> &[Constant] {
        &self.globals
    }

    /// The first instruction of a function, and the number of its parameters.
    #[inline]
    pub fn function(&self, index: u32) -> (u32, u32) {
        let function = &self.functions[index as usize];
        (function.entry, function.arity)
    }

    /// The most registers that any function uses.
    pub fn largest_window(&self) -> usize {
        self.largest_window as usize
    }

    /// How many registers are in use when an instruction starts. The rest hold nothing of value.
    pub fn live(&self, instruction: usize) -> usize {
        self.notes[instruction].1 as usize
    }

    /// The place that an instruction comes from, unless that is in the library.
    pub fn place(&self, instruction: usize) -> Option<Span> {
        Some(self.notes[instruction].0).filter(|&span| !self.is_library(span))
    }

    pub(crate) fn is_library(&self, span: Span) -> bool {
        span.end <= self.library
    }

    pub(crate) fn global(&mut self, constant: Constant) -> u32 {
        self.globals.push(constant);
        self.globals.len() as u32 - 1
    }

    /// Gives a function its place in the table, so that calls can be compiled before it is.
    pub(crate) fn declare(&mut self, name: Option<Name>, arity: usize, span: Span) -> u32 {
        self.functions.push(FunctionEntry { name, arity: arity as u32, span, entry: 0, end: 0 });
        self.functions.len() as u32 - 1
    }

    pub(crate) fn define(&mut self, index: u32, assembler: Assembler) {
        self.largest_window = self.largest_window.max(assembler.window);
        let function = &mut self.functions[index as usize];
        function.entry = self.instructions.len() as u32;
        for (instruction, note) in assembler.finish() {
            self.instructions.push(instruction);
            self.notes.push(note);
        }
        function.end = self.instructions.len() as u32;
    }

    /// Points the calls from `start` on at their functions' first instructions.
    pub(crate) fn link(&mut self, start: usize) {
        for instruction in &mut self.instructions[start..] {
            if let Instruction::Call { entry, .. } | Instruction::TailCall { entry } = instruction {
                *entry = self.functions[*entry as usize].entry;
            }
        }
    }
}
