//! An analysis on its way from source to results.

use plkit_base::{Category, Diagnostic, Limits, Source};
use plkit_nml::{Data, Host, Session};
use plkit_rabbit_syntax::{parse, parse_expression};

use crate::Checked;
use crate::check::{self, Accepted, Lattice, Request};
use crate::engine::{Engine, NOTHING, library_text, quietly};
use crate::results::{Diagram, Read, Run};
use crate::translate::{self, Extent, MOST_DRAWN, Setting, Translation};

/// What goes with an analysis.
#[derive(Clone, Default)]
pub struct Inputs {
    /// Files of nML that come first.
    pub with: Vec<Source>,
    /// The `structure Program`, which comes before those.
    pub program: Option<Source>,
    /// The analysis whose results are wanted; else the last without parameters.
    pub analysis: Option<String>,
    /// Expressions to print.
    pub evals: Vec<String>,
    /// The names of queries to print.
    pub queries: Vec<String>,
}

/// Why there is no analyser.
#[derive(Debug)]
pub struct Rejection {
    /// The message.
    pub diagnostic: Diagnostic,
    /// The files that it points into.
    pub sources: Vec<Source>,
}

/// An analysis that has been checked and translated.
pub struct Analyser {
    /// It has the user's files, which have run unless it `is_fresh`.
    engine: Engine,
    is_fresh: bool,
    /// The one that [`Analyser::run_on`] keeps.
    strict: Option<Engine>,
    library: String,
    /// The files of nML, the first of which may be the program; then those of Rabbit.
    sources: Vec<Source>,
    nml_files: usize,
    has_program: bool,
    warnings: Vec<Diagnostic>,
    accepted: Accepted,
    whole: Translation,
}

impl Analyser {
    /// Parses, checks and translates. The rules of an `order` are tried under the limits.
    pub fn new(main: Source, inputs: Inputs, limits: Limits) -> Result<Analyser, Box<Rejection>> {
        let mut library = "Rabbit".to_owned();
        let is_taken = |name: &str| {
            inputs.with.iter().any(|file| file.text().contains(&format!("structure {name}")))
                || inputs
                    .evals
                    .iter()
                    .map(String::as_str)
                    .chain([main.text()])
                    .any(|text| text.contains(&format!("{name}.")))
        };
        while is_taken(&library) {
            library.push('\'');
        }
        let (mut engine, mut warnings) = (Engine::new(Session::new(), &library), Vec::new());
        let (built_in, nml_files) = (
            engine.session.sources().len(),
            inputs.with.len() + usize::from(inputs.program.is_some()),
        );
        let checked = accept(&mut engine, main, &inputs, &mut warnings);
        let sources = engine.session.sources()[built_in..].to_vec();
        let translated = checked.and_then(|mut accepted| {
            let setting = Setting {
                rabbit: &sources[nml_files..],
                nml: &sources[..nml_files],
                library: &library,
            };
            let whole = translate::translate(
                &mut accepted.program,
                engine.session.elaborator(),
                &setting,
                Extent::Whole,
            )?;
            Ok((accepted, whole))
        });
        let (accepted, whole) = translated
            .map_err(|error| Rejection { diagnostic: *error, sources: sources.clone() })?;
        let has_program = inputs.program.is_some();
        let mut analyser = Analyser {
            engine,
            is_fresh: true,
            strict: None,
            library,
            sources,
            nml_files,
            has_program,
            warnings,
            accepted,
            whole,
        };
        match analyser.try_orders(limits) {
            Ok(()) => Ok(analyser),
            Err(diagnostic) => Err(Rejection { diagnostic, sources: analyser.sources }.into()),
        }
    }

    /// isLattice (2.67). Whatever else goes wrong on the way is left to the run.
    fn try_orders(&mut self, limits: Limits) -> Result<(), Diagnostic> {
        if self.accepted.program.through_listed_orders() == 0 {
            return Ok(());
        }
        let (part, mut engine) = (self.translate(Extent::Orders)?, self.new_engine());
        match quietly(|host| {
            self.start(&mut engine, None, limits, host)
                .and_then(|()| engine.execute(&part, limits, host))
        }) {
            Err(error) if error.category == Category::Type => Err(error),
            _ => Ok(()),
        }
    }

    /// The user's files, which all messages point into.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// What looks wrong in the files of nML.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Each analysis as a signature.
    pub fn signatures(&self) -> String {
        self.accepted.summary.clone()
    }

    /// One program of nML that prints what the analysis does.
    pub fn translation(&self) -> Result<String, Diagnostic> {
        let (mut engine, mut text) = (self.new_engine(), library_text(&self.library));
        for file in &self.sources[..self.nml_files] {
            engine.load(file, true)?;
            text += &format!("\n{}\n", file.text().trim_end());
        }
        Ok(text + "\n" + &engine.tidied(&self.whole)?)
    }

    /// Runs it. What its fragments print goes to the host.
    pub fn run(&mut self, limits: Limits, host: &mut Host) -> Run {
        self.run_watching(None, limits, host)
    }

    /// The same, and tells how the equations were solved, up to so many changes.
    pub fn explain(&mut self, changes: usize, limits: Limits, host: &mut Host) -> Run {
        self.run_watching(Some(changes), limits, host)
    }

    fn run_watching(&mut self, changes: Option<usize>, limits: Limits, host: &mut Host) -> Run {
        if std::mem::take(&mut self.is_fresh) {
            let started = self.engine.run(limits, host);
            return finish(
                &mut self.engine,
                started,
                (&self.accepted, &self.whole),
                changes,
                limits,
                host,
            );
        }
        let mut engine = self.new_engine();
        let started = self.start(&mut engine, None, limits, host);
        finish(&mut engine, started, (&self.accepted, &self.whole), changes, limits, host)
    }

    /// Runs it on another `structure Program` of the same types, where a limit on steps also
    /// bounds the time. The library is loaded only once for all such runs.
    pub fn run_on(&mut self, program: Source, limits: Limits, host: &mut Host) -> Run {
        let mut engine =
            self.strict.take().unwrap_or_else(|| Engine::new(Session::strict(), &self.library));
        engine.ask("reset", NOTHING);
        let started = self.start(&mut engine, Some(&program), limits, host);
        let run = finish(&mut engine, started, (&self.accepted, &self.whole), None, limits, host);
        // What a run has built up to a limit stays in the machine, and must not count against the next.
        let is_full = run.stopped.as_ref().is_some_and(|error| error.category == Category::Limit);
        self.strict = Some(engine).filter(|_| !is_full);
        run
    }

    /// Makes the next [`Analyser::run_on`] start on a new machine, with nothing of earlier runs.
    pub fn forget_runs(&mut self) {
        self.strict = None;
    }

    /// The lattices of the chosen analysis that can be listed.
    pub fn lattices(&self) -> Vec<String> {
        let all = self.accepted.lattices.iter().flatten();
        all.filter(|it| it.listing.is_some()).map(|it| it.name.to_string()).collect()
    }

    /// The Hasse diagram of one of them.
    pub fn diagram(
        &mut self,
        name: &str,
        limits: Limits,
        host: &mut Host,
    ) -> Result<Diagram, Diagnostic> {
        let drawable: Vec<String> =
            self.lattices().iter().map(|name| format!("`{name}`")).collect();
        let refusal = |message: String| {
            Diagnostic::new(Category::Usage, message).help(match drawable.is_empty() {
                true => {
                    "only a lattice built from enumerations and intervals can be drawn".to_owned()
                }
                false => format!("these can be listed: {}", drawable.join(", ")),
            })
        };
        let lattice = self.accepted.lattices.iter().flatten().find(|it| it.name == name).cloned();
        let lattice: Lattice =
            lattice.ok_or_else(|| refusal(format!("the analysis has no lattice `{name}`")))?;
        if lattice.listing.is_none() {
            return Err(refusal(format!("`{name}` is infinite")).label(lattice.span, ""));
        }
        let (part, mut engine) = (self.translate(Extent::Diagram(&lattice))?, self.new_engine());
        self.start(&mut engine, None, limits, host)?;
        engine.execute(&part, limits, host)?;
        let drawn = engine.ask("Output.diagrams", NOTHING).and_then(|all| Vec::read(&all)?.pop());
        let Some((name, Some((elements, edges)))) = drawn else {
            let error = Diagnostic::new(
                Category::Usage,
                format!("`{name}` has more than {MOST_DRAWN} elements"),
            );
            return Err(error
                .label(lattice.span, "")
                .help("draw the lattices that it is built from"));
        };
        Ok(Diagram { name, elements, edges })
    }

    fn translate(&mut self, extent: Extent) -> Result<Translation, Diagnostic> {
        let (nml, rabbit) = self.sources.split_at(self.nml_files);
        let (setting, elaborator) =
            (Setting { rabbit, nml, library: &self.library }, self.engine.session.elaborator());
        translate::translate(&mut self.accepted.program, elaborator, &setting, extent)
            .map_err(|error| *error)
    }

    fn new_engine(&self) -> Engine {
        Engine::new(Session::new(), &self.library)
    }

    /// Runs the files of nML, with another program in place of the first if one is given.
    fn start(
        &self,
        engine: &mut Engine,
        program: Option<&Source>,
        limits: Limits,
        host: &mut Host,
    ) -> Result<(), Diagnostic> {
        let replaced = usize::from(self.has_program && program.is_some());
        program.into_iter().chain(&self.sources[replaced..self.nml_files]).try_for_each(|file| {
            engine.load(file, true)?;
            engine.run(limits, host)
        })
    }
}

/// Loads the files of nML, and checks those of Rabbit.
fn accept(
    engine: &mut Engine,
    main: Source,
    inputs: &Inputs,
    warnings: &mut Vec<Diagnostic>,
) -> Checked<Accepted> {
    for file in inputs.program.iter().chain(&inputs.with) {
        let loaded = engine.load(file, false);
        // Loaded as a phrase, so that its `open`s last; but it must be a file.
        engine.session.sources().last().map(plkit_nml_syntax::parse).transpose()?;
        warnings.extend(loaded?);
    }
    let file = parse(engine.session.keep(main))?;
    let eval = |(number, text): (usize, &String)| {
        let name =
            if inputs.evals.len() == 1 { "<eval>".to_owned() } else { format!("<eval {number}>") };
        Ok((text.clone(), parse_expression(engine.session.keep(Source::new(name, text)))?))
    };
    let evals: Vec<_> = (1..).zip(&inputs.evals).map(eval).collect::<Checked<_>>()?;
    let request =
        Request { analysis: inputs.analysis.as_deref(), evals: &evals, queries: &inputs.queries };
    check::check(&file, &request, engine.session.elaborator())
}

/// Runs a translation on a machine that has started, and gathers what it gives.
fn finish(
    engine: &mut Engine,
    started: Result<(), Diagnostic>,
    (accepted, translation): (&Accepted, &Translation),
    changes: Option<usize>,
    limits: Limits,
    host: &mut Host,
) -> Run {
    let unchosen = || {
        let error =
            Diagnostic::new(Category::Usage, "there is no analysis without parameters to run");
        error.help("write `analysis A = ana ... end`, or apply one: `analysis Main = T(A)`")
    };
    let outcome = started.and_then(|()| {
        accepted.lattices.as_ref().ok_or_else(unchosen)?;
        engine.ask("Output.keep", NOTHING);
        changes.and_then(|most| engine.ask("Solver.watch", Data::Int(most.min(1 << 40) as i64)));
        engine.execute(translation, limits, host)
    });
    let results = engine.ask("Output.kept", NOTHING).and_then(|all| Vec::read(&all));
    let is_cut = results.is_none();
    let too_long = || {
        let error = Diagnostic::new(Category::Limit, "the results have too many lines");
        error.help("ask for a part of them with `--eval`")
    };
    let iterations = changes.and_then(|_| Vec::read(&engine.ask("Solver.watched", NOTHING)?));
    Run {
        results: results.unwrap_or_default(),
        iterations: iterations.unwrap_or_default(),
        stopped: outcome.err().or(is_cut.then(too_long)),
    }
}
