//! Every mutant of a sequence. The operators are the same for each write and each delay of each panel.

use std::time::Duration;

use eyebox_panels::{
    Command, Compensation, Control, RegisterSequence, RegisterWrite, Script, Sequence, Step, Transport,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// Inverts the lowest bit of a value, or of the code of a command that has no value.
    Wrong,
    /// Cuts a delay to zero.
    Cut,
    /// Leaves a write out.
    Omit,
}

impl Operator {
    pub const ALL: [Self; 3] = [Self::Wrong, Self::Cut, Self::Omit];

    pub fn name(self) -> &'static str {
        match self {
            Self::Wrong => "wrong",
            Self::Cut => "cut",
            Self::Omit => "omit",
        }
    }
}

/// A sequence with one change.
#[derive(Clone, Debug)]
pub struct Mutant {
    pub operator: Operator,
    /// The operator and its place, such as `wrong 8BH` or `omit 6C00H #2`.
    pub name: String,
    /// What stood there.
    pub original: String,
    pub sequence: Sequence,
    /// The supply whose load switch this delay waits for. A switch that takes no time would not miss it.
    pub slow_rail: Option<usize>,
}

/// `bare` has the addresses of the commands without parameters.
pub fn mutants(sequence: &Sequence, bare: &[u16]) -> Vec<Mutant> {
    let mut list = List::new(sequence);
    list.power();
    match &sequence.control {
        Control::Registers(registers) => list.registers(registers),
        Control::Script(script) => list.script(&transfer_by_transfer(script), bare),
    }
    list.mutants
}

/// Those of the temperature compensation, which acts only after seconds.
pub fn compensation_mutants(sequence: &Sequence) -> Vec<Mutant> {
    let mut list = List::new(sequence);
    sequence.compensation().into_iter().for_each(|rule| list.compensation(rule));
    list.mutants
}

struct List<'a> {
    original: &'a Sequence,
    mutants: Vec<Mutant>,
    written: Vec<String>,
    slow_rail: Option<usize>,
}

impl<'a> List<'a> {
    fn new(original: &'a Sequence) -> Self {
        Self { original, mutants: Vec::new(), written: Vec::new(), slow_rail: None }
    }

    fn add(&mut self, operator: Operator, place: &str, original: String, change: impl FnOnce(&mut Sequence)) {
        let mut sequence = self.original.clone();
        change(&mut sequence);
        let name = format!("{} {place}", operator.name());
        self.mutants.push(Mutant { operator, name, original, sequence, slow_rail: self.slow_rail });
    }

    fn cut<T: Default + PartialEq + std::fmt::Debug>(
        &mut self,
        place: &str,
        delay: T,
        change: impl FnOnce(&mut Sequence),
    ) {
        if delay != T::default() {
            self.add(Operator::Cut, place, format!("{delay:?}"), change);
        }
    }

    /// Numbers the writes to one register from the second on.
    fn place_of_write(&mut self, register: String) -> String {
        let earlier = self.written.iter().filter(|known| **known == register).count();
        self.written.push(register.clone());
        if earlier == 0 { register } else { format!("{register} #{}", earlier + 1) }
    }

    fn power(&mut self) {
        let power = &self.original.power;
        for (index, rail) in power.rails.iter().enumerate() {
            self.slow_rail = Some(index);
            self.cut(&format!("{} rise", rail.name), rail.rise, |it| it.power.rails[index].rise = Duration::ZERO);
        }
        // The program has one wait, the longest fall, which it makes after each step down.
        let fall = power.rails.iter().map(|rail| rail.fall).max().unwrap_or_default();
        self.cut("step down", fall, |it| it.power.rails.iter_mut().for_each(|rail| rail.fall = Duration::ZERO));
        self.cut("reset", power.reset_low, |it| it.power.reset_low = Duration::ZERO);
        self.slow_rail = None;
    }

    fn registers(&mut self, registers: &RegisterSequence) {
        let power = &self.original.power;
        self.cut("reload", power.reload_frames, |it| it.power.reload_frames = 0);
        self.cut("settling", power.settle_frames, |it| it.power.settle_frames = 0);

        let with = |change: &dyn Fn(&mut RegisterSequence)| {
            let mut changed = registers.clone();
            change(&mut changed);
            move |it: &mut Sequence| it.control = Control::Registers(changed.into())
        };
        // Bits that are kept are not the program's to choose.
        let spoil = |write: &mut RegisterWrite| write.value ^= 1u8.unbounded_shl(write.keep.trailing_ones());
        let shown = |write: &RegisterWrite| format!("{:02X}", write.value);
        for (index, write) in registers.configuration.iter().enumerate() {
            let place = self.place_of_write(format!("{:02X}H", write.address));
            self.add(Operator::Wrong, &place, shown(write), with(&|it| spoil(&mut it.configuration[index])));
            self.add(Operator::Omit, &place, shown(write), with(&|it| _ = it.configuration.remove(index)));
        }
        // A program always has these two. To leave one out, it writes what the register holds already.
        let RegisterSequence { light_on: on, light_off: off, .. } = registers;
        self.add(Operator::Wrong, "light on", shown(on), with(&|it| spoil(&mut it.light_on)));
        self.add(Operator::Omit, "light on", shown(on), with(&|it| it.light_on.value = off.value));
        self.add(Operator::Wrong, "light off", shown(off), with(&|it| spoil(&mut it.light_off)));
        self.add(Operator::Omit, "light off", shown(off), with(&|it| it.light_off.value = on.value));
    }

    fn compensation(&mut self, rule: &Compensation) {
        let with = |change: fn(&mut Compensation)| {
            move |it: &mut Sequence| {
                if let Control::Registers(registers) = &mut it.control {
                    registers.compensation.iter_mut().for_each(change);
                }
            }
        };
        let (place, shown) = (format!("{:02X}H", rule.register), "trim + step".to_owned());
        self.cut("sensor settling", rule.settling, with(|it| it.settling = Duration::ZERO));
        self.add(Operator::Wrong, &place, shown.clone(), with(|it| it.steps.iter_mut().for_each(|step| *step ^= 1)));
        self.add(Operator::Omit, &place, shown, with(|it| it.steps.fill(0)));
    }

    fn script(&mut self, script: &Script, bare: &[u16]) {
        let with = |change: &dyn Fn(&mut Script)| {
            let mut changed = script.clone();
            change(&mut changed);
            move |it: &mut Sequence| it.control = Control::Script(changed.into())
        };
        self.cut("ready", script.ready, with(&|it| it.ready = Duration::ZERO));
        let mut previous = "reset".to_owned();
        for (part, steps) in [&script.setup, &script.show, &script.hide].into_iter().enumerate() {
            for (index, step) in steps.iter().enumerate() {
                let omit = with(&|it| _ = parts(it)[part].remove(index));
                let command = match step {
                    Step::Send(command) => command,
                    Step::Wait(time) => {
                        self.cut(&format!("wait after {previous}"), *time, omit);
                        continue;
                    }
                    Step::Frames(count) => {
                        self.cut(&format!("frames after {previous}"), *count, omit);
                        continue;
                    }
                    Step::StartVideo => {
                        previous = "video".to_owned();
                        continue;
                    }
                };
                let place = self.place_of_write(format!("{:04X}H", command.address));
                let shown = format!("{:02X?}", command.values);
                for (suffix, wrong) in wrong_commands(command, bare) {
                    let change = with(&|it| parts(it)[part][index] = Step::Send(wrong.clone()));
                    self.add(Operator::Wrong, &format!("{place}{suffix}"), shown.clone(), change);
                }
                self.add(Operator::Omit, &place, shown, omit);
                previous = place;
            }
        }
    }
}

fn parts(script: &mut Script) -> [&mut Vec<Step>; 3] {
    [&mut script.setup, &mut script.show, &mut script.hide]
}

/// One for each value, with its index if there are several.
fn wrong_commands(command: &Command, bare: &[u16]) -> Vec<(String, Command)> {
    if bare.contains(&command.address) {
        return vec![(String::new(), Command { address: command.address ^ 0x100, ..command.clone() })];
    }
    let wrong = |index: usize| {
        let mut wrong = command.clone();
        wrong.values[index] ^= 1;
        (if command.values.len() > 1 { format!("[{index}]") } else { String::new() }, wrong)
    };
    (0..command.values.len()).map(wrong).collect()
}

/// The same traffic, with a step for each I2C transfer, so that each can be left out by itself.
fn transfer_by_transfer(script: &Script) -> Script {
    let split = |step: &Step| match step {
        Step::Send(command) if script.transport != Transport::Dcs => (command.address..=u16::MAX)
            .zip(&command.values)
            .map(|(address, &value)| Step::Send(Command { address, values: vec![value], ..command.clone() }))
            .collect(),
        _ => vec![step.clone()],
    };
    let mut script = script.clone();
    for steps in parts(&mut script) {
        *steps = steps.iter().flat_map(split).collect();
    }
    script
}
