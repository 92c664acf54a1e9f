//! What constraints mean: C ⊢ cimbind, and the solution that a look-up reads.

use indexmap::IndexMap;
use plkit_base::{Span, grow};
use plkit_rabbit_syntax as syntax;

use super::Checker;
use super::scope::Meaning;
use crate::typed::{
    Constructor, ConstructorId, Declaration, Expr, ExprKind, Image, ImageId, Match, Solution,
};
use crate::types::{Ground, Head, Type};
use crate::{Checked, rejection};

impl<'s> Checker<'s> {
    /// What the variables of a set denote, by the images that are declared so far.
    pub(super) fn solution(&mut self, set: usize, span: Span) -> Checked<Solution> {
        let program = &mut self.program;
        let ty = program.constraint_sets[set].ty;
        let own = || program.constructors.iter().filter(|it| it.set == set);
        if own().all(|constructor| constructor.image.is_none()) {
            let term = program.store.ground(Head::Term, &[]);
            return Ok(Solution {
                ty: program.store.ground(Head::Power, &[term]),
                images: Vec::new(),
            });
        }
        if let Some(bare) = own().find(|it| it.is_atomic && it.image.is_none()) {
            let message =
                format!("the atomic constructor `{}` has no `cim`, though others have", bare.name);
            return Err(rejection(
                span,
                message,
                "give each atomic constructor its image before this, or none",
            ));
        }
        let sets = &program.constraint_sets;
        let akin = program
            .constructors
            .iter()
            .filter(|it| sets[it.set].ty == ty && sets[it.set].is_trial == sets[set].is_trial);
        Ok(Solution { ty, images: akin.filter_map(|constructor| constructor.image).collect() })
    }

    /// (2.176), (2.177), (2.178)
    pub(super) fn images(&mut self, clauses: &'s [syntax::Image]) -> Checked<Declaration> {
        let mut grouped: IndexMap<ConstructorId, Vec<&'s syntax::Image>> = IndexMap::new();
        for clause in clauses {
            let name = &clause.constructor;
            let Meaning::Constructor(id) = self.meaning(name)? else {
                let message = format!("`{name}` is no constructor of constraints (2.177)");
                return Err(rejection(
                    name.span(),
                    message,
                    "`cim` gives the images of those in an `rhs`",
                ));
            };
            self.argument_of(name, id, clause.pattern.is_some())?;
            grouped.entry(id).or_default().push(clause);
        }
        let image = |(id, clauses): (&ConstructorId, &Vec<_>)| self.image(*id, clauses);
        let checked: Vec<(ImageId, Expr)> = grouped.iter().map(image).collect::<Checked<_>>()?;
        for (id, (image, _)) in grouped.keys().zip(&checked) {
            // A template's trial must not leave its images with the sets of other analyses.
            let constructor = &mut self.program.constructors[id.0];
            if self.program.constraint_sets[constructor.set].is_trial || !self.is_trial {
                constructor.image = Some(*image);
            }
        }
        Ok(Declaration::Images(checked))
    }

    fn image(
        &mut self,
        constructor: ConstructorId,
        clauses: &[&'s syntax::Image],
    ) -> Checked<(ImageId, Expr)> {
        let Constructor { set, argument, .. } = self.program.constructors[constructor.0];
        let span = clauses[0].constructor.span();
        let result = self.program.store.ty(self.program.constraint_sets[set].ty);
        let mut image = Image { constructor, others: Default::default() };
        let body = match argument {
            None => self.check(&clauses[0].body, result)?,
            Some(argument) => {
                let ty = self.with_sets(argument, set, &mut image, span)?;
                let rules = clauses.iter().filter_map(|it| Some((it.pattern.as_ref()?, &it.body)));
                let rules = rules.map(|(pattern, body)| self.rule(pattern, body, [ty, result]));
                Expr::new(
                    ExprKind::Fn(Match { span, ty, rules: rules.collect::<Checked<_>>()? }),
                    span,
                )
            }
        };
        self.program.images.push(image);
        Ok((ImageId(self.program.images.len() - 1), body))
    }

    /// The type of an argument once its variables are replaced by their sets.
    fn with_sets(
        &mut self,
        argument: Ground,
        own: usize,
        image: &mut Image,
        span: Span,
    ) -> Checked<Type> {
        let denoted = match self.program.store.layer(argument) {
            (Head::Variable(set), _) if set == own => self.program.constraint_sets[own].ty,
            (Head::Variable(set), _) => {
                let solution = self.solution(set, span)?;
                image.others.entry(set).or_insert(solution).ty
            }
            (Head::Pair, parts) if self.holds_variable(argument) => {
                let [first, second] =
                    [0, 1].map(|at| grow(|| self.with_sets(parts[at], own, image, span)));
                return Ok(self.make(Head::Pair, &[first?, second?]));
            }
            _ => argument,
        };
        Ok(self.program.store.ty(denoted))
    }
}
