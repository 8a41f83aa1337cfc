//! What a board file must keep to, so that nothing in it surprises a tool.

use std::collections::BTreeMap;

use eyebox_input::Refusal;

use super::Board;
use crate::Family;
use crate::package::Package;
use crate::pll::Pll;
use crate::top::{LEDS, PULL_UPS};

const MAX_WORD_LENGTH: usize = 64;

impl Board {
    pub(super) fn check(&self, package: &Package) -> Result<(), Refusal> {
        check_word("name", &self.name)?;
        self.programmer.iter().try_for_each(|programmer| check_word("programmer", programmer))?;
        check_line("title", &self.title)?;
        check_line("fpga.part", &self.fpga.part)?;
        self.notes.iter().try_for_each(|note| check_line("notes", note))?;
        self.check_speed_grade()?;
        Pll::check_input(self.family(), self.oscillator.hz)?;
        self.check_counts()?;
        self.check_own_balls(package)?;
        self.check_header_balls(package)?;
        self.check_bank_voltages(package)
    }

    fn check_speed_grade(&self) -> Result<(), Refusal> {
        let help = match (self.family(), self.fpga.device.starts_with("um5g"), self.fpga.speed_grade) {
            (Family::Ice40, _, None) | (Family::Ecp5, false, Some(6..=8)) | (Family::Ecp5, true, Some(8)) => {
                return Ok(());
            }
            (Family::Ice40, ..) => "leave it out: an iCE40 has none",
            (Family::Ecp5, false, _) => "set it to 6, 7 or 8, as in the part number",
            (Family::Ecp5, true, _) => "set it to 8, the only grade of this device",
        };
        Err(Refusal::new(format!("`fpga.speed-grade` is missing or wrong for a {}", self.fpga.device), help))
    }

    fn check_counts(&self) -> Result<(), Refusal> {
        if self.family() == Family::Ice40 && !self.pulled_up.is_empty() {
            return Err(Refusal::new("`pulled-up` is for an ECP5", "leave it out: an iCE40 pulls its unused pins up"));
        }
        if self.family() == Family::Ice40 && self.sdram.is_some() {
            return Err(Refusal::new("`[sdram]` is for an ECP5", "leave it out: an iCE40 cannot run the frame buffer"));
        }
        for (key, balls, most) in [("leds.balls", &self.leds.balls, LEDS), ("pulled-up", &self.pulled_up, PULL_UPS)] {
            if balls.len() > most {
                return Err(Refusal::new(format!("`{key}` has {} balls", balls.len()), format!("list at most {most}")));
            }
        }
        Ok(())
    }

    fn check_own_balls(&self, package: &Package) -> Result<(), Refusal> {
        let mut users = BTreeMap::new();
        for (key, ball) in self.own_balls() {
            self.bank(package, &format!("`{key}`"), ball)?;
            if let Some(earlier) = users.insert(ball, key) {
                return Err(Refusal::new(
                    format!("ball {ball} is used twice, by `{earlier}` and by `{key}`"),
                    "give each part a ball of its own",
                )
                .about(ball));
            }
        }
        Ok(())
    }

    fn check_header_balls(&self, package: &Package) -> Result<(), Refusal> {
        for pin in self.headers.pins() {
            let bank = self.bank(package, &format!("header pin {}", pin.name), &pin.ball)?;
            if bank != pin.bank {
                return Err(Refusal::new(
                    format!("header pin {} says bank {}, but ball {} is in bank {bank}", pin.name, pin.bank, pin.ball),
                    "correct the ball or the bank",
                )
                .about(&pin.name));
            }
        }
        Ok(())
    }

    /// An ECP5's constraints give each ball its bank's voltage, and nextpnr refuses a bank with two.
    pub(crate) fn check_bank_voltages(&self, package: &Package) -> Result<(), Refusal> {
        if self.family() == Family::Ice40 {
            return Ok(());
        }
        let on_headers = self.headers.pins().iter().map(|pin| pin.ball.as_str());
        let mut banks = BTreeMap::new();
        for ball in on_headers.chain(self.own_balls().into_iter().map(|(_, ball)| ball)) {
            let (bank, millivolts) = (self.bank(package, "a part", ball)?, self.headers.millivolts(ball));
            let (first, first_millivolts) = *banks.entry(bank).or_insert((ball, millivolts));
            if millivolts != first_millivolts {
                return Err(Refusal::new(
                    format!("bank {bank} has ball {first} at {first_millivolts} mV and ball {ball} at {millivolts} mV"),
                    format!("give both balls bank {bank} in the header map; `on-board-banks` takes those on no header"),
                ));
            }
        }
        Ok(())
    }

    fn bank(&self, package: &Package, user: &str, ball: &str) -> Result<u8, Refusal> {
        package.bank(ball).ok_or_else(|| {
            Refusal::new(
                format!(
                    "{user} is on {ball:?}, which is not an I/O ball of the {} in {}",
                    self.fpga.device, package.name
                ),
                "give the FPGA's ball, not a header pin, and check `fpga.device` and `fpga.package`",
            )
            .about(ball)
        })
    }
}

/// A word names a folder or follows a tool's option.
fn check_word(key: &str, word: &str) -> Result<(), Refusal> {
    let is_plain = word.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_".contains(letter));
    if is_plain && word.starts_with(|first: char| first.is_ascii_alphanumeric()) && word.len() <= MAX_WORD_LENGTH {
        return Ok(());
    }
    Err(Refusal::new(
        format!("`{key}` cannot be {word:?}"),
        format!("use up to {MAX_WORD_LENGTH} letters, digits, `-` and `_`, and start with a letter or a digit"),
    ))
}

fn check_line(key: &str, text: &str) -> Result<(), Refusal> {
    if text.trim().is_empty() || text.contains(char::is_control) {
        return Err(Refusal::new(format!("`{key}` cannot hold {text:?}"), "write one line of plain text"));
    }
    Ok(())
}
