//! How an operand begins: with a leaf, or with the opening of a construct.

use super::cursor::quoted;
use super::terms::Pending;
use super::{Parsed, Parser};
use crate::syntax::SyntaxError;
use crate::syntax::lexer::Kind;
use crate::{Node, Op, Side, Term};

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

impl Parser<'_> {
    /// Opens each construct that begins here, and reads the first leaf within them.
    pub(super) fn leaf(&mut self) -> Parsed<Term> {
        loop {
            let construct = match (self.token.kind, self.keyword()) {
                (Kind::Word, None) => return self.variable(),
                (Kind::Number, _) => return self.number(1),
                (Kind::Operator(Op::Sub), _) if self.at_negative_number() => {
                    self.advance();
                    return self.number(-1);
                }
                (_, Some(Keyword::Bool(b))) => {
                    self.advance();
                    return self.build(Node::Bool(b));
                }
                (Kind::Open, _) => {
                    let open = self.token.start;
                    self.advance();
                    if self.eat(Kind::Close) {
                        return self.build(Node::Unit);
                    }
                    Pending::Parenthesis { open }
                }
                (Kind::Lambda, _) | (_, Some(Keyword::Lambda)) => self.begin_lambda()?,
                (Kind::Mu, _) | (_, Some(Keyword::Mu)) => self.begin_mu()?,
                (Kind::Let, _) => {
                    self.begin_binding()?;
                    Pending::Binding
                }
                (_, Some(Keyword::If)) => self.begin(Pending::Condition),
                (_, Some(Keyword::Case)) => self.begin(Pending::Subject),
                (_, Some(Keyword::Prefix(construct, side))) => {
                    if let Some(Pending::Argument(_)) = self.pending.last() {
                        return Err(self.prefix_as_argument());
                    }
                    self.begin(Pending::Prefix(construct, side))
                }
                _ => return Err(self.expected("a term")),
            };
            self.push(construct)?;
        }
    }

    /// Moves past the keyword of `construct`.
    fn begin(&mut self, construct: Pending) -> Pending {
        self.advance();
        construct
    }

    /// The digits must touch the sign, or the s-expression `(- 1 2)` would apply -1 to 2.
    fn at_negative_number(&self) -> bool {
        self.text[self.token.end..].starts_with(|c: char| c.is_ascii_digit())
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
}
