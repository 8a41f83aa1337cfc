//! Simulates the core's RustHDL blocks, one clock domain at a time.

use rust_hdl::prelude::*;

use crate::core::Core;
use crate::step::{cycle, react, settle};

/// The core's inputs, apart from its clocks. Each field is the port of that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs)]
pub struct Inputs {
    pub video_locked: bool,
    pub enable: bool,
    pub scl_in: bool,
    pub sda_in: bool,
    pub uart_rx: bool,
}

/// The outputs that change with `ctrl_clock`. Each field is the port of that name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs)]
pub struct ControlOutputs {
    pub rail_enable: u8,
    pub reset_n: bool,
    pub scl_low: bool,
    pub sda_low: bool,
    pub uart_tx: bool,
    pub lit: bool,
    pub fault: u8,
    pub pads_enable: bool,
    pub spoilt_frames: u8,
}

/// A parallel core's outputs that change with `video_clock`. Each field is the port of that name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs)]
pub struct VideoOutputs {
    pub data: u32,
    pub de: bool,
    pub hsync: bool,
    pub vsync: bool,
    pub pclk_enable: bool,
}

impl VideoOutputs {
    pub(crate) fn of(core: &Core) -> Self {
        Self {
            data: core.data.next.index() as u32,
            de: core.de.next,
            hsync: core.hsync.next,
            vsync: core.vsync.next,
            pclk_enable: core.pclk_enable.next,
        }
    }
}

/// The lanes of a DSI core, which change with either clock. Each field is the port of that name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs)]
pub struct LaneOutputs {
    pub hs_data: u32,
    pub hs_clock: u8,
    pub hs_enable: u8,
    pub lp_p: u8,
    pub lp_n: u8,
}

impl LaneOutputs {
    /// `masks` are `hs_enable`, `lp_p` and `lp_n`.
    pub(crate) fn of(
        data: &Signal<Out, Bits<32>>,
        clock: &Signal<Out, Bits<8>>,
        masks: [&Signal<Out, Bits<5>>; 3],
    ) -> Self {
        let [hs_enable, lp_p, lp_n] = masks.map(|mask| mask.next.index() as u8);
        Self { hs_data: data.next.index() as u32, hs_clock: clock.next.index() as u8, hs_enable, lp_p, lp_n }
    }
}

/// The inputs that a source's clock samples. Each field is the port of that name; a core has only its own source's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs)]
#[non_exhaustive]
pub struct SourceInputs {
    pub s_axis_tdata: u32,
    pub s_axis_tvalid: bool,
    pub s_axis_tuser: bool,
    pub s_axis_tlast: bool,
    pub sdram_dq_in: u16,
    pub dpi_data: u32,
    pub dpi_de: bool,
    pub dpi_hsync: bool,
    pub dpi_vsync: bool,
}

/// The outputs that change with a source's clock. Each field is the port of that name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs)]
#[non_exhaustive]
pub struct SourceOutputs {
    pub s_axis_tready: bool,
    pub sdram_ras_n: bool,
    pub sdram_cas_n: bool,
    pub sdram_we_n: bool,
    pub sdram_ba: u8,
    pub sdram_a: u16,
    pub sdram_dqm: bool,
    pub sdram_dq_out: u16,
    pub sdram_dq_enable: bool,
}

/// A running core. An edge costs only the logic that it changes.
pub struct Stepper {
    pub(crate) core: Box<Core>,
}

impl Stepper {
    pub(crate) fn new(core: Core) -> Self {
        let mut core = Box::new(core);
        settle(core.as_mut());
        Self { core }
    }

    /// Drives the inputs, which are all 0 at the start.
    pub fn set_inputs(&mut self, inputs: Inputs) {
        let core = self.core.as_mut();
        core.video_locked.next = inputs.video_locked;
        core.enable.next = inputs.enable;
        core.scl_in.next = inputs.scl_in;
        core.sda_in.next = inputs.sda_in;
        core.uart_rx.next = inputs.uart_rx;
        react(core);
    }

    /// One cycle of `ctrl_clock`.
    pub fn ctrl_edge(&mut self) {
        cycle(self.core.as_mut(), |core| &mut core.ctrl_clock);
    }

    /// One cycle of `video_clock`.
    pub fn video_edge(&mut self) {
        cycle(self.core.as_mut(), |core| &mut core.video_clock);
    }

    /// One cycle of the source's own clock. Gives the outputs after it.
    pub fn source_edge(&mut self, inputs: SourceInputs) -> SourceOutputs {
        let core = self.core.as_mut();
        core.s_axis_tdata.next = inputs.s_axis_tdata.to_bits();
        core.s_axis_tvalid.next = inputs.s_axis_tvalid;
        core.s_axis_tuser.next = inputs.s_axis_tuser;
        core.s_axis_tlast.next = inputs.s_axis_tlast;
        core.sdram_dq_in.next = inputs.sdram_dq_in.to_bits();
        core.dpi_data.next = inputs.dpi_data.to_bits();
        core.dpi_de.next = inputs.dpi_de;
        core.dpi_hsync.next = inputs.dpi_hsync;
        core.dpi_vsync.next = inputs.dpi_vsync;
        react(core);
        cycle(core, |core| match (core.dpi_clock.is_present(), core.sdram_clock.is_present()) {
            (true, _) => &mut core.dpi_clock,
            (_, true) => &mut core.sdram_clock,
            _ => &mut core.s_axis_aclk,
        });
        SourceOutputs {
            s_axis_tready: core.s_axis_tready.next && core.s_axis_tready.is_present(),
            sdram_ras_n: core.sdram_ras_n.next,
            sdram_cas_n: core.sdram_cas_n.next,
            sdram_we_n: core.sdram_we_n.next,
            sdram_ba: core.sdram_ba.next.index() as u8,
            sdram_a: core.sdram_a.next.index() as u16,
            sdram_dqm: core.sdram_dqm.next,
            sdram_dq_out: core.sdram_dq_out.next.index() as u16,
            sdram_dq_enable: core.sdram_dq_enable.next,
        }
    }

    /// Drives `ddc_scl_in` and `ddc_sda_in`, and gives `ddc_sda_low`.
    pub fn ddc(&mut self, scl: bool, sda: bool) -> bool {
        self.core.ddc_scl_in.next = scl;
        self.core.ddc_sda_in.next = sda;
        react(self.core.as_mut());
        self.core.ddc_sda_low.next
    }

    /// The control domain's outputs.
    pub fn control_outputs(&self) -> ControlOutputs {
        let core = &self.core;
        ControlOutputs {
            rail_enable: core.rail_enable.next.index() as u8,
            reset_n: core.reset_n.next,
            scl_low: core.scl_low.next,
            sda_low: core.sda_low.next,
            uart_tx: core.uart_tx.next,
            lit: core.lit.next,
            fault: core.fault.next.index() as u8,
            pads_enable: core.pads_enable.next,
            spoilt_frames: core.spoilt_frames.next.index() as u8,
        }
    }

    /// The video domain's outputs.
    pub fn video_outputs(&self) -> VideoOutputs {
        VideoOutputs::of(&self.core)
    }

    /// The lanes, after either clock's edge. All 0 in a parallel core.
    pub fn lane_outputs(&self) -> LaneOutputs {
        let core = &self.core;
        LaneOutputs::of(&core.hs_data, &core.hs_clock, [&core.hs_enable, &core.lp_p, &core.lp_n])
    }

    /// The port `link_enable`, which changes with `ctrl_clock`. 0 in a parallel core.
    pub fn link_enable(&self) -> bool {
        self.core.link_enable.next
    }
}
