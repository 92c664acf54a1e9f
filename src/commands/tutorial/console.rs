//! Waiting for the learner, who may type a line or save a file.

use std::io::{self, BufRead, IsTerminal};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};

use colored::Colorize;

use crate::commands::watcher::{GLANCE, Watcher};
use crate::terminal::{self, one_line};

/// Back to the start of the line above, and erase it.
const ERASE_PROMPT: &str = "\x1b[A\r\x1b[K";

pub(super) enum Event {
    Line(String),
    Saved,
    /// The input has ended, or the learner has asked to stop.
    Quit,
}

pub(super) struct Console {
    lines: Receiver<Vec<u8>>,
    /// Whether somebody types, and reads as it goes.
    is_attended: bool,
}

impl Console {
    pub(super) fn new() -> Console {
        let (sender, lines) = sync_channel(0);
        std::thread::spawn(move || {
            io::stdin().lock().split(b'\n').map_while(Result::ok).try_for_each(|it| sender.send(it))
        });
        Console { lines, is_attended: io::stdin().is_terminal() && io::stdout().is_terminal() }
    }

    pub(super) fn ask(&self, prompt: &str, mut watcher: Option<&mut Watcher>) -> io::Result<Event> {
        terminal::print(prompt)?;
        let event = loop {
            match self.lines.recv_timeout(GLANCE) {
                Ok(bytes) => return self.take(String::from_utf8_lossy(&bytes).trim()),
                Err(RecvTimeoutError::Disconnected) => break Event::Quit,
                Err(_) if watcher.as_mut().is_some_and(|it| it.is_saved()) => break Event::Saved,
                Err(_) => {}
            }
        };
        terminal::print("\n").map(|()| event)
    }

    fn take(&self, line: &str) -> io::Result<Event> {
        // No terminal has echoed it.
        if !self.is_attended {
            terminal::print(&(one_line(line) + "\n"))?;
        }
        Ok(match command(line).as_str() {
            "quit" | "exit" | "q" => Event::Quit,
            _ => Event::Line(line.to_owned()),
        })
    }

    /// How many lines a reader sees at once, beside a prompt.
    pub(super) fn rows(&self) -> usize {
        terminal_size::terminal_size()
            .map_or(24, |(_, height)| usize::from(height.0))
            .saturating_sub(1)
    }

    /// Gives a reader time, and tells whether to go on. A pipe holds only answers.
    pub(super) fn pause(&self, prompt: &str) -> io::Result<bool> {
        if !self.is_attended {
            return Ok(true);
        }
        let event = self.ask(&format!("{} ", prompt.dimmed()), None)?;
        if colored::control::SHOULD_COLORIZE.should_colorize() {
            terminal::print(ERASE_PROMPT)?;
        }
        Ok(!matches!(event, Event::Quit))
    }
}

/// A line as a command, which may have a colon as in the REPL.
pub(super) fn command(line: &str) -> String {
    line.trim_start_matches(':').to_lowercase()
}
