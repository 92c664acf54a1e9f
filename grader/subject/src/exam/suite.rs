//! Choosing the tests of an assignment.
//!
//! In order of priority they are: the programs that the assignment lists, the subject's basics, a
//! witness for each known mistake that those leave alive, and random inputs. Only the last depend
//! on the seed, so a fault that the others expose is exposed under every seed.

use std::sync::OnceLock;
use std::time::Duration;

use plkit_term::{Call, Literals};
use rustc_hash::FxHashSet;

use crate::answer::{Answer, Judge, Prediction};
use crate::cases::Cases;
use crate::constructs::Constructs;
use crate::dice::Dice;
use crate::plan::{EXIT, ILL_FORMED};
use crate::subject::{Palette, Solution, Subject};
use crate::{GroupPlan, Place, Plan, PlanError};

/// The share of the generated tests, in percent, that is the same under every seed.
const FIXED_SHARE: usize = 75;
/// The share that may be made of a submission's own constants.
const PERSONAL_SHARE: usize = 10;
/// How many random inputs are searched for witnesses.
const WITNESS_SEARCH: usize = 3000;
/// A group that yields nothing new in this many tries in a row has no more tests.
const PATIENCE: usize = 400;
/// The time for up to a thousand tests together, in units of the time for one.
const TOTAL_TIME: u32 = 60;

pub(super) struct Test<S: Subject> {
    pub(super) input: S::Input,
    pub(super) call: Call,
    pub(super) solution: Solution,
    pub(super) group: usize,
}

pub(super) struct Group {
    pub(super) palette: Palette,
    pub(super) hidden: bool,
}

/// The tests on which a mistake may change the answer, by index, and what it predicts there.
pub(super) type Departures = Vec<(usize, Prediction)>;

pub(crate) struct Suite<S: Subject> {
    pub(super) subject: S,
    pub(super) groups: Vec<Group>,
    pub(super) tests: Vec<Test<S>>,
    /// The tests before this index are those that the assignment lists.
    pub(super) first_generated: usize,
    /// The tests from this index on are random, and make way for a submission's personal ones.
    pub(super) first_random: usize,
    pub(super) cases: Cases,
    pub(super) time: Duration,
    exception: Option<String>,
    /// Whether a call of `exit` counts as an exception.
    accepts_exit: bool,
    /// Whether inputs to which no rule applies are tested.
    tests_errors: bool,
    /// How many tests are to be generated.
    planned: usize,
    seen: FxHashSet<S::Input>,
    departures: Vec<OnceLock<Departures>>,
}

impl<S: Subject> Suite<S> {
    pub(crate) fn new(subject: S, plan: &Plan) -> Result<Suite<S>, PlanError> {
        let groups =
            plan.groups.iter().enumerate().map(|(index, group)| read_group(&subject, index, group));
        let mut suite = Suite {
            groups: groups.collect::<Result<_, _>>()?,
            tests: Vec::new(),
            first_generated: 0,
            first_random: 0,
            exception: plan.exception.clone(),
            time: plan.time,
            cases: subject.cases(),
            accepts_exit: plan.option(EXIT, &[("fails", false), ("rejects", true)])?,
            tests_errors: plan.option(ILL_FORMED, &[("raise", true), ("undefined", false)])?,
            planned: plan.tests,
            seen: FxHashSet::default(),
            departures: subject.mistakes().iter().map(|_| OnceLock::new()).collect(),
            subject,
        };
        suite.add_listed(plan)?;
        let listed = suite.tests.len();
        suite.first_generated = listed;
        suite.add_fixed(listed + plan.tests.saturating_mul(FIXED_SHARE) / 100);
        suite.first_random = suite.tests.len();
        suite.add_random(listed.saturating_add(plan.tests), plan.seed)?;
        Ok(suite)
    }

    pub(crate) fn subject(&self) -> &S {
        &self.subject
    }

    /// The standard for a submission that does not print for debugging.
    pub(super) fn judge(&self) -> Judge<'_> {
        let exception = self.exception.as_deref();
        Judge { exception, accepts_exit: self.accepts_exit, debugging: None }
    }

    /// The processor time for all tests together, unless the assignment sets it.
    pub(super) fn total_time(&self) -> Duration {
        let thousands = u32::try_from(self.planned.div_ceil(1000)).unwrap_or(u32::MAX);
        self.time.saturating_mul(TOTAL_TIME).saturating_mul(thousands.max(1))
    }

    /// All that any group may use.
    pub(super) fn allowed(&self) -> Constructs {
        self.groups.iter().map(|group| group.palette.allowed).collect()
    }

    /// The input with its right answer, if it makes a fair test.
    pub(super) fn test(&self, input: S::Input, group: usize) -> Option<Test<S>> {
        let solution = self.subject.solve(&input)?;
        (self.tests_errors || solution.answer != Answer::Error).then_some(())?;
        Some(Test { call: self.subject.call(&input), input, solution, group })
    }

    /// Tests made of a submission's own constants, since its special cases lie there.
    pub(super) fn personal_tests(&self, literals: &Literals) -> Vec<Test<S>> {
        let inputs = self.subject.with_literals(literals, self.allowed());
        let fresh = inputs.into_iter().filter(|input| !self.seen.contains(input));
        let most = self.planned.saturating_mul(PERSONAL_SHARE) / 100;
        fresh.filter_map(|input| self.place(input)).take(most).collect()
    }

    /// Where a mistake departs from the right answers. It is worked out once for the class.
    pub(super) fn departures(&self, mistake: usize) -> &Departures {
        self.departures[mistake].get_or_init(|| {
            let tests = self.tests.iter().enumerate();
            tests
                .filter_map(|(index, test)| Some((index, self.departure(mistake, test)?)))
                .collect()
        })
    }

    /// What a mistake predicts on a test, unless that is the right answer.
    pub(super) fn departure(&self, mistake: usize, test: &Test<S>) -> Option<Prediction> {
        self.subject.mistakes()[mistake].rules.meets(test.solution.rules).then_some(())?;
        let prediction = self.subject.predict(&[mistake], &test.input);
        let is_right = match &prediction {
            Prediction::Exactly(answer) | Prediction::Likely(answer) => {
                *answer == test.solution.answer
            }
            _ => false,
        };
        (!is_right).then_some(prediction)
    }

    /// Whether a solution with the mistake is sure to fail the test.
    pub(super) fn kills(&self, test: &Test<S>, mistake: usize) -> bool {
        self.departure(mistake, test).is_some_and(|prediction| prediction != Prediction::Unknown)
    }

    /// Makes the input a test of the first group that it suits.
    fn place(&self, input: S::Input) -> Option<Test<S>> {
        let constructs = self.subject.constructs(&input);
        let group = self.groups.iter().position(|group| group.suits(constructs))?;
        self.test(input, group)
    }

    fn add(&mut self, test: Test<S>) -> bool {
        let fresh = self.seen.insert(test.input.clone());
        if fresh {
            self.tests.push(test);
        }
        fresh
    }

    fn add_listed(&mut self, plan: &Plan) -> Result<(), PlanError> {
        for (group, planned) in plan.groups.iter().enumerate() {
            for (index, text) in planned.programs.iter().enumerate() {
                let refuse = |message: String, help: &str| PlanError {
                    place: Place::Program(group, index),
                    message,
                    help: help.to_owned(),
                };
                let input = self.subject.parse(text).map_err(|error| {
                    refuse(error.message, error.help.as_deref().unwrap_or("correct the program"))
                })?;
                let foreign = self.subject.vocabulary().into_iter().find(|&(_, construct)| {
                    construct.meets(self.subject.constructs(&input))
                        && !construct.meets(self.allowed())
                });
                if let Some((name, _)) = foreign {
                    let message = format!("this program needs `{name}`, which no group has");
                    return Err(refuse(
                        message,
                        "rewrite it, or add the constructor to a group's `uses`",
                    ));
                }
                let test = self.test(input.clone(), group).ok_or_else(|| {
                    let (message, help) = match self.subject.solve(&input) {
                        Some(_) => (
                            "no rule applies to this program, and such programs are left undefined",
                            "remove it, or remove the option `ill-formed`",
                        ),
                        None => self.subject.why_no_test(),
                    };
                    refuse(message.to_owned(), help)
                })?;
                self.seen.insert(test.input.clone());
                self.tests.push(test);
            }
        }
        Ok(())
    }

    /// Adds the tests that do not depend on the seed, until there are `room` tests at most.
    ///
    /// Those that expose a known mistake come first, so that a small suite is still a sharp one.
    fn add_fixed(&mut self, room: usize) {
        let mut alive: Vec<usize> = (0..self.subject.mistakes().len()).collect();
        let mut exposes = |suite: &Self, test: &Test<S>| {
            let before = alive.len();
            alive.retain(|&mistake| !suite.kills(test, mistake));
            (alive.len() < before, alive.is_empty())
        };
        let basics =
            self.subject.basics(self.allowed()).into_iter().filter_map(|input| self.place(input));
        let mut done = false;
        let (mut telling, others): (Vec<_>, Vec<_>) = basics.partition(|test| {
            let killed;
            (killed, done) = exposes(self, test);
            killed
        });
        let mut dice = Dice::new(0, usize::MAX);
        for group in (0..self.groups.len()).cycle().take(WITNESS_SEARCH) {
            if done {
                break;
            }
            if let Some(test) = self.draw(group, &mut dice) {
                let killed;
                (killed, done) = exposes(self, &test);
                telling.extend(killed.then_some(test));
            }
        }
        for test in telling.into_iter().chain(others) {
            if self.tests.len() < room {
                self.add(test);
            }
        }
    }

    /// Deals random tests to the groups in turn, until there are `total` and no group is empty.
    fn add_random(&mut self, total: usize, seed: u64) -> Result<(), PlanError> {
        let mut open: Vec<_> =
            (0..self.groups.len()).map(|group| (group, Dice::new(seed, group))).collect();
        let is_empty = |suite: &Self, group| suite.tests.iter().all(|test| test.group != group);
        while !open.is_empty() {
            open.retain_mut(|(group, dice)| {
                (self.tests.len() < total || is_empty(self, *group))
                    && (0..PATIENCE)
                        .any(|_| self.draw(*group, dice).is_some_and(|test| self.add(test)))
            });
        }
        // Where there are few inputs in all, earlier groups have taken them, and must share.
        for group in 0..self.groups.len() {
            if is_empty(self, group) {
                let suits = |test: &&Test<S>| {
                    self.groups[group].suits(self.subject.constructs(&test.input))
                };
                let shared: Vec<_> = self
                    .tests
                    .iter()
                    .filter(suits)
                    .map(|test| Test { group, ..test.clone() })
                    .collect();
                self.tests.extend(shared);
            }
        }
        match (0..self.groups.len()).find(|&group| is_empty(self, group)) {
            None => Ok(()),
            Some(group) => Err(PlanError {
                place: Place::Group(group),
                message: "this group has no tests".to_owned(),
                help: "list `programs`, or give it `constructs` and the `uses` that those need, such as CONST".to_owned(),
            }),
        }
    }

    /// One try at a random test for a group.
    fn draw(&self, group: usize, dice: &mut Dice) -> Option<Test<S>> {
        let palette = self.groups[group].palette;
        (!palette.focus.is_empty()).then_some(())?;
        let input = self.subject.random(palette, dice);
        self.groups[group].suits(self.subject.constructs(&input)).then_some(())?;
        let test = self.test(input, group)?;
        // An error tells little, and one outside the group's focus is another group's business.
        let telling = match test.solution.answer {
            Answer::Error => test.solution.stuck_at.meets(palette.focus) && dice.percent(60),
            Answer::Value(..) => test.solution.rules.meets(palette.focus),
        };
        telling.then_some(test)
    }
}

impl Group {
    fn suits(&self, constructs: Constructs) -> bool {
        constructs.meets(self.palette.focus) && constructs.within(self.palette.allowed)
    }
}

fn read_group(subject: &impl Subject, index: usize, plan: &GroupPlan) -> Result<Group, PlanError> {
    let vocabulary = subject.vocabulary();
    let read = |names: &[String], place: fn(usize, usize) -> Place| {
        let look_up = |(item, name): (usize, &String)| {
            let found = vocabulary.iter().find(|(known, _)| known == name);
            found.map(|&(_, construct)| construct).ok_or_else(|| {
                let known: Vec<&str> = vocabulary.iter().map(|&(known, _)| known).collect();
                PlanError::unknown(place(index, item), "constructor", name, &known)
            })
        };
        names.iter().enumerate().map(look_up).collect::<Result<Constructs, _>>()
    };
    let focus = read(&plan.constructs, Place::Construct)?;
    let allowed = focus | read(&plan.uses, Place::Use)?;
    Ok(Group { palette: Palette { focus, allowed }, hidden: plan.hidden })
}

// Written out, since deriving it would ask the subject to be `Clone`.
impl<S: Subject> Clone for Test<S> {
    fn clone(&self) -> Test<S> {
        Test {
            input: self.input.clone(),
            call: self.call.clone(),
            solution: self.solution.clone(),
            group: self.group,
        }
    }
}
