//! What a run with replayed video needs: a recording, and a cheap design.

use std::time::Duration;

use anyhow::{Context, Result};
use eyebox_hdl::Design;
use eyebox_models::SteadyVideo;
use eyebox_panels::{Clocks, Request};
use eyebox_sim::{Bench, Verilated};

const CLOCKS_MHZ: [u32; 5] = [2, 3, 4, 6, 12];
/// Far beyond any power-up.
const PATIENCE_MS: u32 = 3000;

/// Such a run costs its control cycles, so it takes the slowest clock that the design accepts.
pub fn slowest_design(request: &Request) -> Result<Design> {
    let usual = request.plan()?.clocks;
    let at = |mhz: u32| Design::new(&request.plan_at(Clocks { ctrl_hz: mhz * 1_000_000, ..usual }).ok()?).ok();
    CLOCKS_MHZ.into_iter().find_map(at).context("no control clock suits the design")
}

/// Lights the panel, and leaves it lit: a model forgets its video with the power.
pub fn record_video(bench: &mut Bench<Verilated>) -> Result<SteadyVideo> {
    bench.set_enable(true);
    let look = |_| {
        bench.run_for(Duration::from_millis(1));
        (bench.outputs().lit && bench.panel().lit_frames() > 0).then(|| bench.panel().steady_video())?
    };
    (0..PATIENCE_MS).find_map(look).context("the model saw no steady video")
}
