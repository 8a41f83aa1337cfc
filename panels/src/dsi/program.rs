//! Puts a DSI panel's script together, and checks each write against the guard.

use std::collections::BTreeMap;
use std::time::Duration;

use eyebox_input::Refusal;

use super::Description;
use super::picture::{Part, Shown};
use super::settings::Settings;
use super::text::{Steps, send};
use crate::notation::WideAddress;
use crate::sequence::{check_guard_sets, identity_check};
use crate::{Assumption, Command, Format, Mode, Script, StatusCheck, Step, Transport, WriteRule};

/// The write guard watches this many registers of a DSI panel.
const MAX_GUARDED: usize = 32;

/// The commands for one panel, in one mode, with some settings.
pub(super) struct Program<'a> {
    pub panel: &'a Description,
    pub settings: &'a Settings,
    pub transport: Transport,
    pub shown: Shown,
    guard: Vec<WriteRule<u16>>,
    format: Format,
    is_smaller: bool,
}

impl<'a> Program<'a> {
    pub fn new(panel: &'a Description, settings: &'a Settings, mode: &Mode, format: Format) -> Result<Self, Refusal> {
        let rules = panel.registers.iter().filter_map(|(address, own)| own.rule_at(address.0, mode));
        let guard = Vec::from_iter(rules);
        check_guard_sets(&guard)?;
        if guard.len() > MAX_GUARDED {
            let cause = format!("{} registers have limits; the write guard holds {MAX_GUARDED}", guard.len());
            return Err(Refusal::new(cause, "keep the limits that protect the panel, and drop the others"));
        }
        let is_smaller = [mode.width(), mode.height()] != [panel.glass.width_px, panel.glass.height_px].map(u32::from);
        let shown = Shown::new(panel, settings, mode, format)?;
        Ok(Self { panel, settings, transport: settings.options.transport(panel), shown, guard, format, is_smaller })
    }

    pub fn notes(&self) -> &[String] {
        &self.shown.notes
    }

    pub fn shows_source(&self) -> bool {
        !self.shown.has_test_pattern
    }

    pub fn in_force(&self) -> BTreeMap<String, String> {
        self.settings.in_force(self.panel).into_iter().chain(self.shown.values.clone()).collect()
    }

    pub fn assumptions(&self) -> Vec<Assumption> {
        self.settings.assumptions(self.panel, self.format, self.is_smaller)
    }

    /// The vendor's `initial_code` comes after the panel file's, and so overrules it.
    pub fn script(&self, initial_code: Vec<Step>) -> Result<Script, Refusal> {
        let (control, options) = (&self.panel.control, &self.settings.options);
        let reads = self.transport != Transport::Dcs;
        let check = |address: &WideAddress| identity_check(address.0, address, self.panel.registers.get(address));
        let identity = control.identity.iter().filter(|_| reads && options.shared.identify).map(check);
        let status = control.status.as_ref().filter(|_| reads);
        Ok(Script {
            transport: self.transport,
            ready: Duration::from_millis(options.ready_ms.into()),
            identity: identity.collect::<Result<_, _>>()?,
            setup: [self.fixed(&control.setup, "set-up")?, initial_code].concat(),
            show: self.show()?,
            hide: self.hide()?,
            status: status.map(|own| StatusCheck {
                address: own.register.0,
                mask: own.mask,
                value: own.value,
                unless: own.unless.as_ref().map(|unless| unless.0),
            }),
            guard: self.guard.clone(),
        })
    }

    /// It does not depend on what the init script holds, so a host can make it without that file.
    pub fn show(&self) -> Result<Vec<Step>, Refusal> {
        let parts = Vec::from_iter(self.shown.parts.iter().filter(|part| part.is_needed));
        let may_be_awake = self.settings.init_script.is_some();
        let mut steps = if may_be_awake && parts.iter().any(|part| part.asleep) { self.sleep()? } else { Vec::new() };
        steps.extend(self.write(&parts)?);
        steps.extend(self.raw()?);
        steps.extend(self.wake(Some(Step::StartVideo))?);
        Ok(steps)
    }

    pub fn write(&self, parts: &[&Part]) -> Result<Vec<Step>, Refusal> {
        let finished = parts.iter().map(|part| self.finish(part.steps.clone(), &part.meaning, true));
        Ok(finished.collect::<Result<Vec<_>, _>>()?.concat())
    }

    pub fn raw(&self) -> Result<Vec<Step>, Refusal> {
        let steps = self.settings.raw.iter().map(|(address, values)| send(address.0, values.clone()));
        self.finish(steps.collect(), "as given", true)
    }

    /// With `video` between waking and the light. A panel that shows its own pattern asleep gets only that.
    pub fn wake(&self, video: Option<Step>) -> Result<Vec<Step>, Refusal> {
        let (control, frames) = (&self.panel.control, self.panel.power_up.settle_frames);
        if self.shown.stays_asleep {
            return Ok(Vec::from_iter(video));
        }
        let mut steps = self.fixed(&control.wake, "wake")?;
        steps.extend(wait(self.settings.options.wake_ms).into_iter().chain(video));
        steps.extend((frames > 0).then_some(Step::Frames(frames)));
        steps.extend(self.fixed(&control.light, "light on")?);
        Ok(steps)
    }

    /// A power-down may cut a sequence short, and so find another page open.
    fn hide(&self) -> Result<Vec<Step>, Refusal> {
        let end_pattern = self.finish(self.shown.end_pattern.clone(), "end a test pattern", false)?;
        let pages = self.panel.control.pages.as_ref().filter(|_| !end_pattern.is_empty());
        let first_page = pages.map_or(Ok(Vec::new()), |pages| self.fixed(&pages.close, "back to the first page"))?;
        Ok([first_page, end_pattern, self.sleep()?].concat())
    }

    pub fn sleep(&self) -> Result<Vec<Step>, Refusal> {
        let control = &self.panel.control;
        let steps = [self.fixed(&control.dark, "light off")?, self.fixed(&control.sleep, "sleep")?].concat();
        Ok(steps.into_iter().chain(wait(self.panel.power_up.sleep_ms.into())).collect())
    }

    fn fixed(&self, steps: &Steps, meaning: &str) -> Result<Vec<Step>, Refusal> {
        self.finish(steps.0.clone(), meaning, false)
    }

    /// Makes `steps` ready to send, and closes a page that they leave open.
    pub fn finish(&self, mut steps: Vec<Step>, meaning: &str, verify: bool) -> Result<Vec<Step>, Refusal> {
        let is_paged = self.prepare(&mut steps, meaning, verify)?;
        if let Some(pages) = self.panel.control.pages.as_ref().filter(|_| is_paged) {
            let mut close = pages.close.0.clone();
            self.prepare(&mut close, "back to the first page", false)?;
            steps.extend(close);
        }
        Ok(steps)
    }

    /// Checks and names each command, and fits it to the transport. Returns whether a page is open at the end.
    fn prepare(&self, steps: &mut [Step], meaning: &str, verify: bool) -> Result<bool, Refusal> {
        let pages = self.panel.control.pages.as_ref();
        let verify = verify && self.settings.options.shared.readback && self.transport != Transport::Dcs;
        let mut is_paged = false;
        for step in steps {
            let Step::Send(command) = step else { continue };
            self.check(command)?;
            let declared = |address| self.panel.registers.get(&WideAddress(address)).filter(|_| !is_paged);
            if command.purpose.is_empty() {
                let name = declared(command.address).map(|register| format!("{}: ", register.name));
                command.purpose = format!("{}{meaning}", name.unwrap_or_default());
            }
            let is_readable = |(address, _)| declared(address).is_some_and(|register| !register.write_only);
            command.read_back = verify && !command.values.is_empty() && bytes(command).all(is_readable);
            if let Some(open) = pages.map(|pages| pages.open) {
                let written = bytes(command).find(|&(address, _)| address == open.address.0);
                is_paged = written.map_or(is_paged, |(_, value)| open.bits().extract(value) != 0);
            }
            if self.transport != Transport::Dcs {
                command.data_type = None;
                command.values.resize(command.values.len().max(1), 0);
            }
        }
        Ok(is_paged)
    }

    /// Whether the transport can send `command`, and the guard passes it.
    pub fn check(&self, command: &Command) -> Result<(), Refusal> {
        let (first, index) = (WideAddress(command.address), usize::from(command.address & 0xFF));
        if self.transport == Transport::Dcs && index != 0 {
            return Err(Refusal::new(
                format!("{first} is a later parameter of command {:02X}h, which DCS sends whole", first.0 >> 8),
                format!("give all its parameters from {}, or use --set commands=i2c", WideAddress(first.0 & 0xFF00)),
            ));
        }
        if index + command.values.len() > 0x100 {
            let cause = format!("the values from {first} run past {}", WideAddress(first.0 | 0xFF));
            return Err(Refusal::new(cause, "give fewer values"));
        }
        let no_value = command.values.is_empty().then_some((command.address, 0));
        for (address, value) in bytes(command).chain(no_value) {
            let forbids = |rule: &&WriteRule<u16>| rule.address == address && !rule.allowed.contains(&value);
            if let Some(rule) = self.guard.iter().find(forbids) {
                return Err(crate::configuration::forbidden(WideAddress(address), value, &rule.reason));
            }
        }
        Ok(())
    }
}

/// Each value, and its address.
pub(super) fn bytes(command: &Command) -> impl Iterator<Item = (u16, u8)> {
    (command.address..=u16::MAX).zip(command.values.iter().copied())
}

fn wait(ms: u32) -> Option<Step> {
    (ms > 0).then(|| Step::Wait(Duration::from_millis(ms.into())))
}
