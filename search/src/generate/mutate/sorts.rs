//! A guess at types, which needs no inference and works on untyped terms too. It only steers a
//! mutation: the oracle's run decides whether the result is kept.

use lamcheck_spec::{Node, Op, Term};

/// The outermost form of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Int,
    Bool,
    Unit,
    Function,
    Pair,
    Sum,
    Cell,
}

/// What a construct asks of one of its parts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Want {
    Sort(Sort),
    /// The construct's own sort, as a branch has.
    Own,
    Any,
    /// A variable to assign.
    Target,
}

/// The sort of a construct, unless that depends on its parts or its surroundings.
pub(super) fn result(node: &Node) -> Option<Sort> {
    use Node::*;
    Some(match node {
        Bool(_) | Prim(Op::Eq | Op::Lt, ..) | And(..) | Or(..) | Not(_) => Sort::Bool,
        Int(_) | Prim(..) => Sort::Int,
        Unit | Assign(..) | Put(..) | While(..) | For(..) | Break | Continue => Sort::Unit,
        Lam(..) | Rec(..) | Fun(..) => Sort::Function,
        Pair(..) => Sort::Pair,
        Inj(..) => Sort::Sum,
        Ref(_) => Sort::Cell,
        _ => return None,
    })
}

pub(super) fn want(node: &Node, position: usize) -> Want {
    use Node::*;
    Want::Sort(match (node, position) {
        (Prim(..), _) | (For(..), 0 | 1) => Sort::Int,
        (And(..) | Or(..) | Not(_), _) | (If(..) | While(..), 0) => Sort::Bool,
        (Seq(..), 0) | (While(..) | For(..), _) | (Finally(..), 1) => Sort::Unit,
        (App(..) | Call(..), 0) => Sort::Function,
        (LetRec(functions, _), _) if position < functions.len() => Sort::Function,
        (Proj(..), _) => Sort::Pair,
        (Case(..), 0) => Sort::Sum,
        (Get(_) | Put(..), 0) => Sort::Cell,
        (Assign(..), 0) => return Want::Target,
        (Let(..) | Match(..), 0) => return Want::Any,
        (If(..) | Let(..) | LetRec(..) | Seq(..) | Case(..) | Match(..), _) => return Want::Own,
        (Try(..) | Finally(..), _) => return Want::Own,
        _ => return Want::Any,
    })
}

/// The sorts of the variables around a place, innermost last.
pub(super) struct Scope {
    pub variables: Vec<Sort>,
    /// The guess where nothing shows.
    pub usual: Sort,
}

impl Scope {
    /// The sort of `term`, which stands here.
    pub fn sort_of(&mut self, term: &Term) -> Sort {
        let node = term.node();
        let bound = match node {
            Node::Var(index) => self.variables.iter().nth_back(*index as usize).copied(),
            _ => result(node),
        };
        let mut parts = term.parts().enumerate();
        let own = parts.find(|(position, _)| want(node, *position) == Want::Own);
        match (bound, own) {
            (Some(sort), _) => sort,
            (None, None) => self.usual,
            (None, Some((_, part))) => {
                let outside = self.enter(node, term.part(0).map(|it| it.term), part.binders);
                let sort = self.sort_of(part.term);
                self.variables.truncate(outside);
                sort
            }
        }
    }

    /// Binds the variables of one part of `node`, whose `first` part may be known. Gives the
    /// number of variables outside.
    pub fn enter(&mut self, node: &Node, first: Option<&Term>, binders: u32) -> usize {
        let outside = self.variables.len();
        let sort = match (node, first) {
            (Node::Let(..), Some(bound)) if binders > 0 => self.sort_of(bound),
            (Node::LetRec(..), _) => Sort::Function,
            _ => self.usual,
        };
        self.variables.resize(outside + binders as usize, sort);
        if let Node::Rec(..) = node {
            self.variables[outside] = Sort::Function;
        }
        outside
    }

    /// The indices of the variables of `sort`, from the innermost.
    pub fn indices(&self, sort: Sort) -> impl Iterator<Item = u32> {
        let numbered = self.variables.iter().rev().zip(0..);
        numbered.filter_map(move |(own, index)| (*own == sort).then_some(index))
    }
}
