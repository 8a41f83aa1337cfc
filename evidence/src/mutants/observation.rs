//! One run of a program, as the panel saw it.

use std::time::Duration;

use anyhow::{Result, ensure};
use eyebox_models::{Picture, RegisterAccess, RegisterState, Rule, Warning};
use eyebox_panels::Plan;
use eyebox_sim::{Bench, Engine};

use super::programs::Program;

/// Simulated time between two checks of the model. Each step of a power-down takes longer.
const GLANCE: Duration = Duration::from_micros(100);
/// Far beyond any power-up.
const PATIENCE: Duration = Duration::from_secs(3);
/// A panel that is this many frames late with a lit frame shows none.
const FRAMES_OF_GRACE: u64 = 6;
/// The default of `switch-settling-ms`.
const SLOWEST_SWITCH: Duration = Duration::from_millis(2);
/// At room temperature no compensation would show.
const WARM_CELSIUS: f64 = 55.0;

/// What the glass shows.
#[derive(PartialEq)]
pub struct Look {
    pub glass: Picture,
    pub luminance: Option<f64>,
    pub relative_luminance: Option<f64>,
}

pub struct Observation {
    /// The run ended at this rule.
    pub violation: Option<Rule>,
    /// The run ended because the firmware gave up.
    pub gave_up: bool,
    /// One for each of the program's, unless the panel was dark.
    pub looks: Vec<Look>,
    pub warnings: Vec<Warning>,
    /// Over I2C and over DCS. A command without parameters counts as a write of zero.
    pub writes: Vec<RegisterAccess>,
    pub registers: Vec<RegisterState>,
}

/// Powers up, looks at the glass, and powers down. It stops early at a violation.
pub fn observe<E: Engine>(
    mut bench: Bench<E>,
    plan: &Plan,
    program: &Program,
    slow_rail: Option<usize>,
) -> Result<Observation> {
    if let Some(rail) = slow_rail {
        bench.slow_down_supply(rail, SLOWEST_SWITCH);
    }
    bench.set_temperature(WARM_CELSIUS);
    bench.set_enable(true);
    let is_lit = wait(&mut bench, PATIENCE, |bench| bench.outputs().lit);
    ensure!(is_lit || has_failed(&bench), "the core did not finish its power-up");
    let looks = if is_lit { look(&mut bench, plan, program.looks) } else { Vec::new() };
    let gave_up = bench.panel().violations().is_empty() && !bench.outputs().lit;
    if !has_failed(&bench) {
        ensure!(bench.power_down(), "the core did not power down");
    }
    let panel = bench.panel();
    let over_i2c = panel.transfers().iter().flat_map(|transfer| panel.accesses(transfer).0);
    let over_dcs = panel.commands().iter().filter_map(|it| it.bytes.split_first()).flat_map(|(&code, values)| {
        let values = if values.is_empty() { &[0] } else { values };
        values.iter().zip(u16::from(code) << 8..).map(|(&value, register)| RegisterAccess { register, value })
    });
    Ok(Observation {
        violation: panel.violations().first().map(|violation| violation.rule),
        gave_up,
        looks,
        warnings: panel.warnings().to_vec(),
        writes: over_i2c.chain(over_dcs).collect(),
        registers: panel.registers(),
    })
}

fn look<E: Engine>(bench: &mut Bench<E>, plan: &Plan, frames: &[u64]) -> Vec<Look> {
    let frame_seconds = plan.frame_cycles() as f64 / f64::from(plan.clocks.video_hz);
    let (earlier, mut looks) = (bench.panel().lit_frames(), Vec::new());
    for frame in frames {
        let limit = Duration::from_secs_f64(frame_seconds * (frame + FRAMES_OF_GRACE) as f64);
        if !wait(bench, limit, |bench| bench.panel().is_lit() && bench.panel().lit_frames() >= earlier + frame) {
            break;
        }
        let panel = bench.panel();
        looks.push(Look {
            glass: panel.glass(),
            luminance: panel.luminance(),
            relative_luminance: panel.relative_luminance(),
        });
    }
    looks
}

/// Whether `done` came true within `limit`, and before any failure.
fn wait<E: Engine>(bench: &mut Bench<E>, limit: Duration, done: impl Fn(&Bench<E>) -> bool) -> bool {
    let end = bench.now() + limit;
    while !has_failed(bench) && bench.now() < end {
        if done(bench) {
            return true;
        }
        bench.run_for(GLANCE);
    }
    false
}

fn has_failed<E: Engine>(bench: &Bench<E>) -> bool {
    bench.outputs().fault != 0 || !bench.panel().violations().is_empty()
}
