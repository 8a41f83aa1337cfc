//! What stands above a table's first sample: sigrok's comments, and the columns' labels.

use std::rc::Rc;

use eyebox_input::Refusal;

use super::cells::{cells, is_remark, separator, trimmed};
use super::{Clock, Table};
use crate::read::number::{SECONDS, decimal, timestamp, whole};
use crate::read::text::{EXPORT_AGAIN, Text, printable};
use crate::read::{Header, WHAT_TO_EXPORT, limit_header, parse_rate};
use crate::signal::{Signal, key};

const MAX_COLUMNS: usize = 4096;
const MAX_HEADER_LINES: usize = 10_000;
/// Saleae Logic 1 can pack this many channels into one number.
const PACKED_CHANNELS: usize = 16;

/// Labels that only the output of a protocol decoder has.
const DECODED: [&str; 5] = ["packet id", "start_time", "decoded protocol", "address/data", "i2c-1:"];

/// The label of a time column, and the power of ten that turns it into picoseconds.
#[rustfmt::skip]
const TIME_LABELS: [(&str, i32); 15] = [
    ("times", SECONDS), ("timesec", SECONDS), ("timeseconds", SECONDS), ("timestamp", SECONDS), ("seconds", SECONDS),
    ("timems", 9), ("timeus", 6), ("timeµs", 6), ("timeμs", 6), ("timens", 3), ("timeps", 0),
    ("milliseconds", 9), ("microseconds", 6), ("nanoseconds", 3), ("picoseconds", 0),
];
const COUNT_LABELS: [&str; 3] = ["sample", "samples", "samplenumber"];
/// sigrok's label when the unit is left to follow from the rate.
const BARE_TIME: &str = "time";

/// The lines above the first sample, boiled down.
#[derive(Default)]
struct Preamble {
    /// From sigrok's comment.
    channels: Vec<String>,
    rate_hz: Option<u64>,
    labels: Option<Vec<u8>>,
}

impl Table {
    pub fn open(text: &mut Text, header: &mut Header, given_hz: Option<u64>) -> Result<Self, Refusal> {
        let preamble = Preamble::read(text)?;
        let mut rows = text.ahead().split(|byte| b"\r\n".contains(byte)).filter(|row| !is_remark(row));
        let first_row = rows.next().unwrap_or_default();
        let separator = separator(first_row);
        let split = |row| {
            let mut cells: Vec<&[u8]> = cells(row, separator).take(MAX_COLUMNS + 1).collect();
            cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
            cells
        };
        let rows = [split(first_row), split(rows.next().unwrap_or(first_row))];
        let labels = match &preamble.labels {
            Some(labels) => split(labels).into_iter().map(printable).collect(),
            None => preamble.missing_labels(&rows).ok_or_else(|| {
                text.refuse("nothing says which column is the time", "export it with labels: `-O csv:label=channel`")
            })?,
        };
        if labels.len() > MAX_COLUMNS {
            return Err(text.refuse("there are more than 4096 columns", "export only the panel's signals"));
        }
        let mut times = (0..labels.len()).filter(|&column| is_time(&labels[column]));
        let time_column = times.next();
        if times.next().is_some() {
            return Err(text.refuse("there is more than one time column", "export the digital channels alone"));
        }

        let packed = labels.iter().enumerate().find_map(|(column, label)| Some((column, packed_radix(label)?)));
        header.rate_hz = preamble.rate_hz;
        header.signals = preamble.signals(&labels, time_column, packed.map(|(column, _)| column));
        let time = time_column.map(|column| {
            (key(&labels[column]), rows.each_ref().map(|row| row.get(column).copied().unwrap_or_default()))
        });
        let clock = clock(time, preamble.rate_hz, given_hz).ok_or_else(|| {
            let help = "give the analyser's rate, as in --sample-rate 24MHz";
            text.refuse_file("has no times in a known unit, and does not state its sample rate", help)
        })?;
        Ok(Self { separator, columns: labels.len(), time_column, clock, packed })
    }
}

impl Preamble {
    /// Stops before the first row of samples.
    fn read(text: &mut Text) -> Result<Self, Refusal> {
        let (mut preamble, mut has_time) = (Self::default(), false);
        for _ in 0..MAX_HEADER_LINES {
            limit_header(text)?;
            let Some(line) = text.line()? else { break };
            let row = text.get(line.clone());
            if is_remark(row) {
                preamble.take_remark(&printable(&row.iter().map(spaced).collect::<Vec<_>>()));
                continue;
            }
            let labels: Vec<_> = cells(row, separator(row)).take(MAX_COLUMNS).map(printable).collect();
            // Some analysers call their channels 0, 1, 2.
            let are_names = preamble.labels.is_none() && labels == preamble.channels && labels.len() > 1;
            if is_sample(&labels, has_time) && !are_names {
                text.put_back(line);
                return Ok(preamble);
            }
            let lower = printable(row).to_lowercase();
            if DECODED.iter().any(|label| lower.contains(label)) {
                return Err(text.refuse_file("holds decoded I2C, which has no edges to judge", WHAT_TO_EXPORT));
            }
            // A title may stand above the labels, and a row of units below.
            let names_time = labels.iter().any(|label| is_time(label));
            if names_time || !has_time {
                (preamble.labels, has_time) = (Some(row.to_vec()), names_time);
            }
        }
        Err(if has_time || !preamble.channels.is_empty() {
            text.refuse("no sample follows the header", EXPORT_AGAIN)
        } else {
            text.refuse_file("is neither a VCD file nor a CSV file of samples", WHAT_TO_EXPORT)
        })
    }

    /// A spreadsheet may have cut the remark into cells, and quoted them.
    fn take_remark(&mut self, remark: &str) {
        let Some((topic, value)) = remark.split_once(':') else { return };
        let topic = key(topic);
        if topic.ends_with("samplerate") {
            self.rate_hz = parse_rate(value.trim_matches([',', ';', '"', ' '])).or(self.rate_hz);
        } else if topic.starts_with("channels") {
            let names = value.split([',', ';']).map(|name| printable(trimmed(name.as_bytes())));
            self.channels = names.filter(|name| !name.is_empty()).take(MAX_COLUMNS + 1).collect();
        }
    }

    /// Without labels, sigrok's extra columns are the time, which comes first, and the trigger, which comes last.
    fn missing_labels(&self, [first, second]: &[Vec<&[u8]>; 2]) -> Option<Vec<String>> {
        let extra = if self.channels.is_empty() { 0 } else { first.len().saturating_sub(self.channels.len()) };
        let counts_up = second
            .first()
            .and_then(|cell| if self.rate_hz.is_some() { count(cell) } else { whole(cell) })
            .is_some_and(|time| time > 1);
        let stays_high = |cells: [Option<&&[u8]>; 2]| cells.iter().all(|cell| cell.is_some_and(|cell| cell == b"1"));
        let has_time = match extra {
            0 => self.channels.is_empty() && counts_up,
            1 if counts_up || stays_high([first.last(), second.last()]) => true,
            1 if stays_high([first.first(), second.first()]) => false,
            1 => return None,
            _ => true,
        };
        let label = |column| if column == 0 && has_time { BARE_TIME } else { "logic" }.to_owned();
        Some((0..first.len()).map(label).collect())
    }

    /// sigrok's labels are units unless it is told otherwise, and then its comment has the names.
    fn signals(&self, labels: &[String], time_column: Option<usize>, packed: Option<usize>) -> Vec<Signal> {
        let scope: Rc<str> = Rc::default();
        if let Some(column) = packed {
            let channel = |bit| Signal::new(scope.clone(), &format!("Channel {bit}"), column, 1).at_bit(bit);
            return (0..PACKED_CHANNELS).map(channel).collect();
        }
        let columns = (0..labels.len()).filter(|&column| Some(column) != time_column && !labels[column].is_empty());
        let signal = |(index, column): (usize, usize)| {
            let unnamed = || self.channels.get(index).cloned().unwrap_or_else(|| format!("D{index}"));
            let name = if key(&labels[column]) == "logic" { unnamed() } else { labels[column].clone() };
            Signal::new(scope.clone(), &name, column, 1)
        };
        columns.enumerate().map(signal).collect()
    }
}

/// Tabs separate the names in a remark as commas do.
fn spaced(byte: &u8) -> u8 {
    if *byte == b'\t' { b',' } else { *byte }
}

/// Below the labels any number marks a sample, so that one with a damaged time is not taken for a row of units.
fn is_sample(cells: &[String], is_below_labels: bool) -> bool {
    let is_number = |cell: &String| decimal(cell.as_bytes(), 0).or_else(|| timestamp(cell.as_bytes())).is_some();
    cells.iter().filter(|cell| !cell.is_empty()).take(if is_below_labels { MAX_COLUMNS } else { 1 }).any(is_number)
}

/// As a spreadsheet may write one: `41`, `41.0` or `4.1E+01`.
fn count(cell: &[u8]) -> Option<u64> {
    const PARTS: i128 = 1_000_000_000_000;
    decimal(cell, 12)
        .filter(|number| number.value % PARTS == 0)
        .and_then(|number| (number.value / PARTS).try_into().ok())
}

fn is_time(label: &str) -> bool {
    let label = key(label);
    label == BARE_TIME || COUNT_LABELS.contains(&&*label) || TIME_LABELS.iter().any(|(known, _)| *known == label)
}

fn packed_radix(label: &str) -> Option<u32> {
    [("datahex", 16), ("datadec", 10), ("databin", 2)]
        .iter()
        .find(|(known, _)| *known == key(label))
        .map(|known| known.1)
}

/// `time` is the time column's label and its first two cells. `None` if the rate is needed and unknown.
fn clock(time: Option<(String, [&[u8]; 2])>, stated_hz: Option<u64>, given_hz: Option<u64>) -> Option<Clock> {
    let rows = |may_lack_rows| Some(Clock::Rows { hz: given_hz.or(stated_hz)?, may_lack_rows });
    let Some((label, cells)) = time else { return rows(false) };
    // Only sigrok states a rate, and it prints whole numbers.
    let counts = cells.map(if stated_hz.is_some() { count } else { whole });
    let scale = TIME_LABELS.iter().find(|(known, _)| *known == label).map(|&(_, scale)| scale);
    // libsigrok 0.5 prints every time as 0 when it converts a file.
    if counts == [Some(0); 2] && scale.is_none() {
        return rows(true);
    }
    if COUNT_LABELS.contains(&&*label) {
        return Some(Clock::Counts { hz: given_hz.or(stated_hz)?, step: 1 });
    }
    let is_sigroks = counts.iter().all(Option::is_some) && (scale.is_none() || label.ends_with("seconds"));
    let Some(hz) = stated_hz.or(given_hz).filter(|_| is_sigroks) else {
        return scale.or((!is_sigroks).then_some(SECONDS)).map(|scale| Clock::Printed { scale });
    };
    // sigrok's unit is the largest of 1 s, 1 ms, 1 µs and so on that is no longer than a sample. Version 0.5 starts
    // at one period and adds that up, rounded down: 41 ns at 24 MHz. Later ones start at 0, and do not drift.
    let thousands = (0..4).find(|&thousands| 1000_u64.pow(thousands) >= hz).unwrap_or(4);
    let (step, own_scale) = (1000_u64.pow(thousands) / hz, SECONDS - 3 * thousands as i32);
    let scale = scale.unwrap_or(own_scale);
    Some(if counts[0] == Some(step) && scale == own_scale {
        Clock::Counts { hz, step }
    } else {
        Clock::Printed { scale }
    })
}
