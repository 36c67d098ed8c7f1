//! Interpreters that know nothing of us, driven through their own syntax: `--adapter`.

mod batch;
mod file;
mod hints;
mod launch;
mod notation;
mod output;
mod prints;
mod probe;
mod run;
mod script;
mod syntax;
mod template;

use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use lamcheck_oracle::Ending;
use lamcheck_search::Case;
use lamcheck_spec::{Features, Profile, Term};

use super::process::START_UP;
use super::{Connection, Program};
use crate::error::Error;
use crate::harness::answer::{Answer, Question};
use crate::harness::subject::{Listing, Mode, Translator};
use crate::records::{Rejection, Theorem};
use batch::Guard;
pub(crate) use file::{read_adapter, shipped_adapter, shipped_adapters, shipped_names};
pub(crate) use launch::Commands;
use launch::Launcher;
use output::Output;
use run::{End, Run};
use script::Scaffold;
use syntax::Syntax;

/// A first run that takes longer may have had to compile the interpreter, so it is timed again.
const SLOW_START: Duration = Duration::from_secs(1);

const ADVICE: &str = "Check the command. If the interpreter lacks something that this program uses, \
    take an adapter for an older version of its language, such as es5 or lua5.1, or write one that \
    `extends` this one with plainer [helpers] or templates.";

/// An interpreter, and how to talk to it.
pub(crate) struct Adapter {
    profile: Profile,
    /// Whether it is one of ours, as it stands.
    is_shipped: bool,
    /// Whether nobody has asked for its features by name, so that it may turn out to lack some.
    may_lack_features: bool,
    /// Those that it turned out to lack, and how that showed.
    missing: (Features, Vec<Rejection>),
    syntax: Syntax,
    scaffold: Scaffold,
    launcher: Launcher,
    output: Output,
    guard: Option<Guard>,
    /// A term's lines, and the value that they printed.
    last_printed: Mutex<Option<(String, String)>>,
    /// How long a run on a trivial term takes, or why it fails.
    start_up: OnceLock<Result<Duration, String>>,
}

impl Adapter {
    /// Runs the interpreter on `\x. x`. If that gives no value, the fault is with the
    /// adapter or the installation, and must not be reported as a counterexample.
    fn smoke_test(&self, timeout: Duration) -> Result<Duration, Error> {
        let identity = self
            .syntax
            .write(&Term::lam("x", Term::var(0)), &self.profile);
        let unwritten = || Error::new(r"the adapter cannot write even `\x. x` within its limits");
        let terms = [identity.ok_or_else(unwritten)?];
        let start = Instant::now();
        let run = Run::of(self, &terms, timeout)?;
        if run.found_no_program() && self.launcher.interpreter.fall_back() {
            return self.smoke_test(timeout);
        }
        if matches!(run.end, End::CommandTooLong) {
            return Err(run.error("cannot start: its command is too long, or is not valid"));
        }
        match run.only_answer()? {
            // Any word that it prints can be read as a free name.
            Answer::Returned {
                outcome: Ok(value), ..
            } if !value.has_free_names() => Ok(start.elapsed()),
            Answer::TimedOut => Err(run.error(&format!(
                "did not finish a first, trivial term in {timeout:?} (if it is only slow to \
                 start, raise --timeout)"
            ))),
            Answer::Unreadable { reason, .. } => {
                Err(run.error(&format!("printed a value, but {reason}")))
            }
            Answer::Returned { .. } | Answer::Crashed(_) | Answer::Withheld => {
                let error = run.error("failed on a first, trivial term");
                Err(Error::new(format!("{error}\n{ADVICE}")))
            }
        }
    }

    /// How long to wait for an answer: `timeout`, and the time to start with some to spare.
    fn patience(&self, timeout: Duration) -> Result<Duration, Error> {
        let measure = || match self.smoke_test(timeout.max(START_UP))? {
            slow if slow > SLOW_START => self.smoke_test(timeout.max(START_UP)),
            quick => Ok(quick),
        };
        let known = (self.start_up).get_or_init(|| measure().map_err(|error| error.to_string()));
        Ok(timeout.saturating_add(2 * known.clone().map_err(Error::new)?))
    }

    /// Keeps what the last term that ran alone printed, since a report may want to show it.
    fn remember(&self, term: &str, printed: Option<String>) {
        let mut last = self
            .last_printed
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        *last = printed.map(|printed| (term.to_owned(), printed));
    }
}

impl Program for Adapter {
    fn profile(&self) -> &Profile {
        &self.profile
    }

    fn connect(&self) -> Result<Box<dyn Connection + '_>, Error> {
        Ok(Box::new(self))
    }

    fn batch(&self) -> Option<usize> {
        Some(self.launcher.batch)
    }

    fn start_up(&self) -> Option<Duration> {
        self.start_up.get()?.clone().ok()
    }

    fn translator(&self) -> Option<&dyn Translator> {
        Some(self)
    }
}

impl Translator for Adapter {
    fn listing(&self, case: &Case) -> Option<Listing> {
        let text = self.syntax.write(&case.term, &self.profile)?;
        let expected_output = match &case.reference.ending {
            Ending::Value(value) => self.output.expected(value),
            _ => None,
        };
        let [preamble, body] = self.scaffold.parts(&[text]);
        Some(Listing {
            preamble_lines: preamble.lines().count(),
            program: preamble + &body,
            suffix: self.launcher.suffix.clone(),
            expected_output,
        })
    }

    fn observe(&self, term: &Term) -> Option<String> {
        let texts = [self.syntax.write(term, &self.profile)?];
        if let Some((term, printed)) = self.last_printed.lock().ok()?.as_ref()
            && *term == texts[0]
        {
            return Some(printed.clone());
        }
        let run = Run::of(self, &texts, self.patience(START_UP).ok()?).ok()?;
        run.printed()
    }

    fn is_shipped(&self) -> bool {
        self.is_shipped
    }

    fn hint(&self, case: &Case, theorem: Theorem) -> Option<String> {
        (!self.is_shipped).then(|| self.likely_omission(case, theorem))?
    }

    fn temporaries(&self, term: &Term) -> u32 {
        self.syntax.temporaries(term, &self.profile)
    }

    fn missing(&self) -> (Features, Vec<Rejection>) {
        self.missing.clone()
    }
}

impl Connection for &Adapter {
    fn ask(
        &mut self,
        questions: &[Question<'_>],
        timeout: Duration,
        mode: Mode,
    ) -> Result<Vec<Answer>, Error> {
        let timeout = self.patience(timeout)?;
        let (mut is_written, mut terms) = (Vec::new(), Vec::new());
        for question in questions {
            let text = self.syntax.write(question.term, &self.profile);
            is_written.push(text.is_some());
            terms.extend(text);
        }
        let answers = self.answer(&terms, timeout, mode.is_quick())?;
        let (is_partial, mut answers) = (self.has_failed(&answers), answers.into_iter());
        let answer = |is_written| match is_written {
            true => answers.next(),
            false if is_partial && answers.len() == 0 => None,
            false => Some(Answer::Withheld),
        };
        Ok(is_written.into_iter().map_while(answer).collect())
    }

    /// Every run is a fresh one.
    fn reset(&mut self) {}
}
