//! Scripts as vendors write them: `regw`, `mipi.write` and `delay`. Panel files use the same notation.

use std::time::Duration;

use eyebox_input::{Hex, is_space, nearest};
use serde::Deserialize;

use crate::notation::typed_number;
use crate::{Command, Step};

/// What the firmware can send in one command.
pub(super) const MAX_PARAMETERS: usize = 240;
const MAX_DELAY_MS: u64 = 10_000;
/// A simulation sits through all of them.
const MAX_DELAYS: Duration = Duration::from_secs(60);
/// More than the firmware holds, even with a line for each byte.
const MAX_STEPS: usize = 4096;

const KEYWORDS: [&str; 3] = ["regw", "mipi.write", "delay"];

/// The data types that write, with the bytes that each carries. The long ones carry any number.
const WRITE_TYPES: [(u8, Option<usize>); 6] =
    [(0x05, Some(1)), (0x15, Some(2)), (0x39, None), (0x13, Some(1)), (0x23, Some(2)), (0x29, None)];

/// A script in a panel file.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Steps(pub Vec<Step>);

impl TryFrom<String> for Steps {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let lines = parse(&text).map_err(|Mistake { line, cause }| format!("line {line} of this script: {cause}"))?;
        Ok(Self(lines.into_iter().map(|line| line.step).collect()))
    }
}

impl Steps {
    pub fn commands(&self) -> impl Iterator<Item = &Command> {
        commands(&self.0)
    }

    pub fn writes(&self, address: u16) -> bool {
        self.commands().any(|command| command.address == address)
    }
}

pub(super) fn commands(steps: &[Step]) -> impl Iterator<Item = &Command> {
    steps.iter().filter_map(|step| if let Step::Send(command) = step { Some(command) } else { None })
}

/// A write that is not read back, and has no purpose yet.
pub(super) fn send(address: u16, values: Vec<u8>) -> Step {
    Step::Send(Command { address, values, data_type: None, read_back: false, purpose: String::new() })
}

/// A step, and the line that it is on, from 1.
pub(super) struct Line {
    pub number: usize,
    pub step: Step,
}

pub(super) struct Mistake {
    pub line: usize,
    pub cause: String,
}

#[derive(Clone, Copy)]
enum Keyword {
    Regw,
    MipiWrite,
    Delay,
    /// As in a datasheet's table: `6C00H 0x70`.
    Register(u16),
}

impl Keyword {
    fn parse(word: &str) -> Option<Self> {
        match word {
            "regw" => Some(Self::Regw),
            "mipi.write" => Some(Self::MipiWrite),
            "delay" | "delayms" | "delay_ms" => Some(Self::Delay),
            _ => Hex::marked(word).filter(|hex| hex.digits == 4)?.fit().map(Self::Register),
        }
    }
}

/// A line may hold several steps, as text that was copied from a table does.
pub(super) fn parse(text: &str) -> Result<Vec<Line>, Mistake> {
    let (mut lines, mut delays) = (Vec::new(), Duration::ZERO);
    for (line, text) in (1..).zip(without_comments(text)?.lines()) {
        let (words, mistake) = (words(text), |cause| Mistake { line, cause });
        let mut rest = &words[..];
        while !rest.is_empty() {
            let statement;
            (statement, rest) = rest.split_at(statement_length(rest));
            let step = step(statement).map_err(mistake)?;
            if let Step::Wait(time) = step {
                delays += time;
            }
            if delays > MAX_DELAYS {
                return Err(mistake(format!("the delays add up to more than {} s", MAX_DELAYS.as_secs())));
            }
            if lines.len() == MAX_STEPS {
                return Err(mistake(format!("the script has more than {MAX_STEPS} steps")));
            }
            lines.push(Line { number: line, step });
        }
    }
    Ok(lines)
}

/// Up to the next keyword. `0x0070` may be a value, so it is a register only after another such register's value.
fn statement_length(words: &[String]) -> usize {
    let is_next = |&at: &usize| {
        Keyword::parse(&words[at]).is_some() && (!words[at].starts_with("0x") || (at > 1 && words[0].starts_with("0x")))
    };
    (1..words.len()).find(is_next).unwrap_or(words.len())
}

/// Keeps every line end, so that lines keep their numbers.
fn without_comments(text: &str) -> Result<String, Mistake> {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some(next) = rest.chars().next() {
        // A semicolon ends a step if another follows it, and starts a comment otherwise.
        let between_steps = |after: &str| {
            let is_blank = |letter| letter != '\n' && is_space(letter);
            let mut next = after.trim_start_matches(is_blank).split(|end| is_space(end) || "(,;".contains(end));
            let follows_step = kept.trim_end_matches(is_blank).ends_with(|last| last != '\n');
            // A remark may well start with a number such as `0x5100`.
            let first = next.next().unwrap_or_default().to_ascii_lowercase();
            let is_remark =
                first.starts_with("0x") && next.find(|word| !word.is_empty()).is_none_or(|word| byte(word).is_err());
            follows_step && !is_remark && Keyword::parse(&first).is_some()
        };
        let starts_comment = ["//", "#", "--"].iter().any(|mark| rest.starts_with(mark))
            || rest.strip_prefix(';').is_some_and(|after| !between_steps(after));
        if starts_comment {
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
        } else if let Some(inside) = rest.strip_prefix("/*") {
            let Some((comment, after)) = inside.split_once("*/") else {
                return Err(Mistake { line: kept.matches('\n').count() + 1, cause: "`/*` has no `*/`".to_owned() });
            };
            kept.push(' ');
            kept.extend(comment.matches('\n'));
            rest = after;
        } else {
            kept.push(next);
            rest = &rest[next.len_utf8()..];
        }
    }
    Ok(kept)
}

/// In lower case, with `0x 16` mended.
fn words(line: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let is_gap = |letter: char| is_space(letter) || "(),;".contains(letter);
    for word in line.to_ascii_lowercase().split(is_gap).filter(|word| !word.is_empty()) {
        match words.last_mut() {
            Some(last) if last == "0x" => last.push_str(word),
            _ => words.push(word.to_owned()),
        }
    }
    words
}

fn step(statement: &[String]) -> Result<Step, String> {
    let (first, arguments) = (&statement[0], &statement[1..]);
    let keyword = Keyword::parse(first).ok_or_else(|| {
        let nearest = nearest(first, KEYWORDS).filter(|_| Hex::marked(first).is_none());
        let hint = nearest.map(|word| format!("; the nearest is `{word}`")).unwrap_or_default();
        format!("{} is not regw, mipi.write or delay{hint}", quoted(first))
    })?;
    let bytes = || arguments.iter().map(|word| byte(word)).collect::<Result<Vec<_>, _>>();
    let (address, values, data_type) = match keyword {
        Keyword::Delay => return delay(arguments),
        Keyword::Register(_) if arguments.is_empty() && first.starts_with("0x") => {
            return Err(format!("register {} has no value", quoted(first)));
        }
        Keyword::Register(address) => (address, bytes()?, None),
        Keyword::Regw => match &bytes()?[..] {
            [code, parameters @ ..] => (u16::from(*code) << 8, parameters.to_vec(), None),
            [] => return Err("regw has no command".to_owned()),
        },
        Keyword::MipiWrite => match &bytes()?[..] {
            [data_type, code, parameters @ ..] => {
                check_type(*data_type, 1 + parameters.len())?;
                (u16::from(*code) << 8, parameters.to_vec(), Some(*data_type))
            }
            _ => return Err("mipi.write needs a data type and a command".to_owned()),
        },
    };
    if values.len() > MAX_PARAMETERS {
        return Err(format!("the command has {} parameters; the firmware sends {MAX_PARAMETERS}", values.len()));
    }
    Ok(Step::Send(Command { address, values, data_type, read_back: false, purpose: String::new() }))
}

fn check_type(data_type: u8, bytes: usize) -> Result<(), String> {
    match WRITE_TYPES.iter().find(|(own, _)| *own == data_type) {
        None => {
            let known = crate::register::hex_list(&WRITE_TYPES.map(|(own, _)| own));
            Err(format!("data type {data_type:#04X} is none of the writes, {known}"))
        }
        Some((_, Some(count))) if *count != bytes => {
            Err(format!("data type {data_type:#04X} carries {count} of the {bytes} bytes after it"))
        }
        Some(_) => Ok(()),
    }
}

fn delay(arguments: &[String]) -> Result<Step, String> {
    let number = match arguments {
        [number] => number.strip_suffix("ms").unwrap_or(number),
        [number, unit] if unit == "ms" => number,
        _ => "",
    };
    let ms = typed_number(number).filter(|&ms| ms <= MAX_DELAY_MS);
    ms.map(|ms| Step::Wait(Duration::from_millis(ms)))
        .ok_or_else(|| format!("delay takes one whole number of milliseconds, up to {MAX_DELAY_MS}"))
}

/// A bare number of two digits could be decimal.
fn byte(word: &str) -> Result<u8, String> {
    let value = Hex::marked(word).or(Hex::parse(word).filter(|hex| hex.digits == 1)).and_then(Hex::fit);
    value.ok_or_else(|| format!("{} is not a byte from 0x00 to 0xFF", quoted(word)))
}

/// Short and printable, whatever the file holds.
fn quoted(word: &str) -> String {
    format!("`{}`", word.chars().take(24).flat_map(char::escape_debug).collect::<String>())
}
