//! Lambda terms with names, as submissions have them.

use std::fmt::{self, Display, Formatter};
use std::sync::Arc;

use plkit_base::{Name, grow};
use plkit_lambda::{Builder, Id};
use plkit_term::Term;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Named {
    Var(Name),
    Abs(Name, Arc<Named>),
    App(Arc<Named>, Arc<Named>),
}

pub(super) const CONSTRUCTORS: [&str; 3] = ["LVAR", "LPROC", "LCALL"];

impl Named {
    pub(super) fn abs(x: Name, body: Named) -> Named {
        Named::Abs(x, body.into())
    }

    pub(super) fn app(function: Named, argument: Named) -> Named {
        Named::App(function.into(), argument.into())
    }

    /// This term and those inside it, parents first. Only the first `most` are found.
    pub(super) fn parts(&self, most: usize) -> Vec<&Named> {
        let (mut parts, mut pending) = (Vec::new(), vec![self]);
        while let Some(part) = pending.pop().filter(|_| parts.len() < most) {
            parts.push(part);
            match part {
                Named::Var(_) => {}
                Named::Abs(_, body) => pending.push(body),
                Named::App(function, argument) => pending.extend([&**argument, &**function]),
            }
        }
        parts
    }

    pub(super) fn has_free(&self, x: Name) -> bool {
        match self {
            Named::Var(y) => *y == x,
            Named::Abs(y, body) => *y != x && body.has_free(x),
            Named::App(function, argument) => function.has_free(x) || argument.has_free(x),
        }
    }

    /// The term with each name changed, bound or free.
    pub(super) fn renamed(&self, rename: &impl Fn(Name) -> Name) -> Named {
        match self {
            Named::Var(x) => Named::Var(rename(*x)),
            Named::Abs(x, body) => Named::abs(rename(*x), body.renamed(rename)),
            Named::App(function, argument) => {
                Named::app(function.renamed(rename), argument.renamed(rename))
            }
        }
    }

    pub(super) fn to_term(&self) -> Term {
        let text = |x: &Name| Term::Str(x.to_string());
        match self {
            Named::Var(x) => Term::ctor(CONSTRUCTORS[0], [text(x)]),
            Named::Abs(x, body) => Term::ctor(CONSTRUCTORS[1], [text(x), body.to_term()]),
            Named::App(function, argument) => {
                Term::ctor(CONSTRUCTORS[2], [function.to_term(), argument.to_term()])
            }
        }
    }

    /// Reads concrete syntax. Names change only where definitions force it.
    pub(super) fn of(term: &plkit_lambda::Term) -> Option<Named> {
        term.fold(&mut Named::Var, &mut Named::abs, &mut Named::app)
    }
}

/// A submission's `lambda` as a term of our reducer.
pub(super) fn import(term: &Term) -> Option<plkit_lambda::Term> {
    fn build(builder: &mut Builder, term: &Term) -> Option<Id> {
        let Term::Ctor(_, arguments) = term else { return None };
        grow(|| match &arguments[..] {
            [Term::Str(x)] => Some(builder.variable(x.as_str().into())),
            [Term::Str(x), body] => {
                builder.open(x.as_str().into());
                build(builder, body).map(|body| builder.close(body))
            }
            [function, argument] => {
                let (function, argument) = (build(builder, function)?, build(builder, argument)?);
                Some(builder.apply(function, argument))
            }
            _ => None,
        })
    }
    let mut builder = Builder::default();
    let root = build(&mut builder, term)?;
    Some(builder.finish(root))
}

impl Display for Named {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Named::Var(x) => write!(f, "{x}"),
            Named::Abs(x, body) => write!(f, "\\{x}.{body}"),
            Named::App(function, argument) => {
                if let Named::Abs(..) = **function {
                    write!(f, "({function})")
                } else {
                    write!(f, "{function}")
                }?;
                if let Named::Var(_) = **argument {
                    write!(f, " {argument}")
                } else {
                    write!(f, " ({argument})")
                }
            }
        }
    }
}
