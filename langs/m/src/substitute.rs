//! `E[v/x]`, which renames bound variables so that none is captured.

use plkit_base::{Name, grow};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Expr, Form};

/// Substitutes within one program.
pub(crate) struct Substituter {
    /// No step happens under a binder, so only the program's unbound names can be captured.
    unbound: FxHashSet<Name>,
    used: FxHashSet<Name>,
    /// The nodes that it has visited.
    pub(crate) work: u64,
}

impl Substituter {
    pub(crate) fn new(program: &Expr) -> Substituter {
        let mut unbound = FxHashSet::default();
        collect_free(program, &mut FxHashMap::default(), &mut unbound);
        let bound =
            program.descendants().flat_map(|expr| [0, 1].map(|part| expr.form().binds(part)));
        let used = bound.flatten().chain(unbound.iter().copied()).collect();
        Substituter { unbound, used, work: 0 }
    }

    /// `expr[value/x]`
    pub(crate) fn apply(&mut self, expr: &Expr, value: &Expr, x: Name) -> Expr {
        let mut free = FxHashSet::default();
        if !self.unbound.is_empty() {
            self.work += value.size() as u64;
            collect_free(value, &mut FxHashMap::default(), &mut free);
        }
        self.replace(expr, (value, &free), x)
    }

    fn replace(&mut self, expr: &Expr, with: (&Expr, &FxHashSet<Name>), x: Name) -> Expr {
        self.work += 1;
        if expr.form() == Form::Var(x) {
            return with.0.clone();
        }
        let mut expr = expr.clone();
        for index in 0..expr.parts().len() {
            if expr.form().binds(index).any(|name| name == x) {
                continue;
            }
            while let Some(name) = expr.form().binds(index).find(|name| with.1.contains(name)) {
                expr = grow(|| self.rename(&expr, name));
            }
            let part = grow(|| self.replace(&expr[index], with, x));
            if !part.is(&expr[index]) {
                expr = expr.with_part(index, part);
            }
        }
        expr
    }

    /// The same binder, with a fresh name in the place of `old`.
    fn rename(&mut self, binder: &Expr, old: Name) -> Expr {
        let mut number = self.used.len();
        let mut new = Name::from(&format!("{old}'"));
        while !self.used.insert(new) {
            (new, number) = (Name::from(&format!("{old}'{number}")), number + 1);
        }
        let (variable, nothing) =
            (Expr::at(binder.span(), Form::Var(new), Vec::new()), FxHashSet::default());
        let parts = binder.parts().iter().enumerate().map(|(index, part)| {
            match binder.form().binds(index).any(|name| name == old) {
                true => self.replace(part, (&variable, &nothing), old),
                false => part.clone(),
            }
        });
        let renamed = |name| if name == old { new } else { name };
        let form = match binder.form() {
            Form::Fn(x) => Form::Fn(renamed(x)),
            Form::Val(x) => Form::Val(renamed(x)),
            Form::Rec(f, x) => Form::Rec(renamed(f), renamed(x)),
            Form::Recursive(f, x) => Form::Recursive(renamed(f), renamed(x)),
            other => other,
        };
        Expr::at(binder.span(), form, parts.collect())
    }
}

fn collect_free(expr: &Expr, binders: &mut FxHashMap<Name, usize>, free: &mut FxHashSet<Name>) {
    if let Form::Var(x) = expr.form()
        && binders.get(&x).is_none_or(|&count| count == 0)
    {
        free.insert(x);
    }
    for (index, part) in expr.parts().iter().enumerate() {
        expr.form().binds(index).for_each(|name| *binders.entry(name).or_default() += 1);
        grow(|| collect_free(part, binders, free));
        expr.form().binds(index).for_each(|name| *binders.entry(name).or_default() -= 1);
    }
}
