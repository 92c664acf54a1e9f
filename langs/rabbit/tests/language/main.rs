//! Rabbit from source to output. Every analysis that runs is also translated and run as nML.

mod constraints;
mod equations;
mod limits;
mod modules;
mod typing;
mod values;

use std::io;

use plkit_base::{Category, Limits, Source};
use plkit_nml::{Host, Session};
use plkit_rabbit::{Analyser, Inputs, Rejection};

/// An analysis, with its nML and what is asked of it.
#[derive(Default)]
struct Case {
    source: String,
    inputs: Inputs,
}

fn file(source: &str) -> Case {
    Case { source: source.to_owned(), ..Case::default() }
}

fn ana(body: &str) -> Case {
    file(&format!("analysis A = ana\n{body}\nend"))
}

fn printed(work: impl FnOnce(&mut Host) -> String) -> String {
    let mut output = Vec::new();
    let (input, errors) = (&mut io::empty(), &mut io::sink());
    let rest = work(&mut Host { input, output: &mut output, errors, room: None });
    String::from_utf8(output).unwrap() + &rest
}

impl Case {
    fn with(mut self, nml: &str) -> Case {
        self.inputs.with.push(Source::new("with.n", nml));
        self
    }

    fn analyser(&self) -> Result<Analyser, Box<Rejection>> {
        let main = Source::new("main.rab", self.source.as_str());
        Analyser::new(main, self.inputs.clone(), Limits::default())
    }

    fn output(&self) -> Result<(String, Analyser), Box<Rejection>> {
        let (mut analyser, mut stopped) = (self.analyser()?, None);
        let output = printed(|host| {
            let run = analyser.run(Limits { steps: Some(3_000_000), ..Limits::default() }, host);
            stopped = run.stopped;
            run.results.iter().map(|finding| format!("{}\n", finding.line)).collect()
        });
        match stopped {
            Some(diagnostic) => {
                Err(Rejection { diagnostic, sources: analyser.sources().to_vec() }.into())
            }
            None => Ok((output, analyser)),
        }
    }

    #[track_caller]
    fn prints(self, lines: &[&str]) {
        let (output, analyser) = match self.output() {
            Ok(ran) => ran,
            Err(it) => panic!("{}", it.diagnostic.render(&it.sources, false)),
        };
        assert_eq!(output.lines().collect::<Vec<_>>(), lines);
        let mut session = Session::new();
        session.load(Source::new("out.n", analyser.translation().unwrap())).unwrap();
        let again =
            printed(|host| session.run(Limits::default(), host).map(|()| String::new()).unwrap());
        assert_eq!(again, output, "the translation prints something else");
    }

    /// Each expression has the value beside it.
    #[track_caller]
    fn gives(mut self, values: &[(&str, &str)]) {
        self.inputs.evals = values.iter().map(|(text, _)| text.to_string()).collect();
        self.prints(&values.iter().map(|(_, value)| *value).collect::<Vec<_>>());
    }

    /// It ends with a message that holds `cause` and points at the text `place`.
    #[track_caller]
    fn stops(self, category: Category, cause: &str, place: &str) {
        let Err(rejection) = self.output() else { panic!("it was accepted, and ran") };
        let Rejection { diagnostic: error, sources } = *rejection;
        let (shown, span) = (error.render(&sources, false), error.labels[0].span);
        let file = sources.iter().find(|file| file.contains(span)).expect("a file of the user's");
        assert_eq!((error.category, file.slice(span)), (category, place), "{shown}");
        assert!(shown.contains(cause), "{shown}");
    }

    #[track_caller]
    fn rejects(self, cause: &str, place: &str) {
        self.stops(Category::Type, cause, place);
    }

    #[track_caller]
    fn fails(self, cause: &str, place: &str) {
        self.stops(Category::Runtime, cause, place);
    }
}
