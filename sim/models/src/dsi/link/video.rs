//! Finding lines and frames among the packets.

use std::sync::Arc;

use super::packet::{Origin, Packet};
use super::{Frame, Matrix, Notice, RGB888, YCBCR422};
use crate::report::Report;
use crate::{MS, NS, Picture, Rule};

const VSS: u8 = 0x01;
const VSE: u8 = 0x11;
const HSE: u8 = 0x31;
/// Video has stopped after a frame's time without a line, or after this long if no frame has been timed.
const FIRST_GAP_PS: f64 = 50.0 * MS as f64;
/// These bound the memory that a link without sync packets can take.
const MAX_LINES: u32 = 1 << 14;
const MAX_PICTURE_BYTES: usize = 1 << 27;

#[derive(Debug, Default)]
pub(super) struct Line {
    pub start_ps: f64,
    sync_ps: Option<f64>,
    bytes: usize,
    /// Null and blanking packets since the last pixels.
    paddings: u32,
    /// Whether the burst ended after the pixels.
    rested: bool,
}

impl Line {
    pub fn starting(start_ps: f64) -> Self {
        Self { start_ps, ..Self::default() }
    }
}

/// The least and the greatest of some times.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spread(pub Option<(f64, f64)>);

impl Spread {
    /// Returns the distance between them.
    fn add(&mut self, time_ps: f64) -> f64 {
        let (least, greatest) = self.0.map_or((time_ps, time_ps), |(a, b)| (a.min(time_ps), b.max(time_ps)));
        self.0 = Some((least, greatest));
        greatest - least
    }
}

#[derive(Debug, Default)]
pub(crate) struct Video {
    pub frames: u64,
    /// The last frame whose period is known.
    pub closed: Option<Frame>,
    /// The last frame whose picture is whole.
    pub shown: Option<Frame>,
    pub gated_clock: bool,
    /// The last whole frame that had the period of the one before it.
    pub(super) steady: Option<Frame>,
    pub(super) shown_bytes: Vec<u8>,
    /// Stands for `shown_bytes` after a replayed frame.
    pub(super) replayed_bytes: Option<Arc<[u8]>>,
    pub(super) current: Option<Frame>,
    bytes: Vec<u8>,
    pub(super) line: Line,
    line_starts: Vec<f64>,
    leads: Spread,
    pub(super) periods: Spread,
    /// How far a packet may be from its ideal time: it can only begin on a byte of a lane, and times are rounded.
    jitter_ps: f64,
    rested: bool,
    clock_stopped: bool,
}

impl Video {
    pub fn picture(&self, matrix: Option<Matrix>) -> Option<Picture> {
        Some(self.shown.as_ref()?.picture(self.replayed_bytes.as_deref().unwrap_or(&self.shown_bytes), matrix))
    }

    pub fn last_frame(&self) -> Option<&Frame> {
        self.closed.as_ref().or(self.shown.as_ref())
    }

    /// Whether a line began within two line periods of this time.
    pub fn is_flowing(&self, now: u64) -> bool {
        let recent = |frame: &Frame| now as f64 - self.line.start_ps < 2.0 * frame.line_ps();
        self.current.is_some() && self.closed.as_ref().is_some_and(recent)
    }

    pub(super) fn advance(&mut self, now: u64, notices: &mut Vec<Notice>) {
        if now as f64 - self.line.start_ps > self.periods.0.map_or(FIRST_GAP_PS, |(_, longest)| longest) {
            self.stop(notices);
        }
    }

    /// A frame that this cuts short is dropped.
    pub(super) fn stop(&mut self, notices: &mut Vec<Notice>) {
        if self.current.take().is_some() {
            notices.push(Notice::VideoStopped(self.line.start_ps as u64));
        }
        self.periods = Spread::default();
    }

    pub(super) fn clock_stopped(&mut self) {
        self.clock_stopped = true;
    }

    /// The data lanes left high speed.
    pub(super) fn rest(&mut self) {
        (self.rested, self.line.rested) = (true, self.line.bytes > 0);
    }

    pub(super) fn padding(&mut self) {
        self.line.paddings += 1;
    }

    pub(super) fn sync(&mut self, packet: Packet, notices: &mut Vec<Notice>, report: &mut Report) {
        let now = packet.end_ps;
        if let Origin::HighSpeed { lane_byte_ps, .. } = packet.origin {
            self.jitter_ps = lane_byte_ps + 2.0;
        }
        self.advance(now, notices);
        self.gated_clock |= std::mem::take(&mut self.clock_stopped) && self.current.is_some();
        if packet.identifier == HSE {
            let Some(frame) = &mut self.current else { return };
            frame.pulses += 1;
            if self.line.sync_ps.replace(packet.start_ps - self.line.start_ps).is_some() || self.line.bytes > 0 {
                report.violate(now, Rule::SyncOrder, "an HSE came after its line's pixels, or after another");
            }
            return;
        }
        self.end_line(now, notices, report);
        if packet.identifier == VSS {
            self.close(packet.start_ps, notices, report);
            self.open(packet.start_ps, notices);
        }
        let Some(frame) = &mut self.current else { return };
        if packet.identifier == VSE && (frame.v_sync.replace(frame.lines).is_some() || frame.rows > 0) {
            report.violate(now, Rule::SyncOrder, "a VSE came after its frame's pixels, or after another");
        }
        frame.lines += 1;
        self.line = Line::starting(packet.start_ps);
        self.line_starts.push(packet.start_ps);
        if frame.lines > MAX_LINES {
            report.violate(now, Rule::SyncOrder, format_args!("{MAX_LINES} lines came without a VSS"));
            self.stop(notices);
        }
    }

    pub(super) fn open(&mut self, start_ps: f64, notices: &mut Vec<Notice>) {
        self.current = Some(Frame { start_ps, ..Frame::default() });
        (self.leads, self.rested) = (Spread::default(), false);
        self.bytes.clear();
        self.line_starts.clear();
        notices.push(Notice::FrameBegan(start_ps as u64));
    }

    pub(super) fn pixels(&mut self, packet: Packet, report: &mut Report) {
        let (now, data_type, count) = (packet.end_ps, packet.identifier, packet.data.len());
        let group = if data_type == YCBCR422 { 4 } else { 3 };
        let (RGB888 | YCBCR422, 0, Origin::HighSpeed { byte_ps, .. }) = (data_type, count % group, packet.origin)
        else {
            let detail = format_args!(
                "a packet of type {data_type:02X} and {count} bytes is not whole pixels of type 3E or 2C at high speed"
            );
            return report.violate(now, Rule::PixelFormat, detail);
        };
        let Some(frame) = &mut self.current else { return };
        if self.line.bytes == 0 {
            // The header's four bytes count as back porch.
            let lead_ps = packet.start_ps + 4.0 * byte_ps - self.line.start_ps;
            if frame.rows == 0 {
                (frame.first_row, frame.data_type, frame.byte_ps) = (frame.lines - 1, data_type, byte_ps);
                (frame.sync_ps, frame.lead_ps) = (self.line.sync_ps.unwrap_or(0.0), lead_ps);
            }
            if self.leads.add(lead_ps) > self.jitter_ps {
                report.violate(now, Rule::UnevenLines, "the lines of a frame differ in their back porch");
            }
        }
        if data_type != frame.data_type {
            frame.ragged = true;
            report.violate(now, Rule::PixelFormat, "the pixel format changed inside a frame");
        }
        if self.bytes.len() < MAX_PICTURE_BYTES {
            self.bytes.extend_from_slice(packet.data);
        } else {
            frame.ragged = true;
        }
        (self.line.bytes, self.line.paddings, self.line.rested) = (self.line.bytes + count, 0, false);
    }

    fn end_line(&mut self, now: u64, notices: &mut Vec<Notice>, report: &mut Report) {
        let Some(frame) = &mut self.current else { return };
        let bytes = self.line.bytes;
        if bytes == 0 {
            return self.show(notices);
        }
        if frame.rows == 0 {
            frame.row_bytes = bytes;
            frame.burst = self.line.rested || self.line.paddings > 1;
        }
        // A driver may rest in any front porch, but only a burst leaves it time to do so in every one.
        frame.burst &= self.line.rested || self.line.paddings > 1;
        if frame.pictured {
            report.violate(now, Rule::UnevenLines, "a line without pixels came between two with them");
        } else if bytes != frame.row_bytes {
            frame.ragged = true;
            let detail = format_args!("a line has {bytes} bytes of pixels, and the frame's first {}", frame.row_bytes);
            report.violate(now, Rule::UnevenLines, detail);
        }
        frame.rows += 1;
    }

    fn show(&mut self, notices: &mut Vec<Notice>) {
        let Some(frame) = self.current.as_mut().filter(|frame| frame.rows > 0 && !frame.pictured) else { return };
        frame.pictured = true;
        if !frame.ragged {
            std::mem::swap(&mut self.bytes, &mut self.shown_bytes);
            (self.shown, self.replayed_bytes) = (Some(frame.clone()), None);
            self.frames += 1;
            notices.push(Notice::Pictured(frame.start_ps as u64));
        }
    }

    fn close(&mut self, end_ps: f64, notices: &mut Vec<Notice>, report: &mut Report) {
        self.show(notices);
        let Some(mut frame) = self.current.take() else { return };
        let now = end_ps as u64;
        frame.period_ps = end_ps - frame.start_ps;
        if !self.rested {
            report.violate(now, Rule::RestEachFrame, "the data lanes stayed at high speed for a whole frame");
        }
        if frame.pulses != if frame.v_sync.is_some() { frame.lines } else { 0 } {
            let (pulses, lines, vse) = (frame.pulses, frame.lines, if frame.v_sync.is_some() { "a" } else { "no" });
            report.violate(
                now,
                Rule::SyncOrder,
                format_args!("a frame has {vse} VSE, and an HSE in {pulses} of {lines} lines"),
            );
        }
        let mut errors = Spread::default();
        let error = |(line, start_ps): (usize, &f64)| errors.add(start_ps - line as f64 * frame.line_ps());
        let drift_ps = self.line_starts.iter().enumerate().map(error).fold(0.0, f64::max);
        if drift_ps > self.jitter_ps {
            let [drift, line] = [drift_ps, frame.line_ps()].map(|time_ps| time_ps / NS as f64);
            let detail = format_args!("the lines of a frame stray by {drift:.3} ns from their period of {line:.3} ns");
            report.violate(now, Rule::LinePeriod, detail);
        }
        let (timed, change_ps) = (self.periods.0.is_some(), self.periods.add(frame.period_ps));
        if change_ps > self.jitter_ps {
            let [change, period] = [change_ps, frame.period_ps].map(|time_ps| time_ps / NS as f64);
            let detail = format_args!("the frame period changed by {change:.3} ns, to {period:.3} ns");
            report.violate(now, Rule::FramePeriod, detail);
            self.periods = Spread(Some((frame.period_ps, frame.period_ps)));
        } else if timed && frame.pictured && !frame.ragged {
            self.steady = Some(frame.clone());
        }
        self.closed = Some(frame);
        notices.push(Notice::Closed);
    }
}
