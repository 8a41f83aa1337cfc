//! One run of SymbiYosys, and the answer that it must give.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};
use eyebox_toolchain::{Tool, Toolchain};

const PROPERTIES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src/proofs/properties");
/// A search that has not ended by then has lost its way: each takes seconds.
const TIMEOUT_SECONDS: u32 = 300;

/// Generated Verilog, and the file of `properties/` that watches it.
#[derive(Clone, PartialEq)]
pub struct Bench {
    properties: &'static str,
    verilog: String,
    defines: Vec<String>,
    search: Search,
}

/// How a trace is looked for.
#[derive(Clone, Copy, PartialEq)]
enum Search {
    /// Among all inputs and at any depth, so that finding none is a proof.
    Exhaustive,
    /// The same, but induction over so many steps first proves what it can. It needs lemmas, and is far quicker.
    Induction(u32),
    /// By simulating so many cycles, for a trace that is too long for a solver.
    Directed(u32),
}

impl Bench {
    pub fn new(properties: &'static str, verilog: String) -> Self {
        Self { properties, verilog, defines: Vec::new(), search: Search::Exhaustive }
    }

    pub fn define(mut self, name: &str, value: impl ToString) -> Self {
        self.defines.push(format!("-D{name}={}", value.to_string()));
        self
    }

    pub fn flag(self, name: &str) -> Self {
        self.define(name, 1)
    }

    pub fn induction(self, steps: u32) -> Self {
        Self { search: Search::Induction(steps), ..self }
    }

    /// Simulates, with the inputs that the properties steer and a 1 on every free wire.
    pub fn directed(self, cycles: u32) -> Self {
        Self { search: Search::Directed(cycles), ..self.flag("DIRECTED") }
    }

    /// No assertion ever fails.
    pub fn proves(self, claim: impl Into<String>) -> Check {
        assert!(!matches!(self.search, Search::Directed(_)), "a simulation proves nothing");
        Check { claim: claim.into(), goal: Goal::Proved, bench: self.flag("LEMMAS") }
    }

    /// The cover statement is reached, under all that the proof assumes.
    pub fn reaches(self, claim: impl Into<String>) -> Check {
        Check { claim: claim.into(), goal: Goal::Reached, bench: self.flag("LEMMAS") }
    }

    /// The property itself fails. The lemmas are left out, since they would fail first.
    pub fn catches(self, claim: impl Into<String>) -> Check {
        Check { claim: claim.into(), goal: Goal::Caught, bench: self }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Proved,
    Reached,
    Caught,
}

impl Goal {
    pub fn word(self) -> &'static str {
        match self {
            Goal::Proved => "proved",
            Goal::Reached => "reached",
            Goal::Caught => "caught",
        }
    }
}

#[derive(PartialEq)]
pub struct Check {
    pub claim: String,
    pub goal: Goal,
    bench: Bench,
}

impl Check {
    pub fn is_proof(&self) -> bool {
        self.goal == Goal::Proved
    }

    /// Leaves its sources, its log and the trace of a failed proof in `dir`.
    pub fn run(&self, toolchain: &Toolchain, dir: &Path) -> Result<()> {
        let sources = self.write_sources(dir).with_context(|| format!("cannot write to {}", dir.display()))?;
        fs::write(dir.join("check.sby"), self.job(&sources))?;
        let log = dir.join("sby.log");
        toolchain.run(Tool::Sby, dir, &["-f", "check.sby"], &log)?;
        // SymbiYosys has compared its answer with `expect`. This guards against one that ended without running.
        if !dir.join("check").join(self.answer()).exists() {
            bail!("SymbiYosys did not answer {}: see {}", self.answer(), log.display());
        }
        Ok(())
    }

    fn answer(&self) -> &'static str {
        if self.is_proof() { "PASS" } else { "FAIL" }
    }

    /// Returns the files' names.
    fn write_sources(&self, dir: &Path) -> Result<Vec<String>> {
        fs::create_dir_all(dir)?;
        fs::write(dir.join("design.sv"), &self.bench.verilog)?;
        let mut names = vec!["design.sv".to_owned()];
        for entry in fs::read_dir(PROPERTIES)? {
            let entry = entry?;
            fs::copy(entry.path(), dir.join(entry.file_name()))?;
            names.push(entry.file_name().display().to_string());
        }
        Ok(names)
    }

    /// A cover is searched for as a failed assertion, and what nothing drives is free.
    fn job(&self, sources: &[String]) -> String {
        let Bench { properties, defines, search, .. } = &self.bench;
        let (mode, engine, free_wires) = match search {
            Search::Exhaustive => ("prove".into(), "pdr".into(), "-anyseq"),
            Search::Induction(steps) => ("prove".into(), format!("scorr -o -F {steps} -C 1000000; pdr"), "-anyseq"),
            Search::Directed(cycles) => (format!("bmc\ndepth {cycles}"), "sim3 -W 1 -R 1".into(), "-one"),
        };
        let aim = match self.goal {
            Goal::Reached => "chformal -assert -remove; techmap -map covers.v t:$cover",
            Goal::Proved | Goal::Caught => "chformal -cover -remove",
        };
        format!(
            "[options]
mode {mode}
expect {answer}
timeout {TIMEOUT_SECONDS}
aigsmt none
vcd_sim {wants_trace}

[engines]
abc {engine}

[script]
read_verilog -formal -sv -noautowire -noblackbox {defines} design.sv memory.sv primitives.sv {properties}
hierarchy -check -top proof; proc -norom; flatten -noscopeinfo
techmap -map ticks.v t:$dff; select -assert-none t:$dff t:$memwr*
chformal -lower; {aim}; select -assert-min 1 t:$assert
setundef -undriven {free_wires}; opt_clean; check -assert
opt -fast -keepdc; wreduce -keepdc; opt_clean
# Left to SymbiYosys, a ROM becomes many times the gates.
memory_map -rom-only; simplemap t:$mux; opt_expr -mux_bool -keepdc; opt_merge -keepdc; opt_clean

[files]
{files}
",
            answer = self.answer().to_lowercase(),
            wants_trace = if self.is_proof() { "on" } else { "off" },
            defines = defines.join(" "),
            files = sources.join("\n"),
        )
    }
}
