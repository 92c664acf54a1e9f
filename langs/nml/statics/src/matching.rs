//! Whether a structure fits a signature: (4.11) and (4.13) to (4.17).

use std::rc::Rc;

use plkit_base::{Category, Diagnostic, Name, Span, counted, grow};
use plkit_typesys::{Letters, Scheme, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::messages::{Names, noun};
use crate::scope::{Entry, Env, Key, Meaning, Space, TypeEntry, Value};
use crate::types::{Constraint, Realisation};
use crate::{Checked, Elaborator};

/// One match under way.
struct Fit {
    realisation: Realisation,
    /// The structures entered.
    path: Vec<Name>,
    span: Span,
}

impl Fit {
    fn fault(&self, key: Key, fault: &str) -> Box<Diagnostic> {
        let path: String = self.path.iter().map(|name| format!("{name}.")).collect();
        let message = format!("the {} `{path}{}` {fault}", noun(key), key.1);
        let error = Diagnostic::new(Category::Type, message);
        error.label(self.span, "this structure does not fit its signature").into()
    }

    fn find<'a>(&self, actual: &'a Env, key: Key) -> Checked<&'a Entry> {
        actual.0.get(&key).ok_or_else(|| self.fault(key, "is in the signature, but not declared"))
    }

    fn inside<T>(&mut self, name: Name, work: impl FnOnce(&mut Fit) -> T) -> T {
        self.path.push(name);
        let result = grow(|| work(self));
        self.path.pop();
        result
    }
}

impl Elaborator {
    /// The signature's environment with the structure's meanings, and what its type names are.
    pub(crate) fn fit(
        &mut self,
        actual: &Env,
        wanted: &Env,
        span: Span,
    ) -> Checked<(Rc<Env>, Realisation)> {
        let mut fit = Fit { realisation: Realisation::default(), path: Vec::new(), span };
        self.find_types(actual, wanted, &mut fit)?;
        Ok((self.enrich(actual, wanted, &mut fit)?, fit.realisation))
    }

    /// (4.11)
    fn find_types(&mut self, actual: &Env, wanted: &Env, fit: &mut Fit) -> Checked<()> {
        for (&key, spec) in wanted.0.iter().filter(|(key, _)| key.0 != Space::Value) {
            match (fit.find(actual, key)?, spec) {
                (Entry::Type(own), Entry::Type(spec)) => {
                    let arity = spec.function.parameters.len();
                    if own.function.parameters.len() != arity {
                        let fault = format!("should have {}", counted(arity, "parameter"));
                        return Err(fit.fault(key, &fault));
                    }
                    if let Some(head) = self.head(spec.function.body).filter(|_| spec.is_bound) {
                        fit.realisation.insert(head, own.function.clone());
                    }
                }
                (Entry::Module(own), Entry::Module(spec)) => {
                    fit.inside(key.1, |fit| self.find_types(own, spec, fit))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// (4.13), (4.14), (4.15), (4.16)
    fn enrich(&mut self, actual: &Env, wanted: &Env, fit: &mut Fit) -> Checked<Rc<Env>> {
        let mut entries = wanted.0.clone();
        for (&key, spec) in &mut entries {
            match (fit.find(actual, key)?, spec) {
                (Entry::Type(own), Entry::Type(spec)) => self.fit_type(key, own, spec, fit)?,
                (Entry::Value(own), Entry::Value(spec)) => {
                    self.fit_value(key, own, spec, fit)?;
                    spec.meaning = own.meaning.clone();
                }
                (Entry::Module(own), Entry::Module(spec)) => {
                    *spec = fit.inside(key.1, |fit| self.enrich(own, spec, fit))?;
                }
                _ => {}
            }
        }
        // The signature's data types show their constructors as the structure declares them.
        for entry in entries.values() {
            if let Entry::Type(spec) = entry
                && let Some(head) =
                    self.head(spec.function.body).filter(|_| !spec.family.is_empty())
            {
                let value = |&(name, _): &(Name, bool)| match entries.get(&(Space::Value, name))? {
                    Entry::Value(value) => Some((name, value.clone())),
                    _ => None,
                };
                self.data.insert(head, spec.family.iter().filter_map(value).collect());
            }
        }
        Ok(Env(entries).into())
    }

    /// (4.17)
    fn fit_type(
        &mut self,
        key: Key,
        own: &TypeEntry,
        spec: &mut TypeEntry,
        fit: &Fit,
    ) -> Checked<()> {
        if !spec.family.is_empty() {
            let names = |entry: &TypeEntry| entry.family.iter().copied().collect::<FxHashSet<_>>();
            if names(own) != names(spec) {
                return Err(
                    fit.fault(key, "does not have the constructors that the signature lists")
                );
            }
            spec.family = own.family.clone();
        }
        let arguments = self.unknowns(spec.function.parameters.len());
        self.make_rigid(&arguments);
        let wanted = self.apply_type(&spec.function, &arguments)?;
        let wanted = self.substitute(wanted, &fit.realisation, &mut FxHashMap::default())?;
        let found = self.apply_type(&own.function, &arguments)?;
        self.fit_types(key, found, wanted, fit)
    }

    /// (4.1): the structure's value must be at least as general as the signature's.
    fn fit_value(&mut self, key: Key, own: &Value, spec: &Value, fit: &Fit) -> Checked<()> {
        if std::mem::discriminant(&own.meaning) != std::mem::discriminant(&spec.meaning) {
            return Err(match own.meaning {
                Meaning::Printer(_) => fit.fault(key, "has no type until it is given a format"),
                _ => fit.fault(key, "is an exception in only one of structure and signature"),
            });
        }
        let level = self.types.level();
        let wanted = self.instance(spec.scheme, fit.span)?;
        let term = self.types.term(wanted).map_err(|limit| limit.at(fit.span))?;
        let variables: Vec<_> = term.variables().collect();
        self.make_rigid(&variables);
        let wanted = self.substitute(wanted, &fit.realisation, &mut FxHashMap::default())?;
        let found = self.instance(own.scheme, fit.span)?;
        self.fit_types(key, found, wanted, fit)?;
        for variable in variables {
            let variable = self.types.resolve(variable);
            if !self.types.quantifies(Scheme::generalised(variable, level), variable) {
                let error = fit.fault(key, "is not polymorphic, as the signature says it is");
                return Err(error.help("only a value, such as a `fn`, is polymorphic").into());
            }
        }
        Ok(())
    }

    fn make_rigid(&mut self, variables: &[Type]) {
        let mut letters = Letters::default();
        for &variable in variables {
            let name = Name::from(&format!("'{}", letters.of(variable)));
            self.restrict(variable, Constraint::Rigid(name, variable));
        }
    }

    fn fit_types(&mut self, key: Key, found: Type, wanted: Type, fit: &Fit) -> Checked<()> {
        let Err(mismatch) = self.types.unify(wanted, found) else { return Ok(()) };
        let (is, should) = (
            self.describe(found, &mut Names::default()),
            self.describe(wanted, &mut Names::default()),
        );
        let mut error = fit.fault(key, &format!("is {is}, but the signature says {should}"));
        error.help = self.advice(&mismatch, &mut Names::default());
        Err(error)
    }
}
