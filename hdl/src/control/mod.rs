//! The control domain: the soft core and all that it drives. It never depends on the video clock.
//!
//! ```text
//!   ticker, clock watch --flags--> cpu --ports--> power ladder, status, pattern, serial port, tables
//!                                   '---> I2C, or DCS on lane 0, each behind a write guard
//! ```

mod clock_watch;
mod cpu;
mod dcs;
mod i2c;
mod link_ladder;
mod power;
mod rules;
mod spike_filter;
mod tables;
#[cfg(test)]
mod tests;
mod ticker;
mod toggle_counter;
mod uart;

use std::ops::RangeInclusive;

use eyebox_firmware::Program;
use eyebox_input::Refusal;
use eyebox_panels::{Plan, Transport};
use rust_hdl::prelude::*;

use crate::bits::Slice;
use crate::step::Parts;
use clock_watch::ClockWatch;
use cpu::Cpu;
pub use dcs::check_live_commands;
use dcs::{DcsPort, EscapeTiming};
use i2c::I2cPort;
use power::PowerLadder;
pub(crate) use spike_filter::SpikeFilter;
use tables::Tables;
use ticker::Ticker;
use toggle_counter::ToggleCounter;
use uart::Uart;
pub(crate) use uart::{BitTimer, Receiver};

/// The counters are sized for the upper limit.
const CLOCK_HZ: RangeInclusive<u32> = 1_000_000..=100_000_000;

/// Every input is asynchronous, and every output comes straight from a register.
#[derive(LogicBlock, Parts)]
pub(crate) struct Control {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub video_locked: Signal<In, Bit>,
    /// Changes once in each frame.
    pub frame: Signal<In, Bit>,
    /// `probe`, after registers in the video domain.
    pub echo: Signal<In, Bit>,
    pub scl_in: Signal<In, Bit>,
    pub sda_in: Signal<In, Bit>,
    /// Toggles for each frame that the source spoils.
    pub spoilt: Signal<In, Bit>,
    pub spoilt_frames: Signal<Out, Bits<8>>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    /// The host's choice of test pattern.
    pub pattern: Signal<Out, Bits<4>>,
    pub probe: Signal<Out, Bit>,
    pub rail_enable: Signal<Out, Bits<3>>,
    pub pads_enable: Signal<Out, Bit>,
    pub video_run: Signal<Out, Bit>,
    pub reset_n: Signal<Out, Bit>,
    pub scl_low: Signal<Out, Bit>,
    pub sda_low: Signal<Out, Bit>,
    pub lit: Signal<Out, Bit>,
    pub fault: Signal<Out, Bits<4>>,
    /// Toggles when lane 0 of a DSI link is in LP-11, and stays free for a command.
    pub window: Signal<In, Bit>,
    /// The link has not yet finished its last frame.
    pub link_active: Signal<In, Bit>,
    /// While 0, the link is held in reset and in LP-11.
    pub link_enable: Signal<Out, Bit>,
    /// Lane 0's low-power levels for a command. Both are 1 between commands.
    pub escape_p: Signal<Out, Bit>,
    pub escape_n: Signal<Out, Bit>,
    /// A command has lane 0.
    pub escaping: Signal<Out, Bit>,

    enable_here: BitSynchronizer,
    frame_here: BitSynchronizer,
    status: DFF<Bits<5>>,
    chosen_pattern: DFF<Bits<4>>,
    spoilt_count: ToggleCounter,
    serial_line: Signal<Local, Bit>,
    serial_ready: Signal<Local, Bit>,
    serial_busy: Signal<Local, Bit>,
    bus_busy: Signal<Local, Bit>,
    bus_open: Signal<Local, Bit>,
    bus_nack: Signal<Local, Bit>,
    refused: Signal<Local, Bit>,
    scl: Signal<Local, Bit>,
    sda: Signal<Local, Bit>,
    pulls_scl: Signal<Local, Bit>,
    pulls_sda: Signal<Local, Bit>,
    commanding: Signal<Local, Bit>,
    positive: Signal<Local, Bit>,
    negative: Signal<Local, Bit>,
    has_lane: Signal<Local, Bit>,
    /// Only with a host link.
    uart: Vec<Uart>,
    /// Only if the program has any.
    tables: Vec<Tables>,
    cpu: Cpu,
    ticker: Ticker,
    watch: ClockWatch,
    power: PowerLadder,
    /// One of these two is empty.
    i2c: Vec<I2cPort>,
    dcs: Vec<DcsPort>,
}

impl Control {
    pub fn new(plan: &Plan, program: &Program) -> Result<Self, Refusal> {
        let (sequence, clock_hz) = (&plan.sequence, plan.clocks.ctrl_hz);
        if !CLOCK_HZ.contains(&clock_hz) {
            return Err(Refusal::new(
                format!("the control clock is {clock_hz} Hz; it takes {} to {} Hz", CLOCK_HZ.start(), CLOCK_HZ.end()),
                "use a clock in that range, such as --ctrl-clock 12000000",
            ));
        }
        let dcs_script = sequence.script().filter(|script| script.transport == Transport::Dcs);
        let i2c = dcs_script.is_none().then(|| I2cPort::new(plan)).transpose()?;
        let dcs =
            dcs_script.map(|script| EscapeTiming::of(plan, script).map(|timing| DcsPort::new(&script.guard, timing)));
        Ok(Self {
            clock: Signal::default(),
            enable: Signal::default(),
            video_locked: Signal::default(),
            frame: Signal::default(),
            echo: Signal::default(),
            scl_in: Signal::default(),
            sda_in: Signal::default(),
            spoilt: Signal::default(),
            spoilt_frames: Signal::default(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            pattern: Signal::default(),
            probe: Signal::default(),
            rail_enable: Signal::default(),
            pads_enable: Signal::default(),
            video_run: Signal::default(),
            reset_n: Signal::default(),
            scl_low: Signal::default(),
            sda_low: Signal::default(),
            lit: Signal::default(),
            fault: Signal::default(),
            window: Signal::default(),
            link_active: Signal::default(),
            link_enable: Signal::default(),
            escape_p: Signal::default(),
            escape_n: Signal::default(),
            escaping: Signal::default(),
            enable_here: BitSynchronizer::default(),
            frame_here: BitSynchronizer::default(),
            status: DFF::default(),
            chosen_pattern: DFF::default(),
            spoilt_count: ToggleCounter::default(),
            serial_line: Signal::default(),
            serial_ready: Signal::default(),
            serial_busy: Signal::default(),
            bus_busy: Signal::default(),
            bus_open: Signal::default(),
            bus_nack: Signal::default(),
            refused: Signal::default(),
            scl: Signal::default(),
            sda: Signal::default(),
            pulls_scl: Signal::default(),
            pulls_sda: Signal::default(),
            commanding: Signal::default(),
            positive: Signal::default(),
            negative: Signal::default(),
            has_lane: Signal::default(),
            uart: Vec::from_iter(plan.host_link.then(|| Uart::new(clock_hz)).transpose()?),
            tables: Vec::from_iter(Tables::new(program.tables())),
            cpu: Cpu::new(program),
            ticker: Ticker::new(clock_hz),
            watch: ClockWatch::default(),
            power: PowerLadder::new(sequence.power.rails.len(), sequence.script().is_some()),
            i2c: Vec::from_iter(i2c),
            dcs: Vec::from_iter(dcs.transpose()?),
        })
    }
}

impl Logic for Control {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, status, chosen_pattern);
        clock!(self, clock, enable_here, frame_here, cpu, ticker, watch, power, spoilt_count);
        self.enable_here.sig_in.next = self.enable.val();
        self.frame_here.sig_in.next = self.frame.val();

        // The numbers of the flags and ports are those of `eyebox_firmware::isa`.
        self.cpu.run.next = self.ticker.started.val();
        self.cpu.received.next = 0.into();
        for i in 0..self.i2c.len() {
            self.cpu.received.next = self.i2c[i].received.val();
        }
        self.spoilt_count.toggle.next = self.spoilt.val();
        self.spoilt_frames.next = self.spoilt_count.count.val();
        if self.cpu.port.val().get_bit(2) {
            self.cpu.received.next = self.spoilt_count.count.val();
        }
        self.serial_line.next = true;
        self.serial_ready.next = false;
        self.serial_busy.next = false;
        for i in 0..self.uart.len() {
            self.uart[i].clock.next = self.clock.val();
            self.uart[i].rx.next = self.uart_rx.val();
            self.uart[i].take.next =
                self.cpu.sends.val() & (self.cpu.port.val() == 5) & !self.cpu.argument.val().get_bit(0);
            self.uart[i].send.next =
                self.cpu.sends.val() & (self.cpu.port.val() == 5) & self.cpu.argument.val().get_bit(0);
            self.uart[i].to_send.next = self.cpu.value.val();
            self.serial_line.next = self.uart[i].tx.val();
            self.serial_ready.next = self.uart[i].ready.val();
            self.serial_busy.next = self.uart[i].busy.val();
            if self.cpu.port.val().get_bit(0) {
                self.cpu.received.next = self.uart[i].received.val();
            }
        }
        // Assigned once, so that it does not glitch in an event-driven simulator.
        self.uart_tx.next = self.serial_line.val();
        for i in 0..self.tables.len() {
            self.tables[i].clock.next = self.clock.val();
            self.tables[i].request.next = self.cpu.sends.val() & (self.cpu.port.val() == 6);
            self.tables[i].command.next = self.cpu.argument.val().get_bits::<2>(0);
            self.tables[i].given.next = self.cpu.value.val();
            if self.cpu.port.val().get_bit(1) {
                self.cpu.received.next = self.tables[i].value.val();
            }
        }
        self.ticker.clear.next = self.cpu.sends.val() & (self.cpu.port.val() == 0);
        self.watch.arm.next = self.cpu.sends.val() & (self.cpu.port.val() == 1);
        if self.cpu.sends.val() & (self.cpu.port.val() == 3) {
            self.status.d.next = self.cpu.value.val().get_bits::<5>(0);
        }
        if self.cpu.sends.val() & (self.cpu.port.val() == 7) {
            self.chosen_pattern.d.next = self.cpu.value.val().get_bits::<4>(0);
        }
        self.pattern.next = self.chosen_pattern.q.val();
        self.fault.next = self.status.q.val().get_bits::<4>(0);
        self.lit.next = self.status.q.val().get_bit(4);

        self.watch.beat.next = self.ticker.beat.val();
        self.watch.locked.next = self.video_locked.val();
        self.watch.echo.next = self.echo.val();
        self.probe.next = self.watch.probe.val();

        self.power.step.next = self.cpu.sends.val() & (self.cpu.port.val() == 2);
        self.power.up.next = self.cpu.argument.val().get_bit(0);
        self.power.video_good.next = self.watch.good.val();
        self.power.link_active.next = self.link_active.val();
        self.rail_enable.next = self.power.rail_enable.val();
        self.pads_enable.next = self.power.pads_enable.val();
        self.video_run.next = self.power.video_run.val();
        self.reset_n.next = self.power.reset_n.val();
        self.link_enable.next = self.power.link_enable.val();

        self.bus_busy.next = false;
        self.bus_open.next = false;
        self.bus_nack.next = false;
        self.refused.next = false;
        self.scl.next = false;
        self.sda.next = false;
        self.pulls_scl.next = false;
        self.pulls_sda.next = false;
        for i in 0..self.i2c.len() {
            self.i2c[i].clock.next = self.clock.val();
            self.i2c[i].awake.next = self.power.reset_n.val();
            self.i2c[i].request.next = self.cpu.sends.val() & (self.cpu.port.val() == 4);
            self.i2c[i].command.next = self.cpu.argument.val().get_bits::<3>(0);
            self.i2c[i].to_send.next = self.cpu.value.val();
            self.i2c[i].scl_in.next = self.scl_in.val();
            self.i2c[i].sda_in.next = self.sda_in.val();
            self.pulls_scl.next = self.i2c[i].scl_low.val();
            self.pulls_sda.next = self.i2c[i].sda_low.val();
            self.bus_busy.next = self.i2c[i].busy.val();
            self.bus_open.next = self.i2c[i].open.val();
            self.bus_nack.next = self.i2c[i].nack.val();
            self.refused.next = self.i2c[i].refused.val();
            self.scl.next = self.i2c[i].scl.val();
            self.sda.next = self.i2c[i].sda.val();
        }
        self.commanding.next = false;
        self.positive.next = true;
        self.negative.next = true;
        self.has_lane.next = false;
        for i in 0..self.dcs.len() {
            self.dcs[i].clock.next = self.clock.val();
            self.dcs[i].awake.next = self.power.reset_n.val();
            self.dcs[i].request.next = self.cpu.sends.val() & (self.cpu.port.val() == 4);
            self.dcs[i].command.next = self.cpu.argument.val().get_bits::<3>(0);
            self.dcs[i].to_send.next = self.cpu.value.val();
            self.dcs[i].link_enable.next = self.power.link_enable.val();
            self.dcs[i].window.next = self.window.val();
            self.commanding.next = self.dcs[i].busy.val();
            self.positive.next = self.dcs[i].escape_p.val();
            self.negative.next = self.dcs[i].escape_n.val();
            self.has_lane.next = self.dcs[i].escaping.val();
            self.bus_busy.next = self.dcs[i].busy.val();
            self.refused.next = self.dcs[i].refused.val();
        }
        self.power.commanding.next = self.commanding.val();
        self.scl_low.next = self.pulls_scl.val();
        self.sda_low.next = self.pulls_sda.val();
        self.escape_p.next = self.positive.val();
        self.escape_n.next = self.negative.val();
        self.escaping.next = self.has_lane.val();

        match self.cpu.flag_number.val().index() {
            1 => self.cpu.flag.next = !self.cpu.value.val().any(),
            2 => self.cpu.flag.next = self.ticker.elapsed.val(),
            3 => self.cpu.flag.next = self.enable_here.sig_out.val(),
            4 => self.cpu.flag.next = self.watch.good.val(),
            5 => self.cpu.flag.next = self.frame_here.sig_out.val(),
            6 => self.cpu.flag.next = self.power.rail_enable.val().get_bit(0),
            7 => self.cpu.flag.next = self.cpu.carry.val(),
            8 => self.cpu.flag.next = self.bus_busy.val(),
            9 => self.cpu.flag.next = self.bus_open.val(),
            10 => self.cpu.flag.next = self.bus_nack.val(),
            11 => self.cpu.flag.next = self.refused.val(),
            12 => self.cpu.flag.next = self.scl.val(),
            13 => self.cpu.flag.next = self.sda.val(),
            14 => self.cpu.flag.next = self.serial_ready.val(),
            15 => self.cpu.flag.next = self.serial_busy.val(),
            _ => self.cpu.flag.next = false,
        }
    }
}
