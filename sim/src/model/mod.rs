//! Chooses the model that judges a design.

mod generic_dsi;
mod generic_parallel;

use std::ops::{Deref, DerefMut, RangeInclusive};

use eyebox_models::datasheet::TemperatureSensor;
use eyebox_models::{Datasheet, DsiDatasheet, DsiOptions, DsiPanel, Options, PanelModel, ParallelPanel};
use eyebox_panels::{Control, Plan, Transport};
use serde::Serialize;

/// The top of I2C's standard mode.
const STANDARD_MODE_KHZ: u32 = 100;
/// What a sensor without a formula reads. It stands for no temperature, but a read that fails does not give it.
const RAW_READING: u8 = 0x5A;

/// The model on the far end of the wires.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Model {
    /// The panel's part number.
    pub name: String,
    /// The model was derived from the panel's description, so it cannot find a mistake in that description.
    pub generic: bool,
    #[serde(skip)]
    sheet: Sheet,
    #[serde(skip)]
    trim: Option<u8>,
}

#[derive(Clone, Debug)]
enum Sheet {
    Parallel(Box<Datasheet>),
    Dsi(Box<DsiDatasheet>),
}

/// A running model, by the kind of its pins.
pub(crate) enum Specimen {
    Parallel(Box<ParallelPanel>),
    Dsi(Box<DsiPanel>),
}

impl Model {
    /// The model that was written from the datasheet of the panel called `name`, if there is one.
    pub fn named(name: &str) -> Option<Self> {
        let parallel = Datasheet::named(name).map(|sheet| (sheet.name.clone(), Sheet::Parallel(sheet.into())));
        let dsi = || DsiDatasheet::named(name).map(|sheet| (sheet.name.clone(), Sheet::Dsi(sheet.into())));
        parallel.or_else(dsi).map(|(name, sheet)| Self { name, generic: false, sheet, trim: None })
    }

    /// The model of the plan's panel: that from its datasheet, or else a generic one.
    pub fn for_plan(plan: &Plan) -> Self {
        Self::named(plan.panel.name()).unwrap_or_else(|| {
            let sheet = match &plan.sequence.control {
                Control::Registers(registers) => Sheet::Parallel(generic_parallel::sheet(plan, registers).into()),
                Control::Script(script) => Sheet::Dsi(generic_dsi::sheet(plan, script).into()),
            };
            Self { name: plan.panel.title().to_owned(), generic: true, sheet, trim: None }
        })
    }

    /// A specimen whose factory-trimmed register resets to `trim`.
    pub fn with_trim(self, trim: u8) -> Self {
        Self { trim: Some(trim), ..self }
    }

    /// What its temperature register can show, in °C, if it has one with a formula.
    pub fn temperatures(&self) -> Option<RangeInclusive<f64>> {
        let sensor = self.sensor()?;
        let [first, last] = [0, u8::MAX].map(|reading| sensor.offset_c + sensor.slope * f64::from(reading));
        Some(first.min(last)..=first.max(last))
    }

    pub(crate) fn is_dsi(&self) -> bool {
        matches!(self.sheet, Sheet::Dsi(_))
    }

    /// Gives the facts that the model is made from to whichever function takes their kind.
    pub fn with_sheet<T>(&self, parallel: impl FnOnce(Datasheet) -> T, dsi: impl FnOnce(DsiDatasheet) -> T) -> T {
        match &self.sheet {
            Sheet::Parallel(sheet) => parallel((**sheet).clone()),
            Sheet::Dsi(sheet) => dsi((**sheet).clone()),
        }
    }

    pub(crate) fn sensor(&self) -> Option<TemperatureSensor> {
        if let Sheet::Parallel(sheet) = &self.sheet { sheet.temperature } else { None }
    }

    /// An unpowered panel, strapped as the plan needs.
    pub(crate) fn build(&self, plan: &Plan) -> Specimen {
        let bus = plan.sequence.bus;
        let (address_pin_high, standard_mode) = (bus.address & 1 == 1, bus.khz <= STANDARD_MODE_KHZ);
        match &self.sheet {
            Sheet::Parallel(sheet) => {
                let options = Options { address_pin_high, standard_mode, trim: self.trim, ..Options::default() };
                Specimen::Parallel(ParallelPanel::new((**sheet).clone(), options).into())
            }
            Sheet::Dsi(sheet) => {
                let im0_high = plan.sequence.script().is_some_and(|script| script.transport != Transport::Dcs);
                let options =
                    DsiOptions { address_pin_high, im0_high, standard_mode, temperature_reading: RAW_READING };
                Specimen::Dsi(DsiPanel::new((**sheet).clone(), options).into())
            }
        }
    }
}

impl Deref for Specimen {
    type Target = dyn PanelModel;

    #[inline]
    fn deref(&self) -> &Self::Target {
        match self {
            Self::Parallel(panel) => &**panel,
            Self::Dsi(panel) => &**panel,
        }
    }
}

impl DerefMut for Specimen {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        match self {
            Self::Parallel(panel) => &mut **panel,
            Self::Dsi(panel) => &mut **panel,
        }
    }
}
