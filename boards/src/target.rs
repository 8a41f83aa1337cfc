//! A board fitted to a panel's interface: clocks solved and pins checked.

use std::path::Path;

use eyebox_constraints::{ClockConstraint, Pin, lpf, pcf};
use eyebox_input::Refusal;
use eyebox_toolchain::Toolchain;
use rust_hdl::prelude::{Block, generate_verilog};
use serde::Serialize;

use crate::board::Active;
use crate::dsi::Link;
use crate::pll::Pll;
use crate::top::{
    BUTTON, CTRL_CLOCK, DsiTop, FREE_CLOCK, OSCILLATOR, PIXEL_CLOCK, SDRAM_CLOCK, Top, VIDEO_CLOCK, led_meaning,
};
use crate::{Board, BuildError, BuildReport, DpiInterface, DsiInterface, Family, Interface, Lanes, PadTiming, flow};

/// One of the board's LEDs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Led {
    /// The FPGA's package pin.
    pub ball: String,
    /// What it means when it is on.
    pub shows: &'static str,
}

/// How the picture leaves the board.
#[derive(Clone, Debug)]
enum Output {
    Parallel(Interface, PadTiming),
    Dsi(Link),
}

/// Everything that a bitstream needs besides the core.
#[derive(Clone, Debug)]
pub struct Target {
    pub(crate) board: Board,
    output: Output,
    /// `None` if the video clock is an input's, as it comes, or a DSI link's.
    pub(crate) pll: Option<Pll>,
    /// Only for a core with a frame buffer.
    pub(crate) sdram_pll: Option<Pll>,
    /// Only for a core with a stream input.
    pub(crate) streamed_size: Option<(u32, u32)>,
    pins: Vec<Pin>,
    /// The only seed that the placer may use.
    pub(crate) seed: Option<u32>,
}

impl Target {
    /// Assigns the pins, solves the PLL and times the pads. Runs no tool.
    ///
    /// Whether [`Self::video_error_ppm`] is acceptable is for the caller to judge.
    pub fn new(board: &Board, interface: &Interface) -> Result<Self, Refusal> {
        let pins = board.pins(interface)?;
        DpiInterface::check_clock_pin(board, &pins)?;
        let pll = match interface.dpi {
            Some(input) => input.pll(board, interface.video_hz)?,
            None => Some(board.pll(interface.video_hz)?),
        };
        let video_hz = pll.map_or(interface.video_hz, Pll::output_hz);
        let pad_timing = PadTiming::checked(board.name(), board.fpga.series, video_hz, interface)?;
        let output = Output::Parallel(*interface, pad_timing);
        Ok(Self { board: board.clone(), output, pll, sdram_pll: None, streamed_size: None, pins, seed: None })
    }

    /// The same for a DSI panel, with the board's DSI adapter unless it was given another.
    ///
    /// The lanes get the slowest rate that the PLL can make and that is no slower than the wanted one.
    pub fn dsi(board: &Board, interface: &DsiInterface) -> Result<Self, Refusal> {
        let (link, board, pins) = Link::fit(board, interface)?;
        Ok(Self { board, output: Output::Dsi(link), pll: None, sdram_pll: None, streamed_size: None, pins, seed: None })
    }

    /// Feeds the core's `s_axis_*` ports with the test card, at this size in pixels.
    pub fn with_stream(self, width: u32, height: u32) -> Self {
        Self { streamed_size: Some((width, height)), ..self }
    }

    /// Connects the core's `sdram_*` ports to the board's SDRAM, with `sdram_clock` at `hz`.
    pub fn with_sdram(self, hz: u32) -> Result<Self, Refusal> {
        let name = self.board.name();
        if self.lanes().is_some() {
            return Err(Refusal::new("a DSI link's board top has no SDRAM", "use a pattern, an image or a stream"));
        }
        if self.board.sdram.is_none() {
            return Err(Refusal::new(
                format!("{name} has no SDRAM"),
                "give a board file of your own an `[sdram]` table",
            ));
        }
        let pll = self.board.pll(hz)?;
        if pll.output_hz() != hz {
            let cause = format!("the PLL of {name} cannot make the SDRAM's {hz} Hz, only {} Hz", pll.output_hz());
            return Err(Refusal::new(cause, "use an oscillator of 12 or 25 MHz"));
        }
        Ok(Self { sdram_pll: Some(pll), ..self })
    }

    /// Places with this seed alone, if there is one.
    pub fn with_seed(self, seed: Option<u32>) -> Self {
        Self { seed, ..self }
    }

    /// The board.
    pub fn board(&self) -> &Board {
        &self.board
    }

    /// The set-up and hold margins at a parallel panel.
    pub fn pad_timing(&self) -> Option<&PadTiming> {
        if let Output::Parallel(_, timing) = &self.output { Some(timing) } else { None }
    }

    /// The rate, the drivers and the levels of a DSI panel's lanes.
    pub fn lanes(&self) -> Option<&Lanes> {
        if let Output::Dsi(link) = &self.output { Some(&link.lanes) } else { None }
    }

    /// What each LED shows, in the board's order.
    pub fn leds(&self) -> Vec<Led> {
        let balls = &self.board.leds.balls;
        let led = |(index, ball): (usize, &String)| Led { ball: ball.clone(), shows: led_meaning(index, balls.len()) };
        balls.iter().enumerate().map(led).collect()
    }

    /// The frequency of `ctrl_clock`, which does not depend on the PLL's lock.
    pub fn ctrl_hz(&self) -> u32 {
        self.board.oscillator.hz / self.board.ctrl_divider
    }

    /// The frequency of `video_clock`, as the PLL or the input gives it.
    pub fn video_hz(&self) -> u32 {
        match &self.output {
            Output::Parallel(interface, _) => self.pll.map_or(interface.video_hz, Pll::output_hz),
            Output::Dsi(link) => link.byte_hz(),
        }
    }

    /// How far [`Self::video_hz`] is above the wanted frequency, in parts per million.
    pub fn video_error_ppm(&self) -> i32 {
        let wanted_hz = match &self.output {
            Output::Parallel(interface, _) => interface.video_hz,
            Output::Dsi(link) => link.interface.byte_hz,
        };
        ((f64::from(self.video_hz()) / f64::from(wanted_hz) - 1.0) * 1e6).round() as i32
    }

    /// The wires between the board and the panel.
    pub fn pins(&self) -> &[Pin] {
        &self.pins
    }

    /// The name of the bitstream that [`Self::build`] leaves.
    pub fn bitstream_name(&self) -> &'static str {
        match self.board.family() {
            Family::Ice40 => "eyebox.bin",
            Family::Ecp5 => "eyebox.bit",
        }
    }

    /// Synthesises, places, routes and packs the `eyebox_core.v` in `dir`. Calls `step` as each stage begins.
    ///
    /// Writes `top.v`, `top.pcf` or `top.lpf`, `logs/` and `work/` there, and the bitstream only if every clock met
    /// timing, for which it tries up to five seeds. The same inputs and tools give the same bytes.
    pub fn build(&self, toolchain: &Toolchain, dir: &Path, step: &dyn Fn(&str)) -> Result<BuildReport, BuildError> {
        flow::build(self, toolchain, dir, step)
    }

    /// Every clock that has registers on it.
    pub(crate) fn clocks(&self) -> Vec<ClockConstraint> {
        let divided = if self.board.pll_site.owns_oscillator && self.dpi().is_none() { FREE_CLOCK } else { OSCILLATOR };
        let divider = (self.board.ctrl_divider > 1).then_some((divided, self.board.oscillator.hz));
        let core = [(CTRL_CLOCK, self.ctrl_hz()), (VIDEO_CLOCK, self.video_hz())];
        let sdram = self.sdram_pll.map(|pll| (SDRAM_CLOCK, pll.output_hz()));
        let doubled = self.pll.and(self.dpi()).map(|input| (PIXEL_CLOCK, input.pixel_hz));
        let link = if let Output::Dsi(link) = &self.output { link.clocks() } else { Vec::new() };
        divider
            .into_iter()
            .chain(core)
            .chain(doubled)
            .chain(sdram)
            .chain(link)
            .map(|(net, hz)| ClockConstraint { net, hz })
            .collect()
    }

    /// The video input, if there is one.
    pub(crate) fn dpi(&self) -> Option<DpiInterface> {
        if let Output::Parallel(interface, _) = &self.output { interface.dpi } else { None }
    }

    /// The ports of the board top that must be open drain.
    pub(crate) fn open_drain_ports(&self) -> impl Iterator<Item = &'static str> {
        let bus = if self.lanes().is_some() { ["scl$0", "sda$0"] } else { ["scl", "sda"] };
        bus.into_iter().filter(|_| self.ball("scl").is_some()).chain(self.dpi().map(|_| "ddc_sda$0"))
    }

    /// The Verilog of the board top, and the text of its PCF or LPF.
    #[doc(hidden)]
    pub fn sources(&self) -> (String, String) {
        match &self.output {
            Output::Parallel(interface, _) => self.sources_of(&Top::new(self, interface)),
            Output::Dsi(link) => self.sources_of(&DsiTop::new(self, link)),
        }
    }

    fn sources_of(&self, top: &impl Block) -> (String, String) {
        let mut clocks = self.clocks();
        if clocks.iter().all(|clock| clock.net != OSCILLATOR) {
            clocks.insert(0, ClockConstraint { net: OSCILLATOR, hz: self.board.oscillator.hz });
        }
        let idle_low: &[&str] = if self.board.button.active == Active::High { &[BUTTON] } else { &[] };
        let constraints = match self.board.family() {
            Family::Ice40 => pcf(top, &clocks),
            Family::Ecp5 => lpf(top, &clocks, &self.board.headers, idle_low),
        };
        (generate_verilog(top), constraints)
    }

    /// The ball of an adapter signal, if the interface uses that signal.
    pub(crate) fn ball(&self, signal: &str) -> Option<&str> {
        self.pins.iter().find(|pin| pin.signal == signal).map(|pin| pin.ball.as_str())
    }
}
