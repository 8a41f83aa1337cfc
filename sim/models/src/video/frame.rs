//! What is measured of one frame.

use serde::Serialize;

use super::Moment;
use crate::datasheet::Format;
use crate::{Rule, SECOND};

/// The timing at the pins. For BT.656, the porches are the EAV and SAV codes and the sync is the blanking between.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct MeasuredTiming {
    /// PCLK's frequency.
    pub pclk_hz: f64,
    /// PCLK cycles for each pixel: 2 in the 8-bit formats, else 1.
    pub clocks_per_pixel: u32,
    /// PCLK cycles of picture in a line.
    pub h_active: u32,
    /// PCLK cycles of front porch.
    pub h_front: u32,
    /// PCLK cycles of sync.
    pub h_sync: u32,
    /// PCLK cycles of back porch.
    pub h_back: u32,
    /// Whether the sync pulse is high. False for BT.656 and DSI, which have none.
    pub hsync_positive: bool,
    /// Lines of picture in a frame, both fields together.
    pub v_active: u32,
    /// Lines in a frame, both fields together.
    pub v_total: u32,
    /// Whether a frame is two fields.
    pub interlaced: bool,
    /// Frames a second, or fields if interlaced.
    pub refresh_hz: f64,
}

/// The blanking after a line, in PCLK cycles.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Blanking {
    pub front: u32,
    pub sync: u32,
    pub back: u32,
    pub sync_positive: bool,
}

/// A frame, from its first pixel to the first pixel of the next.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub format: Format,
    pub start: Moment,
    /// The next frame's start, once it has come.
    pub end: Option<Moment>,
    /// Lines of picture in each field; a progressive frame has only the first.
    pub lines: [u32; 2],
    /// Bus words in the first line.
    pub line_words: u32,
    pub blanking: Option<Blanking>,
    /// Whether a line differed from the first in length, so that the words make no picture.
    pub ragged: bool,
    /// Whether the last line has been seen.
    pub complete: bool,
    /// PCLK cycles from the first pixel to the end of the last line so far.
    pub picture_clocks: u64,
    /// Every data line that was high at some edge.
    pub data_seen: u32,
    /// The first breach of each rule.
    pub faults: Vec<(Rule, &'static str)>,
}

impl Frame {
    pub fn new(format: Format, start: Moment) -> Self {
        Self {
            format,
            start,
            end: None,
            lines: [0; 2],
            line_words: 0,
            blanking: None,
            ragged: false,
            complete: false,
            picture_clocks: 0,
            data_seen: 0,
            faults: Vec::new(),
        }
    }

    pub fn fault(&mut self, rule: Rule, detail: &'static str) {
        if self.faults.iter().all(|&(known, _)| known != rule) {
            self.faults.push((rule, detail));
        }
    }

    pub fn add_line(&mut self, field: usize, words: u32) {
        if self.lines == [0; 2] {
            self.line_words = words;
        } else if words != self.line_words {
            self.ragged = true;
            self.fault(Rule::UnevenLines, "the lines of a frame differ in their number of pixels");
        }
        self.lines[field] = self.lines[field].saturating_add(1);
    }

    pub fn add_blanking(&mut self, blanking: Blanking) {
        if *self.blanking.get_or_insert(blanking) != blanking {
            self.fault(Rule::UnevenLines, "the lines of a frame differ in their porches or sync");
        }
    }

    pub fn fields(&self) -> u32 {
        if self.format == Format::Bt656 { 2 } else { 1 }
    }

    /// In pixels. A line that one field has more than the other is left out.
    pub fn size(&self) -> (u32, u32) {
        let rows = if self.fields() == 2 { 2 * self.lines[0].min(self.lines[1]) } else { self.lines[0] };
        (self.line_words / self.format.clocks_per_pixel(), rows)
    }

    pub fn line_clocks(&self) -> Option<u64> {
        let Blanking { front, sync, back, .. } = self.blanking?;
        Some([self.line_words, front, sync, back].map(u64::from).iter().sum::<u64>().max(1))
    }

    pub fn clocks(&self) -> Option<u64> {
        Some(self.end?.clocks - self.start.clocks)
    }

    pub fn period_ps(&self) -> Option<u64> {
        Some(self.end?.time_ps.saturating_sub(self.start.time_ps))
    }

    /// Whether it is whole, and has the shape and, within 0.1 %, the period of the frame before it.
    pub fn repeats(&self, before: &Frame) -> bool {
        let shape = |frame: &Frame| (frame.lines, frame.line_words, frame.blanking, frame.clocks(), frame.ragged);
        let periods = self.period_ps().zip(before.period_ps());
        !self.ragged && shape(self) == shape(before) && periods.is_some_and(|(a, b)| a.abs_diff(b) <= a / 1000)
    }

    pub fn total_lines(&self) -> Option<u32> {
        u32::try_from(self.clocks()? / self.line_clocks()?).ok()
    }

    pub fn timing(&self) -> Option<MeasuredTiming> {
        let blanking = self.blanking?;
        let frame_hz = SECOND as f64 / self.period_ps()? as f64;
        Some(MeasuredTiming {
            pclk_hz: self.clocks()? as f64 * frame_hz,
            clocks_per_pixel: self.format.clocks_per_pixel(),
            h_active: self.line_words,
            h_front: blanking.front,
            h_sync: blanking.sync,
            h_back: blanking.back,
            hsync_positive: blanking.sync_positive,
            v_active: self.lines[0] + self.lines[1],
            v_total: self.total_lines()?,
            interlaced: self.fields() == 2,
            refresh_hz: frame_hz * f64::from(self.fields()),
        })
    }
}
