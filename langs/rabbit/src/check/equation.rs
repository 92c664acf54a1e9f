//! Equations: C ⊢ ebind ⇒ VE, with the marks that their bodies air.

use plkit_base::{Span, grow};
use plkit_rabbit_syntax::{self as syntax, Ident, Kind, LongName, PatternKind, Side, Ty, TyKind};
use rustc_hash::FxHashMap;

use super::Checker;
use super::scope::{Meaning, distinct};
use crate::infer::{Alternatives, Class, Comparison, GoalKind};
use crate::marks::{Builder, Marks, Path, Role, row};
use crate::typed::{Declaration, Equation, EquationId, GoalId};
use crate::types::{Head, Store, Type};
use crate::{Checked, rejection};

/// A component that lies deeper in a parameter cannot be marked.
const DEEPEST: usize = 64;

/// What is noted while a group of equations is checked.
#[derive(Default)]
pub(super) struct Group {
    aired: Vec<(Kind, Type, Span)>,
    /// The first equation of the group, if one is being checked.
    first: Option<EquationId>,
    /// The look-ups of its own equations, whose marks were not known yet.
    look_ups: Vec<(LongName, Side, EquationId)>,
}

impl Group {
    /// (2.115), (2.116)
    pub(super) fn air(&mut self, kind: Kind, ty: Type, span: Span) {
        self.aired.push((kind, ty, span));
    }
}

/// An equation, the readings of its marks, and the goal that chooses among them.
pub(super) struct Marking(EquationId, Vec<Marks>, GoalId);

/// Where the marks of a parameter stand.
#[derive(Default)]
struct Layout {
    paths: FxHashMap<Span, Path>,
    /// How many components the longest row has.
    width: usize,
}

impl Layout {
    fn note(&mut self, path: &Path) -> bool {
        if path.iter().all(|&is_second| is_second) {
            self.width = self.width.max(path.len() + 1);
        }
        path.len() < DEEPEST
    }

    fn pattern(&mut self, pattern: &syntax::Pattern, path: &Path) {
        use PatternKind::*;
        let may_enter = self.note(path);
        grow(|| match &pattern.kind {
            Pair(parts) if may_enter => {
                sides(parts, path).for_each(|(it, at)| self.pattern(it, &at))
            }
            Or(parts) => parts.iter().for_each(|part| self.pattern(part, path)),
            Guarded(inner, _) | Related(inner, ..) | As(_, inner) => self.pattern(inner, path),
            Typed(inner, ty) => {
                self.pattern(inner, path);
                self.ty(ty, path);
            }
            _ => {}
        });
    }

    fn ty(&mut self, ty: &Ty, path: &Path) {
        let may_enter = self.note(path);
        grow(|| match &ty.kind {
            TyKind::Product(parts) if may_enter => {
                sides(parts, path).for_each(|(it, at)| self.ty(it, &at))
            }
            TyKind::Marked(inner, _) => {
                self.paths.insert(ty.span, path.clone());
                self.ty(inner, path);
            }
            _ => {}
        });
    }

    fn function_type(&mut self, ty: &Ty) {
        if let TyKind::Arrow(parts) = &ty.kind {
            self.ty(&parts[0], &Path::new());
        }
    }

    fn of(mut body: &syntax::Expr) -> Layout {
        let mut layout = Layout { width: 1, ..Layout::default() };
        while let syntax::ExprKind::Typed(inner, ty) = &body.kind {
            layout.function_type(ty);
            body = inner;
        }
        if let syntax::ExprKind::Fn(rules) = &body.kind {
            rules.iter().for_each(|rule| layout.pattern(&rule.pattern, &Path::new()));
        }
        layout
    }
}

fn sides<'t, T>(parts: &'t [T; 2], path: &Path) -> impl Iterator<Item = (&'t T, Path)> {
    parts.iter().zip([false, true].map(|side| [&path[..], &[side]].concat()))
}

/// Builds the type of a parameter.
struct Components<'c> {
    store: &'c mut Store,
    index: Type,
    tree: Type,
}

impl Builder for Components<'_> {
    type Part = Type;

    fn component(&mut self, role: Role) -> Type {
        match role {
            Role::Index => self.index,
            Role::Tree => self.tree,
            Role::State => self.store.unknown(),
        }
    }

    fn pair(&mut self, first: Type, second: Type) -> Type {
        self.store.make(Head::Pair, &[first, second])
    }
}

impl<'s> Checker<'s> {
    fn new_equation(&mut self) -> Equation {
        self.program.equations.push(Marks::default());
        let [ty, index, state, result] = [(); 4].map(|()| self.unknown());
        Equation { id: EquationId(self.program.equations.len() - 1), ty, index, state, result }
    }

    /// (2.157) to (2.160). Every group is recursive.
    pub(super) fn equations(&mut self, group: &'s [(Ident, syntax::Expr)]) -> Checked<Declaration> {
        distinct(group.iter().map(|(name, _)| *name), "2.159")?;
        let equations: Vec<Equation> = group.iter().map(|_| self.new_equation()).collect();
        self.body.group = Group { first: equations.first().map(|it| it.id), ..Group::default() };
        for ((name, body), equation) in group.iter().zip(&equations) {
            self.body.scope.bind(*name, Meaning::Equation(*equation));
            if let syntax::ExprKind::Fn(_) = body.kind {
                let (function, [_, _]) = self.shaped(Head::Function);
                self.same(function, equation.ty, body.span);
            }
        }
        let mut checked = Vec::new();
        for ((name, body), equation) in group.iter().zip(equations) {
            checked.push((equation, *name, self.check(body, equation.ty)?));
            self.place_marks(equation, &Layout::of(body), name.span)?;
        }
        for (name, side, id) in std::mem::take(&mut self.body.group).look_ups {
            self.can_look_up(&name, side, id)?;
        }
        Ok(Declaration::Equations(checked))
    }

    /// (2.14)
    pub(super) fn equation_spec(&mut self, ty: &Ty) -> Checked<Equation> {
        self.body.group = Group::default();
        let equation = Equation { ty: self.annotation(ty)?, ..self.new_equation() };
        let mut layout = Layout { width: 1, ..Layout::default() };
        layout.function_type(ty);
        self.place_marks(equation, &layout, ty.span)?;
        Ok(equation)
    }

    /// (2.117) to (2.120), (2.160)
    fn place_marks(&mut self, equation: Equation, layout: &Layout, span: Span) -> Checked<()> {
        self.require(equation.ty, Class::Solvable, span);
        self.require(equation.ty, Class::Compared(Comparison::Argument), span);
        let aired = std::mem::take(&mut self.body.group.aired);
        let (index, indexes) = self.candidates(Kind::Index, &aired, layout)?;
        let (tree, trees) = self.candidates(Kind::Syntree, &aired, layout)?;
        let Some(index) = index.or(tree) else { return Ok(()) };
        let (tree, mut ways, mut readings) = (tree.unwrap_or(index), Vec::new(), Vec::new());
        for (at, other) in indexes.iter().flat_map(|at| trees.iter().map(move |other| (at, other)))
        {
            let marks = Marks { index: at.clone(), tree: other.clone() };
            if marks.overlap() {
                continue;
            }
            let (whole, state) =
                marks.build(&mut Components { store: &mut self.program.store, index, tree });
            let function = self.make(Head::Function, &[whole, equation.result]);
            let mut way = vec![(equation.ty, function), (equation.index, index)];
            way.extend(state.map(|state| (equation.state, state)));
            way.extend((at == other).then_some((index, tree)));
            ways.push(way);
            readings.push(marks);
        }
        self.program.equations[equation.id.0] = readings.first().cloned().unwrap_or_default();
        let goal = self.goal(GoalKind::OneOf(ways, Alternatives::Components), aired[0].2);
        if readings.iter().all(Marks::has_state) {
            self.require(equation.state, Class::State, span);
        }
        self.body.markings.push(Marking(equation.id, readings, goal));
        Ok(())
    }

    /// The type that the marks of one kind have, and the components that they may mean.
    fn candidates(
        &mut self,
        kind: Kind,
        aired: &[(Kind, Type, Span)],
        layout: &Layout,
    ) -> Checked<(Option<Type>, Vec<Option<Path>>)> {
        let marks: Vec<(Type, Span)> =
            aired.iter().filter(|mark| mark.0 == kind).map(|&(_, ty, span)| (ty, span)).collect();
        let Some(&(first, _)) = marks.first() else { return Ok((None, vec![None])) };
        let mut placed: Option<(&Path, Span)> = None;
        for &(ty, span) in &marks {
            let here = layout.paths.get(&span).map(|path| (path, span));
            let elsewhere = placed.zip(here).filter(|(one, other)| one.0 != other.0);
            if elsewhere.is_some()
                || self.program.store.solved(ty) != self.program.store.solved(first)
            {
                let message = "two marks of one kind stand on different components (2.117)";
                let error = rejection(span, message, "to index by both, mark them as one pair");
                return Err(error.label(placed.map_or(marks[0].1, |it| it.1), "the first").into());
            }
            placed = placed.or(here);
        }
        Ok((
            Some(first),
            match placed {
                Some((path, _)) => vec![Some(path.clone())],
                None => row(layout.width).map(Some).collect(),
            },
        ))
    }

    pub(super) fn settle_marks(&mut self) {
        for Marking(id, mut readings, goal) in std::mem::take(&mut self.body.markings) {
            self.program.equations[id.0] = readings.swap_remove(self.program.choices[&goal]);
        }
    }

    /// (2.100), (2.101): the type of one side of an equation's solution.
    pub(super) fn side_of(
        &mut self,
        name: &LongName,
        side: Side,
        equation: Equation,
    ) -> Checked<Type> {
        match self.body.group.first {
            Some(first) if equation.id >= first => {
                self.body.group.look_ups.push((*name, side, equation.id))
            }
            _ => self.can_look_up(name, side, equation.id)?,
        }
        Ok(if side == Side::Pre { equation.state } else { equation.result })
    }

    fn can_look_up(&self, name: &LongName, side: Side, id: EquationId) -> Checked<()> {
        let marks = &self.program.equations[id.0];
        let (message, help) = match side {
            _ if !marks.is_indexed() => (
                format!("`{name}` has no index, so it has no solution to look up (2.100)"),
                "mark a component of its parameter, as in `(l : Lab:index, s)`",
            ),
            Side::Pre if !marks.has_state() => (
                format!("`{name}` has no state, so it has no `pre` (2.100)"),
                "its result is `post`",
            ),
            _ => return Ok(()),
        };
        Err(rejection(name.span(), message, help))
    }
}
