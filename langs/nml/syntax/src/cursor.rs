//! Moving through the tokens of a text: what the parsers of nML and Rabbit share.

use plkit_base::{Category, Diagnostic, Limit, Limits, Source, Span, abbreviate, grow};

/// A part of the tree, or why the tokens are none.
pub type Parsed<T> = Result<T, Box<Diagnostic>>;

/// A token of one of the kinds `K`.
pub struct Token<'a, K> {
    /// Its kind.
    pub kind: K,
    /// Its text, which is empty only at the end.
    pub text: &'a str,
    /// Its place.
    pub span: Span,
}

/// The tokens of a text, and a place among them.
pub struct Tokens<'a, K> {
    /// The file.
    pub source: &'a Source,
    /// The tokens, of which the last marks the end.
    pub all: Vec<Token<'a, K>>,
    /// The index of the token at hand.
    pub at: usize,
    depth: usize,
}

impl<'a, K> Tokens<'a, K> {
    /// Stands at the first token.
    pub fn new(source: &'a Source, all: Vec<Token<'a, K>>) -> Self {
        Tokens { source, all, at: 0, depth: 0 }
    }

    /// The error for a token at hand that is not what was `wanted`.
    pub fn expected(&self, wanted: &str) -> Diagnostic {
        let Token { text, span, .. } = self.all[self.at];
        let message = match text.lines().next() {
            None => format!("expected {wanted}, but the text ends"),
            Some(line) => format!("expected {wanted}, but found `{}`", abbreviate(line, 30)),
        };
        Diagnostic::new(Category::Syntax, message).label(span, "")
    }
}

/// A syntax error.
pub fn error(span: Span, message: &str, help: &str) -> Box<Diagnostic> {
    Diagnostic::new(Category::Syntax, message).label(span, "").help(help).into()
}

/// A parser by recursive descent.
pub trait Cursor<'a>: Sized {
    /// The kinds of its tokens.
    type Kind;

    /// Where it is.
    fn tokens(&self) -> &Tokens<'a, Self::Kind>;
    /// The same, to move on.
    fn tokens_mut(&mut self) -> &mut Tokens<'a, Self::Kind>;
    /// [`Tokens::expected`], with the hints of its language.
    fn expected(&self, wanted: &str) -> Box<Diagnostic>;

    /// The token so far after the one at hand, or the end.
    fn ahead(&self, distance: usize) -> &Token<'a, Self::Kind> {
        let Tokens { all, at, .. } = self.tokens();
        &all[(at + distance).min(all.len() - 1)]
    }

    /// The kind of the token at hand.
    fn kind<'s>(&'s self) -> &'s Self::Kind
    where
        'a: 's,
    {
        &self.ahead(0).kind
    }

    /// The text of the token at hand.
    fn text(&self) -> &'a str {
        self.ahead(0).text
    }

    /// The place of the token at hand.
    fn span(&self) -> Span {
        self.ahead(0).span
    }

    /// Whether the text has ended.
    fn ran_out(&self) -> bool {
        self.text().is_empty()
    }

    /// From `start` to the last token read.
    fn since(&self, start: Span) -> Span {
        let Tokens { all, at, .. } = self.tokens();
        start.to(all[at.saturating_sub(1)].span)
    }

    /// Passes the token at hand, and gives its place.
    fn advance(&mut self) -> Span {
        let span = self.span();
        self.tokens_mut().at += usize::from(!self.ran_out());
        span
    }

    /// Passes this token, if it is at hand.
    fn eat(&mut self, text: &str) -> bool {
        let found = self.text() == text;
        self.tokens_mut().at += usize::from(found);
        found
    }

    /// Passes this token, which must be at hand.
    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Expects the token that goes with an earlier one.
    fn close(&mut self, text: &str, opening: Span) -> Parsed<()> {
        self.expect(text).map_err(|error| {
            let remark =
                format!("this `{}` needs its `{text}`", self.tokens().source.slice(opening));
            error.label(opening, remark).into()
        })
    }

    /// Every cycle of the grammar goes through here.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.tokens().depth >= Limits::NESTING {
            return Err(Limit::Nesting.at(self.span()).into());
        }
        self.tokens_mut().depth += 1;
        let result = grow(|| parse(self));
        self.tokens_mut().depth -= 1;
        result
    }

    /// One or more items.
    fn separated<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }
}
