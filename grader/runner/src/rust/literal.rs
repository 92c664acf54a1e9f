//! Values and calls as Rust, in the types that a file takes them at.

use plkit_base::grow;
use plkit_term::code::Code;
use plkit_term::{Call, Dialect, Guise, Interface, Shape, Term, Type};

use super::driver::annotation;
use super::entry::{self, Entry};
use super::notation::list;
use super::outline::Outline;
use super::ty::Ty;

#[derive(Clone, Copy)]
pub(super) struct Writer<'a> {
    pub(super) interface: &'a Interface,
    pub(super) outline: &'a Outline,
}

/// An expression with the references and pointers of `ty` round it.
pub(super) fn wrapped(ty: &Ty, expression: String) -> String {
    match (ty, ty.pointer()) {
        (Ty::Reference(sign, content), _) => format!("{sign}{}", wrapped(content, expression)),
        (_, Some((path, content))) => format!("{path}::new({})", wrapped(content, expression)),
        _ => expression,
    }
}

impl Writer<'_> {
    pub(super) fn call(self, entry: &Entry, call: &Call) -> String {
        entry.call(&mut |index, taken| self.argument(call, index, taken))
    }

    /// The call's argument alone, or the tuple of its arguments.
    pub(super) fn arguments(self, entry: &Entry, call: &Call) -> String {
        let mut texts = vec![String::new(); call.arguments.len()];
        entry.call(&mut |index, taken| {
            texts[index] = self.argument(call, index, taken);
            String::new()
        });
        if let [only] = &texts[..] { only.clone() } else { format!("({})", texts.join(", ")) }
    }

    fn argument(self, call: &Call, index: usize, taken: &Ty) -> String {
        let ty = self.interface.function(call.function).and_then(|it| it.1.parameters.get(index));
        let typed = call.arguments.get(index).zip(ty);
        typed.map(|(term, (_, ty))| self.value(term, ty, taken)).unwrap_or_default()
    }

    fn value(self, term: &Term, ty: &Type, taken: &Ty) -> String {
        let content = taken.peeled();
        match (term, content.head()) {
            (Term::Str(text), Some(("str", _))) if taken.pointer().is_some() => {
                format!("{text:?}.into()")
            }
            (Term::Str(text), Some(("str", _))) => format!("{text:?}"),
            _ => wrapped(taken, grow(|| self.bare(term, ty, content))),
        }
    }

    fn bare(self, term: &Term, ty: &Type, taken: &Ty) -> String {
        match (term, self.interface.guise(ty), self.interface.shape(ty)) {
            (_, Some(Guise::Function { .. }), _) => self.closure(term, ty, taken),
            (Term::Int(number), ..) => number.to_string(),
            (Term::Bool(truth), ..) => truth.to_string(),
            (Term::Str(text), Some(Guise::Char), _) => {
                format!("{:?}", text.chars().next().unwrap_or(' '))
            }
            (Term::Str(text), ..) if matches!(taken, Ty::Variable(_)) => format!("{text:?}"),
            (Term::Str(text), ..) => format!("{text:?}.into()"),
            (Term::Tuple(parts), _, Shape::Tuple(types)) => {
                let parts = parts.iter().zip(types).enumerate();
                format!("({})", list(parts, |(at, (it, ty))| self.value(it, ty, taken.part(at))))
            }
            (Term::List(elements), _, Shape::List(ty)) => self.elements(elements, ty, taken),
            (Term::Ctor(_, parts), Some(Guise::Option(ty)), _) => match parts.first() {
                Some(content) => format!("Some({})", self.value(content, ty, taken.part(0))),
                None => "None".to_owned(),
            },
            _ => self.constructed(term, ty, taken).unwrap_or_else(|| "_".to_owned()),
        }
    }

    fn elements(self, elements: &[Term], ty: &Type, taken: &Ty) -> String {
        let element = taken.part(0);
        match (list(elements, |it| self.value(it, ty, element)), taken.head()) {
            (all, Some(("VecDeque" | "LinkedList", _))) => format!("[{all}].into()"),
            (all, _) if all.is_empty() && matches!(element, Ty::Variable(_)) => {
                format!("Vec::<{}>::new()", annotation(element, &self.interface.written(ty)))
            }
            (all, _) if matches!(taken, Ty::Slice(_)) => format!("[{all}]"),
            (all, _) => format!("vec![{all}]"),
        }
    }

    fn constructed(self, term: &Term, ty: &Type, taken: &Ty) -> Option<String> {
        let (Term::Ctor(name, parts), Shape::Variant(_, cases)) = (term, self.interface.shape(ty))
        else {
            return None;
        };
        let data = entry::counterpart(self.interface, self.outline, ty)?;
        let fit = entry::fit(self.interface, data, ty, cases.iter().find(|it| it.name == *name)?)?;
        let arguments = taken.head().map_or(&[][..], |(_, arguments)| arguments);
        let is_named = fit.fields.iter().any(|((name, _), _)| name.parse::<usize>().is_err());
        let fields = fit.fields.iter().zip(regrouped(parts, fit.fields.len()));
        let fields = list(fields, |(((name, taken), ty), part)| {
            let value = self.value(&part, ty, &taken.substituted(&data.variables, arguments));
            if is_named { format!("{name}: {value}") } else { value }
        });
        Some(match &fit.case.path {
            path if is_named => format!("{path} {{ {fields} }}"),
            path if fields.is_empty() => path.clone(),
            path => format!("{path}({fields})"),
        })
    }

    fn closure(self, term: &Term, ty: &Type, taken: &Ty) -> String {
        let (Some(Guise::Function { parameters, result }), Ty::Function(takes, gives)) =
            (self.interface.guise(ty), taken)
        else {
            return "_".to_owned();
        };
        let types = entry::regroup(self.interface, parameters, takes.len()).unwrap_or_default();
        let Some(Code::Table(rows, otherwise)) = Code::of(term) else {
            return self.formula(term, ty, &types, takes);
        };
        let name = |index| if rows.is_empty() { "_".to_owned() } else { variable(index) };
        let test = |row: &Term| {
            let Term::Tuple(row) = row else { return None };
            let keys =
                regrouped(&row[..1], takes.len()).into_iter().zip(&types).zip(takes).enumerate();
            let tests = keys.map(|(index, ((key, ty), taken))| {
                format!("{} == {}", name(index), self.value(&key, ty, taken))
                    .replace(".into()", ".to_string()")
            });
            let value = self.value(row.get(1)?, result, gives);
            Some(format!("if {} {{ {value} }} else ", tests.collect::<Vec<_>>().join(" && ")))
        };
        let (tests, last) = (
            rows.iter().filter_map(test).collect::<String>(),
            self.value(otherwise, result, gives),
        );
        let body = if rows.is_empty() { last } else { format!("{tests}{{ {last} }}") };
        format!("|{}| {body}", list(0..takes.len(), name))
    }

    /// A formula's body is nML's but for two operators.
    fn formula(self, term: &Term, ty: &Type, types: &[Type], takes: &[Ty]) -> String {
        let mut names = (0..).map(variable);
        let mut name = |ty: &Type| match self.interface.shape(ty) {
            Shape::Int => names.next().unwrap_or_default(),
            _ => "_".to_owned(),
        };
        let patterns = list(types.iter().zip(takes), |(ty, taken)| {
            let sign = if let Ty::Reference(sign, _) = taken { sign } else { "" };
            match self.interface.shape(ty) {
                Shape::Tuple(parts) => format!("{sign}({})", list(parts, &mut name)),
                _ => format!("{sign}{}", name(ty)),
            }
        });
        let text = Dialect::NML.value(self.interface, term, ty);
        let body = text.split_once("=> ").and_then(|(_, body)| body.strip_suffix(')'));
        format!("|{patterns}| {}", body.unwrap_or("_").replace(" = ", " == ").replace("<>", "!="))
    }
}

/// The names that formulas give their arguments.
fn variable(index: usize) -> String {
    ["x", "y", "z"].get(index).map_or(format!("x{index}"), ToString::to_string)
}

/// What [`entry::regroup`] does for types.
fn regrouped(terms: &[Term], count: usize) -> Vec<Term> {
    match terms {
        _ if terms.len() == count => terms.to_vec(),
        [Term::Tuple(parts)] => parts.clone(),
        _ => vec![Term::Tuple(terms.to_vec())],
    }
}
