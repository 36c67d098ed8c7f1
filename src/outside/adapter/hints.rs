//! What an adapter may have left unsaid: the interpreter may be right, and its description wrong.

use std::slice;

use lamcheck_oracle::{Ending, Expected};
use lamcheck_search::Case;

use super::Adapter;
use super::run::Run;
use crate::harness::answer::Answer;
use crate::outside::process::START_UP;
use crate::records::Theorem;

impl Adapter {
    /// A sentence for a change to the adapter that would explain why `case` breaks `theorem`.
    pub(super) fn likely_omission(&self, case: &Case, theorem: Theorem) -> Option<String> {
        let Ending::Value(expected) = &case.reference.ending else {
            return None;
        };
        let written = self.syntax.write(&case.term, &self.profile)?;
        let mut stricter = self.syntax.stricter();
        let cure = stricter.find(
            |(_, syntax)| match syntax.write(&case.term, &self.profile) {
                Some(text) => text != written && self.gives(&text, expected),
                None => true,
            },
        );
        match cure {
            Some((rule, _)) => Some(format!(
                "If {}, say {} in [language].",
                rule.when, rule.setting
            )),
            // A word that the adapter does not know is read as a free name.
            None => (theorem == Theorem::Closedness && expected.is_plain_data()).then(|| {
                "If that is how it prints the value, add it to output.replace.".to_owned()
            }),
        }
    }

    fn gives(&self, text: &String, expected: &Expected) -> bool {
        let run = |timeout| Run::of(self, slice::from_ref(text), timeout)?.only_answer();
        match self.patience(START_UP).and_then(run) {
            Ok(Answer::Returned {
                outcome: Ok(value), ..
            }) => expected.admits(&value) == Some(true),
            _ => false,
        }
    }
}
