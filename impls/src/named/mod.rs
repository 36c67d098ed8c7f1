//! What the evaluators on named terms share: walking a term, substituting, and contracting.

pub(crate) mod contract;
pub(crate) mod machine;
pub(crate) mod substitution;

use lamcheck_spec::{Name, Named, NamedNode};

/// The names that a construct binds in one of its parts, the outer one first.
pub(crate) type Binders<N> = [Option<N>; 2];

/// The same match serves to read a part and to overwrite it.
macro_rules! part_at {
    ($node:expr, $position:expr) => {{
        use NamedNode::{App, Case, If, Inj, Lam, Let, Pair, Prim, Proj, Rec};
        match ($node, $position) {
            (Rec(f, x, t), 0) => Some(([Some(f), Some(x)], t)),
            (Lam(x, t), 0) | (Let(x, _, t), 1) => Some(([Some(x), None], t)),
            (Case(_, x, t, _, _), 1) | (Case(_, _, _, x, t), 2) => Some(([Some(x), None], t)),
            (App(t, _) | Let(_, t, _) | Prim(_, t, _) | If(t, _, _) | Pair(t, _), 0)
            | (Proj(_, t) | Inj(_, t) | Case(t, ..), 0)
            | (App(_, t) | Prim(_, _, t) | If(_, t, _) | Pair(_, t), 1)
            | (If(_, _, t), 2) => Some(([None, None], t)),
            _ => None,
        }
    }};
}

/// The immediate subterms, from left to right.
pub(crate) fn parts(term: &Named) -> impl Iterator<Item = (Binders<&Name>, &Named)> {
    (0..3).map_while(|position| part_at!(term.node(), position))
}

/// Puts `part` at `position`, and renames those of its binders for which there is a new name.
pub(crate) fn set_part(node: &mut NamedNode, position: usize, names: Binders<Name>, part: Named) {
    if let Some((binders, old)) = part_at!(node, position) {
        *old = part;
        for (binder, name) in binders.into_iter().zip(names) {
            if let (Some(binder), Some(name)) = (binder, name) {
                *binder = name;
            }
        }
    }
}

/// The same construct with `part` at `position`.
pub(crate) fn with_part(term: &Named, position: usize, part: Named) -> Named {
    let mut node = term.node().clone();
    set_part(&mut node, position, [None, None], part);
    node.into()
}
