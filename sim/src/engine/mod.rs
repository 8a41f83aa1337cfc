//! The things that can run a core.

#[macro_use]
mod ports;
mod control_alone;
mod verilator;
mod video_stand_in;

use eyebox_hdl::{ControlOutputs, Inputs, LaneOutputs, SourceInputs, SourceOutputs, Stepper, VideoOutputs};

pub use control_alone::{ControlAlone, ControlCore};
pub use verilator::{Verilated, VerilatedCore};

/// A running core, seen at its ports.
pub trait Engine {
    /// The name in a report.
    fn name(&self) -> &'static str;
    /// Drives the inputs, for the edges that follow.
    fn set_inputs(&mut self, inputs: Inputs);
    /// One whole cycle of `ctrl_clock`.
    fn ctrl_edge(&mut self);
    /// One whole cycle of `video_clock`.
    fn video_edge(&mut self);
    /// One whole cycle of the source's own clock, if it has one. Gives the outputs after it.
    fn source_edge(&mut self, _inputs: SourceInputs) -> SourceOutputs {
        SourceOutputs::default()
    }
    /// Drives the levels of the DDC lines, if the core has them. Gives whether it pulls SDA low.
    fn ddc(&mut self, _scl: bool, _sda: bool) -> bool {
        false
    }
    /// The outputs that change only at [`Self::ctrl_edge`].
    fn control_outputs(&self) -> ControlOutputs;
    /// The outputs that change only at [`Self::video_edge`].
    fn video_outputs(&self) -> VideoOutputs;
    /// A DSI core's lanes, which either clock may change.
    fn lane_outputs(&self) -> LaneOutputs {
        LaneOutputs::default()
    }
}

impl Engine for Stepper {
    fn name(&self) -> &'static str {
        "rusthdl"
    }

    fn set_inputs(&mut self, inputs: Inputs) {
        Stepper::set_inputs(self, inputs);
    }

    fn ctrl_edge(&mut self) {
        Stepper::ctrl_edge(self);
    }

    fn video_edge(&mut self) {
        Stepper::video_edge(self);
    }

    fn source_edge(&mut self, inputs: SourceInputs) -> SourceOutputs {
        Stepper::source_edge(self, inputs)
    }

    fn ddc(&mut self, scl: bool, sda: bool) -> bool {
        Stepper::ddc(self, scl, sda)
    }

    fn control_outputs(&self) -> ControlOutputs {
        Stepper::control_outputs(self)
    }

    fn video_outputs(&self) -> VideoOutputs {
        Stepper::video_outputs(self)
    }

    fn lane_outputs(&self) -> LaneOutputs {
        Stepper::lane_outputs(self)
    }
}
