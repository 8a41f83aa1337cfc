//! Runs a program instruction by instruction, against a panel that is only a register file, or a DSI one.
//!
//! It is thousands of times faster than the logic, which lets a test try every reading with every trim.

use std::collections::VecDeque;

use eyebox_panels::{Plan, WriteRule};

use super::dsi_panel::{DsiPanel, Event};
use crate::generate;
use crate::isa::{DATA_BYTES, Flag, Input, Instruction, LINKS, Operand, Operation, Output, TABLE_BYTES};
use crate::protocol::{Command, Decoder, END, Reply};

/// Far fewer than in the logic, so that waits pass quickly.
const INSTRUCTIONS_PER_TICK: u64 = 16;
/// The interpreter of a script needs more to see every tick.
const SCRIPT_INSTRUCTIONS_PER_TICK: u64 = 200;
const TICKS_PER_FRAME: u64 = 16;

pub struct Machine {
    pub enable: bool,
    pub video_good: bool,
    pub panel_present: bool,
    pub reset_values: [u8; 256],
    pub registers: [u8; 256],
    /// Every write that the program tried, even one that the guard refused.
    pub writes: Vec<(u8, u8)>,
    /// Every register that it read.
    pub reads: Vec<u8>,
    pub power_ups: usize,
    pub status: u8,
    pub pattern: u8,
    pub from_host: VecDeque<u8>,
    pub to_host: Vec<u8>,
    code: Vec<Instruction>,
    guard: Vec<WriteRule>,
    dsi: Option<DsiPanel>,
    instructions_per_tick: u64,
    /// The step of the ladder that releases reset.
    awake_step: usize,
    step: usize,
    instructions: u64,
    ticked: bool,
    pc: u16,
    accumulator: u8,
    carry: bool,
    links: [u16; LINKS as usize],
    data: [u8; DATA_BYTES],
    tables: Vec<u8>,
    pointer: [u8; 2],
    /// The bytes since the START.
    transfer: Option<Vec<u8>>,
    register: u8,
    refused: bool,
    /// The last byte was the end of a read, which has no acknowledge.
    has_read: bool,
}

impl Machine {
    /// The panel resets to what the plan expects of it, and to 0 elsewhere.
    pub fn new(plan: &Plan) -> Self {
        let (program, mut reset_values) = (generate(plan).unwrap(), [0; 256]);
        let (transfers, dsi) = (plan.sequence.registers(), plan.sequence.script().map(DsiPanel::new));
        for check in transfers.iter().flat_map(|transfers| &transfers.identity) {
            reset_values[usize::from(check.address)] = check.value;
        }
        let mut tables = program.tables().to_vec();
        tables.resize(TABLE_BYTES, 0);
        Self {
            enable: true,
            video_good: true,
            panel_present: true,
            reset_values,
            registers: reset_values,
            writes: Vec::new(),
            reads: Vec::new(),
            power_ups: 0,
            status: 0,
            pattern: 0,
            from_host: VecDeque::new(),
            to_host: Vec::new(),
            code: program.words().iter().map(|&word| Instruction::decode(word).unwrap()).collect(),
            guard: transfers.map(|transfers| transfers.guard.clone()).unwrap_or_default(),
            instructions_per_tick: if dsi.is_some() { SCRIPT_INSTRUCTIONS_PER_TICK } else { INSTRUCTIONS_PER_TICK },
            awake_step: plan.sequence.power.rails.len() + if dsi.is_some() { 2 } else { 3 },
            dsi,
            step: 0,
            instructions: 0,
            ticked: false,
            pc: 0,
            accumulator: 0,
            carry: false,
            links: [0; LINKS as usize],
            data: [0; DATA_BYTES],
            tables,
            pointer: [0; 2],
            transfer: None,
            register: 0,
            refused: false,
            has_read: false,
        }
    }

    pub fn dsi(&mut self) -> &mut DsiPanel {
        self.dsi.as_mut().unwrap()
    }

    pub fn is_lit(&self) -> bool {
        self.status == 0x10
    }

    pub fn now_ms(&self) -> u64 {
        self.instructions / self.instructions_per_tick
    }

    /// Returns whether `done` came true within `limit_ms`.
    pub fn run_until(&mut self, limit_ms: u64, done: impl Fn(&Self) -> bool) -> bool {
        let end = self.instructions + limit_ms * self.instructions_per_tick;
        while !done(self) && self.instructions < end {
            self.execute();
        }
        done(self)
    }

    pub fn run_for(&mut self, ms: u64) {
        self.run_until(ms, |_| false);
    }

    /// Sends `bytes`, and gives every reply.
    pub fn exchange(&mut self, bytes: &[u8]) -> Vec<Reply> {
        self.from_host.extend(bytes);
        assert!(self.run_until(1_000_000, |machine| machine.from_host.is_empty()));
        self.run_for(500);
        let mut decoder = Decoder::default();
        self.to_host.drain(..).filter_map(|byte| decoder.push(byte)).collect()
    }

    pub fn ask(&mut self, command: Command) -> Reply {
        // A sequence number that needs an escape.
        let [reply] = self.exchange(&command.encode(0x7E)).try_into().unwrap();
        assert_eq!((reply.version, reply.sequence), (1, 0x7E));
        reply
    }

    /// Runs only until the reply is whole.
    pub fn ask_promptly(&mut self, command: Command) -> Reply {
        self.from_host.extend(command.encode(0));
        assert!(self.run_until(100, |machine| machine.to_host.last() == Some(&END)));
        let mut decoder = Decoder::default();
        self.to_host.drain(..).find_map(|byte| decoder.push(byte)).unwrap()
    }

    fn execute(&mut self) {
        self.instructions += 1;
        self.ticked |= self.instructions.is_multiple_of(self.instructions_per_tick);
        self.pc += 1;
        match self.code[usize::from(self.pc - 1)] {
            Instruction::Jump { flag, level, target } if self.flag(flag) == level => self.pc = target,
            Instruction::Jump { .. } => {}
            Instruction::Call { link, target } => {
                self.links[usize::from(link)] = std::mem::replace(&mut self.pc, target)
            }
            Instruction::Return { link } => self.pc = self.links[usize::from(link)],
            Instruction::Store(variable) => self.data[usize::from(variable.0)] = self.accumulator,
            Instruction::Out(output) => self.out(output, self.accumulator),
            Instruction::Compute(operation, operand) => {
                let operand = self.operand(operand);
                match operation {
                    Operation::Load => self.accumulator = operand,
                    Operation::And => self.accumulator &= operand,
                    Operation::Or => self.accumulator |= operand,
                    Operation::Xor => self.accumulator ^= operand,
                    Operation::Add => (self.accumulator, self.carry) = self.accumulator.overflowing_add(operand),
                }
            }
        }
    }

    fn flag(&self, flag: Flag) -> bool {
        match flag {
            Flag::Never | Flag::SerialBusy => false,
            Flag::Scl | Flag::Sda => true,
            Flag::BusBusy => self.dsi.as_ref().is_some_and(|panel| panel.is_stuck),
            Flag::VideoGood => self.video_good,
            Flag::Zero => self.accumulator == 0,
            Flag::Carry => self.carry,
            Flag::Tick => self.ticked,
            Flag::Enable => self.enable,
            Flag::Frame if !self.video_good || (self.dsi.is_some() && self.step < self.awake_step + 2) => false,
            Flag::Frame => (self.now_ms() / TICKS_PER_FRAME).is_multiple_of(2),
            Flag::Powered => self.step > 0,
            Flag::BusOpen => self.transfer.is_some(),
            Flag::BusNack => self.has_read || !self.panel_present || self.step < self.awake_step,
            Flag::BusRefused => self.dsi.as_ref().map_or(self.refused, |panel| panel.refused),
            Flag::SerialReady => !self.from_host.is_empty(),
        }
    }

    fn operand(&self, operand: Operand) -> u8 {
        match operand {
            Operand::Immediate(value) => value,
            Operand::Variable(variable) => self.data[usize::from(variable.0)],
            Operand::Input(Input::Bus) => {
                self.dsi.as_ref().map_or(self.registers[usize::from(self.register)], |panel| panel.received)
            }
            Operand::Input(Input::SpoiltFrames) => 0,
            Operand::Input(Input::Serial) => self.from_host[0],
            Operand::Input(Input::Table) => self.tables[usize::from(u16::from_be_bytes(self.pointer))],
        }
    }

    fn out(&mut self, output: Output, value: u8) {
        self.has_read = output == Output::BusRead || self.has_read && output != Output::BusStart;
        match output {
            Output::ClearTick => self.ticked = false,
            Output::WatchVideo | Output::BusPulse => {}
            Output::StepDown => self.step -= 1,
            Output::StepUp => {
                self.power_ups += usize::from(self.step == 0);
                (self.step, self.registers) = (self.step + 1, self.reset_values);
            }
            Output::Status => self.status = value,
            Output::BusStart => self.transfer = Some(Vec::new()),
            Output::BusStop => self.transfer = None,
            Output::BusWrite if self.dsi.is_some() => {}
            Output::BusWrite => self.bus_write(value),
            Output::BusReadMore => {}
            Output::BusRead => self.reads.push(self.register),
            Output::SerialNext => _ = self.from_host.pop_front(),
            Output::SerialSend => self.to_host.push(value),
            Output::TablePage => self.pointer[0] = value,
            Output::TableIndex => self.pointer[1] = value,
            Output::TableWrite => self.tables[usize::from(u16::from_be_bytes(self.pointer))] = value,
            Output::Pattern => self.pattern = value,
        }
        let now_ms = self.now_ms();
        let Some(panel) = &mut self.dsi else { return };
        match output {
            Output::StepUp | Output::StepDown => panel.log.push((now_ms, Event::Step(self.step))),
            Output::BusStart | Output::BusStop | Output::BusWrite | Output::BusRead | Output::BusReadMore => {
                panel.bus(now_ms, output, value);
            }
            _ => {}
        }
        if self.step < self.awake_step {
            panel.registers = panel.reset_values.clone();
        }
    }

    fn bus_write(&mut self, byte: u8) {
        let transfer = self.transfer.as_mut().unwrap();
        transfer.push(byte);
        self.refused = false;
        match transfer[..] {
            [_, register] => self.register = register,
            [_, register, value] => {
                self.writes.push((register, value));
                self.refused = self.guard.iter().any(|rule| rule.address == register && !rule.allowed.contains(&value));
                if !self.refused {
                    self.registers[usize::from(register)] = value;
                }
            }
            _ => {}
        }
    }
}
