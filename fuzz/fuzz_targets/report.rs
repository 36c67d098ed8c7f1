//! Any lines as the reports of shards, which are then merged and shown in every form.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let files: Vec<&[u8]> = bytes.split_inclusive(|&byte| byte == b'\n').collect();
    // A refusal is fine. A panic or a hang is not.
    let _ = lamcheck::cli::merge_in_memory(&files);
});
