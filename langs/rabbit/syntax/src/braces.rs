//! Sets, maps and comprehensions.

use crate::guard::as_guard;
use crate::parser::{Cursor, Parsed, Parser, error};
use crate::{Entry, Expr, ExprKind, Qualifier};

impl Parser<'_> {
    pub(crate) fn braces(&mut self) -> Parsed<ExprKind> {
        let opening = self.advance();
        self.closed_by("}", opening, |parser| {
            parser.context.in_row = true;
            if parser.text() == "}" {
                return Ok(ExprKind::Empty);
            }
            if parser.starts_entry() {
                let entries = parser.separated(",", Self::entry)?;
                return Ok(ExprKind::Map(entries, parser.after_bar()?));
            }
            let mut elements = parser.separated(",", Self::expression)?;
            if elements.len() == 1 && parser.eat("...") {
                return Ok(ExprKind::Interval([elements.remove(0), parser.expression()?].into()));
            }
            Ok(ExprKind::Set(elements, parser.after_bar()?))
        })
    }

    fn starts_entry(&self) -> bool {
        let decides = |text: &str| matches!(text, "=>" | "with" | "fn" | "mp" | "case");
        matches!(self.first_in_item(decides), Some("=>" | "with"))
    }

    /// `k => e`. Only the checker can tell whether `k` is a key or a pattern, so it gets both.
    pub(crate) fn entry(&mut self) -> Parsed<Entry> {
        let start = self.tokens.at;
        let key = self.attempt(|parser| {
            let key = parser.expression()?;
            parser.expect("=>").map(|()| key)
        })?;
        let end = self.tokens.at;
        self.rewind(start)?;
        let pattern = match key {
            None => Some(self.pattern_before("=>")?),
            Some(_) => self.attempt(|parser| parser.pattern_before("=>"))?,
        };
        self.tokens.at = self.tokens.at.max(end);
        Ok(Entry { key, pattern, value: self.expression()? })
    }

    fn after_bar(&mut self) -> Parsed<Vec<Qualifier>> {
        if self.eat("|") { self.within(self.fresh(), Self::qualifiers) } else { Ok(Vec::new()) }
    }

    pub(crate) fn qualifiers(&mut self) -> Parsed<Vec<Qualifier>> {
        let qualifiers = self.separated(",", Self::qualifier)?;
        if let Qualifier::Guard(Expr { span, .. }) = qualifiers[0] {
            let help = "say where the values come from, as in `x from s`";
            return Err(error(span, "a generator must come before this condition", help));
        }
        Ok(qualifiers)
    }

    fn qualifier(&mut self) -> Parsed<Qualifier> {
        if !self.starts_generator() {
            return Ok(Qualifier::Guard(as_guard(self.expression()?)));
        }
        let first = self.pattern()?;
        if self.eat("=>") {
            return Ok(Qualifier::Entries(first, self.pattern_before("from")?, self.expression()?));
        }
        self.expect("from")?;
        Ok(Qualifier::Elements(first, self.expression()?))
    }
}
