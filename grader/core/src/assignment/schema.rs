//! The keys of `assignment.yaml`. Their comments become the JSON Schema's descriptions.
//!
//! Every key is optional here, since a file that extends another gives only what it changes.

use indexmap::IndexMap;
use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::{Deserialize, Serialize};

use crate::Points;

/// The JSON Schema of the file, in the draft that editors know best.
pub(super) fn json() -> String {
    let schema = SchemaSettings::draft07().into_generator();
    let mut schema = schema.into_root_schema_for::<File>();
    schema.insert("required".into(), ["format"].into());
    format!("{:#}\n", schema.as_value())
}

/// Read before the rest, so that a file of a later format is not blamed for its new keys.
#[derive(Deserialize)]
#[serde(expecting = "keys with values, starting with `format: 1`")]
pub(super) struct Header {
    pub(super) format: Option<u64>,
}

/// A plkit assignment.
#[derive(Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "assignment.yaml")]
pub(super) struct File {
    /// The version of this format.
    #[schemars(range(min = 1, max = 1))]
    pub(super) format: Option<u64>,
    /// A built-in id, or a path from this file's folder. What is left out here is inherited.
    pub(super) extend: Option<String>,
    /// What the assignment asks for, in a few words.
    pub(super) title: Option<String>,
    /// The name of the file that a student writes.
    pub(super) file: Option<String>,
    /// What the student writes.
    pub(super) kind: Option<Kind>,
    /// For an interpreter: which part of a language, such as `eval` or `typecheck`.
    /// For an analysis: `signs`.
    pub(super) subject: Option<String>,
    /// The language of the test programs, or of a submitted program.
    pub(super) language: Option<String>,
    /// For an interpreter: choices that the subject offers, such as `scope: dynamic`.
    #[serde(default)]
    pub(super) options: IndexMap<String, String>,
    /// For an interpreter: the exception to raise where no rule applies.
    pub(super) exception: Option<String>,
    /// The model solution, a file beside this one, which gives the right answers.
    pub(super) reference: Option<String>,
    /// What a submission must define.
    #[serde(default)]
    pub(super) interface: Interface,
    /// For a program: the name and type of each part of its generated input.
    pub(super) input: Option<IndexMap<String, String>>,
    /// For a program: the least and the greatest integer in a part of its input.
    #[serde(default)]
    pub(super) integers: IndexMap<String, [i64; 2]>,
    /// What every function must and must not use.
    pub(super) rules: Option<Rules>,
    /// The default of `--seed`.
    pub(super) seed: Option<u64>,
    /// The default of `--tests`: how many tests are generated.
    pub(super) tests: Option<u64>,
    /// Whether each test runs in a process of its own, so that a solution may keep state.
    pub(super) fresh_process: Option<bool>,
    /// What a submission may use.
    #[serde(default)]
    pub(super) limits: Limits,
    /// The compiler versions that it needs. With another version, nothing is graded.
    #[serde(default)]
    pub(super) compiler: Compilers,
    /// What it costs to hand in late.
    #[serde(default)]
    pub(super) late: Late,
    /// Marks a students' copy: the points of the hidden groups that it lacks.
    #[schemars(range(min = 0))]
    pub(super) withheld: Option<f64>,
    /// The tests and their points.
    #[serde(default)]
    pub(super) groups: Vec<Group>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Kind {
    /// An interpreter, type checker, translator or collector for one of plkit's languages.
    Interpreter,
    /// Any functions.
    Function,
    /// A program in one of plkit's languages.
    Program,
    /// A static analysis, in Rabbit.
    Analysis,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "the keys `types`, `names` and `functions`")]
pub(super) struct Interface {
    /// Type declarations, as in OCaml.
    pub(super) types: Option<String>,
    /// The students' name for each constructor that differs.
    #[serde(default)]
    pub(super) names: IndexMap<String, String>,
    /// The functions that tests call, by name.
    #[serde(default)]
    pub(super) functions: IndexMap<String, Function>,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "keys such as `parameters`, `result` and `calls`")]
pub(super) struct Function {
    /// The name and type of each parameter.
    pub(super) parameters: Option<IndexMap<String, String>>,
    /// The type of the result.
    pub(super) result: Option<String>,
    /// The ways to call a submission, tried in order, such as `iter (n, f) x`.
    pub(super) calls: Option<Vec<String>>,
    /// A condition on the parameters, in the reference's language. Other inputs are not tested.
    pub(super) requires: Option<String>,
    /// An expression over the parameters and `result`. Results on which it is equal count as equal.
    pub(super) observe: Option<String>,
    /// The least and the greatest integer in a parameter; otherwise -20 and 20.
    pub(super) integers: Option<IndexMap<String, [i64; 2]>>,
    /// The only strings that inputs have.
    pub(super) strings: Option<Vec<String>>,
    /// Known mistakes, by id.
    pub(super) mistakes: Option<IndexMap<String, Mistake>>,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "the keys `gives` and `explanation`")]
pub(super) struct Mistake {
    /// What a solution with this mistake gives: an expression over the parameters.
    pub(super) gives: String,
    /// What to tell a student whose answers it predicts.
    pub(super) explanation: String,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a group, such as {name: lists, points: 10}")]
pub(super) struct Group {
    /// Shown in results.
    pub(super) name: String,
    /// What the group is worth, with at most two decimals.
    #[schemars(with = "Option<f64>")]
    pub(super) points: Option<Points>,
    /// The functions for which it generates tests.
    pub(super) functions: Option<Vec<String>>,
    /// Each generated test has one of these constructors.
    pub(super) constructs: Option<Vec<String>>,
    /// The other constructors that its generated tests may have.
    pub(super) uses: Option<Vec<String>>,
    /// For an interpreter: programs that are always tested.
    pub(super) programs: Option<Vec<String>>,
    /// For functions: calls that are always tested, as in OCaml.
    pub(super) calls: Option<Vec<String>>,
    /// For a program: inputs that are always tested.
    pub(super) inputs: Option<Vec<String>>,
    /// What the group's functions must and must not use.
    pub(super) rules: Option<Rules>,
    /// Whether students see only the group's score.
    pub(super) hidden: Option<bool>,
    /// Whether it scores by the share of tests passed, instead of all or nothing.
    pub(super) proportional: Option<bool>,
    /// Drops the inherited group of this name.
    pub(super) remove: Option<bool>,
    /// Calls or inputs that are always tested, each with its right answer.
    pub(super) answers: Option<IndexMap<String, String>>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "the keys `require` and `forbid`")]
pub(super) struct Rules {
    /// Modules, names or operators that must be used. `a or b` asks for either.
    #[serde(default)]
    pub(super) require: Vec<String>,
    /// Those that must not; also `loops`, `recursion` and `mutation`.
    #[serde(default)]
    pub(super) forbid: Vec<String>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "limits, such as {test_seconds: 2}")]
pub(super) struct Limits {
    /// Processor time for one test.
    pub(super) test_seconds: Option<f64>,
    /// Processor time for all tests together.
    pub(super) total_seconds: Option<f64>,
    /// Processor time for the file's top-level code.
    pub(super) start_seconds: Option<f64>,
    /// Processor time for one run of the compiler.
    pub(super) compile_seconds: Option<f64>,
    /// Memory.
    pub(super) memory_mb: Option<f64>,
    /// What one test prints.
    pub(super) output_mb: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a version for each language, such as {ocaml: \"5.1\"}")]
pub(super) struct Compilers {
    /// The version of `ocamlc`, such as `5.1` for any 5.1.x, or `5.1 or later`.
    pub(super) ocaml: Option<String>,
    /// The version of `rustc`, in the same form.
    pub(super) rust: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "keys such as `due` and `percent_per_day`")]
pub(super) struct Late {
    /// The deadline with its time zone or offset, such as `2026-03-01 23:59 Asia/Seoul`.
    pub(super) due: Option<String>,
    /// The share of the score that each started day costs.
    pub(super) percent_per_day: Option<f64>,
    /// The most that the days cost together.
    pub(super) percent_at_most: Option<f64>,
    /// What a late mark costs where no time is known; otherwise one day.
    pub(super) percent_if_marked: Option<f64>,
    /// How long after the deadline a submission still costs nothing.
    pub(super) grace_minutes: Option<f64>,
    /// How long after the deadline a submission still earns anything.
    pub(super) cutoff_days: Option<f64>,
}
