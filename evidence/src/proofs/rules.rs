//! A plan's write rules as plain logic, which shares nothing with the guards' tables.

use eyebox_panels::{Control, Plan, WriteRule};

/// The rules, with 16-bit addresses whatever the panel has.
#[derive(Default)]
pub struct Rules(Vec<WriteRule<u16>>);

impl Rules {
    pub fn of(plan: &Plan) -> Self {
        let widen =
            |WriteRule { address, allowed, reason }: WriteRule| WriteRule { address: address.into(), allowed, reason };
        Self(match &plan.sequence.control {
            Control::Registers(registers) => registers.guard.iter().cloned().map(widen).collect(),
            Control::Script(script) => script.guard.clone(),
        })
    }

    pub fn rule(&self, address: u16) -> Option<&WriteRule<u16>> {
        self.0.iter().find(|rule| rule.address == address)
    }

    pub fn allows(&self, address: u16, value: u8) -> bool {
        self.rule(address).is_none_or(|rule| rule.allowed.contains(&value))
    }

    /// The first write to a guarded register that is `wanted`.
    pub fn find(&self, wanted: impl Fn(u16, u8) -> bool) -> Option<(u16, u8)> {
        let writes = self.0.iter().flat_map(|rule| (0..=u8::MAX).map(|value| (rule.address, value)));
        writes.into_iter().find(|&(address, value)| wanted(address, value))
    }

    /// The module `rules`.
    pub fn verilog(&self) -> String {
        let case = |rule: &WriteRule<u16>| {
            format!("            16'h{:04X}: is_allowed = {};\n", rule.address, is_among(&rule.allowed, 0, 8))
        };
        format!(
            "module rules (input [15:0] address, input [7:0] value, output reg is_guarded, is_allowed);
    always @* begin
        is_guarded = 1;
        case (address)
{}            default: {{is_guarded, is_allowed}} = 2'b01;
        endcase
    end
endmodule\n",
            self.0.iter().map(case).collect::<String>()
        )
    }
}

/// An expression in the lowest `bits` of `value`, whose other bits are those of `base`.
fn is_among(allowed: &[u8], base: u8, bits: u8) -> String {
    let Some(bit) = bits.checked_sub(1) else { return format!("1'b{}", u8::from(allowed.contains(&base))) };
    let [low, high] = [base, base | 1 << bit].map(|base| is_among(allowed, base, bit));
    if low == high { low } else { format!("(value[{bit}] ? {high} : {low})") }
}
