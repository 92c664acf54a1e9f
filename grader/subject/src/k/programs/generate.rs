//! Random programs, made by type and scope so that most of them compute something.
//!
//! Names are few, so that shadowing is common, and any operand may have an effect. A few
//! programs are damaged, so that every way of being stuck occurs.

use plkit_base::Name;
use plkit_k::{Expr, Kind, Operator, Procedure, Stage};

use super::{Trial, named};
use crate::dice::Dice;
use crate::subject::Palette;

const VARIABLES: [&str; 5] = ["x", "y", "x", "z", "x'"];
const PROCEDURES: [&str; 3] = ["f", "g", "f"];
/// The share of programs that are damaged, in percent.
const DAMAGED: usize = 15;

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Int,
    Bool,
    Unit,
    Pair,
    Nest,
}

impl Sort {
    fn fields(self) -> &'static [(&'static str, Sort)] {
        match self {
            Sort::Pair => &[("a", Sort::Int), ("x", Sort::Int)],
            Sort::Nest => &[("a", Sort::Int), ("b", Sort::Bool), ("r", Sort::Pair)],
            _ => &[],
        }
    }
}

#[derive(Clone)]
enum Meaning {
    Variable(Sort),
    /// Inside its own body a procedure has a `counter`, which a call must lower.
    Procedure {
        parameters: Vec<Sort>,
        result: Sort,
        counter: Option<Name>,
    },
    /// A procedure that must not call itself.
    Hidden,
}

/// A program with its input. In K-- each procedure has one parameter.
pub(crate) fn generate(palette: Palette, stage: Stage, dice: &mut Dice) -> Trial {
    let (size, damages) = (4 + dice.below(45), usize::from(dice.percent(DAMAGED)));
    let mut maker = Maker { palette, stage, dice, scope: Vec::new(), damages };
    let variables = if maker.has("LETV VAR") { maker.dice.below(4) } else { 0 };
    let program = *maker.program(variables, size);
    let reads = program.descendants().filter(|expr| matches!(expr.kind, Kind::Read(_))).count();
    let input = (0..(reads * 3).min(12)).map(|_| dice.between(-9, 30)).collect();
    Trial { program, input }
}

struct Maker<'d> {
    palette: Palette,
    stage: Stage,
    dice: &'d mut Dice,
    scope: Vec<(Name, Meaning)>,
    damages: usize,
}

type Node = Box<Expr>;

fn binary(operator: Operator, left: impl Into<Node>, right: impl Into<Node>) -> Node {
    Kind::Binary(operator, left.into(), right.into()).into()
}

impl Maker<'_> {
    fn has(&self, names: &str) -> bool {
        named(names).within(self.palette.allowed)
    }

    /// Some variables, perhaps a procedure, and a body that shows what became of the variables.
    fn program(&mut self, variables: usize, size: usize) -> Node {
        if variables > 0 {
            let sort = if self.scope.is_empty() { Sort::Int } else { self.sort() };
            let (x, value) = (self.variable_name(), self.expr(sort, 2));
            self.scope.push((x, Meaning::Variable(sort)));
            return Kind::Let(x, value, self.program(variables - 1, size), None).into();
        }
        let wants_calls = self.palette.focus.meets(named("CALLV CALLR LETF"));
        if self.has("LETF") && size > 6 && self.dice.percent(if wants_calls { 60 } else { 20 }) {
            let (procedure, meaning) = self.procedure(size / 3);
            self.scope.push((procedure.name, meaning));
            let variables = usize::from(self.has("LETV VAR") && self.dice.percent(40));
            return Kind::LetProc(procedure, self.program(variables, size * 2 / 3)).into();
        }
        let sort = self.sort();
        let mut body = self.expr(sort, size);
        let mut shown: Vec<Node> =
            self.variables(Sort::Int).into_iter().map(|x| Kind::Var(x).into()).collect();
        for r in self.variables(Sort::Pair).into_iter().filter(|_| self.has("FIELD")) {
            shown.extend(["a", "x"].map(|x| Kind::Field(Kind::Var(r).into(), x.into()).into()));
        }
        if self.has("WRITE SEQ") && self.dice.percent(70) {
            body = if sort == Sort::Int { Kind::Write(body).into() } else { body };
            return shown
                .into_iter()
                .fold(body, |all, it| Kind::Seq(all, Kind::Write(it).into()).into());
        }
        match sort {
            Sort::Int if self.has("SUB") => {
                shown.into_iter().fold(body, |all, it| binary(Operator::Sub, all, it))
            }
            _ if self.has("SEQ") && !shown.is_empty() => {
                Kind::Seq(body, self.dice.pick(&shown)).into()
            }
            _ => body,
        }
    }

    fn sort(&mut self) -> Sort {
        let weight = |names, weight| if self.has(names) { weight } else { 0 };
        let weights = [
            (12, Sort::Int),
            (weight("TRUE FALSE", 3), Sort::Bool),
            (weight("UNIT", 1), Sort::Unit),
            (weight("RECORD", 4), Sort::Pair),
            (weight("RECORD TRUE FALSE", 1), Sort::Nest),
        ];
        self.dice.weighted(&weights).unwrap_or(Sort::Int)
    }

    fn variable_name(&mut self) -> Name {
        // Now and then a variable hides a procedure.
        let names: &[&str] = if self.dice.percent(2) { &PROCEDURES } else { &VARIABLES };
        self.dice.pick(names).into()
    }

    fn visible(&self) -> impl Iterator<Item = &(Name, Meaning)> {
        let is_last = |at: usize| self.scope[at + 1..].iter().all(|it| it.0 != self.scope[at].0);
        (0..self.scope.len()).filter(move |&at| is_last(at)).map(|at| &self.scope[at])
    }

    fn variables(&self, sort: Sort) -> Vec<Name> {
        let fits = |meaning: &Meaning| matches!(meaning, Meaning::Variable(its) if *its == sort);
        self.visible().filter(|(_, meaning)| fits(meaning)).map(|&(name, _)| name).collect()
    }

    fn choose<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        (!items.is_empty()).then(|| self.dice.pick(items))
    }

    fn variable(&mut self, sort: Sort) -> Option<Name> {
        if self.is_damaged() {
            return Some(self.dice.pick(&["x", "y", "z", "f"]).into());
        }
        self.choose(&self.variables(sort))
    }

    fn is_damaged(&mut self) -> bool {
        let is_damaged = self.damages > 0 && self.dice.percent(8);
        self.damages -= usize::from(is_damaged);
        is_damaged
    }

    fn under(
        &mut self,
        bindings: Vec<(Name, Meaning)>,
        make: impl FnOnce(&mut Self) -> Node,
    ) -> Node {
        let outer = self.scope.len();
        self.scope.extend(bindings);
        let made = make(self);
        self.scope.truncate(outer);
        made
    }

    fn any(&mut self, size: usize) -> Node {
        let sort = self.sort();
        self.expr(sort, size)
    }

    /// An expression whose value is dropped, so it had better have an effect.
    fn statement(&mut self, size: usize) -> Node {
        let form = self.dice.pick(&[
            "ASSIGN", "ASSIGN", "WRITE", "ASSIGNF", "CALLR", "CALLV", "WHILE", "FOR", "IF",
        ]);
        let sort = if matches!(form, "WHILE" | "FOR") { Sort::Unit } else { Sort::Int };
        let made = if self.has(form) { self.form(form, sort, size.max(2) - 1) } else { None };
        made.map_or_else(|| self.any(size), Node::from)
    }

    fn expr(&mut self, sort: Sort, size: usize) -> Node {
        let sort = if self.is_damaged() {
            self.dice.pick(&[Sort::Int, Sort::Bool, Sort::Unit, Sort::Pair])
        } else {
            sort
        };
        let own: &[&str] = match sort {
            Sort::Int => &["ADD", "SUB", "MUL", "DIV", "READ", "WRITE", "ASSIGN"],
            Sort::Bool => &["EQUAL", "LESS", "NOT", "EQUAL", "LESS"],
            Sort::Unit => &["WHILE", "FOR", "WHILE", "FOR"],
            Sort::Pair | Sort::Nest => &["RECORD", "RECORD"],
        };
        let common = [
            "SEQ", "SEQ", "IF", "LETV", "LETF", "CALLV", "CALLV", "CALLR", "CALLR", "ASSIGN",
            "FIELD", "ASSIGNF",
        ];
        let weigh = |form| (if self.palette.focus.meets(named(form)) { 2 } else { 1 }, form);
        let forms: Vec<_> =
            own.iter().copied().chain(common).filter(|form| self.has(form)).map(weigh).collect();
        for _ in 0..if size > 1 { 4 } else { 0 } {
            if let Some(kind) =
                self.dice.weighted(&forms).and_then(|form| self.form(form, sort, size - 1))
            {
                return kind.into();
            }
        }
        self.leaf(sort).into()
    }

    fn leaf(&mut self, sort: Sort) -> Kind {
        if self.has("VAR")
            && self.dice.percent(65)
            && let Some(x) = self.variable(sort)
        {
            return Kind::Var(x);
        }
        match sort {
            Sort::Int if self.dice.percent(15) => Kind::Num(self.dice.between(-20, 100)),
            Sort::Int => Kind::Num(self.dice.between(0, 7)),
            Sort::Bool => Kind::Bool(self.dice.percent(50)),
            Sort::Unit if self.has("RECORD") && self.dice.percent(40) => Kind::Record(Vec::new()),
            Sort::Unit => Kind::Unit,
            Sort::Pair | Sort::Nest => self.record(sort, 0),
        }
    }

    /// One construct with parts of about `size` nodes, if the scope has what it needs.
    fn form(&mut self, form: &str, sort: Sort, size: usize) -> Option<Kind> {
        let first = 1 + self.dice.below(size);
        let second = (size - first).max(1);
        if let Some(operator) = Operator::ALL.into_iter().find(|it| it.constructor() == form) {
            let mut sorts = [Sort::Int; 2];
            if operator == Operator::Equal {
                sorts = [self.sort(); 2];
                sorts[1] = if self.dice.percent(25) { self.sort() } else { sorts[0] };
            }
            return Some(Kind::Binary(
                operator,
                self.expr(sorts[0], first),
                self.expr(sorts[1], second),
            ));
        }
        Some(match form {
            "NOT" => Kind::Not(self.expr(sort, size)),
            "READ" => Kind::Read(self.variable(sort)?),
            "WRITE" => Kind::Write(self.expr(sort, size)),
            "ASSIGN" => Kind::Assign(self.variable(sort)?, self.expr(sort, size)),
            "SEQ" => Kind::Seq(self.statement(first), self.expr(sort, second)),
            "IF" => Kind::If(
                self.expr(Sort::Bool, first),
                self.expr(sort, second / 2 + 1),
                self.expr(sort, second / 2 + 1),
            ),
            "WHILE" => self.while_loop(size)?,
            "FOR" => {
                let (x, low, high) = (
                    self.variable(Sort::Int)?,
                    self.expr(Sort::Int, first.min(3)),
                    self.expr(Sort::Int, second.min(3)),
                );
                Kind::For(x, low, high, self.statement(size))
            }
            "LETV" => {
                let (x, its) = (self.variable_name(), self.sort());
                let value = self.expr(its, first.min(second));
                let body = self.under(vec![(x, Meaning::Variable(its))], |it| {
                    it.expr(sort, first.max(second))
                });
                Kind::Let(x, value, body, None)
            }
            "LETF" => {
                let (f, meaning) = self.procedure(first);
                let body = self.under(vec![(f.name, meaning)], |it| it.expr(sort, second + 2));
                Kind::LetProc(f, body)
            }
            "CALLV" | "CALLR" => self.call(form == "CALLR", sort, size)?,
            "RECORD" => self.record(sort, size),
            _ => {
                let fields = [Sort::Pair, Sort::Nest]
                    .map(|owner| owner.fields().iter().map(move |field| (owner, field)));
                let fields: Vec<_> =
                    fields.into_iter().flatten().filter(|(_, field)| field.1 == sort).collect();
                let (owner, &(x, _)) = self.choose(&fields)?;
                let (record, x) =
                    (self.expr(owner, first / 2), if self.is_damaged() { "y" } else { x }.into());
                if form == "FIELD" {
                    Kind::Field(record, x)
                } else {
                    Kind::AssignField(record, x, self.expr(sort, second))
                }
            }
        })
    }

    fn record(&mut self, sort: Sort, size: usize) -> Kind {
        let mut fields = sort.fields().to_vec();
        fields.rotate_left(self.dice.below(2));
        Kind::Record(
            fields.into_iter().map(|(x, its)| (x.into(), *self.expr(its, size / 2))).collect(),
        )
    }

    /// A loop that counts a variable up, in its condition or in its body.
    fn while_loop(&mut self, size: usize) -> Option<Kind> {
        if !self.has("ASSIGN ADD LESS VAR SEQ") || self.dice.percent(10) {
            return Some(Kind::While(self.expr(Sort::Bool, size / 2), self.statement(size / 2)));
        }
        let (i, bound) = (self.variable(Sort::Int)?, Kind::Num(self.dice.between(1, 9)));
        let advance = Kind::Assign(
            i,
            binary(Operator::Add, Kind::Var(i), Kind::Num(self.dice.between(1, 3))),
        );
        let body = self.statement(size);
        Some(match self.dice.percent(50) {
            true => Kind::While(binary(Operator::Less, advance, bound), body),
            false => Kind::While(
                binary(Operator::Less, Kind::Var(i), bound),
                Kind::Seq(body, advance.into()).into(),
            ),
        })
    }

    /// A procedure, which may recurse on its first parameter.
    fn procedure(&mut self, size: usize) -> (Box<Procedure>, Meaning) {
        let names: &[&str] = if self.dice.percent(2) { &VARIABLES } else { &PROCEDURES };
        let f = Name::from(self.dice.pick(names));
        let mut names = ["x", "y", "z"].map(Name::from).to_vec();
        names.rotate_left(self.dice.below(3));
        names.truncate(if self.stage == Stage::MinusMinus { 1 } else { 1 + self.dice.below(3) });
        let mut sort = || if self.dice.percent(50) { Sort::Int } else { self.sort() };
        let (parameters, result): (Vec<Sort>, _) = (names.iter().map(|_| sort()).collect(), sort());
        let meaning =
            |counter| Meaning::Procedure { parameters: parameters.clone(), result, counter };
        let mut scope: Vec<_> =
            names.iter().zip(&parameters).map(|(&x, &its)| (x, Meaning::Variable(its))).collect();
        scope.push((f, Meaning::Hidden));
        let recurses =
            self.has("IF LESS SUB VAR") && parameters[0] == Sort::Int && self.dice.percent(35);
        let body = self.under(scope, |it| match recurses {
            true => {
                let step =
                    it.under(vec![(f, meaning(Some(names[0])))], |it| it.expr(result, size + 3));
                Kind::If(
                    binary(Operator::Less, Kind::Var(names[0]), Kind::Num(1)),
                    it.expr(result, 2),
                    step,
                )
                .into()
            }
            false if it.has("SEQ") && it.dice.percent(50) => {
                Kind::Seq(it.statement(size), it.expr(result, 2)).into()
            }
            false => it.expr(result, size),
        });
        (Box::new(Procedure::new(f, names, *body)), meaning(None))
    }

    fn call(&mut self, by_reference: bool, sort: Sort, size: usize) -> Option<Kind> {
        let fitting = self.visible().filter_map(|(f, meaning)| match meaning {
            Meaning::Procedure { parameters, result, counter } if *result == sort => {
                Some((*f, parameters.clone(), *counter))
            }
            _ => None,
        });
        let (mut f, mut parameters, counter) = self.choose(&fitting.collect::<Vec<_>>())?;
        if self.is_damaged() {
            match self.stage {
                Stage::MinusMinus => f = self.variable_name(),
                _ => parameters.resize(1 + self.dice.below(3), Sort::Int),
            }
        }
        let lower = |n| binary(Operator::Sub, Kind::Var(n), Kind::Num(1));
        if !by_reference {
            let mut all: Vec<Expr> =
                parameters.iter().map(|&its| *self.expr(its, size / parameters.len())).collect();
            if let Some(n) = counter {
                all[0] = *lower(n);
            }
            return Some(Kind::Call(f, all));
        }
        let mut all: Vec<Name> =
            parameters.iter().map(|&its| self.variable(its)).collect::<Option<_>>()?;
        let Some(n) = counter else { return Some(Kind::CallByReference(f, all)) };
        all[0] = n;
        Some(Kind::Seq(Kind::Assign(n, lower(n)).into(), Kind::CallByReference(f, all).into()))
    }
}
