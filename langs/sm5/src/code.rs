//! Instructions and commands, and how they are written.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use plkit_base::{Name, Span, grow};

/// A value that can be written in a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// An integer of 63 bits.
    Int(i64),
    /// `true` or `false`
    Bool(bool),
    /// `unit`
    Unit,
}

/// One instruction. The rule of each is in [`Machine`](crate::Machine).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each is named as it is written")]
pub enum Instruction {
    Push(Constant),
    PushName(Name),
    PushProcedure(Name, Command),
    Pop,
    Store,
    Load,
    Jtr(Command, Command),
    Malloc,
    Box(i64),
    Unbox(Name),
    Bind(Name),
    Unbind,
    Get,
    Put,
    Call,
    Add,
    Sub,
    Mul,
    Div,
    Eq,
    Less,
    Not,
    Rev,
}

impl Instruction {
    /// Those that are one word, with that word.
    pub const PLAIN: [(&str, Instruction); 16] = [
        ("pop", Self::Pop),
        ("store", Self::Store),
        ("load", Self::Load),
        ("malloc", Self::Malloc),
        ("unbind", Self::Unbind),
        ("get", Self::Get),
        ("put", Self::Put),
        ("call", Self::Call),
        ("add", Self::Add),
        ("sub", Self::Sub),
        ("mul", Self::Mul),
        ("div", Self::Div),
        ("eq", Self::Eq),
        ("less", Self::Less),
        ("not", Self::Not),
        ("rev", Self::Rev),
    ];
}

/// A sequence of instructions. Two are equal if they read alike, wherever they stand.
#[derive(Clone, Debug, Default)]
pub struct Command(Arc<Block>);

#[derive(Debug, Default)]
struct Block {
    instructions: Vec<Instruction>,
    /// Where each comes from: its own text, or the construct that it is translated from.
    spans: Vec<Span>,
}

impl Command {
    /// Its instructions.
    pub fn instructions(&self) -> &[Instruction] {
        &self.0.instructions
    }

    pub(crate) fn span(&self, index: usize) -> Span {
        self.0.spans[index]
    }
}

impl FromIterator<(Instruction, Span)> for Command {
    fn from_iter<I: IntoIterator<Item = (Instruction, Span)>>(placed: I) -> Command {
        let (instructions, spans) = placed.into_iter().unzip();
        Command(Arc::new(Block { instructions, spans }))
    }
}

impl FromIterator<Instruction> for Command {
    fn from_iter<I: IntoIterator<Item = Instruction>>(instructions: I) -> Command {
        instructions.into_iter().map(|instruction| (instruction, Span::default())).collect()
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        grow(|| self.instructions.clear());
    }
}

impl PartialEq for Command {
    fn eq(&self, other: &Command) -> bool {
        grow(|| self.instructions() == other.instructions())
    }
}

impl Eq for Command {}

impl Hash for Command {
    fn hash<H: Hasher>(&self, state: &mut H) {
        grow(|| self.instructions().hash(state));
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Constant::Int(number) => write!(f, "{number}"),
            Constant::Bool(truth) => write!(f, "{truth}"),
            Constant::Unit => f.write_str("unit"),
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Instruction::Push(constant) => write!(f, "push {constant}"),
            Instruction::PushName(x) => write!(f, "push {x}"),
            Instruction::PushProcedure(x, body) => write!(f, "push ({x}, {body})"),
            Instruction::Jtr(yes, no) => write!(f, "jtr ({yes}, {no})"),
            Instruction::Box(count) => write!(f, "box {count}"),
            Instruction::Unbox(x) => write!(f, "unbox {x}"),
            Instruction::Bind(x) => write!(f, "bind {x}"),
            plain => Instruction::PLAIN
                .iter()
                .filter(|(_, known)| known == plain)
                .try_for_each(|(word, _)| f.write_str(word)),
        }
    }
}

impl fmt::Display for Command {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        for (index, instruction) in self.instructions().iter().enumerate() {
            grow(|| write!(f, "{}{instruction}", if index == 0 { "" } else { "; " }))?;
        }
        f.write_str("]")
    }
}
