//! The initial basis (section 2.2).

use plkit_base::{Name, Span};
use plkit_nml_core::Exception;
use plkit_typesys::{Constructor, Notation, Scheme};

use crate::printf::Printer;
use crate::scope::{Entry, Env, Exports, Meaning, Space, TypeEntry, Value};
use crate::types::Head;
use crate::{Elaborator, operator};

#[rustfmt::skip]
pub(crate) fn is_reserved(name: &str) -> bool {
    operator::is_built_in(name) || matches!(name,
        "array" | "bool" | "char" | "exn" | "int" | "list" | "real" | "string" | "unit" | "::"
        | "True" | "False" | "Nil" | "Match" | "Zero" | "Overflow" | "Bound" | "Equality")
}

impl Elaborator {
    pub(crate) fn declare_built_ins(&mut self) {
        self.work.is_library = true;
        let mut exports = Exports::new();
        self.built_in_types(&mut exports);
        let string = self.types.construct(Head::String, &[], None);
        for (name, takes_string) in Exception::BUILT_IN {
            let entry = self.new_exception(name.into(), takes_string.then_some(string));
            if name == "Zero" {
                exports.push(((Space::Value, "Division_by_zero".into()), entry.clone()));
            }
            exports.push(((Space::Value, name.into()), entry));
        }
        let printers = Printer::ALL.map(|(name, printer)| {
            let value =
                Value { scheme: Scheme::simple(string), meaning: Meaning::Printer(printer) };
            ((Space::Value, Name::from(name)), Entry::Value(value))
        });
        exports.push(((Space::Structure, "Printf".into()), Entry::Module(Env::of(printers))));
        self.scope.bind_all(&exports);
        self.before_last = self.scope.size();
    }

    fn built_in_types(&mut self, exports: &mut Exports) {
        use Head::{Array, Bool, Char, Exn, Int, List, Real, Ref, String, Unit};
        let level = self.types.level();
        for head in [Int, Real, Char, String, Bool, Unit, Exn, List, Array, Ref] {
            let Notation::Named(name) = head.notation() else { continue };
            let arity = usize::from(matches!(head, List | Array | Ref));
            let function = self.type_function(head.clone(), arity);
            let variants = match head {
                Bool => vec![("False".into(), None), ("True".into(), None)],
                List => {
                    let parts = [function.parameters[0], function.body];
                    let pair = self.make(Head::Tuple, &parts, Span::default());
                    vec![("Nil".into(), None), ("::".into(), Some(pair))]
                }
                _ => Vec::new(),
            };
            let family = self.constructors(&variants, function.body, level, exports);
            let entry = TypeEntry { function, family, is_bound: false };
            exports.push(((Space::Type, name.into()), Entry::Type(entry)));
        }
    }
}
