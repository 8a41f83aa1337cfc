//! Models that listen to a capture: each hears what a driver did to another model, which stands for the real panel.

mod bus;
mod dsi;
mod parallel;

use eyebox_models::{EventKind, Options, PanelModel, ParallelPanel, Rule, Sight};

use crate::bench::{Bench, MS, NS};

/// SCL and SDA alone, sampled at 100 MHz.
const I2C: Sight =
    Sight { bus: true, supplies: false, reset: false, video: false, data: false, resolution_ps: 10 * NS };
const WITH_RESET: Sight = Sight { reset: true, ..I2C };
const CONTROL: Sight = Sight { supplies: true, ..WITH_RESET };

/// The changes as an analyser reports them from `from_ps`: the first levels, then each at the next sample.
fn sampled<P: Copy + Default>(wire: &[(u64, P)], from_ps: u64, period_ps: u64) -> Vec<(u64, P)> {
    let mut samples = vec![(from_ps, P::default())];
    for &(time_ps, pins) in wire {
        let sample_ps = from_ps + time_ps.saturating_sub(from_ps).next_multiple_of(period_ps);
        samples.pop_if(|last| last.0 == sample_ps);
        samples.push((sample_ps, pins));
    }
    samples
}

/// A model that has heard the bench's run from `from_ps` on.
fn heard(bench: &Bench, sight: Sight, from_ps: u64) -> ParallelPanel {
    let mut panel = ParallelPanel::new(bench.part.datasheet(), Options::default());
    panel.limit_sight(sight);
    let when = |kind| bench.panel.events().iter().find(|event| event.kind == kind).map(|event| event.time_ps);
    let first_ps = when(EventKind::PclkStarted).filter(|_| sight.video).unwrap_or(u64::MAX);
    let edges_ps =
        (first_ps..=when(EventKind::PclkStopped).unwrap_or(bench.now_ps)).step_by(bench.video.period_ps as usize);
    let mut edges = edges_ps.zip(bench.video.words.iter().cycle()).skip_while(|edge| edge.0 < from_ps).peekable();
    let mut now_ps = from_ps;
    let samples = sampled(&bench.wire, from_ps, sight.resolution_ps);
    let end = (bench.now_ps + sight.resolution_ps, samples[samples.len() - 1].1);
    for (time_ps, pins) in samples.into_iter().chain([end]) {
        while now_ps < time_ps {
            now_ps = time_ps.min(now_ps + MS);
            while let Some((edge_ps, &word)) = edges.next_if(|edge| edge.0 < now_ps) {
                panel.pclk_rise(edge_ps.next_multiple_of(sight.resolution_ps).min(now_ps), word);
                if edges.peek().is_none() {
                    panel.video_levels(now_ps.min(edge_ps + sight.resolution_ps), Default::default());
                }
            }
            panel.advance(now_ps);
        }
        panel.control(time_ps, pins);
    }
    panel
}

fn broken(panel: &impl PanelModel) -> Vec<Rule> {
    let mut rules: Vec<_> = panel.violations().iter().map(|violation| violation.rule).collect();
    rules.sort();
    rules
}

fn unjudged(panel: &impl PanelModel) -> Vec<Rule> {
    panel.unjudged().iter().map(|open| open.rule).collect()
}

fn reason(panel: &impl PanelModel, rule: Rule) -> Option<&'static str> {
    panel.unjudged().iter().find(|open| open.rule == rule).map(|open| open.reason)
}
