//! The panel as a capture shows it: some of its pins, from some moment on.

use super::{Chip, ControlPins};
use crate::Rule::{self, *};
use crate::datasheet::Format;
use crate::sight::*;
use crate::video::{CLOCK_TOLERANCE, FRAME_RULES, SETTING_RULES};
use crate::{MS, SECOND};

const NO_DATA: &str = "the data lines are not in the capture";
const NEVER_LIT: &str = "the capture does not show the light on";
const NO_FRAME: &str = "the capture has no whole frame with the light on, nor two alike";

impl Chip {
    pub(super) fn limit_sight(&mut self, sight: Sight) {
        let Sight { bus, supplies, reset, video, data, resolution_ps } = sight;
        let mut scope = Scope::new(sight);
        let while_lit = span(VideoStopped, PclkUnstable);
        scope.require(bus, &[span(AccessInReset, TotalSize), span(UnusedDataHigh, Bt656Structure)].concat(), NO_BUS);
        scope.require(supplies, &[SupplyOrder, UnpoweredPin], NO_SUPPLIES);
        scope.require(reset, &[ResetTime, PclkBeforeReset, AccessInReload], NO_RESET);
        scope.require(reset || supplies, &[AccessInReset, LitAtShutdown], NO_RESET);
        scope.require(video, &[FRAME_RULES, while_lit].concat(), NO_VIDEO);
        scope.require(video, &[PclkBeforeReset, LightBeforeVideo], NO_VIDEO);
        scope.require(data, &[span(Bt656Protection, Bt656Structure), &[UnusedDataHigh]].concat(), NO_DATA);

        scope.doubt(supplies, &[ResetTime], NO_SUPPLIES);
        scope.doubt(reset, &[UnpoweredPin, AccessInReset], NO_RESET);
        scope.doubt(video, &[UnpoweredPin, ResetTime, AccessInReload], NO_VIDEO);
        scope.doubt(data, &[UnpoweredPin], NO_DATA);

        scope.await_occasion(span(SupplyOrder, PclkBeforeReset), NO_POWER_UP);
        scope.await_occasion(&[AccessInReload, LightBeforeVideo], NO_POWER_UP);
        scope.await_occasion(&[LitAtShutdown], NO_SHUTDOWN);
        scope.await_occasion(&[SETTING_RULES, while_lit].concat(), NEVER_LIT);
        scope.await_occasion(FRAME_RULES, NO_FRAME);
        self.report.scope = scope;
        self.clock.resolution_ps = resolution_ps;
        self.in_reset_since_ps = None;
        self.forget();
    }

    /// Whether this panel can break `rule` at all.
    pub(super) fn has_rule(&self, rule: Rule) -> bool {
        let sheet = &self.registers.sheet;
        let has_bt656 = sheet.interlace.is_some() || sheet.formats.iter().any(|&(_, format)| format == Format::Bt656);
        match rule {
            _ if WRITE_RULES.contains(&rule) => sheet.registers.iter().any(|register| register.can_break(rule)),
            PwmLimit => sheet.pwm.is_some(),
            LuminanceFloor => sheet.pwm.as_ref().is_some_and(|pwm| !pwm.floors.is_empty()),
            MovementRange => sheet.movement.is_some(),
            ModeRegisters => sheet.interlace.is_some() || sheet.stretch.is_some() || !sheet.narrow_settings.is_empty(),
            Window => sheet.window.is_some(),
            ValidSize | TotalSize => sheet.size_registers.is_some(),
            Bt656Protection | Bt656ReservedWord | Bt656Structure => has_bt656,
            _ => true,
        }
    }

    /// Unseen supplies are on, an unseen RESET rises and falls with the supplies, and an unseen bus is idle.
    pub(super) fn as_seen(&self, pins: ControlPins) -> ControlPins {
        let sight = self.report.scope.sight;
        let (vdd, van) = (pins.vdd || !sight.supplies, pins.van || !sight.supplies);
        let reset_n = if sight.reset { pins.reset_n } else { vdd && van };
        ControlPins { vdd, van, reset_n, scl: pins.scl || !sight.bus, sda: pins.sda || !sight.bus }
    }

    /// The first levels of a capture, which are no edges.
    pub(super) fn join(&mut self, pins: ControlPins) {
        (self.joined_ps, self.pins, self.powered) = (Some(self.now_ps), pins, pins.vdd && pins.van);
        self.judge_levels(false);
    }

    /// The panel may have been reset, or set up, unseen.
    pub(super) fn forget(&mut self) {
        self.darken();
        self.registers.forget();
        self.port.lose_pointer();
        self.reshape();
        self.saw_shaping = false;
    }

    pub(super) fn knows_light(&self) -> bool {
        self.registers.knows([self.registers.sheet.light.register])
    }

    /// Whether frames would be found if they came.
    pub(super) fn sees_frames(&self) -> bool {
        self.registers.knows_format() && (self.report.scope.sight.data || self.registers.format() != Format::Bt656)
    }

    /// With no frames in sight, settings are judged once they have stood for the longest frame.
    pub(super) fn judge_settled(&mut self, time_ps: u64) {
        let frame_ps = SECOND as f64 / self.registers.sheet.timing.refresh_hz.start();
        if self.written_ps.take_if(|since_ps| time_ps.saturating_sub(*since_ps) as f64 > frame_ps).is_some() {
            self.judge(None);
        }
    }

    /// The panel is addressed. With no PCLK to count, the reload lasts at least its frames at the fastest refresh.
    pub(super) fn judge_unclocked_reload(&mut self) {
        let (sheet, sight) = (&self.registers.sheet, self.report.scope.sight);
        let Some(since_ps) = self.released_ps.filter(|_| !sight.video) else { return };
        let (frames, top_hz) = (sheet.reload_frames, *sheet.timing.refresh_hz.end());
        let least_ps = f64::from(frames) * SECOND as f64 / (top_hz * (1.0 + CLOCK_TOLERANCE));
        let waited_ps = self.now_ps.saturating_sub(since_ps);
        if (waited_ps.saturating_add(sight.resolution_ps) as f64) < least_ps {
            let [waited, least] = [waited_ps as f64, least_ps].map(|time_ps| time_ps / MS as f64);
            let reload = format!("its reload of {frames} frames takes {least:.1} ms even at {top_hz} Hz");
            self.violate(AccessInReload, format!("the panel was addressed {waited:.3} ms after RESET rose; {reload}"));
        }
    }

    /// The light is on.
    pub(super) fn witness_light(&mut self) {
        let (sees_frames, resolves_pclk) = (self.sees_frames(), self.clock.is_resolved());
        let scope = &mut self.report.scope;
        scope.witness(&[PclkStopped]);
        for (rule, is_seen, why) in
            [(VideoStopped, sees_frames, UNKNOWN_REGISTERS), (PclkUnstable, resolves_pclk, TOO_COARSE)]
        {
            if is_seen { scope.witness(&[rule]) } else { scope.miss(rule, why) }
        }
    }

    /// A register was read, and the wire says what it holds.
    pub(super) fn learn(&mut self, address: u8, value: u8) {
        let (registers, sheet) = (&self.registers, &self.registers.sheet);
        let is_news = registers.get(address) != value;
        let is_stable = sheet.register(address).is_some_and(|register| !register.read_only);
        if is_news && is_stable && registers.knows([address]) && sheet.trim_register != Some(address) {
            self.forget();
        }
        if !self.registers.knows([address]) {
            self.written_ps.get_or_insert(self.now_ps);
        }
        self.registers.set(address, value);
        if is_news && self.registers.sheet.shapes_video(address) {
            self.reshape();
            self.saw_shaping = false;
        }
        self.follow_light(false);
    }
}
