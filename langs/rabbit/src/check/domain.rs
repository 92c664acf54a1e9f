//! Sets and lattices: C ⊢ setexp ⇒ s, VE and C ⊢ latexp ⇒ ℓ, VE.

use std::rc::Rc;

use plkit_base::{Name, Span, grow};
use plkit_rabbit_syntax::{self as syntax, DomainKind, Ident, Rule, Sort};

use super::Checker;
use super::scope::{Domain, Meaning, Value, distinct, repeated};
use crate::marks::row;
use crate::typed::{Declaration, Enumeration, IntervalId, Listing, ListingKind, Order};
use crate::types::{Ground, Head, Maps};
use crate::{Checked, rejection};

/// A domain's type, and how to list it if it can be.
pub(super) type Built = (Ground, Option<Listing>);

/// No more factors of a product than these can be taken by name.
const MOST_FACTORS: usize = 256;

fn listing(kind: ListingKind) -> Listing {
    Listing(Rc::new(kind))
}

impl<'s> Checker<'s> {
    /// (2.41), (2.42), (2.43)
    pub(super) fn domain_declaration(
        &mut self,
        sort: Sort,
        name: Ident,
        mut written: &'s syntax::Domain,
    ) -> Checked<()> {
        let mut constraints = None;
        if let DomainKind::Constrained(inner, declared) = &written.kind {
            (written, constraints) = (inner, Some(&**declared));
        }
        let (ty, listing) = self.domain(sort, written, name.name)?;
        let set = constraints.map(|_| self.program.constraint_sets.len());
        self.name_domain(name, Domain { ty, sort, listing, constraints: set })?;
        constraints.map_or(Ok(()), |it| self.constraint_set(name, ty, it, written.span))
    }

    pub(super) fn name_domain(&mut self, name: Ident, domain: Domain) -> Checked<()> {
        if let Some((first, _)) = self.body.scope.domain(name.name) {
            return Err(repeated(name, first, "is already a set or a lattice (2.41, 2.43)"));
        }
        let declared = self.body.domains.declare(domain.ty);
        declared.name = declared.name.filter(|first| !first.contains('.')).or(Some(name.name));
        self.program.domain_names.entry(domain.ty).or_insert(name.name);
        self.body.scope.bind(name, Meaning::Domain(domain));
        Ok(())
    }

    /// A part of the declaration of `owner`. Every part counts as declared.
    pub(super) fn domain(
        &mut self,
        sort: Sort,
        written: &'s syntax::Domain,
        owner: Name,
    ) -> Checked<Built> {
        let (ty, listed) = grow(|| self.domain_of(sort, written, owner))?;
        let facts = self.program.store.facts(ty);
        if sort == Sort::Lattice && !facts.is_lattice {
            let help = "make one of it with `flat`, `power` or `order`";
            return Err(rejection(
                written.span,
                "a lattice is wanted here, but this is a set (2.64)",
                help,
            ));
        }
        Ok(self.declared((ty, listed)))
    }

    fn declared(&mut self, (ty, listed): Built) -> Built {
        self.body.domains.declare(ty);
        let is_finite = self.program.store.facts(ty).is_finite;
        (ty, if is_finite { Some(listing(ListingKind::Finite(ty))) } else { listed })
    }

    fn ground(&mut self, head: Head, parts: &[Ground]) -> Ground {
        self.program.store.ground(head, parts)
    }

    fn domain_of(
        &mut self,
        sort: Sort,
        written: &'s syntax::Domain,
        owner: Name,
    ) -> Checked<Built> {
        let span = written.span;
        if sort == Sort::Set && self.is_lattice_itself(written)? {
            let help =
                "sets are built from sets alone; declare the whole with `lattice` if it is one";
            return Err(rejection(
                span,
                "a set is wanted here, but this is a lattice (2.45)",
                help,
            ));
        }
        Ok(match &written.kind {
            // (2.44)
            DomainKind::NmlType(fragment) => {
                let ty = self.mentioned_type(&fragment.tree)?;
                self.program.written_types.insert(ty, fragment.span);
                (ty, None)
            }
            // (2.63)
            DomainKind::NmlStructure(fragment) => (self.structure_lattice(&fragment.tree)?, None),
            // (2.45), (2.64)
            DomainKind::Named(name) => self.domain_named(name).map(|it| (it.ty, it.listing))?,
            // (2.46)
            DomainKind::Interval(bounds) => {
                let (int, id) = (self.make(Head::Int, &[]), IntervalId(self.new_name()));
                let bounds = self.both(bounds, [int, int])?;
                self.body.declarations.push((span, Declaration::Interval(id, bounds)));
                (self.ground(Head::Int, &[]), Some(listing(ListingKind::Interval(id))))
            }
            DomainKind::Enumeration(elements) => (self.enumeration(elements, owner)?, None),
            // (2.48), (2.66)
            DomainKind::Power(set) => {
                let (element, listed) = self.domain(Sort::Set, set, owner)?;
                let listed = listed.map(|it| listing(ListingKind::Power(element, it)));
                (self.ground(Head::Power, &[element]), listed)
            }
            // (2.65)
            DomainKind::Flat(set) => {
                let (element, listed) = self.domain(Sort::Set, set, owner)?;
                (
                    self.ground(Head::Flat, &[element]),
                    listed.map(|it| listing(ListingKind::Flat(it))),
                )
            }
            // (2.49), (2.68)
            DomainKind::Product(parts) => {
                let (first, second) =
                    (self.domain(sort, &parts[0], owner)?, self.domain(sort, &parts[1], owner)?);
                let ty = self.ground(Head::Pair, &[first.0, second.0]);
                let known = &mut self.body.domains.declare(ty).factors;
                let new: Vec<_> =
                    factors(written).into_iter().filter(|it| !known.contains(it)).collect();
                known.extend(new);
                (ty, first.1.zip(second.1).map(|(a, b)| listing(ListingKind::Pair(a, b))))
            }
            DomainKind::Sum(parts) => {
                let parts = parts.iter().map(|part| self.domain(sort, part, owner));
                let parts = parts.collect::<Checked<Vec<_>>>()?;
                self.sum(sort, parts)
            }
            DomainKind::Arrow(parts) => self.maps(sort, parts, owner)?,
            DomainKind::Order { set, join, meet } => self.order(set, [join, meet], owner, span)?,
            DomainKind::Constrained(..) => {
                let help = "give the constraint set a declaration of its own";
                return Err(rejection(
                    span,
                    "`constraint` belongs to a whole declaration (2.42)",
                    help,
                ));
            }
        })
    }

    /// Whether the outermost form is one that only lattices have.
    fn is_lattice_itself(&mut self, written: &syntax::Domain) -> Checked<bool> {
        Ok(match &written.kind {
            DomainKind::Named(name) => self.domain_named(name)?.sort == Sort::Lattice,
            DomainKind::Flat(_) | DomainKind::Order { .. } | DomainKind::NmlStructure(_) => true,
            _ => false,
        })
    }

    fn can_be_set(&mut self, written: &syntax::Domain) -> Checked<bool> {
        let mut waiting = vec![written];
        while let Some(next) = waiting.pop() {
            match &next.kind {
                DomainKind::Product(parts) | DomainKind::Arrow(parts) => waiting.extend(&**parts),
                DomainKind::Sum(parts) => waiting.extend(parts),
                _ if self.is_lattice_itself(next)? => return Ok(false),
                _ => {}
            }
        }
        Ok(true)
    }

    /// (2.47)
    fn enumeration(&mut self, elements: &[Ident], domain: Name) -> Checked<Ground> {
        distinct(elements.iter().copied(), "2.47")?;
        let (id, names) =
            (self.program.enumerations.len(), elements.iter().map(|it| it.name).collect());
        self.program.enumerations.push(Enumeration {
            domain,
            elements: names,
            is_trial: self.is_trial,
        });
        let ground = self.ground(Head::Enumeration(id), &[]);
        for (position, &element) in elements.iter().enumerate() {
            let taken = self.body.scope.value(element.name);
            if let Some((first, Meaning::Value(..) | Meaning::Equation(_) | Meaning::Query(_))) =
                taken
            {
                return Err(repeated(
                    element,
                    first,
                    "is taken, and an element needs a new name (2.47)",
                ));
            }
            let meaning =
                Meaning::Value(Value::Element(id, position), self.program.store.ty(ground));
            self.body.scope.bind(element, meaning);
        }
        Ok(ground)
    }

    /// (2.50), (2.69)
    fn sum(&mut self, sort: Sort, parts: Vec<Built>) -> Built {
        let either = |one: Option<Listing>, other: Option<Listing>| {
            Some(listing(ListingKind::Either(one?, other?)))
        };
        if sort == Sort::Lattice {
            let types: Vec<Ground> = parts.iter().map(|part| part.0).collect();
            let proper = |(ty, listed): Built| Some(listing(ListingKind::Proper(ty, listed?)));
            let all = parts.into_iter().rev().map(proper).reduce(|rest, first| either(first, rest));
            return (
                self.ground(Head::Sum, &types),
                all.flatten().map(|it| listing(ListingKind::Flat(it))),
            );
        }
        let add = |(left, listed): Built, (right, more): Built| {
            let ty = self.ground(Head::Either, &[left, right]);
            self.declared((ty, either(listed, more)))
        };
        parts.into_iter().reduce(add).expect("a sum has summands")
    }

    /// (2.51), (2.70), (2.71)
    fn maps(
        &mut self,
        sort: Sort,
        [left, right]: &'s [syntax::Domain; 2],
        owner: Name,
    ) -> Checked<Built> {
        let from =
            if sort == Sort::Set || self.can_be_set(left)? { Sort::Set } else { Sort::Lattice };
        let ((key, keys), (value, values)) =
            (self.domain(from, left, owner)?, self.domain(sort, right, owner)?);
        let (head, parts) = self.program.store.layer(key);
        let (maps, keys) = match (sort, from, &head) {
            (Sort::Set, ..) => (Maps::Partial, keys),
            (_, Sort::Lattice, Head::Flat | Head::Power) => {
                let below = keys.and_then(|keys| match &*keys.0 {
                    ListingKind::Finite(_) => Some(listing(ListingKind::Finite(parts[0]))),
                    ListingKind::Flat(below) | ListingKind::Power(_, below) => Some(below.clone()),
                    _ => None,
                });
                let atoms = |below| match head {
                    Head::Flat => ListingKind::FlatAtoms(below),
                    _ => ListingKind::PowerAtoms(parts[0], below),
                };
                (Maps::Atomic, below.map(atoms).map(listing))
            }
            _ => (Maps::Total, keys),
        };
        let ty = self.ground(Head::Map(maps), &[key, value]);
        if !self.body.domains.all.contains_key(&ty) {
            self.body.domains.declare(ty).keys = keys.clone();
        }
        Ok((
            ty,
            keys.zip(values).map(|(keys, values)| listing(ListingKind::Maps(ty, keys, values))),
        ))
    }

    /// (2.67). Whether the rules make a lattice is found by running them.
    fn order(
        &mut self,
        set: &'s syntax::Domain,
        [join, meet]: [&'s Option<Vec<Rule>>; 2],
        name: Name,
        span: Span,
    ) -> Checked<Built> {
        let (element, listing) = self.domain(Sort::Set, set, name)?;
        let ty = self.program.store.ty(element);
        let pair = self.make(Head::Pair, &[ty, ty]);
        let mut operator = |rules: &'s Option<Vec<Rule>>| {
            rules.as_ref().map(|rules| self.rules(rules, [pair, ty], span)).transpose()
        };
        let (join, meet) = (operator(join)?, operator(meet)?);
        let head = Head::Order { id: self.new_name(), is_listed: listing.is_some() };
        let lattice = self.ground(head, &[element]);
        let order = Order { name, lattice, listing: listing.clone(), join, meet };
        self.body.declarations.push((span, Declaration::Order(order)));
        Ok((lattice, listing))
    }
}

/// The factors of a product that are written as a name that no other factor has.
fn factors(product: &syntax::Domain) -> Vec<(Name, Vec<bool>)> {
    let (mut written, mut rest) = (Vec::new(), product);
    while let (DomainKind::Product(parts), true) = (&rest.kind, written.len() < MOST_FACTORS) {
        written.push(&parts[0]);
        rest = &parts[1];
    }
    written.push(rest);
    let name = |factor: &syntax::Domain| match &factor.kind {
        DomainKind::Named(name) => Some(name.name.name),
        _ => None,
    };
    let names: Vec<Option<Name>> = written.into_iter().map(name).collect();
    let is_unique =
        |name: &Name| names.iter().flatten().filter(|other| *other == name).count() == 1;
    let paths = names.iter().zip(row(names.len()));
    paths.filter_map(|(name, path)| Some((name.filter(is_unique)?, path))).collect()
}
