//! The programs that are mutated.

use anyhow::{Context, Result};
use eyebox_panels::{Control, Panel, Plan, Request, Step};

use super::mutation::{Mutant, compensation_mutants, mutants};

/// One generated program.
#[derive(Clone, Copy)]
pub struct Program {
    /// The panel's name, and then what tells its programs apart.
    pub name: &'static str,
    /// Options, as `KEY=VALUE`, that give an earlier program.
    base: &'static str,
    /// Options on top. If there are any, only the writes and delays that they add or change are mutated.
    variation: &'static str,
    /// The lit frames at which the glass is looked at. Several are spread evenly over a round of timed movement.
    pub looks: &'static [u64],
    /// Only the temperature compensation is mutated.
    pub is_compensating: bool,
}

const fn program(name: &'static str, base: &'static str, variation: &'static str) -> Program {
    Program { name, base, variation, looks: &[1], is_compensating: false }
}

const VGA: &str = "mode=640x480@60";
const PAL: &str = "mode=576i format=bt656";
const PATTERN: &str = "test-pattern=200,100,50";
const I2C: &str = "commands=i2c";
/// A move at each frame of 60 Hz.
const MOVEMENT: &str = "movement=hv movement-range=2 movement-interval=0.017";
const DCS_SETTINGS: &str = "mode=960x540@25 stretch=on flip=v shift=6,-4 pwm=300 idle=on";

pub const PROGRAMS: &[Program] = &[
    program("gz061pbc01", "", ""),
    program("gz061pbc01 small", "", VGA),
    program(
        "gz061pbc01 settings",
        VGA,
        "flip=h shift=2,-3 brightness=300 contrast=0.75 digital-brightness=8 temperature-compensation=off",
    ),
    program("gz061pbc01 stretch", VGA, "stretch=on"),
    Program { looks: &[1, 2, 3, 4], ..program("gz061pbc01 movement", VGA, MOVEMENT) },
    program("gz061pbc01 pattern", VGA, PATTERN),
    program("gz061pbc01 bt656", "", PAL),
    program("xga039hw06c", "", ""),
    program("xga039hw06c small", "", VGA),
    program(
        "xga039hw06c settings",
        VGA,
        "flip=v shift=2,-3 brightness=300 contrast=0.75 digital-brightness=8 temperature-compensation=off",
    ),
    program("xga039hw06c pattern", VGA, PATTERN),
    program("xga039hw06c bt656", "", PAL),
    program("dsb-2270-s000", "", ""),
    program(
        "dsb-2270-s000 settings",
        "",
        "format=ycbcr444 flip=hv shift=2,-3 pwm=128 contrast=0.75 digital-brightness=8 register.A8=40",
    ),
    Program { looks: &[1, 2, 3, 4], ..program("dsb-2270-s000 movement", "", MOVEMENT) },
    program("dsb-2270-s000 pattern", "", PATTERN),
    program("dsb-2270-s000 bt656", "", PAL),
    // After 4 s, by when the compensation has written.
    Program { looks: &[240], is_compensating: true, ..program("dsb-2270-s000 warm", "", "") },
    program("gz065pkc01", "", ""),
    program("gz065pkc01 small", "", VGA),
    program("gz065pkc01 settings", VGA, "flip=v shift=8,-4 contrast=0.75 digital-brightness=8"),
    // Its shortest interval is 64 frames.
    Program {
        looks: &[1, 65],
        ..program("gz065pkc01 movement", VGA, "movement=h movement-range=1 movement-interval=1.07")
    },
    program("gz065pkc01 pattern", VGA, PATTERN),
    program("gdoj049fhp", "", ""),
    program("gdoj049fhp settings", "", DCS_SETTINGS),
    program("gdoj049fhp right", "", "eye=right flip=h"),
    program("gdoj049fhp pattern", "", PATTERN),
    program("gdoj049fhp i2c", I2C, ""),
    program("gdoj049fhp i2c settings", I2C, DCS_SETTINGS),
];

impl Program {
    pub fn panel(&self) -> &'static str {
        self.name.split_once(' ').map_or(self.name, |(panel, _)| panel)
    }

    pub fn request(&self) -> Result<Request> {
        self.request_with(self.options())
    }

    /// For the same video, with no setting that would keep the panel from receiving it.
    pub fn plain_request(&self) -> Result<Request> {
        self.request_with(self.options().filter(|option| option.starts_with("mode=") || option.starts_with("format=")))
    }

    pub fn mutants(&self) -> Result<Vec<Mutant>> {
        let (sequence, bare) = (unguarded(self.request()?.plan()?).sequence, self.commands_without_parameters()?);
        if self.is_compensating {
            return Ok(compensation_mutants(&sequence));
        }
        let mut all = mutants(&sequence, &bare);
        if !self.variation.is_empty() {
            let known = mutants(&self.request_with(self.base.split_whitespace())?.plan()?.sequence, &bare);
            all.retain(|new| !known.iter().any(|old| (&old.name, &old.original) == (&new.name, &new.original)));
        }
        Ok(all)
    }

    /// Over I2C these are padded with a zero, so only the same script over DCS shows which they are.
    fn commands_without_parameters(&self) -> Result<Vec<u16>> {
        let plan = self.request_with(self.options().filter(|option| *option != I2C))?.plan()?;
        let steps = plan.sequence.script().into_iter().flat_map(|it| [&it.setup, &it.show, &it.hide]).flatten();
        let bare = |step: &Step| match step {
            Step::Send(command) if command.values.is_empty() => Some(command.address),
            _ => None,
        };
        Ok(steps.filter_map(bare).collect())
    }

    fn options(&self) -> impl Iterator<Item = &'static str> {
        self.base.split_whitespace().chain(self.variation.split_whitespace())
    }

    /// Nothing is read back, so that the firmware does not catch a mutant itself.
    fn request_with(&self, options: impl Iterator<Item = &'static str>) -> Result<Request> {
        let mut request = Request::new(Panel::named(self.panel())?);
        for option in options.chain(["readback=off"]) {
            match option.split_once('=').with_context(|| format!("`{option}` is not KEY=VALUE"))? {
                ("mode", mode) => request.mode = Some(mode.to_owned()),
                ("format", format) => request.format = Some(format.to_owned()),
                (key, value) => request.settings.push((key.to_owned(), value.to_owned())),
            }
        }
        Ok(request)
    }
}

/// With no write guard and no check of the status, so that every mutant reaches the panel and stays there.
pub fn unguarded(mut plan: Plan) -> Plan {
    match &mut plan.sequence.control {
        Control::Registers(registers) => registers.guard.clear(),
        Control::Script(script) => (script.guard, script.status) = (Vec::new(), None),
    }
    plan
}
