//! Programs of the book's languages as test inputs, for every subject that takes them.

mod corpus;
mod generate;
mod generate_state;
mod rewrite;
mod simplify;
mod tables;
mod types;

use plkit_base::{Diagnostic, Name, Source};
use plkit_syntax::{Expr, Form, Kind, Language, Part};
use plkit_term::Term;

use crate::Plan;
use crate::constructs::Constructs;
pub(crate) use generate::generate;
pub(crate) use rewrite::{fill, lower, operator, rename, replace, rewrite, template, variable};
pub(crate) use simplify::simplify;
pub(crate) use tables::{basics, with_literals};

/// The most nodes in a listed program. It keeps every recursion over a test shallow.
const LARGEST: usize = 400;

/// The constructors of a language.
pub(crate) fn vocabulary(language: Language) -> Vec<(&'static str, Constructs)> {
    let forms = Form::ALL.iter().filter(|&&form| language.has(form));
    forms.map(|&form| (form.constructor(), form.into())).collect()
}

/// The constructs that the plan's groups name.
pub(crate) fn planned(plan: &Plan, language: Language) -> Constructs {
    let named = |name: &str| {
        plan.groups
            .iter()
            .any(|group| group.constructs.iter().chain(&group.uses).any(|it| it == name))
    };
    vocabulary(language)
        .into_iter()
        .filter(|(name, _)| named(name))
        .map(|(_, construct)| construct)
        .collect()
}

/// Reads a listed program, which the book's OCaml type must be able to express.
pub(crate) fn parse(text: &str, language: Language) -> Result<Expr, Box<Diagnostic>> {
    let program = plkit_syntax::parse(&Source::new("test", text), language)?;
    if program.descendants().count() > LARGEST {
        let message = format!("this program has more than {LARGEST} nodes");
        return Err(Diagnostic::new(plkit_base::Category::Usage, message)
            .help("split it into several")
            .into());
    }
    plkit_syntax::to_ocaml(&program, language)?;
    Ok(program)
}

/// The number of nodes, and then how far its numbers and names are from the plainest.
pub(crate) fn size(program: &Expr) -> (usize, usize) {
    fn oddity(part: &Part) -> usize {
        match part {
            Part::Int(n) => n
                .small()
                .map_or(0, |n| (n.unsigned_abs().min(1 << 40) as usize) * 2 + usize::from(n < 0)),
            Part::Name(name) => name.len() - 1,
            Part::Tuple(parts) => parts.iter().map(oddity).sum(),
            Part::Expr(_) => 0,
        }
    }
    program.descendants().fold((0, 0), |(nodes, odd), expr| {
        (nodes + 1, odd + expr.form() as usize + expr.parts().iter().map(oddity).sum::<usize>())
    })
}

/// The program as constructors.
pub(crate) fn term(program: &Expr) -> Term {
    fn convert(part: &Part) -> Term {
        match part {
            Part::Int(n) => n.small().map_or(Term::Opaque, Term::Int),
            Part::Name(name) => Term::Str(name.to_string()),
            Part::Expr(expr) => term(expr),
            Part::Tuple(parts) => Term::Tuple(parts.iter().map(convert).collect()),
        }
    }
    Term::ctor(
        program.form().constructor(),
        program.parts().iter().map(convert).collect::<Vec<_>>(),
    )
}

/// Whether a `letrec` uses one name twice, where the book does not say which binding wins.
pub(crate) fn has_name_clash(program: &Expr) -> bool {
    program.descendants().any(|expr| match &expr.kind {
        Kind::Letrec(group, _) => group.iter().enumerate().any(|(index, one)| {
            group[..index].iter().any(|earlier| earlier.name == one.name)
                || group.iter().any(|other| other.name == one.function.parameter)
        }),
        _ => false,
    })
}

/// Whether a `letrec` name is assigned to, passed by reference or has its address taken.
///
/// The book does not say whether such a function has one cell, or a new one at each call.
pub(crate) fn uses_cell_of_letrec(program: &Expr) -> bool {
    fn visit(expr: &Expr, functions: &[Name]) -> bool {
        let uses_cell =
            expr.form() != Form::Var && expr.variable().is_some_and(|x| functions.contains(&x));
        uses_cell
            || expr.children().into_iter().enumerate().any(|(index, child)| {
                let bound = expr.binds(index);
                let mut functions: Vec<Name> =
                    functions.iter().copied().filter(|f| !bound.contains(f)).collect();
                if let Kind::Letrec(group, _) = &expr.kind {
                    functions.extend(group.iter().map(|one| one.name));
                }
                visit(child, &functions)
            })
    }
    visit(program, &[])
}

/// The arguments of `plkit explain` for a program.
pub(crate) fn explain(program: &Expr, language: Language, flags: &[&str]) -> Vec<String> {
    let words = [&["explain", "--lang", language.name()], flags, &["-e"]].concat();
    words.into_iter().map(str::to_owned).chain([program.to_string()]).collect()
}
