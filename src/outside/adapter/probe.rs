//! Finding the features that a half-finished interpreter does not have yet.

use std::slice;
use std::time::{Duration, Instant};

use lamcheck_spec::{Features, Term};

use super::run::Run;
use super::{Adapter, SLOW_START};
use crate::error::Error;
use crate::outside::process::START_UP;
use crate::records::Rejection;

/// Tiny programs that use each template of a feature, and as few other features as they can. Those
/// others come earlier in the list.
const PROBES: [(Features, &str); 26] = [
    (Features::INT, "(1 + 2) * 3 - (-4)"),
    (Features::BOOL, "if true then false else true"),
    (Features::BOOL, "if 1 < 2 then 1 == 2 else true"),
    (Features::UNIT, "()"),
    (Features::LET, r"let f = \x. x in let g = f in g"),
    (Features::PAIR, r"(\x. (fst (x, x), snd (x, x))) (\x. x)"),
    (
        Features::SUM,
        r"case inl (\x. x) of inl f -> inr f | inr g -> inr g",
    ),
    (Features::REC, r"(mu f. \x. x) (\x. x)"),
    (Features::LOGIC, "{ !true && false || true }"),
    (Features::NARY, r"{ (\[f, g]. g)[\x. x, (\[]. \x. x)[]] }"),
    (
        Features::LETREC,
        r"{ letrec f = \x. g x, g = \y. y; f (\x. x) }",
    ),
    (Features::MATCH, r"{ match \x. x { f -> f } }"),
    (Features::ASSIGN, r"{ (\x. { x := (); x }) () }"),
    (
        Features::ASSIGN,
        r"{ (\x. { x := x + 1; x + { x := 2; x } }) 1 }",
    ),
    (Features::ASSIGN, r"{ (\x. { (\y. { x := y }) (); x }) () }"),
    (Features::REF, r"{ (\r. { put r (); get r }) (ref ()) }"),
    (Features::WHILE, "{ while false {} }"),
    (Features::FOR, "{ for i = 1 to 2 {} }"),
    (Features::BREAK, "{ while true { break } }"),
    (Features::BREAK, r"{ while true { break; (\x. x) () } }"),
    (Features::BREAK, r"{ for i = 1 to 2 { break } }"),
    (Features::CONTINUE, "{ for i = 1 to 2 { continue } }"),
    (Features::CONTINUE, "{ while false { continue } }"),
    (Features::RETURN, r"{ (\x. { return x; x }) (\x. x) }"),
    (Features::EXN, r"{ try { raise (\x. x) } catch f { f } }"),
    (Features::FINALLY, r"{ try { \x. x } finally { \x. x } }"),
];

/// The feature that a program tries, and all that it uses.
type Probe = (Features, Features);

impl Adapter {
    /// Leaves out of its profile each feature that the interpreter rejects outright. One on which
    /// it gives a wrong value, hangs or is killed has a bug, and stays for the search to find.
    pub fn excuse_missing_features(&mut self, timeout: Duration) -> Result<(), Error> {
        if !self.may_lack_features {
            return Ok(());
        }
        let claimed = self.profile.features;
        let (probes, texts) = self.probes()?;
        // Most interpreters have everything. One run shows it, and that the adapter works at all.
        let began = Instant::now();
        if (2..=self.launcher.batch).contains(&texts.len())
            && Run::of(self, &texts, timeout.max(START_UP)).is_ok_and(|run| run.gave_every_value())
        {
            if began.elapsed() <= SLOW_START {
                self.start_up = Ok(began.elapsed()).into();
            }
            return Ok(());
        }
        let timeout = self.patience(timeout)?;
        let (mut present, mut rejections) = (claimed, Vec::new());
        for ((feature, used), text) in probes.into_iter().zip(texts) {
            if present.contains(used)
                && let Some(complaint) = Run::of(self, slice::from_ref(&text), timeout)?.rejection()
            {
                rejections.push(Rejection {
                    feature: feature.to_string(),
                    program: self.scaffold.script(&[text]),
                    complaint,
                });
                present = without_dependents(present.without(feature));
            }
        }
        self.profile.features = present;
        self.missing = (claimed.without(present), rejections);
        Ok(())
    }

    /// The probes that it claims and can write, and the text of each.
    pub fn probes(&self) -> Result<(Vec<Probe>, Vec<String>), Error> {
        let (mut probes, mut texts) = (Vec::new(), Vec::new());
        for (feature, text) in PROBES {
            let term: Term = text.parse()?;
            if self.profile.features.contains(term.features())
                && let Some(text) = self.syntax.write(&term, &self.profile)
            {
                probes.push((feature, term.features()));
                texts.push(text);
            }
        }
        Ok((probes, texts))
    }
}

/// `features`, less those that lack what they need.
fn without_dependents(features: Features) -> Features {
    // Each feature is listed after those that it needs.
    features.iter().fold(Features::PURE, |kept, feature| {
        match (kept | feature).check_needs() {
            Ok(()) => kept | feature,
            Err(_) => kept,
        }
    })
}
