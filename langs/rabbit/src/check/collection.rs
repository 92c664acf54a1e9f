//! Sets, maps and their comprehensions.

use plkit_base::Span;
use plkit_rabbit_syntax::{self as syntax, ExprKind as Written};

use super::Checker;
use super::pattern::Bound;
use crate::infer::{Casting, Class, Comparison, GoalKind, Printer};
use crate::typed::{Entry, Expr, ExprKind, GoalId, Pattern, PatternKind, Qualifier, Values};
use crate::types::{Head, Type};
use crate::{Checked, rejection};

impl<'s> Checker<'s> {
    pub(super) fn collection(
        &mut self,
        expression: &'s syntax::Expr,
        own: Type,
    ) -> Checked<ExprKind> {
        let span = expression.span;
        match &expression.kind {
            // (2.86)
            Written::Interval(bounds) => {
                let int = self.make(Head::Int, &[]);
                let ints = self.make(Head::Power, &[int]);
                self.is(own, ints, span);
                Ok(ExprKind::Interval(self.both(bounds, [int, int])?))
            }
            // (2.87), (2.88)
            Written::Set(elements, qualifiers) => self.scoped(|this| {
                let (element, qualifiers) = (this.set_of(own, span), this.qualifiers(qualifiers)?);
                let mut checked = Vec::new();
                for written in elements {
                    match &written.kind {
                        Written::Constraint(sides) => {
                            let constraint = this.make(Head::Constraint, &[]);
                            this.same(constraint, element, written.span);
                            checked.extend(this.constraints(sides)?);
                        }
                        _ => checked.push(this.check(written, element)?),
                    }
                }
                Ok(ExprKind::Set(element, checked, qualifiers))
            }),
            // (2.89), (2.90)
            Written::Map(entries, qualifiers) => self.scoped(|this| {
                let (map, qualifiers) = (this.map_of(own, span), this.qualifiers(qualifiers)?);
                let entries = entries.iter().map(|entry| this.entry(entry, own, map));
                Ok(ExprKind::Map(own, entries.collect::<Checked<_>>()?, qualifiers))
            }),
            Written::Update(map, entry) => {
                let (checked, ty) = self.uncast(map)?;
                self.is(own, ty, span);
                let parts = self.map_of(ty, span);
                Ok(ExprKind::Update(ty, checked, self.entry(entry, ty, parts)?))
            }
            Written::Mapping(parts) => self.mapping(parts, own, span),
            _ => {
                self.require(own, Class::Collection, span);
                Ok(ExprKind::Empty(own))
            }
        }
    }

    /// Makes a type one of sets, and gives that of their elements.
    pub(super) fn set_of(&mut self, own: Type, span: Span) -> Type {
        let [element] = self.is_a(own, Head::Power, span);
        self.require(element, Class::Compared(Comparison::Element), span);
        element
    }

    /// Makes a type one of maps, and gives that goal with the types of their keys and values.
    pub(super) fn map_of(&mut self, own: Type, span: Span) -> (GoalId, [Type; 2]) {
        let (key, value) = (self.unknown(), self.unknown());
        let goal =
            self.goal(GoalKind::Takes { types: [own, key, value], may_be_function: false }, span);
        (goal, [key, value])
    }

    /// `map f s` is `{ f x | x from s }`, with `f` evaluated once.
    fn mapping(
        &mut self,
        [head, set]: &'s [syntax::Expr; 2],
        own: Type,
        span: Span,
    ) -> Checked<ExprKind> {
        let (element, [f, x]) = (self.set_of(own, span), [(); 2].map(|()| self.new_variable(None)));
        let ((function, ty), (sets, [member])) = (self.uncast(head)?, self.shaped(Head::Power));
        let binding =
            |id| Pattern::new(PatternKind::As(id, Pattern::new(PatternKind::Any, span)), span);
        let generator = Qualifier::Elements(binding(x), self.check(set, sets)?);
        let image = self.cast(element, Casting::Expression, span, |this, result| {
            let parameter = this.unknown();
            this.goal(
                GoalKind::Takes { types: [ty, parameter, result], may_be_function: true },
                head.span,
            );
            let cast = this.goal(GoalKind::Cast(member, parameter, Casting::Expression), set.span);
            let [f, x] = [f, x].map(|id| Expr::new(ExprKind::Variable(id), span));
            Ok(Expr::new(ExprKind::Apply(ty, [f, Expr::new(ExprKind::Cast(cast, x), span)]), span))
        })?;
        let all = Expr::new(ExprKind::Set(element, vec![image], vec![generator]), span);
        Ok(ExprKind::Let(vec![Values::Plain(vec![(binding(f), function, ty)])], all))
    }

    /// The left of `=>` is a key if it reads as an expression with no unbound name.
    fn entry(
        &mut self,
        entry: &'s syntax::Entry,
        map: Type,
        (goal, types): (GoalId, [Type; 2]),
    ) -> Checked<Entry> {
        match (&entry.key, &entry.pattern) {
            (Some(key), pattern)
                if !pattern.as_ref().is_some_and(|it| self.has_unbound_name(it)) =>
            {
                Ok(Entry::Key(self.check(key, types[0])?, self.check(&entry.value, types[1])?))
            }
            (_, pattern) => {
                let written = pattern.as_ref().expect("the parser reads a key in one way at least");
                let (pattern, value) = self.rule(written, &entry.value, types)?;
                if !pattern.is_constant() && !matches!(*pattern.kind, PatternKind::Any) {
                    self.body.tried_on_keys.push((goal, map, written.span));
                }
                Ok(Entry::Pattern(pattern, goal, value))
            }
        }
    }

    /// Finds the keys that patterns are tried on: those of the first domain of the map's type.
    pub(super) fn list_keys(&mut self) -> Checked<()> {
        for (goal, map, span) in std::mem::take(&mut self.body.tried_on_keys) {
            let declared = self.body.domains.all.get(&self.program.store.solved(map));
            let Some(keys) = declared.and_then(|declared| declared.keys.clone()) else {
                let shown = Printer::new(&mut self.program, &self.body.domains).brief(map);
                let message = format!(
                    "this is a pattern, and the keys of `{shown}` cannot be listed to try it on"
                );
                let help = "a key is an expression with no unbound name; `_` sets the default";
                return Err(rejection(span, message, help));
            };
            self.program.keys.insert(goal, keys);
        }
        Ok(())
    }

    /// (2.140) to (2.143). Generators nest, and their variables stay in scope.
    pub(super) fn qualifiers(
        &mut self,
        qualifiers: &'s [syntax::Qualifier],
    ) -> Checked<Vec<Qualifier>> {
        let bound = &mut Bound::default();
        let qualifier = |qualifier: &'s syntax::Qualifier| match qualifier {
            syntax::Qualifier::Guard(guard) => self.guard(guard).map(Qualifier::Guard),
            syntax::Qualifier::Elements(pattern, set) => self.generator(pattern, set, bound),
            syntax::Qualifier::Entries(key, value, map) => {
                let (checked, ty) = self.uncast(map)?;
                let (_, types) = self.map_of(ty, map.span);
                let parts =
                    [self.pattern(key, types[0], bound)?, self.pattern(value, types[1], bound)?];
                Ok(Qualifier::Entries(
                    Pattern::new(PatternKind::Pair(parts), key.span),
                    checked,
                    ty,
                ))
            }
        };
        qualifiers.iter().map(qualifier).collect()
    }

    /// (2.141)
    pub(super) fn generator(
        &mut self,
        pattern: &'s syntax::Pattern,
        set: &'s syntax::Expr,
        bound: &mut Bound,
    ) -> Checked<Qualifier> {
        let (sets, [element]) = self.shaped(Head::Power);
        let set = self.check(set, sets)?;
        self.require(element, Class::Compared(Comparison::Element), set.span);
        Ok(Qualifier::Elements(self.pattern(pattern, element, bound)?, set))
    }
}
