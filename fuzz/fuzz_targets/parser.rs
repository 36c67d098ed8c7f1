//! Any bytes as a term file. What parses must survive printing, and a tree of either form.

#![no_main]

use lamcheck_spec::syntax::{Definitions, Source, parse, parse_or_suggest};
use lamcheck_spec::tree::{self, Shown, Variables};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let read = |source: Source| parse(&source, &Definitions::default());
    // Where our own syntax fails, this tries each dialect too.
    let first_read = |source: Source| parse_or_suggest(&source, &Definitions::default());
    let file = match Source::from_bytes("input", bytes).and_then(first_read) {
        Ok(file) => file,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    for entry in file.terms.iter().filter(|entry| entry.term.size() < 10_000) {
        assert_eq!(entry.unbound.is_empty(), entry.term.is_closed());
        let printed = entry.term.to_string();
        // A free variable that would be read as a keyword is quoted, and that does not parse.
        if entry.term.is_closed() || !printed.contains('"') {
            let again = read(Source::new("printed", printed)).expect("printed text");
            assert!(matches!(&again.terms[..], [only] if only.term == entry.term));
        }
        for variables in [Variables::Named, Variables::Indices] {
            let shown = tree::from_str(&tree::to_string(&entry.term, variables), variables);
            let same = matches!(&shown, Ok(Shown::Term(term)) if *term == entry.term);
            assert!(same || !entry.term.is_closed());
        }
    }
});
