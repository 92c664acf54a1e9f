//! Random programs, made by type and scope so that most of them compute something.

use std::rc::Rc;

use plkit_base::Name;
use plkit_m::{Expr, Form, Operator, Test};

use super::Task;
use super::programs::{construct, forms, template};
use crate::dice::Dice;
use crate::subject::Palette;

/// Few, so that they often hide each other.
const NAMES: [&str; 5] = ["x", "y", "f", "x'", "g"];
/// Functions from any type to the same, or from any that they can compare or write.
const POLYMORPHIC: [&str; 8] = [
    "fn a => a",
    "fn a => (a, 0).1",
    "fn a => !(malloc a)",
    "fn a => if a = a then a else a",
    "fn a => write a",
    "(fn a => a) (fn a => a)",
    "(1, fn a => a).2",
    "let val r = malloc (fn a => a) in !r end",
];

#[derive(Clone, PartialEq)]
enum Ty {
    Int,
    Bool,
    Str,
    Pair(Rc<[Ty; 2]>),
    Location(Rc<Ty>),
    Arrow(Rc<[Ty; 2]>),
    /// That of a name for one of [`POLYMORPHIC`].
    Identity,
}

struct Generator<'d> {
    task: Task,
    palette: Palette,
    dice: &'d mut Dice,
    scope: Vec<(Name, Ty)>,
    /// The chance, in percent, that a part gets another type than it needs.
    damage: usize,
}

pub(super) fn program(task: Task, palette: Palette, dice: &mut Dice) -> Expr {
    let (damage, fuel) = (dice.pick(&[0, 0, 6]), 3 + dice.below(26));
    let mut generator = Generator { task, palette, dice, scope: Vec::new(), damage };
    if task == Task::Interpreter {
        let ty = generator.ty(0);
        return Expr::new(Form::Write, [generator.expr(&ty, fuel)]);
    }
    if generator.allows(Form::Fn(Name::default())) && generator.dice.percent(30) {
        let function = generator.untyped(Form::Fn("x".into()), fuel.min(12));
        return Expr::new(Form::Seq, [function, leaf(Form::Int(0))]);
    }
    let ty = generator.ty(2);
    generator.expr(&ty, fuel)
}

fn leaf(form: Form) -> Expr {
    Expr::new(form, [])
}

fn arrow(from: &Ty, to: &Ty) -> Ty {
    Ty::Arrow([from.clone(), to.clone()].into())
}

impl Generator<'_> {
    fn allows(&self, form: Form) -> bool {
        construct(form).meets(self.palette.allowed)
    }

    fn name(&mut self) -> Name {
        self.dice.pick(&NAMES).into()
    }

    fn ty(&mut self, depth: usize) -> Ty {
        let two = |this: &mut Self| Rc::new([this.ty(depth - 1), this.ty(depth - 1)]);
        match self.dice.below(if depth == 0 { 6 } else { 10 }) {
            3 | 4 => Ty::Bool,
            5 => Ty::Str,
            6 if self.allows(Form::Pair) => Ty::Pair(two(self)),
            7 | 8 if self.allows(Form::Malloc) => Ty::Location(self.ty(depth - 1).into()),
            9 if self.allows(Form::Fn(Name::default())) => Ty::Arrow(two(self)),
            _ => Ty::Int,
        }
    }

    /// One of the allowed forms that `suits`, with names of its own.
    fn form(&mut self, suits: impl Fn(Form) -> bool) -> Option<Form> {
        let weight = |form| if construct(form).meets(self.palette.focus) { 3 } else { 1 };
        let allowed = forms().map(|it| it.1).filter(|&form| self.allows(form) && suits(form));
        let choices: Vec<_> = allowed.map(|form| (weight(form), form)).collect();
        Some(match self.dice.weighted(&choices)? {
            Form::Fn(_) => Form::Fn(self.name()),
            Form::Val(_) => Form::Val(self.name()),
            Form::Rec(..) => {
                Form::Rec(self.dice.pick(&["f", "g"]).into(), self.dice.pick(&["x", "y"]).into())
            }
            form => form,
        })
    }

    fn under<T>(&mut self, bindings: &[(Name, Ty)], make: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.extend_from_slice(bindings);
        let made = make(self);
        self.scope.truncate(self.scope.len() - bindings.len());
        made
    }

    /// A name in scope whose type `suits`, with that type.
    fn variable(&mut self, suits: impl Fn(&Ty) -> bool) -> Option<(Expr, Ty)> {
        let is_visible =
            |index: usize| self.scope[index + 1..].iter().all(|it| it.0 != self.scope[index].0);
        let found =
            (0..self.scope.len()).filter(|&index| is_visible(index) && suits(&self.scope[index].1));
        let choices: Vec<_> = found.map(|index| (1, self.scope[index].clone())).collect();
        self.dice.weighted(&choices).map(|(x, ty)| (leaf(Form::Var(x)), ty))
    }

    fn expr(&mut self, ty: &Ty, fuel: usize) -> Expr {
        if self.dice.percent(self.damage) {
            let other = self.ty(1);
            let is_unbound = self.allows(Form::Var(Name::default())) && self.dice.percent(20);
            return if is_unbound {
                leaf(Form::Var(self.name()))
            } else {
                self.value(&other, fuel / 2)
            };
        }
        let suits = |form| match form {
            Form::Int(_) | Form::Var(_) => false,
            Form::Read | Form::Binary(Operator::Add | Operator::Sub) => *ty == Ty::Int,
            Form::Binary(_) => *ty == Ty::Bool,
            Form::Write => matches!(ty, Ty::Int | Ty::Bool | Ty::Str),
            _ => true,
        };
        match self.form(suits).filter(|_| fuel > 1) {
            Some(form) => self.compound(form, ty, fuel - 1),
            None => match self.variable(|its| its == ty) {
                Some((variable, _)) if self.dice.percent(80) => variable,
                _ => self.value(ty, 0),
            },
        }
    }

    /// The form that makes a value of this type.
    fn value(&mut self, ty: &Ty, fuel: usize) -> Expr {
        match ty {
            Ty::Int => leaf(Form::Int(self.dice.between(-2, 9))),
            Ty::Bool => leaf(Form::Bool(self.dice.percent(50))),
            Ty::Str => leaf(Form::Str(self.dice.pick(&["a", "b", "1", ""]).into())),
            Ty::Pair(both) => {
                Expr::new(Form::Pair, both.each_ref().map(|part| self.expr(part, fuel / 2)))
            }
            Ty::Location(content) => Expr::new(Form::Malloc, [self.expr(content, fuel)]),
            Ty::Arrow(sides) => {
                let x = self.name();
                Expr::new(
                    Form::Fn(x),
                    [self.under(&[(x, sides[0].clone())], |it| it.expr(&sides[1], fuel))],
                )
            }
            Ty::Identity => template(self.dice.pick(&POLYMORPHIC)),
        }
    }

    fn compound(&mut self, form: Form, ty: &Ty, fuel: usize) -> Expr {
        let (other, own) = (self.ty(1), ty.clone());
        let location = |content: &Ty| Ty::Location(content.clone().into());
        let needed = match form {
            Form::Read => vec![],
            Form::Write => vec![own],
            Form::Binary(Operator::Equal) => match other {
                Ty::Pair(_) | Ty::Arrow(_) if self.damage == 0 => vec![Ty::Int, Ty::Int],
                _ => vec![other.clone(), other],
            },
            Form::Binary(_) => vec![own.clone(), own],
            Form::If(_) => vec![Ty::Bool, own.clone(), own],
            Form::First => vec![Ty::Pair([own, other].into())],
            Form::Second => vec![Ty::Pair([other, own].into())],
            Form::Bang => vec![location(ty)],
            Form::Assign => vec![location(ty), own],
            Form::Seq => vec![other, own],
            Form::Apply => match self.variable(|its| {
                *its == Ty::Identity || matches!(its, Ty::Arrow(it) if it[1] == own)
            }) {
                Some((f, Ty::Arrow(sides))) => {
                    return Expr::new(form, [f, self.expr(&sides[0], fuel)]);
                }
                Some((f, _)) => return Expr::new(form, [f, self.expr(ty, fuel)]),
                None => vec![arrow(&other, ty), other],
            },
            Form::Val(x) => {
                let is_polymorphic = self.task != Task::Interpreter
                    && self.allows(Form::Apply)
                    && self.dice.percent(40);
                let (its, bound) = match is_polymorphic {
                    true => (Ty::Identity, self.value(&Ty::Identity, 0)),
                    false => (other.clone(), self.expr(&other, fuel / 3)),
                };
                return Expr::new(
                    form,
                    [bound, self.under(&[(x, its)], |it| it.expr(ty, fuel * 2 / 3))],
                );
            }
            Form::Rec(f, x) => return self.recursion((f, x), ty, fuel),
            _ => return self.value(ty, fuel),
        };
        Expr::new(
            form,
            Vec::from_iter(needed.iter().map(|part| self.expr(part, fuel / needed.len()))),
        )
    }

    /// A function that counts down to 0, and a call of it.
    fn recursion(&mut self, (f, x): (Name, Name), ty: &Ty, fuel: usize) -> Expr {
        let (function, result) = ((f, arrow(&Ty::Int, ty)), Name::from("r"));
        // In its own body the function has a type that no part asks for, so it is called only once.
        let unusable = (0..4).fold(Ty::Str, |inner, _| Ty::Location(inner.into()));
        let body = self.under(&[(x, Ty::Int), (f, unusable)], |it| {
            let step = it.under(&[(result, ty.clone())], |it| it.expr(ty, fuel / 3));
            let step = Expr::new(Form::Val(result), [template(&format!("{f} ({x} - 1)")), step]);
            Expr::new(
                Form::If(Test::True),
                [template(&format!("{x} = 0")), it.expr(ty, fuel / 4), step],
            )
        });
        let called = template(&format!("{f} {}", self.dice.below(4)));
        let rest = self.under(&[function, (result, ty.clone())], |it| it.expr(ty, fuel / 3));
        Expr::new(Form::Rec(f, x), [body, Expr::new(Form::Val(result), [called, rest])])
    }

    /// Any parts at all, mostly names, so that a checker has much to infer and often must refuse.
    fn untyped(&mut self, form: Form, fuel: usize) -> Expr {
        let parts = (0..form.arity()).map(|part| {
            let bound: Vec<_> = form.binds(part).map(|name| (name, Ty::Int)).collect();
            let share = fuel.saturating_sub(1) / form.arity();
            self.under(&bound, |it| {
                match (it.form(|form| form.arity() > 0), it.variable(|_| true)) {
                    (Some(form), _) if share > 1 => it.untyped(form, share),
                    (_, Some((variable, _))) if it.dice.percent(85) => variable,
                    _ => leaf(it.dice.pick(&[Form::Int(1), Form::Bool(true)])),
                }
            })
        });
        Expr::new(form, Vec::from_iter(parts))
    }
}
