//! The designs that the proofs are about.

use anyhow::Result;
use eyebox_hdl::Design;
use eyebox_panels::{Clocks, Panel, Plan, Request};

use super::modules::Modules;

/// What the boards with an oscillator of 25 or 100 MHz give. The others have the default.
const DIVIDED_CTRL_HZ: u32 = 12_500_000;

/// A design, as `eyebox export` writes it.
pub struct Subject {
    pub name: String,
    pub plan: Plan,
    pub core: Modules,
}

impl Subject {
    pub fn new(name: String, plan: Plan) -> Result<Self> {
        Ok(Self { name, core: Modules::split(&Design::new(&plan)?.verilog(), "eyebox_core"), plan })
    }

    /// With each way of sending commands that it has.
    pub fn each_panel() -> Result<Vec<Self>> {
        requests()?.into_iter().map(|(name, request)| Self::new(name, request.plan()?)).collect()
    }

    /// These differ from [`Self::each_panel`] in how many cycles a bit takes.
    pub fn other_rates() -> Result<Vec<Self>> {
        let divided = |(name, request): (String, Request)| {
            let clocks = Clocks { ctrl_hz: DIVIDED_CTRL_HZ, ..request.plan()?.clocks };
            Self::new(format!("{name} at 12.5 MHz"), request.plan_at(clocks)?)
        };
        let fast = Self::varied("gz061pbc01", "at 400 kHz", |it| it.settings.push(("i2c-khz".into(), "400".into())));
        requests()?.into_iter().map(divided).chain([fast]).collect()
    }

    /// Two cycles to a pixel, and both interlaced modes.
    pub fn other_rasters() -> Result<Vec<Self>> {
        let raster = |(mode, format): (&str, &str)| {
            Self::varied("gz061pbc01", &format!("in {mode} {format}"), |it| {
                (it.mode, it.format) = (Some(mode.into()), Some(format.into()));
            })
        };
        [("800x600@60", "ycbcr422-8"), ("576i", "bt656"), ("480i", "bt656")].into_iter().map(raster).collect()
    }

    /// One for each depth of FIFO.
    pub fn streams() -> Result<Vec<Self>> {
        let streamed = |panel| Self::varied(panel, "with a stream", |it| it.source = Some("stream".into()));
        ["gz061pbc01", "gdoj049fhp"].into_iter().map(streamed).collect()
    }

    fn varied(panel: &str, detail: &str, change: impl FnOnce(&mut Request)) -> Result<Self> {
        let (name, request) = varied_request(panel, detail, change)?;
        Self::new(name, request.plan()?)
    }
}

fn requests() -> Result<Vec<(String, Request)>> {
    let on_i2c = varied_request("gdoj049fhp", "on I2C", |it| it.settings.push(("commands".into(), "i2c".into())))?;
    Ok(Panel::all().into_iter().map(|panel| (panel.name().to_owned(), Request::new(panel))).chain([on_i2c]).collect())
}

/// The default design of `panel`, after a `change` that `detail` names.
fn varied_request(panel: &str, detail: &str, change: impl FnOnce(&mut Request)) -> Result<(String, Request)> {
    let mut request = Request::new(Panel::named(panel)?);
    change(&mut request);
    Ok((format!("{panel} {detail}"), request))
}
