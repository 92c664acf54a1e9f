//! Declarations: C ⊢ adec ⇒ E, and C ⊢ valdec ⇒ VE.

use plkit_base::Span;
use plkit_rabbit_syntax::{self as syntax, DeclarationKind, LongName, Rule, Sort};

use super::Checker;
use super::pattern::Bound;
use crate::infer::{Alternatives, GoalKind};
use crate::typed::{Declaration, Expr, Match, Pattern, Values};
use crate::types::{Head, Type};
use crate::{Checked, rejection};

impl<'s> Checker<'s> {
    /// (2.34) to (2.40), (2.151) to (2.153)
    pub(super) fn declaration(&mut self, declaration: &'s syntax::Declaration) -> Checked<()> {
        let span = declaration.span;
        self.body.starts.push(self.body.goals.len());
        let checked = match &declaration.kind {
            DeclarationKind::Domain(sort, name, domain) => {
                return self.domain_declaration(*sort, *name, domain);
            }
            DeclarationKind::Widen(lattice, rules) => self.widening(lattice, rules, false, span)?,
            DeclarationKind::Narrow(lattice, rules) => self.widening(lattice, rules, true, span)?,
            DeclarationKind::Values(values) => Declaration::Values(self.values(values)?),
            DeclarationKind::Equations(equations) => self.equations(equations)?,
            DeclarationKind::Closure(rules) => Declaration::Closure(
                rules.iter().map(|it| self.closure_rule(it)).collect::<Checked<_>>()?,
            ),
            DeclarationKind::Images(images) => self.images(images)?,
            DeclarationKind::Queries(queries) => self.queries(queries)?,
        };
        self.body.declarations.push((span, checked));
        Ok(())
    }

    /// (2.39), (2.40)
    fn widening(
        &mut self,
        name: &LongName,
        rules: &'s [Rule],
        is_narrowing: bool,
        span: Span,
    ) -> Checked<Declaration> {
        let domain = self.domain_named(name)?;
        if domain.sort == Sort::Set {
            let message =
                format!("`{name}` is a set, and only a lattice is widened or narrowed (2.39)");
            return Err(rejection(name.span(), message, "declare it with `lattice`"));
        }
        let (ty, parameter) = (self.program.store.ty(domain.ty), self.unknown());
        let mut arities =
            vec![vec![(parameter, ty)], vec![(parameter, self.make(Head::Pair, &[ty, ty]))]];
        let are_pairs = rules.iter().all(|rule| is_pair(&rule.pattern));
        if are_pairs {
            arities.reverse();
        }
        let goal = self.goal(GoalKind::OneOf(arities, Alternatives::Arities), span);
        let rules = self.rules(rules, [parameter, ty], span)?;
        Ok(Declaration::Widening {
            is_narrowing,
            lattice: domain.ty,
            arity: (goal, usize::from(!are_pairs)),
            rules,
        })
    }

    /// (2.154), (2.155), (2.156). The variables stay in scope.
    pub(super) fn values(&mut self, values: &'s syntax::Values) -> Checked<Values> {
        let (mut bound, size) = (Bound::never_narrowed(), self.body.scope.size());
        let mut heads = Vec::new();
        for (pattern, _) in &values.bindings {
            let ty = self.unknown();
            heads.push((self.pattern(pattern, ty, &mut bound)?, ty));
        }
        if values.is_recursive {
            let functions =
                values.bindings.iter().zip(heads).map(|((pattern, body), (head, ty))| {
                    let (&[variable], true) = (&head.variables()[..], is_variable(pattern)) else {
                        let help = "write `val rec f = fn ...`; an element's name is a constant";
                        return Err(rejection(
                            pattern.span,
                            "`val rec` and `fun` bind only variables",
                            help,
                        ));
                    };
                    Ok((variable, self.function(body, ty)?))
                });
            return functions.collect::<Checked<_>>().map(Values::Recursive);
        }
        self.body.scope.truncate(size);
        let binding =
            |((_, body), (head, ty)): (&'s (_, _), _)| Ok((head, self.check(body, ty)?, ty));
        let bindings = values.bindings.iter().zip(heads).map(binding).collect::<Checked<_>>()?;
        self.bind_all(&bound);
        Ok(Values::Plain(bindings))
    }

    /// The `fn` of a recursive binding, which has exactly this type.
    fn function(&mut self, mut body: &'s syntax::Expr, ty: Type) -> Checked<Match> {
        while let syntax::ExprKind::Typed(inner, written) = &body.kind {
            let annotated = self.annotation(written)?;
            self.same(annotated, ty, written.span);
            body = inner;
        }
        let syntax::ExprKind::Fn(rules) = &body.kind else {
            let help = "write `fn` here; a value that depends on itself is declared with `eqn`";
            return Err(rejection(body.span, "only a function can be recursive", help));
        };
        let (own, parts) = self.shaped(Head::Function);
        self.same(own, ty, body.span);
        self.rules(rules, parts, body.span)
    }

    /// (2.121), (2.122)
    pub(super) fn rules(
        &mut self,
        rules: &'s [Rule],
        types: [Type; 2],
        span: Span,
    ) -> Checked<Match> {
        let rules = rules.iter().map(|rule| self.rule(&rule.pattern, &rule.body, types));
        Ok(Match { span, ty: types[0], rules: rules.collect::<Checked<_>>()? })
    }

    pub(super) fn rule(
        &mut self,
        pattern: &'s syntax::Pattern,
        body: &'s syntax::Expr,
        [parameter, result]: [Type; 2],
    ) -> Checked<(Pattern, Expr)> {
        self.scoped(|this| {
            Ok((
                this.pattern(pattern, parameter, &mut Bound::default())?,
                this.check(body, result)?,
            ))
        })
    }

    /// Does some work whose variables end with it.
    pub(super) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let size = self.body.scope.size();
        let result = work(self);
        self.body.scope.truncate(size);
        result
    }
}

fn is_variable(mut pattern: &syntax::Pattern) -> bool {
    while let syntax::PatternKind::Typed(inner, _) = &pattern.kind {
        pattern = inner;
    }
    matches!(pattern.kind, syntax::PatternKind::Name(_))
}

fn is_pair(mut pattern: &syntax::Pattern) -> bool {
    use syntax::PatternKind::*;
    loop {
        pattern = match &pattern.kind {
            Typed(inner, _) | Guarded(inner, _) | As(_, inner) => inner,
            Or(sides) => &sides[0],
            Nml(fragment) => {
                return matches!(&fragment.tree.kind, plkit_nml_syntax::PatternKind::Tuple(parts) if parts.len() == 2);
            }
            other => return matches!(other, Pair(_)),
        }
    }
}
