//! The serial port of the host link: 8 data bits, no parity, 1 stop bit.

use eyebox_firmware::protocol::BAUD;
use eyebox_input::Refusal;
use rust_hdl::prelude::*;

use crate::bits::Slice;
use crate::step::Parts;

/// Enough for a bit at 100 MHz.
type Count = Bits<10>;

/// A receiver tolerates about twice this, and the host's clock takes a share.
const MAX_RATE_ERROR: f64 = 0.02;
/// Fewer leave too little of a bit on either side of its sample.
const MIN_BIT_CYCLES: u64 = 16;

/// Both directions. Received bytes wait in a ring of 256, so none is lost while the firmware is busy for 22 ms.
/// If more come, the ring starts again, which the frames' checksum catches.
#[derive(LogicBlock, Parts)]
pub(super) struct Uart {
    pub clock: Signal<In, Clock>,
    /// Asynchronous.
    pub rx: Signal<In, Bit>,
    /// One inverter behind a register.
    pub tx: Signal<Out, Bit>,
    /// A byte is waiting.
    pub ready: Signal<Out, Bit>,
    /// That byte, from the cycle after `ready` rises, and two cycles after `take`.
    pub received: Signal<Out, Bits<8>>,
    /// One-cycle strobe, while `ready`: goes on to the next byte.
    pub take: Signal<In, Bit>,
    /// One-cycle strobe, while not `busy`.
    pub send: Signal<In, Bit>,
    pub to_send: Signal<In, Bits<8>>,
    /// Falls as the stop bit begins.
    pub busy: Signal<Out, Bit>,

    receiver: Receiver,
    ring: RAM<Bits<8>, 8>,
    head: DFF<Bits<8>>,
    tail: DFF<Bits<8>>,
    bit_timer: BitTimer,
    /// The bits still to go, the last of which is the stop bit's 1.
    queued: DFF<Bits<10>>,
    sends_low: DFF<Bit>,
}

impl Uart {
    pub fn new(clock_hz: u32) -> Result<Self, Refusal> {
        let exact = f64::from(clock_hz) / f64::from(BAUD);
        let cycles = exact.round() as u64;
        if cycles < MIN_BIT_CYCLES || (cycles as f64 / exact - 1.0).abs() > MAX_RATE_ERROR {
            return Err(Refusal::new(
                format!("the host link cannot make {BAUD} baud from a control clock of {clock_hz} Hz"),
                "use a control clock of 3 MHz or more, or --set host=off",
            ));
        }
        Ok(Self {
            clock: Signal::default(),
            rx: Signal::default(),
            tx: Signal::default(),
            ready: Signal::default(),
            received: Signal::default(),
            take: Signal::default(),
            send: Signal::default(),
            to_send: Signal::default(),
            busy: Signal::default(),
            receiver: Receiver::new(cycles),
            ring: (0..256).map(|_| bits(0)).into(),
            head: DFF::default(),
            tail: DFF::default(),
            bit_timer: BitTimer::new(cycles),
            queued: DFF::default(),
            sends_low: DFF::default(),
        })
    }
}

impl Logic for Uart {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, head, tail, queued, sends_low);
        clock!(self, clock, receiver, bit_timer);
        self.receiver.line.next = self.rx.val();
        self.ring.write_clock.next = self.clock.val();
        self.ring.write_address.next = self.head.q.val();
        self.ring.write_data.next = self.receiver.value.val();
        self.ring.write_enable.next = self.receiver.arrived.val();
        if self.receiver.arrived.val() {
            self.head.d.next = self.head.q.val() + 1;
        }
        self.ring.read_clock.next = self.clock.val();
        self.ring.read_address.next = self.tail.q.val();
        self.received.next = self.ring.read_data.val();
        self.ready.next = self.head.q.val() != self.tail.q.val();
        if self.take.val() {
            self.tail.d.next = self.tail.q.val() + 1;
        }

        self.bit_timer.hold.next = false;
        self.busy.next = self.queued.q.val().any();
        if self.bit_timer.middle.val() {
            self.sends_low.d.next = self.queued.q.val().any() & !self.queued.q.val().get_bit(0);
            self.queued.d.next = (self.queued.q.val().index() >> 1).to_bits();
        }
        if self.send.val() {
            self.queued.d.next = ((self.to_send.val().index() << 1) | 0x200).to_bits();
        }
        self.tx.next = !self.sends_low.q.val();
    }
}

/// Marks the middle of each bit, counting from when `hold` falls.
#[derive(LogicBlock, Parts)]
pub(crate) struct BitTimer {
    pub clock: Signal<In, Clock>,
    pub hold: Signal<In, Bit>,
    pub middle: Signal<Out, Bit>,
    last: Constant<Count>,
    half: Constant<Count>,
    mask: Constant<Count>,
    count: DFF<Count>,
}

impl BitTimer {
    pub fn new(cycles: u64) -> Self {
        Self {
            clock: Signal::default(),
            hold: Signal::default(),
            middle: Signal::default(),
            last: Constant::new(bits(cycles - 1)),
            half: Constant::new(bits(cycles / 2 - 1)),
            mask: Constant::new(bits(cycles.next_power_of_two() - 1)),
            count: DFF::default(),
        }
    }
}

impl Logic for BitTimer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count);
        self.middle.next = self.count.q.val() == self.half.val();
        self.count.d.next = (self.count.q.val() + 1) & self.mask.val();
        if self.hold.val() | ((self.count.q.val() & self.last.val()) == self.last.val()) {
            self.count.d.next = 0.into();
        }
    }
}

/// Starts at a falling edge, and drops a byte whose start or stop bit is wrong. A line held low gives nothing.
#[derive(LogicBlock, Parts)]
pub(crate) struct Receiver {
    pub clock: Signal<In, Clock>,
    pub line: Signal<In, Bit>,
    /// One-cycle strobe, in the middle of the stop bit.
    pub arrived: Signal<Out, Bit>,
    /// Valid with `arrived`.
    pub value: Signal<Out, Bits<8>>,
    /// Inverted, so that its initial 0 is an idle line.
    low: BitSynchronizer,
    was_low: DFF<Bit>,
    receiving: DFF<Bit>,
    /// Inverted bits, from the top down. The start bit's 1 reaches the bottom after the last data bit.
    heard: DFF<Bits<9>>,
    timer: BitTimer,
}

impl Receiver {
    pub fn new(cycles: u64) -> Self {
        Self {
            clock: Signal::default(),
            line: Signal::default(),
            arrived: Signal::default(),
            value: Signal::default(),
            low: BitSynchronizer::default(),
            was_low: DFF::default(),
            receiving: DFF::default(),
            heard: DFF::default(),
            timer: BitTimer::new(cycles),
        }
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_low, receiving, heard);
        clock!(self, clock, low, timer);
        self.low.sig_in.next = !self.line.val();
        self.was_low.d.next = self.low.sig_out.val();
        self.timer.hold.next = !self.receiving.q.val();
        self.value.next = !self.heard.q.val().get_bits::<8>(1);
        self.arrived.next = self.timer.middle.val() & self.heard.q.val().get_bit(0) & !self.low.sig_out.val();
        if !self.receiving.q.val() {
            self.heard.d.next = 0.into();
            self.receiving.d.next = self.low.sig_out.val() & !self.was_low.q.val();
        } else if self.timer.middle.val() {
            self.heard.d.next = (self.heard.q.val().index() >> 1).to_bits();
            if self.low.sig_out.val() {
                self.heard.d.next = ((self.heard.q.val().index() >> 1) | 0x100).to_bits();
            }
            self.receiving.d.next =
                !self.heard.q.val().get_bit(0) & (self.heard.q.val().any() | self.low.sig_out.val());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::step::{cycle, settle};

    const CLOCK_HZ: u32 = 3_000_000;

    fn tick(uart: &mut Uart) {
        cycle(uart, |uart| &mut uart.clock);
    }

    /// Drives `levels`, one for each bit time at `baud`, and returns the bytes that arrived.
    fn receive(levels: &[bool], baud: f64) -> Vec<u8> {
        let mut uart = Uart::new(CLOCK_HZ).unwrap();
        uart.connect_all();
        let bit_cycles = f64::from(CLOCK_HZ) / baud;
        for time in 0..((levels.len() + 12) as f64 * bit_cycles) as usize {
            uart.rx.next = levels.get((time as f64 / bit_cycles) as usize).copied().unwrap_or(true);
            tick(&mut uart);
        }
        let mut bytes = Vec::new();
        while uart.ready.val() {
            bytes.push(uart.received.val().index() as u8);
            for take in [true, false] {
                uart.take.next = take;
                settle(&mut uart);
                tick(&mut uart);
            }
        }
        bytes
    }

    fn framed(byte: u8) -> impl Iterator<Item = bool> {
        (0..10).map(move |bit| (u16::from(byte) << 1 | 0x200) >> bit & 1 == 1)
    }

    #[test]
    fn bytes_arrive_back_to_back_from_a_host_that_is_2_percent_off() {
        let bytes = Vec::from_iter(0..255);
        let levels = Vec::from_iter([true].into_iter().chain(bytes.iter().copied().flat_map(framed)));
        for error in [0.98, 1.02] {
            assert_eq!(receive(&levels, f64::from(BAUD) * error), bytes);
        }
    }

    #[test]
    fn a_break_and_a_spike_give_no_byte() {
        let after_a_break = [true].into_iter().chain([false; 35]).chain([true]).chain(framed(0x7E));
        assert_eq!(receive(&Vec::from_iter(after_a_break), BAUD.into()), [0x7E]);
        let mut spike = [true; 60];
        spike[3] = false;
        assert_eq!(receive(&spike, 4.0 * f64::from(BAUD)), [0_u8; 0]);
    }

    #[test]
    fn a_clock_that_cannot_make_the_rate_is_refused() {
        assert!([1_000_000, 2_360_000].iter().all(|&hz| Uart::new(hz).is_err()));
        assert!((3..=100).all(|mhz| Uart::new(mhz * 1_000_000).is_ok()));
    }
}
