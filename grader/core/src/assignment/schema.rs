//! The keys of `assignment.yaml`.
//!
//! Every key is optional here, since a file that extends another gives only what it changes.

use indexmap::IndexMap;
use serde::Deserialize;

use crate::Points;

/// Read before the rest, so that a file of a later format is not blamed for its new keys.
#[derive(Deserialize)]
#[serde(expecting = "keys with values, starting with `format: 1`")]
pub(super) struct Header {
    pub(super) format: Option<u64>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct File {
    #[serde(rename = "format")]
    _format: u64,
    pub(super) extend: Option<String>,
    pub(super) title: Option<String>,
    pub(super) file: Option<String>,
    pub(super) kind: Option<Kind>,
    pub(super) subject: Option<String>,
    pub(super) language: Option<String>,
    pub(super) options: IndexMap<String, String>,
    pub(super) exception: Option<String>,
    pub(super) interface: Interface,
    pub(super) groups: Vec<Group>,
    pub(super) seed: Option<u64>,
    pub(super) tests: Option<u64>,
    pub(super) limits: Limits,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Kind {
    Interpreter,
}

#[derive(Debug, Default, Deserialize, PartialEq)]
#[serde(default, deny_unknown_fields, expecting = "the keys `types`, `names` and `functions`")]
pub(super) struct Interface {
    pub(super) types: Option<String>,
    pub(super) names: IndexMap<String, String>,
    pub(super) functions: IndexMap<String, Function>,
}

#[derive(Debug, Default, Deserialize, PartialEq)]
#[serde(default, deny_unknown_fields, expecting = "the keys `parameters`, `result` and `calls`")]
pub(super) struct Function {
    pub(super) parameters: Option<IndexMap<String, String>>,
    pub(super) result: Option<String>,
    pub(super) calls: Option<Vec<String>>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a group, such as {name: lists, points: 10}")]
pub(super) struct Group {
    pub(super) name: String,
    pub(super) points: Option<Points>,
    pub(super) constructs: Option<Vec<String>>,
    pub(super) uses: Option<Vec<String>>,
    pub(super) programs: Option<Vec<String>>,
    pub(super) hidden: Option<bool>,
    pub(super) proportional: Option<bool>,
    pub(super) remove: Option<bool>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "limits, such as {test_seconds: 2}")]
pub(super) struct Limits {
    pub(super) test_seconds: Option<f64>,
    pub(super) start_seconds: Option<f64>,
    pub(super) compile_seconds: Option<f64>,
    pub(super) memory_mb: Option<f64>,
    pub(super) output_mb: Option<f64>,
}
