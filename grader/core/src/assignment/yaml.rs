//! Reads YAML into our types, and finds the place of any key or value for a message.

use std::fmt;

use plkit_base::{Category, Diagnostic, Source, Span, nearest};
use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, IgnoredAny};

/// One step from a YAML node to a node inside it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step<'a> {
    /// To the value under a key.
    Value(&'a str),
    /// To the key itself.
    Key(&'a str),
    /// To an item of a list.
    Item(usize),
}

pub(super) fn parse<T: DeserializeOwned>(source: &Source) -> Result<T, Diagnostic> {
    // A slip of syntax would otherwise be reported as whatever the text before it seems to mean.
    if let Err(error) = serde_yaml::from_str::<IgnoredAny>(source.text()) {
        let help = "use plain spaces to indent and after `:`, and quote text that has `: ` or ` #`";
        return Err(
            placed(source, &error, format!("this is not YAML: {}", cause(&error))).help(help)
        );
    }
    serde_yaml::from_str(source.text()).map_err(|error| reword(source, &error))
}

/// The place of the node at the end of the path, if the file has it.
pub(super) fn locate(source: &Source, path: &[Step]) -> Option<Span> {
    let error = Seek(path).deserialize(serde_yaml::Deserializer::from_str(source.text())).err()?;
    error.to_string().contains(FOUND).then(|| span(source, &error))?
}

/// The place of the byte at `offset` in `text`, which is the string at `node`.
///
/// YAML may have folded the string's lines or removed their indentation, so its words are
/// followed one by one.
pub(super) fn within(source: &Source, node: Span, text: &str, offset: usize) -> Option<Span> {
    let (before, after) = text.split_at_checked(offset)?;
    let sought = after.split_whitespace().next()?;
    let mut at = node.start as usize;
    // The `|` or `>` that opens a block is no part of its text.
    at += usize::from(source.text().get(at..)?.starts_with(['|', '>']));
    for word in before.split_whitespace().chain([sought]) {
        at += source.text().get(at..)?.find(word)? + word.len();
    }
    Some(source.span(at - sought.len()..at))
}

/// "did you mean ...?" if a valid word is near, else the valid words.
pub(super) fn suggest<'a>(word: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let valid: Vec<&str> = valid.into_iter().collect();
    match nearest(word, valid.iter().copied()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("the choices are `{}`", valid.join("`, `")),
    }
}

/// Turns serde's words into an instructor's.
fn reword(source: &Source, error: &serde_yaml::Error) -> Diagnostic {
    let cause = cause(error);
    for (theirs, ours) in [("unknown field `", "key"), ("unknown variant `", "value")] {
        let unknown =
            cause.split_once(theirs).and_then(|(_, rest)| rest.rsplit_once("`, expected"));
        if let Some((word, valid)) = unknown {
            let help = suggest(word, valid.split('`').skip(1).step_by(2));
            return placed(source, error, format!("unknown {ours} `{word}`")).help(help);
        }
    }
    let words = [
        (" field `", " key `"),
        ("invalid type: ", "found "),
        ("invalid value: ", "found "),
        ("found map", "found keys"),
        ("found sequence", "found a list"),
        ("found unit value", "found nothing"),
        ("expected a sequence", "expected a list, such as [a, b]"),
        ("expected a map", "expected keys with values"),
        ("expected a boolean", "expected `true` or `false`"),
        ("expected u64", "expected a whole number, 0 or more"),
    ];
    placed(source, error, words.iter().fold(cause, |text, (from, to)| text.replace(from, to)))
}

/// The error's text without its line and column, which the excerpt shows.
fn cause(error: &serde_yaml::Error) -> String {
    let text = error.to_string();
    let Some(place) = error.location() else { return text };
    text.replace(&format!(" at line {} column {}", place.line(), place.column()), "")
}

fn placed(source: &Source, error: &serde_yaml::Error, message: String) -> Diagnostic {
    let place = span(source, error).unwrap_or(source.span(0..0));
    Diagnostic::new(Category::Usage, message).label(place, "")
}

/// The word at which the error starts.
fn span(source: &Source, error: &serde_yaml::Error) -> Option<Span> {
    let start = error.location()?.index();
    let rest = source.text().get(start..)?;
    let length = rest.find(|c: char| c.is_whitespace() || ",:]}".contains(c));
    Some(source.span(start..start + length.unwrap_or(rest.len())))
}

const FOUND: &str = "the node that was sought";

/// The YAML library tells places only in errors, so this follows a path and fails at its end.
struct Seek<'a>(&'a [Step<'a>]);

impl<'de> DeserializeSeed<'de> for Seek<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> de::Visitor<'de> for Seek<'_> {
    type Value = ();

    // Serde's default for a scalar is an error with this text.
    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_empty() { FOUND } else { "more" })
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let [Step::Item(index), rest @ ..] = self.0 else {
            return Err(de::Error::invalid_type(de::Unexpected::Seq, &self));
        };
        for _ in 0..*index {
            items.next_element::<IgnoredAny>()?;
        }
        items.next_element_seed(Seek(rest)).map(drop)
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let [step @ (Step::Value(_) | Step::Key(_)), rest @ ..] = self.0 else {
            return Err(de::Error::invalid_type(de::Unexpected::Map, &self));
        };
        while let Some(is_sought) = entries.next_key_seed(SeekKey(*step))? {
            if is_sought {
                return entries.next_value_seed(Seek(rest));
            }
            entries.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}

/// Tells whether a key leads on, and fails if it is itself the end of the path.
struct SeekKey<'a>(Step<'a>);

impl<'de> DeserializeSeed<'de> for SeekKey<'_> {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<bool, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl de::Visitor<'_> for SeekKey<'_> {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<bool, E> {
        match self.0 {
            Step::Key(sought) if sought == key => Err(E::custom(FOUND)),
            Step::Value(sought) => Ok(sought == key),
            _ => Ok(false),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Step::{Item, Key, Value};
    use super::*;

    #[test]
    fn finds_keys_values_and_items_after_wide_characters() {
        let source = Source::new("a.yaml", "제목: 과제\nlist:\n  - {a: 1}\n  - b: [x, TRUE]\n");
        let at = |path: &[Step]| locate(&source, path).map(|span| source.slice(span));
        assert_eq!(at(&[Value("제목")]), Some("과제"));
        assert_eq!(at(&[Value("list"), Item(0), Key("a")]), Some("a"));
        assert_eq!(at(&[Value("list"), Item(1), Value("b"), Item(1)]), Some("TRUE"));
        assert_eq!(at(&[Value("list"), Item(2)]), None);
        assert_eq!(at(&[Value("제목"), Value("a")]), None);
    }
}
