//! Mends what people type and TOML would refuse. Every line keeps its number.

use super::{MAX_DEPTH, too_deep};
use crate::{Hex, Refusal, is_space};

/// TOML without comments, in two spellings of the same length.
#[derive(Default)]
pub(super) struct Tidied {
    /// With its keys in lower case, so that `[Settings]` and `[settings.pwm]` are one table.
    pub folded: String,
    /// With its keys as they were typed.
    pub spelt: String,
}

#[derive(Default)]
struct Scanner {
    out: Tidied,
    /// The `[` and `{` that are open in a value.
    open: Vec<char>,
    /// A value is due, or has been read. If not, a key is.
    in_value: bool,
    /// The dots of the key that is being read.
    dots: usize,
}

/// A refusal comes with its line.
pub(super) fn tidy(text: &str) -> Result<Tidied, (usize, Refusal)> {
    let (mut scanner, mut rest) = (Scanner::default(), text);
    while let Some(first) = rest.chars().next() {
        let line = |left: usize| text[..text.len() - left].matches('\n').count() + 1;
        let (token, after) = rest.split_at(token_length(first, rest));
        if let Some(at) = token.find(char::REPLACEMENT_CHARACTER).filter(|_| first != '#') {
            let cause = "a character outside a comment is not UTF-8";
            return Err((line(rest.len() - at), Refusal::new(cause, "save the file as UTF-8")));
        }
        scanner.take(first, token, after).map_err(|refusal| (line(rest.len()), refusal))?;
        rest = after;
    }
    Ok(scanner.out)
}

fn is_bare(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || "_-+".contains(letter)
}

fn token_length(first: char, text: &str) -> usize {
    match first {
        '#' => text.find('\n').unwrap_or(text.len()),
        '"' | '\'' => string_length(text.as_bytes()),
        _ if is_bare(first) => text.find(|letter| !is_bare(letter)).unwrap_or(text.len()),
        _ => first.len_utf8(),
    }
}

/// One that is not closed ends with its line, or with the file if it may have several lines.
fn string_length(text: &[u8]) -> usize {
    let quote = text[0];
    let fence = if text.starts_with(&[quote; 3]) { &text[..3] } else { &text[..1] };
    let mut at = fence.len();
    while at < text.len() && (fence.len() == 3 || text[at] != b'\n') {
        if text[at..].starts_with(fence) {
            // Up to two quotes may stand just inside the closing three.
            let most = if fence.len() == 3 { 5 } else { 1 };
            return at + text[at..].iter().take(most).take_while(|&&byte| byte == quote).count();
        }
        at += if quote == b'"' && matches!(text[at..], [b'\\', b'\\' | b'"', ..]) { 2 } else { 1 };
    }
    at
}

impl Scanner {
    fn take(&mut self, first: char, token: &str, after: &str) -> Result<(), Refusal> {
        match first {
            '#' => {}
            '"' | '\'' if self.in_value => self.push(token),
            '"' | '\'' => self.push_quoted_key(first, token),
            _ if is_bare(first) && self.in_value => self.push_bare_value(token, after),
            _ if is_bare(first) => self.push_key(token),
            _ if first != '\n' && is_space(first) => self.push(" "),
            _ if first == '\n' || first.is_ascii_graphic() => self.punctuate(first, token)?,
            _ => {
                return Err(Refusal::new(
                    format!("`{}` (U+{:04X}) is outside quotes and comments", first.escape_debug(), u32::from(first)),
                    "type keys, quotes and punctuation in plain ASCII",
                ));
            }
        }
        Ok(())
    }

    fn punctuate(&mut self, mark: char, token: &str) -> Result<(), Refusal> {
        match mark {
            '\n' if self.open.is_empty() => self.in_value = false,
            '=' => self.in_value = true,
            '[' | '{' if self.in_value => {
                self.open.push(mark);
                self.in_value = mark == '[';
            }
            ']' | '}' => self.in_value = self.open.pop().is_some(),
            ',' => self.in_value = self.open.last() == Some(&'['),
            _ => {}
        }
        self.dots = if mark == '.' { self.dots + 1 } else { 0 };
        if self.open.len().max(self.dots) > MAX_DEPTH {
            return Err(too_deep());
        }
        self.push(token);
        Ok(())
    }

    /// `A8H` and `0XA8` become texts, which may stand for numbers.
    fn push_bare_value(&mut self, word: &str, after: &str) {
        if Hex::marked(word).is_some() && !word.starts_with("0x") && !after.starts_with('[') {
            self.push(&format!("'{word}'"));
        } else if ["true", "false"].iter().any(|switch| word.eq_ignore_ascii_case(switch)) {
            self.push(&word.to_ascii_lowercase());
        } else {
            self.push(word);
        }
    }

    fn push_quoted_key(&mut self, quote: char, token: &str) {
        match token[1..].strip_suffix(quote).filter(|name| !name.contains(['\\', '\n', quote])) {
            Some(name) => self.push_key(&format!("{quote}{}{quote}", name.trim_matches(is_space))),
            None => self.push(token),
        }
    }

    fn push_key(&mut self, key: &str) {
        self.out.folded.push_str(&key.to_ascii_lowercase());
        self.out.spelt.push_str(key);
    }

    fn push(&mut self, token: &str) {
        self.out.folded.push_str(token);
        self.out.spelt.push_str(token);
    }
}
