//! Supplies, reset and the wait after it. GZ065PKC01 section 3.5, GDOJ049FHP section 8.1.

use super::registers::Memory;
use super::{Chip, DsiControlPins};
use crate::dsi::DsiLight;
use crate::{EventKind, MS, Rule};

const RAIL_EVENTS: [(EventKind, EventKind); 3] = [
    (EventKind::VddOn, EventKind::VddOff),
    (EventKind::VanOn, EventKind::VanOff),
    (EventKind::VeeOn, EventKind::VeeOff),
];

#[derive(Debug, Default)]
pub(super) struct Supplies {
    /// Powered and out of reset.
    pub running: bool,
    /// Whether the last reset was a glitch, of which the driver knows nothing.
    pub glitched: bool,
    ready_ps: u64,
    /// When each rail last changed.
    rails_ps: [Option<u64>; 3],
    /// `None` if that was before a capture began.
    pub reset_fell_ps: Option<u64>,
}

impl Supplies {
    pub fn new() -> Self {
        Self { reset_fell_ps: Some(0), ..Self::default() }
    }
}

pub(super) fn millis(time_ps: u64) -> f64 {
    time_ps as f64 / MS as f64
}

impl Chip {
    pub(super) fn is_powered(&self) -> bool {
        self.pins.rails[..self.sheet.rails.len()].iter().all(|&on| on)
    }

    pub(super) fn is_running(&self) -> bool {
        self.supplies.running
    }

    pub(super) fn set_supplies(&mut self, pins: DsiControlPins) {
        let was_powered = self.is_powered();
        let old = std::mem::replace(&mut self.pins, pins);
        if (old.rails, old.reset_n) == (pins.rails, pins.reset_n) {
            return;
        }
        let changed: Vec<_> = (0..self.sheet.rails.len()).filter(|&rail| old.rails[rail] != pins.rails[rail]).collect();
        for &rail in &changed {
            self.supplies.rails_ps[rail] = Some(self.now_ps);
            self.report.event(self.now_ps, if pins.rails[rail] { RAIL_EVENTS[rail].0 } else { RAIL_EVENTS[rail].1 });
        }
        changed.into_iter().for_each(|rail| self.judge_rail(rail));
        if old.reset_n != pins.reset_n && self.report.scope.sight.reset {
            self.report
                .event(self.now_ps, if pins.reset_n { EventKind::ResetReleased } else { EventKind::ResetAsserted });
        }
        if old.reset_n && !pins.reset_n {
            self.supplies.reset_fell_ps = Some(self.now_ps);
        }
        if let Some(needed_ps) = self.sheet.reset_before_off_ps.filter(|_| was_powered && !self.is_powered()) {
            let since_ps = if pins.reset_n { Some(self.now_ps) } else { self.supplies.reset_fell_ps };
            self.at_least(Rule::ResetBeforeOff, since_ps, needed_ps, "before a supply fell, RESET was low");
        }
        self.judge_unpowered_pins();
        match (self.is_running(), self.is_powered() && pins.reset_n) {
            (false, true) => self.leave_reset(),
            (true, false) => self.enter_reset(),
            _ => {}
        }
    }

    /// `since_ps` is `None` for an edge that was not seen.
    fn at_least(&mut self, rule: Rule, since_ps: Option<u64>, needed_ps: u64, what: &str) {
        let Some(took_ps) = since_ps.map(|since_ps| self.now_ps.saturating_sub(since_ps)) else { return };
        self.report.scope.witness(&[rule]);
        if took_ps.saturating_add(self.report.scope.sight.resolution_ps) < needed_ps {
            self.violate(rule, format_args!("{what} for {:.4} ms, not {} ms", millis(took_ps), millis(needed_ps)));
        }
    }

    /// A rising rail waits for the one before it, and a falling rail for the one after.
    fn judge_rail(&mut self, rail: usize) {
        let (rails, on) = (&self.sheet.rails, self.pins.rails[rail]);
        let other = if on { rail.checked_sub(1) } else { Some(rail + 1).filter(|&next| next < rails.len()) };
        let Some(other) = other else { return };
        let needed_ps = if on { rails[rail].on_wait_ps } else { rails[other].off_wait_ps };
        let (name, other_name) = (rails[rail].name.clone(), rails[other].name.clone());
        let (verb, wanted, unwanted) = if on { ("rose", "on", "off") } else { ("fell", "off", "on") };
        self.report.scope.witness(&[Rule::SupplyOrder]);
        if self.pins.rails[other] != on {
            self.violate(Rule::SupplyOrder, format!("{name} {verb} while {other_name} was {unwanted}"));
        } else {
            let since_ps = self.supplies.rails_ps[other];
            self.at_least(
                Rule::SupplyTime,
                since_ps,
                needed_ps,
                &format!("before {name} {verb}, {other_name} was {wanted}"),
            );
        }
    }

    /// The pins' limits follow the logic supply.
    pub(super) fn judge_unpowered_pins(&mut self) {
        let Some(logic) = self.sheet.rails.first().filter(|_| !self.pins.rails[0]) else { return };
        let lanes = (self.lane_pins.hs_enable | self.lane_pins.lp_p | self.lane_pins.lp_n) & 0x1F != 0;
        let lanes = lanes || self.link.replaying;
        if lanes || self.pins.reset_n {
            let pin = if lanes { "a lane" } else { "RESET" };
            self.report.violate(
                self.now_ps,
                Rule::UnpoweredPin,
                format_args!("{pin} was high while {} was off", logic.name),
            );
        }
    }

    fn leave_reset(&mut self) {
        let since_ps = self.supplies.rails_ps.into_iter().fold(self.supplies.reset_fell_ps, Option::max);
        self.at_least(Rule::ResetTime, since_ps, self.sheet.reset_ps, "with every supply on, RESET was low");
        self.with_link(self.now_ps, |link, _| link.forget());
        (self.supplies.running, self.supplies.glitched) = (true, false);
        self.memory.unknown = Default::default();
        self.report.scope.witness(&[Rule::AccessInReload]);
        self.supplies.ready_ps = self.now_ps.saturating_add(self.sheet.ready_ps);
    }

    fn enter_reset(&mut self) {
        let what = if self.is_powered() { "RESET" } else { "a supply" };
        let (lit, video) = (self.lit_since_ps.is_some(), &self.link.protocol.video);
        // T8 is counted in VS, which only video brings.
        let settling = self.now_ps < self.memory.asleep_ps || self.memory.awaits_frame;
        let unknown = self.memory.unknown;
        if !unknown.display && !self.memory.display_on || !unknown.sleep && !self.memory.awake {
            self.report.scope.witness(&[Rule::LitAtShutdown]);
        }
        match self.sheet.light {
            DsiLight::Dcs if lit => self.violate(Rule::LitAtShutdown, format!("{what} fell while the panel was lit")),
            DsiLight::Dcs if self.memory.awake || settling => {
                self.warn("shutdown", format!("{what} fell before sleep in (10h) and the frame after it"));
            }
            DsiLight::Register { .. } if lit && video.is_flowing(self.now_ps) => {
                self.warn("shutdown", format!("{what} fell while the panel was lit and video was running"));
            }
            _ => {}
        }
        self.end_flip();
        self.follow_keyed(None);
        self.judge_open_contrast();
        self.supplies.running = false;
        self.with_link(self.now_ps, |link, _| link.forget());
        self.clear();
    }

    pub(super) fn glitch(&mut self) {
        self.supplies.glitched = true;
        self.supplies.ready_ps = self.now_ps.saturating_add(self.sheet.ready_ps);
        self.clear();
    }

    pub(super) fn clear(&mut self) {
        (self.memory, self.port) = (Memory::default(), Default::default());
        self.follow_light(self.now_ps);
    }

    /// Whether the panel takes an access that began at `start_ps`.
    pub(super) fn admits(&mut self, start_ps: u64) -> bool {
        if !self.is_running() {
            let state = if self.is_powered() { "in reset" } else { "unpowered" };
            self.violate(Rule::AccessInReset, format_args!("the panel was addressed while {state}"));
            return false;
        }
        let latest_ps = start_ps.saturating_add(self.report.scope.sight.resolution_ps);
        let early_ps = self.supplies.ready_ps.saturating_sub(latest_ps);
        if early_ps > 0 && !self.supplies.glitched {
            let (early, wait) = (millis(early_ps), millis(self.sheet.ready_ps));
            let detail =
                format_args!("the panel was addressed {early:.4} ms before the end of its {wait} ms after reset");
            self.violate(Rule::AccessInReload, detail);
        }
        early_ps == 0
    }
}
