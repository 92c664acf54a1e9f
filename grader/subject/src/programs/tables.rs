//! The programs that are tested under every seed, multiplied out of the corpus.
//!
//! An exception is one bit of evidence, so each way in which no rule applies needs a test of its
//! own. Chance would miss some; these tables put every kind of value, a variable, an error and an
//! effect in every position of every construct.

use plkit_base::Name;
use plkit_syntax::{Expr, Form, Kind, Language, is_name};
use plkit_term::Literals;

use super::corpus::{self, Corpus};
use super::rewrite::{fill, lower, number, operator, rename, template};
use crate::constructs::Constructs;

/// The operands of the smallest programs, of which all are tested.
const SMALL_NUMBERS: [i64; 4] = [0, 1, 2, -7];

/// The lines of one section of the corpus that the allowed constructs can express.
fn section(allowed: Constructs, lines: fn(&Corpus) -> &'static str) -> Vec<Expr> {
    let read = |corpus: &'static Corpus| {
        corpus::lines(lines(corpus)).map(|line| template(line, corpus.language))
    };
    let programs = corpus::ALL.iter().flat_map(read).map(|program| lower(program, allowed));
    programs.filter(|program| Constructs::of(program).within(allowed)).collect()
}

pub(crate) fn basics(allowed: Constructs) -> Vec<Expr> {
    let typical = section(allowed, |corpus| corpus.typical);
    let edges = section(allowed, |corpus| corpus.edges);
    let samples = section(allowed, |corpus| corpus.samples);
    let mut programs =
        [&samples[..], &typical, &edges, &section(allowed, |corpus| corpus.programs)].concat();
    for instance in &typical {
        programs.extend(framed(instance, allowed));
        programs.extend(
            samples.iter().flat_map(|sample| in_each_position(instance, |_, _| sample.clone())),
        );
    }
    let mut one_of_each_kind = samples;
    one_of_each_kind.dedup_by(|next, last| kind_of(next) == kind_of(last));
    for instance in typical.iter().filter(|instance| instance.form().arity() == Some(2)) {
        programs.extend(
            one_of_each_kind
                .iter()
                .map(|sample| operator(instance.form(), [sample.clone(), sample.clone()])),
        );
    }
    // A short cut, such as `0 * anything`, shows when the other operand is of the wrong kind.
    for instance in &edges {
        let wrong = one_of_each_kind.iter().find(|sample| {
            instance.children().iter().all(|child| kind_of(child) != kind_of(sample))
        });
        programs.extend(
            wrong.into_iter().flat_map(|sample| in_each_position(instance, |_, _| sample.clone())),
        );
    }
    for form in [Form::Add, Form::Sub, Form::Mul, Form::Div, Form::Equal, Form::Less] {
        let pairs =
            SMALL_NUMBERS.into_iter().flat_map(|a| SMALL_NUMBERS.map(|b| [number(a), number(b)]));
        programs.extend(pairs.map(|pair| operator(form, pair)));
    }
    programs
}

/// A form that stands for the kind of a sample's value.
fn kind_of(sample: &Expr) -> Form {
    match sample.form() {
        Form::False | Form::IsZero | Form::Equal => Form::True,
        Form::Cons => Form::Nil,
        Form::EmptyRecord => Form::Record,
        other => other,
    }
}

/// One copy of the instance for each child, with that child changed.
fn in_each_position(instance: &Expr, change: impl Fn(usize, &Expr) -> Expr) -> Vec<Expr> {
    let changed = |(index, child): (usize, &Expr)| {
        let mut copy = instance.clone();
        *copy.children_mut()[index] = change(index, child);
        copy
    };
    instance.children().into_iter().enumerate().map(changed).collect()
}

/// The instance in each frame of the corpus: with one child wrapped at a time, and then with all.
fn framed(instance: &Expr, allowed: Constructs) -> Vec<Expr> {
    let [whole, part, index] = ["P", "E", "I"].map(Name::from);
    let mut programs = Vec::new();
    for corpus in corpus::ALL {
        for frame in corpus.frames {
            let [outer, inner] =
                [frame.outer, frame.inner].map(|text| template(text, corpus.language));
            let wrap = |position: usize, child: &Expr| {
                fill(&fill(&inner, index, &number(position as i64 + 1)), part, child)
            };
            let mut variants =
                if frame.singly { in_each_position(instance, wrap) } else { Vec::new() };
            if !frame.singly {
                let mut all = instance.clone();
                for (position, child) in all.children_mut().into_iter().enumerate() {
                    *child = wrap(position, child);
                }
                variants.push(all);
            }
            programs.extend(
                variants.iter().map(|variant| lower(fill(&outer, whole, variant), allowed)),
            );
        }
    }
    programs
}

pub(crate) fn with_literals(literals: &Literals, allowed: Constructs) -> Vec<Expr> {
    let (integer, string) = (Name::from("N"), Name::from("S"));
    let integers =
        literals.integers.iter().filter(|n| (3..1 << 31).contains(&n.unsigned_abs())).take(20);
    let names = literals
        .strings
        .iter()
        .filter(|word| word.is_ascii() && word.len() < 20 && is_name(word))
        .take(20);
    let templates = || corpus::lines(corpus::LITERALS).map(|line| template(line, Language::Fun));
    let has = |program: &Expr, hole| program.descendants().any(|node| node.kind == Kind::Var(hole));
    let mut programs = Vec::new();
    for context in templates() {
        if has(&context, integer) {
            programs.extend(integers.clone().map(|&n| fill(&context, integer, &number(n))));
        } else {
            programs
                .extend(names.clone().map(|name| rename(&context, string, name.as_str().into())));
        }
    }
    programs.into_iter().map(|program| lower(program, allowed)).collect()
}
