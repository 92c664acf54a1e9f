//! Builds the groups of tests. A group changes the one of its name in an extended assignment.

use plkit_base::nearest;
use plkit_subject::GroupPlan;
use plkit_term::Interface;

use super::Refusal;
use super::layers::{Layer, Layers};
use super::schema;
use super::yaml::Step::{Item, Value};
use super::yaml::suggest;
use crate::Points;

/// A group of tests, and what it is worth.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub(crate) name: String,
    pub(crate) points: Points,
    pub(crate) proportional: bool,
    pub(crate) plan: GroupPlan,
}

pub(super) fn build(layers: &Layers, interface: &Interface) -> Result<Vec<Group>, Refusal> {
    let mut groups = Vec::new();
    for layer in layers.iter().rev() {
        for index in 0..layer.file.groups.len() {
            apply(&mut groups, layer, index)?;
        }
    }
    if groups.is_empty() {
        let help = "add `groups`, each with a `name`, `points` and `constructs`";
        return Err(layers.own().refuse(&[Value("groups")], "there is no group of tests", help));
    }
    for group in &groups {
        check_constructors(layers, interface, group)?;
    }
    Ok(groups)
}

fn apply(groups: &mut Vec<Group>, layer: &Layer, index: usize) -> Result<(), Refusal> {
    let entry = &layer.file.groups[index];
    let name = &entry.name;
    let refuse = |message: String, help: &str| {
        layer.refuse(&[Value("groups"), Item(index), Value("name")], message, help)
    };
    if name.trim().is_empty() || name.contains(char::is_control) {
        return Err(refuse("this cannot be a group's name".into(), "write a word or a few"));
    }
    if layer.file.groups[..index].iter().any(|earlier| earlier.name == *name) {
        return Err(refuse(format!("there are two groups `{name}`"), "rename one of them"));
    }
    let has_tests = entry.constructs.is_some() || entry.programs.is_some();
    let is_removed = entry.remove == Some(true);
    match (groups.iter().position(|group| group.name == *name), entry.points) {
        (Some(inherited), _) if is_removed => drop(groups.remove(inherited)),
        (Some(inherited), _) => change(&mut groups[inherited], entry),
        (None, Some(points)) if has_tests && !is_removed => {
            let plan = GroupPlan::default();
            let mut group = Group { name: name.clone(), points, proportional: false, plan };
            change(&mut group, entry);
            groups.push(group);
        }
        (None, None) if has_tests && !is_removed => {
            return Err(refuse(format!("the group `{name}` has no points"), "add `points: 10`"));
        }
        (None, _) if layer.file.extend.is_some() => {
            let help = suggest(name, groups.iter().map(|group| group.name.as_str()));
            return Err(refuse(format!("there is no group `{name}` to change"), &help));
        }
        (None, _) => {
            let help = "give it `constructs` to generate tests from, or `programs`";
            return Err(refuse(format!("the group `{name}` has no tests"), help));
        }
    }
    Ok(())
}

fn change(group: &mut Group, entry: &schema::Group) {
    fn set<T: Clone>(field: &mut T, given: &Option<T>) {
        if let Some(value) = given {
            field.clone_from(value);
        }
    }
    set(&mut group.points, &entry.points);
    set(&mut group.proportional, &entry.proportional);
    set(&mut group.plan.constructs, &entry.constructs);
    set(&mut group.plan.uses, &entry.uses);
    set(&mut group.plan.programs, &entry.programs);
    set(&mut group.plan.hidden, &entry.hidden);
}

/// A test with a constructor that the students' type lacks could not even be put to them.
fn check_constructors(
    layers: &Layers,
    interface: &Interface,
    group: &Group,
) -> Result<(), Refusal> {
    let declared = || interface.constructors().map(|constructor| constructor.name);
    for (key, names) in [("constructs", &group.plan.constructs), ("uses", &group.plan.uses)] {
        // A word in lower case is a trait of tests, which the subject checks.
        let is_unknown = |name: &String| {
            !name.starts_with(char::is_lowercase) && !declared().any(|known| known == name.as_str())
        };
        let Some(index) = names.iter().position(is_unknown) else { continue };
        let name = names[index].as_str();
        let renamed = declared().find(|&known| interface.spelling(known) == name);
        let help = match (renamed, nearest(name, declared().map(|known| known.as_str()))) {
            (Some(ours), _) => format!("groups use the names of `types`: write `{ours}`"),
            (None, Some(near)) => format!("did you mean `{near}`?"),
            (None, None) => "add it to the interface's `types`, or remove it here".to_owned(),
        };
        let message = format!("the interface has no constructor `{name}`");
        return Err(refuse(layers, &group.name, Some((key, index)), message, help));
    }
    Ok(())
}

/// A refusal that points at a group, or at an item of one of its lists, in the file that gives it.
pub(super) fn refuse(
    layers: &Layers,
    group: &str,
    item: Option<(&str, usize)>,
    message: String,
    help: String,
) -> Refusal {
    let gives = |entry: &schema::Group| match item {
        Some(("constructs", _)) => entry.constructs.is_some(),
        Some(("uses", _)) => entry.uses.is_some(),
        Some(_) => entry.programs.is_some(),
        None => true,
    };
    let found =
        layers.get(|file| file.groups.iter().position(|entry| entry.name == group && gives(entry)));
    let (index, layer) = found.unwrap_or((0, layers.own()));
    let mut path = vec![Value("groups"), Item(index)];
    match item {
        Some((key, item)) => path.extend([Value(key), Item(item)]),
        None => path.push(Value("name")),
    }
    layer.refuse(&path, message, help)
}
