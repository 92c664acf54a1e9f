//! What all parts of the grammar share.

use plkit_base::{Diagnostic, Name, Source};

use crate::cursor::Tokens;
pub(crate) use crate::cursor::{Cursor, Parsed, error};
use crate::lexer::{Kind, Token, is_keyword};
use crate::{Constant, Ident, LongName, habits};

pub(crate) struct Parser<'a> {
    tokens: Tokens<'a, Kind>,
    /// The type variables met in the innermost `val` or `fun` so far.
    pub(crate) mentioned: Vec<Ident>,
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
        error.help = habits::hint(before, rest).map(Into::into);
        let wants_name = wanted.contains("name") || wanted.contains("pattern");
        if wants_name && is_keyword(self.text()) {
            error = error.note(format!("`{}` is a keyword, so it cannot be a name", self.text()));
        }
        error.into()
    }
}

impl<'a> Parser<'a> {
    pub(crate) fn new(source: &'a Source, tokens: Vec<Token<'a>>) -> Parser<'a> {
        Parser { tokens: Tokens::new(source, tokens), mentioned: Vec::new() }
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
