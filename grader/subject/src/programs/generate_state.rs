//! The part of the generator that allocates, reads and writes cells.

use plkit_base::Name;
use plkit_syntax::{Expr, Form, Kind};

use super::generate::{Maker, Meaning};
use super::rewrite::{operator, variable};
use super::types::{FIELDS, Type};

/// Something that can stand left of `:=`.
#[derive(Clone)]
enum Place {
    Variable(Name),
    /// The cell that this expression is the location of.
    Pointee(Expr),
    Field(Expr, Name),
}

impl Maker<'_> {
    /// Whichever of two spellings of one rule the language has.
    fn spelling(&self, in_ref: Form, in_ptr: Form) -> Form {
        if self.palette.allowed.has(in_ref) { in_ref } else { in_ptr }
    }

    pub(super) fn is_stateful(&self) -> bool {
        [Form::Ref, Form::Assign, Form::New, Form::Record]
            .iter()
            .any(|&form| self.palette.allowed.has(form))
    }

    /// The places that the names in scope lead to, with the types of their contents.
    fn places(&self) -> Vec<(Place, Type)> {
        let mut places = Vec::new();
        for (x, meaning) in self.visible() {
            let Meaning::Value(its) = meaning else { continue };
            match &its {
                Type::Ref(content) => {
                    places.push((Place::Pointee(variable(x)), Type::clone(content)))
                }
                Type::Record(fields) => {
                    let each = FIELDS.iter().zip(fields.iter());
                    places.extend(each.map(|(name, ty)| {
                        (Place::Field(variable(x), Name::from(name)), ty.clone())
                    }));
                }
                _ => {}
            }
            if self.palette.allowed.has(Form::Assign) {
                places.push((Place::Variable(x), its));
            }
        }
        places
    }

    /// A place for the type: mostly one in scope, where a write can be seen later.
    fn place(&mut self, content: &Type, size: usize) -> Option<Place> {
        let mut places = self.places();
        places.retain(|(_, its)| its == content);
        if !places.is_empty() && (size < 4 || self.dice.percent(70)) {
            return Some(self.dice.pick(&places).0);
        }
        let allowed = self.palette.allowed;
        if allowed.has(Form::Record) && self.dice.percent(50) {
            let (mut fields, index) = ([Type::Int, Type::Int], self.dice.below(2));
            fields[index] = content.clone();
            Some(Place::Field(
                self.expression(&Type::Record(fields.into()), size),
                FIELDS[index].into(),
            ))
        } else if allowed.has(Form::Ref) || allowed.has(Form::New) {
            Some(Place::Pointee(self.expression(&Type::Ref(content.clone().into()), size)))
        } else {
            None
        }
    }

    fn content_of(&self, place: Place) -> Expr {
        match place {
            Place::Variable(x) => variable(x),
            Place::Pointee(location) => {
                operator(self.spelling(Form::Deref, Form::Load), [location])
            }
            Place::Field(record, x) => Kind::Field(record.into(), x).into(),
        }
    }

    fn store(&self, place: Place, value: Expr) -> Expr {
        match place {
            Place::Variable(x) => Kind::Assign(x, value.into()).into(),
            Place::Pointee(location) => {
                operator(self.spelling(Form::SetRef, Form::Store), [location, value])
            }
            Place::Field(record, x) => Kind::SetField(record.into(), x, value.into()).into(),
        }
    }

    pub(super) fn read(&mut self, wanted: &Type, size: usize) -> Option<Expr> {
        self.place(wanted, size - 1).map(|place| self.content_of(place))
    }

    /// What a name in scope leads to, without any further construct.
    pub(super) fn read_in_scope(&mut self, wanted: &Type) -> Option<Expr> {
        let places: Vec<_> = self
            .places()
            .into_iter()
            .filter(|(_, its)| its == wanted)
            .map(|(place, _)| (1, place))
            .collect();
        self.dice.weighted(&places).map(|place| self.content_of(place))
    }

    pub(super) fn write(&mut self, wanted: &Type, size: usize) -> Option<Expr> {
        let place = self.place(wanted, size / 2)?;
        let value = self.expression(wanted, size / 2 + 1);
        Some(self.store(place, value))
    }

    /// A write to some place in scope.
    pub(super) fn mutation(&mut self, size: usize) -> Option<Expr> {
        let places: Vec<_> = self.places().into_iter().map(|place| (1, place)).collect();
        let (place, content) = self.dice.weighted(&places)?;
        let value = self.expression(&content, size);
        Some(self.store(place, value))
    }

    /// `ref E`, `new E` or `&x`.
    pub(super) fn location(&mut self, content: &Type, size: usize) -> Expr {
        let is_variable = |(x, meaning): (Name, Meaning)| {
            matches!(meaning, Meaning::Value(its) if its == *content).then_some((1, x))
        };
        let variables: Vec<_> = self.visible().into_iter().filter_map(is_variable).collect();
        match self.dice.weighted(&variables) {
            Some(x) if self.palette.allowed.has(Form::Address) && self.dice.percent(60) => {
                Kind::Address(x).into()
            }
            _ => operator(self.spelling(Form::Ref, Form::New), [self.expression(content, size)]),
        }
    }

    pub(super) fn record(&mut self, fields: &[Type; 2], size: usize) -> Expr {
        let order = self.dice.pick(&[[0, 1], [1, 0]]);
        Kind::Record(
            order
                .map(|index| (FIELDS[index].into(), self.expression(&fields[index], size / 2)))
                .into(),
        )
        .into()
    }

    pub(super) fn call_by_reference(&mut self, wanted: &Type, size: usize) -> Option<Expr> {
        let value = |(x, meaning)| {
            if let Meaning::Value(its) = meaning { Some((1, (x, its))) } else { None }
        };
        let variables: Vec<_> = self.visible().into_iter().filter_map(value).collect();
        let (y, its) = self.dice.weighted(&variables)?;
        Some(
            Kind::CallRef(self.expression(&Type::arrow(its, wanted.clone()), size - 1).into(), y)
                .into(),
        )
    }

    /// `let x = <a cell> in E + <what the cell holds>`, so that every write to it shows.
    pub(super) fn watching_a_cell(&mut self, size: usize) -> Expr {
        let x = self.name_for(&Type::Int);
        let cell = if self.palette.allowed.has(Form::Assign) {
            Type::Int
        } else {
            Type::Ref(Type::Int.into())
        };
        let initial = self.expression(&cell, 1);
        let body = self
            .with(&[(x, Meaning::Value(cell.clone()))], |maker| maker.expression(&Type::Int, size));
        let last = self.content_of(if cell == Type::Int {
            Place::Variable(x)
        } else {
            Place::Pointee(variable(x))
        });
        Kind::Let(x, initial.into(), operator(Form::Add, [body, last]).into()).into()
    }
}
