//! The RustHDL engine against RustHDL's own `Simulation`, on the same core, with no panel.

use anyhow::{Result, ensure};
use eyebox_hdl::{Design, Inputs, Stepper};
use eyebox_panels::{Clocks, Panel, Request};

use crate::table::Row;
use crate::workshop::{Workshop, seconds};

/// At 1024x768@60 these are the first 48 lines of a frame, which end inside the picture.
const VIDEO_CYCLES: u64 = 65_000;
const ENABLED: Inputs = Inputs { video_locked: true, enable: true, scl_in: true, sda_in: true, uart_rx: true };

pub fn measure(_: &Workshop) -> Result<Vec<Row>> {
    let design = Design::new(&Request::new(Panel::named("gz061pbc01")?).plan()?)?;
    let clocks = design.plan().clocks;
    let (mut ours, theirs) = (with_video_running(&design)?, with_video_running(&design)?);
    let ours_s = seconds(|| {
        step(&mut ours, clocks, VIDEO_CYCLES);
        Ok(())
    })?;
    let theirs_s = seconds(|| {
        ensure!(theirs.finish_in_simulation(clocks, VIDEO_CYCLES) == ours.video_outputs(), "the two disagree");
        Ok(())
    })?;
    let rate = |seconds: f64| format!("{:.1} thousand video cycles a second", VIDEO_CYCLES as f64 / seconds / 1e3);
    Ok(vec![Row {
        measure: "The RustHDL engine",
        measured: format!("{:.0} times as fast: {}", theirs_s / ours_s, rate(ours_s)),
        baseline: format!("The same blocks under RustHDL's `Simulation`: {}", rate(theirs_s)),
        target: Some(("At least 40 times", theirs_s >= 40.0 * ours_s)),
    }])
}

fn with_video_running(design: &Design) -> Result<Stepper> {
    let (mut stepper, clocks) = (design.stepper(), design.plan().clocks);
    stepper.set_inputs(ENABLED);
    let has_started = (0..10_000).any(|_| {
        step(&mut stepper, clocks, 100);
        stepper.video_outputs().pclk_enable
    });
    ensure!(has_started, "the video does not start");
    Ok(stepper)
}

fn step(stepper: &mut Stepper, Clocks { ctrl_hz, video_hz }: Clocks, video_cycles: u64) {
    let mut phase = 0;
    for _ in 0..video_cycles {
        stepper.video_edge();
        phase += ctrl_hz;
        if phase >= video_hz {
            phase -= video_hz;
            stepper.ctrl_edge();
        }
    }
}
