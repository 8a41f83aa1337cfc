//! Microdisplay descriptions, video modes and settings for eyebox.

mod configuration;
mod description;
mod dpi;
mod dsi;
mod electrical;
mod format;
mod live;
mod mode;
mod modes;
mod notation;
mod panel;
mod pattern;
mod picture;
mod plan;
mod register;
mod request;
mod sequence;
mod settings;
mod spelling;
mod still;
mod temperature;
mod validate;

pub use dpi::Dpi;
pub use dsi::{Command, DsiLink, INIT_SCRIPT, Script, StatusCheck, Step, Transport, VideoMode, names_a_script, packet};
pub use electrical::{BusTiming, Connector, LogicLevels, Supply};
pub use format::{Format, Range};
pub use live::{Change, ListedRegister, Live};
pub use mode::{Axis, Interlace, Mode, Polarity};
pub use modes::ListedMode;
pub use notation::hex_byte;
pub use panel::Panel;
pub use pattern::Pattern;
pub use plan::{
    Bus, Clocks, Compensation, Control, Plan, PowerSequence, Rail, RegisterCheck, RegisterSequence, RegisterWrite,
    Sequence, Source, WriteRule,
};
pub use request::Request;
pub use settings::{Assumption, Setting};
pub use still::{BlockRam, Packing, Still};
pub use temperature::Sensor;
