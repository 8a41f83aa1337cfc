//! A capture's bytes, to be read twice, with progress.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result};
use eyebox_captures::unreadable;
use eyebox_input::Refusal;

use crate::console::Console;

/// A smaller file is read before anyone could read the progress.
const ANNOUNCED_BYTES: u64 = 16 << 20;

pub struct Source<'a> {
    console: &'a Console,
    file: File,
    /// A pipe can be read only once, so `file` is a copy of what has come from it.
    pipe: Option<Box<dyn Read>>,
    stage: &'static str,
    size: Option<u64>,
    done: u64,
}

impl<'a> Source<'a> {
    pub fn open(path: &Path, console: &'a Console) -> Result<Self, Refusal> {
        Self::open_any(path, console).map_err(|error| unreadable(&path.display().to_string(), &error))
    }

    fn open_any(path: &Path, console: &'a Console) -> io::Result<Self> {
        let pipe: Box<dyn Read> = match (path != Path::new("-")).then(|| File::open(path)).transpose()? {
            Some(file) if file.metadata()?.is_file() => {
                let size = Some(file.metadata()?.len());
                return Ok(Self { console, file, pipe: None, stage: "Reading the capture", size, done: 0 });
            }
            Some(file) => Box::new(file),
            None => Box::new(io::stdin()),
        };
        Ok(Self {
            console,
            file: tempfile::tempfile()?,
            pipe: Some(pipe),
            stage: "Reading the pipe",
            size: None,
            done: 0,
        })
    }

    /// Starts the second reading.
    pub fn rewind(&mut self) -> Result<()> {
        (self.pipe, self.stage, self.size, self.done) = (None, "Judging it", Some(self.done), 0);
        self.file.rewind().context("cannot read the capture again")
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match &mut self.pipe {
            Some(pipe) => {
                let count = pipe.read(buffer)?;
                let no_room = |error| io::Error::other(format!("cannot keep a copy in the temporary folder: {error}"));
                self.file.write_all(&buffer[..count]).map_err(no_room)?;
                count
            }
            None => self.file.read(buffer)?,
        };
        let before = self.done;
        self.done += count as u64;
        if (before..self.done).contains(&ANNOUNCED_BYTES) {
            self.console.step(self.stage);
        }
        if self.done > ANNOUNCED_BYTES && before >> 22 != self.done >> 22 {
            let part = |size: u64| format!("{} %", self.done * 100 / size.max(self.done));
            self.console.detail(self.size.map_or_else(|| format!("{} MB", self.done / 1_000_000), part));
        }
        Ok(count)
    }
}
