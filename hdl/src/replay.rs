//! Checks in tests that a block's Verilog means what its Rust means, which RustHDL does not guarantee.

use std::fs;
use std::path::Path;
use std::process::Command;

use rust_hdl::core::atom::{Atom, AtomKind};
use rust_hdl::prelude::*;

use crate::step::{Parts, cycle, settle};
use crate::verilog;

/// Steps a block and records its ports, to replay them through its Verilog under Icarus Verilog.
pub(crate) struct Replay<B> {
    /// Set its inputs, call [`Self::cycle`], and read its outputs.
    pub block: B,
    clock: fn(&mut B) -> &mut Signal<In, Clock>,
    verilog: String,
    /// A line for each cycle: the inputs, then the outputs before the clock edge, then the outputs after it.
    vectors: Vec<String>,
}

impl<B: Block + Parts> Replay<B> {
    /// `make` is called twice, since making Verilog uses a block up.
    pub fn new(make: impl Fn() -> B, clock: fn(&mut B) -> &mut Signal<In, Clock>) -> Self {
        Self { block: make(), clock, verilog: verilog(make(), "tested"), vectors: Vec::new() }
    }

    /// One clock cycle, with the inputs as they are now.
    pub fn cycle(&mut self) {
        settle(&mut self.block);
        let before = self.ports();
        cycle(&mut self.block, self.clock);
        let after = self.ports();
        let ports = before.inputs.iter().chain(&before.outputs).chain(&after.outputs);
        self.vectors.push(ports.map(|port| port.hex.as_str()).collect::<Vec<_>>().join(" "));
    }

    /// Panics unless the Verilog gives the recorded outputs, with no undefined bit, on both sides of every clock edge.
    pub fn check(mut self) {
        assert!(!self.vectors.is_empty(), "no cycle was recorded");
        let folder = tempfile::tempdir().expect("a temporary folder");
        let files =
            [("bench.v", bench(&self.ports())), ("tested.v", self.verilog), ("vectors", self.vectors.join("\n"))];
        for (name, text) in files {
            fs::write(folder.path().join(name), text).expect("the temporary folder is writable");
        }
        run(folder.path(), "iverilog", &["-g2005", "-o", "bench", "bench.v", "tested.v"]);
        let verdict = run(folder.path(), "vvp", &["-n", "bench"]);
        assert_eq!(verdict.trim(), format!("{} cycles agree", self.vectors.len()), "the Verilog differs from the Rust");
    }

    fn ports(&mut self) -> Ports {
        let mut ports = Ports { clock_id: (self.clock)(&mut self.block).id(), ..Default::default() };
        self.block.accept("tested", &mut ports);
        ports
    }
}

struct Port {
    name: String,
    width: usize,
    hex: String,
}

/// The ports of the outermost block, with their present values.
#[derive(Default)]
struct Ports {
    clock_id: usize,
    clock: String,
    inputs: Vec<Port>,
    outputs: Vec<Port>,
    depth: usize,
    interfaces: Vec<String>,
}

impl Probe for Ports {
    fn visit_start_scope(&mut self, _: &str, _: &dyn Block) {
        self.depth += 1;
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.depth -= 1;
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.interfaces.push(format!("{name}$"));
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.interfaces.pop();
    }

    fn visit_atom(&mut self, name: &str, signal: &dyn Atom) {
        if self.depth > 1 || !signal.kind().is_parameter() {
            return;
        }
        let name = self.interfaces.concat() + name;
        let literal = format!("{:x}", signal.verilog());
        let hex = literal.split_once('h').expect("a literal such as 8'hff").1.to_owned();
        let port = Port { name, width: signal.bits(), hex };
        match signal.kind() {
            _ if signal.id() == self.clock_id => self.clock = port.name,
            AtomKind::InputParameter => self.inputs.push(port),
            _ => self.outputs.push(port),
        }
    }
}

/// A test bench that prints the first difference, or else how many cycles agree.
fn bench(Ports { clock, inputs, outputs, .. }: &Ports) -> String {
    let each = |ports: &[Port], text: &dyn Fn(&str, usize) -> String| {
        ports.iter().map(|port| text(&port.name, port.width - 1)).collect::<String>()
    };
    let registers = each(inputs, &|name, top| format!("reg [{top}:0] {name};\n"));
    let wires = each(outputs, &|name, top| format!("wire [{top}:0] {name}; reg [{top}:0] {name}$rust;\n"));
    let connections = [inputs, outputs].map(|ports| each(ports, &|name, _| format!(", .{name}({name})"))).concat();
    let drive = each(inputs, &|name, _| format!("bench$read = $fscanf(bench$file, \"%h\", {name});\n"));
    let compare = each(outputs, &|name, _| {
        format!(
            r#"bench$read = $fscanf(bench$file, "%h", {name}$rust);
            if (bench$read != 1 || {name} !== {name}$rust) begin
                $display("cycle %0d, clock %b: {name} is %h, but %h in Rust", bench$cycles, {clock}, {name}, {name}$rust);
                $finish;
            end
            "#
        )
    });
    format!(
        r#"module bench;
        reg {clock} = 0;
        integer bench$file, bench$read, bench$cycles;
        {registers}{wires}
        tested bench$block(.{clock}({clock}){connections});
        initial begin
            bench$file = $fopen("vectors", "r");
            for (bench$cycles = 0; !$feof(bench$file); bench$cycles = bench$cycles + 1) begin
                #1 {clock} = 0;
                {drive}
                #1 {compare}
                {clock} = 1;
                #1 {compare}
            end
            $display("%0d cycles agree", bench$cycles);
        end
        endmodule
        "#
    )
}

fn run(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {program} ({error}); install Icarus Verilog"));
    assert!(output.status.success(), "{program} failed:\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

mod tests {
    use super::*;

    /// Literals are 32 bits wide in RustHDL's Verilog, so this sum wraps only in Rust.
    #[derive(LogicBlock, Parts, Default)]
    struct Mistranslated {
        clock: Signal<In, Clock>,
        value: Signal<In, Bits<8>>,
        wraps: Signal<Out, Bit>,
    }

    impl Logic for Mistranslated {
        #[hdl_gen]
        fn update(&mut self) {
            self.wraps.next = self.value.val() + 1 == 0;
        }
    }

    #[test]
    #[should_panic(expected = "cycle 255, clock 0: wraps is 0, but 1 in Rust")]
    fn a_difference_is_reported() {
        let mut replay = Replay::new(Mistranslated::default, |block| &mut block.clock);
        for value in 0..256 {
            replay.block.value.next = value.into();
            replay.cycle();
        }
        replay.check();
    }

    /// A word that is not listed reads as 0 in Rust, and is undefined in Verilog.
    #[test]
    #[should_panic(expected = "data is xx, but 00 in Rust")]
    fn an_undefined_output_is_reported() {
        let mut replay = Replay::new(|| SyncROM::<Bits<8>, 2>::new(Default::default()), |rom| &mut rom.clock);
        replay.cycle();
        replay.check();
    }
}
