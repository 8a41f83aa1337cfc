//! The registers as I2C reaches them: two address bytes, then a value of one byte or two.

use super::Chip;
use crate::Rule;
use crate::i2c::{Device, Direction};

const ADDRESS_BYTES: usize = 2;

#[derive(Debug, Default)]
pub(super) struct Port {
    start_ps: u64,
    pointer: u16,
    /// Whether the pointer was seen to be set.
    has_pointer: bool,
    /// Bytes written since the panel was last addressed.
    written: usize,
    read: usize,
}

impl Chip {
    pub(super) fn value_bytes(&self) -> usize {
        if self.sheet.i2c.is_some_and(|i2c| i2c.wide_data) { 2 } else { 1 }
    }

    fn has_address(&self, address: u8) -> bool {
        let strap = u8::from(self.options.address_pin_high);
        self.sheet.i2c.is_some_and(|i2c| address == i2c.address | strap || Some(address) == i2c.shared_address)
    }

    /// A STOP, or a repeated START.
    pub(super) fn end_segment(&mut self) {
        let written = std::mem::take(&mut self.port.written);
        if written == 1 || !written.saturating_sub(ADDRESS_BYTES).is_multiple_of(self.value_bytes()) {
            let value = self.value_bytes();
            let detail = format!("a write had {written} bytes; the panel takes 2 of address and {value} of value");
            self.violate(Rule::I2cFraming, detail);
        }
    }

    /// The register for a segment's byte of data, counted from 0, and whether that byte is the register's own.
    fn place(&mut self, byte: usize) -> (u16, bool) {
        let (values, own) = (byte / self.value_bytes(), (byte + 1).is_multiple_of(self.value_bytes()));
        let address = self.port.pointer.wrapping_add(values as u16);
        if values > 0 && own {
            self.warn_register(
                None,
                address,
                format!("{address:04X}H was reached in a burst, which the datasheet does not describe"),
            );
        }
        (address, own)
    }
}

impl Device for Chip {
    fn start(&mut self) {
        self.end_segment();
        (self.port.start_ps, self.port.read) = (self.now_ps, 0);
    }

    fn select(&mut self, address: u8, _: Direction) -> bool {
        if !self.has_address(address) {
            return false;
        }
        if self.sheet.takes_dcs && !self.options.im0_high {
            self.violate(Rule::CommandPort, "the panel was addressed by I2C while IM0 was low");
            return false;
        }
        self.admits(self.port.start_ps)
    }

    fn write(&mut self, value: u8) {
        self.port.written += 1;
        let Some(byte) = self.port.written.checked_sub(ADDRESS_BYTES + 1) else {
            self.port.pointer = self.port.pointer << 8 | u16::from(value);
            self.port.has_pointer = self.port.written == ADDRESS_BYTES;
            // A command without parameters needs no value, and ignores one.
            if let (ADDRESS_BYTES, [command, 0]) = (self.port.written, self.port.pointer.to_be_bytes()) {
                self.act(command);
            }
            return;
        };
        match self.place(byte) {
            (address, true) if self.is_action((address >> 8) as u8) => self.judge_needless(address, value),
            (address, true) => self.write_register(address, value),
            (address, false) if value != 0 => {
                self.warn_register(
                    None,
                    address,
                    format!("the value for {address:04X}H had a high byte of 0x{value:02X}"),
                );
            }
            _ => {}
        }
    }

    fn read(&mut self) -> u8 {
        self.port.read += 1;
        let (address, own) = self.place(self.port.read - 1);
        if own { self.read_register(address) } else { 0 }
    }

    fn overhear_address(&mut self, address: u8, direction: Direction, acked: bool) -> bool {
        // A refusal that nothing in sight explains may be that of a panel in reset.
        if self.select(address, direction) && !acked && !self.report.scope.sight.reset {
            self.forget();
        }
        acked && self.has_address(address) && self.is_running()
    }

    fn overhear_read(&mut self, value: u8) {
        self.port.read += 1;
        if let Some((address, true)) = self.port.has_pointer.then(|| self.place(self.port.read - 1)) {
            self.learn(address, value);
        }
    }
}
