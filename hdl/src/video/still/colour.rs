//! Turns a word of the still's memory into one pixel's colour.

use std::iter::repeat;

use eyebox_panels::Still;
use rust_hdl::prelude::*;

use super::store::Word;
use crate::bits::Slice;
use crate::step::Parts;

/// Which of a word's pixels.
pub(super) type Slot = Bits<5>;

/// Picks a pixel out of a word, and looks it up in the palette if there is one.
#[derive(LogicBlock, Parts)]
pub(super) struct Colour {
    pub clock: Signal<In, Clock>,
    pub word: Signal<In, Word>,
    pub slot: Signal<In, Slot>,
    /// [`Self::LATENCY`] cycles after the inputs.
    pub rgb: Signal<Out, Bits<24>>,
    shifts: Vec<Constant<Bits<5>>>,
    mask: Constant<Word>,
    code: DFF<Word>,
    /// Two of these three are empty.
    logic_palette: Vec<SyncROM<Bits<24>, 5>>,
    ram_palette: Vec<SyncROM<Bits<24>, 8>>,
    direct: Vec<DFF<Bits<24>>>,
}

impl Colour {
    pub const LATENCY: usize = 2;

    pub fn new(still: &Still) -> Self {
        let packing = still.packing;
        let palette = |entries| still.palette.iter().chain(repeat(&0)).take(entries).map(|colour| colour.to_bits());
        let in_logic = !packing.is_direct() && !packing.has_palette_ram();
        Self {
            clock: Default::default(),
            word: Default::default(),
            slot: Default::default(),
            rgb: Default::default(),
            shifts: (0..packing.word_pixels())
                .map(|slot| Constant::new((slot * packing.pixel_bits).to_bits()))
                .collect(),
            mask: Constant::new(((1_u32 << packing.pixel_bits) - 1).to_bits()),
            code: Default::default(),
            logic_palette: Vec::from_iter(in_logic.then(|| palette(1 << 5).into())),
            ram_palette: Vec::from_iter(packing.has_palette_ram().then(|| palette(1 << 8).into())),
            direct: Vec::from_iter(packing.is_direct().then(DFF::default)),
        }
    }
}

impl Logic for Colour {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, code);
        self.code.d.next = self.word.val() & self.mask.val();
        for i in 1..self.shifts.len() {
            if self.slot.val().index() == i {
                self.code.d.next =
                    ((self.word.val().index() >> self.shifts[i].val().index()) & self.mask.val().index()).to_bits();
            }
        }
        for i in 0..self.logic_palette.len() {
            self.logic_palette[i].clock.next = self.clock.val();
            self.logic_palette[i].address.next = self.code.q.val().get_bits::<5>(0);
            self.rgb.next = self.logic_palette[i].data.val();
        }
        for i in 0..self.ram_palette.len() {
            self.ram_palette[i].clock.next = self.clock.val();
            self.ram_palette[i].address.next = self.code.q.val().get_bits::<8>(0);
            self.rgb.next = self.ram_palette[i].data.val();
        }
        for i in 0..self.direct.len() {
            self.direct[i].clock.next = self.clock.val();
            self.direct[i].d.next = self.code.q.val();
            self.rgb.next = self.direct[i].q.val();
        }
    }
}
