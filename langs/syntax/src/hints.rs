//! Advice, read off the program's text, for errors that are found after parsing.

use plkit_base::{Diagnostic, Name, Span, brief, nearest};

use crate::{Expr, Kind, Language};

/// Adds to an error why `name`, used at `place`, may be unbound, and what to do about it.
pub fn explain_unbound(
    error: Diagnostic,
    name: Name,
    place: Span,
    in_scope: impl IntoIterator<Item = Name>,
    program: &Expr,
) -> Diagnostic {
    let within = |e: &Expr| e.span.start <= place.start && place.end <= e.span.end;
    let scope_in = |binder: &'_ Expr| {
        let mut children = binder.children().into_iter().enumerate();
        children
            .rfind(|(index, _)| binder.binds(*index).contains(&name))
            .map(|(_, scope)| scope.span)
    };
    let recursive = program.descendants().any(|e| {
        matches!(&e.kind, Kind::Let(x, bound, _) if *x == name && within(bound) && matches!(bound.kind, Kind::Fun(_)))
    });
    let scopes = program.descendants().filter_map(scope_in);
    let elsewhere =
        scopes.filter(|scope| scope.end <= place.start || place.end <= scope.start).last();
    if recursive {
        error.help(format!("`let` is not recursive: write `letrec {name}(x) = ... in ...`"))
    } else if let Some(scope) = elsewhere {
        error.label(scope, format!("`{name}` is in scope only here")).help(format!(
            "move the definition of `{name}` outward, so that its scope covers this use"
        ))
    } else if let Some(language) = Language::reserving(&name).map(Language::name) {
        error.help(format!(
            "`{name}` is a keyword of the language `{language}`: try `--lang {language}`"
        ))
    } else if let Some(similar) = nearest(&name, in_scope.into_iter().map(|name| name.as_str())) {
        error.help(format!("did you mean `{similar}`?"))
    } else {
        error.help(format!("define it first: `let {name} = ... in ...`"))
    }
}

/// Adds advice to an error about a missing list, if the program has `f 1::2::nil`.
///
/// That is `(f 1)::2::nil`, which is seldom what its author meant.
pub fn suggest_list_brackets(error: Diagnostic, program: &Expr) -> Diagnostic {
    let suspect = program.descendants().find_map(|list| {
        let Kind::Cons(first, rest) = &list.kind else { return None };
        let Kind::Call(function, argument) = &first.kind else { return None };
        let unbracketed =
            first.span.start == list.span.start && argument.span.end == first.span.end;
        let mut end = rest;
        while let Kind::Cons(_, further) = &end.kind {
            end = further;
        }
        (unbracketed && end.kind == Kind::Nil).then_some((first, function, argument, rest))
    });
    let Some((call, function, argument, rest)) = suspect else { return error };
    let [function, argument, rest] = [function, argument, rest].map(|part| brief(part, 40));
    error
        .label(
            call.span,
            format!("a call binds tighter than `::`, so the argument is only `{argument}`"),
        )
        .help(format!("put parentheses round the list: `{function} ({argument} :: {rest})`"))
}
