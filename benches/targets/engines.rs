//! The RustHDL engine against RustHDL's own `Simulation`, on the same core, with no panel.

use std::{panic, thread};

use anyhow::{Result, ensure};
use eyebox_hdl::{Design, Inputs, Stepper, VideoOutputs};
use eyebox_panels::{Clocks, Panel, Request};

use crate::table::{Row, median};
use crate::workshop::{Workshop, seconds};

/// At 1024x768@60 these are the first 48 lines of a frame, which end inside the picture.
const VIDEO_CYCLES: u64 = 65_000;
const RUNS: usize = 5;
const ENABLED: Inputs = Inputs { video_locked: true, enable: true, scl_in: true, sda_in: true, uart_rx: true };

pub fn measure(_: &Workshop) -> Result<Vec<Row>> {
    let design = Design::new(&Request::new(Panel::named("gz061pbc01")?).plan()?)?;
    let runs: Vec<[f64; 3]> = on_one_processor(|| (0..RUNS).map(|_| time_each(&design)).collect())?;
    let [ours_s, watched_s, unwatched_s] = [0, 1, 2].map(|way| median(runs.iter().map(|run| run[way])));
    let rate = |seconds: f64| format!("{:.1} thousand video cycles a second", VIDEO_CYCLES as f64 / seconds / 1e3);
    Ok(vec![
        Row {
            measure: "The RustHDL engine, with the pins read in every cycle",
            measured: format!("{:.0} times as fast: {}", watched_s / ours_s, rate(ours_s)),
            baseline: format!("The same blocks under RustHDL's `Simulation`: {}", rate(watched_s)),
            target: Some(("At least 40 times", watched_s >= 40.0 * ours_s)),
        },
        Row {
            measure: "The same, against a test bench that sleeps to the end",
            measured: format!("{:.0} times as fast", unwatched_s / ours_s),
            baseline: rate(unwatched_s),
            target: None,
        },
    ])
}

/// `Simulation` hands the design from thread to thread. Waking another processor for that can take most of its time,
/// which would flatter us. Threads inherit the restriction, and it ends with ours.
fn on_one_processor<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    thread::scope(|scope| {
        let worker = scope.spawn(|| {
            #[cfg(target_os = "linux")]
            {
                let mut this_processor = rustix::thread::CpuSet::new();
                this_processor.set(rustix::thread::sched_getcpu());
                rustix::thread::sched_setaffinity(None, &this_processor)?;
            }
            work()
        });
        worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
    })
}

/// Seconds for the stepper, for a test bench that wakes in every cycle, and for one that wakes at the end.
fn time_each(design: &Design) -> Result<[f64; 3]> {
    let clocks = design.plan().clocks;
    let (mut stepper, mut ours) = (with_video_running(design)?, Vec::new());
    let ours_s = seconds(|| {
        step(&mut stepper, clocks, VIDEO_CYCLES, |outputs| ours.push(outputs));
        Ok(())
    })?;
    let theirs_s = |look_every: u64| {
        let (core, expected) = (with_video_running(design)?, ours.chunks(look_every as usize).map(<[_]>::last));
        seconds(|| {
            let seen = core.finish_in_simulation(clocks, VIDEO_CYCLES, look_every);
            ensure!(seen.iter().map(Some).eq(expected), "the two disagree");
            Ok(())
        })
    };
    Ok([ours_s, theirs_s(1)?, theirs_s(VIDEO_CYCLES)?])
}

fn with_video_running(design: &Design) -> Result<Stepper> {
    let (mut stepper, clocks) = (design.stepper(), design.plan().clocks);
    stepper.set_inputs(ENABLED);
    let has_started = (0..10_000).any(|_| {
        step(&mut stepper, clocks, 100, drop);
        stepper.video_outputs().pclk_enable
    });
    ensure!(has_started, "the video does not start");
    Ok(stepper)
}

fn step(
    stepper: &mut Stepper,
    Clocks { ctrl_hz, video_hz }: Clocks,
    video_cycles: u64,
    mut look: impl FnMut(VideoOutputs),
) {
    let mut phase = 0;
    for _ in 0..video_cycles {
        stepper.video_edge();
        look(stepper.video_outputs());
        phase += ctrl_hz;
        if phase >= video_hz {
            phase -= video_hz;
            stepper.ctrl_edge();
        }
    }
}
