//! The interface that a child is called through, in a form that can be sent to it.

use plkit_term::{Body, Call, Dialect, Function, Interface, InterfaceError, Signature, Type};
use serde::{Deserialize, Serialize};

/// The one function of [`of_texts`].
const RUN: &str = "run";

/// An interface as its author could have written it.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct InterfaceText {
    types: String,
    /// Each constructor that submissions write differently, and how they do.
    spellings: Vec<(String, String)>,
    functions: Vec<SignatureText>,
}

#[derive(Clone, Serialize, Deserialize)]
struct SignatureText {
    name: String,
    parameters: Vec<(String, String)>,
    result: String,
    ways: Vec<String>,
}

impl InterfaceText {
    pub(super) fn of(interface: &Interface) -> InterfaceText {
        let cases = interface.written_types().iter().flat_map(|declared| match &declared.body {
            Body::Variant(cases) => &cases[..],
            _ => &[],
        });
        let spellings = cases.map(|&(name, _)| (name, interface.spelling(name)));
        let spellings = spellings.filter(|(name, spelling)| name != spelling);
        let text = |signature: &Signature| SignatureText {
            name: signature.name.to_string(),
            parameters: (signature.parameters.iter())
                .map(|(name, ty)| (name.to_string(), ty.to_string()))
                .collect(),
            result: signature.result.to_string(),
            ways: signature.ways.iter().map(|way| way.text.clone()).collect(),
        };
        InterfaceText {
            types: Dialect::OCAML.declarations(&interface.without_spellings()),
            spellings: spellings.map(|(name, own)| (name.to_string(), own.to_string())).collect(),
            functions: interface.signatures().iter().map(text).collect(),
        }
    }

    pub(super) fn read(&self) -> Result<Interface, InterfaceError> {
        let mut interface = Interface::parse(&self.types)?;
        self.spellings.iter().try_for_each(|(name, own)| interface.rename(name, own))?;
        for SignatureText { name, parameters, result, ways } in &self.functions {
            let parameters = (parameters.iter())
                .map(|(name, ty)| Ok((name.as_str().into(), interface.parse_written(ty)?)))
                .collect::<Result<_, InterfaceError>>()?;
            let mut signature = Signature::new(name, parameters, interface.parse_written(result)?);
            ways.iter().try_for_each(|way| signature.add_way(way))?;
            interface.add_signature(signature)?;
        }
        Ok(interface)
    }
}

/// The interface of a program or an analysis: one function from text to text.
pub(super) fn of_texts() -> Interface {
    let mut interface = Interface::default();
    interface.add_function(Function::new(RUN, vec![("input".into(), Type::Str)], Type::Str));
    interface
}

/// The same arguments, for the function of [`of_texts`].
pub(super) fn text_call(call: &Call) -> Call {
    Call { function: RUN.into(), arguments: call.arguments.clone() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interface_is_read_as_it_was_written() {
        let types = "type ('a, 'b) tree = Leaf | Node of ('a, 'b) tree * 'a | Pair of ('a * 'b) \
                     and point = {x: char; y: bool option} and name = string \
                     and value = Closure of _ | Many of (name * value) list | Unit of unit";
        let mut interface = Interface::parse(types).unwrap();
        interface.rename("Leaf", "Empty").unwrap();
        let ty = |text| interface.parse_written(text).unwrap();
        let parameters = [("f", "'a * int -> int -> bool"), ("t", "('a, point) tree")];
        let parameters = parameters.map(|(name, text)| (name.into(), ty(text)));
        let mut signature = Signature::new("walk", parameters.into(), ty("value * _"));
        signature.add_way("walk f t").unwrap();
        signature.add_way("Tree.walk (t, []) f").unwrap();
        interface.add_signature(signature).unwrap();
        let copy = InterfaceText::of(&interface).read().unwrap();
        assert_eq!(format!("{copy:?}"), format!("{interface:?}"));
    }
}
