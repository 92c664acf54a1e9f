//! Reads types and their declarations, written in the style of ML.

use plkit_base::Name;

use super::reader::{InterfaceError, NESTING, Reader, is_constructor, is_type_name};
use super::written::{Body, Written, WrittenType};

/// The built-in types, each with the number of its arguments.
const BUILT_IN: [(&str, usize); 7] =
    [("int", 0), ("bool", 0), ("string", 0), ("unit", 0), ("list", 1), ("char", 0), ("option", 1)];
/// Those of them that an assignment may declare in its own way.
const YIELDING: [&str; 2] = ["char", "option"];
/// Types that ML has, but whose values cannot be made, sent or fairly compared.
const UNTESTABLE: [&str; 9] =
    ["float", "real", "array", "ref", "exn", "bytes", "int32", "int64", "lazy_t"];

pub(super) fn parse(text: &str) -> Result<Vec<WrittenType>, InterfaceError> {
    let mut parser = Parser::new(text, "type exp = CONST of int | ADD of exp * exp");
    let mut declarations = Vec::new();
    let mut offsets = Vec::new();
    while !parser.reader.peek().is_empty() {
        if declarations.is_empty() || !parser.reader.accept("and") {
            parser.reader.expect("type")?;
        }
        offsets.push(parser.reader.offset());
        declarations.push(parser.declaration(&declarations)?);
        parser.reader.accept_signs(";;");
    }
    parser.check_names(&declarations)?;
    for (WrittenType { name, .. }, offset) in declarations.iter().zip(offsets) {
        if !expands(&Written::named(name), &declarations, 0) {
            let message = format!("the alias `{name}` cannot be written out in full");
            let help = "only a type with constructors may refer to itself";
            return Err(InterfaceError::new(offset, message, help));
        }
    }
    Ok(declarations)
}

pub(super) fn parse_type(text: &str, declared: &[WrittenType]) -> Result<Written, InterfaceError> {
    let mut parser = Parser::new(text, "(string * int) list");
    let ty = parser.ty(0)?;
    parser.reader.finish()?;
    parser.check_names(declared)?;
    Ok(ty)
}

fn find(declared: &[WrittenType], name: Name) -> Option<&WrittenType> {
    declared.iter().find(|declaration| declaration.name == name)
}

/// Whether following the aliases in a type comes to an end.
fn expands(ty: &Written, declared: &[WrittenType], depth: usize) -> bool {
    let target = match ty {
        Written::Applied(name, _) => match find(declared, *name) {
            Some(WrittenType { body: Body::Alias(target), .. }) => Some(target),
            _ => None,
        },
        _ => None,
    };
    let mut inner = ty.parts().into_iter().chain(target);
    inner.all(|part| depth < 4 * NESTING && expands(part, declared, depth + 1))
}

struct Parser<'a> {
    reader: Reader<'a>,
    /// The offset, name and number of arguments of each use of a type, checked once all are declared.
    uses: Vec<(usize, Name, usize)>,
    /// The variables that may be used, within a declaration.
    variables: Option<Vec<Name>>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, example: &'static str) -> Parser<'a> {
        Parser { reader: Reader::new(text, example), uses: Vec::new(), variables: None }
    }

    fn check_names(&self, declared: &[WrittenType]) -> Result<(), InterfaceError> {
        let own = declared.iter().map(|ty| (ty.name.as_str(), ty.parameters.len()));
        let known: Vec<_> = own.chain(BUILT_IN).collect();
        for &(offset, name, given) in &self.uses {
            let names = known.iter().map(|&(name, _)| name);
            return Err(match known.iter().find(|(other, _)| name == *other) {
                Some(&(_, wanted)) if wanted == given => continue,
                Some(&(_, wanted)) => {
                    let takes = plkit_base::counted(wanted, "argument");
                    let message = format!("the type `{name}` takes {takes}, not {given}");
                    InterfaceError::new(offset, message, "arguments come first, as in `int list`")
                }
                None if UNTESTABLE.contains(&name.as_str()) => untestable(offset, &name),
                None => InterfaceError::unknown(offset, "type", &name, names),
            });
        }
        Ok(())
    }

    fn declaration(&mut self, earlier: &[WrittenType]) -> Result<WrittenType, InterfaceError> {
        let parameters = self.parameters()?;
        let word = self.reader.peek();
        if !is_type_name(word) {
            return Err(self.reader.expected("the name of a type"));
        }
        let is_fixed = BUILT_IN.iter().any(|&(name, _)| name == word) && !YIELDING.contains(&word);
        if is_fixed || find(earlier, word.into()).is_some() {
            return Err(self.repeated("type"));
        }
        let name = self.reader.take().into();
        self.reader.expect("=")?;
        self.variables = Some(parameters.clone());
        let body = if self.reader.accept("|") || is_constructor(self.reader.peek()) {
            Body::Variant(self.constructors()?)
        } else if self.reader.accept("{") {
            Body::Record(self.fields()?)
        } else {
            Body::Alias(self.ty(0)?)
        };
        Ok(WrittenType { name, parameters, body })
    }

    fn parameters(&mut self) -> Result<Vec<Name>, InterfaceError> {
        let is_list = self.reader.accept("(");
        let mut parameters = Vec::new();
        while self.reader.peek().starts_with('\'') {
            parameters.push(self.reader.take().into());
            if !(is_list && self.reader.accept(",")) {
                break;
            }
        }
        if is_list {
            self.reader.expect(")")?;
        }
        Ok(parameters)
    }

    fn repeated(&self, kind: &str) -> InterfaceError {
        let message = format!("there is already a {kind} `{}`", self.reader.peek());
        InterfaceError::new(self.reader.offset(), message, "remove or rename this one")
    }

    fn constructors(&mut self) -> Result<Vec<(Name, Vec<Written>)>, InterfaceError> {
        let mut constructors: Vec<(Name, _)> = Vec::new();
        loop {
            if !is_constructor(self.reader.peek()) {
                return Err(self.reader.expected("a constructor"));
            }
            if constructors.iter().any(|(earlier, _)| *earlier == self.reader.peek()) {
                return Err(self.repeated("constructor"));
            }
            let name = self.reader.take().into();
            let arguments = if self.reader.accept("of") { self.factors(0)? } else { Vec::new() };
            constructors.push((name, arguments));
            if !self.reader.accept("|") {
                return Ok(constructors);
            }
        }
    }

    fn fields(&mut self) -> Result<Vec<(Name, Written)>, InterfaceError> {
        let mut fields: Vec<(Name, _)> = Vec::new();
        while fields.is_empty() || !self.reader.accept("}") {
            self.reader.accept("mutable");
            if !is_type_name(self.reader.peek()) {
                return Err(self.reader.expected("the name of a field"));
            }
            if fields.iter().any(|(earlier, _)| *earlier == self.reader.peek()) {
                return Err(self.repeated("field"));
            }
            let name = self.reader.take().into();
            self.reader.expect(":")?;
            fields.push((name, self.ty(0)?));
            if self.reader.peek() != "}" && !self.reader.accept(",") {
                self.reader.expect(";")?;
            }
        }
        Ok(fields)
    }

    fn ty(&mut self, depth: usize) -> Result<Written, InterfaceError> {
        let mut factors = self.factors(depth)?;
        let left = if factors.len() == 1 { factors.remove(0) } else { Written::Tuple(factors) };
        if !self.reader.accept_signs("->") {
            return Ok(left);
        }
        Ok(Written::Function(left.into(), self.ty(self.reader.deeper(depth)?)?.into()))
    }

    fn factors(&mut self, depth: usize) -> Result<Vec<Written>, InterfaceError> {
        let mut factors = vec![self.factor(depth)?];
        while self.reader.accept("*") {
            factors.push(self.factor(depth)?);
        }
        Ok(factors)
    }

    /// Some arguments, and the types that are applied to them in turn.
    fn factor(&mut self, mut depth: usize) -> Result<Written, InterfaceError> {
        let mut arguments = self.arguments(depth)?;
        while is_type_name(self.reader.peek()) {
            depth = self.reader.deeper(depth)?;
            self.uses.push((self.reader.offset(), self.reader.peek().into(), arguments.len()));
            arguments = vec![match self.reader.take() {
                "unit" => Written::Tuple(Vec::new()),
                name => Written::Applied(name.into(), arguments),
            }];
        }
        match self.reader.peek() {
            word if word.contains('.') => Err(untestable(self.reader.offset(), word)),
            _ if arguments.len() == 1 => Ok(arguments.remove(0)),
            _ => Err(self.reader.expected("a type")),
        }
    }

    fn arguments(&mut self, depth: usize) -> Result<Vec<Written>, InterfaceError> {
        let mut arguments = Vec::new();
        if self.reader.accept("(") {
            while arguments.is_empty() || self.reader.accept(",") {
                arguments.push(self.ty(self.reader.deeper(depth)?)?);
            }
            self.reader.expect(")")?;
        } else if self.reader.accept("_") {
            arguments.push(Written::Opaque);
        } else if self.reader.peek().starts_with('\'') {
            let name = self.reader.peek().into();
            if self.variables.as_ref().is_some_and(|variables| !variables.contains(&name)) {
                let message = format!("`{name}` is not a parameter of this type");
                let help = format!("declare it, as in `type {name} t = ...`");
                return Err(InterfaceError::new(self.reader.offset(), message, help));
            }
            self.reader.take();
            arguments.push(Written::Variable(name));
        }
        Ok(arguments)
    }
}

fn untestable(offset: usize, name: &str) -> InterfaceError {
    let help = "use int, bool, char, string, tuples, lists, options, functions and declared types";
    InterfaceError::new(offset, format!("there is no generator for the type `{name}`"), help)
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
            ("type t = A of float", 14, "no generator"),
            ("type t = A of int Queue.t", 18, "no generator"),
            ("type t = A of 'a", 14, "not a parameter"),
            ("type 'a t = A of t", 17, "takes 1 argument"),
            ("type 'a t = A of ('a * 'a) t and u = int t", 0, "too large"),
            (&deep, 42, "nested"),
        ] {
            let error = Interface::parse(text).unwrap_err();
            assert_eq!(error.offset, offset, "{error:?}");
            assert!(format!("{} {}", error.message, error.help).contains(words), "{error:?}");
        }
    }
}
