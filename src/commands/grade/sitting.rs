//! One run over a class: what is stored already, what is this shard's to grade, and grading it.

use std::collections::HashSet;
use std::io;
use std::num::NonZeroU16;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::OnceLock;

use indicatif::{ProgressBar, ProgressStyle};
use plkit_base::{abbreviate, counted};
use plkit_grader::{Damage, Graded, Grader, Submission};
use rayon::prelude::*;

use super::compilers::{self, CompilerStore};
use crate::commands::homework::Runners;
use crate::failure::Failure;
use crate::terminal;

/// Every `count`-th student, from the one at `index`.
#[derive(Clone, Copy)]
pub(super) struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        match text.split_once('/').map(|(part, count)| (part.parse::<usize>(), count.parse())) {
            Some((Ok(part), Ok(count))) if (1..=count).contains(&part) => {
                Ok(Shard { index: part - 1, count })
            }
            _ => Err("write I/N with I from 1 to N, as in 2/4"),
        }
    }
}

struct Seat<'a> {
    submission: &'a Submission,
    slot: Option<PathBuf>,
    graded: Option<Graded>,
}

pub(super) struct Sitting<'a> {
    seats: Vec<Seat<'a>>,
    /// The students of this shard.
    ours: HashSet<&'a str>,
    store: Option<CompilerStore<'a>>,
    /// Whether a stored result counts only if the whole sandbox held.
    is_strict: bool,
    /// The first failure to store a result.
    trouble: OnceLock<io::Error>,
}

impl<'a> Sitting<'a> {
    pub(super) fn new(
        class: &'a [Submission],
        store: Option<CompilerStore<'a>>,
        shard: Option<Shard>,
        is_strict: bool,
    ) -> Sitting<'a> {
        let Shard { index, count } = shard.unwrap_or(Shard { index: 0, count: 1 });
        let seat = |submission| Seat {
            submission,
            slot: store.as_ref().and_then(|store| store.slot(submission)),
            graded: None,
        };
        let seats = class.iter().map(seat).collect();
        let ours = class.iter().skip(index).step_by(count).map(Submission::student).collect();
        let mut sitting = Sitting { seats, ours, store, is_strict, trouble: OnceLock::new() };
        sitting.collect_other_shards();
        sitting
    }

    /// Takes from the store whatever is there by now.
    pub(super) fn collect_other_shards(&mut self) {
        for seat in self.seats.iter_mut().filter(|seat| seat.graded.is_none()) {
            let stored = self.store.as_ref().zip(seat.slot.as_ref()).and_then(|(store, slot)| {
                store.store.load(slot, seat.submission).unwrap_or_else(|damage| {
                    warn_of_damage(
                        &damage,
                        &format!("the stored result of {}", seat.submission.student()),
                    );
                    None
                })
            });
            seat.graded = stored.filter(|graded| !self.is_strict || graded.sandbox_gaps.is_empty());
        }
    }

    pub(super) fn is_ours(&self, student: &str) -> bool {
        self.ours.contains(student)
    }

    pub(super) fn is_done(&self) -> bool {
        self.seats
            .iter()
            .all(|seat| seat.graded.is_some() || !self.is_ours(seat.submission.student()))
    }

    /// Grades what is left of this shard, and stores each result as soon as it is ready.
    pub(super) fn grade(
        &mut self,
        grader: &Grader,
        runners: &Runners,
        jobs: Option<NonZeroU16>,
    ) -> Result<(), Failure> {
        let Sitting { seats, ours, store, trouble, .. } = self;
        let waiting = seats
            .iter_mut()
            .filter(|seat| seat.graded.is_none() && ours.contains(seat.submission.student()));
        let waiting: Vec<&mut Seat> = waiting.collect();
        let submissions: Vec<_> = waiting.iter().map(|seat| seat.submission).collect();
        find_toolchains(runners, &submissions)?;
        runners.warn_of_sandbox(&submissions);

        let jobs = jobs.map_or(0, |jobs| usize::from(jobs.get()).min(waiting.len()));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).build();
        let pool = pool.map_err(|error| {
            Failure::usage(format!("cannot start the jobs: {error}"), "lower `--jobs`")
        })?;
        let progress = progress_bar(waiting.len());
        let grade = |seat: &mut Seat| {
            let graded = compilers::grade(runners, grader, seat.submission);
            // A file that has changed meanwhile may have been graded in either state.
            if let (Some(store), Some(slot)) = (&*store, &seat.slot)
                && store.slot(seat.submission).as_ref() == Some(slot)
                && let Err(error) = store.store.put(slot, &graded)
            {
                trouble.get_or_init(|| error);
            }
            seat.graded = Some(graded);
            progress.inc(1);
        };
        // One at a time, so that a few slow submissions do not queue up behind each other.
        pool.install(|| waiting.into_par_iter().with_max_len(1).for_each(grade));
        progress.finish_and_clear();
        Ok(())
    }

    /// Each submission, with its result unless another shard still owes that.
    pub(super) fn all(&self) -> impl Iterator<Item = (&Submission, Option<&Graded>)> {
        self.seats.iter().map(|seat| (seat.submission, seat.graded.as_ref()))
    }

    pub(super) fn into_trouble(self) -> Option<io::Error> {
        self.trouble.into_inner()
    }
}

/// `what` says what the damaged file held.
pub(super) fn warn_of_damage(Damage { path, cause, kept_as, .. }: &Damage, what: &str) {
    let (path, cause) = (path.display(), abbreviate(cause, 300));
    let kept = match kept_as {
        Ok(aside) => format!("it is kept as {}", aside.display()),
        Err(error) => format!("it could not be moved aside ({error})"),
    };
    terminal::warn(
        format!("{path}, {what}, is damaged: {cause}"),
        format!("{kept}; plkit does not use it, and grades again what it needs"),
    );
}

/// Refuses files of which none can be graded, and warns of a part that cannot.
fn find_toolchains(runners: &Runners, submissions: &[&Submission]) -> Result<(), Failure> {
    let files: Vec<_> = submissions.iter().filter_map(|submission| submission.path()).collect();
    let mut lacks: Vec<_> = files.iter().filter_map(|file| runners.of(file).err()).collect();
    if lacks.len() == files.len() {
        return lacks.pop().map_or(Ok(()), |missing| Err(missing.into()));
    }
    lacks.sort_by(|a, b| a.message.cmp(&b.message));
    for same in lacks.chunk_by(PartialEq::eq) {
        let message =
            format!("{} will get no score: {}", counted(same.len(), "file"), same[0].message);
        terminal::warn(message, &same[0].help);
    }
    Ok(())
}

/// A bar on standard error, which draws nothing unless that is a terminal.
fn progress_bar(submissions: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("grading {bar:40} {pos}/{len}, about {eta} left");
    let bar = ProgressBar::new(submissions as u64).with_style(style.expect("a valid template"));
    bar.tick();
    bar
}
