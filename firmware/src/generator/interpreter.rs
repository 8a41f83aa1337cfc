//! The routine that runs a script from the tables.

use eyebox_panels::StatusCheck;

use super::bus::Transfers;
use super::registers::Registers;
use super::state::Shared;
use super::waits::Waits;
use crate::Fault;
use crate::assembler::{Assembler, Label, Routine, Table};
use crate::isa::{Flag, Input, Output, Variable};
use crate::script::{Operation, ROUND_TICKS};

/// How a step's values reach the panel.
pub(super) enum Carrier {
    I2c(Transfers, Registers),
    /// Takes the fault of a packet that is refused.
    Dcs(Label),
}

/// An address in the tables.
#[derive(Clone, Copy)]
pub(super) struct Pointer {
    pub page: Variable,
    pub index: Variable,
}

pub(super) struct Interpreter {
    /// Runs from `next` to an end, and leaves `next` behind that.
    pub run: Routine,
    /// It has passed a step before that is carried out, so `run` can go on after a failure.
    pub next: Pointer,
    /// Unless this is 0, `run` goes on even if the panel must go down.
    pub hiding: Variable,
    carrier: Carrier,
}

/// The body of `run`. Each operation ends in a jump to `step`.
struct Operations<'a> {
    shared: &'a Shared,
    waits: &'a Waits,
    step: Label,
    /// Serves the host, and leaves for the power-down if it must.
    attend: Routine,
    /// Gives the script's next byte.
    fetch: Routine,
    operation: Variable,
    first: Variable,
    second: Variable,
    values_left: Variable,
}

impl Interpreter {
    pub fn define(asm: &mut Assembler, shared: &Shared, waits: &Waits, carrier: Carrier) -> Self {
        let [next, at] = ["next", "script"].map(|name| Pointer {
            page: asm.variable(&format!("{name}_page")),
            index: asm.variable(&format!("{name}_index")),
        });
        let [hiding, operation, first, second, values_left] =
            ["hiding", "operation", "first", "second", "values_left"].map(|name| asm.variable(name));
        let attend = asm.routine("attend", "Serves the host. Powers down if it must, unless it already is.", |asm| {
            let done = asm.label("done");
            waits.serve(asm).load(hiding).jump_unless(Flag::Zero, done).call(waits.check).place(done);
        });
        let fetch = asm.routine("fetch", "Gives the next byte of the script.", |asm| {
            asm.load(at.page).out(Output::TablePage).load(at.index).out(Output::TableIndex).add(1).store(at.index);
            carry_into(asm, at.page).load(Input::Table);
        });
        let run = asm.routine("run", "Runs a script, which is listed below the program, to its end.", |asm| {
            let step = asm.here("step");
            asm.call(attend).set(at.page, next.page).set(at.index, next.index);
            for field in [operation, first, second, values_left] {
                asm.call(fetch).store(field);
            }
            asm.set(next.page, at.page).load(at.index).add(values_left).store(next.index);
            carry_into(asm, next.page);
            Operations { shared, waits, step, attend, fetch, operation, first, second, values_left }.all(asm, &carrier);
        });
        Self { run, next, hiding, carrier }
    }

    /// The next `run` starts at the start of `table`.
    pub fn aim<'a>(&self, asm: &'a mut Assembler, table: Table) -> &'a mut Assembler {
        asm.load(table.first_page()).comment(table.name()).store(self.next.page).set(self.next.index, 0)
    }

    /// Fails unless the panel passes `check`. Over DCS there is no way to ask.
    pub fn confirm(&self, asm: &mut Assembler, check: &StatusCheck) {
        if let Carrier::I2c(bus, registers) = &self.carrier {
            let confirmed = asm.label("confirmed");
            if let Some([high, low]) = check.unless.map(u16::to_be_bytes) {
                bus.select(asm, high, low).call(registers.read_once).jump_unless(Flag::Zero, confirmed);
            }
            let [high, low] = check.address.to_be_bytes();
            bus.select(asm, high, low).load(check.value & check.mask).call(registers.confirm).place(confirmed);
        }
    }
}

/// Adds the carry to `high`.
pub(super) fn carry_into(asm: &mut Assembler, high: Variable) -> &mut Assembler {
    let carried = asm.label("carried");
    asm.jump_unless(Flag::Carry, carried).load(high).add(1).store(high).place(carried)
}

impl Operations<'_> {
    /// An operation that the design does not have ends the script.
    fn all(&self, asm: &mut Assembler, carrier: &Carrier) {
        let [wait, frames, video, send] = ["wait", "frames", "start_video", "send"].map(|name| asm.label(name));
        let mut routes = vec![
            (Operation::Wait, wait),
            (Operation::Frames, frames),
            (Operation::StartVideo, video),
            (Operation::Send, send),
        ];
        if let Carrier::I2c(..) = carrier {
            routes.extend([(Operation::SendAndCompare, send), (Operation::Expect, send)]);
        }
        for (operation, handler) in routes {
            asm.load(self.operation).xor(operation as u8).jump_if(Flag::Zero, handler);
        }
        self.wait(asm.ret().place(wait));
        asm.place(frames).load(self.second).call(self.waits.frame_starts).jump(self.step);
        asm.place(video).out(Output::StepUp).comment("the link").out(Output::StepUp).comment("video").jump(self.step);
        match carrier {
            Carrier::I2c(bus, registers) => self.transfers(asm.place(send), bus, registers),
            Carrier::Dcs(failed) => self.packet(asm.place(send), *failed),
        }
    }

    fn wait(&self, asm: &mut Assembler) {
        let due = self.shared.due;
        let poll = asm.set(due, self.second).out(Output::ClearTick).here("poll");
        asm.call(self.attend).jump_unless(Flag::Tick, poll);
        self.shared.take_tick(asm).load(due).jump_unless(Flag::Zero, poll);
        asm.load(self.first).jump_if(Flag::Zero, self.step).add(u8::MAX).store(self.first);
        asm.set(due, ROUND_TICKS).jump(poll);
    }

    /// Leaves for `none` if there is no further value.
    fn count_value<'a>(&self, asm: &'a mut Assembler, none: Label) -> &'a mut Assembler {
        asm.load(self.values_left).jump_if(Flag::Zero, none).add(u8::MAX).store(self.values_left)
    }

    fn transfers(&self, asm: &mut Assembler, bus: &Transfers, registers: &Registers) {
        let [compare, expect, sent] = ["compare", "expect", "sent"].map(|name| asm.label(name));
        let value = asm.here("value");
        bus.select(self.count_value(asm, self.step), self.first, self.second);
        asm.load(self.operation).xor(Operation::SendAndCompare as u8).jump_if(Flag::Zero, compare);
        asm.load(self.operation).xor(Operation::Expect as u8).jump_if(Flag::Zero, expect);
        asm.call(self.fetch).call(registers.write).jump(sent);
        asm.place(compare).call(self.fetch).call(registers.write_verified).jump(sent);
        asm.place(expect).call(self.fetch).call(registers.expect);
        asm.place(sent).load(self.second).add(1).store(self.second);
        carry_into(asm, self.first).call(self.attend).jump(value);
    }

    fn packet(&self, asm: &mut Assembler, failed: Label) {
        let full = asm.label("full");
        self.await_lane(asm).comment("a power-down may have cut the last wait short");
        asm.load(self.second).out(Output::BusStart).comment("the data type");
        let parameter = asm.load(self.first).out(Output::BusWrite).comment("the command").here("parameter");
        self.count_value(asm, full).call(self.fetch).out(Output::BusWrite).jump(parameter);
        asm.place(full).out(Output::BusStop).comment("send it");
        self.await_lane(asm).jump_unless(Flag::BusRefused, self.step).load(Fault::Refused).jump(failed);
    }

    /// This ends within a frame: with a clock the link gives a window, and without one it is disabled.
    fn await_lane<'a>(&self, asm: &'a mut Assembler) -> &'a mut Assembler {
        let poll = asm.here("await_lane");
        self.waits.serve(asm).jump_if(Flag::BusBusy, poll)
    }
}
