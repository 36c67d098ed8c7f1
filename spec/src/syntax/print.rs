//! Terms to text that parses back.

use std::fmt;
use std::ops::Range;

use super::is_name;
use crate::naming::Names;
use crate::{Name, Node, Op, Term, deep, limits, name};

/// How much is shown of a term with more than [`limits::NODES`] nodes.
const OVERSIZED_CHARS: usize = 1000;

/// How to [`print()`] a term.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style<'a> {
    /// Shows variables as `#0`, `#1` and so on, and binders without names. This does not parse back.
    pub indices: bool,
    /// A subterm to find in the text: the position of each part on the way to it, from the root.
    pub mark: Option<&'a [usize]>,
}

/// A term as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Printed {
    /// The whole term, on one line.
    pub text: String,
    /// The bytes of the marked subterm, without any parentheses around it.
    pub marked: Option<Range<usize>>,
}

/// Prints a term. One of more than [`limits::NODES`] nodes is [abridged](Term::abridged).
pub fn print(term: &Term, style: Style<'_>) -> Printed {
    let fits = term.size() <= limits::NODES;
    print_up_to(term, style, if fits { usize::MAX } else { OVERSIZED_CHARS })
}

impl Term {
    /// The term as text of at most `max_chars` characters, which ends in `…` if it was cut.
    ///
    /// The part that is cut off costs no time.
    pub fn abridged(&self, max_chars: usize) -> String {
        print_up_to(self, Style::default(), max_chars).text
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&print(self, Style::default()).text)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

fn print_up_to(term: &Term, style: Style<'_>, max_chars: usize) -> Printed {
    let mut printer = Printer {
        names: (!style.indices).then(|| Names::for_text(term, max_chars)),
        room: max_chars,
        text: String::new(),
        marked: None,
    };
    let cut = printer.term(term, Level::Open, style.mark).is_err();
    let (mut text, mut marked) = (printer.text, printer.marked);
    if cut && text.pop().is_some() {
        marked = marked.filter(|range| range.end <= text.len());
        text.push('…');
    }
    Printed { text, marked }
}

/// How tightly a construct holds together, from loose to tight.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Open,
    /// Anything but `case`, which is hard to read in the first arm of another.
    Arm,
    Comparison,
    Sum,
    Product,
    Application,
    Atom,
}

impl Level {
    fn of(node: &Node) -> Self {
        match node {
            Node::Case(..) => Self::Open,
            Node::Lam(..) | Node::Let(..) | Node::Rec(..) | Node::If(..) => Self::Arm,
            Node::Prim(Op::Eq | Op::Lt, ..) => Self::Comparison,
            Node::Prim(Op::Add | Op::Sub, ..) => Self::Sum,
            Node::Prim(Op::Mul, ..) => Self::Product,
            Node::App(..) | Node::Proj(..) | Node::Inj(..) => Self::Application,
            _ => Self::Atom,
        }
    }

    fn of_operands(op: Op) -> (Self, Self) {
        match op {
            Op::Eq | Op::Lt => (Self::Sum, Self::Sum),
            Op::Add | Op::Sub => (Self::Sum, Self::Product),
            Op::Mul => (Self::Product, Self::Application),
        }
    }
}

/// There is no room for more text.
struct Full;

/// The rest of the way to the marked subterm, if it lies within this one.
type Mark<'a> = Option<&'a [usize]>;

struct Printer {
    /// None when printing indices.
    names: Option<Names>,
    room: usize,
    text: String,
    marked: Option<Range<usize>>,
}

impl Printer {
    /// Prints `term` in a place that needs at least `level`.
    fn term(&mut self, term: &Term, level: Level, mark: Mark<'_>) -> Result<(), Full> {
        let parenthesise = Level::of(term.node()) < level;
        if parenthesise {
            self.push("(")?;
        }
        let start = self.text.len();
        deep(|| self.node(term.node(), mark))?;
        if mark.is_some_and(<[usize]>::is_empty) {
            self.marked = Some(start..self.text.len());
        }
        if parenthesise {
            self.push(")")?;
        }
        Ok(())
    }

    fn node(&mut self, node: &Node, mark: Mark<'_>) -> Result<(), Full> {
        let part = |position: usize| mark?.strip_prefix(&[position]);
        match node {
            Node::Lam(x, body) => {
                let x = self.choose(x);
                self.binder("\\", &x, ". ")?;
                self.under(&[&x], body, Level::Open, part(0))
            }
            Node::App(function, argument) => {
                self.term(function, Level::Application, part(0))?;
                self.push(" ")?;
                self.term(argument, Level::Atom, part(1))
            }
            Node::Let(x, bound, body) => {
                let x = self.choose(x);
                self.binder("let ", &x, " = ")?;
                self.term(bound, Level::Open, part(0))?;
                self.push(" in ")?;
                self.under(&[&x], body, Level::Open, part(1))
            }
            Node::Rec(f, x, body) => {
                let (f, x) = (self.choose(f), self.choose(x));
                self.binder("mu ", &f, ". ")?;
                self.binder("\\", &x, ". ")?;
                self.under(&[&f, &x], body, Level::Open, part(0))
            }
            Node::Prim(op, left, right) => {
                let (left_level, right_level) = Level::of_operands(*op);
                self.term(left, left_level, part(0))?;
                self.push_all([" ", op.symbol(), " "])?;
                self.term(right, right_level, part(1))
            }
            Node::If(condition, yes, no) => {
                self.push("if ")?;
                self.term(condition, Level::Open, part(0))?;
                self.push(" then ")?;
                self.term(yes, Level::Open, part(1))?;
                self.push(" else ")?;
                self.term(no, Level::Open, part(2))
            }
            Node::Pair(left, right) => {
                self.push("(")?;
                self.term(left, Level::Open, part(0))?;
                self.push(", ")?;
                self.term(right, Level::Open, part(1))?;
                self.push(")")
            }
            Node::Proj(side, pair) => {
                self.push(side.pick("fst ", "snd "))?;
                self.term(pair, Level::Atom, part(0))
            }
            Node::Inj(side, payload) => {
                self.push(side.pick("inl ", "inr "))?;
                self.term(payload, Level::Atom, part(0))
            }
            Node::Case(subject, x, left, y, right) => {
                let (x, y) = (self.choose(x), self.choose(y));
                self.push("case ")?;
                self.term(subject, Level::Open, part(0))?;
                self.binder(" of inl ", &x, " -> ")?;
                self.under(&[&x], left, Level::Arm, part(1))?;
                self.binder(" | inr ", &y, " -> ")?;
                self.under(&[&y], right, Level::Open, part(2))
            }
            Node::Var(index) => self.variable(*index),
            Node::Free(name) => self.free(name.as_str()),
            Node::Int(n) => self.integer(*n),
            Node::Bool(b) => self.push(if *b { "true" } else { "false" }),
            Node::Unit => self.push("()"),
            Node::Opaque => self.push("<opaque>"),
            Node::Address(address) => self.push_all(["@", &address.to_string()]),
        }
    }

    fn choose(&mut self, hint: &Name) -> Name {
        match &mut self.names {
            Some(names) => names.choose(hint),
            None => name!("_"),
        }
    }

    fn binder(&mut self, before: &str, name: &Name, after: &str) -> Result<(), Full> {
        let nameless_lambda = self.names.is_none() && before == "\\";
        let name = if nameless_lambda { "" } else { name.as_str() };
        self.push_all([before, name, after])
    }

    fn under(
        &mut self,
        binders: &[&Name],
        body: &Term,
        level: Level,
        mark: Mark<'_>,
    ) -> Result<(), Full> {
        self.names.iter_mut().for_each(|names| names.enter(binders));
        self.term(body, level, mark)?;
        self.names.iter_mut().for_each(|names| names.leave(binders));
        Ok(())
    }

    fn variable(&mut self, index: u32) -> Result<(), Full> {
        match self.names.as_ref().map(|names| names.variable(index)) {
            Some(name) => self.push(name.as_str()),
            None => self.push_all(["#", &index.to_string()]),
        }
    }

    /// A free name may be any text that an evaluator sent, so an odd one is quoted and escaped.
    fn free(&mut self, name: &str) -> Result<(), Full> {
        if is_name(name) {
            self.push(name)
        } else {
            self.push(&format!("{name:?}"))
        }
    }

    fn integer(&mut self, n: i64) -> Result<(), Full> {
        if n < 0 {
            self.push_all(["(", &n.to_string(), ")"])
        } else {
            self.push(&n.to_string())
        }
    }

    fn push_all<const N: usize>(&mut self, pieces: [&str; N]) -> Result<(), Full> {
        pieces.into_iter().try_for_each(|piece| self.push(piece))
    }

    fn push(&mut self, piece: &str) -> Result<(), Full> {
        for c in piece.chars() {
            self.room = self.room.checked_sub(1).ok_or(Full)?;
            self.text.push(c);
        }
        Ok(())
    }
}
