//! A load switch that takes its time. Without one, each supply follows its enable at once.

use std::time::Duration;

use super::Bench;
use crate::Engine;
use crate::time::{MILLISECOND_PS, picoseconds};

pub(super) struct SlowSwitch {
    mask: u8,
    lag_ps: u64,
    is_on: bool,
    /// When it will have followed its enable.
    pub due_ps: Option<u64>,
}

impl SlowSwitch {
    /// The supplies as the panel has them.
    pub fn follow(&mut self, now_ps: u64, enables: u8) -> u8 {
        let wanted = enables & self.mask != 0;
        if wanted == self.is_on || *self.due_ps.get_or_insert(now_ps + self.lag_ps) <= now_ps {
            (self.is_on, self.due_ps) = (wanted, None);
        }
        if self.is_on { enables | self.mask } else { enables & !self.mask }
    }
}

impl<E: Engine> Bench<E> {
    /// Makes the supply of one bit of `rail_enable` come and go `lag` late. Call it before the run.
    pub fn slow_down_supply(&mut self, rail: usize, lag: Duration) {
        self.slow_switch = Some(SlowSwitch { mask: 1 << rail, lag_ps: picoseconds(lag), is_on: false, due_ps: None });
    }

    /// The panel is told the time about every millisecond, and when a slow supply arrives.
    #[cold]
    pub(super) fn advance_panel(&mut self) {
        self.advance_ps = self.now_ps + MILLISECOND_PS;
        if self.slow_switch.as_ref().is_some_and(|switch| switch.due_ps.is_some()) {
            self.drive_panel(self.outputs);
        }
        self.panel.advance(self.now_ps);
    }
}
