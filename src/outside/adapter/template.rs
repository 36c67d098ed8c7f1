//! Text with holes, such as `(lambda {x}: {body})`.

/// A hole is a word in braces. Every other brace is text, so most languages need no escapes.
pub(super) struct Template(Vec<Piece>);

pub(super) enum Piece {
    Text(String),
    /// The hole at this place in the list that the template was read with.
    Hole(usize),
}

impl Template {
    /// Reads the template under `key`, which may use `holes`.
    pub fn read(key: &str, mut text: &str, holes: &[&str]) -> Result<Self, String> {
        let mut pieces = Vec::new();
        while let Some((before, word, after)) = first_hole(text) {
            let Some(hole) = holes.iter().position(|hole| *hole == word) else {
                let known = match holes {
                    [] => "none".to_owned(),
                    _ => format!("{{{}}}", holes.join("}, {")),
                };
                return Err(format!(
                    "{key} has no hole {{{word}}}: it has {known}. For braces around a word, \
                     write {{ {word} }}"
                ));
            };
            pieces.extend([Piece::Text(before.to_owned()), Piece::Hole(hole)]);
            text = after;
        }
        pieces.push(Piece::Text(text.to_owned()));
        Ok(Self(pieces))
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.0
    }

    pub fn uses(&self, hole: usize) -> bool {
        let is_it = |piece: &Piece| matches!(piece, Piece::Hole(used) if *used == hole);
        self.0.iter().any(is_it)
    }

    /// The text, with one of `fillings` for each hole.
    pub fn fill(&self, fillings: &[&str]) -> String {
        let texts = self.0.iter().map(|piece| match piece {
            Piece::Text(text) => text,
            Piece::Hole(hole) => fillings[*hole],
        });
        texts.collect()
    }
}

fn first_hole(text: &str) -> Option<(&str, &str, &str)> {
    text.match_indices('{').find_map(|(at, _)| {
        let rest = &text[at + 1..];
        let (word, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic())?);
        let after = rest.strip_prefix('}').filter(|_| !word.is_empty())?;
        Some((&text[..at], word, after))
    })
}
