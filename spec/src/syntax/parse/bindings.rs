//! Functions, `let` and definitions.
//!
//! ```text
//! lambda  = "\" name {["\"] name} "." term
//! mu      = "mu" name {name} "." term
//! let     = "let" ["rec"] binding {[";"] binding} [";"] "in" term
//! binding = name {name} "=" term
//! ```

use super::{Parsed, Parser};
use crate::syntax::lexer::{Kind, Place, Token};
use crate::{Name, Node, Term, limits};

impl Parser<'_> {
    pub(super) fn lambda(&mut self) -> Parsed<Term> {
        let outside = self.scope.depth();
        loop {
            self.advance();
            self.bind_one_or_more()?;
            if !self.at(Kind::Lambda) {
                break;
            }
        }
        self.expect(Kind::Arrow, "`.` after the parameters")?;
        self.body(outside)
    }

    pub(super) fn mu(&mut self) -> Parsed<Term> {
        let (mu, outside) = (self.token, self.scope.depth());
        self.advance();
        self.bind_one_or_more()?;
        self.expect(Kind::Arrow, "`.` after the name")?;
        let function = self.body(outside + 1)?;
        self.recursive(mu, &function)
    }

    fn bind_one_or_more(&mut self) -> Parsed<()> {
        if !self.at(Kind::Word) {
            return Err(self.expected("a name"));
        }
        self.bind_any()
    }

    fn bind_any(&mut self) -> Parsed<()> {
        while self.at(Kind::Word) {
            let name = Name::from(self.advance());
            self.bind(&name)?;
        }
        Ok(())
    }

    fn bind(&mut self, name: &Name) -> Parsed<()> {
        if self.scope.depth() >= limits::NESTING {
            return Err(self.over_limit(limits::NESTING, "levels of nesting"));
        }
        self.scope.bind(name);
        Ok(())
    }

    /// Reads a term, and makes a lambda of each binder in scope but the outermost `outside`.
    fn body(&mut self, outside: usize) -> Parsed<Term> {
        let mut term = self.term()?;
        while self.scope.depth() > outside
            && let Some(parameter) = self.scope.unbind()
        {
            term = self.build(Node::Lam(parameter, term))?;
        }
        Ok(term)
    }

    /// Makes the innermost binder in scope the name by which `function` calls itself.
    fn recursive(&mut self, keyword: Token, function: &Term) -> Parsed<Term> {
        match (self.scope.unbind(), function.node()) {
            (Some(f), Node::Lam(x, body)) => Ok(Term::rec(f, x, body.clone())),
            _ => {
                let help = "write `mu f. \\x. …` or `let rec f x = …`";
                Err(self.mistake(keyword, "only a function can be recursive", help))
            }
        }
    }

    pub(super) fn let_in(&mut self) -> Parsed<Term> {
        let values = self.enclosed(Self::bindings)?;
        self.let_body(values)
    }

    /// Reads from a `let` to where its `in` should be. The names are left in scope.
    pub(super) fn bindings(&mut self) -> Parsed<Vec<Term>> {
        let mut values = Vec::with_capacity(1);
        loop {
            let (name, value) = self.binding()?;
            self.bind(&name)?;
            values.push(value);
            self.eat(Kind::Semicolon);
            if !self.at_binding() {
                return Ok(values);
            }
        }
    }

    pub(super) fn let_body(&mut self, mut values: Vec<Term>) -> Parsed<Term> {
        self.expect(Kind::In, "`in`")?;
        let mut term = self.term()?;
        while let Some(value) = values.pop()
            && let Some(name) = self.scope.unbind()
        {
            term = self.build(Node::Let(name, value, term))?;
        }
        Ok(term)
    }

    /// Reads one binding, with its `let` or `let rec` if it has one.
    pub(super) fn binding(&mut self) -> Parsed<(Name, Term)> {
        let recursive = self.eat(Kind::Let)
            && self.spelling(self.token) == "rec"
            && self.peek().kind == Kind::Word;
        let rec = recursive.then_some(self.token);
        if recursive {
            self.advance();
        }
        let word = self.expect(Kind::Word, "a name")?;
        let name = Name::from(word);
        if recursive {
            self.bind(&name)?;
        }
        let outside = self.scope.depth();
        self.bind_any()?;
        self.expect(Kind::Equals, "`=`")?;
        self.being_defined.push(word);
        let mut value = self.body(outside)?;
        self.being_defined.pop();
        if let Some(rec) = rec {
            value = self.recursive(rec, &value)?;
        }
        Ok((name, value))
    }

    /// Whether names and then `=` come next.
    pub(super) fn at_binding(&self) -> bool {
        self.names_then_equals(|place| place != Place::Margin)
    }

    /// This is asked at every line of a term. Looking further would take quadratic time.
    pub(super) fn at_binding_on_this_line(&self) -> bool {
        self.names_then_equals(|place| place == Place::Later)
    }

    fn names_then_equals(&self, may_follow: fn(Place) -> bool) -> bool {
        if !self.at(Kind::Word) {
            return false;
        }
        let mut token = self.peek();
        while token.kind == Kind::Word && may_follow(token.place) {
            token = token.next(self.text);
        }
        token.kind == Kind::Equals
    }
}
