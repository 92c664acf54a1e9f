//! What all parts of the grammar share.

use std::collections::HashSet;
use std::ops::Range;

use plkit_base::{Diagnostic, Name, Source, Span};
use plkit_nml_syntax::PhraseError;
use plkit_nml_syntax::cursor::Tokens;
pub(crate) use plkit_nml_syntax::cursor::{Cursor, Parsed, error};

use crate::lexer::{Kind, Token, is_keyword};
use crate::lookahead::Lookahead;
use crate::{Fragment, Ident, LongName, habits};

pub(crate) struct Parser<'a> {
    pub(crate) tokens: Tokens<'a, Kind>,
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

/// `a, b, c` as `(a, (b, c))`.
pub(crate) fn nest<T>(row: Vec<T>, pair: impl Fn([T; 2]) -> T) -> T {
    row.into_iter().rev().reduce(|right, left| pair([left, right])).expect("a row has an item")
}

impl<'a> Cursor<'a> for Parser<'a> {
    type Kind = Kind;

    fn tokens(&self) -> &Tokens<'a, Kind> {
        &self.tokens
    }

    fn tokens_mut(&mut self) -> &mut Tokens<'a, Kind> {
        &mut self.tokens
    }

    fn expected(&self, wanted: &str) -> Box<Diagnostic> {
        let mut error = self.tokens.expected(wanted);
        let (before, rest) = self.tokens.all.split_at(self.tokens.at);
        error.help = habits::hint(before, rest);
        let wants_name = ["name", "pattern", "expression"].iter().any(|word| wanted.contains(word));
        if wants_name && is_keyword(self.text()) {
            error = error.note(format!("`{}` is a keyword, so it cannot be a name", self.text()));
        }
        error.into()
    }
}

impl<'a> Parser<'a> {
    pub(crate) fn new(source: &'a Source, tokens: Vec<Token<'a>>) -> Parser<'a> {
        let (context, lookahead) = (Context::default(), Lookahead::new(&tokens));
        Parser { tokens: Tokens::new(source, tokens), context, lookahead, analyses: HashSet::new() }
    }

    /// Parses all the tokens. Of several readings that failed, it blames the one that got furthest.
    pub(crate) fn whole<T>(mut self, parse: fn(&mut Self) -> Parsed<T>) -> Result<T, PhraseError> {
        let error = match parse(&mut self) {
            Ok(tree) if *self.kind() == Kind::End => return Ok(tree),
            Ok(_) => self.expected("an operator or the end of the text"),
            Err(error) => error,
        };
        let diagnostic = *self.furthest(error);
        let end = self.tokens.all.last().map(|token| token.span);
        let is_incomplete = diagnostic.labels.first().map(|label| label.span) == end;
        Err(PhraseError { diagnostic, is_incomplete })
    }

    /// Passes the token at hand, which stands for `meaning`.
    pub(crate) fn take_as<T>(&mut self, meaning: T) -> T {
        self.advance();
        meaning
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
        let span = self.tokens.source.span(range.clone());
        let follows_index = matches!(&self.tokens.all[..self.tokens.at],
            [.., at, index] if at.text == "@" && index.span.end == self.span().start);
        let opening = Span { end: span.start, ..self.advance() };
        let tree = parse(self.tokens.source, range).map_err(|mut error| {
            error.message = error.message.replace("the text ends", "the nML ends");
            if follows_index {
                error = error.help("write the index with two slashes or none: `X@/e/` or `X@e`");
            }
            error.label(opening, "nML starts here")
        })?;
        Ok(Fragment { tree, span })
    }
}
