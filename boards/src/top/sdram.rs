//! The SDRAM's clock and pads, on an ECP5. `docs/framebuffer.md` has their timing budget.
//!
//! ```text
//! clock              /‾‾\__/‾‾\__/‾‾\__/‾‾\__
//! outputs            <  A ><  B >
//! the chip's clock   \__/‾‾\__/‾‾\__/‾‾\__/‾‾
//! DQ                    ^ launches  ^ captured
//! ```

use rust_hdl::prelude::*;

use super::primitives::{ClockGate, DdrPad, PllBlock, primitive};
use crate::board::Sdram;
use crate::pll::Pll;
use crate::{Family, ecp5};

/// CKE, CS#, RAS#, CAS#, WE#, two of DQM, two of BA and thirteen of A.
const OUTPUTS: usize = 22;

/// The balls for [`SdramPads::pins`], from bit 0.
pub(super) fn output_balls(sdram: &Sdram) -> impl Iterator<Item = &String> {
    let Sdram { cke, cs_n, ras_n, cas_n, we_n, dqm, ba, a, .. } = sdram;
    [cke, cs_n, ras_n, cas_n, we_n].into_iter().chain(dqm).chain(ba).chain(a)
}

/// All but DQ. The inputs are the core's `sdram_*`, and reach the pins one cycle later.
#[derive(LogicBlock)]
pub(super) struct SdramPads {
    pub reference: Signal<In, Clock>,
    /// It stands still until the PLL has locked, as the controller has no reset.
    pub clock: Signal<Out, Clock>,
    pub ras_n: Signal<In, Bit>,
    pub cas_n: Signal<In, Bit>,
    pub we_n: Signal<In, Bit>,
    pub dqm: Signal<In, Bit>,
    pub ba: Signal<In, Bits<2>>,
    pub a: Signal<In, Bits<13>>,
    pub pins: Signal<Out, Bits<OUTPUTS>>,
    pub clock_pin: Signal<Out, Bit>,
    levels: Signal<Local, Bits<OUTPUTS>>,
    pll: PllBlock,
    gate: ClockGate,
    clock_pad: DdrPad,
    pads: OutputPads,
}

impl SdramPads {
    pub fn new(pll: Pll) -> Self {
        Self {
            reference: Signal::default(),
            clock: Signal::default(),
            ras_n: Signal::default(),
            cas_n: Signal::default(),
            we_n: Signal::default(),
            dqm: Signal::default(),
            ba: Signal::default(),
            a: Signal::default(),
            pins: Signal::default(),
            clock_pin: Signal::default(),
            levels: Signal::default(),
            pll: PllBlock::new(Some(pll), false),
            gate: ClockGate::default(),
            clock_pad: DdrPad::new(Family::Ecp5),
            pads: OutputPads::default(),
        }
    }
}

impl Logic for SdramPads {
    #[hdl_gen]
    fn update(&mut self) {
        self.pll.reference.next = self.reference.val();
        self.gate.ungated.next = self.pll.clock.val();
        self.gate.pass.next = self.pll.locked.val();
        self.clock.next = self.gate.clock.val();
        self.clock_pad.clock.next = self.gate.clock.val();
        self.clock_pad.drive.next = true;
        self.clock_pad.first_half.next = false;
        self.clock_pad.second_half.next = true;
        self.clock_pin.next = self.clock_pad.pin.val();

        // CKE is high and CS# is low for good.
        self.pads.clock.next = self.gate.clock.val();
        self.levels.next = ((self.a.val().index() << 9) | (self.ba.val().index() << 7) | 0b1).to_bits();
        self.levels.next = self.levels.val().replace_bit(2, self.ras_n.val());
        self.levels.next = self.levels.val().replace_bit(3, self.cas_n.val());
        self.levels.next = self.levels.val().replace_bit(4, self.we_n.val());
        self.levels.next = self.levels.val().replace_bit(5, self.dqm.val());
        self.levels.next = self.levels.val().replace_bit(6, self.dqm.val());
        self.pads.levels.next = self.levels.val();
        self.pins.next = self.pads.pins.val();
    }
}

/// Outputs from the pads' own registers. They start high, which the chip takes for no command.
#[derive(LogicBlock, Default)]
struct OutputPads {
    pub clock: Signal<In, Clock>,
    pub levels: Signal<In, Bits<OUTPUTS>>,
    pub pins: Signal<Out, Bits<OUTPUTS>>,
}

primitive!(OutputPads drives [pins], as ecp5::verilog::single_rate_pads(OUTPUTS));

/// One line of DQ, with the pad's own register in each direction.
#[derive(LogicBlock, Default)]
pub(super) struct DqPad {
    pub clock: Signal<In, Clock>,
    /// Not registered.
    pub drive: Signal<In, Bit>,
    pub level: Signal<In, Bit>,
    pub sampled: Signal<Out, Bit>,
    pub pin: Signal<InOut, Bit>,
}

primitive!(DqPad drives [sampled, pin], as ecp5::verilog::bidirectional_pad());
