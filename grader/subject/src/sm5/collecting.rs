//! The subject `sm5-gc`: the student writes SM5's collector.
//!
//! A test is a command with just the room that it needs, or one cell less. A collector that keeps
//! any garbage runs out of memory on the first, and one that frees too much fails to on the second.

use std::ops::Range;

use plkit_base::{Diagnostic, Source};
use plkit_sm5::{Command, Edge, Halt, Instruction, Machine};
use plkit_term::{Call, Literals, Term};

use super::{heaps, terms};
use crate::answer::{Answer, Prediction};
use crate::constructs::Constructs;
use crate::dice::Dice;
use crate::subject::{Mistake, Palette, Solution, Subject};
use crate::{Plan, PlanError};
use Fault::{FreesNothing, LoadsUnstored, Overlooks};

/// The skeleton's `mem_limit`. Live cells fill all of it but a test's room.
const CELLS: usize = 128;
const FILLER: &str = "push unit; malloc; bind #filler; push #filler; store";
const MOST_ROOM: usize = 24;
const STEPS: u64 = 2_000;

const CONSTRUCTS: [&str; 5] = ["MALLOC", "BOX", "ADD", "Fn", "CALL"];
const RULE: &str = "A collection keeps exactly what S, E and the environments in K lead to, through locations, \
                    whole blocks, records, entries and procedures.";

/// What a faulty collector does.
#[derive(Clone, Copy)]
enum Fault {
    Overlooks(Edge),
    LoadsUnstored,
    FreesNothing,
}

/// All but the last are slips in one line of a collector.
#[rustfmt::skip]
const MISTAKES: [(&str, Fault, &str); 10] = [
    ("stack-values-not-roots", Overlooks(Edge::StackValue), "You free a cell that a value on the stack still leads to."),
    ("stack-procedures-not-roots", Overlooks(Edge::StackProcedure), "You do not look into a procedure that lies on the stack."),
    ("stack-entries-not-roots", Overlooks(Edge::StackEntry), "You overlook the entries that `unbind` leaves on the stack."),
    ("continuation-not-root", Overlooks(Edge::Continuation), "You free cells that only a waiting caller's environment, in K, names."),
    ("closures-not-followed", Overlooks(Edge::Closure), "You do not follow an entry into the environment of its procedure."),
    ("fields-not-followed", Overlooks(Edge::Field), "You do not follow a record to the locations of its fields."),
    ("contents-not-followed", Overlooks(Edge::Content), "You keep the roots' own cells, but not what those cells point to."),
    ("block-not-kept", Overlooks(Edge::Block), "You keep only the offset that is pointed to. A location keeps its whole block."),
    ("unstored-cell-loaded", LoadsUnstored, "You look up every reachable location in M, and raise an exception if it is not there. A location that was allocated but never stored to is reachable, and yet not in M."),
    ("nothing-freed", FreesNothing, "You keep cells that nothing leads to."),
];

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Squeeze {
    code: Command,
    room: usize,
}

pub(crate) struct Collecting {
    mistakes: Vec<Mistake>,
}

impl Collecting {
    pub(crate) fn new(plan: &Plan) -> Result<Collecting, PlanError> {
        plan.language_named("sm5")?;
        plan.allow_options(&[])?;
        let describe = |&(id, _, belief): &(&str, _, &str)| Mistake {
            id: id.to_owned(),
            rules: Constructs::one(0),
            explanation: format!("{belief} {RULE}"),
        };
        Ok(Collecting { mistakes: MISTAKES.iter().map(describe).collect() })
    }
}

/// What a machine does, unless it is stuck for another reason than a full memory.
fn answer(machine: Machine) -> Option<Answer> {
    let run = super::run(machine, &[], STEPS);
    match run.end {
        Ok(()) => Some(Answer::Value(Term::Tuple(Vec::new()), run.output)),
        Err(Halt::Exhausted(_)) => Some(Answer::Error),
        _ => None,
    }
}

/// The command with the least room in which it ends, and with one cell less.
fn squeezes(code: Command) -> Vec<Squeeze> {
    let answers =
        (1..=MOST_ROOM).map_while(|room| Some((room, answer(Machine::new(&code, Some(room)))?)));
    let least = answers.filter(|(_, answer)| *answer != Answer::Error).map(|(room, _)| room).next();
    let rooms = least.into_iter().flat_map(|least| [least, least - 1]).filter(|&room| room > 0);
    rooms.map(|room| Squeeze { code: code.clone(), room }).collect()
}

impl Subject for Collecting {
    type Input = Squeeze;

    fn vocabulary(&self) -> Vec<(&'static str, Constructs)> {
        CONSTRUCTS
            .into_iter()
            .enumerate()
            .map(|(index, name)| (name, Constructs::one(index)))
            .collect()
    }

    /// A listed command gets the least room in which it ends.
    fn parse(&self, text: &str) -> Result<Squeeze, Box<Diagnostic>> {
        let code = plkit_sm5::parse(&Source::new("test", text))?;
        Ok(squeezes(code.clone()).into_iter().next().unwrap_or(Squeeze { code, room: MOST_ROOM }))
    }

    fn show(&self, Squeeze { code, room }: &Squeeze) -> String {
        format!("{code} (* with {room} of the {CELLS} cells free *)")
    }

    fn see(&self, Squeeze { code, room }: &Squeeze) -> Option<Vec<String>> {
        Some(
            ["explain", "--lang", "sm5", "--memory", &room.to_string(), "-e", &code.to_string()]
                .map(str::to_owned)
                .into(),
        )
    }

    fn constructs(&self, input: &Squeeze) -> Constructs {
        let construct = |instruction: &Instruction| match instruction {
            Instruction::Box(_) => Constructs::one(1),
            Instruction::Add => Constructs::one(2),
            Instruction::PushProcedure(..) => Constructs::one(3),
            Instruction::Call => Constructs::one(4),
            _ => Constructs::one(0),
        };
        heaps::descendants(&input.code).into_iter().map(construct).collect()
    }

    fn size(&self, input: &Squeeze) -> (usize, usize) {
        (heaps::descendants(&input.code).len(), input.room)
    }

    fn call(&self, Squeeze { code, room }: &Squeeze) -> Call {
        let filler = terms::of_command(&heaps::parse(FILLER).unwrap_or_default());
        Call {
            function: "run".into(),
            arguments: vec![filler, Term::Int((CELLS - room) as i64), terms::of_command(code)],
        }
    }

    fn read(&self, _: &Squeeze, result: Term) -> Term {
        result
    }

    fn show_result(&self, _: &Term) -> String {
        "a normal end".to_owned()
    }

    fn may_print(&self, input: &Squeeze) -> bool {
        heaps::descendants(&input.code).contains(&&Instruction::Put)
    }

    /// A command that would be stuck with more room may also reach into the filler's entries.
    fn solve(&self, input: &Squeeze) -> Option<Solution> {
        answer(Machine::new(&input.code, None))?;
        let answer = answer(Machine::new(&input.code, Some(input.room)))?;
        let rules = self.constructs(input) | Constructs::one(0);
        Some(Solution {
            stuck_at: if answer == Answer::Error { rules } else { Constructs::default() },
            answer,
            rules,
        })
    }

    fn basics(&self, _: Constructs) -> Vec<Squeeze> {
        heaps::basics().into_iter().flat_map(squeezes).collect()
    }

    fn with_literals(&self, _: &Literals, _: Constructs) -> Vec<Squeeze> {
        Vec::new()
    }

    fn random(&self, _: Palette, dice: &mut Dice) -> Squeeze {
        let found = heaps::random(dice).map(squeezes).unwrap_or_default();
        if found.is_empty() {
            Squeeze { code: Command::default(), room: 1 }
        } else {
            dice.pick(&found)
        }
    }

    fn simplify(&self, input: &Squeeze, _: Constructs) -> Vec<Squeeze> {
        heaps::shorter(&input.code).into_iter().flat_map(squeezes).collect()
    }

    fn mistakes(&self) -> &[Mistake] {
        &self.mistakes
    }

    fn predict(&self, mistakes: &[usize], input: &Squeeze) -> Prediction {
        let machine = Machine::new(&input.code, Some(input.room));
        let &[only] = mistakes else { return Prediction::Unknown };
        let machine = match MISTAKES[only].1 {
            Overlooks(edge) => machine.overlooking(edge),
            FreesNothing => machine.never_collecting(),
            LoadsUnstored => {
                let answer = answer(machine.loading_all_reachable());
                return answer.map_or(Prediction::RaisesAnother, Prediction::Exactly);
            }
        };
        let is_exhausted =
            || answer(Machine::new(&input.code, Some(input.room))) == Some(Answer::Error);
        match answer(machine) {
            Some(Answer::Error) if !is_exhausted() => Prediction::Raises("GC_Failure"),
            Some(answer) => Prediction::Exactly(answer),
            None => Prediction::Unknown,
        }
    }

    fn slips(&self) -> Range<usize> {
        0..MISTAKES.len() - 1
    }

    fn state_rule(&self, _: Constructs) -> String {
        RULE.to_owned()
    }

    fn generalise(&self, _: &[&Squeeze], _: &[&Squeeze]) -> Option<String> {
        Some(format!(
            "Memory is exhausted exactly when the cells that must be kept fill it. {RULE}"
        ))
    }
}
