//! Constraint sets, and the constraints that expressions build.

use plkit_base::{Name, Span, grow};
use plkit_rabbit_syntax::{
    self as syntax, ArgumentKind, ExprKind as Written, Ident, LongName, Operator, RightSide, Sort,
};

use super::Checker;
use super::scope::{Meaning, distinct, repeated};
use crate::infer::Printer;
use crate::typed::{
    ConstraintSet, Constructor, ConstructorId, Expr, ExprKind, Tag, Unknown, UnknownId,
};
use crate::types::{Ground, Head, Type};
use crate::{Checked, rejection};

impl<'s> Checker<'s> {
    /// (2.42), (2.53) to (2.58)
    pub(super) fn constraint_set(
        &mut self,
        name: Ident,
        ty: Ground,
        written: &'s syntax::Constraints,
        span: Span,
    ) -> Checked<()> {
        if self.program.store.layer(ty).0 != Head::Power {
            let message =
                "the variables of constraints stand for sets, so this must be a `power` (2.42)";
            return Err(rejection(span, message, "write `set V = power S constraint ...`"));
        }
        let set = self.program.constraint_sets.len();
        self.program.constraint_sets.push(ConstraintSet { ty, is_trial: self.is_trial });
        let constructors = written.right_sides.iter().filter_map(|side| match side {
            RightSide::Constructor { name, .. } => Some(*name),
            RightSide::Variable(_) => None,
        });
        distinct(written.variables.iter().copied().chain(constructors), "1.5, 2.58")?;
        let index =
            written.index.as_ref().map(|index| self.closed_set(index, name.name)).transpose()?;
        for &variable in &written.variables {
            if let Some((first, Meaning::Unknown(_))) = self.body.scope.value(variable.name) {
                return Err(repeated(variable, first, "is already a constraint variable (2.53)"));
            }
            self.body
                .scope
                .bind(variable, Meaning::Unknown(UnknownId(self.program.unknowns.len())));
            self.program.unknowns.push(Unknown { name: variable.name, set, index });
        }
        for side in &written.right_sides {
            match side {
                RightSide::Variable(None) => {}
                // (2.55)
                RightSide::Variable(Some(other)) => {
                    let other_set = self.set_named(other)?;
                    self.same_sets(set, other_set, other.span())?;
                }
                RightSide::Constructor { name: own, argument, is_atomic } => {
                    let argument = argument
                        .as_ref()
                        .map(|it| self.argument_type(it, set, name.name))
                        .transpose()?;
                    let id = ConstructorId(self.program.constructors.len());
                    let constructor = Constructor {
                        name: own.name,
                        set,
                        argument,
                        is_atomic: *is_atomic,
                        image: None,
                    };
                    self.program.constructors.push(constructor);
                    self.body.scope.bind(*own, Meaning::Constructor(id));
                }
            }
        }
        Ok(())
    }

    /// (2.53), (2.61): a set that declares no elements.
    fn closed_set(&mut self, written: &'s syntax::Domain, owner: Name) -> Checked<Ground> {
        let size = self.body.scope.size();
        let (ty, _) = self.domain(Sort::Set, written, owner)?;
        if self.body.scope.size() > size {
            let help = "declare the enumeration as a set before, and name it here";
            return Err(rejection(
                written.span,
                "no elements can be declared here (2.53, 2.61)",
                help,
            ));
        }
        Ok(ty)
    }

    fn set_named(&mut self, name: &LongName) -> Checked<usize> {
        self.domain_named(name)?.constraints.ok_or_else(|| {
            let message = format!("`{name}` is no constraint set, so it has no variables (2.60)");
            rejection(name.span(), message, "write `var` alone for a variable of this set")
        })
    }

    /// (2.59) to (2.62)
    fn argument_type(
        &mut self,
        argument: &'s syntax::Argument,
        set: usize,
        owner: Name,
    ) -> Checked<Ground> {
        let (head, parts) = match &argument.kind {
            ArgumentKind::Variable(None) => (Head::Variable(set), Vec::new()),
            ArgumentKind::Variable(Some(other)) => {
                (Head::Variable(self.set_named(other)?), Vec::new())
            }
            ArgumentKind::Set(domain) => return self.closed_set(domain, owner),
            ArgumentKind::Pair(parts) => {
                let parts = parts.iter().map(|part| grow(|| self.argument_type(part, set, owner)));
                (Head::Pair, parts.collect::<Checked<_>>()?)
            }
        };
        Ok(self.program.store.ground(head, &parts))
    }

    /// (2.168) to (2.172): what a variable includes is of the same type.
    pub(super) fn same_sets(&mut self, wanted: usize, found: usize, span: Span) -> Checked<()> {
        let [wanted, found] = [wanted, found].map(|set| self.program.constraint_sets[set].ty);
        if wanted == found {
            return Ok(());
        }
        let [wanted, found] = [wanted, found].map(|ty| {
            let ty = self.program.store.ty(ty);
            Printer::new(&mut self.program, &self.body.domains).brief(ty)
        });
        let message =
            format!("this belongs to `{found}`, but the constraint is over `{wanted}` (2.168)");
        Err(rejection(span, message, "both sides of a constraint belong to one constraint set"))
    }

    /// The type of a variable's index, if it is written with one exactly when it has one.
    pub(super) fn index_of(
        &mut self,
        name: &LongName,
        id: UnknownId,
        is_written: bool,
    ) -> Checked<Option<Type>> {
        match (self.program.unknowns[id.0].index, is_written) {
            (Some(_), false) => Err(rejection(
                name.span(),
                format!("`{name}` needs an index (2.78)"),
                &format!("write `{name}@i`"),
            )),
            (None, true) => Err(rejection(
                name.span(),
                format!("`{name}` has no index (2.79)"),
                "leave out `@` and what follows",
            )),
            (index, _) => Ok(index.map(|index| self.program.store.ty(index))),
        }
    }

    /// The same for a constructor's argument (2.170), (2.171).
    pub(super) fn argument_of(
        &mut self,
        name: &LongName,
        id: ConstructorId,
        is_written: bool,
    ) -> Checked<Option<Ground>> {
        match (self.program.constructors[id.0].argument, is_written) {
            (Some(_), false) => Err(rejection(
                name.span(),
                format!("`{name}` needs an argument (2.171)"),
                "see its `rhs`",
            )),
            (None, true) => Err(rejection(
                name.span(),
                format!("`{name}` takes no argument (2.170)"),
                "write it alone",
            )),
            (argument, _) => Ok(argument),
        }
    }

    pub(super) fn unknown_at(
        &mut self,
        name: &LongName,
        id: UnknownId,
        index: Option<&'s syntax::Expr>,
    ) -> Checked<Expr> {
        let ty = self.index_of(name, id, index.is_some())?;
        let index = index.zip(ty).map(|(index, ty)| self.check(index, ty)).transpose()?;
        Ok(Expr::new(ExprKind::Tagged(Tag::Unknown(id), index), name.span()))
    }

    /// `X` or `X@i` as the variable itself, not its solution; with its constraint set.
    fn as_unknown(&mut self, written: &'s syntax::Expr) -> Checked<Option<(Expr, usize)>> {
        let (name, index) = match (&written.kind, self.as_name(written)) {
            (Written::At(None, name, index), _) => (*name, index.as_deref()),
            (_, Some(name)) => (name, None),
            _ => return Ok(None),
        };
        let Meaning::Unknown(id) = self.meaning(&name)? else { return Ok(None) };
        Ok(Some((self.unknown_at(&name, id, index)?, self.program.unknowns[id.0].set)))
    }

    /// (2.172) to (2.175)
    fn argument(&mut self, written: &'s syntax::Expr, ty: Ground) -> Checked<Expr> {
        match (self.program.store.layer(ty), &written.kind) {
            ((Head::Pair, types), Written::Pair(parts)) if self.holds_variable(ty) => {
                let [first, second] =
                    [0, 1].map(|at| grow(|| self.argument(&parts[at], types[at])));
                return Ok(Expr::new(ExprKind::Pair([first?, second?]), written.span));
            }
            ((Head::Variable(wanted), _), _) => {
                if let Some((variable, set)) = self.as_unknown(written)? {
                    return self.same_sets(wanted, set, written.span).map(|()| variable);
                }
            }
            _ => {}
        }
        self.check(written, self.program.store.ty(ty))
    }

    pub(super) fn holds_variable(&mut self, ty: Ground) -> bool {
        let store = &mut self.program.store;
        let parts = store.walk(&[store.ty(ty)], |head| *head == Head::Pair);
        parts.into_iter().any(|part| matches!(store.head(part), Some(Head::Variable(_))))
    }

    fn term(
        &mut self,
        name: &LongName,
        id: ConstructorId,
        argument: Option<&'s syntax::Expr>,
    ) -> Checked<ExprKind> {
        let ty = self.argument_of(name, id, argument.is_some())?;
        let argument =
            argument.zip(ty).map(|(argument, ty)| self.argument(argument, ty)).transpose()?;
        Ok(ExprKind::Tagged(Tag::Constructor(id), argument))
    }

    /// A term on its own, as a solution without images holds them.
    pub(super) fn term_value(
        &mut self,
        name: &LongName,
        id: ConstructorId,
        argument: Option<&'s syntax::Expr>,
        own: Type,
    ) -> Checked<ExprKind> {
        let [] = self.is_a(own, Head::Term, name.span());
        self.term(name, id, argument)
    }

    /// (2.168) to (2.171)
    fn right_side(&mut self, written: &'s syntax::Expr, set: usize) -> Checked<Expr> {
        let tagged = |tag, inner| Ok(Expr::new(ExprKind::Tagged(tag, Some(inner)), written.span));
        let (head, argument) = match &written.kind {
            Written::Apply(parts) => (&parts[0], Some(&parts[1])),
            _ => (written, None),
        };
        if let Some(name) = self.as_name(head)
            && let Meaning::Constructor(id) = self.meaning(&name)?
        {
            self.same_sets(set, self.program.constructors[id.0].set, name.span())?;
            return tagged(Tag::Has, Expr::new(self.term(&name, id, argument)?, written.span));
        }
        let variable = self.program.store.ground(Head::Variable(set), &[]);
        tagged(Tag::Includes, self.argument(written, variable)?)
    }

    /// (2.78), (2.79). `X <- a + b` is two constraints.
    pub(super) fn constraints(
        &mut self,
        [left, right]: &'s [syntax::Expr; 2],
    ) -> Checked<Vec<Expr>> {
        let (mut sides, mut rest) = (Vec::new(), right);
        while let Written::Binary(Operator::Plus, parts) = &rest.kind {
            sides.push(&parts[1]);
            rest = &parts[0];
        }
        let constraint = |side: &'s syntax::Expr| {
            let Some((variable, set)) = self.as_unknown(left)? else {
                let message = "the left of `<-` must be a constraint variable (2.78)";
                return Err(rejection(
                    left.span,
                    message,
                    "declare it under `constraint var = {...}`",
                ));
            };
            Ok(Expr::new(
                ExprKind::Pair([variable, self.right_side(side, set)?]),
                left.span.to(side.span),
            ))
        };
        [rest].into_iter().chain(sides.into_iter().rev()).map(constraint).collect()
    }

    /// A constraint outside braces. Several make a set.
    pub(super) fn constraint_value(
        &mut self,
        sides: &'s [syntax::Expr; 2],
        own: Type,
        span: Span,
    ) -> Checked<ExprKind> {
        let (mut all, constraint) = (self.constraints(sides)?, self.make(Head::Constraint, &[]));
        if all.len() == 1 {
            self.is(own, constraint, span);
            return Ok(ExprKind::Let(Vec::new(), all.remove(0)));
        }
        let set = self.make(Head::Power, &[constraint]);
        self.is(own, set, span);
        Ok(ExprKind::Set(constraint, all, Vec::new()))
    }
}
