//! What is declared, as those who print types and values need to see it.

use std::rc::Rc;

use plkit_base::{Diagnostic, Limit, Name, Span};
use plkit_nml_core::{Constructor, Exception, Var};
use plkit_nml_syntax::LongName;
use plkit_typesys::{Letters, Scheme, Type};

use crate::Elaborator;
use crate::scope::{Entry, Exports, Key, Meaning, Space, TypeEntry, Value};
use crate::types::{Head, TypeFunction, numeric_label};

const WEAK: &str = "'_weak";

/// A value, type, exception or module that is declared at top level.
#[derive(Clone, Debug)]
pub struct Item(Key, Entry);

impl Item {
    /// Constructors are shown with their types.
    pub(crate) fn all(exports: Exports) -> Vec<Item> {
        let is_constructor = |entry: &Entry| {
            matches!(entry, Entry::Value(Value { meaning: Meaning::Constructor(..), .. }))
        };
        let shown = exports.into_iter().filter(|(_, entry)| !is_constructor(entry));
        shown.map(|(key, entry)| Item(key, entry)).collect()
    }

    /// Its name.
    pub fn name(&self) -> Name {
        self.0.1
    }

    /// Its variable and type, if it is a value.
    pub fn value(&self) -> Option<(Var, Type)> {
        match self.1 {
            Entry::Value(Value { scheme, meaning: Meaning::Variable(var) }) => {
                Some((var, scheme.body()))
            }
            _ => None,
        }
    }
}

/// The outermost layer of a type.
#[derive(Clone, Debug)]
pub enum Shape {
    /// `int`
    Int,
    /// `real`
    Real,
    /// `char`
    Char,
    /// `string`
    String,
    /// `unit`
    Unit,
    /// A list of these.
    List(Type),
    /// An array of these.
    Array(Type),
    /// A reference to this.
    Ref(Type),
    /// `exn`
    Exn,
    /// The fields in the order of their indices. A tuple has the labels `0`, `1` and so on.
    Record(Rc<[(Name, Type)]>),
    /// The constructors in the order of their tags. Those of `bool` are `false` and `true`.
    Data(Rc<[Variant]>),
    /// A function from the first to the second.
    Function(Type, Type),
    /// A type that a signature hides.
    Abstract,
    /// A type variable.
    Variable,
}

/// A constructor of a data type.
#[derive(Clone, Copy, Debug)]
pub struct Variant {
    /// Its name.
    pub name: Name,
    /// What it is at run time.
    pub constructor: Constructor,
    /// The type of its argument, in terms of the data type's own arguments.
    pub argument: Option<Type>,
}

impl Elaborator {
    /// The value that a name such as `f` or `A.B.f` now stands for.
    pub fn value(&self, name: &str) -> Option<Item> {
        let mut path: Vec<Name> = name.split('.').map(Name::from).collect();
        let name = LongName { name: path.pop()?, path: path.into(), span: Span::default() };
        let value = self.look_up_value(&name).ok()?;
        Some(Item((Space::Value, name.name), Entry::Value(value)))
    }

    /// Whether no later use can change an item's type, as it can `'_weak1 -> unit`.
    pub fn is_settled(&mut self, item: &Item) -> bool {
        let Entry::Value(Value { scheme, .. }) = item.1 else { return true };
        self.types.term(scheme.body()).is_ok_and(|term| {
            term.variables().all(|variable| self.types.quantifies(scheme, variable))
        })
    }

    /// The type of one use of a value, with new variables for those that are general.
    pub fn use_of(&mut self, item: &Item) -> Option<Type> {
        let Entry::Value(Value { scheme, .. }) = item.1 else { return None };
        self.types.instantiate(scheme).ok()
    }

    /// Makes two types the same, if they can be.
    pub fn equate(&mut self, one: Type, other: Type) -> bool {
        self.types.unify(one, other).is_ok()
    }

    /// Makes `int` of every variable in a type, and tells whether none is left.
    pub fn close(&mut self, ty: Type) -> bool {
        let int = self.types.construct(Head::Int, &[], None);
        self.types.term(ty).is_ok_and(|term| term.variables().all(|it| self.equate(it, int)))
    }

    /// The name of an exception, with its structures, and the type of its argument.
    pub fn exception(&self, exception: Exception) -> Option<(Name, Option<Type>)> {
        self.exceptions.get(exception.0 as usize).copied()
    }

    /// What a type is, as far as is known now.
    pub fn shape(&mut self, ty: Type) -> Shape {
        if let Some(shape) = self.shapes.get(&ty) {
            return shape.clone();
        }
        let Some((head, parts)) = self.types.view(ty) else { return Shape::Variable };
        let parts = parts.to_vec();
        let shape = match head.clone() {
            Head::Int => Shape::Int,
            Head::Real => Shape::Real,
            Head::Char => Shape::Char,
            Head::String => Shape::String,
            Head::Unit => Shape::Unit,
            Head::Exn => Shape::Exn,
            Head::List => Shape::List(parts[0]),
            Head::Array => Shape::Array(parts[0]),
            Head::Ref => Shape::Ref(parts[0]),
            Head::Arrow => Shape::Function(parts[0], parts[1]),
            Head::Tuple => Shape::Record((0..).map(numeric_label).zip(parts).collect()),
            Head::Record(labels) => Shape::Record(labels.iter().copied().zip(parts).collect()),
            head => self.data_shape(head, parts),
        };
        self.shapes.insert(ty, shape.clone());
        shape
    }

    fn data_shape(&mut self, head: Head, arguments: Vec<Type>) -> Shape {
        let key = (head, arguments);
        if let Some(shape) = self.instances.get(&key) {
            return shape.clone();
        }
        let shape = self.variants(&key.0, &key.1).map_or(Shape::Abstract, Shape::Data);
        self.instances.insert(key, shape.clone());
        shape
    }

    fn variants(&mut self, head: &Head, arguments: &[Type]) -> Option<Rc<[Variant]>> {
        let constructors = self.data.get(head)?.clone();
        let variant = |(name, value): (Name, Value)| {
            let Meaning::Constructor(constructor, _) = value.meaning else { return None };
            let argument = match self.arrow(value.scheme.body()) {
                Some((body, result)) => {
                    let parameters = self.types.view(result)?.1.into();
                    Some(self.apply_type(&TypeFunction { parameters, body }, arguments).ok()?)
                }
                None => None,
            };
            let name = if *head == Head::Bool { Name::from(&name.to_lowercase()) } else { name };
            Some(Variant { name, constructor, argument })
        };
        constructors.into_iter().map(variant).collect()
    }

    /// One line, such as `val f : 'a -> 'a`, with the types as they now stand.
    pub fn show_item(&mut self, Item((space, name), entry): &Item) -> Result<String, Diagnostic> {
        let letters = &mut Letters::default();
        let line = match entry {
            Entry::Value(Value { scheme, meaning: Meaning::Exception(..) }) => {
                let argument = self.arrow(scheme.body()).map(|(argument, _)| argument);
                self.show_variant(*name, argument, letters).map(|text| format!("exception {text}"))
            }
            Entry::Value(Value { scheme, .. }) => {
                self.print(*scheme, letters).map(|ty| match name.starts_with(char::is_alphabetic) {
                    true => format!("val {name} : {ty}"),
                    false => format!("val ( {name} ) : {ty}"),
                })
            }
            Entry::Type(entry) => self.show_definition(*name, entry, letters),
            Entry::Functor(_) => Ok(format!("functor {name}")),
            Entry::Module(_) if *space == Space::Signature => Ok(format!("signature {name}")),
            Entry::Module(_) => Ok(format!("structure {name}")),
        };
        line.map_err(Limit::diagnostic)
    }

    /// A type as it now stands, with all its variables named from `'a`.
    pub fn show_type(&mut self, ty: Type) -> Result<String, Diagnostic> {
        self.print_general(ty, &mut Letters::default()).map_err(Limit::diagnostic)
    }

    fn print_general(&mut self, ty: Type, letters: &mut Letters) -> Result<String, Limit> {
        self.print(Scheme::generalised(ty, Default::default()), letters)
    }

    fn print(&mut self, scheme: Scheme, letters: &mut Letters) -> Result<String, Limit> {
        Ok(self.types.term(scheme.body())?.show(|variable| {
            if self.types.quantifies(scheme, variable) {
                return format!("'{}", letters.of(variable));
            }
            let next = self.weak.len() + 1;
            format!("{WEAK}{}", self.weak.entry(variable).or_insert(next))
        }))
    }

    fn show_variant(
        &mut self,
        name: Name,
        argument: Option<Type>,
        letters: &mut Letters,
    ) -> Result<String, Limit> {
        Ok(match argument {
            Some(ty) => format!("{name} of {}", self.print_general(ty, letters)?),
            None => name.to_string(),
        })
    }

    fn show_definition(
        &mut self,
        name: Name,
        entry: &TypeEntry,
        letters: &mut Letters,
    ) -> Result<String, Limit> {
        let TypeFunction { parameters, body } = &entry.function;
        let parameters: Vec<_> =
            parameters.iter().map(|&it| format!("'{}", letters.of(it))).collect();
        let parameters = match &parameters[..] {
            [] => String::new(),
            [only] => format!("{only} "),
            several => format!("({}) ", several.join(", ")),
        };
        let definition = match self.shape(*body) {
            Shape::Data(variants) if !entry.family.is_empty() => {
                let show = |it: &Variant| self.show_variant(it.name, it.argument, letters);
                variants.iter().map(show).collect::<Result<Vec<_>, _>>()?.join(" | ")
            }
            _ => self.print_general(*body, letters)?,
        };
        Ok(format!("type {parameters}{name} = {definition}"))
    }
}
