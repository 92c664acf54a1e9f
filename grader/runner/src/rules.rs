//! Source rules, such as "no `List` module" and "must use `fold_left`".
//!
//! Each language reads a file into an [`Outline`]; the one judge here knows no language. Only what
//! the entry point can reach is judged, and whatever is in doubt goes the student's way.

mod outline;
mod outliner;
mod scope;

pub(crate) use outline::{Deed, Outline};
pub(crate) use outliner::Outliner;
pub(crate) use scope::Module;

use plkit_base::{Name, nearest};

use outline::Use;

/// What a solution must and must not use.
///
/// A word is a module (`List`), a name (`fold_left`, `List.rev`), an operator (`@`), or one of
/// `loops`, `recursion` and `mutation`. In `fold_left or fold_right`, either counts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rules {
    /// Each of these must be used.
    pub require: Vec<String>,
    /// None of these may be.
    pub forbid: Vec<String>,
}

/// A rule that a submission does not keep.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breach {
    /// The rule, as in `require: fold_left` or `forbid: List`.
    pub rule: String,
    /// The line of the forbidden use, or of the function that lacks a required one.
    pub line: Option<usize>,
    /// A sentence for the student.
    pub explanation: String,
}

const HABITS: [&str; 3] = ["loops", "recursion", "mutation"];
const SIGNS: &str = "!$%&*+-./:<=>?@^|~";

/// The library's functions that change a value in place, by the start of their names.
const MUTATORS: &str = "Array.set Array.fill Array.blit Array.sort Array.stable_sort Bytes.set \
    Bytes.fill Bytes.blit Hashtbl.add Hashtbl.replace Hashtbl.remove Hashtbl.clear Hashtbl.reset \
    Array.unsafe_set Array.fast_sort Bytes.unsafe_set Atomic.set Atomic.incr Obj.set_field \
    Buffer.add Buffer.clear Queue.add Queue.push Queue.pop Queue.take Stack.push Stack.pop";

impl Rules {
    /// Whether there is no rule at all.
    pub fn is_empty(&self) -> bool {
        self.require.is_empty() && self.forbid.is_empty()
    }

    /// Refuses a word that no program could use, with a message and its help.
    pub fn check_word(word: &str) -> Result<(), (String, String)> {
        alternatives(word).try_for_each(|word| {
            if let Some(habit) = meant_habit(word) {
                let help = format!("did you mean `{habit}`?");
                return Err((format!("`{word}` is no word for a rule"), help));
            }
            let is_operator = !word.is_empty() && word.chars().all(|c| SIGNS.contains(c));
            let mut parts = word.rsplit('.');
            let is_path = parts.next().is_some_and(is_name)
                && parts.all(|part| is_name(part) && is_module(part));
            if is_operator || is_path {
                return Ok(());
            }
            let help = "write a module (`List`), a name (`fold_left`, `List.rev`), an operator \
                (`@`), or `loops`, `recursion` or `mutation`";
            Err((format!("`{word}` is no word for a rule"), help.to_owned()))
        })
    }

    /// The rules that these names of a file break, the function first.
    pub(crate) fn judge(&self, outline: &Outline, entries: &[Name]) -> Vec<Breach> {
        let mut roots: Vec<usize> = entries.iter().filter_map(|name| outline.find(name)).collect();
        let (Some(&root), Some(function)) = (roots.first(), entries.first()) else {
            return Vec::new();
        };
        roots.extend(outline.setup_of(&roots, |deed| is_instance(deed, "mutation")));
        let everything = outline.uses(&roots, |_| false);
        let is_met = |word: &&String| {
            alternatives(word)
                .any(|word| everything.iter().any(|it| meets(outline, &it.deed, word)))
        };
        let lacks = self.require.iter().filter(|word| !is_met(word)).map(|word| {
            let wanted: Vec<String> = alternatives(word).map(shown).collect();
            let own = everything.iter().find_map(|it| match &it.deed {
                Deed::Own(name, _) => alternatives(word).map(last).find(|word| word == name),
                _ => None,
            });
            let namesake = own.map_or_else(String::new, |name| {
                format!(" Your own `{name}` would count if it did the work itself, by recursion.")
            });
            let wanted = wanted.join(" or ");
            Breach {
                rule: format!("require: {word}"),
                line: Some(outline.line(root)),
                explanation: format!("`{function}` must use {wanted}, and does not.{namesake}"),
            }
        });
        // A student who writes the required fold may write it with recursion or a loop.
        let required = || self.require.iter().flat_map(|word| alternatives(word));
        let judged = outline.uses(&roots, |name| required().any(|word| last(word) == name));
        let is_required =
            |deed: &Deed| required().any(|word| !is_module(word) && meets(outline, deed, word));
        let offences = self.forbid.iter().filter_map(|word| {
            let offends = |it: &&Use| {
                alternatives(word).any(|word| is_instance(&it.deed, word)) && !is_required(&it.deed)
            };
            let uses = if HABITS.contains(&word.as_str()) { &judged } else { &everything };
            let Use { deed, line } = uses.iter().filter(offends).min_by_key(|it| it.line)?;
            let (banned, deed) = (shown(word), described(deed));
            Some(Breach {
                rule: format!("forbid: {word}"),
                line: Some(*line),
                explanation: format!(
                    "`{function}` must do without {banned}, but line {line} {deed}."
                ),
            })
        });
        lacks.chain(offences).collect()
    }
}

fn alternatives(word: &str) -> impl Iterator<Item = &str> {
    word.split(" or ").map(str::trim)
}

/// A misspelt habit would pass for a name, and such a rule would never be broken.
fn meant_habit(word: &str) -> Option<&'static str> {
    match word {
        _ if HABITS.contains(&word) => None,
        "for" | "while" | "loop" => Some("loops"),
        "rec" | "recursive" => Some("recursion"),
        "mutable" => Some("mutation"),
        _ if word.len() < 5 => None,
        _ => nearest(word, HABITS),
    }
}

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && word.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '\'')
}

fn is_module(word: &str) -> bool {
    last(word).starts_with(char::is_uppercase)
}

/// `rev` of `List.rev`; an operator such as `+.` stays whole.
fn last(path: &str) -> &str {
    if path.starts_with(char::is_alphabetic) {
        path.rsplit('.').next().unwrap_or(path)
    } else {
        path
    }
}

/// Whether a deed is what the word forbids. The student's own names never are.
fn is_instance(deed: &Deed, word: &str) -> bool {
    match (deed, word) {
        (Deed::Loop, "loops") | (Deed::Recursion(_), "recursion") => true,
        (Deed::Mutation, "mutation") => true,
        (Deed::Library(path), "mutation") => {
            matches!(path.as_str(), ":=" | "incr" | "decr")
                || MUTATORS.split(' ').any(|start| path.starts_with(start))
        }
        (Deed::Library(path), _) if is_module(word) => {
            path.strip_prefix(word).is_some_and(|rest| rest.starts_with('.'))
        }
        (Deed::Library(path), _) => path == word || last(path) == word,
        _ => false,
    }
}

/// Whether a deed is what the word requires: the library's, or the student's of the same name.
fn meets(outline: &Outline, deed: &Deed, word: &str) -> bool {
    is_instance(deed, word)
        || match deed {
            Deed::Own(name, definition) if name == last(word) => definition
                .filter(|_| scope::is_in_library(name))
                .is_none_or(|definition| does_the_work(outline, definition, name)),
            Deed::Library(path) => last(path).trim_end_matches('2') == last(word),
            _ => false,
        }
}

/// Whether a student's own version of a library function is more than a new name for another.
///
/// It must repeat something itself, or build on a function of its own sort, as a `fold_right` may
/// on the library's `fold_left`.
fn does_the_work(outline: &Outline, definition: usize, name: &str) -> bool {
    let sort = name.split('_').next().unwrap_or(name);
    let uses = outline.uses(&[definition], |_| false);
    let is_alias = outline.definitions[definition].is_value && uses.len() == 1;
    uses.iter().any(|it| match &it.deed {
        Deed::Loop | Deed::Recursion(_) => true,
        Deed::Library(path) if !is_alias => {
            [sort, "fold", "iter"].iter().any(|it| last(path).starts_with(it))
        }
        _ => false,
    })
}

fn shown(word: &str) -> String {
    match word {
        _ if HABITS.contains(&word) => word.to_owned(),
        _ if is_module(word) => format!("the module `{word}`"),
        _ => format!("`{word}`"),
    }
}

fn described(deed: &Deed) -> String {
    match deed {
        Deed::Own(name, _) | Deed::Library(name) => format!("uses `{name}`"),
        Deed::Loop => "has a loop".to_owned(),
        Deed::Mutation => "changes a value in place".to_owned(),
        Deed::Recursion(name) => format!("defines `{name}`, which is recursive"),
    }
}
