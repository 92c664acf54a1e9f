//! A derivation as a LaTeX document, drawn as in the book by the `ebproof` package.

use super::phrase::cut;
use super::{Derivation, Ground, Phrase, Piece, folded_note, skipped_note};
use crate::printable;

/// A tree with more judgements than this is split, to stay within TeX's widest box.
const LARGEST_TREE: usize = 12;
/// The columns to which program text is cut.
const LONGEST_CODE: usize = 48;

impl Derivation {
    /// A whole document. Large subtrees are set apart as D₁, D₂, …, as one does on paper.
    pub fn to_latex(&self, whole: bool) -> String {
        let mut writer = Writer {
            derivation: self,
            apart: self.set_apart(),
            columns: if whole { usize::MAX } else { LONGEST_CODE },
            parts: if self.nodes.is_empty() { Vec::new() } else { vec![0] },
            body: String::new(),
        };
        let mut part = 0;
        while let Some(&root) = writer.parts.get(part) {
            let name =
                if part == 0 { String::new() } else { format!("\\mathcal{{D}}_{{{part}}} = ") };
            writer.body += &format!("${name}\\begin{{prooftree}}\n");
            writer.tree(root);
            writer.body += "\\end{prooftree}$\\par\\bigskip\n";
            part += 1;
        }
        for (name, phrase) in self.sorted_legend() {
            writer.body += &format!("${} = {}$\\par\n", writer.piece(name), writer.phrase(phrase));
        }
        let hangul = if writer.body.is_ascii() { "" } else { "\\usepackage{kotex}\n" };
        format!(
            "\\documentclass[varwidth=500cm,border=8pt]{{standalone}}\n\
             \\usepackage{{ebproof}}\n{hangul}\\begin{{document}}\n{}\\end{{document}}\n",
            writer.body
        )
    }

    /// Marks the steps that start a tree of their own.
    fn set_apart(&self) -> Vec<bool> {
        let mut apart = vec![false; self.nodes.len()];
        let mut sizes = vec![1; self.nodes.len()];
        // Premises come after their conclusion, so this order meets them first.
        for (id, node) in self.nodes.iter().enumerate().rev() {
            let mut premises = node.premises.clone();
            premises.sort_by_key(|&premise| sizes[premise]);
            for premise in premises {
                apart[premise] = sizes[premise] > 1 && sizes[id] + sizes[premise] > LARGEST_TREE;
                sizes[id] += if apart[premise] { 1 } else { sizes[premise] };
            }
        }
        apart
    }
}

struct Writer<'a> {
    derivation: &'a Derivation,
    apart: Vec<bool>,
    columns: usize,
    /// The roots of the trees, in the order of their numbers.
    parts: Vec<usize>,
    body: String,
}

impl Writer<'_> {
    /// `ebproof` works on a stack: first the premises, then the inference that takes them.
    fn tree(&mut self, id: usize) {
        let node = &self.derivation.nodes[id];
        if node.step.folded > 0 {
            self.body += &format!("  \\hypo{{\\mbox{{({})}}}}\n", folded_note(node.step.folded));
        }
        for &premise in &node.premises {
            if self.apart[premise] {
                self.body += &format!("  \\hypo{{\\mathcal{{D}}_{{{}}}}}\n", self.parts.len());
                self.parts.push(premise);
            } else {
                self.tree(premise);
            }
            let skipped = self.derivation.nodes[premise].step.skipped;
            if skipped > 0 {
                self.body += &format!("  \\ellipsis{{{}}}{{}}\n", skipped_note(skipped));
            }
        }
        let count = node.premises.len() + usize::from(node.step.folded > 0);
        let style = if matches!(node.step.ground, Ground::Rule(_)) { "" } else { "[dashed]" };
        self.body += &format!(
            "  \\infer{style}{{{count}}}[\\scriptsize {}]{{{}}}\n",
            escape(node.step.ground.label()),
            self.phrase(&node.step.judgement)
        );
    }

    fn phrase(&self, phrase: &Phrase) -> String {
        phrase.0.iter().map(|piece| self.piece(piece)).collect()
    }

    fn piece(&self, piece: &Piece) -> String {
        match piece {
            Piece::Notation(notation) => notation.chars().map(symbol).collect(),
            Piece::Word(word) => format!("\\texttt{{{}}}", escape(word)),
            Piece::Code(code) => format!("\\texttt{{{}}}", escape(&cut(code, self.columns))),
            Piece::Name(letter, number) => format!("{}_{{{number}}}", symbol(*letter).trim_end()),
        }
    }
}

/// A character of our notation, in math mode.
fn symbol(c: char) -> String {
    let command = match c {
        '⊢' => "vdash",
        '⇒' => "Rightarrow",
        '→' => "rightarrow",
        '↦' => "mapsto",
        '∅' => "emptyset",
        '∀' => "forall",
        '…' => "ldots",
        'ρ' => "rho",
        'σ' => "sigma",
        'φ' => "varphi",
        'θ' => "theta",
        '⟨' => "langle",
        '⟩' => "rangle",
        'λ' => "lambda",
        'Γ' => "Gamma",
        '?' => return "{?}".to_owned(),
        '{' | '}' | '&' | '#' | '%' | '_' | '$' => return format!("\\{c}"),
        _ => return c.to_string(),
    };
    format!("\\{command} ")
}

/// Any text, as itself, in text mode.
pub(super) fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '\\' | '{' | '}' | '_' | '^' | '~' | '&' | '#' | '%' | '$' | '[' | ']' => {
            format!("\\symbol{{{}}}", u32::from(c))
        }
        '…' | 'λ' => format!("${}$", symbol(c).trim_end()),
        '\n' => " ".to_owned(),
        _ => c.to_string(),
    };
    printable(text).chars().map(escaped).collect()
}
