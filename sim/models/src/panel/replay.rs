//! PCLK and video from a recording.

use std::sync::Arc;

use super::Chip;
use crate::VideoPins;
use crate::steady::{Beat, Rhythm, SETTLING_FRAMES};
use crate::video::Recording;

#[derive(Debug)]
pub(super) struct Replay {
    recording: Arc<Recording>,
    start_ps: u64,
    /// The edges of PCLK so far.
    edges: u64,
    rhythm: Rhythm,
}

impl Replay {
    /// The time of an edge, counted from 0.
    fn edge_ps(&self, edge: u64) -> u64 {
        let offset_ps = u128::from(edge) * u128::from(self.recording.frame_ps) / u128::from(self.recording.clocks);
        self.start_ps.saturating_add(offset_ps as u64)
    }

    fn edges_by(&self, time_ps: u64) -> u64 {
        let elapsed_ps = u128::from(time_ps.saturating_sub(self.start_ps));
        (elapsed_ps * u128::from(self.recording.clocks) / u128::from(self.recording.frame_ps)) as u64 + 1
    }
}

impl Chip {
    pub(super) fn set_replay(&mut self, recording: Option<Arc<Recording>>) {
        if self.replay.take().is_some() || recording.is_some() {
            self.receiver.interrupt(self.clock.last);
        }
        let Some(recording) = recording else { return };
        self.video_pins = VideoPins::default();
        let upset = self.clock.adopt(self.now_ps, recording.frame_ps / recording.clocks);
        self.note_upset(upset);
        let rhythm = Rhythm::new(recording.clocks, recording.picture_clocks);
        self.replay = Some(Replay { recording, start_ps: self.now_ps, edges: 0, rhythm });
        self.advance(self.now_ps);
    }

    /// Plays the edges up to and at this time.
    pub(super) fn play(&mut self, time_ps: u64) {
        let Some(mut replay) = self.replay.take() else { return };
        let (end, settled) = (replay.edges_by(time_ps), replay.rhythm.frames + SETTLING_FRAMES);
        let receives = self.powered && self.receiver.finds(&replay.recording);
        if !self.powered && end > replay.edges {
            self.clocked_without_power(replay.edge_ps(replay.edges));
        }
        while let Some((beat, edge)) = replay.rhythm.take_before(end) {
            self.count_edges(&mut replay, edge + 1);
            if receives {
                match beat {
                    Beat::Begin => self.receiver.replay_begin(&replay.recording, self.clock.last),
                    Beat::Complete => self.receiver.replay_complete(&replay.recording, self.clock.last),
                }
                self.follow_video(self.clock.last.time_ps);
            }
            if beat == Beat::Begin && replay.rhythm.frames > settled {
                self.skip_frames(&mut replay, end);
            }
        }
        self.count_edges(&mut replay, end);
        if receives && replay.rhythm.next == Beat::Complete {
            self.receiver.raster.last_line_clock = self.clocks();
        }
        self.replay = Some(replay);
    }

    fn count_edges(&mut self, replay: &mut Replay, edges: u64) {
        if edges > replay.edges {
            self.clock.last.clocks += edges - std::mem::replace(&mut replay.edges, edges);
            self.clock.last.time_ps = replay.edge_ps(edges - 1);
        }
    }

    /// A frame has just begun, and becomes a later one.
    fn skip_frames(&mut self, replay: &mut Replay, end: u64) {
        let skipped = replay.rhythm.skip_towards(end);
        self.count_edges(replay, replay.edges + skipped * replay.recording.clocks);
        let lit = self.lit_since_clock.is_some() && self.shows_video();
        if let Some(frame) = &mut self.receiver.raster.current {
            frame.start = self.clock.last;
            self.lit_frames += if lit { skipped } else { 0 };
        }
    }
}
