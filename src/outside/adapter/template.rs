//! Text with holes, such as `(lambda {x}: {body})`.

/// A hole is a word in braces. Every other brace is text, so most languages need no escapes.
#[derive(Clone)]
pub(super) struct Template(Vec<Piece>);

#[derive(Clone)]
pub(super) enum Piece {
    Text(String),
    Hole(Hole),
}

/// `{word}`, or in format 2 `{word|filter*separator}`, where either addition may be left out.
#[derive(Clone)]
pub(super) struct Hole {
    /// Its place in the list that the template was read with.
    pub place: usize,
    pub filter: Option<Filter>,
    /// What stands between the items of a list.
    pub separator: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Filter {
    /// Without the brackets around it.
    Bare,
    /// In brackets, if it is a literal.
    Wrap,
    /// Its type instead.
    Type,
    /// The printer for its type instead.
    Printer,
}

const FILTERS: [(&str, Filter); 4] = [
    ("bare", Filter::Bare),
    ("wrap", Filter::Wrap),
    ("type", Filter::Type),
    ("printer", Filter::Printer),
];

/// The text before a hole, the text within its braces, and the text after it.
type Split<'t> = (&'t str, &'t str, &'t str);

impl Template {
    /// Reads the template under `key`, which may use `holes`.
    pub fn read(key: &str, text: &str, holes: &[&str]) -> Result<Self, String> {
        Self::split_by(first_plain_hole, key, text, holes)
    }

    /// As [`read`](Self::read), with filters and separators.
    pub fn read_rich(key: &str, text: &str, holes: &[&str]) -> Result<Self, String> {
        Self::split_by(first_rich_hole, key, text, holes)
    }

    fn split_by(
        first_hole: fn(&str) -> Option<Split<'_>>,
        key: &str,
        mut text: &str,
        holes: &[&str],
    ) -> Result<Self, String> {
        let mut pieces = Vec::new();
        while let Some((before, inside, after)) = first_hole(text) {
            let hole = Hole::read(key, inside, holes)?;
            pieces.extend([Piece::Text(before.to_owned()), Piece::Hole(hole)]);
            text = after;
        }
        pieces.push(Piece::Text(text.to_owned()));
        Ok(Self(pieces))
    }

    /// Text and holes by turns, with text at both ends.
    pub fn pieces(&self) -> &[Piece] {
        &self.0
    }

    pub fn holes(&self) -> impl Iterator<Item = &Hole> {
        self.0.iter().filter_map(|piece| match piece {
            Piece::Text(_) => None,
            Piece::Hole(hole) => Some(hole),
        })
    }

    pub fn uses(&self, place: usize) -> bool {
        self.holes().any(|hole| hole.place == place)
    }

    /// Whether it begins with a round bracket that closes at its very end.
    pub fn is_bracketed(&self) -> bool {
        let mut chars = self.0.iter().flat_map(|piece| match piece {
            Piece::Text(text) => text.chars(),
            Piece::Hole(_) => "_".chars(),
        });
        let mut depth = 1;
        let closes = |c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        };
        chars.next() == Some('(') && chars.any(closes) && chars.next().is_none()
    }

    /// The text, with one of `fillings` for each hole.
    pub fn fill(&self, fillings: &[&str]) -> String {
        let texts = self.0.iter().map(|piece| match piece {
            Piece::Text(text) => text,
            Piece::Hole(hole) => fillings[hole.place],
        });
        texts.collect()
    }

    /// The text with `filling` in each hole, and its lines indented as far as the line of the hole.
    pub fn fill_indented(&self, filling: &str) -> String {
        self.0
            .iter()
            .fold(String::new(), |text, piece| match piece {
                Piece::Text(own) => text + own,
                Piece::Hole(_) => {
                    let line = text.rsplit('\n').next().unwrap_or_default();
                    let indent = &line[..line.len() - line.trim_start().len()];
                    let filling = filling.replace('\n', &format!("\n{indent}"));
                    text + &filling
                }
            })
    }
}

impl Hole {
    fn read(key: &str, inside: &str, holes: &[&str]) -> Result<Self, String> {
        let (head, separator) = cut(inside, '*');
        let (word, filter) = cut(head, '|');
        let Some(place) = holes.iter().position(|hole| *hole == word) else {
            let known = match holes {
                [] => "none".to_owned(),
                _ => format!("{{{}}}", holes.join("}, {")),
            };
            return Err(format!(
                "{key} has no hole {{{word}}}: it has {known}. For braces around a word, \
                 write {{ {word} }}"
            ));
        };
        let filter = filter.map(|name| {
            let found = FILTERS.iter().find(|(known, _)| *known == name);
            found.map(|&(_, filter)| filter).ok_or_else(|| {
                let known = FILTERS.map(|(name, _)| name).join(", ");
                format!("{key} has an unknown filter in {{{inside}}}: choose from {known}")
            })
        });
        Ok(Self {
            place,
            filter: filter.transpose()?,
            separator: separator.map(str::to_owned),
        })
    }
}

fn cut(text: &str, at: char) -> (&str, Option<&str>) {
    text.split_once(at)
        .map_or((text, None), |(head, tail)| (head, Some(tail)))
}

fn first_plain_hole(text: &str) -> Option<Split<'_>> {
    first_braces(text, |inside| {
        inside.chars().all(|c| c.is_ascii_alphabetic())
    })
}

fn first_rich_hole(text: &str) -> Option<Split<'_>> {
    first_braces(text, |inside| {
        let head = cut(inside, '*').0;
        head.chars().all(|c| c.is_ascii_alphanumeric() || c == '|')
    })
}

/// The first braces around text that begins with a letter and `is_hole`.
fn first_braces(text: &str, is_hole: fn(&str) -> bool) -> Option<Split<'_>> {
    text.match_indices('{').find_map(|(at, _)| {
        let rest = &text[at + 1..];
        let (inside, after) = rest.split_at(rest.find(['{', '}'])?);
        let after = after.strip_prefix('}')?;
        let is_word = inside.starts_with(|c: char| c.is_ascii_alphabetic());
        (is_word && is_hole(inside)).then_some((&text[..at], inside, after))
    })
}
