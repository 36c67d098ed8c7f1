//! Normalises a file of the form `let a = t; b = u in v` with the `lambda_calculus` crate.

use std::error::Error;

use lambda_calculus::{Classic, NOR, beta, parse};

/// The crate has no `let`, so each becomes a redex.
fn without_lets(file: &str) -> Option<String> {
    let lines = file.lines().filter(|line| !line.starts_with("--"));
    let words: Vec<&str> = lines.flat_map(str::split_whitespace).collect();
    let text = words.join(" ");
    let (definitions, body) = text.strip_prefix("let ")?.split_once(" in ")?;
    let term = definitions
        .rsplit(';')
        .try_fold(body.to_owned(), |body, definition| {
            let (name, bound) = definition.split_once('=')?;
            Some(format!(r"(\{}.{body}) ({bound})", name.trim()))
        })?;
    Some(term.replace(r"\ ", r"\"))
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("usage: normalise FILE")?;
    let file = std::fs::read_to_string(path)?;
    let text = without_lets(&file).ok_or("expected `let a = t; b = u in v`")?;
    let no_limit = 0;
    println!("{}", beta(parse(&text, Classic)?, NOR, no_limit));
    Ok(())
}
