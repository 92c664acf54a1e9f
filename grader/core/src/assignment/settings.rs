//! Reads and checks the keys that hold one value each.

use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use plkit_runner::{Language, Limits};
use plkit_subject::{Plan, Settings};
use plkit_term::Interface;

use super::layers::Layers;
use super::schema::{self, File, Kind};
use super::yaml::Step::{self, Value};
use super::{Assignment, Group, Refusal, groups};
use crate::late::{Deadline, Policy};

const MEGABYTE: f64 = (1 << 20) as f64;

pub(super) fn reference(layers: &Layers, kind: Kind) -> Result<Option<(String, Vec<u8>)>, Refusal> {
    let Some((name, layer)) = layers.get(|file| file.reference.as_ref()) else { return Ok(None) };
    let refuse = |message, help| layer.refuse(&[Value("reference")], message, help);
    if kind == Kind::Function
        && !matches!(Language::of(name), Some(Language::Ocaml | Language::Nml))
    {
        return Err(refuse(
            format!("`{name}` is in neither OCaml nor nML"),
            "name a file that ends in .ml or .n",
        ));
    }
    let unreadable =
        || refuse(format!("cannot read `{name}`"), "give its path from this file's folder");
    Ok(Some((name.clone(), layer.home.beside(name).ok_or_else(unreadable)?)))
}

/// Without a reference nothing is generated, so each group must list answers.
pub(super) fn only_listed(layers: &Layers, groups: &mut [Group]) -> Result<(), Refusal> {
    for group in groups {
        if group.answers().next().is_none() {
            let message = format!("nothing gives the right answers for the group `{}`", group.name);
            let help = "name a model solution under `reference`, or list `answers` here";
            return Err(groups::refuse(layers, &group.keys, None, message, help.to_owned()));
        }
        let focus = std::mem::take(&mut group.plan.constructs);
        group.plan.uses.extend(focus);
    }
    Ok(())
}

pub(super) fn plan(layers: &Layers, kind: Kind, groups: &[Group]) -> Result<Plan, Refusal> {
    let tests = 1.0..=Assignment::MOST_TESTS as f64;
    let tests = bounded(layers, &["tests"], tests, |file| Some(file.tests? as f64))?;
    let time = bounded(layers, &["limits", "test_seconds"], 0.05..=600.0, |file| {
        file.limits.test_seconds
    })?;
    let subject = layers.require(&[], "subject: eval", |file| file.subject.clone());
    let language = layers.require(&[], "language: proc", |file| file.language.clone());
    Ok(Plan {
        subject: if kind.has_subject() { subject?.0 } else { kind.name().to_owned() },
        language: match language {
            Ok((name, layer))
                if kind == Kind::Function && !["ocaml", "nml"].contains(&name.as_str()) =>
            {
                let help = "here it is the language of `observe`: `ocaml` or `nml`";
                return Err(layer.refuse(
                    &[Value("language")],
                    format!("there is no language `{name}` here"),
                    help,
                ));
            }
            Err(_) if kind == Kind::Function => String::new(),
            language => language?.0,
        },
        options: layers.iter().rev().flat_map(|layer| layer.file.options.clone()).collect(),
        exception: exception(layers)?,
        groups: groups.iter().map(|group| group.plan.clone()).collect(),
        seed: layers.get(|file| file.seed).map_or(0, |(seed, _)| seed),
        tests: tests.map_or(1000, |tests| tests as usize),
        time: Duration::from_secs_f64(time.unwrap_or(1.0)),
    })
}

pub(super) fn running(layers: &Layers, interface: &Interface) -> Result<Settings, Refusal> {
    let total =
        bounded(layers, &["limits", "total_seconds"], 1.0..=1e6, |file| file.limits.total_seconds)?;
    let mut settings = Settings::default();
    settings.fresh_process = layers.get(|file| file.fresh_process).is_some_and(|(wish, _)| wish);
    settings.total_time = total.map(Duration::from_secs_f64);
    settings.interface = interface.clone();
    Ok(settings)
}

fn exception(layers: &Layers) -> Result<Option<String>, Refusal> {
    let Some((name, layer)) = layers.get(|file| file.exception.as_ref()) else { return Ok(None) };
    let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || "_'".contains(c));
    if !is_word || !name.starts_with(|c: char| c.is_ascii_uppercase()) {
        let help = "write its constructor alone, as in `exception: UndefinedSemantics`";
        return Err(layer.refuse(
            &[Value("exception")],
            format!("no exception is named `{name}`"),
            help,
        ));
    }
    Ok(Some(name.clone()))
}

pub(super) fn file_name(layers: &Layers, kind: Kind) -> Result<Option<String>, Refusal> {
    let Some((name, layer)) = layers.get(|file| file.file.as_ref()) else { return Ok(None) };
    if Path::new(name).file_name() != Some(name.as_ref())
        || (!kind.is_whole() && Language::of(name).is_none())
    {
        let message = format!("`{name}` is not the name of a source file");
        return Err(layer.refuse(
            &[Value("file")],
            message,
            "write a name without a folder, such as `hw3.ml`",
        ));
    }
    Ok(Some(name.clone()))
}

pub(super) fn limits(layers: &Layers) -> Result<Limits, Refusal> {
    let limit = |key, range, get: fn(&schema::Limits) -> Option<f64>| {
        bounded(layers, &["limits", key], range, |file| get(&file.limits))
    };
    let compile = limit("compile_seconds", 1.0..=600.0, |limits| limits.compile_seconds)?;
    let start = limit("start_seconds", 0.1..=600.0, |limits| limits.start_seconds)?;
    let memory = limit("memory_mb", 128.0..=65536.0, |limits| limits.memory_mb)?;
    let output = limit("output_mb", 0.01..=256.0, |limits| limits.output_mb)?;
    let default = Limits::default();
    Ok(Limits {
        compile_time: compile.map_or(default.compile_time, Duration::from_secs_f64),
        start_time: start.map_or(default.start_time, Duration::from_secs_f64),
        memory: memory.map_or(default.memory, |size| (size * MEGABYTE) as u64),
        output: output.map_or(default.output, |size| (size * MEGABYTE) as usize),
    })
}

pub(super) fn late(layers: &Layers) -> Result<Option<Policy>, Refusal> {
    if layers.iter().all(|layer| layer.file.late == schema::Late::default()) {
        return Ok(None);
    }
    let number = |key, most, get: fn(&schema::Late) -> Option<f64>| {
        bounded(layers, &["late", key], 0.0..=most, |file| get(&file.late))
    };
    let per_day = number("percent_per_day", 100.0, |late| late.percent_per_day)?.unwrap_or(0.0);
    let at_most = number("percent_at_most", 100.0, |late| late.percent_at_most)?.unwrap_or(100.0);
    let marked = number("percent_if_marked", 100.0, |late| late.percent_if_marked)?;
    let grace_minutes = number("grace_minutes", 10080.0, |late| late.grace_minutes)?.unwrap_or(0.0);
    let cutoff_days = number("cutoff_days", 366.0, |late| late.cutoff_days)?;
    let one_day = if cutoff_days == Some(0.0) { 100.0 } else { per_day.min(at_most) };
    let (due, marked) = (due(layers)?, marked.unwrap_or(one_day));
    Ok(Some(Policy { due, per_day, at_most, cutoff_days, grace_minutes, marked }))
}

/// The zone is required, since Gradescope gives times in a zone of its own.
fn due(layers: &Layers) -> Result<Option<Deadline>, Refusal> {
    let help = "write the time with its zone, as in `due: 2026-03-01 23:59 America/New_York`, \
                or with its offset from UTC, such as `+09:00`";
    let Some((text, layer)) = layers.get(|file| file.late.due.as_ref()) else {
        let counts_time = |late: &schema::Late| {
            let keys = [late.percent_per_day, late.grace_minutes, late.cutoff_days];
            keys.iter().any(Option::is_some)
        };
        return match layers.iter().find(|layer| counts_time(&layer.file.late)) {
            Some(layer) => Err(layer.refuse(&[Value("late")], "the key `due` is missing", help)),
            None => Ok(None),
        };
    };
    let refuse = |message| layer.refuse(&[Value("late"), Value("due")], message, help);
    Deadline::parse(text).map(Some).map_err(refuse)
}

/// The number under some keys, if there is one. It must lie in `range`.
pub(super) fn bounded(
    layers: &Layers,
    keys: &[&str],
    range: RangeInclusive<f64>,
    get: impl Fn(&File) -> Option<f64>,
) -> Result<Option<f64>, Refusal> {
    let Some((number, layer)) = layers.get(get) else { return Ok(None) };
    if range.contains(&number) {
        return Ok(Some(number));
    }
    let path: Vec<Step> = keys.iter().copied().map(Value).collect();
    let help = format!("give a number from {} to {}", range.start(), range.end());
    Err(layer.refuse(&path, format!("`{}` cannot be {number}", keys.join(".")), help))
}
