//! The messages for a name without a binding, and for an operand that no rule takes.

use std::fmt::Display;

use plkit_base::{Category, Diagnostic, Name, brief, nearest};

use crate::{Expr, Form, Operator, Test};

pub(crate) fn unbound(
    category: Category,
    expr: &Expr,
    name: Name,
    in_scope: impl Iterator<Item = Name>,
) -> Diagnostic {
    let help = match nearest(&name, in_scope.map(|name| name.as_str())) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "bind it with `let val` or `fn`; a function that calls itself needs `rec`".into(),
    };
    Diagnostic::new(category, format!("`{}` is not bound", brief(&name, 40)))
        .label(expr.span(), "nothing has this name here")
        .help(help)
}

/// The operands of `expr` have these values, and its rule does not take them.
pub(crate) fn wrong_kind(expr: &Expr, operands: &[impl Display]) -> Diagnostic {
    let needs = match expr.form() {
        Form::Apply => "only a function can be applied",
        Form::If(Test::True) => "`if` needs a boolean",
        Form::If(_) => "`ifzero` and `ifp` need an integer",
        Form::Binary(Operator::Add | Operator::Sub) => "`+` and `-` need two integers",
        Form::Binary(Operator::And | Operator::Or) => "`and` and `or` need two booleans",
        Form::Binary(Operator::Equal) => "`=` needs two integers, booleans, strings or locations",
        Form::First | Form::Second => "`.1` and `.2` need a pair",
        Form::Bang | Form::Assign => "`!` and `:=` need a location",
        Form::Write => "`write` needs an integer, a boolean or a string",
        _ => "no rule applies",
    };
    let values: Vec<_> = operands.iter().map(|value| brief(value, 40)).collect();
    let error =
        Diagnostic::new(Category::Runtime, format!("{needs}, but got {}", values.join(" and ")))
            .label(expr.span(), format!("the rule {} does not apply", expr.form().rule()))
            .help("`plkit type` finds such errors without running the program");
    // After a substitution a part may come from elsewhere, which is worth pointing at too.
    let parts = expr.parts().iter().zip(values);
    parts.fold(error, |error, (part, value)| error.label(part.span(), format!("this is {value}")))
}
