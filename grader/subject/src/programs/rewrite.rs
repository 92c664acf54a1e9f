//! Building and changing trees.

use plkit_base::{Name, Source};
use plkit_syntax::{Expr, Form, Kind, Language};

use crate::constructs::Constructs;

pub(super) fn number(n: i64) -> Expr {
    Kind::Num(n.into()).into()
}

pub(crate) fn variable(x: Name) -> Expr {
    Kind::Var(x).into()
}

pub(crate) fn operator<const N: usize>(form: Form, operands: [Expr; N]) -> Expr {
    form.build(operands).expect("an operator is given its operands").into()
}

/// Reads one of our own programs.
pub(crate) fn template(text: &str, language: Language) -> Expr {
    let parsed = plkit_syntax::parse(&Source::new("template", text), language);
    parsed.unwrap_or_else(|error| panic!("our own program `{text}` is wrong: {}", error.message))
}

/// Changes every node, children first.
pub(crate) fn rewrite(expr: &mut Expr, change: &mut impl FnMut(&mut Expr)) {
    for child in expr.children_mut() {
        rewrite(child, change);
    }
    change(expr);
}

/// The tree with `filling` for every free `hole`. Binders may capture the filling's variables.
pub(crate) fn fill(context: &Expr, hole: Name, filling: &Expr) -> Expr {
    fn visit(expr: &mut Expr, hole: Name, filling: &Expr) {
        if expr.kind == Kind::Var(hole) {
            *expr = filling.clone();
            return;
        }
        let children = expr.children().len();
        for index in 0..children {
            if !expr.binds(index).contains(&hole) {
                visit(expr.children_mut().swap_remove(index), hole, filling);
            }
        }
    }
    let mut filled = context.clone();
    visit(&mut filled, hole, filling);
    filled
}

/// The tree with `replacement` for the node that comes at `position` in [`Expr::descendants`].
pub(crate) fn replace(whole: &Expr, position: usize, replacement: Expr) -> Expr {
    let mut changed = whole.clone();
    let mut pending = vec![&mut changed];
    for _ in 0..position {
        let Some(next) = pending.pop() else { break };
        pending.extend(next.children_mut().into_iter().rev());
    }
    if let Some(node) = pending.pop() {
        *node = replacement;
    }
    changed
}

/// Renames a variable or field everywhere, binders included.
pub(crate) fn rename(whole: &Expr, old: Name, new: Name) -> Expr {
    let mut renamed = whole.clone();
    let change = |name: &mut Name| *name = if *name == old { new } else { *name };
    rewrite(&mut renamed, &mut |expr| match &mut expr.kind {
        Kind::Var(x)
        | Kind::Let(x, ..)
        | Kind::Assign(x, _)
        | Kind::CallRef(_, x)
        | Kind::Address(x) => change(x),
        Kind::Field(_, x) | Kind::SetField(_, x, _) | Kind::FieldAddress(_, x) => change(x),
        Kind::Record(fields) => fields.iter_mut().for_each(|(x, _)| change(x)),
        Kind::Fun(function) => change(&mut function.parameter),
        Kind::Letrec(group, _) => group.iter_mut().for_each(|one| {
            change(&mut one.name);
            change(&mut one.function.parameter);
        }),
        _ => {}
    });
    renamed
}

/// Says the same without the constructs that an assignment's type lacks, where that is possible.
///
/// The book's type for Proc has no `true`, and that for Fun no `iszero`.
pub(crate) fn lower(mut program: Expr, allowed: Constructs) -> Expr {
    rewrite(&mut program, &mut |expr| {
        if allowed.has(expr.form()) {
            return;
        }
        let is_zero = |e| match allowed.has(Form::IsZero) {
            true => operator(Form::IsZero, [e]),
            false => operator(Form::Equal, [e, number(0)]),
        };
        match &expr.kind {
            Kind::True => *expr = is_zero(number(0)),
            Kind::False => *expr = is_zero(number(1)),
            Kind::IsZero(e) => *expr = is_zero(Expr::clone(e)),
            _ => {}
        }
    });
    program
}
