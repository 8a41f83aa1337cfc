//! Runs a program and its mutants, each on the cheapest engine that is sound for it.

use std::collections::hash_map::{Entry, HashMap};

use anyhow::{Result, ensure};
use eyebox_hdl::Design;
use eyebox_models::SteadyVideo;
use eyebox_panels::{Plan, Sequence};
use eyebox_sim::{Bench, ControlCore, Model, VerilatedCore};
use eyebox_toolchain::Toolchain;

use super::mutation::{Mutant, Operator};
use super::observation::{Observation, observe};
use super::programs::{Program, unguarded};
use super::verdict::Verdict;
use crate::replay::{record_video, slowest_design};

/// Sets trials up, and records each kind of video only once.
#[derive(Default)]
pub struct Laboratory {
    toolchain: Toolchain,
    recordings: HashMap<(&'static str, Option<String>, Option<String>), SteadyVideo>,
}

/// A program on one engine, and what it does unchanged.
pub struct Trial<'a> {
    rig: Rig<'a>,
    reference: Observation,
}

struct Rig<'a> {
    toolchain: &'a Toolchain,
    program: Program,
    plan: Plan,
    /// With this, the control domain runs alone.
    replayed: Option<SteadyVideo>,
}

/// A replay keeps time only to within a frame, which a wrong or missing write does not need and a delay does.
///
/// The compensation's delay is of seconds.
pub fn needs_pins(program: &Program, mutant: &Mutant) -> bool {
    mutant.operator == Operator::Cut && !program.is_compensating
}

/// A wait of one tick is the firmware's shortest, so to cut it changes nothing.
pub fn is_same_firmware(plan: &Plan, sequence: &Sequence) -> Result<bool> {
    let mut changed = plan.clone();
    changed.sequence = sequence.clone();
    let (original, changed) = (eyebox_firmware::generate(plan)?, eyebox_firmware::generate(&changed)?);
    Ok(changed.words() == original.words() && changed.tables() == original.tables())
}

impl Laboratory {
    /// The whole core, as `eyebox sim` runs it.
    pub fn pin_by_pin(&mut self, program: &Program) -> Result<Trial<'_>> {
        let plan = unguarded(program.request()?.plan()?);
        Trial::new(Rig { toolchain: &self.toolchain, program: *program, plan, replayed: None })
    }

    /// The control domain, with video that was recorded from the whole core.
    pub fn replayed(&mut self, program: &Program) -> Result<Trial<'_>> {
        let (video, request) = (self.video(program)?, program.request()?);
        let plan = unguarded(slowest_design(&request)?.plan().clone());
        Trial::new(Rig { toolchain: &self.toolchain, program: *program, plan, replayed: Some(video) })
    }

    fn video(&mut self, program: &Program) -> Result<SteadyVideo> {
        let request = program.plain_request()?;
        let plan = request.plan()?;
        Ok(match self.recordings.entry((program.panel(), request.mode, request.format)) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(place) => {
                let core = VerilatedCore::compile(&Design::new(&plan)?, &self.toolchain)?;
                place.insert(record_video(&mut Bench::new(core.start(), &plan, Model::for_plan(&plan)))?).clone()
            }
        })
    }
}

impl<'a> Trial<'a> {
    fn new(rig: Rig<'a>) -> Result<Self> {
        Ok(Self { reference: rig.run_unchanged(None)?, rig })
    }

    pub fn judge(&self, mutant: &Mutant) -> Result<Verdict> {
        if is_same_firmware(&self.rig.plan, &mutant.sequence)? {
            return Ok(Verdict::Equivalent);
        }
        let slowed = mutant.slow_rail.map(|rail| self.rig.run_unchanged(Some(rail))).transpose()?;
        let reference = slowed.as_ref().unwrap_or(&self.reference);
        let seen = self.rig.run(&mutant.sequence, mutant.slow_rail)?;
        let verdict = Verdict::of(&seen, reference);
        let is_idle = verdict == Verdict::Survived && seen.writes == reference.writes;
        ensure!(!is_idle || mutant.operator == Operator::Cut, "the change never reached the panel");
        Ok(verdict)
    }
}

impl Rig<'_> {
    fn run_unchanged(&self, slow_rail: Option<usize>) -> Result<Observation> {
        let seen = self.run(&self.plan.sequence, slow_rail)?;
        ensure!(seen.violation.is_none(), "the unchanged program breaks a rule: {:?}", seen.violation);
        ensure!(seen.looks.len() == self.program.looks.len(), "the unchanged program does not light the panel");
        Ok(seen)
    }

    fn run(&self, sequence: &Sequence, slow_rail: Option<usize>) -> Result<Observation> {
        let mut plan = self.plan.clone();
        plan.sequence = sequence.clone();
        let (design, program) = (Design::new(&plan)?, &self.program);
        match &self.replayed {
            Some(video) => observe(
                Bench::replaying(&ControlCore::compile(&design, self.toolchain)?, video),
                &plan,
                program,
                slow_rail,
            ),
            None => {
                let core = VerilatedCore::compile(&design, self.toolchain)?;
                observe(Bench::new(core.start(), &plan, Model::for_plan(&plan)), &plan, program, slow_rail)
            }
        }
    }
}
