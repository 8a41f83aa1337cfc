//! High-speed video from a recording.

use std::sync::Arc;

use super::Chip;
use crate::dsi::Recording;
use crate::steady::{Beat, Rhythm, SETTLING_FRAMES};
use crate::{Rule, Violation};

#[derive(Debug)]
pub(super) struct Replay {
    recording: Arc<Recording>,
    start_ps: u64,
    rhythm: Rhythm,
}

/// How often a rule had been broken when the last frame closed, and in how many frames running.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Streak {
    count: u64,
    frames: u64,
}

/// The receiver's own rules. The three left out depend on the panel, which judges them afresh.
fn travels_with_video(rule: Rule) -> bool {
    let own = rule >= Rule::Lpx || rule == Rule::UnevenLines;
    own && !matches!(rule, Rule::LaneCount | Rule::UnitInterval | Rule::PixelFormat)
}

impl Chip {
    /// A frame has closed.
    pub(super) fn follow_streaks(&mut self) {
        self.streaks.resize(self.report.violations.len(), Streak::default());
        for (streak, violation) in self.streaks.iter_mut().zip(&self.report.violations) {
            let frames = if violation.count > streak.count { streak.frames + 1 } else { 0 };
            *streak = Streak { count: violation.count, frames };
        }
    }

    pub(super) fn recording(&self) -> Option<Recording> {
        let steady = |(violation, streak): (&Violation, &Streak)| {
            (streak.frames > 1 && travels_with_video(violation.rule))
                .then(|| (violation.rule, violation.detail.clone()))
        };
        self.link.recording(self.report.violations.iter().zip(&self.streaks).filter_map(steady).collect())
    }

    pub(super) fn set_replay(&mut self, recording: Option<Arc<Recording>>) {
        let start_ps = self.now_ps;
        self.link.replaying = recording.is_some();
        self.replay = recording.map(|recording| {
            self.with_link(start_ps, |link, report| link.start_replay(start_ps, &recording, report));
            Replay { rhythm: Rhythm::new(recording.frame_ps, recording.picture_ps()), recording, start_ps }
        });
        if self.link.replaying {
            self.judge_unpowered_pins();
        }
    }

    /// Plays what comes before this time.
    pub(super) fn play(&mut self, time_ps: u64) {
        let Some(Replay { recording, start_ps, mut rhythm }) = self.replay.take() else { return };
        // The lanes' last change, which may end a command, came before these frames.
        self.with_link(self.now_ps, |link, report| link.settle_before(time_ps, report));
        let end = time_ps.saturating_sub(start_ps);
        let settled = (rhythm.frames + SETTLING_FRAMES).saturating_add(self.sheet.wake_frames);
        while let Some((beat, offset_ps)) = rhythm.take_before(end) {
            let now = start_ps + offset_ps;
            self.with_link(now, |link, report| {
                let (video, notices) = (&mut link.protocol.video, &mut link.protocol.notices);
                if beat == Beat::Begin {
                    return video.replay_begin(&recording, now, offset_ps > 0, notices);
                }
                video.replay_complete(&recording, notices);
                recording.faults.iter().for_each(|(rule, detail)| report.violate(now, *rule, detail));
            });
            if beat == Beat::Complete && rhythm.frames > settled {
                self.count_frames(rhythm.skip_towards(end));
            }
        }
        self.link.protocol.video.replay_lines(&recording, start_ps, end.saturating_sub(1));
        self.replay = Some(Replay { recording, start_ps, rhythm });
    }

    fn count_frames(&mut self, frames: u64) {
        if self.has_video {
            self.memory.awake_frames += frames;
            self.memory.moving_frames += frames;
            self.lit_frames += if self.shows_video() { frames } else { 0 };
        }
    }
}
