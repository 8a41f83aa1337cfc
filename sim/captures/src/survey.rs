//! The first reading of a capture: what it shows, and so how the model is to be set up.

use crate::pins::{BUS, DE, HSYNC, LANE, Levels, PCLK, VIDEO};
use crate::sampling::Grid;
use crate::settle::{Settler, Tally};
use crate::traffic::Traffic;

pub(crate) struct Survey {
    pub grid: Grid,
    /// The pins that ever have a level, and the first level of each. The bus starts idle.
    pub known: u64,
    pub start: u64,
    /// Each time that a control pin, once known, became unknown.
    pub lapses: Tally,
    pub settler: Settler,
    pub bus: Traffic,
    pub clock: ClockUse,
    pub lane_edges: u64,
    last: Levels,
}

impl Survey {
    /// `addresses` are those that the panel may have.
    pub fn new(addresses: Vec<u8>) -> Self {
        Self {
            grid: Grid::default(),
            known: 0,
            start: BUS,
            lapses: Tally::default(),
            settler: Settler::new(BUS),
            bus: Traffic::new(addresses),
            clock: ClockUse::default(),
            lane_edges: 0,
            last: Levels::UNKNOWN,
        }
    }

    #[inline]
    pub fn add(&mut self, time_ps: u64, levels: Levels) {
        self.grid.add(time_ps);
        let last = std::mem::replace(&mut self.last, levels);
        if levels == last {
            return;
        }
        self.start |= levels.high & !self.known;
        self.known |= !levels.unknown;
        if levels.unknown & !last.unknown & !VIDEO != 0 {
            self.lapses.add(time_ps);
        }
        let moved = (levels.high ^ last.high) & !levels.unknown & !last.unknown;
        self.lane_edges += u64::from(moved & LANE != 0);
        self.clock.add(moved, levels);
        self.settler.add(time_ps, levels, |time_ps, high| self.bus.add(time_ps, high));
    }

    pub fn finish(&mut self) {
        self.settler.finish(|time_ps, high| self.bus.add(time_ps, high));
    }
}

/// How PCLK goes with DE and HSYNC.
#[derive(Default)]
pub(crate) struct ClockUse {
    pub cycles: u64,
    /// Edges of DE and HSYNC: before PCLK's first rise, since its last, and while it was unknown.
    pub syncs_before: u64,
    pub syncs_after: u64,
    pub syncs_unclocked: u64,
}

impl ClockUse {
    #[inline]
    fn add(&mut self, moved: u64, levels: Levels) {
        if moved & levels.high & PCLK != 0 {
            (self.cycles, self.syncs_after) = (self.cycles + 1, 0);
        } else if moved & (DE | HSYNC) != 0 {
            self.syncs_before += u64::from(self.cycles == 0);
            self.syncs_after += 1;
            self.syncs_unclocked += u64::from(levels.unknown & PCLK != 0);
        }
    }
}
