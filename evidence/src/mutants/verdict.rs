//! What noticed a mutant. Only the model and the picture count.

use std::fmt;

use eyebox_models::{RegisterAccess, Rule, Warning};

use super::observation::Observation;

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// The model reported a broken rule.
    Violation(Rule),
    /// No rule was broken, but the panel showed something else.
    Picture(&'static str),
    /// Only a warning told of it, which the unchanged program does not get.
    Warning(String),
    /// It is the same program, or all that it left out is what the registers held already.
    Equivalent,
    Survived,
}

impl Verdict {
    /// `reference` is of the unchanged program.
    pub fn of(seen: &Observation, reference: &Observation) -> Self {
        // A warning about a register may quote the value, so there the register alone tells two apart.
        let is_new = |new: &&Warning| {
            let is_same =
                |old: &Warning| old.register == new.register && (old.register.is_some() || old.detail == new.detail);
            !reference.warnings.iter().any(is_same)
        };
        if let Some(rule) = seen.violation {
            Self::Violation(rule)
        } else if seen.gave_up {
            // That leaves the panel dark, but is the firmware's doing.
            Self::Survived
        } else if let Some(change) = changed_picture(seen, reference) {
            Self::Picture(change)
        } else if let Some(warning) = seen.warnings.iter().find(is_new) {
            Self::Warning(warning.detail.clone())
        } else if lacks_only_held_values(seen, reference) {
            Self::Equivalent
        } else {
            Self::Survived
        }
    }
}

/// The looks may come in another order, since a mutant can start a round of movement at another moment.
fn changed_picture(seen: &Observation, reference: &Observation) -> Option<&'static str> {
    if seen.looks.len() < reference.looks.len() {
        return Some("no lit frame");
    }
    let mut unseen = Vec::from_iter(&reference.looks);
    for look in &seen.looks {
        match unseen.iter().position(|other| *other == look) {
            Some(index) => _ = unseen.remove(index),
            None if unseen.iter().any(|other| other.glass == look.glass) => return Some("another luminance"),
            None => return Some("other pixels"),
        }
    }
    None
}

/// Whether one run of writes is missing, each of the value that its register had from reset or from its last write.
fn lacks_only_held_values(seen: &Observation, reference: &Observation) -> bool {
    let shared = reference.writes.iter().zip(&seen.writes).take_while(|(one, other)| one == other).count();
    let (earlier, later) = reference.writes.split_at(shared);
    let is_held = |write: &RegisterAccess| {
        let register = reference.registers.iter().find(|it| it.page.is_none() && it.address == write.register);
        let last = earlier.iter().rfind(|other| other.register == write.register);
        register.is_some_and(|register| last.map_or(register.default, |last| last.value) == write.value)
    };
    later.strip_suffix(&seen.writes[shared..]).is_some_and(|missing| !missing.is_empty() && missing.iter().all(is_held))
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Violation(rule) => write!(out, "violation: {rule:?}"),
            Self::Picture(change) => write!(out, "picture: {change}"),
            Self::Warning(detail) => write!(out, "warning: {detail}"),
            Self::Equivalent => out.write_str("equivalent"),
            Self::Survived => out.write_str("survived"),
        }
    }
}
