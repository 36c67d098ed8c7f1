//! Any bytes as a line from an outside program.

#![no_main]

libfuzzer_sys::fuzz_target!(|line: &[u8]| {
    lamcheck::fuzzing::protocol_line(line);
});
