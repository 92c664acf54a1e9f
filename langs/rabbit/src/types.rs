//! The types of Rabbit (the head of chapter 2), for the shared unifier.
//!
//! A [`Type`] may still hold unknowns. A [`Ground`] holds none and exists only once, so that a
//! domain is known by it.

use std::convert::Infallible;

use indexmap::IndexSet;
use plkit_base::{Name, grow};
use plkit_nml_statics::{Elaborator, Form};
use plkit_rabbit_syntax::Sort;
pub(crate) use plkit_typesys::Type;
use plkit_typesys::{Constructor, Demand, Notation, System, Types};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Int,
    Bool,
    Pair,
    Function,
    /// A type that only nML can take apart.
    Nml(Form),
    Enumeration(usize),
    Power,
    /// A sum of two sets.
    Either,
    /// A sum of any number of lattices.
    Sum,
    Flat,
    Map(Maps),
    /// `order s`, with `s` as its part.
    Order {
        id: usize,
        is_listed: bool,
    },
    /// `/S/`, with `S.t` as its part.
    Structure(Name),
    /// `X <- t`
    Constraint,
    /// The right side of a constraint, if it is no variable.
    Term,
    /// A variable of this constraint set.
    Variable(usize),
    /// A domain of which a signature gives only the name.
    Abstract(usize, Sort),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Maps {
    /// `s1 -> s2`
    Partial,
    /// `s -> l`
    Total,
    /// `l1 -> l2`, where `l1` has atoms.
    Atomic,
}

impl Head {
    /// Whether its types are lattices. For a pair that depends on the parts.
    pub(crate) fn is_lattice(&self) -> bool {
        use Head::*;
        matches!(
            self,
            Power | Sum | Flat | Map(Maps::Total | Maps::Atomic) | Order { .. } | Structure(_)
        ) || matches!(self, Abstract(_, Sort::Lattice))
    }

    /// Whether its values are `Bottom`, `Only x` and `Top` in nML.
    pub(crate) fn has_new_ends(&self) -> bool {
        matches!(self, Head::Flat | Head::Sum | Head::Order { is_listed: false, .. })
    }

    /// What it is in nML, if the two languages share it.
    pub(crate) fn form(&self) -> Option<Form> {
        Some(match self {
            Head::Int => Form::Int,
            Head::Bool => Form::Bool,
            Head::Pair => Form::Pair,
            Head::Function => Form::Function,
            Head::Nml(form) => form.clone(),
            _ => return None,
        })
    }

    fn of(form: Form) -> Head {
        match form {
            Form::Int => Head::Int,
            Form::Bool => Head::Bool,
            Form::Pair => Head::Pair,
            Form::Function => Head::Function,
            other => Head::Nml(other),
        }
    }
}

impl Constructor for Head {
    fn notation(&self) -> Notation<'_> {
        Notation::Named(match self {
            Head::Pair => return Notation::Product,
            Head::Function | Head::Map(_) => return Notation::Arrow,
            Head::Nml(form) => return form.notation(),
            Head::Structure(name) => name,
            Head::Int => "int",
            Head::Bool => "bool",
            Head::Enumeration(_) => "enumeration",
            Head::Power => "power",
            Head::Either | Head::Sum => "sum",
            Head::Flat => "flat",
            Head::Order { .. } => "order",
            Head::Constraint => "constraint",
            Head::Term => "term",
            Head::Variable(_) => "var",
            Head::Abstract(..) => "abstract",
        })
    }
}

/// Rabbit's variables carry no constraints: what casts and overloading ask is a goal of `infer`.
pub(crate) struct Rabbit;

impl System for Rabbit {
    type Constructor = Head;
    type Constraint = Infallible;
    type Origin = ();

    fn both(never: &Infallible, _: &Infallible, _: &mut Vec<Demand<Self>>) -> Option<Infallible> {
        match *never {}
    }

    fn admits(never: &Infallible, _: &Head, _: &[Type], _: &mut Vec<Demand<Self>>) -> bool {
        match *never {}
    }
}

/// A type without unknowns. Its parts are less than it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Ground(usize);

/// What is known of a [`Ground`].
#[derive(Clone, Copy)]
pub(crate) struct Facts {
    pub(crate) ty: Type,
    pub(crate) is_lattice: bool,
    /// Whether it is built from enumerations and `bool` alone.
    pub(crate) is_finite: bool,
    pub(crate) holds_function: bool,
}

/// The types that one passage between the two languages has met, by what they became.
pub(crate) type Passage = FxHashMap<Type, Type>;

/// What some types stand for, and what that makes of the types that hold them.
type Replacements = FxHashMap<Ground, Ground>;

#[derive(Default)]
pub(crate) struct Store {
    pub(crate) types: Types<Rabbit>,
    grounds: IndexSet<(Head, Vec<Ground>), FxBuildHasher>,
    facts: Vec<Facts>,
    solutions: FxHashMap<Type, Ground>,
    revealed: Replacements,
    adopted: Replacements,
}

impl Store {
    pub(crate) fn unknown(&mut self) -> Type {
        self.types.variable()
    }

    pub(crate) fn make(&mut self, head: Head, parts: &[Type]) -> Type {
        self.types.construct(head, parts, ())
    }

    /// The outermost layer of a type, unless it is still unknown.
    pub(crate) fn view(&mut self, ty: Type) -> Option<(Head, Vec<Type>)> {
        self.types.view(ty).map(|(head, parts)| (head.clone(), parts.to_vec()))
    }

    pub(crate) fn head(&mut self, ty: Type) -> Option<Head> {
        self.types.view(ty).map(|(head, _)| head.clone())
    }

    /// The distinct parts of some types, from the left, looking only under the heads that pass.
    pub(crate) fn walk(&mut self, roots: &[Type], enters: impl Fn(&Head) -> bool) -> Vec<Type> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting: Vec<Type> = roots.iter().rev().copied().collect();
        while let Some(next) = waiting.pop() {
            let next = self.types.resolve(next);
            if seen.insert(next) {
                found.push(next);
                if let Some((_, parts)) = self.types.view(next).filter(|(head, _)| enters(head)) {
                    waiting.extend(parts.iter().rev());
                }
            }
        }
        found
    }

    pub(crate) fn ground(&mut self, head: Head, parts: &[Ground]) -> Ground {
        let (index, is_new) = self.grounds.insert_full((head.clone(), parts.to_vec()));
        if is_new {
            let parts: Vec<Facts> = parts.iter().map(|&part| self.facts(part)).collect();
            let is_finite = match head {
                Head::Bool | Head::Enumeration(_) => true,
                Head::Function | Head::Nml(_) | Head::Structure(_) => false,
                _ => !parts.is_empty() && parts.iter().all(|part| part.is_finite),
            };
            let is_lattice =
                head.is_lattice() || head == Head::Pair && parts.iter().all(|part| part.is_lattice);
            let holds_function =
                head == Head::Function || parts.iter().any(|part| part.holds_function);
            let ty = self.make(head, &parts.iter().map(|part| part.ty).collect::<Vec<_>>());
            self.facts.push(Facts { ty, is_lattice, is_finite, holds_function });
            self.solutions.insert(ty, Ground(index));
        }
        Ground(index)
    }

    pub(crate) fn facts(&self, ground: Ground) -> Facts {
        self.facts[ground.0]
    }

    pub(crate) fn ty(&self, ground: Ground) -> Type {
        self.facts(ground).ty
    }

    pub(crate) fn layer(&self, ground: Ground) -> (Head, Vec<Ground>) {
        self.grounds[ground.0].clone()
    }

    /// A type that inference is done with. What nothing has constrained becomes `int`.
    pub(crate) fn solved(&mut self, ty: Type) -> Ground {
        let ty = self.types.resolve(ty);
        if let Some(&known) = self.solutions.get(&ty) {
            return known;
        }
        let Some((head, parts)) = self.view(ty) else {
            let int = self.ground(Head::Int, &[]);
            let outcome = self.types.unify(ty, self.ty(int));
            debug_assert!(outcome.is_ok(), "an unknown can be any type");
            return int;
        };
        let parts: Vec<Ground> = parts.iter().map(|&part| grow(|| self.solved(part))).collect();
        let ground = self.ground(head, &parts);
        self.solutions.insert(ty, ground);
        ground
    }

    pub(crate) fn stand_for(&mut self, hidden: Ground, actual: Ground) {
        let actual = self.reveal(actual);
        self.revealed.insert(hidden, actual);
    }

    /// Makes a new type that a signature spells out the same as the argument's.
    pub(crate) fn adopt(&mut self, spelt: Ground, actual: Ground) {
        self.adopted.insert(spelt, actual);
        self.stand_for(spelt, actual);
    }

    /// The type with each abstract domain replaced by the argument that it stands for.
    pub(crate) fn reveal(&mut self, ground: Ground) -> Ground {
        self.replace(ground, |store| &mut store.revealed)
    }

    pub(crate) fn adopted(&mut self, ground: Ground) -> Ground {
        self.replace(ground, |store| &mut store.adopted)
    }

    fn replace(&mut self, ground: Ground, by: fn(&mut Store) -> &mut Replacements) -> Ground {
        if let Some(&known) = by(self).get(&ground) {
            return known;
        }
        let (head, parts) = self.layer(ground);
        let parts: Vec<Ground> = parts.iter().map(|&it| grow(|| self.replace(it, by))).collect();
        let replaced = self.ground(head, &parts);
        by(self).insert(ground, replaced);
        replaced
    }

    /// What a type is when the analysis runs.
    pub(crate) fn actual(&mut self, ty: Type) -> Ground {
        let solved = self.solved(ty);
        self.reveal(solved)
    }

    /// A type of nML as a type of Rabbit.
    pub(crate) fn import(&mut self, nml: &mut Elaborator, ty: Type, done: &mut Passage) -> Type {
        let layer = nml.decompose(ty);
        let key = layer.as_ref().err().copied().unwrap_or(ty);
        if let Some(&known) = done.get(&key) {
            return known;
        }
        let imported = match layer {
            Err(_) => self.unknown(),
            Ok((form, parts)) => {
                let part = |&part: &Type| grow(|| self.import(nml, part, done));
                let parts: Vec<Type> = parts.iter().map(part).collect();
                self.make(Head::of(form), &parts)
            }
        };
        done.insert(key, imported);
        imported
    }

    /// A type of Rabbit as a type of nML, if it is one.
    pub(crate) fn export(
        &mut self,
        nml: &mut Elaborator,
        ty: Type,
        done: &mut Passage,
    ) -> Option<Type> {
        let ty = self.types.resolve(ty);
        if let Some(&known) = done.get(&ty) {
            return Some(known);
        }
        let exported = match self.view(ty) {
            None => nml.unknown(),
            Some((head, parts)) => {
                let part = |&part: &Type| grow(|| self.export(nml, part, done));
                let parts: Vec<Type> = parts.iter().map(part).collect::<Option<_>>()?;
                nml.compose(&head.form()?, &parts)
            }
        };
        done.insert(ty, exported);
        Some(exported)
    }
}
