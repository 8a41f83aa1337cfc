//! Short programs that make one write, for the traces that are too long for a solver to find.

use anyhow::Result;
use eyebox_firmware::assembler::Assembler;
use eyebox_firmware::isa::{Flag, Output};
use eyebox_panels::Plan;

/// The body of a program memory. Its program releases reset, starts a transfer with `opener` in the accumulator,
/// gives `bytes` whatever the guard says of them, and stops.
pub fn memory_that_sends(plan: &Plan, opener: u8, bytes: &[u8]) -> Result<String> {
    let mut asm = Assembler::default();
    let steps_above_rails = if plan.dsi.is_some() { 2 } else { 3 };
    for _ in 0..plan.sequence.power.rails.len() + steps_above_rails {
        asm.out(Output::StepUp);
    }
    let writes = bytes.iter().map(|&byte| (byte, Output::BusWrite));
    for (byte, command) in [(opener, Output::BusStart)].into_iter().chain(writes).chain([(0, Output::BusStop)]) {
        let wait = asm.load(byte).out(command).here("wait");
        asm.jump_if(Flag::BusBusy, wait);
    }
    let end = asm.here("end");
    asm.jump(end);

    let case = |(address, word)| format!("        {address}: word <= 17'h{word:05X};\n");
    let cases: String = asm.finish()?.words().iter().enumerate().map(case).collect();
    Ok(format!(
        "    reg [16:0] word = 0;
    assign data = word;
    always @(posedge clock) case (address)
{cases}    endcase"
    ))
}
