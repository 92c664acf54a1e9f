//! Reading a lesson's file. docs/tutorial.md describes the format.

use std::mem::take;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Tag};

use crate::judge::{Criterion, HOLE, Mistake, Probe};
use crate::markdown::parser;
use crate::{Block, Command, Exercise, Form, Job, Lesson, Markdown};

/// Finds the text that a line `@name` stands for.
type Parts<'a> = &'a dyn Fn(&str) -> Option<&'static str>;

/// A block at the top level of the file.
struct Piece<'a> {
    line: usize,
    source: &'a str,
    is_heading: bool,
    /// Of a fence: the words after its backquotes, and its lines.
    words: Vec<String>,
    body: String,
}

impl Piece<'_> {
    fn fault(&self, message: String) -> String {
        format!("{}: {message}", self.line)
    }
}

fn pieces(text: &str) -> Vec<Piece<'_>> {
    let (mut pieces, mut depth) = (Vec::<Piece>::new(), 0);
    for (event, range) in parser(text).into_offset_iter() {
        match event {
            Event::Start(tag) => {
                if depth == 0 {
                    let words = match &tag {
                        Tag::CodeBlock(CodeBlockKind::Fenced(info)) => shlex::split(info),
                        _ => None,
                    };
                    pieces.push(Piece {
                        line: text[..range.start].matches('\n').count() + 1,
                        source: text[range].trim_end(),
                        is_heading: matches!(tag, Tag::Heading { level, .. } if level <= HeadingLevel::H2),
                        words: words.unwrap_or_default(),
                        body: String::new(),
                    });
                }
                depth += 1;
            }
            Event::End(_) => depth -= 1,
            Event::Text(text) => pieces.last_mut().into_iter().for_each(|it| it.body += &text),
            _ => {}
        }
    }
    pieces
}

/// A fault starts with the number of its line.
pub(crate) fn lesson(id: &str, text: &str, parts: Parts) -> Result<Lesson, String> {
    let pieces = pieces(text);
    let title = pieces.first().and_then(|piece| piece.source.strip_prefix("# "));
    let title = title.ok_or("1: a lesson starts with `# Title`")?.to_owned();
    let (mut blocks, mut prose) = (Vec::new(), String::new());
    let flush = |prose: &mut String| {
        (!prose.is_empty()).then(|| Block::Prose { text: Markdown(take(prose)) })
    };
    for section in pieces[1..].chunk_by(|_, next| !next.is_heading) {
        if let Some(heading) = section[0].source.strip_prefix("## Exercise ") {
            blocks.extend(flush(&mut prose));
            blocks.push(Block::Exercise(Box::new(exercise(heading, section, parts)?)));
            continue;
        }
        for piece in section {
            if piece.words.first().and_then(|word| command(word)).is_none() {
                prose += &format!("{}\n\n", piece.source);
                continue;
            }
            let (fails, words): (Vec<_>, Vec<_>) =
                piece.words.iter().cloned().partition(|word| word == "fails");
            let job = probe(&words, &piece.body).map_err(|it| piece.fault(it))?.job;
            blocks.extend(flush(&mut prose));
            blocks.push(Block::Example { job, fails: !fails.is_empty() });
        }
    }
    blocks.extend(flush(&mut prose));
    Ok(Lesson { id: id.to_owned(), title, blocks })
}

fn command(word: &str) -> Option<Command> {
    [Command::Run, Command::Type, Command::Explain, Command::Translate, Command::Reduce]
        .into_iter()
        .find(|command| command.name() == word)
}

/// From `COMMAND LANGUAGE [--OPTION [VALUE]]... [/KEY]`.
fn probe(words: &[String], source: &str) -> Result<Probe, String> {
    let [name, language, rest @ ..] = words else {
        return Err("a fence names a command and a language".to_owned());
    };
    let command = command(name).ok_or(format!("there is no command `{name}`"))?;
    with_options(Probe { job: Job::new(command, language, source), key: None }, rest)
}

/// An option takes the place of an earlier one of its name.
fn with_options(mut probe: Probe, words: &[String]) -> Result<Probe, String> {
    let mut words = words.iter().peekable();
    while let Some(word) = words.next() {
        if word.starts_with('/') {
            probe.key = Some(word.clone());
            continue;
        }
        let name = word.strip_prefix("--").ok_or(format!("`{word}` is no option"))?;
        let value = words.next_if(|it| !it.starts_with("--") && !it.starts_with('/'));
        let (job, value) = (&mut probe.job, value.cloned().unwrap_or_default());
        match name {
            "input" => job.input = value,
            "program" => {
                let (analysis, program) = (job.source.split_once("\n---\n"))
                    .ok_or("a line `---` parts the analysis from its program")?;
                (job.source, job.program) = (analysis.into(), Some((value, program.into())));
            }
            _ => {
                job.options.retain(|(earlier, _)| earlier != name);
                job.options.push((name.to_owned(), value));
            }
        }
    }
    match probe.job.forbidden_option() {
        Some(option) => Err(format!("a lesson cannot use `--{option}`")),
        None => Ok(probe),
    }
}

/// What has been read of an exercise.
#[derive(Default)]
struct Draft {
    question: String,
    hints: Vec<Markdown>,
    predicted: Option<Probe>,
    mistakes: Vec<(Mistake, String)>,
    /// The language, the starter and the solution.
    answer: Option<(String, String, String)>,
    tests: Vec<(Probe, String)>,
    sides: Vec<Probe>,
    assignment: Option<String>,
}

fn exercise(heading: &str, section: &[Piece], parts: Parts) -> Result<Exercise, String> {
    let fault = |message: &str| section[0].fault(message.to_owned());
    let (id, title) = heading.split_once(": ").ok_or(fault("write `## Exercise ID: Title`"))?;
    let mut draft = Draft::default();
    for piece in &section[1..] {
        draft.add(piece, parts).map_err(|it| piece.fault(it))?;
    }
    let shown = draft.predicted.as_ref().map(|probe| probe.job.clone());
    let mut criteria = Vec::new();
    let (mistakes, tests) = (draft.mistakes, draft.tests);
    criteria.extend(draft.predicted.map(|it| (Form::Predict, Criterion::Predicts(it, mistakes))));
    criteria.extend((!tests.is_empty()).then_some((Form::Program, Criterion::Passes(tests))));
    criteria.extend(draft.sides.try_into().map(|it| (Form::Program, Criterion::Separates(it))));
    criteria.extend(draft.assignment.map(|it| (Form::Interpreter, Criterion::Solves(it))));
    let Ok([(form, criterion)]) = <[_; 1]>::try_from(criteria) else {
        return Err(fault("give one of: `predict`, `test`, a `differ` of two lines, `graded-by`"));
    };
    let (language, starter, solution) = match &shown {
        Some(job) => (job.language.clone(), String::new(), String::new()),
        None => draft.answer.ok_or(fault("this exercise needs an `answer`"))?,
    };
    let (id, title) = (id.to_owned(), title.to_owned());
    let (question, hints) = (Markdown(draft.question), draft.hints);
    Ok(Exercise { id, title, form, question, language, shown, starter, hints, solution, criterion })
}

impl Draft {
    fn add(&mut self, piece: &Piece, parts: Parts) -> Result<(), String> {
        let Piece { source, words, body, .. } = piece;
        match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["predict", ..] => self.predicted = Some(probe(&words[1..], body)?),
            ["answer", language] | ["answer", language, "graded-by", _] => {
                let [starter, solution] = ["+", "-"].map(|unwanted| side(body, unwanted, parts));
                self.answer = Some((language.to_owned(), starter?, solution?));
                self.assignment = words.get(3).cloned();
            }
            ["test", ..] => {
                for line in body.lines() {
                    let (test, expected) =
                        line.split_once(" ==> ").ok_or("write `PROGRAM ==> RESULT`")?;
                    let (program, input) = test.split_once(" <== ").unwrap_or((test, ""));
                    let mut probe = probe(&words[1..], program.trim())?;
                    probe.job.input += input;
                    self.tests.push((probe, expected.trim().to_owned()));
                }
            }
            ["differ"] => {
                for line in body.lines() {
                    self.sides.push(probe(&shlex::split(line).unwrap_or_default(), HOLE)?);
                }
            }
            _ => match (source.strip_prefix("Hint: "), source.strip_prefix("Mistake `")) {
                (Some(hint), _) => self.hints.push(Markdown(hint.to_owned())),
                (_, Some(mistake)) => self.add_mistake(mistake)?,
                _ => self.question += &format!("{source}\n\n"),
            },
        }
        Ok(())
    }

    fn add_mistake(&mut self, text: &str) -> Result<(), String> {
        let (way, why) = text.split_once("`:").ok_or("write Mistake `HOW`: WHY")?;
        let mut probe = self.predicted.clone().ok_or("a mistake comes after its `predict`")?;
        let mistake = if let Some(answer) = way.strip_prefix("= ") {
            Mistake::Stated(answer.to_owned())
        } else if way.starts_with("--") {
            Mistake::Computed(with_options(probe, &shlex::split(way).unwrap_or_default())?)
        } else {
            probe.job.source = way.to_owned();
            Mistake::Computed(probe)
        };
        self.mistakes.push((mistake, why.trim().replace('\n', " ")));
        Ok(())
    }
}

/// An `answer` is a diff from the starter to the solution. This is one of the two.
fn side(diff: &str, unwanted: &str, parts: Parts) -> Result<String, String> {
    let mut text = String::new();
    for line in diff.lines() {
        let (mark, rest) = line.split_once(' ').unwrap_or((line, ""));
        let line = if mark == "+" || mark == "-" { rest } else { line };
        match line.strip_prefix('@') {
            _ if mark == unwanted => {}
            Some(name) => text += parts(name).ok_or(format!("there is no parts/{name}"))?,
            None => text += &format!("{line}\n"),
        }
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(rest: &str) -> Result<Lesson, String> {
        let part = |name: &str| (name == "p").then_some("shared\n");
        lesson("l", &format!("# L\n\n## Exercise e: E\n\n{rest}"), &part)
    }

    #[test]
    fn an_answer_is_a_diff_and_only_its_starter_is_serialised() {
        let lesson = read("```answer nml graded-by let\n@p\n- todo\n+ secret\n```").unwrap();
        let exercise = lesson.exercises().next().unwrap();
        assert_eq!(exercise.starter, "shared\ntodo\n");
        assert_eq!(exercise.solution, "shared\nsecret\n");
        assert!(!serde_json::to_string(&lesson).unwrap().contains("secret"));
    }

    #[test]
    fn a_fault_has_its_line() {
        let fault = |rest| read(rest).unwrap_err();
        assert!(fault("Why?").starts_with("3: give one of"));
        assert_eq!(fault("```predict run int --with x\n1\n```"), "5: a lesson cannot use `--with`");
        assert_eq!(fault("```answer nml\n@q\n```"), "5: there is no parts/q");
    }
}
