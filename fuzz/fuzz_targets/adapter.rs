//! Any text as an adapter file.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    lamcheck::fuzzing::adapter(text);
});
