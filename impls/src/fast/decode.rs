//! From a value back to a term. What is shared in memory is decoded once, and is shared in the term.

use lamcheck_spec::{Halt, Meter, Node, Outcome, Side, Term, deep};
use rustc_hash::FxHashMap;

use super::code::{Layout, Program};
use super::value::{Closure, Value};
use crate::parts::decode::result;
use crate::parts::syntax::try_map_parts;

pub(super) fn decode(value: &Value, program: &Program, meter: &Meter) -> Outcome {
    let mut decoder = Decoder {
        program,
        meter,
        decoded: FxHashMap::default(),
        nodes_built: 0,
    };
    result(decoder.value(value)?, meter)
}

struct Decoder<'a> {
    program: &'a Program,
    meter: &'a Meter,
    /// By the address of a shared cell.
    decoded: FxHashMap<usize, Term>,
    nodes_built: u32,
}

enum Task<'v> {
    Visit(&'v Value),
    /// Its parts have been decoded, and are the last of the finished terms.
    Build(&'v Value),
}

impl<'a> Decoder<'a> {
    /// A loop, because a value can be far deeper than any term that was read.
    fn value(&mut self, value: &Value) -> Outcome {
        let mut tasks = vec![Task::Visit(value)];
        let mut finished = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(value) => {
                    let address = value.shared_address();
                    if let Some(term) = address.and_then(|address| self.decoded.get(&address)) {
                        finished.push(term.clone());
                        continue;
                    }
                    self.count_node()?;
                    tasks.push(Task::Build(value));
                    tasks.extend(value.parts().iter().rev().map(Task::Visit));
                }
                Task::Build(value) => {
                    let first_part = finished.len() - value.parts().len();
                    let term = self.build(value, &finished[first_part..])?;
                    if let Some(address) = value.shared_address() {
                        self.decoded.insert(address, term.clone());
                    }
                    finished.truncate(first_part);
                    finished.push(term);
                }
            }
        }
        Ok(finished.swap_remove(0))
    }

    fn build(&mut self, value: &Value, parts: &[Term]) -> Outcome {
        Ok(match value {
            Value::Unit => Term::unit(),
            Value::False => Term::bool(false),
            Value::True => Term::bool(true),
            Value::Int(n) => Term::int(*n),
            Value::Pair(_) => Term::pair(parts[0].clone(), parts[1].clone()),
            Value::Inl(_) => Term::inj(Side::Left, parts[0].clone()),
            Value::Inr(_) => Term::inj(Side::Right, parts[0].clone()),
            Value::Function(closure) => {
                let source = &self.program.functions[closure.function as usize].source;
                self.close(source, 0, closure, parts)?
            }
        })
    }

    /// Fills in the free variables of a part of `closure`'s source that lies under `depth` of its
    /// binders. `captured` is the decoding of its slots.
    fn close(&mut self, term: &Term, depth: u32, closure: &Closure, captured: &[Term]) -> Outcome {
        if term.reach() <= depth {
            return Ok(term.clone());
        }
        let Node::Var(index) = *term.node() else {
            // The function's own node was counted when its value was visited.
            if depth > 0 {
                self.count_node()?;
            }
            return try_map_parts(term, |part, binders| {
                deep(|| self.close(part, depth + binders, closure, captured))
            });
        };
        let layout = self.layout(closure);
        let Some(level) = layout.level.checked_sub((index - depth).saturating_add(1)) else {
            return Ok(term.clone());
        };
        match slot(layout, level) {
            Some(slot) => Ok(captured[slot].clone()),
            None => self.linked(closure, level),
        }
    }

    /// Decodes a variable that `closure` did not copy. The outermost of its links that lies in the
    /// variable's scope has it.
    fn linked(&mut self, closure: &Closure, level: u32) -> Outcome {
        let in_scope = |link| {
            let holder = closure.links.get(link)?;
            (self.layout(holder).level > level).then_some(holder)
        };
        let (mut inside, mut outside) = (0, self.layout(closure).level);
        while outside - inside > 1 {
            let middle = inside.midpoint(outside);
            match in_scope(middle) {
                Some(_) => inside = middle,
                None => outside = middle,
            }
        }
        let holder = in_scope(inside).expect("the links reach the holder");
        let slot = slot(self.layout(holder), level).expect("the holder captured the variable");
        self.value(&holder.captured.0[slot])
    }

    fn layout(&self, closure: &Closure) -> &'a Layout {
        &self.program.functions[closure.function as usize].layout
    }

    /// Ends the work as soon as the result is known to be too large.
    fn count_node(&mut self) -> Result<(), Halt> {
        self.nodes_built = self.nodes_built.saturating_add(1);
        self.meter.fits(self.nodes_built)
    }
}

fn slot(layout: &Layout, level: u32) -> Option<usize> {
    let slots = &layout.slots;
    let found = slots.binary_search_by_key(&level, |&(level, _)| level);
    Some(slots[found.ok()?].1 as usize)
}

#[cfg(test)]
mod tests {
    use lamcheck_spec::Limit;

    use super::super::{COPIES, compile::compile, machine::Machine};
    use super::*;

    #[test]
    fn decoding_ends_as_soon_as_the_result_is_too_large() {
        let term = r"let a = 1 in \x y z. a".parse().unwrap();
        let meter = &mut Meter::new(0).within(100, 3);
        let program = &compile(&term, &[], COPIES, meter).unwrap();
        let value = Machine::default().run(program, meter).unwrap();
        let mut decoder = Decoder {
            program,
            meter,
            decoded: FxHashMap::default(),
            nodes_built: 0,
        };
        assert_eq!(decoder.value(&value), Err(Limit::Size.into()));
    }
}
