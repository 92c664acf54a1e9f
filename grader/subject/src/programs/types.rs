//! The types by which programs are generated.

use std::rc::Rc;

use plkit_syntax::Form;

use crate::constructs::Constructs;
use crate::dice::Dice;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Int,
    Bool,
    Unit,
    List(Rc<Type>),
    Arrow(Rc<Type>, Rc<Type>),
    /// A location, in `ref` or in `ptr`.
    Ref(Rc<Type>),
    /// A record with the two [`FIELDS`].
    Record(Rc<[Type; 2]>),
}

/// One field is named like a variable, since the two must not be confused.
pub(super) const FIELDS: [&str; 2] = ["a", "x"];

impl Type {
    pub(super) fn list(element: Type) -> Type {
        Type::List(element.into())
    }

    pub(super) fn arrow(from: Type, to: Type) -> Type {
        Type::Arrow(from.into(), to.into())
    }

    /// A type that has values among the allowed constructs, with at most `depth` levels of parts.
    pub(super) fn random(allowed: Constructs, depth: usize, dice: &mut Dice) -> Type {
        let weight = |weight: usize, forms: &[Form]| {
            weight * usize::from(forms.iter().any(|&form| allowed.has(form)))
        };
        let compound = usize::from(depth > 0);
        let choices = [
            (10, Form::Num),
            (weight(2, &[Form::True, Form::IsZero, Form::Equal]), Form::True),
            (weight(1, &[Form::Unit]), Form::Unit),
            (weight(4 * compound, &[Form::Nil]), Form::Nil),
            (weight(7 * compound, &[Form::Fun]), Form::Fun),
            (weight(6 * compound, &[Form::Ref, Form::New]), Form::Ref),
            (weight(4 * compound, &[Form::Record]), Form::Record),
        ];
        let choice = dice.weighted(&choices);
        let mut part = || Type::random(allowed, depth - 1, dice);
        match choice {
            Some(Form::True) => Type::Bool,
            Some(Form::Unit) => Type::Unit,
            Some(Form::Nil) => Type::list(part()),
            Some(Form::Fun) => Type::arrow(part(), part()),
            Some(Form::Ref) => Type::Ref(part().into()),
            Some(Form::Record) => Type::Record([part(), part()].into()),
            _ => Type::Int,
        }
    }

    /// Whether a test can see all of a value of this type.
    pub(super) fn is_visible(&self) -> bool {
        match self {
            Type::Int | Type::Bool | Type::Unit => true,
            Type::List(element) => element.is_visible(),
            Type::Arrow(..) | Type::Ref(_) | Type::Record(_) => false,
        }
    }
}
