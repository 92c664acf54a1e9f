//! Expressions: C ⊢ e ⇒ τ.
//!
//! The expected type is passed inward, so that a mismatch is found at the smallest part at fault.

use plkit_base::{Name, Span, grow};
use plkit_nml_core::{self as core, Binding, Kind, Primitive};
use plkit_nml_syntax::{Constant, Expr, ExprKind, Ident, LongName, Ty};
use plkit_typesys::Type;

use crate::annotation::arrange;
use crate::holes::Dropped;
use crate::messages::{Expected, Names, rejection};
use crate::pattern::Bound;
use crate::scope::Meaning;
use crate::types::{Constraint, Head};
use crate::{Checked, Elaborator, operator};

pub(crate) const UNIT: Kind = Kind::Int(0);

pub(crate) fn call(function: Kind, arguments: Vec<core::Expr>, span: Span) -> Kind {
    if arguments.is_empty() {
        return function;
    }
    Kind::Apply(core::Expr { kind: function, span }.into(), arguments)
}

impl Elaborator {
    /// Parentheses (4.73) are gone by now.
    pub(crate) fn check(&mut self, expression: &Expr, expected: Expected) -> Checked<core::Expr> {
        let kind = grow(|| self.construct(expression, expected))?;
        Ok(core::Expr { kind, span: expression.span })
    }

    fn infer(&mut self, expression: &Expr) -> Checked<(core::Expr, Type)> {
        let ty = self.types.variable();
        Ok((self.check(expression, Expected(ty, expression.span))?, ty))
    }

    /// Checks for a type without parts, which the construct at `cause` asks for.
    fn check_for(&mut self, expression: &Expr, head: Head, cause: Span) -> Checked<core::Expr> {
        let ty = self.types.construct(head, &[], None);
        self.check(expression, Expected(ty, cause))
    }

    /// Requires the expected type to have this head, and gives its parts.
    pub(crate) fn shaped(
        &mut self,
        expected: Expected,
        head: Head,
        count: usize,
        span: Span,
    ) -> Checked<Vec<Type>> {
        match self.types.view(expected.0) {
            Some((own, parts)) if *own == head && parts.len() == count => Ok(parts.to_vec()),
            _ => {
                let parts = self.unknowns(count);
                let ty = self.make(head, &parts, span);
                self.agree(expected, ty, span).map(|()| parts)
            }
        }
    }

    /// What is expected under an annotation, if there is one.
    pub(crate) fn annotated(&mut self, ty: Option<&Ty>, expected: Expected) -> Checked<Expected> {
        let Some(written) = ty else { return Ok(expected) };
        let ty = self.ty(written)?;
        self.agree(expected, ty, written.span).map(|()| Expected(ty, written.span))
    }

    fn construct(&mut self, expression: &Expr, expected: Expected) -> Checked<Kind> {
        let span = expression.span;
        match &expression.kind {
            // (4.63)
            ExprKind::Constant(constant) => {
                let (head, code) = match constant {
                    Constant::Int(number) => (Head::Int, Kind::Int(*number)),
                    Constant::Real(number) => (Head::Real, Kind::Real(*number)),
                    Constant::Str(bytes) => (Head::String, Kind::Str(bytes.clone())),
                    Constant::Char(byte) => (Head::Char, Kind::Int((*byte).into())),
                };
                self.shaped(expected, head, 0, span).map(|_| code)
            }
            ExprKind::Variable(name) | ExprKind::Constructor(name) => self.name(name, expected),
            // (4.66), (4.84)
            ExprKind::Record(fields) => {
                let (labels, places) = arrange(fields)?;
                let fields = places.into_iter().zip(fields.iter().map(|(_, field)| field));
                self.record(Head::record(&labels), fields.collect(), span, expected)
            }
            ExprKind::Tuple(parts) => {
                self.record(Head::Tuple, parts.iter().enumerate().collect(), span, expected)
            }
            ExprKind::List(parts) => {
                self.elements(Head::List, parts, span, expected).map(Kind::List)
            }
            // (4.68), (4.69)
            ExprKind::Array(all) => {
                self.elements(Head::Array, all, span, expected).map(Kind::Array)
            }
            // (4.67)
            ExprKind::Field(record, label) => {
                let (code, ty) = self.infer(record)?;
                let (index, field) = self.field(ty, record.span, *label)?;
                self.agree(expected, field, span).map(|()| Kind::Field(code.into(), index))
            }
            ExprKind::Update(record, label, value) => {
                let code = self.check(record, expected)?;
                let (index, field) = self.field(expected.0, record.span, *label)?;
                let value = self.check(value, Expected(field, label.span))?;
                Ok(Kind::Update(code.into(), index, value.into()))
            }
            ExprKind::Index(parts) => self.indexing(".[]", &parts[..], span, expected),
            ExprKind::SetIndex(parts) => self.indexing(".[]<-", &parts[..], span, expected),
            ExprKind::Unary(name, operand) => {
                self.operation(*name, std::slice::from_ref(operand), span, expected)
            }
            ExprKind::Binary(name, operands) => {
                self.operation(*name, &operands[..], span, expected)
            }
            // (4.72), (4.24)
            ExprKind::Let(declarations, body) => {
                let (size, mut bindings) = (self.scope.size(), Vec::new());
                for values in declarations {
                    let exports = self.values(values, &mut bindings)?;
                    self.scope.bind_all(&exports);
                }
                let body = self.check(body, expected)?;
                self.scope.truncate(size);
                Ok(Kind::Let(bindings, body.into()))
            }
            ExprKind::Apply(function, arguments) => self.apply(function, arguments, span, expected),
            // (4.75)
            ExprKind::Typed(inner, ty) => {
                let expected = self.annotated(Some(ty), expected)?;
                grow(|| self.construct(inner, expected))
            }
            ExprKind::Fn(rules) => Ok(Kind::Fn(self.function(None, rules, span, expected)?.into())),
            _ => self.control(expression, expected),
        }
    }

    fn control(&mut self, expression: &Expr, expected: Expected) -> Checked<Kind> {
        let span = expression.span;
        let keyword = |word: &str| Span { end: span.start + word.len() as u32, ..span };
        Ok(match &expression.kind {
            // (4.77)
            ExprKind::Handle(body, rules) => {
                let (body, exn) = (self.check(body, expected)?, self.make(Head::Exn, &[], span));
                Kind::Handle(body.into(), self.rules(rules, &[exn], span, expected, None)?)
            }
            // (4.78)
            ExprKind::Raise(inner) => {
                Kind::Raise(self.check_for(inner, Head::Exn, keyword("raise"))?.into())
            }
            // (4.82)
            ExprKind::Sequence(earlier, last) => self.sequence(earlier, last, expected, None)?,
            // (4.83)
            ExprKind::Case(subject, rules) => {
                let (code, ty) = self.infer(subject)?;
                let whole = Some(keyword("case").to(subject.span));
                Kind::Match(vec![code], self.rules(rules, &[ty], subject.span, expected, whole)?)
            }
            ExprKind::If(parts, otherwise) => {
                let test = self.check_for(&parts[0], Head::Bool, keyword("if"))?;
                let (then, otherwise) = match otherwise {
                    Some(otherwise) => {
                        let is_open = self.head(expected.0).is_none();
                        let cause = if is_open { parts[1].span } else { expected.1 };
                        let then = self.check(&parts[1], expected)?;
                        (then, self.check(otherwise, Expected(expected.0, cause))?)
                    }
                    None => (
                        self.lone_branch(&parts[1], span, expected)?,
                        core::Expr { kind: UNIT, span },
                    ),
                };
                Kind::If([test, then, otherwise].into())
            }
            ExprKind::While(parts) => {
                self.shaped(expected, Head::Unit, 0, span)?;
                let test = self.check_for(&parts[0], Head::Bool, keyword("while"))?;
                Kind::While([test, self.infer(&parts[1])?.0].into())
            }
            ExprKind::For(name, parts) => {
                self.shaped(expected, Head::Unit, 0, span)?;
                let (first, ty) = self.infer(&parts[0])?;
                let (size, mut bound) = (self.scope.size(), Bound::default());
                let var = self.pattern_variable(*name, ty, &mut bound)?;
                self.bind_simply(&bound);
                let test = self.check_for(&parts[1], Head::Bool, keyword("for"))?;
                let next = self.check(&parts[2], Expected(ty, parts[0].span))?;
                let body = self.infer(&parts[3])?.0;
                self.scope.truncate(size);
                Kind::For(var, [first, test, next, body].into())
            }
            _ => unreachable!("`construct` takes the other forms"),
        })
    }

    fn sequence(
        &mut self,
        earlier: &[Expr],
        last: &Expr,
        expected: Expected,
        suspicion: Option<Dropped>,
    ) -> Checked<Kind> {
        let mut bindings = Vec::new();
        for (index, step) in earlier.iter().enumerate() {
            let (code, ty) = self.infer(step)?;
            self.work
                .dropped
                .extend(suspicion.filter(|_| index == 0).map(|why| (ty, step.span, why)));
            bindings.push(Binding::Val(core::Pattern::Any, code));
        }
        Ok(Kind::Let(bindings, self.check(last, expected)?.into()))
    }

    /// The branch of an `if` without `else`. It stays a tail call if it is known to give `()`.
    fn lone_branch(
        &mut self,
        branch: &Expr,
        span: Span,
        expected: Expected,
    ) -> Checked<core::Expr> {
        self.shaped(expected, Head::Unit, 0, span)
            .map_err(|error| error.help("an `if` without `else` gives `()`: add an `else`"))?;
        let (code, ty) = self.infer(branch)?;
        if self.head(ty) == Some(Head::Unit) {
            return Ok(code);
        }
        self.work.dropped.push((ty, branch.span, Dropped::IfWithoutElse));
        let unit = core::Expr { kind: UNIT, span };
        let kind = Kind::Let(vec![Binding::Val(core::Pattern::Any, code)], unit.into());
        Ok(core::Expr { kind, span })
    }

    /// (4.64)
    fn name(&mut self, name: &LongName, expected: Expected) -> Checked<Kind> {
        if name.path.is_empty() && operator::is_built_in(&name.name) {
            return self.operator_value(Ident { name: name.name, span: name.span }, expected);
        }
        let (code, ty) = self.value_named(name)?;
        self.agree(expected, ty, name.span).map(|()| code)
    }

    pub(crate) fn value_named(&mut self, name: &LongName) -> Checked<(Kind, Type)> {
        let value = self.look_up_value(name)?;
        let code = match value.meaning {
            Meaning::Variable(var) => Kind::Var(var),
            Meaning::Constructor(constructor, _) => Kind::Constructor(constructor),
            Meaning::Exception(exception, takes_argument) => {
                Kind::Exception(exception, takes_argument)
            }
            Meaning::Printer(_) => {
                let message = format!("`{name}` must be applied directly to a string literal");
                return Err(rejection(
                    name.span,
                    message,
                    "the literal decides the types that follow",
                ));
            }
        };
        Ok((code, self.instance(value.scheme, name.span)?))
    }

    fn record(
        &mut self,
        head: Head,
        fields: Vec<(usize, &Expr)>,
        span: Span,
        expected: Expected,
    ) -> Checked<Kind> {
        // (4.65)
        if fields.is_empty() {
            return self.shaped(expected, Head::Unit, 0, span).map(|_| UNIT);
        }
        let types = self.shaped(expected, head, fields.len(), span)?;
        let field = |(place, field): (usize, &Expr)| {
            Ok((place as u32, self.check(field, Expected(types[place], expected.1))?))
        };
        fields.into_iter().map(field).collect::<Checked<_>>().map(Kind::Record)
    }

    fn elements(
        &mut self,
        head: Head,
        elements: &[Expr],
        span: Span,
        expected: Expected,
    ) -> Checked<Vec<core::Expr>> {
        let ty = self.shaped(expected, head, 1, span)?[0];
        let is_open = self.head(ty).is_none();
        let cause = elements.first().filter(|_| is_open).map_or(expected.1, |first| first.span);
        let expected = Expected(ty, cause);
        if let [Expr { kind: ExprKind::Sequence(earlier, last), span }] = elements {
            let kind = self.sequence(earlier, last, expected, Some(Dropped::InOnlyElement))?;
            return Ok(vec![core::Expr { kind, span: *span }]);
        }
        elements.iter().map(|element| self.check(element, expected)).collect()
    }

    /// The index and type of a field of the record at `span`.
    fn field(&mut self, record: Type, span: Span, label: Ident) -> Checked<(u32, Type)> {
        let (wanted, field) = (self.types.variable(), self.types.variable());
        self.restrict(wanted, Constraint::Fields([label.name].into(), [field].into()));
        self.agree(Expected(wanted, label.span), record, span)?;
        Ok((self.field_index(record, Some(label.name), span), field))
    }

    fn indexing(
        &mut self,
        name: &str,
        parts: &[Expr],
        span: Span,
        expected: Expected,
    ) -> Checked<Kind> {
        self.operation(Ident { name: name.into(), span }, parts, span, expected)
    }

    /// The machine's function that `primitive "name"` asks for, in the library.
    pub(crate) fn external(&self, function: &Expr, arguments: &[Expr]) -> Option<Name> {
        match (&function.kind, arguments) {
            (
                ExprKind::Variable(name),
                [Expr { kind: ExprKind::Constant(Constant::Str(text)), .. }],
            ) if self.work.is_library && name.name == "primitive" => {
                Some(Name::from(&String::from_utf8_lossy(text)))
            }
            _ => None,
        }
    }

    fn apply(
        &mut self,
        function: &Expr,
        arguments: &[Expr],
        span: Span,
        expected: Expected,
    ) -> Checked<Kind> {
        if let Some(name) = self.external(function, &arguments[..1]) {
            let callee = (Kind::Primitive(Primitive::External(name)), self.types.variable());
            return self.pass(callee, function.span, &arguments[1..], span, expected);
        }
        if let Some(printer) = self.printer(function, &arguments[0])? {
            return self.pass(printer, function.span, &arguments[1..], span, expected);
        }
        let (mut code, ty) = self.infer(function)?;
        let code = std::mem::replace(&mut code.kind, UNIT);
        // Known first, a constructor's result spares nested ones a walk over their whole type.
        if let (Kind::Constructor(_), Some((_, result)), [_]) = (&code, self.arrow(ty), arguments) {
            self.agree(expected, result, span)?;
        }
        self.pass((code, ty), function.span, arguments, span, expected)
    }

    /// (4.74), for each argument in turn, of the function that stands at `place`.
    pub(crate) fn pass(
        &mut self,
        (function, whole): (Kind, Type),
        place: Span,
        arguments: &[Expr],
        span: Span,
        expected: Expected,
    ) -> Checked<Kind> {
        let (mut ty, mut code) = (whole, Vec::new());
        for argument in arguments {
            let (parameter, result) = match self.arrow(ty) {
                Some(parts) => parts,
                None if let Ok(parts) = self.shaped(Expected(ty, place), Head::Arrow, 2, place) => {
                    (parts[0], parts[1])
                }
                None => {
                    // In `a mod b`, the unknown name is the better clue.
                    self.infer(argument)?;
                    return Err(self.surplus(whole, place, argument.span, code.is_empty()));
                }
            };
            code.push(self.check(argument, Expected(parameter, place))?);
            ty = result;
        }
        self.agree(expected, ty, span)?;
        Ok(call(function, code, place))
    }

    fn surplus(
        &mut self,
        ty: Type,
        place: Span,
        argument: Span,
        is_first: bool,
    ) -> Box<plkit_base::Diagnostic> {
        let message = match is_first {
            true => "this is not a function, but it is given an argument",
            false => "this function is given too many arguments",
        };
        let mut error =
            rejection(place, message, "is a `;`, a `,` or a pair of parentheses missing?");
        error.labels[0].text = format!("this is {}", self.describe(ty, &mut Names::default()));
        error.label(argument, "it cannot take this").into()
    }
}
