//! Patterns.

use plkit_base::Name;
use plkit_nml_syntax::fragment;

use crate::expression;
use crate::guard::conjunction;
use crate::lexer::{Kind, is_atom};
use crate::parser::{Context, Cursor, Equals, Parsed, Parser, nest};
use crate::{Expr, Pattern, PatternKind};

/// The levels of the infix forms, from loosest to tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Level {
    With,
    Or,
    /// Also the relations and `:`.
    As,
}

impl Parser<'_> {
    pub(crate) fn pattern(&mut self) -> Parsed<Pattern> {
        self.pattern_at(Level::With)
    }

    /// A pattern and the token that ends it.
    pub(crate) fn pattern_before(&mut self, end: &str) -> Parsed<Pattern> {
        let equals = if end == "=" { Equals::Never } else { Equals::Always };
        let pattern = self.within(Context { equals, ..self.fresh() }, Self::pattern)?;
        self.expect(end)?;
        Ok(pattern)
    }

    pub(crate) fn starts_pattern(&self) -> bool {
        is_atom(self.ahead(0)) || matches!(self.text(), "_" | "(" | "{")
    }

    pub(crate) fn pattern_at(&mut self, level: Level) -> Parsed<Pattern> {
        self.nested(|parser| {
            let start = parser.span();
            let first = if parser.ahead(1).text == "as" {
                let name = parser.name("the name of a variable before `as`")?;
                parser.advance();
                let kind = PatternKind::As(name, parser.pattern_at(Level::As)?.into());
                Pattern { kind, span: parser.since(start) }
            } else {
                parser.atomic_pattern()?
            };
            parser.infix_patterns(first, level)
        })
    }

    fn infix_patterns(&mut self, mut left: Pattern, level: Level) -> Parsed<Pattern> {
        loop {
            let start = left.span;
            let kind = if self.eat(":") {
                PatternKind::Typed(left.into(), self.ty()?.into())
            } else if let Some(relation) = self.relation() {
                self.advance();
                let right = self.expression_at(expression::Level::Sum)?;
                PatternKind::Related(left.into(), relation, right.into())
            } else if level <= Level::Or && self.eat("or") {
                PatternKind::Or([left, self.pattern_at(Level::As)?].into())
            } else if level == Level::With && self.eat("with") {
                let guard = self.pattern_guard(&left)?;
                PatternKind::Guarded(left.into(), guard.into())
            } else {
                return Ok(left);
            };
            left = Pattern { kind, span: self.since(start) };
        }
    }

    fn pattern_guard(&mut self, guarded: &Pattern) -> Parsed<Expr> {
        let conditions = |parser: &mut Self| {
            let mut guards = vec![parser.expression_at(expression::Level::Or)?];
            while parser.text() == "," && parser.comma_joins_guards(guarded)? {
                parser.advance();
                guards.push(parser.expression_at(expression::Level::Or)?);
            }
            Ok(conjunction(guards))
        };
        if self.context.equals != Equals::Never {
            return conditions(self);
        }
        // In `fun f x with x = 0 = e`, the first `=` is a relation because another follows.
        let with_equals = self.attempt(|parser| {
            parser.context.equals = Equals::UnlessAfterRelation;
            let guard = conditions(parser)?;
            if parser.text() == "=" { Ok(guard) } else { Err(parser.expected("`=`")) }
        })?;
        with_equals.map_or_else(|| conditions(self), Ok)
    }

    /// In a row of patterns, a comma after a guard starts the next pattern, unless what follows is
    /// no pattern, or compares a number or a variable of the guarded one.
    fn comma_joins_guards(&mut self, guarded: &Pattern) -> Parsed<bool> {
        if !self.context.in_row {
            return Ok(true);
        }
        let is_known = match self.ahead(1).kind {
            Kind::Name => mentions(guarded, self.ahead(1).text.into()),
            ref other => matches!(other, Kind::Int(_)),
        };
        let starts_next = self.peek(|parser| {
            parser.advance();
            let is_test = matches!(parser.pattern_at(Level::As)?.kind, PatternKind::Related(..));
            let may_follow =
                matches!(parser.text(), "," | ")" | "}" | "..." | "=>" | "or" | "with");
            Ok(may_follow && !(is_test && is_known))
        })?;
        Ok(starts_next != Some(true))
    }

    pub(crate) fn atomic_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let kind = match (self.kind().clone(), self.text()) {
            _ if self.context.in_premise && self.starts_indexed() => {
                let variable = self.long_name("a name")?;
                self.advance();
                PatternKind::At(
                    variable,
                    self.within(Context::default(), Self::atomic_pattern)?.into(),
                )
            }
            (Kind::Name, _) => PatternKind::Name(self.long_name("a name")?),
            (Kind::Int(number), _) => self.take_as(PatternKind::Int(number)),
            // After the name in `fun f -1 = ...`, the lexer takes the sign for a subtraction.
            (_, "-") if let Kind::Int(size @ 0..) = self.ahead(1).kind => {
                self.advance();
                self.take_as(PatternKind::Int(-size))
            }
            (Kind::Fragment(range), _) => {
                PatternKind::Nml(self.fragment(range, fragment::pattern)?)
            }
            (_, "_") => self.take_as(PatternKind::Any),
            (_, text @ ("true" | "false")) => self.take_as(PatternKind::Bool(text == "true")),
            (_, "top" | "^") => self.take_as(PatternKind::Top),
            (_, "bottom" | "bot" | "__") => self.take_as(PatternKind::Bottom),
            (_, "{") => {
                self.advance();
                self.closed_by("}", start, Self::collection_pattern)?
            }
            (_, "(") => {
                let mut whole =
                    nest(self.row(["(", ")"], Self::pattern)?, |[left, right]| Pattern {
                        span: left.span.to(right.span),
                        kind: PatternKind::Pair([left, right].into()),
                    });
                std::mem::replace(&mut whole.kind, PatternKind::Any)
            }
            _ => return Err(self.expected("a pattern")),
        };
        Ok(Pattern { kind, span: self.since(start) })
    }

    /// What stands between the braces of a pattern.
    fn collection_pattern(&mut self) -> Parsed<PatternKind> {
        if self.text() == "}" {
            return Ok(PatternKind::Empty);
        }
        self.context.in_row = true;
        let first = self.pattern()?;
        if self.eat("=>") {
            let mut entries = vec![[first, self.pattern()?]];
            while self.eat(",") {
                entries.push([self.pattern_before("=>")?, self.pattern()?]);
            }
            return Ok(PatternKind::Map(entries, self.eat("...")));
        }
        if self.ahead(1).text != "}" && self.eat("...") {
            return Ok(PatternKind::Interval([first, self.pattern()?].into()));
        }
        let mut elements = vec![first];
        while self.eat(",") {
            elements.push(self.pattern()?);
        }
        Ok(PatternKind::Set(elements, self.eat("...")))
    }
}

/// Whether a pattern has this name outside its guards.
fn mentions(pattern: &Pattern, name: Name) -> bool {
    use PatternKind::*;
    let mut waiting = vec![pattern];
    while let Some(pattern) = waiting.pop() {
        match &pattern.kind {
            Nml(fragment) if fragment.tree.variables().contains(&name) => return true,
            Name(long) if long.name.name == name => return true,
            As(variable, _) if variable.name == name => return true,
            As(_, only) | Guarded(only, _) | Related(only, ..) | Typed(only, _) => {
                waiting.push(only)
            }
            At(_, only) | Term(_, only) => waiting.push(only),
            Interval(parts) | Pair(parts) | Or(parts) => waiting.extend(parts.iter()),
            Set(parts, _) => waiting.extend(parts),
            Map(entries, _) => waiting.extend(entries.iter().flatten()),
            Nml(_) | Name(_) | Any | Int(_) | Bool(_) | Top | Bottom | Empty => {}
        }
    }
    false
}
