//! `plkit explain`

use std::process::ExitCode;

use plkit_base::derivation::{Derivation, Layout};
use plkit_base::{Source, counted};
use serde_json::json;

use super::explain_steps::{self, View};
use super::run::limits_of_analysis;
use super::{Finish, explain_analysis, explain_trace};
use crate::failure::Failure;
use crate::languages::rabbit::{Request, only_for_rabbit};
use crate::languages::{Detail, Explained, Language, Method, Settings, Typing, has_no_run};
use crate::program::{Program, RunOptions};
use crate::terminal::{self, paragraph};

/// The lines of the program's output that the text shows, without `--full`.
const OUTPUT_LINES: usize = 20;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  plkit explain --lang int -e '(1 + 2) * 3'
  plkit explain sum.proc --depth 4
  plkit explain twice.proc --types
  plkit explain churn.ptr --heap --memory 8
  plkit explain signs.rab --program count.k--
  plkit explain scope.proc --format latex > tree.tex")]
pub(crate) struct Arguments {
    #[command(flatten)]
    program: Program,

    #[command(flatten)]
    pub(super) manner: Manner,

    #[command(flatten)]
    typing: Typing,

    #[command(flatten)]
    options: RunOptions,

    #[command(flatten)]
    request: Request,

    /// Draw this finite lattice for Graphviz, instead of the rounds
    #[arg(long, value_name = "NAME", help_heading = "Options for Rabbit")]
    lattice: Option<String>,
}

/// What is shown of a program, and how.
#[derive(clap::Args)]
pub(super) struct Manner {
    /// Show this many levels of the tree, steps of a reduction, or rounds of an analysis [default: as many as fit in 80 judgements]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    depth: Option<u64>,

    /// Show the tree above this judgement; they are numbered from 1 as they begin, and JSON gives each `number`
    #[arg(long, value_name = "N", default_value_t = 1, conflicts_with_all = ["heap", "steps", "types"])]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    from: u64,

    /// Show every level, and do not cut long expressions short
    #[arg(long)]
    full: bool,

    /// Show each garbage collection under --memory N, instead of the tree
    #[arg(long)]
    heap: bool,

    /// Show small steps instead of the tree, in K and M
    #[arg(long, conflicts_with_all = ["heap", "types"])]
    steps: bool,

    /// Show the type equations and their solving, or with --annotated the typing derivation
    #[arg(long, conflicts_with = "heap")]
    types: bool,

    /// The columns of the text
    #[arg(long, value_name = "N", default_value_t = terminal::WIDTH as u16)]
    #[arg(value_parser = clap::value_parser!(u16).range(40..=1000))]
    width: u16,

    /// How to print the tree
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub(super) format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
    Latex,
    /// A Graphviz picture, for --heap and --lattice
    Dot,
}

fn of_analysis(arguments: &Arguments) -> Finish {
    arguments.manner.admit_analysis()?;
    let limits = limits_of_analysis(arguments.typing, &arguments.options)?;
    let prepared = arguments.request.prepare(arguments.program.read_analysis()?, limits)?;
    match (arguments.lattice.as_deref(), arguments.manner.format) {
        (None, Format::Text | Format::Json) => {
            explain_analysis::rounds(prepared, limits, arguments.manner.view())
        }
        (name, format) => explain_analysis::lattice(prepared, name, limits, format),
    }
}

pub(super) fn run(arguments: Arguments) -> Finish {
    if arguments.manner.from > 1 && arguments.program.language()?.tools.method() != Method::Rules {
        return Err(has_no_run());
    }
    if arguments.program.is_analysis() {
        return of_analysis(&arguments);
    }
    arguments.program.refuse(&arguments.request)?;
    if arguments.lattice.is_some() {
        return Err(only_for_rabbit(arguments.program.language()?, "--lattice"));
    }
    if arguments.program.is_compiled() && arguments.manner.shows_code() {
        return super::explain_code::run(
            &arguments.program.read_all()?.1,
            arguments.manner.format == Format::Json,
        );
    }
    let (language, source) = arguments.program.read()?;
    let (manner, typing, settings) =
        (&arguments.manner, arguments.typing, arguments.options.settings());
    let settings = match manner.heap || manner.types {
        true => Settings { typing, ..settings },
        false => typing.for_run(language, settings)?,
    };
    of_source(language, &source, settings, manner)
}

/// Explains a program that is neither compiled nor an analysis.
pub(super) fn of_source(
    language: &Language,
    source: &Source,
    settings: Settings,
    manner: &Manner,
) -> Finish {
    if manner.heap {
        return super::explain_heap::run(language, source, settings, manner.format);
    }
    if manner.format == Format::Dot {
        return Err(Failure::usage(
            "only `--heap` is drawn with Graphviz",
            "add `--heap`, or use `--format latex`",
        ));
    }
    let (whole, detail) = (manner.full, manner.detail());
    if manner.types {
        let view = (detail, manner.layout());
        return super::explain_types::run(language, source, settings.typing, view, manner.format);
    }
    let method = language.tools.method();
    if manner.steps || matches!(method, Method::Reduction | Method::Machine) {
        if manner.format == Format::Latex {
            return Err(Failure::usage(
                "a reduction is no tree, and has no LaTeX form",
                "use `--format text` or `--format json`",
            ));
        }
        let show =
            if method == Method::Reduction { explain_steps::run } else { explain_trace::run };
        return show(language, source, settings, manner.view());
    }
    let explained = language.tools.explain(source, settings, detail);
    let explained = explained.map_err(|failure| failure.within(source))?;
    if explained.judgements == 0 && manner.from > 1 {
        let message = format!("the run has no judgement number {}", manner.from);
        return Err(Failure::usage(message, "without `--from`, plkit says how many there are"));
    }
    let mut found = json!({});
    match manner.format {
        Format::Text | Format::Dot => terminal::print(&text(&explained, manner))?,
        Format::Latex => terminal::print(&explained.derivation.to_latex(whole))?,
        Format::Json => {
            found = json!({
                "derivation": explained.derivation,
                "judgements": explained.judgements,
                "output": explained.output,
                "value": explained.result.as_ref().ok(),
                "error": null,
            });
        }
    }
    match explained.result {
        Err(failure) => return Err(failure.within(source).after(found)),
        Ok(_) if manner.format == Format::Json => terminal::print_json(found)?,
        Ok(_) => {}
    }
    Ok(ExitCode::SUCCESS)
}

fn text(explained: &Explained, manner: &Manner) -> String {
    let text =
        explained.derivation.to_text(manner.layout()) + &printed(&explained.output, manner.full);
    text + &folding_note(
        &explained.derivation,
        explained.judgements,
        explained.depth,
        manner.detail(),
    )
}

/// The section that shows a program's output, if it has any.
pub(super) fn printed(output: &str, whole: bool) -> String {
    let mut lines = output.lines();
    let shown = lines.by_ref().take(if whole { usize::MAX } else { OUTPUT_LINES });
    let mut text: String = shown.map(|line| paragraph(2, line)).collect();
    text.extend(lines.next().map(|_| "  …\n"));
    if text.is_empty() { text } else { format!("\nprinted\n{text}") }
}

/// Says how much of a tree of so many judgements is shown, unless all of it is.
pub(super) fn folding_note(
    tree: &Derivation,
    judgements: u64,
    depth: u64,
    detail: Detail,
) -> String {
    if !tree.is_folded() {
        return String::new();
    }
    let is_capped = detail.depth.is_some_and(|asked| asked > depth);
    let advice =
        if is_capped { "More cannot be shown." } else { "Use --depth N or --full for more." };
    let (all, shown) = (counted(judgements, "judgement"), counted(depth, "level"));
    paragraph(0, &format!("\nFolded below {shown}; the whole tree has {all}.\n{advice}"))
}

impl Manner {
    /// Whether it asks for nothing that compiled code lacks.
    pub(super) fn shows_code(&self) -> bool {
        !self.heap && !self.types && matches!(self.format, Format::Text | Format::Json)
    }

    pub(super) fn admit_analysis(&self) -> Result<(), Failure> {
        if self.heap || self.types || self.steps || self.format == Format::Latex {
            return Err(Failure::usage(
                "an analysis is explained by its rounds, as text or JSON",
                "`--lattice NAME` draws a lattice, and `plkit type` prints the types",
            ));
        }
        Ok(())
    }

    fn detail(&self) -> Detail {
        Detail {
            from: self.from,
            depth: self.depth.or(self.full.then_some(u64::MAX)),
            whole: self.full,
        }
    }

    pub(super) fn view(&self) -> View {
        let is_json = self.format == Format::Json;
        View { steps: self.detail().depth, width: self.width.into(), whole: self.full, is_json }
    }

    fn layout(&self) -> Layout {
        Layout { width: self.width.into(), whole: self.full }
    }
}
