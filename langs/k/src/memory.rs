//! The memory: making blocks, storing to them, and reclaiming them.
//!
//! Blocks count their references, so most die as soon as nothing reaches them. A cycle can only be
//! closed by a store, so the blocks that were given a reference by one are searched now and then
//! by trial deletion (Bacon and Rajan, 2001), which needs no list of roots.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use plkit_base::brief;
use rustc_hash::FxHashMap;

use crate::value::{Block, Cells, Origin};
use crate::{Address, Entry, Env, Record, Value};

/// The fewest cells that are made between two searches for cycles.
const LEAST_INTERVAL: usize = 1 << 15;
/// The most cells that a picture of the memory shows.
const PICTURED: usize = 16;

/// M
#[derive(Default)]
pub struct Memory<'p> {
    numbers: u64,
    suspects: Vec<Weak<Block<'p>>>,
    until_search: usize,
    /// What each store replaced, from the first call of [`Memory::moment`] on.
    journal: Option<Vec<(Address<'p>, Option<Value<'p>>)>>,
}

impl<'p> Memory<'p> {
    /// A new cell that holds the value.
    pub fn allocate(&mut self, value: Value<'p>) -> Address<'p> {
        self.block(Origin::Variable, Cells::from_buf([Some(value)]))
    }

    /// The first address of a new block.
    pub(crate) fn block(&mut self, origin: Origin<'p>, cells: Cells<'p>) -> Address<'p> {
        self.until_search = match self.until_search.checked_sub(cells.len()) {
            Some(rest) => rest,
            None => self.break_cycles().max(LEAST_INTERVAL),
        };
        let number = self.numbers + 1;
        self.numbers += if let Origin::Record(fields) = origin { fields.len() as u64 } else { 1 };
        let (origin, cells) = (Cell::new(origin), RefCell::new(cells));
        let block = Rc::new(Block { number, origin, cells, is_suspect: Cell::new(false) });
        Address { block, field: 0, offset: 0 }
    }

    /// Stores a value; `None` if the address is in no live block.
    pub(crate) fn store(&mut self, address: &Address<'p>, value: Value<'p>) -> Option<()> {
        let index = address.index()?;
        if value.block().is_some() && !address.block.is_suspect.replace(true) {
            self.suspects.push(Rc::downgrade(&address.block));
        }
        let old = address.block.cells.borrow_mut()[index].replace(value);
        if let Some(journal) = &mut self.journal {
            journal.push((address.clone(), old));
        }
        Some(())
    }

    /// The present, for [`Memory::return_to`]. No rule needs this; mistaken rules do.
    pub fn moment(&mut self) -> usize {
        self.journal.get_or_insert_default().len()
    }

    /// What an address held at a moment.
    pub fn contents_at(&self, moment: usize, address: &Address<'p>) -> Option<Value<'p>> {
        let mut later = self.journal.iter().flatten().skip(moment);
        let store = later.find(|(stored, _)| stored.key() == address.key());
        store.map_or_else(|| address.contents(), |(_, old)| old.clone())
    }

    /// Undoes the stores since a moment.
    pub fn return_to(&mut self, moment: usize) {
        let Some(journal) = &mut self.journal else { return };
        for (address, old) in journal.drain(moment.min(journal.len())..).rev() {
            if let Some(index) = address.index() {
                address.block.cells.borrow_mut()[index] = old;
            }
        }
    }

    /// Empties the blocks that only each other keep alive. Gives the cells that stay.
    #[cold]
    fn break_cycles(&mut self) -> usize {
        self.suspects.retain(|suspect| suspect.strong_count() > 0);
        let mut blocks: Vec<_> = self.suspects.iter().filter_map(Weak::upgrade).collect();
        // For each block, the references that are accounted for: ours, and those from the others.
        let mut inner: FxHashMap<u64, usize> = blocks.iter().map(|it| (it.number, 1)).collect();
        let mut next = 0;
        while let Some(block) = blocks.get(next).cloned() {
            for target in block.cells.borrow().iter().flatten().filter_map(Value::block) {
                *inner.entry(target.number).or_insert_with(|| {
                    blocks.push(target.clone());
                    1
                }) += 1;
            }
            next += 1;
        }
        let is_held = |block: &&Rc<Block>| Rc::strong_count(block) > inner[&block.number];
        let mut live: Vec<_> = blocks.iter().filter(is_held).cloned().collect();
        let mut kept = 0;
        while let Some(block) = live.pop() {
            if inner.remove(&block.number).is_some() {
                let cells = block.cells.borrow();
                kept += cells.len();
                live.extend(cells.iter().flatten().filter_map(Value::block).cloned());
            }
        }
        for dead in blocks.iter().filter(|block| inner.contains_key(&block.number)) {
            dead.cells.take();
        }
        kept
    }
}

/// Some of the cells that environments and values reach, each as its address and its contents.
#[derive(Default)]
pub(crate) struct Picture {
    pub(crate) cells: BTreeMap<(u64, i64), (String, String)>,
    pub(crate) is_cut: bool,
}

impl Picture {
    pub(crate) fn add_env(&mut self, env: &Env) {
        for (_, entry) in env.bindings().take(PICTURED * 16) {
            if let Entry::Variable(address) = entry {
                self.add_cell(address);
            }
        }
    }

    pub(crate) fn add_value(&mut self, value: &Value) {
        let Some(block) = value.block() else { return };
        let first = Address { block: block.clone(), field: 0, offset: 0 };
        let addresses: Vec<_> = match value {
            Value::Pointer(address) if address.field > 0 => {
                vec![Address { offset: 0, ..address.clone() }]
            }
            Value::Pointer(_) => (0..first.block_size().min(PICTURED + 1) as i64)
                .map(|offset| Address { offset, ..first.clone() })
                .collect(),
            _ => Record(block.clone()).fields().take(PICTURED + 1).map(|(_, at)| at).collect(),
        };
        addresses.iter().for_each(|address| self.add_cell(address));
    }

    fn add_cell(&mut self, address: &Address) {
        if self.cells.contains_key(&address.key()) {
            return;
        }
        if self.cells.len() == PICTURED {
            self.is_cut = true;
            return;
        }
        let contents = address.contents();
        let text = contents.as_ref().map_or("?".to_owned(), |value| brief(value, 80));
        self.cells.insert(address.key(), (address.to_string(), text));
        contents.iter().for_each(|value| self.add_value(value));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn knot<'p>(memory: &mut Memory<'p>) -> Address<'p> {
        let first = memory.allocate(Value::Unit);
        let second = memory.allocate(Value::Pointer(first.clone()));
        memory.store(&first, Value::Pointer(second)).unwrap();
        first
    }

    #[test]
    fn cycles_die_unless_something_else_holds_them() {
        let mut memory = Memory::default();
        let (held, lost) = (knot(&mut memory), Rc::downgrade(&knot(&mut memory).block));
        (0..4 * LEAST_INTERVAL).for_each(|_| drop(knot(&mut memory)));
        assert_eq!(lost.strong_count(), 0);
        assert!(memory.suspects.len() < 2 * LEAST_INTERVAL);
        let Some(Value::Pointer(second)) = held.contents() else { panic!("it was emptied") };
        assert!(second.contents().unwrap().equals(&Value::Pointer(held)));
    }
}
