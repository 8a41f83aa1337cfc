//! The video domain as the control domain sees it: its handshakes, and no pixel.

use eyebox_panels::Plan;

use crate::schedule::frame_time;
use crate::time::{SECOND_PS, picoseconds};

/// Counts the lines of progressive frames, which begin with their sync.
#[derive(Clone, Debug, Default)]
pub(super) struct VideoStandIn {
    /// Frames are being sent.
    pub active: bool,
    /// Toggles as each picture ends.
    pub frame: bool,
    /// Toggles on each blank line.
    pub window: bool,
    line: u32,
    /// Since the start of the frame.
    time_ps: u64,
    line_end_ps: u64,
    step_ps: u64,
    frame_ps: u64,
    lines: u32,
    picture: std::ops::Range<u32>,
    is_link: bool,
}

impl VideoStandIn {
    pub fn new(plan: &Plan) -> Self {
        let vertical = plan.mode.vertical;
        let picture_end = vertical.total() - vertical.front_porch;
        Self {
            step_ps: SECOND_PS / u64::from(plan.clocks.ctrl_hz),
            frame_ps: picoseconds(frame_time(plan)),
            lines: vertical.total(),
            picture: picture_end - plan.mode.height()..picture_end,
            is_link: plan.dsi.is_some(),
            ..Self::default()
        }
    }

    /// One cycle of the control clock passes. Parallel video stops at once, and a link at the end of its frame.
    #[inline]
    pub fn step(&mut self, run: bool, link_enable: bool) {
        if !(if self.is_link { link_enable } else { run }) {
            self.active = false;
        } else if self.active {
            self.time_ps += self.step_ps;
            if self.time_ps >= self.line_end_ps {
                self.next_line(run);
            }
        } else if run {
            (self.active, self.line, self.time_ps) = (true, 0, 0);
            self.line_end_ps = self.frame_ps / u64::from(self.lines);
        }
    }

    fn next_line(&mut self, run: bool) {
        self.line += 1;
        self.frame ^= self.line == self.picture.end;
        if self.line == self.lines {
            (self.active, self.line, self.time_ps) = (run, 0, self.time_ps - self.frame_ps);
        }
        self.window ^= self.is_link && self.active && !self.picture.contains(&self.line);
        self.line_end_ps = self.frame_ps * u64::from(self.line + 1) / u64::from(self.lines);
    }
}
