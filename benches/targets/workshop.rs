//! The benchmark's own folder and tool cache, and how it runs programs there.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use eyebox_toolchain::{Tool, Toolchain, ToolchainOptions};

pub const EYEBOX: &str = env!("CARGO_BIN_EXE_eyebox");

/// It has a cache of its own, so that it can forget compiled designs and leave the user's alone.
pub struct Workshop {
    root: PathBuf,
    pub toolchain: Toolchain,
}

impl Workshop {
    /// Installs the tools, so that no measure includes that.
    pub fn open() -> Result<Self> {
        let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("benchmark");
        let cache = ("EYEBOX_CACHE".into(), root.join("cache").into_os_string());
        let toolchain = Toolchain::with_environment(ToolchainOptions::default(), env::vars_os().chain([cache]));
        for tool in [Tool::Yosys, Tool::NextpnrIce40, Tool::Icepack, Tool::Verilator] {
            toolchain.find(tool)?;
        }
        toolchain.compiler()?;
        Ok(Self { root, toolchain })
    }

    /// A place that lasts from run to run.
    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    /// Makes the folder `name`, or empties it.
    pub fn empty_folder(&self, name: &str) -> Result<PathBuf> {
        let folder = self.path(name);
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir_all(&folder)?;
        Ok(folder)
    }

    /// `program` with the words of `args`, to run in `dir`.
    pub fn command(&self, program: impl AsRef<Path>, args: &str, dir: &Path) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(args.split_whitespace()).current_dir(dir).env("EYEBOX_CACHE", self.path("cache"));
        command
    }

    /// Runs a tool with the words of `args`, and leaves its log in `dir`.
    pub fn run_tool(&self, tool: Tool, args: &str, dir: &Path) -> Result<()> {
        let args = Vec::from_iter(args.split_whitespace());
        Ok(self.toolchain.run(tool, dir, &args, &dir.join(format!("{}.log", tool.name())))?)
    }
}

/// Runs a command that must succeed.
pub fn succeed(command: &mut Command) -> Result<Output> {
    let output = command.output().with_context(|| format!("cannot run {command:?}; is it installed?"))?;
    ensure!(output.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr));
    Ok(output)
}

/// The time on the wall clock that `work` takes.
pub fn seconds<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let start = Instant::now();
    work()?;
    Ok(start.elapsed().as_secs_f64())
}
