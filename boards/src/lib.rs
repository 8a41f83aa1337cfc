//! FPGA boards, PLLs, pads and the bitstream flow of eyebox.
//!
//! A [`Target`] is a [`Board`] fitted to a panel's [`Interface`] or [`DsiInterface`]. Making one runs no tool;
//! [`Target::build`] does.
//!
//! ```
//! use eyebox_boards::{Board, Interface, Target};
//!
//! let interface = Interface {
//!     video_hz: 27_000_000,
//!     data_lines: 0xff,
//!     separate_syncs: false,
//!     rails: 3,
//!     sample_on_falling_edge: false,
//!     setup_ns: 4.0,
//!     hold_ns: 1.5,
//!     duty_percent: (45.0, 55.0),
//!     dpi: None,
//! };
//! let target = Target::new(&Board::named("alchitry-cu")?, &interface)?;
//! assert_eq!(target.video_hz(), 26_953_125);
//! # Ok::<(), eyebox_input::Refusal>(())
//! ```

mod board;
mod dpi;
mod dsi;
mod ecp5;
mod error;
mod flow;
mod ice40;
mod interface;
mod netlist;
mod package;
mod pad_timing;
mod pll;
mod recover;
mod report;
mod target;
mod top;
mod whole;

pub use board::Board;
pub use dpi::DpiInterface;
pub use dsi::{DsiInterface, Lanes, Levels, Network};
pub use error::BuildError;
pub use eyebox_constraints::{Adapter, BankChoice, Driver, Lane, LaneSignal, Pin, Wire};
pub use interface::Interface;
pub use package::Family;
pub use pad_timing::PadTiming;
pub use recover::Recovered;
pub use report::{BuildReport, ClockTiming, Resource};
pub use target::{Led, Target};
