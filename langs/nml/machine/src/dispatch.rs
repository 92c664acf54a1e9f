//! The loop that runs instructions.
//!
//! Registers and fields are reached without checks. The compiler keeps each function inside
//! `largest_window` registers and each jump inside its function, and types see to it that a word
//! is what its instruction takes it for.

#![expect(unsafe_code, reason = "a check on every register would double the time")]

use plkit_base::{Limit, Limits, Span};
use plkit_nml_compiler::{Code, Instruction};
use plkit_nml_core::Exception;

use crate::heap::{Heap, Kind, Word};
use crate::natives::{self, Made};
use crate::stack::{Frame, Handler};
use crate::{Halt, Host, Machine, Trap, Value, compare};

const OVERFLOW: Trap = Trap::Raise(Exception::OVERFLOW, "");
const ZERO: Trap = Trap::Raise(Exception::ZERO, "");
const BOUND: Trap = Trap::Raise(Exception::BOUND, "");

/// Where the machine is. The loop keeps these in processor registers, and writes them back here.
#[derive(Clone, Copy)]
struct Position {
    /// The next instruction.
    next: usize,
    /// The start of the current window.
    window: usize,
    /// Before the next [`Run::refuel`].
    steps_left: u64,
}

/// Why the loop stopped.
enum Event {
    Done(Word),
    /// An exception, and the instruction that first raised it if it is being passed on.
    Raised(Word, Option<usize>),
    Trapped(Trap),
}

struct Run<'r, 'h> {
    machine: &'r mut Machine,
    code: &'r Code,
    limits: Limits,
    /// The steps that are allowed beyond [`Position::steps_left`].
    steps_in_reserve: u64,
    /// The steps that [`Run::record_steps`] has reported.
    steps_recorded: u64,
    host: &'r mut Host<'h>,
}

/// Runs from `entry`, and applies the result to the arguments that the first window holds.
pub(crate) fn run<'m>(
    machine: &'m mut Machine,
    code: &Code,
    entry: u32,
    arguments: usize,
    limits: Limits,
    host: &mut Host,
) -> Result<Value<'m>, Halt<'m>> {
    let window = if arguments > 0 { arguments + 1 } else { 0 };
    machine.stack.frames.push(Frame { next: Code::STOP, base: 0 });
    machine
        .stack
        .frames
        .extend((arguments > 0).then_some(Frame { next: Code::RESUME, base: window as u32 }));
    let steps = limits.steps.unwrap_or(u64::MAX);
    let steps_left = steps.min(crate::steps_between_looks());
    let mut at = Position { next: entry as usize, window, steps_left };
    let steps_in_reserve = steps - steps_left;
    let mut run = Run { machine, code, limits, steps_in_reserve, steps_recorded: 0, host };
    loop {
        // SAFETY: the code is the compiler's, and the stack was laid out for it.
        let event = unsafe { run.instructions(&mut at) };
        run.record_steps(steps.saturating_sub(run.steps_in_reserve + at.steps_left));
        let (exception, origin) = match event {
            Event::Done(result) => return Ok(machine.heap.value(result)),
            Event::Raised(exception, origin) => (exception, origin),
            Event::Trapped(Trap::Raise(id, message)) => match run.exception(id, message, at) {
                Ok(exception) => (exception, None),
                Err(limit) => return Err(Halt::Limit(limit, run.place(at))),
            },
            Event::Trapped(Trap::Limit(limit)) => return Err(Halt::Limit(limit, run.place(at))),
            Event::Trapped(Trap::Exit(status)) => return Err(Halt::Exit(status)),
            Event::Trapped(Trap::Io(error)) => return Err(Halt::Io(error)),
        };
        let origin = origin.unwrap_or_else(|| run.origin(at));
        let stack = &mut run.machine.stack;
        let Some(handler) = stack.handlers.pop() else {
            return Err(Halt::Uncaught(machine.heap.value(exception), code.place(origin)));
        };
        stack.frames.truncate(handler.frames);
        stack.registers[handler.window + handler.register as usize..][..2]
            .copy_from_slice(&[exception, Word::int(origin as i64)]);
        (at.next, at.window) = (handler.next, handler.window);
    }
}

impl Run<'_, '_> {
    /// Reports the cost so far: the steps taken, or the effort within them if that is worth more.
    fn record_steps(&mut self, taken: u64) {
        let steps = taken.max(self.machine.effort.spent_in_steps());
        plkit_base::record_steps(steps.saturating_sub(self.steps_recorded));
        self.steps_recorded = steps;
    }

    /// Takes one step from the reserve, and gives how many may follow before the next look.
    #[cold]
    #[inline(never)]
    fn refuel(&mut self) -> Result<u64, Limit> {
        let steps = self.steps_in_reserve.min(crate::steps_between_looks());
        self.steps_in_reserve -= steps;
        let left = steps.checked_sub(1).ok_or(Limit::Steps(self.limits.steps.unwrap_or(0)))?;
        let has_room = (self.limits.memory_in_use)() <= self.limits.memory;
        has_room.then_some(left).ok_or(Limit::Memory(self.limits.memory))
    }

    /// The current instruction or, if that is the library's, the user's call that led there.
    #[inline]
    fn origin(&self, at: Position) -> usize {
        // Each raise pays for this search, so it gives up inside a deep recursion of the library.
        const SEARCHED: usize = 64;
        let callers =
            self.machine.stack.frames.iter().rev().take(SEARCHED).map(|frame| frame.next as usize);
        let mut instructions =
            [at.next].into_iter().chain(callers).map(|next| next.saturating_sub(1));
        instructions.find(|&instruction| self.code.place(instruction).is_some()).unwrap_or(0)
    }

    fn place(&self, at: Position) -> Option<Span> {
        self.code.place(self.origin(at))
    }

    fn exception(&mut self, id: Exception, message: &str, at: Position) -> Result<Word, Limit> {
        self.machine.reserve(
            2 + Heap::string_size(message.len()),
            at.window + self.code.live(at.next - 1),
        )?;
        let heap = &mut self.machine.heap;
        let argument = (!message.is_empty()).then(|| heap.string(message.as_bytes()));
        Ok(heap.object(Kind::Exception, id.0, argument.into_iter()))
    }

    /// Applies a native function to the registers from `base` on, and puts its result there.
    #[inline(never)]
    fn native(&mut self, native: plkit_nml_compiler::Native, base: usize) -> Result<(), Trap> {
        let Machine { heap, stack, effort, .. } = &mut *self.machine;
        let arguments = [0, 1, 2]
            .map(|index| heap.value(stack.registers[base + index.min(native.arity() - 1)]));
        let made = natives::call(native, arguments, self.host, self.limits.memory, effort)?;
        let size = match &made {
            Made::Word(_) => 0,
            Made::Real(_) => 2,
            Made::Str(bytes) => Heap::string_size(bytes.len()),
            Made::Array(length) => 1 + length,
        };
        self.machine.reserve(size, base + native.arity())?;
        let Machine { heap, stack, .. } = &mut *self.machine;
        stack.registers[base] = match made {
            Made::Word(word) => word,
            Made::Real(real) => heap.real(real),
            Made::Str(bytes) => heap.string(&bytes),
            Made::Array(length) => heap.object(
                Kind::Mutable,
                0,
                std::iter::repeat_n(stack.registers[base + 1], length),
            ),
        };
        Ok(())
    }

    /// `a @ b`, for lists in these registers.
    #[inline(never)]
    fn append(&mut self, a: usize, b: usize, live: usize) -> Result<Word, Trap> {
        let machine = &mut *self.machine;
        machine
            .reserve(3 * machine.heap.value(machine.stack.registers[a]).elements().count(), live)?;
        let front: Vec<Word> =
            machine.heap.value(machine.stack.registers[a]).elements().map(Value::word).collect();
        Ok(front
            .into_iter()
            .rfold(machine.stack.registers[b], |tail, head| machine.heap.cons(head, tail)))
    }

    /// Applies the function at the start of a window to `count` arguments, where that is not just
    /// what it takes. Gives the window and the count to try again with, or no count if the
    /// window's first register now has the result.
    #[inline(never)]
    fn adapt(&mut self, window: usize, count: usize) -> Result<(usize, usize), Trap> {
        let registers = &mut self.machine.stack.registers[window..];
        let function = registers[0];
        // SAFETY: a function value is a closure or a partial application.
        let header = unsafe { function.header() };
        let (arity, size) = (header.tag() as usize, header.size as usize);
        if header.is(Kind::Partial) {
            // Its closure and its arguments go in front of the new ones.
            registers.copy_within(1..=count, size);
            // SAFETY: the object has `size` fields.
            registers[..size]
                .copy_from_slice(unsafe { std::slice::from_raw_parts(function.field(0), size) });
            Ok((window, count + size - 1))
        } else if count < arity {
            self.machine.reserve(count + 2, window + count + 1)?;
            let Machine { heap, stack, .. } = &mut *self.machine;
            stack.registers[window] = heap.object(
                Kind::Partial,
                0,
                stack.registers[window..=window + count].iter().copied(),
            );
            Ok((window, 0))
        } else {
            // The arguments that are left over wait below the call, for `Resume`.
            let left = count - arity;
            registers.copy_within(..=count, 1);
            registers[1..=count + 1].rotate_right(left);
            registers[0] = Word::int(left as i64);
            self.machine.stack.frames.push(Frame { next: Code::RESUME, base: left as u32 + 1 });
            Ok((window + left + 1, arity))
        }
    }

    /// Runs instructions until something unusual happens.
    #[inline(never)]
    unsafe fn instructions(&mut self, at: &mut Position) -> Event {
        use Instruction::*;
        let start = self.code.instructions().as_ptr();
        // The frame that returns to `Stop` is no call.
        let deepest = self.limits.depth.saturating_add(1);
        let mut steps_left = at.steps_left;
        unsafe {
            let mut next = start.add(at.next);
            let mut window = self.machine.stack.registers.as_mut_ptr().add(at.window);
            let mut highest =
                self.machine.stack.registers.as_mut_ptr().add(self.machine.stack.highest);

            macro_rules! r {
                ($register:expr) => {
                    *window.add($register as usize)
                };
            }
            macro_rules! row {
                ($base:expr, $count:expr) => {
                    (0..$count).map(|index| r!($base + index))
                };
            }
            macro_rules! value {
                ($register:expr) => {
                    self.machine.heap.value(r!($register))
                };
            }
            macro_rules! offset {
                () => {
                    window.offset_from_unsigned(self.machine.stack.registers.as_ptr())
                };
            }
            macro_rules! live {
                () => {
                    offset!() + self.code.live(next.offset_from_unsigned(start) - 1)
                };
            }
            macro_rules! stop {
                ($event:expr) => {{
                    std::hint::cold_path();
                    *at = Position {
                        next: next.offset_from_unsigned(start),
                        window: offset!(),
                        steps_left,
                    };
                    return $event;
                }};
            }
            macro_rules! or_trap {
                ($result:expr) => {
                    match $result {
                        Ok(value) => value,
                        Err(trap) => stop!(Event::Trapped(trap.into())),
                    }
                };
            }
            // For work that may collect, or move the stack.
            macro_rules! outside {
                ($work:expr) => {{
                    let offset = offset!();
                    let result = $work;
                    window = self.machine.stack.registers.as_mut_ptr().add(offset);
                    highest =
                        self.machine.stack.registers.as_mut_ptr().add(self.machine.stack.highest);
                    or_trap!(result)
                }};
            }
            macro_rules! reserve {
                ($words:expr) => {
                    if !self.machine.heap.has_room($words as usize) {
                        std::hint::cold_path();
                        let live = live!();
                        outside!(self.machine.reserve($words as usize, live));
                    }
                };
            }
            macro_rules! object {
                ($to:expr, $kind:expr, $tag:expr, $size:expr, $fields:expr) => {{
                    reserve!($size + 1);
                    r!($to) = self.machine.heap.object($kind, $tag, $fields);
                }};
            }
            macro_rules! real { ($to:expr, $a:expr, $operator:tt, $b:expr) => {{
                let real = *r!($a).field(0).cast::<f64>() $operator *r!($b).field(0).cast::<f64>();
                reserve!(2);
                r!($to) = self.machine.heap.real(real);
            }}; }
            macro_rules! jump_if {
                ($condition:expr, $jump:expr) => {
                    if $condition {
                        next = next.offset($jump as isize);
                    } else {
                        opaque();
                    }
                };
            }
            macro_rules! equal {
                ($a:expr, $b:expr) => {
                    if r!($a).is_int() {
                        r!($a) == r!($b)
                    } else {
                        or_trap!(compare::equal(value!($a), value!($b), &mut self.machine.effort))
                    }
                };
            }
            macro_rules! ordered { ($a:expr, $operator:tt, $b:expr) => {
                match r!($a).0 & r!($b).0 & 1 == 1 {
                    true => r!($a).0 $operator r!($b).0,
                    false => or_trap!(compare::order(value!($a), value!($b), &mut self.machine.effort)).is_some_and(|order| (order as i8) $operator 0),
                }
            }; }
            macro_rules! element {
                ($of:expr, $index:expr) => {{
                    let index = r!($index).as_int() as usize;
                    if index >= r!($of).header().size as usize {
                        stop!(Event::Trapped(BOUND));
                    }
                    r!($of).field(index)
                }};
            }
            macro_rules! step {
                () => {
                    steps_left = match steps_left.checked_sub(1) {
                        Some(left) => left,
                        None => or_trap!(self.refuel()),
                    }
                };
            }
            macro_rules! open {
                ($base:expr) => {{
                    let frames = &mut self.machine.stack.frames;
                    if frames.len() >= deepest {
                        stop!(Event::Trapped(Limit::Depth(self.limits.depth).into()));
                    }
                    frames
                        .push(Frame { next: next.offset_from_unsigned(start) as u32, base: $base });
                    window = window.add($base as usize);
                    make_room!();
                }};
            }
            macro_rules! make_room {
                () => {
                    if window > highest {
                        std::hint::cold_path();
                        let (offset, beside) = (offset!(), self.machine.heap.bytes());
                        outside!(self.machine.stack.reach(offset, beside));
                    }
                };
            }
            macro_rules! leave {
                () => {{
                    let frames = &mut self.machine.stack.frames;
                    frames.set_len(frames.len() - 1);
                    let frame = frames.as_ptr().add(frames.len()).read();
                    (next, window) =
                        (start.add(frame.next as usize), window.sub(frame.base as usize));
                }};
            }
            // Applies the function in register 0 to the arguments after it, in this window.
            macro_rules! enter {
                ($count:expr) => {{
                    step!();
                    let mut count = $count as usize;
                    while count != 0 && r!(0).header().tag() as usize != count {
                        let offset = offset!();
                        let adapted = outside!(self.adapt(offset, count));
                        (window, count) = (window.add(adapted.0 - offset), adapted.1);
                        make_room!();
                    }
                    if count == 0 {
                        leave!()
                    } else {
                        next = start.add((*r!(0).field(0)).as_int() as usize)
                    }
                }};
            }

            loop {
                let instruction = &*next;
                next = next.add(1);
                match *instruction {
                    Move { to, from } => r!(to) = r!(from),
                    Int { to, value } => r!(to) = Word::int(value),
                    Global { to, slot } => {
                        r!(to) = *self.machine.globals.get_unchecked(slot as usize)
                    }
                    SetGlobal { slot, from } => self.machine.globals[slot as usize] = r!(from),

                    // On 2a + 1 and 2b + 1, the 64 bits overflow just where the 63 would.
                    Add { to, a, b } => {
                        r!(to) = Word(or_trap!(r!(a).0.checked_add(r!(b).0 - 1).ok_or(OVERFLOW)))
                    }
                    AddInt { to, a, value } => {
                        r!(to) = Word(or_trap!(
                            r!(a).0.checked_add(2 * i64::from(value)).ok_or(OVERFLOW)
                        ))
                    }
                    Subtract { to, a, b } => {
                        r!(to) = Word(or_trap!(r!(a).0.checked_sub(r!(b).0 - 1).ok_or(OVERFLOW)))
                    }
                    Multiply { to, a, b } => {
                        r!(to) = Word(
                            or_trap!(r!(a).as_int().checked_mul(r!(b).0 - 1).ok_or(OVERFLOW)) + 1,
                        )
                    }
                    Divide { to, a, b } => {
                        let quotient =
                            or_trap!(r!(a).as_int().checked_div(r!(b).as_int()).ok_or(ZERO));
                        r!(to) = Word(or_trap!(quotient.checked_mul(2).ok_or(OVERFLOW)) + 1);
                    }
                    Remainder { to, a, b } => {
                        r!(to) = Word::int(or_trap!(
                            r!(a).as_int().checked_rem(r!(b).as_int()).ok_or(ZERO)
                        ))
                    }
                    AddReal { to, a, b } => real!(to, a, +, b),
                    SubtractReal { to, a, b } => real!(to, a, -, b),
                    MultiplyReal { to, a, b } => real!(to, a, *, b),
                    DivideReal { to, a, b } => real!(to, a, /, b),
                    Native { base, native } => {
                        let base = offset!() + base as usize;
                        outside!(self.native(native, base));
                    }

                    Single { to, tag, a } => object!(to, Kind::Block, tag, 1, [r!(a)].into_iter()),
                    Pair { tag, to, a, b } => {
                        object!(to, Kind::Block, tag.into(), 2, [r!(a), r!(b)].into_iter())
                    }
                    Block { base, count, tag } => {
                        object!(base, Kind::Block, tag, count, row!(base, count))
                    }
                    Mutable { base, count } => {
                        object!(base, Kind::Mutable, 0, count, row!(base, count))
                    }
                    Instruction::Exception { base, count, id } => {
                        object!(base, Kind::Exception, id, count, row!(base, count))
                    }
                    Copy { to, from, tag } => {
                        let size = r!(from).header().size as usize;
                        object!(
                            to,
                            Kind::Block,
                            tag,
                            size,
                            (0..size).map(|index| *r!(from).field(index))
                        );
                    }
                    Field { to, of, index } => r!(to) = *r!(of).field(index as usize),
                    SetField { of, index, from } => *r!(of).field(index as usize) = r!(from),
                    Length { to, of } => r!(to) = Word::int(r!(of).header().size.into()),
                    Index { to, of, index } => r!(to) = *element!(of, index),
                    SetIndex { of, index, from } => *element!(of, index) = r!(from),
                    Append { to, a, b } => {
                        let (offset, live) = (offset!(), live!());
                        let list =
                            outside!(self.append(offset + a as usize, offset + b as usize, live));
                        r!(to) = list;
                    }

                    IfEqual { a, b, jump } => jump_if!(equal!(a, b), jump),
                    UnlessEqual { a, b, jump } => jump_if!(!equal!(a, b), jump),
                    IfLess { a, b, jump } => jump_if!(ordered!(a, <, b), jump),
                    UnlessLess { a, b, jump } => jump_if!(!ordered!(a, <, b), jump),
                    IfAtMost { a, b, jump } => jump_if!(ordered!(a, <=, b), jump),
                    UnlessAtMost { a, b, jump } => jump_if!(!ordered!(a, <=, b), jump),
                    IfInt { a, value, jump } => jump_if!(r!(a) == Word::int(value.into()), jump),
                    UnlessInt { a, value, jump } => {
                        jump_if!(r!(a) != Word::int(value.into()), jump)
                    }
                    IfBelow { a, value, jump } => jump_if!(r!(a).as_int() < value.into(), jump),
                    UnlessBelow { a, value, jump } => {
                        jump_if!(r!(a).as_int() >= value.into(), jump)
                    }
                    UnlessException { a, id, jump } => jump_if!(r!(a).header().tag() != id, jump),
                    Switch { a } => {
                        next = next.add(value!(a).tag() as usize);
                        if let Jump { jump } = *next {
                            next = next.offset(1 + jump as isize);
                        }
                    }
                    Jump { jump } => next = next.offset(jump as isize),
                    Loop { jump } => {
                        step!();
                        next = next.offset(jump as isize);
                    }

                    Closure { base, count, function } => {
                        let (entry, arity) = self.code.function(function);
                        let entry = Word::int(entry.into());
                        object!(
                            base,
                            Kind::Closure,
                            arity,
                            count + 1,
                            (0..count + 1).map(|index| if index == 0 {
                                entry
                            } else {
                                r!(base + index - 1)
                            })
                        );
                    }
                    Call { base, entry } => {
                        step!();
                        open!(base);
                        next = start.add(entry as usize);
                    }
                    TailCall { entry } => {
                        step!();
                        next = start.add(entry as usize);
                    }
                    Apply { base, count } => {
                        open!(base);
                        enter!(count);
                    }
                    TailApply { base, count } => {
                        (0..=count).for_each(|index| {
                            window.add(index as usize).write_volatile(r!(base + index))
                        });
                        enter!(count);
                    }
                    Return { value } => {
                        r!(0) = r!(value);
                        leave!();
                    }
                    Resume => {
                        let count = r!(0).as_int();
                        r!(0) = r!(count + 1);
                        enter!(count);
                    }
                    Stop => stop!(Event::Done(r!(0))),

                    PushHandler { to, jump } => {
                        let (next, frames) = (
                            next.offset(jump as isize).offset_from_unsigned(start),
                            self.machine.stack.frames.len(),
                        );
                        let handler = Handler { next, window: offset!(), frames, register: to };
                        self.machine.stack.handlers.push(handler);
                    }
                    PopHandler => _ = self.machine.stack.handlers.pop(),
                    Raise { value } => stop!(Event::Raised(r!(value), None)),
                    Reraise { value } => {
                        stop!(Event::Raised(r!(value), Some(r!(value + 1).as_int() as usize)))
                    }
                }
            }
        }
    }
}

/// Keeps a jump a jump. As a conditional move, it would hold up the next instruction until the
/// comparison is done, where the processor could have guessed.
#[inline(always)]
fn opaque() {
    std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
}
