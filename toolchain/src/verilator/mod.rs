//! Verilator as a library: Verilog in, a simulation inside this process out.

mod build;
mod compiler;
mod instance;
mod job;
mod memories;
mod shim;

pub use instance::{Compiled, Instance, PortHandle};
pub use job::{Port, VerilatorJob};

use crate::{FoundTool, ToolError, Toolchain};
use build::Builder;

impl Toolchain {
    /// Says why [`Self::verilate`] cannot work here, so that the caller can choose another engine.
    ///
    /// It looks for a C++ compiler first, and finds or installs Verilator only if there is one.
    pub fn can_verilate(&self) -> Result<(), ToolError> {
        Builder::new(self).map(drop)
    }

    /// The C++ compiler that Verilator's output goes to.
    pub fn compiler(&self) -> Result<FoundTool, ToolError> {
        compiler::find(self)
    }

    /// Compiles a design, or takes it from the cache, and loads it. Verilator's warnings are not fatal.
    ///
    /// Designs that differ only in their memories' initial values share one entry of the cache, if those are written
    /// as RustHDL writes them.
    pub fn verilate(&self, job: &VerilatorJob) -> Result<Compiled, ToolError> {
        job.check()?;
        let (sources, memories) = memories::lift(job.sources);
        let sources: Vec<_> = sources.iter().map(|(name, text)| (*name, text.as_str())).collect();
        let entry = Builder::new(self)?.design(&VerilatorJob { sources: &sources, ..*job })?;
        Compiled::load(&build::library_in(&entry.dir), job.ports, memories)
    }
}
