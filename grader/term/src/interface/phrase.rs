//! Parses the part of OCaml in which assignments list calls and answers, as yet without types.

use plkit_base::grow;

use super::reader::{InterfaceError, Reader};
use crate::code::COMPARISONS;

/// How deeply a value may nest. Terms are compared and dropped by recursion.
const DEPTH: usize = 1_000;
/// The binary operators, the loosest first.
const LEVELS: [&[&str]; 3] = [&COMPARISONS, &["+", "-"], &["*", "/", "mod"]];
const KEYWORDS: [&str; 5] = ["fun", "if", "then", "else", "mod"];

/// An expression, and the byte at which it starts.
#[derive(Debug)]
pub(super) struct Phrase<'a> {
    pub(super) offset: usize,
    pub(super) form: Form<'a>,
}

#[derive(Debug)]
pub(super) enum Form<'a> {
    Int(i64),
    Str(String),
    Char(String),
    Word(&'a str),
    Apply(Vec<Phrase<'a>>),
    Tuple(Vec<Phrase<'a>>),
    List(Vec<Phrase<'a>>),
    Record(Vec<(&'a str, Phrase<'a>)>),
    Lambda(Vec<Phrase<'a>>, Box<Phrase<'a>>),
    If(Box<[Phrase<'a>; 3]>),
    Binary(&'static str, Box<[Phrase<'a>; 2]>),
}

type Parsed<'a> = Result<Phrase<'a>, InterfaceError>;

pub(super) fn parse(text: &str) -> Parsed<'_> {
    let mut parser = Parser(Reader::new(text, "filter (fun x -> x > 0) [1; -2]"));
    let phrase = parser.expression(0)?;
    parser.0.finish()?;
    Ok(phrase)
}

struct Parser<'a>(Reader<'a>);

impl<'a> Parser<'a> {
    fn expression(&mut self, depth: usize) -> Parsed<'a> {
        let (offset, depth) = (self.0.offset(), self.0.deeper_than(depth, DEPTH)?);
        grow(|| {
            let form = if self.0.accept("fun") {
                let mut patterns = vec![self.atom(depth)?];
                while !self.0.accept_signs("->") {
                    patterns.push(self.atom(depth)?);
                }
                Form::Lambda(patterns, self.expression(depth)?.into())
            } else if self.0.accept("if") {
                let condition = self.expression(depth)?;
                self.0.expect("then")?;
                let yes = self.expression(depth)?;
                self.0.expect("else")?;
                Form::If([condition, yes, self.expression(depth)?].into())
            } else {
                return self.binary(0, depth);
            };
            Ok(Phrase { offset, form })
        })
    }

    fn binary(&mut self, level: usize, mut depth: usize) -> Parsed<'a> {
        let Some(operators) = LEVELS.get(level) else { return self.application(depth) };
        let mut left = self.binary(level + 1, depth)?;
        while let Some(operator) = operators.iter().find(|operator| self.0.accept_signs(operator)) {
            depth = self.0.deeper_than(depth, DEPTH)?;
            let (offset, right) = (left.offset, self.binary(level + 1, depth)?);
            left = Phrase { offset, form: Form::Binary(operator, [left, right].into()) };
        }
        Ok(left)
    }

    fn application(&mut self, depth: usize) -> Parsed<'a> {
        let offset = self.0.offset();
        if self.0.accept("-") {
            let form = match self.atom(depth)? {
                Phrase { form: Form::Int(number), .. } => Form::Int(-number),
                operand => {
                    Form::Binary("-", [Phrase { offset, form: Form::Int(0) }, operand].into())
                }
            };
            return Ok(Phrase { offset, form });
        }
        let mut parts = vec![self.atom(depth)?];
        while self.is_at_atom() {
            parts.push(self.atom(depth)?);
        }
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            Phrase { offset, form: Form::Apply(parts) }
        })
    }

    fn is_at_atom(&self) -> bool {
        let word = self.0.peek();
        word.starts_with(|c: char| c.is_ascii_alphanumeric() || "_'\"([{".contains(c))
            && !KEYWORDS.contains(&word)
    }

    fn atom(&mut self, depth: usize) -> Parsed<'a> {
        let (offset, word) = (self.0.offset(), self.0.peek());
        let form = match word.chars().next().filter(|_| self.is_at_atom()) {
            None => return Err(self.0.expected("a value")),
            Some('"') => Form::Str(self.0.quoted('"')?),
            Some('\'') => Form::Char(self.0.quoted('\'')?),
            Some('(') => {
                let mut parts = self.several(",", ")", |parser| parser.expression(depth))?;
                if parts.len() == 1 { parts.remove(0).form } else { Form::Tuple(parts) }
            }
            Some('[') => Form::List(self.several(";", "]", |parser| parser.expression(depth))?),
            Some('{') => Form::Record(self.several(";", "}", |parser| {
                let name = parser.0.take();
                parser.0.expect("=")?;
                Ok((name, parser.expression(depth)?))
            })?),
            Some('0'..='9') => {
                let number =
                    word.replace('_', "").parse().map_err(|_| self.0.expected("an integer"))?;
                self.0.take();
                Form::Int(number)
            }
            Some(_) => Form::Word(self.0.take()),
        };
        Ok(Phrase { offset, form })
    }

    /// The items between the bracket at hand and its `end`.
    fn several<T>(
        &mut self,
        separator: &str,
        end: &str,
        mut item: impl FnMut(&mut Self) -> Result<T, InterfaceError>,
    ) -> Result<Vec<T>, InterfaceError> {
        self.0.take();
        let mut items = Vec::new();
        while !self.0.accept(end) {
            items.push(item(self)?);
            if self.0.peek() != end && !self.0.accept(separator) {
                return Err(self.0.expected(&format!("`{separator}` or `{end}`")));
            }
        }
        Ok(items)
    }
}
