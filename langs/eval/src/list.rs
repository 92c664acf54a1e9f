//! Immutable lists that share their tails.

use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use plkit_base::grow;

use crate::Value;

/// A list of values.
#[derive(Clone, Default)]
pub struct List<'p>(Option<Rc<Pair<'p>>>);

struct Pair<'p> {
    head: Value<'p>,
    tail: List<'p>,
}

impl<'p> List<'p> {
    /// The bytes that one element takes.
    pub const ELEMENT_SIZE: usize = size_of::<Pair>() + 2 * size_of::<usize>();

    /// `head :: tail`
    #[inline]
    pub fn cons(head: Value<'p>, tail: List<'p>) -> List<'p> {
        List(Some(Rc::new(Pair { head, tail })))
    }

    /// The head and the tail, unless it is empty.
    #[inline]
    pub fn split(&self) -> Option<(&Value<'p>, &List<'p>)> {
        self.0.as_deref().map(|pair| (&pair.head, &pair.tail))
    }

    /// The elements in order.
    pub fn elements(&self) -> impl Iterator<Item = &Value<'p>> {
        std::iter::successors(self.split(), |(_, tail)| tail.split()).map(|(head, _)| head)
    }
}

impl Display for List<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        for (index, element) in self.elements().enumerate() {
            write!(f, "{}{element}", if index == 0 { "" } else { "; " })?;
        }
        f.write_str("]")
    }
}

/// A list may be a million long, or a million deep.
impl Drop for Pair<'_> {
    fn drop(&mut self) {
        if matches!(self.head, Value::List(_)) {
            grow(|| self.head = Value::Unit);
        }
        let mut tail = self.tail.0.take();
        while let Some(mut pair) = tail {
            tail = Rc::get_mut(&mut pair).and_then(|pair| pair.tail.0.take());
        }
    }
}
