//! The core under RustHDL's own threaded `Simulation`, which is the baseline for the stepper's speed.

use std::sync::mpsc;

use eyebox_panels::Clocks;
use rust_hdl::prelude::*;

use crate::core::Core;
use crate::{Stepper, VideoOutputs};

const HALF_SECOND_PS: u64 = 500_000_000_000;

impl Stepper {
    /// Hands the core, as it is now, to RustHDL's `Simulation` for `video_cycles`.
    ///
    /// Gives the outputs that its test bench sees, which wakes once in every `look_every` cycles.
    pub fn finish_in_simulation(self, clocks: Clocks, video_cycles: u64, look_every: u64) -> Vec<VideoOutputs> {
        let [ctrl_half_ps, video_half_ps] = [clocks.ctrl_hz, clocks.video_hz].map(|hz| HALF_SECOND_PS / u64::from(hz));
        let end_ps = 2 * video_half_ps * video_cycles;
        let (sender, outputs) = mpsc::channel();
        let mut simulation = Simulation::<Core>::new();
        simulation.add_clock(ctrl_half_ps, |core| core.ctrl_clock.next = !core.ctrl_clock.val());
        simulation.add_clock(video_half_ps, |core| core.video_clock.next = !core.video_clock.val());
        simulation.add_testbench(move |mut bench| {
            // It looks between edges.
            let mut core = bench.wait(video_half_ps / 2, bench.init()?)?;
            for _ in 0..video_cycles / look_every {
                core = bench.wait(2 * video_half_ps * look_every, core)?;
                sender.send(VideoOutputs::of(&core)).expect("the caller is waiting");
            }
            bench.done(core)
        });
        simulation.run(self.core, 2 * end_ps).expect("the core is wired soundly");
        outputs.try_iter().collect()
    }
}
