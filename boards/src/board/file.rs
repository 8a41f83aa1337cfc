//! The keys of a board file.

use eyebox_constraints::{Adapter, HeaderMap};
use eyebox_input::Refusal;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::named_or::NamedOr;
use super::sdram::Sdram;
use super::support_package::SupportPackage;
use super::{Board, Fpga};
use crate::Family;
use crate::ice40::PllSite;
use crate::package::Package;
use crate::top::CLOCK_DIVIDERS;

/// The control clock is the fastest up to this that the divider gives, so it is at least 10 MHz.
const MAX_CTRL_HZ: u32 = 20_000_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct BoardFile {
    #[serde(rename = "format")]
    _format: Option<IgnoredAny>,
    name: String,
    title: String,
    programmer: Option<String>,
    #[serde(default)]
    notes: Vec<String>,
    #[serde(default)]
    pulled_up: Vec<String>,
    headers: NamedOr<HeaderMap>,
    adapter: NamedOr<Adapter>,
    dsi_adapter: Option<NamedOr<Adapter>>,
    support_package: Option<SupportPackage>,
    fpga: FpgaTable,
    oscillator: Option<Oscillator>,
    button: Button,
    leds: Option<Leds>,
    uart: Uart,
    sdram: Option<Sdram>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct FpgaTable {
    part: String,
    device: String,
    package: String,
    speed_grade: Option<u8>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Oscillator {
    pub ball: String,
    pub hz: u32,
}

/// The level at which a button is pressed or an LED is lit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Active {
    Low,
    High,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Button {
    pub ball: String,
    pub active: Active,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Leds {
    pub balls: Vec<String>,
    pub active: Active,
}

/// The balls of the serial port, named from the FPGA's side.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Uart {
    pub rx: String,
    pub tx: String,
}

impl BoardFile {
    pub fn into_board(self) -> Result<Board, Refusal> {
        let Self { name, title, programmer, notes, mut pulled_up, mut button, mut uart, support_package, .. } = self;
        let FpgaTable { part, device, package, speed_grade } = self.fpga;
        let (device, package) = Package::find(&device, &package)?;
        let mut oscillator = (self.oscillator.or(support_package.map(SupportPackage::oscillator)))
            .ok_or_else(|| Refusal::new("there is no `[oscillator]`", "add it, with its `ball` and `hz`"))?;
        let mut leds = (self.leds.or(support_package.map(SupportPackage::leds)))
            .unwrap_or(Leds { balls: Vec::new(), active: Active::High });
        let single = [&mut oscillator.ball, &mut button.ball, &mut uart.rx, &mut uart.tx];
        single.into_iter().chain(&mut leds.balls).chain(&mut pulled_up).for_each(|ball| ball.make_ascii_uppercase());

        let pll_site = match package.series.family() {
            Family::Ice40 => PllSite::choose(&package.pll_pads, &oscillator.ball, &[&button.ball, &uart.rx])?,
            Family::Ecp5 => PllSite::default(),
        };
        // An oscillator that is too fast for the divider is too fast for the PLL, whose check refuses it.
        let divider = CLOCK_DIVIDERS.into_iter().find(|divider| oscillator.hz / divider <= MAX_CTRL_HZ);
        let board = Board {
            name: name.to_ascii_lowercase(),
            title,
            programmer,
            notes,
            fpga: Fpga { part, series: package.series, device, package, speed_grade },
            oscillator,
            ctrl_divider: divider.unwrap_or(1),
            pll_site,
            button,
            leds,
            uart,
            pulled_up,
            sdram: self.sdram.map(Sdram::in_upper_case),
            headers: self.headers.0,
            adapter: self.adapter.0,
            dsi_adapter: self.dsi_adapter.map(|adapter| adapter.0),
        };
        board.check(package)?;
        Ok(board)
    }
}
