//! The data types of a program, and its constraints.
//!
//! One data type holds the variables of all constraint sets, and one their terms, so that a term
//! of one set can take a variable of another.

use plkit_base::grow;

use super::code::{
    Binding, Code, Node, any, arm, lambda, list, otherwise, sequence, string, tuple, unit, word,
};
use super::{Key, Translator};
use crate::typed::{ClosureRule, ConstructorId, Expr, Image, Premise, Solution, Tag, UnknownId};
use crate::types::{Ground, Head};

/// The names of the data types that are generated, and of their constructors.
#[derive(Default)]
pub(super) struct Tags {
    pub(super) enumerations: Vec<String>,
    pub(super) elements: Vec<Vec<String>>,
    pub(super) variable_type: String,
    unknowns: Vec<String>,
    constructors: Vec<String>,
}

impl<'t> Translator<'t> {
    pub(super) fn data_types(&mut self) {
        for enumeration in &self.program.enumerations {
            let elements = if enumeration.is_trial { &[][..] } else { &enumeration.elements };
            let tags: Vec<String> = elements.iter().map(|name| self.names.upper(name)).collect();
            let name =
                if tags.is_empty() { String::new() } else { self.names.lower(&enumeration.domain) };
            let declared =
                Binding::Type(name.clone(), tags.iter().map(|tag| (tag.clone(), None)).collect());
            self.here.bindings.extend((!tags.is_empty()).then_some(declared));
            self.tags.enumerations.push(name);
            self.tags.elements.push(tags);
        }
        self.tags.unknowns =
            self.program.unknowns.iter().map(|it| self.names.upper(&it.name)).collect();
        self.tags.constructors =
            self.program.constructors.iter().map(|it| self.names.upper(&it.name)).collect();
        self.tags.variable_type = self.names.lower("variable");
        for (name, tags) in [
            (self.tags.variable_type.clone(), self.unknowns()),
            (self.names.lower("term"), self.constructors()),
        ] {
            let variant = |tag| {
                let (written, (_, argument)) = (self.tag(tag), self.declared(tag));
                (
                    written.as_word().unwrap_or_default().to_owned(),
                    argument.map(|ty| self.nml_type(ty)),
                )
            };
            let variants: Vec<_> = tags.into_iter().map(variant).collect();
            self.here
                .bindings
                .extend((!variants.is_empty()).then_some(Binding::Type(name, variants)));
        }
    }

    fn unknowns(&self) -> Vec<Tag> {
        let all = self.program.unknowns.iter().enumerate();
        let real = all.filter(|(_, it)| !self.program.constraint_sets[it.set].is_trial);
        real.map(|(id, _)| Tag::Unknown(UnknownId(id))).collect()
    }

    fn constructors(&self) -> Vec<Tag> {
        let all = self.program.constructors.iter().enumerate();
        let real = all.filter(|(_, it)| !self.program.constraint_sets[it.set].is_trial);
        real.map(|(id, _)| Tag::Constructor(ConstructorId(id))).collect()
    }

    /// The name of a variable or a constructor, and the type of its index or argument.
    fn declared(&self, tag: Tag) -> (&'t str, Option<Ground>) {
        match tag {
            Tag::Unknown(id) => {
                (self.program.unknowns[id.0].name.as_str(), self.program.unknowns[id.0].index)
            }
            Tag::Constructor(id) => (
                self.program.constructors[id.0].name.as_str(),
                self.program.constructors[id.0].argument,
            ),
            Tag::Includes | Tag::Has => unreachable!("these are the library's"),
        }
    }

    pub(super) fn tag(&self, tag: Tag) -> Code {
        match tag {
            Tag::Unknown(id) => word(&self.tags.unknowns[id.0]),
            Tag::Constructor(id) => word(&self.tags.constructors[id.0]),
            Tag::Includes => self.lib("Left"),
            Tag::Has => self.lib("Right"),
        }
    }

    /// A function that tells whether a variable or a term has one of these tags.
    pub(super) fn is_one_of(&self, tags: Vec<Tag>) -> Code {
        let test = |tag| arm(self.tag(tag).of(self.declared(tag).1.map(|_| any())), word("true"));
        Node::Fn(tags.into_iter().map(test).chain([otherwise(word("false"))]).collect()).into()
    }

    fn part_domains(&mut self) -> [Code; 2] {
        [Head::Variable(0), Head::Term].map(|head| {
            let ground = self.store.ground(head, &[]);
            self.domain(ground)
        })
    }

    pub(super) fn constraint_domain(&mut self, head: &Head) -> Code {
        let (tags, with_argument) = match head {
            Head::Constraint => return self.lib("Constraints.domain").of(self.part_domains()),
            Head::Variable(1..) => {
                let first = self.store.ground(Head::Variable(0), &[]);
                return self.domain(first);
            }
            Head::Variable(0) => (self.unknowns(), "Domain.indexed"),
            _ => (self.constructors(), "Domain.applied"),
        };
        let variant = |tag| match self.declared(tag) {
            (name, None) => self.call("Domain.constant", [string(name), self.is_one_of(vec![tag])]),
            (name, Some(ty)) => {
                let (domain, x) = (self.domain(ty), self.temporary("x"));
                let arms = vec![
                    arm(self.tag(tag).of([x.clone()]), self.call("Found", [x])),
                    otherwise(self.lib("Nothing")),
                ];
                self.call(with_argument, [string(name), domain, Node::Fn(arms).into()])
            }
        };
        let variants = list(tags.into_iter().map(variant));
        self.call("Domain.variants", [variants])
    }

    /// The store of this analysis, which also has those of the analyses that it uses.
    pub(super) fn constraint_store(&mut self) -> Code {
        let analysis = self.here.analysis.expect("constraints stand in an analysis");
        self.once(Key::Store(analysis.id), "store", |this| {
            let is_atomic = |tag: &Tag| matches!(tag, Tag::Constructor(id) if this.program.constructors[id.0].is_atomic);
            let atomic = this.is_one_of(this.constructors().into_iter().filter(is_atomic).collect());
            let others = list(analysis.uses.iter().filter_map(|&id| this.known(&Key::Store(id))));
            let [variables, terms] = this.part_domains();
            this.call("Constraints.store", [variables, terms, atomic, others])
        })
    }

    /// A function from a variable to the set that it denotes.
    pub(super) fn solution(&mut self, solution: &Solution) -> Code {
        let (store, analysis) =
            (self.constraint_store(), self.here.analysis.expect("so do look-ups").id);
        if solution.images.is_empty() {
            return self.call("Constraints.terms", [store]);
        }
        self.once(Key::Solution(analysis, solution.clone()), "solution", |this| {
            let (solve, mut arms) = (this.temporary("solve"), Vec::new());
            for &id in &solution.images {
                let image = &this.program.images[id.0];
                let tag = Tag::Constructor(image.constructor);
                let (pattern, argument) =
                    this.declared(tag).1.map(|ty| this.with_sets(ty, image, &solve)).unzip();
                arms.push(arm(
                    this.tag(tag).of(pattern),
                    this.call("Found", [this.named(Key::Image(id)).of(argument)]),
                ));
            }
            arms.push(otherwise(this.lib("Nothing")));
            let (place, domain) =
                (this.place(this.here.declaration), this.widened_domain(solution.ty));
            this.call(
                "Constraints.images",
                [store, place, domain, lambda(solve, Node::Fn(arms).into())],
            )
        })
    }

    /// A pattern for an argument, and the same with each variable replaced by its set.
    fn with_sets(&mut self, ty: Ground, image: &Image, solve: &Code) -> (Code, Code) {
        let (head, parts) = self.store.layer(ty);
        if head == Head::Pair {
            let [first, second] = [0, 1].map(|at| grow(|| self.with_sets(parts[at], image, solve)));
            return (tuple([first.0, second.0]), tuple([first.1, second.1]));
        }
        let x = self.temporary("x");
        let Head::Variable(set) = head else { return (x.clone(), x) };
        let denotation = image.others.get(&set).map_or(solve.clone(), |other| self.solution(other));
        (x.clone(), denotation.of([x]))
    }

    pub(super) fn closure_rule(&mut self, rule: &ClosureRule) {
        let closure = self.temporary("closure");
        let listening = self.premises(&rule.premises, &rule.conclusions, &closure);
        let arguments =
            [self.constraint_store(), self.place(rule.span), lambda(closure, listening)];
        self.perform(self.call("Constraints.rule", arguments));
    }

    /// Each constraint listens for what matches it: at one variable, if earlier premises fix that.
    fn premises(&mut self, premises: &[Premise], conclusions: &[Expr], closure: &Code) -> Code {
        let Some((first, rest)) = premises.split_first() else {
            let conclude =
                |it| self.lib("Constraints.conclude").of([closure.clone(), self.expression(it)]);
            return sequence(conclusions.iter().map(conclude));
        };
        let mut rest = |this: &mut Self| grow(|| this.premises(rest, conclusions, closure));
        match first {
            Premise::Qualifier(qualifier) => {
                self.for_each(std::slice::from_ref(qualifier), false, &mut rest)
            }
            Premise::Constraint(left, right) => {
                let then = rest(self);
                let on_right = self.if_matches(right, then, unit());
                if left.is_constant() {
                    return self.lib("Constraints.on").of([
                        closure.clone(),
                        self.constant(left),
                        on_right,
                    ]);
                }
                let sides = ["left", "right"].map(|hint| self.temporary(hint));
                let on_left = self.if_matches(left, on_right.of([sides[1].clone()]), unit());
                self.call(
                    "Constraints.on_any",
                    [closure.clone(), lambda(tuple(sides.clone()), on_left.of([sides[0].clone()]))],
                )
            }
        }
    }
}
