//! Tells the formats apart, and turns each into the levels of the pins over time.

mod chunks;
mod csv;
mod number;
mod text;
mod vcd;

use std::io::Read;

use eyebox_input::Refusal;
use serde::Serialize;

pub use self::number::parse_rate;
use self::text::{EXPORT_AGAIN, Text};
use crate::SECOND_PS;
use crate::pins::{Levels, Tap};
use crate::signal::Signal;

const DAY_PS: i128 = 86_400 * SECOND_PS as i128;
/// Far below where picoseconds overflow.
const MAX_DAYS: i128 = 30;
const MAX_HEADER_BYTES: u64 = 64 << 20;

const WHAT_TO_EXPORT: &str = "export the lines' levels as VCD or CSV. sigrok: `sigrok-cli -i FILE.sr -O vcd -o \
    FILE.vcd`, or Export in PulseView. Saleae Logic: File > Export Raw Data, as CSV";

/// A kind of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// A value change dump.
    Vcd,
    /// A table, as sigrok and Saleae Logic export.
    Csv,
}

/// What a file says before its first level.
#[derive(Default)]
pub(crate) struct Header {
    pub signals: Vec<Signal>,
    pub rate_hz: Option<u64>,
    /// A simulator wrote it, so its times were not sampled.
    pub is_simulated: bool,
}

/// What is known of a file's times once it has been read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    /// The file's own time for our time 0.
    pub origin_ps: i64,
    pub first_ps: u64,
    pub last_ps: u64,
    /// The worth of a time's last digit.
    pub digit_ps: u64,
}

pub(crate) struct Reader<'a> {
    pub header: Header,
    text: Text<'a>,
    body: Body,
}

enum Body {
    Vcd(vcd::Dump),
    Csv(csv::Table),
}

impl<'a> Reader<'a> {
    /// Reads the header. `rate_hz` is the user's word, for a table that counts samples.
    pub fn open(name: &'a str, source: &'a mut dyn Read, rate_hz: Option<u64>) -> Result<Self, Refusal> {
        let mut text = Text::new(name, source)?;
        if let Some((kind, help)) = foreign_kind(text.ahead()) {
            return Err(text.refuse_file(format_args!("is {kind}"), help));
        }
        let mut header = Header::default();
        let body = if is_vcd(text.ahead()) {
            Body::Vcd(vcd::Dump::open(&mut text, &mut header)?)
        } else {
            Body::Csv(csv::Table::open(&mut text, &mut header, rate_hz)?)
        };
        Ok(Self { header, text, body })
    }

    pub fn format(&self) -> Format {
        if matches!(self.body, Body::Vcd(_)) { Format::Vcd } else { Format::Csv }
    }

    /// Gives `sink` each time in the file once, in order, with the levels from then on.
    pub fn run(mut self, taps: &[Tap], sink: impl FnMut(u64, Levels)) -> Result<Span, Refusal> {
        let mut timeline = Timeline { sink, levels: Levels::UNKNOWN, first: None, zero_ps: 0, now_ps: 0 };
        let digit_ps = match &self.body {
            Body::Vcd(dump) => dump.run(&mut self.text, taps, &mut timeline)?,
            Body::Csv(table) => table.run(&mut self.text, taps, &mut timeline)?,
        };
        let Timeline { mut sink, levels, first: Some(first_ps), zero_ps, now_ps } = timeline else {
            return Err(self.text.refuse("the file ends before its first sample", EXPORT_AGAIN));
        };
        sink(now_ps, levels);
        let origin_ps = if (-DAY_PS..0).contains(&zero_ps) { zero_ps as i64 } else { 0 };
        Ok(Span { origin_ps, first_ps, last_ps: now_ps, digit_ps })
    }
}

/// Puts a file's times on an axis that is never negative, and merges all that happens at one time.
struct Timeline<F> {
    sink: F,
    levels: Levels,
    first: Option<u64>,
    zero_ps: i128,
    now_ps: u64,
}

impl<F: FnMut(u64, Levels)> Timeline<F> {
    #[inline]
    fn move_to(&mut self, file_ps: i128, text: &Text) -> Result<(), Refusal> {
        if self.first.is_none() {
            self.zero_ps = if (0..DAY_PS).contains(&file_ps) { 0 } else { file_ps };
            self.now_ps = (file_ps - self.zero_ps) as u64;
            self.first = Some(self.now_ps);
        }
        let time_ps = file_ps - self.zero_ps;
        if time_ps < self.now_ps.into() {
            return Err(text.refuse("the time runs backwards", EXPORT_AGAIN));
        }
        if time_ps > MAX_DAYS * DAY_PS {
            return Err(text.refuse(format_args!("the time is beyond {MAX_DAYS} days"), "check the unit of the times"));
        }
        if time_ps > self.now_ps.into() {
            (self.sink)(self.now_ps, self.levels);
            self.now_ps = time_ps as u64;
        }
        Ok(())
    }
}

fn foreign_kind(start: &[u8]) -> Option<(&'static str, &'static str)> {
    Some(match start {
        [b'P', b'K', 3, 4, ..] => ("an archive, such as a sigrok session (.sr) or a Saleae one (.sal)", WHAT_TO_EXPORT),
        [0x1F, 0x8B, ..] => ("compressed with gzip", "unpack it first, or pipe it: `zcat FILE | eyebox check -`"),
        [0, 0, 0, 0, 0, 0, 0, 1, 0x49, ..] => ("an FST dump", "convert it with GTKWave's fst2vcd"),
        _ if start.starts_with(b"<SALEAE>") => ("a binary export of Saleae Logic", WHAT_TO_EXPORT),
        _ if start.starts_with(b"GHDLwave") => ("a GHW dump", "run GHDL with --vcd=FILE.vcd"),
        _ if start.iter().take(256).any(|&byte| byte == 0) => ("not a text file", WHAT_TO_EXPORT),
        [] => ("empty", WHAT_TO_EXPORT),
        _ => return None,
    })
}

/// sigrok-cli may print a line of its own before the dump.
fn is_vcd(start: &[u8]) -> bool {
    let mut lines = start.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    lines.find(|line| !line.is_empty() && !is_meta(line)).is_some_and(|line| line.starts_with(b"$"))
}

fn is_meta(line: &[u8]) -> bool {
    line.get(..4).is_some_and(|start| start.eq_ignore_ascii_case(b"META"))
}

fn limit_header(text: &Text) -> Result<(), Refusal> {
    if text.bytes_read() > MAX_HEADER_BYTES {
        return Err(text.refuse("the header is longer than 64 MiB", "export only the panel's signals"));
    }
    Ok(())
}
