//! Judges a logic analyser's or a simulator's capture with a model of the panel.
//!
//! A capture is read twice, in constant memory. [`Capture::survey`] refuses a bad file, and learns what a good one
//! shows: which pins, how finely, and how the panel is strapped. [`Capture::judge`] then feeds it to the model.
//!
//! ```
//! use eyebox_captures::{Capture, Setup};
//! use eyebox_models::Datasheet;
//!
//! let file = "Time [s],SCL,SDA\n0.000000000,1,1\n0.001000000,1,1\n".as_bytes();
//! let setup = Setup::parallel(Datasheet::named("DSB-2270-S000").unwrap(), 40_000_000);
//! let capture = Capture::survey("idle.csv", &mut { file }, setup)?;
//! let findings = capture.judge(&mut { file }, &mut |_| {})?;
//! assert!(findings.violations.is_empty() && !findings.passed());
//! assert!(findings.problems[0].contains("never addressed"));
//! # Ok::<(), eyebox_input::Refusal>(())
//! ```

mod capture;
mod feed;
mod findings;
mod mapping;
mod names;
mod pins;
mod read;
mod sampling;
mod settle;
mod setup;
mod signal;
mod survey;
#[cfg(test)]
mod tests;
mod traffic;
mod view;

use eyebox_input::Refusal;

pub use capture::{Capture, Facts};
pub use findings::{Findings, Heard};
pub use read::{Format, parse_rate};
pub use sampling::{PeriodSource, Sampling};
pub use setup::Setup;

const SECOND_PS: u64 = 1_000_000_000_000;

/// The refusal of a capture that cannot be opened or read.
pub fn unreadable(name: &str, error: &std::io::Error) -> Refusal {
    Refusal::new(format!("cannot read the capture {name}: {error}"), "check the path")
}
