//! All that the user sees: the result on standard output; progress, warnings and errors on standard error.
//!
//! Nothing else prints, because `println!` panics when its reader has gone.

use std::io::{self, ErrorKind, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

const SPINNER_TEMPLATE: &str = "{spinner} {prefix} ({elapsed}) {wide_msg}";
const SPINNER_TICK: Duration = Duration::from_millis(100);

/// The two output streams. Clones share one spinner.
#[derive(Clone)]
pub struct Console {
    json: bool,
    /// Hidden unless standard error is a terminal.
    spinner: ProgressBar,
    has_answered: Arc<AtomicBool>,
}

impl Console {
    /// With `json`, standard output gets one JSON value and nothing else.
    pub fn new(json: bool) -> Self {
        let style = ProgressStyle::with_template(SPINNER_TEMPLATE).expect("the template is valid");
        Self { json, spinner: ProgressBar::new_spinner().with_style(style), has_answered: Arc::default() }
    }

    /// Announces a long step, which lasts until the next one or the result.
    pub fn step(&self, name: &str) {
        if self.spinner.is_hidden() {
            return self.note(name);
        }
        self.spinner.reset_elapsed();
        self.spinner.set_message("");
        self.spinner.set_prefix(name.to_owned());
        self.spinner.enable_steady_tick(SPINNER_TICK);
    }

    /// Shows how far the step has come. Only a terminal gets this, so it may be called often.
    pub fn detail(&self, text: String) {
        self.spinner.set_message(text);
    }

    /// A line on standard error that stays.
    pub fn note(&self, line: &str) {
        // One write, so that the lines of two runs do not mix. If it fails, there is nowhere to say so.
        let print = || drop(io::stderr().write_all(format!("{line}\n").as_bytes()));
        if self.spinner.prefix().is_empty() { print() } else { self.spinner.suspend(print) }
    }

    /// Prints the command's result: `value` with `--json`, and otherwise `text`.
    pub fn answer(&self, value: &impl Serialize, text: &str) -> Result<()> {
        self.print(&if self.json { crate::text::json(value)? } else { text.to_owned() }).map(drop)
    }

    /// Prints one of many results, on one line. False once nobody reads them.
    pub fn stream(&self, value: &impl Serialize, line: &str) -> Result<bool> {
        self.print(&(if self.json { serde_json::to_string(value)? } else { line.to_owned() } + "\n"))
    }

    /// Prints text that comes before the result. With `--json`, the result stands alone.
    pub fn preface(&self, text: &str) -> Result<()> {
        if self.json { Ok(()) } else { self.print(text).map(drop) }
    }

    fn print(&self, text: &str) -> Result<bool> {
        self.stop_spinner();
        self.has_answered.store(true, Ordering::Relaxed);
        let mut stdout = io::stdout().lock();
        match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
            // The reader has all that it wanted, as in `eyebox panels | head -1`.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
            result => result.map(|()| true).context("cannot write to standard output"),
        }
    }

    /// Says why the command failed. With `--json`, that is also the result, unless there has been one.
    pub fn error(&self, error: &anyhow::Error) {
        self.stop_spinner();
        let message = format!("{error:#}");
        self.note(&format!("error: {message}"));
        if !self.has_answered.load(Ordering::Relaxed) {
            // The first error has been told, and decides the exit status.
            let _ = self.answer(&serde_json::json!({ "error": message }), "");
        }
    }

    fn stop_spinner(&self) {
        if !self.spinner.prefix().is_empty() {
            self.spinner.finish_and_clear();
        }
    }
}
