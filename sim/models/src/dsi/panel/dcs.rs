//! DCS commands. GDOJ049FHP sections 5, 9.1 and 9.4.

use super::Chip;
use super::registers::Memory;
use crate::dsi::sheet::Functions;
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
            parameters.iter().for_each(|&value| self.judge_needless(first, value));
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

    /// A value came with a command that has no parameters. A 0 is taken for padding.
    pub(super) fn judge_needless(&mut self, address: u16, value: u8) {
        let [code, index] = address.to_be_bytes();
        if (index, value) != (0, 0) {
            let detail = format!("0x{value:02X} came as parameter {index} of {code:02X}h, which has none");
            self.warn_register(None, address, detail);
        }
    }

    /// The panel lights with video.
    pub(super) fn judge_idle_default(&mut self) {
        if self.sheet.functions == Functions::Gdoj049fhp && self.memory.idle.is_none() && !self.memory.unknown.registers
        {
            let detail = "the panel lit without 38h or 39h; section 9.1.2 has idle mode on after reset, and 9.4 off";
            self.warn_misuse(u16::from(IDLE_OFF) << 8, "default", detail);
        }
    }

    /// Carries out a command that has no parameters, if `code` is one.
    pub(super) fn act(&mut self, code: u8) {
        if !self.is_action(code) {
            return;
        }
        self.end_flip();
        self.follow_keyed(None);
        let frame_ps = self.link.protocol.video.closed.as_ref().map_or(0, |frame| frame.period_ps as u64);
        let memory = &mut self.memory;
        match code {
            SOFT_RESET => *memory = Memory::default(),
            SLEEP_IN if memory.awake => {
                (memory.awake, memory.awaits_frame) = (false, memory.awake_frames > 0);
                memory.asleep_ps = self.now_ps.saturating_add(frame_ps);
            }
            SLEEP_OUT if !memory.awake => (memory.awake, memory.awake_frames) = (true, 0),
            DISPLAY_OFF | DISPLAY_ON => memory.display_on = code == DISPLAY_ON,
            IDLE_OFF | IDLE_ON => memory.idle = Some(code == IDLE_ON),
            _ => {}
        }
        memory.unknown.sleep &= !matches!(code, SLEEP_IN | SLEEP_OUT);
        memory.unknown.display &= !matches!(code, DISPLAY_OFF | DISPLAY_ON);
        self.follow_light(self.now_ps);
    }

    /// What 0Ah reads. The booster runs whenever the panel is awake.
    pub(super) fn power_mode(&self) -> u8 {
        let Memory { awake, idle, display_on, .. } = self.memory;
        0x08 | (0x90 * u8::from(awake)) | (0x40 * u8::from(idle == Some(true))) | (0x04 * u8::from(display_on))
    }
}
