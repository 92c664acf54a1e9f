//! A function of the interface, and the ways in which a submission may offer it.

use plkit_base::{Name, nearest};

use super::Type;
use super::reader::{InterfaceError, Reader};

/// A function that tests call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    /// Its name in a [`Call`](crate::Call).
    pub name: Name,
    /// The names and types of a call's arguments.
    pub parameters: Vec<(Name, Type)>,
    /// The type of its result.
    pub result: Type,
    /// The alternative ways to call it, the preferred one first.
    pub ways: Vec<Way>,
}

/// One way to call a function, such as `eval exp empty_env`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Way {
    /// The way as it was written.
    pub text: String,
    /// The same, parsed.
    pub expression: Expression,
}

/// A part of a [`Way`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expression {
    /// The argument for the parameter at this index.
    Parameter(usize),
    /// Something that the submission defines: `eval`, `Env.empty`.
    Own(Name),
    /// A function, then its curried arguments.
    Apply(Vec<Expression>),
    /// A tuple; the empty one is unit.
    Tuple(Vec<Expression>),
    /// `[]`.
    EmptyList,
}

impl Function {
    /// A function with no way to call it yet.
    pub fn new(name: &str, parameters: Vec<(Name, Type)>, result: Type) -> Function {
        Function { name: name.into(), parameters, result, ways: Vec::new() }
    }

    /// Adds a way to call it, such as `eval exp empty_env` or `eval ([], exp)`.
    ///
    /// Parameters' names stand for the arguments. Other words are the submission's own.
    pub fn add_way(&mut self, text: &str) -> Result<(), InterfaceError> {
        let mut reader = Reader::new(text, "eval exp empty_env");
        let expression = self.application(&mut reader, 0)?;
        reader.finish()?;
        let way = Way { text: text.trim().to_owned(), expression };
        if way.own_names().is_empty() {
            let message = "this call uses nothing that a submission defines".to_owned();
            return Err(InterfaceError::new(0, message, "begin with the function's name"));
        }
        for (index, (name, _)) in self.parameters.iter().enumerate() {
            if !way.expression.leaves().contains(&&Expression::Parameter(index)) {
                return Err(unused(name, text, &way));
            }
        }
        self.ways.push(way);
        Ok(())
    }

    fn application(&self, reader: &mut Reader, depth: usize) -> Result<Expression, InterfaceError> {
        let mut parts = vec![self.atom(reader, depth)?];
        while !matches!(reader.peek(), "" | ")" | ",") {
            parts.push(self.atom(reader, depth)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Expression::Apply(parts) })
    }

    fn atom(&self, reader: &mut Reader, depth: usize) -> Result<Expression, InterfaceError> {
        if reader.accept("[") {
            return reader.expect("]").map(|()| Expression::EmptyList);
        }
        if reader.accept("(") {
            let mut parts = Vec::new();
            while !reader.accept(")") {
                if !parts.is_empty() && !reader.accept(",") {
                    return Err(reader.expected("`)`"));
                }
                parts.push(self.application(reader, reader.deeper(depth)?)?);
            }
            return Ok(if parts.len() == 1 { parts.remove(0) } else { Expression::Tuple(parts) });
        }
        if !reader.peek().starts_with(|c: char| c.is_ascii_alphabetic()) {
            return Err(reader.expected("a name"));
        }
        let word = reader.take();
        let parameter = self.parameters.iter().position(|(name, _)| *name == word);
        Ok(parameter.map_or_else(|| Expression::Own(word.into()), Expression::Parameter))
    }
}

fn unused(parameter: &str, text: &str, way: &Way) -> InterfaceError {
    let message = format!("this call does not use the parameter `{parameter}`");
    match nearest(parameter, way.own_names().iter().map(|name| name.as_str())) {
        Some(near) => {
            let help = format!("did you mean `{parameter}` in place of `{near}`?");
            InterfaceError::new(text.rfind(near).unwrap_or(0), message, help)
        }
        None => InterfaceError::new(0, message, format!("write `{parameter}` where it is passed")),
    }
}

impl Way {
    /// What a submission must define to be called this way, the function first.
    /// The module `Plkit` is the grader's.
    pub fn own_names(&self) -> Vec<Name> {
        let own = |leaf: &Expression| match leaf {
            Expression::Own(name) if !name.starts_with("Plkit.") => Some(*name),
            _ => None,
        };
        self.expression.leaves().into_iter().filter_map(own).collect()
    }
}

impl Expression {
    /// The parts that have no parts, from left to right.
    pub fn leaves(&self) -> Vec<&Expression> {
        match self {
            Expression::Apply(parts) | Expression::Tuple(parts) => {
                parts.iter().flat_map(Expression::leaves).collect()
            }
            leaf => vec![leaf],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Expression::*;
    use super::*;

    fn eval() -> Function {
        Function::new("eval", vec![("exp".into(), Type::Int)], Type::Int)
    }

    #[test]
    fn tells_parameters_from_the_submissions_names() {
        let mut function = eval();
        function.add_way("eval (exp, []) Env.empty").unwrap();
        let pair = Tuple(vec![Parameter(0), EmptyList]);
        let expected = Apply(vec![Own("eval".into()), pair, Own("Env.empty".into())]);
        assert_eq!(function.ways[0].expression, expected);
    }

    #[test]
    fn refuses_a_call_that_cannot_be_meant() {
        for (text, offset) in [("eval epx", 5), ("exp", 0), ("eval (exp", 9), ("eval exp; 1", 8)] {
            assert_eq!(eval().add_way(text).unwrap_err().offset, offset, "{text}");
        }
    }
}
