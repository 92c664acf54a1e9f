//! The unifier, on a small system with pairs and with variables that demand a first component.

use plkit_base::Limit;
use plkit_typesys::substitution::Solver;
use plkit_typesys::{
    Constructor, Demand, LARGEST, Letters, Mismatch, Notation, Scheme, System, Term, Type, Types,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Head(&'static str);

impl Constructor for Head {
    fn notation(&self) -> Notation<'_> {
        match self.0 {
            "->" => Notation::Arrow,
            "*" => Notation::Product,
            name => Notation::Named(name),
        }
    }
}

/// The constraint is `[t]`: a product whose first component is `t`.
struct Pairs;

impl System for Pairs {
    type Constructor = Head;
    type Constraint = [Type; 1];
    type Origin = ();

    fn both(
        one: &[Type; 1],
        other: &[Type; 1],
        demands: &mut Vec<Demand<Pairs>>,
    ) -> Option<[Type; 1]> {
        demands.push(Demand::Equal(one[0], other[0]));
        Some(*one)
    }

    fn admits(
        first: &[Type; 1],
        head: &Head,
        parts: &[Type],
        demands: &mut Vec<Demand<Pairs>>,
    ) -> bool {
        demands.extend(parts.first().map(|&part| Demand::Equal(first[0], part)));
        head.0 == "*"
    }

    fn mentions(first: &[Type; 1]) -> &[Type] {
        first
    }
}

/// Types, and four variables among them.
struct Desk(Types<Pairs>, [Type; 4]);

impl Desk {
    fn new() -> Desk {
        let mut types = Types::default();
        let variables = [(); 4].map(|()| types.variable());
        Desk(types, variables)
    }

    /// Builds a type from postfix notation, such as `a int -> list`.
    fn read(&mut self, text: &str) -> Type {
        let mut stack = Vec::new();
        for word in text.split(' ') {
            let known = [("int", 0), ("bool", 0), ("list", 1), ("->", 2), ("*", 2), ("table", 2)];
            let ty = match known.into_iter().find(|(name, _)| *name == word) {
                Some((name, count)) => {
                    self.0.construct(Head(name), &stack.split_off(stack.len() - count), ())
                }
                None => self.1["abcd".find(word).unwrap()],
            };
            stack.push(ty);
        }
        stack[0]
    }

    fn unify(&mut self, left: &str, right: &str) -> Result<(), Box<Mismatch<Pairs>>> {
        let (left, right) = (self.read(left), self.read(right));
        self.0.unify(left, right)
    }

    fn show(&mut self, text: &str) -> String {
        let ty = self.read(text);
        show(&self.0.term(ty).unwrap())
    }

    /// The type `t * t` of `t * t` … of a type, `times` deep.
    fn doubled(&mut self, ty: Type, times: usize) -> Type {
        (0..times).fold(ty, |ty, _| self.0.construct(Head("*"), &[ty, ty], ()))
    }
}

fn show(term: &Term<Head>) -> String {
    let mut letters = Letters::default();
    term.show(|variable| format!("'{}", letters.of(variable)))
}

#[test]
fn types_print_as_in_ocaml() {
    for (postfix, printed) in [
        ("b a -> b list a list -> ->", "('a -> 'b) -> 'a list -> 'b list"),
        (
            "int int * bool list * int int -> list ->",
            "(int * int) * bool list -> (int -> int) list",
        ),
        ("a b -> int a * table list", "('a -> 'b, int * 'a) table list"),
        ("a b -> a b * list *", "('a -> 'b) * ('a * 'b) list"),
    ] {
        assert_eq!(Desk::new().show(postfix), printed);
    }
    let (mut desk, mut letters) = (Desk::new(), Letters::default());
    let names: Vec<_> = (0..28).map(|_| letters.of(desk.0.variable())).collect();
    assert_eq!(names[25..], ["z", "a1", "b1"]);
}

#[test]
fn a_failure_leaves_the_types_as_they_were() {
    let mut desk = Desk::new();
    let Mismatch::Clash(left, right) = *desk.unify("a a ->", "int bool ->").unwrap_err() else {
        panic!("the constructors differ");
    };
    assert_eq!([show(&left.term), show(&right.term), desk.show("a")], ["int", "bool", "'a"]);

    let [a, int, bool] = ["a", "int", "bool"].map(|text| desk.read(text));
    assert!(
        desk.0.attempt(|types| types.unify(a, int).and_then(|()| types.unify(a, bool))).is_err()
    );
    assert_eq!(desk.show("a"), "'a");
}

#[test]
fn only_variables_that_the_environment_cannot_reach_are_generalised() {
    let mut desk = Desk::new();
    let level = desk.0.level();
    (desk.1[1], desk.1[2], desk.1[3]) = (desk.0.variable(), desk.0.variable(), desk.0.variable());
    assert!(desk.unify("a", "b list").is_ok());
    desk.0.pin(desk.1[3], level);
    let scheme = Scheme::generalised(desk.read("b c -> c d -> ->"), level);
    desk.1[0] = desk.0.instantiate(scheme).unwrap();
    assert_eq!(desk.show("b c * d * a *"), "(('a * 'b) * 'c) * (('a -> 'd) -> 'd -> 'c)");
}

#[test]
fn constraints_merge_and_make_demands() {
    let mut desk = Desk::new();
    let [a, b, c, d] = desk.1;
    assert!(desk.0.constrain(a, [c]).is_ok() && desk.0.constrain(b, [d]).is_ok());
    assert!(matches!(*desk.unify("c", "a list").unwrap_err(), Mismatch::Infinite(..)));
    assert!(matches!(*desk.unify("a", "int list").unwrap_err(), Mismatch::Unmet(..)));
    assert!(desk.unify("a", "b").is_ok() && desk.unify("b", "int bool *").is_ok());
    assert_eq!(desk.show("c d ->"), "int -> int");
}

#[test]
fn shared_parts_are_visited_once() {
    let mut desk = Desk::new();
    let [a, b, c, _] = desk.1;
    let (left, right) = (desk.doubled(b, 200), desk.doubled(c, 200));
    assert!(desk.0.unify(left, right).is_ok() && desk.0.unify(a, left).is_ok());
    assert!(desk.0.unify(c, right).is_err());
    let instance = desk.0.instantiate(Scheme::generalised(a, Default::default())).unwrap();
    assert_eq!(desk.0.term(instance), Err(Limit::TypeSize(LARGEST)));
}

#[test]
fn deep_types_take_no_native_stack() {
    let mut desk = Desk::new();
    let deep = format!("b{}", " list".repeat(200_000));
    assert!(desk.unify("a", &deep).is_ok() && desk.unify("b", "a").is_err());
    let scheme = Scheme::generalised(desk.1[0], Default::default());
    desk.1[2] = desk.0.instantiate(scheme).unwrap();
    assert!(desk.unify("a", "c").is_ok());
    assert_eq!(desk.show("c"), deep.replace('b', "'a"));
}

fn postfix() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["a", "b", "c", "d", "a", "b", "c", "d", "int", "bool"][..]);
    leaf.prop_map(str::to_owned).prop_recursive(3, 6, 2, |part| {
        prop_oneof![
            1 => part.clone().prop_map(|element| format!("{element} list")),
            4 => (part.clone(), part).prop_map(|(from, to)| format!("{from} {to} ->")),
        ]
    })
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Config::default() })]

    #[test]
    fn both_solvers_agree(texts in prop::collection::vec([postfix(), postfix()], 1..4)) {
        let mut desk = Desk::new();
        let mut written = |text: &str| {
            let ty = desk.read(text);
            desk.0.term(ty).unwrap()
        };
        let all = written("a b * c * d *");
        let equations = texts.iter().map(|sides| sides.each_ref().map(|side| written(side)));
        let mut solver = Solver::new(equations.collect());
        let fails = std::iter::from_fn(|| solver.step(&()).unwrap()).any(|step| step.action.is_failure());
        let on_paper = (!fails).then(|| show(&solver.substitution().apply(&all).unwrap()));
        let solved = texts.iter().all(|[left, right]| desk.unify(left, right).is_ok());
        prop_assert_eq!(on_paper, solved.then(|| desk.show("a b * c * d *")));
    }
}
