//! Which loops end by counting. The others end by a jump, so a faulty evaluator may hang in them.

use lamcheck_spec::{Node, Op, Term};

/// How many `while`s of `term` step no variable that they test.
pub(super) fn uncounted_loops(term: &Term) -> usize {
    let is_uncounted = |it: &&Term| match it.node() {
        Node::While(condition, _) => !is_counted(it, condition),
        _ => false,
    };
    term.subterms().filter(is_uncounted).count()
}

fn is_counted(whole: &Term, condition: &Term) -> bool {
    let (mut tested, mut stepped) = (Vec::from_iter(place(condition, 0)), Vec::new());
    let mut pending = vec![(whole, 0)];
    while let Some((term, depth)) = pending.pop() {
        match term.node() {
            Node::Prim(Op::Lt | Op::Eq, left, _) => tested.extend(place(left, depth)),
            Node::Assign(target, value) | Node::Put(target, value) => {
                let is_step = |counter: &u32| match value.node() {
                    Node::Prim(Op::Add, old, by) => {
                        place(old, depth) == Some(*counter) && matches!(by.node(), Node::Int(1..))
                    }
                    other => matches!(other, Node::Bool(false)),
                };
                stepped.extend(place(target, depth).filter(is_step));
            }
            _ => {}
        }
        pending.extend(term.parts().map(|part| (part.term, depth + part.binders)));
    }
    stepped.iter().any(|counter| tested.contains(counter))
}

/// The variable from outside the loop that `term` is, or whose cell it reads, under `depth` binders.
fn place(term: &Term, depth: u32) -> Option<u32> {
    let variable = match term.node() {
        Node::Get(cell) => cell,
        _ => term,
    };
    match variable.node() {
        Node::Var(index) => index.checked_sub(depth),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loop_is_counted_if_it_steps_what_it_tests() {
        for (text, uncounted) in [
            ("while i < 2 { let x = 0; i := i + 1 }", 0),
            ("while get i < 2 { put i (get i + 1) }", 0),
            ("while i { i := false }", 0),
            ("while true { i := i + 1; if i < 2 then () else break }", 0),
            ("while i < 2 { i := 1; break }", 1),
            ("while i < 2 { j := j + 1; break }", 1),
            ("while true { i := i + 1; break }", 1),
            (
                "while i < 2 { let i = 0; while i < 2 { i := i + 1 }; break }",
                1,
            ),
        ] {
            let term = format!("{{ let i = 0; let j = 0; {text} }}")
                .parse()
                .unwrap();
            assert_eq!(uncounted_loops(&term), uncounted, "{text}");
        }
    }
}
