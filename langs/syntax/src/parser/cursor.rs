//! The parser's position in the tokens, and its complaints about the token there.

use plkit_base::{
    Category, Diagnostic, Limit, Limits, Name, Source, Span, abbreviate, grow, nearest,
};

use super::Parsed;
use crate::lexer::{Sort, Token, tokens};
use crate::{Expr, Kind, Language};

pub(super) struct Parser<'s> {
    pub(super) language: Language,
    /// Whether the body of a `fun` is open in the current parentheses.
    pub(super) in_fun: bool,
    tokens: Vec<Token<'s>>,
    next: usize,
    depth: usize,
}

impl<'s> Parser<'s> {
    pub(super) fn new(source: &'s Source, language: Language) -> Parsed<Parser<'s>> {
        Ok(Parser { language, in_fun: false, tokens: tokens(source, language)?, next: 0, depth: 0 })
    }

    pub(super) fn peek(&self) -> Token<'s> {
        self.ahead(0)
    }

    pub(super) fn ahead(&self, distance: usize) -> Token<'s> {
        self.tokens[(self.next + distance).min(self.tokens.len() - 1)]
    }

    pub(super) fn advance(&mut self) -> Token<'s> {
        let token = self.peek();
        self.next = (self.next + 1).min(self.tokens.len() - 1);
        token
    }

    /// Takes the keyword or symbol, if it comes next.
    pub(super) fn eat(&mut self, fixed: &str) -> bool {
        let found = self.peek().fixed() == fixed;
        self.next += usize::from(found);
        found
    }

    /// Takes the keyword or symbol that the construct begun by `opener` needs next.
    pub(super) fn expect(&mut self, fixed: &str, opener: Token, shape: &str) -> Parsed<()> {
        if self.eat(fixed) {
            return Ok(());
        }
        let error = self.unexpected(&format!("`{fixed}`"), &format!("the form is `{shape}`"));
        Err(error.label(opener.span, format!("this `{}` needs it", opener.text)).into())
    }

    pub(super) fn name(&mut self, shape: &str) -> Parsed<Name> {
        let token = self.peek();
        if token.sort == Sort::Name {
            return Ok(self.advance().text.into());
        }
        let help = if token.fixed().starts_with(char::is_alphabetic) {
            format!("`{}` is a keyword: choose another name", token.text)
        } else {
            format!("the form is `{shape}`")
        };
        Err(self.unexpected("a name", &help).into())
    }

    /// The expression that began at `start` and ended with the last token taken.
    pub(super) fn node(&self, start: Span, kind: Kind) -> Expr {
        Expr { kind, span: start.to(self.tokens[self.next.saturating_sub(1)].span) }
    }

    /// Parses one level further in.
    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= Limits::NESTING {
            return Err(self.too_deep());
        }
        self.depth += 1;
        let parsed = grow(|| parse(self));
        self.depth -= 1;
        parsed
    }

    #[cold]
    fn too_deep(&self) -> Box<Diagnostic> {
        Limit::Nesting.at(self.peek().span).into()
    }

    /// The error for finding the next token where `wanted` should be.
    #[cold]
    pub(super) fn unexpected(&self, wanted: &str, help: &str) -> Diagnostic {
        let token = self.peek();
        let found = match token.sort {
            Sort::End => "the program ends".to_owned(),
            _ => format!("found `{}`", abbreviate(token.text, 20)),
        };
        Diagnostic::new(Category::Syntax, format!("expected {wanted}, but {found}"))
            .label(token.span, format!("expected {wanted}"))
            .help(self.habit().unwrap_or_else(|| help.to_owned()))
    }

    /// Advice for a habit from OCaml, or a misspelt keyword, at or shortly before the next token.
    fn habit(&self) -> Option<String> {
        let recent = &self.tokens[self.next.saturating_sub(6)..=self.next];
        let texts: Vec<&str> = recent.iter().map(|token| token.text).collect();
        let advice = match texts[..] {
            [.., "let", "rec", _] => "a recursive function is written `letrec f(x) = E in E`",
            [.., "let", _, _] if self.peek().sort == Sort::Name || self.peek().text == "(" => {
                "a function is named by `let f = fun x E in E`, or by `letrec f(x) = E in E`"
            }
            [.., "->"] => "a function is written without an arrow: `fun x (x + 1)`",
            [.., "["] => "a list is written `1 :: 2 :: nil`, in the language `fun`",
            [.., ">"] | [.., "<", "="] => "the comparisons are `=` and `<`, in the language `fun`",
            [.., "=", "="] => "equality is written with one `=`",
            [.., ";", ";" | ""] => {
                "`;` stands between two expressions; a program needs none at its end"
            }
            _ => {
                let names = recent.iter().rev().filter(|token| token.sort == Sort::Name);
                let mut guesses = names.filter_map(|name| {
                    nearest(name.text, self.language.keywords()).map(|keyword| (name.text, keyword))
                });
                return guesses
                    .next()
                    .map(|(name, keyword)| format!("should `{name}` be `{keyword}`?"));
            }
        };
        Some(advice.to_owned())
    }
}
