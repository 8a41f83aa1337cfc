//! Vendor-neutral RustHDL blocks that drive microdisplays.
//!
//! A [`Design`] is the whole core for one plan: its Verilog, its firmware listing, and a [`Stepper`] that simulates it.

mod bits;
mod control;
mod core;
mod design;
mod dpi;
mod dsi;
mod framebuffer;
mod memories;
mod port;
#[cfg(test)]
mod replay;
mod step;
mod stepper;
mod threaded;
mod verilog;
pub mod video;

pub use control::check_live_commands;
pub use design::Design;
pub use dsi::link_alone;
pub use framebuffer::SDRAM_HZ;
pub use memories::blocks_beside_still;
pub use port::Port;
pub use stepper::{ControlOutputs, Inputs, LaneOutputs, SourceInputs, SourceOutputs, Stepper, VideoOutputs};
pub use verilog::verilog;
