//! Video that the panel's model replays by itself, for a core that has only its control domain.

use eyebox_models::SteadyVideo;

use super::{Bench, VideoClock};
use crate::{ControlAlone, ControlCore, Engine, Model};

pub(super) struct Replay {
    video: SteadyVideo,
    is_playing: bool,
}

impl Bench<ControlAlone> {
    /// A bench on which `video`, from a run of the whole core, stands for the video domain's pins.
    #[doc(hidden)]
    pub fn replaying(core: &ControlCore, video: &SteadyVideo) -> Self {
        let bench = Self::new(core.start(), core.plan(), Model::for_plan(core.plan()));
        Self { replay: Some(Replay { video: video.clone(), is_playing: false }), fed: None, ..bench }
    }
}

impl<E: Engine> Bench<E> {
    pub(crate) fn replays_video(&self) -> bool {
        self.replay.is_some()
    }

    /// The stand-in for the video domain takes one edge for each control cycle.
    #[inline]
    pub(super) fn replay_cycle(&mut self) {
        if self.video_clock == VideoClock::Running {
            self.engine.video_edge();
            self.video = self.engine.video_outputs();
        }
        self.follow_replay();
    }

    /// The stand-in shows that it sends frames by `pclk_enable`, on a DSI link too.
    #[inline]
    pub(super) fn follow_replay(&mut self) {
        let is_playing = self.is_pclk_running();
        if let Some(replay) = self.replay.as_mut().filter(|replay| replay.is_playing != is_playing) {
            replay.is_playing = is_playing;
            self.panel.replay_video(self.now_ps, is_playing.then_some(&replay.video));
        }
    }
}
