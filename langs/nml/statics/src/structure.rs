//! Structures and functors: B ⊢ strexp ⇒ E.
//!
//! A functor's body is checked once against its formal parameters, and that code is dropped. Each
//! application elaborates the body again with the actual ones, which makes its types and
//! exceptions new and leaves no module in the code.

use std::mem::replace;
use std::rc::Rc;

use plkit_base::{Category, Diagnostic, Name, Span, counted, grow};
use plkit_nml_syntax::{Functor, Ident, LongName, Structure, StructureKind};

use crate::messages::{distinct, rejection};
use crate::scope::{Closure, Entry, Env, Exports, Space};
use crate::{Checked, Elaborator};

/// Signatures and functors can double at each declaration.
const MOST_COPIED: usize = 20_000_000;

impl Elaborator {
    /// Counts the parts of a signature or the bytes of a functor that are gone through again.
    pub(crate) fn count_copied(&mut self, amount: usize) -> Checked<()> {
        self.work.copied += amount;
        if self.work.copied > MOST_COPIED {
            let error = Diagnostic::new(Category::Limit, "the modules grow too large");
            return Err(error.help("look for modules that each use the one before twice").into());
        }
        Ok(())
    }

    /// Does some work in which new types are named after the structure `name`.
    pub(crate) fn inside<T>(&mut self, name: Ident, work: impl FnOnce(&mut Self) -> T) -> T {
        let length = self.work.path.len();
        self.work.path.extend([name.name.as_str(), "."]);
        let result = work(self);
        self.work.path.truncate(length);
        result
    }

    /// (4.26), (4.41)
    pub(crate) fn structure_group(&mut self, bindings: &[(Ident, Structure)]) -> Checked<Exports> {
        distinct(bindings.iter().map(|(name, _)| *name))?;
        let bind = |(name, structure): &(Ident, Structure)| {
            let env = self.inside(*name, |this| this.structure(structure))?;
            Ok(((Space::Structure, name.name), Entry::Module(env)))
        };
        bindings.iter().map(bind).collect()
    }

    fn structure(&mut self, structure: &Structure) -> Checked<Rc<Env>> {
        grow(|| match &structure.kind {
            // (4.30)
            StructureKind::Named(name) => self.look_up_module(Space::Structure, name),
            // (4.31)
            StructureKind::Body(declarations) => {
                let size = self.scope.size();
                let exports = self.declarations(declarations)?;
                self.scope.truncate(size);
                Ok(Env::of(exports))
            }
            // (4.32). The signature's own type names are new, and so they hide the real ones.
            StructureKind::Constrained(inner, signature) => {
                let (actual, wanted) = (self.structure(inner)?, self.signature(signature)?);
                let (env, _) = self
                    .fit(&actual, &wanted, inner.span)
                    .map_err(|error| error.label(signature.span, "the signature"))?;
                Ok(env)
            }
            StructureKind::Apply(name, arguments) => self.apply_functor(name, arguments),
        })
    }

    /// (4.28)
    pub(crate) fn functor(&mut self, functor: &Rc<Functor>) -> Checked<Exports> {
        distinct(functor.parameters.iter().map(|(name, _)| *name))?;
        let (scope_size, code) = (self.scope.size(), self.work.bindings.len());
        let (variables, exceptions) = (self.variables, self.exceptions.len());
        for (name, signature) in &functor.parameters {
            let env = self.inside(*name, |this| this.signature(signature))?;
            self.scope.bind((Space::Structure, name.name), Entry::Module(env));
        }
        self.structure(&functor.body)?;
        self.scope.truncate(scope_size);
        self.work.bindings.truncate(code);
        self.exceptions.truncate(exceptions);
        self.variables = variables;
        let (name, is_library) = (self.functor_name(&functor.name.name), self.work.is_library);
        let closure = Closure { functor: functor.clone(), scope_size, is_library };
        Ok(vec![((Space::Functor, name), Entry::Functor(closure))])
    }

    /// No structure can hold a functor, so the library writes `Set_Make` for `Set.Make`.
    fn functor_name(&self, written: &str) -> Name {
        if self.work.is_library { Name::from(&written.replace('_', ".")) } else { written.into() }
    }

    /// (4.33)
    fn apply_functor(&mut self, name: &LongName, arguments: &[Structure]) -> Checked<Rc<Env>> {
        let whole = Ident { name: self.functor_name(&name.to_string()), span: name.span };
        let Entry::Functor(closure) = self.look_up(Space::Functor, &whole.into())?.clone() else {
            unreachable!("the space of functors holds only functors")
        };
        let arguments = self.arguments(&closure.functor, name, arguments)?;
        let body = closure.functor.body.span;
        self.count_copied(10 + (body.end - body.start) as usize)?;
        let size = self.scope.size();
        let hidden = replace(&mut self.scope.hidden, closure.scope_size..size);
        let is_library = replace(&mut self.work.is_library, closure.is_library);
        let is_repeat = replace(&mut self.work.is_repeat, true);
        let result = self.functor_body(&closure.functor, arguments);
        self.scope.truncate(size);
        (self.scope.hidden, self.work.is_library, self.work.is_repeat) =
            (hidden, is_library, is_repeat);
        result
    }

    fn arguments(
        &mut self,
        functor: &Functor,
        name: &LongName,
        arguments: &[Structure],
    ) -> Checked<Vec<(Rc<Env>, Span)>> {
        let elaborate = |argument: &Structure| Ok((self.structure(argument)?, argument.span));
        let given = arguments.iter().map(elaborate).collect::<Checked<Vec<_>>>()?;
        let wanted = functor.parameters.len();
        let unpacked = match &given[..] {
            _ if given.len() == wanted => return Ok(given),
            // Section 2.6: one structure may hold all the arguments, under the parameters' names.
            [(env, span)] => functor
                .parameters
                .iter()
                .map(|(parameter, _)| match env.0.get(&(Space::Structure, parameter.name)) {
                    Some(Entry::Module(inner)) => Some((inner.clone(), *span)),
                    _ => None,
                })
                .collect(),
            _ => None,
        };
        unpacked.ok_or_else(|| {
            let message =
                format!("`{name}` takes {}, not {}", counted(wanted, "structure"), given.len());
            rejection(name.span, message, "give one for each parameter, separated by `,`")
        })
    }

    /// (4.12): the body sees of each argument what its signature shows, but with the real types.
    fn functor_body(
        &mut self,
        functor: &Functor,
        arguments: Vec<(Rc<Env>, Span)>,
    ) -> Checked<Rc<Env>> {
        for ((name, signature), (actual, span)) in functor.parameters.iter().zip(arguments) {
            let wanted = self.signature(signature)?;
            let (env, realisation) = self.fit(&actual, &wanted, span).map_err(|error| {
                error.note(format!("it is the argument for the parameter `{}`", name.name))
            })?;
            let env = self.realise(&env, &realisation, false)?;
            self.scope.bind((Space::Structure, name.name), Entry::Module(env));
        }
        self.structure(&functor.body)
    }
}
