//! The cursor over the tokens, and what all parts of the grammar share.

use plkit_base::{Category, Diagnostic, Limit, Limits, Name, Source, Span, abbreviate, grow};

use crate::lexer::{Kind, Token, is_keyword};
use crate::{Constant, Ident, LongName, habits};

pub(crate) type Parsed<T> = Result<T, Box<Diagnostic>>;

pub(crate) struct Parser<'a> {
    source: &'a Source,
    tokens: Vec<Token<'a>>,
    at: usize,
    depth: usize,
    /// The type variables met in the innermost `val` or `fun` so far.
    pub(crate) mentioned: Vec<Ident>,
}

pub(crate) fn error(span: Span, message: &str, help: &str) -> Box<Diagnostic> {
    Diagnostic::new(Category::Syntax, message).label(span, "").help(help).into()
}

impl<'a> Parser<'a> {
    pub(crate) fn new(source: &'a Source, tokens: Vec<Token<'a>>) -> Parser<'a> {
        Parser { source, tokens, at: 0, depth: 0, mentioned: Vec::new() }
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

    pub(crate) fn ran_out(&self) -> bool {
        matches!(self.kind(), Kind::End)
    }

    /// From `start` to the last token read.
    pub(crate) fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    pub(crate) fn advance(&mut self) -> Span {
        let span = self.span();
        self.at += usize::from(!self.ran_out());
        span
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
        let message = match self.kind() {
            Kind::End => format!("expected {wanted}, but the text ends"),
            _ => format!("expected {wanted}, but found `{}`", abbreviate(self.text(), 30)),
        };
        let mut error = Diagnostic::new(Category::Syntax, message).label(self.span(), "");
        error.help = habits::hint(&self.tokens[..self.at], &self.tokens[self.at..]).map(Into::into);
        let wants_name = wanted.contains("name") || wanted.contains("pattern");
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

    /// The opening bracket at hand, any number of items with commas, and the closing bracket.
    pub(crate) fn bracketed<T>(
        &mut self,
        closing: &str,
        item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let opening = self.advance();
        let items = if self.text() == closing { Vec::new() } else { self.separated(",", item)? };
        self.close(closing, opening)?;
        Ok(items)
    }

    /// The token at hand, under the given name.
    pub(crate) fn take_as(&mut self, name: &str) -> Ident {
        Ident { name: Name::from(name), span: self.advance() }
    }

    pub(crate) fn take(&mut self) -> Ident {
        self.take_as(self.text())
    }

    pub(crate) fn take_long(&mut self) -> LongName {
        match self.text().rsplit_once('.') {
            None => self.take().into(),
            Some((path, name)) => LongName {
                path: path.split('.').map(Name::from).collect(),
                name: name.into(),
                span: self.advance(),
            },
        }
    }

    pub(crate) fn lower(&mut self, wanted: &str) -> Parsed<Ident> {
        match self.kind() {
            Kind::Lower if !self.text().contains('.') => Ok(self.take()),
            Kind::Upper => Err(self.expected(wanted).help("start it in lower case").into()),
            _ => Err(self.expected(wanted)),
        }
    }

    pub(crate) fn upper(&mut self, wanted: &str) -> Parsed<Ident> {
        match self.kind() {
            Kind::Upper if !self.text().contains('.') => Ok(self.take()),
            Kind::Lower => Err(self.expected(wanted).help("start it with a capital or `_`").into()),
            _ => Err(self.expected(wanted)),
        }
    }

    pub(crate) fn label(&mut self) -> Parsed<Ident> {
        match self.kind() {
            Kind::Constant(Constant::Int(number)) => Ok(self.take_as(&number.to_string())),
            _ => self.lower("the name of a field"),
        }
    }

    /// `(+++)`, if that comes next.
    pub(crate) fn enclosed_operator(&mut self) -> Option<LongName> {
        if self.text() != "(" || self.ahead(2).text != ")" {
            return None;
        }
        let word = match self.ahead(1) {
            Token { kind: Kind::Operator, .. } => None,
            Token { text: "not", .. } => Some("not"),
            Token { text: "andalso", .. } => Some("&&"),
            Token { text: "orelse", .. } => Some("||"),
            _ => return None,
        };
        let start = self.advance();
        let name = match word {
            Some(word) => self.take_as(word).into(),
            None => self.take_long(),
        };
        Some(LongName { span: start.to(self.advance()), ..name })
    }

    /// A name that a value can be bound to.
    pub(crate) fn value_name(&mut self, wanted: &str) -> Parsed<Ident> {
        match self.enclosed_operator() {
            Some(operator) => binder(&operator),
            None => self.lower(wanted),
        }
    }

    /// A constructor, if one comes next.
    pub(crate) fn constructor(&mut self) -> Option<LongName> {
        let name = match self.text() {
            "true" => "True",
            "false" => "False",
            "nil" => "Nil",
            "(" if self.ahead(1).text == "::" => return self.enclosed_operator(),
            _ => return matches!(self.kind(), Kind::Upper).then(|| self.take_long()),
        };
        Some(self.take_as(name).into())
    }
}

pub(crate) fn binder(name: &LongName) -> Parsed<Ident> {
    match (&*name.path, name.name.as_str()) {
        (_, "not") => Err(error(name.span, "`not` is a keyword", "choose another name")),
        ([], _) => Ok(Ident { name: name.name, span: name.span }),
        _ => Err(error(name.span, "a long name cannot be bound", "leave out the structure")),
    }
}
