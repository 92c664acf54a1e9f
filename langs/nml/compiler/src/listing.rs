//! The code as text, for `plkit explain`.

use plkit_base::{Name, Span, abbreviate};

use crate::{Code, Constant, Instruction, Unit};

/// One function's code.
pub struct Listing {
    /// Its name; `None` for a function without one, and for the top level.
    pub name: Option<Name>,
    /// How many parameters it has. The top level has none.
    pub arity: u32,
    /// Each instruction in words, with the place that it comes from. Jumps count from the first.
    pub instructions: Vec<(String, Option<Span>)>,
}

impl Code {
    /// The functions of a unit that come from the user's source, and last its top level.
    pub fn listing(&self, unit: &Unit) -> Vec<Listing> {
        let functions = &self.functions[unit.functions.start as usize..unit.functions.end as usize];
        let own = functions[1..]
            .iter()
            .filter(|function| !self.is_library(function.span))
            .chain(&functions[..1]);
        own.map(|function| {
            let line = |at: u32| {
                (
                    self.describe(self.instructions[at as usize], at - function.entry),
                    self.place(at as usize),
                )
            };
            Listing {
                name: function.name,
                arity: function.arity,
                instructions: (function.entry..function.end).map(line).collect(),
            }
        })
        .collect()
    }

    fn name_of(&self, function: u32) -> String {
        self.functions[function as usize].name.map_or("fn".to_owned(), |name| name.to_string())
    }

    fn name_at(&self, entry: u32) -> String {
        let function = self.functions.iter().rposition(|function| function.entry == entry);
        self.name_of(function.unwrap_or_default() as u32)
    }

    fn describe(&self, mut instruction: Instruction, at: u32) -> String {
        use Instruction::*;
        let goto = instruction
            .jump_mut()
            .map_or(String::new(), |jump| format!("goto {}", at as i32 + 1 + *jump));
        let row = |base: u32, count: u32| match count {
            0..=4 => (base..base + count)
                .map(|register| format!("r{register}"))
                .collect::<Vec<_>>()
                .join(", "),
            _ => format!("r{base} ... r{}", base + count - 1),
        };
        match instruction {
            Move { to, from } => format!("r{to} = r{from}"),
            Int { to, value } => format!("r{to} = {value}"),
            Global { to, slot } => match &self.globals[slot as usize] {
                Constant::Unset => format!("r{to} = global {slot}"),
                Constant::Real(real) => format!("r{to} = {real:?}"),
                Constant::Str(bytes) => {
                    format!("r{to} = {:?}", abbreviate(&String::from_utf8_lossy(bytes), 30))
                }
                Constant::Function(function) => {
                    format!("r{to} = function {}", self.name_of(*function))
                }
            },
            SetGlobal { slot, from } => format!("global {slot} = r{from}"),
            Add { to, a, b } => format!("r{to} = r{a} + r{b}"),
            AddInt { to, a, value } => {
                format!("r{to} = r{a} {} {}", if value < 0 { '-' } else { '+' }, value.abs())
            }
            Subtract { to, a, b } => format!("r{to} = r{a} - r{b}"),
            Multiply { to, a, b } => format!("r{to} = r{a} * r{b}"),
            Divide { to, a, b } => format!("r{to} = r{a} / r{b}"),
            Remainder { to, a, b } => format!("r{to} = r{a} % r{b}"),
            AddReal { to, a, b } => format!("r{to} = real r{a} + r{b}"),
            SubtractReal { to, a, b } => format!("r{to} = real r{a} - r{b}"),
            MultiplyReal { to, a, b } => format!("r{to} = real r{a} * r{b}"),
            DivideReal { to, a, b } => format!("r{to} = real r{a} / r{b}"),
            Native { base, native } => {
                format!("r{base} = {native:?}({})", row(base, native.arity() as u32))
            }
            Single { to, tag, a } => format!("r{to} = block {tag} (r{a})"),
            Pair { tag, to, a, b } => format!("r{to} = block {tag} (r{a}, r{b})"),
            Block { base, count, tag } => format!("r{base} = block {tag} ({})", row(base, count)),
            Mutable { base, count } => format!("r{base} = cells ({})", row(base, count)),
            Exception { base, count, id } => {
                format!("r{base} = exception {id} ({})", row(base, count))
            }
            Copy { to, from, tag } => format!("r{to} = block {tag} with the fields of r{from}"),
            Field { to, of, index } => format!("r{to} = r{of}.{index}"),
            SetField { of, index, from } => format!("r{of}.{index} = r{from}"),
            Length { to, of } => format!("r{to} = length r{of}"),
            Index { to, of, index } => format!("r{to} = r{of}.[r{index}]"),
            SetIndex { of, index, from } => format!("r{of}.[r{index}] = r{from}"),
            Append { to, a, b } => format!("r{to} = r{a} @ r{b}"),
            IfEqual { a, b, .. } => format!("if r{a} = r{b} {goto}"),
            UnlessEqual { a, b, .. } => format!("unless r{a} = r{b} {goto}"),
            IfLess { a, b, .. } => format!("if r{a} < r{b} {goto}"),
            UnlessLess { a, b, .. } => format!("unless r{a} < r{b} {goto}"),
            IfAtMost { a, b, .. } => format!("if r{a} <= r{b} {goto}"),
            UnlessAtMost { a, b, .. } => format!("unless r{a} <= r{b} {goto}"),
            IfInt { a, value, .. } => format!("if r{a} = {value} {goto}"),
            UnlessInt { a, value, .. } => format!("unless r{a} = {value} {goto}"),
            IfBelow { a, value, .. } => format!("if r{a} < {value} {goto}"),
            UnlessBelow { a, value, .. } => format!("unless r{a} < {value} {goto}"),
            UnlessException { a, id, .. } => format!("unless r{a} is exception {id} {goto}"),
            Switch { a } => format!("switch on the tag of r{a}"),
            Jump { .. } | Loop { .. } => goto,
            Closure { base, count, function } => {
                format!("r{base} = closure {} ({})", self.name_of(function), row(base, count))
            }
            Call { base, entry } => {
                format!("r{base} = call {}, arguments from r{}", self.name_at(entry), base + 1)
            }
            TailCall { entry } => format!("tail call {}", self.name_at(entry)),
            Apply { base, count } => format!("r{base} = apply r{base} to {}", row(base + 1, count)),
            TailApply { base, count } => format!("tail apply r{base} to {}", row(base + 1, count)),
            Return { value } => format!("return r{value}"),
            Resume => "resume".to_owned(),
            Stop => "stop".to_owned(),
            PushHandler { to, .. } => format!("on an exception, put it in r{to} and {goto}"),
            PopHandler => "leave the handler".to_owned(),
            Raise { value } => format!("raise r{value}"),
            Reraise { value } => format!("pass r{value} on"),
        }
    }
}
