//! Random programs for type checkers.
//!
//! Programs that are made to run have plain types. So most are grown instead, with no type in mind:
//! a random construct is put in a random place, and kept if the whole still has a type. That gives
//! types with variables, and long chains of equations. A near miss keeps the last change although
//! it breaks the program, so that only one equation stands between it and a type.

use plkit_base::Name;
use plkit_syntax::{Definition, Expr, Form, Function, Kind};
use plkit_typed::{Checker, Options};

use super::corpus::function;
use crate::constructs::Constructs;
use crate::dice::Dice;
use crate::programs::{self, lower, operator, replace, variable};
use crate::subject::Palette;

/// The shares, in percent, of programs that are made to run, and of those that are ill typed.
const RUNNABLE: usize = 20;
const NEAR_MISSES: usize = 40;
const NAMES: [&str; 4] = ["x", "y", "f", "g"];

pub(super) fn program(palette: Palette, options: Options, dice: &mut Dice) -> Expr {
    if dice.percent(RUNNABLE) {
        return programs::generate(palette, NEAR_MISSES, dice);
    }
    let mut grower = Grower { palette, dice };
    let has_type = |program: &Expr| Checker::new(options, ()).program(program).is_ok();
    let parameters = &NAMES.map(Name::from)
        [..if palette.allowed.has(Form::Fun) { grower.dice.below(4) } else { 0 }];
    let mut program =
        parameters.iter().fold(grower.leaf(parameters), |body, &name| function(name, body));
    for _ in 0..4 + grower.dice.below(12) {
        program = Some(grower.change(&program)).filter(has_type).unwrap_or(program);
    }
    if grower.dice.percent(NEAR_MISSES) {
        let broken = (0..5).map(|_| grower.change(&program)).find(|changed| !has_type(changed));
        program = broken.unwrap_or(program);
    }
    program
}

struct Grower<'d> {
    palette: Palette,
    dice: &'d mut Dice,
}

impl Grower<'_> {
    /// The program with a new construct in one place. What stood there becomes one of its parts.
    fn change(&mut self, program: &Expr) -> Expr {
        let position = self.dice.below(program.descendants().count());
        let (old, scope) = locate(program, position);
        let mut new = self.construct();
        let parts = new.children().len();
        let kept = self.dice.below(parts);
        for index in 0..parts {
            let scope = [&scope[..], &new.binds(index)].concat();
            *new.children_mut()[index] = match index == kept && !old.children().is_empty() {
                true => old.clone(),
                false => self.operand(&scope),
            };
        }
        replace(program, position, new)
    }

    /// A construct with parts, which are still to be filled in.
    fn construct(&mut self) -> Expr {
        let weight = |form: Form| {
            let usual = match form {
                Form::Call => 8,
                Form::Fun | Form::Let => 4,
                Form::If | Form::Cons => 2,
                Form::Num | Form::Var => 0,
                _ => usize::from(form.arity() != Some(0)),
            };
            usual * if self.palette.focus.has(form) { 3 } else { 1 }
        };
        let choices: Vec<_> =
            self.palette.allowed.forms().map(|form| (weight(form), form)).collect();
        let hole = || Expr::from(Kind::Unit);
        let name = self.name();
        let definition = |index: usize, dice: &mut Dice| {
            let function = Function::new(dice.pick(&NAMES[..2]).into(), hole());
            Definition { name: NAMES[2 + index].into(), result: None, function }
        };
        match self.dice.weighted(&choices) {
            Some(Form::Fun) => function(name, hole()),
            Some(Form::Let) => Kind::Let(name, hole().into(), hole().into()).into(),
            Some(Form::Letrec) => {
                Kind::Letrec([definition(self.dice.below(2), self.dice)].into(), hole().into())
                    .into()
            }
            Some(Form::Mutual) => {
                Kind::Letrec([0, 1].map(|at| definition(at, self.dice)).into(), hole().into())
                    .into()
            }
            Some(form) => operator(form, [hole(), hole(), hole()]),
            None => self.leaf(&[]),
        }
    }

    /// A leaf, or now and then a small function, which a `let` can generalise.
    fn operand(&mut self, scope: &[Name]) -> Expr {
        if !(self.palette.allowed.has(Form::Fun) && self.dice.percent(20)) {
            return self.leaf(scope);
        }
        let name = self.name();
        function(name, self.leaf(&[scope, &[name, name]].concat()))
    }

    fn leaf(&mut self, scope: &[Name]) -> Expr {
        let allowed = self.palette.allowed;
        if allowed.has(Form::Var) && !scope.is_empty() && self.dice.percent(75) {
            return variable(if self.dice.percent(3) {
                self.name()
            } else {
                self.dice.pick(scope)
            });
        }
        let number = Expr::from(Kind::Num((self.dice.below(4) as i64).into()));
        let form = self.dice.pick(&[
            Form::Num,
            Form::Num,
            Form::True,
            Form::False,
            Form::Nil,
            Form::Nil,
            Form::Unit,
        ]);
        let constant = form.build([]).map(|kind| lower(kind.into(), allowed));
        constant.filter(|constant| Constructs::of(constant).within(allowed)).unwrap_or(number)
    }

    fn name(&mut self) -> Name {
        self.dice.pick(&NAMES).into()
    }
}

/// The node that comes at `position` in [`Expr::descendants`], and the names in scope there.
fn locate(mut node: &Expr, mut position: usize) -> (&Expr, Vec<Name>) {
    let mut scope = Vec::new();
    while position > 0 {
        position -= 1;
        for (index, child) in node.children().into_iter().enumerate() {
            let size = child.descendants().count();
            if position < size {
                scope.extend(node.binds(index));
                node = child;
                break;
            }
            position -= size;
        }
    }
    (node, scope)
}
