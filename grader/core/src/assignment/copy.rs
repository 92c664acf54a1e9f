//! The students' copy of an assignment, which has neither its reference nor its hidden tests.

use plkit_runner::Language;
use plkit_subject::Question;
use serde_yaml::Value;

use super::layers::merged;
use super::schema::{self, File, Kind};
use super::{Assignment, Group, interface};
use crate::Points;

const HEADER: &str = "# The students' copy, written by `plkit publish`. Check a solution with\n\
                      #   plkit check THIS-FOLDER FILE\n";

/// The text of its `assignment.yaml`, which stands alone and gives nothing away.
///
/// An interpreter's right answers come from plkit itself, so its copy still generates and shrinks.
/// Any other has the visible `questions` with their answers.
pub(crate) fn specification(assignment: &Assignment, questions: &[Question]) -> String {
    let Assignment { layers, groups, plan, kind, .. } = assignment;
    let all: File = merged(layers.iter().map(|layer| &layer.file));
    let is_frozen = !kind.has_subject();
    let visible = groups.iter().enumerate().filter(|(_, group)| !group.plan.hidden);
    let copy = |(index, group): (usize, &Group)| match is_frozen {
        true => frozen(group, questions.iter().filter(|question| question.group == index)),
        false => group.keys.clone(),
    };
    let hidden = groups.iter().filter(|group| group.plan.hidden);
    let mut file = File {
        format: all.format,
        title: Some(assignment.title.clone()),
        file: Some(assignment.file.clone()),
        kind: Some(*kind),
        subject: all.subject,
        language: all.language,
        options: plan.options.clone().into_iter().collect(),
        exception: all.exception,
        rules: all.rules,
        tests: all.tests.filter(|_| !is_frozen),
        fresh_process: all.fresh_process,
        limits: merged(layers.iter().map(|layer| &layer.file.limits)),
        compiler: merged(layers.iter().map(|layer| &layer.file.compiler)),
        late: merged(layers.iter().map(|layer| &layer.file.late)),
        withheld: Some(
            hidden.map(|group| group.points).sum::<Points>().number() + all.withheld.unwrap_or(0.0),
        ),
        groups: visible.map(copy).collect(),
        ..File::default()
    };
    if !kind.is_whole() {
        file.interface = public_interface(assignment);
    }
    if let (Kind::Function, Some((name, _))) = (kind, &assignment.reference) {
        let is_observed =
            file.interface.functions.values().any(|function| function.observe.is_some());
        let language = if Language::of(name) == Some(Language::Nml) { "nml" } else { "ocaml" };
        file.language = is_observed.then(|| language.to_owned());
    }
    let tree = serde_yaml::to_value(file).map(pruned).and_then(|tree| serde_yaml::to_string(&tree));
    HEADER.to_owned() + &tree.expect("the keys are plain data")
}

fn frozen<'a>(group: &Group, questions: impl Iterator<Item = &'a Question>) -> schema::Group {
    let answers =
        questions.filter_map(|question| Some((question.input.clone(), question.answer.clone()?)));
    let schema::Group { name, points, functions, rules, proportional, .. } = group.keys.clone();
    schema::Group {
        name,
        points,
        functions,
        rules,
        proportional,
        answers: Some(answers.collect()),
        ..Default::default()
    }
}

/// `requires` and the mistakes may quote the reference, so only `observe` is kept.
fn public_interface(assignment: &Assignment) -> schema::Interface {
    let layers = &assignment.layers;
    let function = |name: &str| {
        let schema::Function { parameters, result, calls, observe, .. } =
            interface::keys(layers, name);
        (
            name.to_owned(),
            schema::Function { parameters, result, calls, observe, ..Default::default() },
        )
    };
    schema::Interface {
        types: layers.get(|file| file.interface.types.clone()).map(|(types, _)| types),
        names: layers.iter().rev().flat_map(|layer| layer.file.interface.names.clone()).collect(),
        functions: assignment
            .interface
            .signatures()
            .iter()
            .map(|one| function(&one.name))
            .collect(),
    }
}

/// The tree without the keys that say nothing.
fn pruned(tree: Value) -> Value {
    let says_something = |(key, value): &(Value, Value)| match value {
        Value::Null => false,
        Value::Mapping(entries) => !entries.is_empty() || key == "parameters",
        Value::Sequence(items) => !items.is_empty(),
        _ => true,
    };
    match tree {
        Value::Mapping(entries) => Value::Mapping(
            entries
                .into_iter()
                .map(|(key, value)| (key, pruned(value)))
                .filter(says_something)
                .collect(),
        ),
        Value::Sequence(items) => Value::Sequence(items.into_iter().map(pruned).collect()),
        leaf => leaf,
    }
}
