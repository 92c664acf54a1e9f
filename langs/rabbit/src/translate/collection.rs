//! Sets, maps and their comprehensions.

use plkit_base::grow;
use plkit_rabbit_syntax::{Operator, Quantifier};

use super::Translator;
use super::code::{Code, choice, infix, lambda, list, sequence, tuple, unit, word};
use crate::typed::{Entry, Expr, ExprKind, Pattern, PatternKind, Qualifier};
use crate::types::{Head, Type};

/// Generates what is done for each combination of the generators.
pub(super) type Body<'b, 't> = &'b mut dyn FnMut(&mut Translator<'t>) -> Code;

impl<'t> Translator<'t> {
    pub(super) fn collection(&mut self, expression: &Expr) -> Code {
        match &*expression.kind {
            ExprKind::Empty(ty) if self.head(*ty) == Head::Power => {
                self.at_type("Domain.bottom", *ty, [])
            }
            ExprKind::Empty(ty) => self.map(*ty, &[]),
            ExprKind::All(element, Some(listing)) => {
                let arguments = [self.domain(*element), self.listed(listing)];
                self.call("Set.of_list", arguments)
            }
            ExprKind::All(element, None) => {
                let sets = self.store.ground(Head::Power, &[*element]);
                self.at_type("Domain.top", self.store.ty(sets), [])
            }
            ExprKind::Interval(bounds) => {
                let bounds = tuple(self.both(bounds));
                self.call("Set.range", [bounds])
            }
            ExprKind::Set(ty, elements, qualifiers) if qualifiers.is_empty() => {
                let elements = list(elements.iter().map(|element| self.expression(element)));
                self.at_type("Set.of_list", *ty, [elements])
            }
            ExprKind::Set(ty, elements, qualifiers) => {
                let each = self.handing_over(elements, qualifiers, false, Self::expression);
                self.at_type("Set.collect", *ty, [each])
            }
            ExprKind::Fold(operator, ty, set) => self.fold(*operator, *ty, set),
            ExprKind::Quantified(quantifier, qualifiers, body) => {
                self.quantified(*quantifier, qualifiers, body)
            }
            ExprKind::Map(ty, entries, qualifiers) if qualifiers.is_empty() => {
                self.map(*ty, entries)
            }
            ExprKind::Map(ty, entries, qualifiers) => {
                let (table, place) = (self.table(*ty), self.place(expression.span));
                let each = self.handing_over(entries, qualifiers, false, Self::entry);
                self.call("Map.gather", [table, place, each])
            }
            ExprKind::Update(ty, map, entry) => {
                let arguments = [self.table(*ty), self.expression(map), self.entry(entry)];
                self.call("Map.update", arguments)
            }
            _ => unreachable!("only collections come here"),
        }
    }

    fn map(&mut self, ty: Type, entries: &[Entry]) -> Code {
        let arguments = [self.table(ty), list(entries.iter().map(|entry| self.entry(entry)))];
        self.call("Map.build", arguments)
    }

    fn entry(&mut self, entry: &Entry) -> Code {
        let (name, argument) = match entry {
            Entry::Key(key, value) => {
                ("Map.Key", tuple([self.expression(key), self.expression(value)]))
            }
            Entry::Pattern(pattern, _, value) if matches!(*pattern.kind, PatternKind::Any) => {
                ("Map.Default", self.expression(value))
            }
            Entry::Pattern(pattern, _, value) if pattern.is_constant() => {
                ("Map.Key", tuple([self.constant(pattern), self.expression(value)]))
            }
            Entry::Pattern(pattern, goal, value) => {
                let keys = self.listed(&self.program.keys[goal]);
                let value = self.expression(value);
                (
                    "Map.Each",
                    tuple([
                        keys,
                        self.if_matches(pattern, self.call("Found", [value]), self.lib("Nothing")),
                    ]),
                )
            }
        };
        self.call(name, [argument])
    }

    /// `fn add => ...`, which hands each item of a comprehension to `add`.
    fn handing_over<T>(
        &mut self,
        items: &[T],
        qualifiers: &[Qualifier],
        may_be_top: bool,
        item: fn(&mut Self, &T) -> Code,
    ) -> Code {
        let add = self.temporary("add");
        let mut body =
            |this: &mut Self| sequence(items.iter().map(|it| add.clone().of([item(this, it)])));
        let all = self.for_each(qualifiers, may_be_top, &mut body);
        lambda(add, all)
    }

    fn fold(&mut self, operator: Operator, ty: Type, set: &Expr) -> Code {
        let is_int = self.head(ty) == Head::Int;
        if let (Operator::Plus, false, ExprKind::Set(_, elements, qualifiers)) =
            (operator, is_int, &*self.bare(set).kind)
        {
            let each = self.handing_over(elements, qualifiers, true, Self::expression);
            return self.at_type("Domain.join_all", ty, [each]);
        }
        let (place, set) = (self.place(set.span), self.expression(set));
        match (operator, is_int) {
            (Operator::Plus, true) => self.call("Set.sum", [place, set]),
            (_, true) => self.call("Set.product", [place, set]),
            (Operator::Plus, false) => {
                let each = self.call("each", [self.call("Set.elements", [place, set])]);
                self.at_type("Domain.join_all", ty, [each])
            }
            (_, false) => {
                self.at_type("Domain.meet_all", ty, [self.call("Set.elements", [place, set])])
            }
        }
    }

    /// The list that a generator visits, and its pattern; or else the guard that this is.
    fn visited<'q>(
        &mut self,
        qualifier: &'q Qualifier,
        may_be_top: bool,
    ) -> Result<(Code, &'q Pattern), Code> {
        let (name, table, pattern, source) = match qualifier {
            Qualifier::Guard(guard) => return Err(self.expression(guard)),
            Qualifier::Elements(pattern, set) => ("Set.elements", None, pattern, set),
            Qualifier::Entries(pattern, map, ty) => {
                ("Map.entries", Some(self.table(*ty)), pattern, map)
            }
        };
        let (name, place) = match may_be_top {
            true => (format!("{name}_or_top"), None),
            false => (name.to_owned(), Some(self.place(source.span))),
        };
        let arguments = table.into_iter().chain(place).chain([self.expression(source)]);
        Ok((self.lib(&name).of(arguments), pattern))
    }

    /// Loops over generators. Directly under `+`, infinitely many elements make the result `top`.
    pub(super) fn for_each(
        &mut self,
        qualifiers: &[Qualifier],
        may_be_top: bool,
        body: Body<'_, 't>,
    ) -> Code {
        let Some((first, rest)) = qualifiers.split_first() else { return body(self) };
        let visited = self.visited(first, may_be_top);
        let rest = grow(|| self.for_each(rest, may_be_top, body));
        match visited {
            Err(guard) => choice(guard, rest, unit()),
            Ok((all, pattern)) => {
                let each = self.if_matches(pattern, rest, unit());
                self.call("each", [all, each])
            }
        }
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        qualifiers: &[Qualifier],
        body: &Expr,
    ) -> Code {
        let Some((first, rest)) = qualifiers.split_first() else { return self.expression(body) };
        let visited = self.visited(first, false);
        let rest = grow(|| self.quantified(quantifier, rest, body));
        let (name, otherwise) =
            if quantifier == Quantifier::All { ("for_all", "true") } else { ("exists", "false") };
        match visited {
            Err(guard) if quantifier == Quantifier::All => choice(guard, rest, word(otherwise)),
            Err(guard) => infix(guard, "andalso", rest),
            Ok((all, pattern)) => {
                let each = self.if_matches(pattern, rest, word(otherwise));
                self.call(name, [all, each])
            }
        }
    }
}
