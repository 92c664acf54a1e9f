//! Reads type declarations written in the style of ML.

use plkit_base::Name;

use super::reader::{InterfaceError, NESTING, Reader, is_constructor, is_type_name};
use super::{Constructor, Declaration, Definition, Type, definition};

const BUILT_IN: [&str; 4] = ["int", "bool", "string", "unit"];

pub(super) fn parse(text: &str) -> Result<Vec<Declaration>, InterfaceError> {
    let mut parser = Parser::new(text, "type exp = CONST of int | ADD of exp * exp");
    let mut declarations = Vec::new();
    let mut offsets = Vec::new();
    while !parser.reader.peek().is_empty() {
        if declarations.is_empty() || !parser.reader.accept("and") {
            parser.reader.expect("type")?;
        }
        offsets.push(parser.reader.offset());
        declarations.push(parser.declaration(&declarations)?);
    }
    parser.check_names(&declarations)?;
    for (Declaration { name, .. }, offset) in declarations.iter().zip(offsets) {
        if !expands(&Type::Named(*name), &declarations, 0) {
            let message = format!("the alias `{name}` cannot be written out in full");
            let help = "only a type with constructors may refer to itself";
            return Err(InterfaceError::new(offset, message, help));
        }
    }
    Ok(declarations)
}

pub(super) fn parse_type(text: &str, declared: &[Declaration]) -> Result<Type, InterfaceError> {
    let mut parser = Parser::new(text, "(string * int) list");
    let ty = parser.ty(0)?;
    parser.reader.finish()?;
    parser.check_names(declared)?;
    Ok(ty)
}

/// Whether following the aliases in a type comes to an end.
fn expands(ty: &Type, declared: &[Declaration], depth: usize) -> bool {
    let inner = |part| depth < 4 * NESTING && expands(part, declared, depth + 1);
    match ty {
        Type::Tuple(parts) => parts.iter().all(inner),
        Type::List(element) => inner(element),
        Type::Named(name) => match definition(declared, *name) {
            Some(Definition::Alias(target)) => inner(target),
            _ => true,
        },
        _ => true,
    }
}

struct Parser<'a> {
    reader: Reader<'a>,
    /// Each use of a type's name with its offset, to be checked once all are declared.
    uses: Vec<(usize, Name)>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, example: &'static str) -> Parser<'a> {
        Parser { reader: Reader::new(text, example), uses: Vec::new() }
    }

    fn check_names(&self, declared: &[Declaration]) -> Result<(), InterfaceError> {
        let unknown = self.uses.iter().find(|(_, name)| definition(declared, *name).is_none());
        let Some((offset, name)) = unknown else { return Ok(()) };
        let known = declared.iter().map(|declaration| declaration.name.as_str()).chain(BUILT_IN);
        Err(InterfaceError::unknown(*offset, "type", name, known))
    }

    fn declaration(&mut self, earlier: &[Declaration]) -> Result<Declaration, InterfaceError> {
        let word = self.reader.peek();
        if !is_type_name(word) {
            return Err(self.reader.expected("the name of a type"));
        }
        if BUILT_IN.contains(&word) || definition(earlier, word.into()).is_some() {
            return Err(self.repeated("type"));
        }
        let name = self.reader.take().into();
        self.reader.expect("=")?;
        let definition = if self.reader.accept("|") || is_constructor(self.reader.peek()) {
            Definition::Variant(self.constructors()?)
        } else {
            Definition::Alias(self.ty(0)?)
        };
        Ok(Declaration { name, definition })
    }

    fn repeated(&self, kind: &str) -> InterfaceError {
        let message = format!("there is already a {kind} `{}`", self.reader.peek());
        InterfaceError::new(self.reader.offset(), message, "remove or rename this one")
    }

    fn constructors(&mut self) -> Result<Vec<Constructor>, InterfaceError> {
        let mut constructors: Vec<Constructor> = Vec::new();
        loop {
            if !is_constructor(self.reader.peek()) {
                return Err(self.reader.expected("a constructor"));
            }
            if constructors.iter().any(|earlier| earlier.name == self.reader.peek()) {
                return Err(self.repeated("constructor"));
            }
            let name = self.reader.take().into();
            let arguments = if self.reader.accept("of") { self.factors(0)? } else { Vec::new() };
            constructors.push(Constructor { name, arguments });
            if !self.reader.accept("|") {
                return Ok(constructors);
            }
        }
    }

    fn ty(&mut self, depth: usize) -> Result<Type, InterfaceError> {
        let mut factors = self.factors(depth)?;
        Ok(if factors.len() == 1 { factors.remove(0) } else { Type::Tuple(factors) })
    }

    fn factors(&mut self, depth: usize) -> Result<Vec<Type>, InterfaceError> {
        let mut factors = vec![self.factor(depth)?];
        while self.reader.accept("*") {
            factors.push(self.factor(depth)?);
        }
        Ok(factors)
    }

    fn factor(&mut self, mut depth: usize) -> Result<Type, InterfaceError> {
        let mut ty = self.atom(depth)?;
        while self.reader.accept("list") {
            depth = self.reader.deeper(depth)?;
            ty = Type::List(Box::new(ty));
        }
        Ok(ty)
    }

    fn atom(&mut self, depth: usize) -> Result<Type, InterfaceError> {
        if self.reader.accept("(") {
            let ty = self.ty(self.reader.deeper(depth)?)?;
            self.reader.expect(")")?;
            return Ok(ty);
        }
        let ty = match self.reader.peek() {
            "int" => Type::Int,
            "bool" => Type::Bool,
            "string" => Type::Str,
            "unit" => Type::Tuple(Vec::new()),
            "_" => Type::Opaque,
            word if is_type_name(word) => {
                self.uses.push((self.reader.offset(), word.into()));
                Type::Named(word.into())
            }
            _ => return Err(self.reader.expected("a type")),
        };
        self.reader.take();
        Ok(ty)
    }
}

#[cfg(test)]
mod tests {
    use crate::Interface;

    #[test]
    fn types_print_as_they_were_written() {
        let cases = ["A", "B of int * var", "C of (int * var)", "D of (var * _) list list * unit"];
        let text = format!("type t = (* cases *) | {} and var = string", cases.join(" | "));
        let interface = Interface::parse(&text).unwrap();
        let printed: Vec<_> = interface.constructors().map(ToString::to_string).collect();
        assert_eq!(printed, cases);
    }

    #[test]
    fn faults_are_located() {
        let deep = format!("type t = {}", "(".repeat(100_000));
        for (text, offset, words) in [
            ("type exp = A of epx", 16, "did you mean `exp`?"),
            ("type t = A of int lsit", 18, "did you mean `list`?"),
            ("type t = A | A", 13, "already a constructor"),
            ("type t = A and t = B", 15, "already a type"),
            ("type t = u list and u = t", 5, "refer to itself"),
            ("type t = A of", 13, "the text ends"),
            ("type t = 가", 9, "found `가`"),
            (&deep, 42, "nested"),
        ] {
            let error = Interface::parse(text).unwrap_err();
            assert_eq!(error.offset, offset, "{error:?}");
            assert!(format!("{} {}", error.message, error.help).contains(words), "{error:?}");
        }
    }
}
