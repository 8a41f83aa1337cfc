//! Gives each signal its ball, and refuses a pin-out that cannot work.

use std::collections::BTreeSet;

use eyebox_input::{Refusal, unknown_name};
use serde::Serialize;

use crate::adapter::GUARDS;
use crate::{Adapter, HeaderMap, HeaderPin, LaneSignal};

/// A signal that a design must bring to a header.
#[derive(Clone, Debug)]
pub struct Need {
    /// Its name in the adapter file.
    pub signal: String,
    /// The FPGA reads the pad.
    pub is_read: bool,
    /// The clock of the pad's register, if it has one.
    pub clock: Option<&'static str>,
}

/// Balls that the board limits the use of.
#[derive(Clone, Debug, Default)]
pub struct Reserved {
    /// Balls that the design uses for the board's own parts, such as LEDs.
    pub on_board: Vec<String>,
    /// Balls whose input path the PLL takes. They can still drive.
    pub pll_pads: Vec<String>,
}

/// One wire between the board and the panel.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Pin {
    /// The signal's name in the adapter file, such as `data7`.
    pub signal: String,
    /// The position on the board's headers.
    pub header_pin: String,
    /// The FPGA's package pin.
    pub ball: String,
}

type Placed<'a> = (&'a Need, &'a HeaderPin);

/// The pin of each of `needs`, in the same order.
pub fn assign(
    headers: &HeaderMap,
    adapter: &Adapter,
    reserved: &Reserved,
    needs: &[Need],
) -> Result<Vec<Pin>, Refusal> {
    let plain = needs.iter().filter(|need| adapter.millivolts_of(&need.signal).0 == adapter.io_millivolts);
    check_count(headers, adapter.io_millivolts, reserved, plain.count())?;
    check_complete(adapter, needs)?;
    let mut placed: Vec<Placed> = Vec::new();
    for need in needs {
        let given = &adapter.pins[&need.signal];
        let new = (need, look_up(headers, &need.signal, &given.text).map_err(|refusal| given.at.blame(refusal))?);
        check_voltage(new, headers.millivolts(&new.1.ball), adapter)?;
        check_reserved(new, reserved)?;
        check_undriven(new)?;
        placed.iter().try_for_each(|&earlier| check_pair(earlier, new))?;
        placed.push(new);
    }
    let wire =
        |(need, pin): Placed| Pin { signal: need.signal.clone(), header_pin: pin.name.clone(), ball: pin.ball.clone() };
    Ok(placed.into_iter().map(wire).collect())
}

fn holds(balls: &[String], pin: &HeaderPin) -> bool {
    balls.iter().any(|ball| ball.eq_ignore_ascii_case(&pin.ball))
}

fn check_count(headers: &HeaderMap, millivolts: u32, reserved: &Reserved, needed: usize) -> Result<(), Refusal> {
    let usable = |pin: &&HeaderPin| headers.millivolts(&pin.ball) == millivolts && !holds(&reserved.on_board, pin);
    let free = headers.pins().iter().filter(usable).map(|pin| &pin.ball).collect::<BTreeSet<_>>().len();
    // With none at all, the voltage is at fault, and its own check says so.
    if needed <= free || free == 0 {
        return Ok(());
    }
    Err(Refusal::new(
        format!("the design needs {needed} pins; the board's headers have {free} at {millivolts} mV"),
        "use a board with more pins",
    ))
}

fn check_complete(adapter: &Adapter, needs: &[Need]) -> Result<(), Refusal> {
    let signals = needs.iter().map(|need| need.signal.as_str());
    let missing: Vec<_> = signals.filter(|&signal| !adapter.pins.contains_key(signal)).collect();
    let Some(first) = missing.first() else { return Ok(()) };
    Err(Refusal::new(
        format!(
            "the design needs {} pins and the adapter gives {} of them: it has no pin for {}",
            needs.len(),
            needs.len() - missing.len(),
            missing.join(", ")
        ),
        format!("add a line such as `{first} = \"HEADER PIN\"` to its `[pins]` for each"),
    ))
}

fn look_up<'a>(headers: &'a HeaderMap, signal: &str, name: &str) -> Result<&'a HeaderPin, Refusal> {
    headers.pin(name).ok_or_else(|| {
        let is_it = |own: &String| own.eq_ignore_ascii_case(name.trim());
        let supply = headers.supplies().iter().find(|(_, positions)| positions.iter().any(is_it));
        let help = if headers.ground().iter().any(is_it) {
            format!("that position is ground; move {signal} to an I/O pin")
        } else if let Some((supply, _)) = supply {
            format!("that position is a supply ({supply}); move {signal} to an I/O pin")
        } else if let Some(pin) = headers.pins().iter().find(|pin| is_it(&pin.ball)) {
            format!("an adapter names header pins, not balls; the ball {} is header pin {}", pin.ball, pin.name)
        } else {
            let names: Vec<_> = headers.pins().iter().map(|pin| &pin.name).collect();
            unknown_name("header pin", name, &names).help().to_owned()
        };
        Refusal::new(format!("{signal} is on {name}, which is not an I/O pin of the board's headers"), help)
    })
}

fn check_undriven((need, pin): Placed) -> Result<(), Refusal> {
    let is_lane = || LaneSignal::all().any(|signal| signal.to_string() == need.signal);
    match &pin.driven_by {
        Some(part) if GUARDS.contains(&need.signal.as_str()) || is_lane() => Err(Refusal::new(
            format!("{} is on {}, which {part} may drive high while the panel must be off", need.signal, pin.name),
            format!("move {} to a header pin that only the FPGA drives", need.signal),
        )),
        _ => Ok(()),
    }
}

fn check_voltage((need, pin): Placed, bank_millivolts: u32, adapter: &Adapter) -> Result<(), Refusal> {
    let (adapter_millivolts, key) = adapter.millivolts_of(&need.signal);
    if bank_millivolts == adapter_millivolts {
        return Ok(());
    }
    Err(Refusal::new(
        format!(
            "{} is on {}, whose bank {} runs at {bank_millivolts} mV; the adapter takes {adapter_millivolts} mV",
            need.signal, pin.name, pin.bank
        ),
        format!("move it to a bank of the adapter's voltage, or correct `{key}`"),
    ))
}

fn check_reserved((need, pin): Placed, reserved: &Reserved) -> Result<(), Refusal> {
    let obstacle = if holds(&reserved.on_board, pin) {
        "already serves a part on the board"
    } else if need.is_read && holds(&reserved.pll_pads, pin) {
        "cannot be read, because the PLL takes its input path"
    } else {
        return Ok(());
    };
    Err(Refusal::new(
        format!("{} is on {}, whose ball {} {obstacle}", need.signal, pin.name, pin.ball),
        format!("move {} to another header pin", need.signal),
    ))
}

fn check_pair((first, first_pin): Placed, (second, second_pin): Placed) -> Result<(), Refusal> {
    let both = format!("{} and {}", first.signal, second.signal);
    if first_pin.ball == second_pin.ball {
        return Err(Refusal::new(
            format!("{both} are both on {} (ball {})", second_pin.name, second_pin.ball),
            "give each signal a header pin of its own",
        ));
    }
    let is_partner = |one: &HeaderPin, other: &HeaderPin| one.partner.as_ref() == Some(&other.ball);
    let share_a_tile = is_partner(first_pin, second_pin) || is_partner(second_pin, first_pin);
    match (first.clock, second.clock) {
        (Some(one), Some(other)) if share_a_tile && one != other => Err(Refusal::new(
            format!(
                "{both} need the clocks {one} and {other}, but {} and {} share an I/O tile, which has one clock",
                first_pin.name, second_pin.name
            ),
            "move one of them to another tile",
        )),
        _ => Ok(()),
    }
}
