//! What a result says about its findings, beyond the fields of [`Finding`].

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Finding;

/// Further keys of one finding in the JSON output.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Detail {
    /// The constructor whose case is blamed, as the submission spells it.
    pub construct: Option<String>,
    /// A line for the end of the file, which makes the finding's call and prints the answer.
    pub paste: Option<String>,
}

/// The [`Detail`] of each finding of one outcome. A finding is known by its call.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Details(BTreeMap<String, Detail>);

impl Details {
    /// What is known of a finding.
    pub fn of(&self, finding: &Finding) -> &Detail {
        static NONE: Detail = Detail { construct: None, paste: None };
        self.0.get(&finding.call).unwrap_or(&NONE)
    }

    /// Says what is known of a finding.
    pub fn insert(&mut self, finding: &Finding, detail: Detail) {
        self.0.insert(finding.call.clone(), detail);
    }

    /// The text to offer for pasting, unless the finding's input says as much already.
    pub fn to_paste<'a>(&'a self, finding: &'a Finding) -> Option<&'a str> {
        let call = Some(&*finding.call).filter(|call| !call.is_empty() && *call != finding.input);
        self.of(finding).paste.as_deref().or(call)
    }
}
