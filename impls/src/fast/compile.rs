//! From a term to a [`Program`], in one pass.
//!
//! Each construct is a short list of [`Task`]s. They wait on a stack of their own, where a level of
//! nesting takes far less memory than a recursive call would.

use lamcheck_spec::{Halt, Meter, Node, Op, Term};

use super::code::{Function, Instruction, Place, Program};
use super::scope::Scope;
use Task::{Bind, CloseFunction, Compile, Emit, Fork, Join, Otherwise, Unbind};

/// Compiles `term`, where index `i` stands for the closed value `environment[i]`.
pub(super) fn compile(
    term: &Term,
    environment: &[Term],
    copies: u32,
    meter: &mut Meter,
) -> Result<Program, Halt> {
    let mut compiler = Compiler {
        program: Program::default(),
        scope: Scope::new(copies),
        tasks: vec![Compile(term, Position::tail(environment.len() as u32))],
        open_jumps: Vec::new(),
    };
    for (slot, value) in environment.iter().rev().enumerate().rev() {
        let at = Position::tail(slot as u32).operand();
        compiler.first([Compile(value, at), Emit(Instruction::Push), Bind(at)]);
    }
    while let Some(task) = compiler.tasks.pop() {
        meter.work(matches!(task, Compile(..)).into())?;
        compiler.perform(task);
    }
    Ok(compiler.program)
}

struct Compiler<'t> {
    program: Program,
    scope: Scope,
    /// The next is last.
    tasks: Vec<Task<'t>>,
    /// The addresses of the jumps that have no target yet.
    open_jumps: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Task<'t> {
    Compile(&'t Term, Position),
    Emit(Instruction),
    /// Begins the scope of the variable that a construct in this position has just pushed.
    Bind(Position),
    Unbind(Position),
    /// Emits a test that falls through to the first branch, or jumps to the second.
    Fork(Instruction),
    /// Comes between the two branches.
    Otherwise(Position),
    /// Comes after both.
    Join(Position),
    /// Ends the function whose code begins at this address.
    CloseFunction(&'t Term, usize),
}

/// Where a term stands in its function.
#[derive(Clone, Copy)]
struct Position {
    /// The slots of the frame that are in use when it begins.
    height: u32,
    /// Whether its value is the function's. If so, its code returns.
    is_tail: bool,
}

impl Position {
    fn tail(height: u32) -> Self {
        let is_tail = true;
        Self { height, is_tail }
    }

    fn operand(self) -> Self {
        let is_tail = false;
        Self { is_tail, ..self }
    }

    fn pushed(self) -> Self {
        let height = self.height + 1;
        Self { height, ..self }
    }
}

/// The target of a forward jump, until [`Compiler::land`] fills it in.
const AHEAD: u32 = u32::MAX;

impl<'t> Compiler<'t> {
    /// Has `tasks` done in order, before all that are waiting.
    fn first<const N: usize>(&mut self, tasks: [Task<'t>; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn perform(&mut self, task: Task<'t>) {
        match task {
            Compile(term, at) => self.term(term, at),
            Emit(instruction) => self.emit(instruction),
            Bind(at) => self.scope.bind(Place::Local(at.height)),
            Unbind(at) => {
                self.scope.unbind();
                if !at.is_tail {
                    self.emit(Instruction::Unbind);
                }
            }
            Fork(test) => self.jump(test),
            Otherwise(at) => {
                let test = self.open_jumps.pop();
                if !at.is_tail {
                    self.jump(Instruction::Jump(AHEAD));
                }
                self.land(test);
            }
            Join(at) if at.is_tail => {}
            Join(_) => {
                let jump = self.open_jumps.pop();
                self.land(jump);
            }
            CloseFunction(source, start) => self.close_function(source, start),
        }
    }

    fn term(&mut self, term: &'t Term, at: Position) {
        match term.node() {
            Node::App(function, argument) => self.call(function, argument, at),
            #[rustfmt::skip]
            Node::Let(_, bound, body) => self.first([
                Compile(bound, at.operand()),
                Emit(Instruction::Let),
                Bind(at), Compile(body, at.pushed()), Unbind(at),
            ]),
            Node::If(condition, yes, no) => {
                self.first([Compile(yes, at), Otherwise(at), Compile(no, at), Join(at)]);
                self.test(condition, at);
            }
            #[rustfmt::skip]
            Node::Case(subject, _, left, _, right) => self.first([
                Compile(subject, at.operand()),
                Fork(Instruction::Case(AHEAD)),
                Bind(at), Compile(left, at.pushed()), Unbind(at),
                Otherwise(at),
                Bind(at), Compile(right, at.pushed()), Unbind(at),
                Join(at),
            ]),
            _ if !at.is_tail => self.computation(term, at),
            Node::Prim(Op::Add, left, right) if right.size() > 1 => {
                self.operands_then(left, right, Instruction::ReturnSum, at);
            }
            _ => match self.place(term) {
                Some(Place::Local(slot)) => self.emit(Instruction::ReturnLocal(slot)),
                _ => self.operand_then(term, Instruction::Return, at),
            },
        }
    }

    /// The constructs that have no part in tail position.
    fn computation(&mut self, term: &'t Term, at: Position) {
        match term.node() {
            Node::Lam(_, body) | Node::Rec(_, _, body) => self.open_function(term, body),
            Node::Var(index) => match self.scope.load(*index) {
                Some(load) => self.emit(load),
                None => self.unbound(term),
            },
            Node::Int(n) => self.emit(Instruction::Int(*n)),
            Node::Bool(b) => self.emit(Instruction::Bool(*b)),
            Node::Unit => self.emit(Instruction::Unit),
            Node::Prim(op, left, right) => match self.local_plus(term) {
                Some((slot, n)) => self.emit(Instruction::LocalPlus(slot, n)),
                None => self.prim(*op, left, right, at),
            },
            Node::Pair(left, right) => self.operands_then(left, right, Instruction::Pair, at),
            Node::Proj(side, pair) => self.operand_then(pair, Instruction::Proj(*side), at),
            Node::Inj(side, payload) => self.operand_then(payload, Instruction::Inj(*side), at),
            _ => self.unbound(term),
        }
    }

    fn open_function(&mut self, source: &'t Term, body: &'t Term) {
        let start = self.program.code.len();
        self.emit(Instruction::Jump(AHEAD));
        self.scope.open_function();
        if let Node::Rec(..) = source.node() {
            self.scope.bind(Place::Itself);
        }
        self.scope.bind(Place::Local(0));
        self.first([
            Compile(body, Position::tail(1)),
            CloseFunction(source, start),
        ]);
    }

    /// Only now is the function's number known, so its instruction replaces the jump over its body.
    fn close_function(&mut self, source: &Term, start: usize) {
        self.program.code[start] = Instruction::Closure {
            function: self.program.functions.len() as u32,
            end: self.program.code.len() as u32,
        };
        self.program.functions.push(Function {
            source: source.clone(),
            layout: self.scope.close_function(),
        });
    }

    fn call(&mut self, function: &'t Term, argument: &'t Term, at: Position) {
        use Instruction::{Call, CallItself, CallItselfPlus};
        use Instruction::{TailCall, TailCallItself, TailCallItselfPlus};
        let is_itself = matches!(self.place(function), Some(Place::Itself));
        match (is_itself, at.is_tail, self.local_plus(argument)) {
            (true, true, Some((slot, n))) => self.emit(TailCallItselfPlus(slot, n)),
            (true, false, Some((slot, n))) => self.emit(CallItselfPlus(slot, n)),
            (true, true, None) => self.operand_then(argument, TailCallItself, at),
            (true, false, None) => self.operand_then(argument, CallItself, at),
            (false, true, _) => self.operands_then(function, argument, TailCall, at),
            (false, false, _) => self.operands_then(function, argument, Call, at),
        }
    }

    /// The slot and the constant, if `term` adds one to the other.
    fn local_plus(&self, term: &Term) -> Option<(u32, i64)> {
        let Node::Prim(op, left, right) = term.node() else {
            return None;
        };
        match (op, self.place(left)?, right.node()) {
            (Op::Add, Place::Local(slot), &Node::Int(n)) => Some((slot, n)),
            (Op::Sub, Place::Local(slot), &Node::Int(n)) => Some((slot, n.checked_neg()?)),
            _ => None,
        }
    }

    fn prim(&mut self, op: Op, left: &'t Term, right: &'t Term, at: Position) {
        use Instruction::{Add, Prim, PrimInt, PrimLocal};
        match (op, right.node(), self.place(right)) {
            (_, &Node::Int(n), _) => self.operand_then(left, PrimInt(op, n), at),
            (.., Some(Place::Local(slot))) => self.operand_then(left, PrimLocal(op, slot), at),
            (Op::Add, ..) => self.operands_then(left, right, Add, at),
            _ => self.operands_then(left, right, Prim(op), at),
        }
    }

    /// Forks on a condition.
    fn test(&mut self, condition: &'t Term, at: Position) {
        let otherwise = AHEAD;
        if let Node::Prim(op @ (Op::Lt | Op::Eq), left, right) = condition.node()
            && let (Some(Place::Local(slot)), &Node::Int(n)) = (self.place(left), right.node())
            && let Ok(n) = i32::try_from(n)
        {
            self.first([Fork(match op {
                Op::Lt => Instruction::IfLess { slot, n, otherwise },
                _ => Instruction::IfEqual { slot, n, otherwise },
            })]);
        } else {
            self.first([
                Compile(condition, at.operand()),
                Fork(Instruction::If(otherwise)),
            ]);
        }
    }

    fn operand_then(&mut self, operand: &'t Term, last: Instruction, at: Position) {
        self.first([Compile(operand, at.operand()), Emit(last)]);
    }

    fn operands_then(&mut self, left: &'t Term, right: &'t Term, last: Instruction, at: Position) {
        self.first([
            Compile(left, at.operand()),
            Emit(Instruction::Push),
            Compile(right, at.operand().pushed()),
            Emit(last),
        ]);
    }

    fn place(&self, term: &Term) -> Option<Place> {
        match *term.node() {
            Node::Var(index) => self.scope.at_hand(index),
            _ => None,
        }
    }

    fn unbound(&mut self, variable: &Term) {
        self.emit(Instruction::Unbound(self.program.unbound.len() as u32));
        self.program.unbound.push(variable.clone());
    }

    fn emit(&mut self, instruction: Instruction) {
        self.program.code.push(instruction);
    }

    fn jump(&mut self, jump: Instruction) {
        self.open_jumps.push(self.program.code.len());
        self.emit(jump);
    }

    /// Makes the jump at `address` lead to the next instruction that is emitted.
    fn land(&mut self, address: Option<usize>) {
        use Instruction::{Case, If, IfEqual, IfLess, Jump};
        let here = self.program.code.len() as u32;
        match address.map(|address| &mut self.program.code[address]) {
            Some(Jump(target) | If(target) | Case(target)) => *target = here,
            Some(IfLess { otherwise, .. } | IfEqual { otherwise, .. }) => *otherwise = here,
            _ => unreachable!("each branch follows a jump"),
        }
    }
}
