//! A file of any size as lines or words.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::Read;
use std::ops::Range;

use encoding_rs::{GBK, WINDOWS_1252};
use eyebox_input::Refusal;

use super::chunks::Chunks;

/// The longest line of a CSV file, and the longest word of a VCD file.
const MAX_PIECE_BYTES: usize = 1 << 20;
const MAX_QUOTED_CHARS: usize = 40;

pub(crate) const EXPORT_AGAIN: &str = "the file is damaged or cut short there; export it again, or mend that line";

pub(crate) struct Text<'a> {
    name: &'a str,
    chunks: Chunks<'a>,
    buffer: Vec<u8>,
    /// Where the unread part of `buffer` begins.
    at: usize,
    /// Bytes that have left the buffer.
    passed: u64,
    /// The line that `at` is in, and that of the last piece.
    next_line: u64,
    line: u64,
    after_return: bool,
}

impl<'a> Text<'a> {
    pub fn new(name: &'a str, source: &'a mut dyn Read) -> Result<Self, Refusal> {
        let (chunks, buffer) = (Chunks::new(source), Vec::new());
        let mut text = Self { name, chunks, buffer, at: 0, passed: 0, next_line: 1, line: 1, after_return: false };
        text.refill()?;
        Ok(text)
    }

    /// Some of what comes next: at the start, the first chunk.
    pub fn ahead(&self) -> &[u8] {
        &self.buffer[self.at..]
    }

    pub fn bytes_read(&self) -> u64 {
        self.passed + self.at as u64
    }

    /// The bytes of the last line or word.
    #[inline]
    pub fn get(&self, piece: Range<usize>) -> &[u8] {
        &self.buffer[piece]
    }

    /// The next line that is not empty.
    #[inline]
    pub fn line(&mut self) -> Result<Option<Range<usize>>, Refusal> {
        self.piece("line", |byte| byte == b'\n' || byte == b'\r')
    }

    #[inline]
    pub fn word(&mut self) -> Result<Option<Range<usize>>, Refusal> {
        self.piece("word", |byte| byte.is_ascii_whitespace())
    }

    /// Makes the last piece the next one again.
    pub fn put_back(&mut self, piece: Range<usize>) {
        self.at = piece.start;
    }

    /// A refusal that points at the last line or word.
    #[cold]
    pub fn refuse(&self, cause: impl Display, help: impl Into<String>) -> Refusal {
        Refusal::new(format!("{}, line {}: {cause}", self.name, self.line), help)
    }

    /// A refusal of the file as a whole. `cause` follows its name.
    pub fn refuse_file(&self, cause: impl Display, help: impl Into<String>) -> Refusal {
        Refusal::new(format!("{} {cause}", self.name), help)
    }

    #[inline]
    fn piece(&mut self, kind: &str, is_gap: impl Fn(u8) -> bool) -> Result<Option<Range<usize>>, Refusal> {
        loop {
            match self.buffer.get(self.at) {
                Some(&byte) if is_gap(byte) => {
                    self.next_line += u64::from(byte == b'\r' || byte == b'\n' && !self.after_return);
                    self.after_return = byte == b'\r';
                    self.at += 1;
                }
                Some(_) => break,
                None => {
                    if !self.refill()? {
                        return Ok(None);
                    }
                }
            }
        }
        (self.line, self.after_return) = (self.next_line, false);
        let mut length = 0;
        loop {
            let rest = &self.buffer[self.at + length..];
            let gap = rest.iter().position(|&byte| is_gap(byte));
            length += gap.unwrap_or(rest.len());
            if length > MAX_PIECE_BYTES {
                let help = "check that this is the file that you meant";
                return Err(self.refuse(format_args!("a {kind} is longer than 1 MiB"), help));
            }
            if gap.is_some() || !self.refill()? {
                self.at += length;
                return Ok(Some(self.at - length..self.at));
            }
        }
    }

    /// Drops what has been read and fetches more. False at the end of the file.
    #[cold]
    fn refill(&mut self) -> Result<bool, Refusal> {
        self.buffer.drain(..self.at);
        self.passed += std::mem::take(&mut self.at) as u64;
        self.chunks.fetch(&mut self.buffer).map_err(|error| crate::unreadable(self.name, &error))
    }
}

/// Text from the file, decoded and made safe for a terminal.
pub(crate) fn printable(bytes: &[u8]) -> String {
    // Chinese comes in pairs of high bytes; a Western code page's `µ` or `é` stands alone.
    let is_paired = || bytes.split(u8::is_ascii).all(|run| run.len().is_multiple_of(2));
    let legacy = |_| if is_paired() { GBK } else { WINDOWS_1252 }.decode_without_bom_handling(bytes).0;
    str::from_utf8(bytes).map_or_else(legacy, Cow::from).replace(char::is_control, "\u{FFFD}")
}

/// The same, cut short and in backquotes.
pub(crate) fn quoted(bytes: &[u8]) -> String {
    let text = printable(bytes);
    let cut = text.char_indices().nth(MAX_QUOTED_CHARS);
    cut.map_or_else(|| format!("`{text}`"), |(end, _)| format!("`{}…`", &text[..end]))
}
