//! Round trips through the real Verilator and C++ compiler.

use eyebox_toolchain::{Compiled, Instance, Port, ToolError, Toolchain, VerilatorJob};
use std::thread;

const ACCUMULATOR: &str = "
module accumulator(input clock, input [11:0] step, output reg [39:0] sum, output [23:0] square,
                   input [63:0] wide$in, output [63:0] wide__out, input switch, output reg [7:0] word);
  reg [7:0] rom [0:1];
  initial sum = 5;
  initial begin
    rom[1'b0] = 8'h12;
    rom[1'b1] = 8'hab;
  end
  always @(posedge clock) begin sum <= sum + step; word <= rom[switch]; end
  assign square = step * step;
  assign wide__out = ~wide$in;
endmodule";

const PORTS: [Port; 8] = [
    Port { name: "clock", bits: 1 },
    Port { name: "step", bits: 12 },
    Port { name: "sum", bits: 40 },
    Port { name: "square", bits: 24 },
    Port { name: "wide$in", bits: 64 },
    Port { name: "wide__out", bits: 64 },
    Port { name: "switch", bits: 1 },
    Port { name: "word", bits: 8 },
];

fn verilate(text: &str, ports: &[Port]) -> Result<Compiled, ToolError> {
    Toolchain::default().verilate(&VerilatorJob { top: "accumulator", sources: &[("accumulator.v", text)], ports })
}

fn set(instance: &mut Instance, name: &str, value: u64) {
    instance.set(instance.port(name).unwrap(), value);
}

fn get(instance: &Instance, name: &str) -> u64 {
    instance.get(instance.port(name).unwrap())
}

fn tick(instance: &mut Instance, cycles: u64) {
    let clock = instance.port("clock").unwrap();
    for edge in 1..=2 * cycles {
        instance.set(clock, edge % 2);
        instance.eval();
    }
}

#[test]
fn ports_of_every_size_and_spelling_carry_values() {
    let mut instance = verilate(ACCUMULATOR, &PORTS).unwrap().instantiate();
    assert_eq!(get(&instance, "sum"), 5);
    assert_eq!(instance.port("absent"), None);

    set(&mut instance, "step", 0xf_fff);
    set(&mut instance, "wide$in", 0x0123_4567_89ab_cdef);
    set(&mut instance, "switch", 1);
    instance.eval();
    assert_eq!(get(&instance, "step"), 0xfff);
    assert_eq!(get(&instance, "square"), 0xfff * 0xfff);
    assert_eq!(get(&instance, "wide__out"), 0xfedc_ba98_7654_3210);

    tick(&mut instance, 2_000_000);
    assert_eq!(get(&instance, "sum"), 5 + 2_000_000 * 0xfff);
    assert_eq!(get(&instance, "word"), 0xab);
}

#[test]
fn instances_are_independent_and_move_between_threads() {
    let compiled = verilate(ACCUMULATOR, &PORTS).unwrap();
    let instances = [1, 2, 3, 4].map(|step| (step, compiled.instantiate()));
    drop(compiled);
    let threads = instances.map(|(step, mut instance)| {
        thread::spawn(move || {
            set(&mut instance, "step", step);
            tick(&mut instance, 100_000);
            get(&instance, "sum")
        })
    });
    assert_eq!(threads.map(|thread| thread.join().unwrap()), [100_005, 200_005, 300_005, 400_005]);
}

#[test]
fn a_changed_source_is_a_new_design_beside_the_old() {
    let sources = [ACCUMULATOR.to_owned(), ACCUMULATOR.replace("sum = 5", "sum = 6")];
    let instances = sources.map(|text| verilate(&text, &PORTS).unwrap().instantiate());
    assert_eq!(instances.each_ref().map(|instance| get(instance, "sum")), [5, 6]);
}

#[test]
fn each_instance_starts_with_its_own_memory_whatever_other_threads_load() {
    thread::scope(|scope| {
        for word in [0x00, 0x5a, 0xc3, 0xff] {
            scope.spawn(move || {
                let compiled = verilate(&ACCUMULATOR.replace("8'h12", &format!("8'h{word:x}")), &PORTS).unwrap();
                for _ in 0..200 {
                    let mut instance = compiled.instantiate();
                    tick(&mut instance, 1);
                    assert_eq!(get(&instance, "word"), word);
                }
            });
        }
    });
}

#[test]
fn a_syntax_error_shows_its_line_and_leaves_a_log() {
    let error = verilate("module accumulator;\n  wire = ;\nendmodule", &[]).unwrap_err();
    assert!(error.to_string().contains("accumulator.v:2"), "{error}");
    assert!(error.log_path().unwrap().is_file());
}

#[test]
fn ports_must_match_the_verilog() {
    for (name, bits, expected) in [
        ("step", 32, "has 12 bits, not 32"),
        ("stop", 12, "has no port stop"),
        ("step", 0, "1 to 64"),
        ("step", 65, "1 to 64"),
    ] {
        let error = verilate(ACCUMULATOR, &[Port { name, bits }]).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn sources_need_plain_distinct_names() {
    for sources in [&[][..], &[("../a.v", "")], &[("a.v", ""), ("a.v", "")]] {
        let result = Toolchain::default().verilate(&VerilatorJob { top: "a", sources, ports: &[] });
        assert!(matches!(result, Err(ToolError::InvalidJob(_))), "{sources:?}");
    }
}
