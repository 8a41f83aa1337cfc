//! The tables that sigrok and Saleae Logic export: a row for each sample, or for each change.

mod cells;
mod header;

use eyebox_input::Refusal;

use self::cells::{cells, is_remark};
use super::Timeline;
use super::number::{SECONDS, decimal, timestamp};
use super::text::{EXPORT_AGAIN, Text, quoted};
use crate::SECOND_PS;
use crate::pins::{Level, Levels, Tap};

pub(super) struct Table {
    separator: u8,
    columns: usize,
    time_column: Option<usize>,
    clock: Clock,
    /// A column that holds all channels as one number, and its radix.
    packed: Option<(usize, u32)>,
}

/// How a row's time is found.
#[derive(Clone, Copy)]
enum Clock {
    /// Each row is a sample, unless the file `may_lack_rows` that repeat the one before.
    Rows { hz: u64, may_lack_rows: bool },
    /// The time column goes up by `step` for each sample.
    Counts { hz: u64, step: u64 },
    /// The time column, times ten to this power, is picoseconds.
    Printed { scale: i32 },
}

impl Table {
    /// Reads the rows. Returns the worth of a time's last digit.
    pub fn run(
        &self,
        text: &mut Text,
        taps: &[Tap],
        timeline: &mut Timeline<impl FnMut(u64, Levels)>,
    ) -> Result<u64, Refusal> {
        let mut taps = taps.to_vec();
        taps.sort_by_key(|tap| tap.channel);
        if let Clock::Rows { hz, may_lack_rows } = self.clock {
            return self.run_samples(text, &taps, timeline, hz, may_lack_rows).map(|()| 1);
        }
        let mut last_digit = SECONDS;
        while let Some(row) = text.line()? {
            let row = text.get(row);
            if is_remark(row) {
                continue;
            }
            let mut levels = timeline.levels;
            let cell = self.read_row(row, &taps, &mut levels, text)?;
            let time = match self.clock {
                Clock::Printed { scale } => decimal(cell, scale).or_else(|| timestamp(cell)).map(|time| {
                    last_digit = last_digit.min(time.last_digit);
                    time.value
                }),
                Clock::Counts { hz, step } => decimal(cell, 0).and_then(|count| {
                    last_digit = 0;
                    Some(sample_ps(i64::try_from(count.value).ok()? / step as i64, hz))
                }),
                Clock::Rows { .. } => None,
            };
            let no_time = || text.refuse(format_args!("{} is not a time", quoted(cell)), EXPORT_AGAIN);
            timeline.move_to(time.ok_or_else(no_time)?, text)?;
            timeline.levels = levels;
        }
        Ok(10_u64.pow(last_digit.max(0).unsigned_abs()))
    }

    /// Most rows repeat the one before, and need only be counted.
    fn run_samples(
        &self,
        text: &mut Text,
        taps: &[Tap],
        timeline: &mut Timeline<impl FnMut(u64, Levels)>,
        hz: u64,
        may_lack_rows: bool,
    ) -> Result<(), Refusal> {
        let (mut previous, mut rows) = (Vec::new(), 0);
        let (mut changes, mut hasty_changes, mut last_change) = (0_u64, 0_u64, 0);
        while let Some(row) = text.line()? {
            let row = text.get(row);
            if row != previous {
                if is_remark(row) {
                    continue;
                }
                timeline.move_to(sample_ps(rows, hz), text)?;
                self.read_row(row, taps, &mut timeline.levels, text)?;
                row.clone_into(&mut previous);
                hasty_changes += u64::from(rows == last_change + 1);
                (changes, last_change) = (changes + 1, rows);
            }
            rows += 1;
        }
        if may_lack_rows && hasty_changes * 10 > changes * 9 {
            let cause = "has 0 for every time and has lost its repeated rows, so its times are gone";
            return Err(text.refuse_file(cause, "export it as VCD, or without `dedup`"));
        }
        timeline.move_to(sample_ps(rows, hz), text)
    }

    /// Sets the tapped levels, and returns the time's cell.
    #[inline]
    fn read_row<'a>(&self, row: &'a [u8], taps: &[Tap], levels: &mut Levels, text: &Text) -> Result<&'a [u8], Refusal> {
        let (mut taps, mut time, mut count) = (taps.iter().peekable(), &row[..0], 0);
        for (column, cell) in cells(row, self.separator).enumerate() {
            if column < self.columns || !cell.is_empty() {
                count = column + 1;
            }
            if Some(column) == self.time_column {
                time = cell;
            }
            while let Some(tap) = taps.next_if(|tap| tap.channel == column) {
                let level = self.level(cell, tap).ok_or_else(|| {
                    let cause = format_args!("{} in column {} is not 0 or 1", quoted(cell), column + 1);
                    text.refuse(cause, "mend the line, or leave an analog channel out with --map NAME=none")
                })?;
                levels.set(tap, level);
            }
        }
        if count != self.columns {
            return Err(text.refuse(format_args!("there are {count} cells, not {}", self.columns), EXPORT_AGAIN));
        }
        Ok(time)
    }

    #[inline]
    fn level(&self, cell: &[u8], tap: &Tap) -> Option<Level> {
        let is_high = match (self.packed, cell) {
            (Some((_, radix)), _) => {
                let digits = str::from_utf8(cell).ok()?.replace(' ', "").to_lowercase();
                let digits = digits.strip_prefix(if radix == 2 { "0b" } else { "0x" }).unwrap_or(&digits);
                u64::from_str_radix(digits, radix).ok()? >> tap.bit & 1 == 1
            }
            (None, [char]) => return Level::from_char(*char),
            // A spreadsheet's `1.0`.
            (None, _) => decimal(cell, 6).filter(|number| matches!(number.value, 0 | 1_000_000))?.value > 0,
        };
        Some(if is_high { Level::High } else { Level::Low })
    }
}

fn sample_ps(index: i64, hz: u64) -> i128 {
    i128::from(index) * i128::from(SECOND_PS) / i128::from(hz)
}
