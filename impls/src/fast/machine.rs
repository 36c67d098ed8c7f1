//! The machine. Its registers are an accumulator, the running closure, the address of the next
//! instruction, and the base of the frame: the part of the stack that holds one call's argument,
//! variables and waiting operands.

use std::mem::{replace, take};
use std::rc::Rc;

use lamcheck_spec::{Halt, Limit, Meter, Side, Stuck, limits};

use super::code::{Instruction, Layout, Place, Program};
use super::value::{Closure, Parts, Value};
use crate::parts::list::List;
use crate::parts::unclaimed::no_rule;

#[derive(Default)]
pub(super) struct Machine {
    pub stack: Vec<Value>,
    pub callers: Vec<Caller>,
}

/// The registers to restore on return.
pub(super) struct Caller {
    next: u32,
    base: u32,
    /// `None` if it called itself.
    closure: Option<Rc<Closure>>,
}

impl Machine {
    pub fn run(&mut self, program: &Program, meter: &mut Meter) -> Result<Value, Halt> {
        let mut tally = Tally::new(meter);
        let result = self.execute(program, &mut tally, meter);
        tally.report(meter);
        result
    }

    /// One function, and inlined, so that the machine's registers can be the processor's.
    #[inline(always)]
    fn execute(
        &mut self,
        program: &Program,
        tally: &mut Tally,
        meter: &mut Meter,
    ) -> Result<Value, Halt> {
        let Self { stack, callers } = self;
        let code = program.code.as_slice();
        let (mut next, mut base) = (0, 0);
        let mut accumulator = Value::Unit;
        // The program itself has no free variables, and is never called or decoded.
        let mut closure = Rc::new(Closure {
            function: 0,
            entry: 0,
            captured: Parts(Box::default()),
            links: List::EMPTY,
        });

        macro_rules! local {
            ($slot:expr) => {
                stack[base + $slot as usize]
            };
        }
        macro_rules! step {
            ($result:expr) => {{
                let result = $result;
                accumulator.set(result);
                tally.steps += 1;
            }};
        }
        macro_rules! branch {
            ($holds:expr, $otherwise:expr, $steps:expr) => {{
                if !$holds {
                    next = $otherwise as usize;
                }
                tally.steps += $steps;
            }};
        }
        // Starts the body of `closure` in a frame at the top of the stack.
        macro_rules! enter {
            () => {{
                tally.beta(meter)?;
                (next, base) = (closure.entry as usize, stack.len());
                push(stack, take(&mut accumulator))?;
            }};
        }
        macro_rules! leave {
            () => {{
                pop_frame(stack, base);
                let Some(caller) = callers.pop() else {
                    return Ok(accumulator);
                };
                (next, base) = (caller.next as usize, caller.base as usize);
                if let Some(caller) = caller.closure {
                    closure = caller;
                }
                tally.report_if_due(meter)?;
            }};
        }

        loop {
            let instruction = &code[next];
            next += 1;
            match *instruction {
                Instruction::Int(n) => accumulator.set(Value::Int(n)),
                Instruction::Bool(b) => accumulator.set(Value::bool(b)),
                Instruction::Unit => accumulator.set(Value::Unit),
                Instruction::Local(slot) => accumulator.set(local!(slot).clone()),
                Instruction::Captured(slot) => accumulator.set(captured(&closure, slot)),
                Instruction::Itself => accumulator.set(Value::Function(closure.clone())),
                Instruction::Linked { link, slot } => {
                    let holder = closure.links.get(link).expect("the links reach the holder");
                    accumulator.set(captured(holder, slot));
                }
                Instruction::Unbound(index) => {
                    return Err(no_rule(&program.unbound[index as usize]));
                }
                Instruction::Closure { function, end } => {
                    let layout = &program.functions[function as usize].layout;
                    meter.work(1 + layout.captures.len() as u64 / COPIES_PER_TRANSITION)?;
                    let entry = replace(&mut next, end as usize) as u32;
                    accumulator.set(capture(function, entry, layout, &stack[base..], &closure));
                }
                Instruction::Push => push(stack, take(&mut accumulator))?,
                Instruction::Let => {
                    push(stack, take(&mut accumulator))?;
                    tally.steps += 1;
                }
                Instruction::Unbind => pop(stack).discard(),

                Instruction::Prim(op) => {
                    step!(Value::operate(op, pop_int(stack)?, accumulator.as_int()?)?);
                }
                Instruction::Add => step!(add(pop_int(stack)?, accumulator.as_int()?)?),
                Instruction::PrimInt(op, n) => step!(Value::operate(op, accumulator.as_int()?, n)?),
                Instruction::PrimLocal(op, slot) => {
                    let right = local!(slot).as_int()?;
                    step!(Value::operate(op, accumulator.as_int()?, right)?);
                }
                Instruction::LocalPlus(slot, n) => step!(add(local!(slot).as_int()?, n)?),

                Instruction::Pair => {
                    meter.tick()?;
                    let parts = Parts([pop(stack), take(&mut accumulator)]);
                    accumulator.set(Value::Pair(Rc::new(parts)));
                }
                Instruction::Proj(side) => step!(match &accumulator {
                    Value::Pair(pair) => pair.0[side.pick(0, 1)].clone(),
                    _ => return Err(Stuck::NotAPair.into()),
                }),
                Instruction::Inj(side) => {
                    meter.tick()?;
                    let payload = Rc::new(Parts([take(&mut accumulator)]));
                    accumulator.set(match side {
                        Side::Left => Value::Inl(payload),
                        Side::Right => Value::Inr(payload),
                    });
                }

                Instruction::Jump(target) => next = target as usize,
                Instruction::If(otherwise) => match accumulator {
                    Value::True => branch!(true, otherwise, 1),
                    Value::False => branch!(false, otherwise, 1),
                    _ => return Err(Stuck::NotABoolean.into()),
                },
                Instruction::IfLess { slot, n, otherwise } => {
                    branch!(local!(slot).as_int()? < i64::from(n), otherwise, 2);
                }
                Instruction::IfEqual { slot, n, otherwise } => {
                    branch!(local!(slot).as_int()? == i64::from(n), otherwise, 2);
                }
                Instruction::Case(right) => {
                    let (Value::Inl(payload) | Value::Inr(payload)) = &accumulator else {
                        return Err(Stuck::NotAnInjection.into());
                    };
                    push(stack, payload.0[0].clone())?;
                    branch!(matches!(accumulator, Value::Inl(_)), right, 1);
                }

                Instruction::Call => {
                    let caller = replace(&mut closure, pop_function(stack)?);
                    push(callers, Caller::new(next, base, Some(caller)))?;
                    enter!();
                }
                Instruction::CallItself => {
                    push(callers, Caller::new(next, base, None))?;
                    enter!();
                }
                Instruction::TailCall => {
                    let finished = replace(&mut closure, pop_function(stack)?);
                    // A caller that called itself counted on this register staying as it was.
                    if let Some(caller) = callers.last_mut() {
                        caller.closure.get_or_insert(finished);
                    }
                    pop_frame(stack, base);
                    enter!();
                }
                Instruction::TailCallItself => {
                    pop_frame(stack, base);
                    enter!();
                }
                Instruction::CallItselfPlus(slot, n) => {
                    step!(add(local!(slot).as_int()?, n)?);
                    push(callers, Caller::new(next, base, None))?;
                    enter!();
                }
                Instruction::TailCallItselfPlus(slot, n) => {
                    step!(add(local!(slot).as_int()?, n)?);
                    pop_frame(stack, base);
                    enter!();
                }
                Instruction::Return => leave!(),
                Instruction::ReturnSum => {
                    step!(add(pop_int(stack)?, accumulator.as_int()?)?);
                    leave!();
                }
                Instruction::ReturnLocal(slot) => {
                    accumulator.set(take(&mut local!(slot)));
                    leave!();
                }
            }
        }
    }
}

impl Caller {
    #[inline(always)]
    fn new(next: usize, base: usize, closure: Option<Rc<Closure>>) -> Self {
        Self {
            next: next as u32,
            base: base as u32,
            closure,
        }
    }
}

/// Copying this many values into a closure costs about as much as making a cell.
const COPIES_PER_TRANSITION: u64 = 16;

fn capture(
    function: u32,
    entry: u32,
    layout: &Layout,
    frame: &[Value],
    maker: &Rc<Closure>,
) -> Value {
    let values = layout.captures.iter().map(|place| match *place {
        Place::Local(slot) => frame[slot as usize].clone(),
        Place::Captured(slot) => captured(maker, slot),
        Place::Itself => Value::Function(maker.clone()),
    });
    let links = layout.linked.then(|| maker.links.push(maker.clone()));
    Value::Function(Rc::new(Closure {
        function,
        entry,
        captured: Parts(values.collect()),
        links: links.unwrap_or(List::EMPTY),
    }))
}

#[inline(always)]
fn captured(closure: &Closure, slot: u32) -> Value {
    closure.captured.0[slot as usize].clone()
}

#[inline(always)]
fn add(left: i64, right: i64) -> Result<Value, Limit> {
    let sum = left.checked_add(right).ok_or(Limit::Integer)?;
    Ok(Value::Int(sum))
}

/// A stack can grow without a step being counted, so it is held to the limit on memory here.
#[inline(always)]
fn push<T>(stack: &mut Vec<T>, item: T) -> Result<(), Limit> {
    if stack.len() == stack.capacity() && 2 * size_of_val(stack.as_slice()) > limits::RUN_BYTES {
        return Err(Limit::Memory);
    }
    stack.push(item);
    Ok(())
}

#[inline(always)]
fn pop(stack: &mut Vec<Value>) -> Value {
    stack.pop().expect("the code pops only what it has pushed")
}

#[inline(always)]
fn pop_int(stack: &mut Vec<Value>) -> Result<i64, Stuck> {
    let value = pop(stack);
    let n = value.as_int();
    value.discard();
    n
}

#[inline(always)]
fn pop_function(stack: &mut Vec<Value>) -> Result<Rc<Closure>, Stuck> {
    match pop(stack) {
        Value::Function(closure) => Ok(closure),
        _ => Err(Stuck::NotAFunction),
    }
}

#[inline(always)]
fn pop_frame(stack: &mut Vec<Value>, base: usize) {
    while stack.len() > base {
        pop(stack).discard();
    }
}

/// The counts that the meter has not been told yet.
#[derive(Clone, Copy)]
struct Tally {
    /// β-steps included.
    steps: u64,
    fuel_left: u64,
}

impl Tally {
    /// The steps between two reports. Code runs only forwards between one call or return and the
    /// next, so it is enough to look at those.
    const BATCH: u64 = 1 << 12;

    #[inline(always)]
    fn new(meter: &Meter) -> Self {
        Self {
            steps: 0,
            fuel_left: meter.fuel().saturating_sub(meter.betas()),
        }
    }

    #[inline(always)]
    fn beta(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        self.fuel_left = self.fuel_left.checked_sub(1).ok_or(Halt::OutOfFuel)?;
        self.steps += 1;
        self.report_if_due(meter)
    }

    #[inline(always)]
    fn report_if_due(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        if self.steps >= Self::BATCH {
            let batch = *self;
            self.steps = 0;
            batch.report_and_audit(meter)?;
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn report_and_audit(self, meter: &mut Meter) -> Result<(), Halt> {
        self.report(meter);
        meter.work(self.steps)
    }

    fn report(self, meter: &mut Meter) {
        meter.add(Self::new(meter).fuel_left - self.fuel_left, self.steps);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stack_grows_until_doubling_it_would_pass_the_limit() {
        // Zeroed memory that is never touched costs nothing.
        let full = |bytes| vec![0_u8; bytes];
        let half = limits::RUN_BYTES / 2;
        assert_eq!(push(&mut full(half), 0), Ok(()));
        let mut larger = full(half + 2);
        assert_eq!(push(&mut larger, 0), Err(Limit::Memory));
        larger.pop();
        assert_eq!(push(&mut larger, 0), Ok(()));
    }
}
