//! The harness that one would write in an afternoon: `prop_recursive`, boxed terms, a small-step
//! oracle and one closure interpreter.

mod generate;
mod interpreter;
mod oracle;
mod term;

use std::error::Error;
use std::io::{BufWriter, Write};
use std::time::Instant;

const USAGE: &str = "usage: plain check SECONDS | plain terms SEED COUNT";

/// Only the steps of finished runs count, so a low bound is in this harness's favour.
const MAX_STEPS: u64 = 100;

/// Compares the interpreter with the oracle, and prints totals under the keys that lamcheck uses.
fn check(seconds: f64) -> Result<(), Box<dyn Error>> {
    let (mut cases, mut steps) = (0_u64, 0);
    let start = Instant::now();
    for term in generate::terms(1).take_while(|_| start.elapsed().as_secs_f64() < seconds) {
        cases += 1;
        if let Some((expected, taken)) = oracle::run(&term, MAX_STEPS) {
            if interpreter::run(&term) != expected {
                return Err(format!("the two differ on {term}").into());
            }
            steps += taken;
        }
    }
    let seconds = start.elapsed().as_secs_f64();
    println!(r#"{{"cases": {cases}, "steps": {steps}, "seconds": {seconds}}}"#);
    Ok(())
}

/// Prints a term file.
fn terms(seed: u64, count: usize) -> Result<(), Box<dyn Error>> {
    let mut out = BufWriter::new(std::io::stdout().lock());
    for term in generate::terms(seed).take(count) {
        writeln!(out, "{term}")?;
    }
    Ok(out.flush()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.as_slice() {
        [command, seconds] if command == "check" => check(seconds.parse()?),
        [command, seed, count] if command == "terms" => terms(seed.parse()?, count.parse()?),
        _ => Err(USAGE.into()),
    }
}
