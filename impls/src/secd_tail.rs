//! `secd-tail`: `secd` with proper tail calls. Where the code after a call would only return, the
//! call leaves no frame, and the callee returns in its place. So a loop runs in constant space.
//!
//! The compiler differs only in B, the scheme for a block that returns its value:
//!
//! ```text
//! B(t u)                 = C(t); C(u); TAILAPPLY
//! B(let t in u)          = C(t); LET; B(u)             the return restores the environment
//! B(if c then t else u)  = C(c); TAILBRANCH(B(t), B(u))
//! B(case t of a | b)     = C(t); TAILCASE(B(a), B(b))
//! B(t)                   = C(t); RETURN                for any other t
//! ```
//!
//! The machine has the transitions of [`secd`], and these:
//!
//! | Code | Environment, stack | Code, environment, stack after |
//! |---|---|---|
//! | TAILAPPLY | e, v·⟨c′, e′⟩·s | c′, v·e′, s |
//! | TAILAPPLY | e, v·μ⟨c′, e′⟩·s | c′, v·μ⟨c′, e′⟩·e′, s |
//! | TAILBRANCH(c₁, c₂) | e, true·s | c₁, e, s |
//! | TAILCASE(c₁, c₂) | e, (inl v)·s | c₁, v·e, s |

use std::sync::LazyLock;

use lamcheck_spec::{Contraction, Halt, Node, Rule, Term};

use crate::secd::compile::emit;
use crate::secd::{self, Code, Instruction, Position, State};

/// Runs as `Secd(TailCalls)`.
pub(crate) struct TailCalls;

const TAIL_TRANSITIONS: [Rule; 4] = [
    Rule::contracting("TAILAPPLY", Contraction::Beta),
    Rule::contracting("TAILAPPLY-REC", Contraction::Rec),
    Rule::contracting("TAILBRANCH", Contraction::If),
    Rule::contracting("TAILCASE", Contraction::Case),
];

impl secd::Rules for TailCalls {
    const NAME: &str = "secd-tail";

    fn transitions(&self) -> &'static [Rule] {
        static ALL: LazyLock<Vec<Rule>> =
            LazyLock::new(|| [secd::TRANSITIONS, &TAIL_TRANSITIONS].concat());
        &ALL
    }

    fn compile(&self, term: &Term) -> Code {
        let mut code = Vec::new();
        emit(term, block, &mut code);
        code.into()
    }

    /// [`State::call`] already leaves out the frame. Only the name of the rule is left to change.
    fn step(&self, state: &mut State) -> Result<Option<Rule>, Halt> {
        use Instruction::{Apply, Branch, Case};
        let is_tail_call = matches!(
            state.code.first(),
            Some(Apply(Position::Tail) | Branch(Position::Tail, ..) | Case(Position::Tail, ..))
        );
        let rule = secd::step(state)?;
        if !is_tail_call {
            return Ok(rule);
        }
        let contraction = rule.and_then(|rule| rule.contraction);
        Ok((TAIL_TRANSITIONS.into_iter()).find(|tail| tail.contraction == contraction))
    }
}

/// B(term)
fn block(mut term: &Term) -> Code {
    let mut code = Vec::new();
    while let Node::Let(x, bound, body) = term.node() {
        emit(bound, block, &mut code);
        code.push(Instruction::Let(x.clone()));
        term = body;
    }
    emit(term, block, &mut code);
    match code.last_mut() {
        Some(
            Instruction::Apply(position)
            | Instruction::Branch(position, ..)
            | Instruction::Case(position, ..),
        ) => *position = Position::Tail,
        _ => code.push(Instruction::Return),
    }
    code.into()
}
