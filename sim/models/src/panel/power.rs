//! Supplies, reset and the reload after it. Sections 3.1 and 3.5.

use super::{Chip, ControlPins};
use crate::thermometer::Thermometer;
use crate::video::Frame;
use crate::{EventKind, MS, Rule};

impl Chip {
    /// Powered and out of reset.
    pub(super) fn is_running(&self) -> bool {
        self.powered && self.pins.reset_n
    }

    pub(super) fn set_supplies(&mut self, pins: ControlPins) {
        let (was_running, was_powered) = (self.is_running(), self.powered);
        let old = std::mem::replace(&mut self.pins, pins);
        if (old.vdd, old.van, old.reset_n) == (pins.vdd, pins.van, pins.reset_n) {
            return;
        }
        self.log_changes(old);
        self.powered = pins.vdd && pins.van;
        self.judge_levels(old.vdd);
        if self.powered && !was_powered {
            self.in_reset_since_ps = Some(self.now_ps);
            self.report.scope.witness(&[Rule::SupplyOrder, Rule::UnpoweredPin]);
            self.receiver.restart(self.registers.format(), self.clock.last);
        }
        match (was_running, self.is_running()) {
            (false, true) => self.leave_reset(),
            (true, false) => self.enter_reset(),
            _ => {}
        }
    }

    pub(super) fn judge_levels(&mut self, had_vdd: bool) {
        if self.pins.van && !self.pins.vdd {
            let detail = if had_vdd { "VDD fell while VAN was on" } else { "VAN was on before VDD" };
            self.violate(Rule::SupplyOrder, detail);
        }
        self.judge_unpowered_pins();
    }

    fn log_changes(&mut self, old: ControlPins) {
        let old_reset_n = if self.report.scope.sight.reset { old.reset_n } else { self.pins.reset_n };
        let changes = [
            (old.vdd, self.pins.vdd, EventKind::VddOn, EventKind::VddOff),
            (old.van, self.pins.van, EventKind::VanOn, EventKind::VanOff),
            (old_reset_n, self.pins.reset_n, EventKind::ResetReleased, EventKind::ResetAsserted),
        ];
        for (_, high, rose, fell) in changes.into_iter().filter(|(was, is, ..)| was != is) {
            self.report.event(self.now_ps, if high { rose } else { fell });
        }
    }

    pub(super) fn judge_unpowered_pins(&mut self) {
        let video = self.video_pins;
        let data = video.data & 0xFF_FF_FF != 0;
        let pins = [(self.pins.reset_n, "RESET"), (video.de, "DE"), (video.hsync, "HSYNC"), (data, "a data line")];
        if let Some((_, pin)) = pins.iter().find(|(high, _)| *high && !self.powered) {
            let supply = if self.pins.vdd { "VAN" } else { "VDD" };
            self.violate(Rule::UnpoweredPin, format_args!("{pin} was high while {supply} was off"));
        }
    }

    fn leave_reset(&mut self) {
        let stable_since_ps = self.clock.stable_since_ps;
        if stable_since_ps.is_none() {
            self.violate(Rule::PclkBeforeReset, "RESET rose while PCLK was not running");
        }
        // A clock that runs as a capture begins may have run for long.
        let cut_ps = self.joined_ps.map(|joined_ps| joined_ps.saturating_add(self.clock.longest_gap_ps()));
        let since_ps = self.in_reset_since_ps.max(stable_since_ps.filter(|&since_ps| Some(since_ps) > cut_ps));
        let held_ps = self.now_ps.saturating_sub(since_ps.or(self.joined_ps).unwrap_or(0));
        let (scope, needed_ps) = (&mut self.report.scope, self.registers.sheet.reset_ps);
        scope.witness(&[Rule::PclkBeforeReset, Rule::AccessInReload]);
        if held_ps.saturating_add(scope.sight.resolution_ps) >= needed_ps {
            scope.witness(&[Rule::ResetTime]);
        } else if since_ps.is_some() {
            let [held, needed] = [held_ps, needed_ps].map(|time_ps| time_ps as f64 / MS as f64);
            let detail =
                format!("RESET was low for {held:.4} ms with both supplies and a stable PCLK, not {needed} ms");
            self.violate(Rule::ResetTime, detail);
        }
        if self.report.scope.sight.bus {
            self.registers.reset();
        } else {
            self.registers.forget();
        }
        self.released_ps = Some(self.now_ps);
        self.begin_reload();
    }

    pub(super) fn glitch(&mut self) {
        if self.lit_since_clock.is_some() {
            self.light_off();
        }
        self.registers.reset();
        self.begin_reload();
    }

    fn begin_reload(&mut self) {
        let sight = self.report.scope.sight;
        self.reload_since_clock = Some(self.clocks()).filter(|_| sight.reset && sight.video);
        self.thermometer = Thermometer::new(self.thermometer.celsius, self.now_ps, self.clocks());
        self.reshape();
    }

    fn enter_reset(&mut self) {
        if self.knows_light() {
            self.report.scope.witness(&[Rule::LitAtShutdown]);
        }
        if self.lit_since_clock.is_some() {
            let what = if self.powered { "RESET" } else { "a supply" };
            self.violate(Rule::LitAtShutdown, format_args!("{what} fell while the panel was lit"));
            self.light_off();
        }
        self.in_reset_since_ps = Some(self.now_ps);
        self.registers.reset();
        self.reshape();
    }

    /// The PCLK cycles of the reload that are still to come. Frames are the native or the received, if longer.
    pub(super) fn reload_clocks_left(&self) -> u64 {
        let Some(since) = self.reload_since_clock else { return 0 };
        let sheet = &self.registers.sheet;
        let native = u64::from(sheet.native_total.0) * u64::from(sheet.native_total.1);
        let received = self.receiver.raster.previous.as_ref().and_then(Frame::clocks).unwrap_or(0);
        native.max(received).saturating_mul(sheet.reload_frames.into()).saturating_sub(self.clocks() - since)
    }

    pub(super) fn follow_reload(&mut self) {
        if self.reload_clocks_left() == 0 {
            self.reload_since_clock = None;
        }
    }
}
