//! Carries the injections out on a bench, each at its time.

use super::{Injection, Kind, Lasts, Line, Stage};
use crate::bench::{ACKNOWLEDGE, Position};
use crate::time::picoseconds;
use crate::{Bench, Engine, VideoClock};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    AwaitsStage,
    /// Bytes count from this one.
    AwaitsClock(u32),
    AwaitsTime(u64),
    /// Waits for a clock that it can spoil.
    Armed,
    InForce,
    Over,
}

/// An injection, and what has become of it.
#[derive(Clone, Debug)]
pub(super) struct Act {
    pub injection: Injection,
    pub start_ps: Option<u64>,
    pub end_ps: Option<u64>,
    /// Each time that it began or ended.
    pub edges_ps: Vec<u64>,
    /// Where the bus was when it came.
    pub position: Position,
    /// When SCL had last risen by then.
    pub last_rise_ps: u64,
    /// When the core next pulled SCL low after that.
    pub next_clock_ps: Option<u64>,
    state: State,
}

impl Act {
    pub fn new(injection: Injection) -> Self {
        let (position, state) = (Position::default(), State::AwaitsStage);
        Self {
            injection,
            start_ps: None,
            end_ps: None,
            edges_ps: Vec::new(),
            position,
            last_rise_ps: 0,
            next_clock_ps: None,
            state,
        }
    }

    /// When it next begins or ends, if only time must pass until then.
    pub fn due_ps(&self) -> Option<u64> {
        match (self.state, self.injection.lasts) {
            (State::AwaitsTime(time_ps), _) => Some(time_ps),
            (State::InForce, Lasts::For(time)) => Some(self.start_ps? + picoseconds(time)),
            _ => None,
        }
    }

    pub fn awaits_power_down(&self) -> bool {
        self.state == State::AwaitsStage && self.injection.stage == Stage::PowerDown
    }

    /// Whether it can spoil the clock that has just begun.
    fn suits(&self, at: Position, panel_pulls: bool) -> bool {
        match self.injection.kind {
            Kind::Nack => at.bit == Some(ACKNOWLEDGE) && panel_pulls,
            Kind::BadRead => at.is_read && at.bit == Some(self.injection.clock.map_or(0, |(_, bit)| bit)),
            _ => at.bit.is_some(),
        }
    }

    fn begin(&mut self, now_ps: u64, position: Position) {
        self.start_ps.get_or_insert(now_ps);
        self.edges_ps.push(now_ps);
        (self.state, self.position) = (State::InForce, position);
    }

    fn end(&mut self, now_ps: u64) {
        self.edges_ps.push(now_ps);
        (self.state, self.end_ps) = (State::Over, Some(now_ps));
    }
}

pub(super) struct Saboteur<'a, E> {
    pub acts: Vec<Act>,
    /// What `enable` would be without a fault.
    pub wants_light: bool,
    restart: &'a dyn Fn() -> E,
    position: Position,
    core_pulled_scl: bool,
    scl_was_high: bool,
}

impl<'a, E: Engine> Saboteur<'a, E> {
    pub fn new(injections: &[Injection], restart: &'a dyn Fn() -> E) -> Self {
        let acts = injections.iter().cloned().map(Act::new).collect();
        Self {
            acts,
            wants_light: true,
            restart,
            position: Position::default(),
            core_pulled_scl: false,
            scl_was_high: true,
        }
    }

    pub fn enter(&mut self, stage: Stage, bench: &Bench<E>) {
        for act in self.acts.iter_mut().filter(|act| act.injection.stage == stage) {
            let repeats = act.injection.kind == Kind::PanelReset && act.state == State::InForce;
            if act.state == State::AwaitsStage || repeats {
                act.state = State::AwaitsClock(bench.bus.position.byte);
            }
        }
    }

    /// To be called whenever a pin has moved, and when an act is due.
    pub fn act(&mut self, bench: &mut Bench<E>) {
        let (now_ps, at) = (bench.now_ps(), bench.bus.position);
        let is_new_clock = std::mem::replace(&mut self.position, at) != at;
        let core_pulls_scl = bench.outputs().scl_low;
        let core_clocks = !std::mem::replace(&mut self.core_pulled_scl, core_pulls_scl) && core_pulls_scl;
        let scl_rose = !std::mem::replace(&mut self.scl_was_high, bench.bus.scl) && bench.bus.scl;
        for act in &mut self.acts {
            if scl_rose && act.start_ps.is_none() {
                act.last_rise_ps = now_ps;
            }
            if core_clocks && act.start_ps.is_some() {
                act.next_clock_ps.get_or_insert(now_ps);
            }
            let Injection { clock, after, lasts, .. } = act.injection;
            if let State::AwaitsClock(first) = act.state
                && clock.is_none_or(|(byte, bit)| (at.byte - first, at.bit) >= (byte, Some(bit)) && at.bit.is_some())
            {
                act.state = State::AwaitsTime(now_ps + picoseconds(after));
            }
            if act.due_ps().is_some_and(|due_ps| due_ps <= now_ps) {
                match act.state {
                    State::InForce => act.end(now_ps),
                    _ if act.injection.kind.waits_for_a_clock() => act.state = State::Armed,
                    _ => strike(act, bench, self.restart),
                }
            }
            if is_new_clock && act.injection.kind.waits_for_a_clock() {
                let suits = act.suits(at, bench.panel().sda_low());
                // The clock of a STOP or a repeated START counts as the first of the next byte.
                let has_passed = at.bit.is_some() && (at.byte, at.bit) != (act.position.byte, act.position.bit);
                match act.state {
                    State::Armed if suits => act.begin(now_ps, at),
                    State::InForce if lasts == Lasts::Once && has_passed => act.end(now_ps),
                    _ => {}
                }
                match act.injection.kind {
                    _ if act.state != State::InForce || !suits => {}
                    Kind::Nack => bench.bus.panel_muted |= at.place == act.position.place,
                    Kind::Stretch { by } => bench.bus.stretch_until_ps = now_ps + picoseconds(by),
                    _ => {}
                }
            }
        }
        self.hold_levels(bench);
    }

    fn hold_levels(&self, bench: &mut Bench<E>) {
        let in_force = || self.acts.iter().filter(|act| act.state == State::InForce);
        let any = |is_so: &dyn Fn(&Injection) -> bool| in_force().any(|act| is_so(&act.injection));
        let spiked = |line| any(&|fault| fault.kind == Kind::Spike(line) && fault.is_filtered());
        let bus = &mut bench.bus;
        bus.faults.scl_grounded = any(&|fault| fault.grounds() == Some(Line::Scl));
        bus.faults.sda_grounded = any(&|fault| fault.grounds() == Some(Line::Sda));
        bus.faults.no_panel = any(&|fault| fault.kind == Kind::NoPanel);
        bus.scl_misread = spiked(Line::Scl);
        bus.sda_misread = spiked(Line::Sda)
            || in_force().any(|act| act.injection.kind == Kind::BadRead && act.suits(bus.position, false));

        let [dropped, bounced] = [false, true].map(|in_power_down| {
            any(&|fault| fault.kind == Kind::EnableDrop && (fault.stage == Stage::PowerDown) == in_power_down)
        });
        bench.set_enable((self.wants_light || bounced) && !dropped);
        let clock = match [true, false].map(|announced| any(&|fault| fault.kind == Kind::ClockLoss { announced })) {
            [true, _] => VideoClock::Lost,
            [false, true] => VideoClock::LostUnannounced,
            [false, false] => VideoClock::Running,
        };
        if clock != bench.video_clock() {
            bench.set_video_clock(clock);
        }
    }
}

fn strike<E: Engine>(act: &mut Act, bench: &mut Bench<E>, restart: &dyn Fn() -> E) {
    act.begin(bench.now_ps(), bench.bus.position);
    match act.injection.kind {
        Kind::PanelReset => bench.glitch_panel(),
        Kind::FpgaRestart { rides_through } => bench.restart(restart(), rides_through),
        _ => {}
    }
    if act.injection.lasts == Lasts::Once {
        act.end(bench.now_ps());
    }
}
