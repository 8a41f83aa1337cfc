//! Watches PCLK: whether it runs, and since when its period has been steady.

use super::Moment;
use crate::US;

/// A gap of more than this many periods is a stop.
const STOP_PERIODS: u64 = 8;
/// The same, after a first edge, when there is no period yet.
const FIRST_GAP_PS: u64 = 1_000 * US;
/// A period is steady while it stays within one part in this many.
const JITTER_PARTS: u64 = 16;

/// What an edge out of step means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Upset {
    Started,
    /// The second edge, which gives the period.
    Measured,
    Changed {
        from_ps: u64,
        to_ps: u64,
    },
}

#[derive(Debug, Default)]
pub(crate) struct Clock {
    pub last: Moment,
    /// `None` while stopped.
    pub stable_since_ps: Option<u64>,
    /// How far a measured period may be from the truth.
    pub resolution_ps: u64,
    period_ps: u64,
    /// 0 while the period is unknown, so that no edge is in step.
    tolerance_ps: u64,
}

impl Clock {
    #[inline]
    pub fn is_in_step(&self, time_ps: u64) -> bool {
        time_ps.wrapping_sub(self.last.time_ps).abs_diff(self.period_ps) < self.tolerance_ps
    }

    #[inline]
    pub fn count(&mut self, time_ps: u64) {
        self.last = Moment { time_ps, clocks: self.last.clocks + 1 };
    }

    /// Takes up the rhythm of an edge that is not in step.
    pub fn follow(&mut self, time_ps: u64) -> Upset {
        if self.stable_since_ps.is_none() {
            self.stable_since_ps = Some(time_ps);
            return Upset::Started;
        }
        let (from_ps, to_ps) = (self.period_ps, time_ps.saturating_sub(self.last.time_ps));
        self.set_period(to_ps);
        if from_ps == 0 {
            return Upset::Measured;
        }
        self.stable_since_ps = Some(time_ps);
        Upset::Changed { from_ps, to_ps }
    }

    /// Takes up a clock of this period, whose first edge is now. One that was running goes on in a new phase.
    pub fn adopt(&mut self, time_ps: u64, to_ps: u64) -> Upset {
        let from_ps = self.period_ps;
        let upset = match self.stable_since_ps {
            None => Upset::Started,
            Some(_) if from_ps == 0 || to_ps.abs_diff(from_ps) < self.tolerance_ps => Upset::Measured,
            Some(_) => Upset::Changed { from_ps, to_ps },
        };
        if upset != Upset::Measured {
            self.stable_since_ps = Some(time_ps);
        }
        self.set_period(to_ps);
        upset
    }

    fn set_period(&mut self, period_ps: u64) {
        // Both the period and the one that it is compared with are measured.
        let sampling_ps = self.resolution_ps.saturating_mul(2);
        (self.period_ps, self.tolerance_ps) = (period_ps, (period_ps / JITTER_PARTS + 2).saturating_add(sampling_ps));
    }

    /// Whether a period that halved would be noticed.
    pub fn is_resolved(&self) -> bool {
        self.tolerance_ps <= self.period_ps / 2
    }

    /// The longest gap that is no stop.
    pub fn longest_gap_ps(&self) -> u64 {
        let period_ps = self.period_ps.saturating_add(self.resolution_ps);
        if self.period_ps == 0 { FIRST_GAP_PS } else { period_ps.saturating_mul(STOP_PERIODS) }
    }

    /// Returns true once for each stop.
    pub fn notice_stop(&mut self, time_ps: u64) -> bool {
        let limit_ps = self.longest_gap_ps();
        let stopped = self.stable_since_ps.is_some() && time_ps.saturating_sub(self.last.time_ps) > limit_ps;
        if stopped {
            *self = Self { last: self.last, resolution_ps: self.resolution_ps, ..Self::default() };
        }
        stopped
    }
}
