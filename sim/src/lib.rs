//! Simulates the eyebox core against models of the panels.
//!
//! [`simulate`] powers a panel up, captures a frame and powers it down, with every delay at its real length.
//! Underneath is a [`Bench`], which wires an [`Engine`] to a model, and can be stepped and disturbed.
//! [`Fpga`] makes the same run with a whole configured FPGA, seen at its balls.
//!
//! ```no_run
//! use eyebox_hdl::Design;
//! use eyebox_panels::{Panel, Request};
//! use eyebox_sim::{SimOptions, simulate};
//! use eyebox_toolchain::Toolchain;
//!
//! let design = Design::new(&Request::new(Panel::named("gz061pbc01")?).plan()?)?;
//! let outcome = simulate(&design, &SimOptions::default(), &Toolchain::default(), &|_| {})?;
//! assert!(outcome.report.passed(), "{:?}", outcome.report.problems());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bench;
mod engine;
mod feed;
mod fpga;
mod inject;
mod model;
mod picture_check;
mod pin_timing;
mod report;
mod run;
mod schedule;
mod simulate;
mod soak;
mod time;

pub use bench::{Bench, BusFaults, Serial, VideoClock};
// For the fault campaign. It may change in any release.
#[doc(hidden)]
pub use engine::{ControlAlone, ControlCore};
pub use engine::{Engine, Verilated, VerilatedCore};
pub use eyebox_models::{Picture, Violation, Warning};
pub use feed::{DpiFeed, Feed, SdramFeed, StreamFault, StreamFeed};
pub use fpga::Fpga;
pub use inject::{Ending, Excused, Injection, Strike, Trial};
pub use model::Model;
pub use picture_check::{PictureCheck, WrongPixel};
pub use pin_timing::PinTiming;
pub use report::{FaultReport, NamedAccess, NamedTransfer, Outcome, Report};
pub use run::Progress;
pub use simulate::{EngineChoice, SimError, SimOptions, simulate};
pub use soak::{Sample, Soak, SoakReport};
