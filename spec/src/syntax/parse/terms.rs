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

use super::cursor::quoted;
use super::{Parsed, Parser};
use crate::syntax::SyntaxError;
use crate::syntax::lexer::{Kind, Place, Token};
use crate::{Name, Node, Op, Side, Term};

/// A word that has a meaning of its own wherever nothing binds it.
#[derive(Clone, Copy)]
enum Keyword {
    Lambda,
    Mu,
    If,
    Case,
    Bool(bool),
    Prefix(fn(Side, Term) -> Node, Side),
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
    pub(super) fn term(&mut self) -> Parsed<Term> {
        self.operators(COMPARISON)
    }

    /// Reads a term whose operators have at least the precedence `loosest`.
    fn operators(&mut self, loosest: u8) -> Parsed<Term> {
        self.nested(|parser| {
            let head = parser.operand()?;
            parser.extend(head, loosest)
        })
    }

    /// Adds to `left` the arguments and then the operators that follow it.
    fn extend(&mut self, mut left: Term, loosest: u8) -> Parsed<Term> {
        while self.at_argument() {
            let argument = self.atom()?;
            left = self.build(Node::App(left, argument))?;
        }
        let mut compared = false;
        while let Kind::Operator(op) = self.token.kind
            && precedence(op) >= loosest
        {
            if compared {
                let help = "write `if a < b then b < c else false`";
                return Err(self.mistake(self.token, "comparisons do not chain", help));
            }
            compared = precedence(op) == COMPARISON;
            self.advance();
            let right = self.operators(precedence(op) + 1)?;
            left = self.build(Node::Prim(op, left, right))?;
        }
        Ok(left)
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

    fn operand(&mut self) -> Parsed<Term> {
        if self.at(Kind::Operator(Op::Sub)) && self.peek().kind == Kind::Number {
            self.advance();
            return self.number(-1);
        }
        let Some(Keyword::Prefix(construct, side)) = self.keyword() else {
            return self.atom();
        };
        self.advance();
        let operand = self.nested(Self::operand)?;
        self.build(construct(side, operand))
    }

    fn atom(&mut self) -> Parsed<Term> {
        match (self.token.kind, self.keyword()) {
            (Kind::Open, _) => self.parenthesised(),
            (Kind::Number, _) => self.number(1),
            (Kind::Let, _) => self.let_in(),
            (Kind::Lambda, _) | (_, Some(Keyword::Lambda)) => self.lambda(),
            (Kind::Mu, _) | (_, Some(Keyword::Mu)) => self.mu(),
            (_, Some(Keyword::If)) => self.if_else(),
            (_, Some(Keyword::Case)) => self.case(),
            (_, Some(Keyword::Bool(b))) => self.bool(b),
            (_, Some(Keyword::Prefix(..))) => Err(self.prefix_as_argument()),
            (Kind::Word, None) => self.variable(),
            _ => Err(self.expected("a term")),
        }
    }

    fn keyword(&self) -> Option<Keyword> {
        let word = self.spelling(self.token);
        let keyword = match word {
            "lambda" | "fun" | "fn" => Keyword::Lambda,
            "mu" => Keyword::Mu,
            "if" => Keyword::If,
            "case" => Keyword::Case,
            "true" => Keyword::Bool(true),
            "false" => Keyword::Bool(false),
            "fst" => Keyword::Prefix(Node::Proj, Side::Left),
            "snd" => Keyword::Prefix(Node::Proj, Side::Right),
            "inl" => Keyword::Prefix(Node::Inj, Side::Left),
            "inr" => Keyword::Prefix(Node::Inj, Side::Right),
            _ => return None,
        };
        (!self.is_bound(word)).then_some(keyword)
    }

    #[cold]
    fn prefix_as_argument(&self) -> SyntaxError {
        let word = self.spelling(self.token);
        let help = format!("write `({word} x)`, or `(\\x. {word} x)` for the function");
        let message = format!("`{word}` cannot be an argument by itself");
        self.mistake(self.token, &message, &help)
    }

    fn bool(&mut self, b: bool) -> Parsed<Term> {
        self.advance();
        self.build(Node::Bool(b))
    }

    fn number(&mut self, sign: i128) -> Parsed<Term> {
        let digits = self.advance();
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            let message = format!("{} is neither a number nor a name", quoted(digits));
            let help = "a number is decimal digits alone, and a name cannot begin with a digit";
            return Err(self.mistake(self.previous, &message, help));
        }
        let value = digits.parse::<i128>().ok();
        match value.and_then(|value| i64::try_from(sign * value).ok()) {
            Some(n) => self.build(Node::Int(n)),
            None => Err(self.error(self.previous, "this number does not fit in 64 bits")),
        }
    }

    fn parenthesised(&mut self) -> Parsed<Term> {
        let open = self.token;
        self.advance();
        if self.eat(Kind::Close) {
            return self.build(Node::Unit);
        }
        let mut inside = self.enclosed(Self::term)?;
        if self.eat(Kind::Comma) {
            let right = self.enclosed(Self::term)?;
            inside = self.build(Node::Pair(inside, right))?;
        }
        if !self.eat(Kind::Close) {
            return Err(self.unclosed(open));
        }
        Ok(inside)
    }

    #[cold]
    fn unclosed(&self, open: Token) -> SyntaxError {
        if self.at(Kind::End) || self.at(Kind::Word) {
            self.error(open, "this `(` is never closed")
        } else {
            self.expected("`)`")
        }
    }

    fn if_else(&mut self) -> Parsed<Term> {
        self.advance();
        let condition = self.enclosed(Self::term)?;
        self.expect(Kind::Then, "`then`")?;
        let yes = self.enclosed(Self::term)?;
        self.expect(Kind::Else, "`else`")?;
        let no = self.term()?;
        self.build(Node::If(condition, yes, no))
    }

    fn case(&mut self) -> Parsed<Term> {
        self.advance();
        let subject = self.enclosed(Self::term)?;
        self.expect(Kind::Of, "`of`")?;
        self.eat(Kind::Bar);
        let (x, left) = self.enclosed(|parser| parser.arm("inl"))?;
        self.expect(Kind::Bar, "`|` and the arm for `inr`")?;
        let (y, right) = self.arm("inr")?;
        self.build(Node::Case(subject, x, left, y, right))
    }

    fn arm(&mut self, injection: &str) -> Parsed<(Name, Term)> {
        if self.spelling(self.token) != injection {
            return Err(self.expected(&quoted(injection)));
        }
        self.advance();
        let name = Name::from(self.expect(Kind::Word, "a name")?);
        self.expect(Kind::Arrow, "`->`")?;
        self.scope.bind(&name);
        let body = self.term()?;
        self.scope.unbind();
        Ok((name, body))
    }
}
