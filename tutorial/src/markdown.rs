//! Markdown, for a page and for a terminal.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use serde::{Serialize, Serializer};

/// A text in Markdown. It is serialised as HTML.
#[derive(Debug)]
pub struct Markdown(pub(crate) String);

impl Serialize for Markdown {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&html(&self.0))
    }
}

pub(crate) fn parser(markdown: &str) -> Parser<'_> {
    Parser::new_ext(markdown, Options::ENABLE_TABLES)
}

/// The text as HTML. Any HTML that it holds stays text.
pub fn html(markdown: &str) -> String {
    let events = parser(markdown).map(|event| match event {
        Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
        Event::Start(Tag::HtmlBlock) => Event::Start(Tag::Paragraph),
        Event::End(TagEnd::HtmlBlock) => Event::End(TagEnd::Paragraph),
        other => other,
    });
    let mut page = String::new();
    pulldown_cmark::html::push_html(&mut page, events);
    page
}

impl Markdown {
    /// The text in lines of `width` columns. Code and tables keep their own lines.
    pub fn plain(&self, width: usize) -> String {
        let fill = |text: &str, first: &str, rest: &str| {
            let options = textwrap::Options::new(width)
                .initial_indent(first)
                .subsequent_indent(rest)
                .word_splitter(textwrap::WordSplitter::NoHyphenation)
                .break_words(false);
            textwrap::fill(text, options).replace('\u{a0}', " ") + "\n"
        };
        let (mut page, mut pending) = (String::new(), String::new());
        for (event, range) in parser(&self.0).into_offset_iter() {
            let finished = match event {
                Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => {
                    pending += &text;
                    continue;
                }
                // No line may end inside a piece of code.
                Event::Code(code) => {
                    pending += &format!("`{}`", code.replace(' ', "\u{a0}"));
                    continue;
                }
                Event::SoftBreak | Event::HardBreak => {
                    pending.push(' ');
                    continue;
                }
                Event::End(TagEnd::Paragraph | TagEnd::HtmlBlock) => fill(&pending, "", "") + "\n",
                Event::End(TagEnd::Heading(_)) => {
                    format!("{pending}\n{}\n\n", "─".repeat(pending.chars().count()))
                }
                Event::End(TagEnd::Item) if !pending.is_empty() => fill(&pending, "  - ", "    "),
                Event::End(TagEnd::List(_)) => "\n".to_owned(),
                Event::End(TagEnd::CodeBlock) => textwrap::indent(&pending, "    ") + "\n",
                Event::End(TagEnd::Table) => textwrap::indent(&self.0[range], "    ") + "\n",
                _ => continue,
            };
            page += &finished;
            pending.clear();
        }
        page.trim_end().to_owned() + "\n"
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn html_in_the_source_stays_text() {
        let page = html("<script>a</script>\n\nb <i>c</i>\n\n| d |\n| - |\n| e |");
        assert!(page.contains("&lt;script&gt;") && page.contains("&lt;i&gt;"), "{page}");
        assert!(page.contains("<td>e</td>"), "{page}");
    }

    #[test]
    fn prose_is_filled_and_code_is_not() {
        let text = Markdown("one *two*\nsix `a + b`\n\n```text\n1 2 3 4 5 6 7\n```\n- x".into());
        assert_eq!(text.plain(14), "one two six\n`a + b`\n\n    1 2 3 4 5 6 7\n\n  - x\n");
    }
}
