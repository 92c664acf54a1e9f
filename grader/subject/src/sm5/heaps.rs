//! Commands that build a small heap, let go of parts of it, and then allocate.

use plkit_base::Source;
use plkit_sm5::{Command, Instruction};

use crate::dice::Dice;

const NAMES: [&str; 3] = ["x", "y", "z"];

/// A new cell named `x`, which holds the top of the stack.
const KEEP: &str = "malloc; bind x; push x; store";

/// From a location on the stack to a value that leads to it.
const LINKS: [&str; 5] = [
    "",
    "push 1; add",
    "bind a; unbind; box 1",
    "bind a; unbind; malloc; bind b; unbind; box 2",
    "bind a; malloc; bind b; unbind; unbind; box 2",
];

/// From a value on the stack to a state in which something holds it, or nothing does.
/// `?` is the moment at which memory is needed.
const HOLDS: [&str; 18] = [
    "?",
    "pop; ?",
    "malloc; store; ?",
    "KEEP; ?",
    "KEEP; unbind; ?",
    "KEEP; unbind; pop; ?",
    "KEEP; malloc; bind x; ?",
    "malloc; bind x; push x; push 2; add; store; ?",
    "KEEP; push x; push x; store; ?",
    "KEEP; push (p, []); unbind; pop; ?",
    "KEEP; push (p, []); unbind; pop; bind f; ?",
    "KEEP; push (p, []); unbind; pop; bind f; unbind; ?",
    "KEEP; push (p, []); unbind; pop; bind f; push (p, []); unbind; pop; ?",
    "KEEP; push (p, [?]); unbind; pop; push 0; malloc; call",
    "push (p, [?]); bind g; KEEP; push g; push 0; malloc; call",
    "push (p, [?]); bind g; push (p, [KEEP; push g; push 0; malloc; call]); push 0; malloc; call",
    "push (p, [?]); bind g; push (p, [push g; push 0; malloc; call]); bind h; KEEP; push h; push 0; malloc; call",
    "push (p, [push (p, [?]); bind g]); bind h; KEEP; push (p, []); push 0; malloc; call; unbind; pop; ?",
];

pub(super) fn parse(text: &str) -> Option<Command> {
    let words: Vec<&str> = text.split(';').map(str::trim).filter(|part| !part.is_empty()).collect();
    plkit_sm5::parse(&Source::new("test", format!("[{}]", words.join("; ").replace("KEEP", KEEP))))
        .ok()
}

/// Every way to hold every kind of link to one cell, and to a chain of two.
pub(super) fn basics() -> Vec<Command> {
    let cell = "KEEP; push x; unbind; pop";
    // More cells are then kept, so that it is this moment that decides how much room is needed.
    let need = "push 0; KEEP; push 0; KEEP; malloc; pop";
    let mut texts =
        vec![format!("push 1; malloc; store; {need}"), format!("malloc; bind y; {need}")];
    for chain in [format!("push 1; {cell}"), format!("push 1; {cell}; {cell}")] {
        for link in LINKS {
            texts.extend(
                HOLDS.iter().map(|hold| format!("{chain}; {link}; {}", hold.replace('?', need))),
            );
        }
    }
    texts.iter().filter_map(|text| parse(text)).collect()
}

pub(super) fn random(dice: &mut Dice) -> Option<Command> {
    parse(&steps(dice, Vec::new(), 2))
}

/// Some steps and then an allocation. `bound` has the names of E, the topmost last.
fn steps(dice: &mut Dice, mut bound: Vec<&'static str>, depth: usize) -> String {
    let mut text = String::new();
    // A procedure is made first, so that it does not see what is bound before it is called.
    let calls = depth > 0 && dice.percent(40);
    if calls {
        text += &format!(
            "push (p, [{}]); bind g;",
            steps(dice, [&bound[..], &["p"]].concat(), depth - 1)
        );
    }
    let floor = bound.len();
    for _ in 0..2 + dice.below(8) {
        let (value, name) = (value(dice, &bound), dice.pick(&NAMES));
        text += &match dice.below(12) {
            0 | 1 if !bound.is_empty() => format!("{value}; push {}; store;", dice.pick(&bound)),
            2 if !bound.is_empty() => format!(
                "{value}; push {}; push {}; add; store;",
                dice.pick(&bound),
                1 + dice.below(2)
            ),
            3..=5 if bound.len() > floor => {
                bound.pop();
                dice.pick(&[
                    "unbind; pop;",
                    "unbind; pop;",
                    "unbind;",
                    "push (p, []); unbind; pop;",
                ])
                .to_owned()
            }
            6 => format!("{value}; {};", dice.pick(&["", "malloc; store"])),
            7 if dice.percent(30) => {
                bound.push(name);
                format!("malloc; bind {name};")
            }
            _ => {
                bound.push(name);
                format!("{value}; malloc; bind {name}; push {name}; store;")
            }
        };
    }
    if calls {
        text += &format!("push g; {}; malloc; call;", value(dice, &bound));
    }
    text + &"push 0; KEEP;".repeat(dice.below(3)) + "malloc; pop"
}

fn value(dice: &mut Dice, bound: &[&str]) -> String {
    match bound.is_empty() || dice.percent(25) {
        true => format!("push {}", dice.below(4)),
        false => format!("push {}; {}", dice.pick(bound), dice.pick(&LINKS)),
    }
}

/// The command without each short run of instructions, at any depth, and with a call's body inlined.
pub(super) fn shorter(command: &Command) -> Vec<Command> {
    let all = command.instructions();
    let spliced = |start: usize, end: usize, middle: &[Instruction]| {
        [&all[..start], middle, &all[end..]].concat().into_iter().collect()
    };
    let mut found: Vec<Command> = Vec::new();
    for start in 0..all.len() {
        found.extend((start + 1..=all.len().min(start + 7)).map(|end| spliced(start, end, &[])));
        if let Instruction::PushProcedure(x, body) = &all[start] {
            let bodies = shorter(body).into_iter().chain([Command::default()]);
            found
                .extend(bodies.map(|body| {
                    spliced(start, start + 1, &[Instruction::PushProcedure(*x, body)])
                }));
            found.push(spliced(start, all.len(), body.instructions()));
        }
    }
    found
}

/// The instructions of a command, at any depth.
pub(super) fn descendants(command: &Command) -> Vec<&Instruction> {
    let mut found: Vec<&Instruction> = command.instructions().iter().collect();
    let mut done = 0;
    while let Some(&instruction) = found.get(done) {
        match instruction {
            Instruction::PushProcedure(_, body) => found.extend(body.instructions()),
            Instruction::Jtr(yes, no) => {
                found.extend(yes.instructions().iter().chain(no.instructions()))
            }
            _ => {}
        }
        done += 1;
    }
    found
}
