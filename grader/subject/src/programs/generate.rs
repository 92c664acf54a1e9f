//! Random programs, made by type and scope so that they compute something.
//!
//! A program has few names, so that shadowing is common. Functions are passed and returned, so
//! that closures escape their scope. A few programs are then damaged, so that no rule applies.

use plkit_base::Name;
use plkit_syntax::{Definition, Expr, Form, Function, Kind};

use super::rewrite::{lower, number, operator, replace, variable};
use super::types::Type;
use crate::dice::Dice;
use crate::subject::Palette;

/// Sets of names. Some differ only by a prime, by case or by length.
const NAMES: &[[&str; 4]] = &[
    ["x", "y", "f", "g"],
    ["x", "y", "f", "g"],
    ["x", "y", "f", "g"],
    ["x", "x'", "f", "f'"],
    ["a", "A", "ab", "ba"],
];

/// A random program, damaged with the given chance in percent.
pub(crate) fn generate(palette: Palette, damage: usize, dice: &mut Dice) -> Expr {
    let names = dice.pick(NAMES).map(Name::from);
    let mut maker = Maker { palette, dice, names, scope: Vec::new() };
    let mut result = maker.any_type();
    while !result.is_visible() && !maker.dice.percent(3) {
        result = maker.any_type();
    }
    let size = 6 + maker.dice.below(36);
    let watches = maker.is_stateful() && maker.dice.percent(60);
    let mut program =
        if watches { maker.watching_a_cell(size) } else { maker.expression(&result, size) };
    if maker.dice.percent(damage) {
        program = maker.damage(&program);
    }
    lower(program, palette.allowed)
}

/// What a name in scope stands for.
#[derive(Clone)]
pub(super) enum Meaning {
    Value(Type),
    /// A function that counts its integer argument down, with this result.
    Countdown(Type),
    /// The same, from inside its `letrec`, where it must be called on `counter - 1`.
    Recursion {
        counter: Name,
        result: Type,
    },
    /// A function that must not be called here, lest the program never end.
    Untouchable,
}

pub(super) struct Maker<'d> {
    pub(super) palette: Palette,
    pub(super) dice: &'d mut Dice,
    names: [Name; 4],
    scope: Vec<(Name, Meaning)>,
}

impl Maker<'_> {
    fn any_type(&mut self) -> Type {
        Type::random(self.palette.allowed, 2, self.dice)
    }

    /// Functions mostly get the later names, but any name may shadow any other.
    pub(super) fn name_for(&mut self, bound: &Type) -> Name {
        let usual = if matches!(bound, Type::Arrow(..)) { 2..4 } else { 0..2 };
        let range = if self.dice.percent(85) { usual } else { 0..4 };
        self.dice.pick(&self.names[range])
    }

    pub(super) fn with<T>(
        &mut self,
        bindings: &[(Name, Meaning)],
        make: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.scope.extend_from_slice(bindings);
        let made = make(self);
        self.scope.truncate(self.scope.len() - bindings.len());
        made
    }

    /// The bindings that are not shadowed.
    pub(super) fn visible(&self) -> Vec<(Name, Meaning)> {
        let newest = |name: &Name| self.scope.iter().rfind(|(bound, _)| bound == name).cloned();
        self.names.iter().filter_map(newest).collect()
    }

    /// Shares `size` nodes, less one for the root, between two parts.
    fn split(&mut self, size: usize) -> (usize, usize) {
        let first = 1 + self.dice.below(size.saturating_sub(2));
        (first, size.saturating_sub(first + 1))
    }

    pub(super) fn expression(&mut self, wanted: &Type, size: usize) -> Expr {
        if (size <= 2 || self.dice.percent(if size < 10 { 50 } else { 10 }))
            && let Some(usage) = self.use_of_name(wanted, size)
        {
            return usage;
        }
        let made = match self.choose_form(wanted, size) {
            Some(Form::Deref | Form::Load | Form::Field) => self.read(wanted, size),
            Some(Form::SetRef | Form::Assign | Form::Store | Form::SetField) => {
                self.write(wanted, size)
            }
            Some(Form::CallRef) => self.call_by_reference(wanted, size),
            Some(form) => Some(self.construct(form, wanted, size)),
            None if self.is_stateful() && self.dice.percent(60) => self.read_in_scope(wanted),
            None => None,
        };
        made.unwrap_or_else(|| self.constant(wanted))
    }

    fn choose_form(&mut self, wanted: &Type, size: usize) -> Option<Form> {
        use Form::*;
        // Each is a form, its weight, and the least size that does it justice.
        let own: &[(Form, usize, usize)] = match wanted {
            Type::Int => &[(Add, 5, 3), (Sub, 5, 3), (Mul, 3, 3), (Div, 2, 3)],
            Type::Bool => {
                &[(IsZero, 6, 2), (Equal, 6, 3), (Less, 6, 3), (Not, 3, 2), (IsNil, 3, 2)]
            }
            Type::Unit => &[(Print, 12, 2)],
            Type::List(_) => &[(Cons, 8, 3), (Append, 5, 5), (Tail, 2, 5)],
            Type::Arrow(..) => &[(Fun, 14, 2)],
            Type::Ref(_) => &[(Ref, 8, 2), (New, 8, 2)],
            Type::Record(_) => &[(Record, 8, 3)],
        };
        let general = [
            (Let, 9, 5),
            (If, 3, 5),
            (Call, 3, 5),
            (Letrec, 3, 10),
            (Mutual, 2, 16),
            (Seq, 3, 4),
            (Head, 1, 4),
        ];
        let stateful = [
            (Deref, 2, 3),
            (Load, 1, 3),
            (Field, 1, 4),
            (SetRef, 6, 3),
            (Assign, 4, 3),
            (Store, 1, 4),
            (SetField, 1, 4),
            (CallRef, 3, 5),
        ];
        let weigh = |&(form, weight, least): &(Form, usize, usize)| {
            let possible = self.palette.allowed.has(form) && size >= least;
            (
                weight * usize::from(possible) * if self.palette.focus.has(form) { 2 } else { 1 },
                form,
            )
        };
        let choices: Vec<_> = own.iter().chain(&general).chain(&stateful).map(weigh).collect();
        self.dice.weighted(&choices)
    }

    fn construct(&mut self, form: Form, wanted: &Type, size: usize) -> Expr {
        let (left, right) = self.split(size);
        let binary = |maker: &mut Self, first: &Type, second: &Type| {
            operator(form, [maker.expression(first, left), maker.expression(second, right)])
        };
        match (form, wanted) {
            (Form::Let, _) => self.let_in(wanted, left.min(right), left.max(right)),
            (Form::Letrec, _) => self.letrec(1, wanted, size),
            (Form::Mutual, _) => self.letrec(2, wanted, size),
            (Form::Fun, Type::Arrow(from, to)) => self.function(from, to, size - 1),
            (_, Type::Ref(content)) if matches!(form, Form::Ref | Form::New) => {
                self.location(content, size - 1)
            }
            (Form::Record, Type::Record(fields)) => self.record(fields, size - 1),
            (Form::If, _) => {
                let test = self.expression(&Type::Bool, 2 + left / 3);
                operator(
                    form,
                    [test, self.expression(wanted, left * 2 / 3), self.expression(wanted, right)],
                )
            }
            (Form::Call, _) => {
                let argument = self.any_type();
                binary(self, &Type::arrow(argument.clone(), wanted.clone()), &argument)
            }
            (Form::Seq, _) => operator(form, [self.effect(left), self.expression(wanted, right)]),
            (Form::Equal, _) => {
                let element = self.dice.pick(&[Type::Int, Type::Int, Type::Bool]);
                let lists = self.palette.allowed.has(Form::Nil) && self.dice.percent(40);
                let compared = if lists { Type::list(element) } else { element };
                binary(self, &compared, &compared)
            }
            (Form::Cons, Type::List(element)) => binary(self, element, wanted),
            (Form::Append, _) => binary(self, wanted, wanted),
            (Form::Head, _) => {
                operator(form, [self.expression(&Type::list(wanted.clone()), size - 1)])
            }
            (Form::Tail | Form::Not, _) => operator(form, [self.expression(wanted, size - 1)]),
            (Form::IsNil, _) => {
                let list = Type::list(self.any_type());
                operator(form, [self.expression(&list, size - 1)])
            }
            (Form::IsZero | Form::Print, _) => {
                operator(form, [self.expression(&Type::Int, size - 1)])
            }
            _ => binary(self, &Type::Int, &Type::Int),
        }
    }

    /// An expression whose value is thrown away.
    fn effect(&mut self, size: usize) -> Expr {
        if self.is_stateful()
            && self.dice.percent(80)
            && let Some(mutation) = self.mutation(size)
        {
            return mutation;
        }
        let prints = self.palette.allowed.has(Form::Print) && self.dice.percent(80);
        let discarded = if prints { Type::Unit } else { self.any_type() };
        self.expression(&discarded, size.max(2))
    }

    fn constant(&mut self, wanted: &Type) -> Expr {
        match wanted {
            Type::Int => number(match self.dice.below(20) {
                0..3 => 0,
                3..6 => -1 - self.dice.below(9) as i64,
                6 => self.dice.below(2000) as i64,
                _ => 1 + self.dice.below(9) as i64,
            }),
            Type::Bool => operator(self.dice.pick(&[Form::True, Form::False]), []),
            Type::Unit if self.palette.allowed.has(Form::Unit) => operator(Form::Unit, []),
            Type::Unit => operator(Form::Print, [self.constant(&Type::Int)]),
            Type::List(element)
                if self.palette.allowed.has(Form::Cons) && self.dice.percent(55) =>
            {
                operator(Form::Cons, [self.expression(element, 1), self.constant(wanted)])
            }
            Type::List(_) => operator(Form::Nil, []),
            Type::Arrow(from, to) => self.function(from, to, 1),
            Type::Ref(content) => self.location(content, 1),
            Type::Record(fields) => self.record(fields, 2),
        }
    }

    /// A name in scope, applied to as many arguments as it takes to get the wanted type.
    fn use_of_name(&mut self, wanted: &Type, size: usize) -> Option<Expr> {
        let mut uses = Vec::new();
        for (name, meaning) in self.visible() {
            let called = |argument| operator(Form::Call, [variable(name), argument]);
            let (weight, start, mut gives) = match meaning {
                Meaning::Value(its) => (2, variable(name), its),
                Meaning::Countdown(result) if *wanted == Type::arrow(Type::Int, result.clone()) => {
                    (2, variable(name), wanted.clone())
                }
                Meaning::Countdown(result) => {
                    (8, called(number(self.dice.below(4) as i64)), result)
                }
                Meaning::Recursion { counter, result } => {
                    (8, called(operator(Form::Sub, [variable(counter), number(1)])), result)
                }
                Meaning::Untouchable => continue,
            };
            let mut arguments = Vec::new();
            while let Type::Arrow(from, to) = gives.clone()
                && gives != *wanted
                && size > 1
            {
                arguments.push(from);
                gives = Type::clone(&to);
            }
            if gives == *wanted && (size <= 3 || weight > 2 || !arguments.is_empty()) {
                uses.push((weight + 4 * arguments.len(), (start, arguments)));
            }
        }
        let (start, arguments) = self.dice.weighted(&uses).filter(|_| self.dice.percent(85))?;
        let each = size.saturating_sub(2) / arguments.len().max(1);
        Some(arguments.iter().fold(start, |callee, from| {
            operator(Form::Call, [callee, self.expression(from, each)])
        }))
    }

    fn let_in(&mut self, wanted: &Type, bound_size: usize, body_size: usize) -> Expr {
        let its = match self.any_type() {
            // A function is of use only if it can give what the body needs.
            Type::Arrow(from, _) if self.dice.percent(60) => {
                Type::Arrow(from, wanted.clone().into())
            }
            other => other,
        };
        let x = self.name_for(&its);
        let bound = self.expression(&its, bound_size);
        let body =
            self.with(&[(x, Meaning::Value(its))], |maker| maker.expression(wanted, body_size));
        Kind::Let(x, bound.into(), body.into()).into()
    }

    fn function(&mut self, from: &Type, to: &Type, size: usize) -> Expr {
        let x = self.name_for(from);
        let body =
            self.with(&[(x, Meaning::Value(from.clone()))], |maker| maker.expression(to, size));
        Kind::Fun(Function::new(x, body).into()).into()
    }

    /// `letrec f(x) = if iszero x then ... else ... f (x - 1) ... in ...`, with `count` functions.
    fn letrec(&mut self, count: usize, wanted: &Type, size: usize) -> Expr {
        let first = self.dice.below(2);
        let names: Vec<Name> =
            (0..count).map(|index| self.names[2 + (first + index) % 2]).collect();
        let result = if self.dice.percent(70) { wanted.clone() } else { self.any_type() };
        let all = |meaning: Meaning| {
            names.iter().map(|&name| (name, meaning.clone())).collect::<Vec<_>>()
        };
        let each = size / (2 * count + 1);
        let mut group = Vec::new();
        for &name in &names {
            let counter = self.dice.pick(&self.names[..2]);
            let mut branch = |meaning, size| {
                let bindings = [all(meaning), vec![(counter, Meaning::Value(Type::Int))]].concat();
                self.with(&bindings, |maker| maker.expression(&result, size))
            };
            let base = branch(Meaning::Untouchable, each / 2);
            let step = branch(Meaning::Recursion { counter, result: result.clone() }, each + 1);
            let body =
                operator(Form::If, [operator(Form::IsZero, [variable(counter)]), base, step]);
            group.push(Definition { name, result: None, function: Function::new(counter, body) });
        }
        let body =
            self.with(&all(Meaning::Countdown(result)), |maker| maker.expression(wanted, size / 3));
        Kind::Letrec(group.into(), body.into()).into()
    }

    /// Replaces one node by a name that may be out of scope, or by a value of any type.
    fn damage(&mut self, program: &Expr) -> Expr {
        let position = self.dice.below(program.descendants().count());
        let replacement = if self.palette.allowed.has(Form::Var) && self.dice.percent(60) {
            variable(self.dice.pick(&self.names))
        } else {
            let other = self.any_type();
            self.constant(&other)
        };
        replace(program, position, replacement)
    }
}
