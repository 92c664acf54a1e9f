//! The checker for programs in which every function is annotated (8.5).
//!
//! Nothing is guessed, so each rule is a recursive function from an expression to its type.

use plkit_base::{Name, grow};
use plkit_syntax::{Annotation, Definition, Expr, Function, Kind};
use plkit_typesys::{Scheme, Type};

use crate::environment::Scope;
use crate::error::{Cause, Checked, TypeError, expect};
use crate::types::{Origin, Role};
use crate::{Environment, Head, Types};

#[derive(Default)]
pub(crate) struct Checker<'e> {
    pub(crate) types: Types,
    pub(crate) environment: Environment,
    /// Every judgement that was tried, each before its premises.
    pub(crate) judgements: Vec<Judgement<'e>>,
    depth: u64,
}

/// `Γ ⊢ E : t`
pub(crate) struct Judgement<'e> {
    pub(crate) scope: Scope,
    pub(crate) expr: &'e Expr,
    pub(crate) ty: Option<Type>,
    /// The root is at depth 0.
    pub(crate) depth: u64,
}

impl<'e> Checker<'e> {
    pub(crate) fn program(&mut self, program: &'e Expr) -> Checked<'e, Type> {
        self.type_of(program, [])
    }

    fn rule(&mut self, expr: &'e Expr) -> Checked<'e, Type> {
        match &expr.kind {
            Kind::Num(_) => self.t_operator(expr, Head::Int),
            Kind::True | Kind::False | Kind::IsZero(_) => self.t_operator(expr, Head::Bool),
            Kind::Add(..) | Kind::Sub(..) | Kind::Mul(..) | Kind::Div(..) => {
                self.t_operator(expr, Head::Int)
            }
            Kind::Var(x) => self.t_var(expr, *x),
            Kind::If(condition, yes, no) => self.t_if(expr, condition, yes, no),
            Kind::Let(x, bound, body) => self.t_let(*x, bound, body),
            Kind::Fun(function) => self.t_fun(expr, function),
            Kind::Call(callee, argument) => self.t_app(expr, callee, argument),
            Kind::Letrec(group, body) if let [one] = &**group => self.t_letrec(expr, one, body),
            _ => Err(TypeError::at(expr, Cause::NoRule)),
        }
    }

    /// ```text
    /// Γ ⊢ E1 : int    Γ ⊢ E2 : int         Γ ⊢ E : int
    /// ────────────────────────────     ───────────────────     ───────────
    ///      Γ ⊢ E1 + E2 : int           Γ ⊢ iszero E : bool     Γ ⊢ n : int
    /// ```
    fn t_operator(&mut self, expr: &'e Expr, result: Head) -> Checked<'e, Type> {
        for operand in expr.children() {
            let int = self.construct(Head::Int, &[], expr, Role::Needed(operand.span));
            self.require(expr, operand, [], int)?;
        }
        Ok(self.construct(result, &[], expr, Role::Result))
    }

    /// ```text
    /// ────────────
    /// Γ ⊢ x : Γ(x)
    /// ```
    fn t_var(&mut self, expr: &'e Expr, x: Name) -> Checked<'e, Type> {
        let unbound = || TypeError::at(expr, *Cause::unbound(x, &self.environment));
        self.environment.get(x).map(Scheme::body).ok_or_else(unbound)
    }

    /// ```text
    /// Γ ⊢ E1 : bool    Γ ⊢ E2 : t    Γ ⊢ E3 : t
    /// ─────────────────────────────────────────
    ///       Γ ⊢ if E1 then E2 else E3 : t
    /// ```
    fn t_if(
        &mut self,
        expr: &'e Expr,
        condition: &'e Expr,
        yes: &'e Expr,
        no: &'e Expr,
    ) -> Checked<'e, Type> {
        let bool = self.construct(Head::Bool, &[], expr, Role::Needed(condition.span));
        self.require(expr, condition, [], bool)?;
        let t = self.type_of(yes, [])?;
        self.require(expr, no, [], t).map(|()| t)
    }

    /// ```text
    /// Γ ⊢ E1 : t1    {x ↦ t1}Γ ⊢ E2 : t2
    /// ──────────────────────────────────
    ///     Γ ⊢ let x = E1 in E2 : t2
    /// ```
    fn t_let(&mut self, x: Name, bound: &'e Expr, body: &'e Expr) -> Checked<'e, Type> {
        let t1 = self.type_of(bound, [])?;
        self.type_of(body, [(x, t1)])
    }

    /// ```text
    ///      {x ↦ t1}Γ ⊢ E : t2
    /// ────────────────────────────
    /// Γ ⊢ fun (x : t1) E : t1 → t2
    /// ```
    fn t_fun(&mut self, expr: &'e Expr, function: &'e Function) -> Checked<'e, Type> {
        let t1 = self.parameter(expr, function)?;
        let t2 = self.type_of(&function.body, [(function.parameter, t1)])?;
        Ok(self.construct(Head::Arrow, &[t1, t2], expr, Role::Result))
    }

    /// ```text
    /// Γ ⊢ E1 : t1 → t2    Γ ⊢ E2 : t1
    /// ───────────────────────────────
    ///         Γ ⊢ E1 E2 : t2
    /// ```
    fn t_app(&mut self, expr: &'e Expr, callee: &'e Expr, argument: &'e Expr) -> Checked<'e, Type> {
        // These two only stand for the parts of the callee's type, which is fully known.
        let [t1, t2] = [(); 2].map(|()| self.types.variable());
        let function = self.construct(Head::Arrow, &[t1, t2], expr, Role::Needed(callee.span));
        self.require(expr, callee, [], function)?;
        self.require(expr, argument, [], t1).map(|()| t2)
    }

    /// ```text
    /// {x ↦ t2, f ↦ t2 → t1}Γ ⊢ E1 : t1    {f ↦ t2 → t1}Γ ⊢ E2 : t
    /// ───────────────────────────────────────────────────────────
    ///           Γ ⊢ letrec t1 f(x : t2) = E1 in E2 : t
    /// ```
    fn t_letrec(
        &mut self,
        expr: &'e Expr,
        definition: &'e Definition,
        body: &'e Expr,
    ) -> Checked<'e, Type> {
        let Definition { name: f, result, function } = definition;
        let t2 = self.parameter(expr, function)?;
        let missing = || TypeError::at(expr, Cause::NoResultType(*f));
        let t1 = self.written(
            result.as_ref().ok_or_else(missing)?,
            expr,
            Role::Needed(function.body.span),
        );
        let own = self.construct(Head::Arrow, &[t2, t1], expr, Role::Bound);
        self.require(expr, &function.body, [(*f, own), (function.parameter, t2)], t1)?;
        self.type_of(body, [(*f, own)])
    }

    /// Derives a premise, in the environment with some more bindings.
    fn type_of<const N: usize>(
        &mut self,
        expr: &'e Expr,
        bindings: [(Name, Type); N],
    ) -> Checked<'e, Type> {
        let (outer, index) = (self.environment.scope(), self.judgements.len());
        for (name, ty) in bindings {
            self.environment.bind(name, Scheme::simple(ty));
        }
        let scope = self.environment.scope();
        self.judgements.push(Judgement { scope, expr, ty: None, depth: self.depth });
        self.depth += 1;
        let ty = grow(|| self.rule(expr))?;
        self.depth -= 1;
        self.judgements[index].ty = Some(ty);
        self.environment.return_to(outer);
        Ok(ty)
    }

    /// Derives a premise of `whole` that must have a given type.
    fn require<const N: usize>(
        &mut self,
        whole: &Expr,
        expr: &'e Expr,
        bindings: [(Name, Type); N],
        needed: Type,
    ) -> Checked<'e, ()> {
        let found = self.type_of(expr, bindings)?;
        let fail = |cause: Box<Cause>| TypeError { expr, by: whole.form(), cause: *cause }.into();
        expect(&mut self.types, needed, found).map_err(fail)
    }

    fn parameter(&mut self, expr: &'e Expr, function: &Function) -> Checked<'e, Type> {
        let missing = || TypeError::at(expr, Cause::NoParameterType(function.parameter));
        Ok(self.written(function.annotation.as_ref().ok_or_else(missing)?, expr, Role::Bound))
    }

    fn written(&mut self, annotation: &Annotation, expr: &Expr, role: Role) -> Type {
        match annotation {
            Annotation::Int => self.construct(Head::Int, &[], expr, role),
            Annotation::Bool => self.construct(Head::Bool, &[], expr, role),
            Annotation::Arrow(from, to) => {
                let parts = [from, to].map(|part| grow(|| self.written(part, expr, role)));
                self.construct(Head::Arrow, &parts, expr, role)
            }
        }
    }

    fn construct(&mut self, head: Head, parts: &[Type], expr: &Expr, role: Role) -> Type {
        self.types.construct(head, parts, Origin::new(expr, role))
    }
}
