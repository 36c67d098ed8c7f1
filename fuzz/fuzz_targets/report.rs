//! Any bytes as the reports of shards, which are then merged and shown in every form.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    lamcheck::fuzzing::reports(bytes);
});
