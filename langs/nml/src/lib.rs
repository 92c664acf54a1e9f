//! nML: load a program, run it, and call its functions.
//!
//! A [`Session`] takes source through the parser (`syntax`), the checker (`statics`) and the
//! `compiler`, and runs the result on the `machine`. `tests/interface.rs` shows it in use.

mod callable;
mod convert;
mod data;
mod stopped;

use std::collections::{HashMap, HashSet, VecDeque};
use std::io;

use plkit_base::{Diagnostic, Limits, Name, Source};
use plkit_nml_compiler::{Compiler, Unit};
use plkit_nml_core::Var;
use plkit_nml_machine::{Input, Machine};
use plkit_nml_statics::{Elaborated, Elaborator, Item};
pub use plkit_nml_statics::{Shape, Type, Variant};
use plkit_nml_syntax::{Program, parse, parse_phrase};

pub use callable::Callable;
use convert::{Reader, input};
pub use data::Data;
pub use plkit_nml_compiler::Listing;
pub use plkit_nml_machine::{Host, consult_host};
pub use stopped::Stopped;

/// How to read a result: its type, so many parts of it, and under which constructors.
type Reading<'w> = (Type, usize, Option<&'w HashSet<Name>>);

/// A program that grows by files or phrases, with the state of its run.
pub struct Session {
    /// The library first.
    sources: Vec<Source>,
    elaborator: Elaborator,
    compiler: Compiler,
    machine: Machine,
    /// What is loaded and has not run.
    pending: VecDeque<Unit>,
    /// What has run to its end, in order.
    finished: Vec<Unit>,
    /// The code that fetches each variable that has been asked for.
    fetchers: HashMap<Var, Unit>,
    /// Whether the elaborator can still forget the last of `pending`.
    can_forget: bool,
    /// Whether names are in scope whose values were never made. No code may run then.
    is_broken: bool,
}

/// A file or phrase that has been checked and compiled.
pub struct Loaded {
    elaborated: Elaborated,
    unit: Unit,
}

impl Loaded {
    /// What looks wrong in it, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.elaborated.warnings()
    }
}

impl Default for Session {
    fn default() -> Session {
        Session::on(Machine::new(false))
    }
}

impl Session {
    /// A session with only the library in it.
    pub fn new() -> Session {
        Session::default()
    }

    /// The same, but it collects at every allocation, to test the collector.
    pub fn stressed() -> Session {
        Session::on(Machine::new(true))
    }

    /// The same, but a limit on steps also bounds the work within them, and so the time.
    pub fn strict() -> Session {
        let mut machine = Machine::new(false);
        machine.bound_effort();
        Session::on(machine)
    }

    fn on(machine: Machine) -> Session {
        let source = Source::new("<library>", plkit_nml_library::SOURCE);
        let mut elaborator = Elaborator::new();
        let mut compiler = Compiler::new(source.span(0..source.text().len()).end);
        let unit = parse(&source)
            .and_then(|library| elaborator.library(&library))
            .and_then(|library| compiler.add(library.bindings()))
            .expect("the library is a correct program");
        let mut session = Session {
            sources: vec![source],
            elaborator,
            compiler,
            machine,
            pending: VecDeque::new(),
            finished: vec![unit.clone()],
            fetchers: HashMap::new(),
            can_forget: false,
            is_broken: false,
        };
        quietly(|host| session.execute(&unit, &[], None, Limits::default(), host))
            .expect("the library only declares");
        session
    }

    /// Every text that was given, which diagnostics point into.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// Checks and compiles a file, after all that came before. One that is rejected adds nothing.
    pub fn load(&mut self, source: Source) -> Result<Loaded, Diagnostic> {
        let program = parse(self.keep(source))?;
        self.add(&program)
    }

    /// The same for what was typed at a prompt, where a bare expression binds `it`.
    pub fn load_phrase(&mut self, source: Source) -> Result<Loaded, Diagnostic> {
        let program = parse_phrase(self.keep(source)).map_err(|error| error.diagnostic)?;
        self.add(&program)
    }

    /// Takes back the file or phrase that was loaded last, unless it has run.
    pub fn unload(&mut self) {
        if std::mem::take(&mut self.can_forget) && self.pending.pop_back().is_some() {
            self.elaborator.forget_last();
        }
    }

    /// Whether another line may make a phrase of this text, which is none yet.
    pub fn is_incomplete(source: &Source) -> bool {
        parse_phrase(source).is_err_and(|error| error.is_incomplete)
    }

    /// The checker, for a language that embeds nML and asks for the types of its fragments.
    pub fn elaborator(&mut self) -> &mut Elaborator {
        &mut self.elaborator
    }

    /// Gives a text its place among the [sources](Session::sources), without loading it.
    pub fn keep(&mut self, source: Source) -> &Source {
        let index = self.sources.len();
        self.sources.push(source.after(&self.sources[index - 1]));
        &self.sources[index]
    }

    fn add(&mut self, program: &Program) -> Result<Loaded, Diagnostic> {
        let mut elaborated = self.elaborator.program(program)?;
        let unit = self.compiler.add(&elaborated.take_bindings());
        self.can_forget = unit.is_ok();
        let unit = unit.inspect_err(|_| self.elaborator.forget_last())?;
        self.pending.push_back(unit.clone());
        Ok(Loaded { elaborated, unit })
    }

    /// Runs all that is loaded and has not run, each file under the limits.
    ///
    /// If the last file or phrase stops, its names are forgotten and the session goes on. If an
    /// earlier one does, the session refuses to run anything more.
    pub fn run(&mut self, limits: Limits, host: &mut Host) -> Result<(), Stopped> {
        while let Some(unit) = self.pending.pop_front() {
            if let Err(stopped) = self.execute(&unit, &[], None, limits, host) {
                match self.pending.is_empty() && self.can_forget {
                    true => self.elaborator.forget_last(),
                    false => self.is_broken = true,
                }
                return Err(stopped);
            }
            self.finished.push(unit);
        }
        Ok(())
    }

    /// Forgets all values, and runs again each file or phrase that has run to its end. Nothing is
    /// checked or compiled again. If one of them stops, the session refuses to run anything more.
    pub fn restart(&mut self, limits: Limits, host: &mut Host) -> Result<(), Stopped> {
        self.machine.reset();
        let mut units = self.finished.clone().into_iter();
        let outcome =
            units.try_for_each(|unit| self.execute(&unit, &[], None, limits, host).map(drop));
        outcome.inspect_err(|_| self.is_broken = true)
    }

    /// Applies the value of a name such as `f` or `M.f` to curried arguments, if any.
    ///
    /// What has not run yet runs first. A type variable in the function's type stands for `int`.
    pub fn call(
        &mut self,
        name: &str,
        arguments: &[Data],
        limits: Limits,
        host: &mut Host,
    ) -> Result<Data, Stopped> {
        self.run(limits, host)?;
        let item = self.elaborator.value(name);
        let Some((variable, ty)) = item.as_ref().and_then(Item::value) else {
            return Err(Stopped::Refused(format!("the program has no value `{name}`")));
        };
        if !arguments.is_empty() && !item.is_some_and(|item| self.elaborator.is_settled(&item)) {
            return Err(Stopped::Refused(format!("the type of `{name}` is not yet known in full")));
        }
        let (inputs, ty) = self.inputs(name, ty, arguments)?;
        self.evaluate(variable, &inputs, (ty, Reader::WHOLE, None), limits, host)
    }

    /// The machine's form of the arguments of a function of this type, and the type of the result.
    fn inputs(
        &mut self,
        name: &str,
        mut ty: Type,
        arguments: &[Data],
    ) -> Result<(Vec<Input>, Type), Stopped> {
        let mut inputs = Vec::new();
        for (number, argument) in (1..).zip(arguments) {
            let Shape::Function(parameter, result) = self.elaborator.shape(ty) else {
                return Err(Stopped::Refused(format!(
                    "`{name}` takes no argument number {number}"
                )));
            };
            let unfit = || {
                Stopped::Refused(format!(
                    "argument {number} is not of the type that `{name}` takes"
                ))
            };
            inputs.push(input(&mut self.elaborator, argument, parameter).ok_or_else(unfit)?);
            ty = result;
        }
        Ok((inputs, ty))
    }

    /// A line for each top-level declaration, such as `val x : int`.
    pub fn declarations(&mut self, loaded: &Loaded) -> Result<Vec<String>, Diagnostic> {
        loaded.elaborated.items().iter().map(|item| self.elaborator.show_item(item)).collect()
    }

    /// The same for one that has run, with the start of each value: `val x : int = 1`.
    pub fn describe(&mut self, loaded: &Loaded) -> Result<Vec<String>, Diagnostic> {
        let mut lines = self.declarations(loaded)?;
        for (line, item) in lines.iter_mut().zip(loaded.elaborated.items()) {
            if let Some((variable, ty)) = item.value() {
                let value = quietly(|host| {
                    self.evaluate(
                        variable,
                        &[],
                        (ty, Reader::GLIMPSE, None),
                        Limits::default(),
                        host,
                    )
                });
                *line += &format!(" = {}", value.map_err(|stopped| stopped.diagnostic())?);
            }
        }
        Ok(lines)
    }

    /// The code of each of its functions.
    pub fn listing(&self, loaded: &Loaded) -> Vec<Listing> {
        self.compiler.code().listing(&loaded.unit)
    }

    fn evaluate(
        &mut self,
        variable: Var,
        inputs: &[Input],
        read: Reading,
        limits: Limits,
        host: &mut Host,
    ) -> Result<Data, Stopped> {
        let fetcher = self.fetchers.entry(variable);
        let unit = fetcher.or_insert_with(|| self.compiler.value_of(variable)).clone();
        self.execute(&unit, inputs, Some(read), limits, host)
    }

    /// Runs a unit, and reads so many parts of its result at this type.
    fn execute(
        &mut self,
        unit: &Unit,
        inputs: &[Input],
        read: Option<Reading>,
        limits: Limits,
        host: &mut Host,
    ) -> Result<Data, Stopped> {
        if self.is_broken {
            return Err(Stopped::Refused("an earlier file did not run to its end".to_owned()));
        }
        let types = &mut self.elaborator;
        match (self.machine.run(self.compiler.code(), unit, inputs, limits, host), read) {
            (Ok(value), Some((ty, room, wanted))) => {
                Ok(Reader { types, room, wanted }.read(value, ty, 0))
            }
            (Ok(_), None) => Ok(Data::Tuple(Vec::new())),
            (Err(halt), _) => {
                Err(Stopped::from_halt(halt, Reader { types, room: Reader::GLIMPSE, wanted: None }))
            }
        }
    }
}

fn quietly<T>(work: impl FnOnce(&mut Host) -> T) -> T {
    work(&mut Host {
        input: &mut io::empty(),
        output: &mut io::sink(),
        errors: &mut io::sink(),
        room: None,
    })
}
