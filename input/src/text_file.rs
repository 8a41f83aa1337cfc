//! Reading text files, however an editor saved them.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::Refusal;

/// Far more than any description needs.
pub(crate) const MAX_BYTES: usize = 1 << 20;
pub(crate) const TOO_LARGE: &str = "it is larger than the limit, 1 MiB";
pub(crate) const WRONG_FILE: &str = "check that this is the file that you meant";

/// Reads a user's text file of at most 1 MiB, as [`decode_text`] does. `kind` is the noun for the refusal, such as
/// `"panel file"`.
pub fn read_text(kind: &str, path: &Path) -> Result<String, Refusal> {
    let refuse = |cause: &str, help| Refusal::new(format!("cannot read the {kind} {}: {cause}", path.display()), help);
    let failed = |error: std::io::Error| refuse(&error.to_string(), "check the path");
    // Opening a pipe would wait for ever.
    if !fs::metadata(path).map_err(failed)?.is_file() {
        return Err(refuse("it is not a regular file", "give a file, not a folder, a pipe or a device"));
    }
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)).map_err(failed)?;
    if bytes.len() > MAX_BYTES {
        return Err(refuse(TOO_LARGE, WRONG_FILE));
    }
    Ok(decode_text(&bytes))
}

/// Whether a panel or a board was given by a file's path, not by a built-in name.
pub fn names_a_file(name: &str) -> bool {
    Path::new(name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// The text in UTF-8 or UTF-16, with any line ends.
///
/// The text of a legacy code page cannot be told from its bytes, so what is not UTF-8 becomes U+FFFD, which a parser
/// must refuse outside comments. The second byte of a GBK character may stay as a letter or a backslash, but it is
/// never one that ends a comment.
pub fn decode_text(bytes: &[u8]) -> String {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked_encoding(bytes), 0));
    let bytes = if encoding == UTF_8 { mend_legacy_spaces(&bytes[mark..]) } else { bytes[mark..].to_vec() };
    encoding.decode_without_bom_handling(&bytes).0.replace("\r\n", "\n").replace('\r', "\n")
}

/// White space of any width, what cannot be seen at all, and the mark that DOS puts at the end of a file.
pub fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' | '\u{1A}')
}

/// Between ASCII characters, GBK's full-width space and Windows' no-break space are taken for spaces.
fn mend_legacy_spaces(bytes: &[u8]) -> Vec<u8> {
    const FULL_WIDTH: [u8; 2] = [0xA1, 0xA1];
    const NO_BREAK: [u8; 1] = [0xA0];
    let runs = bytes.chunk_by(|a, b| a.is_ascii() == b.is_ascii());
    let is_spaces = |run: &[u8]| run == NO_BREAK || run.chunks(2).all(|pair| pair == FULL_WIDTH);
    runs.map(|run| if is_spaces(run) { b" " } else { run }).collect::<Vec<_>>().concat()
}

/// Our files start with an ASCII character, which has a zero byte in UTF-16.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=0x7F, 0, ..] => UTF_16LE,
        [0, 1..=0x7F, ..] => UTF_16BE,
        _ => UTF_8,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_wide_characters_and_line_ends_make_no_difference() {
        let saved: [&[u8]; 7] = [
            b"\xEF\xBB\xBFa\n\xC2\xB0",
            b"a\r\n\xC2\xB0",
            b"a\r\xC2\xB0",
            b"\xFF\xFEa\0\r\0\n\0\xB0\0",
            b"\xFE\xFF\0a\0\n\0\xB0",
            b"a\0\n\0\xB0\0",
            b"\0a\0\n\0\xB0",
        ];
        for bytes in saved {
            assert_eq!(decode_text(bytes), "a\n°", "{bytes:02X?}");
        }
    }

    #[test]
    fn the_spaces_of_legacy_code_pages_are_spaces() {
        assert_eq!(
            decode_text(b"a\xA1\xA1\xA1\xA1=\xA01 # \xB0\xA1\xA1\xB0"),
            "a = 1 # \u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}"
        );
    }

    #[test]
    fn an_endless_file_is_refused() {
        let refusal = read_text("panel file", Path::new("/dev/zero")).unwrap_err();
        assert_eq!(refusal.cause(), "cannot read the panel file /dev/zero: it is not a regular file");
    }
}
