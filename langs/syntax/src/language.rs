//! The ladder of languages: which constructs and keywords each one adds.

use crate::Form;

/// One of the textbook's languages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    /// Chapter 1: arithmetic.
    Int,
    /// Chapter 3: variables and conditions.
    Let,
    /// Chapter 4: functions.
    Proc,
    /// Chapter 5: lists, mutual recursion and printing.
    Fun,
    /// Section 6.1: explicit references.
    Ref,
    /// Section 6.2: mutable variables.
    Mut,
    /// Chapter 7: records and pointers.
    Ptr,
    /// Chapter 8: Proc with type annotations.
    Typed,
}

/// What one language adds to the one below it.
struct Rung {
    name: &'static str,
    below: Option<Language>,
    forms: &'static [Form],
    keywords: &'static [&'static str],
}

impl Language {
    /// All of them, in the book's order.
    pub const ALL: &[Language] = {
        use Language::*;
        &[Int, Let, Proc, Fun, Ref, Mut, Ptr, Typed]
    };

    fn rung(self) -> Rung {
        use Form::*;
        let rung = |name, below, forms, keywords| Rung { name, below, forms, keywords };
        match self {
            Language::Int => rung("int", None, &[Num, Add, Sub, Mul, Div], &[]),
            Language::Let => rung(
                "let",
                Some(Language::Int),
                &[True, False, Var, Let, If, IsZero],
                &["true", "false", "let", "in", "if", "then", "else", "iszero"],
            ),
            Language::Proc => {
                rung("proc", Some(Language::Let), &[Fun, Call, Letrec], &["fun", "proc", "letrec"])
            }
            Language::Fun => rung(
                "fun",
                Some(Language::Proc),
                &[Mutual, Unit, Equal, Less, Not, Nil, Cons, Append, Head, Tail, IsNil, Print, Seq],
                &["and", "not", "nil", "head", "tail", "isnil", "print"],
            ),
            Language::Ref => {
                rung("ref", Some(Language::Proc), &[Ref, Deref, SetRef, Seq], &["ref"])
            }
            Language::Mut => rung("mut", Some(Language::Proc), &[Assign, CallRef, Seq], &[]),
            Language::Ptr => rung(
                "ptr",
                Some(Language::Mut),
                &[
                    EmptyRecord,
                    Record,
                    Field,
                    SetField,
                    New,
                    Address,
                    FieldAddress,
                    Load,
                    Store,
                    Free,
                ],
                &["new", "free"],
            ),
            Language::Typed => rung("typed", Some(Language::Proc), &[], &[]),
        }
    }

    fn rungs(self) -> impl Iterator<Item = Rung> {
        std::iter::successors(Some(self.rung()), |rung| rung.below.map(Language::rung))
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.rung().name
    }

    /// The language of that name.
    pub fn named(name: &str) -> Option<Language> {
        Language::ALL.iter().copied().find(|language| language.name() == name)
    }

    /// Whether it has the construct.
    pub fn has(self, form: Form) -> bool {
        self.rungs().any(|rung| rung.forms.contains(&form))
    }

    /// The words that cannot be names in it.
    pub(crate) fn keywords(self) -> impl Iterator<Item = &'static str> {
        self.rungs().flat_map(|rung| rung.keywords.iter().copied())
    }

    /// The languages that introduce a construct.
    pub(crate) fn introducing(form: Form) -> impl Iterator<Item = Language> {
        Language::ALL.iter().copied().filter(move |language| language.rung().forms.contains(&form))
    }

    /// The language that introduces a keyword.
    pub(crate) fn reserving(word: &str) -> Option<Language> {
        Language::ALL.iter().copied().find(|language| language.rung().keywords.contains(&word))
    }
}
