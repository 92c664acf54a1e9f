//! The key `compiler`: the version that an assignment needs of each language's compiler.

use plkit_base::{Category, Diagnostic};
use plkit_runner::{Language, Runner};

use super::layers::Layers;
use super::schema::Compilers;
use super::yaml::Step::Value;
use super::{Assignment, Refusal};

/// The version that one compiler must have.
#[derive(Debug)]
pub(super) struct Requirement {
    language: Language,
    /// The first numbers of the version: `[5, 1]` allows 5.1.0 and 5.1.1.
    numbers: Vec<u32>,
    or_later: bool,
}

pub(super) fn requirements(layers: &Layers) -> Result<Vec<Requirement>, Refusal> {
    let read = |language: Language, get: fn(&Compilers) -> Option<&String>| {
        let (text, layer) = layers.get(|file| get(&file.compiler))?;
        let key = language.name().to_lowercase();
        Some(Requirement::parse(language, text).ok_or_else(|| {
            let help = "write numbers such as `5.1`, or `5.1 or later`";
            layer.refuse(
                &[Value("compiler"), Value(&key)],
                format!("`{text}` is not a version"),
                help,
            )
        }))
    };
    let ocaml = read(Language::Ocaml, |it| it.ocaml.as_ref());
    ocaml.into_iter().chain(read(Language::Rust, |it| it.rust.as_ref())).collect()
}

impl Requirement {
    fn parse(language: Language, text: &str) -> Option<Requirement> {
        let least = text.trim().strip_suffix("or later").or(text.trim().strip_prefix(">="));
        let numbers = least.unwrap_or(text).trim().split('.').map(|number| number.parse().ok());
        let numbers = numbers.collect::<Option<Vec<u32>>>().filter(|numbers| numbers.len() <= 3)?;
        Some(Requirement { language, numbers, or_later: least.is_some() })
    }

    /// `version` may go on after its numbers, as `5.2.0+flambda` does.
    fn allows(&self, version: &str) -> bool {
        let mut parts = version.split(|c: char| !c.is_ascii_digit() && c != '.');
        let found = parts.next().unwrap_or_default().split('.').map_while(|it| it.parse().ok());
        let found: Vec<u32> = found.chain([0; 3]).take(self.numbers.len()).collect();
        found == self.numbers || (self.or_later && found > self.numbers)
    }
}

impl Assignment {
    /// Whether it names the version of any compiler.
    pub fn names_compiler(&self) -> bool {
        !self.compilers.is_empty()
    }

    /// Refuses a runner whose compiler has another version than the assignment needs.
    pub fn check_compiler(&self, runner: &dyn Runner) -> Result<(), Diagnostic> {
        let needed = self.compilers.iter().find(|it| it.language.name() == runner.language());
        let Some((needed, found)) = needed.zip(runner.compiler_version()) else { return Ok(()) };
        if needed.allows(found) {
            return Ok(());
        }
        let (language, later) = (runner.language(), if needed.or_later { " or later" } else { "" });
        let version = plkit_base::join(needed.numbers.iter().map(u32::to_string), ".");
        let (program, installer) = match needed.language {
            Language::Rust => ("rustc", "rustup"),
            _ => ("ocamlc", "opam"),
        };
        let message = format!(
            "this assignment needs {language} {version}{later}, but the `{program}` on the PATH is {found}"
        );
        let help = format!(
            "install that version, for example with {installer}, and put it first on the PATH; \
             an instructor may instead change `compiler` in assignment.yaml"
        );
        Err(Diagnostic::new(Category::Usage, message).help(help))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_version_is_compared_by_the_numbers_that_are_named() {
        for (needed, found, is_allowed) in [
            ("5", "5.3.0", true),
            ("5.1", "5.1.1+flambda", true),
            ("5.1", "5.10.0", false),
            ("4.14", "5.0.0", false),
            ("4.14 or later", "5.0.0~beta1", true),
            (">= 1.85", "1.100.0-nightly", true),
            ("5.1.1 or later", "5.1", false),
        ] {
            let requirement = Requirement::parse(Language::Ocaml, needed).unwrap();
            assert_eq!(requirement.allows(found), is_allowed, "{needed} {found}");
        }
        for text in ["", "new", "5.", "5.x", "1.2.3.4", "or later"] {
            assert!(Requirement::parse(Language::Ocaml, text).is_none(), "{text}");
        }
    }
}
