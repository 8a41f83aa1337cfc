//! DCS commands. GDOJ049FHP sections 5, 9.1 and 9.4.

use super::Chip;
use super::registers::Memory;
use crate::{Command, Rule};

const SOFT_RESET: u8 = 0x01;
const SLEEP_IN: u8 = 0x10;
const SLEEP_OUT: u8 = 0x11;
const DISPLAY_OFF: u8 = 0x28;
const DISPLAY_ON: u8 = 0x29;
const TEARING_OFF: u8 = 0x34;
const IDLE_OFF: u8 = 0x38;
const IDLE_ON: u8 = 0x39;

impl Chip {
    pub(super) fn take_command(&mut self, command: &Command) {
        if !self.sheet.takes_dcs {
            return self.warn("command", "a write on the link was ignored: the datasheet describes none");
        }
        if self.sheet.i2c.is_some() && self.options.im0_high {
            return self.violate(Rule::CommandPort, "a command came on the link while IM0 was high");
        }
        if !self.admits(command.time_ps) {
            return;
        }
        if !command.low_power {
            self.judge_lanes();
        }
        if !matches!(command.data_type, 0x05 | 0x15 | 0x39) {
            self.warn(
                "generic",
                "a generic write was taken as DCS, which is the only kind that the datasheet describes",
            );
        }
        let Some((&code, parameters)) = command.bytes.split_first() else { return };
        let first = u16::from(code) << 8;
        if self.is_action(code) {
            return self.act(code);
        }
        if parameters.is_empty() {
            self.warn_register(
                None,
                first,
                format!("{code:02X}h came without parameters, which the datasheet does not describe"),
            );
        }
        for (index, &value) in (0..=0xFF).zip(parameters) {
            self.write_register(first | index, value);
        }
        self.end_command(code);
    }

    pub(super) fn is_action(&self, code: u8) -> bool {
        let actions = [SOFT_RESET, SLEEP_IN, SLEEP_OUT, DISPLAY_OFF, DISPLAY_ON, TEARING_OFF, IDLE_OFF, IDLE_ON];
        self.sheet.takes_dcs && actions.contains(&code)
    }

    /// Carries out a command that has no parameters, if `code` is one.
    pub(super) fn act(&mut self, code: u8) {
        if !self.is_action(code) {
            return;
        }
        self.end_flip();
        let memory = &mut self.memory;
        match code {
            SOFT_RESET => *memory = Memory::default(),
            SLEEP_IN if memory.awake => (memory.awake, memory.slept_ps) = (false, Some(self.now_ps)),
            SLEEP_OUT if !memory.awake => (memory.awake, memory.awake_frames) = (true, 0),
            DISPLAY_OFF | DISPLAY_ON => memory.display_on = code == DISPLAY_ON,
            IDLE_OFF | IDLE_ON => memory.idle = code == IDLE_ON,
            _ => {}
        }
        memory.unknown.sleep &= !matches!(code, SLEEP_IN | SLEEP_OUT);
        memory.unknown.display &= !matches!(code, DISPLAY_OFF | DISPLAY_ON);
        self.follow_light(self.now_ps);
    }

    /// What 0Ah reads. The booster runs whenever the panel is awake.
    pub(super) fn power_mode(&self) -> u8 {
        let Memory { awake, idle, display_on, .. } = self.memory;
        0x08 | (0x90 * u8::from(awake)) | (0x40 * u8::from(idle)) | (0x04 * u8::from(display_on))
    }
}
