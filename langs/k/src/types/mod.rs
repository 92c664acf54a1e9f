//! What K adds: `Γ ⊢ E : T`.
//!
//! Every procedure is annotated and types are equal by name, so there is nothing to unify. Only
//! `{}`, a record and `malloc` could have several types, and they take the one that is expected.

mod records;

use plkit_base::{Category, Diagnostic, Name, Span, brief, grow};
use rustc_hash::FxHashMap;

use crate::ast::{Annotation, Type};
use crate::printer::commas;
use crate::stuck::{construct, misnamed, no_field, wrong_count};
use crate::{Expr, Kind, Operator, Procedure, Program};
use records::{Records, error, field_names};

type Checked<T> = Result<T, Box<Diagnostic>>;

/// The type of a program of K.
pub fn type_of(program: &Program) -> Result<Type, Diagnostic> {
    let check =
        |records| Checker { records, scope: FxHashMap::default() }.infer(&program.body, None);
    Records::new(&program.declarations).and_then(check).map_err(|error| *error)
}

fn named(base: &str) -> Type {
    Type { base: base.into(), locs: 0 }
}

fn loc(ty: Type) -> Type {
    Type { locs: ty.locs + 1, ..ty }
}

#[derive(Clone, Copy)]
enum Meaning<'p> {
    Variable(Type),
    Procedure(&'p [Name], &'p [Annotation], Type),
}

struct Checker<'p> {
    records: Records<'p>,
    /// Γ: the meanings of each name, the innermost last.
    scope: FxHashMap<Name, Vec<Meaning<'p>>>,
}

impl<'p> Checker<'p> {
    fn infer(&mut self, expr: &'p Expr, expected: Option<Type>) -> Checked<Type> {
        grow(|| self.rule(expr, expected))
    }

    fn rule(&mut self, e: &'p Expr, expected: Option<Type>) -> Checked<Type> {
        match &e.kind {
            Kind::Num(_) => Ok(named("int")),
            Kind::Bool(_) => Ok(named("bool")),
            Kind::Unit => Ok(named("unit")),
            Kind::Var(x) => self.variable(e, *x),
            Kind::Binary(operator, left, right) => self.binary(e, *operator, left, right),
            Kind::Not(operand) => self.must(e, operand, named("bool")),
            Kind::Negate(operand) | Kind::Write(operand) => self.must(e, operand, named("int")),
            Kind::Assign(x, value) => self.must(e, value, self.variable(e, *x)?),
            Kind::Seq(first, second) => {
                self.infer(first, None).and_then(|_| self.infer(second, expected))
            }
            Kind::If(condition, yes, no) => {
                self.must(e, condition, named("bool"))?;
                self.infer(yes, expected).and_then(|ty| self.must(e, no, ty))
            }
            Kind::While(condition, body) => {
                self.must(e, condition, named("bool"))?;
                self.infer(body, None).map(|_| named("unit"))
            }
            Kind::For(x, low, high, body) => {
                let int = self.variable_must(e, *x, named("int"))?;
                self.must(e, low, int)?;
                self.must(e, high, int)?;
                self.infer(body, None).map(|_| named("unit"))
            }
            Kind::Let(x, value, body, annotation) => {
                let ty = match annotation {
                    Some(annotation) => self.must(e, value, self.records.resolve(annotation)?)?,
                    None => self.infer(value, None)?,
                };
                self.under(&[(*x, Meaning::Variable(ty))], |this| this.infer(body, expected))
            }
            Kind::LetProc(procedure, body) => {
                let f = (procedure.name, self.procedure(e, procedure)?);
                self.under(&[f], |this| this.infer(body, expected))
            }
            Kind::Call(f, all) => self.call(e, *f, all, |this, it, ty| this.must(e, it, ty)),
            Kind::CallByReference(f, all) => {
                self.call(e, *f, all, |this, y, ty| this.variable_must(e, *y, ty))
            }
            Kind::Read(x) => self.variable_must(e, *x, named("int")),
            Kind::Record(fields) if fields.is_empty() => {
                Ok(expected.filter(|&ty| self.records.of(ty).is_some()).unwrap_or(named("unit")))
            }
            Kind::Record(fields) => self.record(e, fields, expected),
            Kind::Field(record, x) => self.field(e, record, *x),
            Kind::AssignField(record, x, value) => {
                self.field(e, record, *x).and_then(|ty| self.must(e, value, ty))
            }
            Kind::AddressOf(x) => self.variable(e, *x).map(loc),
            Kind::AddressOfField(record, x) => self.field(e, record, *x).map(loc),
            Kind::Load(pointer) => self.target(e, pointer),
            Kind::Store(pointer, value) => {
                self.target(e, pointer).and_then(|ty| self.must(e, value, ty))
            }
            Kind::Malloc(size) => {
                let int = self.must(e, size, named("int"))?;
                Ok(expected.filter(|ty| ty.locs > 0).unwrap_or(loc(int)))
            }
            Kind::Free(pointer) => self.target(e, pointer).map(|_| named("unit")),
        }
    }

    /// "`operand` must be `wanted`", by the rule for `e`.
    fn must(&mut self, e: &Expr, operand: &'p Expr, wanted: Type) -> Checked<Type> {
        let found = self.infer(operand, Some(wanted))?;
        same(e, operand.span, "this", found, wanted)
    }

    fn variable_must(&self, e: &Expr, x: Name, wanted: Type) -> Checked<Type> {
        same(e, e.span, &format!("`{x}`"), self.variable(e, x)?, wanted)
    }

    fn under<T>(
        &mut self,
        bindings: &[(Name, Meaning<'p>)],
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        bindings.iter().for_each(|&(x, meaning)| self.scope.entry(x).or_default().push(meaning));
        let checked = check(self);
        for (x, _) in bindings {
            self.scope.get_mut(x).and_then(Vec::pop);
        }
        checked
    }

    fn meaning(&self, name: Name) -> Option<Meaning<'p>> {
        self.scope.get(&name)?.last().copied()
    }

    fn misnamed(&self, e: &Expr, name: Name) -> Box<Diagnostic> {
        let is_procedure = self.meaning(name).map(|it| matches!(it, Meaning::Procedure(..)));
        let known = self.scope.keys().copied().filter(|&known| self.meaning(known).is_some());
        Box::new(misnamed(Category::Type, e, name, is_procedure, known))
    }

    fn variable(&self, e: &Expr, x: Name) -> Checked<Type> {
        match self.meaning(x) {
            Some(Meaning::Variable(ty)) => Ok(ty),
            _ => Err(self.misnamed(e, x)),
        }
    }

    fn binary(
        &mut self,
        e: &Expr,
        operator: Operator,
        left: &'p Expr,
        right: &'p Expr,
    ) -> Checked<Type> {
        let (first, int) = (self.infer(left, None)?, named("int"));
        match operator {
            Operator::Equal => return self.must(e, right, first).map(|_| named("bool")),
            Operator::Add | Operator::Sub if first.locs > 0 => {
                return self.must(e, right, int).map(|_| first);
            }
            _ => same(e, left.span, "this", first, int)?,
        };
        match (operator, self.infer(right, None)?) {
            (Operator::Add, second) if second.locs > 0 => Ok(second),
            (Operator::Less, second) => {
                same(e, right.span, "this", second, int).map(|_| named("bool"))
            }
            (_, second) => same(e, right.span, "this", second, int),
        }
    }

    fn procedure(&mut self, e: &Expr, f: &'p Procedure) -> Checked<Meaning<'p>> {
        let Some((types, result)) = &f.signature else {
            let help = "write them as in `let proc f(int x) : int = ...`";
            return Err(error(format!("`{}` has no types", f.name), e.span, help));
        };
        let mut bindings = Vec::new();
        for (&x, annotation) in f.parameters.iter().zip(types) {
            bindings.push((x, Meaning::Variable(self.records.resolve(annotation)?)));
        }
        let meaning = Meaning::Procedure(&f.parameters, types, self.records.resolve(result)?);
        bindings.push((f.name, meaning));
        self.under(&bindings, |this| this.must(e, &f.body, result.ty)).map(|_| meaning)
    }

    fn call<A>(
        &mut self,
        e: &Expr,
        f: Name,
        arguments: &'p [A],
        must: impl Fn(&mut Self, &'p A, Type) -> Checked<Type>,
    ) -> Checked<Type> {
        let Some(Meaning::Procedure(parameters, types, result)) = self.meaning(f) else {
            return Err(self.misnamed(e, f));
        };
        if arguments.len() != parameters.len() {
            return Err(Box::new(wrong_count(Category::Type, e, f, parameters, arguments.len())));
        }
        for (argument, annotation) in arguments.iter().zip(types) {
            must(self, argument, annotation.ty)?;
        }
        Ok(result)
    }

    fn record(
        &mut self,
        e: &Expr,
        fields: &'p [(Name, Expr)],
        expected: Option<Type>,
    ) -> Checked<Type> {
        let names = field_names(fields.iter().map(|(x, value)| (*x, value.span)))?;
        let Some(declaration) = self.records.with(&names, expected) else {
            let message = format!("no type has just the fields {}", brief(&commas(names), 200));
            return Err(error(
                message,
                e.span,
                "give every field of a declared type, and no other",
            ));
        };
        let types: FxHashMap<_, _> = declaration.fields.iter().map(|(it, x)| (x, it.ty)).collect();
        for (x, value) in fields {
            self.must(e, value, types[x])?;
        }
        Ok(named(&declaration.name))
    }

    fn field(&mut self, e: &Expr, record: &'p Expr, x: Name) -> Checked<Type> {
        let ty = self.infer(record, None)?;
        let declaration = self.records.of(ty);
        let fields =
            &declaration.ok_or_else(|| mismatch(e, record.span, "this", ty, "a record"))?.fields;
        fields.iter().find(|(_, name)| *name == x).map(|(it, _)| it.ty).ok_or_else(|| {
            let names: Vec<Name> = fields.iter().map(|&(_, name)| name).collect();
            Box::new(no_field(Category::Type, e, &format!("the type `{ty}`"), x, &names))
        })
    }

    /// The T of a pointer's type `T loc`.
    fn target(&mut self, e: &Expr, pointer: &'p Expr) -> Checked<Type> {
        match self.infer(pointer, None)? {
            Type { base, locs: locs @ 1.. } => Ok(Type { base, locs: locs - 1 }),
            other => Err(mismatch(e, pointer.span, "this", other, "a pointer")),
        }
    }
}

fn same(e: &Expr, span: Span, subject: &str, found: Type, wanted: Type) -> Checked<Type> {
    if found == wanted {
        return Ok(found);
    }
    Err(mismatch(e, span, subject, found, &format!("`{}`", brief(&wanted, 200))))
}

#[cold]
fn mismatch(e: &Expr, span: Span, subject: &str, found: Type, wanted: &str) -> Box<Diagnostic> {
    let help = match e.kind {
        Kind::If(..) => "the condition is a `bool`, and both branches have one type",
        Kind::Binary(Operator::Equal, ..) => {
            "both sides of `=` have one type, which the left decides"
        }
        Kind::LetProc(..) => "a procedure's body has the type that is written after its `:`",
        _ => "no value is converted, and two types are equal only if their names are",
    };
    let found = brief(&found, 200);
    let message = format!("{} needs {wanted} here, but gets `{found}`", construct(e));
    let error = Diagnostic::new(Category::Type, message);
    Box::new(error.label(span, format!("{subject} has type `{found}`")).help(help))
}
