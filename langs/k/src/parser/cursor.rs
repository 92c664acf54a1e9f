//! The parser's place among the tokens, and its messages.

use plkit_base::{Category, Diagnostic, Name, Source, Span, abbreviate};

use crate::Stage;
use crate::lexer::{Class, Token, reserved_from};

/// The diagnostic is boxed to keep the frames of a deep parse small.
pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

pub(super) struct Parser<'s> {
    pub(super) source: &'s Source,
    pub(super) stage: Stage,
    pub(super) tokens: Vec<Token>,
    pub(super) at: usize,
    pub(super) depth: usize,
}

impl<'s> Parser<'s> {
    pub(super) fn token(&self, ahead: usize) -> Token {
        self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    pub(super) fn text(&self, ahead: usize) -> &'s str {
        self.source.slice(self.token(ahead).span)
    }

    pub(super) fn here(&self) -> Span {
        self.token(0).span
    }

    /// From `start` to the last token taken.
    pub(super) fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    /// The next token, if it is a reserved word or a symbol.
    pub(super) fn fixed(&self) -> &'s str {
        if self.token(0).class == Class::Fixed { self.text(0) } else { "" }
    }

    pub(super) fn eat(&mut self, word: &str) -> bool {
        let is_next = self.fixed() == word;
        self.at += usize::from(is_next);
        is_next
    }

    /// Takes a word that the form which began at `start` needs.
    pub(super) fn expect(&mut self, word: &str, start: Span) -> Parsed<()> {
        if self.eat(word) {
            return Ok(());
        }
        let opening = abbreviate(self.source.slice(start), 40);
        let error = self.expected(&format!("`{word}`"));
        let error = error.label(start, format!("this `{opening}` needs it"));
        Err(Box::new(match (word, self.fixed()) {
            (":=", "=") => error.help("a variable or a field gets its value with `:=`"),
            ("=", ":=") => error.help("a definition is written with `=`"),
            ("else", _) => error.help("`else` is never optional: write `else skip`"),
            _ if error.help.is_some() => error,
            _ => error.help(format!("add `{word}`, or look for a missing `;` or operator")),
        }))
    }

    pub(super) fn name(&mut self) -> Parsed<Name> {
        if self.token(0).class != Class::Name {
            let word = self.fixed();
            return Err(Box::new(self.expected("a name").help(match reserved_from(word) {
                Some(_) => format!("`{word}` is reserved: choose another name"),
                None => "a name starts with a letter".to_owned(),
            })));
        }
        self.at += 1;
        Ok(self.source.slice(self.tokens[self.at - 1].span).into())
    }

    /// One or more items with commas between them, and then `closing`.
    pub(super) fn list<T>(
        &mut self,
        opening: Span,
        closing: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        if self.fixed() == closing {
            let error = Diagnostic::new(Category::Syntax, "this list is empty");
            let help = "a procedure has at least one parameter: pass `unit` if it needs none";
            return Err(Box::new(error.label(opening.to(self.here()), "").help(help)));
        }
        let mut items = vec![item(self)?];
        while self.fixed() == "," {
            self.require(Stage::Minus, "procedures of several parameters")?;
            self.at += 1;
            items.push(item(self)?);
        }
        self.expect(closing, opening)?;
        Ok(items)
    }

    /// Refuses the next token unless the language has the `feature` that `stage` brings.
    pub(super) fn require(&self, stage: Stage, feature: &str) -> Parsed<()> {
        if self.stage >= stage {
            return Ok(());
        }
        let (this, that) = (self.stage.name(), stage.name());
        let error = Diagnostic::new(Category::Syntax, format!("`{this}` has no {feature}"));
        let help = format!("`{that}` has them: name the file `.{that}`, or give `--lang {that}`");
        Err(Box::new(error.label(self.here(), "").help(help)))
    }

    /// The error for a next token that is not what is `wanted`.
    pub(super) fn expected(&self, wanted: &str) -> Diagnostic {
        let found = match self.token(0).class {
            Class::End => "the end of the program".to_owned(),
            _ => format!("`{}`", abbreviate(self.text(0), 40)),
        };
        let error =
            Diagnostic::new(Category::Syntax, format!("expected {wanted}, but found {found}"));
        let error = error.label(self.here(), "");
        let before = self.at.checked_sub(1).map(|at| self.source.slice(self.tokens[at].span));
        let later = before.and_then(reserved_from).filter(|&stage| stage > self.stage);
        match (before.unwrap_or_default(), self.fixed(), later) {
            (word, _, Some(stage)) => error.help(format!(
                "`{word}` is an ordinary name here; it has its meaning in `{}`",
                stage.name()
            )),
            (";", ..) => error.help("`;` stands between two expressions, never after the last"),
            ("*" | "&", "malloc" | "if" | "let", _) => error.help("put brackets round it"),
            (_, "end", _) => error.help("no form closes with `end`: group with `(` and `)`"),
            (_, ">", _) => error.help("there is no operator `>`: swap the operands and use `<`"),
            ("=" | "<", "=", _) => error.help("the only comparisons are `=` and `<`"),
            _ => error,
        }
    }
}
