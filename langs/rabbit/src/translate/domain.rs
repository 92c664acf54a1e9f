//! The library's value for each type, and for each way to list a domain.

use plkit_base::{Name, Span, grow};
use plkit_nml_statics::Form;
use plkit_typesys::{Constructor, Notation};
use rustc_hash::FxHashSet;

use super::code::{Code, lambda, list, record, string, tuple, unit, word};
use super::{Key, Translator};
use crate::typed::{Listing, ListingKind, Step};
use crate::types::{Ground, Head, Maps, Type};

/// A `widen` or `narrow` declaration.
#[derive(Clone, Copy)]
pub(super) struct Widening {
    pub(super) number: usize,
    pub(super) lattice: Ground,
    pub(super) is_narrowing: bool,
    pub(super) span: Span,
}

impl Translator<'_> {
    pub(super) fn domain_of(&mut self, ty: Type) -> Code {
        let ground = self.actual(ty);
        self.domain(ground)
    }

    pub(super) fn domain(&mut self, ground: Ground) -> Code {
        let ground = self.store.reveal(ground);
        self.domain_under(ground, &[])
    }

    /// The domain of an unknown, with the widenings that are declared so far.
    pub(super) fn widened_domain(&mut self, ground: Ground) -> Code {
        let analyses = self.here.analysis.iter().flat_map(|it| it.uses.iter().chain([&it.id]));
        let all: Vec<Widening> =
            analyses.filter_map(|id| self.widenings.get(id)).flatten().copied().collect();
        let ground = self.store.reveal(ground);
        self.domain_under(ground, &all)
    }

    /// Those that reach a lattice: inside pairs, the values of maps, and summands.
    fn reaching(&self, ground: Ground, widenings: &[Widening]) -> Vec<Widening> {
        let (mut seen, mut waiting) = (FxHashSet::default(), vec![ground]);
        while let Some(next) = waiting.pop().filter(|_| !widenings.is_empty()) {
            match self.store.layer(next) {
                _ if !seen.insert(next) => {}
                (Head::Pair | Head::Sum, parts) => waiting.extend(parts),
                (Head::Map(_), parts) => waiting.push(parts[1]),
                _ => {}
            }
        }
        widenings.iter().filter(|widening| seen.contains(&widening.lattice)).copied().collect()
    }

    fn domain_under(&mut self, ground: Ground, widenings: &[Widening]) -> Code {
        let widenings = self.reaching(ground, widenings);
        match self.store.layer(ground).0 {
            Head::Int => return self.lib("Domain.of_int"),
            Head::Bool => return self.lib("Domain.of_bool"),
            _ => {}
        }
        let key = Key::Domain(ground, widenings.iter().map(|it| it.number).collect());
        let hint = self.hint(ground) + if widenings.is_empty() { "_domain" } else { "_widened" };
        self.once(key, &hint, |this| {
            let (own, inner): (Vec<_>, Vec<_>) =
                widenings.iter().partition(|it| it.lattice == ground);
            let mut domain = if own.is_empty() {
                this.construction(ground, &inner)
            } else {
                this.domain_under(ground, &inner)
            };
            for (is_narrowing, name) in [(false, "Domain.widened"), (true, "Domain.narrowed")] {
                if let Some(latest) = own.iter().rfind(|it| it.is_narrowing == is_narrowing) {
                    let place = this.place(latest.span);
                    domain =
                        this.call(name, [domain, place, this.named(Key::Widening(latest.number))]);
                }
            }
            domain
        })
    }

    /// A word for a type, to name its values by.
    pub(super) fn hint(&self, ground: Ground) -> String {
        let head = self.store.layer(ground).0;
        match (self.program.domain_names.get(&ground), head.notation()) {
            (Some(name), _) => name.to_string(),
            (_, Notation::Named(name)) => name.replace('.', "_"),
            (_, Notation::Arrow) => "map".to_owned(),
            _ => "product".to_owned(),
        }
    }

    fn construction(&mut self, ground: Ground, widenings: &[Widening]) -> Code {
        let (head, parts) = self.store.layer(ground);
        let mut over = |name| {
            let parts: Vec<Code> =
                parts.iter().map(|&part| self.domain_under(part, widenings)).collect();
            self.lib(name).of(parts)
        };
        match head {
            Head::Pair => over("Domain.pair"),
            Head::Either => over("Domain.either"),
            Head::Flat => over("Domain.flat"),
            Head::Power => over("Domain.power"),
            Head::Function => self.call("Domain.function", [unit()]),
            Head::Nml(_) => {
                let printer = self.printer(ground);
                self.call("Domain.nml", [printer])
            }
            Head::Enumeration(id) => {
                let elements =
                    self.program.enumerations[id].elements.iter().zip(&self.tags.elements[id]);
                self.call(
                    "Domain.enumeration",
                    [list(elements.map(|(name, tag)| tuple([word(tag), string(name)])))],
                )
            }
            Head::Sum => {
                let domains: Vec<Code> =
                    parts.iter().map(|&part| self.domain_under(part, widenings)).collect();
                let summands = domains.into_iter().rfold(None, |rest, domain| match rest {
                    None => Some(self.call("Sum.last", [domain])),
                    Some(rest) => Some(self.call("Sum.more", [domain, rest])),
                });
                self.lib("Sum.domain").of(summands)
            }
            Head::Map(_) => {
                let table = self.table_under(ground, widenings);
                self.call("Map.domain", [table])
            }
            Head::Structure(name) => self.structure_domain(name, parts[0]),
            Head::Constraint | Head::Term | Head::Variable(_) => self.constraint_domain(&head),
            Head::Order { .. } => self.reject(
                "this works on an `order` that is declared only later",
                "move the declaration of the lattice above it",
            ),
            Head::Int | Head::Bool | Head::Abstract(..) => {
                unreachable!("the library has the first two, and the last stands for another")
            }
        }
    }

    fn structure_domain(&mut self, structure: Name, element: Ground) -> Code {
        let parts = ["bottom", "top", "join", "meet"]
            .map(|name| (name, word(format!("{structure}.{name}"))));
        let element = self.domain(element);
        self.call("Domain.of_structure", [element, record(parts)])
    }

    /// What the library needs to know of a type of maps.
    pub(super) fn table(&mut self, ty: Type) -> Code {
        let ground = self.actual(ty);
        self.table_under(ground, &[])
    }

    fn table_under(&mut self, ground: Ground, widenings: &[Widening]) -> Code {
        let key = Key::Table(ground, widenings.iter().map(|it| it.number).collect());
        self.once(key, &(self.hint(ground) + "_table"), |this| {
            let (head, parts) = this.store.layer(ground);
            let (name, key) = match (head, this.store.layer(parts[0])) {
                (Head::Map(Maps::Partial), _) => ("Map.partial", parts[0]),
                (Head::Map(Maps::Atomic), (Head::Flat, below)) => ("Map.on_flat", below[0]),
                (Head::Map(Maps::Atomic), (_, below)) => ("Map.on_power", below[0]),
                _ => ("Map.total", parts[0]),
            };
            let arguments = [this.domain(key), this.domain_under(parts[1], widenings)];
            this.call(name, arguments)
        })
    }

    pub(super) fn listing(&mut self, listing: &Listing) -> Code {
        let (name, arguments) = grow(|| match &*listing.0 {
            ListingKind::Interval(id) => ("range", vec![self.named(Key::Interval(*id))]),
            ListingKind::Finite(ground) => ("all", vec![self.domain(*ground)]),
            ListingKind::Pair(one, other) => ("pair", vec![self.listing(one), self.listing(other)]),
            ListingKind::Either(one, other) => {
                ("either", vec![self.listing(one), self.listing(other)])
            }
            ListingKind::Flat(below) => ("flat", vec![self.listing(below)]),
            ListingKind::FlatAtoms(below) => ("flat_atoms", vec![self.listing(below)]),
            ListingKind::Proper(ground, all) => {
                ("proper", vec![self.domain(*ground), self.listing(all)])
            }
            ListingKind::Power(ground, below) => {
                ("power", vec![self.domain(*ground), self.listing(below)])
            }
            ListingKind::PowerAtoms(ground, below) => {
                ("power_atoms", vec![self.domain(*ground), self.listing(below)])
            }
            ListingKind::Maps(ground, keys, values) => (
                "maps",
                vec![self.table(self.store.ty(*ground)), self.listing(keys), self.listing(values)],
            ),
        });
        self.lib(&format!("Listing.{name}")).of(arguments)
    }

    pub(super) fn listed(&mut self, listing: &Listing) -> Code {
        let listing = self.listing(listing);
        self.call("Listing.elements", [listing])
    }

    /// A value, or a pattern, under the tags of a summand of this sum of lattices.
    pub(super) fn summand_tags(&self, sum: Ground, position: usize, inside: Code) -> Code {
        let is_last = position + 1 == self.store.layer(sum).1.len();
        let own = if is_last { inside } else { self.call("Left", [inside]) };
        (0..position).fold(own, |inner, _| self.call("Right", [inner]))
    }

    pub(super) fn summand(&mut self, sum: Ground, position: usize) -> Code {
        self.domain(self.store.layer(sum).1[position])
    }

    /// The constructor that a cast is, if it is one.
    pub(super) fn tagged(&self, step: Step, inside: Code) -> Option<Code> {
        Some(match step {
            Step::Same => inside,
            Step::Only => self.call("Only", [inside]),
            Step::Left => self.call("Left", [inside]),
            Step::Right => self.call("Right", [inside]),
            Step::Collect(_) | Step::Summand(..) => return None,
        })
    }

    pub(super) fn cast(&mut self, steps: &[Step], value: Code) -> Code {
        steps.iter().fold(value, |value, &step| match step {
            Step::Collect(element) => {
                let domain = self.domain(element);
                self.call("Set.of_list", [domain, value])
            }
            Step::Summand(sum, position) => {
                let (domain, x) = (self.summand(sum, position), self.temporary("x"));
                self.call(
                    "Sum.inject",
                    [domain, lambda(x.clone(), self.summand_tags(sum, position, x)), value],
                )
            }
            _ => self.tagged(step, value.clone()).unwrap_or(value),
        })
    }

    /// A type in nML's words.
    pub(super) fn nml_type(&mut self, ground: Ground) -> String {
        let ground = self.store.reveal(ground);
        if let Some(&written) = self.program.written_types.get(&ground) {
            return format!("({})", self.places.text(written));
        }
        let (head, parts) = self.store.layer(ground);
        let parts: Vec<String> =
            parts.into_iter().map(|part| grow(|| self.nml_type(part))).collect();
        let applied = |name: &str| {
            if parts.is_empty() {
                name.to_owned()
            } else {
                format!("({}) {name}", parts.join(", "))
            }
        };
        match (&head, head.form().as_ref().map(Form::notation)) {
            (_, Some(Notation::Named(name))) => applied(name),
            (_, Some(Notation::Product)) => format!("({})", parts.join(" * ")),
            (_, Some(Notation::Arrow)) => format!("({})", parts.join(" -> ")),
            (_, Some(Notation::Record(labels))) => {
                let fields: Vec<_> =
                    labels.iter().zip(&parts).map(|(label, ty)| format!("{label}: {ty}")).collect();
                format!("{{{}}}", fields.join(", "))
            }
            (Head::Enumeration(id), _) => self.tags.enumerations[*id].clone(),
            (Head::Variable(_), _) => self.tags.variable_type.clone(),
            (Head::Power, _) => applied(&format!("{}.set", self.library)),
            (Head::Either, _) => applied(&format!("{}.either", self.library)),
            (Head::Map(_), _) => applied(&format!("{}.map", self.library)),
            _ => {
                self.reject(
                    "a fragment has a type that only Rabbit has",
                    "annotate its variables in the fragment",
                );
                String::new()
            }
        }
    }
}
