//! Turns a file's levels into those that the panel acts on: none unknown, and no spikes on the bus.

use std::collections::VecDeque;

use crate::pins::{BUS, Levels, SCL, SDA, VIDEO};

/// A fast-mode input ignores pulses up to this long. UM10204 rev. 7, table 10.
const SPIKE_PS: u64 = 50_000;

/// Something that happened, perhaps often.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub count: u64,
    pub first_ps: u64,
}

impl Tally {
    pub fn add(&mut self, time_ps: u64) {
        if self.count == 0 {
            self.first_ps = time_ps;
        }
        self.count += 1;
    }
}

/// Holds each change back until it cannot be the start of a spike.
pub(crate) struct Settler {
    high: u64,
    has_begun: bool,
    /// Times are whole picoseconds and rise, which bounds this.
    held: VecDeque<(u64, u64)>,
    /// The last edge of SCL and of SDA, unless it ended a spike.
    edges_ps: [Option<u64>; 2],
    pub spikes: Tally,
}

impl Settler {
    /// A control pin that is unknown keeps its level, which at first is that in `start`. A video pin reads as low.
    pub fn new(start: u64) -> Self {
        Self { high: start, has_begun: false, held: VecDeque::new(), edges_ps: [None; 2], spikes: Tally::default() }
    }

    /// `sink` gets the first levels, and then only changes.
    #[inline]
    pub fn add(&mut self, time_ps: u64, levels: Levels, mut sink: impl FnMut(u64, u64)) {
        let high = levels.high | self.high & levels.unknown & !VIDEO;
        let changed = std::mem::replace(&mut self.high, high) ^ high;
        if !std::mem::replace(&mut self.has_begun, true) {
            return sink(time_ps, high);
        }
        if changed == 0 {
            return;
        }
        while let Some(&(held_ps, high)) = self.held.front().filter(|(held_ps, _)| time_ps - held_ps > SPIKE_PS) {
            sink(held_ps, high);
            self.held.pop_front();
        }
        if changed & BUS == 0 && self.held.is_empty() {
            return sink(time_ps, high);
        }
        for (line, edge_ps) in [SCL, SDA].into_iter().zip(&mut self.edges_ps).filter(|(line, _)| changed & line != 0) {
            match edge_ps.take().filter(|began_ps| time_ps - began_ps <= SPIKE_PS) {
                Some(began_ps) => {
                    let during = self.held.iter_mut().rev().take_while(|(held_ps, _)| *held_ps >= began_ps);
                    during.for_each(|(_, high)| *high ^= line);
                    self.spikes.add(began_ps);
                }
                None => *edge_ps = Some(time_ps),
            }
        }
        self.held.push_back((time_ps, high));
    }

    pub fn finish(&mut self, mut sink: impl FnMut(u64, u64)) {
        self.held.drain(..).for_each(|(time_ps, high)| sink(time_ps, high));
    }
}
