//! Patterns as checks on the parts of a subject.
//!
//! Each part that any rule mentions gets one register for the whole match. A variable is then just
//! a name for its part's register, and a rule's body is compiled once however it is reached.

use std::rc::Rc;

use plkit_base::grow;
use plkit_nml_core::{Constructor, Exception, Pattern, Var};
use rustc_hash::FxHashMap;

use crate::{Compiler, Register};

/// How a part is got from the one that holds it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Access {
    Field(u32),
    /// The record that a constructor has inside it, as a value of its own.
    Unpacked,
    Length,
}

/// What a part may be.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Case {
    Int(i64),
    Str(Rc<[u8]>),
    Constructor(Constructor),
    Exception(Exception),
}

/// Checks are kept in one list and named by their places in it.
pub(super) enum Check {
    /// The part is this case, and then passes further checks.
    Is(Register, Case, Vec<usize>),
    Either(Vec<usize>, Vec<usize>),
    /// A variable stands for the part, and has the second register.
    Binds(Register, Register),
}

#[derive(Default)]
pub(super) struct Checks {
    pub(super) list: Vec<Check>,
    pub(super) sources: FxHashMap<Register, (Register, Access)>,
    pub(super) parts: FxHashMap<(Register, Access), Register>,
    /// The registers of the variables of or-patterns, which may stand for one part or another.
    shared: FxHashMap<Var, Register>,
}

/// The part that a pattern is matched against.
#[derive(Clone, Copy)]
pub(super) enum Subject {
    Value(Register),
    /// The record whose fields lie in this constructor.
    Inside(Register),
}

impl Checks {
    fn part(&mut self, compiler: &mut Compiler, of: Register, access: Access) -> Register {
        *self.parts.entry((of, access)).or_insert_with(|| {
            let part = compiler.current.take();
            self.sources.insert(part, (of, access));
            part
        })
    }

    /// The checks of a pattern. Its variables are bound on the way.
    pub(super) fn of(
        &mut self,
        compiler: &mut Compiler,
        pattern: &Pattern,
        subject: Subject,
        in_or: bool,
    ) -> Vec<usize> {
        let (Subject::Value(at) | Subject::Inside(at)) = subject;
        let field =
            |checks: &mut Checks, compiler: &mut Compiler, index, inner: &Pattern| match inner {
                Pattern::Any => Vec::new(),
                _ => {
                    let part = checks.part(compiler, at, Access::Field(index));
                    grow(|| checks.of(compiler, inner, Subject::Value(part), in_or))
                }
            };
        let check = match pattern {
            Pattern::Any => return Vec::new(),
            Pattern::Ref(inner) => return field(self, compiler, 0, inner),
            Pattern::Record(fields) => {
                return fields
                    .iter()
                    .flat_map(|(index, inner)| field(self, compiler, *index, inner))
                    .collect();
            }
            Pattern::Bind(variable, inner) => {
                let part = if let Subject::Inside(_) = subject {
                    self.part(compiler, at, Access::Unpacked)
                } else {
                    at
                };
                let own = if in_or {
                    *self.shared.entry(*variable).or_insert_with(|| compiler.current.take())
                } else {
                    part
                };
                compiler.bind(*variable, own);
                self.list.push(Check::Binds(part, own));
                return [
                    vec![self.list.len() - 1],
                    grow(|| self.of(compiler, inner, subject, in_or)),
                ]
                .concat();
            }
            Pattern::Int(value) => Check::Is(at, Case::Int(*value), Vec::new()),
            Pattern::Str(bytes) => Check::Is(at, Case::Str(bytes.clone()), Vec::new()),
            Pattern::Exception(id, inner) => {
                Check::Is(at, Case::Exception(*id), field(self, compiler, 0, inner))
            }
            Pattern::Constructor(constructor, inner) => {
                let then = match constructor.width {
                    0 | 1 => field(self, compiler, 0, inner),
                    _ => grow(|| self.of(compiler, inner, Subject::Inside(at), in_or)),
                };
                Check::Is(at, Case::Constructor(*constructor), then)
            }
            Pattern::Array(elements) => {
                let length = self.part(compiler, at, Access::Length);
                let then = elements
                    .iter()
                    .zip(0..)
                    .flat_map(|(inner, index)| field(self, compiler, index, inner))
                    .collect();
                Check::Is(length, Case::Int(elements.len() as i64), then)
            }
            Pattern::Or(left, right) => grow(|| {
                Check::Either(
                    self.of(compiler, left, subject, true),
                    self.of(compiler, right, subject, true),
                )
            }),
        };
        self.list.push(check);
        vec![self.list.len() - 1]
    }
}

/// The variables that a pattern binds.
pub(crate) fn variables(pattern: &Pattern) -> Vec<Var> {
    let (mut variables, mut pending) = (Vec::new(), vec![pattern]);
    while let Some(pattern) = pending.pop() {
        match pattern {
            Pattern::Any | Pattern::Int(_) | Pattern::Str(_) => {}
            Pattern::Bind(variable, inner) => {
                variables.push(*variable);
                pending.push(inner);
            }
            Pattern::Record(fields) => pending.extend(fields.iter().map(|(_, field)| field)),
            Pattern::Array(elements) => pending.extend(elements),
            Pattern::Constructor(_, inner)
            | Pattern::Exception(_, inner)
            | Pattern::Ref(inner)
            | Pattern::Or(inner, _) => pending.push(inner),
        }
    }
    variables
}

/// Whether a pattern needs its subject as one value, rather than only the subject's fields.
pub(super) fn binds_whole(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Or(left, right) => grow(|| binds_whole(left) || binds_whole(right)),
        _ => matches!(pattern, Pattern::Bind(..)),
    }
}
