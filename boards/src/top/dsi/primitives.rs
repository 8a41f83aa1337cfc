//! The ECP5's clocks and pads for a DSI link. They exist for synthesis only.

use rust_hdl::prelude::*;

use crate::Network;
use crate::ecp5::{self, PllSettings};
use crate::top::primitives::primitive;

/// The PLL, the gates of the two edge clocks, and the divider.
#[derive(LogicBlock, Default)]
pub(super) struct LaneClocks {
    pub reference: Signal<In, Clock>,
    /// Asynchronous. Holds both edge clocks low, and with them `serial_clock`.
    pub stop: Signal<In, Bit>,
    /// Resets the divider. It must fall during `stop`, as must the serialisers'.
    pub reset: Signal<In, Bit>,
    /// Half the lane rate.
    pub edge_clock: Signal<Out, Clock>,
    /// The same, half a bit later.
    pub late_edge_clock: Signal<Out, Clock>,
    /// A quarter of the lane rate.
    pub serial_clock: Signal<Out, Clock>,
    /// An eighth of it, at a phase to `serial_clock` that is steady and unknown.
    pub byte_clock: Signal<Out, Clock>,
    /// Asynchronous.
    pub locked: Signal<Out, Bit>,
    _verilog: String,
}

impl LaneClocks {
    pub fn new(pll: PllSettings) -> Self {
        Self { _verilog: ecp5::verilog::lane_clocks(pll), ..Self::default() }
    }
}

primitive!(LaneClocks drives [edge_clock, late_edge_clock, serial_clock, byte_clock, locked]);

/// A lane's serialiser and its pads. Only `nibble` is registered.
#[derive(LogicBlock, Default)]
pub(super) struct LanePads {
    pub serial_clock: Signal<In, Clock>,
    pub edge_clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Bit 0 leaves first.
    pub nibble: Signal<In, Bits<4>>,
    pub hs_drive: Signal<In, Bit>,
    pub lp_drive: Signal<In, Bit>,
    pub lp_p: Signal<In, Bit>,
    pub lp_n: Signal<In, Bit>,
    /// The pair's positive pad.
    pub hs_pin: Signal<Out, Bit>,
    pub lp_p_pin: Signal<Out, Bit>,
    pub lp_n_pin: Signal<Out, Bit>,
    _verilog: String,
}

impl LanePads {
    pub fn new(network: &Network) -> Self {
        Self { _verilog: ecp5::verilog::lane_pads(network.hs_millivolts, network.lp_millivolts), ..Self::default() }
    }
}

primitive!(LanePads drives [hs_pin, lp_p_pin, lp_n_pin]);
