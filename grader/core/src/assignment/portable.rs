//! A whole assignment as files that can be moved elsewhere, and a fingerprint of it.

use std::path::Path;

use super::Assignment;
use super::layers::{Home, Layer, merged};
use super::schema::File;

impl Assignment {
    /// The paths and contents of a folder that grades as this does, hidden tests and seed included.
    ///
    /// What it extends goes into the subfolder `base`, and so on.
    pub fn portable(&self) -> Vec<(String, Vec<u8>)> {
        let (mut files, mut folder) = (Vec::new(), String::new());
        let mut layers = self.layers.iter().peekable();
        while let Some(layer) = layers.next() {
            let mut file: File = match layer.home {
                Home::BuiltIn(id) if folder.is_empty() => File {
                    format: layer.file.format,
                    extend: Some(id.to_owned()),
                    ..File::default()
                },
                Home::BuiltIn(_) => break,
                Home::Disk(_) => merged([&layer.file]),
            };
            if folder.is_empty() {
                (file.seed, file.tests) = (Some(self.plan.seed), Some(self.plan.tests as u64));
                (file.title, file.file) = (Some(self.title.clone()), Some(self.file.clone()));
            }
            if layers.peek().is_some_and(|next| matches!(next.home, Home::Disk(_))) {
                file.extend = Some("base".to_owned());
            }
            let beside = self.belongings(layer, &mut file);
            let text = serde_yaml::to_string(&file).expect("the keys are plain data");
            let all = beside.into_iter().chain([("assignment.yaml".to_owned(), text.into_bytes())]);
            files.extend(all.map(|(name, bytes)| (format!("{folder}{name}"), bytes)));
            folder += "base/";
        }
        files
    }

    /// The files beside a specification that grading reads. The reference gets a plain name.
    fn belongings(&self, layer: &Layer, file: &mut File) -> Vec<(String, Vec<u8>)> {
        let beside = |name: &str| Some((name.to_owned(), layer.home.beside(name)?));
        let mut found: Vec<_> =
            ["starter.ml", "starter.rab", "support.ml"].into_iter().filter_map(beside).collect();
        if let Some(name) = &mut file.reference {
            let bytes = layer.home.beside(name).unwrap_or_default();
            *name =
                format!("reference.{}", Path::new(name).extension().unwrap_or_default().display());
            found.push((name.clone(), bytes));
        }
        found
    }

    /// A hash of all that decides a submission's outcome, the grader's own version included.
    pub(crate) fn fingerprint(&self) -> blake3::Hash {
        // The title, the late policy and the versions that are allowed change no test.
        let keys = |layer: &Layer| {
            let mut keys = serde_json::json!(layer.file);
            for key in ["title", "late", "compiler", "seed", "tests"] {
                keys[key] = ().into();
            }
            keys
        };
        let layers: Vec<_> = self.layers.iter().map(keys).collect();
        let all = serde_json::json!([
            env!("PLKIT_SOURCES"),
            layers,
            self.plan.seed,
            self.plan.tests,
            self.reference,
            self.starter(),
            self.interface.support()
        ]);
        blake3::hash(all.to_string().as_bytes())
    }
}
