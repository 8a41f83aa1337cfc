//! Why a build gave no bitstream.

use std::path::PathBuf;

use eyebox_toolchain::ToolError;

/// A build that failed. No bitstream is left.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// A tool is missing, or failed.
    #[error(transparent)]
    Tool(#[from] ToolError),

    /// A file in the build folder could not be read, written or understood.
    #[error("cannot use {}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What the system or the parser said.
        cause: std::io::Error,
    },

    /// A tool claimed success, but its file lacks its end.
    #[error("{} was cut short as it was written\n  help: see that the disk has room, and build again", path.display())]
    CutShort {
        /// The file.
        path: PathBuf,
    },

    /// Synthesis left an I2C line without a working open-drain pad.
    #[error("after synthesis, {port} is not an open-drain line: {flaw}\n  help: see logs/yosys.log")]
    NotOpenDrain {
        /// `scl` or `sda`.
        port: &'static str,
        /// What is wrong with its pad.
        flaw: &'static str,
    },

    /// nextpnr timed a clock against something other than our constraint, or did not time one of ours.
    #[error(
        "the clock {clock} was not timed against a constraint of ours\n  \
         help: the core must use ctrl_clock and video_clock and no other clock; see logs/nextpnr.log"
    )]
    Unconstrained {
        /// The clock's net.
        clock: String,
    },

    /// The result of a build holds something that a simulation cannot stand in for.
    #[error("the {origin} cannot be simulated: {flaw}\n  help: to do without this check, leave out --verify-bitstream")]
    Unrecoverable {
        /// `bitstream` or `netlist`.
        origin: &'static str,
        /// What is in the way.
        flaw: String,
    },

    /// A path of a DSI link that no clock constrains is too slow, with every seed that was tried.
    #[error(
        "the path {path} takes {delay_ns:.2} ns, and may take {limit_ns:.2} ns\n  \
         help: use a lower lane rate, or put each lane's pins closer together; no seed did better"
    )]
    SlowPath {
        /// Where it runs.
        path: &'static str,
        /// Its delay, with the best seed.
        delay_ns: f64,
        /// The most that the design allows.
        limit_ns: f64,
    },

    /// nextpnr took the serialisers' clocks through general routing, which would spoil their phase.
    #[error(
        "the lanes' clocks do not come straight from a PLL on their edge of the FPGA\n  \
         help: move the high-speed pairs to the other edge, or use the nextpnr that `eyebox doctor` installs"
    )]
    IndirectEdgeClock,

    /// A clock is too fast for the routed design, with every seed that was tried.
    #[error(
        "{clock} missed timing: it needs {required_mhz:.2} MHz and reaches {achieved_mhz:.2} MHz\n  \
         help: use a slower mode or a simpler source; no seed that was tried did better, and logs/nextpnr.log \
         shows the critical path of the last"
    )]
    Timing {
        /// The clock's net.
        clock: String,
        /// The frequency that it runs at.
        required_mhz: f64,
        /// The highest that the design allows, with the best seed.
        achieved_mhz: f64,
    },
}
