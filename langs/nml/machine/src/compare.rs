//! Structural equality, order and hashing, at any type and any depth.

use std::cmp::Ordering;
use std::hash::{DefaultHasher, Hash, Hasher};

use plkit_nml_core::Exception;

use crate::heap::Kind;
use crate::{Effort, Trap, Value};

/// How two values compare, up to their first difference.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Ordered(Ordering),
    /// The difference is a `nan`, which is neither equal to, less nor greater than anything.
    Unordered,
    /// They are different references, arrays or exceptions, which have no order.
    Different,
}

const EQUALITY: Trap = Trap::Raise(Exception::EQUALITY, "");

pub(crate) fn compare<'m>(
    mut a: Value<'m>,
    mut b: Value<'m>,
    effort: &mut Effort,
) -> Result<Order, Trap> {
    // The fields that are still to come, the next one last, and whether they are in an exception.
    let (mut pending, mut in_exception) = (Vec::new(), false);
    loop {
        effort.spend(Effort::COMPARISON)?;
        let order = match (a.header(), b.header()) {
            (None, None) => Order::Ordered(a.int().cmp(&b.int())),
            (Some(header), _) if header.is(Kind::String) => {
                Order::Ordered(a.bytes().cmp(b.bytes()))
            }
            (Some(header), _) if header.is(Kind::Real) => {
                a.real().partial_cmp(&b.real()).map_or(Order::Unordered, Order::Ordered)
            }
            (Some(header), _) if header.is(Kind::Closure) || header.is(Kind::Partial) => {
                return Err(EQUALITY);
            }
            (Some(header), Some(other)) if header.is(Kind::Mutable) => {
                match a.word() == b.word() || header.size == 0 && other.size == 0 {
                    true => Order::Ordered(Ordering::Equal),
                    false => Order::Different,
                }
            }
            _ => {
                in_exception |= a.is(Kind::Exception);
                let order = a.tag().cmp(&b.tag());
                if order.is_eq() {
                    pending.extend(
                        a.fields().zip(b.fields()).rev().map(|(a, b)| (a, b, in_exception)),
                    );
                }
                Order::Ordered(order)
            }
        };
        if order != Order::Ordered(Ordering::Equal) {
            return Ok(if in_exception { Order::Different } else { order });
        }
        match pending.pop() {
            Some(next) => (a, b, in_exception) = next,
            None => return Ok(order),
        }
    }
}

#[inline]
pub(crate) fn equal(a: Value, b: Value, effort: &mut Effort) -> Result<bool, Trap> {
    if a.is(Kind::String) {
        Ok(a.bytes() == b.bytes())
    } else {
        Ok(compare(a, b, effort)? == Order::Ordered(Ordering::Equal))
    }
}

/// The order of two values; `None` if a `nan` decides.
#[inline]
pub(crate) fn order(a: Value, b: Value, effort: &mut Effort) -> Result<Option<Ordering>, Trap> {
    if a.is(Kind::Real) {
        return Ok(a.real().partial_cmp(&b.real()));
    }
    match compare(a, b, effort)? {
        Order::Ordered(ordering) => Ok(Some(ordering)),
        Order::Unordered => Ok(None),
        Order::Different => Err(EQUALITY),
    }
}

/// A natural number that is the same for equal values. Only the first parts are looked at.
pub(crate) fn hash(value: Value) -> i64 {
    const PARTS: usize = 32;
    if value.header().is_none() {
        return (value.int().wrapping_mul(0x2545_F491_4F6C_DD1D) as u64 >> 34) as i64;
    }
    let (mut hasher, mut parts, mut next) = (DefaultHasher::new(), vec![value], 0);
    while let Some(&part) = parts.get(next) {
        // Adding zero makes -0.0, which equals 0.0, the same. What a reference holds can change.
        (part.tag(), part.bytes(), (part.real() + 0.0).to_bits()).hash(&mut hasher);
        if !part.is(Kind::Mutable) {
            parts.extend(part.fields().take(PARTS - parts.len()));
        }
        next += 1;
    }
    (hasher.finish() >> 34) as i64
}
