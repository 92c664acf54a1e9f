//! The static semantics. Numbers in parentheses are those of the rules in chapter 2 of the
//! definition.
//!
//! One pass resolves names and turns each rule into goals, which `infer` meets at the end of each
//! analysis and of each `--eval`.

mod analysis;
mod annotation;
mod closure;
mod collection;
mod constraint;
mod declaration;
mod domain;
mod equation;
mod expression;
mod fragment;
mod image;
mod output;
mod pattern;
mod query;
mod scope;
mod signature;
mod summary;

use plkit_base::{Name, Span};
use plkit_nml_statics::Elaborator;
use plkit_rabbit_syntax as syntax;
use rustc_hash::FxHashMap;

pub(crate) use output::{Lattice, Request};
use scope::{Context, Scope};

use crate::Checked;
use crate::infer::{Casting, Class, Domains, Goal, GoalKind, World};
use crate::typed::{AnalysisId, Declaration, GoalId, Program, VariableId};
use crate::types::{Head, Type};

/// An accepted program.
pub(crate) struct Accepted {
    pub(crate) program: Program,
    /// Each analysis as a signature.
    pub(crate) summary: String,
    /// Those of the analysis whose results are printed, if there is one.
    pub(crate) lattices: Option<Vec<Lattice>>,
}

pub(crate) fn check<'s>(
    file: &'s syntax::Program,
    request: &Request<'s>,
    nml: &'s mut Elaborator,
) -> Checked<Accepted> {
    let mut checker = Checker {
        nml,
        program: Program::default(),
        body: Body::default(),
        goals_before: 0,
        names_made: 0,
        analyses_made: 0,
        kinds: FxHashMap::default(),
        is_trial: false,
    };
    let (top, summary) = checker.file(file)?;
    let lattices = checker.results(&top, request)?;
    Ok(Accepted { program: checker.program, summary, lattices })
}

struct Checker<'s> {
    nml: &'s mut Elaborator,
    program: Program,
    body: Body<'s>,
    /// How many goals have been met already.
    goals_before: usize,
    /// Numbers intervals, orders, abstract domains and queries.
    names_made: usize,
    analyses_made: usize,
    /// Those of the abstract domains that have one.
    kinds: FxHashMap<usize, syntax::Kind>,
    /// Whether this is a signature, or a template without its arguments. Neither ever runs.
    is_trial: bool,
}

/// What lasts while one analysis or signature is checked.
#[derive(Default)]
struct Body<'s> {
    context: Context<'s>,
    scope: Scope,
    domains: Domains,
    /// The analyses that it has named, and all that those involve.
    named: Vec<Name>,
    uses: Vec<AnalysisId>,
    declarations: Vec<(Span, Declaration)>,
    goals: Vec<Goal<'s>>,
    /// Where the goals of each declaration start.
    starts: Vec<usize>,
    /// The maps whose keys must be listed, each with its goal and the pattern that needs them.
    tried_on_keys: Vec<(GoalId, Type, Span)>,
    /// The equations that are being checked.
    group: equation::Group,
    /// The equations with several ways to read their marks, and the goal that chooses one.
    markings: Vec<equation::Marking>,
    /// The query that is being checked.
    formula: Option<query::Formula>,
    polarity: query::Polarity,
}

impl<'s> Checker<'s> {
    fn unknown(&mut self) -> Type {
        self.program.store.unknown()
    }

    fn make(&mut self, head: Head, parts: &[Type]) -> Type {
        self.program.store.make(head, parts)
    }

    /// A type with this head, and its parts, which are unknown.
    fn shaped<const N: usize>(&mut self, head: Head) -> (Type, [Type; N]) {
        let parts = [(); N].map(|()| self.unknown());
        (self.make(head, &parts), parts)
    }

    fn new_name(&mut self) -> usize {
        self.names_made += 1;
        self.names_made
    }

    fn new_variable(&mut self, name: Option<Name>) -> VariableId {
        self.program.variables.push(name);
        VariableId(self.program.variables.len() - 1)
    }

    fn goal(&mut self, kind: GoalKind<'s>, span: Span) -> GoalId {
        self.body.goals.push(Goal { kind, span, declared: self.body.domains.own });
        GoalId(self.goals_before + self.body.goals.len() - 1)
    }

    fn same(&mut self, found: Type, wanted: Type, span: Span) -> GoalId {
        self.goal(GoalKind::Cast(found, wanted, Casting::Never), span)
    }

    fn require(&mut self, ty: Type, class: Class, span: Span) {
        self.goal(GoalKind::Is(ty, class), span);
    }

    /// Meets the goals so far, and settles what waited for their types.
    fn infer(&mut self) -> Checked<()> {
        let goals = std::mem::take(&mut self.body.goals);
        let mut world =
            World { program: &mut self.program, nml: self.nml, domains: &mut self.body.domains };
        world.solve(&goals, self.goals_before, &std::mem::take(&mut self.body.starts))?;
        self.goals_before += goals.len();
        self.settle_marks();
        self.list_keys()
    }
}
