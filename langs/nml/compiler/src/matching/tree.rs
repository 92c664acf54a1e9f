//! Emitting the decision tree.

use plkit_base::{Limit, grow};
use plkit_nml_core::Exception;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Failure;
use super::checks::{Access, Case, Check, Checks};
use crate::assembler::Label;
use crate::expression::Target;
use crate::{Compiler, Constant, Instruction as I, Register};

/// The most checks that are looked at for one match. A tree can be exponential in its patterns.
const MOST_WORK: usize = 50_000_000;

/// A rule that is still possible, and the checks that it has yet to pass.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Row {
    rule: usize,
    checks: Vec<usize>,
}

type Body<'a> = &'a mut dyn FnMut(&mut Compiler, usize);

struct Tree<'a> {
    compiler: &'a mut Compiler,
    checks: &'a Checks,
    body: Body<'a>,
    /// Where the body of each rule is, once it is emitted.
    bodies: FxHashMap<usize, Label>,
    failure: Option<Label>,
    /// The parts that are in their registers on the way to here, as a set and in order.
    loaded: (FxHashSet<Register>, Vec<Register>),
    work: usize,
}

/// Emits the tests for rows of checks, one for each rule, and calls `body` for each rule's code.
pub(super) fn emit(
    compiler: &mut Compiler,
    checks: &Checks,
    rows: Vec<Vec<usize>>,
    failure: Failure,
    body: Body,
) {
    let mut tree = Tree {
        compiler,
        checks,
        body,
        bodies: FxHashMap::default(),
        failure: None,
        loaded: Default::default(),
        work: 0,
    };
    tree.node(rows.into_iter().enumerate().map(|(rule, checks)| Row { rule, checks }).collect());
    let Some(label) = tree.failure else { return };
    compiler.current.place(label);
    let value = compiler.current.top;
    match failure {
        Failure::Reraise(value) => compiler.current.emit(I::Reraise { value }),
        Failure::RaiseMatch => {
            compiler.exception(Exception::MATCH, &[], Target::To(value));
            compiler.current.emit(I::Raise { value });
        }
    }
}

impl Tree<'_> {
    fn node(&mut self, rows: Vec<Row>) {
        self.work += rows.iter().map(|row| 1 + row.checks.len()).sum::<usize>();
        if self.work > MOST_WORK {
            self.compiler.gave_up = Some((Limit::Patterns, self.compiler.current.span));
        }
        let mark = self.loaded.1.len();
        match rows.first().filter(|_| self.work <= MOST_WORK) {
            None => {
                let failure = *self.failure.get_or_insert_with(|| self.compiler.current.label());
                self.compiler.current.jump(failure);
            }
            Some(first) => match self.first_test(&first.checks) {
                Some(part) => grow(|| self.test(part, rows)),
                None => self.leaf(first),
            },
        }
        self.loaded.1.drain(mark..).for_each(|part| _ = self.loaded.0.remove(&part));
    }

    /// The part that the checks test first. Of an or-pattern, the left side comes first.
    fn first_test(&self, checks: &[usize]) -> Option<Register> {
        checks.iter().find_map(|&check| match &self.checks.list[check] {
            Check::Is(part, ..) => Some(*part),
            Check::Either(left, _) => grow(|| self.first_test(left)),
            Check::Binds(..) => None,
        })
    }

    fn leaf(&mut self, row: &Row) {
        let mut pending = row.checks.clone();
        while let Some(check) = pending.pop() {
            match &self.checks.list[check] {
                Check::Either(left, _) => pending.extend(left),
                &Check::Binds(part, own) => {
                    self.load(part);
                    self.compiler.current.copy(own, part);
                }
                Check::Is(..) => {}
            }
        }
        if let Some(&body) = self.bodies.get(&row.rule) {
            return self.compiler.current.jump(body);
        }
        let body = self.compiler.current.label();
        self.compiler.current.place(body);
        self.bodies.insert(row.rule, body);
        (self.body)(self.compiler, row.rule);
    }

    fn load(&mut self, to: Register) {
        let Some(&(of, access)) = self.checks.sources.get(&to).filter(|_| self.loaded.0.insert(to))
        else {
            return;
        };
        self.loaded.1.push(to);
        grow(|| self.load(of));
        self.compiler.current.emit(match access {
            Access::Field(index) => I::Field { to, of, index },
            Access::Unpacked => I::Copy { to, from: of, tag: 0 },
            Access::Length => I::Length { to, of },
        });
    }

    /// Whether the checks test the part now, rather than after some other test.
    fn tests(&self, checks: &[usize], part: Register) -> bool {
        checks.iter().any(|&check| match &self.checks.list[check] {
            Check::Is(at, ..) => *at == part,
            Check::Either(left, right) => {
                grow(|| self.tests(left, part) || self.tests(right, part))
            }
            Check::Binds(..) => false,
        })
    }

    /// What remains of a row after a test of the part: rows, each with the case that it needs.
    fn split(&mut self, row: Row, part: Register) -> Vec<(Option<Case>, Row)> {
        let checks = self.checks;
        let (mut pending, mut done) = (vec![(None::<&Case>, row)], Vec::new());
        while let Some((case, row)) = pending.pop().filter(|_| self.work <= MOST_WORK) {
            self.work += row.checks.len();
            let Some(at) = row.checks.iter().position(|check| self.tests(&[*check], part)) else {
                done.push((case.cloned(), row));
                continue;
            };
            let with = |inner: &[usize]| Row {
                rule: row.rule,
                checks: [&row.checks[..at], inner, &row.checks[at + 1..]].concat(),
            };
            match &checks.list[row.checks[at]] {
                // One variable can be the subject twice, as in `case (x, x)`.
                Check::Is(_, its, then) if case.is_none_or(|case| case == its) => {
                    pending.push((Some(its), with(then)))
                }
                Check::Either(left, right) => {
                    pending.extend([(case, with(right)), (case, with(left))])
                }
                _ => {}
            }
        }
        done
    }

    fn test(&mut self, part: Register, rows: Vec<Row>) {
        let mut cases: Vec<(Case, Vec<Row>)> = Vec::new();
        let (mut places, mut otherwise) = (FxHashMap::default(), Vec::new());
        for row in rows {
            for (case, row) in self.split(row, part) {
                if let Some(case) = case {
                    let place = *places.entry(case.clone()).or_insert_with(|| {
                        cases.push((case, otherwise.clone()));
                        cases.len() - 1
                    });
                    cases[place].1.push(row);
                } else {
                    self.work += cases.len();
                    cases.iter_mut().for_each(|(_, rows)| rows.push(row.clone()));
                    otherwise.push(row);
                }
            }
        }
        self.load(part);
        // Cases that leave the same rows, as those of an or-pattern do, share their code.
        let (mut labels, mut branches) = (FxHashMap::default(), Vec::new());
        let mut label_of = |rows: Vec<Row>| {
            *labels.entry(rows.clone()).or_insert_with(|| {
                branches.push((self.compiler.current.label(), rows));
                branches[branches.len() - 1].0
            })
        };
        let is_complete = matches!(cases.first(), Some((Case::Constructor(one), _)) if one.siblings as usize == cases.len());
        let cases: Vec<(Case, Label)> =
            cases.into_iter().map(|(case, rows)| (case, label_of(rows))).collect();
        let otherwise = if is_complete { cases[cases.len() - 1].1 } else { label_of(otherwise) };
        self.dispatch(part, &cases, otherwise);
        for (label, rows) in branches {
            self.compiler.current.place(label);
            self.node(rows);
        }
    }

    /// Jumps to the label of the part's case. The first case's code follows.
    fn dispatch(&mut self, a: Register, cases: &[(Case, Label)], otherwise: Label) {
        let Some(((first, next), others)) = cases.split_first() else {
            return self.compiler.current.jump(otherwise);
        };
        if let Case::Constructor(constructor) = first {
            let labels: FxHashMap<u32, Label> = cases
                .iter()
                .filter_map(|(case, label)| match case {
                    Case::Constructor(constructor) => Some((constructor.tag, *label)),
                    _ => None,
                })
                .collect();
            let label = |tag| labels.get(&tag).copied().unwrap_or(otherwise);
            let is_bare = |case: &Case| matches!(case, Case::Constructor(constructor) if constructor.width == 0);
            let code = &mut self.compiler.current;
            match (constructor.siblings, constructor.tag) {
                (1, _) => {}
                (2, tag) if is_bare(first) => {
                    code.emit(I::UnlessInt { a, value: tag as i32, jump: label(1 - tag) })
                }
                (2, tag) if others.iter().any(|(case, _)| is_bare(case)) => {
                    code.emit(I::IfInt { a, value: 1 - tag as i32, jump: label(1 - tag) });
                }
                (siblings, _) => {
                    code.emit(I::Switch { a });
                    (0..siblings).for_each(|tag| code.jump(label(tag)));
                    code.fix();
                }
            }
            return;
        }
        for (case, label) in others {
            self.compare(a, case, true, *label);
        }
        self.compare(a, first, false, otherwise);
        self.compiler.current.jump(*next);
    }

    fn compare(&mut self, a: Register, case: &Case, when: bool, jump: Label) {
        let b = self.compiler.current.top;
        match case {
            Case::Int(value) if let Ok(value) = i32::try_from(*value) => {
                return self.compiler.current.emit(if when {
                    I::IfInt { a, value, jump }
                } else {
                    I::UnlessInt { a, value, jump }
                });
            }
            Case::Exception(Exception(id)) if when => {
                let code = &mut self.compiler.current;
                let onward = code.label();
                code.emit(I::UnlessException { a, id: *id, jump: onward });
                code.jump(jump);
                return code.place(onward);
            }
            Case::Exception(Exception(id)) => {
                return self.compiler.current.emit(I::UnlessException { a, id: *id, jump });
            }
            Case::Int(value) => self.compiler.integer(*value, Target::To(b)),
            Case::Str(bytes) => self.compiler.literal(Constant::Str(bytes.clone()), Target::To(b)),
            Case::Constructor(_) => return,
        }
        self.compiler.current.emit(if when {
            I::IfEqual { a, b, jump }
        } else {
            I::UnlessEqual { a, b, jump }
        });
    }
}
