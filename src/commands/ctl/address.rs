//! A register as the user typed it, before the panel is known.

use std::str::FromStr;

use eyebox_input::{Hex, Refusal};
use eyebox_panels::{INIT_SCRIPT, Plan};

#[derive(Clone, Copy)]
pub struct Typed {
    number: u16,
    /// It has at most two digits.
    is_short: bool,
}

impl FromStr for Typed {
    type Err = Refusal;

    fn from_str(text: &str) -> Result<Self, Refusal> {
        let typed = Hex::parse(text).and_then(|hex| Some(Self { number: hex.fit()?, is_short: hex.digits <= 2 }));
        typed.ok_or_else(|| {
            let help = "write it in hexadecimal, as 0xA8, A8H or a8; on a DSI panel, as 0x5100";
            Refusal::new(format!("`{text}` names no register"), help)
        })
    }
}

impl Typed {
    /// Its address on the panel of `plan`. Where that takes DCS commands, two digits are one.
    pub fn on(self, plan: &Plan) -> Result<u16, Refusal> {
        let (Self { number, is_short }, title) = (self, plan.panel.title());
        if !plan.panel.is_dsi() && number > 0xFF {
            let cause = format!("{title} has no register {number:#X}");
            return Err(Refusal::new(cause, "write a hexadecimal number from 00 to FF, as 0xA8, A8H or a8"));
        }
        if !plan.panel.is_dsi() || !is_short {
            return Ok(number);
        }
        if plan.panel.settings().iter().any(|setting| setting.key == INIT_SCRIPT) {
            return Ok(number << 8);
        }
        let cause = format!("the registers of {title} have four hexadecimal digits");
        Err(Refusal::new(cause, format!("write {number:02X}00 or 00{number:02X}; `eyebox ctl dump` lists them")))
    }
}
