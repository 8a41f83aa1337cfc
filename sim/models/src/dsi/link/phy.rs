//! The five lanes together, with changes of the drivers and high-speed bits put into one order of time.

use super::burst::Burst;
use super::clock::Clock;
use super::lane::{Lane, Level, Step};
use super::packet::{Origin, Parser};
use super::protocol::Protocol;
use super::rate::{BitTime, Ui};
use super::times::{CLOCK_LANE, Times, lane_name};
use super::{Frame, LanePins, LinkTiming};
use crate::report::Report;
use crate::{Rule, SECOND};

const ALL_LANES: u8 = 0x1F;

/// Up to eight bits of every lane, the first in bit 0 of each byte.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bits {
    pub start: BitTime,
    pub count: u32,
    pub data: u32,
    pub clock: u8,
}

impl Bits {
    #[inline]
    pub fn mask(self) -> u8 {
        0xFF >> (8 - self.count)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Link {
    pub protocol: Protocol,
    /// Whether high-speed video comes from a recording.
    pub replaying: bool,
    pins: LanePins,
    /// The last change, held back in case another comes at the same time.
    change: Option<(u64, LanePins)>,
    /// The last byte period's bits, held back as a driver may yet turn on or off among them.
    bits: Bits,
    lanes: [Lane; 5],
    pub(super) times: Times,
    clock: Clock,
    pub(super) burst: Burst,
    low_power: Parser,
    /// Whether a bad header has spoilt the rest of this low-power transmission.
    low_power_lost: bool,
}

impl Link {
    /// A capture begins, with the lanes anywhere in their sequences.
    pub fn join(&mut self, resolution_ps: u64) {
        self.lanes.fill_with(Lane::unseen);
        self.times.resolution_ps = resolution_ps;
    }

    pub fn lanes(&mut self, time_ps: u64, pins: LanePins, report: &mut Report) {
        self.settle_before(time_ps, report);
        self.change = Some((time_ps, pins));
    }

    /// Applies a change that was held back, unless it is of this very time.
    pub fn settle_before(&mut self, time_ps: u64, report: &mut Report) {
        if self.change.is_some_and(|(held_ps, _)| held_ps != time_ps) {
            self.apply_change(report);
        }
    }

    #[inline]
    pub fn eight_bits(&mut self, time_ps: u64, data: u32, clock: u8, report: &mut Report) {
        if self.change.is_some() {
            self.apply_change(report);
        }
        if self.pins.hs_enable & ALL_LANES == 0 {
            return;
        }
        if let Some((usual, last)) = self.times.rate.tick(time_ps) {
            report.violate(time_ps, Rule::UnitInterval, format_args!("a byte took {last} ps, after {usual} ps"));
        }
        let held = std::mem::replace(
            &mut self.bits,
            Bits { start: BitTime { byte_ps: time_ps, offset: 0 }, count: 8, data, clock },
        );
        self.take(held, report);
    }

    pub fn advance(&mut self, time_ps: u64, report: &mut Report) {
        self.apply_change(report);
        self.take_until(time_ps, report);
        for (index, lane) in self.lanes.iter_mut().enumerate() {
            lane.advance(index, time_ps, &mut self.times, report);
        }
        self.protocol.video.advance(time_ps, &mut self.protocol.notices);
    }

    #[inline]
    fn take(&mut self, bits: Bits, report: &mut Report) {
        if bits.count == 0 {
            return;
        }
        let clocked = self.clock.take(bits, &mut self.times, report);
        if self.burst.driven != 0 {
            if !clocked {
                report.violate(
                    bits.start.byte_ps,
                    Rule::HsClock,
                    "a data lane was at high speed with no clock running",
                );
            }
            self.burst.take(bits, &mut self.times, &mut self.protocol, report);
        }
    }

    /// Takes the held bits that are sampled before this time.
    fn take_until(&mut self, time_ps: u64, report: &mut Report) {
        let (held, Some(ui)) = (self.bits, self.times.rate.ui()) else { return };
        let count = (((time_ps as f64 - held.start.ps(ui)) / ui.ps).round() as u32).min(held.count);
        let (data, clock) = (held.data >> count, held.clock.unbounded_shr(count));
        self.bits = Bits { start: held.start.plus(count as i32), count: held.count - count, data, clock };
        self.take(Bits { count, ..held }, report);
    }

    #[inline(never)]
    fn apply_change(&mut self, report: &mut Report) {
        let Some((now, pins)) = self.change.take() else { return };
        self.take_until(now, report);
        self.pins = pins;
        let fighting = pins.hs_enable & (pins.lp_p | pins.lp_n) & ALL_LANES;
        if fighting != 0 {
            let lane = lane_name(fighting.trailing_zeros() as usize);
            let detail = format_args!("a low-power driver of {lane} was high while its high-speed driver was on");
            report.violate(now, Rule::Contention, detail);
        }
        for lane in 0..self.lanes.len() {
            let (from, to) = (self.lanes[lane].level, Level::of(pins, lane));
            if from == to {
                continue;
            }
            if from == Level::Hs {
                self.lanes[lane].trail_ps = match lane {
                    CLOCK_LANE => self.clock.end(now, &mut self.times, report),
                    _ => self.burst.trail_ps(lane, &self.times),
                };
            }
            if let Some(step) = self.lanes[lane].change(lane, now, to, &mut self.times, report) {
                self.follow(lane, now, step, report);
            }
            if self.replaying {
                self.lanes[lane].waive_init();
            }
        }
        if pins.hs_enable & ALL_LANES == 0 {
            self.bits.count = 0;
            self.times.rate.pause();
        }
    }

    fn follow(&mut self, lane: usize, now: u64, step: Step, report: &mut Report) {
        match (step, lane) {
            (Step::HsRequested, CLOCK_LANE) => {}
            (Step::HsBegan(prepare_ps), CLOCK_LANE) => self.clock.begin(prepare_ps),
            (Step::HsEnded, CLOCK_LANE) => self.protocol.video.clock_stopped(),
            (Step::HsRequested, _) => self.clock.judge_request(lane, now, &mut self.times, report),
            (Step::HsBegan(prepare_ps), _) => self.burst.begin(lane, now, prepare_ps, report),
            (Step::HsEnded, _) => {
                self.clock.data_ended_ps = Some(now);
                self.burst.end(lane, now, &mut self.times, &mut self.protocol, report);
            }
            (Step::DataByte(byte), _) => {
                if self.burst.driven != 0 {
                    report.violate(now, Rule::EscapeMode, "low-power data came while another lane was at high speed");
                }
                self.low_power_lost = self.low_power_lost
                    || !self.low_power.take(byte, now as f64, Origin::LowPower, &mut self.protocol, report);
            }
            (Step::DataEnded, _) => {
                self.low_power.finish(now, report);
                self.low_power.restart();
                self.low_power_lost = false;
            }
        }
    }

    /// Hands so many data lanes, and the clock lane, to a replay.
    pub(super) fn leave_high_speed(&mut self, now: u64, lanes: usize, report: &mut Report) {
        for lane in (0..lanes).chain([CLOCK_LANE]) {
            self.lanes[lane].join_replay(lane, now, &mut self.times, report);
        }
        (self.pins.hs_enable, self.bits.count, self.clock, self.burst) = Default::default();
        self.burst.lanes = lanes;
    }

    /// The lane count and the UI, once a burst has come.
    pub fn width(&self) -> Option<(u8, Ui)> {
        Some((self.burst.lanes as u8, self.times.rate.ui()?)).filter(|&(lanes, _)| lanes > 0)
    }

    /// Drops what is known of the video and the lane count, which may both change while a panel is in reset.
    pub fn forget(&mut self) {
        self.protocol.video.stop(&mut self.protocol.notices);
        self.burst.forget_lanes();
    }

    pub fn timing(&self) -> Option<LinkTiming> {
        let ((lanes, ui), video) = (self.width()?, &self.protocol.video);
        Some(LinkTiming {
            lanes,
            lane_rate_bps: SECOND as f64 / ui.ps,
            mode: video.last_frame().map(Frame::mode),
            gated_clock: video.gated_clock,
            eotp: self.protocol.eotp,
            line_ps: video.closed.as_ref().map(Frame::line_ps),
            frame_ps: video.closed.as_ref().map(|frame| frame.period_ps.round() as u64),
            times: self.times.measured(),
        })
    }
}
