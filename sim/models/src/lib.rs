//! Pin-level models of OLED microdisplays, written from their datasheets.
//!
//! A model sees pins only. It keeps a register file, finds frames as the panel must, renders the glass and reports
//! each broken rule. Times are picoseconds and never decrease from one call to the next.
//!
//! ```
//! use eyebox_models::{ControlPins, Datasheet, Options, PanelModel, ParallelPanel, Rule};
//!
//! let mut panel = ParallelPanel::new(Datasheet::named("GZ061PBC01").unwrap(), Options::default());
//! panel.control(1_000, ControlPins { van: true, ..ControlPins::default() });
//! assert_eq!(panel.violations()[0].rule, Rule::SupplyOrder);
//! ```

pub mod datasheet;
pub mod dsi;
mod glass;
pub mod i2c;
mod light;
mod model;
mod panel;
mod picture;
mod registers;
mod report;
mod rule;
mod sight;
mod steady;
mod thermometer;
mod video;

pub use datasheet::Datasheet;
pub use dsi::{Command, DsiControlPins, DsiDatasheet, DsiOptions, DsiPanel, DsiReceiver, LanePins, LinkTiming};
pub use i2c::{Byte, Direction, RegisterAccess, Segment, Transfer};
pub use model::PanelModel;
pub use panel::{ControlPins, Options, ParallelPanel};
pub use picture::Picture;
pub use registers::RegisterState;
pub use report::{Dropped, Event, EventKind, Violation, Warning};
pub use rule::Rule;
pub use sight::{Sight, Unjudged};
pub use steady::SteadyVideo;
pub use video::{MeasuredTiming, VideoPins};

const NS: u64 = 1_000;
const US: u64 = 1_000 * NS;
const MS: u64 = 1_000 * US;
const SECOND: u64 = 1_000 * MS;
