//! Judging another program. A crash is retried, since the machine may be to blame. A time-out is
//! passed on as it is, for the harness to look into.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use lamcheck_oracle::Ending;
use lamcheck_search::Case;
use lamcheck_spec::{Evaluator, Profile, Term};

use super::{Connection, Program};
use crate::error::Error;
use crate::harness::answer::{Answer, Question};
use crate::harness::compare::{Comparison, fuel_for};
use crate::harness::subject::{Mode, Origin, Pace, Session, Subject, Translator};
use crate::harness::timing::{Timing, trivial_case};
use crate::records::verdict::{NotHeld, Symptom, Verdict};

/// More flaky crashes than this are no accident: earlier terms leave something behind.
const TOLERATED_CRASHES: u32 = 2;
/// After so many failures with no stray line, a program is trusted to answer each request once.
const AUDITED_FAILURES: u32 = 3;
/// Many of the shrinker's candidates may hang, so each gets the time-out divided by this,
const QUICK_DIVISOR: u32 = 20;
/// but at least this long, which the scheduler alone may take.
const QUICK_MINIMUM: Duration = Duration::from_millis(50);

pub(crate) struct Remote {
    program: Box<dyn Program>,
    origin: Origin,
    timing: Timing,
    /// Whether it has ever given a value that could be read.
    is_legible: AtomicBool,
}

impl Remote {
    pub fn new(program: impl Program + 'static, origin: Origin, timeout: Duration) -> Self {
        Self {
            program: Box::new(program),
            origin,
            timing: Timing::new(timeout),
            is_legible: AtomicBool::new(false),
        }
    }
}

impl Subject for Remote {
    fn profile(&self) -> &Profile {
        self.program.profile()
    }

    fn origin(&self) -> Origin {
        self.origin.clone()
    }

    fn evaluator(&self) -> Option<&dyn Evaluator> {
        None
    }

    fn timing(&self) -> Option<&Timing> {
        Some(&self.timing)
    }

    fn pace(&self) -> Pace {
        // Starting a process costs far more than a term does.
        match self.program.batch() {
            Some(batch) => Pace {
                batch: batch.min(1_024),
                effort: 3_000,
                trial_batch: batch.min(500),
            },
            None => Pace {
                batch: 128,
                effort: 3_000,
                trial_batch: 1,
            },
        }
    }

    fn translator(&self) -> Option<&dyn Translator> {
        self.program.translator()
    }

    fn open(&self) -> Result<Box<dyn Session + '_>, Error> {
        Ok(Box::new(Conversation {
            remote: self,
            connection: self.program.connect()?,
            sends_loops: true,
            flaky_crashes: 0,
            audits: 0,
            is_timed: false,
        }))
    }
}

struct Conversation<'a> {
    remote: &'a Remote,
    connection: Box<dyn Connection + 'a>,
    /// False once a term that loops has hung or killed it. That is no failure, but it is slow.
    sends_loops: bool,
    flaky_crashes: u32,
    /// How many failures have been [audited](Self::audit).
    audits: u32,
    /// Whether we have tried to learn how long an answer takes.
    is_timed: bool,
}

impl Session for Conversation<'_> {
    fn judge(&mut self, cases: &[Case], mode: Mode) -> Result<Vec<Verdict>, Error> {
        if mode == Mode::Patient && !self.is_timed && !self.remote.timing.has_answered() {
            self.is_timed = true;
            match self.remote.program.start_up() {
                Some(time) => {
                    (self.remote.timing).answered(&trivial_case(self.remote.profile()), time)
                }
                None => self.ask_trivially()?,
            }
            self.reset();
        }
        // One run of the program, or one exchange with it, so that the caller can mind the time.
        let most = self.remote.program.batch().unwrap_or(1);
        let cases = &cases[..cases.len().min(most)];
        let questions: Vec<_> = cases.iter().map(|case| self.question(case, mode)).collect();
        let asked: Vec<_> = questions.iter().flatten().copied().collect();
        let began = Instant::now();
        let answers = self.ask(&asked, mode)?;
        if let ([case], [Answer::Returned { .. }]) = (cases, &answers[..]) {
            self.remote.timing.answered(case, began.elapsed());
        }
        let (mut answers, mut verdicts) = (answers.into_iter(), Vec::with_capacity(cases.len()));
        for (case, question) in cases.iter().zip(questions) {
            verdicts.push(match question {
                Err(why) => Verdict::of(|_| Err(why)),
                Ok(question) => match answers.next() {
                    Some(answer) => self.verdict(case, question, answer, mode)?,
                    None => break,
                },
            });
        }
        if !mode.is_quick() && verdicts.iter().any(|it| it.failure().is_some()) {
            self.audit()?;
        }
        Ok(verdicts)
    }

    fn reset(&mut self) {
        self.connection.reset();
    }

    fn temporaries(&self, term: &Term) -> u32 {
        let translator = self.remote.translator();
        translator.map_or(0, |translator| translator.temporaries(term))
    }
}

impl Conversation<'_> {
    /// What to ask about `case`, or why it is not worth asking.
    fn question<'c>(&self, case: &'c Case, mode: Mode) -> Result<Question<'c>, NotHeld> {
        let is_sent = self.sends_loops || !matches!(case.reference.ending, Ending::Loops);
        let fuel = fuel_for(case, mode).filter(|_| is_sent);
        let (term, fuel) = (&case.term, fuel.ok_or(NotHeld::Inconclusive)?);
        match mode.is_search() && self.remote.timing.spares(case) {
            true => Err(NotHeld::Spared),
            false => Ok(Question { term, fuel }),
        }
    }

    /// Ends a running program, to see whether it has a line left over. If so, what seemed a wrong
    /// answer may have been the answer to another request.
    fn audit(&mut self) -> Result<(), Error> {
        if self.remote.program.batch().is_none() && self.audits < AUDITED_FAILURES {
            self.audits += 1;
            self.connection.reset();
            self.connection
                .ask(&[], self.remote.timing.timeout, Mode::Full)?;
        }
        Ok(())
    }

    /// Asks about `\x. x`, to learn how long an answer takes, and whether it can be read.
    fn ask_trivially(&mut self) -> Result<(), Error> {
        let (case, began) = (trivial_case(self.remote.profile()), Instant::now());
        if let Ok(question) = self.question(&case, Mode::Full)
            && let Answer::Returned { .. } = self.ask_one(question, Mode::Full)?
        {
            self.remote.timing.answered(&case, began.elapsed());
        }
        Ok(())
    }

    /// A value that cannot be read is a wrong one, unless the program writes no other kind.
    fn expect_legible(&mut self, case: &Case, text: &str, reason: &str) -> Result<(), Error> {
        if !self.remote.is_legible.load(Relaxed) {
            self.ask_trivially()?;
        }
        if self.remote.is_legible.load(Relaxed) {
            return Ok(());
        }
        Err(Error::new(format!(
            "{} has given no value that can be read: {reason}\n    {text}\nthe term was:\n    {}",
            self.remote.profile().name,
            case.term
        )))
    }

    fn ask(&mut self, questions: &[Question<'_>], mode: Mode) -> Result<Vec<Answer>, Error> {
        if questions.is_empty() {
            return Ok(Vec::new());
        }
        let full = self.remote.timing.timeout;
        let timeout = match mode {
            Mode::Quick { .. } => (full / QUICK_DIVISOR).max(QUICK_MINIMUM).min(full),
            Mode::Patient => self.remote.timing.patience(),
            _ => full,
        };
        let answers = self.connection.ask(questions, timeout, mode)?;
        let is_value = |answer: &Answer| matches!(answer, Answer::Returned { outcome: Ok(_), .. });
        if answers.iter().any(is_value) {
            self.remote.is_legible.store(true, Relaxed);
        }
        Ok(answers)
    }

    fn ask_one(&mut self, question: Question<'_>, mode: Mode) -> Result<Answer, Error> {
        let answer = self.ask(&[question], mode)?.pop();
        answer.ok_or_else(|| Error::new("the program gave no answer"))
    }

    fn verdict(
        &mut self,
        case: &Case,
        question: Question<'_>,
        answer: Answer,
        mode: Mode,
    ) -> Result<Verdict, Error> {
        let (profile, mut flaky, mut error) = (self.remote.profile(), false, None);
        let answer = match case.reference.finished() {
            true => self.confirmed(question, answer, mode, &mut flaky)?,
            false => {
                self.sends_loops &= !matches!(answer, Answer::Crashed(_) | Answer::TimedOut);
                answer
            }
        };
        if let Answer::Unreadable { text, reason } = &answer {
            self.expect_legible(case, text, reason)?;
        }
        // The comparison may ask again with other fuel. It cannot fail, so an error waits here.
        let ask = &mut |fuel| {
            let question = Question { fuel, ..question };
            let answer = self
                .ask_one(question, mode)
                .and_then(|answer| self.confirmed(question, answer, mode, &mut flaky));
            answer.unwrap_or_else(|broken| {
                error.get_or_insert(broken);
                Answer::TimedOut
            })
        };
        let mut verdict = Verdict::of(|verdict| {
            Comparison {
                profile,
                case,
                mode,
                ask,
            }
            .judge(answer, question.fuel, verdict)
        });
        if let Some(NotHeld::Fails(failure)) = &mut verdict.not_held
            && failure.symptom == Symptom::Hang
        {
            failure.detail = (mode == Mode::Patient).then(|| self.remote.timing.evidence());
        }
        error.map_or(Ok(Verdict { flaky, ..verdict }), Err)
    }

    /// `answer`, or if that is a crash, what a fresh process makes of the question.
    fn confirmed(
        &mut self,
        question: Question<'_>,
        answer: Answer,
        mode: Mode,
        flaky: &mut bool,
    ) -> Result<Answer, Error> {
        if !matches!(answer, Answer::Crashed(_)) || mode.is_quick() {
            return Ok(answer);
        }
        let second = self.ask_one(question, mode)?;
        if let Answer::Returned { .. } = second {
            *flaky = true;
            self.flaky_crashes += 1;
            if self.flaky_crashes > TOLERATED_CRASHES {
                return Ok(answer);
            }
        }
        Ok(second)
    }
}
