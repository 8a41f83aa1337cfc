//! Recording a frame of the link, and receiving it again without its bytes.

use std::sync::Arc;

use super::times::Times;
use super::video::{Line, Spread, Video};
use super::{Frame, Link, Notice};
use crate::Rule;
use crate::report::Report;

#[derive(Debug)]
pub(crate) struct Recording {
    frame: Frame,
    bytes: Arc<[u8]>,
    lanes: usize,
    times: Times,
    eotp: bool,
    gated_clock: bool,
    pub frame_ps: u64,
    /// The link's rules that every frame breaks.
    pub faults: Vec<(Rule, String)>,
}

impl Recording {
    /// From the VSS to the end of the first line without pixels.
    pub fn picture_ps(&self) -> u64 {
        (f64::from(self.frame.first_row + self.frame.rows + 1) * self.frame.line_ps()) as u64
    }
}

impl Link {
    pub fn recording(&self, faults: Vec<(Rule, String)>) -> Option<Recording> {
        let video = &self.protocol.video;
        let (frame, shown) = (video.steady.clone()?, video.shown.as_ref()?);
        let shape = |frame: &Frame| (frame.rows, frame.row_bytes, frame.data_type);
        let (frame_ps, mut times) = (frame.period_ps.round() as u64, self.times.clone());
        times.rate.pause();
        (shape(&frame) == shape(shown) && frame_ps > 0).then(|| Recording {
            frame,
            bytes: video.replayed_bytes.clone().unwrap_or_else(|| video.shown_bytes[..].into()),
            lanes: self.burst.lanes,
            times,
            eotp: self.protocol.eotp,
            gated_clock: video.gated_clock,
            frame_ps,
            faults,
        })
    }

    /// The lanes carry the recording from now on. A burst that is under way is dropped.
    pub fn start_replay(&mut self, now: u64, recording: &Recording, report: &mut Report) {
        self.leave_high_speed(now, recording.lanes, report);
        self.times.adopt(&recording.times);
        self.protocol.eotp = recording.eotp;
        let video = &mut self.protocol.video;
        video.gated_clock |= recording.gated_clock;
        if video.current.is_some() && video.periods.0.is_some() && !video.is_flowing(now) {
            report.violate(now, Rule::FramePeriod, "video paused for less than a frame");
        }
        video.line.start_ps = now as f64;
    }
}

impl Video {
    /// `follows`: the frame before this one was replayed too.
    pub fn replay_begin(&mut self, recording: &Recording, now: u64, follows: bool, notices: &mut Vec<Notice>) {
        if follows && self.current.is_some() {
            self.closed = Some(recording.frame.clone());
            self.steady.clone_from(&self.closed);
            self.periods = Spread(Some((recording.frame.period_ps, recording.frame.period_ps)));
            notices.push(Notice::Closed);
        }
        self.line = Line::starting(now as f64);
        self.open(now as f64, notices);
    }

    pub fn replay_complete(&mut self, recording: &Recording, notices: &mut Vec<Notice>) {
        let Some(frame) = &mut self.current else { return };
        *frame = Frame { start_ps: frame.start_ps, ..recording.frame.clone() };
        (self.shown, self.replayed_bytes) = (Some(frame.clone()), Some(recording.bytes.clone()));
        notices.push(Notice::Pictured(frame.start_ps as u64));
    }

    /// Lines have kept coming for this long since the first frame began.
    pub fn replay_lines(&mut self, recording: &Recording, start_ps: u64, elapsed_ps: u64) {
        let into_line_ps = (elapsed_ps % recording.frame_ps) as f64 % recording.frame.line_ps();
        self.line.start_ps = (start_ps + elapsed_ps) as f64 - into_line_ps;
    }
}
