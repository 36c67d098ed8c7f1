//! Finds, in one pass, the binders whose hints would capture a variable.
//!
//! Each name has a stack of the enclosing binders that still hope to keep it. An occurrence of
//! that name dashes the hopes of all that stand between it and its own binder. They are popped
//! for good, so the whole pass takes linear time.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Names, is_worth_sharing, loose_name};
use crate::syntax::{is_name, keyword_of};
use crate::{Name, Node, Term, deep};

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Tree,
    Sharing,
    Text,
}

/// A binder, numbered in the order in which the walk meets it.
type Binder = usize;

pub struct Survey<'t> {
    purpose: Purpose,
    /// How many more leaves to visit. Each prints as at least one character.
    leaves: usize,
    must_rename: Vec<bool>,
    enclosing: Vec<(Binder, &'t Name)>,
    hopeful: FxHashMap<&'t str, Vec<Binder>>,
    taken: FxHashSet<Name>,
    visited: FxHashSet<usize>,
}

impl<'t> Survey<'t> {
    pub fn of(term: &'t Term, purpose: Purpose, leaves: usize) -> Names {
        let mut survey = Self {
            purpose,
            leaves,
            must_rename: Vec::new(),
            enclosing: Vec::new(),
            hopeful: FxHashMap::default(),
            taken: FxHashSet::default(),
            visited: FxHashSet::default(),
        };
        survey.term(term);
        if survey.must_rename.contains(&true) {
            let hints = survey.hopeful.into_keys().map(Name::from);
            survey.taken.extend(hints);
        }
        Names {
            must_rename: survey.must_rename.into_iter(),
            taken: survey.taken,
            ..Names::default()
        }
    }

    fn term(&mut self, term: &'t Term) {
        let done = self.purpose == Purpose::Sharing
            && is_worth_sharing(term)
            && !self.visited.insert(term.identity());
        if done || self.leaves == 0 {
            return;
        }
        if self.purpose == Purpose::Text
            && let Some(keyword) = keyword_of(term.node())
        {
            self.reach_past(keyword, None);
        }
        if term.size() == 1 {
            self.leaves -= 1;
        }
        deep(|| match term.node() {
            Node::Var(index) => self.variable(*index as usize),
            Node::Free(name) => self.free(name.clone()),
            Node::Lam(x, body) => {
                let x = self.binder(x);
                self.under(&[x], body);
            }
            Node::Let(x, bound, body) => {
                let x = self.binder(x);
                self.term(bound);
                self.under(&[x], body);
            }
            Node::Rec(f, x, body) => {
                let binders = [self.binder(f), self.binder(x)];
                self.under(&binders, body);
            }
            Node::Case(subject, x, left, y, right) => {
                let (x, y) = (self.binder(x), self.binder(y));
                self.term(subject);
                self.under(&[x], left);
                self.under(&[y], right);
            }
            _ => term.parts().for_each(|part| self.term(part.term)),
        });
    }

    fn binder(&mut self, hint: &'t Name) -> (Binder, &'t Name) {
        let unwritable = self.purpose == Purpose::Text && !is_name(hint.as_str());
        self.must_rename.push(unwritable);
        (self.must_rename.len() - 1, hint)
    }

    fn under(&mut self, binders: &[(Binder, &'t Name)], body: &'t Term) {
        for &(binder, hint) in binders {
            self.enclosing.push((binder, hint));
            self.hopeful.entry(hint.as_str()).or_default().push(binder);
        }
        self.term(body);
        for &(binder, hint) in binders.iter().rev() {
            self.enclosing.pop();
            if let Some(stack) = self.hopeful.get_mut(hint.as_str()) {
                stack.pop_if(|top| *top == binder);
            }
        }
    }

    fn variable(&mut self, index: usize) {
        match self.enclosing.iter().nth_back(index) {
            Some(&(binder, _)) if self.must_rename[binder] => {}
            Some(&(binder, hint)) => self.reach_past(hint.as_str(), Some(binder)),
            None => self.free(loose_name(index - self.enclosing.len())),
        }
    }

    fn free(&mut self, name: Name) {
        self.reach_past(name.as_str(), None);
        self.taken.insert(name);
    }

    /// Marks each binder of `name` that lies inside `own`, or all of them if there is none.
    fn reach_past(&mut self, name: &str, own: Option<Binder>) {
        if let Some(stack) = self.hopeful.get_mut(name) {
            while let Some(captor) = stack.pop_if(|top| Some(*top) != own) {
                self.must_rename[captor] = true;
            }
        }
    }
}
