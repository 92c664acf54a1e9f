//! Reads a formula or a sequent.

use logos::{FilterResult, Lexer, Logos};
use plkit_base::{
    Category, Diagnostic, Limit, Limits, Source, Span, comment_length, grow, stray_character,
    unclosed_comment,
};

use crate::formula::{Form, Formula, Formulas, Sequent};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"\s+")]
enum Token {
    #[token("T")]
    True,
    #[token("F")]
    False,
    #[regex(r"[a-z][A-Za-z0-9_']*", priority = 1)]
    Atom,
    #[regex(r"[A-Z][A-Za-z0-9_']*", priority = 1)]
    Capitalised,
    #[token("not")]
    #[token("¬")]
    Not,
    #[token("and")]
    #[token("∧")]
    And,
    #[token("or")]
    #[token("∨")]
    Or,
    #[regex("->|⇒|→")]
    Implies,
    #[regex(r"\|-|⊢")]
    Turnstile,
    #[token(",")]
    Comma,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("(*", comment)]
    Comment,
    End,
}

fn comment(lexer: &mut Lexer<Token>) -> FilterResult<(), ()> {
    let Some(length) = comment_length(lexer.remainder(), |_| true) else {
        return FilterResult::Emit(());
    };
    lexer.bump(length);
    FilterResult::Skip
}

/// Reads a file of the language `logic`.
pub fn parse(source: &Source) -> Result<Sequent, Diagnostic> {
    Limits::admit(source)?;
    let mut parser = Parser {
        source,
        lexer: Token::lexer(source.text()),
        token: Token::End,
        formulas: Formulas::default(),
    };
    parser.advance()?;
    let mut assumptions = Vec::new();
    if parser.token != Token::Turnstile {
        assumptions.push(parser.implication(0)?);
        while parser.accept(Token::Comma)? {
            assumptions.push(parser.implication(0)?);
        }
    }
    let is_bare = !parser.accept(Token::Turnstile)?;
    let conclusion = match (is_bare, &assumptions[..]) {
        (false, _) => parser.implication(0)?,
        (true, [_]) => assumptions.remove(0),
        (true, _) => return Err(parser.expected("`|-`", "a sequent is written `p, p -> q |- q`")),
    };
    if parser.token != Token::End {
        return Err(parser.expected("the end", "join formulas with `and`, `or` or `->`"));
    }
    Ok(Sequent { formulas: parser.formulas, assumptions, conclusion, is_bare })
}

struct Parser<'a> {
    source: &'a Source,
    lexer: Lexer<'a, Token>,
    token: Token,
    formulas: Formulas,
}

type Parsed = Result<Formula, Diagnostic>;

impl Parser<'_> {
    fn span(&self) -> Span {
        self.source.span(self.lexer.span())
    }

    fn advance(&mut self) -> Result<(), Diagnostic> {
        self.token = match self.lexer.next() {
            None => Token::End,
            Some(Ok(Token::Comment)) => return Err(unclosed_comment(self.span())),
            Some(Ok(token)) => token,
            Some(Err(())) => {
                let (start, text) = (self.lexer.span().start, self.source.text());
                let stray = text[start..].chars().next().unwrap_or(' ');
                let error =
                    stray_character(stray, self.source.span(start..start + stray.len_utf8()));
                return Err(if stray.is_ascii_graphic() {
                    error.help("the connectives are `not`, `and`, `or` and `->`")
                } else {
                    error
                });
            }
        };
        Ok(())
    }

    fn accept(&mut self, token: Token) -> Result<bool, Diagnostic> {
        if self.token == token { self.advance().map(|()| true) } else { Ok(false) }
    }

    fn expected(&self, what: &str, help: &str) -> Diagnostic {
        let found = match self.token {
            Token::End => "the text ends".to_owned(),
            _ => format!("found `{}`", plkit_base::abbreviate(self.lexer.slice(), 40)),
        };
        Diagnostic::new(Category::Syntax, format!("expected {what}, but {found}"))
            .label(self.span(), "")
            .help(help)
    }

    fn implication(&mut self, depth: usize) -> Parsed {
        let mut premises = Vec::new();
        let mut last = self.disjunction(depth)?;
        while self.accept(Token::Implies)? {
            premises.push(std::mem::replace(&mut last, self.disjunction(depth)?));
        }
        Ok(premises
            .into_iter()
            .rfold(last, |rest, premise| self.formulas.make(Form::Implies(premise, rest))))
    }

    fn disjunction(&mut self, depth: usize) -> Parsed {
        let mut left = self.conjunction(depth)?;
        while self.accept(Token::Or)? {
            let right = self.conjunction(depth)?;
            left = self.formulas.make(Form::Or(left, right));
        }
        Ok(left)
    }

    fn conjunction(&mut self, depth: usize) -> Parsed {
        let mut left = self.operand(depth)?;
        while self.accept(Token::And)? {
            let right = self.operand(depth)?;
            left = self.formulas.make(Form::And(left, right));
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Parsed {
        if depth > Limits::NESTING {
            return Err(Limit::Nesting.at(self.span()));
        }
        if self.accept(Token::Not)? {
            let inner = grow(|| self.operand(depth + 1))?;
            return Ok(self.formulas.make(Form::Not(inner)));
        }
        let opening = self.span();
        if self.accept(Token::Open)? {
            let inner = grow(|| self.implication(depth + 1))?;
            let unclosed =
                self.expected("`)`", "close the parenthesis").label(opening, "it opens here");
            return if self.accept(Token::Close)? { Ok(inner) } else { Err(unclosed) };
        }
        let form = match self.token {
            Token::True => Form::True,
            Token::False => Form::False,
            Token::Atom => Form::Atom(self.lexer.slice().into()),
            _ => {
                return Err(self.expected(
                    "a formula",
                    "write `T`, `F`, or an atom in lower case, such as `p`",
                ));
            }
        };
        self.advance()?;
        Ok(self.formulas.make(form))
    }
}
