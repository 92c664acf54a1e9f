//! Following a run to one judgement, so that only the tree above it is recorded.

/// Where a run is, seen from one of its judgements. They are numbered from 1, as they begin.
#[derive(Clone, Debug)]
pub struct Subtree {
    root: u64,
    entered: u64,
    open: u64,
    /// The level of the root, while it is open.
    base: Option<u64>,
}

impl Default for Subtree {
    fn default() -> Subtree {
        Subtree::new(1)
    }
}

impl Subtree {
    /// The tree of the judgement with this number, before the run starts.
    pub fn new(root: u64) -> Subtree {
        Subtree { root, entered: 0, open: 0, base: None }
    }

    /// The number in the whole run of the subtree's `nth` judgement.
    pub fn number(&self, nth: u64) -> u64 {
        self.root + nth - 1
    }

    /// How many judgements of the whole run have begun and not ended.
    pub fn open(&self) -> u64 {
        self.open
    }

    /// Whether the innermost of those lies in the subtree.
    pub fn is_inside(&self) -> bool {
        self.base.is_some()
    }

    /// Whether that is the root, and nothing has begun since.
    pub fn is_at_root(&self) -> bool {
        self.entered == self.root
    }

    /// Begins a judgement, and tells whether it lies in the subtree.
    #[inline]
    pub fn enter(&mut self) -> bool {
        self.entered += 1;
        if self.is_at_root() {
            self.base = Some(self.open);
        }
        self.open += 1;
        self.is_inside()
    }

    /// Ends all but so many judgements. If any was the subtree's, tells how many of those remain.
    #[inline]
    pub fn leave_to(&mut self, open: u64) -> Option<u64> {
        self.open = open;
        let base = self.base?;
        self.base = Some(base).filter(|&base| base < open);
        Some(open.saturating_sub(base))
    }
}
