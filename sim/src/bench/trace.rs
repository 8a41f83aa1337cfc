//! Streams the pins to a value change dump. IEEE 1364-2005, section 18.

use std::io::{self, BufWriter, Write};

use eyebox_hdl::{ControlOutputs, Inputs, LaneOutputs, VideoOutputs};
use vcd::{IdCode, TimescaleUnit, Value, Writer};

use crate::time::NANOSECOND_PS;

/// PCLK cycles for which `pclk` and the data lines are recorded.
const WINDOW_CLOCKS: u32 = 4096;

/// Four data lanes, then the clock lane.
const LANES: u32 = 5;

const CONTROL_WIRES: [&str; 12] = [
    "scl",
    "sda",
    "scl_low",
    "sda_low",
    "reset_n",
    "enable",
    "video_locked",
    "lit",
    "pads_enable",
    "pclk_running",
    "uart_rx",
    "uart_tx",
];

/// Wires that are recorded together, the first in bit 0.
#[derive(Clone, Copy)]
enum Group {
    Control,
    Rails,
    Fault,
    Syncs,
    Pclk,
    Data,
    Lanes,
}

impl Group {
    const ALL: [Self; 7] = [Self::Control, Self::Rails, Self::Fault, Self::Syncs, Self::Pclk, Self::Data, Self::Lanes];

    fn names(self, is_dsi: bool) -> Vec<String> {
        let listed = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
        let numbered = |name: &str, bits: u32| Vec::from_iter((0..bits).map(|bit| format!("{name}{bit}")));
        match self {
            Self::Control => listed(&CONTROL_WIRES),
            Self::Rails => numbered("rail_enable", 3),
            Self::Fault => numbered("fault", 4),
            Self::Lanes if is_dsi => {
                ["lp_p", "lp_n", "hs_enable"].into_iter().flat_map(|name| numbered(name, LANES)).collect()
            }
            Self::Data if is_dsi => numbered("hs_data", 32),
            Self::Syncs | Self::Pclk if is_dsi => Vec::new(),
            Self::Lanes => Vec::new(),
            Self::Syncs => listed(&["de", "hsync", "vsync"]),
            Self::Pclk => listed(&["pclk"]),
            Self::Data => numbered("data", 24),
        }
    }
}

/// A group's identifiers in the file, and its levels; `None` is `x`.
struct Wires {
    codes: Vec<IdCode>,
    levels: Option<u32>,
}

#[derive(Clone, Copy, PartialEq)]
enum Window {
    Waiting,
    Open { clocks_left: u32 },
    Closed,
}

pub(super) struct Trace {
    writer: Writer<BufWriter<Box<dyn Write + Send>>>,
    groups: Vec<Wires>,
    /// The last time stamp in the file.
    time_ns: u64,
    window: Window,
    de: bool,
    /// The first error, after which nothing more is written.
    status: io::Result<()>,
}

impl Trace {
    pub fn new(sink: Box<dyn Write + Send>, is_dsi: bool) -> io::Result<Self> {
        let mut writer = Writer::new(BufWriter::new(sink));
        // By this, `eyebox check` knows that the times were not sampled.
        writer.version("eyebox")?;
        writer.comment(&format!(
            "The pins at the panel. The picture's wires are recorded only for {WINDOW_CLOCKS} cycles of the first lit lines."
        ))?;
        writer.timescale(1, TimescaleUnit::NS)?;
        writer.add_module("eyebox")?;
        let mut groups = Vec::new();
        for group in Group::ALL {
            let codes = group.names(is_dsi).iter().map(|name| writer.add_wire(1, name)).collect::<io::Result<_>>()?;
            groups.push(Wires { codes, levels: None });
        }
        writer.upscope()?;
        writer.enddefinitions()?;
        writer.timestamp(0)?;
        Ok(Self { writer, groups, time_ns: 0, window: Window::Waiting, de: false, status: Ok(()) })
    }

    pub fn control(&mut self, time_ps: u64, outputs: &ControlOutputs, inputs: &Inputs, pclk_running: bool) {
        let levels: [bool; CONTROL_WIRES.len()] = [
            inputs.scl_in,
            inputs.sda_in,
            outputs.scl_low,
            outputs.sda_low,
            outputs.reset_n,
            inputs.enable,
            inputs.video_locked,
            outputs.lit,
            outputs.pads_enable,
            pclk_running,
            inputs.uart_rx,
            outputs.uart_tx,
        ];
        self.set(time_ps, Group::Control, Some(pack(levels)));
        self.set(time_ps, Group::Rails, Some(outputs.rail_enable.into()));
        self.set(time_ps, Group::Fault, Some(outputs.fault.into()));
    }

    #[inline]
    pub fn syncs(&mut self, time_ps: u64, pads: VideoOutputs) {
        self.set(time_ps, Group::Syncs, Some(pack([pads.de, pads.hsync, pads.vsync])));
    }

    /// An edge of the video clock, at which PCLK falls.
    #[inline]
    pub fn video(&mut self, time_ps: u64, pads: VideoOutputs, lit: bool) {
        self.syncs(time_ps, pads);
        self.data(time_ps, pads.de, pads.data, lit);
    }

    #[inline]
    pub fn lanes(&mut self, time_ps: u64, lanes: LaneOutputs) {
        let levels =
            [lanes.hs_enable, lanes.lp_n, lanes.lp_p].into_iter().fold(0, |all, five| all << LANES | u32::from(five));
        self.set(time_ps, Group::Lanes, Some(levels));
    }

    /// An edge of the byte clock. The window opens with a burst on lane 0.
    #[inline]
    pub fn byte(&mut self, time_ps: u64, lanes: LaneOutputs, lit: bool) {
        self.data(time_ps, lanes.hs_enable & 1 == 1, lanes.hs_data, lit);
    }

    #[inline]
    fn data(&mut self, time_ps: u64, de: bool, data: u32, lit: bool) {
        let line_begins = !std::mem::replace(&mut self.de, de) && de;
        self.window = match self.window {
            Window::Waiting if lit && line_begins => Window::Open { clocks_left: WINDOW_CLOCKS - 1 },
            Window::Waiting | Window::Closed => return,
            Window::Open { clocks_left: 0 } => Window::Closed,
            Window::Open { clocks_left } => Window::Open { clocks_left: clocks_left - 1 },
        };
        let open = self.window != Window::Closed;
        self.set(time_ps, Group::Pclk, open.then_some(0));
        self.set(time_ps, Group::Data, open.then_some(data));
    }

    #[inline]
    pub fn pclk_rise(&mut self, time_ps: u64) {
        if matches!(self.window, Window::Open { .. }) {
            self.set(time_ps, Group::Pclk, Some(1));
        }
    }

    pub fn finish(mut self, time_ps: u64) -> io::Result<()> {
        std::mem::replace(&mut self.status, Ok(()))?;
        self.stamp(time_ps)?;
        self.writer.flush()
    }

    #[inline]
    fn set(&mut self, time_ps: u64, group: Group, levels: Option<u32>) {
        if self.groups[group as usize].levels != levels && self.status.is_ok() {
            self.status = self.write(time_ps, group, levels);
        }
    }

    #[cold]
    fn write(&mut self, time_ps: u64, group: Group, levels: Option<u32>) -> io::Result<()> {
        self.stamp(time_ps)?;
        let wires = &mut self.groups[group as usize];
        let before = std::mem::replace(&mut wires.levels, levels);
        for (bit, &code) in wires.codes.iter().enumerate() {
            let value = |levels: Option<u32>| levels.map_or(Value::X, |levels| (levels >> bit & 1 == 1).into());
            if value(before) != value(levels) {
                self.writer.change_scalar(code, value(levels))?;
            }
        }
        Ok(())
    }

    fn stamp(&mut self, time_ps: u64) -> io::Result<()> {
        let time_ns = time_ps / NANOSECOND_PS;
        if std::mem::replace(&mut self.time_ns, time_ns) == time_ns { Ok(()) } else { self.writer.timestamp(time_ns) }
    }
}

#[inline]
fn pack<const N: usize>(levels: [bool; N]) -> u32 {
    levels.iter().rev().fold(0, |packed, &level| packed << 1 | u32::from(level))
}
