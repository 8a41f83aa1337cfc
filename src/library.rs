//! The library's own types. They wrap the internal ones, so that those stay free to change.

use std::fmt;

use eyebox_input::Refusal;
use eyebox_panels::{Axis, Clocks, Panel};

/// A design as the command line words it. Nothing but the panel is checked before [`Self::design`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Request {
    request: eyebox_panels::Request,
    ctrl_clock_hz: Option<u32>,
}

impl Request {
    /// The default design for `--panel`: a built-in name, or the path of a panel file that ends in `.toml`.
    pub fn new(panel: &str) -> Result<Self, Error> {
        Ok(Self { request: eyebox_panels::Request::new(Panel::load(panel).map_err(Error)?), ctrl_clock_hz: None })
    }

    /// `--mode`, such as `800x600@60`, `576i` or a modeline.
    pub fn mode(mut self, mode: &str) -> Self {
        self.request.mode = Some(mode.to_owned());
        self
    }

    /// `--format`, such as `ycbcr422`.
    pub fn format(mut self, format: &str) -> Self {
        self.request.format = Some(format.to_owned());
        self
    }

    /// `--source`, such as `stream`. Only the `eyebox` command takes `image:FILE`.
    pub fn source(mut self, source: &str) -> Self {
        self.request.source = Some(source.to_owned());
        self
    }

    /// One `--set KEY=VALUE`. The last value of a key wins.
    pub fn set(mut self, key: &str, value: &str) -> Self {
        self.request.settings.push((key.to_owned(), value.to_owned()));
        self
    }

    /// `--ctrl-clock`. The default is 12 MHz.
    pub fn ctrl_clock_hz(mut self, hz: u32) -> Self {
        self.ctrl_clock_hz = Some(hz);
        self
    }

    /// Checks the request against the panel, reads the file of `init-script` if that is set, and makes the core.
    ///
    /// It does not simulate: `eyebox sim` with the same options does.
    pub fn design(&self) -> Result<Design, Error> {
        let make = || {
            let mut request = self.request.clone();
            request.read_init_script()?;
            let mut plan = request.plan()?;
            if let Some(ctrl_hz) = self.ctrl_clock_hz {
                plan = request.plan_at(Clocks { ctrl_hz, ..plan.clocks })?;
            }
            eyebox_hdl::Design::new(&plan)
        };
        make().map(Design).map_err(Error)
    }
}

/// The core for one request, with its firmware.
#[derive(Clone, Debug)]
pub struct Design(eyebox_hdl::Design);

impl Design {
    /// The text of `eyebox_core.v`: one self-contained Verilog-2005 file, whose top module is `eyebox_core`.
    pub fn verilog(&self) -> String {
        self.0.verilog()
    }

    /// The rate that `ctrl_clock` must have. The core counts its delays in these cycles.
    pub fn ctrl_clock_hz(&self) -> u32 {
        self.0.plan().clocks.ctrl_hz
    }

    /// The rate that `video_clock` must have.
    pub fn video_clock_hz(&self) -> u32 {
        self.0.plan().clocks.video_hz
    }

    /// A line of the mode, in pixels.
    pub fn horizontal(&self) -> Axis {
        self.0.plan().mode.horizontal
    }

    /// A frame of the mode, in lines: both fields together if it is interlaced.
    pub fn vertical(&self) -> Axis {
        self.0.plan().mode.vertical
    }
}

/// An invalid request. It displays as the cause, and on a second line the way out.
#[derive(Clone, Debug)]
pub struct Error(Refusal);

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl std::error::Error for Error {}
