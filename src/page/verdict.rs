//! Whether the run passed, and on what evidence.

use eyebox_sim::{Report as Simulation, Violation};
use maud::{Markup, html};

use super::parts::{judged, time};
use crate::report::Report;

/// The result in a word.
#[derive(Clone, Copy)]
pub enum Verdict {
    /// Simulated, and nothing went wrong.
    Passed,
    /// Something went wrong.
    Failed,
    /// Nothing went wrong, but there is no evidence.
    NotSimulated,
}

impl Verdict {
    /// What `report` comes to.
    pub fn of(report: &Report) -> Self {
        match (&report.error, report.simulation.as_ref().map(Simulation::passed)) {
            (Some(_), _) | (_, Some(false)) => Self::Failed,
            (None, Some(true)) => Self::Passed,
            (None, None) => Self::NotSimulated,
        }
    }

    /// As the page says it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Passed => "Passed",
            Self::Failed => "Failed",
            Self::NotSimulated => "NOT SIMULATED",
        }
    }
}

/// The banner, the checks and whatever was broken.
pub fn section(report: &Report) -> Markup {
    let verdict = Verdict::of(report);
    let simulation_failed = report.simulation.as_ref().is_some_and(|found| !found.passed());
    let (class, meaning) = match verdict {
        Verdict::Passed if report.bitstream.is_some() => {
            ("passed", "The design lit the panel's model without breaking a rule, and its bitstream met timing.")
        }
        Verdict::Passed if report.simulation.as_ref().is_some_and(|found| found.injected.is_some()) => {
            ("passed", "Faults were injected. The driver ended rightly, and broke no rule that it could have kept.")
        }
        Verdict::Passed => ("passed", "The design lit the panel's model without breaking a rule."),
        Verdict::Failed if simulation_failed => ("failed", "The simulation failed. Do not use this design on a panel."),
        Verdict::Failed => ("failed", "The run ended with the error below. Do not use its files on a panel."),
        Verdict::NotSimulated => ("doubtful", "The simulation was skipped. This bitstream could damage a panel."),
    };
    html! {
        div.banner.(class) {
            h2 { (verdict.word()) }
            p { (meaning) }
            @if report.no_verify && report.error.is_some() { p { "NOT SIMULATED: the simulation was skipped." } }
            p { strong { "Nothing has run on a physical panel." } " All evidence here is from models and tools." }
        }
        @if let Some(error) = report.error.as_ref().filter(|_| !simulation_failed) { pre { (error) } }
        @let of_lanes = report.lanes.iter().flat_map(|lanes| &lanes.warnings);
        @for warning in report.pad_timing.iter().flat_map(|pads| &pads.warnings).chain(of_lanes) {
            p { span.doubt { "Warning:" } " " (warning) }
        }
        @if let Some(check) = &report.bitstream_check {
            p {
                a href="#bitstream-check" { "The " (check.ran) " against the panel's model" } ": "
                (judged(check.passed, if check.passed { "Passed" } else { "Failed" }))
            }
        }
        @if let Some(found) = &report.simulation { h3 { "The core against the panel's model" } (findings(found)) }
        @if let Some(error) = report.error.as_ref().filter(|_| simulation_failed) {
            details { summary { "The error as it was printed" } pre { (error) } }
        }
    }
}

/// What one simulation found.
pub fn findings(found: &Simulation) -> Markup {
    html! {
        @if !found.violations.is_empty() { (violations(&found.violations)) }
        dl {
            @for (label, text) in crate::inject::story(found) { dt { (label[..1].to_uppercase()) (label[1..]) } dd { (text) } }
            dt { "Rules" }
            dd {
                @match found.violations.len() {
                    0 => (judged(true, "None broken")),
                    count => (judged(false, &format!("{count} broken"))),
                }
            }
            dt { "Light" }
            dd { (judged(found.lit, if found.lit { "Lit for a whole frame" } else { "The panel did not light" })) }
            @if let Some(soak) = &found.soak {
                dt { "Duration" }
                dd {
                    @match soak.interrupted_ps {
                        None => (judged(true, &format!("Stayed lit for {}", crate::soak::describe(soak)))),
                        Some(time_ps) => (judged(false, &format!("Stopped being lit at {}", time(time_ps)))),
                    }
                }
            }
            dt { "Picture" }
            dd { (picture_check(found)) }
            dt { "Power-down" }
            dd { (judged(found.powered_down, if found.powered_down { "In order" } else { "Not in order" })) }
            @for fault in &found.pin_faults { dt { "Pins" } dd { (judged(false, fault)) } }
            @if let Some(fault) = &found.fault {
                dt { "Core" }
                dd {
                    (judged(false, &format!("Fault {} ({})", fault.code, fault.name)))
                    " " (fault.summary) " " (fault.advice)
                }
            }
            dt { "Model" }
            dd {
                @if found.model.generic {
                    span.doubt { "Generic." }
                    " It is derived from the panel file, so it cannot find a mistake in that file."
                } @else {
                    (found.model.name) ", written from its datasheet"
                }
            }
            dt { "Simulated" }
            dd { (time(found.simulated_ps)) " on the " (found.engine) " engine, with every delay at its real length" }
            @for warning in &found.warnings {
                dt { span.doubt { "Warning" } }
                dd { (warning.detail) " (at " (time(warning.time_ps)) ")" }
            }
        }
    }
}

fn violations(violations: &[Violation]) -> Markup {
    html! {
        ol.violations {
            @for violation in violations {
                li {
                    span.bad { "At " (time(violation.time_ps)) } ", " (violation.detail)
                    @if violation.count > 1 { " (" (violation.count) " times in all)" }
                    br;
                    span.quiet { "Section " (violation.section) ": " (violation.rule.summary()) }
                }
            }
        }
    }
}

fn picture_check(found: &Simulation) -> Markup {
    let Some(check) = &found.picture else {
        return match found.picture_unchecked {
            Some(reason) => html! { span.doubt { "Not checked:" } " " (reason) },
            None if found.lit => judged(false, "None was received"),
            None => html! { "Not checked, as the panel did not light" },
        };
    };
    let (width, height) = check.received_size;
    let agreement = match check.tolerance {
        0 => format!("All {width} × {height} pixels equal the source's"),
        steps => format!("All {width} × {height} pixels are within {steps} of the source's, in {}", check.samples),
    };
    check.problem().map_or_else(|| judged(true, &agreement), |problem| judged(false, &problem))
}
