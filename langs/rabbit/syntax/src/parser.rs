//! The cursor over the tokens, and what all parts of the grammar share.

use std::collections::HashSet;
use std::ops::Range;

use plkit_base::{Category, Diagnostic, Limit, Limits, Name, Source, Span, abbreviate, grow};
use plkit_nml_syntax::PhraseError;

use crate::lexer::{Kind, Token, is_keyword};
use crate::lookahead::Lookahead;
use crate::{Fragment, Ident, LongName, habits};

pub(crate) type Parsed<T> = Result<T, Box<Diagnostic>>;

pub(crate) struct Parser<'a> {
    source: &'a Source,
    pub(crate) tokens: Vec<Token<'a>>,
    pub(crate) at: usize,
    depth: usize,
    pub(crate) context: Context,
    pub(crate) lookahead: Lookahead,
    /// The names of analyses so far, which tell `E@A.x` from the projection `E@l.D`.
    pub(crate) analyses: HashSet<&'a str>,
}

/// What the surroundings make of the tokens that have two uses. Brackets start afresh.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context {
    /// A comma ends an item, and so does not join guards.
    pub(crate) in_row: bool,
    /// An `in` ends the declarations of a `let`.
    pub(crate) in_let: bool,
    pub(crate) equals: Equals,
    /// The kind of binding that an `and` may start.
    pub(crate) binding: Option<Binding>,
    /// Implications and path operators are allowed, also in brackets.
    pub(crate) in_formula: bool,
    /// `X@p` is a pattern, also in brackets.
    pub(crate) in_premise: bool,
}

/// When `=` is a relation, rather than the end of a binding's left side.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Equals {
    #[default]
    Always,
    UnlessAfterRelation,
    Never,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Binding {
    Value,
    Clauses,
    Equation,
    Query,
}

pub(crate) fn error(span: Span, message: &str, help: &str) -> Box<Diagnostic> {
    Diagnostic::new(Category::Syntax, message).label(span, "").help(help).into()
}

/// `a, b, c` as `(a, (b, c))`.
pub(crate) fn nest<T>(row: Vec<T>, pair: impl Fn([T; 2]) -> T) -> T {
    row.into_iter().rev().reduce(|right, left| pair([left, right])).expect("a row has an item")
}

impl<'a> Parser<'a> {
    pub(crate) fn new(source: &'a Source, tokens: Vec<Token<'a>>) -> Parser<'a> {
        let (context, lookahead) = (Context::default(), Lookahead::new(&tokens));
        Parser { source, tokens, at: 0, depth: 0, context, lookahead, analyses: HashSet::new() }
    }

    /// Parses all the tokens. Of several readings that failed, it blames the one that got furthest.
    pub(crate) fn whole<T>(mut self, parse: fn(&mut Self) -> Parsed<T>) -> Result<T, PhraseError> {
        let error = match parse(&mut self) {
            Ok(tree) if *self.kind() == Kind::End => return Ok(tree),
            Ok(_) => self.expected("an operator or the end of the text"),
            Err(error) => error,
        };
        let diagnostic = *self.furthest(error);
        let end = self.tokens.last().map(|token| token.span);
        let is_incomplete = diagnostic.labels.first().map(|label| label.span) == end;
        Err(PhraseError { diagnostic, is_incomplete })
    }

    pub(crate) fn ahead(&self, distance: usize) -> &Token<'a> {
        &self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    pub(crate) fn kind(&self) -> &Kind {
        &self.ahead(0).kind
    }

    pub(crate) fn text(&self) -> &'a str {
        self.ahead(0).text
    }

    pub(crate) fn span(&self) -> Span {
        self.ahead(0).span
    }

    /// From `start` to the last token read.
    pub(crate) fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    pub(crate) fn advance(&mut self) -> Span {
        let span = self.span();
        self.at += usize::from(*self.kind() != Kind::End);
        span
    }

    /// Passes the token at hand, which stands for `meaning`.
    pub(crate) fn take_as<T>(&mut self, meaning: T) -> T {
        self.advance();
        meaning
    }

    pub(crate) fn eat(&mut self, text: &str) -> bool {
        let found = self.text() == text;
        self.at += usize::from(found);
        found
    }

    pub(crate) fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Expects the token that goes with an earlier one.
    pub(crate) fn close(&mut self, text: &str, opening: Span) -> Parsed<()> {
        self.expect(text).map_err(|error| {
            let remark = format!("this `{}` needs its `{text}`", self.source.slice(opening));
            error.label(opening, remark).into()
        })
    }

    pub(crate) fn expected(&self, wanted: &str) -> Box<Diagnostic> {
        let first_line = self.text().lines().next().unwrap_or_default();
        let message = match self.kind() {
            Kind::End => format!("expected {wanted}, but the text ends"),
            _ => format!("expected {wanted}, but found `{}`", abbreviate(first_line, 30)),
        };
        let mut error = Diagnostic::new(Category::Syntax, message).label(self.span(), "");
        error.help = habits::hint(&self.tokens[..self.at], &self.tokens[self.at..]);
        let wants_name = ["name", "pattern", "expression"].iter().any(|word| wanted.contains(word));
        if wants_name && is_keyword(self.text()) {
            error = error.note(format!("`{}` is a keyword, so it cannot be a name", self.text()));
        }
        error.into()
    }

    /// Every cycle of the grammar goes through here.
    pub(crate) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= Limits::NESTING {
            return Err(Limit::Nesting.at(self.span()).into());
        }
        self.depth += 1;
        let result = grow(|| parse(self));
        self.depth -= 1;
        result
    }

    pub(crate) fn within<T>(&mut self, context: Context, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = parse(self);
        self.context = outer;
        result
    }

    /// The context of a part that its own closing token ends.
    pub(crate) fn fresh(&self) -> Context {
        let Context { in_formula, in_premise, .. } = self.context;
        Context { in_formula, in_premise, ..Context::default() }
    }

    /// A part, and the token that closes it.
    pub(crate) fn closed_by<T>(
        &mut self,
        closing: &str,
        opening: Span,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let inner = self.within(self.fresh(), parse)?;
        self.close(closing, opening)?;
        Ok(inner)
    }

    /// One or more items.
    pub(crate) fn separated<T>(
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

    /// One or more items with commas, between brackets.
    pub(crate) fn row<T>(
        &mut self,
        [opening, closing]: [&str; 2],
        item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let start = self.span();
        self.expect(opening)?;
        self.closed_by(closing, start, |parser| {
            parser.context.in_row = true;
            parser.separated(",", item)
        })
    }

    pub(crate) fn name(&mut self, wanted: &str) -> Parsed<Ident> {
        match self.kind() {
            Kind::Name => Ok(Ident { name: Name::from(self.text()), span: self.advance() }),
            _ => Err(self.expected(wanted)),
        }
    }

    /// Whether the token so far ahead is a dot that qualifies or projects, and ends no binder.
    pub(crate) fn is_tight_dot(&self, distance: usize) -> bool {
        let (dot, next) = (self.ahead(distance), self.ahead(distance + 1));
        dot.text == "."
            && dot.span.end == next.span.start
            && matches!(next.kind, Kind::Name | Kind::Int(_))
    }

    pub(crate) fn long_name(&mut self, wanted: &str) -> Parsed<LongName> {
        let first = self.name(wanted)?;
        if !self.is_tight_dot(0) {
            return Ok(first.into());
        }
        self.advance();
        Ok(LongName { analysis: Some(first), name: self.name(wanted)? })
    }

    /// The fragment at hand, whose text is in `range`, as one of nML's parsers reads it.
    pub(crate) fn fragment<T>(
        &mut self,
        range: Range<usize>,
        parse: fn(&Source, Range<usize>) -> Result<T, Diagnostic>,
    ) -> Parsed<Fragment<T>> {
        let span = self.source.span(range.clone());
        let follows_index = matches!(&self.tokens[..self.at],
            [.., at, index] if at.text == "@" && index.span.end == self.span().start);
        let opening = Span { end: span.start, ..self.advance() };
        let tree = parse(self.source, range).map_err(|mut error| {
            error.message = error.message.replace("the text ends", "the nML ends");
            if follows_index {
                error = error.help("write the index with two slashes or none: `X@/e/` or `X@e`");
            }
            error.label(opening, "nML starts here")
        })?;
        Ok(Fragment { tree, span })
    }
}
