//! Runs the control domain's generated Verilog beside a stand-in for the video domain.

use eyebox_hdl::{ControlOutputs, Design, Inputs, LaneOutputs, VideoOutputs};
use eyebox_panels::Plan;
use eyebox_toolchain::{Compiled, Instance, Port, PortHandle, ToolError, Toolchain, VerilatorJob};

use super::Engine;
use super::ports::Control;
use super::verilator::clocked_by_either_edge;
use super::video_stand_in::VideoStandIn;

ports!(Inner {
    clock: 1,
    echo: 1,
    frame: 1,
    window: 1,
    link_active: 1,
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
        let job = VerilatorJob { top: TOP, sources: &sources, ports: &[Inner::PORTS, Control::PORTS].concat() };
        Ok(Self { compiled: toolchain.verilate(&job)?, plan: design.plan().clone() })
    }

    /// A control domain at its initial values.
    pub fn start(&self) -> ControlAlone {
        let instance = self.compiled.instantiate();
        let (ports, control) = Inner::of(&instance).zip(Control::of(&instance)).expect("it was compiled with these");
        ControlAlone { instance, ports, control, video: VideoStandIn::new(&self.plan) }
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
    ports: Inner,
    control: Control,
    video: VideoStandIn,
}

impl Engine for ControlAlone {
    fn name(&self) -> &'static str {
        "verilator, control domain alone"
    }

    fn set_inputs(&mut self, inputs: Inputs) {
        self.control.drive(&mut self.instance, inputs);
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
        self.control.outputs(&self.instance, 0)
    }

    #[inline]
    fn video_outputs(&self) -> VideoOutputs {
        VideoOutputs { pclk_enable: self.video.active, ..VideoOutputs::default() }
    }

    #[inline]
    fn lane_outputs(&self) -> LaneOutputs {
        let driven = self.instance.is_high(self.control.pads_enable);
        let level = |port| if driven { OTHER_LANES | u8::from(self.instance.is_high(port)) } else { 0 };
        LaneOutputs { lp_p: level(self.ports.escape_p), lp_n: level(self.ports.escape_n), ..LaneOutputs::default() }
    }
}
