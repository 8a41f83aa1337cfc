//! A run with faults: power up, let each fault come, wait until the driver is at rest, and power down.

use std::ops::Range;
use std::time::Duration;

use eyebox_firmware::SUPERVISION_PERIOD;
use eyebox_hdl::ControlOutputs;
use eyebox_models::Rule;

use super::oracle::{self, Record};
use super::saboteur::{Act, Saboteur};
use super::{Ending, Injection, Kind, Stage};
use crate::run::{AFTERMATH, ALMOST_DONE};
use crate::schedule::Schedule;
use crate::time::{MILLISECOND_PS, picoseconds};
use crate::{Bench, Engine, Outcome, Progress, Report, VideoClock};

/// While no pin moves, the model's findings are looked at this often.
const GLANCE_PS: u64 = MILLISECOND_PS / 20;
/// Longer than two time-outs on the bus, through which the core may still say `lit`.
const REST: Duration = Duration::from_millis(60);
/// How long a lit panel's bus is given to reach the byte of a fault.
const WAIT_FOR_A_BYTE: Duration = Duration::from_secs(1);

struct Course<'a, E> {
    bench: &'a mut Bench<E>,
    saboteur: Saboteur<'a, E>,
    sound: &'a Report,
    progress: &'a dyn Fn(Progress),
    schedule: Schedule,
    /// The longest that the driver may take to come to rest.
    patience_ps: u64,
    outputs: ControlOutputs,
    /// When `lit`, `fault` or a supply last changed.
    changed_ps: u64,
    /// The model's count of lit frames at which a whole one has followed both `lit` and the faults.
    frames_wanted: u64,
    /// How many DCS commands the panel has had.
    commands: usize,
    stages: Vec<(Stage, u64)>,
    power_ups_ps: Vec<u64>,
    /// The model keeps only the first time and a count for each rule.
    counts: Vec<u64>,
    breaches: Vec<(Rule, u64)>,
    /// Since when the panel has been acknowledging, with the core not clocking.
    held_ps: Option<u64>,
    jams_ps: Vec<Range<u64>>,
}

impl<E: Engine> Bench<E> {
    /// Runs a bench that has not yet run with `injections`, and judges it against the `sound` run without them.
    ///
    /// `restart` gives the core anew. It may change in any release: [`simulate`](crate::simulate) is the way in.
    #[doc(hidden)]
    pub fn run_injected(
        &mut self,
        injections: &[Injection],
        sound: &Report,
        restart: &dyn Fn() -> E,
        progress: &dyn Fn(Progress),
    ) -> Outcome {
        if let Some(model) = injections.iter().find_map(|injection| injection.wrong_panel(self.plan())) {
            self.swap_panel(model);
        }
        let schedule = Schedule::of(self.plan());
        let course = Course {
            saboteur: Saboteur::new(injections, restart),
            patience_ps: picoseconds(schedule.patience() + SUPERVISION_PERIOD * 4 + stretching(injections, sound)),
            outputs: self.outputs(),
            bench: self,
            sound,
            progress,
            schedule,
            changed_ps: 0,
            frames_wanted: 1,
            commands: 0,
            stages: Vec::new(),
            power_ups_ps: Vec::new(),
            counts: Vec::new(),
            breaches: Vec::new(),
            held_ps: None,
            jams_ps: Vec::new(),
        };
        course.run()
    }
}

/// The most that stretching can add to three power-ups. No transfer has more than seven bytes.
fn stretching(injections: &[Injection], sound: &Report) -> Duration {
    let by = |injection: &Injection| if let Kind::Stretch { by } = injection.kind { by } else { Duration::ZERO };
    injections.iter().map(by).sum::<Duration>() * (3 * 7 * 9 * sound.transfers.len() as u32)
}

impl<E: Engine> Course<'_, E> {
    fn run(mut self) -> Outcome {
        self.enter(Stage::Start);
        let mut ending = self.come_to_rest();
        if ending != Ending::Hung && self.saboteur.acts.iter().any(Act::awaits_power_down) {
            self.power_down();
            (self.saboteur.wants_light, self.changed_ps) = (true, self.bench.now_ps());
            ending = self.come_to_rest();
        }
        let (mut outcome, ending_ps) = (self.bench.capture(ending == Ending::Lit), self.changed_ps);
        let acts = self.saboteur.acts.clone();
        // It would keep `enable` high.
        self.saboteur.acts.retain(|act| act.injection.kind != Kind::EnableDrop);
        outcome.report.powered_down = self.power_down();
        self.bench.run_for(Duration::ZERO);
        self.note_breaches();
        self.bench.add_logs(&mut outcome.report);

        let Self { stages, power_ups_ps, breaches, jams_ps, .. } = self;
        let record = Record { acts, stages, ending, ending_ps, power_ups_ps, breaches, jams_ps };
        outcome.report.injected = Some(oracle::judge(&record, &outcome.report, self.sound, self.bench.plan()));
        (self.progress)(Progress { stage: "done", fraction: 1.0 });
        outcome
    }

    fn come_to_rest(&mut self) -> Ending {
        let start_ps = self.bench.now_ps();
        loop {
            self.run_a_millisecond();
            if self.saboteur.acts.iter().any(|act| act.due_ps().is_some()) {
                continue;
            }
            if let Some(ending) = self.rest() {
                return ending;
            }
            // A reset that repeats must not renew the driver's time.
            let once = self.saboteur.acts.iter().filter_map(|act| act.end_ps.or(act.start_ps));
            if self.bench.now_ps() > once.fold(start_ps, u64::max) + self.patience_ps {
                return Ending::Hung;
            }
        }
    }

    fn rest(&self) -> Option<Ending> {
        let (bench, acts) = (&*self.bench, &self.saboteur.acts);
        let has_passed = |time: Duration, since_ps: u64| bench.now_ps() >= since_ps + picoseconds(time);
        let struck_ps = self.struck_ps();
        let calm_ps = struck_ps.max(self.changed_ps);
        if !self.outputs.lit {
            let has_no_clock = bench.video_clock() != VideoClock::Running && self.outputs.fault != 0;
            let stays_off = !bench.is_enabled() || bench.has_given_up() || has_no_clock;
            return (bench.is_off() && stays_off && has_passed(AFTERMATH * 5, calm_ps)).then_some(Ending::Off);
        }
        let is_to_come = |act: &Act| act.start_ps.is_none() && !act.awaits_power_down();
        if acts.iter().any(is_to_come) && !has_passed(WAIT_FOR_A_BYTE, calm_ps) {
            return None;
        }
        let is_supervised = has_passed(SUPERVISION_PERIOD + REST * 2, calm_ps);
        let lasts = acts.iter().any(|act| act.start_ps.is_some() && act.end_ps.is_none());
        let may_rest = if lasts { is_supervised } else { has_passed(REST, struck_ps) };
        let is_lit = bench.panel().is_lit() && bench.panel().lit_frames() >= self.frames_wanted;
        if may_rest && is_lit && self.has_sound_registers() {
            return Some(Ending::Lit);
        }
        is_supervised.then_some(Ending::Unnoticed)
    }

    /// When a fault last began or ended.
    fn struck_ps(&self) -> u64 {
        self.saboteur.acts.iter().filter_map(|act| act.edges_ps.last().copied()).max().unwrap_or(0)
    }

    /// The temperature's reading is no setting.
    fn has_sound_registers(&self) -> bool {
        let sensor = self.bench.model().sensor().map(|sensor| u16::from(sensor.register));
        let found = self.bench.panel().registers();
        let settings = [&found, &self.sound.registers].map(|all| all.iter().filter(|one| Some(one.address) != sensor));
        let [found, sound] = settings;
        found.eq(sound)
    }

    /// Returns whether all went off and stayed off, and the supplies always kept their order.
    fn power_down(&mut self) -> bool {
        self.saboteur.wants_light = false;
        self.enter(Stage::PowerDown);
        let start_ps = self.bench.now_ps();
        while self.bench.now_ps() < start_ps + self.patience_ps {
            let was_off = self.bench.is_off();
            self.run_a_millisecond();
            let is_due = |act: &Act| act.due_ps().is_some() && act.start_ps.is_none();
            if (was_off && self.bench.is_off()) && !self.saboteur.acts.iter().any(is_due) {
                return self.bench.rails_kept_order();
            }
        }
        false
    }

    fn run_a_millisecond(&mut self) {
        let (start_ps, end_ps) = (self.bench.now_ps(), self.bench.now_ps() + MILLISECOND_PS);
        while self.bench.now_ps() < end_ps {
            self.saboteur.act(self.bench);
            self.note_breaches();
            let due = self.saboteur.acts.iter().filter_map(Act::due_ps);
            self.bench.run_to_next_move(due.fold(self.bench.now_ps() + GLANCE_PS, u64::min));
            self.follow_outputs();
            self.note_jam();
        }
        if !self.outputs.lit {
            self.frames_wanted = self.bench.panel().lit_frames() + 1;
        } else if self.struck_ps() >= start_ps {
            self.frames_wanted = self.bench.panel().lit_frames() + 2;
        }
        let spent = self.bench.now().div_duration_f64(self.schedule.power_up);
        (self.progress)(Progress { stage: self.bench.stage(), fraction: (spent / (spent + 1.0)).min(ALMOST_DONE) });
    }

    fn follow_outputs(&mut self) {
        let (now, commands) = (self.bench.outputs(), self.bench.panel().commands().len());
        let before = std::mem::replace(&mut self.outputs, now);
        if (now.lit, now.fault, now.rail_enable) != (before.lit, before.fault, before.rail_enable) {
            self.changed_ps = self.bench.now_ps();
        }
        if now.reset_n && !before.reset_n {
            self.power_ups_ps.push(self.bench.now_ps());
        }
        let has_commanded = std::mem::replace(&mut self.commands, commands) < commands;
        for (stage, begins) in [
            (Stage::Supplies, now.rail_enable != 0 && before.rail_enable == 0),
            (Stage::Reset, now.pads_enable && !before.pads_enable),
            (Stage::Reload, now.reset_n && !before.reset_n),
            (Stage::Configure, now.sda_low || has_commanded),
            (Stage::Lit, now.lit && !before.lit),
        ] {
            if begins {
                self.enter(stage);
            }
        }
    }

    fn enter(&mut self, stage: Stage) {
        if self.stages.iter().all(|&(known, _)| known != stage) {
            self.stages.push((stage, self.bench.now_ps()));
        }
        self.saboteur.enter(stage, self.bench);
    }

    fn note_jam(&mut self) {
        let (bench, now_ps) = (&*self.bench, self.bench.now_ps());
        if bench.panel().sda_low() && !bench.bus.position.is_read && !self.outputs.scl_low {
            self.held_ps.get_or_insert(now_ps);
        } else if let Some(start_ps) = self.held_ps.take() {
            self.jams_ps.extend((now_ps - start_ps > picoseconds(self.schedule.transfer)).then_some(start_ps..now_ps));
        }
    }

    fn note_breaches(&mut self) {
        let violations = self.bench.panel().violations();
        self.counts.resize(violations.len(), 0);
        for (violation, count) in violations.iter().zip(&mut self.counts) {
            if std::mem::replace(count, violation.count) != violation.count {
                self.breaches.push((violation.rule, self.bench.now_ps()));
            }
        }
    }
}
