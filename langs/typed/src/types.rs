//! The types of the book's languages: `int`, `bool`, `unit`, `t list` and `t -> t`.

use plkit_base::Span;
use plkit_syntax::{Expr, Form};
use plkit_typesys::{Constructor, Demand, Letters, Notation, Symbol, System, Type};

/// The store of these types.
pub type Types = plkit_typesys::Types<Book>;
/// One of them, written out.
pub type Term = plkit_typesys::Term<Head>;

/// A type's constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    /// `int`
    Int,
    /// `bool`
    Bool,
    /// `unit`
    Unit,
    /// `t list`
    List,
    /// `t -> t`
    Arrow,
}

impl Constructor for Head {
    fn notation(&self) -> Notation<'_> {
        match self {
            Head::Int => Notation::Named("int"),
            Head::Bool => Notation::Named("bool"),
            Head::Unit => Notation::Named("unit"),
            Head::List => Notation::Named("list"),
            Head::Arrow => Notation::Arrow,
        }
    }
}

/// The types that `=` compares.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Equality {
    /// `int`, `bool`, and lists of any such type.
    #[default]
    Lists,
    /// `int` and `bool`.
    IntBool,
}

impl Equality {
    /// Each choice, by the name that options give it. The first is the default.
    pub const NAMED: [(&str, Equality); 2] =
        [("lists", Equality::Lists), ("int-bool", Equality::IntBool)];

    /// Whether a type is one of them, or may still become one.
    pub fn takes(self, term: &Term) -> bool {
        term.symbols().iter().all(|symbol| match symbol {
            Symbol::Constructor(head, _) => self.admits(*head),
            Symbol::Variable(_) | Symbol::Elided => true,
        })
    }

    /// The types, to follow "compares".
    pub fn in_words(self) -> &'static str {
        match self {
            Equality::Lists => "integers, booleans and lists of those",
            Equality::IntBool => "integers and booleans",
        }
    }

    fn admits(self, head: Head) -> bool {
        matches!((head, self), (Head::Int | Head::Bool, _) | (Head::List, Equality::Lists))
    }
}

/// The constraint on an equality variable, `''a`.
#[derive(Clone, Copy, Debug)]
pub struct Compared {
    pub(crate) equality: Equality,
    /// The comparison that demands it.
    pub(crate) at: Span,
}

/// The rule that brought a type into the program.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub(crate) form: Form,
    /// The construct.
    pub(crate) whole: Span,
    pub(crate) role: Role,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    /// It is the type of the construct.
    Result,
    /// The construct needs it of the part that stands here.
    Needed(Span),
    /// The construct gives it to a name that it binds.
    Bound,
}

impl Origin {
    /// The origin of an expression's own type.
    pub fn of(expr: &Expr) -> Origin {
        Origin::new(expr, Role::Result)
    }

    pub(crate) fn new(construct: &Expr, role: Role) -> Origin {
        Origin { form: construct.form(), whole: construct.span, role }
    }
}

/// The book's types, as the unifier sees them.
pub struct Book;

impl System for Book {
    type Constructor = Head;
    type Constraint = Compared;
    type Origin = Origin;

    fn both(first: &Compared, _: &Compared, _: &mut Vec<Demand<Book>>) -> Option<Compared> {
        Some(*first)
    }

    fn admits(
        compared: &Compared,
        head: &Head,
        parts: &[Type],
        demands: &mut Vec<Demand<Book>>,
    ) -> bool {
        demands.extend(parts.iter().map(|&element| Demand::Meets(element, *compared)));
        compared.equality.admits(*head)
    }
}

/// Prints several types with one naming of their variables.
pub(crate) struct Printer<'t> {
    types: &'t Types,
    letters: Letters,
}

impl<'t> Printer<'t> {
    pub(crate) fn new(types: &'t Types) -> Printer<'t> {
        Printer { types, letters: Letters::default() }
    }

    pub(crate) fn variable(&mut self, variable: Type) -> String {
        let quotes = if self.types.constraint(variable).is_some() { "''" } else { "'" };
        quotes.to_owned() + &self.letters.of(variable)
    }

    pub(crate) fn show(&mut self, term: &Term) -> String {
        term.show(|variable| self.variable(variable))
    }
}

/// A type whose variables carry no constraints, as OCaml prints it.
pub fn show_plain(term: &Term) -> String {
    let mut letters = Letters::default();
    term.show(|variable| format!("'{}", letters.of(variable)))
}
