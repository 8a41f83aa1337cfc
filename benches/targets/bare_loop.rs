//! The same Verilog as `sim` runs, through the same clock edges, in a plain C++ program.

use std::fs;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use eyebox_hdl::{ControlOutputs, Design, Inputs, VideoOutputs};
use eyebox_sim::{Bench, Engine, Model, Verilated, VerilatedCore};
use eyebox_toolchain::Tool;

use crate::workshop::{Workshop, succeed};

/// As optimised as eyebox's own build of the design. Verilator's default for the C++ is `-Os`.
const VERILATOR_ARGS: &str = "--cc --exe --build -j 0 -O3 --x-assign 0 --x-initial 0 --no-timing -Wno-fatal \
                              -MAKEFLAGS OPT_FAST=-O2 -MAKEFLAGS OPT_GLOBAL=-O2 -MAKEFLAGS PYTHON3=python3 \
                              --top-module eyebox_core eyebox_core.v bare_loop.cpp";

pub struct BareLoop {
    dir: PathBuf,
    lit_cycles: u64,
}

impl BareLoop {
    /// Records the inputs of a whole run against the model, and compiles the program that replays them.
    pub fn build(workshop: &Workshop, design: &Design) -> Result<Self> {
        let core = VerilatedCore::compile(design, &workshop.toolchain)?.start();
        let recorder = Recorder { core, inputs: 0, video_cycles: 0, lit_cycles: 0, recording: Vec::new() };
        let mut bench = Bench::new(recorder, design.plan(), Model::for_plan(design.plan()));
        ensure!(bench.run(&|_| {}).report.passed(), "the recorded simulation failed");

        let dir = workshop.empty_folder("bare-loop")?;
        fs::write(dir.join("recording.bin"), &bench.engine().recording)?;
        fs::write(dir.join("eyebox_core.v"), design.verilog())?;
        fs::write(dir.join("bare_loop.cpp"), include_str!("bare_loop.cpp"))?;
        workshop.run_tool(Tool::Verilator, VERILATOR_ARGS, &dir)?;
        Ok(Self { dir, lit_cycles: bench.engine().lit_cycles })
    }

    /// Fails unless the core is lit for just as long as it was with the model.
    pub fn run(&self, workshop: &Workshop) -> Result<()> {
        let output = succeed(&mut workshop.command(self.dir.join("obj_dir/Veyebox_core"), "", &self.dir))?;
        ensure!(output.stdout == self.lit_cycles.to_string().as_bytes(), "the bare loop took another course");
        Ok(())
    }
}

/// Writes down what `bare_loop.cpp` reads.
struct Recorder {
    core: Verilated,
    inputs: u8,
    video_cycles: u8,
    lit_cycles: u64,
    recording: Vec<u8>,
}

impl Engine for Recorder {
    fn name(&self) -> &'static str {
        self.core.name()
    }

    fn set_inputs(&mut self, inputs: Inputs) {
        let levels = [inputs.uart_rx, inputs.sda_in, inputs.scl_in, inputs.enable, inputs.video_locked];
        self.inputs = levels.into_iter().fold(0, |bits, level| bits << 1 | u8::from(level));
        self.core.set_inputs(inputs);
    }

    fn ctrl_edge(&mut self) {
        self.recording.extend([self.inputs, std::mem::take(&mut self.video_cycles)]);
        self.core.ctrl_edge();
        self.lit_cycles += u64::from(self.core.control_outputs().lit);
    }

    fn video_edge(&mut self) {
        self.video_cycles += 1;
        self.core.video_edge();
    }

    fn control_outputs(&self) -> ControlOutputs {
        self.core.control_outputs()
    }

    fn video_outputs(&self) -> VideoOutputs {
        self.core.video_outputs()
    }
}
