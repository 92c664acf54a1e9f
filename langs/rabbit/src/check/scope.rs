//! Environments: what a name means in an analysis, and at the top of a file.

use std::rc::Rc;

use plkit_base::{Category, Diagnostic, Name, nearest};
use plkit_rabbit_syntax::{self as syntax, Ident, LongName, Sort};
use rustc_hash::FxHashMap;

use super::Checker;
use crate::infer::Domains;
use crate::typed::{
    AnalysisId, ConstructorId, Equation, EquationId, Listing, Query, UnknownId, VariableId,
};
use crate::types::{Ground, Type};
use crate::{Checked, rejection};

#[derive(Clone)]
pub(super) enum Meaning {
    Value(Value, Type),
    Equation(Equation),
    Query(Query),
    Unknown(UnknownId),
    Constructor(ConstructorId),
    Domain(Domain),
}

#[derive(Clone, Copy)]
pub(super) enum Value {
    Variable(VariableId),
    /// Of this enumeration, at this position.
    Element(usize, usize),
    /// An equation that a signature shows as a `val`.
    Equation(EquationId),
}

#[derive(Clone)]
pub(super) struct Domain {
    pub(super) ty: Ground,
    pub(super) sort: Sort,
    pub(super) listing: Option<Listing>,
    /// The constraint set that its declaration made.
    pub(super) constraints: Option<usize>,
}

/// The E of the definition. A scope is left by cutting the end off.
#[derive(Clone, Default)]
pub(super) struct Scope {
    /// Each with the position of the one that it shadows.
    slots: Vec<(Ident, Meaning, Option<usize>)>,
    /// What a name means in an expression, where a lattice's means nothing.
    values: FxHashMap<Name, usize>,
    domains: FxHashMap<Name, usize>,
}

impl Scope {
    pub(super) fn size(&self) -> usize {
        self.slots.len()
    }

    pub(super) fn bind(&mut self, name: Ident, meaning: Meaning) {
        if let Meaning::Domain(_) = meaning {
            self.domains.insert(name.name, self.size());
        }
        let shadowed = match meaning {
            Meaning::Domain(Domain { sort: Sort::Lattice, .. }) => None,
            _ => self.values.insert(name.name, self.size()),
        };
        self.slots.push((name, meaning, shadowed));
    }

    /// Forgets the variables that were bound since the scope had this size.
    pub(super) fn truncate(&mut self, size: usize) {
        for (name, _, shadowed) in self.slots.drain(size..).rev() {
            match shadowed {
                Some(position) => self.values.insert(name.name, position),
                None => self.values.remove(&name.name),
            };
        }
    }

    pub(super) fn value(&self, name: Name) -> Option<(Ident, &Meaning)> {
        self.values.get(&name).map(|&position| (self.slots[position].0, &self.slots[position].1))
    }

    pub(super) fn domain(&self, name: Name) -> Option<(Ident, &Domain)> {
        match &self.slots[*self.domains.get(&name)?] {
            (name, Meaning::Domain(domain), _) => Some((*name, domain)),
            _ => None,
        }
    }

    /// The domains, and the last binding of each other name, in order.
    pub(super) fn finals(&self) -> impl Iterator<Item = (Ident, &Meaning)> {
        self.slots.iter().enumerate().filter_map(|(position, (name, meaning, _))| {
            let is_final = matches!(meaning, Meaning::Domain(_))
                || self.values.get(&name.name) == Some(&position);
            is_final.then_some((*name, meaning))
        })
    }

    /// The meanings from a position on.
    pub(super) fn meanings(&mut self, from: usize) -> impl Iterator<Item = (Ident, &mut Meaning)> {
        self.slots[from..].iter_mut().map(|(name, meaning, _)| (*name, meaning))
    }
}

/// An analysis that has been checked.
#[derive(Clone)]
pub(super) struct Env<'s> {
    pub(super) scope: Scope,
    pub(super) domains: Domains,
    /// Itself, and those that it uses.
    pub(super) involves: Vec<AnalysisId>,
    /// What its body could name, as an `--eval` can.
    pub(super) context: Context<'s>,
}

#[derive(Clone)]
pub(super) enum Global<'s> {
    Analysis(Rc<Env<'s>>),
    /// A parameter: as its signature shows it, and as it is.
    Parameter(Rc<Env<'s>>, Rc<Env<'s>>),
    Template(&'s [(Ident, syntax::Signature)], &'s syntax::Analysis, Context<'s>),
    Signature(&'s [syntax::Spec], Context<'s>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Space {
    Analysis,
    Template,
    Signature,
}

/// The AE, GE and TE of the definition, newest first.
#[derive(Clone, Default)]
pub(super) struct Context<'s>(Option<Rc<(Name, Global<'s>, Context<'s>)>>);

impl<'s> Context<'s> {
    pub(super) fn with(&self, name: Name, global: Global<'s>) -> Context<'s> {
        Context(Some(Rc::new((name, global, self.clone()))))
    }

    fn entries(&self) -> impl Iterator<Item = (Name, &Global<'s>)> {
        let links = std::iter::successors(self.0.as_deref(), |link| link.2.0.as_deref());
        links.map(|(name, global, _)| (*name, global))
    }

    fn within(&self, space: Space) -> impl Iterator<Item = (Name, &Global<'s>)> {
        self.entries().filter(move |(_, global)| match global {
            Global::Analysis(_) | Global::Parameter(..) => space == Space::Analysis,
            Global::Template(..) => space == Space::Template,
            Global::Signature(..) => space == Space::Signature,
        })
    }

    pub(super) fn find(&self, space: Space, name: Name) -> Option<&Global<'s>> {
        self.within(space).find(|(own, _)| *own == name).map(|(_, global)| global)
    }

    pub(super) fn get(&self, space: Space, name: Ident) -> Checked<&Global<'s>> {
        self.find(space, name.name).ok_or_else(|| {
            let is = |other| self.find(other, name.name).is_some();
            let names: Vec<Name> = self.within(space).map(|(name, _)| name).collect();
            let (noun, help) = match space {
                Space::Analysis if is(Space::Template) => (
                    "analysis",
                    format!("it has parameters: apply it, as in `analysis A = {}(B)`", name.name),
                ),
                Space::Analysis => (
                    "analysis",
                    spelling(name.name, &names, "a name of nML stands between slashes: `/A.x/`"),
                ),
                Space::Template => {
                    ("analysis with parameters", spelling(name.name, &names, DECLARE))
                }
                Space::Signature => ("signature", spelling(name.name, &names, DECLARE)),
            };
            rejection(name.span, format!("there is no {noun} `{}`", name.name), &help)
        })
    }

    pub(super) fn analysis(&self, name: Ident) -> Checked<Rc<Env<'s>>> {
        match self.get(Space::Analysis, name)? {
            Global::Analysis(env) | Global::Parameter(env, _) => Ok(env.clone()),
            _ => unreachable!("the space of analyses holds only analyses"),
        }
    }

    /// Those of the template that this is the context of, each with its argument.
    pub(super) fn parameters(&self) -> impl Iterator<Item = (Name, &Rc<Env<'s>>)> {
        self.entries().map_while(|(name, global)| match global {
            Global::Parameter(_, argument) => Some((name, argument)),
            _ => None,
        })
    }

    /// The same with each parameter seen as the argument that it is.
    pub(super) fn revealed(&self) -> Context<'s> {
        self.parameters()
            .fold(self.clone(), |all, (name, it)| all.with(name, Global::Analysis(it.clone())))
    }
}

impl Drop for Context<'_> {
    fn drop(&mut self) {
        plkit_base::grow(|| self.0 = None);
    }
}

const DECLARE: &str = "declare it before its use";

pub(super) fn spelling(name: Name, candidates: &[Name], otherwise: &str) -> String {
    match nearest(&name, candidates.iter().map(Name::as_str)) {
        Some(similar) => format!("did you mean `{similar}`?"),
        None => otherwise.to_owned(),
    }
}

pub(super) fn repeated(name: Ident, first: Ident, what: &str) -> Box<Diagnostic> {
    Diagnostic::new(Category::Type, format!("`{}` {what}", name.name))
        .label(name.span, "again here")
        .label(first.span, "first here")
        .help("rename one of them")
        .into()
}

/// One construct binds no name twice, by this rule.
pub(super) fn distinct(names: impl IntoIterator<Item = Ident>, rule: &str) -> Checked<()> {
    let mut seen = FxHashMap::default();
    names.into_iter().try_for_each(|name| match seen.insert(name.name, name) {
        Some(first) => Err(repeated(name, first, &format!("appears twice ({rule})"))),
        None => Ok(()),
    })
}

impl<'s> Checker<'s> {
    /// An analysis that the present one names. Its domains are known here from now on.
    pub(super) fn named(&mut self, name: Ident) -> Checked<Rc<Env<'s>>> {
        let env = self.body.context.analysis(name)?;
        if !self.body.named.contains(&name.name) {
            self.body.named.push(name.name);
            self.body.domains.import(name.name, &env.domains);
            self.body.uses.extend(&env.involves);
            self.body.uses.sort();
            self.body.uses.dedup();
        }
        Ok(env)
    }

    fn in_scope_of<T>(&mut self, name: &LongName, read: impl FnOnce(&Scope) -> T) -> Checked<T> {
        Ok(match name.analysis {
            Some(analysis) => read(&self.named(analysis)?.scope),
            None => read(&self.body.scope),
        })
    }

    pub(super) fn find(&mut self, name: &LongName) -> Checked<Option<Meaning>> {
        self.in_scope_of(name, |scope| scope.value(name.name.name).map(|(_, it)| it.clone()))
    }

    /// C_VE, C_CV and C_CN, and the sets of C_SE.
    pub(super) fn meaning(&mut self, name: &LongName) -> Checked<Meaning> {
        if let Some(meaning) = self.find(name)? {
            return Ok(meaning);
        }
        let short = name.name.name;
        let (is_lattice, names) = self.in_scope_of(name, |scope| {
            (scope.domain(short).is_some(), scope.values.keys().copied().collect::<Vec<_>>())
        })?;
        if is_lattice {
            let message = format!("`{name}` is a lattice, and only a set's name is a value (2.76)");
            return Err(rejection(name.span(), message, &format!("write `(top : {name})`")));
        }
        let help = match name.analysis {
            None if !short.contains(char::is_alphanumeric) => {
                "symbols in a row make one name: put a space between them".to_owned()
            }
            None if self.nml.value(&short).is_some() => {
                format!("a name of nML stands between slashes: `/{short}/`")
            }
            None => spelling(
                short,
                &names,
                "declare it before its use; only `fun`, `val rec` and `eqn` see their own names",
            ),
            Some(_) => {
                spelling(short, &names, "check the spelling, and that no signature hides it")
            }
        };
        Err(rejection(name.span(), format!("`{name}` is not declared (2.77)"), &help))
    }

    /// C_SE and C_LE (2.45), (2.64), (2.107)
    pub(super) fn domain_named(&mut self, name: &LongName) -> Checked<Domain> {
        let short = name.name.name;
        self.in_scope_of(name, |scope| match scope.domain(short) {
            Some((_, domain)) => Ok(domain.clone()),
            None => {
                let names: Vec<Name> = scope.domains.keys().copied().collect();
                let help = "declare it before its use: domains cannot be recursive (1.5), and a \
                            type of nML stands between slashes";
                let message = format!("there is no set or lattice `{name}`");
                Err(rejection(name.span(), message, &spelling(short, &names, help)))
            }
        })?
    }

    /// The name that an expression is, if it is one: `x`, or `A.x` with an analysis `A`.
    pub(super) fn as_name(&self, expression: &syntax::Expr) -> Option<LongName> {
        match &expression.kind {
            syntax::ExprKind::Name(name) => Some((*name).into()),
            syntax::ExprKind::Dot(left, name) => {
                let syntax::ExprKind::Name(analysis) = left.kind else { return None };
                let is_value = matches!(
                    self.body.scope.value(analysis.name),
                    Some((_, Meaning::Value(..) | Meaning::Equation(_)))
                );
                let has_it = |env: Rc<Env>| env.scope.value(name.name).is_some();
                (!is_value || self.body.context.analysis(analysis).is_ok_and(has_it))
                    .then_some(LongName { analysis: Some(analysis), name: *name })
            }
            _ => None,
        }
    }
}
