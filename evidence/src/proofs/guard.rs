//! No write on the wire breaks a rule of the panel's file.

use anyhow::{Context, Result};
use eyebox_panels::Transport;

use super::Subject;
use super::check::{Bench, Check};
use super::modules::Modules;
use super::rules::Rules;
use super::witness::memory_that_sends;

/// All of the soft core's state that a proof keeps. Its instructions and its data may be anything, in every cycle.
const CPU: [&str; 3] = ["control$cpu$reading", "control$cpu$executing", "control$cpu$accumulator"];
const PROGRAM: &str = "control$cpu$code$0";
/// What it needs besides to follow a program.
const SEQUENCER: [&str; 3] = [PROGRAM, "control$cpu$pc", "control$cpu$in_second_bank"];
const POWER: &str = "control$power";
const CONTROLLER: &str = "control$i2c$0$bus";
const DCS_PORT: &str = "control$dcs$0";
const PACKET_BUFFER: &str = "control$dcs$0$buffer";
const GATES: &str = "gates$0";

/// Longer than any witness takes.
const WITNESS_CYCLES: u32 = 10_000;
const DCS_LONG_WRITE: u8 = 0x39;

pub fn checks(subject: &Subject) -> Result<Vec<Check>> {
    let rules = Rules::of(&subject.plan);
    let (guard, address_bytes, value_bytes) = match subject.plan.sequence.script().map(|script| script.transport) {
        None => ("control$i2c$0$guard$0", 1, 1),
        Some(Transport::I2c) => ("control$i2c$0$wide_guard$0", 2, 1),
        Some(Transport::I2cWideData) => ("control$i2c$0$wide_guard$0", 2, 2),
        Some(Transport::Dcs) => return Dcs { subject, rules }.checks(),
    };
    I2c { subject, rules, guard, address_bytes, value_bytes }.checks()
}

/// A write to a guarded register that its rule allows, and one that a rule forbids.
fn allowed_and_forbidden(rules: &Rules) -> Result<[(u16, u8); 2]> {
    let find = |is_allowed| rules.find(|address, value| rules.allows(address, value) == is_allowed);
    Ok([find(true).context("no rule allows a value")?, find(false).context("no rule forbids a value")?])
}

struct I2c<'a> {
    subject: &'a Subject,
    rules: Rules,
    guard: &'static str,
    address_bytes: usize,
    value_bytes: usize,
}

impl I2c<'_> {
    fn checks(&self) -> Result<Vec<Check>> {
        let core = &self.subject.core;
        let guard = core.clone().keeping(&[&CPU[..], &[self.guard]].concat())?;
        let lenient = guard.clone().broken(self.guard, " & ~forbidden", "")?;
        // This half needs no rules, so one proof serves every panel with the same bus.
        let controller = self.bench_with(&core.clone().keeping(&[CONTROLLER])?, &Rules::default());
        let [(register, value), _] = allowed_and_forbidden(&self.rules)?;
        let allowed_write = self.writing(register, &[value])?;
        Ok(vec![
            self.bench(&guard).flag("GUARD").proves("the controller gets only allowed writes"),
            controller.flag("CONTROLLER").induction(4).proves("the target stores only what was given"),
            self.witness(&allowed_write).flag("CONTROLLER").reaches("a guarded register is written"),
            self.bench(&lenient).flag("GUARD").catches("a guard that ignores its rules"),
            self.burst()?,
            self.falsified_bit()?,
        ])
    }

    /// Writes a free register, and goes on into a guarded one. The first value is the free register's number, since
    /// the narrow guard, once broken, takes it for the next address.
    fn burst(&self) -> Result<Check> {
        let follows_free = |address| address > 0 && self.rules.rule(address - 1).is_none();
        let found = self.rules.find(|address, value| follows_free(address) && !self.rules.allows(address, value));
        let (address, value) = found.context("no guarded register follows a free one")?;
        let state = if self.address_bytes == 1 { "position$d = Position" } else { "place$d = Place" };
        let core = self.writing(address - 1, &[(address - 1).to_le_bytes()[0], value])?;
        let core = core.broken(self.guard, &format!("{state}$Nothing"), &format!("{state}$Value"))?;
        Ok(self.witness(&core).catches("a guard that lets a burst run on"))
    }

    fn falsified_bit(&self) -> Result<Check> {
        let free = (0..=u8::MAX).map(u16::from).find(|&address| self.rules.rule(address).is_none());
        let core = self.writing(free.context("every register is guarded")?, &[0xFF])?;
        let core = core.broken(CONTROLLER, "if (disturbed)", "if (1'b0)")?;
        Ok(self.witness(&core).flag("CONTROLLER").flag("SPOILS").catches("a controller that ignores a falsified bit"))
    }

    /// The core, with a program that sends `values` to `register` in one transfer.
    fn writing(&self, register: u16, values: &[u8]) -> Result<Modules> {
        let Subject { plan, core, .. } = self.subject;
        let last_bytes = |word: u16, count| word.to_be_bytes().into_iter().skip(2 - count);
        let mut bytes = vec![plan.sequence.bus.address << 1];
        bytes.extend(last_bytes(register, self.address_bytes));
        bytes.extend(values.iter().flat_map(|&value| last_bytes(value.into(), self.value_bytes)));
        let core = core.clone().keeping(&[&CPU[..], &SEQUENCER, &[POWER, self.guard, CONTROLLER]].concat())?;
        core.with_body(PROGRAM, &memory_that_sends(plan, 0, &bytes)?)
    }

    fn witness(&self, core: &Modules) -> Bench {
        self.bench(core).directed(WITNESS_CYCLES)
    }

    fn bench(&self, core: &Modules) -> Bench {
        self.bench_with(core, &self.rules)
    }

    fn bench_with(&self, core: &Modules, rules: &Rules) -> Bench {
        let bench = Bench::new("i2c.sv", core.verilog() + &rules.verilog());
        bench.define("ADDRESS_BYTES", self.address_bytes).define("VALUE_BYTES", self.value_bytes)
    }
}

struct Dcs<'a> {
    subject: &'a Subject,
    rules: Rules,
}

impl Dcs<'_> {
    fn checks(&self) -> Result<Vec<Check>> {
        let [allowed, forbidden] = allowed_and_forbidden(&self.rules)?;
        let core = Self::reduce(self.subject.core.clone(), &[])?;
        let open_gates = core.clone().broken(GATES, "(link_lp_p & link_lp_n)", "link_lp_p")?;
        let lenient = self.subject.core.clone().broken(PACKET_BUFFER, " | ~rules$allows", "")?;
        Ok(vec![
            self.bench(&core).induction(3).proves("each command on lane 0 is one allowed packet"),
            self.witness(self.subject.core.clone(), allowed)?.reaches("a guarded parameter is written"),
            self.witness(lenient, forbidden)?.catches("a guard that ignores its rules"),
            self.bench(&open_gates).catches("gates that let the link begin a command"),
        ])
    }

    fn reduce(core: Modules, more: &[&str]) -> Result<Modules> {
        let core = core.keeping(&[&CPU[..], &[POWER, DCS_PORT, GATES], more].concat())?;
        core.with_two_words(&format!("{PACKET_BUFFER}$bytes"), 8, 8)
    }

    /// Runs a program whose last parameter is `value`. The ones before it are allowed, if any value is.
    fn witness(&self, core: Modules, (address, value): (u16, u8)) -> Result<Bench> {
        let [code, index] = address.to_be_bytes();
        let filler = |address| (0..=u8::MAX).find(|&value| self.rules.allows(address, value)).unwrap_or(0);
        let bytes: Vec<_> = [code].into_iter().chain((address & 0xFF00..address).map(filler)).chain([value]).collect();
        let program = memory_that_sends(&self.subject.plan, DCS_LONG_WRITE, &bytes)?;
        let core = Self::reduce(core, &SEQUENCER)?.with_body(PROGRAM, &program)?;
        Ok(self.bench(&core).directed(WITNESS_CYCLES).define("SLOT", u16::from(index) + 1))
    }

    fn bench(&self, core: &Modules) -> Bench {
        Bench::new("dcs.sv", core.verilog() + &self.rules.verilog())
    }
}
