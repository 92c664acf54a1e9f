//! Hands the target that `PLKIT_FUZZ` names to libFuzzer.

#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<fn(&[u8])> = LazyLock::new(|| {
    let name = std::env::var("PLKIT_FUZZ").unwrap_or_default();
    plkit_fuzz::TARGETS.iter().find(|(known, _)| *known == name).expect("a target's name").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));
