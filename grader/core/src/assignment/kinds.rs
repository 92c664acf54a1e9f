//! Refuses the keys that an assignment's kind has no use for, since they would be ignored.

use super::Refusal;
use super::layers::{Layer, Layers};
use super::schema;
use super::schema::Kind::{self, Analysis, Function, Interpreter, Program};
use super::yaml::Step::{self, Item, Key, Value};

/// A key, whether it is given, and the kinds that take it.
type Row = (&'static str, bool, &'static [Kind]);

pub(super) fn check(layers: &Layers, kind: Kind) -> Result<(), Refusal> {
    for layer in layers.iter() {
        let file = &layer.file;
        let rows: [Row; 9] = [
            ("subject", file.subject.is_some(), &[Interpreter, Analysis]),
            ("options", !file.options.is_empty(), &[Interpreter]),
            ("exception", file.exception.is_some(), &[Interpreter]),
            ("reference", file.reference.is_some(), &[Function, Program]),
            ("interface", file.interface != schema::Interface::default(), &[Interpreter, Function]),
            ("rules", file.rules.is_some(), &[Interpreter, Function]),
            ("compiler", file.compiler != schema::Compilers::default(), &[Interpreter, Function]),
            ("input", file.input.is_some(), &[Program]),
            ("integers", !file.integers.is_empty(), &[Program]),
        ];
        refuse_foreign(layer, kind, &[], &rows)?;
        for (name, function) in &file.interface.functions {
            let rows: [Row; 5] = [
                ("requires", function.requires.is_some(), &[Function]),
                ("observe", function.observe.is_some(), &[Function]),
                ("integers", function.integers.is_some(), &[Function]),
                ("strings", function.strings.is_some(), &[Function]),
                ("mistakes", function.mistakes.is_some(), &[Function]),
            ];
            refuse_foreign(
                layer,
                kind,
                &[Value("interface"), Value("functions"), Value(name)],
                &rows,
            )?;
        }
        for (index, group) in file.groups.iter().enumerate() {
            let rows: [Row; 8] = [
                ("functions", group.functions.is_some(), &[Function]),
                ("constructs", group.constructs.is_some(), &[Interpreter, Function, Analysis]),
                ("uses", group.uses.is_some(), &[Interpreter, Function, Analysis]),
                ("rules", group.rules.is_some(), &[Interpreter, Function]),
                ("programs", group.programs.is_some(), &[Interpreter, Analysis]),
                ("calls", group.calls.is_some(), &[Function]),
                ("inputs", group.inputs.is_some(), &[Program]),
                ("answers", group.answers.is_some(), &[Function, Program]),
            ];
            refuse_foreign(layer, kind, &[Value("groups"), Item(index)], &rows)?;
        }
    }
    Ok(())
}

fn refuse_foreign(layer: &Layer, kind: Kind, path: &[Step], rows: &[Row]) -> Result<(), Refusal> {
    let Some(&(key, ..)) =
        rows.iter().find(|(_, is_given, kinds)| *is_given && !kinds.contains(&kind))
    else {
        return Ok(());
    };
    let help = match key {
        "programs" | "calls" | "inputs" => format!("list the tests under `{}`", kind.listing_key()),
        "integers" if kind == Function => {
            "put it under the function, beside `parameters`".to_owned()
        }
        _ => "remove it, or change `kind`".to_owned(),
    };
    let message = format!("an assignment of kind `{}` has no key `{key}` here", kind.name());
    Err(layer.refuse(&[path, &[Key(key)]].concat(), message, help))
}

impl Kind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Interpreter => "interpreter",
            Function => "function",
            Program => "program",
            Analysis => "analysis",
        }
    }

    /// Whether plkit itself makes and judges its tests, so that they need no model solution.
    pub(super) fn has_subject(self) -> bool {
        matches!(self, Interpreter | Analysis)
    }

    /// Whether a submission is run as a whole, and not called through an interface.
    pub(super) fn is_whole(self) -> bool {
        matches!(self, Program | Analysis)
    }

    /// The key under which a group lists its tests.
    pub(super) fn listing_key(self) -> &'static str {
        match self {
            Interpreter | Analysis => "programs",
            Function => "calls",
            Program => "inputs",
        }
    }
}
