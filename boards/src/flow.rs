//! From Verilog to a bitstream: yosys, nextpnr, and icepack or ecppack.
//!
//! The tools run inside `work/` and get only `NAME` or `../NAME`. Their WebAssembly builds cannot reach every absolute
//! path, and take `FOLDER/NAME` for `/FOLDER/NAME` on a machine that has such a folder. No path of the build
//! folder therefore reaches the bitstream.

use std::path::Path;
use std::{fs, io};

use eyebox_toolchain::{Tool, Toolchain};
use serde::de::DeserializeOwned;

use crate::netlist::Netlist;
use crate::report::NextpnrReport;
use crate::whole::{self, EndCheck};
use crate::{BuildError, BuildReport, Family, Target, dsi};

const CORE: &str = "eyebox_core.v";
const TOP: &str = "top.v";

const WORK: &str = "work";
const NETLIST: &str = "netlist.json";
const REPORT: &str = "nextpnr.json";
const PACKED: &str = "packed.bin";

/// Tried in turn until one meets timing. Fixed, so that a build can be repeated.
const SEEDS: [u32; 5] = [1, 2, 3, 4, 5];

/// A family's tools, and the files between them.
#[derive(Clone, Copy)]
struct Tools {
    synthesis: &'static str,
    router: Tool,
    /// The router's option, and the file.
    constraints: (&'static str, &'static str),
    routed: (&'static str, &'static str),
    routed_is_whole: EndCheck,
    packer: Tool,
    packer_options: &'static [&'static str],
    packed_is_whole: EndCheck,
}

const ICE40: Tools = Tools {
    // The block RAM's unused lanes are set to 0 first: yosys 0.71 reorders lanes with XOR, which spreads their `x` to
    // lanes that are in use, and the ROM silently loses those bits.
    // The logic before the video clock's registers is mapped by itself: ABC knows no clocks, and to save cells it would
    // make that as deep as the slow control domain's.
    synthesis: "synth_ice40 -top top -run :map_ram; \
                memory_libmap -lib +/ice40/brams.txt -lib +/ice40/spram.txt -no-auto-huge; \
                setundef -zero -params t:$__ICE40_RAM4K_; synth_ice40 -run map_ram:map_luts; \
                abc -dress -lut 4 w:video_clock %a %co1:+[C] %ci1:-[C] %cie*; synth_ice40 -run map_luts:",
    router: Tool::NextpnrIce40,
    constraints: ("--pcf", "top.pcf"),
    routed: ("--asc", "routed.asc"),
    routed_is_whole: whole::ice40_configuration,
    packer: Tool::Icepack,
    packer_options: &[],
    packed_is_whole: whole::ice40_bitstream,
};

const ECP5: Tools = Tools {
    synthesis: "synth_ecp5",
    router: Tool::NextpnrEcp5,
    constraints: ("--lpf", "top.lpf"),
    routed: ("--textcfg", "routed.config"),
    routed_is_whole: whole::ecp5_configuration,
    packer: Tool::Ecppack,
    packer_options: &["--compress"],
    packed_is_whole: whole::ecp5_bitstream,
};

pub(crate) fn build(
    target: &Target,
    toolchain: &Toolchain,
    dir: &Path,
    step: &dyn Fn(&str),
) -> Result<BuildReport, BuildError> {
    let tools = match target.board.family() {
        Family::Ice40 => &ICE40,
        Family::Ecp5 => &ECP5,
    };
    let flow = Flow { target, tools, toolchain, dir };
    flow.prepare()?;
    step("Synthesising");
    flow.synthesise()?;
    step("Placing and routing");
    let seeds = if target.seed.is_some() { target.seed.as_slice() } else { &SEEDS };
    let report = first_to_meet_timing(seeds, |seed| flow.place_and_route(seed), step)?;
    step("Packing the bitstream");
    flow.pack()?;
    Ok(report)
}

/// If every seed misses, the error is that of the nearest miss. Any other error ends the search.
fn first_to_meet_timing<T>(
    seeds: &[u32],
    mut attempt: impl FnMut(u32) -> Result<T, BuildError>,
    step: &dyn Fn(&str),
) -> Result<T, BuildError> {
    let mut misses = Vec::new();
    for &seed in seeds {
        if !misses.is_empty() {
            step(&format!("Timing missed; placing and routing with seed {seed}"));
        }
        match attempt(seed) {
            Err(miss @ BuildError::Timing { required_mhz, achieved_mhz, .. }) => {
                misses.push((achieved_mhz / required_mhz, miss));
            }
            Err(miss @ BuildError::SlowPath { delay_ns, limit_ns, .. }) => misses.push((limit_ns / delay_ns, miss)),
            result => return result,
        }
    }
    Err(misses.into_iter().max_by(|one, other| one.0.total_cmp(&other.0)).expect("there are seeds").1)
}

struct Flow<'a> {
    target: &'a Target,
    tools: &'a Tools,
    toolchain: &'a Toolchain,
    dir: &'a Path,
}

impl Flow<'_> {
    fn prepare(&self) -> Result<(), BuildError> {
        // An earlier bitstream must not outlive a failed build.
        self.with_file(
            self.target.bitstream_name(),
            |path| if path.exists() { fs::remove_file(path) } else { Ok(()) },
        )?;
        self.with_file(CORE, |path| fs::metadata(path))?;
        for folder in [WORK, "logs"] {
            self.with_file(folder, |path| fs::create_dir_all(path))?;
        }
        let (top, constraints) = self.target.sources();
        let verilog = format!("// Written by eyebox: the board top around {CORE}.{top}");
        self.with_file(TOP, |path| fs::write(path, verilog))?;
        self.with_file(self.tools.constraints.1, |path| fs::write(path, constraints))
    }

    fn synthesise(&self) -> Result<(), BuildError> {
        // The constraints find the clocks by name, and yosys would keep some other name of each net.
        let clocks = self.target.clocks().iter().map(|clock| format!("top/w:{}", clock.net)).collect::<Vec<_>>();
        let (clocks, synthesis) = (clocks.join(" "), self.tools.synthesis);
        let script = format!(
            "read_verilog -noautowire ../{CORE} ../{TOP}; setattr -set keep 1 {clocks}; {synthesis} -top top -json {NETLIST}"
        );
        // The WebAssembly build prints nothing once ABC has run, but goes on writing a log of its own.
        self.run(Tool::Yosys, &["-l", "../logs/yosys-complete.log", "-p", &script], "yosys")?;
        let netlist: Netlist = self.read_json(NETLIST)?;
        self.target.open_drain_ports().try_for_each(|port| netlist.check_open_drain(self.target.board.family(), port))
    }

    fn place_and_route(&self, seed: u32) -> Result<BuildReport, BuildError> {
        let (fpga, Tools { router, constraints, routed, .. }) = (&self.target.board.fpga, *self.tools);
        let device = ["--package", &fpga.package.name, &format!("--{}", fpga.device)];
        let grade = fpga.speed_grade.map(|grade| grade.to_string());
        let speed: Vec<&str> = grade.iter().flat_map(|grade| ["--speed", grade]).collect();
        let inputs = ["--json", NETLIST, constraints.0, &format!("../{}", constraints.1)];
        // Timing is judged from the report, which gives the figures for the error.
        let options = [routed.0, routed.1, "--report", REPORT, "--seed", &seed.to_string(), "--timing-allow-fail"];
        self.run(router, &[&device[..], &speed, &inputs, &options].concat(), "nextpnr")?;
        let configuration = self.read_whole(routed.1, self.tools.routed_is_whole)?;
        let report: NextpnrReport = self.read_json(REPORT)?;
        if let Some(lanes) = self.target.lanes() {
            dsi::check_edge_clocks(&String::from_utf8_lossy(&configuration))?;
            lanes.path_limits().iter().try_for_each(|limit| report.check(limit))?;
        }
        report.judge(&self.target.clocks(), seed)
    }

    fn pack(&self) -> Result<(), BuildError> {
        let Tools { packer, packer_options, routed, .. } = *self.tools;
        self.run(packer, &[packer_options, &[routed.1, PACKED]].concat(), packer.name())?;
        self.read_whole(PACKED, self.tools.packed_is_whole)?;
        self.with_file(self.target.bitstream_name(), |path| fs::rename(self.dir.join(WORK).join(PACKED), path))
    }

    fn run(&self, tool: Tool, args: &[&str], log_name: &str) -> Result<(), BuildError> {
        Ok(self.toolchain.run(tool, &self.dir.join(WORK), args, &self.dir.join(format!("logs/{log_name}.log")))?)
    }

    fn read_whole(&self, name: &str, is_whole: EndCheck) -> Result<Vec<u8>, BuildError> {
        let name = format!("{WORK}/{name}");
        let contents = self.with_file(&name, |path| fs::read(path))?;
        if is_whole(&contents) { Ok(contents) } else { Err(BuildError::CutShort { path: self.dir.join(name) }) }
    }

    fn read_json<T: DeserializeOwned>(&self, name: &str) -> Result<T, BuildError> {
        let text = self.read_whole(name, whole::json)?;
        self.with_file(&format!("{WORK}/{name}"), |_| Ok(serde_json::from_slice(&text)?))
    }

    fn with_file<T>(&self, name: &str, action: impl FnOnce(&Path) -> io::Result<T>) -> Result<T, BuildError> {
        let path = self.dir.join(name);
        action(&path).map_err(|cause| BuildError::File { path, cause })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Searches for 65 MHz among seeds that reach `reached_mhz`, where 0 stands for an error of another kind.
    fn search(reached_mhz: [f64; SEEDS.len()]) -> Result<u32, String> {
        let clock = || "video_clock".to_owned();
        let attempt = |seed: u32| match reached_mhz[seed as usize - 1] {
            0.0 => Err(BuildError::Unconstrained { clock: clock() }),
            65.0.. => Ok(seed),
            achieved_mhz => Err(BuildError::Timing { clock: clock(), required_mhz: 65.0, achieved_mhz }),
        };
        first_to_meet_timing(&SEEDS, attempt, &|_| {}).map_err(|error| error.to_string())
    }

    #[test]
    fn only_a_timing_miss_brings_on_the_next_seed() {
        assert_eq!(search([64.0, 60.0, 66.0, 70.0, 0.0]), Ok(3));
        assert!(search([60.0, 64.0, 61.0, 62.0, 63.0]).unwrap_err().contains("reaches 64.00 MHz"));
        assert!(search([60.0, 0.0, 70.0, 70.0, 70.0]).unwrap_err().contains("was not timed"));
    }
}
