//! The writes that come between reset and video. GZ065PKC01 sections 3.5 and 3.6.

use super::Chip;
use super::power::millis;
use crate::Rule;
use crate::dsi::DsiLight;

impl Chip {
    pub(super) fn is_set_up(&self) -> bool {
        self.memory.setup.0 == self.sheet.setup.len()
    }

    /// Writes to other registers may come between the table's, and so may a repeat of its last.
    pub(super) fn follow_setup(&mut self, address: u16, value: u8) {
        // Where RESET is out of sight, a pause long enough for one may be followed by the table from its top.
        let pause_ps = self.now_ps.saturating_sub(self.memory.setup.1);
        if !self.report.scope.sight.reset
            && pause_ps >= self.sheet.reset_ps.saturating_add(self.sheet.ready_ps)
            && self.sheet.setup.first() == Some(&(address, value))
            && self.sheet.setup.get(self.memory.setup.0) != Some(&(address, value))
        {
            self.forget();
        }
        let done = self.memory.setup.0;
        let (past, to_come) = self.sheet.setup.split_at(done);
        let Some(&(next, wanted)) = to_come.first() else { return };
        let (is_switch, is_on) = match self.sheet.light {
            DsiLight::Register { address: switch, mask, on } => (switch == address, (value ^ on) & mask == 0),
            DsiLight::Dcs => (false, false),
        };
        let is_to_come = to_come.iter().any(|write| write.0 == address);
        if (address, value) == (next, wanted) {
            self.memory.setup = (done + 1, self.now_ps);
            // A capture has found its place once the writes so far fit nowhere else in the table.
            let mut stretches = self.sheet.setup.windows(done + 1);
            let opening = stretches.next();
            self.memory.unknown.setup &= stretches.any(|stretch| Some(stretch) == opening);
            if self.is_set_up() {
                self.report.scope.witness(&[Rule::SetupSequence]);
            }
        } else if self.memory.unknown.setup {
            self.memory.setup.0 = usize::from(self.sheet.setup[0] == (address, value));
        } else if is_to_come && past.last() != Some(&(address, value)) && !is_switch {
            let (found, step) = (format!("0x{value:02X} was written to {address:04X}H"), done + 1);
            self.violate(Rule::SetupSequence, format!("{found}; set-up write {step} is 0x{wanted:02X} to {next:04X}H"));
        } else if is_to_come && is_switch && is_on && !self.supplies.glitched {
            self.warn_misuse(address, "early", format!("{address:04X}H was switched on before its turn in the set-up"));
        }
    }

    /// Video begins.
    pub(super) fn judge_setup(&mut self, start_ps: u64) {
        let ((done, last_ps), needed_ps) = (self.memory.setup, self.sheet.setup_to_video_ps);
        if self.supplies.glitched || self.sheet.setup.is_empty() {
            return;
        }
        let waited_ps = start_ps.saturating_sub(last_ps);
        if let Some((address, value)) = self.sheet.setup.get(done) {
            let detail = format!("video began before set-up write {}, 0x{value:02X} to {address:04X}H", done + 1);
            self.violate(Rule::SetupSequence, detail);
        } else if waited_ps < needed_ps {
            let (waited, needed) = (millis(waited_ps), millis(needed_ps));
            self.violate(
                Rule::EarlyVideo,
                format!("video began {waited:.4} ms after the set-up writes, not {needed} ms"),
            );
        }
    }
}
