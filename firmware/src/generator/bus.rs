//! Routines for one I2C transfer. NXP UM10204 rev. 7, section 3.1.

use std::time::Duration;

use eyebox_panels::{Sequence, Transport};

use super::state::Shared;
use crate::Fault;
use crate::assembler::{Assembler, Label, Routine};
use crate::isa::{Flag, Input, Operand, Output, TICK, Variable};

/// The longest that one byte may take, stretching included. The specification sets no limit.
const TIME_OUT: Duration = Duration::from_millis(25);
const TIME_OUT_TICKS: u8 = (TIME_OUT.as_nanos() / TICK.as_nanos()) as u8 + 2;

const CLOCKS_PER_BYTE: u32 = 9;

/// Section 3.1.16.
const CLEARING_PULSES: u8 = 9;

/// Both routines leave 0 in the accumulator, or a fault's code. On a stuck bus they do not return.
#[derive(Clone, Copy)]
pub(super) struct Transfers {
    /// The register to read or write.
    pub register: Variable,
    /// Its high byte, if it has one.
    pub register_high: Option<Variable>,
    /// What to write.
    pub value: Variable,
    /// What was read.
    pub data: Variable,
    pub read: Routine,
    pub write: Routine,
}

impl Transfers {
    pub fn define(asm: &mut Assembler, sequence: &Sequence, shared: &Shared) -> Self {
        let (address, transport) = (sequence.bus.address, sequence.script().map(|script| script.transport));
        let has_wide_data = transport == Some(Transport::I2cWideData);
        let register_high = transport.map(|_| asm.variable("register_high"));
        let [register, value, data] = ["register", "value", "data"].map(|name| asm.variable(name));
        let wait = define_wait(asm, shared);
        let reading = Reading::new(asm, wait, sequence.bus.khz, shared.fail);
        let clear = define_clear(asm, wait, reading, shared.fail);
        let finish = define_finish(asm, wait, reading);

        let select = asm.routine("select", "Addresses the panel and [register]. Gives 0 or a fault.", |asm| {
            let end = asm.label("end");
            asm.call(clear).out(Output::BusStart).call(wait);
            asm.load(address << 1).comment(format!("address 0x{address:02X}, to write"));
            send(asm, wait, Fault::NoPanel, end);
            for byte in register_high.into_iter().chain([register]) {
                send(asm.load(byte), wait, Fault::Nack, end);
            }
            asm.load(0).place(end);
        });
        let read = asm.routine("try_read", "Reads [register] into [data]. Gives 0 or a fault.", |asm| {
            let end = asm.label("end");
            asm.call(select).jump_unless(Flag::Zero, end);
            asm.out(Output::BusStart).comment("repeated").call(wait);
            asm.load(address << 1 | 1).comment(format!("address 0x{address:02X}, to read"));
            send(asm, wait, Fault::Nack, end).set(reading.is_open, 1);
            if has_wide_data {
                asm.out(Output::BusReadMore).comment("the high byte is not used").call(wait);
            }
            asm.out(Output::BusRead).call(wait);
            asm.set(data, Input::Bus).load(0).jump_if(Flag::BusNack, end);
            asm.load(Fault::SdaStuck).comment("something acknowledged in our place").place(end).call(finish);
        });
        let write = asm.routine("try_write", "Writes [value] to [register]. Gives 0 or a fault.", |asm| {
            let end = asm.label("end");
            asm.call(select).jump_unless(Flag::Zero, end);
            if has_wide_data {
                send(asm.load(0).comment("the high byte"), wait, Fault::Nack, end);
            }
            asm.load(value).out(Output::BusWrite).call(wait);
            asm.load(Fault::Refused).jump_if(Flag::BusRefused, end);
            asm.load(Fault::Nack).jump_if(Flag::BusNack, end);
            asm.load(0).place(end).call(finish);
        });
        Self { register, register_high, value, data, read, write }
    }

    /// Names the register. A panel with 8-bit addresses has no use for `high`.
    pub fn select<'a>(
        &self,
        asm: &'a mut Assembler,
        high: impl Into<Operand>,
        low: impl Into<Operand>,
    ) -> &'a mut Assembler {
        if let Some(register_high) = self.register_high {
            asm.set(register_high, high);
        }
        asm.set(self.register, low)
    }
}

/// Sends the accumulator. Without an acknowledge, goes to `failed` with `fault`.
fn send(asm: &mut Assembler, wait: Routine, fault: Fault, failed: Label) -> &mut Assembler {
    asm.out(Output::BusWrite).call(wait).load(fault).comment(fault.name()).jump_if(Flag::BusNack, failed)
}

/// A read whose last byte was acknowledged, as it is while SDA is shorted. The target then sends on, and a zero of its
/// own blocks the STOP even after the short has gone.
#[derive(Clone, Copy)]
struct Reading {
    is_open: Variable,
    bytes_left: Variable,
    most_bytes: u8,
    wait: Routine,
    fail: Label,
}

impl Reading {
    fn new(asm: &mut Assembler, wait: Routine, khz: u32, fail: Label) -> Self {
        let [is_open, bytes_left] = ["reading", "bytes_left"].map(|name| asm.variable(name));
        let most_bytes = (TIME_OUT.as_millis() as u32 * khz).div_ceil(CLOCKS_PER_BYTE).try_into().unwrap_or(u8::MAX);
        Self { is_open, bytes_left, most_bytes, wait, fail }
    }

    /// Takes bytes until one goes unacknowledged, with no pause: the target may be counting them from another bit.
    ///
    /// It is inline, because a call would deepen every other.
    fn end<'a>(&self, asm: &'a mut Assembler) -> &'a mut Assembler {
        let ended = asm.label("read_ended");
        asm.load(self.is_open).jump_if(Flag::Zero, ended).set(self.bytes_left, self.most_bytes);
        let more = asm.here("read_on");
        asm.jump_if(Flag::BusNack, ended).out(Output::BusRead).call(self.wait).count_down(self.bytes_left, more);
        asm.load(Fault::SdaStuck).jump(self.fail).place(ended).set(self.is_open, 0)
    }
}

fn define_wait(asm: &mut Assembler, shared: &Shared) -> Routine {
    let (patience, fail) = (asm.variable("patience"), shared.fail);
    asm.routine("bus_wait", "Waits for the I2C controller, and fails if a line stays low.", |asm| {
        let done = asm.label("done");
        asm.load(TIME_OUT_TICKS).comment(format!("at least {TIME_OUT:?}")).store(patience);
        let poll = asm.here("poll");
        asm.jump_unless(Flag::BusBusy, done).jump_unless(Flag::Tick, poll);
        shared.take_tick(asm).count_down(patience, poll);
        // The controller waits for SDA only while SCL is high.
        asm.load(Fault::SclStuck).jump_unless(Flag::Scl, fail).load(Fault::SdaStuck).jump(fail).place(done);
    })
}

fn define_clear(asm: &mut Assembler, wait: Routine, reading: Reading, fail: Label) -> Routine {
    let pulses = asm.variable("pulses");
    asm.routine("bus_clear", "Frees the bus: clocks a target that holds SDA until a STOP succeeds.", |asm| {
        let [stop, held, free] = ["stop", "held", "free"].map(|name| asm.label(name));
        reading.end(asm.call(wait)).set(pulses, CLEARING_PULSES);
        asm.jump_if(Flag::BusOpen, stop).comment("after a time-out").jump_if(Flag::Sda, free);
        let pulse = asm.here("pulse");
        asm.out(Output::BusPulse).call(wait).jump_unless(Flag::Sda, held);
        asm.place(stop).out(Output::BusStop).call(wait).jump_if(Flag::Sda, free);
        asm.place(held).count_down(pulses, pulse).load(Fault::SdaStuck).jump(fail).place(free);
    })
}

fn define_finish(asm: &mut Assembler, wait: Routine, reading: Reading) -> Routine {
    let result = asm.variable("result");
    asm.routine("finish", "Ends a transfer with a STOP, and keeps the accumulator.", |asm| {
        let done = asm.label("done");
        reading.end(asm.store(result)).out(Output::BusStop).call(wait).jump_unless(Flag::BusOpen, done);
        asm.out(Output::BusStop).comment("the first was disturbed").call(wait);
        asm.place(done).load(result);
    })
}
