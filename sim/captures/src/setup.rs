//! What is known before the file is read: the panel, and what the user says of the capture.

use eyebox_models::{Datasheet, DsiDatasheet};

#[derive(Clone, Debug)]
pub(crate) enum Sheet {
    /// With the frequency that PCLK is meant to have.
    Parallel(Box<Datasheet>, u64),
    Dsi(Box<DsiDatasheet>),
}

/// A panel to judge a capture with. What is left at `None` is taken from the capture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setup {
    pub(crate) sheet: Sheet,
    /// The names of its supplies, up to three, in the order in which they rise.
    pub supplies: Vec<String>,
    /// A pin's name and the signal that it is, or `none`. `!` before a signal inverts it.
    pub map: Vec<(String, String)>,
    /// The analyser's sample rate.
    pub sample_rate_hz: Option<u64>,
    /// The 7-bit address that the panel is strapped to.
    pub address: Option<u8>,
    /// For a panel that also takes DCS: whether it is strapped for I2C.
    pub commands_by_i2c: Option<bool>,
    /// Holds the bus to the limits of standard mode, not just to those of fast mode.
    pub standard_mode: bool,
    /// The video is BT.656, which needs neither DE nor HSYNC.
    pub embedded_syncs: bool,
}

impl Setup {
    /// A parallel panel. A capture that is too coarse for a PCLK of `pclk_hz` has its video left out.
    pub fn parallel(sheet: Datasheet, pclk_hz: u64) -> Self {
        Self::new(Sheet::Parallel(sheet.into(), pclk_hz), ["VDD", "VAN"].map(str::to_owned).into())
    }

    /// A DSI panel.
    pub fn dsi(sheet: DsiDatasheet) -> Self {
        let supplies = sheet.rails.iter().map(|rail| rail.name.clone()).collect();
        Self::new(Sheet::Dsi(sheet.into()), supplies)
    }

    fn new(sheet: Sheet, supplies: Vec<String>) -> Self {
        Self {
            sheet,
            supplies,
            map: Vec::new(),
            sample_rate_hz: None,
            address: None,
            commands_by_i2c: None,
            standard_mode: false,
            embedded_syncs: false,
        }
    }

    pub(crate) fn is_dsi(&self) -> bool {
        matches!(self.sheet, Sheet::Dsi(_))
    }

    pub(crate) fn takes_dcs(&self) -> bool {
        matches!(&self.sheet, Sheet::Dsi(sheet) if sheet.takes_dcs)
    }

    /// Its pins among [`RAILS`](crate::pins::RAILS).
    pub(crate) fn supply_pins(&self) -> u64 {
        crate::pins::RAILS.iter().take(self.supplies.len()).sum()
    }

    /// The addresses with the strap low and high, if it has I2C, and one that it answers with either.
    pub(crate) fn addresses(&self) -> (Option<[u8; 2]>, Option<u8>) {
        let (low, shared) = match &self.sheet {
            Sheet::Parallel(sheet, _) => (Some(sheet.address), None),
            Sheet::Dsi(sheet) => (sheet.i2c.map(|i2c| i2c.address), sheet.i2c.and_then(|i2c| i2c.shared_address)),
        };
        (low.map(|low| [low, low | 1]), shared)
    }
}
