//! Runs the generated Verilog, compiled by Verilator.

use eyebox_hdl::{ControlOutputs, Design, Inputs, LaneOutputs, SourceInputs, SourceOutputs, VideoOutputs};
use eyebox_panels::{Plan, Source};
use eyebox_toolchain::{Compiled, Instance, Port, PortHandle, ToolError, Toolchain, VerilatorJob};

use super::Engine;
use super::ports::Control;

ports!(Clocks { ctrl_clock: 1, video_clock: 1 });
ports!(Parallel { data: 24, de: 1, hsync: 1, vsync: 1, pclk_enable: 1 });
ports!(Lanes { hs_data: 32, hs_clock: 8, hs_enable: 5, lp_p: 5, lp_n: 5 });
ports!(Streamed { spoilt_frames: 8 });
ports!(Axis { s_axis_aclk: 1, s_axis_tdata: 24, s_axis_tvalid: 1, s_axis_tuser: 1, s_axis_tlast: 1, s_axis_tready: 1 });
ports!(Dpi {
    dpi_clock: 1,
    dpi_data: 24,
    dpi_de: 1,
    dpi_hsync: 1,
    dpi_vsync: 1,
    ddc_scl_in: 1,
    ddc_sda_in: 1,
    ddc_sda_low: 1,
});
ports!(Sdram {
    sdram_clock: 1,
    sdram_ras_n: 1,
    sdram_cas_n: 1,
    sdram_we_n: 1,
    sdram_ba: 2,
    sdram_a: 13,
    sdram_dqm: 1,
    sdram_dq_out: 16,
    sdram_dq_enable: 1,
    sdram_dq_in: 16,
});

fn ports_of(Plan { source, dsi, .. }: &Plan) -> Vec<Port<'static>> {
    let groups = [
        (true, Clocks::PORTS),
        (true, Control::PORTS),
        (dsi.is_none(), Parallel::PORTS),
        (dsi.is_some(), Lanes::PORTS),
        (source.is_streamed(), Streamed::PORTS),
        (*source == Source::Stream, Axis::PORTS),
        (*source == Source::Framebuffer, Sdram::PORTS),
        (*source == Source::Dpi, Dpi::PORTS),
    ];
    groups.into_iter().filter(|(is_present, _)| *is_present).flat_map(|(_, ports)| ports.iter().copied()).collect()
}

/// The core uses only rising edges, and no clock's level. If both edges count, a cycle takes one `eval` and not two.
pub(super) fn clocked_by_either_edge(design: &Design) -> String {
    design.verilog().replace("@(posedge ", "@(edge ")
}

/// A design's Verilog, compiled and loaded. It starts any number of engines.
#[derive(Clone, Debug)]
pub struct VerilatedCore(Compiled);

impl VerilatedCore {
    /// Compiles the design, or takes it from the toolchain's cache.
    ///
    /// Designs that differ only in what their memories hold, such as the program, are compiled once between them.
    pub fn compile(design: &Design, toolchain: &Toolchain) -> Result<Self, ToolError> {
        let verilog = clocked_by_either_edge(design);
        // The opening comment names the panel and the mode, and would tell equal circuits apart.
        let circuit: String = verilog.split_inclusive('\n').skip_while(|line| line.starts_with("//")).collect();
        let sources = [("eyebox_core.v", &*circuit)];
        toolchain
            .verilate(&VerilatorJob { top: "eyebox_core", sources: &sources, ports: &ports_of(design.plan()) })
            .map(Self)
    }

    /// A core at its initial values.
    pub fn start(&self) -> Verilated {
        let instance = self.0.instantiate();
        let (clocks, control) = Clocks::of(&instance).zip(Control::of(&instance)).expect("every core has these");
        Verilated {
            clocks,
            control,
            parallel: Parallel::of(&instance),
            lanes: Lanes::of(&instance),
            streamed: Streamed::of(&instance),
            axis: Axis::of(&instance),
            sdram: Sdram::of(&instance),
            dpi: Dpi::of(&instance),
            instance,
        }
    }
}

/// The Verilator engine.
#[derive(Debug)]
pub struct Verilated {
    instance: Instance,
    clocks: Clocks,
    control: Control,
    parallel: Option<Parallel>,
    lanes: Option<Lanes>,
    streamed: Option<Streamed>,
    axis: Option<Axis>,
    sdram: Option<Sdram>,
    dpi: Option<Dpi>,
}

impl Verilated {
    #[inline(always)]
    fn cycle(&mut self, clock: PortHandle) {
        self.instance.set(clock, self.instance.get(clock) ^ 1);
        self.instance.eval();
    }
}

impl Engine for Verilated {
    fn name(&self) -> &'static str {
        "verilator"
    }

    fn set_inputs(&mut self, inputs: Inputs) {
        self.control.drive(&mut self.instance, inputs);
        self.instance.eval();
    }

    #[inline]
    fn ctrl_edge(&mut self) {
        self.cycle(self.clocks.ctrl_clock);
    }

    #[inline(always)]
    fn video_edge(&mut self) {
        self.cycle(self.clocks.video_clock);
    }

    #[inline]
    fn source_edge(&mut self, inputs: SourceInputs) -> SourceOutputs {
        let mut outputs = SourceOutputs::default();
        if let Some(ports) = self.dpi {
            self.instance.set(ports.dpi_data, inputs.dpi_data.into());
            self.instance.set(ports.dpi_de, inputs.dpi_de.into());
            self.instance.set(ports.dpi_hsync, inputs.dpi_hsync.into());
            self.instance.set(ports.dpi_vsync, inputs.dpi_vsync.into());
            self.cycle(ports.dpi_clock);
        }
        if let Some(ports) = self.sdram {
            self.instance.set(ports.sdram_dq_in, inputs.sdram_dq_in.into());
            self.cycle(ports.sdram_clock);
            outputs.sdram_ras_n = self.instance.is_high(ports.sdram_ras_n);
            outputs.sdram_cas_n = self.instance.is_high(ports.sdram_cas_n);
            outputs.sdram_we_n = self.instance.is_high(ports.sdram_we_n);
            outputs.sdram_ba = self.instance.get(ports.sdram_ba) as u8;
            outputs.sdram_a = self.instance.get(ports.sdram_a) as u16;
            outputs.sdram_dqm = self.instance.is_high(ports.sdram_dqm);
            outputs.sdram_dq_out = self.instance.get(ports.sdram_dq_out) as u16;
            outputs.sdram_dq_enable = self.instance.is_high(ports.sdram_dq_enable);
        }
        if let Some(ports) = self.axis {
            self.instance.set(ports.s_axis_tdata, inputs.s_axis_tdata.into());
            self.instance.set(ports.s_axis_tvalid, inputs.s_axis_tvalid.into());
            self.instance.set(ports.s_axis_tuser, inputs.s_axis_tuser.into());
            self.instance.set(ports.s_axis_tlast, inputs.s_axis_tlast.into());
            self.cycle(ports.s_axis_aclk);
            outputs.s_axis_tready = self.instance.is_high(ports.s_axis_tready);
        }
        outputs
    }

    fn ddc(&mut self, scl: bool, sda: bool) -> bool {
        let Some(ports) = self.dpi else { return false };
        self.instance.set(ports.ddc_scl_in, scl.into());
        self.instance.set(ports.ddc_sda_in, sda.into());
        self.instance.eval();
        self.instance.is_high(ports.ddc_sda_low)
    }

    #[inline(always)]
    fn control_outputs(&self) -> ControlOutputs {
        let spoilt_frames = self.streamed.map_or(0, |ports| self.instance.get(ports.spoilt_frames) as u8);
        self.control.outputs(&self.instance, spoilt_frames)
    }

    #[inline(always)]
    fn video_outputs(&self) -> VideoOutputs {
        let Some(ports) = &self.parallel else { return VideoOutputs::default() };
        VideoOutputs {
            data: self.instance.get(ports.data) as u32,
            de: self.instance.is_high(ports.de),
            hsync: self.instance.is_high(ports.hsync),
            vsync: self.instance.is_high(ports.vsync),
            pclk_enable: self.instance.is_high(ports.pclk_enable),
        }
    }

    #[inline]
    fn lane_outputs(&self) -> LaneOutputs {
        let Some(ports) = &self.lanes else { return LaneOutputs::default() };
        LaneOutputs {
            hs_data: self.instance.get(ports.hs_data) as u32,
            hs_clock: self.instance.get(ports.hs_clock) as u8,
            hs_enable: self.instance.get(ports.hs_enable) as u8,
            lp_p: self.instance.get(ports.lp_p) as u8,
            lp_n: self.instance.get(ports.lp_n) as u8,
        }
    }
}

#[cfg(test)]
mod tests {
    use eyebox_panels::{Panel, Request};

    use super::*;
    use crate::{Bench, Model};

    #[test]
    fn a_changed_setting_changes_the_run_and_compiles_nothing() {
        let toolchain = Toolchain::default();
        let [(first, one), (second, other)] = ["0x2A", "0x2B"].map(|address| {
            let mut request = Request::new(Panel::parse("tiny", include_str!("../../tests/bench/tiny.toml")).unwrap());
            request.settings.push(("i2c-address".into(), address.into()));
            let design = Design::new(&request.plan().unwrap()).unwrap();
            let core = VerilatedCore::compile(&design, &toolchain).unwrap();
            (Bench::new(core.start(), design.plan(), Model::for_plan(design.plan())), core)
        });
        assert_eq!(one.0.library(), other.0.library());
        for (mut bench, address) in [(first, 0x2A), (second, 0x2B)] {
            let report = bench.run(&|_| {}).report;
            assert_eq!(report.problems(), [""; 0]);
            assert_eq!(report.transfers[0].wire.segments[0].address, address);
        }
    }
}
