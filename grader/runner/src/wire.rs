//! The bytes that pass between the grader and a compiled submission.
//!
//! Both ends know the types, so only data is sent. A number is eight bytes, the least significant
//! first. A string is its length and its bytes, and so is a whole message. A constructor is its
//! index in the interface (-1 for any other), then its arguments. Each element of a list follows
//! a 1, and a 0 ends it. Both ends come from one binary, so the format needs no version.

use std::time::Duration;

use plkit_base::grow;
use plkit_term::{Call, Function, GraderFault, Interface, Shape, Term, Type};

/// How deep a result may be. Terms are compared and dropped by recursion.
pub(crate) const DEPTH: usize = 2_000;

/// A message that asks for these calls, each within `time`.
pub(crate) fn request(
    interface: &Interface,
    calls: &[&Call],
    time: Duration,
) -> Result<Vec<u8>, GraderFault> {
    let mut writer = Writer::new();
    writer.number(microseconds(time));
    writer.number(calls.len() as i64);
    for call in calls {
        writer.call(interface, call).ok_or_else(|| misfit(call))?;
    }
    Ok(writer.finish())
}

/// The function that a call is for.
pub(crate) fn callee<'a>(
    interface: &'a Interface,
    call: &Call,
) -> Result<&'a Function, GraderFault> {
    interface.function(call.function).map(|(_, function)| function).ok_or_else(|| misfit(call))
}

pub(crate) fn misfit(call: &Call) -> GraderFault {
    GraderFault(format!("a test of `{}` does not fit the declared types", call.function))
}

/// A time limit for a timer, to which zero would mean "never".
pub(crate) fn microseconds(time: Duration) -> i64 {
    time.as_micros().clamp(1, 1 << 40) as i64
}

/// A message that is being written. Its methods give `None` for a term of another type.
pub(crate) struct Writer(Vec<u8>);

impl Writer {
    pub(crate) fn new() -> Writer {
        Writer(vec![0; 8])
    }

    /// The message, which begins with its length.
    pub(crate) fn finish(mut self) -> Vec<u8> {
        let length = self.0.len() as i64 - 8;
        self.0[..8].copy_from_slice(&length.to_le_bytes());
        self.0
    }

    pub(crate) fn raw(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    pub(crate) fn number(&mut self, number: i64) {
        self.raw(&number.to_le_bytes());
    }

    pub(crate) fn string(&mut self, text: &str) {
        self.number(text.len() as i64);
        self.raw(text.as_bytes());
    }

    pub(crate) fn call(&mut self, interface: &Interface, call: &Call) -> Option<()> {
        let (index, function) = interface.function(call.function)?;
        self.number(index as i64);
        self.terms(interface, &call.arguments, function.parameters.iter().map(|(_, ty)| ty))
    }

    fn terms<'t>(
        &mut self,
        interface: &Interface,
        terms: &[Term],
        types: impl ExactSizeIterator<Item = &'t Type>,
    ) -> Option<()> {
        (terms.len() == types.len()).then_some(())?;
        grow(|| terms.iter().zip(types).try_for_each(|(term, ty)| self.term(interface, term, ty)))
    }

    pub(crate) fn term(&mut self, interface: &Interface, term: &Term, ty: &Type) -> Option<()> {
        match (term, interface.shape(ty)) {
            (Term::Int(number), Shape::Int) => self.number(*number),
            (Term::Bool(truth), Shape::Bool) => self.number(i64::from(*truth)),
            (Term::Str(text), Shape::Str) => self.string(text),
            (Term::Tuple(parts), Shape::Tuple(types)) => {
                self.terms(interface, parts, types.iter())?;
            }
            (Term::List(elements), Shape::List(ty)) => {
                for element in elements {
                    self.number(1);
                    self.term(interface, element, ty)?;
                }
                self.number(0);
            }
            (Term::Ctor(name, arguments), Shape::Variant(_, constructors)) => {
                let index = constructors.iter().position(|known| known.name == *name)?;
                self.number(index as i64);
                self.terms(interface, arguments, constructors[index].arguments.iter())?;
            }
            (Term::Opaque, Shape::Variant(..)) => self.number(-1),
            (Term::Opaque, Shape::Opaque) => {}
            _ => return None,
        }
        Some(())
    }
}

/// The unread part of a message. Its methods give `None` for one that is malformed or too deep.
pub(crate) struct Reader<'a>(pub(crate) &'a [u8]);

impl Reader<'_> {
    pub(crate) fn number(&mut self) -> Option<i64> {
        let (bytes, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(i64::from_le_bytes(*bytes))
    }

    pub(crate) fn size(&mut self) -> Option<usize> {
        self.number()?.try_into().ok()
    }

    pub(crate) fn string(&mut self) -> Option<String> {
        let length = self.size()?;
        let (bytes, rest) = self.0.split_at_checked(length)?;
        self.0 = rest;
        Some(String::from_utf8_lossy(bytes).into_owned())
    }

    /// A call. The grader has written it, so it may be of any depth.
    pub(crate) fn call(&mut self, interface: &Interface) -> Option<Call> {
        let function = interface.functions().get(self.size()?)?;
        let argument = |(_, ty): &(_, Type)| self.term_within(interface, ty, usize::MAX);
        let arguments = function.parameters.iter().map(argument).collect::<Option<_>>()?;
        Some(Call { function: function.name, arguments })
    }

    /// A result, or a part that lies at this depth in one.
    pub(crate) fn term(&mut self, interface: &Interface, ty: &Type, depth: usize) -> Option<Term> {
        self.term_within(interface, ty, DEPTH.checked_sub(depth)?)
    }

    /// A term whose parts are nested at most so many `levels` below it.
    fn term_within(&mut self, interface: &Interface, ty: &Type, levels: usize) -> Option<Term> {
        let part =
            |reader: &mut Self, ty| reader.term_within(interface, ty, levels.checked_sub(1)?);
        let parts = |reader: &mut Self, types| -> Option<Vec<Term>> {
            let mut terms = Vec::with_capacity(<[Type]>::len(types));
            grow(|| types.iter().try_for_each(|ty| part(reader, ty).map(|term| terms.push(term))))?;
            Some(terms)
        };
        Some(match interface.shape(ty) {
            Shape::Int => Term::Int(self.number()?),
            Shape::Bool => Term::Bool(self.number()? != 0),
            Shape::Str => Term::Str(self.string()?),
            Shape::Tuple(types) => Term::Tuple(parts(self, types)?),
            Shape::List(ty) => {
                let mut elements = Vec::new();
                while self.number()? != 0 {
                    elements.push(part(self, ty)?);
                }
                Term::List(elements)
            }
            Shape::Variant(_, constructors) => match usize::try_from(self.number()?) {
                Ok(index) => {
                    let constructor = constructors.get(index)?;
                    Term::Ctor(constructor.name, parts(self, &constructor.arguments)?)
                }
                Err(_) => Term::Opaque,
            },
            Shape::Opaque => Term::Opaque,
        })
    }
}
