//! The registers as I2C reaches them: an address byte, then values, with the address counting up.

use super::Chip;
use crate::Rule;
use crate::i2c::{Device, Direction};
use crate::thermometer::SETTLING_PS;

#[derive(Debug)]
pub(super) struct Port {
    address: u8,
    pointer: u8,
    /// Whether the pointer was seen to be set.
    has_pointer: bool,
    awaiting_pointer: bool,
    /// Whether a value has been written or read since the last address byte.
    counted_up: bool,
    /// PCLK cycles that the reload still needed at the last START.
    early_by_clocks: u64,
}

impl Port {
    pub fn new(address: u8) -> Self {
        Self { address, pointer: 0, has_pointer: false, awaiting_pointer: false, counted_up: false, early_by_clocks: 0 }
    }

    fn open(&mut self, direction: Direction) {
        (self.awaiting_pointer, self.counted_up) = (direction == Direction::Write, false);
    }

    pub fn lose_pointer(&mut self) {
        self.has_pointer = false;
    }
}

impl Chip {
    fn next_register(&mut self) -> u8 {
        let register = self.port.pointer;
        self.port.pointer = register.wrapping_add(1);
        if std::mem::replace(&mut self.port.counted_up, true) {
            let detail = format!("{register:02X}H was reached in a burst, which the datasheet does not describe");
            self.report.warn(self.now_ps, register, detail);
        }
        register
    }

    /// The time runs from RESET, as a driver knows nothing of a glitch.
    fn next_read(&mut self) -> u8 {
        let register = self.next_register();
        let is_sensor = self.registers.sheet.temperature.is_some_and(|sensor| sensor.register == register);
        let latest_ps = self.now_ps.saturating_add(self.report.scope.sight.resolution_ps);
        if is_sensor && self.released_ps.is_some_and(|since_ps| latest_ps.saturating_sub(since_ps) < SETTLING_PS) {
            let detail = format!("{register:02X}H was read in the first seconds after reset, before it has settled");
            self.report.warn(self.now_ps, register, detail);
        }
        register
    }
}

impl Device for Chip {
    fn start(&mut self) {
        self.port.early_by_clocks = self.reload_clocks_left();
    }

    fn select(&mut self, address: u8, direction: Direction) -> bool {
        if address != self.port.address {
            return false;
        }
        if !self.is_running() {
            let state = if self.powered { "in reset" } else { "unpowered" };
            self.violate(Rule::AccessInReset, format_args!("the panel was addressed while {state}"));
            return false;
        }
        let early = self.port.early_by_clocks.max(self.reload_clocks_left());
        if early > 0 {
            let detail = format!("the panel was addressed {early} PCLK cycles before the end of its reload");
            self.violate(Rule::AccessInReload, detail);
            return false;
        }
        self.port.open(direction);
        true
    }

    fn write(&mut self, value: u8) {
        if std::mem::take(&mut self.port.awaiting_pointer) {
            (self.port.pointer, self.port.has_pointer) = (value, true);
            return;
        }
        let (address, knew_light) = (self.next_register(), self.knows_light());
        self.registers.write(self.now_ps, address, value, &mut self.report);
        let sheet = &self.registers.sheet;
        if sheet.movement.as_ref().is_some_and(|movement| movement.register == address) {
            self.movement_clock = self.clocks();
        }
        if self.registers.sheet.shapes_video(address) {
            self.reshape();
        }
        self.written_ps = Some(self.now_ps);
        self.follow_light(knew_light);
    }

    fn read(&mut self) -> u8 {
        let address = self.next_read();
        self.registers.get(address)
    }

    fn overhear_address(&mut self, address: u8, direction: Direction, acked: bool) -> bool {
        if address != self.port.address {
            return false;
        }
        if self.is_running() {
            self.judge_unclocked_reload();
        }
        // A refusal that nothing in sight explains may be that of a panel in reset.
        if self.select(address, direction) && !acked && !self.report.scope.sight.reset {
            self.forget();
        }
        self.port.open(direction);
        acked && self.is_running()
    }

    fn overhear_read(&mut self, value: u8) {
        if self.port.has_pointer {
            let address = self.next_read();
            self.learn(address, value);
            self.port.has_pointer = true;
        }
    }
}
