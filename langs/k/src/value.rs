//! Values, and the blocks of cells that they refer to.

use std::cell::{Cell, RefCell};
use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use plkit_base::{Name, Span};
use smallvec::SmallVec;

use crate::Expr;

/// What an expression gives.
#[derive(Clone)]
pub enum Value<'p> {
    /// An integer of 63 bits.
    Int(i64),
    /// A boolean.
    Bool(bool),
    /// Unit.
    Unit,
    /// A record.
    Record(Record<'p>),
    /// A pointer.
    Pointer(Address<'p>),
}

/// An address for each of some names. A copy shares the cells.
#[derive(Clone)]
pub struct Record<'p>(pub(crate) Rc<Block<'p>>);

/// A block and an offset, which need not lie inside it.
#[derive(Clone)]
pub struct Address<'p> {
    pub(crate) block: Rc<Block<'p>>,
    /// Which field, since a record's fields are kept together though each counts as a block.
    pub(crate) field: u32,
    pub(crate) offset: i64,
}

pub(crate) type Cells<'p> = SmallVec<[Option<Value<'p>>; 1]>;

pub(crate) struct Block<'p> {
    /// The n of its name `ln`. A record's further fields have the following numbers.
    pub(crate) number: u64,
    pub(crate) origin: Cell<Origin<'p>>,
    /// `None` is a cell that was never stored to.
    pub(crate) cells: RefCell<Cells<'p>>,
    /// Whether the memory lists it as a block that may close a cycle.
    pub(crate) is_suspect: Cell<bool>,
}

#[derive(Clone, Copy)]
pub(crate) enum Origin<'p> {
    Variable,
    Record(&'p [(Name, Expr)]),
    Malloc,
    /// It came from `malloc`, and was freed here.
    Freed(Span),
}

impl<'p> Value<'p> {
    /// What `=` gives: a record equals nothing.
    pub fn equals(&self, other: &Value<'p>) -> bool {
        match (self, other) {
            (Value::Int(a), Value::Int(b)) => a == b,
            (Value::Bool(a), Value::Bool(b)) => a == b,
            (Value::Unit, Value::Unit) => true,
            (Value::Pointer(a), Value::Pointer(b)) => a.key() == b.key(),
            _ => false,
        }
    }

    pub(crate) fn block(&self) -> Option<&Rc<Block<'p>>> {
        match self {
            Value::Record(Record(block)) | Value::Pointer(Address { block, .. }) => Some(block),
            _ => None,
        }
    }
}

impl<'p> Record<'p> {
    /// The names with their addresses, in the order written.
    pub fn fields(&self) -> impl DoubleEndedIterator<Item = (Name, Address<'p>)> {
        let fields = if let Origin::Record(fields) = self.0.origin.get() { fields } else { &[] };
        let address = |field| Address { block: self.0.clone(), field: field as u32, offset: 0 };
        fields.iter().enumerate().map(move |(field, (name, _))| (*name, address(field)))
    }

    /// The address of a field. Of a repeated name the last counts.
    pub fn field(&self, name: Name) -> Option<Address<'p>> {
        self.fields().rfind(|(field, _)| *field == name).map(|(_, address)| address)
    }
}

impl<'p> Address<'p> {
    /// What tells it from other addresses, in the order of allocation.
    pub(crate) fn key(&self) -> (u64, i64) {
        (self.block.number + u64::from(self.field), self.offset)
    }

    /// Whether its block was made before the other's.
    pub fn is_older_than(&self, other: &Address) -> bool {
        self.block.number < other.block.number
    }

    /// The cells of its block, as the language counts them.
    pub(crate) fn block_size(&self) -> usize {
        match self.block.origin.get() {
            Origin::Variable | Origin::Record(_) => 1,
            Origin::Malloc | Origin::Freed(_) => self.block.cells.borrow().len(),
        }
    }

    /// Its place among the block's cells, if it is inside.
    pub(crate) fn index(&self) -> Option<usize> {
        let offset = usize::try_from(self.offset).ok().filter(|&at| at < self.block_size())?;
        Some(offset + self.field as usize)
    }

    /// What is stored there, if anything.
    pub fn contents(&self) -> Option<Value<'p>> {
        self.block.cells.borrow()[self.index()?].clone()
    }
}

/// A long list is dropped in a loop.
impl Drop for Block<'_> {
    fn drop(&mut self) {
        fn release<'p>(block: &mut Block<'p>, orphans: &mut Vec<Rc<Block<'p>>>) {
            for cell in block.cells.get_mut() {
                orphans.extend(cell.take().and_then(|value| value.block().cloned()));
            }
        }
        let mut orphans = Vec::new();
        release(self, &mut orphans);
        while let Some(orphan) = orphans.pop() {
            if let Some(mut block) = Rc::into_inner(orphan) {
                release(&mut block, &mut orphans);
            }
        }
    }
}

impl Display for Address<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.key() {
            (number, 0) => write!(f, "l{number}"),
            (number, offset) => write!(f, "l{number}[{offset}]"),
        }
    }
}

impl Display for Value<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Value::Int(n) => n.fmt(f),
            Value::Bool(b) => b.fmt(f),
            Value::Unit => f.write_str("unit"),
            Value::Pointer(address) => address.fmt(f),
            Value::Record(record) => {
                for (index, (name, address)) in record.fields().enumerate() {
                    write!(f, "{}{name}: {address}", if index == 0 { "{" } else { ", " })?;
                }
                f.write_str("}")
            }
        }
    }
}
