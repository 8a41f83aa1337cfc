//! The text of an injection: `KIND[:KEY=VALUE,...]`.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use eyebox_firmware::SUPERVISION_PERIOD;
use eyebox_input::{Refusal, find_by_name};

use super::{FILTERED, Injection, Kind, Lasts, Line, Stage};
use crate::bench::ACKNOWLEDGE;

const LONGEST: Duration = Duration::from_secs(10);
/// The firmware gives a byte 25 ms. Longer stretches, of one clock or of all nine, are a stuck line.
const LONGEST_STRETCH: Duration = Duration::from_millis(20);
const LONGEST_STRETCH_OF_EACH: Duration = Duration::from_millis(2);
const STRETCH: Duration = Duration::from_micros(100);

/// A kind with its defaults: the stage unless `byte` is given, and how long it lasts. Then its own keys.
type Entry = (Kind, Stage, Lasts, &'static [&'static str]);

const KINDS: [(&str, Entry); 12] = [
    ("nack", (Kind::Nack, Stage::Start, Lasts::Once, &["for"])),
    ("stretch", (Kind::Stretch { by: STRETCH }, Stage::Start, Lasts::Once, &["for", "by"])),
    ("scl-stuck", (Kind::Stuck(Line::Scl), Stage::Start, Lasts::Ever, &["for"])),
    ("sda-stuck", (Kind::Stuck(Line::Sda), Stage::Start, Lasts::Ever, &["for"])),
    ("spike", (Kind::Spike(Line::Scl), Stage::Configure, Lasts::For(FILTERED), &["for", "line"])),
    ("bad-read", (Kind::BadRead, Stage::Start, Lasts::Once, &["for"])),
    ("no-panel", (Kind::NoPanel, Stage::Start, Lasts::Ever, &["for"])),
    ("wrong-panel", (Kind::WrongPanel { name: None }, Stage::Start, Lasts::Ever, &["panel"])),
    ("enable-drop", (Kind::EnableDrop, Stage::Lit, Lasts::Ever, &["for"])),
    ("clock-loss", (Kind::ClockLoss { announced: true }, Stage::Lit, Lasts::Ever, &["for", "locked"])),
    ("panel-reset", (Kind::PanelReset, Stage::Lit, Lasts::Once, &["for"])),
    ("fpga-restart", (Kind::FpgaRestart { rides_through: false }, Stage::Lit, Lasts::Once, &["supplies"])),
];
const KEYS_OF_TIME: [&str; 4] = ["at", "byte", "bit", "after"];
const STAGES: [(&str, Stage); 7] = [
    ("start", Stage::Start),
    ("supplies", Stage::Supplies),
    ("reset", Stage::Reset),
    ("reload", Stage::Reload),
    ("configure", Stage::Configure),
    ("lit", Stage::Lit),
    ("power-down", Stage::PowerDown),
];
const LINES: [(&str, Line); 2] = [("scl", Line::Scl), ("sda", Line::Sda)];
const LOCKED: [(&str, bool); 2] = [("falls", true), ("stays", false)];
const SUPPLIES: [(&str, bool); 2] = [("fall", false), ("stay", true)];
/// In nanoseconds, and so that no unit comes after one that ends it.
const UNITS: [(&str, u64); 5] = [("ns", 1), ("µs", 1_000), ("us", 1_000), ("ms", 1_000_000), ("s", 1_000_000_000)];

impl FromStr for Injection {
    type Err = Refusal;

    fn from_str(text: &str) -> Result<Self, Refusal> {
        let (name, options) = text.split_once(':').unwrap_or((text, ""));
        let (kind, stage, lasts, own_keys) = find_by_name("fault", name, KINDS)?;
        let has_a_time = !matches!(kind, Kind::WrongPanel { .. });
        let keys = KEYS_OF_TIME.iter().filter(|_| has_a_time).chain(own_keys).map(|&key| (key, key));
        let mut injection = Self { kind, stage, clock: None, after: Duration::ZERO, lasts };
        let mut given = Vec::new();
        for option in options.split(',').filter(|option| !option.trim().is_empty()) {
            let (key, value) = option.split_once('=').ok_or_else(|| {
                Refusal::new(format!("`{}` has no value", option.trim()), "write it like sda-stuck:at=lit,for=5ms")
            })?;
            let key = find_by_name(&format!("{} key", injection.kind.name()), key, keys.clone())?;
            if given.contains(&key) {
                return Err(Refusal::new(format!("`{key}` is given twice"), "use one --inject for each fault"));
            }
            given.push(key);
            injection.set(key, &value.trim().to_lowercase())?;
        }
        if injection.clock.is_some() && !given.contains(&"at") {
            injection.stage = Stage::Start;
        }
        injection.refuse_nonsense().map(|()| injection)
    }
}

impl Injection {
    fn set(&mut self, key: &str, value: &str) -> Result<(), Refusal> {
        match (key, &mut self.kind) {
            ("at", _) if time(value).is_ok() => {
                return Err(Refusal::new(
                    format!("`at={value}` names no stage"),
                    format!("give at=start,after={value}"),
                ));
            }
            ("at", _) => self.stage = find_by_name("stage", value, STAGES)?,
            ("byte", _) => self.clock.get_or_insert_default().0 = count(key, value, u16::MAX.into())?,
            ("bit", _) => self.clock.get_or_insert_default().1 = count(key, value, ACKNOWLEDGE.into())? as u8,
            ("after", _) => self.after = time(value)?,
            ("for", _) if value == "ever" => self.lasts = Lasts::Ever,
            ("for", _) => self.lasts = Lasts::For(time(value)?),
            (_, Kind::Stretch { by }) => *by = time(value)?,
            (_, Kind::Spike(line)) => *line = find_by_name("line", value, LINES)?,
            (_, Kind::WrongPanel { name }) => *name = Some(value.to_owned()),
            (_, Kind::ClockLoss { announced }) => *announced = find_by_name("value of locked", value, LOCKED)?,
            (_, Kind::FpgaRestart { rides_through }) => {
                *rides_through = find_by_name("value of supplies", value, SUPPLIES)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn refuse_nonsense(&self) -> Result<(), Refusal> {
        let is_soon_after_lit = self.stage == Stage::Lit && self.clock.is_none() && self.after < SUPERVISION_PERIOD;
        let longest_stretch = if self.lasts == Lasts::Once { LONGEST_STRETCH } else { LONGEST_STRETCH_OF_EACH };
        let (cause, help) = match (&self.kind, self.lasts) {
            (_, Lasts::For(Duration::ZERO)) => ("lasts no time".to_owned(), "give a time such as for=5ms"),
            (Kind::Stretch { by }, _) if *by > longest_stretch => {
                (format!("stretches a clock by more than {}", Time(longest_stretch)), "inject scl-stuck")
            }
            (Kind::Spike(_), Lasts::Ever) => ("never ends".to_owned(), "inject scl-stuck or sda-stuck"),
            (Kind::BadRead, _) if self.clock.is_some_and(|(_, bit)| bit == ACKNOWLEDGE) => {
                ("names the acknowledge".to_owned(), "give bit=0 to bit=7, or inject nack")
            }
            (Kind::PanelReset, Lasts::Once) => return Ok(()),
            (Kind::PanelReset, Lasts::Ever) if is_soon_after_lit => return Ok(()),
            (Kind::PanelReset, _) => (
                "gives a reset a length".to_owned(),
                "leave out `for`; or, for a reset each time that it lights, give at=lit,for=ever and `after` below 250ms",
            ),
            _ => return Ok(()),
        };
        Err(Refusal::new(format!("`{self}` {cause}"), help))
    }
}

fn count(key: &str, value: &str, most: u32) -> Result<u32, Refusal> {
    let refusal =
        || Refusal::new(format!("`{key}={value}` is out of range"), format!("give a number from 0 to {most}"));
    value.parse().ok().filter(|&count| count <= most).ok_or_else(refusal)
}

fn time(value: &str) -> Result<Duration, Refusal> {
    let in_unit = |(unit, ns): (_, u64)| Some(value.strip_suffix(unit)?.trim_end().parse::<f64>().ok()? * ns as f64);
    let ns = UNITS.into_iter().find_map(in_unit).filter(|ns| (0.0..=LONGEST.as_nanos() as f64).contains(ns));
    ns.map(|ns| Duration::from_nanos(ns.round() as u64)).ok_or_else(|| {
        let help = format!("give up to {} with its unit, such as 50ns, 2.5us or 5ms", Time(LONGEST));
        Refusal::new(format!("`{value}` is no time for a fault"), help)
    })
}

/// In the largest unit that leaves at least 1.
struct Time(Duration);

impl fmt::Display for Time {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let ns = self.0.as_nanos() as u64;
        let (unit, scale) = UNITS.into_iter().rfind(|&(_, scale)| scale <= ns).unwrap_or(UNITS[0]);
        write!(out, "{}{unit}", ns as f64 / scale as f64)
    }
}

fn name_of<T: PartialEq>(value: T, names: impl IntoIterator<Item = (&'static str, T)>) -> &'static str {
    names.into_iter().find(|(_, named)| *named == value).expect("every value has a name").0
}

impl Stage {
    pub(super) fn name(self) -> &'static str {
        name_of(self, STAGES)
    }
}

impl Kind {
    /// Its name, and how long it lasts by default.
    fn entry(&self) -> (&'static str, Lasts) {
        let is_this = |kind: &Self| match self {
            Self::Stuck(_) => kind == self,
            _ => std::mem::discriminant(kind) == std::mem::discriminant(self),
        };
        let (name, (_, _, lasts, _)) = KINDS.into_iter().find(|(_, (kind, ..))| is_this(kind)).expect("all are listed");
        (name, lasts)
    }

    fn name(&self) -> &'static str {
        self.entry().0
    }
}

/// The text from which it is read back the same.
impl fmt::Display for Injection {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (name, usually_lasts) = self.kind.entry();
        if let Kind::WrongPanel { name: panel } = &self.kind {
            return write!(out, "{name}{}", panel.as_ref().map(|panel| format!(":panel={panel}")).unwrap_or_default());
        }
        write!(out, "{name}:at={}", self.stage.name())?;
        match self.clock {
            Some((byte, 0)) => write!(out, ",byte={byte}")?,
            Some((byte, bit)) => write!(out, ",byte={byte},bit={bit}")?,
            None => {}
        }
        if !self.after.is_zero() {
            write!(out, ",after={}", Time(self.after))?;
        }
        match self.lasts {
            Lasts::For(time) => write!(out, ",for={}", Time(time))?,
            Lasts::Ever if usually_lasts != Lasts::Ever => write!(out, ",for=ever")?,
            _ => {}
        }
        match self.kind {
            Kind::Stretch { by } => write!(out, ",by={}", Time(by)),
            Kind::Spike(line) => write!(out, ",line={}", name_of(line, LINES)),
            Kind::ClockLoss { announced } => write!(out, ",locked={}", name_of(announced, LOCKED)),
            Kind::FpgaRestart { rides_through } => write!(out, ",supplies={}", name_of(rides_through, SUPPLIES)),
            _ => Ok(()),
        }
    }
}
