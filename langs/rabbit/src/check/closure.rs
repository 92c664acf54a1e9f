//! Closure rules: C ⊢ ccrbind. A premise that is a constraint is a pattern over the store.

use plkit_base::grow;
use plkit_rabbit_syntax::{self as syntax, LongName, PatternKind as Written, Relation};

use super::Checker;
use super::pattern::Bound;
use super::scope::Meaning;
use crate::typed::{ClosureRule, Expr, Pattern, PatternKind, Premise, Qualifier, Tag};
use crate::types::{Ground, Head};
use crate::{Checked, rejection};

impl<'s> Checker<'s> {
    /// (2.162), (2.165)
    pub(super) fn closure_rule(&mut self, rule: &'s syntax::ClosureRule) -> Checked<ClosureRule> {
        self.scoped(|this| {
            let (bound, mut premises) = (&mut Bound::default(), Vec::new());
            for premise in &rule.premises {
                this.premise(premise, bound, &mut premises)?;
            }
            let mut conclusions = Vec::new();
            for conclusion in &rule.conclusions {
                let syntax::ExprKind::Constraint(sides) = &conclusion.kind else {
                    return Err(rejection(
                        conclusion.span,
                        "a rule concludes constraints (2.162)",
                        "write `X <- ...`",
                    ));
                };
                conclusions.extend(this.constraints(sides)?);
            }
            let span = conclusions.iter().map(|it| it.span).reduce(|all, next| all.to(next));
            Ok(ClosureRule { span: span.unwrap_or_default(), premises, conclusions })
        })
    }

    /// (2.163), (2.164), (2.166), (2.167)
    fn premise(
        &mut self,
        premise: &'s syntax::Premise,
        bound: &mut Bound,
        all: &mut Vec<Premise>,
    ) -> Checked<()> {
        let qualifier = match premise {
            syntax::Premise::Constraint(left, sides) => {
                for side in sides {
                    let Some((variable, set)) = self.unknown_pattern(left, bound)? else {
                        let message = "the left of `<-` must be a constraint variable (2.166)";
                        return Err(rejection(
                            left.span,
                            message,
                            "declare it under `constraint var = {...}`",
                        ));
                    };
                    all.push(Premise::Constraint(variable, self.right_pattern(side, set, bound)?));
                    bound.earlier.extend(bound.names.drain(..));
                }
                return Ok(());
            }
            syntax::Premise::Member(Some(element), pattern, set)
                if !self.has_unbound_name(pattern) =>
            {
                let ty = self.unknown();
                let left = self.check(element, ty)?;
                let test = self.relation((left, ty), Relation::In, set)?;
                Qualifier::Guard(Expr::new(test, element.span.to(set.span)))
            }
            syntax::Premise::Member(_, pattern, set) => self.generator(pattern, set, bound)?,
            syntax::Premise::Guard(guard) => Qualifier::Guard(self.guard(guard)?),
        };
        bound.earlier.extend(bound.names.drain(..));
        all.push(Premise::Qualifier(qualifier));
        Ok(())
    }

    /// `X` or `X@p`, with its constraint set.
    fn unknown_pattern(
        &mut self,
        written: &'s syntax::Pattern,
        bound: &mut Bound,
    ) -> Checked<Option<(Pattern, usize)>> {
        let (name, index, meaning) = match &written.kind {
            Written::At(name, index) => (name, Some(&**index), Some(self.meaning(name)?)),
            Written::Name(name) => (name, None, self.find(name)?),
            _ => return Ok(None),
        };
        let Some(Meaning::Unknown(id)) = meaning else { return Ok(None) };
        let ty = self.index_of(name, id, index.is_some())?;
        let index = index.zip(ty).map(|(index, ty)| self.pattern(index, ty, bound)).transpose()?;
        let pattern = Pattern::new(PatternKind::Tagged(Tag::Unknown(id), index), written.span);
        Ok(Some((pattern, self.program.unknowns[id.0].set)))
    }

    /// (2.168) to (2.171)
    fn right_pattern(
        &mut self,
        written: &'s syntax::Pattern,
        set: usize,
        bound: &mut Bound,
    ) -> Checked<Pattern> {
        let tagged = |tag, inner| Pattern::new(PatternKind::Tagged(tag, inner), written.span);
        if let Some((variable, own)) = self.unknown_pattern(written, bound)? {
            self.same_sets(set, own, written.span)?;
            return Ok(tagged(Tag::Includes, Some(variable)));
        }
        let named: Option<(&LongName, _)> = match &written.kind {
            Written::Term(name, argument) => Some((name, Some(&**argument))),
            Written::Name(name) => Some((name, None)),
            _ => None,
        };
        if let Some((name, argument)) = named
            && let Meaning::Constructor(id) = self.meaning(name)?
        {
            self.same_sets(set, self.program.constructors[id.0].set, name.span())?;
            let ty = self.argument_of(name, id, argument.is_some())?;
            let argument = argument
                .zip(ty)
                .map(|(it, ty)| self.argument_pattern(it, ty, bound))
                .transpose()?;
            return Ok(tagged(Tag::Has, Some(tagged(Tag::Constructor(id), argument))));
        }
        let message = "the right of `<-` must be a constraint variable or a constructor (2.168)";
        Err(rejection(written.span, message, "the `rhs` of the constraint set lists them"))
    }

    /// (2.172) to (2.175)
    fn argument_pattern(
        &mut self,
        written: &'s syntax::Pattern,
        ty: Ground,
        bound: &mut Bound,
    ) -> Checked<Pattern> {
        match (self.program.store.layer(ty), &written.kind) {
            ((Head::Pair, types), Written::Pair(parts)) if self.holds_variable(ty) => {
                let [first, second] =
                    [0, 1].map(|at| grow(|| self.argument_pattern(&parts[at], types[at], bound)));
                return Ok(Pattern::new(PatternKind::Pair([first?, second?]), written.span));
            }
            ((Head::Variable(wanted), _), _) => {
                if let Some((variable, set)) = self.unknown_pattern(written, bound)? {
                    return self.same_sets(wanted, set, written.span).map(|()| variable);
                }
            }
            _ => {}
        }
        self.pattern(written, self.program.store.ty(ty), bound)
    }
}
