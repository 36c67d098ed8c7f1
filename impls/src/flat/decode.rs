//! Closure conversion undone: from converted code and its values back to a term.

use lamcheck_spec::{Node, Term};

use super::{Closure, Environment, Function, Value};
use crate::parts::decode::{Decode, Decoder, missing};

/// What a variable stands for.
#[derive(Clone, Copy)]
enum Meaning<'v> {
    Value(&'v Value),
    /// The binder of the result that has this many others around it.
    Level(u32),
}

/// The meanings of one function's variables. Index 0 is last.
struct Scope<'v> {
    function: &'v Function,
    meanings: Vec<Option<Meaning<'v>>>,
}

/// ⌈⟨term, env⟩⌉
pub(super) fn close(term: &Term, env: &Environment) -> Term {
    Scope::new(env.closure, &env.locals).term(0, term, &mut Decoder::default())
}

impl Decode for Closure {
    fn decode(&self, decoder: &mut Decoder) -> Term {
        Scope::new(self, &[]).term(0, &self.function.code, decoder)
    }
}

impl<'v> Scope<'v> {
    fn new(closure: &'v Closure, locals: &'v [Value]) -> Self {
        let values = closure.captured.iter().rev().chain(locals);
        Self {
            function: &closure.function,
            meanings: values.map(|value| Some(Meaning::Value(value))).collect(),
        }
    }

    fn get(&self, index: u32) -> Option<Meaning<'v>> {
        *self.meanings.iter().nth_back(index as usize)?
    }

    /// Decodes a term that lies under `depth` binders of the result.
    fn term(&mut self, depth: u32, term: &Term, decoder: &mut Decoder) -> Term {
        if let Node::Address(number) = *term.node() {
            let function = &self.function.inner[number as usize];
            let captures = function.captures.iter().rev();
            let meanings = captures.map(|&index| self.get(index)).collect();
            return Self { function, meanings }.term(depth, &function.code, decoder);
        }
        decoder.node(|decoder| match *term.node() {
            Node::Var(index) => match self.get(index) {
                Some(Meaning::Value(value)) => value.decode(decoder),
                Some(Meaning::Level(level)) => Term::var(depth - level - 1),
                None => missing(),
            },
            _ => term.map_parts(|part, binders| {
                let outside = self.meanings.len();
                let levels = (depth..depth + binders).map(Meaning::Level);
                self.meanings.extend(levels.map(Some));
                let part = self.term(depth + binders, part, decoder);
                self.meanings.truncate(outside);
                part
            }),
        })
    }
}
