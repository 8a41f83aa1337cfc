//! An I2C target, decoder and timing checker that knows no register map. NXP UM10204 rev. 7.

mod listener;
mod timing;
mod transfer;

use listener::Listener;
use timing::Timing;
pub use transfer::{Byte, Direction, RegisterAccess, Segment, Transfer};

use crate::{MS, NS, Rule};

/// A broken rule, and what happened in plain words.
pub type Finding = (Rule, String);

/// The target's own change of SDA reaches the line within 1 µs.
const OWN_EDGE_PS: u64 = 1_100 * NS;
/// A transfer that rests this long with SCL high has been abandoned.
const ABANDONED_PS: u64 = 50 * MS;
const MAX_TRANSFERS: usize = 4096;
const MAX_BYTES_PER_TRANSFER: usize = 512;

/// What stands behind a [`Target`].
pub trait Device {
    /// A START or repeated START.
    fn start(&mut self);
    /// An address byte; returns whether to acknowledge it.
    fn select(&mut self, address: u8, direction: Direction) -> bool;
    /// A byte from the master, which the target acknowledges.
    fn write(&mut self, value: u8);
    /// The next byte for the master.
    fn read(&mut self) -> u8;
    /// In a capture, stands for `select`. Returns whether the bytes that follow are the device's.
    fn overhear_address(&mut self, address: u8, direction: Direction, acked: bool) -> bool {
        self.select(address, direction) && acked
    }
    /// In a capture, stands for `read`: the byte that the device gave.
    fn overhear_read(&mut self, _value: u8) {}
}

/// The target's part in the present segment.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    Bystander,
    Receiver,
    Sender(u8),
}

/// Follows the two lines, answers for a [`Device`], and records all traffic, whoever it is for.
#[derive(Debug)]
pub struct Target {
    scl: bool,
    sda: bool,
    last_edge_ps: u64,
    sda_low: bool,
    /// When `sda_low` changed, until the line has followed.
    own_edge_ps: Option<u64>,
    /// SDA as SCL rose. It is a bit only once SCL falls with no START or STOP in between.
    sample: Option<bool>,
    bits: u8,
    shift: u8,
    at_address: bool,
    role: Role,
    open: Option<Transfer>,
    recorded_bytes: usize,
    transfers: Vec<Transfer>,
    dropped: u64,
    timing: Timing,
    /// Only in a capture, where the target answers nothing.
    listener: Option<Listener>,
}

impl Target {
    /// An idle bus, judged by fast-mode limits or, with `standard_mode`, by the stricter standard-mode ones.
    pub fn new(standard_mode: bool) -> Self {
        Self {
            scl: true,
            sda: true,
            last_edge_ps: 0,
            sda_low: false,
            own_edge_ps: None,
            sample: None,
            bits: 0,
            shift: 0,
            at_address: false,
            role: Role::Bystander,
            open: None,
            recorded_bytes: 0,
            transfers: Vec::new(),
            dropped: 0,
            timing: Timing::new(standard_mode),
            listener: None,
        }
    }

    /// The lines' levels. If both changed, SDA is taken to have moved while SCL was low.
    pub fn lines(&mut self, time_ps: u64, scl: bool, sda: bool, device: &mut impl Device) -> Vec<Finding> {
        if self.listener.is_none() {
            self.follow(time_ps, scl, sda, device);
        } else if !self.overhear(time_ps, scl, sda, device) {
            return Vec::new();
        }
        std::mem::take(&mut self.timing.findings)
    }

    fn follow(&mut self, time_ps: u64, scl: bool, sda: bool, device: &mut impl Device) {
        if (scl, sda) != (self.scl, self.sda) {
            self.last_edge_ps = time_ps;
        }
        if self.scl && !scl {
            self.scl_fell(time_ps, device);
        }
        if sda != self.sda {
            self.sda = sda;
            self.sda_moved(time_ps, device);
        }
        if !self.scl && scl {
            self.scl = true;
            self.sample = self.open.is_some().then_some(sda);
            self.timing.scl_rose(time_ps, self.open.is_some() && self.bits > 0);
        }
    }

    /// Time passes: notices a transfer that the master has abandoned.
    pub fn advance(&mut self, time_ps: u64) -> Option<Finding> {
        let abandoned = self.scl && time_ps.saturating_sub(self.last_edge_ps) > ABANDONED_PS;
        (abandoned && self.cut_short())
            .then(|| (Rule::I2cMissingStop, "a transfer rested for 50 ms with SCL high and no STOP".to_owned()))
    }

    /// The device was reset or lost its supply: lets go of SDA and ends any transfer.
    pub fn reset(&mut self) -> Option<Finding> {
        self.cut_short()
            .then(|| (Rule::I2cMissingStop, "RESET or a supply fell before a transfer had its STOP".to_owned()))
    }

    /// The open-drain output.
    pub fn sda_low(&self) -> bool {
        self.sda_low
    }

    /// The first 4096 finished transfers.
    pub fn transfers(&self) -> &[Transfer] {
        &self.transfers
    }

    /// Hands those over, which makes room for as many more.
    pub fn take_transfers(&mut self) -> Vec<Transfer> {
        std::mem::take(&mut self.transfers)
    }

    /// How many transfers came after those.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }

    fn sda_moved(&mut self, time_ps: u64, device: &mut impl Device) {
        if !self.scl {
            let expected = self.own_edge_ps.is_some_and(|since| time_ps.saturating_sub(since) <= OWN_EDGE_PS);
            if expected && self.sda != self.sda_low {
                self.own_edge_ps = None;
            } else if !self.may_be_targets_edge() {
                self.timing.data_moved(time_ps);
            }
            return;
        }
        if self.is_framed() && self.bits > 0 {
            let condition = if self.sda { "STOP" } else { "START" };
            let detail = format!("a {condition} came after {} of a byte's nine clocks", self.bits);
            self.timing.findings.push((Rule::I2cBrokenByte, detail));
        }
        if !self.is_talking() {
            self.timing.findings.clear();
        }
        if self.sda {
            self.timing.stop(time_ps);
            self.close(true);
        } else {
            self.timing.start(time_ps);
            self.open.get_or_insert_with(|| Transfer { start_ps: time_ps, ..Transfer::default() });
            self.begin_segment();
            device.start();
        }
    }

    fn begin_segment(&mut self) {
        (self.sample, self.bits, self.at_address) = (None, 0, true);
        (self.role, self.sda_low) = (Role::Bystander, false);
        self.listener.iter_mut().for_each(Listener::begin_segment);
    }

    /// Ends any transfer. Returns whether it surely lacked its STOP.
    fn cut_short(&mut self) -> bool {
        let stopped = self.may_have_stopped();
        let lacks_stop = self.open.is_some() && self.is_talking() && !stopped;
        self.close(stopped);
        lacks_stop
    }

    fn close(&mut self, stopped: bool) {
        let Some(transfer) = self.open.take() else { return };
        let is_traffic = self.is_talking() || self.recorded_bytes > 0;
        self.begin_segment();
        self.recorded_bytes = 0;
        if !is_traffic {
            return;
        }
        if self.transfers.len() < MAX_TRANSFERS {
            self.transfers.push(Transfer { end_ps: self.last_edge_ps, stopped, ..transfer });
        } else {
            self.dropped += 1;
        }
    }

    fn scl_fell(&mut self, time_ps: u64, device: &mut impl Device) {
        self.scl = false;
        let sample = self.sample.take();
        self.timing.scl_fell(time_ps, sample.map(|_| self.bits));
        let Some(level) = sample else { return };
        if self.bits < 8 {
            self.shift = self.shift << 1 | u8::from(level);
            self.bits += 1;
        } else {
            self.end_byte(!level, device);
        }
        if self.listener.is_some() {
            return;
        }
        let sda_low = match (self.bits, self.role) {
            (8, _) => self.answer(device),
            (bit, Role::Sender(value)) => value & (0x80 >> bit) == 0,
            _ => false,
        };
        if sda_low != self.sda_low {
            (self.sda_low, self.own_edge_ps) = (sda_low, Some(time_ps));
        }
    }

    fn direction(&self) -> Direction {
        if self.shift & 1 == 1 { Direction::Read } else { Direction::Write }
    }

    /// Eight bits are in: returns whether to acknowledge.
    fn answer(&mut self, device: &mut impl Device) -> bool {
        if self.at_address && device.select(self.shift >> 1, self.direction()) {
            self.role = Role::Receiver;
        } else if self.role == Role::Receiver {
            device.write(self.shift);
        }
        self.role == Role::Receiver
    }

    fn end_byte(&mut self, acked: bool, device: &mut impl Device) {
        self.record(acked);
        self.overhear_byte(acked, device);
        self.role = match self.role {
            Role::Receiver if self.at_address && self.direction() == Direction::Read => Role::Sender(device.read()),
            Role::Sender(_) if acked => Role::Sender(device.read()),
            Role::Sender(_) => Role::Bystander,
            role => role,
        };
        (self.bits, self.at_address) = (0, false);
    }

    fn record(&mut self, acked: bool) {
        let direction = self.direction();
        let Some(transfer) = &mut self.open else { return };
        if self.recorded_bytes == MAX_BYTES_PER_TRANSFER {
            transfer.dropped_bytes += 1;
            return;
        }
        self.recorded_bytes += 1;
        if self.at_address {
            transfer.segments.push(Segment { address: self.shift >> 1, direction, acked, bytes: Vec::new() });
        } else if let Some(segment) = transfer.segments.last_mut() {
            segment.bytes.push(Byte { value: self.shift, acked });
        }
    }
}
