//! Words, objects, and a precise copying collector (Cheney, 1970).
//!
//! A word is an integer `2n + 1`, or the address of an object. An object is a header and its
//! fields. Allocation moves a pointer; a collection copies what can be reached to a new space, so
//! garbage costs nothing, in cycles or not.
//!
//! Every word in a root or a scanned object is an integer or the address of an object in the
//! current space. All that is unsafe here rests on that.

#![expect(unsafe_code, reason = "objects are reached by raw addresses")]

use std::marker::PhantomData;

/// The space for allocating between two collections is this many words more than survived.
const SMALLEST: usize = 1 << 17;
/// It is also more by twice what survived, up to this many words. Small heaps can afford that.
const BONUS: usize = 1 << 20;
/// Under stress, every allocation collects as long as fewer words than this are live.
const STRESSED: usize = 1 << 14;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Word(pub(crate) i64);

/// The sorts of object. Each is odd, so a header is never taken for a forwarding address.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Kind {
    /// A record, or a constructor with its tag.
    Block = 1,
    /// A reference or an array.
    Mutable = 3,
    /// The tag is the exception's number.
    Exception = 5,
    /// The tag is the arity. Field 0 is the first instruction, and the captured variables follow.
    Closure = 7,
    /// A closure and too few arguments. The tag is 0.
    Partial = 9,
    // The fields of these two are not words.
    Real = 11,
    /// Field 0 is the length in bytes.
    String = 13,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub(crate) struct Header {
    /// The kind in the lowest byte, and the tag above it.
    sort: u32,
    pub(crate) size: u32,
}

// The collector tells a header from an address by the lowest bit of the word.
const _: () = assert!(cfg!(target_endian = "little") && size_of::<usize>() == 8);

impl Header {
    #[inline(always)]
    pub(crate) fn tag(self) -> u32 {
        self.sort >> 8
    }

    #[inline(always)]
    pub(crate) fn is(self, kind: Kind) -> bool {
        self.sort as u8 == kind as u8
    }
}

impl Word {
    #[inline(always)]
    pub(crate) fn int(value: i64) -> Word {
        Word(value << 1 | 1)
    }

    #[inline(always)]
    pub(crate) fn is_int(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub(crate) fn as_int(self) -> i64 {
        self.0 >> 1
    }

    #[inline(always)]
    fn address(self) -> *mut Word {
        std::ptr::with_exposed_provenance_mut(self.0 as usize)
    }

    /// # Safety
    /// The word is the address of an object in the current space.
    #[inline(always)]
    pub(crate) unsafe fn header(self) -> Header {
        unsafe { *self.address().cast() }
    }

    /// Where a field is. It may be read or written if the object has it.
    #[inline(always)]
    pub(crate) fn field(self, index: usize) -> *mut Word {
        self.address().wrapping_add(1 + index)
    }
}

pub(crate) struct Heap {
    space: Vec<Word>,
    /// The space of before, kept so that its pages need not be fetched again.
    spare: Vec<Word>,
    next: *mut Word,
    end: *mut Word,
    pub(crate) stress: bool,
}

impl Heap {
    pub(crate) fn new(stress: bool) -> Heap {
        let mut space = Vec::new();
        Heap { next: space.as_mut_ptr(), end: space.as_mut_ptr(), space, spare: Vec::new(), stress }
    }

    pub(crate) fn string_size(length: usize) -> usize {
        2 + length.div_ceil(8)
    }

    /// The memory of both spaces.
    pub(crate) fn bytes(&self) -> usize {
        2 * (self.end.addr() - self.space.as_ptr().addr())
    }

    #[inline(always)]
    pub(crate) fn has_room(&self, words: usize) -> bool {
        (self.end.addr() - self.next.addr()) / 8 >= words
    }

    /// An object whose fields the caller sets before the next collection. There must be room.
    #[inline(always)]
    fn allocate(&mut self, kind: Kind, tag: u32, size: usize) -> Word {
        assert!(self.has_room(size + 1));
        let object = self.next;
        // SAFETY: there is room.
        unsafe {
            object
                .cast::<Header>()
                .write(Header { sort: tag << 8 | kind as u32, size: size as u32 });
            self.next = object.add(size + 1);
        }
        Word(object.expose_provenance() as i64)
    }

    #[inline(always)]
    pub(crate) fn object(
        &mut self,
        kind: Kind,
        tag: u32,
        fields: impl ExactSizeIterator<Item = Word>,
    ) -> Word {
        let size = fields.len();
        let object = self.allocate(kind, tag, size);
        for (index, field) in (0..size).zip(fields) {
            // SAFETY: the object has this field.
            unsafe { object.field(index).write(field) };
        }
        object
    }

    #[inline(always)]
    pub(crate) fn cons(&mut self, head: Word, tail: Word) -> Word {
        self.object(Kind::Block, 1, [head, tail].into_iter())
    }

    #[inline(always)]
    pub(crate) fn real(&mut self, real: f64) -> Word {
        self.object(Kind::Real, 0, [Word(real.to_bits() as i64)].into_iter())
    }

    pub(crate) fn string(&mut self, bytes: &[u8]) -> Word {
        let string = self.allocate(Kind::String, 0, Heap::string_size(bytes.len()) - 1);
        // SAFETY: the object has room for the length and the bytes.
        unsafe {
            string.field(0).write(Word(bytes.len() as i64));
            string.field(1).cast::<u8>().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
        }
        string
    }

    /// Keeps what the roots reach, and makes room for `wanted` words, unless the two spaces would
    /// then take more than `budget` bytes.
    #[cold]
    pub(crate) fn collect(
        &mut self,
        roots: [&mut [Word]; 2],
        wanted: usize,
        budget: usize,
    ) -> Option<()> {
        let most = (budget / 16).min(u32::MAX as usize);
        let (used, rooted) =
            ((self.next.addr() - self.space.as_ptr().addr()) / 8, roots[0].len() + roots[1].len());
        // The work of a collection is in what is live, so the time between two is in proportion.
        let size_for = |live: usize| {
            let room = SMALLEST + live + rooted + BONUS.min(2 * live);
            live.saturating_add(wanted).saturating_add(room).min(most)
        };
        // Room for everything to survive. Pages that are never touched cost nothing.
        let capacity = size_for(used).max(used);
        if !(capacity..32 * capacity).contains(&self.spare.capacity()) {
            self.spare = Vec::new();
            // Far more than is needed: a space that is outgrown keeps its pages for a while.
            self.spare.try_reserve_exact((8 * capacity).min(most).max(capacity)).ok()?;
        }
        let start = self.spare.as_mut_ptr();
        // SAFETY: the roots hold valid words, and the new space is as large as the old one.
        self.next = unsafe { copy_reachable(roots, start) };
        let live = (self.next.addr() - start.addr()) / 8;
        if self.stress {
            // A word that was missed now leads to rubbish at once.
            self.space.spare_capacity_mut()[..used].fill(std::mem::MaybeUninit::new(Word(-2)));
        }
        std::mem::swap(&mut self.space, &mut self.spare);
        let size = match self.stress {
            true => size_for(live).min(
                live.saturating_add(wanted)
                    .saturating_add((live + rooted).saturating_sub(STRESSED) / 4),
            ),
            false => size_for(live),
        };
        self.end = start.wrapping_add(size.max(live));
        // A heap that is nearly full would do nothing but collect.
        (live.saturating_add(wanted) <= most - most / 8).then_some(())
    }

    /// A view of a word, which must be valid.
    pub(crate) fn value(&self, word: Word) -> Value<'_> {
        Value(word, PhantomData)
    }
}

/// Copies the objects that the roots reach to `start`, breadth first, and gives the end of them.
unsafe fn copy_reachable(roots: [&mut [Word]; 2], start: *mut Word) -> *mut Word {
    let mut free = start;
    // SAFETY: every word that is forwarded is valid. A copied object's header becomes its new address.
    unsafe {
        let forward = |slot: *mut Word, free: &mut *mut Word| {
            let word = *slot;
            if !word.is_int() {
                let old = word.address();
                if (*old).is_int() {
                    let words = word.header().size as usize + 1;
                    match words {
                        2 => free.copy_from_nonoverlapping(old, 2),
                        3 => free.copy_from_nonoverlapping(old, 3),
                        _ => free.copy_from_nonoverlapping(old, words),
                    }
                    *old = Word(free.expose_provenance() as i64);
                    *free = free.add(words);
                }
                *slot = *old;
            }
        };
        roots.into_iter().flatten().for_each(|root| forward(root, &mut free));
        let mut scan = start;
        while scan < free {
            let header = *scan.cast::<Header>();
            if !header.is(Kind::Real) && !header.is(Kind::String) {
                (1..=header.size as usize).for_each(|field| forward(scan.add(field), &mut free));
            }
            scan = scan.add(header.size as usize + 1);
        }
    }
    free
}

/// A value of a program, which stays where it is while the machine is borrowed.
///
/// What it means depends on its type. Asked for what it is not, it gives zero or nothing.
#[derive(Clone, Copy)]
pub struct Value<'m>(Word, PhantomData<&'m Heap>);

impl<'m> Value<'m> {
    #[inline]
    pub(crate) fn word(self) -> Word {
        self.0
    }

    #[inline]
    pub(crate) fn header(self) -> Option<Header> {
        // SAFETY: the word is valid, and no collection can run while the heap is borrowed.
        (!self.0.is_int()).then(|| unsafe { self.0.header() })
    }

    #[inline]
    pub(crate) fn is(self, kind: Kind) -> bool {
        self.header().is_some_and(|header| header.is(kind))
    }

    /// An integer, or the code of a character.
    #[inline]
    pub fn int(self) -> i64 {
        if self.0.is_int() { self.0.as_int() } else { 0 }
    }

    /// A real.
    #[inline]
    pub fn real(self) -> f64 {
        // SAFETY: a real has its bits in its one field.
        if self.is(Kind::Real) { unsafe { *self.0.field(0).cast() } } else { 0.0 }
    }

    /// The bytes of a string.
    #[inline]
    pub fn bytes(self) -> &'m [u8] {
        match self.is(Kind::String) {
            // SAFETY: a string has its length and then that many bytes, which never change.
            true => unsafe {
                std::slice::from_raw_parts(self.0.field(1).cast(), (*self.0.field(0)).0 as usize)
            },
            false => &[],
        }
    }

    /// The tag of a constructor, with or without argument, or the number of an exception.
    #[inline]
    pub fn tag(self) -> u32 {
        self.header().map_or(self.0.as_int() as u32, Header::tag)
    }

    /// The fields of a record, the elements of an array, the content of a reference, the argument
    /// of an exception, or as many fields of a constructor as it is wide.
    #[inline]
    pub fn fields(
        self,
    ) -> impl ExactSizeIterator<Item = Value<'m>> + DoubleEndedIterator + use<'m> {
        let has_words = |header: &Header| {
            header.is(Kind::Block) || header.is(Kind::Mutable) || header.is(Kind::Exception)
        };
        let size = self.header().filter(has_words).map_or(0, |header| header.size as usize);
        // SAFETY: the object has that many fields, each a valid word.
        (0..size).map(move |index| Value(unsafe { *self.0.field(index) }, PhantomData))
    }

    /// The elements of a list.
    pub fn elements(self) -> impl Iterator<Item = Value<'m>> {
        std::iter::successors(Some(self), |list| list.fields().nth(1))
            .map_while(|list| list.fields().next())
    }
}
