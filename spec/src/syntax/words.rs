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

/// Whether `text` is read as a keyword, and not as a free variable, where nothing binds it.
pub fn is_keyword(text: &str, in_braces: bool) -> bool {
    const CORE: &str = "lambda fun fn mu if case true false fst snd inl inr";
    const WIDE: &str = "break continue return raise ref get put while for to try match letrec";
    let has = |words: &str| words.split(' ').any(|word| word == text);
    has(CORE) || in_braces && has(WIDE)
}

/// Whether `text` has a meaning of its own in a pattern, whatever is bound.
pub fn is_pattern_word(text: &str) -> bool {
    matches!(text, "_" | "true" | "false" | "inl" | "inr")
}

/// The words that this construct is printed with, and that a binder of that name would hide.
pub fn keywords_of(node: &Node) -> &'static [&'static str] {
    match node {
        Node::Rec(..) => &["mu"],
        Node::Bool(true) => &["true"],
        Node::Bool(false) => &["false"],
        Node::If(..) => &["if"],
        Node::Proj(side, _) => side.pick(&["fst"], &["snd"]),
        Node::Inj(side, _) => side.pick(&["inl"], &["inr"]),
        Node::Case(..) => &["case"],
        Node::LetRec(..) => &["letrec"],
        Node::Match(..) => &["match"],
        Node::Ref(_) => &["ref"],
        Node::Get(_) => &["get"],
        Node::Put(..) => &["put"],
        Node::While(..) => &["while"],
        Node::For(..) => &["for", "to"],
        Node::Break => &["break"],
        Node::Continue => &["continue"],
        Node::Return(_) => &["return"],
        Node::Raise(_) => &["raise"],
        Node::Try(..) | Node::Finally(..) => &["try"],
        Node::Var(_)
        | Node::Lam(..)
        | Node::App(..)
        | Node::Let(..)
        | Node::Int(_)
        | Node::Unit
        | Node::Prim(..)
        | Node::Pair(..)
        | Node::Free(_)
        | Node::Opaque
        | Node::Address(_)
        | Node::And(..)
        | Node::Or(..)
        | Node::Not(_)
        | Node::Fun(..)
        | Node::Call(..)
        | Node::Assign(..)
        | Node::Seq(..)
        | Node::Marked(..) => &[],
    }
}
