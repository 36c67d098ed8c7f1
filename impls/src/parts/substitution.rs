//! Substitution for weak evaluation. Nothing is evaluated under a binder, so what is substituted
//! has no loose indices, and there is nothing to shift.

use lamcheck_spec::{Meter, Node, Outcome, Term, deep};

use super::syntax::try_map_parts;

/// Building a node takes about as long as this many transitions of a machine.
pub(crate) const NODE_WORK: u64 = 4;

/// `body` with `values[i]` for its loose index `i`.
pub(crate) fn substitute(body: &Term, values: &[&Term], meter: &mut Meter) -> Outcome {
    let result = substitute_under(0, body, values, meter)?;
    meter.fits(result.size())?;
    Ok(result)
}

fn substitute_under(depth: u32, term: &Term, values: &[&Term], meter: &mut Meter) -> Outcome {
    if term.reach() <= depth {
        return Ok(term.clone());
    }
    meter.work(NODE_WORK)?;
    match *term.node() {
        Node::Var(index) => {
            let value = values.get((index - depth) as usize).copied();
            Ok(value.unwrap_or(term).clone())
        }
        _ => deep(|| {
            try_map_parts(term, |part, binders| {
                substitute_under(depth + binders, part, values, meter)
            })
        }),
    }
}
