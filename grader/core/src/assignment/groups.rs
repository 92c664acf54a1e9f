//! Builds the groups of tests. A group changes the one of its name in an extended assignment.

use plkit_base::{Name, nearest};
use plkit_runner::Rules;
use plkit_subject::GroupPlan;
use plkit_term::Interface;

use super::Refusal;
use super::layers::{Layer, Layers};
use super::schema::{self, Kind};
use super::yaml::Step::{self, Item, Key, Value};
use super::yaml::suggest;
use crate::Points;

/// A group of tests, and what it is worth.
#[derive(Clone, Debug, Default)]
pub(crate) struct Group {
    pub(crate) name: String,
    pub(crate) points: Points,
    pub(crate) proportional: bool,
    pub(crate) plan: GroupPlan,
    /// The functions that its source rules apply to.
    pub(crate) functions: Vec<Name>,
    /// Its own source rules, and the assignment's.
    pub(crate) rules: Rules,
    /// Its keys, merged over all layers.
    pub(super) keys: schema::Group,
}

pub(super) fn build(
    layers: &Layers,
    kind: Kind,
    interface: &Interface,
) -> Result<Vec<Group>, Refusal> {
    let mut merged = Vec::new();
    for layer in layers.iter().rev() {
        check_rules(layer, &[], &layer.file.rules)?;
        for (index, entry) in layer.file.groups.iter().enumerate() {
            check_rules(layer, &[Value("groups"), Item(index)], &entry.rules)?;
            apply(&mut merged, kind, layer, index)?;
        }
    }
    if merged.is_empty() {
        let help = "add `groups`, each with a `name` and `points`";
        return Err(layers.own().refuse(&[Value("groups")], "there is no group of tests", help));
    }
    let common = layers.get(|file| file.rules.as_ref()).map(|(rules, _)| rules);
    let finish = |keys: schema::Group| {
        // An analysis has no interface to declare constructors, and its subject checks them.
        if kind != Kind::Analysis {
            check_names(layers, interface, &keys)?;
        }
        Ok(group(keys, kind, interface, common))
    };
    merged.into_iter().map(finish).collect()
}

fn apply(
    groups: &mut Vec<schema::Group>,
    kind: Kind,
    layer: &Layer,
    index: usize,
) -> Result<(), Refusal> {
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
    let says_tests = entry.constructs.is_some() || entry.functions.is_some() || is_listing(entry);
    // Beside inherited groups, one that says nothing of tests is likelier to be a misspelt change.
    let is_bare = !kind.has_subject() && (layer.file.extend.is_none() || entry.hidden.is_some());
    let is_removed = entry.remove == Some(true);
    let is_new = (says_tests || is_bare) && !is_removed;
    match (groups.iter().position(|group| group.name == *name), entry.points) {
        (Some(inherited), _) if is_removed => drop(groups.remove(inherited)),
        (Some(inherited), _) => {
            groups[inherited] = super::layers::merged([entry, &groups[inherited]])
        }
        (None, Some(_)) if is_new => groups.push(entry.clone()),
        (None, None) if is_new => {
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

fn is_listing(keys: &schema::Group) -> bool {
    listed(keys).is_some() || keys.answers.is_some()
}

/// The tests that a group lists without answers, under whichever key its kind has.
fn listed(keys: &schema::Group) -> Option<&Vec<String>> {
    keys.programs.as_ref().or(keys.calls.as_ref()).or(keys.inputs.as_ref())
}

fn group(
    keys: schema::Group,
    kind: Kind,
    interface: &Interface,
    common: Option<&schema::Rules>,
) -> Group {
    let all =
        || interface.signatures().iter().map(|signature| signature.name.to_string()).collect();
    let functions: Vec<String> = keys.functions.clone().unwrap_or_else(all);
    let answered = keys.answers.iter().flat_map(|answers| answers.keys());
    let mut plan = GroupPlan {
        constructs: keys.constructs.clone().unwrap_or_default(),
        uses: keys.uses.clone().unwrap_or_default(),
        programs: listed(&keys).into_iter().flatten().chain(answered).cloned().collect(),
        hidden: keys.hidden.unwrap_or(false),
    };
    // To the subject, a function is one more construct.
    if !kind.has_subject() {
        if keys.constructs.is_none() && keys.uses.is_none() {
            plan.uses
                .extend(interface.constructors().map(|constructor| constructor.name.to_string()));
        }
        if keys.constructs.is_none() && (keys.functions.is_some() || !is_listing(&keys)) {
            plan.constructs.clone_from(&functions);
        }
        plan.uses.extend(functions.iter().cloned());
    }
    let rules = || common.into_iter().chain(&keys.rules);
    Group {
        name: keys.name.clone(),
        points: keys.points.unwrap_or_default(),
        proportional: keys.proportional.unwrap_or(false),
        functions: functions.iter().map(|name| name.as_str().into()).collect(),
        rules: Rules {
            require: rules().flat_map(|rules| rules.require.clone()).collect(),
            forbid: rules().flat_map(|rules| rules.forbid.clone()).collect(),
        },
        plan,
        keys,
    }
}

fn check_rules(layer: &Layer, path: &[Step], rules: &Option<schema::Rules>) -> Result<(), Refusal> {
    let Some(schema::Rules { require, forbid }) = rules else { return Ok(()) };
    for (key, words) in [("require", require), ("forbid", forbid)] {
        for (index, word) in words.iter().enumerate() {
            let path = [path, &[Value("rules"), Value(key), Item(index)]].concat();
            Rules::check_word(word)
                .map_err(|(message, help)| layer.refuse(&path, message, help))?;
        }
    }
    Ok(())
}

/// A test with a function or constructor that the students lack could not even be put to them.
fn check_names(
    layers: &Layers,
    interface: &Interface,
    keys: &schema::Group,
) -> Result<(), Refusal> {
    let functions = || interface.signatures().iter().map(|signature| signature.name.as_str());
    for (index, name) in keys.functions.iter().flatten().enumerate() {
        if !functions().any(|known| known == name) {
            let message = format!("the interface has no function `{name}`");
            return Err(refuse(
                layers,
                keys,
                Some(("functions", index)),
                message,
                suggest(name, functions()),
            ));
        }
    }
    let declared = || interface.constructors().map(|constructor| constructor.name);
    for (key, names) in [("constructs", &keys.constructs), ("uses", &keys.uses)] {
        // A word in lower case is a trait of tests, which the subject checks.
        let is_unknown = |(_, name): &(usize, &String)| {
            !name.starts_with(char::is_lowercase) && !declared().any(|known| known == name.as_str())
        };
        let Some((index, name)) = names.iter().flatten().enumerate().find(is_unknown) else {
            continue;
        };
        let renamed = declared().find(|&known| interface.spelling(known) == name.as_str());
        let help = match (renamed, nearest(name, declared().map(|known| known.as_str()))) {
            (Some(ours), _) => format!("groups use the names of `types`: write `{ours}`"),
            (None, Some(near)) => format!("did you mean `{near}`?"),
            (None, None) => "add it to the interface's `types`, or remove it here".to_owned(),
        };
        let message = format!("the interface has no constructor `{name}`");
        return Err(refuse(layers, keys, Some((key, index)), message, help));
    }
    Ok(())
}

impl Group {
    /// Each listed answer, with the index of its test among the plan's `programs`.
    pub(super) fn answers(&self) -> impl Iterator<Item = (usize, &String)> {
        let first = listed(&self.keys).map_or(0, Vec::len);
        (first..).zip(self.keys.answers.iter().flat_map(|answers| answers.values()))
    }
}

/// A refusal that points at a group, or at an item of one of its lists, in the file that gives it.
/// The answered tests count as further items of the listed ones.
pub(super) fn refuse(
    layers: &Layers,
    group: &schema::Group,
    item: Option<(&str, usize)>,
    message: String,
    help: String,
) -> Refusal {
    let answered = match item {
        Some(("programs" | "calls" | "inputs", index)) => {
            let index = index.checked_sub(listed(group).map_or(0, Vec::len));
            index.and_then(|index| group.answers.as_ref()?.get_index(index))
        }
        _ => None,
    };
    let (key, step) = match (answered, item) {
        (Some((input, _)), _) => ("answers", Some(Key(input))),
        (None, Some((key, index))) => (key, Some(Item(index))),
        (None, None) => ("name", None),
    };
    let gives = |entry: &schema::Group| {
        entry.name == group.name && !serde_json::json!(entry)[key].is_null()
    };
    let (index, layer) =
        layers.get(|file| file.groups.iter().position(gives)).unwrap_or((0, layers.own()));
    let path: Vec<_> = [Value("groups"), Item(index), Value(key)].into_iter().chain(step).collect();
    layer.refuse(&path, message, help)
}
