//! Constructs that belong to another language.

use plkit_base::{Category, Diagnostic, Source, Span};

use super::parse_as;
use crate::{Definition, Expr, Kind, Language};

/// Improves a syntax error if the text is a whole program of another language.
///
/// A keyword of another language is an ordinary name, so the plain error is often far from the
/// cause: to `let`, the text `fun x x` is two calls.
pub(super) fn blame_language(source: &Source, language: Language, error: Diagnostic) -> Diagnostic {
    if error.category != Category::Syntax {
        return error;
    }
    // A language that lacks one of our keywords would read it as a name, and mislead.
    let has_our_keywords = |other: &&Language| {
        let lost = |word| !other.keywords().any(|theirs| theirs == word);
        **other != language
            && !language.keywords().any(|word| lost(word) && source.text().contains(word))
    };
    let blamed = Language::ALL.iter().filter(has_our_keywords).find_map(|&other| {
        let error = first_foreign(&parse_as(source, other).ok()?, language)?;
        let name = other.name();
        Some(error.help(format!(
            "this is a program of `{name}`: use `--lang {name}`, or the extension `.{name}`"
        )))
    });
    blamed.unwrap_or(error)
}

/// The error for the first construct that the language does not have.
pub(super) fn first_foreign(program: &Expr, language: Language) -> Option<Diagnostic> {
    program.descendants().find_map(|expr| {
        let form = expr.form();
        if !language.has(form) {
            Some(foreign(&form.noun(), expr.span, language, Language::introducing(form)))
        } else if language != Language::Typed && is_annotated(expr) {
            Some(foreign("a type annotation", expr.span, language, [Language::Typed].into_iter()))
        } else {
            None
        }
    })
}

fn is_annotated(expr: &Expr) -> bool {
    let annotated = |one: &Definition| one.result.is_some() || one.function.annotation.is_some();
    match &expr.kind {
        Kind::Fun(function) => function.annotation.is_some(),
        Kind::Letrec(definitions, _) => definitions.iter().any(annotated),
        _ => false,
    }
}

fn foreign(
    noun: &str,
    span: Span,
    language: Language,
    owners: impl Iterator<Item = Language>,
) -> Diagnostic {
    let owners: Vec<String> = owners.map(|owner| format!("`{}`", owner.name())).collect();
    Diagnostic::new(
        Category::Syntax,
        format!("{noun} is not part of the language `{}`", language.name()),
    )
    .label(span, format!("this belongs to the language {}", owners.join(" or ")))
    .help("choose the language with `--lang`, or by the file's extension")
}
