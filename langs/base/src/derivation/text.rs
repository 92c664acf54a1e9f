//! A derivation as an outline for the terminal: each conclusion above its premises.

use unicode_width::UnicodeWidthStr;

use super::{Derivation, Phrase, folded_note, skipped_note};

/// Code is never cut shorter than this; the judgement wraps instead.
const SHORTEST_CODE: usize = 28;

/// How a derivation is set as text.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The columns of a line. Fewer than 40 count as 40.
    pub width: usize,
    /// Whether long program text is wrapped whole, rather than cut short.
    pub whole: bool,
}

impl Derivation {
    /// The tree and its legend, in lines no wider than the layout allows.
    ///
    /// A subtree that would start too far to the right is set apart under a number.
    pub fn to_text(&self, layout: Layout) -> String {
        let width = layout.width.max(40);
        let labels = self.nodes.iter().map(|node| node.step.ground.label().width());
        let margin = width.saturating_sub(labels.max().unwrap_or(0) + 2).max(width / 2);
        let mut page = Page { text: String::new(), width, margin, whole: layout.whole };
        let mut parts = if self.nodes.is_empty() { Vec::new() } else { vec![0] };
        let mut part = 0;
        while let Some(&root) = parts.get(part) {
            if part > 0 {
                page.text += &format!("\n({part})\n");
            }
            self.outline(root, "", "", &mut parts, &mut page);
            part += 1;
        }
        if !self.legend.is_empty() {
            page.text += "\nwhere\n";
        }
        for (name, phrase) in self.sorted_legend() {
            page.definition(&name.plain(0), phrase);
        }
        page.text
    }

    /// Writes a step after `branch`, and its premises after `trunk`.
    fn outline(
        &self,
        id: usize,
        branch: &str,
        trunk: &str,
        parts: &mut Vec<usize>,
        page: &mut Page,
    ) {
        let node = &self.nodes[id];
        let (step, label) = (&node.step, node.step.ground.label());
        let is_leaf = node.premises.is_empty() && step.folded == 0;
        let hanging = format!("{trunk}{}   ", if is_leaf { " " } else { "│" });
        page.judgement(branch, &hanging, &step.judgement, label);
        let goes_on = node.premises.iter().any(|&premise| !self.nodes[premise].premises.is_empty());
        if trunk.width() > page.margin / 3 && goes_on {
            page.text += &format!("{trunk}└ continued at ({})\n", parts.len());
            parts.push(id);
            return;
        }
        if step.folded > 0 {
            let corner = if node.premises.is_empty() { "└" } else { "├" };
            page.text += &format!("{trunk}{corner} … {}\n", folded_note(step.folded));
        }
        for &premise in &node.premises {
            let skipped = self.nodes[premise].step.skipped;
            if skipped > 0 {
                page.text += &format!("{trunk}⋮ {}\n", skipped_note(skipped));
            }
            let is_last = node.premises.last() == Some(&premise);
            let (corner, bar) = if is_last { ("└ ", "  ") } else { ("├ ", "│ ") };
            self.outline(
                premise,
                &format!("{trunk}{corner}"),
                &format!("{trunk}{bar}"),
                parts,
                page,
            );
        }
    }
}

struct Page {
    text: String,
    width: usize,
    /// The column at which judgements end, to leave room for the rules' names.
    margin: usize,
    whole: bool,
}

impl Page {
    fn judgement(&mut self, first: &str, rest: &str, judgement: &Phrase, label: &str) {
        let room = self.margin.saturating_sub(first.width() + judgement.plain(0).width()) + 1;
        let text = self.shortened(judgement, room.max(SHORTEST_CODE));
        for (index, line) in wrap(&text, first, rest, self.margin).into_iter().enumerate() {
            self.text += &line;
            if index == 0 && !label.is_empty() {
                self.text += &" ".repeat((self.margin + 2).saturating_sub(line.width()));
                self.text += label;
            }
            self.text.push('\n');
        }
    }

    fn definition(&mut self, name: &str, phrase: &Phrase) {
        let first = format!("  {name} = ");
        let text = self.shortened(phrase, self.width * 3 / 2);
        for line in wrap(&text, &first, &" ".repeat(first.width() + 1), self.width) {
            self.text += &line;
            self.text.push('\n');
        }
    }

    fn shortened(&self, phrase: &Phrase, columns: usize) -> String {
        phrase.plain(if self.whole { usize::MAX } else { columns })
    }
}

fn wrap(text: &str, first: &str, rest: &str, width: usize) -> Vec<String> {
    // An arrow stays on the line of what it points to.
    const JOINER: char = '\u{a0}';
    let text =
        text.replace("⇒ ", &format!("⇒{JOINER}")).replace(" ↦ ", &format!("{JOINER}↦{JOINER}"));
    let options = textwrap::Options::new(width)
        .initial_indent(first)
        .subsequent_indent(rest)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(&text, options).iter().map(|line| line.replace(JOINER, " ")).collect()
}
