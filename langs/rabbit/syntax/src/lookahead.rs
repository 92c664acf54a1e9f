//! Choosing between readings that start alike: by scanning ahead, or by trying one and going back.

use std::iter::successors;

use plkit_base::{Category, Diagnostic};

use crate::lexer::{Kind, Token, is_keyword};
use crate::parser::{Cursor, Parsed, Parser};

pub(crate) struct Lookahead {
    /// For each token, the next one, or for an opening bracket the one after its partner.
    skips: Vec<usize>,
    /// How many more tokens may be read again, so that parsing takes linear time.
    allowance: usize,
    /// The failed reading that got furthest, and the token where it stopped.
    abandoned: Option<(usize, Box<Diagnostic>)>,
}

impl Lookahead {
    pub(crate) fn new(tokens: &[Token]) -> Lookahead {
        let (mut skips, mut open) = ((1..=tokens.len()).collect::<Vec<_>>(), Vec::new());
        for (at, token) in tokens.iter().enumerate() {
            match token.text {
                "(" | "[" | "{" | "let" => open.push(at),
                ")" | "]" | "}" | "end" if let Some(opening) = open.pop() => {
                    skips[opening] = at + 1
                }
                _ => {}
            }
        }
        open.into_iter().for_each(|unclosed| skips[unclosed] = tokens.len() - 1);
        Lookahead { skips, allowance: 8 * tokens.len() + 200_000, abandoned: None }
    }
}

impl<'a> Parser<'a> {
    /// The error at which the parser has stopped, unless another reading went further.
    pub(crate) fn furthest(&mut self, error: Box<Diagnostic>) -> Box<Diagnostic> {
        let Some((stop, other)) = self.lookahead.abandoned.take() else { return error };
        // Two readings of one fragment stop after the same token.
        let is_in_fragment =
            matches!(self.tokens.all[stop.saturating_sub(1)].kind, Kind::Fragment(_));
        let place = |error: &Diagnostic| error.labels.first().map(|label| label.span.start);
        let went_further = stop > self.tokens.at
            || stop == self.tokens.at && is_in_fragment && place(&other) > place(&error);
        if went_further && error.category == Category::Syntax { other } else { error }
    }

    /// The first token that `decides`, outside brackets and before the next comma or bar.
    pub(crate) fn first_in_item(&self, decides: impl Fn(&str) -> bool) -> Option<&'a str> {
        let places = successors(Some(self.tokens.at), |&at| self.lookahead.skips.get(at).copied());
        let item = places.map_while(|at| self.tokens.all.get(at)).take_while(|token| {
            token.kind != Kind::Bar && !matches!(token.text, "," | "|" | ")" | "]" | "}")
        });
        item.map(|token| token.text).find(|text| decides(text))
    }

    /// Whether `p from` or `p => p from` comes next.
    pub(crate) fn starts_generator(&self) -> bool {
        let decides = |text: &str| match text {
            "from" | "with" | "!" | "?" | "fn" | "mp" | "case" | "let" | "if" => true,
            "true" | "false" | "top" | "bottom" | "bot" | "as" | "or" | "in" | "pre" | "post" => {
                false
            }
            "int" | "bool" | "power" | "flat" | "index" | "syntree" => false,
            "integer" | "sum" | "product" | "arrow" => false,
            word => is_keyword(word),
        };
        matches!(self.first_in_item(decides), Some("from" | "with"))
    }

    /// Goes back to an earlier token.
    pub(crate) fn rewind(&mut self, start: usize) -> Parsed<()> {
        let Some(left) = self.lookahead.allowance.checked_sub(self.tokens.at - start) else {
            let message = "keys, patterns and guards are nested too deeply in each other";
            let error =
                Diagnostic::new(Category::Limit, message).label(self.span(), "stopped here");
            return Err(error.help("give the inner parts names of their own").into());
        };
        (self.lookahead.allowance, self.tokens.at) = (left, start);
        Ok(())
    }

    /// Tries a reading, and goes back if the text does not fit it.
    pub(crate) fn attempt<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        let start = self.tokens.at;
        let error = match self.within(self.context, parse) {
            Ok(tree) => return Ok(Some(tree)),
            Err(error) if error.category == Category::Syntax => error,
            Err(limit) => return Err(limit),
        };
        let stop = self.tokens.at;
        if self.rewind(start).is_err() {
            return Err(error);
        }
        if self.lookahead.abandoned.as_ref().is_none_or(|(furthest, _)| *furthest < stop) {
            self.lookahead.abandoned = Some((stop, error));
        }
        Ok(None)
    }

    /// Tries a reading, and goes back in any case.
    pub(crate) fn peek<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        let (start, abandoned) = (self.tokens.at, self.lookahead.abandoned.take());
        let tree = self.attempt(parse)?;
        self.lookahead.abandoned = abandoned;
        self.rewind(start)?;
        Ok(tree)
    }

    /// The token after the bracket at hand has closed.
    pub(crate) fn after_brackets(&self) -> &'a str {
        self.tokens.all.get(self.lookahead.skips[self.tokens.at]).map_or("", |token| token.text)
    }
}
