//! Terms in an interpreter's own syntax.
//!
//! A term is [lowered](lower) to statements and expressions, [withheld](withhold) if the language
//! cannot say it, given [names](scopes) that suit the language's scopes, and [rendered](render).

mod code;
mod keys;
mod language;
mod lower;
mod names;
mod render;
mod scopes;
#[cfg(test)]
mod tests;
mod withhold;

use std::collections::BTreeMap;

use lamcheck_search::types::Typing;
use lamcheck_spec::{Features, Profile, Strategy, Term};

use super::file::Format;
use super::notation;
use super::template::{Filter, Template};
use code::Lowered;
use keys::{COMMON_HOLES, COMPANIONS, CONSTRUCTS, Key, SUPPORTS};
pub(super) use language::Language;
use language::{RULES, Rule};
use names::Names;
pub(super) use names::Table as NamesTable;
use render::Renderer;

/// A table of templates, as the file has it.
pub(super) type Texts = BTreeMap<String, String>;

#[derive(Clone)]
pub(super) struct Syntax {
    /// By [`Key`].
    templates: Vec<Option<Template>>,
    language: Language,
    names: Names,
    notation: notation::Table,
    /// Whether the lines of a filling are indented as far as its hole.
    indents: bool,
    /// Whether any template asks for a type.
    has_types: bool,
}

impl Syntax {
    pub fn new(
        format: Format,
        tables: &[(&str, Texts)],
        language: Language,
        names: NamesTable,
    ) -> Result<Self, String> {
        language.check()?;
        let mut templates: Vec<_> = Key::all().map(|_| None).collect();
        let mut has_types = false;
        for (table, texts) in tables {
            let is_known = |key: &Key| format == Format::Two || key.is_in_format_1();
            let keys = || Key::all().filter(|key| key.table() == *table && is_known(key));
            for (name, text) in texts {
                let Some(key) = keys().find(|key| key.name() == name) else {
                    let keys = keys().map(Key::name).collect::<Vec<_>>().join(", ");
                    return Err(format!("[{table}] has no key `{name}`: it has {keys}"));
                };
                let template = read_template(format, key, text)?;
                has_types |= asks_for_a_type(key, &template);
                templates[key as usize] = Some(template);
            }
        }
        Ok(Self {
            templates,
            language,
            names: Names::new(names)?,
            notation: notation::Table::default(),
            indents: format == Format::Two,
            has_types,
        })
    }

    /// The same, writing terms as `notation` says, if it does, and not by the templates.
    pub fn in_notation(self, notation: notation::Table) -> Self {
        Self { notation, ..self }
    }

    /// The same, under each further rule of scope in turn.
    pub fn stricter(&self) -> impl Iterator<Item = (Rule, Self)> {
        RULES.into_iter().map(|rule| {
            let mut syntax = self.clone();
            (rule.impose)(&mut syntax.language);
            (rule, syntax)
        })
    }

    fn template(&self, key: Key) -> Option<&Template> {
        self.templates[key as usize].as_ref()
    }

    fn has(&self, key: Key) -> bool {
        self.template(key).is_some()
    }

    fn has_any(&self, keys: &[Key]) -> bool {
        keys.iter().any(|&key| self.has(key))
    }

    fn has_statements(&self) -> bool {
        self.has(Key::DoLet)
    }

    /// The features for which there is any template.
    pub fn features(&self) -> Features {
        let given = CONSTRUCTS.iter().filter(|(_, keys)| self.has_any(keys));
        let features = given.flat_map(|(features, _)| *features);
        let features = features.fold(Features::PURE, |set, &feature| set | feature);
        // Temporaries need `statements.assign`, even in a language with no `()`.
        match self.has(Key::Assign) || self.has(Key::Unit) {
            true => features,
            false => features.without(Features::ASSIGN),
        }
    }

    /// Checks that there are templates for every term that `profile` claims.
    pub fn covers(&self, profile: &Profile) -> Result<(), String> {
        let features = profile.features;
        if self.notation.write.is_some() {
            return match features == Features::PURE {
                true => Ok(()),
                false => Err(format!(
                    "notation.write is for pure terms, and the features are: {features}"
                )),
            };
        }
        let is_called_for = |needs: &[Features]| needs.iter().all(|&need| features.contains(need));
        let missing: Vec<_> = (CONSTRUCTS.iter().chain(SUPPORTS))
            .filter(|(needs, keys)| is_called_for(needs) && !self.has_any(keys))
            .map(|(_, keys)| keys[0])
            .collect();
        if let Some(table) = missing.first().map(|key| key.table()) {
            let missing = missing.iter().filter(|key| key.table() == table);
            let missing = missing.map(|key| key.name()).collect::<Vec<_>>().join(", ");
            return Err(format!(
                "[{table}] lacks {missing} (the features are: {features})"
            ));
        }
        let statements = Key::all().filter(|key| key.table() == "statements");
        let statements = statements.map(|key| (key, &[Key::DoLet][..]));
        let branches = (Key::DoLet, &[Key::DoIf][..]);
        let branches = features.contains(Features::BOOL).then_some(branches);
        for (key, others) in statements.chain(COMPANIONS.iter().copied()).chain(branches) {
            if self.has(key) && !self.has_any(others) {
                let others: Vec<_> = others.iter().map(|other| other.path()).collect();
                return Err(format!("{} needs {}", key.path(), others.join(" or ")));
            }
        }
        if self.has_statements() && profile.strategy != Strategy::Cbv {
            return Err("[statements] need the strategy cbv".into());
        }
        if self.has_types && !profile.typed {
            return Err("a template asks for a type, so [profile] needs `typed = true`".into());
        }
        Ok(())
    }

    /// The script's lines for a term, unless it is withheld.
    pub fn write(&self, term: &Term, profile: &Profile) -> Option<String> {
        if let Some(text) = self.notation.written(term) {
            // The holes that every template has mean nothing here.
            let fillings = [&[text.as_str()][..], &COMMON_HOLES.map(|_| "")].concat();
            return Some(self.template(Key::Each)?.fill(&fillings));
        }
        let term = term.as_read_back();
        let typing = match self.has_types {
            true => Some(Typing::of(&term)?),
            false => None,
        };
        let lowered = self.lower(&term, profile, typing.as_ref())?;
        let mut supply = self.names.supply(&term);
        let mut renderer = Renderer {
            syntax: self,
            names: scopes::name_variables(&lowered, &self.language, &mut supply)?,
            supply,
            typing: typing.as_ref(),
            text: String::new(),
            line: 0,
        };
        renderer.code(&lowered.code, None)?;
        Some(renderer.text)
    }

    /// How many temporaries the program for `term` has.
    pub fn temporaries(&self, term: &Term, profile: &Profile) -> u32 {
        let lowered = (self.has_statements()).then(|| self.lower(term, profile, None));
        lowered.flatten().map_or(0, |lowered| lowered.temporaries)
    }

    fn lower(&self, term: &Term, profile: &Profile, typing: Option<&Typing>) -> Option<Lowered> {
        if !withhold::can_say(&self.language, term) {
            return None;
        }
        lower::lower(self, term, profile, typing)
            .filter(|lowered| withhold::can_run(&self.language, lowered))
    }
}

fn read_template(format: Format, key: Key, text: &str) -> Result<Template, String> {
    let template = match format {
        Format::One => Template::read(&key.path(), text, key.holes())?,
        Format::Two => {
            let holes = [key.holes(), &COMMON_HOLES].concat();
            Template::read_rich(&key.path(), text.replace('\r', "").trim_end(), &holes)?
        }
    };
    if matches!(key, Key::Each | Key::EachData) && !template.uses(0) {
        return Err(format!("{} must have the hole {{term}}", key.path()));
    }
    Ok(template)
}

fn asks_for_a_type(key: Key, template: &Template) -> bool {
    template.holes().any(|hole| {
        let common = hole.place.checked_sub(key.holes().len());
        matches!(hole.filter, Some(Filter::Type | Filter::Printer))
            || common.is_some_and(|common| matches!(COMMON_HOLES[common], "type" | "raised"))
    })
}
