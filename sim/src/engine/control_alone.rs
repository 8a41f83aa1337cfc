//! Runs the control domain's generated Verilog beside a stand-in for the video domain.

use eyebox_hdl::{ControlOutputs, Design, Inputs, LaneOutputs, VideoOutputs};
use eyebox_panels::Plan;
use eyebox_toolchain::{Compiled, Instance, Port, PortHandle, ToolError, Toolchain, VerilatorJob};

use super::Engine;
use super::verilator::clocked_by_either_edge;
use super::video_stand_in::VideoStandIn;

ports!(Handles {
    clock: 1,
    enable: 1,
    video_locked: 1,
    scl_in: 1,
    sda_in: 1,
    uart_rx: 1,
    echo: 1,
    frame: 1,
    window: 1,
    link_active: 1,
    rail_enable: 3,
    reset_n: 1,
    scl_low: 1,
    sda_low: 1,
    uart_tx: 1,
    lit: 1,
    fault: 4,
    pads_enable: 1,
    probe: 1,
    video_run: 1,
    link_enable: 1,
    escape_p: 1,
    escape_n: 1,
});

const TOP: &str = "eyebox_control";
/// All lanes but lane 0.
const OTHER_LANES: u8 = 0x1E;

/// A design's control domain, compiled and loaded. The design has a progressive mode and a source of its own.
#[derive(Clone, Debug)]
pub struct ControlCore {
    compiled: Compiled,
    plan: Plan,
}

impl ControlCore {
    /// Compiles it, or takes it from the toolchain's cache.
    pub fn compile(design: &Design, toolchain: &Toolchain) -> Result<Self, ToolError> {
        let sources = [("eyebox_control.v", &*control_modules(design))];
        let job = VerilatorJob { top: TOP, sources: &sources, ports: Handles::PORTS };
        Ok(Self { compiled: toolchain.verilate(&job)?, plan: design.plan().clone() })
    }

    /// A control domain at its initial values.
    pub fn start(&self) -> ControlAlone {
        let instance = self.compiled.instantiate();
        let ports = Handles::of(&instance).expect("it was compiled with these");
        ControlAlone { instance, ports, video: VideoStandIn::new(&self.plan) }
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }
}

/// The control domain's part of the core's Verilog.
fn control_modules(design: &Design) -> String {
    let core = clocked_by_either_edge(design).replace("eyebox_core$control", TOP);
    core.split("\nmodule ").filter(|module| module.starts_with(TOP)).flat_map(|module| ["\nmodule ", module]).collect()
}

/// The engine of a bench that replays video. Its `video_edge` lasts a cycle of the control clock.
#[derive(Debug)]
pub struct ControlAlone {
    instance: Instance,
    ports: Handles,
    video: VideoStandIn,
}

impl Engine for ControlAlone {
    fn name(&self) -> &'static str {
        "verilator, control domain alone"
    }

    fn set_inputs(&mut self, Inputs { video_locked, enable, scl_in, sda_in, uart_rx }: Inputs) {
        self.instance.set(self.ports.video_locked, video_locked.into());
        self.instance.set(self.ports.enable, enable.into());
        self.instance.set(self.ports.scl_in, scl_in.into());
        self.instance.set(self.ports.sda_in, sda_in.into());
        self.instance.set(self.ports.uart_rx, uart_rx.into());
    }

    #[inline]
    fn ctrl_edge(&mut self) {
        self.instance.set(self.ports.clock, self.instance.get(self.ports.clock) ^ 1);
        self.instance.eval();
    }

    #[inline]
    fn video_edge(&mut self) {
        self.video.step(self.instance.is_high(self.ports.video_run), self.instance.is_high(self.ports.link_enable));
        self.instance.set(self.ports.echo, self.instance.get(self.ports.probe));
        self.instance.set(self.ports.frame, self.video.frame.into());
        self.instance.set(self.ports.window, self.video.window.into());
        self.instance.set(self.ports.link_active, self.video.active.into());
    }

    #[inline]
    fn control_outputs(&self) -> ControlOutputs {
        let ports = &self.ports;
        ControlOutputs {
            rail_enable: self.instance.get(ports.rail_enable) as u8,
            reset_n: self.instance.is_high(ports.reset_n),
            scl_low: self.instance.is_high(ports.scl_low),
            sda_low: self.instance.is_high(ports.sda_low),
            uart_tx: self.instance.is_high(ports.uart_tx),
            lit: self.instance.is_high(ports.lit),
            fault: self.instance.get(ports.fault) as u8,
            pads_enable: self.instance.is_high(ports.pads_enable),
            spoilt_frames: 0,
        }
    }

    #[inline]
    fn video_outputs(&self) -> VideoOutputs {
        VideoOutputs { pclk_enable: self.video.active, ..VideoOutputs::default() }
    }

    #[inline]
    fn lane_outputs(&self) -> LaneOutputs {
        let driven = self.instance.is_high(self.ports.pads_enable);
        let level = |port| if driven { OTHER_LANES | u8::from(self.instance.is_high(port)) } else { 0 };
        LaneOutputs { lp_p: level(self.ports.escape_p), lp_n: level(self.ports.escape_n), ..LaneOutputs::default() }
    }
}
