//! From a design to a report, on the engine of the user's choice.

use std::fs::File;
use std::io;
use std::path::PathBuf;

use eyebox_hdl::Design;
use eyebox_toolchain::{ToolError, Toolchain};

use crate::{Bench, Engine, Injection, Model, Outcome, Picture, Progress, Soak, VerilatedCore, feed};

/// Which engine runs the core.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EngineChoice {
    /// Steps the RustHDL blocks. It needs no tool.
    RustHdl,
    /// Runs the generated Verilog, far faster. It needs Verilator and a C++ compiler.
    Verilator,
    /// Verilator where it can run; else RustHDL, with the reason in [`Report::engine_fallback`](crate::Report).
    #[default]
    Auto,
}

/// How to simulate.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SimOptions {
    /// The engine.
    pub engine: EngineChoice,
    /// Where to write a trace, as [`Bench::start_trace`] describes it.
    pub vcd: Option<PathBuf>,
    /// How long the panel stays lit, if for more than a frame.
    pub soak: Option<Soak>,
    /// The picture for a source that is fed from outside, at the size of the mode. The default is the test card.
    pub feed: Option<Picture>,
    /// Faults for a second run, which takes the place of the first if that passes. `soak` applies only to the first.
    pub inject: Vec<Injection>,
}

/// Why there is no report. A design that fails is no error: its report says so.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SimError {
    /// Verilator or the C++ compiler is missing, or failed.
    #[error(transparent)]
    Tool(#[from] ToolError),
    /// The trace could not be written.
    #[error("cannot write {}: {cause}", path.display())]
    Trace {
        /// The trace's file.
        path: PathBuf,
        /// The operating system's refusal.
        cause: io::Error,
    },
}

/// Powers the model of the design's panel up, captures a lit frame, and powers it down.
pub fn simulate(
    design: &Design,
    options: &SimOptions,
    toolchain: &Toolchain,
    progress: &dyn Fn(Progress),
) -> Result<Outcome, SimError> {
    let fallback = (options.engine == EngineChoice::Auto).then(|| toolchain.can_verilate().err()).flatten();
    let mut outcome = if options.engine == EngineChoice::RustHdl || fallback.is_some() {
        run_on(&|| design.stepper(), design, options, progress)?
    } else {
        progress(Progress { stage: "compiling the core with Verilator", fraction: 0.0 });
        let core = VerilatedCore::compile(design, toolchain)?;
        run_on(&|| core.start(), design, options, progress)?
    };
    outcome.report.engine_fallback = fallback.map(|reason| reason.to_string());
    Ok(outcome)
}

fn run_on<E: Engine>(
    start: &dyn Fn() -> E,
    design: &Design,
    options: &SimOptions,
    progress: &dyn Fn(Progress),
) -> Result<Outcome, SimError> {
    let traced = |run: &dyn Fn(&mut Bench<E>) -> Outcome| {
        let mut bench = Bench::new(start(), design.plan(), Model::for_plan(design.plan()));
        feed::for_plan(design.plan(), options.feed.as_ref()).into_iter().for_each(|feed| bench.set_feed(feed));
        let Some(path) = &options.vcd else { return Ok(run(&mut bench)) };
        let failed = |cause| SimError::Trace { path: path.clone(), cause };
        bench.start_trace(File::create(path).map_err(failed)?).map_err(failed)?;
        let outcome = run(&mut bench);
        bench.finish_trace().map_err(failed)?;
        Ok(outcome)
    };
    if options.inject.is_empty() {
        return traced(&|bench| bench.run_with(options.soak, progress));
    }
    let first_half = |step: Progress| progress(Progress { stage: "without faults", fraction: step.fraction / 2.0 });
    let second_half = |step: Progress| progress(Progress { fraction: 0.5 + step.fraction / 2.0, ..step });
    let sound = traced(&|bench| bench.run_with(options.soak, &first_half))?;
    if !sound.report.passed() {
        return Ok(sound);
    }
    traced(&|bench| bench.run_injected(&options.inject, &sound.report, start, &second_half))
}
