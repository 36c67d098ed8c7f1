//! Any text as a JSON tree, of either form. A closed term must come back from the tree that we write.

#![no_main]

use lamcheck_spec::tree::{self, Shown, Variables};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for variables in [Variables::Named, Variables::Indices] {
        if let Ok(Shown::Term(term)) = &tree::from_str(text, variables)
            && term.is_closed()
        {
            let again = tree::from_str(&tree::to_string(term, variables), variables);
            assert!(matches!(&again, Ok(Shown::Term(again)) if again == term));
        }
    }
});
