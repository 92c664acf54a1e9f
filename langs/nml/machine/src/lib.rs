//! The register machine and the collector that run nML.
//!
//! A value is one word. The stack lives on the heap, so recursion is bounded only by the limits.
//! `unsafe` is confined to `heap` and `dispatch`. Both rely on the code being the compiler's, for
//! a program that is well typed; nothing else can make a [`Code`].

mod compare;
mod dispatch;
mod format;
mod heap;
mod natives;
mod parse;
mod stack;

use std::io::{self, BufRead, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use plkit_base::{Limit, Limits, Span};
use plkit_nml_compiler::{Code, Constant, Unit};

pub use format::show_real;
pub use heap::Value;
use heap::{Heap, Kind, Word};
use stack::Stack;

static CONSULTS_HOST: AtomicBool = AtomicBool::new(false);

/// From now on every machine asks [`Limits::memory_in_use`] often, which lets a host end a run.
///
/// Otherwise none ever asks, since a machine counts its own memory.
pub fn consult_host() {
    CONSULTS_HOST.store(true, Ordering::Relaxed);
}

fn steps_between_looks() -> u64 {
    // They are few, because one step may compare or copy a long list.
    if CONSULTS_HOST.load(Ordering::Relaxed) { 256 } else { u64::MAX }
}

/// What a program reads and writes.
pub struct Host<'h> {
    /// Standard input.
    pub input: &'h mut dyn BufRead,
    /// Standard output.
    pub output: &'h mut dyn Write,
    /// Standard error.
    pub errors: &'h mut dyn Write,
    /// The bytes that it may still write to the two together; `None` for any number.
    pub room: Option<usize>,
}

/// Why a run ended without a result.
pub enum Halt<'m> {
    /// An exception was not handled. It was raised at this place of the user's source.
    Uncaught(Value<'m>, Option<Span>),
    /// A limit was reached. A step is a call or a round of a loop.
    Limit(Limit, Option<Span>),
    /// The program called `exit`.
    Exit(i64),
    /// Reading or writing failed.
    Io(io::Error),
}

/// A value to hand to a program. It must have the type that the program expects.
#[derive(Clone, Debug)]
pub enum Input {
    /// An integer of 63 bits, a character, `()` as 0, or the tag of a constructor without argument.
    Int(i64),
    /// A real.
    Real(f64),
    /// A string.
    Str(Vec<u8>),
    /// A record, with the tag 0, or a constructor with as many fields as it is wide.
    Block(u32, Vec<Input>),
    /// A list.
    List(Vec<Input>),
    /// An array, or with one element a reference.
    Mutable(Vec<Input>),
}

/// The state of a program between runs: its heap and its top-level values.
pub struct Machine {
    heap: Heap,
    stack: Stack,
    globals: Vec<Word>,
    /// Whether a limit on steps also bounds the work within them.
    is_strict: bool,
    effort: Effort,
}

/// The work that a run may still do within its steps, in words of memory passed over.
///
/// One step can append or compare lists of any length, so steps alone do not bound the time.
#[derive(Clone, Copy)]
struct Effort {
    left: u64,
    steps: u64,
}

impl Effort {
    /// What a step is worth.
    const STEP: u64 = 16;
    /// What it costs to compare one part of two values.
    const COMPARISON: u64 = 8;

    fn of(steps: Option<u64>) -> Effort {
        let steps = steps.unwrap_or(u64::MAX);
        Effort { left: steps.saturating_mul(Effort::STEP), steps }
    }

    fn spent_in_steps(&self) -> u64 {
        (self.steps.saturating_mul(Effort::STEP) - self.left) / Effort::STEP
    }

    #[inline]
    fn spend(&mut self, words: u64) -> Result<(), Limit> {
        self.left = self.left.checked_sub(words).ok_or(Limit::Steps(self.steps))?;
        Ok(())
    }
}

/// How an instruction fails.
enum Trap {
    /// It raises an exception of the machine's own, with this message if it takes one.
    Raise(plkit_nml_core::Exception, &'static str),
    Limit(Limit),
    Exit(i64),
    Io(io::Error),
}

impl From<Limit> for Trap {
    fn from(limit: Limit) -> Trap {
        Trap::Limit(limit)
    }
}

impl Machine {
    /// A machine that has run nothing. With `stress` it collects at every allocation, which shows
    /// any value that the collector is not told of; while much is live, it does so less often.
    pub fn new(stress: bool) -> Machine {
        let (heap, stack, effort) = (Heap::new(stress), Stack::default(), Effort::of(None));
        Machine { heap, stack, globals: Vec::new(), is_strict: false, effort }
    }

    /// From now on a limit on steps also ends a run that allocates or compares out of all
    /// proportion to it, so that it bounds the time.
    pub fn bound_effort(&mut self) {
        self.is_strict = true;
    }

    /// Forgets all values, as if it had run nothing.
    pub fn reset(&mut self) {
        *self = Machine { is_strict: self.is_strict, ..Machine::new(self.heap.stress) };
    }

    /// Runs a unit of the code, and applies its result to the arguments if there are any.
    ///
    /// All runs of one machine must be of one compiler's code.
    pub fn run(
        &mut self,
        code: &Code,
        unit: &Unit,
        arguments: &[Input],
        limits: Limits,
        host: &mut Host,
    ) -> Result<Value<'_>, Halt<'_>> {
        self.effort = Effort::of(limits.steps.filter(|_| self.is_strict));
        match self.prepare(code, arguments, limits) {
            Ok(()) => dispatch::run(self, code, unit.entry(), arguments.len(), limits, host),
            Err(limit) => Err(Halt::Limit(limit, None)),
        }
    }

    /// Makes the constants that are new, and lays out the first window as `Resume` wants it.
    fn prepare(&mut self, code: &Code, arguments: &[Input], limits: Limits) -> Result<(), Limit> {
        self.stack.reset(code.largest_window().max(arguments.len()), limits)?;
        for constant in &code.globals()[self.globals.len()..] {
            self.reserve(
                2 + if let Constant::Str(bytes) = constant {
                    Heap::string_size(bytes.len())
                } else {
                    0
                },
                0,
            )?;
            self.globals.push(match constant {
                Constant::Unset => Word::int(0),
                Constant::Real(real) => self.heap.real(*real),
                Constant::Str(bytes) => self.heap.string(bytes),
                Constant::Function(index) => {
                    let (entry, arity) = code.function(*index);
                    self.heap.object(Kind::Closure, arity, [Word::int(entry.into())].into_iter())
                }
            });
        }
        self.reserve(arguments.iter().map(Input::size).sum(), 0)?;
        self.stack.registers[0] = Word::int(arguments.len() as i64);
        for (index, argument) in arguments.iter().enumerate() {
            self.stack.registers[1 + index] = argument.build(&mut self.heap);
        }
        Ok(())
    }

    /// Makes room for `words`, collecting if need be. The first `live` registers are in use.
    fn reserve(&mut self, words: usize, live: usize) -> Result<(), Limit> {
        if self.heap.has_room(words) {
            return Ok(());
        }
        self.stack.forget_above(live);
        let (limit, beside) = (self.stack.memory, self.stack.bytes());
        self.heap
            .collect(
                [&mut self.stack.registers[..live], &mut self.globals],
                words,
                limit.saturating_sub(beside),
            )
            .ok_or(Limit::Memory(limit))?;
        self.effort.spend((self.heap.bytes() / size_of::<Word>()) as u64)
    }
}

impl Input {
    /// The words that it takes on the heap.
    fn size(&self) -> usize {
        let all =
            |parts: &[Input]| plkit_base::grow(|| parts.iter().map(Input::size).sum::<usize>());
        match self {
            Input::Int(_) => 0,
            Input::Real(_) => 2,
            Input::Str(bytes) => Heap::string_size(bytes.len()),
            Input::Block(_, parts) | Input::Mutable(parts) => 1 + parts.len() + all(parts),
            Input::List(elements) => 3 * elements.len() + all(elements),
        }
    }

    fn build(&self, heap: &mut Heap) -> Word {
        let mut all = |parts: &[Input]| {
            plkit_base::grow(|| {
                parts.iter().map(|part| part.build(heap)).collect::<Vec<_>>().into_iter()
            })
        };
        match self {
            Input::Int(value) => Word::int(*value),
            Input::Real(real) => heap.real(*real),
            Input::Str(bytes) => heap.string(bytes),
            Input::Block(tag, parts) => {
                let fields = all(parts);
                heap.object(Kind::Block, *tag, fields)
            }
            Input::Mutable(parts) => {
                let fields = all(parts);
                heap.object(Kind::Mutable, 0, fields)
            }
            Input::List(elements) => {
                all(elements).rfold(Word::int(0), |tail, head| heap.cons(head, tail))
            }
        }
    }
}
