//! Specifications that extend a built-in one, right and wrong.

use super::*;

fn load(bytes: impl AsRef<[u8]>) -> Result<Assignment, Refusal> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("hw3.yaml");
    std::fs::write(&path, bytes).unwrap();
    let assignment = Assignment::load(path.to_str().unwrap())?.with(None, Some(50));
    assignment.exam(&plkit_runner::Toolchains::default())?;
    Ok(assignment)
}

/// Asserts that the text is refused at the place of its `»`, with these words.
#[track_caller]
fn refused(marked: &str, words: &str) {
    let text = marked.replace('»', "");
    let Refusal { diagnostic, source } = load(&text).expect_err(marked);
    let shown = diagnostic.render(source.as_slice(), false);
    assert_eq!(source.as_ref().map(Source::text), Some(text.as_str()), "{shown}");
    assert_eq!(Some(diagnostic.labels[0].span.start as usize), marked.find('»'), "{shown}");
    assert!(shown.contains(words), "{shown}");
}

#[test]
fn built_in_assignments_are_whole() {
    for id in Assignment::built_in() {
        let assignment = Assignment::load(id).unwrap();
        assert_eq!(assignment.max_score().to_string(), "100", "{id}");
        assert!(assignment.handout().is_some() && assignment.starter().is_some(), "{id}");
        assert!(assignment.groups.iter().all(|group| !group.plan.hidden), "{id}");
    }
}

#[test]
fn extending_changes_only_what_is_given() {
    let text = "format: 1\nextend: let\ntitle: 과제\ninterface: {names: {CONST: NUM}}\ngroups:
      - {name: variables, points: 2.5}
      - {name: conditions, remove: true}
      - {name: listed, points: 1, programs: [7], hidden: true}";
    let utf16: Vec<u8> =
        text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for assignment in [load(text).unwrap(), load(utf16).unwrap()] {
        let groups =
            assignment.groups.iter().map(|group| format!("{} {}", group.name, group.points));
        assert_eq!(
            groups.collect::<Vec<_>>(),
            ["arithmetic 20", "variables 2.5", "everything 20", "listed 1"]
        );
        assert_eq!((assignment.id.as_str(), assignment.title.as_str()), ("hw3", "과제"));
        assert_eq!(assignment.interface.spelling("CONST".into()), "NUM");
    }
}

#[test]
fn faults_of_the_whole_file_are_placed() {
    refused("»", "`format` is missing");
    refused("format: »2\nnew_key: 1", "newer plkit");
    refused("»fromat: 1", "did you mean `format`?");
    refused("format: 1\ntitle: a»: b", "not YAML");
    refused("»format: 1\ntitle: a", "`kind` is missing");
    refused("format: 1\nextend: »porc", "did you mean `proc`?");
    refused("format: 1\nextend: »hw3.yaml", "extends itself");
}

#[test]
fn faults_of_one_key_are_placed() {
    for (line, words) in [
        ("»gruops: []", "did you mean `groups`?"),
        ("kind: »interpeter", "did you mean `interpreter`?"),
        ("subject: »evl", "`eval`"),
        ("language: »porc", "`proc`"),
        ("options: {»scoep: dynamic}", "`scope`"),
        ("options: {scope: »dinamic}", "`dynamic`"),
        ("exception: »failure", "constructor"),
        ("file: »../a.ml", "without a folder"),
        ("tests: »0", "from 1 to"),
        ("seed: »-1", "a whole number"),
        ("limits: {test_seconds: ».nan}", "from 0.05"),
        ("groups: [{name: functions, »point: 1}]", "did you mean `points`?"),
        ("groups: [{name: functions, points: »-1}]", "from 0.01"),
        ("groups: [{name: »function, points: 1}]", "did you mean `functions`?"),
        ("groups: [{name: functions}, {name: »functions}]", "two groups"),
        ("groups: [{name: »new, constructs: [ADD]}]", "no points"),
        ("groups: [{name: functions, uses: [CONST, »MUL]}]", "no constructor `MUL`"),
        ("groups: [{name: functions, programs: [1, »1 +]}]", ""),
        ("interface: {names: {»CONTS: NUM}}", "did you mean `CONST`?"),
        ("interface: {names: {ADD: »SUB}}", "both"),
        ("interface: {functions: {»run: {calls: [run exp]}}}", "under `calls`"),
        ("interface: {functions: {eval: {calls: [run »epx]}}}", "did you mean `exp`"),
        ("interface:\n  types: |\n    type exp =\n      | A of exp\n      | B of »epx", "`exp`?"),
    ] {
        refused(&format!("format: 1\nextend: proc\n{line}\n"), words);
    }
}

#[test]
fn an_interface_that_would_fail_correct_solutions_is_refused() {
    let types = "type exp = CONST of int | VAR of string | LET of string * exp * exp \
                 type value = Int of int | Bool of bool";
    let specification = format!(
        "format: 1\nkind: interpreter\nsubject: eval\nlanguage: let\n\
         groups: [{{name: all, points: 1, constructs: [CONST, VAR, LET]}}]\n\
         interface:\n  types: {types}\n  \
         functions: {{eval: {{parameters: {{e: exp}}, result: value, calls: [run e]}}}}"
    );
    load(&specification).unwrap();
    for (right, wrong, key, words) in [
        ("string * exp * exp", "exp * string * exp", "types", "declare `LET of var * exp * exp`"),
        ("Bool of", "Truth of", "types", "lacks `Bool of bool`"),
        ("{eval:", "{run:", "functions", "a function `eval`"),
    ] {
        refused(&specification.replace(right, wrong).replace(key, &format!("»{key}")), words);
    }
}
