//! Constraint sets, their closure rules and their images.

use crate::expression::Level;
use crate::guard::as_guard;
use crate::lexer::Kind;
use crate::parser::{Context, Cursor, Parsed, Parser, error, nest};
use crate::{
    Argument, ArgumentKind, ClosureRule, Constraints, Expr, ExprKind, Image, LongName, Pattern,
    PatternKind, Premise, RightSide, pattern,
};

impl Parser<'_> {
    /// What follows `constraint`.
    pub(crate) fn constraints(&mut self) -> Parsed<Constraints> {
        self.expect("var")?;
        self.expect("=")?;
        let variables = self.names("the name of a constraint variable")?;
        let index = self.eat("index").then(|| self.plain_domain()).transpose()?;
        self.expect("rhs")?;
        self.expect("=")?;
        Ok(Constraints { variables, index, right_sides: self.separated("|", Self::right_side)? })
    }

    fn right_side(&mut self) -> Parsed<RightSide> {
        if self.eat("var") {
            return Ok(RightSide::Variable(self.owner()?));
        }
        let name = self.name("`var` or the name of a constructor")?;
        let has_argument = matches!(self.kind(), Kind::Name | Kind::Fragment(_))
            || matches!(self.text(), "var" | "(" | "{" | "power" | "flat");
        let argument = has_argument.then(|| self.argument()).transpose()?;
        let is_atomic = self.eat(":");
        if is_atomic {
            self.expect("atomic")?;
        }
        Ok(RightSide::Constructor { name, argument, is_atomic })
    }

    /// The set that is named after `var`, if any.
    fn owner(&mut self) -> Parsed<Option<LongName>> {
        (*self.kind() == Kind::Name).then(|| self.long_name("the name of a set")).transpose()
    }

    fn argument(&mut self) -> Parsed<Argument> {
        let start = self.span();
        if self.text() == "(" && !matches!(self.after_brackets(), "*" | "+" | "->") {
            let row = self.row(["(", ")"], |parser| parser.nested(Self::argument))?;
            return Ok(nest(row, |[left, right]| Argument {
                span: left.span.to(right.span),
                kind: ArgumentKind::Pair([left, right].into()),
            }));
        }
        let kind = if self.eat("var") {
            ArgumentKind::Variable(self.owner()?)
        } else {
            ArgumentKind::Set(self.plain_domain()?)
        };
        Ok(Argument { kind, span: self.since(start) })
    }

    pub(crate) fn closure_rule(&mut self) -> Parsed<ClosureRule> {
        self.within(Context { in_row: true, ..Context::default() }, |parser| {
            let premises = parser.separated(",", Self::premise)?;
            if *parser.kind() != Kind::Bar {
                return Err(parser.expected("`,` or a line of `-----`"));
            }
            parser.advance();
            Ok(ClosureRule { premises, conclusions: parser.separated(",", Self::conclusion)? })
        })
    }

    fn premise(&mut self) -> Parsed<Premise> {
        let decides = |text: &str| matches!(text, "<-" | "in" | "=" | "not" | "!" | "?");
        match self.first_in_item(decides) {
            Some("<-") => {
                self.within(Context { in_premise: true, ..self.context }, Self::constraint_pattern)
            }
            Some("in") if let Some(member) = self.attempt(Self::member)? => Ok(member),
            _ => Ok(Premise::Guard(as_guard(self.expression()?))),
        }
    }

    fn constraint_pattern(&mut self) -> Parsed<Premise> {
        if *self.kind() != Kind::Name {
            return Err(self.expected("a constraint variable"));
        }
        let left = self.atomic_pattern()?;
        self.expect("<-")?;
        let right_sides = self.separated("+", |parser| {
            let first = parser.atomic_pattern()?;
            match first.kind {
                PatternKind::Name(constructor) if parser.starts_pattern() => {
                    let kind = PatternKind::Term(constructor, parser.atomic_pattern()?.into());
                    Ok(Pattern { kind, span: parser.since(first.span) })
                }
                _ => Ok(first),
            }
        })?;
        Ok(Premise::Constraint(left, right_sides))
    }

    /// `p in e`, as a whole premise.
    fn member(&mut self) -> Parsed<Premise> {
        let element = self.peek(|parser| {
            let element = parser.expression_at(Level::Sum)?;
            parser.expect("in").map(|()| element)
        })?;
        let context = Context { in_let: true, ..self.context };
        let pattern = self.within(context, |parser| parser.pattern_at(pattern::Level::As))?;
        self.expect("in")?;
        let set = self.expression_at(Level::Sum)?;
        if self.text() != "," && *self.kind() != Kind::Bar {
            return Err(self.expected("`,` or a line of `-----`"));
        }
        Ok(Premise::Member(element, pattern, set))
    }

    fn conclusion(&mut self) -> Parsed<Expr> {
        let conclusion = self.expression()?;
        if matches!(conclusion.kind, ExprKind::Constraint(_)) {
            return Ok(conclusion);
        }
        let help = "write constraints such as `X@a <- X@b` here, and conditions above the line";
        Err(error(conclusion.span, "a rule can conclude only constraints", help))
    }

    pub(crate) fn image(&mut self) -> Parsed<Image> {
        let constructor = self.long_name("the name of a constructor")?;
        let pattern = (!self.eat("=")).then(|| self.pattern_before("=")).transpose()?;
        Ok(Image { constructor, pattern, body: self.expression()? })
    }
}
