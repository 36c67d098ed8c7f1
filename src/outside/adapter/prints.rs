//! What a right interpreter prints for a value: the table `[output.prints]`.

use lamcheck_spec::{Node, Term, deep};
use serde::Deserialize;

use super::template::Template;

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Table {
    line: String,
    int: String,
    r#true: String,
    r#false: String,
    unit: String,
    pair: String,
    inl: String,
    inr: String,
    function: Option<String>,
}

impl Default for Table {
    fn default() -> Self {
        Self {
            line: "{value}".into(),
            int: "{n}".into(),
            r#true: "true".into(),
            r#false: "false".into(),
            unit: "()".into(),
            pair: "({left}, {right})".into(),
            inl: "inl ({payload})".into(),
            inr: "inr ({payload})".into(),
            function: None,
        }
    }
}

pub(super) struct Prints {
    line: Template,
    int: Template,
    pair: Template,
    inl: Template,
    inr: Template,
    function: String,
    constants: Table,
}

impl Prints {
    /// `pattern` is `output.function`. If that is plain text, it is what a function is printed as.
    pub fn new(table: Table, pattern: Option<&str>) -> Result<Self, String> {
        let plain = pattern.filter(|text| !text.contains(|c| r"\.+*?()|[]{}^$".contains(c)));
        let function = table.function.as_deref().or(plain).unwrap_or("<function>");
        let read = |key, text, holes| Template::read(&format!("output.prints.{key}"), text, holes);
        Ok(Self {
            line: read("line", &table.line, &["value"])?,
            int: read("int", &table.int, &["n"])?,
            pair: read("pair", &table.pair, &["left", "right"])?,
            inl: read("inl", &table.inl, &["payload"])?,
            inr: read("inr", &table.inr, &["payload"])?,
            function: function.to_owned(),
            constants: table,
        })
    }

    /// All that is printed for `value`, without the last line end.
    pub fn output(&self, value: &Term) -> String {
        self.line.fill(&[&self.value(value)])
    }

    fn value(&self, value: &Term) -> String {
        deep(|| match value.node() {
            Node::Int(n) => self.int.fill(&[&n.to_string()]),
            Node::Bool(true) => self.constants.r#true.clone(),
            Node::Bool(false) => self.constants.r#false.clone(),
            Node::Unit => self.constants.unit.clone(),
            Node::Pair(left, right) => self.pair.fill(&[&self.value(left), &self.value(right)]),
            Node::Inj(side, payload) => {
                let template = side.pick(&self.inl, &self.inr);
                template.fill(&[&self.value(payload)])
            }
            // The only other values.
            _ => self.function.clone(),
        })
    }
}
