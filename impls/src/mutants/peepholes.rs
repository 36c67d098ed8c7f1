//! Rewrites that are wrong, and that only a rare shape sets off. Each tests one condition after
//! another, so a fuzzer sees progress where a blind search sees none.

use lamcheck_spec::{Node, Op, Side, Term};

use super::fault::{Fault, Witness::Text};
use super::wide_seams::Pass;
use crate::optimiser::facts::{inline, uses};

pub(super) const FAULTS: &[Fault] = &[
    FACTORS_ADDED,
    RANGE_OF_ONE,
    SQUARES_ADDED,
    SCALE_TOO_LARGE,
    MINIMUM_AS_MAXIMUM,
    ABSOLUTE_VALUE_DROPPED,
    NEGATION_PUSHED_IN,
    MIRROR_AS_IDENTITY,
    SWAP_WITHOUT_TEMPORARY,
    UPDATES_FUSED,
    SERIES_FROM_ONE,
    STORE_FORWARDED_PAST_ALIAS,
];

/// The operands of `term`, if it applies `op`.
fn operands(op: Op, term: &Term) -> Option<(&Term, &Term)> {
    match term.node() {
        Node::Prim(own, left, right) if *own == op => Some((left, right)),
        _ => None,
    }
}

fn integer(term: &Term) -> Option<i64> {
    match term.node() {
        Node::Int(n) => Some(*n),
        _ => None,
    }
}

fn variable(term: &Term) -> Option<u32> {
    match term.node() {
        Node::Var(index) => Some(*index),
        _ => None,
    }
}

/// The `x` and the `t` of `x := x op t`.
fn update(op: Op, term: &Term) -> Option<(u32, &Term)> {
    let Node::Assign(target, value) = term.node() else {
        return None;
    };
    let ((left, right), x) = (operands(op, value)?, variable(target)?);
    (variable(left)? == x).then_some((x, right))
}

/// The first statement of a block, and the rest if there is any.
fn first_statement(block: &Term) -> (&Term, Option<&Term>) {
    match block.node() {
        Node::Seq(first, rest) => (first, Some(rest)),
        _ => (block, None),
    }
}

fn followed(statement: Term, rest: Option<&Term>) -> Term {
    rest.into_iter().cloned().fold(statement, Term::seq)
}

const FACTORS_ADDED: Fault = Fault {
    name: "factors-added",
    about: "m * x - n * x is factored as (m + n) * x",
    witness: Text("let x = 1 in 0 * x - 1 * x"),
    evaluator: &Pass(|term, _| {
        let (left, right) = operands(Op::Sub, term)?;
        let (m, x) = operands(Op::Mul, left)?;
        let (n, y) = operands(Op::Mul, right)?;
        let factor = Term::int(integer(m)?.checked_add(integer(n)?)?);
        (variable(x)? == variable(y)?).then(|| Term::prim(Op::Mul, factor, x.clone()))
    }),
};

const RANGE_OF_ONE: Fault = Fault {
    name: "range-of-one",
    about: "m < x && x < m + 2 has one solution, and becomes x == m",
    witness: Text("{ let x = 0; 0 < x && x < 2 }"),
    evaluator: &Pass(|term, _| {
        let Node::And(above, below) = term.node() else {
            return None;
        };
        let (low, x) = operands(Op::Lt, above)?;
        let (y, high) = operands(Op::Lt, below)?;
        (variable(x)? == variable(y)? && integer(low)?.checked_add(2)? == integer(high)?)
            .then(|| Term::prim(Op::Eq, x.clone(), low.clone()))
    }),
};

const SQUARES_ADDED: Fault = Fault {
    name: "squares-added",
    about: "(x + n) * (x - n) is expanded to x * x + n * n",
    witness: Text("let x = 0 in (x + 1) * (x - 1)"),
    evaluator: &Pass(|term, _| {
        let (sum, difference) = operands(Op::Mul, term)?;
        let (x, m) = operands(Op::Add, sum)?;
        let (y, n) = operands(Op::Sub, difference)?;
        let square = |t: &Term| Term::prim(Op::Mul, t.clone(), t.clone());
        (variable(x)? == variable(y)? && integer(m)? == integer(n)?)
            .then(|| Term::prim(Op::Add, square(x), square(n)))
    }),
};

const SCALE_TOO_LARGE: Fault = Fault {
    name: "scale-too-large",
    about: "x + y * n + m is one addressing instruction for any power of two n, whose field holds at most 8",
    witness: Text("let x = 1 in x + x * 16 + 0"),
    evaluator: &Pass(|term, _| {
        let (address, offset) = operands(Op::Add, term)?;
        let (base, scaled) = operands(Op::Add, address)?;
        let (index, scale) = operands(Op::Mul, scaled)?;
        let _ = (integer(offset)?, variable(base)?, variable(index)?);
        let power = u64::try_from(integer(scale)?).ok()?;
        let scale = Term::int(1 << (power.trailing_zeros() % 4));
        let address = address.with_part(1, scaled.with_part(1, scale));
        power.is_power_of_two().then(|| term.with_part(0, address))
    }),
};

const MINIMUM_AS_MAXIMUM: Fault = Fault {
    name: "minimum-as-maximum",
    about: "if x < n then x else n is given the instruction for a maximum",
    witness: Text("let x = 1 in if x < 0 then x else 0"),
    evaluator: &Pass(|term, _| {
        let Node::If(condition, yes, no) = term.node() else {
            return None;
        };
        let (x, n) = operands(Op::Lt, condition)?;
        (variable(x)? == variable(yes)? && integer(n)? == integer(no)?)
            .then(|| Term::if_else(condition.clone(), no.clone(), yes.clone()))
    }),
};

const ABSOLUTE_VALUE_DROPPED: Fault = Fault {
    name: "absolute-value-dropped",
    about: "if x < 0 then 0 - x else x is simplified to x, as for an unsigned number",
    witness: Text("let x = (-1) in if x < 0 then 0 - x else x"),
    evaluator: &Pass(|term, _| {
        let Node::If(condition, yes, no) = term.node() else {
            return None;
        };
        let (tested, bound) = operands(Op::Lt, condition)?;
        let (zero, negated) = operands(Op::Sub, yes)?;
        let x = variable(tested)?;
        (integer(bound)? == 0 && integer(zero)? == 0).then_some(())?;
        (variable(negated)? == x && variable(no)? == x).then(|| no.clone())
    }),
};

const NEGATION_PUSHED_IN: Fault = Fault {
    name: "negation-pushed-in",
    about: "!(!t && !u) becomes t && u, and not t || u",
    witness: Text("{ let x = true; !(!x && !0) }"),
    evaluator: &Pass(|term, _| {
        if let Node::Not(operand) = term.node()
            && let Node::And(left, right) = operand.node()
            && let Node::Not(t) = left.node()
            && let Node::Not(u) = right.node()
        {
            return Some(Term::and(t.clone(), u.clone()));
        }
        None
    }),
};

const MIRROR_AS_IDENTITY: Fault = Fault {
    name: "mirror-as-identity",
    about: "a case whose arms put each payload back on the other side is taken for its subject",
    witness: Text("case inl 0 of inl x -> inr x | inr y -> inl y"),
    evaluator: &Pass(|term, _| {
        if let Node::Case(subject, _, left, _, right) = term.node()
            && let Node::Inj(Side::Right, x) = left.node()
            && let Node::Inj(Side::Left, y) = right.node()
        {
            return (variable(x)? == 0 && variable(y)? == 0).then(|| subject.clone());
        }
        None
    }),
};

const SWAP_WITHOUT_TEMPORARY: Fault = Fault {
    name: "swap-without-temporary",
    about: "in let t = x; x := u; y := t, the copy t is propagated, as if the two moves were at once",
    witness: Text("{ let x = 0; let y = x; x := 1; x := y; x }"),
    evaluator: &Pass(|term, _| {
        if let Node::Let(_, bound, body) = term.node()
            && let Node::Seq(first, rest) = body.node()
            && let Node::Assign(overwritten, _) = first.node()
            && variable(overwritten)? == variable(bound)? + 1
            && let Node::Assign(_, moved) = first_statement(rest).0.node()
        {
            return (variable(moved)? == 0 && uses(body, 0) == 1).then(|| inline(bound, body));
        }
        None
    }),
};

const UPDATES_FUSED: Fault = Fault {
    name: "updates-fused",
    about: "x := x + m; x := x * n is fused into a multiply-add, x := x * n + m",
    witness: Text("{ let x = 0; x := x + 1; x := x * 0; x }"),
    evaluator: &Pass(|term, _| {
        let (first, rest) = first_statement(term);
        let (second, rest) = first_statement(rest?);
        let (x, m) = update(Op::Add, first)?;
        let (y, n) = update(Op::Mul, second)?;
        let product = Term::prim(Op::Mul, Term::var(x), Term::int(integer(n)?));
        let fused = Term::prim(Op::Add, product, Term::int(integer(m)?));
        (x == y).then(|| followed(Term::assign(x, fused), rest))
    }),
};

const SERIES_FROM_ONE: Fault = Fault {
    name: "series-from-one",
    about: "for i = m to n { x := x + i } is summed by the formula for a series that begins at 1",
    witness: Text("{ let x = 0; for i = 2 to 3 { x := x + i }; x }"),
    evaluator: &Pass(|term, _| {
        let Node::For(_, first, last, body) = term.node() else {
            return None;
        };
        let (m, n) = (integer(first)?, integer(last)?);
        let (x, added) = update(Op::Add, body)?;
        (variable(added)? == 0 && 0 < m && m < n).then_some(())?;
        let (x, sum) = (x - 1, n.checked_mul(n.checked_add(1)?)? / 2);
        let value = Term::prim(Op::Add, Term::var(x), Term::int(sum));
        Some(Term::assign(x, value))
    }),
};

const STORE_FORWARDED_PAST_ALIAS: Fault = Fault {
    name: "store-forwarded-past-alias",
    about: "put r n; put s t; get r gives n, whether or not s is r",
    witness: Text("{ let r = ref 0; put r 0; put r 1; get r }"),
    evaluator: &Pass(|term, _| {
        if let Node::Seq(first, rest) = term.node()
            && let Node::Put(stored, n) = first.node()
            && let Node::Seq(second, last) = rest.node()
            && let Node::Put(..) = second.node()
            && let Node::Get(loaded) = last.node()
            && variable(stored)? == variable(loaded)?
        {
            return Some(term.with_part(1, rest.with_part(1, Term::int(integer(n)?))));
        }
        None
    }),
};
