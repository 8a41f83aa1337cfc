//! DCS commands as low-power data on lane 0. It all runs on the control clock, so it works without the video clock.
//!
//! ```text
//!   cpu ---> guard and buffer ---> header, ECC, CRC ---> escape mode ---> escape_p, escape_n
//! ```
//!
//! The firmware gives only a data type, a command and its parameters. Logic makes the rest, so no program can hide a
//! second packet behind the first, or have the panel's error correction change a byte that the guard has passed.

mod buffer;
mod escape;
mod serialiser;
#[cfg(test)]
mod tests;
mod timing;

use eyebox_panels::WriteRule;
use rust_hdl::prelude::*;

use crate::step::Parts;
use buffer::PacketBuffer;
use escape::EscapeMode;
use serialiser::Serialiser;
pub(super) use timing::EscapeTiming;
pub use timing::check_live_commands;

/// Sends one packet at a time: at once while the link is disabled, and otherwise in its next window.
#[derive(LogicBlock, Parts)]
pub(super) struct DcsPort {
    pub clock: Signal<In, Clock>,
    /// While 0, the lane is in LP-11 and a packet is dropped.
    pub awake: Signal<In, Bit>,
    /// One-cycle strobe; ignored while `busy`.
    pub request: Signal<In, Bit>,
    /// The argument of the firmware's bus port.
    pub command: Signal<In, Bits<3>>,
    /// Steady from the cycle before `request`.
    pub to_send: Signal<In, Bits<8>>,
    /// From the cycle after a packet is ended until the lane is back in LP-11.
    pub busy: Signal<Out, Bit>,
    /// The last packet was not sent.
    pub refused: Signal<Out, Bit>,
    /// It must not rise while `busy`.
    pub link_enable: Signal<In, Bit>,
    /// Toggles as a window opens. Asynchronous.
    pub window: Signal<In, Bit>,
    pub escape_p: Signal<Out, Bit>,
    pub escape_n: Signal<Out, Bit>,
    /// Lane 0 must show those two levels, whatever the link does.
    pub escaping: Signal<Out, Bit>,
    buffer: PacketBuffer,
    serialiser: Serialiser,
    lane: EscapeMode,
}

impl DcsPort {
    pub fn new(rules: &[WriteRule<u16>], timing: EscapeTiming) -> Self {
        Self {
            clock: Signal::default(),
            awake: Signal::default(),
            request: Signal::default(),
            command: Signal::default(),
            to_send: Signal::default(),
            busy: Signal::default(),
            refused: Signal::default(),
            link_enable: Signal::default(),
            window: Signal::default(),
            escape_p: Signal::default(),
            escape_n: Signal::default(),
            escaping: Signal::default(),
            buffer: PacketBuffer::new(rules, timing.window_bytes),
            serialiser: Serialiser::new(),
            lane: EscapeMode::new(timing.state_cycles),
        }
    }
}

impl Logic for DcsPort {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, buffer, serialiser, lane);
        self.buffer.request.next = self.request.val() & !self.lane.busy.val();
        self.buffer.command.next = self.command.val();
        self.buffer.to_send.next = self.to_send.val();
        self.buffer.needs_window.next = self.link_enable.val();
        self.buffer.address.next = self.serialiser.address.val();
        self.refused.next = self.buffer.refused.val();

        self.serialiser.start.next = self.buffer.send.val();
        self.serialiser.take.next = self.lane.take.val();
        self.serialiser.data_type.next = self.buffer.data_type.val();
        self.serialiser.is_long.next = self.buffer.is_long.val();
        self.serialiser.length.next = self.buffer.length.val();
        self.serialiser.stored.next = self.buffer.stored.val();

        self.lane.awake.next = self.awake.val();
        self.lane.start.next = self.buffer.send.val();
        self.lane.needs_window.next = self.link_enable.val();
        self.lane.window.next = self.window.val();
        self.lane.data.next = self.serialiser.data.val();
        self.lane.done.next = self.serialiser.done.val();
        self.busy.next = self.lane.busy.val();
        self.escape_p.next = self.lane.positive.val();
        self.escape_n.next = self.lane.negative.val();
        self.escaping.next = self.lane.has_lane.val();
    }
}
