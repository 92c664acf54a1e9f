//! From text to a term: definitions `name = E;`, and then `E`.

use logos::{Lexer, Logos};
use plkit_base::{
    Category, Diagnostic, Limit, Limits, Name, Source, Span, abbreviate, comment_length, grow,
    stray_character, unclosed_comment,
};
use rustc_hash::FxHashMap;

use crate::{Builder, Id, Term};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{200b}\u{feff}]+")]
enum Token {
    #[regex(r"[\\λ₩]")]
    Lambda,
    #[regex(r"[[\p{L}_]--λ][[\p{L}\p{M}0-9_']--λ]*")]
    Name,
    #[regex("[0-9]+")]
    Number,
    #[token(".")]
    Dot,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("=")]
    Equals,
    #[token(";")]
    Semicolon,
    #[token("(*")]
    Comment,
    End,
}

type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Parses a whole file. A use of a definition stands for its term, and takes no step.
pub fn parse(source: &Source) -> Result<Term, Diagnostic> {
    Limits::admit(source)?;
    let mut builder = Builder::default();
    let root = parse_into(&mut builder, source).map_err(|error| *error)?;
    Ok(builder.finish(root))
}

pub(crate) fn parse_into(builder: &mut Builder, source: &Source) -> Parsed<Id> {
    let mut parser = Parser::new(builder, source)?;
    while parser.at_definition() {
        parser.definition()?;
        parser.semicolon()?;
    }
    parser.last_term()
}

/// The parts of what was typed at a prompt.
#[non_exhaustive]
pub struct Phrase {
    /// Each `name = E`, without its `;`.
    pub definitions: Vec<Span>,
    /// The term after them.
    pub term: Option<Span>,
}

/// Parses what was typed at a prompt: a file, but the term and the `;` before it may be missing.
pub fn parse_phrase(source: &Source) -> Result<Phrase, Box<Diagnostic>> {
    Limits::admit(source)?;
    let (mut builder, mut definitions) = (Builder::default(), Vec::new());
    let mut parser = Parser::new(&mut builder, source)?;
    while parser.at_definition() {
        definitions.push(parser.spanned(Parser::definition)?);
        if parser.peek() != Token::End {
            parser.semicolon()?;
        }
    }
    let term = (parser.peek() != Token::End).then(|| parser.spanned(Parser::last_term));
    Ok(Phrase { definitions, term: term.transpose()? })
}

fn tokens(source: &Source) -> Parsed<Vec<(Token, Span)>> {
    let mut lexer: Lexer<Token> = Token::lexer(source.text());
    let mut tokens = Vec::new();
    while let Some(token) = lexer.next() {
        let span = source.span(lexer.span());
        match token {
            Ok(Token::Comment) => lexer.bump(
                comment_length(lexer.remainder(), |_| true)
                    .ok_or_else(|| unclosed_comment(span))?,
            ),
            Ok(token) => tokens.push((token, span)),
            Err(()) => {
                return Err(stray_character(
                    lexer.slice().chars().next().unwrap_or_default(),
                    span,
                )
                .into());
            }
        }
    }
    let end = tokens.last().map_or(source.span(0..0).end, |(_, span)| span.end);
    tokens.push((Token::End, Span { start: end, end }));
    Ok(tokens)
}

struct Parser<'a> {
    source: &'a Source,
    tokens: Vec<(Token, Span)>,
    next: usize,
    depth: usize,
    builder: &'a mut Builder,
    definitions: FxHashMap<Name, Id>,
}

impl<'a> Parser<'a> {
    fn new(builder: &'a mut Builder, source: &'a Source) -> Parsed<Parser<'a>> {
        let (tokens, definitions) = (tokens(source)?, FxHashMap::default());
        Ok(Parser { source, tokens, next: 0, depth: 0, builder, definitions })
    }

    fn definition(&mut self) -> Parsed<()> {
        let name = self.name()?;
        self.next += 1;
        let term = self.term()?;
        self.definitions.insert(name, term);
        Ok(())
    }

    fn semicolon(&mut self) -> Parsed<Span> {
        let help = "a definition is written `name = E;`, and the term comes last";
        self.expect(Token::Semicolon, "`;`", help)
    }

    fn last_term(&mut self) -> Parsed<Id> {
        let (term, help) = (self.term()?, "after the definitions comes one term, with no `;`");
        self.expect(Token::End, "the end of the term", help).map(|_| term)
    }

    /// The text that `part` reads.
    fn spanned<T>(&mut self, part: fn(&mut Self) -> Parsed<T>) -> Parsed<Span> {
        let start = self.tokens[self.next].1;
        part(self).map(|_| start.to(self.tokens[self.next - 1].1))
    }

    fn peek(&self) -> Token {
        self.tokens[self.next].0
    }

    fn at_definition(&self) -> bool {
        matches!(self.tokens[self.next..], [(Token::Name, _), (Token::Equals, _), ..])
    }

    fn expect(&mut self, token: Token, wanted: &str, help: &str) -> Parsed<Span> {
        if self.peek() != token {
            return Err(self.unexpected(wanted, help));
        }
        self.next += 1;
        Ok(self.tokens[self.next - 1].1)
    }

    #[cold]
    fn unexpected(&self, wanted: &str, help: &str) -> Box<Diagnostic> {
        let (token, span) = self.tokens[self.next];
        let found = match token {
            Token::End => "the file ends".to_owned(),
            _ => format!("found `{}`", abbreviate(self.source.slice(span), 20)),
        };
        let help = if token == Token::Number {
            "there are no numbers: define one, as in `two = \\s z.s (s z);`"
        } else {
            help
        };
        let error = Diagnostic::new(Category::Syntax, format!("expected {wanted}, but {found}"));
        error.label(span, format!("expected {wanted}")).help(help).into()
    }

    fn name(&mut self) -> Parsed<Name> {
        let span = self.expect(Token::Name, "a name", "a function is written `\\x.E` or `λx.E`")?;
        Ok(self.source.slice(span).into())
    }

    fn term(&mut self) -> Parsed<Id> {
        if self.depth >= Limits::NESTING {
            return Err(Limit::Nesting.at(self.tokens[self.next].1).into());
        }
        self.depth += 1;
        let mut term = grow(|| self.operand())?;
        while matches!(self.peek(), Token::Name | Token::Open | Token::Lambda)
            && !self.at_definition()
        {
            let argument = grow(|| self.operand())?;
            term = self.builder.apply(term, argument);
        }
        self.depth -= 1;
        Ok(term)
    }

    fn operand(&mut self) -> Parsed<Id> {
        let (token, span) = self.tokens[self.next];
        match token {
            Token::Name => {
                let x = self.name()?;
                let defined = self.definitions.get(&x).filter(|_| !self.builder.is_bound(x));
                Ok(defined.copied().unwrap_or_else(|| self.builder.variable(x)))
            }
            Token::Open => {
                self.next += 1;
                let inner = self.term()?;
                let closed = self.expect(Token::Close, "`)`", "close the parenthesis");
                closed.map(|_| inner).map_err(|error| error.label(span, "this `(` needs it").into())
            }
            Token::Lambda => self.abstraction(),
            _ => Err(self
                .unexpected("a term", "a term is a name, `\\x.E`, or one term applied to another")),
        }
    }

    /// `\x y.E` is `\x.\y.E`.
    fn abstraction(&mut self) -> Parsed<Id> {
        self.next += 1;
        let mut binders = 0;
        while binders == 0 || self.peek() == Token::Name {
            let x = self.name()?;
            self.builder.open(x);
            binders += 1;
        }
        self.expect(Token::Dot, "`.`", "a function is written `\\x.E` or `λx.E`")?;
        let body = self.term()?;
        Ok((0..binders).fold(body, |body, _| self.builder.close(body)))
    }
}
