//! What only an injected fault does to a bench.

use eyebox_hdl::ControlOutputs;

use super::{ACKNOWLEDGE, Bench, Position};
use crate::{Engine, Model};

impl<E: Engine> Bench<E> {
    /// Runs for at least one control cycle, until a control pin or a line of the bus moves or `end_ps` has come.
    pub(crate) fn run_to_next_move(&mut self, end_ps: u64) {
        self.moved = false;
        loop {
            self.step();
            if self.moved || self.now_ps >= end_ps {
                break;
            }
        }
    }

    pub(crate) fn now_ps(&self) -> u64 {
        self.now_ps
    }

    /// Puts another panel in the socket, before the run.
    pub(crate) fn swap_panel(&mut self, model: Model) {
        (self.panel, self.model) = (model.build(&self.plan), model);
    }

    /// The FPGA lets go of every pin at once, and `engine` starts from its initial values.
    ///
    /// If the supplies ride through, a target that was pulling SDA goes on as if it sent zeros to the end of its byte.
    /// No datasheet says that RESET frees the line.
    pub(crate) fn restart(&mut self, engine: E, rides_through: bool) {
        if rides_through && self.panel.sda_low() {
            let Position { bit, is_read, .. } = self.bus.position;
            let bits_left = ACKNOWLEDGE - bit.unwrap_or(0);
            self.bus.faults.sda_stuck_clocks = if is_read { bits_left.into() } else { 1 };
        }
        let (rails, kept_order) = (self.outputs.rail_enable | self.held_rails, self.rails_kept_order);
        (self.video, self.inputs, self.held_rails) = (engine.video_outputs(), None, rails);
        let before = std::mem::replace(&mut self.outputs, engine.control_outputs());
        self.engine = engine;
        self.drive_panel(before);
        self.drive_lanes(self.now_ps);
        self.follow_replay();
        // The pins float at once, but the supplies take a moment to fall.
        if !rides_through {
            self.held_rails = 0;
            self.drive_panel(ControlOutputs::default());
        }
        // The model judges a change of the lanes only when time has moved on.
        self.panel.advance(self.now_ps + 1);
        self.rails_kept_order = kept_order;
        if self.fed.is_some() {
            self.feed_picture(&self.source_picture());
        }
    }
}
