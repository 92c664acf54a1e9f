//! The annotated checker's work as a derivation tree of judgements `Γ ⊢ E : t`.

use plkit_base::Source;
use plkit_base::derivation::{Derivation, Ground, Phrase, Step, StepId};
use plkit_syntax::Expr;
use plkit_typesys::Type;

use crate::annotated::{Checker, Judgement};
use crate::environment::Scope;
use crate::{Rule, show_plain};

/// The judgements that are shown by default, and at most.
const SHOWN: [usize; 2] = [80, 10_000];
/// The newest bindings that an environment shows.
const BINDINGS: usize = 12;
/// A wider environment gets a name.
const WIDEST_ENVIRONMENT: usize = 24;
const LARGEST_TYPE: usize = 100;

/// A typing derivation, folded below some depth.
pub struct Derived {
    /// The tree. If the program has no type, it leads down to the judgement that has no rule.
    pub derivation: Derivation,
    /// How many judgements the whole tree has.
    pub judgements: u64,
    /// How many levels are shown.
    pub depth: u64,
}

/// Derives the type of an annotated program, and shows `depth` levels or else as many as fit.
pub fn derive(source: &Source, program: &Expr, depth: Option<u64>) -> Derived {
    let mut checker = Checker::default();
    // A failure shows as the judgements that have no type.
    drop(checker.program(program));
    let judgements = std::mem::take(&mut checker.judgements);
    let fitting = levels_within(&judgements, SHOWN[usize::from(depth.is_some())]);
    let depth = depth.map_or(fitting, |asked| asked.min(fitting));
    let failing = judgements.iter().rposition(|judgement| judgement.ty.is_none());
    let is_shown = |index: usize| {
        let its = judgements[index].depth;
        its < depth || failing.is_some_and(|at| index >= at && its <= judgements[at].depth + 1)
    };
    let mut writer = Writer { source, checker, derivation: Derivation::default() };
    // The shown ancestors of the current judgement, each with its depth.
    let mut path: Vec<(StepId, u64)> = Vec::new();
    for (index, judgement) in judgements.iter().enumerate().filter(|&(index, _)| is_shown(index)) {
        path.retain(|&(_, above)| above < judgement.depth);
        let below =
            (index + 1..judgements.len()).take_while(|&at| judgements[at].depth > judgement.depth);
        let step = Step {
            judgement: writer.judgement(judgement),
            ground: match judgement.ty {
                Some(_) => Ground::Rule(Rule::name(judgement.expr.form())),
                None if failing == Some(index) => Ground::NoRule,
                None => Ground::Unfinished,
            },
            folded: below.take_while(|&at| !is_shown(at)).count() as u64,
            skipped: path.last().map_or(0, |&(_, above)| judgement.depth - above - 1),
        };
        let id = writer.derivation.add(path.last().map(|&(id, _)| id), step);
        path.push((writer.derivation.locate(id, judgement.expr.span, None), judgement.depth));
    }
    Derived { derivation: writer.derivation, judgements: judgements.len() as u64, depth }
}

/// How many levels from the root have at most `room` judgements between them.
fn levels_within(judgements: &[Judgement], room: usize) -> u64 {
    let mut depths: Vec<u64> = judgements.iter().map(|judgement| judgement.depth).collect();
    depths.sort_unstable();
    depths.get(room).copied().or(depths.last().map(|deepest| deepest + 1)).unwrap_or(1)
}

struct Writer<'e> {
    source: &'e Source,
    checker: Checker<'e>,
    derivation: Derivation,
}

impl Writer<'_> {
    fn judgement(&mut self, judgement: &Judgement) -> Phrase {
        let code = super::excerpt(self.source, judgement.expr);
        let phrase = self.environment(judgement.scope).notation(" ⊢ ").code(&code).notation(" : ");
        match judgement.ty {
            Some(ty) => phrase.word(self.ty(ty)),
            None => phrase.notation("?"),
        }
    }

    fn environment(&mut self, scope: Scope) -> Phrase {
        let mut newest: Vec<_> =
            self.checker.environment.bindings_in(scope).take(BINDINGS + 1).collect();
        if newest.is_empty() {
            return Phrase::default().notation("∅");
        }
        let mut phrase =
            Phrase::default().notation(if newest.len() > BINDINGS { "{…, " } else { "{" });
        newest.truncate(BINDINGS);
        for (age, &(name, scheme)) in newest.iter().enumerate().rev() {
            if newest[..age].iter().all(|&(newer, _)| newer != name) {
                let entry = phrase.word(name).notation(" ↦ ").word(self.ty(scheme.body()));
                phrase = entry.notation(if age == 0 { "}" } else { ", " });
            }
        }
        if phrase.width() > WIDEST_ENVIRONMENT {
            self.derivation.name('Γ', phrase).into()
        } else {
            phrase
        }
    }

    fn ty(&mut self, ty: Type) -> String {
        show_plain(&self.checker.types.outline(ty, LARGEST_TYPE))
    }
}
