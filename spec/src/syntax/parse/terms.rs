//! The grammar of terms, from loose to tight.
//!
//! ```text
//! term        = sum [("==" | "<") sum]
//! sum         = product {("+" | "-") product}
//! product     = application {"*" application}
//! application = operand {atom}
//! operand     = "-" number | ("fst" | "snd" | "inl" | "inr") operand | atom
//! atom        = name | constant | "(" [term ["," term]] ")" | lambda | mu | let | if | case
//! ```
//!
//! This is recursive descent with the recursion made into data, as a CEK machine does for an
//! interpreter: a level of nesting costs one small [`Pending`], and no stack.

use std::ops::Range;

use super::cursor::quoted;
use super::{Parsed, Parser};
use crate::syntax::SyntaxError;
use crate::syntax::lexer::{Kind, Place};
use crate::{Name, Node, Op, Side, Term};

/// A construct that has begun: what it awaits, and what it has so far.
pub(super) enum Pending {
    /// `function □`
    Argument(Term),
    /// `fst □` and the like
    Prefix(fn(Side, Term) -> Node, Side),
    /// `left op □`
    Operand(Op, Term),
    /// `(□`, with the offset of the parenthesis
    Parenthesis { open: usize },
    /// `(first, □`
    Second { open: usize, first: Term },
    /// `\x y. □`, with the number of binders around it
    Lambda { outside: usize },
    /// `mu f. □`, with the offsets of the keyword
    Mu {
        outside: usize,
        keyword: Range<usize>,
    },
    /// `let x = □`, whose head is the last of [`Parser::heads`]
    Binding,
    /// `let x = value in □`, or the same with more bindings to come
    LetBody(Term),
    /// `if □`
    Condition,
    /// `if condition then □`
    Yes(Term),
    /// `if condition then yes else □`
    No(Term, Term),
    /// `case □`
    Subject,
    /// `case subject of inl x -> □`
    LeftArm(Term),
    /// `case subject of inl x -> left | inr y -> □`
    RightArm(Term, Name, Term),
}

impl Pending {
    /// Whether some token must follow the hole, so that no line break can end it.
    pub fn awaits_closing(&self) -> bool {
        use Pending::{Binding, Condition, LeftArm, Parenthesis, Second, Subject, Yes};
        matches!(
            self,
            Parenthesis { .. }
                | Second { .. }
                | Binding
                | Condition
                | Yes(_)
                | Subject
                | LeftArm(_)
        )
    }
}

/// What comes of filling a construct's hole.
enum Progress {
    Done(Term),
    Awaits(Pending),
}

const COMPARISON: u8 = 0;

fn precedence(op: Op) -> u8 {
    match op {
        Op::Eq | Op::Lt => COMPARISON,
        Op::Add | Op::Sub => 1,
        Op::Mul => 2,
    }
}

impl Parser<'_> {
    /// Reads a term that nothing encloses.
    pub(super) fn term(&mut self) -> Parsed<Term> {
        let mut term = self.leaf()?;
        loop {
            let progress = if let Some(construct) = self.construct_after(&term)? {
                Progress::Awaits(construct)
            } else if let Some(construct) = self.pop() {
                self.fill(construct, term)?
            } else {
                return Ok(term);
            };
            term = match progress {
                Progress::Done(term) => term,
                Progress::Awaits(construct) => {
                    self.push(construct)?;
                    self.leaf()?
                }
            };
        }
    }

    /// The application or the operator that continues `left`, if it binds more tightly than the
    /// construct that awaits `left`.
    fn construct_after(&mut self, left: &Term) -> Parsed<Option<Pending>> {
        let earlier = match self.pending.last() {
            Some(Pending::Argument(_) | Pending::Prefix(..)) => return Ok(None),
            Some(Pending::Operand(op, _)) => Some(precedence(*op)),
            _ => None,
        };
        let Kind::Operator(op) = self.token.kind else {
            return Ok(self.at_argument().then(|| Pending::Argument(left.clone())));
        };
        if earlier == Some(COMPARISON) && precedence(op) == COMPARISON {
            let help = "write `if a < b then b < c else false`";
            return Err(self.mistake(self.token, "comparisons do not chain", help));
        }
        if earlier >= Some(precedence(op)) {
            return Ok(None);
        }
        self.advance();
        Ok(Some(Pending::Operand(op, left.clone())))
    }

    fn at_argument(&self) -> bool {
        use Kind::{Lambda, Let, Mu, Number, Open, Word};
        matches!(self.token.kind, Word | Number | Open | Lambda | Mu | Let)
            && match self.token.place {
                Place::Later => true,
                Place::Margin if self.unfinished == 0 => false,
                Place::Margin | Place::Indented => !self.at_binding_on_this_line(),
            }
    }

    /// Puts `term` in the hole of `construct`, and reads on to the next hole or to its end.
    fn fill(&mut self, construct: Pending, term: Term) -> Parsed<Progress> {
        use Progress::{Awaits, Done};
        let node = match construct {
            Pending::Argument(function) => Node::App(function, term),
            Pending::Prefix(construct, side) => construct(side, term),
            Pending::Operand(op, left) => Node::Prim(op, left, term),
            Pending::Parenthesis { open } if self.eat(Kind::Comma) => {
                return Ok(Awaits(Pending::Second { open, first: term }));
            }
            Pending::Parenthesis { open } => return self.close(open).map(|()| Done(term)),
            Pending::Second { open, first } => {
                self.close(open)?;
                Node::Pair(first, term)
            }
            Pending::Lambda { outside } => return self.abstracted(outside, term).map(Done),
            Pending::Mu { outside, keyword } => {
                return self.recursive(outside + 1, keyword, term).map(Done);
            }
            Pending::Binding => return self.after_binding(term).map(Awaits),
            Pending::LetBody(value) => Node::Let(self.unbind(), value, term),
            Pending::Condition => {
                self.expect(Kind::Then, "`then`")?;
                return Ok(Awaits(Pending::Yes(term)));
            }
            Pending::Yes(condition) => {
                self.expect(Kind::Else, "`else`")?;
                return Ok(Awaits(Pending::No(condition, term)));
            }
            Pending::No(condition, yes) => Node::If(condition, yes, term),
            Pending::Subject => {
                self.expect(Kind::Of, "`of`")?;
                self.eat(Kind::Bar);
                self.pattern("inl")?;
                return Ok(Awaits(Pending::LeftArm(term)));
            }
            Pending::LeftArm(subject) => {
                let x = self.unbind();
                self.expect(Kind::Bar, "`|` and the arm for `inr`")?;
                self.pattern("inr")?;
                return Ok(Awaits(Pending::RightArm(subject, x, term)));
            }
            Pending::RightArm(subject, x, left) => {
                Node::Case(subject, x, left, self.unbind(), term)
            }
        };
        self.build(node).map(Done)
    }

    fn close(&mut self, open: usize) -> Parsed<()> {
        match self.token.kind {
            // A word here begins the next definition.
            Kind::End | Kind::Word => {
                let message = "this `(` is never closed";
                Err(SyntaxError::at(self.source, open..open + 1, message))
            }
            _ => self.expect(Kind::Close, "`)`").map(drop),
        }
    }

    /// Reads `inl x ->` or `inr y ->`, and binds the name.
    fn pattern(&mut self, injection: &str) -> Parsed<()> {
        if self.spelling(self.token) != injection {
            return Err(self.expected(&quoted(injection)));
        }
        self.advance();
        let name = Name::from(self.expect(Kind::Word, "a name")?);
        self.expect(Kind::Arrow, "`->`")?;
        self.bind(&name)
    }
}
