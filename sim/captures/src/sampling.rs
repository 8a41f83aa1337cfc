//! How finely a capture tells time.

use serde::Serialize;

use crate::SECOND_PS;
use crate::read::Header;

/// The shortest gaps say the most of the grid.
const KEPT_GAPS: usize = 64;
/// A grid that is finer than this part of the shortest gap is taken to be that coarse.
const MAX_SAMPLES_IN_GAP: u64 = 100_000;
/// Any times fit a grid of so few of their last digits, so that is no evidence of one.
const MIN_DIGITS_IN_SAMPLE: f64 = 4.0;

/// The sample period, and where it comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Sampling {
    /// The time from one sample to the next.
    pub period_ps: u64,
    /// How far a measured time may be from the truth: the period, and any rounding of the file's times.
    pub resolution_ps: u64,
    /// What says so.
    pub source: PeriodSource,
}

/// What gave the sample period.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PeriodSource {
    /// The user.
    Option,
    /// The rate that the file states.
    File,
    /// A simulator's timescale.
    Timescale,
    /// The coarsest grid that the file's times fit. The true period may be shorter, which only makes the check milder.
    Inferred,
}

/// Watches the gaps between a file's times.
#[derive(Default)]
pub(crate) struct Grid {
    times: u64,
    last_ps: u64,
    /// A gap counts once another follows: the first and last times may be those of a cut, not of a sample.
    pending_ps: Option<u64>,
    common_ps: u64,
    /// In rising order, each once.
    shortest_ps: Vec<u64>,
}

impl Grid {
    /// Times must rise.
    #[inline]
    pub fn add(&mut self, time_ps: u64) {
        let gap_ps = (self.times > 1).then(|| time_ps - self.last_ps);
        (self.times, self.last_ps) = (self.times + 1, time_ps);
        let Some(gap_ps) = std::mem::replace(&mut self.pending_ps, gap_ps) else { return };
        self.common_ps = greatest_common_divisor(gap_ps, self.common_ps);
        if let Err(place @ ..KEPT_GAPS) = self.shortest_ps.binary_search(&gap_ps) {
            self.shortest_ps.truncate(KEPT_GAPS - 1);
            self.shortest_ps.insert(place, gap_ps);
        }
    }

    /// `digit_ps` is the worth of a time's last digit.
    pub fn sampling(&self, header: &Header, given_hz: Option<u64>, digit_ps: u64) -> Sampling {
        let exact = |period_ps, source| Sampling { period_ps, resolution_ps: period_ps, source };
        let rounded = |period_ps, source| Sampling { period_ps, resolution_ps: period_ps + digit_ps, source };
        let stated =
            given_hz.map(|hz| (hz, PeriodSource::Option)).or(header.rate_hz.map(|hz| (hz, PeriodSource::File)));
        match stated {
            Some((hz, source)) if SECOND_PS.is_multiple_of(hz) && (SECOND_PS / hz).is_multiple_of(digit_ps) => {
                exact(SECOND_PS / hz, source)
            }
            Some((hz, source)) => rounded(SECOND_PS.div_ceil(hz), source),
            None if header.is_simulated => exact(digit_ps, PeriodSource::Timescale),
            None => match self.rounded_period(digit_ps) {
                Some(period_ps) => rounded(period_ps, PeriodSource::Inferred),
                None => exact(self.common_ps.max(digit_ps), PeriodSource::Inferred),
            },
        }
    }

    /// The longest period of which every gap is a multiple but for rounding, if that beats the common divisor.
    /// At 24 MHz, times in whole nanoseconds have no divisor but 1 ns.
    fn rounded_period(&self, digit_ps: u64) -> Option<u64> {
        let (shortest, slack) = (*self.shortest_ps.first()? as f64, digit_ps as f64);
        for samples in 1..=MAX_SAMPLES_IN_GAP {
            let bounds = ((shortest - slack) / samples as f64, (shortest + slack) / samples as f64);
            if bounds.0 <= self.common_ps as f64 || bounds.0 < MIN_DIGITS_IN_SAMPLE * slack {
                return None;
            }
            let narrowed = self.shortest_ps.iter().try_fold(bounds, |(low, high), &gap_ps| {
                let (least, most) = (gap_ps as f64 - slack, gap_ps as f64 + slack);
                // The margin is for the floats' own rounding.
                let (fewest, most_samples) = ((least / high - 1e-9).ceil().max(1.0), (most / low + 1e-9).floor());
                (fewest <= most_samples).then(|| (low.max(least / most_samples), high.min(most / fewest)))
            });
            if let Some((_, high)) = narrowed.or((samples == MAX_SAMPLES_IN_GAP).then_some(bounds)) {
                return Some(high.ceil() as u64);
            }
        }
        None
    }
}

#[inline]
fn greatest_common_divisor(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
