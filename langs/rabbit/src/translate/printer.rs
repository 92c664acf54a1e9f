//! Functions that print the values of nML's types, since nML itself has none.

use plkit_base::Name;
use plkit_nml_statics::{Form, Shape};
use rustc_hash::FxHashMap;

use super::code::{Binding, Code, Node, any, arm, lambda, list, record, string, tuple, word};
use super::{Key, Translator};
use crate::types::{Ground, Head, Passage, Type};

/// A data type whose recursion changes its arguments has endlessly many instances.
const MOST_AT_ONCE: usize = 200;

/// How to write each constructor, by its type and its name.
pub(super) type Constructors = FxHashMap<(Form, Name), String>;

/// The printers that are declared together, each with the type that it prints.
type Group = Vec<(String, Ground)>;

impl Translator<'_> {
    pub(super) fn printer(&mut self, ground: Ground) -> Code {
        let (mut group, mut functions) = (Group::new(), Vec::new());
        let printer = self.printer_in(ground, &mut group);
        while let Some((name, ground)) = group.get(functions.len()).cloned() {
            functions.push((name, self.printing(ground, &mut group)));
        }
        self.here.bindings.extend((!functions.is_empty()).then_some(Binding::Rec(functions)));
        printer
    }

    fn printer_in(&mut self, ground: Ground, group: &mut Group) -> Code {
        if let Some(known) = self.known(&Key::Printer(ground)) {
            return known;
        }
        let Some(shape) = self.shape(ground, &mut Passage::default()) else {
            return self.reject(
                "a value of nML holds one of Rabbit",
                "keep Rabbit's values in pairs and sets",
            );
        };
        match shape {
            _ if self.store.layer(ground).0 == Head::Bool => self.lib("Show.of_bool"),
            Shape::Int => self.lib("Show.of_int"),
            Shape::Real => self.lib("Show.of_real"),
            Shape::Char => self.lib("Show.of_char"),
            Shape::String => self.lib("Show.of_string"),
            _ if group.len() >= MOST_AT_ONCE => self.always("..."),
            _ => {
                let name = self.names.lower(&format!("show_{}", self.hint(ground)));
                group.push((self.introduce(Key::Printer(ground), name.clone()), ground));
                word(name)
            }
        }
    }

    fn shape(&mut self, ground: Ground, passage: &mut Passage) -> Option<Shape> {
        let ty = self.store.export(self.nml, self.store.ty(ground), passage)?;
        Some(self.nml.shape(ty))
    }

    fn always(&self, text: &str) -> Code {
        lambda(any(), self.call("Show.word", [string(text)]))
    }

    /// The printer for a type of nML's checker.
    fn part(&mut self, ty: Type, group: &mut Group) -> Code {
        let imported = self.store.import(self.nml, ty, &mut Passage::default());
        let ground = self.store.solved(imported);
        self.printer_in(ground, group)
    }

    fn printing(&mut self, ground: Ground, group: &mut Group) -> Code {
        let x = self.temporary("x");
        match self.shape(ground, &mut Passage::default()) {
            Some(Shape::List(element)) => {
                let element = self.part(element, group);
                lambda(x.clone(), self.call("Show.of_list", [element, x]))
            }
            Some(Shape::Array(element)) => {
                let element = self.part(element, group);
                lambda(x.clone(), self.call("Show.of_array", [element, x]))
            }
            Some(Shape::Ref(contents)) => {
                let shown = self.part(contents, group).of([x.clone()]);
                lambda(word("ref").of([x]), self.call("Show.apply", [string("ref"), shown]))
            }
            Some(Shape::Record(fields)) => {
                let field = |&(label, ty): &(Name, Type)| {
                    let x = self.temporary("x");
                    ((label.as_str(), x.clone()), self.part(ty, group).of([x]))
                };
                let (parts, shown): (Vec<_>, Vec<_>) = fields.iter().map(field).unzip();
                if parts.len() > 1
                    && parts.iter().enumerate().all(|(at, it)| it.0.parse() == Ok(at))
                {
                    return lambda(
                        tuple(parts.into_iter().map(|it| it.1)),
                        self.call("Show.tuple", [list(shown)]),
                    );
                }
                let labelled =
                    list(parts.iter().zip(shown).map(|(it, text)| tuple([string(it.0), text])));
                lambda(record(parts), self.call("Show.record", [labelled]))
            }
            Some(Shape::Data(variants)) => {
                let (mut arms, form) = (Vec::new(), self.store.layer(ground).0.form());
                for variant in variants.iter() {
                    let Some(written) =
                        form.clone().and_then(|form| self.constructor(form, variant.name))
                    else {
                        continue;
                    };
                    arms.push(match variant.argument {
                        None => arm(written, self.call("Show.word", [string(&variant.name)])),
                        Some(ty) => {
                            let shown = self.part(ty, group).of([x.clone()]);
                            arm(
                                written.of([x.clone()]),
                                self.call("Show.apply", [string(&variant.name), shown]),
                            )
                        }
                    });
                }
                if arms.len() < variants.len() {
                    arms.push(arm(any(), self.call("Show.word", [string("<hidden>")])));
                }
                Node::Fn(arms).into()
            }
            Some(Shape::Unit) => self.always("()"),
            Some(Shape::Function(..)) => self.always("<fun>"),
            Some(Shape::Exn) => self.always("<exn>"),
            _ => self.always("<abstract>"),
        }
    }

    /// How a constructor is written here, unless later ones of its name hide it.
    fn constructor(&mut self, form: Form, name: Name) -> Option<Code> {
        let all = self.constructors.get_or_insert_with(|| {
            let shortest_last = self.nml.constructors_in_scope().into_iter().rev();
            shortest_last.map(|(form, name, written)| ((form, name), written)).collect()
        });
        all.get(&(form, name)).map(word)
    }
}
