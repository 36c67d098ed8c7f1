//! The table `[language]`: where a language differs from ours, beyond its syntax.

use serde::Deserialize;

use super::keys::Key;

#[derive(Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::outside::adapter) struct Language {
    pub(super) scope: Scope,
    /// The binders whose variable belongs to the whole function.
    pub(super) per_function: Vec<Binder>,
    /// Whether a variable is in scope in its own initialiser.
    pub(super) recursive_let: bool,
    /// Whether one block may declare a name twice.
    pub(super) redeclare: bool,
    pub(super) shadow: bool,
    /// Whether a function must declare the variables of outer ones that it assigns.
    pub(super) nonlocal: bool,
    /// Whether each round of a `for` has a new variable.
    pub(super) counter_per_round: bool,
    /// Whether a `for` computes its last value only once.
    pub(super) bound_once: bool,
    /// Whether `statements.function` may stand in an inner block.
    pub(super) functions_in_blocks: bool,
    /// Whether a function that ends without a `return` gives `()`.
    pub(super) returns_unit: bool,
    /// Whether an assignment or a loop gives `()`, as an expression.
    pub(super) effects_give_unit: bool,
    pub(super) right_to_left: Vec<String>,
    /// The templates whose outer brackets are part of the construct.
    pub(super) keep_brackets: Vec<String>,
    /// The parts that a template puts in a function, which only a `raise` can leave.
    pub(super) closures: Vec<Guarded>,
    pub(super) raise_in_finaliser: bool,
    pub(super) arms_after_catch_all: bool,
    pub(super) max_locals: Option<usize>,
    pub(super) max_blocks: Option<usize>,
}

/// Where a statement's variable is in scope.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Scope {
    /// In the rest of its block.
    Rest,
    /// In all of its block, before the statement too.
    Block,
}

/// What binds a variable.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Binder {
    Let,
    For,
    Case,
    Match,
    Catch,
    /// A function, or an expression, whose variable never outlives it.
    #[serde(skip)]
    Expression,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Guarded {
    /// The body of a `try`.
    Try,
    /// The body of a `finally`.
    Finally,
    Finaliser,
}

/// A rule of scope that a language may have without its adapter saying so.
pub(in crate::outside::adapter) struct Rule {
    pub when: &'static str,
    pub setting: &'static str,
    pub(super) impose: fn(&mut Language),
}

/// The mildest first, since a later one may cure all that an earlier one does.
pub(super) const RULES: [Rule; 6] = [
    Rule {
        when: "a block has only one variable of each name",
        setting: "redeclare = false",
        impose: |it| it.redeclare = false,
    },
    Rule {
        when: "a variable is in scope in its own initialiser",
        setting: "recursive_let = true",
        impose: |it| it.recursive_let = true,
    },
    Rule {
        when: "a variable is in scope in all of its block",
        setting: r#"scope = "block""#,
        impose: |it| it.scope = Scope::Block,
    },
    Rule {
        when: "all the rounds of a for share its counter",
        setting: "counter_per_round = false",
        impose: |it| it.counter_per_round = false,
    },
    Rule {
        when: "a variable belongs to its whole function",
        setting: "per_function",
        impose: |it| {
            use Binder::{Case, Catch, For, Let, Match};
            it.per_function = vec![Let, For, Case, Match, Catch];
        },
    },
    Rule {
        when: "no name may hide another",
        setting: "shadow = false",
        impose: |it| it.shadow = false,
    },
];

impl Default for Language {
    fn default() -> Self {
        Self {
            scope: Scope::Rest,
            per_function: Vec::new(),
            recursive_let: false,
            redeclare: true,
            shadow: true,
            nonlocal: false,
            counter_per_round: true,
            bound_once: true,
            functions_in_blocks: true,
            returns_unit: false,
            effects_give_unit: false,
            right_to_left: Vec::new(),
            keep_brackets: Vec::new(),
            closures: Vec::new(),
            raise_in_finaliser: true,
            arms_after_catch_all: true,
            max_locals: None,
            max_blocks: None,
        }
    }
}

impl Language {
    pub(super) fn check(&self) -> Result<(), String> {
        let lists = [
            ("right_to_left", &self.right_to_left),
            ("keep_brackets", &self.keep_brackets),
        ];
        for (list, names) in lists {
            let is_key = |name| Key::all().any(|key| key.table() == "syntax" && key.name() == name);
            if let Some(name) = names.iter().find(|name| !is_key(name.as_str())) {
                return Err(format!(
                    "language.{list} has `{name}`, which is no key of [syntax]"
                ));
            }
        }
        Ok(())
    }

    pub(super) fn runs_backwards(&self, key: Key) -> bool {
        self.right_to_left.iter().any(|name| name == key.name())
    }

    pub(super) fn keeps_brackets(&self, key: Key) -> bool {
        self.keep_brackets.iter().any(|name| name == key.name())
    }

    /// Whether a function may mention a variable that a later statement declares.
    pub(super) fn hoists(&self) -> bool {
        self.scope == Scope::Block || self.per_function.contains(&Binder::Let)
    }
}
