//! How each construct is written, and when a part needs brackets around it.

use std::borrow::Cow;

use crate::naming::Names;
use crate::syntax::words::{is_keyword, is_name};
use crate::term::Gap;
use crate::{Marker, Name, Node, Op, Pattern};

/// Writes one term, gap by gap.
pub struct Writer {
    pub text: String,
    /// `None` for de Bruijn indices.
    pub names: Option<Names>,
    /// Whether the whole term stands in braces, where a `let` is a statement.
    pub in_braces: bool,
}

impl Writer {
    pub fn gap(&mut self, gap: Gap<'_>) {
        let node = gap.term.node();
        if gap.term.size() == 1 {
            return match (node, &self.names) {
                (Node::Var(index), Some(names)) => {
                    self.text.push_str(names.variable(*index).as_str())
                }
                (Node::Free(name), _) if is_keyword(name.as_str(), self.in_braces) => {
                    self.text.push_str(&format!("{name:?}"))
                }
                _ => self.text.push_str(&leaf(node)),
            };
        }
        if let Some(behind) = gap.position.checked_sub(1) {
            self.text.push_str(self.brackets(node, behind).1);
        }
        let function;
        let binders = match (&mut self.names, node) {
            // The names of a `letrec` are all chosen at its start, but written one at a time.
            (Some(names), Node::LetRec(all, _)) => {
                names.pass(gap);
                let index = all.len().checked_sub(gap.position + 1);
                function = index.map(|index| names.variable(index as u32));
                function.as_slice()
            }
            (Some(names), _) => names.pass(gap),
            (None, _) => &[],
        };
        let mut binders = binders.iter().map(Name::as_str);
        for c in punctuation(gap, self.in_braces).chars() {
            match c {
                BINDER => match binders.next() {
                    Some(name) => self.text.push_str(name),
                    None if self.text.ends_with('\\') => {}
                    None => self.text.push('_'),
                },
                _ => self.text.push(c),
            }
        }
        self.text.push_str(self.brackets(node, gap.position).0);
    }

    /// What goes before and after the part at `position`.
    fn brackets(&self, node: &Node, position: usize) -> (&'static str, &'static str) {
        let Some(part) = node.part(position) else {
            return ("", "");
        };
        let level = Level::of(part.term.node(), self.in_braces);
        match (level, Level::of_part(node, position, self.in_braces)) {
            (level, least) if level >= least => ("", ""),
            (Level::Statements, Level::Open | Level::Arm) => ("{ ", " }"),
            (Level::Statements, _) => ("({ ", " })"),
            _ => ("(", ")"),
        }
    }
}

/// The place of a binder in [`punctuation`].
const BINDER: char = '$';

/// What stands before the part at `position`, or after the last.
fn punctuation(gap: Gap<'_>, in_braces: bool) -> Cow<'static, str> {
    let is_last = gap.part_ahead().is_none();
    let fixed: &[&str] = match gap.term.node() {
        Node::Lam(..) => &["\\$. "],
        Node::App(..) => &["", " "],
        Node::Let(..) if in_braces => &["let $ = ", "; "],
        Node::Let(..) => &["let $ = ", " in "],
        Node::Rec(..) => &["mu $. \\$. "],
        Node::Prim(Op::Add, ..) => &["", " + "],
        Node::Prim(Op::Sub, ..) => &["", " - "],
        Node::Prim(Op::Mul, ..) => &["", " * "],
        Node::Prim(Op::Eq, ..) => &["", " == "],
        Node::Prim(Op::Lt, ..) => &["", " < "],
        Node::If(..) => &["if ", " then ", " else "],
        Node::Pair(..) => &["(", ", ", ")"],
        Node::Proj(side, _) => side.pick(&["fst "], &["snd "]),
        Node::Inj(side, _) => side.pick(&["inl "], &["inr "]),
        Node::Case(..) => &["case ", " of inl $ -> ", " | inr $ -> "],
        Node::And(..) => &["", " && "],
        Node::Or(..) => &["", " || "],
        Node::Not(_) => &["!"],
        Node::Assign(..) => &["", " := "],
        Node::Ref(_) => &["ref "],
        Node::Get(_) => &["get "],
        Node::Put(..) => &["put ", " "],
        Node::Seq(..) => &["", "; "],
        Node::While(..) => &["while ", " { ", " }"],
        Node::For(..) => &["for $ = ", " to ", " { ", " }"],
        Node::Return(_) => &["return "],
        Node::Raise(_) => &["raise "],
        Node::Try(..) => &["try { ", " } catch $ { ", " }"],
        Node::Finally(t, _) if matches!(t.node(), Node::Try(..)) => &["", " finally { ", " }"],
        Node::Finally(..) => &["try { ", " } finally { ", " }"],
        Node::Marked(Marker::Cell, _) => &["<cell ", ">"],
        Node::Marked(Marker::Call, _) => &["<call ", ">"],
        Node::Marked(Marker::Test, _) => &["<test ", ", of ", ">"],
        Node::Marked(Marker::Round, _) => &["<round ", ", then ", ">"],
        Node::Fun(..) | Node::LetRec(..) if is_last => &[],
        Node::Fun(parameters, _) => {
            return format!("\\[{}]. ", vec!["$"; parameters.len()].join(", ")).into();
        }
        Node::Call(_, arguments) if arguments.is_empty() => &["", "[]"],
        Node::Call(..) if is_last => return "]".into(),
        Node::Call(..) => return ["", "[", ", "][gap.position.min(2)].into(),
        Node::LetRec(all, _) if gap.position == all.len() => return "; ".into(),
        Node::LetRec(..) => return ["letrec $ = ", ", $ = "][gap.position.min(1)].into(),
        Node::Match(..) if is_last => return " }".into(),
        Node::Match(..) if gap.position == 0 => &["match "],
        Node::Match(_, arms) => {
            let before = if gap.position == 1 { "{" } else { "|" };
            return format!(" {before} {} -> ", pattern(&arms[gap.position - 1].0)).into();
        }
        Node::Var(_) | Node::Int(_) | Node::Bool(_) | Node::Unit => &[],
        Node::Free(_) | Node::Opaque | Node::Address(_) | Node::Break | Node::Continue => &[],
    };
    fixed.get(gap.position).copied().unwrap_or_default().into()
}

fn pattern(this: &Pattern) -> String {
    match this {
        Pattern::Any => "_".to_owned(),
        Pattern::Bind(_) => BINDER.into(),
        Pattern::Int(n) => leaf(&Node::Int(*n)).into(),
        Pattern::Bool(b) => b.to_string(),
        Pattern::Unit => "()".to_owned(),
        Pattern::Pair(left, right) => format!("({}, {})", pattern(left), pattern(right)),
        Pattern::Inj(side, payload) => match **payload {
            Pattern::Inj(..) => format!("{} ({})", side.pick("inl", "inr"), pattern(payload)),
            _ => format!("{} {}", side.pick("inl", "inr"), pattern(payload)),
        },
    }
}

fn leaf(node: &Node) -> Cow<'_, str> {
    match node {
        Node::Var(index) => format!("#{index}").into(),
        // Traces show the hole of a frame as a variable.
        Node::Free(name) if is_name(name.as_str()) || name.as_str() == "□" => {
            name.as_str().into()
        }
        // It may be any text that an evaluator sent, so it is quoted and escaped.
        Node::Free(name) => format!("{name:?}").into(),
        Node::Int(n) if *n < 0 => format!("({n})").into(),
        Node::Int(n) => n.to_string().into(),
        Node::Bool(true) => "true".into(),
        Node::Bool(false) => "false".into(),
        Node::Unit => "()".into(),
        Node::Address(address) => format!("@{address}").into(),
        Node::Opaque => "<opaque>".into(),
        _ => node.head().tag.name().into(),
    }
}

/// How tightly a construct holds together, from loose to tight.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    /// What only a block can hold.
    Statements,
    Open,
    /// Anything but `case`, which is hard to read in the arm of another.
    Arm,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Not,
    Application,
    /// `f[a, b]`, which needs no parentheses as an argument, but is easier to read with them.
    Call,
    Atom,
}

impl Level {
    fn of(node: &Node, in_braces: bool) -> Self {
        match node {
            Node::Let(..) if in_braces => Self::Statements,
            Node::Seq(..) | Node::LetRec(..) => Self::Statements,
            Node::Case(..) => Self::Open,
            Node::Lam(..) | Node::Let(..) | Node::Rec(..) | Node::If(..) | Node::Fun(..) => {
                Self::Arm
            }
            Node::Assign(..) | Node::Return(_) | Node::Raise(_) | Node::Match(..) => Self::Arm,
            Node::While(..) | Node::For(..) | Node::Try(..) | Node::Finally(..) => Self::Arm,
            Node::Or(..) => Self::Or,
            Node::And(..) => Self::And,
            Node::Prim(Op::Eq | Op::Lt, ..) => Self::Comparison,
            Node::Prim(Op::Add | Op::Sub, ..) => Self::Sum,
            Node::Prim(Op::Mul, ..) => Self::Product,
            Node::Not(_) => Self::Not,
            Node::App(..) | Node::Proj(..) | Node::Inj(..) => Self::Application,
            Node::Ref(_) | Node::Get(_) | Node::Put(..) => Self::Application,
            Node::Call(..) => Self::Call,
            Node::Var(_) | Node::Int(_) | Node::Bool(_) | Node::Unit | Node::Pair(..) => Self::Atom,
            Node::Free(_) | Node::Opaque | Node::Address(_) | Node::Marked(..) => Self::Atom,
            Node::Break | Node::Continue => Self::Atom,
        }
    }

    /// The loosest that the part at `position` may be, without brackets.
    fn of_part(node: &Node, position: usize, in_braces: bool) -> Self {
        match (node, position) {
            (Node::Let(..), 1) if in_braces => Self::Statements,
            (Node::LetRec(all, _), _) if position == all.len() => Self::Statements,
            (Node::Seq(..) | Node::While(..), 1) | (Node::For(..), 2) => Self::Statements,
            (Node::Try(..) | Node::Finally(..), _) => Self::Statements,
            (Node::Case(..), 1) | (Node::Match(..), 1..) => Self::Arm,
            (Node::While(..) | Node::For(..) | Node::Match(..), _) | (Node::Or(..), 0) => Self::Or,
            (Node::Or(..), _) | (Node::And(..), 0) => Self::And,
            (Node::And(..), _) => Self::Comparison,
            (Node::Prim(Op::Eq | Op::Lt, ..), _) | (Node::Prim(Op::Add | Op::Sub, ..), 0) => {
                Self::Sum
            }
            (Node::Prim(Op::Add | Op::Sub, ..), _) | (Node::Prim(Op::Mul, ..), 0) => Self::Product,
            (Node::Prim(Op::Mul, ..), _) => Self::Not,
            (Node::App(..), 0) => Self::Application,
            (Node::Call(..), 0) => Self::Call,
            (Node::App(..) | Node::Proj(..) | Node::Inj(..) | Node::Not(_), _) => Self::Atom,
            (Node::Ref(_) | Node::Get(_) | Node::Put(..), _) => Self::Atom,
            _ => Self::Open,
        }
    }
}
