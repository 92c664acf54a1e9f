//! The constructs by name: how each is written, and how tightly it binds.

use crate::{Expr, Kind, Language};

/// How tightly a construct binds, from loosest to tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Binder,
    Sequence,
    Conditional,
    Assignment,
    Comparison,
    List,
    Sum,
    Product,
    Application,
    Prefix,
    Atom,
}

impl Level {
    /// The loosest levels that the left and right operands of an infix operator may have.
    pub(crate) fn operands(self) -> (Level, Level) {
        match self {
            Level::Sequence => (Level::Assignment, Level::Binder),
            Level::Assignment => (Level::Comparison, Level::Assignment),
            Level::Comparison => (Level::Comparison, Level::List),
            Level::List => (Level::Sum, Level::List),
            Level::Sum => (Level::Sum, Level::Product),
            Level::Product => (Level::Product, Level::Application),
            _ => (Level::Application, Level::Prefix),
        }
    }
}

macro_rules! forms {
    ($($form:ident $level:ident $constructor:literal $shape:literal,)*) => {
        /// A construct, apart from its parts.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Form {
            $(#[doc = concat!("`", $shape, "`")] $form,)*
        }

        impl Form {
            /// Every construct, in the book's order.
            pub const ALL: &[Form] = &[$(Form::$form),*];

            /// How it is written: `E + E`.
            pub fn shape(self) -> &'static str {
                match self { $(Form::$form => $shape,)* }
            }

            /// Its constructor in the book's OCaml types, which is also its name in assignments.
            pub fn constructor(self) -> &'static str {
                match self { $(Form::$form => $constructor,)* }
            }

            pub(crate) fn level(self) -> Level {
                match self { $(Form::$form => Level::$level,)* }
            }
        }
    };
}

forms! {
    Num Atom "CONST" "n",
    Add Sum "ADD" "E + E",
    Sub Sum "SUB" "E - E",
    Mul Product "MUL" "E * E",
    Div Product "DIV" "E / E",
    True Atom "TRUE" "true",
    False Atom "FALSE" "false",
    Var Atom "VAR" "x",
    Let Binder "LET" "let x = E in E",
    If Conditional "IF" "if E then E else E",
    IsZero Prefix "ISZERO" "iszero E",
    Fun Binder "PROC" "fun x E",
    Call Application "CALL" "E E",
    Letrec Binder "LETREC" "letrec f(x) = E in E",
    Mutual Binder "LETMREC" "letrec f(x) = E and g(y) = E in E",
    Unit Atom "UNIT" "()",
    Equal Comparison "EQUAL" "E = E",
    Less Comparison "LESS" "E < E",
    Not Prefix "NOT" "not E",
    Nil Atom "NIL" "nil",
    Cons List "CONS" "E :: E",
    Append List "APPEND" "E @ E",
    Head Prefix "HEAD" "head E",
    Tail Prefix "TAIL" "tail E",
    IsNil Prefix "ISNIL" "isnil E",
    Print Prefix "PRINT" "print E",
    Seq Sequence "SEQ" "E; E",
    Ref Prefix "NEWREF" "ref E",
    Deref Prefix "DEREF" "!E",
    SetRef Assignment "SETREF" "E := E",
    Assign Assignment "ASSIGN" "x := E",
    CallRef Application "CALLREF" "E <y>",
    EmptyRecord Atom "EMPTYREC" "{}",
    Record Atom "REC" "{x := E, y := E}",
    Field Atom "FIELD" "E.x",
    SetField Assignment "FIELDASSIGN" "E.x := E",
    New Prefix "NEW" "new E",
    Address Prefix "ADDROF" "&x",
    FieldAddress Prefix "ADDROFFIELD" "&E.x",
    Load Prefix "DEREF" "*E",
    Store Assignment "STORE" "*E := E",
    Free Prefix "FREE" "free E",
}

/// Ties together the forms whose only parts are subexpressions, and their `Kind`s.
macro_rules! operators {
    ([$($constant:ident)*] [$($unary:ident)*] [$($binary:ident)*]) => {
        impl Form {
            /// The number of operands, for a form that has no other parts.
            pub fn arity(self) -> Option<usize> {
                match self {
                    $(Form::$constant)|* => Some(0),
                    $(Form::$unary)|* => Some(1),
                    $(Form::$binary)|* => Some(2),
                    Form::If => Some(3),
                    _ => None,
                }
            }

            /// Builds the construct, if it has an [arity](Form::arity) and the operands suffice.
            pub fn build(self, operands: impl IntoIterator<Item = Expr>) -> Option<Kind> {
                let mut operands = operands.into_iter().map(Box::new);
                let mut next = || operands.next();
                Some(match self {
                    $(Form::$constant => Kind::$constant,)*
                    $(Form::$unary => Kind::$unary(next()?),)*
                    $(Form::$binary => Kind::$binary(next()?, next()?),)*
                    Form::If => Kind::If(next()?, next()?, next()?),
                    _ => return None,
                })
            }

            pub(crate) fn of(kind: &Kind) -> Form {
                match kind {
                    $(Kind::$constant => Form::$constant,)*
                    $(Kind::$unary(_) => Form::$unary,)*
                    $(Kind::$binary(..) => Form::$binary,)*
                    Kind::Num(_) => Form::Num,
                    Kind::Var(_) => Form::Var,
                    Kind::Let(..) => Form::Let,
                    Kind::If(..) => Form::If,
                    Kind::Fun(_) => Form::Fun,
                    Kind::Letrec(definitions, _) if definitions.len() > 1 => Form::Mutual,
                    Kind::Letrec(..) => Form::Letrec,
                    Kind::Assign(..) => Form::Assign,
                    Kind::CallRef(..) => Form::CallRef,
                    Kind::Record(fields) if fields.is_empty() => Form::EmptyRecord,
                    Kind::Record(_) => Form::Record,
                    Kind::Field(..) => Form::Field,
                    Kind::SetField(..) => Form::SetField,
                    Kind::Address(_) => Form::Address,
                    Kind::FieldAddress(..) => Form::FieldAddress,
                }
            }
        }
    };
}

operators! {
    [True False Unit Nil]
    [IsZero Not Head Tail IsNil Print Ref Deref New Load Free]
    [Add Sub Mul Div Call Equal Less Cons Append Seq SetRef Store]
}

impl Form {
    /// What a sentence calls it: `` `+` ``, `a call`.
    pub fn noun(self) -> String {
        match self {
            Form::Num => "a number".to_owned(),
            Form::Var => "a variable".to_owned(),
            Form::Call => "a call".to_owned(),
            Form::Let => "`let`".to_owned(),
            Form::If => "`if`".to_owned(),
            Form::Fun => "`fun`".to_owned(),
            Form::Letrec => "`letrec`".to_owned(),
            Form::Mutual => "`letrec ... and`".to_owned(),
            Form::Record => "`{x := E, ...}`".to_owned(),
            Form::Deref | Form::Load | Form::Store => format!("`{}`", self.shape()),
            _ if self.arity().is_some() => format!("`{}`", self.symbol()),
            _ => format!("`{}`", self.shape()),
        }
    }

    /// The operator's own sign or word.
    pub(crate) fn symbol(self) -> &'static str {
        self.shape().trim_matches(['E', ' '])
    }

    /// Its constructor in the type that the book prints for one language.
    pub(crate) fn constructor_in(self, language: Language) -> &'static str {
        match (language, self) {
            (Language::Int, Form::Num) => "Int",
            (Language::Int, Form::Add) => "Plus",
            (Language::Int, Form::Sub) => "Minus",
            (Language::Int, Form::Mul) => "Mult",
            (Language::Int, Form::Div) => "Div",
            (Language::Mut, Form::Assign) => "SET",
            _ => self.constructor(),
        }
    }
}
