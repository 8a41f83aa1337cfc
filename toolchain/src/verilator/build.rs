//! Builds a design into a shared library, calling the compiler directly so that make is not needed.

use super::{VerilatorJob, compiler, shim};
use crate::cache::{Entry, key};
use crate::error::cannot;
use crate::program::{printed_by, run_logged, write_file};
use crate::{FoundTool, Tool, ToolError, Toolchain};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, thread};

const DESIGNS_KEPT: usize = 64;
const RUNTIMES_KEPT: usize = 3;
const SOURCE_DIR: &str = "src";
const GENERATED_DIR: &str = "generated";

const VERILATOR_FLAGS: &str = "--cc --prefix Vdesign -O3 --x-assign 0 --x-initial 0 --no-timing --output-split 0 \
                               -Wno-fatal -Wno-lint -Wno-style";
/// Hidden symbols let the compiler inline across functions, and keep two designs in one process apart.
const CXX_FLAGS: &str = "-std=gnu++17 -w -pipe -pthread -fPIC -fvisibility=hidden -DVL_TIME_CONTEXT";
const DESIGN_OPTIMISATION: &str = "-O2";
/// `eval` does not call into the runtime, so only its compile time counts.
const RUNTIME_OPTIMISATION: &str = "-O0";

const RUNTIME_SOURCE: &str = "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n";
const RUNTIME_HEADER: &str = "#include \"verilated.h\"\n";

/// The library in a design's cache entry.
pub(super) fn library_in(dir: &Path) -> PathBuf {
    dir.join("design").with_extension(std::env::consts::DLL_EXTENSION)
}

/// Verilator and the compiler, both found.
pub(super) struct Builder<'a> {
    toolchain: &'a Toolchain,
    compiler: FoundTool,
    verilator: FoundTool,
}

impl<'a> Builder<'a> {
    pub(super) fn new(toolchain: &'a Toolchain) -> Result<Self, ToolError> {
        let compiler = compiler::find(toolchain)?;
        Ok(Self { toolchain, compiler, verilator: toolchain.find(Tool::Verilator)? })
    }

    /// The cache entry that holds the library for `job`.
    pub(super) fn design(&self, job: &VerilatorJob) -> Result<Entry, ToolError> {
        let (runtime_key, ports) = (self.runtime_key(), format!("{:?}", job.ports));
        let recipe = [&runtime_key, VERILATOR_FLAGS, shim::CONTENTS, shim::TEMPLATE, job.top, &ports];
        let sources = job.sources.iter().flat_map(|&(name, text)| [name, text]);
        let designs = self.toolchain.shelf("designs")?;
        let entry = designs.get_or_build(&key(recipe.into_iter().chain(sources)), |dir| self.build_design(job, dir));
        designs.prune(DESIGNS_KEPT);
        entry
    }

    fn runtime_key(&self) -> String {
        let tools = format!("{:?} {:?}", self.verilator, self.compiler);
        let flags = [CXX_FLAGS, DESIGN_OPTIMISATION, RUNTIME_OPTIMISATION, RUNTIME_SOURCE, RUNTIME_HEADER];
        key([env!("CARGO_PKG_VERSION"), &tools].into_iter().chain(flags))
    }

    fn build_design(&self, job: &VerilatorJob, dir: &Path) -> Result<(), ToolError> {
        self.translate(job, dir)?;
        let generated = dir.join(GENERATED_DIR);
        write_file(&generated.join("shim.cpp"), &shim::generate(&generated, job)?)?;

        let include = self.include_dir()?;
        let runtimes = self.toolchain.shelf("runtimes")?;
        let runtime = runtimes.get_or_build(&self.runtime_key(), |dir| self.build_runtime(&include, dir))?;
        runtimes.prune(RUNTIMES_KEPT);

        let mut command = self.compile(&include, &generated, DESIGN_OPTIMISATION);
        command.arg("-include").arg(runtime.dir.join("runtime.h"));
        command.args(["-shared", "shim.cpp"]).arg(runtime.dir.join("runtime.o")).arg("-o").arg(library_in(dir));
        run_logged("compiling the simulation", &mut command, &dir.join("c++.log"))?;
        for spent in [generated, dir.join(SOURCE_DIR)] {
            fs::remove_dir_all(&spent).map_err(cannot("remove", &spent))?;
        }
        Ok(())
    }

    /// Verilog to C++.
    fn translate(&self, job: &VerilatorJob, dir: &Path) -> Result<(), ToolError> {
        let source_dir = dir.join(SOURCE_DIR);
        fs::create_dir(&source_dir).map_err(cannot("create", &source_dir))?;
        let mut command = self.verilator.program.command(&self.toolchain.environment);
        command.args(VERILATOR_FLAGS.split_whitespace()).args(["--Mdir", GENERATED_DIR, "--top-module", job.top]);
        for (name, text) in job.sources {
            write_file(&source_dir.join(name), text)?;
            command.arg(Path::new(SOURCE_DIR).join(name));
        }
        run_logged(Tool::Verilator.name(), command.current_dir(dir), &dir.join("verilator.log"))
    }

    /// Compiles what all designs share: the runtime library, and its header, precompiled.
    fn build_runtime(&self, include: &Path, dir: &Path) -> Result<(), ToolError> {
        self.toolchain.notify("compiling Verilator's runtime library, once");
        let build = |file: &str, text, optimisation, args: [&str; 3]| {
            write_file(&dir.join(file), text)?;
            let mut command = self.compile(include, dir, optimisation);
            let log = dir.join(format!("{file}.log"));
            run_logged("compiling Verilator's runtime library", command.args(args).arg(file), &log)
        };
        thread::scope(|scope| {
            let header = scope.spawn(|| {
                build("runtime.h", RUNTIME_HEADER, DESIGN_OPTIMISATION, ["-xc++-header", "-o", "runtime.h.gch"])
            });
            build("runtime.cpp", RUNTIME_SOURCE, RUNTIME_OPTIMISATION, ["-c", "-o", "runtime.o"])?;
            header.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    fn compile(&self, include: &Path, dir: &Path, optimisation: &str) -> Command {
        let mut command = self.compiler.program.command(&self.toolchain.environment);
        command.current_dir(dir).args(CXX_FLAGS.split_whitespace()).arg(optimisation);
        command.arg("-I").arg(include).arg("-I").arg(include.join("vltstd"));
        command
    }

    fn include_dir(&self) -> Result<PathBuf, ToolError> {
        let program = &self.verilator.program;
        let root = printed_by(program.command(&self.toolchain.environment).args(["--getenv", "VERILATOR_ROOT"]));
        let root = root.map_err(cannot("run", &program.path))?;
        let include = Path::new(root.lines().next().unwrap_or_default()).join("include");
        if include.join("verilated.h").exists() {
            return Ok(include);
        }
        Err(ToolError::Unavailable {
            problem: format!("{} has no verilated.h in {}", program.path.display(), include.display()),
            help: "set VERILATOR_ROOT to the folder that holds Verilator's include folder".into(),
        })
    }
}
