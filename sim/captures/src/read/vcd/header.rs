//! The declarations of a value change dump.

use std::rc::Rc;

use eyebox_input::Refusal;

use super::{Codes, Dump};
use crate::read::number::{decimal, whole};
use crate::read::text::{EXPORT_AGAIN, Text, printable, quoted};
use crate::read::{Header, is_meta, limit_header, parse_rate};
use crate::signal::Signal;

const MAX_DECLARATIONS: usize = 200_000;
const MAX_NAME_BYTES: usize = 16 << 20;
const MAX_SCOPE_DEPTH: usize = 64;
/// The rest of a longer section, which can only be a comment, is passed over.
const MAX_SECTION_BYTES: usize = 4096;
const DUMP_LESS: &str = "dump only the panel's signals, as with $dumpvars(1, your_test_bench)";

/// How these name themselves in `$version`.
const SIMULATORS: [&str; 14] = [
    "eyebox", "icarus", "verilat", "ghdl", "nvc", "modelsim", "questa", "vcs", "xmsim", "ncsim", "vivado", "riviera",
    "yosys", "myhdl",
];
const UNITS_FS: [(&str, i32); 7] = [("fs", 0), ("ps", 3), ("ns", 6), ("us", 9), ("µs", 9), ("ms", 12), ("s", 15)];
const NOT_LOGIC: [&str; 5] = ["real", "realtime", "string", "event", "parameter"];

impl Dump {
    pub fn open(text: &mut Text, header: &mut Header) -> Result<Self, Refusal> {
        let (mut codes, mut tick_fs) = (Codes::new(), None);
        let mut scopes: Vec<Rc<str>> = Vec::new();
        let (mut declarations, mut name_bytes) = (0, 0);
        loop {
            limit_header(text)?;
            let word = text.word()?.ok_or_else(|| text.refuse("the file ends before $enddefinitions", EXPORT_AGAIN))?;
            let keyword = text.get(word).to_ascii_lowercase();
            if is_meta(&keyword) {
                text.line()?;
                continue;
            }
            if !keyword.starts_with(b"$") || keyword == b"$end" {
                return Err(text.refuse(format_args!("{} is not a declaration", quoted(&keyword)), EXPORT_AGAIN));
            }
            let words = section(text, true)?;
            let phrase = || printable(&words.join(&b' ')).to_lowercase();
            let scope = scopes.last().cloned().unwrap_or_default();
            match &keyword[..] {
                b"$enddefinitions" => break,
                b"$timescale" => tick_fs = Some(timescale(&phrase(), text)?),
                b"$version" => header.is_simulated = SIMULATORS.iter().any(|name| phrase().contains(name)),
                b"$comment" => header.rate_hz = header.rate_hz.or(acquisition_rate(&phrase())),
                b"$upscope" => drop(scopes.pop()),
                b"$scope" => {
                    let name = words.get(1).map(|name| printable(name)).unwrap_or_default();
                    scopes.push(format!("{scope}{name}.").into());
                    (declarations, name_bytes) = (declarations + 1, name_bytes + scope.len() + name.len());
                }
                b"$var" => {
                    let signal = variable(&words, scope, &mut codes)
                        .ok_or_else(|| text.refuse("a $var lacks its type, size, identifier or name", EXPORT_AGAIN))?;
                    let path_bytes = signal.as_ref().map_or(0, Signal::bytes_of_its_own);
                    (declarations, name_bytes) = (declarations + 1, name_bytes + words[2].len() + path_bytes);
                    header.signals.extend(signal);
                }
                _ => {}
            }
            let excess = [
                (declarations > MAX_DECLARATIONS, "there are more than 200,000 declarations"),
                (name_bytes > MAX_NAME_BYTES, "the names take more than 16 MiB"),
                (scopes.len() > MAX_SCOPE_DEPTH, "the scopes are more than 64 deep"),
            ];
            if let Some((_, cause)) = excess.iter().find(|(is_beyond, _)| *is_beyond) {
                return Err(text.refuse(cause, DUMP_LESS));
            }
        }
        let help = "add a line such as `$timescale 1 ns $end` at the top";
        Ok(Self { tick_fs: tick_fs.ok_or_else(|| text.refuse("no $timescale has come", help))?, codes })
    }
}

/// The words up to `$end`.
pub(super) fn section(text: &mut Text, in_header: bool) -> Result<Vec<Vec<u8>>, Refusal> {
    let (mut words, mut bytes) = (Vec::new(), 0);
    loop {
        let word = text.word()?.ok_or_else(|| text.refuse("the file ends before a section's $end", EXPORT_AGAIN))?;
        let word = text.get(word);
        if word.eq_ignore_ascii_case(b"$end") {
            return Ok(words);
        }
        if bytes + word.len() <= MAX_SECTION_BYTES {
            words.push(word.to_vec());
        }
        bytes = (bytes + word.len()).min(MAX_SECTION_BYTES);
        if in_header {
            limit_header(text)?;
        }
    }
}

/// The inner `None` is a variable that holds no levels.
fn variable(words: &[Vec<u8>], scope: Rc<str>, codes: &mut Codes) -> Option<Option<Signal>> {
    let [kind, width, code, name @ ..] = words else { return None };
    // A `$var` among the words means that the one before it has lost its `$end`.
    if name.is_empty() || name.iter().any(|word| word.eq_ignore_ascii_case(b"$var")) {
        return None;
    }
    let (width, channel) = (u32::try_from(whole(width)?).ok()?, codes.declare(code));
    let is_logic = width > 0 && !NOT_LOGIC.iter().any(|other| kind.eq_ignore_ascii_case(other.as_bytes()));
    Some(is_logic.then(|| Signal::new(scope, &printable(&name.join(&b' ')), channel, width)))
}

fn timescale(phrase: &str, text: &Text) -> Result<u64, Refusal> {
    let in_unit = |(unit, scale): &(&str, i32)| decimal(phrase.strip_suffix(unit)?.trim().as_bytes(), *scale);
    let tick_fs = UNITS_FS.iter().find_map(in_unit).and_then(|tick| u64::try_from(tick.value).ok());
    tick_fs.filter(|tick_fs| (1..=10_u64.pow(17)).contains(tick_fs)).ok_or_else(|| {
        text.refuse(format_args!("{} is not a timescale", quoted(phrase.as_bytes())), "write one such as `10 ns`")
    })
}

/// sigrok's comment: `Acquisition with 2/8 channels at 24 MHz`.
fn acquisition_rate(comment: &str) -> Option<u64> {
    let rate = comment.split_once("acquisition with")?.1.split_once(" at ")?.1;
    parse_rate(rate.split_once("hz")?.0)
}
