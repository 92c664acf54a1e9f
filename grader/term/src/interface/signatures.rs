//! Adds functions as they are written: a polymorphic one is tested at two instances.

use plkit_base::Name;

use super::reader::InterfaceError;
use super::written::{Signature, Written};
use super::{Function, Guise, Interface, Type};

/// What the type variables stand for, in turn, in each instance. The first makes sharp tests,
/// and the second shows that a solution is as general as was asked.
const INSTANCES: [&[&str]; 2] = [&["int"], &["string", "bool", "int"]];

impl Signature {
    /// A signature with no way to call it yet.
    pub fn new(name: &str, parameters: Vec<(Name, Written)>, result: Written) -> Signature {
        Signature { name: name.into(), parameters, result, ways: Vec::new() }
    }

    /// Adds a way to call it, as [`Function::add_way`] does.
    pub fn add_way(&mut self, text: &str) -> Result<(), InterfaceError> {
        let parameters = self.parameters.iter().map(|(name, _)| (*name, Type::Opaque));
        let mut function = Function::new(&self.name, parameters.collect(), Type::Opaque);
        function.add_way(text)?;
        self.ways.append(&mut function.ways);
        Ok(())
    }
}

impl Interface {
    /// Adds a function with its instances, in place of any other of its name.
    pub fn add_signature(&mut self, signature: Signature) -> Result<(), InterfaceError> {
        let variables = signature.variables();
        let count = if variables.is_empty() { 1 } else { INSTANCES.len() };
        let mut instances = Vec::new();
        for (index, names) in INSTANCES.iter().enumerate().take(count) {
            let types: Vec<_> = names
                .iter()
                .cycle()
                .take(variables.len())
                .map(|name| Written::named(name))
                .collect();
            let written = signature.parameters.iter().map(|(_, ty)| ty).chain([&signature.result]);
            let written: Vec<_> = written.map(|ty| ty.substituted(&variables, &types)).collect();
            let mut plain = self.instantiate(&written)?;
            let result = plain.pop().unwrap_or(Type::Opaque);
            self.check_functions(&plain, &result)?;
            let name = if index == 0 {
                signature.name
            } else {
                format!("{}@{}", signature.name, names[0]).as_str().into()
            };
            let parameters =
                signature.parameters.iter().map(|(name, _)| *name).zip(plain).collect();
            instances.push(Function { name, parameters, result, ways: signature.ways.clone() });
        }
        self.replace(signature, instances);
        Ok(())
    }

    /// Adds a function, in place of any other of its name.
    pub fn add_function(&mut self, function: Function) {
        let parameters = function.parameters.iter().map(|(name, ty)| (*name, self.written(ty)));
        let (name, result, ways) =
            (function.name, self.written(&function.result), function.ways.clone());
        self.replace(
            Signature { name, parameters: parameters.collect(), result, ways },
            vec![function],
        );
    }

    fn replace(&mut self, signature: Signature, instances: Vec<Function>) {
        self.functions.retain(|other| origin(other.name) != signature.name);
        self.functions.extend(instances);
        self.signatures.retain(|other| other.name != signature.name);
        self.signatures.push(signature);
    }

    /// The functions as they were written, in order.
    pub fn signatures(&self) -> &[Signature] {
        &self.signatures
    }

    /// The name of the signature that a function is an instance of.
    pub fn origin(&self, function: Name) -> Name {
        origin(function)
    }

    /// Functions can be sent, but not read back, compared or used as a table's key.
    fn check_functions(&self, parameters: &[Type], result: &Type) -> Result<(), InterfaceError> {
        let is_function = |ty: &&Type| matches!(self.guise(ty), Some(Guise::Function { .. }));
        if let Some(ty) = self.reachable([result]).into_iter().find(is_function) {
            let message = format!("a result of type `{ty}` cannot be compared");
            let help = "make the arguments of the returned function further `parameters`";
            return Err(InterfaceError::new(0, message, help));
        }
        for ty in self.reachable(parameters) {
            if let Some(Guise::Function { parameters, result }) = self.guise(ty)
                && self.reachable(parameters.iter().chain([result])).iter().any(is_function)
            {
                let message = format!("there is no generator for the type `{ty}`");
                let help = "a function that is passed as an argument cannot take functions itself";
                return Err(InterfaceError::new(0, message, help));
            }
        }
        Ok(())
    }
}

fn origin(function: Name) -> Name {
    function.split_once('@').map_or(function, |(name, _)| name.into())
}
