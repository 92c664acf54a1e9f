//! Reads the outline of an OCaml file that compiles: what binds each name, and who uses it.
//!
//! Precedence is ignored, so a scope may reach a little too far. Then a name is taken for the
//! student's own, which accuses no one.

use plkit_base::grow;

use super::tokens::{Kind, Token, tokens};
use crate::rules::{Deed, Module, Outline, Outliner};

const DECLARATIONS: [&str; 7] =
    ["type", "exception", "module", "open", "include", "external", "class"];
const NAMED_OPERATORS: [&str; 7] = ["mod", "land", "lor", "lxor", "lsl", "lsr", "asr"];

pub(crate) fn outline(text: &str) -> Outline {
    let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|it| it.0 + 1)).collect();
    let mut reader =
        Reader { tokens: tokens(text), next: 0, line_starts, outliner: Outliner::default() };
    while reader.next < reader.tokens.len() {
        reader.structure();
        reader.next += 1;
    }
    reader.outliner.finish()
}

struct Reader<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
    line_starts: Vec<usize>,
    outliner: Outliner,
}

impl<'a> Reader<'a> {
    fn word(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| token.text)
    }

    fn peek(&self) -> &'a str {
        self.word(self.next)
    }

    fn is(&self, index: usize, kind: Kind) -> bool {
        self.tokens.get(index).is_some_and(|token| token.kind == kind)
    }

    fn eat(&mut self, word: &str) -> bool {
        let is_there = self.peek() == word;
        self.next += usize::from(is_there);
        is_there
    }

    fn line(&self) -> usize {
        let start = self.tokens.get(self.next).map_or(0, |token| token.start);
        self.line_starts.partition_point(|&line| line <= start)
    }

    /// Whether the bracket, or the file, ends here.
    fn is_closed(&self) -> bool {
        self.tokens.get(self.next).is_none_or(Token::closes)
    }

    /// Whether an item of the enclosing structure must begin here.
    fn is_new_item(&self) -> bool {
        let before = self.next.checked_sub(1).and_then(|index| self.tokens.get(index));
        let is_complete = before.is_some_and(Token::can_end);
        match self.peek() {
            ";;" => true,
            "let" => is_complete,
            word => {
                DECLARATIONS.contains(&word)
                    && (is_complete || self.word(self.next.wrapping_sub(1)) == ";")
            }
        }
    }

    /// Passes over tokens and whole brackets, up to one of these words or the end of the item.
    fn skip_to(&mut self, stops: &[&str]) {
        let mut depth = 0;
        while let Some(token) = self.tokens.get(self.next) {
            if depth == 0 && (stops.contains(&token.text) || token.closes() || self.is_new_item()) {
                return;
            }
            depth = depth + usize::from(token.opens()) - usize::from(token.closes());
            self.next += 1;
        }
    }

    /// Items, up to the `end` of their structure.
    fn structure(&mut self) {
        while !self.is_closed() {
            let word = self.peek();
            self.next += 1;
            match word {
                ";;" => {}
                "let" if !DECLARATIONS.contains(&self.peek()) => {
                    let mark = self.outliner.mark();
                    self.bindings();
                    if self.eat("in") {
                        self.expression();
                        self.outliner.leave(mark);
                    }
                }
                "open" | "include" => {
                    self.eat("!");
                    let module = self.module();
                    self.outliner.open(module, word == "include");
                }
                "module" if self.peek() != "type" => self.module_binding(),
                _ => self.skip_to(&[]),
            }
        }
    }

    /// `M (X : S) : T = ...`. A functor stands for its body, whatever it is applied to.
    fn module_binding(&mut self) {
        self.eat("rec");
        let (name, mark) = (self.peek(), self.outliner.mark());
        self.next += 1;
        self.functor_parameters();
        // Each `with type t = ...` has an `=` of its own.
        loop {
            let start = self.next;
            self.skip_to(&["="]);
            let passed = self.tokens.get(start..self.next).unwrap_or_default();
            let is_constraint = passed.windows(2).any(|pair| {
                matches!(pair[0].text, "with" | "and") && matches!(pair[1].text, "type" | "module")
            });
            let is_named = self.is(self.next + 1, Kind::Upper) && self.word(self.next + 2) != ".";
            if !self.eat("=") || !is_constraint || self.peek() == "struct" || is_named {
                break;
            }
        }
        let module = self.module();
        self.outliner.leave(mark);
        self.outliner.bind_module(name, module);
    }

    fn functor_parameters(&mut self) {
        while self.eat("(") {
            self.outliner.bind_module(self.peek(), Module::Unknown);
            self.skip_to(&[]);
            self.eat(")");
        }
    }

    fn module(&mut self) -> Module {
        let mark = self.outliner.mark();
        let module = grow(|| {
            if self.eat("struct") {
                self.structure();
                self.eat("end");
                self.outliner.leave_module(mark)
            } else if self.eat("(") {
                let inner = self.module();
                self.skip_to(&[]);
                self.eat(")");
                inner
            } else if self.eat("functor") {
                self.functor_parameters();
                self.eat("->");
                self.module()
            } else {
                let mut path = self.path();
                path.extend(self.is(self.next, Kind::Upper).then(|| self.peek()));
                self.next += usize::from(self.is(self.next, Kind::Upper));
                self.outliner.module(&path)
            }
        });
        while self.peek() == "(" {
            grow(|| self.module());
        }
        self.outliner.leave(mark);
        module
    }

    /// The modules of `A.B.`.
    fn path(&mut self) -> Vec<&'a str> {
        let mut path = Vec::new();
        while self.is(self.next, Kind::Upper) && self.word(self.next + 1) == "." {
            path.push(self.peek());
            self.next += 2;
        }
        path
    }

    /// The variables of the patterns up to one of these words.
    fn patterns(&mut self, stops: &[&str]) -> Vec<&'a str> {
        let start = self.next;
        self.skip_to(stops);
        let is_variable = |&index: &usize| {
            let is_operator =
                self.word(index.wrapping_sub(1)) == "(" && self.word(index + 1) == ")";
            self.is(index, Kind::Lower) || is_operator && !self.is(index, Kind::Upper)
        };
        (start..self.next).filter(is_variable).map(|index| self.word(index)).collect()
    }

    /// What follows `let`, up to any `in`. The names stay bound.
    fn bindings(&mut self) {
        let is_recursive = self.eat("rec");
        // A recursive function may use those that follow it, so all heads are read first.
        let mut bindings = Vec::new();
        loop {
            let (line, start) = (self.line(), self.next);
            let mut names = self.patterns(&["=", ":"]);
            let is_named = self.is(start, Kind::Lower)
                || self.is(start + 1, Kind::Sign) && self.word(start + 2) == ")";
            let is_function = is_named && !matches!(self.word(start + 1), "," | "::" | "as");
            let parameters =
                names.split_off(if is_function { names.len().min(1) } else { names.len() });
            let has_parameters = is_function && self.next > start + 1;
            self.skip_to(&["="]);
            self.eat("=");
            let definition = self.outliner.define(names.first().unwrap_or(&""), line);
            if !has_parameters && !matches!(self.peek(), "fun" | "function") {
                self.outliner.evaluate(definition);
            }
            bindings.push((definition, names, parameters, self.next));
            self.skip_body();
            if !self.eat("and") {
                break;
            }
        }
        let (end, mark) = (self.next, self.outliner.mark());
        let bind_all = |outliner: &mut Outliner| {
            for (definition, names, ..) in &bindings {
                names.iter().for_each(|name| outliner.bind(name, Some(*definition)));
            }
        };
        if is_recursive {
            bind_all(&mut self.outliner);
        }
        for (definition, _, parameters, body) in &bindings {
            let outer = self.outliner.current.replace(*definition);
            self.next = *body;
            self.with(parameters, Self::expression);
            self.outliner.current = outer;
        }
        self.outliner.leave(mark);
        bind_all(&mut self.outliner);
        self.next = end;
    }

    /// Passes over the right-hand side of a binding.
    fn skip_body(&mut self) {
        let mut open_lets = 0;
        loop {
            self.skip_to(&["let", "in", "and"]);
            match self.peek() {
                "let" if !self.is_new_item() => open_lets += 1,
                "in" if open_lets > 0 => open_lets -= 1,
                "and" if open_lets > 0 => {}
                _ => return,
            }
            self.next += 1;
        }
    }

    fn with(&mut self, variables: &[&str], read: impl FnOnce(&mut Self)) {
        let mark = self.outliner.mark();
        variables.iter().for_each(|name| self.outliner.bind(name, None));
        grow(|| read(self));
        self.outliner.leave(mark);
    }

    /// Reads as far as an expression can reach.
    fn expression(&mut self) {
        while !self.is_closed() && !self.is_new_item() {
            if matches!(self.peek(), "in" | "and" | "with" | "|" | "->") {
                return;
            }
            self.with(&[], Self::part);
        }
    }

    fn part(&mut self) {
        let (line, path) = (self.line(), self.path());
        let Some(&token) = self.tokens.get(self.next) else { return };
        let before = self.word(self.next.wrapping_sub(1));
        self.next += 1;
        match token.text {
            "let" => self.local_binding(),
            "fun" | "function" => self.arms(),
            "match" | "try" => {
                self.expression();
                self.eat("with");
                self.arms();
            }
            "while" | "for" => self.outliner.note(Deed::Loop, line),
            ":" | ":>" if !self.is_label() => self.skip_to(&["=", ";", "in"]),
            "." | "#" if self.is(self.next, Kind::Lower) => self.next += 1,
            _ if token.opens() => {
                if !path.is_empty() {
                    self.outliner.open(self.outliner.module(&path), false);
                }
                self.bracket(token.text == "{");
            }
            "<-" => self.outliner.note(Deed::Mutation, line),
            // `x:=!x` is one token to our lexer.
            sign if sign.starts_with(":=") => self.outliner.mention(&[], ":=", line),
            name if token.kind == Kind::Lower => {
                let is_counter = before == "for";
                let is_label = matches!(before, "~" | "?") && self.peek() == ":";
                if !is_counter && !is_label {
                    self.outliner.mention(&path, name, line);
                }
            }
            sign if token.kind == Kind::Sign || NAMED_OPERATORS.contains(&sign) => {
                self.outliner.mention(&[], sign, line);
            }
            _ => {}
        }
    }

    /// Whether the colon just passed is that of `~f:`.
    fn is_label(&self) -> bool {
        matches!(self.word(self.next.wrapping_sub(3)), "~" | "?")
    }

    fn local_binding(&mut self) {
        if self.eat("open") {
            self.eat("!");
            let module = self.module();
            self.outliner.open(module, false);
        } else if self.eat("module") {
            self.module_binding();
        } else if self.eat("exception") {
            self.skip_to(&["in"]);
        } else {
            self.bindings();
        }
        self.eat("in");
        self.expression();
    }

    fn arms(&mut self) {
        loop {
            let variables = self.patterns(&["->", "when"]);
            self.with(&variables, |reader| {
                if reader.eat("when") {
                    reader.expression();
                }
                reader.eat("->");
                reader.expression();
            });
            if !self.eat("|") {
                return;
            }
        }
    }

    /// The rest of a bracket. The labels of a record are no variables.
    fn bracket(&mut self, is_record: bool) {
        while !self.is_closed() {
            let is_field = is_record && matches!(self.word(self.next - 1), "{" | ";" | "with");
            if is_field && self.word(self.next + 1) == "=" {
                self.next += 2;
            } else {
                self.with(&[], Self::part);
            }
        }
        self.next += 1;
    }
}
