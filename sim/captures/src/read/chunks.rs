//! A file of any size, a chunk at a time, with the ways of saving it evened out.
//!
//! UTF-16 becomes UTF-8, and every kind of space becomes a plain one. Any other bytes pass as they are: no legacy code
//! page puts a space, a comma or a `$` inside a character, so comments need no decoding.

use std::io::{self, Read};

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use eyebox_input::{decode_text, is_space};

const CHUNK_BYTES: u64 = 1 << 16;
/// A longer run of bytes outside ASCII is text, not padding.
const MAX_SPACE_BYTES: usize = 256;
/// What DOS puts at the end of a file.
const END_MARK: u8 = 0x1A;

pub(super) struct Chunks<'a> {
    source: &'a mut dyn Read,
    has_begun: bool,
    utf16: Option<Decoder>,
    /// The end of the last chunk, if that may be part of a space.
    held: Vec<u8>,
}

impl<'a> Chunks<'a> {
    pub fn new(source: &'a mut dyn Read) -> Self {
        Self { source, has_begun: false, utf16: None, held: Vec::new() }
    }

    /// Appends the next chunk to `text`. False at the end of the file.
    pub fn fetch(&mut self, text: &mut Vec<u8>) -> io::Result<bool> {
        let mut chunk = Vec::with_capacity(CHUNK_BYTES as usize);
        let is_last = (&mut self.source).take(CHUNK_BYTES).read_to_end(&mut chunk)? < CHUNK_BYTES as usize;
        if chunk.is_empty() && self.held.is_empty() {
            return Ok(false);
        }
        let mut chunk = self.narrowed(chunk);
        chunk.splice(..0, self.held.drain(..));
        if chunk.is_ascii() && !chunk.contains(&END_MARK) {
            text.extend(chunk);
            return Ok(true);
        }
        let mut runs = chunk.chunk_by(|&a, &b| is_plain(a) == is_plain(b)).peekable();
        while let Some(run) = runs.next() {
            let may_be_space = !is_plain(run[0]) && run.len() <= MAX_SPACE_BYTES;
            if may_be_space && runs.peek().is_none() && !is_last {
                self.held.extend(run);
            } else if may_be_space && decode_text(run).chars().all(is_space) {
                text.push(b' ');
            } else if let Ok(words) = str::from_utf8(run) {
                text.extend(words.replace(|letter: char| !letter.is_ascii() && is_space(letter), " ").bytes());
            } else {
                text.extend(run);
            }
        }
        Ok(true)
    }

    /// Without a byte-order mark, and not in UTF-16.
    fn narrowed(&mut self, mut chunk: Vec<u8>) -> Vec<u8> {
        if !std::mem::replace(&mut self.has_begun, true) {
            let (encoding, mark_bytes) = Encoding::for_bom(&chunk).unwrap_or(match chunk[..] {
                [1..=0x7F, 0, _, 0, ..] => (UTF_16LE, 0),
                [0, 1..=0x7F, 0, ..] => (UTF_16BE, 0),
                _ => (UTF_8, 0),
            });
            chunk.drain(..mark_bytes);
            self.utf16 = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        }
        let Some(decoder) = &mut self.utf16 else { return chunk };
        // Two bytes become three at most, and a character may be left over from the last chunk.
        let mut narrow = String::with_capacity(2 * chunk.len() + 16);
        let _ = decoder.decode_to_string(&chunk, &mut narrow, false);
        narrow.into_bytes()
    }
}

fn is_plain(byte: u8) -> bool {
    byte.is_ascii() && byte != END_MARK
}
