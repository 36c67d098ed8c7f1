//! The binders around a point in a term, searched by name in constant time.

use rustc_hash::FxHashMap;

use crate::{Name, Node};

#[derive(Default)]
pub struct Scope {
    /// From the outermost binder in: its name, and the level of the binder that it shadows.
    binders: Vec<(Name, Option<usize>)>,
    /// The level of the innermost binder of each name.
    levels: FxHashMap<Name, usize>,
}

impl Scope {
    pub fn depth(&self) -> usize {
        self.binders.len()
    }

    pub fn bind(&mut self, name: &Name) {
        let shadowed = self.levels.insert(name.clone(), self.depth());
        self.binders.push((name.clone(), shadowed));
    }

    pub fn innermost(&self) -> Option<&Name> {
        self.binders.last().map(|(name, _)| name)
    }

    /// Leaves the innermost binder, and gives its name.
    pub fn unbind(&mut self) -> Option<Name> {
        let (name, shadowed) = self.binders.pop()?;
        match shadowed {
            Some(level) => self.levels.insert(name.clone(), level),
            None => self.levels.remove(&name),
        };
        Some(name)
    }

    /// Leaves all binders but the outermost `depth`.
    pub fn truncate(&mut self, depth: usize) {
        while self.depth() > depth {
            self.unbind();
        }
    }

    pub fn index(&self, name: &str) -> Option<u32> {
        let level = self.levels.get(name)?;
        u32::try_from(self.depth() - 1 - level).ok()
    }

    pub fn variable(&self, name: &Name) -> Node {
        self.index(name.as_str())
            .map_or_else(|| Node::Free(name.clone()), Node::Var)
    }
}
