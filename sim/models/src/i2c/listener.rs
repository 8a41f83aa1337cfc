//! The target in a capture, where the real one has already answered on the wire.

use super::{Device, Direction, Target};
use crate::Rule;
use crate::sight::{Scope, TOO_COARSE};

#[derive(Debug, Default)]
pub(super) struct Listener {
    has_levels: bool,
    /// Whether the START may have been a bit of a transfer that began unseen.
    is_guess: bool,
    /// Whether the device answered the address, which makes the guess likely.
    was_selected: bool,
    /// Whether both lines rose in one coarse sample after a whole byte: a STOP, or the next byte's first bit.
    may_have_stopped: bool,
    /// Whether the segment is the device's.
    is_selected: bool,
    /// Whether a target, the device or another, sends the present byte.
    is_reading: bool,
    /// Whether a target held SDA low to acknowledge the last byte.
    was_answered: bool,
}

impl Listener {
    pub fn begin_segment(&mut self) {
        *self = Self { has_levels: self.has_levels, ..Self::default() };
    }
}

impl Target {
    pub(crate) fn listen(&mut self, scope: &mut Scope) {
        (self.listener, self.timing.resolution_ps) = (Some(Listener::default()), scope.sight.resolution_ps);
        scope.require(false, &self.timing.unresolved(), TOO_COARSE);
        scope.require(!self.timing.is_coarse(), &[Rule::I2cBrokenByte, Rule::I2cMissingStop], TOO_COARSE);
    }

    /// Follows a capture's lines. Returns whether the findings so far are due.
    ///
    /// Pull-ups that gain or lose their supply make STARTs and STOPs of any timing, so findings wait for a first bit.
    pub(super) fn overhear(&mut self, time_ps: u64, scl: bool, sda: bool, device: &mut impl Device) -> bool {
        let is_first = self.listener.as_mut().is_some_and(|own| !std::mem::replace(&mut own.has_levels, true));
        let is_merged = self.timing.is_coarse() && !is_first && scl == sda && (self.scl, self.sda) == (!scl, !sda);
        let is_start =
            is_merged && !scl && (self.open.is_none() || self.may_have_stopped() && self.timing.rests(time_ps));
        if self.may_have_stopped() && (is_start || scl && !sda) {
            self.close(true);
        }
        let was_talking = self.is_talking();
        if is_start {
            self.follow(time_ps, true, false, device);
        }
        let has_changed = (scl, sda) != (self.scl, self.sda);
        self.follow(time_ps, scl, sda, device);
        if is_first {
            self.timing.forget_edges();
        }
        let Some(listener) = &mut self.listener else { return true };
        listener.is_guess |= is_start || is_first && self.open.is_some();
        if has_changed {
            listener.may_have_stopped = is_merged && scl && self.bits == 0 && !self.at_address;
        }
        let is_due = was_talking || self.is_talking();
        if !(is_due || self.open.is_some() && self.at_address) {
            self.timing.findings.clear();
        }
        is_due
    }

    /// Whether the edges are surely those of a transfer. Outside a capture, all edges count.
    pub(super) fn is_talking(&self) -> bool {
        let has_bits = self.bits > 0 || self.recorded_bytes > 0;
        self.listener.as_ref().is_none_or(|listener| has_bits && (!listener.is_guess || listener.was_selected))
    }

    /// Whether bits are counted from a START that was surely one.
    pub(super) fn is_framed(&self) -> bool {
        self.open.is_some() && self.listener.as_ref().is_none_or(|listener| !listener.is_guess)
    }

    pub(super) fn may_have_stopped(&self) -> bool {
        self.open.is_some() && self.listener.as_ref().is_some_and(|listener| listener.may_have_stopped)
    }

    /// SDA has moved under a low SCL. The rules bind the master, so an edge that a target may have made is let pass.
    pub(super) fn may_be_targets_edge(&self) -> bool {
        let Some(listener) = &self.listener else { return false };
        let drives_next = listener.is_reading != (self.bits == 8);
        let drove_last = if self.bits == 0 { listener.was_answered } else { listener.is_reading };
        drives_next || drove_last && self.sda
    }

    pub(super) fn overhear_byte(&mut self, acked: bool, device: &mut impl Device) {
        let direction = self.direction();
        let Some(listener) = &mut self.listener else { return };
        listener.was_answered = acked && !listener.is_reading;
        if self.at_address {
            listener.is_selected = device.overhear_address(self.shift >> 1, direction, acked);
            listener.is_reading = direction == Direction::Read;
            listener.was_selected = listener.is_selected;
        } else if listener.is_selected && listener.is_reading {
            device.overhear_read(self.shift);
        } else if listener.is_selected && acked {
            device.write(self.shift);
        }
        listener.is_selected &= acked;
        listener.is_reading &= acked;
    }
}
