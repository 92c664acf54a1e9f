//! The arguments that name a program and say how to run it.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use plkit_base::{Category, Diagnostic, Limit, Limits, Source, decode};
use plkit_grader::unreadable;
use plkit_pointer::Policy;
use plkit_proc::Scope;

use crate::failure::Failure;
use crate::languages::rabbit::Request;
use crate::languages::{LANGUAGES, Language, Method, Order, Settings, sm5};

#[derive(clap::Args)]
pub(crate) struct Program {
    /// The program's file, or - for standard input
    #[arg(required_unless_present = "text", conflicts_with = "text")]
    file: Option<PathBuf>,

    /// Further files of an nML program, in order
    more: Vec<PathBuf>,

    /// The program itself, in place of a file
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,

    /// The language, if not the one that the file's extension names
    #[arg(long, ignore_case = true, value_parser = PossibleValuesParser::new(names()))]
    lang: Option<String>,

    /// Translate the program to this machine's code, and go on with that
    #[arg(long, ignore_case = true, value_name = "MACHINE", value_parser = ["sm5"])]
    via: Option<String>,
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    LANGUAGES.iter().map(|language| language.name)
}

impl Program {
    /// The one file of a program.
    pub(crate) fn read(&self) -> Result<(&'static Language, Source), Failure> {
        if !self.more.is_empty() {
            return Err(Failure::usage(
                "only an nML program can be several files",
                "give one file",
            ));
        }
        self.read_first()
    }

    /// All the files of a program. Only nML has more than one.
    pub(crate) fn read_all(&self) -> Result<(&'static Language, Vec<Source>), Failure> {
        let (language, first) = if self.is_compiled() { self.read_first()? } else { self.read()? };
        let more = self.more.iter().map(|path| read_file(path));
        Ok((language, [Ok(first)].into_iter().chain(more).collect::<Result<_, _>>()?))
    }

    pub(crate) fn is_compiled(&self) -> bool {
        self.language().is_ok_and(|language| language.tools.method() == Method::Compilation)
    }

    pub(crate) fn is_analysis(&self) -> bool {
        self.language().is_ok_and(|language| language.tools.method() == Method::Iteration)
    }

    /// Refuses the options for an analysis, which this is not.
    pub(crate) fn refuse(&self, request: &Request) -> Result<(), Failure> {
        self.language().map_or(Ok(()), |language| request.refuse_for(language))
    }

    /// The text of an analysis.
    pub(crate) fn read_analysis(&self) -> Result<Source, Failure> {
        let name = self.language()?.name;
        if !self.is_analysis() {
            return Err(Failure::usage(
                format!("this is a program in `{name}`, not an analysis"),
                "give the analysis first: `plkit analyze FILE.rab --program FILE`",
            ));
        }
        if !self.more.is_empty() {
            let help = "put `--with` before each file of nML, and `--program` before the program";
            return Err(Failure::usage("an analysis is one file", help));
        }
        Ok(self.read_first()?.1)
    }

    fn read_first(&self) -> Result<(&'static Language, Source), Failure> {
        let source = match (&self.text, self.file.as_deref()) {
            (Some(text), _) => Source::new("<argument>", text),
            (_, Some(path)) if path != "-" => read_file(path)?,
            // The language comes first, so that a forgotten --lang does not wait for input.
            _ => self.language().and_then(|_| read(Path::new("<stdin>"), io::stdin()))?,
        };
        let language = self.language()?;
        Ok((if self.via.is_some() { &sm5::translated(language)?.0 } else { language }, source))
    }

    pub(crate) fn language(&self) -> Result<&'static Language, Failure> {
        let extension = self.file.as_deref().and_then(Path::extension).unwrap_or_default();
        if let Some(name) = &self.lang {
            return Language::named(name);
        }
        self.file.as_deref().and_then(Language::of_file).ok_or_else(|| {
            let help =
                format!("add `--lang` with one of {}", names().collect::<Vec<_>>().join(", "));
            if extension.is_empty() {
                return Failure::usage("the program's language is not given", help);
            }
            let message = format!("no language has the extension `.{}`", extension.display());
            match extension.eq_ignore_ascii_case("ml") {
                true => {
                    Failure::usage(message, "to test homework, use `plkit check ASSIGNMENT FILE`")
                }
                false => Failure::usage(message, help),
            }
        })
    }
}

/// The text of a file, in any of the encodings that we know.
pub(crate) fn read_file(path: &Path) -> Result<Source, Failure> {
    read(path, File::open(path).map_err(|error| unreadable(path, &error))?)
}

fn read(path: &Path, reader: impl Read) -> Result<Source, Failure> {
    let mut bytes = Vec::new();
    let outcome = reader.take(Limits::SOURCE as u64 + 1).read_to_end(&mut bytes);
    if outcome.map_err(|error| unreadable(path, &error))? > Limits::SOURCE {
        return Err(Limit::Source.diagnostic().into());
    }
    let text = decode(&bytes).map_err(|error| {
        Diagnostic::new(Category::Usage, format!("cannot read {}: {error}", path.display()))
            .help("save it as UTF-8")
    })?;
    Ok(Source::new(path.display().to_string(), text))
}

#[derive(clap::Args)]
pub(crate) struct RunOptions {
    /// Whether a function's body sees the names where it was defined, or where it is called
    #[arg(long, default_value = "static", value_parser = scopes())]
    scope: Scope,

    /// When arguments are evaluated [default: value; normal for lambda terms]. `eager` is value, and `lazy` is name
    #[arg(long, value_enum)]
    strategy: Option<Order>,

    /// The number of cells, in ref, mut, ptr and sm5; garbage is collected when they are all in use
    #[arg(long, value_name = "N")]
    memory: Option<usize>,

    /// Never collect garbage
    #[arg(long)]
    no_gc: bool,

    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(clap::Args)]
pub(crate) struct LimitOptions {
    /// Stop after this many judgements, beta steps, or nML's calls and loop rounds [default: only an analysis has a limit when it is run]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,

    /// Stop when more evaluations than this are unfinished at once
    #[arg(long, value_name = "N", default_value_t = Limits::default().depth)]
    max_depth: usize,

    /// Stop when more memory is in use: megabytes, or a size such as 2GB [default: 2048]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    max_memory: Option<usize>,
}

impl Default for LimitOptions {
    fn default() -> LimitOptions {
        LimitOptions { max_steps: None, max_depth: Limits::default().depth, max_memory: None }
    }
}

impl LimitOptions {
    pub(crate) fn limits(&self) -> Limits {
        Limits {
            steps: self.max_steps,
            depth: self.max_depth,
            memory: self.max_memory.unwrap_or(Limits::default().memory),
            memory_in_use: || memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem),
        }
    }
}

impl RunOptions {
    pub(crate) fn settings(&self) -> Settings {
        let policy = Policy { cells: self.memory, no_gc: self.no_gc };
        Settings {
            scope: self.scope,
            order: self.strategy,
            policy,
            limits: self.limits.limits(),
            typing: Default::default(),
        }
    }
}

fn scopes() -> impl TypedValueParser<Value = Scope> {
    PossibleValuesParser::new(["static", "dynamic"])
        .map(|name| if name == "dynamic" { Scope::Dynamic } else { Scope::Static })
}

fn bytes(size: &str) -> Result<usize, &'static str> {
    const FORMS: &str = "write megabytes, as in 512, or add a unit, as in 1.5GB";
    let (number, unit) = size.split_at(size.find(char::is_alphabetic).unwrap_or(size.len()));
    let shift = match unit.to_lowercase().as_str() {
        "b" => 0,
        "k" | "kb" | "kib" => 10,
        "" | "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        _ => return Err(FORMS),
    };
    let number = number.trim().parse::<f64>().ok().filter(|&number| number > 0.0).ok_or(FORMS)?;
    Ok((number * f64::from(1 << shift)) as usize)
}

#[cfg(test)]
mod tests {
    use super::bytes;

    #[test]
    fn sizes_are_megabytes_unless_they_have_a_unit() {
        assert_eq!(["64", "64 MiB", "65536k", "0.0625GB"].map(bytes), [Ok(64 << 20); 4]);
        assert!(["", "0", "-1", "GB", "1 ton"].map(bytes).iter().all(Result::is_err));
    }
}
