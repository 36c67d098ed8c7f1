//! Closure conversion: finds each function's free variables, and numbers them afresh.
//!
//! In `\a. \b. \c. \d. a d` the last function has one free variable. It captures index 2 of the
//! place where it is written, and its own code is `\. 1 0`.

use lamcheck_spec::{Halt, Meter, Node, Outcome, Term, deep};
use rustc_hash::FxHashMap;

use crate::parts::shared::Shared;
use crate::parts::substitution::NODE_WORK;
use crate::parts::syntax::try_map_parts;

#[derive(Clone)]
pub(crate) struct Function {
    /// The variables to copy into a closure, as indices at the place where it is made.
    pub captures: Vec<u32>,
    /// Its loose index `i` is the value of `captures[i]`, and `Address(n)` stands for `inner[n]`.
    pub code: Term,
    /// The functions that are written directly inside it.
    pub inner: Vec<Shared<Function>>,
}

/// Converts a whole program, as if it were a function without parameters.
pub(crate) fn convert(term: &Term, meter: &mut Meter) -> Result<Function, Halt> {
    let mut conversion = Conversion::default();
    let code = conversion.term(0, term, meter)?;
    Ok(conversion.finish(code))
}

/// What has been found so far in one function.
#[derive(Default)]
struct Conversion {
    captures: Vec<u32>,
    /// The position of each entry of `captures`.
    slots: FxHashMap<u32, u32>,
    inner: Vec<Shared<Function>>,
}

impl Conversion {
    /// Converts a term that lies under `depth` binders of this function.
    fn term(&mut self, depth: u32, term: &Term, meter: &mut Meter) -> Outcome {
        match term.node() {
            Node::Var(index) => Ok(Term::var(self.variable(depth, *index))),
            Node::Lam(..) | Node::Rec(..) => {
                let mut inside = Self::default();
                let code = inside.parts(0, term, meter)?;
                let mut function = inside.finish(code);
                // What the inner function captures from further out, this one must capture too.
                meter.work(NODE_WORK * function.captures.len() as u64)?;
                for index in &mut function.captures {
                    *index = self.variable(depth, *index);
                }
                self.inner.push(Shared::new(function));
                Ok(Node::Address(self.inner.len() as u32 - 1).into())
            }
            _ => self.parts(depth, term, meter),
        }
    }

    fn parts(&mut self, depth: u32, term: &Term, meter: &mut Meter) -> Outcome {
        meter.work(NODE_WORK)?;
        try_map_parts(term, |part, binders| {
            deep(|| self.term(depth + binders, part, meter))
        })
    }

    /// The new index of a variable. A free one gets a slot when it is first seen.
    fn variable(&mut self, depth: u32, index: u32) -> u32 {
        let Some(outside) = index.checked_sub(depth) else {
            return index;
        };
        let slot = self.slots.entry(outside).or_insert_with(|| {
            self.captures.push(outside);
            self.captures.len() as u32 - 1
        });
        depth + *slot
    }

    fn finish(self, code: Term) -> Function {
        Function {
            captures: self.captures,
            code,
            inner: self.inner,
        }
    }
}
