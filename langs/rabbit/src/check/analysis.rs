//! Files, analyses and templates: C ⊢ topdec ⇒ C′ and C ⊢ anaexp ⇒ E.
//!
//! A template is checked once against its signatures, and again at each application, where it
//! becomes an analysis of its own. Its parameters' domains stay abstract then, so that it has the
//! same typing; they are revealed only in the result.

use std::rc::Rc;

use plkit_base::{Category, Diagnostic, Name, Span, counted, grow};
use plkit_rabbit_syntax::{self as syntax, AnalysisKind, Ident, TopDeclaration};

use super::scope::{Context, Env, Global, Meaning, Space, distinct};
use super::{Body, Checker};
use crate::typed::{Analysis, AnalysisId, Graph};
use crate::types::Type;
use crate::{Checked, rejection};

/// Templates that each apply the one before twice reach any number.
const MOST_ANALYSES: usize = 2_000;

/// An analysis without parameters, at the top of the file.
pub(super) struct Named<'s> {
    pub(super) name: Name,
    pub(super) env: Rc<Env<'s>>,
    /// How many analyses have run by the end of its declaration.
    pub(super) position: usize,
}

impl<'s> Checker<'s> {
    /// (2.1) to (2.5), (2.8), (2.32). Gives the analyses, and the text of their signatures.
    pub(super) fn file(&mut self, file: &'s syntax::Program) -> Checked<(Vec<Named<'s>>, String)> {
        let (mut context, mut named, mut summary) = (Context::default(), Vec::new(), String::new());
        for declaration in &file.declarations {
            let (name, global) = match declaration {
                TopDeclaration::Analysis(name, parameters, body) if parameters.is_empty() => {
                    let env = self.analysis(name.name, body, &context)?;
                    summary += &self.summary(&format!("analysis {} :", name.name), &env);
                    let position = self.program.analyses.len();
                    named.push(Named { name: name.name, env: env.clone(), position });
                    (name, Global::Analysis(env))
                }
                TopDeclaration::Analysis(name, parameters, body) => {
                    distinct(parameters.iter().map(|(name, _)| *name), "2.32")?;
                    let env =
                        self.on_trial(|this| this.apply(*name, parameters, body, &context, &[]))?;
                    let show = |(name, signature): &(Ident, syntax::Signature)| match signature {
                        syntax::Signature::Named(signature) => {
                            format!("{} : {}", name.name, signature.name)
                        }
                        syntax::Signature::Body(_) => format!("{} : sig ... end", name.name),
                    };
                    let shown = parameters.iter().map(show).collect::<Vec<_>>().join(", ");
                    summary += &self.summary(&format!("analysis {}({shown}) :", name.name), &env);
                    (name, Global::Template(parameters, body, context.clone()))
                }
                TopDeclaration::Signature(name, signature) => {
                    let (specs, at) = specs_of(signature, &context)?;
                    let env = self.on_trial(|this| this.signature(specs, &at, None))?;
                    summary += &self.summary(&format!("signature {} =", name.name), &env);
                    (name, Global::Signature(specs, at))
                }
            };
            context = context.with(name.name, global);
        }
        Ok((named, summary))
    }

    pub(super) fn on_trial<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.is_trial, true);
        let result = work(self);
        self.is_trial = before;
        result
    }

    fn analysis(
        &mut self,
        name: Name,
        analysis: &'s syntax::Analysis,
        context: &Context<'s>,
    ) -> Checked<Rc<Env<'s>>> {
        grow(|| match &analysis.kind {
            AnalysisKind::Named(other) => context.analysis(*other),
            // (2.6), (2.33)
            AnalysisKind::Body(declarations) => {
                self.begin(context, analysis.span)?;
                declarations.iter().try_for_each(|declaration| self.declaration(declaration))?;
                self.infer()?;
                Ok(self.finish(name).into())
            }
            // (2.7)
            AnalysisKind::Apply(template, arguments) => {
                let Global::Template(parameters, body, at) =
                    context.get(Space::Template, *template)?
                else {
                    unreachable!("the space of templates holds only templates")
                };
                if parameters.len() != arguments.len() {
                    let (wanted, given) = (counted(parameters.len(), "argument"), arguments.len());
                    let message = format!("`{}` takes {wanted}, not {given} (2.7)", template.name);
                    return Err(rejection(
                        analysis.span,
                        message,
                        "give one analysis for each parameter",
                    ));
                }
                let argument = |(it, (parameter, _)): (&'s syntax::Analysis, &(Ident, _))| {
                    Ok((self.analysis(parameter.name, it, context)?, it.span))
                };
                let arguments: Vec<_> =
                    arguments.iter().zip(*parameters).map(argument).collect::<Checked<_>>()?;
                self.apply(Ident { name, span: analysis.span }, parameters, body, at, &arguments)
            }
        })
    }

    /// The body of a template, with these arguments or on trial with none.
    fn apply(
        &mut self,
        name: Ident,
        parameters: &'s [(Ident, syntax::Signature)],
        body: &'s syntax::Analysis,
        context: &Context<'s>,
        arguments: &[(Rc<Env<'s>>, Span)],
    ) -> Checked<Rc<Env<'s>>> {
        let mut inner = context.clone();
        for (position, (parameter, signature)) in parameters.iter().enumerate() {
            let (specs, at) = specs_of(signature, &inner)?;
            let argument = arguments.get(position);
            let against = argument.map(|(env, span)| (&**env, *span));
            let shown = Rc::new(self.on_trial(|this| this.signature(specs, &at, against))?);
            let actual = argument.map_or(&shown, |(env, _)| env).clone();
            inner = inner.with(parameter.name, Global::Parameter(shown, actual));
        }
        let mut env = Rc::unwrap_or_clone(self.analysis(name.name, body, &inner)?);
        self.reveal(&mut env);
        Ok(env.into())
    }

    /// Starts on the body of an analysis or a signature.
    pub(super) fn begin(&mut self, context: &Context<'s>, span: Span) -> Checked<()> {
        self.analyses_made += 1;
        if self.analyses_made > MOST_ANALYSES {
            let message = format!("the program makes more than {MOST_ANALYSES} analyses");
            let error = Diagnostic::new(Category::Limit, message).label(span, "stopped here");
            return Err(error
                .help("look for templates that each apply the one before twice")
                .into());
        }
        self.body = Body { context: context.clone(), ..Body::default() };
        // An analysis that receives another has its widenings, whether it names it or not.
        context.parameters().try_for_each(|(name, _)| self.named(Ident { name, span }).map(drop))
    }

    pub(super) fn finish(&mut self, name: Name) -> Env<'s> {
        let Body { context, scope, domains, uses, declarations, .. } =
            std::mem::take(&mut self.body);
        let id = AnalysisId(self.analyses_made);
        let involves = [id].into_iter().chain(uses.iter().copied()).collect();
        if !self.is_trial {
            self.program.analyses.push(Analysis { id, name, uses, declarations });
        }
        Env { scope, domains, involves, context }
    }

    /// Outside a template, each abstract domain is the argument's.
    fn reveal(&mut self, env: &mut Env<'s>) {
        let program = &mut self.program;
        let store = &mut program.store;
        env.domains = env.domains.replacing(|domain| store.reveal(domain));
        env.context = env.context.revealed();
        for (_, meaning) in env.scope.meanings(0) {
            let mut types: Vec<&mut Type> = Vec::new();
            let mut grounds = Vec::new();
            match meaning {
                Meaning::Value(_, ty) => types.push(ty),
                Meaning::Equation(it) => {
                    types.extend([&mut it.ty, &mut it.index, &mut it.state, &mut it.result])
                }
                Meaning::Query(query) => {
                    types.push(&mut query.ty);
                    if let Graph::Of(_, index) = &mut query.graph {
                        types.push(index);
                    }
                }
                Meaning::Unknown(id) => grounds.extend(&mut program.unknowns[id.0].index),
                Meaning::Constructor(id) => {
                    grounds.extend(&mut program.constructors[id.0].argument)
                }
                Meaning::Domain(domain) => {
                    grounds.push(&mut domain.ty);
                    grounds
                        .extend(domain.constraints.map(|set| &mut program.constraint_sets[set].ty));
                }
            }
            for ty in types {
                let actual = store.actual(*ty);
                *ty = store.ty(actual);
            }
            grounds.into_iter().for_each(|ground| *ground = store.reveal(*ground));
        }
    }
}

/// (2.9), (2.10), with the context in which the specifications are to be read.
fn specs_of<'s>(
    signature: &'s syntax::Signature,
    context: &Context<'s>,
) -> Checked<(&'s [syntax::Spec], Context<'s>)> {
    match signature {
        syntax::Signature::Body(specs) => Ok((specs, context.clone())),
        syntax::Signature::Named(name) => match context.get(Space::Signature, *name)? {
            Global::Signature(specs, at) => Ok((specs, at.clone())),
            _ => unreachable!("the space of signatures holds only signatures"),
        },
    }
}
