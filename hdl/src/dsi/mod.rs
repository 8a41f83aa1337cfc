//! A DSI host in video mode, and the control of its D-PHY lanes. All of it runs on the byte clock.
//!
//! ```text
//! run -> schedule -> player -+-> payload -> checksum -> hs_data
//!                            +------------> registers -> hs_clock, hs_enable, lp_p, lp_n
//! ```
//!
//! Only the pixels and their CRC ever change. The rest of each kind of line is worked out beforehand, cycle by cycle,
//! and replayed from a ROM.

mod alone;
mod checksum;
mod dphy;
mod gates;
mod lines;
mod player;
mod schedule;
mod score;
#[cfg(test)]
mod tests;
mod waveform;

use std::time::Duration;

use eyebox_input::Refusal;
use eyebox_panels::{DsiLink, Plan};
use rust_hdl::prelude::*;

use crate::step::Parts;
use crate::video::{Beat, Payload};
pub use alone::link_alone;
use checksum::Checksum;
pub(crate) use gates::Gates;
use lines::Lines;
use player::{Player, Run};
use schedule::Schedule;
use score::Score;

/// How long lane 0 is free for a command after `window` toggles. Zero without a link, or for one that is refused.
pub(crate) fn command_window(plan: &Plan) -> Duration {
    let lines = plan.dsi.and_then(|link| Lines::new(plan, link, 0).ok());
    lines.map_or(Duration::ZERO, |lines| lines.command_window())
}

/// The video domain of a DSI core. Each output is one register's, or its inverse.
#[derive(LogicBlock, Parts)]
pub(crate) struct Link {
    pub clock: Signal<In, Clock>,
    /// Asynchronous. While it is 0 the link is held at rest, in LP-11, whatever it was sending.
    pub enable: Signal<In, Bit>,
    /// Asynchronous. Its rise starts the clock lane and a frame. It is looked at again just before each frame's last
    /// line: if it is 0 then, that line ends in LP-11 on all lanes.
    pub run: Signal<In, Bit>,
    /// These five are those of [`Payload`].
    pub pattern: Signal<In, Bits<4>>,
    pub source_clock: Signal<In, Clock>,
    pub beat: Signal<In, Beat>,
    pub ready: Signal<Out, Bit>,
    pub spoilt: Signal<Out, Bit>,
    /// These five are the core's ports, before the control domain has its say.
    pub hs_data: Signal<Out, Bits<32>>,
    pub hs_clock: Signal<Out, Bits<8>>,
    pub hs_enable: Signal<Out, Bits<5>>,
    pub lp_p: Signal<Out, Bits<5>>,
    pub lp_n: Signal<Out, Bits<5>>,
    /// Rises as the clock lane first leaves LP-11, within 11 cycles of `run`, and falls as the last line ends.
    pub active: Signal<Out, Bit>,
    /// Toggles as the last line of each picture ends.
    pub frame: Signal<Out, Bit>,
    /// Toggles on each blank line, HS-EXIT after lane 0 is back in LP-11. See [`command_window`].
    pub window: Signal<Out, Bit>,

    enable_sample: DFF<Bit>,
    enabled: DFF<Bit>,
    run_sample: DFF<Bit>,
    running: DFF<Bit>,
    schedule: Schedule,
    player: Player,
    payload: Payload,
    checksum: Checksum,
    /// In step with the checksum's output.
    shown: DFF<Run>,
    frame_parity: DFF<Bit>,
    window_parity: DFF<Bit>,
}

impl Link {
    /// Refuses a mode whose packets, or whose return to LP-11, do not fit.
    pub fn new(plan: &Plan, link: DsiLink) -> Result<Self, Refusal> {
        if plan.dpi.is_some() {
            let cause = "--source dpi brings its own pixel clock, and a DSI link runs on a byte clock";
            return Err(Refusal::new(cause, "use --source stream"));
        }
        let lead = Payload::latency(plan);
        let score = Score::new(&Lines::new(plan, link, lead)?, plan.mode.vertical, link.video_mode, lead);
        Ok(Self {
            clock: Signal::default(),
            enable: Signal::default(),
            run: Signal::default(),
            pattern: Signal::default(),
            source_clock: Signal::default(),
            beat: Signal::default(),
            ready: Signal::default(),
            spoilt: Signal::default(),
            hs_data: Signal::default(),
            hs_clock: Signal::default(),
            hs_enable: Signal::default(),
            lp_p: Signal::default(),
            lp_n: Signal::default(),
            active: Signal::default(),
            frame: Signal::default(),
            window: Signal::default(),
            enable_sample: DFF::default(),
            enabled: DFF::default(),
            run_sample: DFF::default(),
            running: DFF::default(),
            schedule: Schedule::new(&score.segments),
            player: Player::new(&score.runs),
            payload: Payload::new(plan),
            checksum: Checksum::new(link.lanes),
            shown: DFF::default(),
            frame_parity: DFF::default(),
            window_parity: DFF::default(),
        })
    }
}

impl Logic for Link {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, enable_sample, enabled, run_sample, running, schedule, player, payload, checksum);
        clock!(self, clock, shown, frame_parity, window_parity);
        self.enable_sample.d.next = self.enable.val();
        self.enabled.d.next = self.enable_sample.q.val();
        self.run_sample.d.next = self.run.val();
        self.running.d.next = self.run_sample.q.val();

        self.schedule.reset.next = !self.enabled.q.val();
        self.schedule.run.next = self.running.q.val();
        self.schedule.line_taken.next = self.player.line_taken.val();
        self.player.reset.next = !self.enabled.q.val();
        self.player.next_line.next = self.schedule.next_line.val();

        self.payload.run.next = self.player.now.val().busy;
        self.payload.active_line.next = self.player.now.val().active_line;
        self.payload.last_line.next = self.player.now.val().last_line;
        self.payload.take.next = self.player.now.val().take;
        self.payload.pattern.next = self.pattern.val();
        self.payload.source_clock.next = self.source_clock.val();
        self.payload.beat.next = self.beat.val();
        self.ready.next = self.payload.ready.val();
        self.spoilt.next = self.payload.spoilt.val();

        self.checksum.bytes.next = self.player.now.val().bytes;
        self.checksum.pixels.next = self.player.now.val().pixels;
        self.checksum.word.next = self.payload.word.val();
        self.shown.d.next = self.player.now.val();
        self.frame_parity.d.next = self.frame_parity.q.val() ^ self.player.now.val().ends_picture;
        self.window_parity.d.next = self.window_parity.q.val() ^ self.player.now.val().opens_window;

        self.hs_data.next = self.checksum.merged.val();
        if self.shown.q.val().clock_runs {
            self.hs_clock.next = 0x55.into();
        } else {
            self.hs_clock.next = 0.into();
        }
        self.hs_enable.next = self.shown.q.val().hs_enable;
        self.lp_p.next = !self.shown.q.val().p_low;
        self.lp_n.next = !self.shown.q.val().n_low;
        self.active.next = self.shown.q.val().busy;
        self.frame.next = self.frame_parity.q.val();
        self.window.next = self.window_parity.q.val();
    }
}
