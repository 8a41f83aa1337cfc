//! What the benchmark ran on.

use std::env::consts::{ARCH, OS};
use std::{fs, thread};

use eyebox_toolchain::Toolchain;

pub fn describe(toolchain: &Toolchain) -> String {
    let processor = fs::read_to_string("/proc/cpuinfo").ok().and_then(|info| {
        let line = info.lines().find(|line| line.starts_with("model name"))?;
        Some(line.split_once(':')?.1.trim().to_owned())
    });
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let tools = Vec::from_iter(toolchain.versions().into_iter().map(|(name, version)| format!("{name} {version}")));
    format!(
        "Machine: {}, {cores} cores, {OS} on {ARCH}.\nTools: {}.",
        processor.as_deref().unwrap_or("unknown processor"),
        tools.join(", ")
    )
}
