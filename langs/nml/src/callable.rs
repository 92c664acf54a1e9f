//! A function at one instance of its type, for a caller who looks at that type first.

use std::collections::HashSet;

use plkit_base::{Limits, Name};
use plkit_nml_core::Var;

use crate::convert::Reader;
use crate::{Data, Host, Session, Shape, Stopped, Type};

/// One use of a value of a [`Session`], which can be applied any number of times.
pub struct Callable {
    name: String,
    variable: Var,
    ty: Type,
    /// Whether its type has no variable left, so that the words of a value mean one thing.
    is_closed: bool,
    wanted: Option<HashSet<Name>>,
}

impl Callable {
    /// Its type, whose variables [`Session::equate`] can fill in until it is first applied.
    pub fn ty(&self) -> Type {
        self.ty
    }

    /// Leaves the arguments of all other constructors unread, as [`Data::Abstract`].
    ///
    /// Environments in closures share so much that they may be too large to read as trees.
    pub fn read_only(&mut self, constructors: impl IntoIterator<Item = Name>) {
        self.wanted = Some(constructors.into_iter().collect());
    }
}

impl Session {
    /// A new use of the value of a name such as `f` or `M.f`.
    pub fn callable(&mut self, name: &str) -> Option<Callable> {
        let item = self.elaborator.value(name)?;
        let (variable, ty) = (item.value()?.0, self.elaborator.use_of(&item)?);
        Some(Callable { name: name.to_owned(), variable, ty, is_closed: false, wanted: None })
    }

    /// What a type of this session is, as far as is known now.
    pub fn shape(&mut self, ty: Type) -> Shape {
        self.elaborator.shape(ty)
    }

    /// A type of this session, as a program would write it.
    pub fn show_type(&mut self, ty: Type) -> String {
        self.elaborator.show_type(ty).unwrap_or_else(|_| "...".to_owned())
    }

    /// Makes two types of this session the same, if they can be.
    pub fn equate(&mut self, one: Type, other: Type) -> bool {
        self.elaborator.equate(one, other)
    }

    /// Like [`Session::call`], for one of this session's callables. Variables left become `int`.
    pub fn apply(
        &mut self,
        callable: &mut Callable,
        arguments: &[Data],
        limits: Limits,
        host: &mut Host,
    ) -> Result<Data, Stopped> {
        self.run(limits, host)?;
        let Callable { name, variable, ty, is_closed, wanted } = callable;
        *is_closed = *is_closed || self.elaborator.close(*ty);
        if !*is_closed {
            return Err(Stopped::Refused(format!("the type of `{name}` is not known in full")));
        }
        let (inputs, result) = self.inputs(name, *ty, arguments)?;
        self.evaluate(*variable, &inputs, (result, Reader::WHOLE, wanted.as_ref()), limits, host)
    }
}
