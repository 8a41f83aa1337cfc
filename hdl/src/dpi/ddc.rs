//! The EDID as a read-only I2C memory at 0x50. VESA E-DDC, and NXP UM10204 rev. 7.

use rust_hdl::prelude::*;

use crate::bits::Slice;
use crate::control::SpikeFilter;
use crate::step::Parts;

/// Inputs ignore spikes up to this long.
const SPIKE_NS: u64 = 50;
/// The slowest fall of SCL, which a target must bridge.
const HOLD_NS: u64 = 300;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Idle,
    Address,
    Offset,
    Sending,
}

/// Takes an offset and sends bytes from there on, round and round. It refuses any further byte that is written.
///
/// It never stretches SCL.
#[derive(LogicBlock, Parts)]
pub(super) struct EdidTarget {
    pub clock: Signal<In, Clock>,
    /// Asynchronous.
    pub scl_in: Signal<In, Bit>,
    pub sda_in: Signal<In, Bit>,
    /// Straight from a register.
    pub sda_low: Signal<Out, Bit>,
    lines: Conditions,
    contents: ROM<Bits<8>, 7>,
    phase: DFF<Phase>,
    offset: DFF<Bits<7>>,
    /// The line's bits go in at the bottom, and ours leave at the top.
    shifter: DFF<Bits<8>>,
    /// How often SCL has risen in this byte.
    rises: DFF<Bits<4>>,
    pulls: DFF<Bit>,
}

impl EdidTarget {
    pub fn new(edid: &[u8; 128], clock_hz: u32) -> Self {
        Self {
            clock: Signal::default(),
            scl_in: Signal::default(),
            sda_in: Signal::default(),
            sda_low: Signal::default(),
            lines: Conditions::new(clock_hz),
            contents: edid.iter().map(|byte| byte.to_bits()).into(),
            phase: DFF::default(),
            offset: DFF::default(),
            shifter: DFF::default(),
            rises: DFF::default(),
            pulls: DFF::default(),
        }
    }
}

impl Logic for EdidTarget {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, offset, shifter, rises, pulls);
        clock!(self, clock, lines);
        self.lines.scl_in.next = self.scl_in.val();
        self.lines.sda_in.next = self.sda_in.val();
        self.contents.address.next = self.offset.q.val();
        self.sda_low.next = self.pulls.q.val();

        if self.lines.rose.val() & (self.rises.q.val() == 8) {
            self.rises.d.next = 0.into();
            if self.lines.sda.val() {
                self.phase.d.next = Phase::Idle;
            } else if self.phase.q.val() == Phase::Sending {
                self.shifter.d.next = self.contents.data.val();
                self.offset.d.next = self.offset.q.val() + 1;
            }
        } else if self.lines.rose.val() {
            self.rises.d.next = self.rises.q.val() + 1;
            self.shifter.d.next = ((self.shifter.q.val().index() << 1) & 0xFF).to_bits();
            if self.lines.sda.val() {
                self.shifter.d.next = (((self.shifter.q.val().index() << 1) & 0xFF) | 1).to_bits();
            }
        }

        if self.lines.fell.val() & (self.rises.q.val() == 8) {
            self.pulls.d.next = false;
            if (self.phase.q.val() == Phase::Address) & (self.shifter.q.val().get_bits::<7>(1) == 0x50) {
                self.pulls.d.next = true;
                self.phase.d.next = Phase::Offset;
                if self.shifter.q.val().get_bit(0) {
                    self.phase.d.next = Phase::Sending;
                }
            } else if self.phase.q.val() == Phase::Offset {
                self.pulls.d.next = true;
                self.offset.d.next = self.shifter.q.val().get_bits::<7>(0);
                self.phase.d.next = Phase::Idle;
            } else if self.phase.q.val() == Phase::Address {
                self.phase.d.next = Phase::Idle;
            }
        } else if self.lines.fell.val() {
            self.pulls.d.next = (self.phase.q.val() == Phase::Sending) & !self.shifter.q.val().get_bit(7);
        }

        if self.lines.start_or_stop.val() {
            self.rises.d.next = 0.into();
            self.phase.d.next = Phase::Address;
            if self.lines.sda.val() {
                self.phase.d.next = Phase::Idle;
            }
        }
    }
}

/// Turns the two lines into one-cycle strobes.
#[derive(LogicBlock, Parts)]
struct Conditions {
    pub clock: Signal<In, Clock>,
    pub scl_in: Signal<In, Bit>,
    pub sda_in: Signal<In, Bit>,
    pub sda: Signal<Out, Bit>,
    pub rose: Signal<Out, Bit>,
    /// The hold time after SCL fell.
    pub fell: Signal<Out, Bit>,
    /// The hold time after SDA moved, if SCL has been high all along.
    pub start_or_stop: Signal<Out, Bit>,
    hold_cycles: Constant<Bits<5>>,
    scl_filter: SpikeFilter,
    sda_filter: SpikeFilter,
    scl_was: DFF<Bit>,
    sda_was: DFF<Bit>,
    wait_left: DFF<Bits<5>>,
}

impl Conditions {
    fn new(clock_hz: u32) -> Self {
        let samples = (SPIKE_NS * u64::from(clock_hz) / 1_000_000_000) as u32 + 2;
        Self {
            clock: Signal::default(),
            scl_in: Signal::default(),
            sda_in: Signal::default(),
            sda: Signal::default(),
            rose: Signal::default(),
            fell: Signal::default(),
            start_or_stop: Signal::default(),
            hold_cycles: Constant::new(bits((HOLD_NS * u64::from(clock_hz)).div_ceil(1_000_000_000))),
            scl_filter: SpikeFilter::new(samples),
            sda_filter: SpikeFilter::new(samples),
            scl_was: DFF::default(),
            sda_was: DFF::default(),
            wait_left: DFF::default(),
        }
    }
}

impl Logic for Conditions {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, scl_was, sda_was, wait_left);
        clock!(self, clock, scl_filter, sda_filter);
        self.scl_filter.line.next = self.scl_in.val();
        self.sda_filter.line.next = self.sda_in.val();
        self.scl_was.d.next = self.scl_filter.level.val();
        self.sda_was.d.next = self.sda_filter.level.val();
        if self.scl_was.q.val() & (!self.scl_filter.level.val() | (self.sda_filter.level.val() != self.sda_was.q.val()))
        {
            self.wait_left.d.next = self.hold_cycles.val();
        } else if self.wait_left.q.val().any() {
            self.wait_left.d.next = self.wait_left.q.val() - 1;
        }
        self.sda.next = self.sda_filter.level.val();
        self.rose.next = self.scl_filter.level.val() & !self.scl_was.q.val();
        self.fell.next = (self.wait_left.q.val() == 1) & !self.scl_was.q.val();
        self.start_or_stop.next = (self.wait_left.q.val() == 1) & self.scl_was.q.val() & self.scl_filter.level.val();
    }
}
