//! What a kind of homework must provide in order to be examined.

use std::hash::Hash;
use std::ops::Range;

use plkit_base::Diagnostic;
use plkit_term::{Call, GraderFault, Literals, Term};

use crate::answer::{Answer, Prediction};
use crate::cases::Cases;
use crate::constructs::Constructs;
use crate::dice::Dice;

/// The right answer to an input.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub(crate) answer: Answer,
    /// The constructs whose rules were tried on the way.
    pub(crate) rules: Constructs,
    /// The construct for which no rule applies, if there is one.
    pub(crate) stuck_at: Constructs,
}

/// A known mistake: our own solution with one thing wrong.
#[derive(Clone, Debug)]
pub(crate) struct Mistake {
    pub(crate) id: String,
    /// The constructs whose rules it changes.
    pub(crate) rules: Constructs,
    pub(crate) explanation: String,
}

impl Mistake {
    /// What the same mistake in other rules has in common with it. Their ids differ in the first
    /// word, as `add-forgets-left` and `sub-forgets-left` do.
    pub(crate) fn family(&self) -> Option<&str> {
        Some(self.id.split_once('-')?.1)
    }
}

/// The constructs that the tests of one group are made of.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Palette {
    /// What the group is about.
    pub(crate) focus: Constructs,
    /// All that its tests may have.
    pub(crate) allowed: Constructs,
}

pub(crate) trait Subject: Send + Sync + 'static {
    /// What a test gives to the submission.
    type Input: Clone + Eq + Hash + Send + Sync;

    /// The names by which assignments refer to the constructs.
    fn vocabulary(&self) -> Vec<(&'static str, Constructs)>;

    /// Reads an input that an assignment lists.
    fn parse(&self, text: &str) -> Result<Self::Input, Box<Diagnostic>>;

    /// The input in concrete syntax.
    fn show(&self, input: &Self::Input) -> String;

    /// The arguments of `plkit` that explain the right answer.
    fn see(&self, input: &Self::Input) -> Option<Vec<String>>;

    /// The constructs that the input is written with.
    fn constructs(&self, input: &Self::Input) -> Constructs;

    /// The number of nodes, and then a measure that is lower for plainer inputs.
    fn size(&self, input: &Self::Input) -> (usize, usize);

    /// The question to put to a submission.
    fn call(&self, input: &Self::Input) -> Call;

    /// A submission's result, in the form that right answers have.
    fn read(&self, input: &Self::Input, result: Term) -> Term;

    /// A result of that form, for people.
    fn show_result(&self, result: &Term) -> String;

    /// The same, where the words depend on the input.
    fn show_result_of(&self, _input: &Self::Input, result: &Term) -> String {
        self.show_result(result)
    }

    /// An answer as an assignment lists it, if the subject's assignments can.
    fn list_answer(&self, _input: &Self::Input, _answer: &Answer) -> Option<String> {
        None
    }

    /// Whether the input has the means to print at all.
    fn may_print(&self, _input: &Self::Input) -> bool {
        false
    }

    /// The right answer; `None` if correct solutions could differ on it, or it takes too long.
    fn solve(&self, input: &Self::Input) -> Option<Solution>;

    /// The cause and the remedy, where a listed input has no right answer.
    fn why_no_test(&self) -> (&'static str, &'static str) {
        (
            "correct solutions need not agree on this program",
            "a test must end soon, keep its values small, and avoid what the handout leaves open",
        )
    }

    /// Inputs that are tested under every seed, the most telling first.
    fn basics(&self, allowed: Constructs) -> Vec<Self::Input>;

    /// Inputs made of the constants that a submission mentions, the most telling first.
    fn with_literals(&self, literals: &Literals, allowed: Constructs) -> Vec<Self::Input>;

    /// A random input. It need not be fair, nor keep to the palette: the caller checks both.
    fn random(&self, palette: Palette, dice: &mut Dice) -> Self::Input;

    /// Variations of an input, of which the caller tries those that are smaller.
    fn simplify(&self, input: &Self::Input, allowed: Constructs) -> Vec<Self::Input>;

    /// The known mistakes. Of two that behave alike, the earlier is named.
    fn mistakes(&self) -> &[Mistake];

    /// What a solution with all these mistakes would answer.
    fn predict(&self, mistakes: &[usize], input: &Self::Input) -> Prediction;

    /// Whether a known mistake in one rule can only have been made in that rule's own case.
    fn is_in_its_case(&self, _mistake: usize) -> bool {
        true
    }

    /// The known mistakes that should cost one group, although tests of several groups show them.
    fn slips(&self) -> Range<usize> {
        0..0
    }

    /// How the cases of a solution depend on each other, if it has one for each construct.
    fn cases(&self) -> Cases {
        Cases::default()
    }

    /// The construct whose case a solution enters first.
    fn outermost(&self, _input: &Self::Input) -> Constructs {
        Constructs::default()
    }

    /// A sentence that states the rule for one construct, or the general rule where there are no cases.
    fn state_rule(&self, construct: Constructs) -> String;

    /// What sets some failures apart from the passed tests like them, where no case can be blamed.
    fn generalise(&self, _failing: &[&Self::Input], _passing: &[&Self::Input]) -> Option<String> {
        None
    }

    /// Why right answers can no longer be had, if they come from outside.
    fn fault(&self) -> Option<GraderFault> {
        None
    }
}
