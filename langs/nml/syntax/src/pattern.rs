//! Patterns.

use crate::lexer::Kind;
use crate::parser::{Cursor, Parsed, Parser, binder, error};
use crate::{Constant, Pattern, PatternKind};

/// The levels of the infix forms, from loosest to tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Whole,
    Or,
    Cons,
}

impl Parser<'_> {
    pub(crate) fn pattern(&mut self) -> Parsed<Pattern> {
        self.pattern_at(Level::Whole)
    }

    /// What stands before the `=>` of `fn`: a row of atoms, or one whole pattern.
    pub(crate) fn parameters(&mut self) -> Parsed<Vec<Pattern>> {
        let row = self.row()?;
        if matches!(self.text(), "::" | "|" | ":" | "as") {
            return Ok(vec![self.infix_patterns(applied(row)?, Level::Whole)?]);
        }
        Ok(row)
    }

    pub(crate) fn row(&mut self) -> Parsed<Vec<Pattern>> {
        let mut row = vec![self.atomic_pattern()?];
        while self.starts_pattern() {
            row.push(self.atomic_pattern()?);
        }
        Ok(row)
    }

    fn starts_pattern(&self) -> bool {
        matches!(self.kind(), Kind::Lower | Kind::Upper | Kind::Constant(_))
            || matches!(
                self.text(),
                "_" | "(" | "[" | "[|" | "{" | "ref" | "true" | "false" | "nil"
            )
    }

    fn pattern_at(&mut self, level: Level) -> Parsed<Pattern> {
        self.nested(|parser| {
            let mut first = parser.atomic_pattern()?;
            if matches!(first.kind, PatternKind::Constructor(_, None)) && parser.starts_pattern() {
                first = applied(vec![first, parser.atomic_pattern()?])?;
            }
            parser.infix_patterns(first, level)
        })
    }

    fn infix_patterns(&mut self, mut left: Pattern, level: Level) -> Parsed<Pattern> {
        loop {
            let start = left.span;
            let kind = match self.text() {
                "::" => {
                    let cons = self.take().into();
                    let kind = PatternKind::Tuple(vec![left, self.pattern_at(Level::Cons)?]);
                    let pair = Pattern { kind, span: self.since(start) };
                    PatternKind::Constructor(cons, Some(Box::new(pair)))
                }
                "|" if level < Level::Or => {
                    self.advance();
                    PatternKind::Or(Box::new([left, self.pattern_at(Level::Or)?]))
                }
                ":" if level == Level::Whole => {
                    self.advance();
                    PatternKind::Typed(Box::new(left), Box::new(self.ty()?))
                }
                "as" if level == Level::Whole => self.layered(left)?,
                _ => return Ok(left),
            };
            left = Pattern { kind, span: self.since(start) };
        }
    }

    fn layered(&mut self, mut left: Pattern) -> Parsed<PatternKind> {
        let (name, ty) = match std::mem::replace(&mut left.kind, PatternKind::Any) {
            PatternKind::Variable(name) => (name, None),
            PatternKind::Typed(inner, ty) if let PatternKind::Variable(name) = inner.kind => {
                (name, Some(ty))
            }
            _ => {
                let help = "the name comes first: `whole as x :: rest`";
                return Err(error(left.span, "only a variable may stand before `as`", help));
            }
        };
        self.advance();
        Ok(PatternKind::As(name, ty, Box::new(self.pattern()?)))
    }

    fn atomic_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let kind = match self.text() {
            _ if let Some(name) = self.constructor() => PatternKind::Constructor(name, None),
            _ if let Some(name) = self.enclosed_operator() => PatternKind::Variable(binder(&name)?),
            "_" => {
                self.advance();
                PatternKind::Any
            }
            "ref" => {
                self.advance();
                PatternKind::Ref(Box::new(self.nested(Self::atomic_pattern)?))
            }
            "(" => match <[Pattern; 1]>::try_from(self.bracketed(")", Self::pattern)?) {
                Ok([mut only]) => std::mem::replace(&mut only.kind, PatternKind::Any),
                Err(parts) => PatternKind::Tuple(parts),
            },
            "[" => PatternKind::List(self.bracketed("]", Self::pattern)?),
            "[|" => PatternKind::Array(self.bracketed("|]", Self::pattern)?),
            "{" => self.record_pattern()?,
            text => match self.kind().clone() {
                Kind::Lower => PatternKind::Variable(binder(&self.take_long())?),
                Kind::Constant(constant) if !matches!(constant, Constant::Real(_)) => {
                    self.advance();
                    PatternKind::Constant(constant)
                }
                kind if text == "-" || matches!(kind, Kind::Constant(_)) => {
                    let message = "a pattern cannot be a real or a negative number";
                    return Err(error(start, message, "bind a variable, and test it with `if`"));
                }
                _ => return Err(self.expected("a pattern")),
            },
        };
        Ok(Pattern { kind, span: self.since(start) })
    }

    fn record_pattern(&mut self) -> Parsed<PatternKind> {
        let mut is_open = false;
        let fields = self.bracketed("}", |parser| {
            if parser.eat("...") {
                is_open = true;
                return if parser.text() == "}" { Ok(None) } else { Err(parser.expected("`}`")) };
            }
            let may_pun = matches!(parser.kind(), Kind::Lower);
            let label = parser.label()?;
            if may_pun && parser.text() != "=" {
                let kind = PatternKind::Variable(label);
                return Ok(Some((label, Pattern { kind, span: label.span })));
            }
            parser.expect("=")?;
            Ok(Some((label, parser.pattern()?)))
        })?;
        Ok(PatternKind::Record(fields.into_iter().flatten().collect(), is_open))
    }
}

/// The one pattern that a row makes: an atom, or a constructor with its argument.
fn applied(mut row: Vec<Pattern>) -> Parsed<Pattern> {
    let mut first = row.remove(0);
    let Some(last) = row.pop() else { return Ok(first) };
    first.span = first.span.to(last.span);
    match &mut first.kind {
        PatternKind::Constructor(_, argument @ None) if row.is_empty() => {
            *argument = Some(Box::new(last));
            Ok(first)
        }
        _ => {
            let help = "where there are several parameters, put each in parentheses";
            Err(error(first.span, "these patterns do not make one pattern", help))
        }
    }
}
