//! The panel as a capture shows it: some of its pins, from some moment on, and never its video.

use super::registers::Place;
use super::{Chip, DsiControlPins};
use crate::Rule::{self, *};
use crate::dsi::DsiLight;
use crate::dsi::sheet::Functions;
use crate::sight::*;

/// What lane 0 can break in low power.
const LOW_POWER_RULES: [Rule; 8] = [Lpx, Wakeup, LineSequence, EscapeMode, Ecc, Crc, DataType, TruncatedPacket];
const LOW_POWER_ONLY: &str = "they were judged only for the low-power commands on lane 0";
const NO_STRAP: &str = "IM0 is not in the capture";

impl Chip {
    pub(super) fn limit_sight(&mut self, sight: Sight) {
        let Sight { bus, supplies, reset, resolution_ps, .. } = sight;
        let mut scope = Scope::new(Sight { video: false, data: false, ..sight });
        let is_unseen = |rule: &Rule| !(bus && self.is_commanded_by_lane() && LOW_POWER_RULES.contains(rule));
        let link: Vec<_> = span(Lpx, FramePeriod).iter().copied().filter(is_unseen).collect();
        let picture = [MovementRange, Window, PictureSize, ValidSize, HorizontalBlanking, VerticalBlanking];
        scope.require(false, &[&link[..], &picture, &[UnevenLines, EarlyVideo]].concat(), NO_VIDEO);
        scope.require(bus, &[span(I2cTooFast, DamagingValue), span(SetupSequence, ContrastBracket)].concat(), NO_BUS);
        scope.require(bus, &[AccessInReset, AccessInReload, LitAtShutdown], NO_BUS);
        scope.require(supplies, &[SupplyOrder, SupplyTime, UnpoweredPin, ResetBeforeOff], NO_SUPPLIES);
        scope.require(reset, &[ResetTime, AccessInReload, ResetBeforeOff], NO_RESET);
        scope.require(reset || supplies, &[AccessInReset, LitAtShutdown], NO_RESET);

        scope.doubt(false, &LOW_POWER_RULES, LOW_POWER_ONLY);
        scope.doubt(false, &[CommandPort], NO_STRAP);
        scope.doubt(false, &[UnpoweredPin], NO_VIDEO);
        scope.doubt(supplies, &[ResetTime], NO_SUPPLIES);
        scope.doubt(reset, &[AccessInReset], NO_RESET);

        scope.await_occasion(&[SupplyOrder, SupplyTime, ResetTime, AccessInReload, SetupSequence], NO_POWER_UP);
        scope.await_occasion(&[LitAtShutdown, ResetBeforeOff], NO_SHUTDOWN);
        self.report.scope = scope;
        self.link.join(resolution_ps);
        self.supplies.reset_fell_ps = None;
        self.forget();
    }

    fn is_commanded_by_lane(&self) -> bool {
        self.sheet.takes_dcs && !(self.sheet.i2c.is_some() && self.options.im0_high)
    }

    /// Only the I2C address tells a capture that the strap is low.
    pub(super) fn may_be_right_eye(&self) -> bool {
        self.options.address_pin_high || self.report.scope.is_capture() && self.is_commanded_by_lane()
    }

    /// Whether this panel, strapped as it is, can break `rule` at all.
    pub(super) fn has_rule(&self, rule: Rule) -> bool {
        let (sheet, functions) = (&self.sheet, self.sheet.functions);
        let by_i2c = sheet.i2c.is_some() && !self.is_commanded_by_lane();
        match rule {
            _ if WRITE_RULES.contains(&rule) => sheet.registers.iter().any(|register| register.can_break(rule)),
            I2cTooSlow | MovementRange | ContrastBracket => functions == Functions::Gz065pkc01,
            _ if rule == I2cFraming || span(I2cTooFast, I2cMissingStop).contains(&rule) => by_i2c,
            Window | ValidSize | SleepOnly | FlipSequence => functions == Functions::Gdoj049fhp,
            HorizontalBlanking | VerticalBlanking => sheet.blanking.is_some(),
            SupplyOrder | SupplyTime => sheet.rails.len() > 1,
            ResetBeforeOff => sheet.reset_before_off_ps.is_some(),
            LitAtShutdown => sheet.light == DsiLight::Dcs,
            SetupSequence | EarlyVideo => !sheet.setup.is_empty(),
            CommandPort => sheet.takes_dcs && sheet.i2c.is_some(),
            _ => true,
        }
    }

    /// Unseen supplies are on, an unseen RESET rises and falls with the supplies, and an unseen bus is idle.
    pub(super) fn as_seen(&self, pins: DsiControlPins) -> DsiControlPins {
        let sight = self.report.scope.sight;
        let rails = pins.rails.map(|on| on || !sight.supplies);
        let reset_n = if sight.reset { pins.reset_n } else { rails[..self.sheet.rails.len()].iter().all(|&on| on) };
        DsiControlPins { rails, reset_n, scl: pins.scl || !sight.bus, sda: pins.sda || !sight.bus }
    }

    /// The first levels of a capture, which are no edges.
    pub(super) fn join(&mut self, pins: DsiControlPins) {
        (self.has_joined, self.pins) = (true, pins);
        self.supplies.running = self.is_powered() && pins.reset_n;
        if let Some(rail) = (1..self.sheet.rails.len()).find(|&rail| pins.rails[rail] && !pins.rails[rail - 1]) {
            let [name, before] = [rail, rail - 1].map(|rail| &self.sheet.rails[rail].name);
            self.violate(SupplyOrder, format!("{name} was on while {before} was off"));
        }
        self.judge_unpowered_pins();
    }

    /// The panel may have been reset, or set up, unseen.
    pub(super) fn forget(&mut self) {
        self.clear();
        self.memory.unknown = Unknown { registers: true, sleep: true, display: true, setup: true };
    }

    pub(super) fn knows(&self, place: Place) -> bool {
        !self.memory.unknown.registers || self.memory.values.contains_key(&place)
    }

    /// Returns `is_known`. Without it, `rule` cannot be judged this time.
    pub(super) fn needs(&mut self, rule: Rule, is_known: bool) -> bool {
        self.report.scope.doubt(is_known, &[rule], UNKNOWN_REGISTERS);
        is_known
    }
}

/// What may have been set before a capture began, and has not been seen since.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Unknown {
    /// Those that `Memory::values` lacks.
    pub registers: bool,
    pub sleep: bool,
    pub display: bool,
    /// How far the set-up writes have come.
    pub setup: bool,
}
