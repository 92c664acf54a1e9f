//! Generated code as text, with a map back to what the user wrote.

use std::convert::Infallible;
use std::ops::Range;

use plkit_base::{Span, grow};
use pretty::{Arena, DocAllocator, DocBuilder, Render, RenderAnnotated};

use super::code::{Arm, Binding, Code, Node};

const WIDTH: usize = 100;
/// Code that is nested deeper is indented no further, or its text would grow with the square.
const DEEPEST: usize = 40;

/// What a stretch of the text is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A copy of this fragment.
    Verbatim(Span),
    /// The code for this construct.
    Construct(Span),
    /// An arm for what no rule matches.
    Fallback,
}

#[derive(Default)]
pub(crate) struct Text {
    pub(crate) text: String,
    /// Each stretch stands after those that it lies in.
    pub(crate) origins: Vec<(Range<usize>, Origin)>,
    open: Vec<usize>,
}

impl Render for Text {
    type Error = Infallible;

    fn write_str(&mut self, text: &str) -> Result<usize, Infallible> {
        if text.starts_with('\n') && text.trim().is_empty() {
            self.text.truncate(self.text.trim_end_matches(' ').len());
        }
        self.text += text;
        Ok(text.len())
    }

    fn fail_doc(&self) -> Infallible {
        unreachable!("no document here can fail")
    }
}

impl RenderAnnotated<'_, Origin> for Text {
    fn push_annotation(&mut self, origin: &Origin) -> Result<(), Infallible> {
        self.open.push(self.origins.len());
        self.origins.push((self.text.len()..self.text.len(), *origin));
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), Infallible> {
        self.open.pop().into_iter().for_each(|at| self.origins[at].0.end = self.text.len());
        Ok(())
    }
}

pub(super) fn render(bindings: &[Binding]) -> Text {
    let (arena, mut text) = (Arena::new(), Text::default());
    let whole = Layout { arena: &arena, depth: 0 }.paragraphs(bindings).append(arena.hardline());
    let Ok(()) = whole.render_raw(WIDTH, &mut text);
    text
}

type Doc<'a> = DocBuilder<'a, Arena<'a, Origin>, Origin>;

/// What may stand somewhere without brackets, from tightest to loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Argument,
    Operand,
    /// Anything that does not reach as far right as it can.
    Closed,
    Open,
}

#[derive(Clone, Copy)]
struct Layout<'a> {
    arena: &'a Arena<'a, Origin>,
    depth: usize,
}

impl<'a> Layout<'a> {
    fn text(self, text: impl Into<String>) -> Doc<'a> {
        self.arena.text(text.into())
    }

    fn indent(self, by: isize, doc: Doc<'a>) -> Doc<'a> {
        if self.depth < DEEPEST { doc.nest(by) } else { doc }
    }

    /// `head`, then the rest on the same line or indented on the next.
    fn hanging(self, head: Doc<'a>, rest: Doc<'a>) -> Doc<'a> {
        head.append(self.indent(2, self.arena.line().append(rest))).group()
    }

    fn code(self, code: &Code, position: Position) -> Doc<'a> {
        let inner = Layout { depth: self.depth + 1, ..self };
        let (doc, needs) = grow(|| inner.node(&code.0, position));
        if needs > position { self.text("(").append(self.indent(1, doc)).append(")") } else { doc }
    }

    fn node(self, node: &Node, position: Position) -> (Doc<'a>, Position) {
        use Position::*;
        let line = || self.arena.line();
        match node {
            Node::Word(text) => (self.text(text), Argument),
            Node::Verbatim(span, text) => {
                let copy = self.text(text).annotate(Origin::Verbatim(*span));
                let is_word = text.chars().all(|c| c.is_alphanumeric() || "_'.".contains(c));
                let end =
                    if text.contains("//") { self.arena.hardline() } else { self.arena.nil() };
                (
                    if is_word {
                        copy
                    } else {
                        self.text("(").append(copy).append(end).append(")")
                    },
                    Argument,
                )
            }
            Node::At(span, code) => {
                (self.code(code, position).annotate(Origin::Construct(*span)), Argument)
            }
            Node::Call(head, arguments) => {
                let argument =
                    |code| self.indent(2, line().append(self.code(code, Argument))).group();
                (
                    self.code(head, Operand)
                        .append(self.arena.concat(arguments.iter().map(argument))),
                    Operand,
                )
            }
            Node::Infix(left, operator, right) => {
                let right = self.text(format!("{operator} ")).append(self.code(right, Operand));
                (self.hanging(self.code(left, Operand), right), Closed)
            }
            Node::Row([open, separator, close], parts) => {
                let each = if *separator == ";" { Closed } else { Open };
                let parts = parts.iter().map(|part| self.code(part, each));
                let inside = self.arena.intersperse(parts, self.text(*separator).append(line()));
                (self.text(*open).append(self.indent(1, inside)).append(*close).group(), Argument)
            }
            Node::Field(label, value) => {
                (self.hanging(self.text(format!("{label} =")), self.code(value, Open)), Argument)
            }
            Node::Fn(arms) => {
                (self.text("fn ").append(self.indent(1, self.arms(arms, Argument))).group(), Open)
            }
            Node::Case(subject, arms) => {
                let head = self
                    .text("case ")
                    .append(self.indent(2, self.code(subject, Closed)))
                    .append(" of");
                let first = self.arena.hardline().append("  ").flat_alt(" ");
                (head.append(first).append(self.arms(arms, Closed)).group(), Open)
            }
            Node::If([condition, yes, no]) => {
                let head = self.text("if ").append(self.code(condition, Closed)).append(" then");
                let otherwise = self.hanging(self.text("else"), self.code(no, Open));
                (
                    self.hanging(head, self.code(yes, Closed))
                        .append(line())
                        .append(otherwise)
                        .group(),
                    Open,
                )
            }
            Node::Let(bindings, body) => {
                let bindings =
                    self.arena.intersperse(bindings.iter().map(|it| self.binding(it)), line());
                let head = self.text("let ").append(self.indent(4, bindings));
                let body =
                    self.text("in ").append(self.indent(3, self.code(body, Open))).append(" end");
                (head.append(line()).append(body).group(), Argument)
            }
        }
    }

    fn arms(self, arms: &[Arm], patterns: Position) -> Doc<'a> {
        self.arena.concat(arms.iter().enumerate().map(|(number, arm)| {
            let body = self.code(
                &arm.body,
                if number + 1 == arms.len() { Position::Open } else { Position::Closed },
            );
            let rule = self.hanging(self.code(&arm.pattern, patterns).append(" =>"), body);
            let bar = if number == 0 { self.arena.nil() } else { self.arena.line().append("| ") };
            let whole = bar.append(self.indent(if arms.len() > 1 { 2 } else { 0 }, rule));
            if arm.is_fallback { whole.annotate(Origin::Fallback) } else { whole }
        }))
    }

    fn paragraphs(self, bindings: &[Binding]) -> Doc<'a> {
        let gap = self.arena.hardline().append(self.arena.hardline());
        self.arena.intersperse(bindings.iter().map(|binding| self.binding(binding)), gap)
    }

    fn binding(self, binding: &Binding) -> Doc<'a> {
        let equation = |head: Doc<'a>, value| {
            self.hanging(head.append(" ="), self.code(value, Position::Open))
        };
        match binding {
            Binding::Val(pattern, value) => {
                equation(self.text("val ").append(self.code(pattern, Position::Argument)), value)
            }
            Binding::Rec(functions) => {
                let keyword = |number| if number == 0 { "val rec" } else { "and" };
                let each = functions.iter().enumerate();
                let each = each.map(|(number, (name, value))| {
                    equation(self.text(format!("{} {name}", keyword(number))), value)
                });
                self.arena.intersperse(each, self.arena.hardline())
            }
            Binding::Type(name, constructors) => {
                let each = constructors.iter().map(|(name, argument)| match argument {
                    Some(ty) => self.text(format!("{name} of {ty}")),
                    None => self.text(name),
                });
                self.hanging(
                    self.text(format!("type {name} =")),
                    self.arena.intersperse(each, self.arena.line().append("| ")),
                )
            }
            Binding::Structure(name, inside) => {
                let body = self.arena.hardline().append(self.paragraphs(inside)).nest(2);
                self.text(format!("structure {name} = struct"))
                    .append(body)
                    .append(self.arena.hardline())
                    .append("end")
            }
            Binding::At(span, parts) => {
                let parts = parts.iter().map(|part| self.binding(part));
                self.arena
                    .intersperse(parts, self.arena.hardline())
                    .annotate(Origin::Construct(*span))
            }
        }
    }
}
