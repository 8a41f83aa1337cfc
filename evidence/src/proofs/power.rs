//! The supplies, the pads, reset and video go up and down only in order.

use anyhow::Result;

use super::Subject;
use super::check::{Bench, Check};
use super::modules::Modules;

const LADDER: &str = "control$power";

/// The core with only the blocks that keep the order. Even the soft core may do anything.
pub fn ladder_alone(subject: &Subject) -> Result<Modules> {
    subject.core.clone().keeping(if subject.plan.dsi.is_some() { &[LADDER, "gates$0"] } else { &[LADDER] })
}

pub fn checks(subject: &Subject) -> Result<Vec<Check>> {
    let bench = |core: &Modules| {
        let bench = Bench::new("power.sv", core.verilog()).define("RAILS", subject.plan.sequence.power.rails.len());
        if subject.plan.dsi.is_some() { bench.flag("DSI") } else { bench }
    };
    let core = ladder_alone(subject)?;
    let hasty = core.clone().broken(LADDER, "taken$q >> 32'h1", "taken$q >> 32'h2")?;
    Ok(vec![
        bench(&core).proves("one step at a time, in order"),
        bench(&core).reaches("all the way up and down again"),
        bench(&hasty).catches("a ladder that drops two steps"),
    ])
}
