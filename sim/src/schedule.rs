//! How long a design should take, from its plan.

use std::time::Duration;

use eyebox_panels::{Control, Plan, Step};

/// A read of one register: four bytes of nine clocks, with its START, repeated START and STOP.
const CLOCKS_PER_TRANSFER: u32 = 40;
/// Frames beyond the plan's: waits start in mid-frame, and a whole lit frame must pass.
const EXTRA_FRAMES: u32 = 3;
/// A video input is first proven, and then waited for.
const INPUT_FRAMES: u32 = 3;
/// Reset, video and pads each take a step of the power-down.
const STEPS_BEFORE_SUPPLIES: u32 = 3;
/// Covers a time-out on the bus and a pause between two tries.
const SLACK_PER_TRY: Duration = Duration::from_millis(100);
/// Twice the tries that the firmware makes.
const TRIES_ALLOWED: u32 = 6;

/// The length of a whole frame, which is both fields if it is interlaced.
pub(crate) fn frame_time(plan: &Plan) -> Duration {
    Duration::from_secs_f64(plan.frame_cycles() as f64 / f64::from(plan.clocks.video_hz))
}

/// Rough lengths, for progress and for giving up. No verdict of "passed" depends on them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    pub power_up: Duration,
    pub power_down: Duration,
    /// The read of one register.
    pub transfer: Duration,
    /// From the first try at switching the light off until reset falls.
    pub hide: Duration,
}

impl Schedule {
    pub fn of(plan: &Plan) -> Self {
        let (sequence, power) = (&plan.sequence, &plan.sequence.power);
        let frame = frame_time(plan);
        let frames =
            power.reload_frames + power.settle_frames + EXTRA_FRAMES + plan.dpi.as_ref().map_or(0, |_| INPUT_FRAMES);
        let transfer = Duration::from_millis(1) * CLOCKS_PER_TRANSFER / sequence.bus.khz;
        let duration = |steps: &[Step]| -> Duration {
            let one = |step: &Step| match step {
                Step::Send(command) => transfer * command.values.len() as u32 * (1 + u32::from(command.read_back)),
                Step::Wait(time) => *time,
                Step::Frames(count) => frame * (u32::from(*count) + 1),
                Step::StartVideo => Duration::ZERO,
            };
            steps.iter().map(one).sum()
        };
        let bus = match &sequence.control {
            Control::Registers(registers) => {
                let writes = registers.configuration.iter().chain([&registers.light_on]);
                let transfers: u32 =
                    writes.map(|write| 1 + u32::from(write.keep != 0) + u32::from(write.read_back)).sum();
                transfer * (transfers + registers.identity.len() as u32)
            }
            Control::Script(script) => script.ready + duration(&script.setup) + duration(&script.show),
        };
        let hide = sequence.script().map_or(transfer, |script| duration(&script.hide) + frame);
        let slowest_fall = power.rails.iter().map(|rail| rail.fall).max().unwrap_or_default();
        Self {
            power_up: power.rails.iter().map(|rail| rail.rise).sum::<Duration>()
                + power.reset_low
                + frame * frames
                + bus,
            transfer,
            hide,
            power_down: hide + slowest_fall * (power.rails.len() as u32 + STEPS_BEFORE_SUPPLIES),
        }
    }

    /// A core that has neither finished nor shown a fault after this long has hung.
    pub fn patience(&self) -> Duration {
        (self.power_up + self.power_down + SLACK_PER_TRY) * TRIES_ALLOWED
    }
}
