//! The board between the core and the panel: what each clock edge does. This is the simulation's hot loop.

use eyebox_hdl::{ControlOutputs, Inputs};
use eyebox_models::{ControlPins, DsiControlPins};

use super::{Bench, VideoClock};
use crate::Engine;
use crate::model::Specimen;

impl<E: Engine> Bench<E> {
    /// The video clock up to the next edge of the control clock, then that edge.
    #[inline]
    pub(super) fn step(&mut self) {
        let inputs = self.wanted_inputs();
        if self.inputs.replace(inputs) != Some(inputs) {
            self.engine.set_inputs(inputs);
        }
        self.now_ps = self.ctrl_ticks.tick();
        if self.replay.is_some() {
            self.replay_cycle();
            return self.ctrl_edge();
        }
        while self.video_clock == VideoClock::Running && self.video_ticks.next_ps < self.now_ps {
            let time_ps = self.video_ticks.tick();
            if self.fed.is_some() {
                self.source_edges(time_ps);
            }
            if self.pclk_due {
                self.pclk_edge(time_ps);
            } else if self.plan.dsi.is_some() {
                self.byte_edge(time_ps);
            } else {
                self.video_edge(time_ps);
            }
            self.pclk_due = !self.pclk_due;
        }
        self.source_edges(self.now_ps);
        self.ctrl_edge();
    }

    #[inline]
    fn source_edges(&mut self, until_ps: u64) {
        let Some(fed) = &mut self.fed else { return };
        while fed.ticks.next_ps < until_ps {
            if let Some(inputs) = fed.feed.cycle(fed.ticks.tick(), fed.outputs) {
                fed.outputs = self.engine.source_edge(inputs);
            }
            // The control clock is too slow to carry an upload's bits.
            if self.serial.is_fast() {
                self.serial.step(fed.ticks.next_ps.min(until_ps), self.engine.control_outputs().uart_tx);
                let uart_rx = self.serial.uart_rx();
                if let Some(inputs) = self.inputs.as_mut().filter(|inputs| inputs.uart_rx != uart_rx) {
                    inputs.uart_rx = uart_rx;
                    self.engine.set_inputs(*inputs);
                }
            }
        }
    }

    #[inline]
    pub(super) fn wanted_inputs(&self) -> Inputs {
        Inputs {
            video_locked: self.video_clock != VideoClock::Lost,
            enable: self.enable,
            scl_in: self.bus.scl != self.bus.scl_misread,
            sda_in: self.bus.sda != self.bus.sda_misread,
            uart_rx: self.serial.uart_rx(),
        }
    }

    #[inline]
    fn ctrl_edge(&mut self) {
        self.engine.ctrl_edge();
        let before = std::mem::replace(&mut self.outputs, self.engine.control_outputs());
        self.bus.settle(self.now_ps, &self.outputs, self.panel.sda_low());
        if before != self.outputs || (self.bus.scl, self.bus.sda) != self.bus_levels {
            self.drive_panel(before);
        }
        self.drive_lanes(self.now_ps);
        self.serial.step(self.now_ps, self.outputs.uart_tx);
        if self.now_ps >= self.advance_ps {
            self.advance_panel();
        }
        if self.trace.is_some() {
            self.trace_control();
        }
    }

    /// Pads that switch at the same edge as a supply do so in the order that is worse for the panel.
    #[cold]
    pub(super) fn drive_panel(&mut self, before: ControlOutputs) {
        let ControlOutputs { rail_enable, reset_n, pads_enable, .. } = self.outputs;
        if pads_enable && !before.pads_enable {
            self.drive_pads();
            self.drive_lanes(self.now_ps);
        }
        let (scl, sda) = (self.bus.scl, self.bus.sda);
        (self.bus_levels, self.moved) = ((scl, sda), true);
        if self.held_rails & !rail_enable == 0 {
            self.held_rails = 0;
        }
        let mut supplies = rail_enable | self.held_rails;
        if let Some(switch) = &mut self.slow_switch {
            supplies = switch.follow(self.now_ps, supplies);
            self.advance_ps = self.advance_ps.min(switch.due_ps.unwrap_or(u64::MAX));
        }
        let rails = [0, 1, 2].map(|rail| supplies >> rail & 1 == 1);
        match &mut self.panel {
            Specimen::Parallel(panel) => {
                // It has two supplies: the first rail, and all of them together.
                let others = (1 << self.plan.sequence.power.rails.len()) - 2;
                let van = if others == 0 { rails[0] } else { supplies & others == others };
                panel.control(self.now_ps, ControlPins { vdd: rails[0], van, reset_n, scl, sda });
            }
            Specimen::Dsi(panel) => panel.control(self.now_ps, DsiControlPins { rails, reset_n, scl, sda }),
        }
        self.rails_kept_order &= is_orderly(before.rail_enable, rail_enable);
        if !pads_enable && before.pads_enable {
            self.drive_pads();
        }
    }

    fn trace_control(&mut self) {
        let (inputs, pclk_running) = (self.wanted_inputs(), self.is_pclk_running());
        if let Some(trace) = &mut self.trace {
            trace.control(self.now_ps, &self.outputs, &inputs, pclk_running);
        }
    }
}

/// Rails switch one at a time, and each is on only while all before it are.
fn is_orderly(before: u8, after: u8) -> bool {
    (before ^ after).count_ones() <= 1 && after.trailing_ones() == after.count_ones()
}
