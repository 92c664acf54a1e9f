//! What a declaration may leave open until its end: the type of an overloaded operator, and the
//! labels of a record.
//!
//! Where code depends on such a choice it gets a hole: a variable or a field index from [`HOLE`]
//! upward, which is replaced before the code leaves this crate.

use plkit_base::{Category, Diagnostic, Name, Span, grow};
use plkit_nml_core::{Binding, Expr, Kind, Number, Pattern, Rule, Var};
use plkit_typesys::{Level, Type};

use crate::messages::{Expected, Names, rejection};
use crate::types::Head;
use crate::{Checked, Elaborator};

const HOLE: u32 = 1 << 31;

pub(crate) type Overloaded = fn(Number) -> Kind;

#[derive(Clone, Copy)]
pub(crate) enum Hole {
    Number(Type, Overloaded),
    /// A record, and the label whose index is wanted.
    Record(Type, Option<Name>, Span),
}

/// Where a value is dropped.
#[derive(Clone, Copy)]
pub(crate) enum Dropped {
    IfWithoutElse,
    InOnlyElement,
}

enum Filling {
    Number(Number, Overloaded),
    Index(u32),
}

impl Elaborator {
    fn hole(&mut self, hole: Hole) -> u32 {
        self.work.holes.push(hole);
        HOLE + self.work.holes.len() as u32 - 1
    }

    fn number(&mut self, ty: Type) -> Option<Number> {
        self.head(ty).map(|head| if head == Head::Real { Number::Real } else { Number::Int })
    }

    pub(crate) fn overloaded(&mut self, ty: Type, code: Overloaded) -> Kind {
        self.number(ty).map_or_else(|| Kind::Var(Var(self.hole(Hole::Number(ty, code)))), code)
    }

    fn known_index(&mut self, record: Type, label: Option<Name>) -> Option<u32> {
        let (head, parts) = self.types.view(record)?;
        label.map_or(Some(0), |label| Some(head.position(parts.len(), label)? as u32))
    }

    /// The index of a label that the record is already required to have.
    pub(crate) fn field_index(&mut self, record: Type, label: Option<Name>, span: Span) -> u32 {
        self.known_index(record, label)
            .unwrap_or_else(|| self.hole(Hole::Record(record, label, span)))
    }

    /// Keeps the records that are still open, from the hole `first` on, from being generalised.
    pub(crate) fn pin_open_records(&mut self, first: usize, level: Level) {
        for index in first..self.work.holes.len() {
            if let Hole::Record(record, ..) = self.work.holes[index]
                && self.types.view(record).is_none()
            {
                self.types.pin(record, level);
            }
        }
    }

    pub(crate) fn has_open_holes(&mut self) -> bool {
        self.work
            .holes
            .iter()
            .any(|&(Hole::Number(ty, _) | Hole::Record(ty, ..))| self.types.view(ty).is_none())
    }

    /// Ends a top-level or structure-level declaration, whose code starts at the binding `first`.
    pub(crate) fn settle(&mut self, first: usize) -> Checked<()> {
        let holes = std::mem::take(&mut self.work.holes);
        let fillings = holes.into_iter().map(|hole| self.filling(hole));
        let fillings = Fillings(fillings.collect::<Checked<_>>()?);
        if !fillings.0.is_empty() {
            fillings.bindings(&mut self.work.bindings[first..]);
        }
        for (ty, span, place) in std::mem::take(&mut self.work.dropped) {
            if self.wants_warnings() && self.head(ty).is_some_and(|head| head != Head::Unit) {
                self.warn_of_dropped(ty, span, place);
            }
        }
        self.work.patterns.clear();
        Ok(())
    }

    fn filling(&mut self, hole: Hole) -> Checked<Filling> {
        match hole {
            Hole::Number(ty, code) => {
                if self.number(ty).is_none() {
                    let int = self.types.construct(Head::Int, &[], None);
                    self.agree(Expected(ty, Span::default()), int, Span::default())?;
                }
                Ok(Filling::Number(self.number(ty).unwrap_or(Number::Int), code))
            }
            Hole::Record(record, label, span) => {
                self.known_index(record, label).map(Filling::Index).ok_or_else(|| {
                    let help = "give its type, as in `(p : {x: int, y: int})` or `(p : int * int)`";
                    rejection(span, "it is not known what fields this record has", help)
                })
            }
        }
    }

    fn warn_of_dropped(&mut self, ty: Type, span: Span, place: Dropped) {
        let (message, help) = match place {
            Dropped::IfWithoutElse => {
                ("an `if` without `else` gives `()`", "add an `else`, or use `ignore`")
            }
            Dropped::InOnlyElement => {
                ("`;` makes a sequence, so this is one element", "separate elements with `,`")
            }
        };
        let remark = format!("this {} is dropped", self.describe(ty, &mut Names::default()));
        let warning = Diagnostic::new(Category::Warning, message).label(span, remark);
        self.work.warnings.push(warning.help(help));
    }
}

struct Fillings(Vec<Filling>);

impl Fillings {
    fn get(&self, number: u32) -> Option<&Filling> {
        self.0.get(number.checked_sub(HOLE)? as usize)
    }

    fn index(&self, index: &mut u32) {
        if let Some(Filling::Index(known)) = self.get(*index) {
            *index = *known;
        }
    }

    fn bindings(&self, bindings: &mut [Binding]) {
        for binding in bindings {
            match binding {
                Binding::Val(pattern, value) => {
                    self.pattern(pattern);
                    self.expression(value);
                }
                Binding::Rec(group) => self.all(group.iter_mut().map(|(_, own)| &mut own.body)),
            }
        }
    }

    fn all<'a>(&self, expressions: impl IntoIterator<Item = &'a mut Expr>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn rules(&self, rules: &mut [Rule]) {
        for rule in rules {
            rule.patterns.iter_mut().for_each(|pattern| self.pattern(pattern));
            self.expression(&mut rule.body);
        }
    }

    fn expression(&self, expression: &mut Expr) {
        grow(|| match &mut expression.kind {
            Kind::Var(Var(number)) => {
                if let Some(Filling::Number(ty, code)) = self.get(*number) {
                    expression.kind = code(*ty);
                }
            }
            Kind::Int(_) | Kind::Real(_) | Kind::Str(_) => {}
            Kind::Primitive(_) | Kind::Constructor(_) | Kind::Exception(..) => {}
            Kind::Fn(function) => self.expression(&mut function.body),
            Kind::Apply(function, rest) => self.all(rest.iter_mut().chain([&mut **function])),
            Kind::Record(fields) => self.all(fields.iter_mut().map(|(_, field)| field)),
            Kind::Field(record, index) => {
                self.index(index);
                self.expression(record);
            }
            Kind::Update(record, index, value) => {
                self.index(index);
                self.all([&mut **record, &mut **value]);
            }
            Kind::List(elements) | Kind::Array(elements) => self.all(elements),
            Kind::Let(bindings, body) => {
                self.bindings(bindings);
                self.expression(body);
            }
            Kind::If(parts) => self.all(parts.iter_mut()),
            Kind::While(parts) => self.all(parts.iter_mut()),
            Kind::For(_, parts) => self.all(parts.iter_mut()),
            Kind::Raise(exception) => self.expression(exception),
            Kind::Match(subjects, rules) => {
                self.all(subjects);
                self.rules(rules);
            }
            Kind::Handle(body, rules) => {
                self.expression(body);
                self.rules(rules);
            }
        });
    }

    fn pattern(&self, pattern: &mut Pattern) {
        grow(|| match pattern {
            Pattern::Any | Pattern::Int(_) | Pattern::Str(_) => {}
            Pattern::Record(fields) => {
                for (index, field) in fields {
                    self.index(index);
                    self.pattern(field);
                }
            }
            Pattern::Array(elements) => elements.iter_mut().for_each(|part| self.pattern(part)),
            Pattern::Or(left, right) => {
                [left, right].into_iter().for_each(|side| self.pattern(side))
            }
            Pattern::Bind(_, inner)
            | Pattern::Constructor(_, inner)
            | Pattern::Exception(_, inner)
            | Pattern::Ref(inner) => self.pattern(inner),
        });
    }
}
