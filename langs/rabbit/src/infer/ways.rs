//! The ways in which each goal can be met, the preferred one first.

use plkit_base::{Diagnostic, Name, grow};
use plkit_nml_statics::{Elaborator, Form};

use super::{Alternatives, Casting, Class, Comparison, Embedded, Goal, GoalKind, World};
use crate::types::{Ground, Head, Passage, Store, Type};

/// When a goal is decided, if nothing forces it before. This order is the rule of preference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Arity,
    /// A variable has the whole type of what it matches, and a map that of its context.
    Whole,
    /// An expression has the least type that works.
    Least,
    /// What is unknown has the type that is asked of it.
    Asked,
    BothUnknown,
    Fragment,
    /// The only declared domain that fits.
    DeclaredMap,
    DeclaredDomain,
    Function,
    Integer,
}

/// What can be said of a goal, with the types as they are now.
pub(super) enum Status {
    Met,
    Failed(Option<Box<Diagnostic>>),
    /// It has one way left.
    Forced(Way),
    /// It has several. Without a rank it is met unless it is shown to fail.
    Open(Option<Rank>),
}

#[derive(Clone, Default)]
pub(super) struct Way {
    pub(super) equations: Vec<(Type, Type)>,
    /// Whether the goal is met by them, or must be looked at again.
    pub(super) is_final: bool,
    /// Its number among the goal's alternatives.
    pub(super) choice: usize,
    pub(super) rivalry: Rivalry,
}

/// Which later ways are as good as this one, so that if both work the typing is ambiguous.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Rivalry {
    #[default]
    None,
    /// Those of the same tier.
    Tier(bool),
    /// Casts from the first to a type that is not above the second.
    Cast(Ground, Ground),
}

fn meeting(equations: &[(Type, Type)]) -> Way {
    Way { equations: equations.to_vec(), is_final: true, ..Way::default() }
}

fn stepping(unknown: Type, ty: Type) -> Way {
    Way { equations: vec![(unknown, ty)], ..Way::default() }
}

impl World<'_> {
    pub(super) fn store(&mut self) -> &mut Store {
        &mut self.program.store
    }

    pub(super) fn status(&mut self, goal: &Goal) -> Status {
        let rank = match goal.kind {
            GoalKind::Cast(from, to, casting) => {
                if self.store().types.resolve(from) == self.store().types.resolve(to) {
                    return Status::Met;
                }
                match (self.store().head(from), self.store().head(to), casting) {
                    (None, None, Casting::Reluctant) => return Status::Open(Some(Rank::Whole)),
                    (None, None, Casting::Expression | Casting::Pattern) => {
                        return Status::Open(Some(Rank::BothUnknown));
                    }
                    (_, _, Casting::Reluctant) => Rank::Whole,
                    (Some(_), ..) => Rank::Least,
                    (None, ..) => Rank::Asked,
                }
            }
            GoalKind::Is(ty, class) => {
                return match (self.unknown_of(ty, class), class) {
                    (Err(()), _) => Status::Failed(None),
                    (Ok(None), _) => Status::Met,
                    (_, Class::Compared(_)) => Status::Open(None),
                    (_, Class::Arithmetic) if self.store().head(ty).is_none() => {
                        Status::Open(Some(Rank::Integer))
                    }
                    _ => Status::Open(Some(Rank::DeclaredDomain)),
                };
            }
            GoalKind::Takes { types, may_be_function } => {
                let rank = if may_be_function { Rank::Function } else { Rank::DeclaredMap };
                if self.store().head(types[0]).is_none() {
                    return Status::Open(Some(rank));
                }
                rank
            }
            GoalKind::OneOf(_, Alternatives::Arities) => Rank::Arity,
            GoalKind::OneOf(..) => Rank::DeclaredMap,
            GoalKind::Seen(_, own, seen) => match self.difference(own, seen) {
                Err(()) => return Status::Failed(None),
                Ok(None) => return Status::Met,
                Ok(Some((own, seen))) => match (self.store().head(own), self.store().head(seen)) {
                    (None, None) => return Status::Open(Some(Rank::BothUnknown)),
                    _ => Rank::Asked,
                },
            },
            GoalKind::Fragment(..) => return self.fragment(goal, false),
        };
        let mut ways = self.ways(goal);
        match ways.pop() {
            None => Status::Failed(None),
            Some(only) if ways.is_empty() => Status::Forced(only),
            Some(_) => Status::Open(Some(rank)),
        }
    }

    /// The ways that do not fail at once.
    pub(super) fn ways(&mut self, goal: &Goal) -> Vec<Way> {
        let mut ways = match &goal.kind {
            &GoalKind::Cast(from, to, casting) => self.casts(from, to, casting, goal.declared),
            &GoalKind::Is(ty, class) => self.members(ty, class, goal.declared),
            &GoalKind::Takes { types, may_be_function } => {
                self.applications(types, may_be_function, goal.declared)
            }
            GoalKind::OneOf(ways, alternatives) => {
                let rivalry = match alternatives {
                    Alternatives::Arities => Rivalry::None,
                    _ => Rivalry::Tier(true),
                };
                let way = |(choice, it): (_, &Vec<_>)| Way { choice, rivalry, ..meeting(it) };
                ways.iter().enumerate().map(way).collect()
            }
            &GoalKind::Seen(_, own, seen) => self.views(own, seen, goal.declared),
            GoalKind::Fragment(..) => match self.fragment(goal, true) {
                Status::Forced(way) => vec![way],
                _ => Vec::new(),
            },
        };
        let types = &mut self.program.store.types;
        ways.retain(|way| {
            let attempt = types.begin();
            let holds = way.equations.iter().all(|&(one, other)| types.unify(one, other).is_ok());
            types.finish(attempt, false);
            holds
        });
        ways
    }

    fn casts(&mut self, from: Type, to: Type, casting: Casting, declared: usize) -> Vec<Way> {
        let mut ways = vec![meeting(&[(from, to)])];
        if casting == Casting::Never {
            return ways;
        }
        let store = &mut self.program.store;
        let (source, target) = (store.head(from), store.head(to));
        let may_collect = casting == Casting::Expression
            && source.as_ref().is_none_or(|head| *head == Head::Nml(Form::List));
        if may_collect && target.as_ref().is_none_or(|head| *head == Head::Power) {
            let element = store.unknown();
            let list = store.make(Head::Nml(Form::List), &[element]);
            ways.push(meeting(&[(from, list), (to, store.make(Head::Power, &[element]))]));
        }
        for chain in self.domains.chains(declared, store).iter() {
            if target.as_ref().is_some_and(|head| *head != store.layer(chain.to).0) {
                continue;
            }
            let rivalry = Rivalry::Cast(chain.from, chain.to);
            let way = |source, target| Way { rivalry, ..meeting(&[(from, source), (to, target)]) };
            let (head, parts) = store.layer(chain.from);
            if source.as_ref().is_none_or(|own| *own == head) {
                ways.push(way(store.ty(chain.from), store.ty(chain.to)));
            }
            if may_collect && head == Head::Power {
                let list = store.make(Head::Nml(Form::List), &[store.ty(parts[0])]);
                ways.push(way(list, store.ty(chain.to)));
            }
        }
        ways
    }

    /// The first unknown that keeps a type from being known to be of a class.
    fn unknown_of(&mut self, ty: Type, class: Class) -> Result<Option<Type>, ()> {
        let store = self.store();
        let parts = match (class, store.view(ty)) {
            (_, None) => return Ok(Some(ty)),
            (Class::Arithmetic, Some((Head::Int, _)))
            | (Class::Collection, Some((Head::Power | Head::Map(_), _))) => return Ok(None),
            (Class::Collection, _) => return Err(()),
            // An equation that is no function has no argument.
            (Class::Compared(Comparison::Argument), Some((head, parts))) => match head {
                Head::Function => {
                    return self.unknown_of(parts[0], Class::Compared(Comparison::Element));
                }
                _ => return Ok(None),
            },
            // What a set holds is the goal of the place that builds it.
            (Class::Compared(_), _) => {
                store.walk(&[ty], |head| matches!(head, Head::Pair | Head::Nml(_)))
            }
            (Class::Solvable, Some((Head::Function, parts))) => {
                store.walk(&parts[1..], |head| *head == Head::Pair)
            }
            _ => store.walk(&[ty], |head| *head == Head::Pair),
        };
        let mut unknown = None;
        for part in parts {
            match (store.head(part), class) {
                (None, _) => unknown = unknown.or(Some(part)),
                (Some(Head::Function), _) => return Err(()),
                (_, Class::Compared(_)) | (Some(Head::Pair), _) => {}
                (Some(head), _) if head.is_lattice() => {}
                _ => return Err(()),
            }
        }
        Ok(unknown)
    }

    /// The declared domains that pass a test, the analysis's own first.
    fn declared(&self, count: usize, test: impl Fn(Ground) -> bool) -> Vec<(Ground, Rivalry)> {
        let mut found: Vec<_> = self.domains.visible(count).filter(|it| test(it.0)).collect();
        found.sort_by_key(|&(_, is_own)| !is_own);
        found.into_iter().map(|(domain, is_own)| (domain, Rivalry::Tier(is_own))).collect()
    }

    fn members(&mut self, ty: Type, class: Class, declared: usize) -> Vec<Way> {
        let Ok(Some(unknown)) = self.unknown_of(ty, class) else { return Vec::new() };
        let mut ways = Vec::new();
        if class == Class::Arithmetic && self.store().head(ty).is_none() {
            ways.push(stepping(unknown, self.store().make(Head::Int, &[])));
        }
        let store = &self.program.store;
        let fits = |domain| match class {
            Class::Collection => matches!(store.layer(domain).0, Head::Power | Head::Map(_)),
            _ => store.facts(domain).is_lattice,
        };
        let way = |(domain, rivalry)| Way { rivalry, ..stepping(unknown, store.ty(domain)) };
        ways.extend(self.declared(declared, fits).into_iter().map(way));
        if class == Class::Collection {
            let element = self.store().unknown();
            ways.push(stepping(unknown, self.store().make(Head::Power, &[element])));
        }
        ways
    }

    /// (2.89), (2.97)
    fn applications(&mut self, types: [Type; 3], may_be_function: bool, count: usize) -> Vec<Way> {
        let [whole, parts @ ..] = types;
        let mut ways = Vec::new();
        if may_be_function {
            ways.push(meeting(&[(whole, self.store().make(Head::Function, &parts))]));
        }
        match self.store().head(whole) {
            Some(head @ Head::Map(_)) => {
                ways.push(meeting(&[(whole, self.store().make(head, &parts))]));
            }
            Some(_) => {}
            None => {
                let store = &self.program.store;
                let is_map = |domain| matches!(store.layer(domain).0, Head::Map(_));
                for (map, rivalry) in self.declared(count, is_map) {
                    let own = store.layer(map).1;
                    let equations = [map, own[0], own[1]].map(|it| store.ty(it)).into_iter();
                    ways.push(Way {
                        rivalry,
                        ..meeting(&equations.zip(types).collect::<Vec<_>>())
                    });
                }
            }
        }
        ways
    }

    /// The first parts at which a type and its view from nML are not yet known to agree.
    fn difference(&mut self, own: Type, seen: Type) -> Result<Option<(Type, Type)>, ()> {
        let store = self.store();
        let (own, seen) = (store.types.resolve(own), store.types.resolve(seen));
        match (store.view(own), store.view(seen)) {
            (None, None) if own == seen => Ok(None),
            (Some((Head::Structure(_), parts)), _) => grow(|| self.difference(parts[0], seen)),
            (Some((head, _)), _) if head.form().is_none() => Err(()),
            (None, _) | (_, None) => Ok(Some((own, seen))),
            _ if own == seen => Ok(None),
            (Some((head, parts)), Some((theirs, others))) => {
                if head != theirs || parts.len() != others.len() {
                    return Err(());
                }
                let mut found = None;
                for (part, other) in parts.into_iter().zip(others) {
                    found = found.or(grow(|| self.difference(part, other))?);
                }
                Ok(found)
            }
        }
    }

    /// nML sees the types that it shares with Rabbit, and the lattice `/S/` as `S.t`.
    fn views(&mut self, own: Type, seen: Type, declared: usize) -> Vec<Way> {
        let Ok(Some((own, seen))) = self.difference(own, seen) else { return Vec::new() };
        let store = self.store();
        let (known, unknown) = if store.head(own).is_some() { (own, seen) } else { (seen, own) };
        let mut ways = vec![match store.view(known) {
            Some((head @ (Head::Pair | Head::Function), _)) => {
                let parts = [store.unknown(), store.unknown()];
                stepping(unknown, store.make(head, &parts))
            }
            _ => stepping(unknown, known),
        }];
        if unknown == own {
            let store = &self.program.store;
            let is_structure = |domain| matches!(store.layer(domain).0, Head::Structure(_));
            for (lattice, _) in self.declared(declared, is_structure) {
                let inside = store.ty(store.layer(lattice).1[0]);
                let equations = vec![(own, store.ty(lattice)), (seen, inside)];
                ways.push(Way { equations, ..Way::default() });
            }
        }
        ways
    }

    pub(super) fn fragment(&mut self, goal: &Goal, must_close: bool) -> Status {
        let GoalKind::Fragment(fragment, variables, ty) = &goal.kind else { return Status::Met };
        let store = &mut self.program.store;
        match type_fragment(store, self.nml, *fragment, (variables, *ty), must_close) {
            Err(error) => Status::Failed(error),
            Ok((_, true)) => Status::Open(Some(Rank::Fragment)),
            Ok((equations, false)) => Status::Forced(meeting(&equations)),
        }
    }
}

/// What nML learns about the types of a fragment and its variables, and whether it is still open.
type Learnt = (Vec<(Type, Type)>, bool);

/// Has nML check a fragment. There is no message if one of the types is not nML's.
pub(crate) fn type_fragment(
    store: &mut Store,
    nml: &mut Elaborator,
    fragment: Embedded,
    (variables, ty): (&[(Name, Type)], Type),
    must_close: bool,
) -> Result<Learnt, Option<Box<Diagnostic>>> {
    let there = &mut Passage::default();
    let seen = |&(name, ty): &(Name, Type)| Some((name, store.export(nml, ty, there)?));
    let seen: Vec<_> = variables.iter().map(seen).collect::<Option<_>>().ok_or(None)?;
    let result = store.export(nml, ty, there).ok_or(None)?;
    let is_open = match fragment {
        Embedded::Expression(it) => nml.embedded_expression(it, (&seen, result), must_close),
        Embedded::Pattern(it) => nml.embedded_pattern(it, (&seen, result), must_close),
    };
    let is_open = is_open.map_err(|error| Some(error.into()))?;
    let back = &mut Passage::default();
    let pairs = variables.iter().zip(&seen).map(|(own, seen)| (own.1, seen.1));
    let learnt =
        pairs.chain([(ty, result)]).map(|(own, seen)| (own, store.import(nml, seen, back)));
    Ok((learnt.collect(), is_open))
}
