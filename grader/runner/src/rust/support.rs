//! The submission's end of the conversation with the grader: see session.rs and wire.rs.
//!
//! This is the module `plkit` of each submission, so it uses the standard library alone. It names
//! each macro by its path, since the submission may have one of the same name.

use std::collections::{BTreeMap, LinkedList, VecDeque};
use std::fmt::Debug;
use std::io::{Read as _, Write as _};
use std::os::fd::FromRawFd;
use std::os::unix::net::UnixStream;
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;
use std::sync::{Arc, Mutex};

const READY: i64 = 1;
const VALUE: i64 = 2;
const RAISED: i64 = 3;
const TOO_LARGE: i64 = 6;
/// Frames without optimisation are far larger than OCaml's.
const STACK: usize = 64 << 20;
const LARGEST_RESULT: usize = 1 << 20;

pub(crate) type Bytes = Vec<u8>;
type Skip = fn(&mut Cursor);

/// The unread part of a request.
pub(crate) struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    fn take(&mut self, length: usize) -> &'a [u8] {
        let (taken, rest) = self.0.split_at(length);
        self.0 = rest;
        taken
    }

    pub(crate) fn number(&mut self) -> i64 {
        i64::from_le_bytes(self.take(8).try_into().unwrap_or_default())
    }

    fn string(&mut self) -> String {
        let length = self.number() as usize;
        String::from_utf8_lossy(self.take(length)).into_owned()
    }

    pub(crate) fn skip_one_of(&mut self, cases: &[Skip]) {
        cases[self.number() as usize](self);
    }

    /// The bytes that `skip` passes over.
    fn span(&mut self, skip: impl FnOnce(&mut Cursor)) -> Bytes {
        let before = self.0;
        skip(self);
        before[..before.len() - self.0.len()].to_vec()
    }
}

struct TooLarge;

pub(crate) fn number(out: &mut Bytes, number: i64) {
    if out.len() > LARGEST_RESULT {
        panic::resume_unwind(Box::new(TooLarge));
    }
    out.extend_from_slice(&number.to_le_bytes());
}

fn string(out: &mut Bytes, text: &str) {
    number(out, text.len() as i64);
    out.extend_from_slice(text.as_bytes());
}

// A type of the interface is a marker, and these traits say which types can stand for it.

pub(crate) trait Marker {
    fn skip(cursor: &mut Cursor);
}

/// Every marker but `Opaque`.
pub(crate) trait Seen {}

pub(crate) trait Read<M> {
    fn read(cursor: &mut Cursor) -> Self;
}

pub(crate) trait Write<M> {
    fn write(&self, out: &mut Bytes);
}

pub(crate) fn bytes<M, T: Write<M>>(value: &T) -> Bytes {
    let mut out = Bytes::new();
    value.write(&mut out);
    out
}

macro_rules! markers {
    ($($name:ident $(<$part:ident>)? = $skip:expr;)*) => {$(
        pub(crate) struct $name $(<$part>($part))?;
        impl $(<$part>)? Seen for $name $(<$part>)? {}
        impl $(<$part: Marker>)? Marker for $name $(<$part>)? {
            fn skip(cursor: &mut Cursor) {
                ($skip as Skip)(cursor)
            }
        }
    )*};
}

markers! {
    Int = |cursor: &mut Cursor| _ = cursor.number();
    Bool = Int::skip;
    Str = |cursor: &mut Cursor| drop(cursor.string());
    Char = Str::skip;
    List<M> = |cursor: &mut Cursor| while cursor.number() != 0 { M::skip(cursor) };
    Maybe<M> = |cursor: &mut Cursor| if cursor.number() != 0 { M::skip(cursor) };
}

pub(crate) struct Opaque;

impl Marker for Opaque {
    fn skip(_: &mut Cursor) {}
}

/// `reads! { [generics] Marker => Type = function from the cursor; }`
macro_rules! reads {
    ($([$($generic:tt)*] $marker:ty => $ty:ty = |$cursor:pat_param| $body:expr;)*) => {$(
        impl<$($generic)*> Read<$marker> for $ty {
            fn read($cursor: &mut Cursor) -> Self {
                $body
            }
        }
    )*};
}

macro_rules! writes {
    ($([$($generic:tt)*] $marker:ty => $ty:ty = |$value:pat_param, $out:pat_param| $body:expr;)*) => {$(
        impl<$($generic)*> Write<$marker> for $ty {
            fn write(&self, $out: &mut Bytes) {
                let $value = self;
                $body
            }
        }
    )*};
}

reads! {
    [T] Opaque => T = |_| std::unreachable!("an opaque value cannot be sent");
    [] Bool => bool = |cursor| cursor.number() != 0;
    [] Str => String = |cursor| cursor.string();
    [] Str => &str = |cursor| cursor.string().leak();
    [] Char => char = |cursor| cursor.string().chars().next().unwrap_or_default();
    [M, T: Read<M>] Maybe<M> => Option<T> = |cursor| (cursor.number() != 0).then(|| T::read(cursor));
    [M, T: Read<M>] List<M> => Vec<T> = |cursor| elements(cursor);
    [M, T: Read<M>] List<M> => VecDeque<T> = |cursor| elements(cursor).into();
    [M, T: Read<M>] List<M> => LinkedList<T> = |cursor| elements(cursor).into_iter().collect();
    [M, T: Read<M>] List<M> => &[T] = |cursor| elements(cursor).leak();
    [M: Seen, T: Read<M>] M => &T = |cursor| Box::leak(Box::new(T::read(cursor)));
}

writes! {
    [T: ?Sized] Opaque => T = |_, _| ();
    [] Bool => bool = |truth, out| number(out, i64::from(*truth));
    [] Str => str = |text, out| string(out, text);
    [] Str => String = |text, out| string(out, text);
    [] Char => char = |letter, out| string(out, &letter.to_string());
    [M, T: Write<M>] Maybe<M> => Option<T> = |option, out| {
        number(out, i64::from(option.is_some()));
        option.iter().for_each(|content| content.write(out))
    };
    [M, T: Write<M>] List<M> => [T] = |all, out| sequence(all, out);
    [M, T: Write<M>] List<M> => Vec<T> = |all, out| sequence(all, out);
    [M, T: Write<M>] List<M> => VecDeque<T> = |all, out| sequence(all, out);
    [M, T: Write<M>] List<M> => LinkedList<T> = |all, out| sequence(all, out);
    [M: Seen, T: Write<M> + ?Sized] M => &T = |value, out| T::write(value, out);
    [M: Seen, T: Write<M> + ?Sized] M => &mut T = |value, out| T::write(value, out);
}

fn elements<M, T: Read<M>>(cursor: &mut Cursor) -> Vec<T> {
    let mut all = Vec::new();
    while cursor.number() != 0 {
        all.push(T::read(cursor));
    }
    all
}

fn sequence<'a, M, T: Write<M> + 'a>(all: impl IntoIterator<Item = &'a T>, out: &mut Bytes) {
    for element in all {
        number(out, 1);
        element.write(out);
    }
    number(out, 0);
}

macro_rules! pointers {
    ($($pointer:ident)*) => {$(
        reads! {
            [M: Seen, T: Read<M>] M => $pointer<T> = |cursor| $pointer::new(T::read(cursor));
            [] Str => $pointer<str> = |cursor| cursor.string().into();
            [M, T: Read<M>] List<M> => $pointer<[T]> = |cursor| elements(cursor).into();
        }
        writes! { [M: Seen, T: Write<M> + ?Sized] M => $pointer<T> = |value, out| T::write(value, out); }
    )*};
}
pointers!(Box Rc Arc);

macro_rules! integers {
    ($($ty:ty)*) => {$(
        reads! { [] Int => $ty = |cursor| fitted(cursor.number().into(), std::stringify!($ty)); }
        writes! { [] Int => $ty = |value, out| number(out, fitted(*value as i128, "i64")); }
    )*};
}
integers!(i32 i64 i128 isize u32 u64 usize);

fn fitted<T: TryFrom<i128>>(number: i128, ty: &str) -> T {
    T::try_from(number).unwrap_or_else(|_| fail(std::format!("{number} does not fit in {ty}")))
}

macro_rules! tuples {
    ($(($($marker:ident $ty:ident $index:tt)*))*) => {$(
        impl<$($marker),*> Seen for ($($marker,)*) {}
        impl<$($marker: Marker),*> Marker for ($($marker,)*) {
            fn skip(_cursor: &mut Cursor) {
                $($marker::skip(_cursor);)*
            }
        }
        reads! { [$($marker, $ty: Read<$marker>),*] ($($marker,)*) => ($($ty,)*) = |_cursor| ($($ty::read(_cursor),)*); }
        writes! { [$($marker, $ty: Write<$marker>),*] ($($marker,)*) => ($($ty,)*) = |_all, _out| { $(_all.$index.write(_out);)* }; }
    )*};
}
tuples! {
    () (M0 A 0 M1 B 1) (M0 A 0 M1 B 1 M2 C 2) (M0 A 0 M1 B 1 M2 C 2 M3 D 3)
    (M0 A 0 M1 B 1 M2 C 2 M3 D 3 M4 E 4) (M0 A 0 M1 B 1 M2 C 2 M3 D 3 M4 E 4 M5 F 5)
    (M0 A 0 M1 B 1 M2 C 2 M3 D 3 M4 E 4 M5 F 5 M6 G 6)
    (M0 A 0 M1 B 1 M2 C 2 M3 D 3 M4 E 4 M5 F 5 M6 G 6 M7 H 7)
}

/// A function that is an argument. Its keys and results stay as they travel.
pub(crate) struct Function {
    /// The parts of its arguments, and whether a formula counts each.
    leaves: &'static [(bool, Skip)],
    rows: Vec<(Bytes, Bytes)>,
    /// The result for any other key, or the formula.
    rest: Bytes,
    is_formula: bool,
}

impl Function {
    pub(crate) fn read(
        cursor: &mut Cursor,
        leaves: &'static [(bool, Skip)],
        result: Skip,
    ) -> Function {
        let (is_formula, mut rows) = (cursor.number() == 1, Vec::new());
        while !is_formula && cursor.number() != 0 {
            let key = cursor.span(|cursor| leaves.iter().for_each(|(_, skip)| skip(cursor)));
            rows.push((key, cursor.span(result)));
        }
        let rest = cursor.span(if is_formula {
            |cursor: &mut Cursor| _ = formula(cursor, &[])
        } else {
            result
        });
        Function { leaves, rows, rest, is_formula }
    }

    pub(crate) fn apply<M, T: Read<M>>(&self, arguments: &[Bytes]) -> T {
        T::read(&mut Cursor(&self.result(&arguments.concat())))
    }

    fn result(&self, key: &[u8]) -> Bytes {
        if !self.is_formula {
            return self
                .rows
                .iter()
                .find(|row| row.0 == key)
                .map_or(&self.rest, |row| &row.1)
                .clone();
        }
        let (mut cursor, mut integers) = (Cursor(key), Vec::new());
        for (counts, skip) in self.leaves {
            if *counts { integers.push(cursor.number()) } else { skip(&mut cursor) }
        }
        formula(&mut Cursor(&self.rest), &integers).to_le_bytes().to_vec()
    }
}

fn formula(cursor: &mut Cursor, integers: &[i64]) -> i64 {
    match cursor.number() {
        0 => cursor.number(),
        1 => integers.get(cursor.number() as usize).copied().unwrap_or(1),
        2 => {
            let (operator, left) = (cursor.string(), formula(cursor, integers));
            let right = formula(cursor, integers);
            match operator.as_str() {
                "+" => left.wrapping_add(right),
                "-" => left.wrapping_sub(right),
                "*" => left.wrapping_mul(right),
                "/" => left.checked_div(right).unwrap_or(0),
                "mod" => left.checked_rem(right).unwrap_or(0),
                // A comparison holds if it has the sign of the true relation: `<>` has two.
                signs => {
                    signs.contains(['<', '=', '>'][(left.cmp(&right) as i8 + 1) as usize]).into()
                }
            }
        }
        _ => formula(cursor, integers),
    }
}

/// The functions among the current call's arguments, by position.
static STORED: Mutex<BTreeMap<usize, Arc<Function>>> = Mutex::new(BTreeMap::new());

pub(crate) fn store(position: usize, function: Function) {
    STORED.lock().expect("never held in a panic").insert(position, Arc::new(function));
}

pub(crate) fn stored(position: usize) -> Arc<Function> {
    STORED.lock().expect("never held in a panic")[&position].clone()
}

/// What a function returned. Of the three `settle`s, the compiler takes the first that applies.
pub(crate) struct Returned<T>(Option<T>);

impl<T> Returned<T> {
    pub(crate) fn new(value: T) -> Returned<T> {
        Returned(Some(value))
    }

    fn take(&mut self) -> T {
        self.0.take().expect("it is settled once")
    }
}

impl<T, E: Debug> Returned<Result<T, E>> {
    pub(crate) fn settle(mut self) -> T {
        self.take().unwrap_or_else(|error| fail(std::format!("Err({error:?})")))
    }
}

pub(crate) trait Fails<T> {
    fn settle(self) -> T;
}

impl<T, E> Fails<T> for Returned<Result<T, E>> {
    fn settle(mut self) -> T {
        let name = std::any::type_name::<E>().rsplit(':').next().unwrap_or_default();
        self.take().unwrap_or_else(|_| fail(std::format!("Err({name})")))
    }
}

pub(crate) trait Returns<T> {
    fn settle(&mut self) -> T;
}

impl<T> Returns<T> for Returned<T> {
    fn settle(&mut self) -> T {
        self.take()
    }
}

/// The name and the text of what stands for an exception.
struct Raised(String, String);

/// The exception's name is the first word of the error or the panic's message.
fn first_word(text: &str) -> String {
    let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.find(|word| !word.is_empty() && *word != "Err").unwrap_or("panic").to_owned()
}

fn fail(text: String) -> ! {
    panic::resume_unwind(Box::new(Raised(first_word(&text), text)))
}

/// The line of the submission at which the last panic began.
static PLACE: Mutex<Option<u32>> = Mutex::new(None);

fn answer(call: fn(&mut Cursor) -> Bytes, cursor: &mut Cursor) -> (i64, Bytes) {
    let payload = match panic::catch_unwind(AssertUnwindSafe(|| call(cursor))) {
        Ok(value) if value.len() <= 2 * LARGEST_RESULT => return (VALUE, value),
        Err(payload) if !payload.is::<TooLarge>() => payload,
        _ => return (TOO_LARGE, Bytes::new()),
    };
    let line = PLACE.lock().ok().and_then(|mut place| place.take());
    let place = line.map_or(String::new(), |line| std::format!(" at line {line}"));
    let message = payload.downcast_ref::<String>().map(String::as_str);
    let message = message.or(payload.downcast_ref::<&str>().copied()).unwrap_or_default();
    let panicked = Raised(first_word(message), std::format!("panic!({message:?}){place}"));
    let Raised(name, text) = payload.downcast_ref().unwrap_or(&panicked);
    let mut body = Bytes::new();
    [name, text]
        .iter()
        .for_each(|it| string(&mut body, &it.chars().take(1000).collect::<String>()));
    (RAISED, body)
}

/// Answers requests, each of one call, until the grader hangs up.
fn serve(calls: &[fn(&mut Cursor) -> Bytes]) -> Option<()> {
    let descriptor = std::env::var("PLKIT_CHANNEL").ok()?.parse().ok()?;
    // SAFETY: the grader opened this descriptor for us alone.
    #[allow(unsafe_code)]
    let mut channel = unsafe { UnixStream::from_raw_fd(descriptor) };
    let (mut kind, mut body) = (READY, Bytes::new());
    loop {
        _ = std::io::stdout().flush();
        let header = [16 + body.len() as i64, kind, 0].map(i64::to_le_bytes);
        channel.write_all(&[header.as_flattened(), &body].concat()).ok()?;
        let mut length = [0; 8];
        channel.read_exact(&mut length).ok()?;
        let mut request = std::vec![0; Cursor(&length).number() as usize];
        channel.read_exact(&mut request).ok()?;
        // The time and the number of calls are for processes that run ahead.
        let mut cursor = Cursor(&request[16..]);
        (kind, body) = answer(calls[cursor.number() as usize], &mut cursor);
    }
}

pub(crate) fn run(calls: &'static [fn(&mut Cursor) -> Bytes]) -> i32 {
    panic::set_hook(Box::new(|panic| {
        if let Ok(mut place) = PLACE.lock() {
            *place = panic.location().filter(|at| at.file() == "submission.rs").map(|at| at.line());
        }
    }));
    let thread = std::thread::Builder::new().stack_size(STACK).spawn(|| serve(calls));
    thread.map_or(1, |thread| thread.join().is_err().into())
}
