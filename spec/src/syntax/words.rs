//! What the parser and the printer must agree on: which words are names.

use super::lexer::reserved;
use crate::Node;

pub fn starts_name(c: char) -> bool {
    c == '_' || (c.is_alphabetic() && c != 'λ' && c != 'μ')
}

/// Many scripts need combining marks to spell a word, and people number variables with subscripts.
pub fn continues_name(c: char) -> bool {
    (c == '\'' || c.is_alphanumeric() || unicode_ident::is_xid_continue(c)) && c != 'λ' && c != 'μ'
}

/// Whether `text` can be written as a binder.
pub fn is_name(text: &str) -> bool {
    let mut chars = text.chars();
    chars.next().is_some_and(starts_name) && chars.all(continues_name) && reserved(text).is_none()
}

/// The word that this construct is printed with, if a binder of that name would hide it.
pub fn keyword_of(node: &Node) -> Option<&'static str> {
    Some(match node {
        Node::Rec(..) => "mu",
        Node::Bool(true) => "true",
        Node::Bool(false) => "false",
        Node::If(..) => "if",
        Node::Proj(side, _) => side.pick("fst", "snd"),
        Node::Inj(side, _) => side.pick("inl", "inr"),
        Node::Case(..) => "case",
        _ => return None,
    })
}
