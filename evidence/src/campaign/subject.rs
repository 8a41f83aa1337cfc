//! A design under test, and the two ways to run it.

use anyhow::{Result, ensure};
use eyebox_hdl::Design;
use eyebox_models::SteadyVideo;
use eyebox_panels::{Panel, Request, Transport};
use eyebox_sim::{Bench, ControlCore, Ending, Excused, Injection, Model, Report, VerilatedCore};
use eyebox_toolchain::Toolchain;

use super::survey::Survey;
use crate::replay::{record_video, slowest_design};

pub struct Subject {
    /// The options of `eyebox sim` that give this design.
    pub options: String,
    pub design: Design,
    pub survey: Survey,
    /// A run of the whole core without faults, at the usual control clock.
    sound: Report,
    video: SteadyVideo,
    control: ControlCore,
}

/// How one run ended.
#[derive(Debug, PartialEq)]
pub struct Verdict {
    pub ending: Ending,
    pub fault: Option<&'static str>,
    pub power_ups: u32,
    /// From the last start or end of a fault until the driver was at rest.
    pub took_ps: u64,
    pub excused: Vec<Excused>,
    pub problems: Vec<String>,
}

/// The panel as it is by default, and over I2C if that is another way to command it.
pub fn variants(panel: &Panel) -> Vec<(Panel, Option<&'static str>)> {
    let plan = Request::new(panel.clone()).plan().expect("a built-in panel has a default plan");
    let is_dcs = plan.sequence.script().is_some_and(|script| script.transport == Transport::Dcs);
    [None].into_iter().chain(is_dcs.then_some(Some("i2c"))).map(|commands| (panel.clone(), commands)).collect()
}

impl Subject {
    pub fn new(panel: &Panel, commands: Option<&str>, toolchain: &Toolchain) -> Result<Self> {
        let mut request = Request::new(panel.clone());
        request.settings.extend(commands.map(|port| ("commands".to_owned(), port.to_owned())));
        let usual = Design::new(&request.plan()?)?;
        let engine = VerilatedCore::compile(&usual, toolchain)?.start();
        let mut bench = Bench::new(engine, usual.plan(), Model::for_plan(usual.plan()));
        let video = record_video(&mut bench)?;
        let sound = bench.run(&|_| {}).report;
        ensure!(sound.passed(), "{} fails without a fault: {:?}", panel.name(), sound.problems());

        let design = slowest_design(&request)?;
        let mhz = design.plan().clocks.ctrl_hz / 1_000_000;
        let setting = commands.map(|port| format!(" --set commands={port}")).unwrap_or_default();
        let mut subject = Self {
            options: format!("--panel {}{setting} --ctrl-clock {mhz}MHz", panel.name()),
            control: ControlCore::compile(&design, toolchain)?,
            survey: Survey::default(),
            design,
            sound,
            video,
        };
        subject.survey = Survey::take(|faults| subject.report_fast(faults))?;
        Ok(subject)
    }

    fn report_fast(&self, faults: &[Injection]) -> Report {
        let mut bench = Bench::replaying(&self.control, &self.video);
        bench.run_injected(faults, &self.sound, &|| self.control.start(), &|_| {}).report
    }

    /// The control domain alone, with replayed video.
    pub fn run_fast(&self, faults: &[Injection]) -> Verdict {
        Verdict::of(self.report_fast(faults))
    }

    /// As `eyebox sim --inject` does.
    pub fn run_pin_by_pin(&self, faults: &[Injection]) -> Result<Verdict> {
        let (core, plan) = (VerilatedCore::compile(&self.design, &Toolchain::default())?, self.design.plan());
        let mut bench = Bench::new(core.start(), plan, Model::for_plan(plan));
        Ok(Verdict::of(bench.run_injected(faults, &self.sound, &|| core.start(), &|_| {}).report))
    }
}

impl Verdict {
    fn of(report: Report) -> Self {
        let trial = report.injected.expect("faults were injected");
        let last_ps = trial.faults.iter().filter_map(|fault| fault.end_ps.or(fault.start_ps)).max().unwrap_or(0);
        Self {
            ending: trial.ending,
            fault: report.fault.map(|fault| fault.name),
            power_ups: trial.power_ups,
            took_ps: trial.ending_ps.saturating_sub(last_ps),
            excused: trial.excused,
            problems: trial.problems,
        }
    }
}
