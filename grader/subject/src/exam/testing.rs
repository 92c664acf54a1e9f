//! Checks that every subject must pass, with its own mistaken solutions as the submissions.

use std::collections::HashMap;
use std::time::Duration;

use plkit_term::{Call, Candidate, Crash, GraderFault, Literals, Reply};

use super::{Examine, Suite};
use crate::answer::{Answer, Prediction};
use crate::subject::Subject;
use crate::{GroupPlan, Plan, Settings, Verdict};

/// A plan with one group of all the constructors.
pub(crate) fn plan(
    subject: &str,
    language: &str,
    options: &[(&str, &str)],
    constructors: &str,
) -> Plan {
    let constructs = constructors.split(' ').map(str::to_owned).collect();
    Plan {
        subject: subject.to_owned(),
        language: language.to_owned(),
        options: options.iter().map(|&(key, value)| (key.to_owned(), value.to_owned())).collect(),
        exception: None,
        groups: vec![GroupPlan { constructs, ..GroupPlan::default() }],
        seed: 1,
        tests: 1000,
        time: Duration::from_secs(1),
    }
}

/// The ids of the mistakes that the tests which every seed shares leave alive.
pub(crate) fn survivors<S: Subject>(suite: &Suite<S>) -> Vec<&str> {
    let fixed = &suite.tests[..suite.first_random];
    let mistakes = suite.subject.mistakes().iter().enumerate();
    let alive = mistakes.filter(|&(index, _)| !fixed.iter().any(|test| suite.kills(test, index)));
    alive.map(|(_, mistake)| mistake.id.as_str()).collect()
}

/// A submission with known mistakes. It recognises the suite's tests and their variations.
struct Mistaken<'a, S: Subject> {
    suite: &'a Suite<S>,
    mistakes: Vec<usize>,
    inputs: HashMap<Call, S::Input>,
    unexpanded: Vec<S::Input>,
}

impl<'a, S: Subject> Mistaken<'a, S> {
    fn new(suite: &'a Suite<S>, mistakes: Vec<usize>) -> Self {
        let inputs = suite.tests.iter().map(|test| (test.call.clone(), test.input.clone()));
        Mistaken { suite, mistakes, inputs: inputs.collect(), unexpanded: Vec::new() }
    }

    fn recognise(&mut self, call: &Call) -> S::Input {
        let subject = &self.suite.subject;
        while !self.inputs.contains_key(call) {
            let failed = self.unexpanded.pop().expect("only variations of failures are asked");
            for input in subject.simplify(&failed, self.suite.allowed()) {
                self.inputs.insert(subject.call(&input), input);
            }
        }
        self.inputs[call].clone()
    }
}

impl<S: Subject> Candidate for Mistaken<'_, S> {
    fn ask(&mut self, calls: &[&Call], _: Duration) -> Result<Vec<Reply>, GraderFault> {
        let subject = &self.suite.subject;
        let mut replies = Vec::new();
        for call in calls {
            let input = self.recognise(call);
            let right = subject.solve(&input).expect("only fair tests are asked").answer;
            let answer = match subject.predict(&self.mistakes, &input) {
                Prediction::Exactly(answer) | Prediction::Likely(answer) => Some(answer),
                Prediction::SomeValue | Prediction::Unrejected => {
                    Some(Answer::Value(plkit_term::Term::Int(0), String::new()))
                }
                Prediction::Unknown => Some(right.clone()),
                Prediction::Raises(_) | Prediction::RaisesAnother => Some(Answer::Error),
                Prediction::Endless => None,
            };
            if answer.as_ref() != Some(&right) {
                self.unexpanded.push(input);
                self.unexpanded.sort_by_cached_key(|input| std::cmp::Reverse(subject.size(input)));
            }
            replies.push(match answer {
                Some(Answer::Value(value, output)) => Reply::Value { value, output },
                Some(Answer::Error) => {
                    Reply::Raised { name: "Failure".to_owned(), text: "Failure".to_owned() }
                }
                None => Reply::Crashed(Crash::Timeout),
            });
            if matches!(replies.last(), Some(Reply::Crashed(_))) {
                break;
            }
        }
        Ok(replies)
    }
}

/// A submission that is right, but for this reply to the first call that it ever gets.
struct FailingOnce<'a, S: Subject>(Mistaken<'a, S>, Option<Reply>);

impl<S: Subject> Candidate for FailingOnce<'_, S> {
    fn ask(&mut self, calls: &[&Call], time: Duration) -> Result<Vec<Reply>, GraderFault> {
        let Some(reply) = self.1.take() else { return self.0.ask(calls, time) };
        let input = self.0.recognise(calls[0]);
        self.0.unexpanded.push(input);
        Ok(vec![reply])
    }
}

/// The verdict on a right solution that gives this reply once.
pub(crate) fn examine_failing_once<S: Subject>(suite: &Suite<S>, reply: Reply) -> Verdict {
    examine(suite, &mut FailingOnce(Mistaken::new(suite, Vec::new()), Some(reply)))
}

fn examine<S: Subject>(suite: &Suite<S>, candidate: &mut dyn Candidate) -> Verdict {
    suite.examine(candidate, &Literals::default(), &Settings::default()).unwrap().0
}

/// The verdict on a solution that has the mistakes of these ids.
pub(crate) fn examine_mistaken<S: Subject>(suite: &Suite<S>, ids: &[&str]) -> Verdict {
    let index = |id: &&str| {
        suite.subject.mistakes().iter().position(|mistake| mistake.id == *id).expect(id)
    };
    examine(suite, &mut Mistaken::new(suite, ids.iter().map(index).collect()))
}
