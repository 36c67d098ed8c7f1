//! A big-step evaluator's derivation, written as it is found: a goal, its premises, its value.
//!
//! ```text
//! ┌ (\x. x) 1
//! │ \x. x ⇓ \x. x
//! │ 1 ⇓ 1
//! │ 1 ⇓ 1
//! └ ⇓ 1
//! ```

use std::cell::RefCell;
use std::io;
use std::rc::Rc;

use lamcheck_spec::{Evaluator, Halt, Judgement, Limit, Meter, Outcome, Term};
use unicode_width::UnicodeWidthStr;

use super::page::{BAD, DIM, Page, RULE};

pub(super) fn show(
    page: &Page,
    evaluator: &dyn Evaluator,
    term: &Term,
    meter: &mut Meter,
) -> io::Result<Outcome> {
    let tree = Rc::new(RefCell::new(Tree {
        page: page.clone(),
        open: 0,
        latest: None,
        empty: true,
        failure: None,
    }));
    let observer = Rc::clone(&tree);
    let observer = Box::new(move |judgement| observer.borrow_mut().observe(judgement));
    *meter = std::mem::replace(meter, Meter::new(0)).observed(observer);
    let outcome = evaluator.eval(term, meter);
    tree.borrow_mut().finish(&outcome)?;
    Ok(outcome)
}

struct Tree {
    page: Page,
    /// The goals that have been written, and have no value yet.
    open: usize,
    /// A goal that is held back: if it has no premises, it shares a line with its value.
    latest: Option<Term>,
    empty: bool,
    failure: Option<io::Error>,
}

impl Tree {
    /// Ends the run if the output is closed.
    fn observe(&mut self, judgement: Judgement) -> Result<(), Halt> {
        self.empty = false;
        self.write(judgement).map_err(|error| {
            self.failure = Some(error);
            Limit::Other.into()
        })
    }

    fn write(&mut self, judgement: Judgement) -> io::Result<()> {
        match (judgement, self.latest.take()) {
            (Judgement::Goal(premise), conclusion) => {
                self.latest = Some(premise);
                conclusion.map_or(Ok(()), |goal| self.open(&goal))
            }
            (Judgement::Value(value), Some(goal)) => {
                let (margin, room) = self.margin("");
                let room = room - " ⇓ ".width();
                let goal = self.page.term(&goal, room / 2);
                let value = self.page.term(&value, room.saturating_sub(goal.width()));
                self.page
                    .line(format_args!("{margin}{goal} {RULE}⇓{RULE:#} {value}"))
            }
            (Judgement::Value(value), None) => {
                self.open = self.open.saturating_sub(1);
                let (margin, room) = self.margin("└ ");
                let value = self.page.term(&value, room - "⇓ ".width());
                self.page
                    .line(format_args!("{margin}{RULE}⇓{RULE:#} {value}"))
            }
        }
    }

    fn open(&mut self, goal: &Term) -> io::Result<()> {
        let (margin, room) = self.margin("┌ ");
        self.open += 1;
        self.page
            .line(format_args!("{margin}{}", self.page.term(goal, room)))
    }

    fn finish(&mut self, outcome: &Outcome) -> io::Result<()> {
        if let Some(error) = self.failure.take() {
            return Err(error);
        }
        if self.empty {
            let note = "This evaluator has no states or derivation of its own to show.";
            return self.page.line(format_args!("{DIM}{note}{DIM:#}"));
        }
        if let Some(goal) = self.latest.take() {
            self.open(&goal)?;
        }
        if let Err(Halt::Stuck(_)) = outcome
            && self.open > 0
        {
            self.open -= 1;
            let (margin, _) = self.margin("└ ");
            self.page.line(format_args!("{margin}{BAD}stuck{BAD:#}"))?;
        }
        Ok(())
    }

    /// A bar for each open goal, and the columns that are left. When the bars would take half of
    /// the page, they start again after a count of those left out.
    fn margin(&self, corner: &str) -> (String, usize) {
        let shown = self.open % (self.page.width() / 4);
        let count = match self.open - shown {
            0 => String::new(),
            hidden => format!("+{hidden} "),
        };
        let margin = format!("{count}{}{corner}", "│ ".repeat(shown));
        let room = self.page.width() - margin.width();
        (format!("{DIM}{margin}{DIM:#}"), room)
    }
}
