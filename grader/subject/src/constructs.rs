//! Small sets of constructs, which each subject numbers from 0 to 63.

use plkit_syntax::{Expr, Form};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Constructs(u64);

impl Constructs {
    pub(crate) fn one(number: usize) -> Constructs {
        Constructs(1 << number)
    }

    /// The constructs that a program is written with.
    pub(crate) fn of(program: &Expr) -> Constructs {
        program.descendants().map(Expr::form).collect()
    }

    pub(crate) fn has(self, form: Form) -> bool {
        self.meets(form.into())
    }

    pub(crate) fn meets(self, other: Constructs) -> bool {
        self.0 & other.0 != 0
    }

    pub(crate) fn within(self, other: Constructs) -> bool {
        self.0 & !other.0 == 0
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Each member, as a set of one.
    pub(crate) fn members(self) -> impl Iterator<Item = Constructs> {
        (0..64).map(Constructs::one).filter(move |&one| self.meets(one))
    }

    /// The members, for subjects whose constructs are the book's.
    pub(crate) fn forms(self) -> impl Iterator<Item = Form> {
        Form::ALL.iter().copied().filter(move |&form| self.has(form))
    }
}

impl From<Form> for Constructs {
    fn from(form: Form) -> Constructs {
        Constructs::one(form as usize)
    }
}

impl<T: Into<Constructs>> FromIterator<T> for Constructs {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Constructs {
        members.into_iter().fold(Constructs::default(), |all, member| all | member.into())
    }
}

impl std::ops::BitOr for Constructs {
    type Output = Constructs;
    fn bitor(self, other: Constructs) -> Constructs {
        Constructs(self.0 | other.0)
    }
}

impl std::ops::Not for Constructs {
    type Output = Constructs;
    fn not(self) -> Constructs {
        Constructs(!self.0)
    }
}

impl std::ops::BitAnd for Constructs {
    type Output = Constructs;
    fn bitand(self, other: Constructs) -> Constructs {
        Constructs(self.0 & other.0)
    }
}
