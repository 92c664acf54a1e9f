//! From a term to text, choosing names so that nothing is captured.
//!
//! A first pass notes where each variable is used. The second can then tell, at each binder,
//! whether the name that it wishes for is needed in its body for something further out.

use std::ops::Range;

use plkit_base::{Limit, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Term;
use crate::term::{Id, Label, Node};

/// How binders are named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// As in the source, wherever no capture forbids it.
    Source,
    /// By depth: `x0`, `x1`, ... Terms that are equal up to renaming print alike.
    Canonical,
}

/// A term's text, and the bytes of one part of it.
#[derive(Clone, Debug)]
pub struct Marked {
    /// The whole term.
    pub text: String,
    /// The part.
    pub part: Range<usize>,
}

/// The most nodes that are printed. A shared part counts each time that it is written.
const MOST_PRINTED: usize = 50_000_000;

/// The most nodes of a tree that [`Term::fold`] builds, so that plain recursion can handle it.
const MOST_FOLDED: usize = 400;

/// The pieces of a term's text, in order.
#[derive(Clone, Copy)]
enum Piece {
    Term(Id),
    Text(&'static str),
    EndOfBody,
    EndOfMark,
}

/// Calls `visit` for each piece, and then goes into it.
fn walk(term: &Term, mark: Option<Id>, mut visit: impl FnMut(Piece) -> Option<()>) -> Option<()> {
    let mut pending = vec![Piece::Term(term.root)];
    while let Some(piece) = pending.pop() {
        visit(piece)?;
        let Piece::Term(id) = piece else { continue };
        pending.extend((mark == Some(id)).then_some(Piece::EndOfMark));
        let mut push = |part, bracketed| match bracketed {
            true => pending.extend([Piece::Text(")"), Piece::Term(part), Piece::Text("(")]),
            false => pending.push(Piece::Term(part)),
        };
        match term.node(id) {
            Node::Bound(_) | Node::Free(_) => {}
            Node::Abs(_, body) => pending.extend([Piece::EndOfBody, Piece::Term(body)]),
            Node::App(function, argument) => {
                push(argument, matches!(term.node(argument), Node::Abs(..) | Node::App(..)));
                match term.node(function) {
                    Node::Abs(..) => {
                        pending.extend([Piece::Text(") "), Piece::Term(function), Piece::Text("(")])
                    }
                    _ => pending.extend([Piece::Text(" "), Piece::Term(function)]),
                }
            }
        }
    }
    Some(())
}

/// Where variables are used. A place is the number of nodes before it.
#[derive(Default)]
struct Uses {
    /// For each binder in order, the places of its body and of its variable's uses.
    binders: Vec<(Range<u32>, Vec<u32>)>,
    free: FxHashMap<Label, Vec<u32>>,
}

impl Uses {
    fn of(term: &Term, most: usize) -> Option<Uses> {
        let (mut uses, mut open, mut place) = (Uses::default(), Vec::<usize>::new(), 0);
        walk(term, None, |piece| {
            match piece {
                Piece::Term(id) => {
                    match term.node(id) {
                        Node::Bound(index) => {
                            uses.binders[open[open.len() - 1 - index as usize]].1.push(place)
                        }
                        Node::Free(label) => uses.free.entry(label).or_default().push(place),
                        Node::Abs(..) => {
                            open.push(uses.binders.len());
                            uses.binders.push((place..place, Vec::new()));
                        }
                        Node::App(..) => {}
                    }
                    place += 1;
                }
                Piece::EndOfBody => uses.binders[open.pop()?].0.end = place,
                Piece::Text(_) | Piece::EndOfMark => {}
            }
            (place as usize <= most).then_some(())
        })?;
        Some(uses)
    }
}

/// The names in force at one point of the text.
struct Scope<'u> {
    /// For each name, the uses of the free variable and of the open binders that have it.
    owners: FxHashMap<Name, Vec<&'u [u32]>>,
    open: Vec<Name>,
    in_source: FxHashSet<Name>,
}

impl<'u> Scope<'u> {
    fn enter(&mut self, wish: Name, (body, uses): &'u (Range<u32>, Vec<u32>)) -> Name {
        let captures = |name: &Name| {
            let outer = self.owners.get(name).and_then(|owners| owners.last());
            outer.is_some_and(|uses| {
                uses.get(uses.partition_point(|&at| at < body.start))
                    .is_some_and(|at| body.contains(at))
            })
        };
        let primed = ["'", "''"].into_iter().map(|primes| format!("{wish}{primes}"));
        let others = primed
            .chain((self.open.len()..).map(|number| format!("{wish}_{number}")))
            .map(|name| Name::from(&name));
        let mut candidates =
            std::iter::once(wish).chain(others.filter(|name| !self.in_source.contains(name)));
        let name = candidates.find(|name| !captures(name)).unwrap_or(wish);
        self.owners.entry(name).or_default().push(uses);
        self.open.push(name);
        name
    }

    fn leave(&mut self) {
        if let Some(owners) = self.open.pop().and_then(|name| self.owners.get_mut(&name)) {
            owners.pop();
        }
    }
}

impl Term {
    /// The term with the fewest parentheses, except that a `\` term has them as a function or argument.
    pub fn print(&self, naming: Naming) -> Result<String, Limit> {
        self.print_marked(naming, None, MOST_PRINTED)
            .map(|marked| marked.text)
            .ok_or(Limit::TermSize(MOST_PRINTED))
    }

    /// Rebuilds a small term as a tree with names, which are those that [`Term::print`] gives it.
    pub fn fold<T>(
        &self,
        variable: &mut impl FnMut(Name) -> T,
        abs: &mut impl FnMut(Name, T) -> T,
        app: &mut impl FnMut(T, T) -> T,
    ) -> Option<T> {
        let text = self.print_marked(Naming::Source, None, MOST_FOLDED)?.text;
        let names =
            text.split(['\\', '.', '(', ')', ' ']).filter(|word| !word.is_empty()).map(Name::from);
        let mut nodes = Vec::new();
        walk(self, None, |piece| {
            nodes.extend(if let Piece::Term(id) = piece { Some(self.node(id)) } else { None });
            Some(())
        })?;
        let (mut names, mut built) = (names.rev(), Vec::new());
        for node in nodes.into_iter().rev() {
            let next = match node {
                Node::Bound(_) | Node::Free(_) => variable(names.next()?),
                Node::Abs(..) => abs(names.next()?, built.pop()?),
                Node::App(..) => app(built.pop()?, built.pop()?),
            };
            built.push(next);
        }
        built.pop()
    }

    /// The text with the place of one node, unless the term has more than `most` nodes.
    pub(crate) fn print_marked(
        &self,
        naming: Naming,
        mark: Option<Id>,
        most: usize,
    ) -> Option<Marked> {
        let uses = Uses::of(self, most)?;
        let free = uses
            .free
            .iter()
            .map(|(&label, places)| (self.names[label as usize], vec![&places[..]]));
        let mut scope = Scope {
            owners: free.collect(),
            open: Vec::new(),
            in_source: self.names.iter().copied().collect(),
        };
        if naming == Naming::Canonical {
            scope.in_source.clear();
        }
        let (mut text, mut part, mut binders) = (String::new(), 0..0, uses.binders.iter());
        walk(self, mark, |piece| {
            match piece {
                Piece::Text(more) => text += more,
                Piece::EndOfBody => scope.leave(),
                Piece::EndOfMark => part.end = text.len(),
                Piece::Term(id) => {
                    part.start = if mark == Some(id) { text.len() } else { part.start };
                    match self.node(id) {
                        Node::Bound(index) => {
                            text += &scope.open[scope.open.len() - 1 - index as usize]
                        }
                        Node::Free(label) => text += &self.names[label as usize],
                        Node::Abs(label, _) => {
                            let wish = match naming {
                                Naming::Source => self.names[label as usize],
                                Naming::Canonical => Name::from(&format!("x{}", scope.open.len())),
                            };
                            text.extend(["\\", &scope.enter(wish, binders.next()?), "."]);
                        }
                        Node::App(..) => {}
                    }
                }
            }
            Some(())
        })?;
        Some(Marked { text, part })
    }
}
