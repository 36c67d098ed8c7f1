//! Terms to JSON.

use std::io::{self, Write};

use super::Variables;
use crate::naming::Names;
use crate::{Name, Node, Term, deep, limits};

/// Writes a tree on one line, with no line end. It makes many small writes: give it a buffer.
///
/// A [`Node::Free`] is written by name even among indices.
///
/// # Errors
/// If writing fails, or the term has more than [`limits::NODES`] nodes.
pub fn write(term: &Term, variables: Variables, out: &mut impl Write) -> io::Result<()> {
    if term.size() > limits::NODES {
        let message = format!("the term has more than {} nodes", limits::NODES);
        return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
    }
    let names = (variables == Variables::Named).then(|| Names::for_tree(term));
    Writer { names, out }.term(term)
}

/// A tree on one line. A term of more than [`limits::NODES`] nodes cannot be shown, and so is
/// `["opaque"]`.
pub fn to_string(term: &Term, variables: Variables) -> String {
    let mut json = Vec::new();
    write(term, variables, &mut json)
        .ok()
        .and_then(|()| String::from_utf8(json).ok())
        .unwrap_or_else(|| r#"["opaque"]"#.to_owned())
}

struct Writer<W> {
    /// None when writing indices.
    names: Option<Names>,
    out: W,
}

impl<W: Write> Writer<W> {
    fn term(&mut self, term: &Term) -> io::Result<()> {
        self.head(term.node())?;
        deep(|| match term.node() {
            Node::Lam(x, body) => {
                let x = self.choose(x);
                self.name(&x)?;
                self.under(&[&x], body)
            }
            Node::Let(x, bound, body) => {
                let x = self.choose(x);
                self.name(&x)?;
                self.under(&[], bound)?;
                self.under(&[&x], body)
            }
            Node::Rec(f, x, body) => {
                let (f, x) = (self.choose(f), self.choose(x));
                self.name(&f)?;
                self.name(&x)?;
                self.under(&[&f, &x], body)
            }
            Node::Case(subject, x, left, y, right) => {
                let (x, y) = (self.choose(x), self.choose(y));
                self.under(&[], subject)?;
                self.name(&x)?;
                self.under(&[&x], left)?;
                self.name(&y)?;
                self.under(&[&y], right)
            }
            _ => term.parts().try_for_each(|part| self.under(&[], part.term)),
        })?;
        self.out.write_all(b"]")
    }

    /// Writes all that comes before a node's binders and parts.
    fn head(&mut self, node: &Node) -> io::Result<()> {
        let out = &mut self.out;
        match node {
            Node::Var(index) => match &self.names {
                Some(names) => named_variable(out, names.variable(*index).as_str()),
                None => write!(out, r#"["var",{index}"#),
            },
            Node::Free(name) => named_variable(out, name.as_str()),
            Node::Address(address) => write!(out, r#"["var","@{address}""#),
            Node::Lam(..) => out.write_all(br#"["lam""#),
            Node::App(..) => out.write_all(br#"["app""#),
            Node::Let(..) => out.write_all(br#"["let""#),
            Node::Rec(..) => out.write_all(br#"["rec""#),
            Node::Int(n) => write!(out, r#"["int",{n}"#),
            Node::Bool(b) => write!(out, r#"["bool",{b}"#),
            Node::Unit => out.write_all(br#"["unit""#),
            Node::Prim(op, ..) => write!(out, r#"["prim","{}""#, op.symbol()),
            Node::If(..) => out.write_all(br#"["if""#),
            Node::Pair(..) => out.write_all(br#"["pair""#),
            Node::Proj(side, _) => write!(out, r#"["proj",{}"#, side.pick(0, 1)),
            Node::Inj(side, _) => write!(out, r#"["inj",{}"#, side.pick(0, 1)),
            Node::Case(..) => out.write_all(br#"["case""#),
            Node::Opaque => out.write_all(br#"["opaque""#),
        }
    }

    fn choose(&mut self, hint: &Name) -> Name {
        let names = self.names.as_mut();
        names.map_or_else(|| hint.clone(), |names| names.choose(hint))
    }

    fn name(&mut self, name: &Name) -> io::Result<()> {
        if self.names.is_some() {
            self.out.write_all(b",")?;
            serde_json::to_writer(&mut self.out, name.as_str())?;
        }
        Ok(())
    }

    fn under(&mut self, binders: &[&Name], part: &Term) -> io::Result<()> {
        self.out.write_all(b",")?;
        self.names.iter_mut().for_each(|names| names.enter(binders));
        self.term(part)?;
        self.names.iter_mut().for_each(|names| names.leave(binders));
        Ok(())
    }
}

fn named_variable(out: &mut impl Write, name: &str) -> io::Result<()> {
    out.write_all(br#"["var","#)?;
    Ok(serde_json::to_writer(out, name)?)
}
