//! Signatures: B ⊢ sig ⇒ (T)E. The names T are new each time, and marked in the entries of E.

use std::rc::Rc;

use plkit_base::grow;
use plkit_nml_core::Var;
use plkit_nml_syntax::{Ident, LongName, Signature, SignatureKind, Spec, Ty, TyKind};
use plkit_typesys::Scheme;
use rustc_hash::FxHashMap;

use crate::annotation::walk;
use crate::messages::{bindable, distinct, noun, rejection};
use crate::scope::{Entry, Env, Exports, Meaning, Space, TypeEntry, Value};
use crate::types::{Head, Realisation, TypeFunction};
use crate::{Checked, Elaborator};

impl Elaborator {
    /// (4.29), (4.40)
    pub(crate) fn signature_group(&mut self, bindings: &[(Ident, Signature)]) -> Checked<Exports> {
        distinct(bindings.iter().map(|(name, _)| *name))?;
        let bind = |(name, signature): &(Ident, Signature)| {
            Ok(((Space::Signature, name.name), Entry::Module(self.signature(signature)?)))
        };
        bindings.iter().map(bind).collect()
    }

    pub(crate) fn signature(&mut self, signature: &Signature) -> Checked<Rc<Env>> {
        grow(|| match &signature.kind {
            // (4.42)
            SignatureKind::Named(name) => {
                let env = self.look_up_module(Space::Signature, &(*name).into())?;
                let mut renaming = Realisation::default();
                self.rename(&env, &mut renaming)?;
                self.realise(&env, &renaming, true)
            }
            // (4.43), (4.50)
            SignatureKind::Body(specs) => {
                let (size, mut env) = (self.scope.size(), Env::default());
                for spec in specs {
                    for (key, entry) in self.spec(spec)? {
                        self.scope.bind(key, entry.clone());
                        if env.0.insert(key, entry).is_some() {
                            let message =
                                format!("the {} `{}` is specified twice", noun(key), key.1);
                            return Err(rejection(signature.span, message, "leave one out"));
                        }
                    }
                }
                self.scope.truncate(size);
                Ok(env.into())
            }
            SignatureKind::Where(inner, parameters, name, ty) => {
                let (env, function) = (self.signature(inner)?, self.abstraction(parameters, ty)?);
                self.where_type(&env, name, function)
            }
        })
    }

    /// (4.44)
    fn where_type(
        &mut self,
        env: &Env,
        name: &LongName,
        function: TypeFunction,
    ) -> Checked<Rc<Env>> {
        let holder = name.path.iter().try_fold(env, |env, &step| {
            match env.0.get(&(Space::Structure, step))? {
                Entry::Module(inner) => Some(&**inner),
                _ => None,
            }
        });
        let fault = match holder.and_then(|env| env.0.get(&(Space::Type, name.name))) {
            Some(Entry::Type(entry)) if !entry.is_bound || !entry.family.is_empty() => {
                "is not abstract in the signature"
            }
            Some(Entry::Type(entry))
                if entry.function.parameters.len() != function.parameters.len() =>
            {
                "has another number of parameters in the signature"
            }
            Some(Entry::Type(entry)) if let Some(head) = self.head(entry.function.body) => {
                return self.realise(env, &Realisation::from_iter([(head, function)]), false);
            }
            _ => "is not in the signature",
        };
        let help = "`where type` defines a type that the signature specifies without `=`";
        Err(rejection(name.span, format!("the type `{name}` {fault}"), help))
    }

    fn spec(&mut self, spec: &Spec) -> Checked<Exports> {
        match spec {
            Spec::Value(name, ty) => self.value_spec(*name, ty),
            Spec::Types(bindings) => self.type_group(bindings),
            Spec::Exceptions(variants) => self.exception_group(variants),
            // (4.49)
            Spec::Include(signature) => {
                Ok(self.signature(signature)?.0.clone().into_iter().collect())
            }
            // (4.48), (4.58)
            Spec::Structures(group) => {
                let describe = |(name, signature): &(Ident, Signature)| {
                    let env = self.inside(*name, |this| this.signature(signature))?;
                    Ok(((Space::Structure, name.name), Entry::Module(env)))
                };
                group.iter().map(describe).collect()
            }
        }
    }

    /// (4.45), (4.51), (4.52)
    fn value_spec(&mut self, name: Ident, ty: &Ty) -> Checked<Exports> {
        bindable(name)?;
        let mut names = Vec::new();
        walk(ty, &mut |part| {
            if let TyKind::Variable(variable) = part {
                names.push(*variable);
            }
        });
        let level = self.types.level();
        let variables = self.unknowns(names.len());
        let scheme = Scheme::generalised(self.ty_over(&names, &variables, ty)?, level);
        let value = Value { scheme, meaning: Meaning::Variable(Var(0)) };
        Ok(vec![((Space::Value, name.name), Entry::Value(value))])
    }

    /// Chooses a new name for each that the signature binds.
    fn rename(&mut self, env: &Env, renaming: &mut Realisation) -> Checked<()> {
        self.count_copied(10 * env.0.len())?;
        for entry in env.0.values() {
            match entry {
                Entry::Type(TypeEntry { function, is_bound: true, .. }) => {
                    if let Some(old @ Head::Declared(name, _)) = self.head(function.body) {
                        let new = self.new_type_name(name);
                        renaming.insert(old, self.type_function(new, function.parameters.len()));
                    }
                }
                Entry::Module(inner) => grow(|| self.rename(inner, renaming))?,
                _ => {}
            }
        }
        Ok(())
    }

    /// φE. A name that is only renamed stays bound.
    pub(crate) fn realise(
        &mut self,
        env: &Env,
        realisation: &Realisation,
        is_renaming: bool,
    ) -> Checked<Rc<Env>> {
        self.count_copied(10 * env.0.len())?;
        let (mut entries, done) = (env.0.clone(), &mut FxHashMap::default());
        for entry in entries.values_mut() {
            match entry {
                Entry::Value(Value { scheme, .. }) => {
                    *scheme =
                        scheme.with_body(self.substitute(scheme.body(), realisation, done)?);
                }
                Entry::Type(TypeEntry { function, is_bound, .. }) => {
                    let head = self.head(function.body);
                    *is_bound &=
                        is_renaming || !head.is_some_and(|it| realisation.contains_key(&it));
                    function.body = self.substitute(function.body, realisation, done)?;
                }
                Entry::Module(inner) => {
                    *inner = grow(|| self.realise(inner, realisation, is_renaming))?
                }
                Entry::Functor(_) => {}
            }
        }
        Ok(Env(entries).into())
    }
}
