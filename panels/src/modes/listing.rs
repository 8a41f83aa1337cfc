//! The modes that are worth showing for a panel.

use std::collections::BTreeMap;

use super::name::ModeName;
use super::{Link, dmt, television};
use crate::panel::Kind;
use crate::{Format, Mode, Panel, Request};

/// The rates at which the panel's own size is listed, besides those of DMT.
const CVT_RATES_HZ: [f64; 3] = [50.0, 30.0, 25.0];

/// A mode that a panel takes in one format.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ListedMode {
    /// The timing. Its name can follow `--mode`.
    pub mode: Mode,
    /// The format.
    pub format: Format,
    /// `DMT`, `CVT`, `CVT-RB`, `BT.656` or `datasheet`.
    pub standard: &'static str,
    /// The blanking was changed to suit the panel.
    pub widened: bool,
    /// The format takes this mode when none is named.
    pub is_default: bool,
    /// On a DSI panel, the default rate of each lane for each number of lanes that carries it.
    pub lane_bps: BTreeMap<u32, u32>,
}

impl Panel {
    /// Each DMT and BT.656 mode that fits and a few of CVT's, in each format that carries it. The largest and
    /// fastest come first. For a DSI panel: common sizes, at their fastest and at common rates.
    pub fn modes(&self) -> Vec<ListedMode> {
        let panel = match self.kind() {
            Kind::Dsi(panel) => return panel.modes(),
            Kind::Parallel(panel) => panel,
        };
        let links = Vec::from_iter(self.formats().into_iter().map(|format| Link { panel, format }));
        let default_of = |link: &Link| link.choose(None).ok().map(|timing| timing.mode.name);
        let native = links[0].native_name();
        let progressive =
            dmt::all().map(|(name, _)| name).chain(CVT_RATES_HZ.map(|rate_hz| ModeName { rate_hz, ..native }));
        let mut names: Vec<String> = progressive.map(|name| name.to_string()).collect();
        names.extend(television::all().map(|mode| mode.name).into_iter().chain(links.iter().filter_map(default_of)));
        names.sort();
        names.dedup();

        let list = |name: &String, link: &Link| {
            let timing = link.choose(Some(name)).ok().filter(|timing| timing.mode.name == *name)?;
            // The panel's registers may be too narrow for a mode that its timing limits allow.
            let (mode, format) = (Some(name.clone()), Some(link.format.name().to_owned()));
            Request { mode, format, ..Request::new(self.clone()) }.plan().ok()?;
            let (is_default, format) = (default_of(link).as_ref() == Some(name), link.format);
            Some(ListedMode {
                mode: timing.mode,
                format,
                standard: timing.standard,
                widened: timing.widening.is_some(),
                is_default,
                lane_bps: BTreeMap::new(),
            })
        };
        let mut listed: Vec<_> =
            names.iter().flat_map(|name| links.iter().filter_map(|link| list(name, link))).collect();
        listed.sort_by_key(|ListedMode { mode, .. }| {
            let rate_hz = mode.refresh_hz(mode.pixel_clock_hz).round() as u32;
            std::cmp::Reverse((mode.interlace.is_none(), mode.width(), mode.height(), rate_hz))
        });
        listed
    }
}
