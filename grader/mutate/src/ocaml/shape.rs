//! As much of the structure of OCaml source as the mutator needs, found from tokens and brackets.

use std::ops::Range;

use plkit_runner::ocaml::{Kind, Role, Token, items, tokens};

use crate::RAISING;

/// A run of tokens, by their indices.
pub(crate) type Run = Range<usize>;

pub(crate) struct Shape<'a> {
    pub(crate) text: &'a str,
    pub(crate) tokens: Vec<Token<'a>>,
    /// The top-level `let`s.
    pub(crate) definitions: Vec<Run>,
    /// For each token: itself, or the other end if it is a bracket.
    partner: Vec<usize>,
}

/// A token of a definition, and what surrounds it.
pub(crate) struct Site<'a> {
    pub(crate) index: usize,
    /// Whether it stands where names are bound, and not used.
    pub(crate) in_pattern: bool,
    /// The local names that are in scope, and perhaps a few that no longer are.
    pub(crate) locals: Vec<&'a str>,
}

/// What an open bracket has to restore when it closes.
#[derive(Clone, Copy, Default)]
struct Level {
    locals: usize,
    in_pattern: bool,
    /// How many locals there were before the first arm of the latest `match`.
    before_arms: usize,
}

impl<'a> Shape<'a> {
    pub(crate) fn new(text: &'a str) -> Shape<'a> {
        let tokens = tokens(text);
        let values = items(text, &tokens).into_iter().filter(|item| item.role == Role::Value);
        let definitions = values.map(|item| item.tokens).collect();
        let mut partner: Vec<usize> = (0..tokens.len()).collect();
        let mut open = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            if token.opens() {
                open.push(index);
            } else if token.closes() {
                partner.swap(index, open.pop().unwrap_or(index));
            }
        }
        Shape { text, tokens, definitions, partner }
    }

    /// The text of a token; empty past the end.
    pub(crate) fn word(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| token.text)
    }

    pub(crate) fn span(&self, run: &Run) -> Range<usize> {
        self.tokens[run.start].start..self.tokens[run.end - 1].span().end
    }

    pub(crate) fn slice(&self, run: &Run) -> &'a str {
        &self.text[self.span(run)]
    }

    /// The names that a definition makes: after its `let`, and each `and` that starts a line.
    pub(crate) fn defined(&self, definition: &Run) -> Vec<(&'a str, bool)> {
        let starts = definition.clone().filter(|&index| self.starts_function(definition, index));
        let names = starts.map(|index| index + 1 + usize::from(self.word(index + 1) == "rec"));
        let is_function =
            |name| self.word(name + 1) != "=" || self.word(name + 2).starts_with("fun");
        names.map(|name| (self.word(name), is_function(name))).collect()
    }

    fn starts_function(&self, definition: &Run, index: usize) -> bool {
        index == definition.start
            || (self.word(index) == "and" && self.text[..self.tokens[index].start].ends_with('\n'))
    }

    pub(crate) fn sites(&self, definition: &Run) -> Vec<Site<'a>> {
        let own = self.defined(definition);
        let (mut sites, mut locals, mut outer) = (Vec::new(), Vec::new(), Vec::new());
        let mut level = Level::default();
        for index in definition.clone() {
            let token = self.tokens[index];
            sites.push(Site { index, in_pattern: level.in_pattern, locals: locals.clone() });
            match token.text {
                _ if self.starts_function(definition, index) => {
                    locals.clear();
                    level.in_pattern = true;
                }
                "let" | "and" | "fun" => level.in_pattern = true,
                "with" | "function" => (level.in_pattern, level.before_arms) = (true, locals.len()),
                "|" if !level.in_pattern => {
                    locals.truncate(level.before_arms);
                    level.in_pattern = true;
                }
                "->" | "=" | "when" => level.in_pattern = false,
                _ if token.opens() => outer.push(Level { locals: locals.len(), ..level }),
                _ if token.closes() => {
                    level = outer.pop().unwrap_or_default();
                    locals.truncate(if level.in_pattern { locals.len() } else { level.locals });
                }
                name if level.in_pattern && token.kind == Kind::Lower && name != "_" => {
                    locals.extend(own.iter().all(|own| own.0 != name).then_some(name));
                }
                _ => {}
            }
        }
        sites
    }

    /// The name, literal or bracketed group that starts here: `x`, `List.hd`, `!r`, `(a, b)`.
    pub(crate) fn atom(&self, start: usize) -> Option<Run> {
        let token = self.tokens.get(start)?;
        match token.text {
            "!" => Some(start..self.atom(start + 1)?.end),
            _ if self.word(start + 1) == "." => Some(start..self.atom(start + 2)?.end),
            _ if token.opens() || (token.can_end() && !token.closes()) => {
                Some(start..self.partner[start] + 1)
            }
            _ => None,
        }
    }

    /// The atoms side by side that start here, such as a function and its arguments.
    pub(crate) fn application(&self, start: usize) -> Vec<Run> {
        let previous = self.tokens[start - 1];
        if previous.can_end() || matches!(previous.text, "." | "!") {
            return Vec::new();
        }
        std::iter::successors(self.atom(start), |atom| self.atom(atom.end)).collect()
    }

    /// The first token from `start` that is one of `ends` and not in brackets, or else the end of
    /// the enclosing bracket or definition.
    pub(crate) fn until(&self, start: usize, ends: &[&str]) -> usize {
        let definition = self.definitions.iter().find(|definition| definition.contains(&start));
        let mut index = start;
        while definition.is_some_and(|run| index < run.end && !self.starts_function(run, index))
            && !self.tokens[index].closes()
            && !ends.contains(&self.word(index))
        {
            index = self.partner[index] + 1;
        }
        index
    }

    /// The conditions and patterns that lead straight to a `raise`, each with that `raise`.
    pub(crate) fn guards(&self, definition: &Run) -> Vec<Run> {
        let guard = |raise: usize| {
            let before = (definition.start..raise).rfind(|&index| self.word(index) != "(")?;
            let opener = |words: &[&str]| {
                (definition.start..before).rfind(|&index| words.contains(&self.word(index)))
            };
            match self.word(before) {
                "then" => Some([opener(&["if"])?..before, raise..raise + 1]),
                "->" => Some([opener(&["|", "with", "function"])?..before, raise..raise + 1]),
                "else" => {
                    let start = opener(&["if"])?;
                    Some([start..self.until(start, &["then"]), raise..raise + 1])
                }
                _ => None,
            }
        };
        let raises = definition.clone().filter(|&index| RAISING.contains(&self.word(index)));
        raises.filter_map(guard).flatten().collect()
    }

    /// The parts of a bracketed tuple that starts here.
    pub(crate) fn components(&self, start: usize) -> Vec<Run> {
        let part = |first| first..self.until(first, &[",", "->"]);
        let next = |last: &Run| (self.word(last.end) == ",").then(|| part(last.end + 1));
        std::iter::successors((self.word(start) == "(").then(|| part(start + 1)), next).collect()
    }

    /// Each declared constructor with the text of its arguments, and the index of its type.
    pub(crate) fn constructors(&self) -> Vec<(&'a str, String, usize)> {
        let mut found = Vec::new();
        let declared = |index: &usize| !self.definitions.iter().any(|run| run.contains(index));
        let mut ty = 0;
        for index in (1..self.tokens.len()).filter(declared) {
            ty += usize::from(self.word(index) == "=");
            let is_case = matches!(self.word(index - 1), "|" | "=") && self.word(index + 1) != ".";
            if is_case && self.tokens[index].kind == Kind::Upper {
                let rest = self.tokens[index + 1..].iter().skip_while(|token| token.text == "of");
                let words =
                    rest.take_while(|token| token.kind != Kind::Keyword && token.text != "|");
                let arguments: Vec<_> = words.map(|token| token.text).collect();
                found.push((self.word(index), arguments.join(" "), ty));
            }
        }
        found
    }
}
