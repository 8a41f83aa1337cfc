//! Value change dumps. IEEE 1364-2005, section 18.
//!
//! The `vcd` crate's parser is not used: it bounds neither words nor declarations, and refuses VHDL's levels.

mod header;

use std::collections::HashMap;

use eyebox_input::Refusal;

use super::Timeline;
use super::number::whole;
use super::text::{EXPORT_AGAIN, Text, quoted};
use crate::pins::{Level, Levels, Tap};

const FEMTOSECONDS_PER_PS: u64 = 1_000;

pub(super) struct Dump {
    tick_fs: u64,
    codes: Codes,
}

/// Numbers the identifiers. Those of one byte, which are most, need no hashing.
struct Codes {
    short: Vec<Option<usize>>,
    long: HashMap<Box<[u8]>, usize>,
    count: usize,
}

impl Codes {
    fn new() -> Self {
        Self { short: vec![None; 256], long: HashMap::new(), count: 0 }
    }

    fn declare(&mut self, code: &[u8]) -> usize {
        let channel = match code {
            [byte] => *self.short[usize::from(*byte)].get_or_insert(self.count),
            _ => *self.long.entry(code.into()).or_insert(self.count),
        };
        self.count = self.count.max(channel + 1);
        channel
    }

    #[inline]
    fn find(&self, code: &[u8], text: &Text) -> Result<usize, Refusal> {
        let channel = if let [byte] = code { self.short[usize::from(*byte)] } else { self.long.get(code).copied() };
        channel.ok_or_else(|| match code {
            [] => text.refuse("a value has no identifier", EXPORT_AGAIN),
            _ => text.refuse(format_args!("no signal has the identifier {}", quoted(code)), EXPORT_AGAIN),
        })
    }
}

impl Dump {
    /// Reads the changes. Returns the worth of a time's last digit.
    pub fn run(
        &self,
        text: &mut Text,
        taps: &[Tap],
        timeline: &mut Timeline<impl FnMut(u64, Levels)>,
    ) -> Result<u64, Refusal> {
        let mut taps_of = vec![Vec::new(); self.codes.count];
        for tap in taps {
            taps_of.get_mut(tap.channel).into_iter().for_each(|taps| taps.push(*tap));
        }
        let (mut value, mut in_section) = (Vec::new(), false);
        while let Some(word) = text.word()? {
            let word = text.get(word);
            let (kind, rest) = (word[0].to_ascii_lowercase(), &word[1..]);
            if let Some(level) = Level::from_char(kind) {
                for tap in &taps_of[self.codes.find(rest, text)?] {
                    timeline.levels.set(tap, if tap.bit == 0 { level } else { extended(level) });
                }
                continue;
            }
            match kind {
                b'#' => {
                    let no_time = || text.refuse(format_args!("{} is not a time", quoted(word)), EXPORT_AGAIN);
                    // Migen and MyHDL may print a whole number as a float.
                    let ticks = whole(rest.strip_suffix(b".0").unwrap_or(rest)).ok_or_else(no_time)?;
                    // Values that come before any time are those of time 0.
                    if timeline.first.is_none() && timeline.levels != Levels::UNKNOWN {
                        timeline.move_to(0, text)?;
                    }
                    timeline.move_to(self.picoseconds(ticks), text)?;
                }
                b'b' | b'r' | b's' => {
                    rest.clone_into(&mut value);
                    let code = text.word()?.unwrap_or_default();
                    for tap in &taps_of[self.codes.find(text.get(code), text)?] {
                        let no_bits = || text.refuse(format_args!("{} is not binary", quoted(&value)), EXPORT_AGAIN);
                        timeline.levels.set(tap, bit(&value, tap.bit).filter(|_| kind == b'b').ok_or_else(no_bits)?);
                    }
                }
                b'$' if rest.eq_ignore_ascii_case(b"end") => in_section = false,
                b'$' if rest.to_ascii_lowercase().starts_with(b"dump") => in_section = true,
                b'$' => drop(header::section(text, false)?),
                _ => {
                    let cause = format_args!("{} is neither a time nor a value", quoted(word));
                    return Err(text.refuse(cause, EXPORT_AGAIN));
                }
            }
        }
        // Some writers never close their first section, so only one that no time follows counts as cut short.
        if in_section && timeline.first.is_none_or(|first_ps| first_ps == timeline.now_ps) {
            return Err(text.refuse("the file ends among its first values", EXPORT_AGAIN));
        }
        Ok(self.tick_fs.div_ceil(FEMTOSECONDS_PER_PS))
    }

    #[inline]
    fn picoseconds(&self, ticks: u64) -> i128 {
        if self.tick_fs.is_multiple_of(FEMTOSECONDS_PER_PS) {
            i128::from(ticks) * i128::from(self.tick_fs / FEMTOSECONDS_PER_PS)
        } else {
            i128::from(ticks) * i128::from(self.tick_fs) / i128::from(FEMTOSECONDS_PER_PS)
        }
    }
}

/// A bit of a vector's value, counted from the right.
#[inline]
fn bit(value: &[u8], bit: usize) -> Option<Level> {
    match value.len().checked_sub(bit + 1) {
        Some(index) => Level::from_char(value[index]),
        None => Level::from_char(*value.first()?).map(extended),
    }
}

/// What stands to the left of a value that begins with `level`. Section 18.2.1.
fn extended(level: Level) -> Level {
    if level == Level::High { Level::Low } else { level }
}
