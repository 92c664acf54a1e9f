//! Each target takes the files in `seeds` that bear its name. Inputs that once crashed are there too.

use std::fs;

#[test]
fn no_seed_crashes_its_target() {
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/seeds")).unwrap() {
        let path = entry.unwrap().path();
        let target =
            plkit_fuzz::TARGETS.iter().find(|(name, _)| path.extension().unwrap() == *name);
        let (target, bytes) =
            (target.expect("a seed's extension is its target").1, fs::read(&path).unwrap());
        assert!(std::panic::catch_unwind(|| target(&bytes)).is_ok(), "{}", path.display());
    }
}
