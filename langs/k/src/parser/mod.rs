//! From tokens to a tree, by precedence climbing.

mod binders;
mod cursor;

use plkit_base::{Category, Diagnostic, Limit, Limits, Source, Span, grow};

use crate::ast::Level;
use crate::lexer::{Class, tokens};
use crate::{Expr, Kind, Operator, Program, Stage};
use cursor::{Parsed, Parser};

/// Reads a program. A construct that the stage lacks is a syntax error.
pub fn parse(source: &Source, stage: Stage) -> Result<Program, Diagnostic> {
    Limits::admit(source)?;
    let mut parser = Parser { source, stage, tokens: tokens(source, stage)?, at: 0, depth: 0 };
    parser.program().map_err(|error| *error)
}

impl Parser<'_> {
    fn program(&mut self) -> Parsed<Program> {
        let declarations = self.declarations()?;
        let body = *self.whole()?;
        if self.token(0).class != Class::End {
            let mut error = self.expected("an operator or the end of the program");
            error.help.get_or_insert("look for a missing `;`, or a bracket too many".to_owned());
            return Err(Box::new(error));
        }
        Ok(Program { declarations, body })
    }

    fn whole(&mut self) -> Parsed<Box<Expr>> {
        self.above(Level::Let)
    }

    fn node(&self, start: Span, kind: Kind) -> Box<Expr> {
        Box::new(Expr { kind, span: self.since(start) })
    }

    fn nested(&mut self, part: impl FnOnce(&mut Self) -> Parsed<Box<Expr>>) -> Parsed<Box<Expr>> {
        if self.depth >= Limits::NESTING {
            return Err(Box::new(Limit::Nesting.at(self.here())));
        }
        self.depth += 1;
        let parsed = grow(|| part(self));
        self.depth -= 1;
        parsed
    }

    /// An operand, and all the following operators that bind tighter than `level`.
    fn above(&mut self, level: Level) -> Parsed<Box<Expr>> {
        let start = self.here();
        let mut left = self.nested(Self::operand)?;
        loop {
            let symbol = self.fixed();
            let operator = Operator::ALL.into_iter().find(|operator| operator.symbol() == symbol);
            let kind = match operator {
                Some(operator) if operator.level() > level => {
                    self.at += 1;
                    Kind::Binary(operator, left, self.above(operator.level())?)
                }
                None if Level::Sequence > level && self.eat(";") => {
                    Kind::Seq(left, self.above(Level::Sequence)?)
                }
                _ => return Ok(left),
            };
            left = self.node(start, kind);
        }
    }

    fn operand(&mut self) -> Parsed<Box<Expr>> {
        let form: fn(&mut Self, Span) -> Parsed<Kind> = match self.fixed() {
            "let" => Self::binding,
            "if" => Self::conditional,
            "while" => Self::while_loop,
            "for" => Self::for_loop,
            "write" => |parser, _| Ok(Kind::Write(parser.above(Level::Write)?)),
            "not" => |parser, _| Ok(Kind::Not(parser.above(Level::Prefix)?)),
            "malloc" => |parser, _| Ok(Kind::Malloc(parser.above(Level::Prefix)?)),
            "free" => |parser, _| Ok(Kind::Free(parser.above(Level::Prefix)?)),
            "-" if self.token(1).class != Class::Number => {
                |parser, _| Ok(Kind::Negate(parser.above(Level::Prefix)?))
            }
            _ => return self.assignment(),
        };
        let start = self.here();
        self.at += 1;
        let kind = form(self, start)?;
        Ok(self.node(start, kind))
    }

    fn conditional(&mut self, start: Span) -> Parsed<Kind> {
        let condition = self.whole()?;
        self.expect("then", start)?;
        let consequent = self.whole()?;
        self.expect("else", start)?;
        Ok(Kind::If(condition, consequent, self.above(Level::Branch)?))
    }

    fn while_loop(&mut self, start: Span) -> Parsed<Kind> {
        let condition = self.whole()?;
        self.expect("do", start)?;
        Ok(Kind::While(condition, self.above(Level::Branch)?))
    }

    fn for_loop(&mut self, start: Span) -> Parsed<Kind> {
        let counter = self.name()?;
        self.expect(":=", start)?;
        let low = self.whole()?;
        self.expect("to", start)?;
        let high = self.whole()?;
        self.expect("do", start)?;
        Ok(Kind::For(counter, low, high, self.above(Level::Branch)?))
    }

    /// `L := E`, or an operand that turns out not to be assigned to.
    fn assignment(&mut self) -> Parsed<Box<Expr>> {
        let start = self.here();
        let mut target = self.pointer()?;
        let whole_target = self.since(start);
        if !self.eat(":=") {
            return Ok(target);
        }
        let is_bare = target.span == whole_target;
        let kind = match std::mem::replace(&mut target.kind, Kind::Unit) {
            Kind::Var(x) if is_bare => Kind::Assign(x, self.above(Level::Assignment)?),
            Kind::Field(record, x) if is_bare => {
                Kind::AssignField(record, x, self.above(Level::Assignment)?)
            }
            Kind::Load(pointer) if is_bare => Kind::Store(pointer, self.above(Level::Assignment)?),
            _ => return Err(misplaced("this cannot be assigned to", whole_target, PLACES)),
        };
        Ok(self.node(start, kind))
    }

    /// `*U`, `&x`, `&P.x` or `P`.
    fn pointer(&mut self) -> Parsed<Box<Expr>> {
        let (start, symbol) = (self.here(), self.fixed());
        if symbol != "*" && symbol != "&" {
            return self.fields();
        }
        self.require(Stage::Minus, "pointers")?;
        self.at += 1;
        if symbol == "*" {
            let kind = Kind::Load(self.nested(Self::pointer)?);
            return Ok(self.node(start, kind));
        }
        let first = self.here();
        let mut place = self.fields()?;
        let is_bare = place.span == self.since(first);
        let kind = match std::mem::replace(&mut place.kind, Kind::Unit) {
            Kind::Var(x) if is_bare => Kind::AddressOf(x),
            Kind::Field(record, x) if is_bare => Kind::AddressOfField(record, x),
            _ => return Err(misplaced("this has no address", self.since(first), ADDRESSES)),
        };
        Ok(self.node(start, kind))
    }

    fn fields(&mut self) -> Parsed<Box<Expr>> {
        let start = self.here();
        let mut record = self.atom()?;
        while self.fixed() == "." {
            self.require(Stage::Minus, "records")?;
            self.at += 1;
            let kind = Kind::Field(record, self.name()?);
            record = self.node(start, kind);
        }
        Ok(record)
    }

    fn atom(&mut self) -> Parsed<Box<Expr>> {
        let start = self.here();
        let kind = match self.token(0).class {
            Class::Name => self.named()?,
            Class::Number => self.number("", start)?,
            _ if self.token(1).class == Class::Number && self.eat("-") => {
                self.number("-", start)?
            }
            _ if self.eat("true") => Kind::Bool(true),
            _ if self.eat("false") => Kind::Bool(false),
            _ if self.eat("unit") || self.eat("skip") => Kind::Unit,
            _ if self.eat("read") => Kind::Read(self.name()?),
            _ if self.fixed() == "{" => self.record(start)?,
            _ if self.eat("(") => {
                if !self.eat(")") {
                    let inner = self.whole()?;
                    return self.expect(")", start).map(|()| inner);
                }
                Kind::Unit
            }
            _ => return Err(self.no_expression()),
        };
        Ok(self.node(start, kind))
    }

    #[cold]
    fn no_expression(&self) -> Box<Diagnostic> {
        let mut error = self.expected("an expression");
        error.help.get_or_insert("write one here, such as `1`, `x` or `skip`".to_owned());
        Box::new(error)
    }

    fn number(&mut self, sign: &str, start: Span) -> Parsed<Kind> {
        let number = plkit_base::word::parse(&format!("{sign}{}", self.text(0)));
        self.at += 1;
        let help = "integers have 63 bits: from -4611686018427387904 to 4611686018427387903";
        number
            .map(Kind::Num)
            .ok_or_else(|| misplaced("this integer is too large", self.since(start), help))
    }

    /// A variable, or a call of either kind.
    fn named(&mut self) -> Parsed<Kind> {
        let name = self.name()?;
        let opening = self.here();
        Ok(if self.eat("(") {
            Kind::Call(name, self.list(opening, ")", |parser| Ok(*parser.whole()?))?)
        } else if self.has_references() && self.eat("<") {
            Kind::CallByReference(name, self.list(opening, ">", Self::name)?)
        } else {
            Kind::Var(name)
        })
    }

    /// Whether `<x, ..., x>` comes next, rather than a comparison.
    fn has_references(&self) -> bool {
        let mut ahead = 0;
        while self.text(ahead) == (if ahead == 0 { "<" } else { "," })
            && self.token(ahead + 1).class == Class::Name
        {
            ahead += 2;
        }
        ahead > 0 && self.text(ahead) == ">"
    }

    fn record(&mut self, start: Span) -> Parsed<Kind> {
        self.require(Stage::Minus, "records")?;
        self.at += 1;
        if self.eat("}") {
            return Ok(Kind::Record(Vec::new()));
        }
        let field = |parser: &mut Self| {
            let (start, name) = (parser.here(), parser.name()?);
            parser.expect(":=", start)?;
            Ok((name, *parser.whole()?))
        };
        Ok(Kind::Record(self.list(start, "}", field)?))
    }
}

const PLACES: &str =
    "before `:=` stands a variable, a field `r.x` or a cell `*p`, without brackets";
const ADDRESSES: &str = "after `&` stands a variable or a field `r.x`, without brackets";

fn misplaced(message: &str, span: Span, help: &str) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(Category::Syntax, message).label(span, "").help(help))
}
