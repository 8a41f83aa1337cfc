//! FPGA boards.

mod checks;
mod file;
mod named_or;
mod sdram;
mod support_package;

use eyebox_constraints::{Adapter, HeaderMap, Need, Pin, Reserved, assign};
use eyebox_input::{Refusal, find_by_name};

use crate::ice40::PllSite;
use crate::package::{Package, Series};
use crate::pll::Pll;
use crate::{Family, Interface};

pub(crate) use self::file::{Active, Button, Leds, Oscillator, Uart};
pub(crate) use self::sdram::Sdram;

/// Each board's name and file.
const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

/// An FPGA board, with an adapter pin-out.
#[derive(Clone, Debug)]
pub struct Board {
    name: String,
    title: String,
    programmer: Option<String>,
    notes: Vec<String>,
    pub(crate) fpga: Fpga,
    pub(crate) oscillator: Oscillator,
    pub(crate) ctrl_divider: u32,
    pub(crate) pll_site: PllSite,
    pub(crate) button: Button,
    pub(crate) leds: Leds,
    pub(crate) uart: Uart,
    pub(crate) pulled_up: Vec<String>,
    pub(crate) sdram: Option<Sdram>,
    pub(crate) headers: HeaderMap,
    pub(crate) adapter: Adapter,
    /// Takes the place of `adapter` for a DSI panel.
    pub(crate) dsi_adapter: Option<Adapter>,
}

#[derive(Clone, Debug)]
pub(crate) struct Fpga {
    pub part: String,
    pub series: Series,
    /// As nextpnr takes it, from our own list.
    pub device: &'static str,
    pub package: &'static Package,
    pub speed_grade: Option<u8>,
}

impl Board {
    /// The built-in board called `name`, in any letter case.
    pub fn named(name: &str) -> Result<Self, Refusal> {
        Self::parse(&format!("board {name}"), find_by_name("board", name, BUILT_IN.iter().copied())?)
    }

    /// Every built-in board.
    pub fn all() -> Vec<Self> {
        BUILT_IN.iter().map(|(name, text)| Self::parse(name, text).expect("a test reads each one")).collect()
    }

    /// Reads a board file, and checks its balls against the FPGA's package. A refusal names `origin`.
    pub fn parse(origin: &str, text: &str) -> Result<Self, Refusal> {
        eyebox_constraints::parse_versioned(origin, text, file::BoardFile::into_board)
    }

    /// The same board with another pin-out.
    #[must_use]
    pub fn with_adapter(self, adapter: Adapter) -> Self {
        Self { adapter, dsi_adapter: None, ..self }
    }

    /// The name that `--board` takes: letters, digits, `-` and `_`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name that its maker uses.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The FPGA's part number.
    pub fn device(&self) -> &str {
        &self.fpga.part
    }

    /// The FPGA's family.
    pub fn family(&self) -> Family {
        self.fpga.series.family()
    }

    /// How many block RAMs the FPGA has.
    pub fn block_rams(&self) -> u32 {
        crate::package::block_rams(self.fpga.device)
    }

    /// The name that openFPGALoader's `-b` takes.
    pub fn programmer(&self) -> Option<&str> {
        self.programmer.as_deref()
    }

    /// What a person who wires the board must know.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The pins on its headers.
    pub fn headers(&self) -> &HeaderMap {
        &self.headers
    }

    /// The pin-out in force.
    pub fn adapter(&self) -> &Adapter {
        &self.adapter
    }

    /// The ball of the button that switches the panel off and on.
    pub fn button_ball(&self) -> &str {
        &self.button.ball
    }

    /// The voltage at which the FPGA drives the adapter.
    pub fn io_millivolts(&self) -> u32 {
        self.adapter.io_millivolts()
    }

    /// The frequency nearest to `wanted_hz` that the PLL can make within its data sheet's limits.
    pub fn nearest_video_hz(&self, wanted_hz: u32) -> Result<u32, Refusal> {
        self.pll(wanted_hz).map(Pll::output_hz)
    }

    /// Passes if the adapter has a usable pin for each signal of `interface`.
    pub fn check_pins(&self, interface: &Interface) -> Result<(), Refusal> {
        self.pins(interface).map(drop)
    }

    pub(crate) fn pll(&self, wanted_hz: u32) -> Result<Pll, Refusal> {
        Pll::closest(self.family(), self.oscillator.hz, wanted_hz)
    }

    pub(crate) fn pins(&self, interface: &Interface) -> Result<Vec<Pin>, Refusal> {
        self.assign(&interface.needs()?)
    }

    pub(crate) fn assign(&self, needs: &[Need]) -> Result<Vec<Pin>, Refusal> {
        let (needed, available) = (needs.len(), self.headers.pins().len());
        if needed > available {
            return Err(Refusal::new(
                format!("{} is too small for this bus: needs {needed} pins, has {available}", self.name),
                "use a board with more pins",
            ));
        }
        let on_board = self.own_balls().into_iter().map(|(_, ball)| ball.to_owned()).collect();
        assign(&self.headers, &self.adapter, &Reserved { on_board, pll_pads: self.pll_site.taken.clone() }, needs)
    }

    /// The balls of the board's own parts, each after its key in the board file.
    fn own_balls(&self) -> Vec<(&'static str, &str)> {
        let single = [
            ("oscillator.ball", &self.oscillator.ball),
            ("button.ball", &self.button.ball),
            ("uart.rx", &self.uart.rx),
            ("uart.tx", &self.uart.tx),
        ];
        let leds = self.leds.balls.iter().map(|ball| ("leds.balls", ball));
        let pulled_up = self.pulled_up.iter().map(|ball| ("pulled-up", ball));
        let sdram = self.sdram.iter().flat_map(Sdram::balls);
        single.into_iter().chain(leds).chain(pulled_up).chain(sdram).map(|(key, ball)| (key, ball.as_str())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cu_has_the_vendors_oscillator_and_leds() {
        let board = Board::named("Alchitry-Cu").unwrap();
        assert_eq!((board.oscillator.ball.as_str(), board.oscillator.hz), ("P7", 100_000_000));
        assert_eq!(board.leds.balls, ["J11", "K11", "K12", "K14", "L12", "L14", "M12", "N14"]);
    }

    #[test]
    fn each_built_in_board_is_named_after_its_file() {
        assert!(Board::all().iter().map(Board::name).eq(BUILT_IN.iter().map(|(name, _)| *name)));
    }
}
