//! Finds the panel's pins among a file's signals.

use std::collections::BTreeMap;
use std::rc::Rc;

use eyebox_input::{Refusal, nearest, unknown_name};

use crate::names::{DATA_NAMES, Role, Spelling};
use crate::pins::{DATA, DATA_LINES, PCLK, Tap};
use crate::read::Header;
use crate::signal::{Signal, key};

const MAX_LISTED: usize = 64;
const MAX_LISTED_CHARS: usize = 120;
/// What `--map` takes for a pin that is to be left out.
const NONE: &str = "none";

/// Which signal is which pin.
#[derive(Default)]
pub(crate) struct Mapping {
    pub taps: Vec<Tap>,
    /// For the user: each pin's name, and its signal's.
    pub names: BTreeMap<String, String>,
    /// The pins that were found, and those that the user left out.
    pub found: u64,
    pub left_out: u64,
}

/// A bit that might be the pin. Of several, the one with the lowest `rank` is.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    rank: (bool, usize, bool),
    signal: &'a Signal,
    bit: usize,
}

pub(crate) struct Finder<'a> {
    file: &'a str,
    header: &'a Header,
    spellings: Vec<Spelling>,
    mapping: Mapping,
}

impl<'a> Finder<'a> {
    pub fn new(file: &'a str, header: &'a Header) -> Self {
        let spellings = header.signals.iter().map(|signal| Spelling::new(&signal.name)).collect();
        Self { file, header, spellings, mapping: Mapping::default() }
    }

    /// The user's `map` first, then the rest by name.
    pub fn find(mut self, roles: &[Role], map: &[(String, String)]) -> Result<Mapping, Refusal> {
        let has_data = roles.iter().any(|role| role.pin == PCLK);
        for (pin, signal) in map {
            let line = key(pin).strip_prefix("data").filter(|_| has_data).map(str::to_owned);
            let line = line.and_then(|line| if line.is_empty() { Some(0) } else { line.parse().ok() });
            if let Some(role) = roles.iter().find(|role| key(&role.name) == key(pin)) {
                self.follow_user(&role.name, &[role.pin], signal)?;
            } else if let Some(first) = line.filter(|&line| line < DATA_LINES) {
                let name = if key(pin) == "data" { "data".to_owned() } else { format!("data{first}") };
                self.follow_user(&name, &Vec::from_iter((first..DATA_LINES).map(|line| 1 << line)), signal)?;
            } else {
                let names = roles.iter().map(|role| &*role.name).chain(has_data.then_some("data"));
                return Err(unknown_name("pin", pin, &names.collect::<Vec<_>>()));
            }
        }
        let mut clock_scope = None;
        for role in roles {
            if self.is_settled(role.pin) {
                continue;
            }
            if let Some(found) = self.choose(&role.name, self.by_name(role))? {
                self.take(role.pin, found, false);
                let index = role.port.filter(|_| found.signal.width > 1).map(|(_, index)| index);
                let Signal { scope, name, .. } = found.signal;
                let shown = index.map_or_else(|| found.signal.to_string(), |index| format!("{scope}{name}[{index}]"));
                self.mapping.names.insert(role.name.clone(), shown);
                clock_scope = clock_scope.or((role.pin == PCLK).then_some(scope));
            }
        }
        if self.mapping.found & PCLK != 0 && !self.is_settled(DATA) {
            self.find_data(clock_scope.map(|scope| &**scope))?;
        }
        Ok(self.mapping)
    }

    fn is_settled(&self, pins: u64) -> bool {
        (self.mapping.found | self.mapping.left_out) & pins != 0
    }

    fn signals(&self) -> impl Iterator<Item = (&'a Signal, &Spelling)> {
        self.header.signals.iter().zip(&self.spellings)
    }

    fn by_name(&self, role: &Role) -> Vec<Candidate<'a>> {
        let own_key = key(&role.name);
        let wire = |(signal, name): (&'a Signal, &Spelling)| {
            let (is_alias, is_wordy) =
                role.fit(name, &own_key, self.header.is_simulated).filter(|_| signal.width == 1)?;
            Some(Candidate { rank: (is_alias, signal.depth(), is_wordy), signal, bit: 0 })
        };
        let mut candidates: Vec<_> = self.signals().filter_map(wire).collect();
        if let Some((port, index)) = role.port {
            let bits = self.bits(port, index, |_, name| Some(&name.core));
            candidates.extend(bits.into_iter().map(|bit| Candidate { rank: (true, bit.rank.1, true), ..bit }));
        }
        candidates
    }

    /// Bit `index` of `family`: part of a vector, or a wire with the index at the end of its name.
    fn bits(
        &self,
        family: &str,
        index: i32,
        name_of: impl for<'n> Fn(&Signal, &'n Spelling) -> Option<&'n String>,
    ) -> Vec<Candidate<'a>> {
        let bit = |(signal, name): (&'a Signal, &Spelling)| {
            let bit = match name_of(signal, name)?.strip_prefix(family)? {
                "" => signal.position(index)?,
                number => (signal.width == 1 && number.parse() == Ok(index)).then_some(0)?,
            };
            Some(Candidate { rank: (false, signal.depth(), name.whole != name.core), signal, bit })
        };
        self.signals().filter_map(bit).collect()
    }

    /// Designs are full of signals called `data`, so only one beside PCLK counts.
    fn find_data(&mut self, scope: Option<&str>) -> Result<(), Refusal> {
        for family in DATA_NAMES {
            for line in 0..DATA_LINES {
                let candidates = self.bits(family, line as i32, |signal, name| {
                    (name.core.starts_with(family) && scope.is_none_or(|scope| *signal.scope == *scope))
                        .then_some(&name.core)
                });
                if let Some(found) = self.choose("data", candidates)? {
                    self.take(1 << line, found, false);
                    let name = self.mapping.names.entry("data".to_owned()).or_insert_with(|| found.signal.to_string());
                    if found.signal.width == 1 && !name.ends_with('…') {
                        name.push('…');
                    }
                }
            }
            if self.is_settled(DATA) {
                break;
            }
        }
        Ok(())
    }

    /// Gives the first of `pins` a wire, or each of them in turn a bit of a vector.
    fn follow_user(&mut self, name: &str, pins: &[u64], given: &str) -> Result<(), Refusal> {
        let given = given.trim();
        if given.eq_ignore_ascii_case(NONE) {
            self.mapping.left_out |= pins.iter().sum::<u64>();
            return Ok(());
        }
        let reference = given.trim_start_matches(['!', '~']);
        let wanted = Signal::new(Rc::default(), reference, 0, 1);
        let (family, path) = (key(&wanted.name), format!(".{}", wanted.scope.to_lowercase()));
        let is_in_scope = |signal: &Signal| format!(".{}", signal.scope.to_lowercase()).ends_with(&path);
        let wire = |(signal, name): (&'a Signal, &Spelling)| {
            let is_wire = signal.width == 1 && (wanted.range.is_none() || wanted.range == signal.range);
            let rank = (!signal.name.eq_ignore_ascii_case(&wanted.name), signal.depth(), false);
            (name.whole == family && is_wire && is_in_scope(signal)).then_some(Candidate { rank, signal, bit: 0 })
        };
        let wires: Vec<_> = self.signals().filter_map(wire).collect();
        let mut found = Vec::new();
        if wires.iter().any(|wire| pins.len() == 1 || wire.signal.range == wanted.range) {
            found.extend(self.choose(name, wires)?.map(|wire| (pins[0], wire)));
        } else if pins.len() > 1 || wanted.range.is_some_and(|(left, right)| left == right) {
            let (left, right) = wanted.range.unwrap_or((i32::MAX, 0));
            let steps = (0..=left.abs_diff(right)).map(|step| step as i32 * if left < right { -1 } else { 1 });
            for (&pin, step) in pins.iter().zip(steps) {
                let bits = self.bits(&family, right + step, |signal, name| {
                    (name.whole.starts_with(&family) && is_in_scope(signal)).then_some(&name.whole)
                });
                found.extend(self.choose(name, bits)?.map(|bit| (pin, bit)));
            }
        }
        if found.is_empty() {
            return Err(self.no_such_wire(name, reference));
        }
        found.into_iter().for_each(|(pin, bit)| self.take(pin, bit, reference != given));
        self.mapping.names.insert(name.to_owned(), given.to_owned());
        Ok(())
    }

    fn no_such_wire(&self, pin: &str, reference: &str) -> Refusal {
        let names = self.header.signals.iter().map(|signal| &*signal.name);
        let guess = match nearest(reference, names.filter(|name| name.len() <= MAX_LISTED_CHARS)) {
            Some(name) if name != reference => format!("the nearest is `{name}`"),
            _ => "name a wire, or a vector's bit".to_owned(),
        };
        let cause = format!("{} has no wire `{reference}` to be {pin}", self.file);
        Refusal::new(cause, format!("{guess}; {}", offer(self.header)))
    }

    /// One net may have many names. Of different nets, the outermost is nearest to the panel.
    fn choose(&self, pin: &str, mut candidates: Vec<Candidate<'a>>) -> Result<Option<Candidate<'a>>, Refusal> {
        let Some(best) = candidates.iter().min_by_key(|candidate| candidate.rank).copied() else { return Ok(None) };
        candidates.retain(|candidate| candidate.rank == best.rank);
        let place = |candidate: &Candidate| (candidate.signal.channel, candidate.signal.first_bit + candidate.bit);
        if candidates.iter().all(|candidate| place(candidate) == place(&best)) {
            return Ok(Some(best));
        }
        let rivals = list(candidates.iter().map(|candidate| candidate.signal));
        let help =
            format!("choose, as in --map {pin}={}, or give --map {pin}={NONE}; {}", best.signal, offer(self.header));
        Err(Refusal::new(format!("in {}, {pin} could be any of {rivals}", self.file), help))
    }

    fn take(&mut self, pin: u64, Candidate { signal, bit, .. }: Candidate, inverted: bool) {
        self.mapping.taps.retain(|tap| tap.pin != pin);
        self.mapping.taps.push(Tap { channel: signal.channel, bit: signal.first_bit + bit, pin, inverted });
        self.mapping.found |= pin;
    }
}

/// The end of a refusal: what there is to choose from.
pub(crate) fn offer(header: &Header) -> String {
    match &header.signals[..] {
        [] => "the file has no signals".to_owned(),
        signals => format!("the file has {}", list(signals.iter())),
    }
}

fn list<'a>(signals: impl ExactSizeIterator<Item = &'a Signal>) -> String {
    let more = signals.len().saturating_sub(MAX_LISTED);
    let shown = |signal: &Signal| signal.to_string().chars().take(MAX_LISTED_CHARS).collect::<String>();
    let names = signals.take(MAX_LISTED).map(shown).chain((more > 0).then(|| format!("and {more} more")));
    names.collect::<Vec<_>>().join(", ")
}
