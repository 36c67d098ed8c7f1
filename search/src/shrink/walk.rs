//! Random edits, which may make a term a little larger so that it can then become smaller.

use lamcheck_oracle::subst::{instantiate, shift};
use lamcheck_spec::{Name, Term, name};

use super::edits::Edits;
use super::rearrange::rearrangements;
use super::scope::mended;
use super::site::Site;
use crate::choices::Choices;
use crate::enumerate::heads;
use crate::names::rename;

pub(super) struct Walk<'a> {
    edits: &'a Edits,
    choices: &'a mut dyn Choices,
    heads: Vec<Term>,
    /// The names to give binders at random, if the failure depends on them.
    names: Vec<Name>,
}

impl<'a> Walk<'a> {
    pub fn new(
        start: &Term,
        edits: &'a Edits,
        names_matter: bool,
        choices: &'a mut dyn Choices,
    ) -> Self {
        let mut names = Vec::new();
        if names_matter {
            rename(&start.as_read_back(), &mut |binder| {
                names.push(binder.name.clone());
                binder.name.clone()
            });
        }
        Self {
            edits,
            choices,
            heads: heads(edits.features),
            names,
        }
    }

    /// A closed term that is one or two random edits away from `term`, unless those spoil it.
    pub fn neighbour(&mut self, term: &Term) -> Option<Term> {
        let mut edited = self.edit(term);
        if self.choices.chance(50) {
            edited = self.edit(&edited);
        }
        let edited = mended(edited).filter(|it| self.edits.features.contains(it.features()))?;
        if self.names.is_empty() {
            return Some(edited);
        }
        Some(rename(&edited, &mut |binder| {
            if self.names.contains(binder.name) && !self.choices.chance(15) {
                return binder.name.clone();
            }
            self.choices.pick(&self.names)
        }))
    }

    fn edit(&mut self, root: &Term) -> Term {
        let site = self.site(root);
        let (term, scope) = (&site.term, site.scope);
        let new = match self.choices.below(10) {
            0 => self.leaf(scope),
            1 => self.around(&[], scope),
            2 => self.around(&[(term, 0)], scope),
            3 | 4 => {
                let parts = term.parts().map(|part| (part.term, part.binders));
                self.around(&Vec::from_iter(parts), scope)
            }
            5 => {
                let other = self.site(root);
                self.moved(&other.term, scope)
            }
            6 => Term::let_in(name!("x"), self.leaf(scope), shift(term, 1)),
            7 => match site.definition() {
                Some(definition) => definition,
                None => self.one_of(&self.edits.equivalents(term), scope),
            },
            _ => self.one_of(&rearrangements(term, &self.edits.constants[0]), scope),
        };
        site.plug(new)
    }

    fn one_of(&mut self, options: &[Term], scope: u32) -> Term {
        match options {
            [] => self.leaf(scope),
            _ => self.choices.pick(options),
        }
    }

    fn site(&mut self, root: &Term) -> Site {
        Site::at(root, self.choices.below(root.size()))
    }

    fn leaf(&mut self, scope: u32) -> Term {
        match scope > 0 && self.choices.chance(60) {
            true => Term::var(self.choices.below(scope)),
            false => self.choices.pick(&self.edits.constants),
        }
    }

    /// A term from elsewhere, with each variable that is not in `scope` replaced.
    fn moved(&mut self, term: &Term, scope: u32) -> Term {
        let variables: Vec<Term> = (0..term.reach())
            .map(|index| match index < scope {
                true => Term::var(index),
                false => self.leaf(scope),
            })
            .collect();
        instantiate(term, &variables.iter().collect::<Vec<_>>())
    }

    /// Any construct, with as many of `parts` as fit and leaves for the rest. Each of `parts` comes
    /// with the number of variables that its old parent bound in it.
    fn around(&mut self, parts: &[(&Term, u32)], scope: u32) -> Term {
        let head = self.choices.pick(&self.heads);
        let slots = head.parts().count().max(parts.len()).max(1);
        let mut slot = if self.choices.chance(50) {
            self.choices.below(slots as u32) as usize
        } else {
            0
        };
        head.map_parts(|_, binders| {
            let part = parts.get(slot % slots);
            slot += 1;
            match part {
                Some(&(part, old)) if old < binders && self.choices.chance(70) => {
                    shift(part, binders - old)
                }
                Some(&(part, _)) => self.moved(part, scope + binders),
                None => self.leaf(scope + binders),
            }
        })
    }
}
