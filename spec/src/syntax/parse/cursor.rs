//! Moving through the tokens, and keeping within the limits.

use super::{Parsed, Parser};
use crate::syntax::SyntaxError;
use crate::syntax::error::{clip, is_control};
use crate::syntax::lexer::{Kind, Token};
use crate::{Node, Term, deep, limits};

impl<'s> Parser<'s> {
    pub(super) fn at(&self, kind: Kind) -> bool {
        self.token.kind == kind
    }

    pub(super) fn spelling(&self, token: Token) -> &'s str {
        &self.text[token.span()]
    }

    pub(super) fn peek(&self) -> Token {
        self.token.next(self.text)
    }

    /// Moves past the next token, and gives its text.
    pub(super) fn advance(&mut self) -> &'s str {
        (self.previous, self.token) = (self.token, self.peek());
        self.spelling(self.previous)
    }

    pub(super) fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.advance();
        }
        found
    }

    pub(super) fn expect(&mut self, kind: Kind, what: &str) -> Parsed<&'s str> {
        if !self.at(kind) {
            return Err(self.expected(what));
        }
        Ok(self.advance())
    }

    /// Reads something that a closing token must follow, so that no line break can end it.
    pub(super) fn enclosed<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.unfinished += 1;
        let inside = read(self);
        self.unfinished -= 1;
        inside
    }

    /// Every cycle of recursion in the parser passes through here.
    pub(super) fn nested(&mut self, read: impl FnOnce(&mut Self) -> Parsed<Term>) -> Parsed<Term> {
        if self.nesting >= limits::NESTING {
            return Err(self.over_limit(limits::NESTING, "levels of nesting"));
        }
        self.nesting += 1;
        let term = deep(|| read(self));
        self.nesting -= 1;
        term
    }

    pub(super) fn build(&mut self, node: Node) -> Parsed<Term> {
        self.nodes += 1;
        if self.nodes > limits::NODES {
            return Err(self.over_limit(limits::NODES as usize, "nodes in one file"));
        }
        Ok(node.into())
    }

    #[cold]
    pub(super) fn error(&self, token: Token, message: impl Into<String>) -> SyntaxError {
        SyntaxError::at(self.source, token.span(), message)
    }

    #[cold]
    pub(super) fn mistake(&self, token: Token, message: &str, help: &str) -> SyntaxError {
        self.error(token, message).with_help(Some(help))
    }

    #[cold]
    pub(super) fn over_limit(&self, limit: usize, what: &str) -> SyntaxError {
        self.error(self.token, format!("more than {limit} {what}, the limit"))
    }

    /// The next token is not `what` the grammar needs.
    #[cold]
    pub(super) fn expected(&self, what: &str) -> SyntaxError {
        let spelling = self.spelling(self.token);
        let (span, found) = match spelling.chars().next() {
            // The very end may be far below, after blank lines and comments.
            None => {
                let end = self.previous.end;
                (end..end, "the end of the input".to_owned())
            }
            Some(char::REPLACEMENT_CHARACTER) => {
                (self.token.span(), "bytes that are not Unicode".to_owned())
            }
            Some(c) if is_control(c) => (self.token.span(), format!("U+{:04X}", u32::from(c))),
            Some(_) => (self.token.span(), quoted(spelling)),
        };
        SyntaxError::at(self.source, span, format!("expected {what}, found {found}"))
            .with_help(self.likely_cause())
    }
}

/// A piece of the source, to go in a message.
pub fn quoted(text: &str) -> String {
    format!("`{}`", clip(text, 40))
}
