//! Video that was received once pin by pin, to be replayed frame by frame.

use std::fmt;
use std::sync::Arc;

use crate::{dsi, video};

/// One frame's timing and picture, for [`crate::PanelModel::replay_video`]. Clones share the picture.
#[derive(Clone)]
pub struct SteadyVideo(pub(crate) Port);

#[derive(Clone)]
pub(crate) enum Port {
    Parallel(Arc<video::Recording>),
    Dsi(Arc<dsi::Recording>),
}

impl SteadyVideo {
    /// The period of a frame, both fields together.
    pub fn frame_ps(&self) -> u64 {
        match &self.0 {
            Port::Parallel(recording) => recording.frame_ps,
            Port::Dsi(recording) => recording.frame_ps,
        }
    }

    pub(crate) fn parallel(&self) -> Option<Arc<video::Recording>> {
        if let Port::Parallel(recording) = &self.0 { Some(recording.clone()) } else { None }
    }

    pub(crate) fn dsi(&self) -> Option<Arc<dsi::Recording>> {
        if let Port::Dsi(recording) = &self.0 { Some(recording.clone()) } else { None }
    }
}

impl fmt::Debug for SteadyVideo {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("SteadyVideo").field("frame_ps", &self.frame_ps()).finish_non_exhaustive()
    }
}

/// After this many frames with no other input, each further one does just what the last did.
pub(crate) const SETTLING_FRAMES: u64 = 4;

/// What happens next in a replayed frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Beat {
    Begin,
    /// The picture is whole.
    Complete,
}

/// The beats of frames that come back to back, in PCLK cycles or picoseconds from the start of the first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rhythm {
    period: u64,
    complete: u64,
    /// Frames that have begun.
    pub frames: u64,
    pub next: Beat,
}

impl Rhythm {
    pub fn new(period: u64, complete: u64) -> Self {
        Self { period, complete: complete.min(period), frames: 0, next: Beat::Begin }
    }

    fn place(&self) -> u64 {
        match self.next {
            Beat::Begin => self.frames.saturating_mul(self.period),
            Beat::Complete => ((self.frames - 1) * self.period).saturating_add(self.complete),
        }
    }

    /// Takes the next beat and its place, if that is before `end`.
    pub fn take_before(&mut self, end: u64) -> Option<(Beat, u64)> {
        let (beat, place) = (self.next, self.place());
        if place >= end {
            return None;
        }
        self.frames += u64::from(beat == Beat::Begin);
        self.next = if beat == Beat::Begin { Beat::Complete } else { Beat::Begin };
        Some((beat, place))
    }

    /// Leaves out whole frames, up to the last two before `end`. Returns how many.
    pub fn skip_towards(&mut self, end: u64) -> u64 {
        let skipped = (end.saturating_sub(self.place()) / self.period).saturating_sub(2);
        self.frames += skipped;
        skipped
    }
}
