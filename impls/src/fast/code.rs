//! The compiled form of a term.

use lamcheck_spec::{Op, Side, Term};

/// The code of every function, and the tables that it refers to. It starts at address 0.
#[derive(Default)]
pub(super) struct Program {
    pub code: Vec<Instruction>,
    pub functions: Vec<Function>,
    /// The variables that nothing binds.
    pub unbound: Vec<Term>,
}

/// What the closures of one `\x. t` or `mu f. \x. t` have in common.
pub(super) struct Function {
    pub source: Term,
    pub layout: Layout,
}

/// What a closure holds. A variable's level is the number of binders around its own.
pub(super) struct Layout {
    /// The binders around the function.
    pub level: u32,
    /// For each slot of the closure, where the code that makes it finds the value.
    pub captures: Box<[Place]>,
    /// The level and the slot of each captured variable, in order of level.
    pub slots: Box<[(u32, u32)]>,
    /// Whether it also points to the closure that made it.
    pub linked: bool,
}

/// Where running code finds a variable.
#[derive(Clone, Copy)]
pub(super) enum Place {
    /// A slot of the frame. The argument is in slot 0.
    Local(u32),
    /// A slot of the running closure.
    Captured(u32),
    /// The running closure: the `f` of `mu f. \x. t`.
    Itself,
}

/// Each leaves its result in the accumulator. Of two operands, the left is popped from the stack
/// and the right is the accumulator.
#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Int(i64),
    Bool(bool),
    Unit,
    Local(u32),
    Captured(u32),
    Itself,
    /// A slot of the closure at index `link` of the running one's links.
    Linked {
        link: u32,
        slot: u32,
    },
    /// Is stuck on this entry of [`Program::unbound`].
    Unbound(u32),
    /// Makes a closure whose body follows, and goes on at `end`.
    Closure {
        function: u32,
        end: u32,
    },
    Push,
    /// A `Push` that counts as a step.
    Let,
    /// Pops the variable of a `let` or of an arm.
    Unbind,
    Prim(Op),
    Pair,
    Proj(Side),
    Inj(Side),
    Jump(u32),
    /// Jumps if the accumulator is false.
    If(u32),
    /// Pushes the payload, and jumps if it was under `inr`.
    Case(u32),
    Call,
    TailCall,
    Return,

    // The rest only save time.
    /// `Prim(Add)`
    Add,
    /// `Push; Int(n); Prim(op)`
    PrimInt(Op, i64),
    /// `Push; Local(slot); Prim(op)`
    PrimLocal(Op, u32),
    /// `Local(slot); PrimInt(Add, n)`
    LocalPlus(u32, i64),
    /// `Local(slot); PrimInt(Lt, n); If(otherwise)`
    IfLess {
        slot: u32,
        n: i32,
        otherwise: u32,
    },
    /// `Local(slot); PrimInt(Eq, n); If(otherwise)`
    IfEqual {
        slot: u32,
        n: i32,
        otherwise: u32,
    },
    /// A `Call` of the running closure, which is not on the stack.
    CallItself,
    /// A `TailCall` of the running closure, which is not on the stack.
    TailCallItself,
    /// `LocalPlus(slot, n); CallItself`, as a recursion that counts has it.
    CallItselfPlus(u32, i64),
    /// `LocalPlus(slot, n); TailCallItself`
    TailCallItselfPlus(u32, i64),
    /// `Add; Return`
    ReturnSum,
    /// `Local(slot); Return`
    ReturnLocal(u32),
}
