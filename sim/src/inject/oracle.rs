//! Judges a run with faults by the [table](super::table).

use std::ops::Range;
use std::time::Duration;

use eyebox_firmware::Fault;
use eyebox_models::{Direction, Rule, Transfer};
use eyebox_panels::Plan;

use super::saboteur::Act;
use super::table::{Cost, Row, When};
use super::{Ending, Excused, FILTERED, Kind, Stage, Strike, Trial};
use crate::Report;
use crate::schedule::{Schedule, frame_time};
use crate::time::{MILLISECOND_PS, SECOND_PS, picoseconds};

/// The tries that the core makes before it gives up.
const ATTEMPTS: usize = 3;
/// The core notices a stopped clock within 0.2 ms, and a model within 1 ms.
const NOTICE: Duration = Duration::from_micros(1200);
/// The instructions around a transfer, and between two steps of a power-down.
const FIRMWARE_CYCLES: u64 = 1000;
/// The core's filter takes this many samples beyond those of a spike, and this many cycles more to act on them.
const FILTER_CYCLES: u64 = 2;
const LATENCY_CYCLES: u64 = 3;

/// What happened in a run, beyond its report.
#[derive(Clone, Debug)]
pub(super) struct Record {
    pub acts: Vec<Act>,
    pub stages: Vec<(Stage, u64)>,
    pub ending: Ending,
    pub ending_ps: u64,
    /// Each release of reset.
    pub power_ups_ps: Vec<u64>,
    /// Each time that the model found a rule broken.
    pub breaches: Vec<(Rule, u64)>,
    /// Each time that the panel held an acknowledge for more than a transfer.
    pub jams_ps: Vec<Range<u64>>,
}

struct Oracle<'a> {
    record: &'a Record,
    report: &'a Report,
    plan: &'a Plan,
    /// The faults that came, each with its row.
    faults: Vec<(&'a Act, Row)>,
}

/// `sound` is the report of a run without faults.
pub(super) fn judge(record: &Record, report: &Report, sound: &Report, plan: &Plan) -> Trial {
    let (came, missed): (Vec<_>, Vec<_>) = record.acts.iter().partition(|act| act.start_ps.is_some());
    let oracle =
        Oracle { record, report, plan, faults: came.into_iter().map(|act| (act, Row::of(act, plan))).collect() };
    let (excused, mut problems) = oracle.rules();
    problems.extend(oracle.wrong_ending());
    problems.extend(oracle.excess_cost(sound));
    problems.extend(oracle.wrong_traffic());
    problems.extend(report.picture.and_then(|picture| picture.problem()));
    problems.extend(report.pin_faults.iter().map(|&fault| fault.to_owned()));
    if !report.powered_down {
        problems.push("the panel was not powered down in order".to_owned());
    }
    problems.extend(missed.iter().map(|act| format!("`{}` never came: the run did not get there", act.injection)));
    let strike = |act: &Act| Strike { spec: act.injection.to_string(), start_ps: act.start_ps, end_ps: act.end_ps };
    Trial {
        faults: record.acts.iter().map(strike).collect(),
        stages: record.stages.iter().map(|&(stage, time_ps)| (stage.name(), time_ps)).collect(),
        ending: record.ending,
        ending_ps: record.ending_ps,
        power_ups: record.power_ups_ps.len() as u32,
        excused,
        problems,
    }
}

impl Oracle<'_> {
    /// The rules that a fault excuses, and those that none does.
    fn rules(&self) -> (Vec<Excused>, Vec<String>) {
        let (mut excused, mut broken, mut problems) = (Vec::<Excused>::new(), Vec::new(), Vec::new());
        for &(rule, time_ps) in &self.record.breaches {
            let mut excuses = self.faults.iter().flat_map(|(act, row)| row.excuses.iter().map(move |one| (act, one)));
            match excuses.find(|(act, excuse)| excuse.rules.contains(&rule) && self.covers(excuse.when, act, time_ps)) {
                Some((_, excuse))
                    if excused.iter().any(|known| (known.rule, known.reason) == (rule, excuse.reason)) => {}
                Some((_, excuse)) => excused.push(Excused { rule, time_ps, reason: excuse.reason }),
                None if broken.contains(&rule) => {}
                None => {
                    broken.push(rule);
                    let first = self.report.violations.iter().find(|violation| violation.rule == rule);
                    let first = first.map(|violation| format!(" First {violation}")).unwrap_or_default();
                    let time_ms = time_ps as f64 / MILLISECOND_PS as f64;
                    problems.push(format!("at {time_ms:.3} ms, no fault excuses breaking: {}{first}", rule.summary()));
                }
            }
        }
        (excused, problems)
    }

    fn covers(&self, when: When, act: &Act, time_ps: u64) -> bool {
        let (plan, schedule) = (self.plan, Schedule::of(self.plan));
        let cycle_ps = SECOND_PS.div_ceil(plan.clocks.ctrl_hz.into());
        let transfer_ps = picoseconds(schedule.transfer) + FIRMWARE_CYCLES * cycle_ps;
        let (start_ps, end_ps) = (act.start_ps.unwrap_or(u64::MAX), act.end_ps.unwrap_or(u64::MAX));
        let follows =
            |first_ps: u64, last_ps: u64, by_ps| (first_ps..=last_ps.saturating_add(by_ps)).contains(&time_ps);
        let follows_an_edge = |by_ps| act.edges_ps.iter().any(|&edge_ps| follows(edge_ps, edge_ps, by_ps));
        match when {
            When::AtOnce => follows_an_edge(cycle_ps),
            When::AtAnEdge => follows_an_edge(transfer_ps),
            When::Meanwhile => follows(start_ps, end_ps, transfer_ps),
            When::UntilReset => follows(start_ps, end_ps, picoseconds(schedule.hide) + transfer_ps),
            When::UntilNoticed => follows(start_ps, start_ps, picoseconds(NOTICE) + transfer_ps),
            When::InReload => {
                follows_an_edge(picoseconds(frame_time(plan) * plan.sequence.power.reload_frames) + transfer_ps)
            }
            When::Jammed => self.record.jams_ps.iter().any(|jam| {
                (start_ps..=end_ps.saturating_add(transfer_ps)).contains(&jam.start)
                    && follows(jam.start, jam.end, picoseconds(schedule.hide) + transfer_ps)
            }),
            When::Unseen => {
                let filter_ps = picoseconds(FILTERED) + FILTER_CYCLES * cycle_ps;
                let is_too_late = act.next_clock_ps.is_some_and(|clock_ps| {
                    (end_ps..=start_ps + filter_ps + LATENCY_CYCLES * cycle_ps).contains(&clock_ps)
                });
                let is_filtered = |pulse_ps: u64| pulse_ps.saturating_add(cycle_ps) <= filter_ps;
                // A fault takes hold in the next cycle.
                let is_too_early = is_filtered(start_ps - act.last_rise_ps + cycle_ps);
                (is_filtered(end_ps - start_ps) || is_too_late || is_too_early)
                    && follows(start_ps, end_ps, transfer_ps)
            }
        }
    }

    fn wrong_ending(&self) -> Option<String> {
        let shown = self.report.fault.as_ref();
        let code = shown.and_then(|fault| Fault::from_code(fault.code));
        let name = shown.map_or("no fault".to_owned(), |fault| format!("fault {} ({})", fault.code, fault.name));
        match self.record.ending {
            Ending::Hung => Some("the driver hung: it neither lit the panel nor gave up in time".to_owned()),
            Ending::Lit if shown.is_some() => Some(format!("the panel is lit, but the core shows {name}")),
            Ending::Lit => {
                let (act, _) = self.faults.iter().find(|(act, row)| act.end_ps.is_none() && !row.may_be_lit)?;
                Some(format!("the panel stayed lit through `{}`", act.injection))
            }
            Ending::Unnoticed if self.faults.iter().any(|(_, row)| row.may_go_unnoticed) => None,
            Ending::Unnoticed => Some("the core says `lit`, but the panel is dark or has wrong registers".to_owned()),
            Ending::Off => {
                // These end a run at once. Any other code needs every attempt, and the fault in force at the last.
                let is_final = matches!(code, Some(Fault::WrongPanel));
                let only_while_it_lasts = matches!(code, None | Some(Fault::NoVideoClock | Fault::NoInput));
                let power_ups = &self.record.power_ups_ps;
                let last_try_ps = power_ups.last().filter(|_| !only_while_it_lasts).copied().unwrap_or(u64::MAX);
                let explains = |(act, row): &(&Act, Row)| {
                    row.codes.contains(&code) && act.end_ps.is_none_or(|end_ps| end_ps >= last_try_ps)
                };
                if !self.faults.iter().any(explains) {
                    return Some(format!("the core ended off with {name}, which no injected fault calls for"));
                }
                (!is_final && !only_while_it_lasts && power_ups.len() < ATTEMPTS)
                    .then(|| format!("the core gave up after {} of its {ATTEMPTS} tries", power_ups.len()))
            }
        }
    }

    fn excess_cost(&self, sound: &Report) -> Option<String> {
        let cost = self.faults.iter().map(|(_, row)| row.cost).max().unwrap_or(Cost::Nothing);
        // Three retries in one access are a failure.
        let retries = self.faults.iter().filter(|(_, row)| row.cost == Cost::Retry).count();
        let planned = 1 + usize::from(self.faults.iter().any(|(act, _)| act.injection.stage == Stage::PowerDown));
        let power_ups = self.record.power_ups_ps.len();
        if cost < Cost::PowerCycle && retries < ATTEMPTS && power_ups > planned {
            return Some("the panel was powered down and up again, for a fault that does not call for it".to_owned());
        }
        let most = planned + ATTEMPTS * self.faults.len();
        if power_ups > most {
            return Some(format!("the panel was powered up {power_ups} times; the faults call for at most {most}"));
        }
        // The sound run ends before its supervision, so only the power-ups can be compared.
        let power_up = self.report.transfers.iter().take_while(|one| one.wire.start_ps < self.first_lit_ps());
        let is_same = power_up.zip(&sound.transfers).all(|(one, sound)| one.wire.segments == sound.wire.segments);
        let is_whole = self.report.transfers.iter().all(|one| one.wire.stopped && !has_nack(&one.wire));
        (cost == Cost::Nothing && !(is_same && is_whole))
            .then(|| "the traffic on the bus changed, for a fault that the core must not notice".to_owned())
    }

    fn first_lit_ps(&self) -> u64 {
        self.record.stages.iter().find(|(stage, _)| *stage == Stage::Lit).map_or(u64::MAX, |&(_, time_ps)| time_ps)
    }

    fn wrong_traffic(&self) -> Option<String> {
        let transfers = &self.report.transfers;
        if self.faults.iter().any(|(act, _)| matches!(act.injection.kind, Kind::WrongPanel { .. }))
            && transfers.iter().any(|transfer| !transfer.writes.is_empty())
        {
            return Some("a register of the wrong panel was written".to_owned());
        }
        // With these, the core and the model need not agree on where a byte begins.
        let is_garbled = |(act, _): &(&Act, Row)| {
            act.injection.grounds().is_some()
                || matches!(act.injection.kind, Kind::FpgaRestart { .. } | Kind::PanelReset)
        };
        let goes_on = transfers.iter().find(|transfer| has_nack(&transfer.wire) && !stops_at_nack(&transfer.wire))?;
        let time_ms = goes_on.wire.start_ps as f64 / MILLISECOND_PS as f64;
        (!self.faults.iter().any(is_garbled)).then(|| format!("at {time_ms:.3} ms, no STOP followed a NACK"))
    }
}

/// For each byte of a transfer: whether the core sent it, and it was not acknowledged.
fn refusals(transfer: &Transfer) -> impl Iterator<Item = bool> {
    transfer.segments.iter().flat_map(|segment| {
        let data = segment.bytes.iter().map(|byte| segment.direction == Direction::Write && !byte.acked);
        std::iter::once(!segment.acked).chain(data)
    })
}

fn has_nack(transfer: &Transfer) -> bool {
    refusals(transfer).any(|is_refused| is_refused)
}

fn stops_at_nack(transfer: &Transfer) -> bool {
    transfer.stopped && refusals(transfer).skip_while(|is_refused| !is_refused).count() == 1
}
