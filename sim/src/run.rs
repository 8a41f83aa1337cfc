//! The standard run on a bench: power up, capture a lit frame, power down.

use std::cell::Cell;
use std::time::Duration;

use eyebox_firmware::Fault;

use crate::schedule::Schedule;
use crate::time::picoseconds;
use crate::{Bench, Engine, FaultReport, NamedTransfer, Outcome, PictureCheck, Report, Soak, VideoClock};

/// Simulated time between two reports of progress.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(1);
/// How long the core is watched after the supplies are off.
pub(crate) const AFTERMATH: Duration = Duration::from_millis(1);
/// A run that outlasts its estimate waits here.
pub(crate) const ALMOST_DONE: f64 = 0.99;

/// How far a run has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What is happening, such as `powering up`.
    pub stage: &'static str,
    /// A rough share of the whole run, from 0 to 1. It never falls.
    pub fraction: f64,
}

impl<E: Engine> Bench<E> {
    /// Raises `enable`, waits for a whole lit frame or a fault, drops `enable`, and waits until all is off.
    ///
    /// Each wait is bounded. The report's violations, transfers and events cover the bench's whole life.
    pub fn run(&mut self, progress: &dyn Fn(Progress)) -> Outcome {
        self.run_with(None, progress)
    }

    /// As [`Self::run`], but the panel stays lit through `soak`, and the frame and the registers are those at its end.
    pub fn run_with(&mut self, soak: Option<Soak>, progress: &dyn Fn(Progress)) -> Outcome {
        let (schedule, start) = (Schedule::of(self.plan()), self.now());
        let lit_time = soak.map(|soak| soak.duration).unwrap_or_default();
        let expected = schedule.power_up + lit_time + schedule.power_down + AFTERMATH;
        let tell_stage = |bench: &Self, stage| {
            let fraction = (bench.now() - start).div_duration_f64(expected).min(ALMOST_DONE);
            progress(Progress { stage, fraction });
        };
        let tell = |bench: &Self| tell_stage(bench, bench.stage());

        if let Some(soak) = soak {
            self.set_temperature(soak.start_celsius);
        }
        self.set_enable(true);
        // A panel may light before the core says so, and its frames until then are not promised to be right.
        let frames = Cell::new(self.panel().lit_frames());
        let is_lit = |bench: &Self| {
            if !bench.outputs().lit {
                frames.set(bench.panel().lit_frames());
            }
            bench.panel().lit_frames() > frames.get() && bench.panel().is_lit()
        };
        self.wait(schedule.patience(), tell, |bench| is_lit(bench) || bench.has_given_up());
        let mut outcome = self.capture(is_lit(self));
        if let Some(soak) = soak.filter(|_| outcome.report.lit) {
            let found = self.stay_lit(&soak, |bench| tell_stage(bench, "staying lit"));
            match found.interrupted_ps {
                None => outcome = self.capture(true),
                Some(_) => outcome.report.fault = FaultReport::from_code(self.outputs().fault),
            }
            outcome.report.soak = Some(found);
        }

        outcome.report.powered_down = self.power_down_telling(tell);
        self.add_logs(&mut outcome.report);
        progress(Progress { stage: "done", fraction: 1.0 });
        outcome
    }

    /// Drops `enable` and waits. Returns whether all went off and stayed off, and the supplies always kept their order.
    pub fn power_down(&mut self) -> bool {
        self.power_down_telling(|_| {})
    }

    fn power_down_telling(&mut self, tell: impl Fn(&Self)) -> bool {
        self.set_enable(false);
        self.wait(Schedule::of(self.plan()).patience(), tell, Self::is_off);
        let came_back = self.run_until(AFTERMATH, |bench| !bench.is_off());
        !came_back && self.rails_kept_order()
    }

    fn wait(&mut self, limit: Duration, tell: impl Fn(&Self), done: impl Fn(&Self) -> bool) {
        let end = self.now() + limit;
        while self.now() < end && !self.run_until(PROGRESS_INTERVAL, &done) {
            tell(self);
        }
    }

    /// Every fault is final but a missing clock, which clears when the clock is back, and an input not yet proven.
    pub(crate) fn has_given_up(&self) -> bool {
        let fault = self.outputs().fault;
        ![0, Fault::NoInput.code()].contains(&fault)
            && (fault != Fault::NoVideoClock.code() || self.video_clock() != VideoClock::Running)
    }

    pub(crate) fn stage(&self) -> &'static str {
        match (self.is_enabled(), self.panel().is_lit(), self.outputs().reset_n) {
            (false, ..) => "powering down",
            (true, true, _) => "capturing a frame",
            (true, false, true) => "configuring the panel",
            (true, false, false) => "powering up",
        }
    }

    /// All that the power-down would erase.
    pub(crate) fn capture(&self, lit: bool) -> Outcome {
        let panel = self.panel();
        let replayed = self.replays_video().then_some("the video was replayed");
        let picture_unchecked = replayed.or(PictureCheck::obstacle(self.plan(), self.model()));
        let received = (lit && picture_unchecked.is_none()).then(|| panel.received_samples()).flatten();
        let report = Report {
            lit,
            fault: FaultReport::from_code(self.outputs().fault),
            engine: self.engine().name(),
            engine_fallback: None,
            model: self.model().clone(),
            picture: received.map(|picture| PictureCheck::new(self.plan(), &self.source_picture(), &picture)),
            picture_unchecked,
            timing: self.timing(),
            luminance_cd_m2: panel.luminance(),
            registers: panel.registers(),
            link: panel.link(),
            soak: None,
            injected: None,
            powered_down: false,
            simulated_ps: 0,
            violations: Vec::new(),
            warnings: Vec::new(),
            pin_faults: Vec::new(),
            transfers: Vec::new(),
            commands: Vec::new(),
            events: Vec::new(),
            dropped: panel.dropped(),
        };
        Outcome { report, frame: (lit && replayed.is_none()).then(|| panel.glass()) }
    }

    pub(crate) fn add_logs(&self, report: &mut Report) {
        let panel = self.panel();
        report.simulated_ps = picoseconds(self.now());
        report.violations = panel.violations().to_vec();
        report.warnings = panel.warnings().to_vec();
        report.pin_faults.extend(self.feed_complaints());
        report.transfers = panel.transfers().iter().map(|wire| NamedTransfer::new(wire, panel)).collect();
        report.commands = panel.commands().to_vec();
        report.events = panel.events().to_vec();
        report.dropped = panel.dropped();
    }
}
