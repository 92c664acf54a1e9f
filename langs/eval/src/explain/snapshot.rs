//! The memory at one moment, as far as a derivation shows it: the cells that changed last.

use std::rc::Rc;

use crate::{Content, Event, Location, Value};

/// The most cells that are followed.
const MOST_CELLS: usize = 32;

#[derive(Clone, Default)]
pub(super) struct Snapshot<'p>(Rc<State<'p>>);

#[derive(Clone, Default)]
struct State<'p> {
    /// Counts the changes so far.
    version: u64,
    /// Each cell with its value and the version that wrote it, the latest last.
    cells: Vec<(Location<'p>, Value<'p>, u64)>,
    /// The version of the latest write that is no longer in `cells` for lack of room.
    forgotten: u64,
    /// The latest version that removed a cell.
    shrunk: u64,
}

type Cells<'s, 'p> = Vec<(&'s Location<'p>, &'s Value<'p>)>;

impl<'p> Snapshot<'p> {
    pub(super) fn update(&mut self, event: Event<'_, 'p>) {
        let changed = match event {
            Event::Rule(_) => return,
            Event::Changed(location) => Some(location),
            Event::Collected => None,
        };
        let state = Rc::make_mut(&mut self.0);
        state.version += 1;
        state.cells.retain(|(l, ..)| {
            l.is_in_use() && changed.is_none_or(|changed| changed.number() != l.number())
        });
        match changed.map(|location| (location, location.content())) {
            Some((location, Content::Holds(value))) => {
                state.cells.push((location.clone(), value, state.version))
            }
            _ => state.shrunk = state.version,
        }
        if state.cells.len() > MOST_CELLS {
            state.forgotten = state.cells.remove(0).2;
        }
    }

    pub(super) fn version(&self) -> u64 {
        self.0.version
    }

    /// Whether the memory may have more cells than [`Snapshot::cells`].
    pub(super) fn is_cut(&self) -> bool {
        self.0.forgotten > 0
    }

    /// The cells that are followed, in order of allocation.
    pub(super) fn cells(&self) -> Cells<'_, 'p> {
        self.written_after(0)
    }

    /// The cells that were written since an older moment, if that is all that happened.
    pub(super) fn since(&self, older: &Snapshot) -> Option<Cells<'_, 'p>> {
        (self.0.forgotten.max(self.0.shrunk) <= older.version())
            .then(|| self.written_after(older.version()))
    }

    fn written_after(&self, version: u64) -> Cells<'_, 'p> {
        let newer = self.0.cells.iter().filter(|(.., written)| *written > version);
        let mut cells: Cells = newer.map(|(location, value, _)| (location, value)).collect();
        cells.sort_by_key(|(location, _)| location.number());
        cells
    }
}
