//! The pads of a parallel RGB input, and the video clock that comes from it.

use std::array;

use rust_hdl::prelude::*;

use super::DATA_LINES;
use super::primitives::{OpenDrainPad, PllBlock, primitive};
use crate::{DpiInterface, Family, Target, ecp5, ice40};

/// The outputs follow the pins by the latency of the family's input register.
#[derive(LogicBlock)]
pub(super) struct DpiPads {
    pub clock_pin: Signal<In, Clock>,
    pub data_pins: Signal<In, Bits<DATA_LINES>>,
    pub de_pin: Signal<In, Bit>,
    pub hsync_pin: Signal<In, Bit>,
    pub vsync_pin: Signal<In, Bit>,
    pub sda_pin: Signal<InOut, Bit>,
    pub pixel_clock: Signal<Out, Clock>,
    /// `pixel_clock` itself, or twice it from a PLL.
    pub video_clock: Signal<Out, Clock>,
    /// Asynchronous. Without a PLL it is 1, and the core notices a lost clock by itself.
    pub video_locked: Signal<Out, Bit>,
    pub data: Signal<Out, Bits<DATA_LINES>>,
    pub de: Signal<Out, Bit>,
    pub hsync: Signal<Out, Bit>,
    pub vsync: Signal<Out, Bit>,
    pub sda_low: Signal<In, Bit>,
    pub sda: Signal<Out, Bit>,
    clock_pad: ClockPad,
    doubler: Vec<PllBlock>,
    data_pad: [InputPad; DATA_LINES],
    de_pad: InputPad,
    hsync_pad: InputPad,
    vsync_pad: InputPad,
    sda_pad: OpenDrainPad,
    word: Signal<Local, Bits<DATA_LINES>>,
}

impl DpiPads {
    pub fn new(target: &Target, input: DpiInterface) -> Self {
        let family = target.board.family();
        let pad = || InputPad::new(family, input.sample_on_falling_edge);
        Self {
            clock_pin: Signal::default(),
            data_pins: Signal::default(),
            de_pin: Signal::default(),
            hsync_pin: Signal::default(),
            vsync_pin: Signal::default(),
            sda_pin: Signal::default(),
            pixel_clock: Signal::default(),
            video_clock: Signal::default(),
            video_locked: Signal::default(),
            data: Signal::default(),
            de: Signal::default(),
            hsync: Signal::default(),
            vsync: Signal::default(),
            sda_low: Signal::default(),
            sda: Signal::default(),
            clock_pad: ClockPad::new(family),
            doubler: Vec::from_iter(target.pll.map(|pll| PllBlock::new(Some(pll), false))),
            data_pad: array::from_fn(|_| pad()),
            de_pad: pad(),
            hsync_pad: pad(),
            vsync_pad: pad(),
            sda_pad: OpenDrainPad::new(family),
            word: Signal::default(),
        }
    }
}

impl Logic for DpiPads {
    #[hdl_gen]
    fn update(&mut self) {
        self.clock_pad.pin.next = self.clock_pin.val();
        self.pixel_clock.next = self.clock_pad.clock.val();
        self.video_clock.next = self.clock_pad.clock.val();
        self.video_locked.next = true;
        for i in 0..self.doubler.len() {
            self.doubler[i].reference.next = self.clock_pad.direct.val();
            self.video_clock.next = self.doubler[i].clock.val();
            self.video_locked.next = self.doubler[i].locked.val();
        }

        self.word.next = 0.into();
        for i in 0..DATA_LINES {
            self.data_pad[i].clock.next = self.clock_pad.clock.val();
            self.data_pad[i].pin.next = self.data_pins.val().get_bit(i);
            self.word.next = self.word.val().replace_bit(i, self.data_pad[i].level.val());
        }
        self.data.next = self.word.val();
        self.de_pad.clock.next = self.clock_pad.clock.val();
        self.de_pad.pin.next = self.de_pin.val();
        self.de.next = self.de_pad.level.val();
        self.hsync_pad.clock.next = self.clock_pad.clock.val();
        self.hsync_pad.pin.next = self.hsync_pin.val();
        self.hsync.next = self.hsync_pad.level.val();
        self.vsync_pad.clock.next = self.clock_pad.clock.val();
        self.vsync_pad.pin.next = self.vsync_pin.val();
        self.vsync.next = self.vsync_pad.level.val();

        Signal::<InOut, Bit>::link(&mut self.sda_pin, &mut self.sda_pad.pin);
        self.sda_pad.pull_low.next = self.sda_low.val();
        self.sda.next = self.sda_pad.level.val();
    }
}

/// An input through the pad's own register, at either edge of `clock`.
#[derive(LogicBlock, Default)]
struct InputPad {
    pub clock: Signal<In, Clock>,
    pub pin: Signal<In, Bit>,
    pub level: Signal<Out, Bit>,
    _verilog: String,
}

impl InputPad {
    fn new(family: Family, on_falling_edge: bool) -> Self {
        let _verilog = match family {
            Family::Ice40 => ice40::verilog::input_pad(on_falling_edge),
            Family::Ecp5 => ecp5::verilog::input_pad(on_falling_edge),
        };
        Self { _verilog, ..Self::default() }
    }
}

primitive!(InputPad drives [level]);

/// A clock input, on a global net.
#[derive(LogicBlock, Default)]
struct ClockPad {
    pub pin: Signal<In, Clock>,
    pub clock: Signal<Out, Clock>,
    /// The same before the global buffer, for a PLL.
    pub direct: Signal<Out, Clock>,
    _verilog: String,
}

impl ClockPad {
    fn new(family: Family) -> Self {
        let _verilog = match family {
            Family::Ice40 => ice40::verilog::clock_pad(),
            Family::Ecp5 => ecp5::verilog::clock_pad(),
        };
        Self { _verilog, ..Self::default() }
    }
}

primitive!(ClockPad drives [clock, direct]);
