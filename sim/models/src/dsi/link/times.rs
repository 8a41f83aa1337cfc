//! A transmitter's times. D-PHY 1.2, as Linux's `phy-core-mipi-dphy.c` gives them.

use super::PhyTime;
use super::rate::{Rate, Ui};
use crate::report::Report;
use crate::{NS, Rule};

/// Nanoseconds plus unit intervals.
type Span = (u64, u64);

/// A rule, its name in D-PHY, the lower limits, and the upper one.
type Limits = (Rule, &'static str, &'static [Span], Option<Span>);

const LIMITS: [Limits; 13] = [
    (Rule::Lpx, "LPX", &[(50, 0)], None),
    (Rule::HsPrepare, "HS-PREPARE", &[(40, 4)], Some((85, 6))),
    (Rule::HsZero, "HS-PREPARE + HS-ZERO", &[(145, 10)], None),
    (Rule::HsTrail, "HS-TRAIL", &[(0, 8), (60, 4)], None),
    (Rule::Eot, "EOT", &[], Some((105, 12))),
    (Rule::HsExit, "HS-EXIT", &[(100, 0)], None),
    (Rule::ClkPrepare, "CLK-PREPARE", &[(38, 0)], Some((95, 0))),
    (Rule::ClkZero, "CLK-PREPARE + CLK-ZERO", &[(300, 0)], None),
    (Rule::ClkPre, "CLK-PRE", &[(0, 8)], None),
    (Rule::ClkPost, "CLK-POST", &[(60, 52)], None),
    (Rule::ClkTrail, "CLK-TRAIL", &[(60, 0)], None),
    (Rule::Init, "INIT", &[(100_000, 0)], None),
    (Rule::Wakeup, "WAKEUP", &[(1_000_000, 0)], None),
];

fn span_ps((nanoseconds, uis): Span, ui: Ui) -> f64 {
    (nanoseconds * NS) as f64 + uis as f64 * ui.ps
}

/// Judges times against the measured UI, and keeps their extremes.
#[derive(Clone, Debug, Default)]
pub(super) struct Times {
    pub rate: Rate,
    /// How far a time in a capture may be from the truth.
    pub resolution_ps: u64,
    extremes: [Option<(f64, f64)>; LIMITS.len()],
}

impl Times {
    /// Zero until two byte periods have come.
    pub fn ui(&self) -> Ui {
        self.rate.ui().unwrap_or_default()
    }

    /// Judges the time that `rule` limits, on a lane counted as in [`super::LanePins`].
    pub fn judge(&mut self, rule: Rule, lane: usize, from_ps: f64, to_ps: f64, report: &mut Report) {
        let Some(index) = LIMITS.iter().position(|limit| limit.0 == rule) else { return };
        let ((_, name, lower, upper), ui, took) = (LIMITS[index], self.ui(), (to_ps - from_ps).max(0.0));
        let (least, greatest) = self.extremes[index].unwrap_or((took, took));
        self.extremes[index] = Some((least.min(took), greatest.max(took)));

        // Both ends are rounded. An end inside a byte, and a limit in UI, also carry the error of the measured UI.
        let inside_byte = matches!(rule, Rule::HsZero | Rule::HsTrail | Rule::Eot)
            || matches!(rule, Rule::ClkZero | Rule::ClkPre | Rule::ClkPost | Rule::ClkTrail);
        let rounding_ps = 1.0 + self.resolution_ps as f64;
        let slack = |span: Span| rounding_ps + (span.1 + if inside_byte { 8 } else { 0 }) as f64 * ui.error_ps;
        let short = lower.iter().find(|&&span| took <= span_ps(span, ui) - slack(span)).map(|&span| (span, "least"));
        let long = upper.filter(|&span| (ui.ps > 0.0 || span.1 == 0) && took >= span_ps(span, ui) + slack(span));
        if let Some((span, side)) = short.or(long.map(|span| (span, "most"))) {
            let ([took, limit], lane) = ([took, span_ps(span, ui)].map(|ps| ps / NS as f64), lane_name(lane));
            let detail = format_args!("{name} was {took:.3} ns on {lane}; it must be at {side} {limit:.3} ns");
            report.violate(to_ps as u64, rule, detail);
        }
    }

    /// Takes the rate of `other`, and its extremes of the times that have not occurred here.
    pub fn adopt(&mut self, other: &Times) {
        self.rate = other.rate.clone();
        self.extremes = std::array::from_fn(|index| self.extremes[index].or(other.extremes[index]));
    }

    pub fn measured(&self) -> Vec<PhyTime> {
        let whole = |span| span_ps(span, self.ui()).round() as u64;
        let time = |(&(_, name, lower, upper), extremes): (&Limits, Option<(f64, f64)>)| {
            extremes.map(|(least, greatest)| PhyTime {
                name,
                least_ps: least.round() as u64,
                greatest_ps: greatest.round() as u64,
                min_ps: lower.iter().copied().map(whole).max(),
                max_ps: upper.map(whole),
            })
        };
        LIMITS.iter().zip(self.extremes).filter_map(time).collect()
    }
}

pub(super) const CLOCK_LANE: usize = 4;

pub(super) fn lane_name(lane: usize) -> &'static str {
    ["lane 0", "lane 1", "lane 2", "lane 3", "the clock lane"][lane]
}
