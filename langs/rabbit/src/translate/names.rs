//! Names for generated code that hide none of the user's, and the places that it reports.

use plkit_base::{Source, Span};
use plkit_nml_statics::{is_reserved, is_variable_name};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Names {
    /// Every word of the user's files, and every name given out.
    taken: FxHashSet<String>,
    /// The last number that each stem has had.
    counts: FxHashMap<String, usize>,
    legal: FxHashMap<String, bool>,
}

fn is_letter(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '\'' | '가'..='힣')
}

impl Names {
    pub(super) fn new<'t>(texts: impl IntoIterator<Item = &'t str>) -> Names {
        // The printers of nML's values may name the library's one data type.
        let words = texts
            .into_iter()
            .chain(["option None Some"])
            .flat_map(|text| text.split(|c| !is_letter(c)));
        let distinct: FxHashSet<&str> = words.collect();
        let taken = distinct.into_iter().map(str::to_owned).collect();
        Names { taken, counts: FxHashMap::default(), legal: FxHashMap::default() }
    }

    /// Whether a variable of Rabbit can keep its name.
    pub(super) fn is_legal(&mut self, name: &str) -> bool {
        let test = || name.chars().all(is_letter) && is_variable_name(name);
        *self.legal.entry(name.to_owned()).or_insert_with(test)
    }

    /// A new name for a variable or a type, as like the hint as can be.
    pub(super) fn lower(&mut self, hint: &str) -> String {
        let letters: String = hint.chars().filter(|&c| is_letter(c)).collect();
        let stem = letters.trim_start_matches(|c: char| !c.is_alphabetic()).to_ascii_lowercase();
        let stem = if stem.is_empty() { "op".to_owned() } else { stem };
        let can_stand_alone = self.is_legal(&stem);
        self.fresh(stem, can_stand_alone)
    }

    /// The same for a constructor or a structure.
    pub(super) fn upper(&mut self, hint: &str) -> String {
        let mut stem: String = hint.chars().filter(|&c| is_letter(c)).collect();
        match stem.get_mut(..1).filter(|first| first.starts_with(char::is_alphabetic)) {
            Some(first) => first.make_ascii_uppercase(),
            None => stem.insert(0, 'C'),
        }
        let can_stand_alone = !is_reserved(&stem);
        self.fresh(stem, can_stand_alone)
    }

    fn fresh(&mut self, stem: String, can_stand_alone: bool) -> String {
        let count = self.counts.entry(stem.clone()).or_insert(usize::from(!can_stand_alone));
        loop {
            let name = match std::mem::replace(count, *count + 1) {
                0 => stem.clone(),
                1 => format!("{stem}'"),
                number => format!("{stem}'{number}"),
            };
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// The library reports a place as the text that it was given: `file:line:column`.
pub(super) struct Places<'s> {
    files: Vec<(&'s Source, Vec<(Span, &'s str)>)>,
    pub(super) spans: FxHashMap<String, Span>,
}

impl<'s> Places<'s> {
    pub(super) fn new(files: &'s [Source]) -> Places<'s> {
        Places {
            files: files.iter().map(|file| (file, file.lines())).collect(),
            spans: FxHashMap::default(),
        }
    }

    pub(super) fn text(&self, span: Span) -> &'s str {
        self.files
            .iter()
            .find(|(file, _)| file.contains(span))
            .map_or("", |(file, _)| file.slice(span))
    }

    pub(super) fn name(&mut self, span: Span) -> String {
        let Some((file, lines)) = self.files.iter().find(|(file, _)| file.contains(span)) else {
            return String::new();
        };
        let line = lines.partition_point(|(line, _)| line.start <= span.start);
        let start = lines[..line].last().map_or(span.start, |(line, _)| line.start);
        let column = file.slice(Span { start, end: span.start }).chars().count() + 1;
        let name = format!("{}:{line}:{column}", file.name());
        self.spans.entry(name.clone()).or_insert(span);
        name
    }
}
