//! The nML that is generated, as a tree that knows where it needs brackets.

use std::rc::Rc;

use plkit_base::{Span, grow};

/// An expression or a pattern.
#[derive(Clone)]
pub(super) struct Code(pub(super) Rc<Node>);

pub(super) enum Node {
    Word(String),
    /// The text of a fragment, from this place.
    Verbatim(Span, String),
    /// What was generated for the construct at this place.
    At(Span, Code),
    Call(Code, Vec<Code>),
    Infix(Code, &'static str, Code),
    /// Its brackets, what separates its parts, and the parts.
    Row([&'static str; 3], Vec<Code>),
    Field(String, Code),
    Fn(Vec<Arm>),
    Case(Code, Vec<Arm>),
    If([Code; 3]),
    Let(Vec<Binding>, Code),
}

#[derive(Clone)]
pub(super) struct Arm {
    pub(super) pattern: Code,
    pub(super) body: Code,
    /// Whether the user wrote nothing for it, so that it can go if the other arms leave it nothing.
    pub(super) is_fallback: bool,
}

#[derive(Clone)]
pub(super) enum Binding {
    Val(Code, Code),
    Rec(Vec<(String, Code)>),
    /// A type with its constructors, and the types of their arguments.
    Type(String, Vec<(String, Option<String>)>),
    Structure(String, Vec<Binding>),
    /// What was generated for the declaration at this place.
    At(Span, Vec<Binding>),
}

impl Drop for Code {
    fn drop(&mut self) {
        if let Some(last) = Rc::get_mut(&mut self.0) {
            grow(|| *last = Node::Word(String::new()));
        }
    }
}

impl From<Node> for Code {
    fn from(node: Node) -> Code {
        Code(Rc::new(node))
    }
}

pub(super) fn word(text: impl Into<String>) -> Code {
    Node::Word(text.into()).into()
}

pub(super) fn integer(number: i64) -> Code {
    match number {
        0.. => word(number.to_string()),
        // The least integer is one more than can be written after a sign.
        ..-4_611_686_018_427_387_903 => word(format!("({} - 1)", number + 1)),
        _ => word(format!("({number})")),
    }
}

pub(super) fn string(text: &str) -> Code {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            _ if c.is_ascii_control() => quoted += &format!("\\{:03}", c as u8),
            _ => quoted.push(c),
        }
    }
    word(quoted + "\"")
}

pub(super) fn unit() -> Code {
    word("()")
}

pub(super) fn any() -> Code {
    word("_")
}

/// A tuple, which for one part is that part.
pub(super) fn tuple(parts: impl IntoIterator<Item = Code>) -> Code {
    let mut parts: Vec<Code> = parts.into_iter().collect();
    if parts.len() == 1 { parts.remove(0) } else { Node::Row(["(", ",", ")"], parts).into() }
}

pub(super) fn list(parts: impl IntoIterator<Item = Code>) -> Code {
    Node::Row(["[", ",", "]"], parts.into_iter().collect()).into()
}

pub(super) fn record<'f>(fields: impl IntoIterator<Item = (&'f str, Code)>) -> Code {
    let fields =
        fields.into_iter().map(|(label, value)| Node::Field(label.to_owned(), value).into());
    Node::Row(["{", ",", "}"], fields.collect()).into()
}

/// `a; b`
pub(super) fn sequence(steps: impl IntoIterator<Item = Code>) -> Code {
    let mut steps: Vec<Code> = steps.into_iter().collect();
    if steps.len() == 1 { steps.remove(0) } else { Node::Row(["(", ";", ")"], steps).into() }
}

pub(super) fn infix(left: Code, operator: &'static str, right: Code) -> Code {
    Node::Infix(left, operator, right).into()
}

pub(super) fn arm(pattern: Code, body: Code) -> Arm {
    Arm { pattern, body, is_fallback: false }
}

pub(super) fn otherwise(body: Code) -> Arm {
    Arm { pattern: any(), body, is_fallback: true }
}

pub(super) fn lambda(parameter: Code, body: Code) -> Code {
    Node::Fn(vec![arm(parameter, body)]).into()
}

pub(super) fn case(subject: Code, arms: impl IntoIterator<Item = Arm>) -> Code {
    Node::Case(subject, arms.into_iter().collect()).into()
}

pub(super) fn choice(condition: Code, yes: Code, no: Code) -> Code {
    Node::If([condition, yes, no]).into()
}

pub(super) fn let_in(mut bindings: Vec<Binding>, body: Code) -> Code {
    match &*body.0 {
        _ if bindings.is_empty() => body,
        Node::Let(more, inner) if more.len() < 8 => {
            bindings.extend(more.iter().cloned());
            Node::Let(bindings, inner.clone()).into()
        }
        _ => Node::Let(bindings, body).into(),
    }
}

impl Code {
    pub(super) fn of(self, arguments: impl IntoIterator<Item = Code>) -> Code {
        let arguments: Vec<Code> = arguments.into_iter().collect();
        if arguments.is_empty() { self } else { Node::Call(self, arguments).into() }
    }

    pub(super) fn at(self, span: Span) -> Code {
        match *self.0 {
            Node::Call(..) | Node::Infix(..) => Node::At(span, self).into(),
            _ => self,
        }
    }

    /// Its text if it is a name or a constant, which can be written any number of times.
    pub(super) fn as_word(&self) -> Option<&str> {
        if let Node::Word(text) = &*self.0 { Some(text) } else { None }
    }
}
