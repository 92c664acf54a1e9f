//! Reads a command.

use plkit_base::{
    Category, Diagnostic, Limit, Limits, Name, Source, Span, abbreviate, comment_length, grow,
    is_deceptive, nearest, stray_character, unclosed_comment, word,
};

use crate::code::{Command, Constant, Instruction};

const SIGNS: [char; 6] = ['[', ']', '(', ')', ',', ';'];
const WITH_OPERANDS: [&str; 5] = ["push", "jtr", "box", "unbox", "bind"];

type Parsed<T> = Result<T, Diagnostic>;

/// Reads a file of the language `sm5`.
pub fn parse(source: &Source) -> Result<Command, Diagnostic> {
    Limits::admit(source)?;
    let mut parser = Parser { source, token: "", end: 0, previous: Span::default() };
    parser.advance()?;
    let command = parser.command(0)?;
    if parser.token.is_empty() {
        Ok(command)
    } else {
        Err(parser.expected("the end", "a file is one command, in one pair of brackets"))
    }
}

struct Parser<'a> {
    source: &'a Source,
    /// A sign or a word; empty at the end.
    token: &'a str,
    /// The offset just after the token.
    end: usize,
    previous: Span,
}

impl<'a> Parser<'a> {
    fn span(&self) -> Span {
        self.source.span(self.end - self.token.len()..self.end)
    }

    /// Moves on, and gives the token that was at hand.
    fn advance(&mut self) -> Parsed<&'a str> {
        let text = self.source.text();
        let mut rest = text[self.end..].trim_start();
        while let Some(inside) = rest.strip_prefix("(*") {
            let start = text.len() - rest.len();
            let length = comment_length(inside, |_| true)
                .ok_or_else(|| unclosed_comment(self.source.span(start..start + 2)))?;
            rest = inside[length..].trim_start();
        }
        let word =
            rest.find(|c: char| c.is_whitespace() || SIGNS.contains(&c)).unwrap_or(rest.len());
        let length = if rest.starts_with(SIGNS) { 1 } else { word };
        if let Some((at, c)) = rest[..length].char_indices().find(|&(_, c)| is_deceptive(c)) {
            let start = text.len() - rest.len() + at;
            return Err(stray_character(c, self.source.span(start..start + c.len_utf8())));
        }
        self.previous = self.span();
        self.end = text.len() - rest.len() + length;
        Ok(std::mem::replace(&mut self.token, &rest[..length]))
    }

    fn expect(&mut self, sign: &str, help: &str) -> Parsed<()> {
        if self.token == sign {
            self.advance().map(drop)
        } else {
            Err(self.expected(&format!("`{sign}`"), help))
        }
    }

    fn expected(&self, what: &str, help: &str) -> Diagnostic {
        let found = if self.token.is_empty() {
            "the text ends".to_owned()
        } else {
            format!("found `{}`", abbreviate(self.token, 40))
        };
        Diagnostic::new(Category::Syntax, format!("expected {what}, but {found}"))
            .label(self.span(), "")
            .help(help)
    }

    fn command(&mut self, depth: usize) -> Parsed<Command> {
        if depth > Limits::NESTING {
            return Err(Limit::Nesting.at(self.span()));
        }
        self.expect("[", "a command is written `[push 1; put]`")?;
        let (opening, mut placed) = (self.previous, Vec::new());
        while self.token != "]" {
            let start = self.span();
            placed.push((grow(|| self.instruction(depth))?, start.to(self.previous)));
            if self.token != "]" && self.token != ";" {
                return Err(self
                    .expected("`;` or `]`", "put `;` between instructions")
                    .label(opening, "the command opens here"));
            }
            if self.token == ";" {
                self.advance()?;
            }
        }
        self.advance()?;
        Ok(placed.into_iter().collect())
    }

    fn instruction(&mut self, depth: usize) -> Parsed<Instruction> {
        if let Some((_, plain)) =
            Instruction::PLAIN.into_iter().find(|(word, _)| *word == self.token)
        {
            return self.advance().map(|_| plain);
        }
        if !WITH_OPERANDS.contains(&self.token) {
            let words: Vec<&str> =
                WITH_OPERANDS.into_iter().chain(Instruction::PLAIN.map(|(word, _)| word)).collect();
            let help = match nearest(self.token, words.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the instructions are {}", words.join(", ")),
            };
            return Err(self.expected("an instruction", &help));
        }
        Ok(match self.advance()? {
            "push" if self.token == "(" => {
                let (x, body) = self.pair(
                    Parser::name,
                    depth,
                    "a procedure is written `push (x, [push x; load])`",
                )?;
                Instruction::PushProcedure(x, body)
            }
            "push" => self.pushed()?,
            "jtr" => {
                let (yes, no) = self.pair(
                    |parser| parser.command(depth + 1),
                    depth,
                    "write `jtr ([push 1], [push 0])`",
                )?;
                Instruction::Jtr(yes, no)
            }
            "box" => Instruction::Box(self.integer()?),
            "unbox" => Instruction::Unbox(self.name()?),
            _ => Instruction::Bind(self.name()?),
        })
    }

    fn pushed(&mut self) -> Parsed<Instruction> {
        let digits = self.token.strip_prefix('-').unwrap_or(self.token);
        if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(Instruction::Push(Constant::Int(self.integer()?)));
        }
        let name = self.name()?;
        Ok(match name.as_str() {
            "true" | "false" => Instruction::Push(Constant::Bool(name == "true")),
            "unit" => Instruction::Push(Constant::Unit),
            _ => Instruction::PushName(name),
        })
    }

    /// `(first, C)`
    fn pair<T>(
        &mut self,
        first: impl FnOnce(&mut Self) -> Parsed<T>,
        depth: usize,
        help: &str,
    ) -> Parsed<(T, Command)> {
        self.expect("(", help)?;
        let first = first(self)?;
        self.expect(",", help)?;
        let second = self.command(depth + 1)?;
        self.expect(")", help).map(|()| (first, second))
    }

    fn name(&mut self) -> Parsed<Name> {
        if self.token.is_empty() || self.token.starts_with(SIGNS) {
            return Err(self.expected("a name", "any word without brackets, `,` or `;` is one"));
        }
        self.advance().map(Name::from)
    }

    fn integer(&mut self) -> Parsed<i64> {
        let number = word::parse(self.token).ok_or_else(|| {
            self.expected("an integer of 63 bits", "write one from -2^62 to 2^62 - 1")
        })?;
        self.advance().map(|_| number)
    }
}
