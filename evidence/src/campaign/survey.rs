//! The bytes and the moments of a run without faults, which are where faults can come.

use std::ops::Range;

use anyhow::{Result, ensure};
use eyebox_models::Direction;
use eyebox_sim::{Injection, Report};

use super::random::Random;

/// The usual end of a run, but only after the first supervision.
const STAY_LIT: &str = "enable-drop:at=lit,after=270ms";
/// After the last change at the panel, the core still waits for the last supply to fall.
const TAIL_NS: u64 = 2_000_000;

/// A byte on the bus.
pub struct Byte {
    /// Its `at` and `byte`.
    pub place: String,
    pub is_read: bool,
    pub begins_transfer: bool,
}

/// A time in which nothing changes but the bus and the video.
pub struct Span {
    pub stage: &'static str,
    pub after_ns: Range<u64>,
}

#[derive(Default)]
pub struct Survey {
    pub bytes: Vec<Byte>,
    pub spans: Vec<Span>,
}

impl Survey {
    pub fn take(run: impl Fn(&[Injection]) -> Report) -> Result<Self> {
        let report = run(&[STAY_LIT.parse()?]);
        ensure!(report.passed(), "the run without faults fails with replayed video: {:?}", report.problems());
        let trial = report.injected.as_ref().expect("it was injected");
        let down_ps = trial.faults[0].start_ps.expect("it came");
        let stages = trial.stages.iter().copied().filter(|&(_, time_ps)| time_ps < down_ps);
        let stages = Vec::from_iter(stages.chain([("power-down", down_ps)]));
        let stage_at = |time_ps| *stages.iter().rfind(|(_, start_ps)| *start_ps <= time_ps).expect("one starts at 0");

        let (mut bytes, mut counted) = (Vec::new(), ("", 0));
        for transfer in report.transfers.iter().map(|named| &named.wire) {
            let (stage, _) = stage_at(transfer.end_ps);
            let reads = transfer.segments.iter().flat_map(|segment| {
                std::iter::once(false).chain(segment.bytes.iter().map(|_| segment.direction == Direction::Read))
            });
            for (index, is_read) in reads.enumerate() {
                counted = (stage, if counted.0 == stage { counted.1 + 1 } else { 0 });
                bytes.push(Byte {
                    place: format!("at={stage},byte={}", counted.1),
                    is_read,
                    begins_transfer: index == 0,
                });
            }
        }

        let mut changes = Vec::from_iter(stages.iter().map(|&(_, time_ps)| time_ps));
        changes.extend(report.events.iter().map(|event| event.time_ps));
        changes.extend(report.commands.iter().map(|command| command.time_ps));
        // A pause on the bus is a wait of the program's.
        let pauses = report.transfers.windows(2).map(|pair| [pair[0].wire.end_ps, pair[1].wire.start_ps]);
        changes.extend(pauses.filter(|[end_ps, start_ps]| start_ps - end_ps > TAIL_NS * 1000).flatten());
        changes.extend(report.transfers.last().map(|last| last.wire.end_ps));
        changes.sort_unstable();
        changes.dedup();
        changes.extend(changes.last().map(|last_ps| last_ps + TAIL_NS * 1000));
        let span = |pair: &[u64]| {
            let (stage, start_ps) = stage_at(pair[0]);
            Span { stage, after_ns: (pair[0] - start_ps) / 1000..(pair[1] - start_ps) / 1000 }
        };
        Ok(Self { bytes, spans: changes.windows(2).map(span).collect() })
    }

    /// One moment in each span.
    pub fn in_each_span(&self, random: &mut Random) -> Vec<String> {
        self.spans.iter().map(|span| span.moment(random)).collect()
    }

    /// One moment in each transfer.
    pub fn in_each_transfer(&self, random: &mut Random) -> Vec<String> {
        let transfers = self.bytes.chunk_by(|_, next| !next.begins_transfer);
        transfers.map(|bytes| random.pick(bytes).moment(random)).collect()
    }
}

impl Span {
    pub fn moment(&self, random: &mut Random) -> String {
        format!("at={},after={}ns", self.stage, random.within(self.after_ns.clone()))
    }
}

impl Byte {
    /// Any phase of any of its clocks, at 100 kHz.
    pub fn moment(&self, random: &mut Random) -> String {
        format!("{},bit={},after={}ns", self.place, random.within(0..9), random.within(0..22) * 500)
    }
}
