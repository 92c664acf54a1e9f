//! Expressions, by precedence climbing over the tables of section 1.3.

use plkit_nml_syntax::fragment;

use crate::guard::as_guard;
use crate::lexer::{Kind, is_atom};
use crate::parser::{Context, Cursor, Equals, Parsed, Parser, error, nest};
use crate::{Entry, Expr, ExprKind, Operator, Relation, Rule};

/// From loosest to tightest. To parse at a level is to take the infix forms of it and above.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Level {
    Typed,
    Iff,
    Implies,
    Or,
    And,
    /// Also how far `not` reaches.
    Relation,
    Constraint,
    Sum,
    Product,
    Fold,
}

impl Parser<'_> {
    pub(crate) fn expression(&mut self) -> Parsed<Expr> {
        self.expression_at(Level::Typed)
    }

    pub(crate) fn expression_at(&mut self, level: Level) -> Parsed<Expr> {
        self.nested(|parser| {
            let first = parser.operand()?;
            parser.infix_forms(first, level)
        })
    }

    fn infix_forms(&mut self, mut left: Expr, level: Level) -> Parsed<Expr> {
        loop {
            let start = left.span;
            let kind = match self.infix(&left) {
                Some((operator, own, right)) if own >= level => {
                    if operator == Operator::And && self.and_starts_binding()? {
                        return Ok(left);
                    }
                    self.advance();
                    let sides = [left, self.expression_at(right)?];
                    let sides = if own <= Level::And { sides.map(as_guard) } else { sides };
                    ExprKind::Binary(operator, sides.into())
                }
                _ if level <= Level::Constraint && self.eat("<-") => {
                    ExprKind::Constraint([left, self.expression_at(Level::Sum)?].into())
                }
                _ if level == Level::Typed && self.eat(":") => {
                    ExprKind::Typed(left.into(), self.ty()?.into())
                }
                _ => return Ok(left),
            };
            left = Expr { kind, span: self.since(start) };
        }
    }

    /// The operator at hand, its level, and that of its right operand.
    fn infix(&self, left: &Expr) -> Option<(Operator, Level, Level)> {
        let is_related = matches!(left.kind, ExprKind::Binary(Operator::Relation(_), _));
        Some(match self.text() {
            "<->" if self.context.in_formula => (Operator::Iff, Level::Iff, Level::Implies),
            "->" if self.context.in_formula => (Operator::Implies, Level::Implies, Level::Or),
            "or" => (Operator::Or, Level::Or, Level::Or),
            "and" => (Operator::And, Level::And, Level::And),
            "+" => (Operator::Plus, Level::Sum, Level::Product),
            "-" => (Operator::Minus, Level::Sum, Level::Product),
            "*" => (Operator::Times, Level::Product, Level::Fold),
            "=" if is_related && self.context.equals == Equals::UnlessAfterRelation => return None,
            _ => (Operator::Relation(self.relation()?), Level::Relation, Level::Constraint),
        })
    }

    pub(crate) fn relation(&self) -> Option<Relation> {
        Some(match self.text() {
            "<" => Relation::Less,
            ">" => Relation::Greater,
            "<=" => Relation::AtMost,
            ">=" => Relation::AtLeast,
            "=" if self.context.equals != Equals::Never => Relation::Equal,
            "in" if !self.context.in_let => Relation::In,
            _ => return None,
        })
    }

    /// An application, or a form that is open to the right.
    fn operand(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match self.text() {
            "fn" | "mp" | "case" | "if" | "map" | "not" | "+" | "*" => self.prefix_form()?,
            "!" | "?" => self.quantified()?,
            "AX" | "AF" | "AG" | "AU" | "EX" | "EF" | "EG" | "EU" => self.path_formula()?,
            _ => {
                let mut left = self.postfixed()?;
                while is_atom(self.ahead(0))
                    || matches!(self.text(), "(" | "{" | "let" | "pre" | "post")
                {
                    let kind = ExprKind::Apply([left, self.postfixed()?].into());
                    left = Expr { kind, span: self.since(start) };
                }
                return Ok(left);
            }
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    fn prefix_form(&mut self) -> Parsed<ExprKind> {
        let (keyword, start) = (self.text(), self.advance());
        Ok(match keyword {
            "fn" => ExprKind::Fn(self.rules()?),
            "mp" => map_of(self.rules()?),
            "case" => {
                ExprKind::Case(self.closed_by("of", start, Self::expression)?.into(), self.rules()?)
            }
            "if" => {
                let condition = self.closed_by("then", start, Self::guard)?;
                let yes = self.closed_by("else", start, Self::expression)?;
                ExprKind::If([condition, yes, self.expression()?].into())
            }
            "map" => ExprKind::Mapping([self.postfixed()?, self.postfixed()?].into()),
            "not" => ExprKind::Not(as_guard(self.expression_at(Level::Relation)?).into()),
            "+" => ExprKind::Fold(Operator::Plus, self.expression_at(Level::Fold)?.into()),
            _ => ExprKind::Fold(Operator::Times, self.expression_at(Level::Fold)?.into()),
        })
    }

    /// `p => e | p => e`. A bar that no rule follows is left to a clause or a comprehension.
    pub(crate) fn rules(&mut self) -> Parsed<Vec<Rule>> {
        let mut pattern = self.pattern_before("=>")?;
        let mut rules = Vec::new();
        loop {
            rules.push(Rule { pattern, body: self.expression()? });
            if self.text() != "|" {
                return Ok(rules);
            }
            let next = self.attempt(|parser| {
                parser.advance();
                let pattern = parser.pattern_before("=>")?;
                if parser.starts_generator() {
                    Err(parser.expected("a result"))
                } else {
                    Ok(pattern)
                }
            })?;
            let Some(next) = next else { return Ok(rules) };
            pattern = next;
        }
    }

    fn postfixed(&mut self) -> Parsed<Expr> {
        let mut left = self.look_up()?;
        loop {
            let start = left.span;
            let kind = if self.is_tight_dot(0) {
                self.advance();
                match *self.kind() {
                    Kind::Int(_) if matches!(left.kind, ExprKind::Int(_)) => {
                        let (span, help) = (start.to(self.span()), "write one of nML: `/1.5/`");
                        return Err(error(span, "Rabbit has no reals of its own", help));
                    }
                    Kind::Int(1) => self.take_as(ExprKind::Component(left.into(), 0)),
                    Kind::Int(2) => self.take_as(ExprKind::Component(left.into(), 1)),
                    Kind::Int(_) => {
                        let help = "`(a, b, c)` is `(a, (b, c))`, so its third part is `.2.2`";
                        return Err(error(self.span(), "a pair has only `.1` and `.2`", help));
                    }
                    _ => ExprKind::Dot(left.into(), self.name("a name")?),
                }
            } else if self.text() == "[" {
                let opening = self.advance();
                ExprKind::Update(left.into(), self.closed_by("]", opening, Self::entry)?.into())
            } else {
                return Ok(left);
            };
            left = Expr { kind, span: self.since(start) };
        }
    }

    /// Whether `X@` or `A.X@` comes next.
    pub(crate) fn starts_indexed(&self) -> bool {
        *self.kind() == Kind::Name
            && self.ahead(if self.is_tight_dot(1) { 3 } else { 1 }).text == "@"
    }

    /// `pre E@i` and its kin, or else an atom.
    fn look_up(&mut self) -> Parsed<Expr> {
        let (start, side) = (self.span(), self.side());
        if side.is_none() && !self.starts_indexed() {
            return self.atom();
        }
        let name = self.long_name("the name of an equation")?;
        let index = self.eat("@").then(|| self.index()).transpose()?;
        Ok(Expr { kind: ExprKind::At(side, name, index.map(Box::new)), span: self.since(start) })
    }

    fn index(&mut self) -> Parsed<Expr> {
        let is_qualified = self.analyses.contains(self.text()) && self.is_tight_dot(1);
        let (start, first) = (self.span(), self.atom()?);
        if !is_qualified {
            return Ok(first);
        }
        self.advance();
        let kind = ExprKind::Dot(first.into(), self.name("a name")?);
        Ok(Expr { kind, span: self.since(start) })
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match (self.kind().clone(), self.text()) {
            (Kind::Name, _) => ExprKind::Name(self.name("a name")?),
            (Kind::Int(number), _) => self.take_as(ExprKind::Int(number)),
            (Kind::Fragment(range), _) => {
                ExprKind::Nml(self.fragment(range, fragment::expression)?)
            }
            (_, text @ ("true" | "false")) => self.take_as(ExprKind::Bool(text == "true")),
            (_, "top" | "^") => self.take_as(ExprKind::Top),
            (_, "bottom" | "bot" | "__") => self.take_as(ExprKind::Bottom),
            (_, "{") => self.braces()?,
            (_, "(") => {
                let mut whole =
                    nest(self.row(["(", ")"], Self::expression)?, |[left, right]| Expr {
                        span: left.span.to(right.span),
                        kind: ExprKind::Pair([left, right].into()),
                    });
                std::mem::replace(&mut whole.kind, ExprKind::Top)
            }
            (_, "let") => {
                self.advance();
                let context = Context { in_let: true, ..self.fresh() };
                let declarations = self.within(context, Self::local_declarations)?;
                self.close("in", start)?;
                ExprKind::Let(declarations, self.closed_by("end", start, Self::expression)?.into())
            }
            _ => return Err(self.expected("an expression")),
        };
        Ok(Expr { kind, span: self.since(start) })
    }
}

/// The map that `mp` makes of its rules.
pub(crate) fn map_of(rules: Vec<Rule>) -> ExprKind {
    let entry = |Rule { pattern, body }| Entry { key: None, pattern: Some(pattern), value: body };
    ExprKind::Map(rules.into_iter().map(entry).collect(), Vec::new())
}
