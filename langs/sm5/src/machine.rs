//! The machine `(S, M, E, C, K)`, with a rule for each instruction.

use std::rc::Rc;

use plkit_base::word::{Console, Stop, wrap};
use plkit_base::{Category, Diagnostic, Limit, Limits, Meter, Name, Span, Trace, brief, counted};

use crate::code::{Command, Constant, Instruction};
use crate::collector::{Collector, Edge};
use crate::state::{Bound, Control, Environment, Item, Location, Memory, Procedure, Value};

/// Unbounded memory is collected too, which no program can tell, once it has so many cells.
const FIRST_COLLECTION: usize = 1 << 16;

/// The state of a run.
#[derive(Default)]
pub struct Machine {
    /// The top comes last.
    pub(crate) stack: Vec<Item>,
    pub(crate) memory: Memory,
    pub(crate) environment: Environment,
    pub(crate) control: Control,
    pub(crate) continuation: Vec<(Control, Environment)>,
    /// The most locations that may have been stored to when `malloc` allocates.
    cells: Option<usize>,
    next_collection: usize,
    bases: u64,
    collector: Collector,
    /// Where the instruction at hand stands.
    at: Span,
}

/// Why the machine stops early.
#[derive(Debug)]
#[non_exhaustive]
pub enum Halt {
    /// `malloc` finds bounded memory full, even after a collection.
    Exhausted(Box<Diagnostic>),
    /// No rule fits, a limit is reached, or the output fails.
    Stopped(Stop),
}

impl<T: Into<Stop>> From<T> for Halt {
    fn from(stop: T) -> Halt {
        Halt::Stopped(stop.into())
    }
}

impl Halt {
    /// The same, for those who need not tell the two apart.
    pub fn into_stop(self) -> Stop {
        match self {
            Halt::Exhausted(diagnostic) => Stop::Diagnosed(diagnostic),
            Halt::Stopped(stop) => stop,
        }
    }
}

type Done<T = ()> = Result<T, Halt>;

impl Machine {
    /// A machine about to run a command, in a memory of so many cells or an unbounded one.
    pub fn new(command: &Command, cells: Option<usize>) -> Machine {
        let mut machine = Machine {
            cells,
            next_collection: cells.unwrap_or(FIRST_COLLECTION),
            ..Machine::default()
        };
        machine.control.prepend(command);
        machine
    }

    /// The same machine with a faulty collector.
    pub fn overlooking(mut self, edge: Edge) -> Machine {
        self.collector.overlooked = Some(edge);
        self
    }

    /// The same machine with a collector that is stuck at a location which was never stored to.
    pub fn loading_all_reachable(mut self) -> Machine {
        self.collector.loads_all = true;
        self
    }

    /// The same machine with no collector.
    pub fn never_collecting(self) -> Machine {
        Machine { next_collection: usize::MAX, ..self }
    }

    /// Runs to the end. `trace` gets the states.
    pub fn run(
        mut self,
        limits: Limits,
        console: &mut Console,
        trace: &mut Trace,
    ) -> Result<(), Halt> {
        let mut meter = Meter::new(limits);
        while !(self.control.0.is_empty() && self.continuation.is_empty()) {
            if trace.wants_more() {
                trace.push(self.state());
            }
            meter.step().map_err(|limit| limit.at(self.at))?;
            if let Err(halt) = self.step(limits.depth, console) {
                trace.finish(meter.steps() - 1, None);
                return Err(halt);
            }
        }
        trace.finish(
            meter.steps(),
            (!trace.states().is_empty() || trace.wants_more()).then(|| self.state()),
        );
        Ok(())
    }

    fn step(&mut self, deepest: usize, console: &mut Console) -> Done {
        let Some((command, index)) = self.control.take() else {
            (self.control, self.environment) = self.continuation.pop().unwrap_or_default();
            self.collector.returned_to(self.continuation.len());
            return Ok(());
        };
        self.at = command.span(index);
        match &command.instructions()[index] {
            Instruction::Push(constant) => self.push(*constant),
            Instruction::PushName(x) => self.push_name(*x)?,
            Instruction::PushProcedure(x, body) => {
                let procedure = Procedure {
                    parameter: *x,
                    body: body.clone(),
                    environment: self.environment.clone(),
                };
                self.stack.push(Item::Procedure(Rc::new(procedure)));
            }
            Instruction::Pop => self.take("anything", Some).map(drop)?,
            Instruction::Store => {
                let (l, v) = (self.location()?, self.value()?);
                self.memory.insert(l, v);
            }
            Instruction::Load => self.load()?,
            Instruction::Jtr(yes, no) => {
                let b = self.boolean()?;
                self.control.prepend(if b { yes } else { no });
            }
            Instruction::Malloc => self.malloc()?,
            Instruction::Box(n) => self.record(*n)?,
            Instruction::Unbox(x) => self.field(*x)?,
            Instruction::Bind(x) => self.bind(*x)?,
            Instruction::Unbind => self.unbind()?,
            Instruction::Get => self.push(Constant::Int(console.read_integer(self.at)?)),
            Instruction::Put => console.write_line(self.integer()?)?,
            Instruction::Call => self.call(deepest)?,
            Instruction::Add => self.add(1)?,
            Instruction::Sub => self.add(-1)?,
            Instruction::Mul => {
                self.on_integers(|z1, z2| Some(Constant::Int(wrap(z1.wrapping_mul(z2)))))?
            }
            Instruction::Div => {
                self.on_integers(|z1, z2| Some(Constant::Int(wrap(z1.checked_div(z2)?))))?
            }
            Instruction::Less => self.on_integers(|z1, z2| Some(Constant::Bool(z1 < z2)))?,
            Instruction::Eq => {
                let (v2, v1) = (self.value()?, self.value()?);
                self.push(Constant::Bool(v1.equals(&v2)));
            }
            Instruction::Not => self.boolean().map(|b| self.push(Constant::Bool(!b)))?,
            Instruction::Rev => self.integer().map(|z| self.push(Constant::Int(wrap(-z))))?,
        }
        Ok(())
    }

    fn push_name(&mut self, x: Name) -> Done {
        let entry = self.environment.entries().find(|entry| entry.name == x);
        self.stack.push(match entry.map(|entry| entry.bound.clone()) {
            Some(Bound::Location(l)) => Item::Value(Value::Location(l)),
            Some(Bound::Procedure(p)) => Item::Procedure(p),
            None => {
                return Err(self.stuck(format!("the name `{x}` is not bound"), "`bind` it first"));
            }
        });
        Ok(())
    }

    fn load(&mut self) -> Done {
        let l = self.location()?;
        let v = self.memory.get(&l).cloned();
        let v = v.ok_or_else(|| {
            self.stuck(
                format!("nothing is stored at {l}"),
                "`store` to a location before you `load` it",
            )
        })?;
        self.stack.push(Item::Value(v));
        Ok(())
    }

    fn malloc(&mut self) -> Done {
        if self.memory.len() >= self.next_collection {
            self.collector.collect(
                &self.stack,
                &mut self.memory,
                &self.environment,
                &self.continuation,
            );
            if self.collector.has_met_unstored {
                let message = "the collector loads a location that was never stored to";
                return Err(Diagnostic::new(Category::Runtime, message).into());
            }
            self.next_collection =
                self.cells.unwrap_or(FIRST_COLLECTION + 2 * (self.memory.len() + self.stack.len()));
        }
        if let Some(cells) = self.cells.filter(|&cells| self.memory.len() >= cells) {
            let message = format!(
                "memory is exhausted: it has {}, and none can be freed",
                counted(cells, "cell")
            );
            let error =
                Diagnostic::new(Category::Runtime, message).label(self.at, "this needs another");
            return Err(Halt::Exhausted(
                error
                    .help("let go of locations with `unbind` and `pop`, or raise `--memory`")
                    .into(),
            ));
        }
        self.bases += 1;
        self.stack.push(Item::Value(Value::Location(Location { base: self.bases, offset: 0 })));
        Ok(())
    }

    fn record(&mut self, n: i64) -> Done {
        if n <= 0 {
            return Err(self.stuck(
                format!("a record cannot have {n} fields"),
                "`box` takes one entry or more",
            ));
        }
        let field =
            |item| if let Item::Entry(x, Bound::Location(l)) = item { Some((x, l)) } else { None };
        let fields: Vec<_> =
            (0..n).map(|_| self.take("an entry with a location", field)).collect::<Done<_>>()?;
        self.stack.push(Item::Value(Value::Record(fields.into_iter().rev().collect())));
        Ok(())
    }

    fn field(&mut self, x: Name) -> Done {
        let r = self.take("a record", |item| {
            if let Item::Value(Value::Record(r)) = item { Some(r) } else { None }
        })?;
        let field = r.iter().find(|(name, _)| *name == x);
        let &(_, l) = field.ok_or_else(|| {
            self.stuck(
                format!("the record has no field `{x}`"),
                "its fields are the entries that `box` took",
            )
        })?;
        self.stack.push(Item::Value(Value::Location(l)));
        Ok(())
    }

    fn bind(&mut self, x: Name) -> Done {
        let bound = self.take("a location or a procedure", |item| match item {
            Item::Value(Value::Location(l)) => Some(Bound::Location(l)),
            Item::Procedure(p) => Some(Bound::Procedure(p)),
            _ => None,
        })?;
        self.environment = self.environment.with(x, bound);
        Ok(())
    }

    fn unbind(&mut self) -> Done {
        let top = self.environment.0.clone();
        let top = top.ok_or_else(|| {
            self.stuck("the environment is empty".to_owned(), "each `unbind` undoes one `bind`")
        })?;
        self.stack.push(Item::Entry(top.name, top.bound.clone()));
        self.environment = top.below.clone();
        Ok(())
    }

    fn call(&mut self, deepest: usize) -> Done {
        let (l, v) = (self.location()?, self.value()?);
        let p =
            self.take(
                "a procedure",
                |item| if let Item::Procedure(p) = item { Some(p) } else { None },
            )?;
        if self.continuation.len() >= deepest {
            return Err(Limit::Depth(deepest).at(self.at).into());
        }
        self.memory.insert(l, v);
        let caller = std::mem::replace(
            &mut self.environment,
            p.environment.with(p.parameter, Bound::Location(l)),
        );
        self.continuation.push((std::mem::take(&mut self.control), caller));
        self.control.prepend(&p.body);
        Ok(())
    }

    /// `add`, or with the sign -1 `sub`: on two integers, or on a location's offset.
    fn add(&mut self, sign: i64) -> Done {
        let (v2, v1) = (self.value()?, self.value()?);
        let (l, z) = match (&v1, &v2) {
            (Value::Constant(Constant::Int(z1)), Value::Constant(Constant::Int(z2))) => {
                self.push(Constant::Int(wrap(z1 + sign * z2)));
                return Ok(());
            }
            (Value::Location(l), Value::Constant(Constant::Int(z))) => (l, sign * z),
            (Value::Constant(Constant::Int(z)), Value::Location(l)) if sign > 0 => (l, *z),
            _ => {
                let message = format!(
                    "cannot compute {} {} {}",
                    brief(&v1, 60),
                    if sign > 0 { '+' } else { '-' },
                    brief(&v2, 60)
                );
                return Err(self
                    .stuck(message, "this takes two integers, or moves a location by an integer"));
            }
        };
        let offset = wrap(l.offset + z);
        if offset < 0 {
            return Err(self
                .stuck(format!("the offset {offset} is negative"), "a block starts at offset 0"));
        }
        self.stack.push(Item::Value(Value::Location(Location { offset, ..*l })));
        Ok(())
    }

    /// Only a division by zero has no result.
    fn on_integers(&mut self, operation: impl Fn(i64, i64) -> Option<Constant>) -> Done {
        let (z2, z1) = (self.integer()?, self.integer()?);
        let result = operation(z1, z2).ok_or_else(|| {
            self.stuck("division by zero".to_owned(), "the divisor is the top of the stack")
        })?;
        self.push(result);
        Ok(())
    }

    fn push(&mut self, constant: Constant) {
        self.stack.push(Item::Value(Value::Constant(constant)));
    }

    /// Removes the top of the stack, which must be what is `wanted`.
    fn take<T>(&mut self, wanted: &str, open: impl FnOnce(Item) -> Option<T>) -> Done<T> {
        let top = self.stack.pop();
        top.clone().and_then(open).ok_or_else(|| {
            let found = top.map_or("the stack is empty".to_owned(), |item| {
                format!("the stack has {}", brief(&item, 60))
            });
            self.stuck(
                format!("expected {wanted}, but {found}"),
                "`plkit explain` shows the stack at each step",
            )
        })
    }

    fn value(&mut self) -> Done<Value> {
        self.take("a value", |item| if let Item::Value(v) = item { Some(v) } else { None })
    }

    fn location(&mut self) -> Done<Location> {
        self.take("a location", |item| {
            if let Item::Value(Value::Location(l)) = item { Some(l) } else { None }
        })
    }

    fn integer(&mut self) -> Done<i64> {
        self.take("an integer", |item| {
            if let Item::Value(Value::Constant(Constant::Int(z))) = item { Some(z) } else { None }
        })
    }

    fn boolean(&mut self) -> Done<bool> {
        self.take("a boolean", |item| {
            if let Item::Value(Value::Constant(Constant::Bool(b))) = item { Some(b) } else { None }
        })
    }

    fn stuck(&self, message: String, help: &str) -> Halt {
        Diagnostic::new(Category::Runtime, message)
            .label(self.at, "no rule fits here")
            .help(help)
            .into()
    }
}
