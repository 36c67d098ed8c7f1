//! Answers for many terms from few runs, although some of the terms end the interpreter.

use std::slice;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Duration;

use lamcheck_spec::Halt;

use super::Adapter;
use super::run::{End, Run};
use super::template::Template;
use crate::error::Error;
use crate::harness::answer::Answer;
use crate::outside::is_cut_short;

/// After so many guarded batches in a row that went wrong, the guard is left out again.
const GUARD_TRIES: u32 = 4;
/// It is taken up so many times, since the cause may have been an error in parsing.
const GUARD_SPELLS: u32 = 4;

/// Lines around a term that report its error, so that the interpreter goes on to the next term.
/// A half-finished interpreter may not run them, so they are used only once it has failed without.
pub(super) struct Guard {
    template: Template,
    tries_left: AtomicU32,
    spells_left: AtomicU32,
}

impl Guard {
    pub fn new(text: &str) -> Result<Self, String> {
        let template = Template::read("run.guard", text.replace('\r', "").trim_end(), &["lines"])?;
        if !template.uses(0) {
            return Err("run.guard must have the hole {lines}".into());
        }
        Ok(Self {
            template,
            tries_left: AtomicU32::new(0),
            spells_left: AtomicU32::new(GUARD_SPELLS),
        })
    }

    /// `terms` under the guard, if it is in use.
    fn around(&self, terms: &[String]) -> Option<Vec<String>> {
        take_one(&self.tries_left).then_some(())?;
        let guarded = |term: &String| self.template.fill_indented(term);
        Some(terms.iter().map(guarded).collect())
    }

    fn renew(&self) {
        self.tries_left.store(GUARD_TRIES, Relaxed);
    }

    fn take_up(&self) {
        if self.tries_left.load(Relaxed) == 0 && take_one(&self.spells_left) {
            self.renew();
        }
    }
}

fn take_one(left: &AtomicU32) -> bool {
    left.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1))
        .is_ok()
}

/// Some of a batch.
enum Part<'a> {
    Unanswered(&'a [String]),
    Answered(Vec<Answer>),
}

impl Adapter {
    /// Whether to ask no more for now. An error that ends the interpreter costs as many runs as a
    /// crash does, and the caller may want only the first failure.
    pub(super) fn has_failed(&self, answers: &[Answer]) -> bool {
        let is_stuck = matches!(
            answers.last(),
            Some(Answer::Returned {
                outcome: Err(Halt::Stuck(_)),
                ..
            })
        );
        // No wide term that is sent is stuck.
        let is_surprise = !self.profile.errors || self.profile.features.is_wide();
        is_cut_short(answers) || is_stuck && is_surprise
    }

    /// Answers for `terms`, up to a failure. A batch in which anything goes wrong is split, so that
    /// only a term that ran alone is blamed for ending a run. For the shrinker's trials, which are
    /// confirmed later, the answers before such a term are kept and not asked for again.
    pub(super) fn answer(
        &self,
        terms: &[String],
        timeout: Duration,
        is_trial: bool,
    ) -> Result<Vec<Answer>, Error> {
        // The next to run is last.
        let chunks = terms.chunks(self.launcher.batch);
        let mut parts = Vec::from_iter(chunks.rev().map(Part::Unanswered));
        // An error in parsing, or output that is lost in a buffer, points at an innocent term.
        let (mut answers, mut points_well) = (Vec::with_capacity(terms.len()), true);
        while let Some(part) = parts.pop().filter(|_| !self.has_failed(&answers)) {
            let batch = match part {
                Part::Answered(known) => {
                    answers.extend(known);
                    continue;
                }
                Part::Unanswered([]) => continue,
                Part::Unanswered([term]) => {
                    answers.push(self.alone(term, timeout)?);
                    continue;
                }
                Part::Unanswered(batch) => batch,
            };
            let guarded = self.guard.as_ref().and_then(|guard| guard.around(batch));
            let run = Run::of(self, guarded.as_deref().unwrap_or(batch), timeout)?;
            if let Some(all) = run.all_answers() {
                self.guard
                    .iter()
                    .filter(|_| guarded.is_some())
                    .for_each(Guard::renew);
                answers.extend(all);
                continue;
            }
            let Some(place) = run.suspect().filter(|_| points_well) else {
                parts.extend(halves(batch));
                continue;
            };
            // A trial that follows answered ones is not worth a second wait.
            let answer = match run.end {
                End::TimedOut if is_trial && place > 0 => Answer::TimedOut,
                _ => self.alone(&batch[place], timeout)?,
            };
            points_well = !matches!(answer, Answer::Returned { outcome: Ok(_), .. });
            match points_well {
                true => parts.push(Part::Unanswered(&batch[place + 1..])),
                false => parts.extend(halves(&batch[place + 1..])),
            }
            parts.push(Part::Answered(vec![answer]));
            let before = run.first_answers(place).filter(|_| points_well && is_trial);
            parts.push(before.map_or(Part::Unanswered(&batch[..place]), Part::Answered));
        }
        Ok(answers)
    }

    fn alone(&self, term: &String, timeout: Duration) -> Result<Answer, Error> {
        let run = Run::of(self, slice::from_ref(term), timeout)?;
        let answer = run.only_answer()?;
        self.remember(term, run.printed());
        if self.has_failed(slice::from_ref(&answer)) && !matches!(answer, Answer::TimedOut) {
            self.guard.iter().for_each(Guard::take_up);
        }
        Ok(answer)
    }
}

/// The second half first.
fn halves(batch: &[String]) -> [Part<'_>; 2] {
    let (first, second) = batch.split_at(batch.len() / 2);
    [second, first].map(Part::Unanswered)
}
