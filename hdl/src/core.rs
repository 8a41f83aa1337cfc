//! The top of the vendor-neutral core: both clock domains and the wires between them.

use eyebox_firmware::Program;
use eyebox_input::Refusal;
use eyebox_panels::{Pattern, Plan, Source};
use rust_hdl::prelude::*;

use crate::control::Control;
use crate::dpi::DpiInput;
use crate::dsi::{Gates, Link};
use crate::framebuffer::Framebuffer;
use crate::port::Port;
use crate::step::Parts;
use crate::video::{Beat, Video, pattern_number};

/// The module `eyebox_core`. `docs/core.md` describes its ports.
#[derive(LogicBlock, Parts)]
pub(crate) struct Core {
    pub ctrl_clock: Signal<In, Clock>,
    pub video_clock: Signal<In, Clock>,
    pub video_locked: Signal<In, Bit>,
    pub enable: Signal<In, Bit>,
    pub rail_enable: Signal<Out, Bits<3>>,
    pub reset_n: Signal<Out, Bit>,
    pub scl_low: Signal<Out, Bit>,
    pub sda_low: Signal<Out, Bit>,
    pub scl_in: Signal<In, Bit>,
    pub sda_in: Signal<In, Bit>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub lit: Signal<Out, Bit>,
    pub fault: Signal<Out, Bits<4>>,
    pub data: Port<Out, Bits<24>>,
    pub de: Port<Out, Bit>,
    pub hsync: Port<Out, Bit>,
    pub vsync: Port<Out, Bit>,
    pub pclk_enable: Port<Out, Bit>,
    pub pads_enable: Signal<Out, Bit>,
    pub hs_data: Port<Out, Bits<32>>,
    pub hs_clock: Port<Out, Bits<8>>,
    pub hs_enable: Port<Out, Bits<5>>,
    pub lp_p: Port<Out, Bits<5>>,
    pub lp_n: Port<Out, Bits<5>>,
    pub link_enable: Port<Out, Bit>,

    pub spoilt_frames: Port<Out, Bits<8>>,
    pub s_axis_aclk: Port<In, Clock>,
    pub s_axis_tdata: Port<In, Bits<24>>,
    pub s_axis_tvalid: Port<In, Bit>,
    pub s_axis_tuser: Port<In, Bit>,
    pub s_axis_tlast: Port<In, Bit>,
    pub s_axis_tready: Port<Out, Bit>,
    pub sdram_clock: Port<In, Clock>,
    pub sdram_ras_n: Port<Out, Bit>,
    pub sdram_cas_n: Port<Out, Bit>,
    pub sdram_we_n: Port<Out, Bit>,
    pub sdram_ba: Port<Out, Bits<2>>,
    pub sdram_a: Port<Out, Bits<13>>,
    pub sdram_dqm: Port<Out, Bit>,
    pub sdram_dq_out: Port<Out, Bits<16>>,
    pub sdram_dq_enable: Port<Out, Bit>,
    pub sdram_dq_in: Port<In, Bits<16>>,
    pub dpi_clock: Port<In, Clock>,
    pub dpi_data: Port<In, Bits<24>>,
    pub dpi_de: Port<In, Bit>,
    pub dpi_hsync: Port<In, Bit>,
    pub dpi_vsync: Port<In, Bit>,
    pub ddc_scl_in: Port<In, Bit>,
    pub ddc_sda_in: Port<In, Bit>,
    pub ddc_sda_low: Port<Out, Bit>,

    /// Without a host link the pattern is fixed, which prunes the others.
    host_link: Constant<Bit>,
    pattern: Constant<Bits<4>>,
    no_beat: Constant<Beat>,
    pub control: Control,
    /// One of these two is empty.
    pub video: Vec<Video>,
    pub link: Vec<Link>,
    /// Only with a link.
    pub gates: Vec<Gates>,
    /// Only for that source.
    pub framebuffer: Vec<Framebuffer>,
    is_dpi: Constant<Bit>,
    has_sdram: Constant<Bit>,
    pub dpi: Vec<DpiInput>,
    /// Shows the control domain that `video_clock` runs.
    pub echo: BitSynchronizer,
    run: Signal<Local, Bit>,
    chosen_pattern: Signal<Local, Bits<4>>,
    source_clock: Signal<Local, Clock>,
    beat: Signal<Local, Beat>,
    ready: Signal<Local, Bit>,
}

impl Core {
    pub fn new(plan: &Plan, program: &Program) -> Result<Self, Refusal> {
        let is_stream = plan.source == Source::Stream;
        let has_sdram = plan.source == Source::Framebuffer;
        let is_dpi = plan.dpi.is_some();
        let is_dsi = plan.dsi.is_some();
        // First, since the control domain relies on a link that fits.
        let link = Vec::from_iter(plan.dsi.map(|link| Link::new(plan, link)).transpose()?);
        Ok(Self {
            ctrl_clock: Signal::default(),
            video_clock: Signal::default(),
            video_locked: Signal::default(),
            enable: Signal::default(),
            rail_enable: Signal::default(),
            reset_n: Signal::default(),
            scl_low: Signal::default(),
            sda_low: Signal::default(),
            scl_in: Signal::default(),
            sda_in: Signal::default(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            lit: Signal::default(),
            fault: Signal::default(),
            data: Port::new(!is_dsi),
            de: Port::new(!is_dsi),
            hsync: Port::new(!is_dsi),
            vsync: Port::new(!is_dsi),
            pclk_enable: Port::new(!is_dsi),
            pads_enable: Signal::default(),
            hs_data: Port::new(is_dsi),
            hs_clock: Port::new(is_dsi),
            hs_enable: Port::new(is_dsi),
            lp_p: Port::new(is_dsi),
            lp_n: Port::new(is_dsi),
            link_enable: Port::new(is_dsi),
            spoilt_frames: Port::new(plan.source.is_streamed()),
            s_axis_aclk: Port::new(is_stream),
            s_axis_tdata: Port::new(is_stream),
            s_axis_tvalid: Port::new(is_stream),
            s_axis_tuser: Port::new(is_stream),
            s_axis_tlast: Port::new(is_stream),
            s_axis_tready: Port::new(is_stream),
            sdram_clock: Port::new(has_sdram),
            sdram_ras_n: Port::new(has_sdram),
            sdram_cas_n: Port::new(has_sdram),
            sdram_we_n: Port::new(has_sdram),
            sdram_ba: Port::new(has_sdram),
            sdram_a: Port::new(has_sdram),
            sdram_dqm: Port::new(has_sdram),
            sdram_dq_out: Port::new(has_sdram),
            sdram_dq_enable: Port::new(has_sdram),
            sdram_dq_in: Port::new(has_sdram),
            dpi_clock: Port::new(is_dpi),
            dpi_data: Port::new(is_dpi),
            dpi_de: Port::new(is_dpi),
            dpi_hsync: Port::new(is_dpi),
            dpi_vsync: Port::new(is_dpi),
            ddc_scl_in: Port::new(is_dpi),
            ddc_sda_in: Port::new(is_dpi),
            ddc_sda_low: Port::new(is_dpi),
            is_dpi: Constant::new(is_dpi),
            has_sdram: Constant::new(has_sdram),
            dpi: Vec::from_iter(plan.dpi.as_ref().map(|input| DpiInput::new(plan, input))),
            no_beat: Constant::new(Beat::default()),
            host_link: Constant::new(plan.host_link),
            pattern: Constant::new(pattern_number(plan.source.pattern().unwrap_or(Pattern::Black))),
            control: Control::new(plan, program)?,
            video: Vec::from_iter((!is_dsi).then(|| Video::new(plan))),
            link,
            gates: Vec::from_iter(is_dsi.then(Gates::default)),
            framebuffer: Vec::from_iter(has_sdram.then(|| Framebuffer::new(plan)).transpose()?),
            echo: BitSynchronizer::default(),
            run: Signal::default(),
            chosen_pattern: Signal::default(),
            source_clock: Signal::default(),
            beat: Signal::default(),
            ready: Signal::default(),
        })
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        self.control.clock.next = self.ctrl_clock.val();
        self.control.enable.next = self.enable.val();
        self.control.video_locked.next = self.video_locked.val();
        self.control.scl_in.next = self.scl_in.val();
        self.control.sda_in.next = self.sda_in.val();
        self.rail_enable.next = self.control.rail_enable.val();
        self.pads_enable.next = self.control.pads_enable.val();
        self.reset_n.next = self.control.reset_n.val();
        self.scl_low.next = self.control.scl_low.val();
        self.sda_low.next = self.control.sda_low.val();
        self.lit.next = self.control.lit.val();
        self.fault.next = self.control.fault.val();
        self.control.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.control.uart_tx.val();

        self.beat.next = self.no_beat.val();
        // A default that is then overridden would be a glitch on the clock in an event-driven simulator.
        if self.is_dpi.val() {
            self.source_clock.next = self.dpi_clock.val();
        } else if self.has_sdram.val() {
            self.source_clock.next = self.sdram_clock.val();
        } else {
            self.source_clock.next = self.s_axis_aclk.val();
        }
        self.beat.next.rgb = self.s_axis_tdata.val();
        self.beat.next.valid = self.s_axis_tvalid.val();
        self.beat.next.first = self.s_axis_tuser.val();
        self.beat.next.last = self.s_axis_tlast.val();
        self.ready.next = false;
        for i in 0..self.video.len() {
            self.ready.next = self.video[i].ready.val();
        }
        for i in 0..self.link.len() {
            self.ready.next = self.link[i].ready.val();
        }
        self.s_axis_tready.next = self.ready.val();
        self.spoilt_frames.next = self.control.spoilt_frames.val();
        for i in 0..self.framebuffer.len() {
            self.framebuffer[i].clock.next = self.sdram_clock.val();
            self.beat.next = self.framebuffer[i].beat.val();
            self.framebuffer[i].ready.next = self.ready.val();
            // Both listen to the line, each at its own rate, and speak only to answer.
            self.framebuffer[i].rx.next = self.uart_rx.val();
            self.uart_tx.next = self.control.uart_tx.val() & self.framebuffer[i].tx.val();
            self.framebuffer[i].dq_in.next = self.sdram_dq_in.val();
            self.sdram_ras_n.next = self.framebuffer[i].ras_n.val();
            self.sdram_cas_n.next = self.framebuffer[i].cas_n.val();
            self.sdram_we_n.next = self.framebuffer[i].we_n.val();
            self.sdram_ba.next = self.framebuffer[i].ba.val();
            self.sdram_a.next = self.framebuffer[i].a.val();
            self.sdram_dqm.next = self.framebuffer[i].dqm.val();
            self.sdram_dq_out.next = self.framebuffer[i].dq_out.val();
            self.sdram_dq_enable.next = self.framebuffer[i].dq_enable.val();
        }

        // Each wire between the domains goes from a register into a synchroniser.
        self.run.next = self.control.video_run.val();
        self.chosen_pattern.next = self.pattern.val();
        if self.host_link.val() {
            self.chosen_pattern.next = self.control.pattern.val();
        }
        self.echo.clock.next = self.video_clock.val();
        self.echo.sig_in.next = self.control.probe.val();
        self.control.echo.next = self.echo.sig_out.val();

        self.ddc_sda_low.next = false;
        for i in 0..self.dpi.len() {
            self.dpi[i].clock.next = self.dpi_clock.val();
            self.dpi[i].video_clock.next = self.video_clock.val();
            self.dpi[i].ctrl_clock.next = self.ctrl_clock.val();
            self.dpi[i].rgb.next = self.dpi_data.val();
            self.dpi[i].de.next = self.dpi_de.val();
            self.dpi[i].hsync.next = self.dpi_hsync.val();
            self.dpi[i].vsync.next = self.dpi_vsync.val();
            self.dpi[i].scl_in.next = self.ddc_scl_in.val();
            self.dpi[i].sda_in.next = self.ddc_sda_in.val();
            self.ddc_sda_low.next = self.dpi[i].sda_low.val();
            self.beat.next = self.dpi[i].beat.val();
            self.dpi[i].ready.next = self.ready.val();
            self.dpi[i].may_run.next = self.control.video_run.val();
            self.run.next = self.dpi[i].run.val();
            self.control.video_locked.next = self.video_locked.val() & self.dpi[i].good.val();
        }

        for i in 0..self.video.len() {
            self.video[i].clock.next = self.video_clock.val();
            self.video[i].run.next = self.run.val();
            self.video[i].pattern.next = self.chosen_pattern.val();
            self.video[i].source_clock.next = self.source_clock.val();
            self.video[i].beat.next = self.beat.val();
            self.control.frame.next = self.video[i].frame.val();
            self.control.spoilt.next = self.video[i].spoilt.val();
            self.control.window.next = false;
            self.control.link_active.next = false;
            self.data.next = self.video[i].data.val();
            self.de.next = self.video[i].de.val();
            self.hsync.next = self.video[i].hsync.val();
            self.vsync.next = self.video[i].vsync.val();
            self.pclk_enable.next = self.video[i].pclk_enable.val();
        }
        for i in 0..self.link.len() {
            self.link[i].clock.next = self.video_clock.val();
            self.link[i].run.next = self.run.val();
            self.link[i].pattern.next = self.chosen_pattern.val();
            self.link[i].source_clock.next = self.source_clock.val();
            self.link[i].beat.next = self.beat.val();
            self.control.frame.next = self.link[i].frame.val();
            self.control.spoilt.next = self.link[i].spoilt.val();
            self.control.window.next = self.link[i].window.val();
            self.control.link_active.next = self.link[i].active.val();
            self.link[i].enable.next = self.control.link_enable.val();
            self.link_enable.next = self.control.link_enable.val();
            self.hs_data.next = self.link[i].hs_data.val();
            self.hs_clock.next = self.link[i].hs_clock.val();
            self.gates[i].link_hs_enable.next = self.link[i].hs_enable.val();
            self.gates[i].link_lp_p.next = self.link[i].lp_p.val();
            self.gates[i].link_lp_n.next = self.link[i].lp_n.val();
            self.gates[i].pads_enable.next = self.control.pads_enable.val();
            self.gates[i].link_enable.next = self.control.link_enable.val();
            self.gates[i].escape_p.next = self.control.escape_p.val();
            self.gates[i].escape_n.next = self.control.escape_n.val();
            self.gates[i].escaping.next = self.control.escaping.val();
            self.hs_enable.next = self.gates[i].hs_enable.val();
            self.lp_p.next = self.gates[i].lp_p.val();
            self.lp_n.next = self.gates[i].lp_n.val();
        }
    }
}
