//! The lines of the protocol. `docs/protocol.md` describes them.

use std::fmt;

use lamcheck_oracle::decode_shown;
use lamcheck_spec::tree::{self, Shown, TreeSeed, Variables};
use lamcheck_spec::{Features, Fuel, Halt, Limit, Outcome, Profile, limits};
use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};

use crate::harness::answer::{Answer, Question};
use crate::outside::claims::Claims;
use crate::outside::process::text_of;
use crate::text::one_line;

const VERSION: u64 = 1;
/// The most that is kept of a program's own words, or of a message that quotes them.
const REASON_CHARS: usize = 400;

/// What a program says of itself in its first line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Greeting {
    pub profile: Profile,
    pub variables: Variables,
}

/// Reads a program's first line, or says in one line what is wrong with it.
pub(crate) fn read_greeting(line: &[u8]) -> Result<Greeting, String> {
    greeting(&text_of(line)).map_err(|reason| one_line(&reason, REASON_CHARS))
}

fn greeting(text: &str) -> Result<Greeting, String> {
    #[derive(Deserialize)]
    struct Version {
        protocol: u64,
    }
    #[derive(Deserialize)]
    struct Keys {
        name: String,
        variables: Option<Variables>,
        fuel: Option<bool>,
        exact_fuel: Option<bool>,
    }
    fn part<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, String> {
        serde_json::from_str(text).map_err(explain)
    }

    expect_object(text)?;
    // The version comes first, since another version may have other keys.
    let Version { protocol } = part(text)?;
    if protocol != VERSION {
        return Err(format!(
            "it asks for protocol {protocol}, and this lamcheck speaks protocol {VERSION}"
        ));
    }
    let keys: Keys = part(text)?;
    let fuel = match (keys.fuel, keys.exact_fuel) {
        (Some(false), Some(true)) => return Err("exact_fuel is true, but fuel is false".into()),
        (_, Some(true)) => Fuel::Betas,
        (Some(true), _) => Fuel::Scaled,
        _ => Fuel::Ignored,
    };
    let profile = part::<Claims>(text)?.profile(&keys.name, Features::PURE)?;
    Ok(Greeting {
        profile: profile.fuel(fuel),
        variables: keys.variables.unwrap_or_default(),
    })
}

/// The line that asks a question, unless the term is too large to write.
pub(super) fn request(question: &Question<'_>, variables: Variables) -> Option<Vec<u8>> {
    let mut line = br#"{"term":"#.to_vec();
    tree::write(question.term, variables, &mut line).ok()?;
    line.extend(format!(",\"fuel\":{}}}\n", question.fuel).bytes());
    Some(line)
}

/// Reads an answer, or says in one line what is wrong with it.
pub(crate) fn read_answer(line: &[u8], variables: Variables) -> Result<Answer, String> {
    let text = text_of(line);
    expect_object(&text)?;
    tree::from_str_with(&text, AnswerSeed(variables))
        .map_err(|error| one_line(&explain(error), REASON_CHARS))
}

fn expect_object(text: &str) -> Result<(), String> {
    if text.trim_start().starts_with('{') {
        return Ok(());
    }
    Err("it is not a JSON object (debugging text belongs on standard error)".into())
}

/// There is only ever one line, so its number would mislead.
fn explain(error: serde_json::Error) -> String {
    error.to_string().replace(" at line 1 column", " at column")
}

#[derive(Deserialize)]
#[serde(field_identifier, rename_all = "snake_case")]
enum Key {
    Value,
    Stuck,
    OutOfFuel,
    Limit,
    Betas,
    #[serde(other)]
    Unknown,
}

/// Reads an answer. A key that is `null` or `false` counts as absent, since many JSON libraries
/// write every field of a record.
struct AnswerSeed(Variables);

impl<'de> DeserializeSeed<'de> for AnswerSeed {
    type Value = Answer;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Answer, D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for AnswerSeed {
    type Value = Answer;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Answer, A::Error> {
        let (mut outcomes, mut betas, mut decoded) = (Vec::new(), None, false);
        let flag = |set: Option<bool>, halt: Halt| (set == Some(true)).then_some(Err(halt));
        while let Some(key) = object.next_key()? {
            match key {
                Key::Value => {
                    if let Some(shown) = object.next_value_seed(TreeOrNull(self.0))? {
                        decoded = !matches!(shown, Shown::Term(_));
                        outcomes.push(decode(&shown));
                    }
                }
                Key::Stuck => {
                    let reason: Option<String> = object.next_value()?;
                    let stuck = |reason: String| Err(Halt::stuck(one_line(&reason, REASON_CHARS)));
                    outcomes.extend(reason.map(stuck));
                }
                Key::OutOfFuel => outcomes.extend(flag(object.next_value()?, Halt::OutOfFuel)),
                Key::Limit => outcomes.extend(flag(object.next_value()?, Limit::Other.into())),
                Key::Betas => betas = object.next_value::<Option<f64>>()?.map(count).transpose()?,
                Key::Unknown => drop(object.next_value::<IgnoredAny>()?),
            }
        }
        let Ok([outcome]) = <[Outcome; 1]>::try_from(outcomes) else {
            return Err(de::Error::custom(
                r#"expected exactly one of "value", "stuck", "out_of_fuel" and "limit""#,
            ));
        };
        Ok(Answer::Returned {
            betas: betas.filter(|_| outcome.is_ok()),
            outcome,
            decoded,
        })
    }
}

/// A language with only doubles may write a count as `3.0`.
fn count<E: de::Error>(number: f64) -> Result<u64, E> {
    if number < 0.0 || number.fract() != 0.0 {
        return Err(E::custom(r#""betas" must be a whole number, from 0"#));
    }
    Ok(number as u64)
}

fn decode(shown: &Shown) -> Outcome {
    let value = decode_shown(shown);
    if value.size() > limits::NODES {
        return Err(Limit::Size.into());
    }
    Ok(value)
}

struct TreeOrNull(Variables);

impl<'de> DeserializeSeed<'de> for TreeOrNull {
    type Value = Option<Shown>;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<Self::Value, D::Error> {
        json.deserialize_option(self)
    }
}

impl<'de> Visitor<'de> for TreeOrNull {
    type Value = Option<Shown>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a tree")
    }

    fn visit_some<D: Deserializer<'de>>(self, json: D) -> Result<Self::Value, D::Error> {
        TreeSeed(self.0).deserialize(json).map(Some)
    }

    fn visit_none<E>(self) -> Result<Self::Value, E> {
        Ok(None)
    }
}
