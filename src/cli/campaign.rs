//! Running a campaign for `check`, `replay` or `shrink`.

use std::time::{Duration, Instant};

use lamcheck_spec::Features;

use super::choice::{Choice, Subjects, duration};
use super::{interrupt, programs, progress};
use crate::error::Error;
use crate::harness::campaign;
use crate::harness::findings::{Findings, OnFailure};
use crate::harness::monitor::Monitor;
use crate::harness::plan::{DEFAULT_SHRINK_TIME, Plan};
use crate::harness::subject::Translator;
use crate::records::Report;

#[derive(clap::Args)]
pub(super) struct Shrinking {
    /// The most time spent on shrinking, over the whole run [default: 15s; with --keep-going, that and --time]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    shrink_time: Option<Duration>,
}

impl Shrinking {
    /// Shrinking keeps nobody waiting for as long as a search goes on `beside` it.
    pub fn time(&self, beside: Option<Duration>) -> Duration {
        let usual = DEFAULT_SHRINK_TIME.saturating_add(beside.unwrap_or_default());
        self.shrink_time.unwrap_or(usual)
    }
}

pub(super) fn run_campaign(
    plan: &Plan,
    subjects: &Subjects,
    on_failure: OnFailure<'_>,
    choice: &Choice,
) -> Result<Report, Error> {
    interrupt::listen();
    let (began, monitor) = (Instant::now(), Monitor::new(plan));
    let subjects: Vec<_> = subjects.iter().map(AsRef::as_ref).collect();
    let mut findings = Findings::new(plan, &subjects, on_failure, &monitor);
    let run = || campaign::run(plan, &subjects, &mut findings, &monitor);
    let mut results = progress::during(&monitor, run)?;
    for (result, subject) in results.iter_mut().zip(&subjects) {
        if let Some((missing, rejections)) = subject.translator().map(Translator::missing) {
            result.missing = (missing != Features::PURE).then(|| missing.to_string());
            result.rejections = rejections;
        }
    }
    let mut report = findings.report(plan, results);
    report.seconds = began.elapsed().as_secs_f64();
    for found in &mut report.counterexamples {
        let subject = subjects
            .iter()
            .find(|subject| subject.profile().name == found.evaluator);
        found.replay = subject
            .zip(found.file.as_ref())
            .and_then(|(subject, file)| choice.replay_command(file, &subject.origin()));
        if let Some(subject) = subject {
            programs::attach(found, *subject, plan, on_failure);
        }
    }
    Ok(report)
}
