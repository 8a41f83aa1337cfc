//! Pads, the PLL and the global buffer as RustHDL blocks, each with the primitives of either family behind it.
//!
//! They exist for synthesis only: RustHDL's simulator sees no behaviour in them.

use rust_hdl::prelude::*;

use crate::pll::Pll;
use crate::{Family, ecp5, ice40};

/// Gives a block the Verilog after `as`, or else that in its field `_verilog`.
macro_rules! primitive {
    ($block:ident drives [$($output:ident),+] $(, as $verilog:expr)?) => {
        impl Logic for $block {
            fn update(&mut self) {}

            fn connect(&mut self) {
                $(self.$output.connect();)+
            }

            fn hdl(&self) -> Verilog {
                Verilog::Wrapper(Wrapper { code: primitive!(@code self $($verilog)?), cores: String::new() })
            }
        }
    };
    (@code $block:ident) => { $block._verilog.clone() };
    (@code $block:ident $verilog:expr) => { $verilog };
}
pub(super) use primitive;

/// An output from the pad's own register. Its latency depends on the family, and equals that of a [`DdrPad`].
#[derive(LogicBlock, Default)]
pub(super) struct RegisteredPad {
    pub clock: Signal<In, Clock>,
    /// While 0 the pin floats, with or without a clock.
    pub drive: Signal<In, Bit>,
    pub level: Signal<In, Bit>,
    pub pin: Signal<Out, Bit>,
    _verilog: String,
}

impl RegisteredPad {
    /// Without a pin, the block is empty and takes no pad.
    pub fn new(family: Family, has_pin: bool) -> Self {
        let _verilog = match family {
            _ if !has_pin => "assign pin = 1'b0;".to_owned(),
            Family::Ice40 => ice40::verilog::registered_pad(),
            Family::Ecp5 => ecp5::verilog::registered_pad(),
        };
        Self { _verilog, ..Self::default() }
    }
}

primitive!(RegisteredPad drives [pin]);

/// An output with a level for each half of the clock cycle.
#[derive(LogicBlock, Default)]
pub(super) struct DdrPad {
    pub clock: Signal<In, Clock>,
    /// While 0 the pin floats, with or without a clock.
    pub drive: Signal<In, Bit>,
    /// Sampled at the rising edge.
    pub first_half: Signal<In, Bit>,
    /// Sampled with `first_half` by an ECP5, and at the falling edge that follows by an iCE40.
    pub second_half: Signal<In, Bit>,
    pub pin: Signal<Out, Bit>,
    _verilog: String,
}

impl DdrPad {
    pub fn new(family: Family) -> Self {
        let _verilog = match family {
            Family::Ice40 => ice40::verilog::ddr_pad(),
            Family::Ecp5 => ecp5::verilog::ddr_pad(),
        };
        Self { _verilog, ..Self::default() }
    }
}

primitive!(DdrPad drives [pin]);

/// A pin that is pulled low or left to float. RustHDL's `OpenDrainBuffer` will not do: yosys makes it a constant 0.
#[derive(LogicBlock, Default)]
pub(super) struct OpenDrainPad {
    pub pull_low: Signal<In, Bit>,
    /// The line's level, unsynchronised.
    pub level: Signal<Out, Bit>,
    pub pin: Signal<InOut, Bit>,
    _verilog: String,
}

impl OpenDrainPad {
    pub fn new(family: Family) -> Self {
        let _verilog = match family {
            Family::Ice40 => ice40::verilog::open_drain_pad(),
            Family::Ecp5 => ecp5::verilog::open_drain_pad(),
        };
        Self { _verilog, ..Self::default() }
    }
}

primitive!(OpenDrainPad drives [level, pin]);

/// Puts one of two signals, chosen when it is made, on a global clock net.
#[derive(LogicBlock, Default)]
pub(super) struct GlobalBuffer {
    pub undivided: Signal<In, Clock>,
    pub divided: Signal<In, Bit>,
    pub clock: Signal<Out, Clock>,
    _verilog: String,
}

impl GlobalBuffer {
    pub fn new(family: Family, is_divided: bool) -> Self {
        let source = if is_divided { "divided" } else { "undivided" };
        let _verilog = match family {
            Family::Ice40 => ice40::verilog::global_buffer(source),
            Family::Ecp5 => ecp5::verilog::global_buffer(source),
        };
        Self { _verilog, ..Self::default() }
    }
}

primitive!(GlobalBuffer drives [clock]);

/// An ECP5's global clock buffer that can hold its clock back.
#[derive(LogicBlock, Default)]
pub(super) struct ClockGate {
    pub ungated: Signal<In, Clock>,
    pub pass: Signal<In, Bit>,
    pub clock: Signal<Out, Clock>,
}

primitive!(ClockGate drives [clock], as ecp5::verilog::clock_gate());

/// A PLL. RustHDL's `ICE40PLLBlock` needs its frequencies at compile time, and it has none for the ECP5.
#[derive(LogicBlock, Default)]
pub(super) struct PllBlock {
    /// The oscillator's pad, which may feed nothing else.
    pub reference: Signal<In, Clock>,
    /// `reference` again, whether or not the PLL is locked.
    pub free_clock: Signal<Out, Clock>,
    pub clock: Signal<Out, Clock>,
    /// Asynchronous.
    pub locked: Signal<Out, Bit>,
    _verilog: String,
}

impl PllBlock {
    /// Without settings it only passes `reference` on.
    pub fn new(pll: Option<Pll>, owns_oscillator: bool) -> Self {
        let _verilog = match pll {
            None => "assign free_clock = reference;\nassign clock = 1'b0;\nassign locked = 1'b0;".to_owned(),
            Some(Pll::Ice40(settings)) => ice40::verilog::pll(settings, owns_oscillator),
            Some(Pll::Ecp5(settings)) => ecp5::verilog::pll(settings),
        };
        Self { _verilog, ..Self::default() }
    }
}

primitive!(PllBlock drives [free_clock, clock, locked]);
