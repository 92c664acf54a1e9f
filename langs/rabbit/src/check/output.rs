//! What is printed, as one more analysis that stands at the end of the chosen one's body.

use plkit_base::{Category, Diagnostic, Name, Span};
use plkit_rabbit_syntax::{self as syntax, Ident, Sort};

use super::analysis::Named;
use super::scope::{Meaning, Value, spelling};
use super::{Body, Checker};
use crate::Checked;
use crate::typed::{Declaration, Expr, Listing, Output, UnknownId};
use crate::types::Ground;

/// What the user asks to see.
pub(crate) struct Request<'r> {
    pub(crate) analysis: Option<&'r str>,
    /// Each with its text.
    pub(crate) evals: &'r [(String, syntax::Expr)],
    pub(crate) queries: &'r [String],
}

#[derive(Clone)]
pub(crate) struct Lattice {
    pub(crate) name: Name,
    pub(crate) span: Span,
    pub(crate) ty: Ground,
    pub(crate) listing: Option<Listing>,
}

fn unknown_name(noun: &str, name: &str, known: &[Name]) -> Box<Diagnostic> {
    let all: Vec<String> = known.iter().map(|name| format!("`{name}`")).collect();
    let otherwise = if all.is_empty() {
        "none is declared".to_owned()
    } else {
        format!("there is {}", all.join(", "))
    };
    let error = Diagnostic::new(Category::Usage, format!("there is no {noun} `{name}`"));
    error.help(spelling(name.into(), known, &otherwise)).into()
}

impl<'s> Checker<'s> {
    /// Adds the output to the program, and gives the lattices of the chosen analysis.
    pub(super) fn results(
        &mut self,
        top: &[Named<'s>],
        request: &Request<'s>,
    ) -> Checked<Option<Vec<Lattice>>> {
        let chosen = top.iter().rfind(|it| request.analysis.is_none_or(|name| it.name == name));
        let Some(Named { env, position, .. }) = chosen else {
            let names: Vec<Name> = top.iter().map(|it| it.name).collect();
            let missing = |name| Err(unknown_name("analysis without parameters", name, &names));
            return request.analysis.map_or(Ok(None), missing);
        };
        self.analyses_made += 1;
        let (scope, domains) = (env.scope.clone(), env.domains.clone());
        let (context, uses) = (env.context.clone(), env.involves.clone());
        self.body = Body { context, scope, domains, uses, ..Body::default() };
        for (text, expression) in request.evals {
            let ty = self.unknown();
            let checked = self.check(expression, ty)?;
            self.infer()?;
            self.print(Output::Eval(text.clone(), checked, ty), expression.span);
        }
        for name in request.queries {
            let Some((at, Meaning::Query(query))) = env.scope.value(name.as_str().into()) else {
                let is_query = |(name, it): (Ident, &Meaning)| {
                    matches!(it, Meaning::Query(_)).then_some(name.name)
                };
                return Err(unknown_name(
                    "query",
                    name,
                    &env.scope.finals().filter_map(is_query).collect::<Vec<_>>(),
                ));
            };
            self.print(Output::Query(at.name, *query), at.span);
        }
        if request.evals.is_empty() && request.queries.is_empty() {
            env.scope.finals().try_for_each(|(name, meaning)| self.print_binding(name, meaning))?;
        }
        self.finish("Results".into());
        self.program.analyses[*position..].rotate_right(1);
        let lattice = |(name, meaning): (Ident, &Meaning)| match meaning {
            Meaning::Domain(it) if it.sort == Sort::Lattice => Some(Lattice {
                name: name.name,
                span: name.span,
                ty: it.ty,
                listing: it.listing.clone(),
            }),
            _ => None,
        };
        Ok(Some(env.scope.finals().filter_map(lattice).collect()))
    }

    fn print(&mut self, output: Output, span: Span) {
        self.body.declarations.push((span, Declaration::Output(output)));
    }

    fn print_binding(&mut self, name: Ident, meaning: &Meaning) -> Checked<()> {
        let output = match *meaning {
            Meaning::Equation(equation) if self.program.equations[equation.id.0].is_indexed() => {
                Output::Equation(name.name, equation.id)
            }
            Meaning::Value(Value::Variable(_) | Value::Equation(_), _) | Meaning::Equation(_) => {
                let ty = self.unknown();
                let value = Expr::new(self.name(&name.into(), ty)?, name.span);
                let actual = self.program.store.actual(ty);
                if self.program.store.facts(actual).holds_function {
                    return Ok(());
                }
                Output::Value(name.name, value, ty)
            }
            Meaning::Query(query) => Output::Query(name.name, query),
            Meaning::Domain(ref domain) => {
                let Some(set) = domain.constraints else { return Ok(()) };
                let own = self.program.unknowns.iter().enumerate().filter(|(_, it)| it.set == set);
                Output::Variables(
                    own.map(|(id, _)| UnknownId(id)).collect(),
                    self.solution(set, name.span)?,
                )
            }
            _ => return Ok(()),
        };
        self.print(output, name.span);
        Ok(())
    }
}
