//! What a submission must define, as data that belongs to no submission language.

mod declarations;
mod function;
mod instances;
mod phrase;
mod reader;
mod signatures;
mod values;
mod written;

use std::collections::BTreeMap;
use std::fmt;

use plkit_base::Name;

pub use function::{Expression, Function, Way};
pub use instances::Guise;
pub use reader::InterfaceError;
pub use written::{Body, Signature, Written, WrittenType};

/// The types and functions through which a submission is tested.
#[derive(Clone, Debug, Default)]
pub struct Interface {
    written_types: Vec<WrittenType>,
    signatures: Vec<Signature>,
    declarations: Vec<Declaration>,
    /// One for each declaration.
    instances: Vec<instances::Instance>,
    functions: Vec<Function>,
    spellings: BTreeMap<Name, Name>,
    support: String,
}

/// A named type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    /// The name.
    pub name: Name,
    /// What it stands for.
    pub definition: Definition,
}

/// The right-hand side of a [`Declaration`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Definition {
    /// Another name for a type.
    Alias(Type),
    /// The constructors that a submission must have. Any others come back as opaque.
    Variant(Vec<Constructor>),
}

/// One case of a variant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constructor {
    /// Its name in terms; [`Interface::spelling`] gives the submission's.
    pub name: Name,
    /// `A of int * int` has two, `B of (int * int)` one.
    pub arguments: Vec<Type>,
}

/// The type of a [`Term`](crate::Term).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    /// `int`.
    Int,
    /// `bool`.
    Bool,
    /// `string`.
    Str,
    /// `a * b`; the empty one is `unit`.
    Tuple(Vec<Type>),
    /// `a list`.
    List(Box<Type>),
    /// A declared type.
    Named(Name),
    /// `_`: a part that is never looked into.
    Opaque,
}

/// A [`Type`] seen through its aliases.
#[derive(Clone, Copy, Debug)]
pub enum Shape<'a> {
    /// `int`.
    Int,
    /// `bool`.
    Bool,
    /// `string`.
    Str,
    /// A tuple of these parts.
    Tuple(&'a [Type]),
    /// A list of these elements.
    List(&'a Type),
    /// The variant of this name.
    Variant(Name, &'a [Constructor]),
    /// `_`, or a name that this interface does not declare.
    Opaque,
}

impl Interface {
    /// An interface with no function yet, from text such as
    /// `type exp = VAR of var | ADD of exp * exp and var = string`.
    ///
    /// Any type may refer to any other, whatever their order.
    pub fn parse(types: &str) -> Result<Interface, InterfaceError> {
        let written_types = declarations::parse(types)?;
        let closed = written_types.iter().filter(|declared| declared.parameters.is_empty());
        let closed: Vec<_> = closed.map(|declared| Written::named(&declared.name)).collect();
        let mut interface = Interface { written_types, ..Interface::default() };
        interface.instantiate(&closed)?;
        Ok(interface)
    }

    /// Reads a plain type such as `(var * int) list` or `value * _`.
    pub fn parse_type(&self, text: &str) -> Result<Type, InterfaceError> {
        let (written, mut copy) = (self.parse_written(text)?, self.clone());
        let mut variables = Vec::new();
        written.collect_variables(&mut variables);
        let mut plain = copy.instantiate(&[written])?;
        if !variables.is_empty() || copy.declarations.len() > self.declarations.len() {
            let message = format!("`{text}` is not a plain type");
            return Err(InterfaceError::new(0, message, "give it a name among the types"));
        }
        Ok(plain.remove(0))
    }

    /// Reads any type, such as `('a -> bool) -> 'a tree option`.
    pub fn parse_written(&self, text: &str) -> Result<Written, InterfaceError> {
        declarations::parse_type(text, &self.written_types)
    }

    /// The types as they were declared, in order.
    pub fn written_types(&self) -> &[WrittenType] {
        &self.written_types
    }

    /// Says that submissions write `spelling` for the declared constructor `name`.
    pub fn rename(&mut self, name: &str, spelling: &str) -> Result<(), InterfaceError> {
        let cases = self.written_types.iter().flat_map(|declared| match &declared.body {
            Body::Variant(cases) => &cases[..],
            _ => &[],
        });
        let declared = || cases.clone().map(|(name, _)| name.as_str());
        if !declared().any(|known| known == name) {
            return Err(InterfaceError::unknown(0, "constructor", name, declared()));
        }
        if !reader::is_constructor(spelling) {
            let message = format!("`{spelling}` cannot be the name of a constructor");
            return Err(InterfaceError::new(0, message, "write one word with a capital first"));
        }
        self.spellings.insert(name.into(), spelling.into());
        Ok(())
    }

    /// The declared types without parameters, in order, and then the instances in use.
    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }

    /// The constructors of all declared types.
    pub fn constructors(&self) -> impl Iterator<Item = &Constructor> {
        let authors = (0..self.declarations.len()).filter(|&index| self.is_authors(index));
        authors.flat_map(|index| match &self.declarations[index].definition {
            Definition::Alias(_) => &[][..],
            Definition::Variant(constructors) => constructors,
        })
    }

    /// OCaml modules that a submission may use as if they were other files beside it.
    pub fn support(&self) -> &str {
        &self.support
    }

    /// The same interface, with these for its [`Interface::support`].
    pub fn supported_by(self, support: String) -> Interface {
        Interface { support, ..self }
    }

    /// The same types, with no function.
    pub fn without_functions(&self) -> Interface {
        Interface { functions: Vec::new(), signatures: Vec::new(), ..self.clone() }
    }

    /// The same interface, with every constructor written as it is declared.
    pub fn without_spellings(&self) -> Interface {
        Interface { spellings: BTreeMap::new(), ..self.clone() }
    }

    /// The functions, in order.
    pub fn functions(&self) -> &[Function] {
        &self.functions
    }

    /// The function of this name, and its index.
    pub fn function(&self, name: Name) -> Option<(usize, &Function)> {
        self.functions.iter().enumerate().find(|(_, function)| function.name == name)
    }

    /// How submissions write a constructor.
    pub fn spelling(&self, constructor: Name) -> Name {
        self.spellings.get(&constructor).copied().unwrap_or(constructor)
    }

    /// What a type is, once its aliases are followed.
    pub fn shape<'a>(&'a self, mut ty: &'a Type) -> Shape<'a> {
        loop {
            return match ty {
                Type::Int => Shape::Int,
                Type::Bool => Shape::Bool,
                Type::Str => Shape::Str,
                Type::Tuple(parts) => Shape::Tuple(parts),
                Type::List(element) => Shape::List(element),
                Type::Opaque => Shape::Opaque,
                Type::Named(name) => match definition(&self.declarations, *name) {
                    Some(Definition::Variant(constructors)) => Shape::Variant(*name, constructors),
                    Some(Definition::Alias(target)) => {
                        ty = target;
                        continue;
                    }
                    None => Shape::Opaque,
                },
            };
        }
    }
}

fn definition(declarations: &[Declaration], name: Name) -> Option<&Definition> {
    declarations.iter().find(|declaration| declaration.name == name).map(|found| &found.definition)
}

/// Writes `a * b`, with parentheses round any part that is a product itself.
fn write_product(f: &mut fmt::Formatter<'_>, parts: &[Type]) -> fmt::Result {
    for (index, part) in parts.iter().enumerate() {
        f.write_str(if index == 0 { "" } else { " * " })?;
        match part {
            Type::Tuple(inner) if !inner.is_empty() => write!(f, "({part})")?,
            _ => write!(f, "{part}")?,
        }
    }
    Ok(())
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Int => f.write_str("int"),
            Type::Bool => f.write_str("bool"),
            Type::Str => f.write_str("string"),
            Type::Tuple(parts) if parts.is_empty() => f.write_str("unit"),
            Type::Tuple(parts) => write_product(f, parts),
            Type::List(element) => {
                write_product(f, std::slice::from_ref(element))?;
                f.write_str(" list")
            }
            Type::Named(name) => f.write_str(name),
            Type::Opaque => f.write_str("_"),
        }
    }
}

impl fmt::Display for Constructor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.name, if self.arguments.is_empty() { "" } else { " of " })?;
        write_product(f, &self.arguments)
    }
}
