//! Writes the one C++ file that holds a Verilated design and its C interface.

use super::{Port, VerilatorJob};
use crate::error::{ToolError, cannot};
use std::fs;
use std::path::Path;

pub(super) const TEMPLATE: &str = include_str!("shim.cpp");

/// Where the loops that `memories.rs` writes find their words. Each thread makes one instance at a time.
pub(super) const CONTENTS: &str = "static thread_local const uint64_t* const* eyebox_contents;\n";

/// The function that does the work of `Vdesign::eval`. The rest of that method serves initialisation, classes and
/// worker threads, and takes a lock each time. The name is internal to Verilator, so we use it only where we see it.
const INNER_EVAL: &str = "Vdesign___024root___eval";

/// The shim for the C++ that Verilator left in `dir`.
pub(super) fn generate(dir: &Path, job: &VerilatorJob) -> Result<String, ToolError> {
    let read = |name: &str| fs::read_to_string(dir.join(name)).map_err(cannot("read", dir));
    let header = read("Vdesign.h")?;
    let members: Vec<Member> = header.lines().filter_map(Member::parse).collect();
    let ports = job.ports.iter().map(|port| Ok(format!(" PORT({})", member_for(port, &members, job.top)?)));
    let ports = ports.collect::<Result<String, ToolError>>()?;
    let eval = match read("Vdesign.cpp")?.contains(&format!("{INNER_EVAL}(&(vlSymsp->TOP));")) {
        true => format!("{INNER_EVAL}(model.rootp)"),
        false => "model.eval()".to_owned(),
    };
    let (once, often): (Vec<_>, Vec<_>) = cpp_files(dir)?.into_iter().partition(|name| name.contains("__Slow"));
    let [once, often] =
        [once, often].map(|names| String::from_iter(names.iter().map(|name| format!("#include \"{name}\"\n"))));
    Ok(format!("{CONTENTS}{often}#define EYEBOX_PORTS{ports}\n#define EYEBOX_EVAL(model) {eval}\n{TEMPLATE}{once}"))
}

fn cpp_files(dir: &Path) -> Result<Vec<String>, ToolError> {
    let entries = fs::read_dir(dir).and_then(Iterator::collect::<Result<Vec<_>, _>>).map_err(cannot("list", dir))?;
    let mut names: Vec<String> = entries.iter().map(|entry| entry.file_name().display().to_string()).collect();
    names.retain(|name| name.ends_with(".cpp"));
    names.sort();
    Ok(names)
}

/// The C++ name of `port`. Checking the width here is what makes direct access to the member sound.
fn member_for<'a>(port: &Port, members: &[Member<'a>], top: &str) -> Result<&'a str, ToolError> {
    let Port { name, bits } = *port;
    match members.iter().find(|member| member.verilog_name() == name) {
        Some(member) if member.bits == bits => Ok(member.name),
        Some(member) => Err(format!("port {name} of {top} has {} bits, not {bits}", member.bits)),
        None => {
            let names: Vec<String> = members.iter().map(Member::verilog_name).collect();
            Err(format!("{top} has no port {name}; it has {}", names.join(", ")))
        }
    }
    .map_err(ToolError::InvalidJob)
}

/// A port as the model's header declares it: `VL_IN8(&name,msb,lsb);`.
struct Member<'a> {
    name: &'a str,
    bits: u32,
}

impl<'a> Member<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let (kind, arguments) = line.trim().strip_suffix(");")?.split_once("(&")?;
        if !kind.starts_with("VL_IN") && !kind.starts_with("VL_OUT") {
            return None;
        }
        let mut arguments = arguments.split(',');
        let name = arguments.next()?;
        let mut index = || arguments.next()?.parse::<i32>().ok();
        Some(Self { name, bits: index()?.abs_diff(index()?) + 1 })
    }

    /// Undoes Verilator's escapes: `__SYM__` before a C++ keyword, and `__0` with two hexadecimal digits for `$` and
    /// for the second of two underscores.
    fn verilog_name(&self) -> String {
        self.name.trim_start_matches("__SYM__").replace("__024", "$").replace("__05F", "_")
    }
}
