//! Holds a still's columns, or every other one, and reads them in order.

use eyebox_panels::Still;
use rust_hdl::prelude::*;

use super::colour::{Colour, Slot};
use super::store::{self, Address, Store, Word};
use crate::step::Parts;

/// A memory, a place in it, and the colour there.
#[derive(LogicBlock, Parts)]
pub(super) struct Reader {
    pub clock: Signal<In, Clock>,
    /// 0 goes back to the start of the row.
    pub de: Signal<In, Bit>,
    /// 0 goes back to the first row.
    pub active_line: Signal<In, Bit>,
    pub next_column: Signal<In, Bit>,
    pub next_row: Signal<In, Bit>,
    /// The colour of the place where it was [`Self::LATENCY`] cycles ago.
    pub rgb: Signal<Out, Bits<24>>,

    row_words: Constant<Address>,
    address_mask: Constant<Address>,
    last_slot: Constant<Slot>,
    row_start: DFF<Address>,
    address: DFF<Address>,
    slot: DFF<Slot>,
    /// One for each shape of bank. Three of these four are empty.
    indices_4k: Vec<Store<16, 8>>,
    colours_4k: Vec<Store<24, 9>>,
    indices_18k: Vec<Store<18, 10>>,
    colours_18k: Vec<Store<24, 11>>,
    slot_delay: Vec<DFF<Slot>>,
    colour: Colour,
    word: Signal<Local, Word>,
    late_slot: Signal<Local, Slot>,
}

impl Reader {
    pub const LATENCY: usize = store::LATENCY + Colour::LATENCY;

    /// Holds stored column `first`, and every `stride`th after it.
    pub fn new(still: &Still, first: u32, stride: u32) -> Self {
        let (packing, width) = (still.packing, still.stored.0.div_ceil(stride));
        let pack = |pixels: &[u32]| pixels.iter().rev().fold(0, |word, pixel| (word << packing.pixel_bits) | pixel);
        let mut words = Vec::new();
        for row in still.pixels.chunks(still.stored.0 as usize) {
            let mut held: Vec<_> = row.iter().copied().skip(first as usize).step_by(stride as usize).collect();
            held.resize(width as usize, 0);
            words.extend(held.chunks(packing.word_pixels() as usize).map(pack));
        }
        Self {
            clock: Default::default(),
            de: Default::default(),
            active_line: Default::default(),
            next_column: Default::default(),
            next_row: Default::default(),
            rgb: Default::default(),
            row_words: Constant::new(packing.row_words(width).to_bits()),
            address_mask: Constant::new((words.len().next_power_of_two() - 1).to_bits()),
            last_slot: Constant::new((packing.word_pixels() - 1).to_bits()),
            row_start: Default::default(),
            address: Default::default(),
            slot: Default::default(),
            indices_4k: Vec::from_iter(Store::new(packing.bank(), &words)),
            colours_4k: Vec::from_iter(Store::new(packing.bank(), &words)),
            indices_18k: Vec::from_iter(Store::new(packing.bank(), &words)),
            colours_18k: Vec::from_iter(Store::new(packing.bank(), &words)),
            slot_delay: (0..store::LATENCY).map(|_| DFF::default()).collect(),
            colour: Colour::new(still),
            word: Default::default(),
            late_slot: Default::default(),
        }
    }
}

impl Logic for Reader {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, colour);
        dff_setup!(self, clock, row_start, address, slot);
        if !self.active_line.val() {
            self.row_start.d.next = 0.into();
        } else if self.next_row.val() {
            self.row_start.d.next = (self.row_start.q.val() + self.row_words.val()) & self.address_mask.val();
        }
        if !self.de.val() {
            self.address.d.next = self.row_start.q.val();
            self.slot.d.next = 0.into();
        } else if self.next_column.val() {
            self.slot.d.next = self.slot.q.val() + 1;
            if self.slot.q.val() == self.last_slot.val() {
                self.address.d.next = (self.address.q.val() + 1) & self.address_mask.val();
                self.slot.d.next = 0.into();
            }
        }

        for i in 0..self.indices_4k.len() {
            self.indices_4k[i].clock.next = self.clock.val();
            self.indices_4k[i].address.next = self.address.q.val();
            self.word.next = self.indices_4k[i].word.val();
        }
        for i in 0..self.colours_4k.len() {
            self.colours_4k[i].clock.next = self.clock.val();
            self.colours_4k[i].address.next = self.address.q.val();
            self.word.next = self.colours_4k[i].word.val();
        }
        for i in 0..self.indices_18k.len() {
            self.indices_18k[i].clock.next = self.clock.val();
            self.indices_18k[i].address.next = self.address.q.val();
            self.word.next = self.indices_18k[i].word.val();
        }
        for i in 0..self.colours_18k.len() {
            self.colours_18k[i].clock.next = self.clock.val();
            self.colours_18k[i].address.next = self.address.q.val();
            self.word.next = self.colours_18k[i].word.val();
        }

        self.late_slot.next = self.slot.q.val();
        for i in 0..self.slot_delay.len() {
            self.slot_delay[i].clock.next = self.clock.val();
            self.slot_delay[i].d.next = self.late_slot.val();
            self.late_slot.next = self.slot_delay[i].q.val();
        }
        self.colour.word.next = self.word.val();
        self.colour.slot.next = self.late_slot.val();
        self.rgb.next = self.colour.rgb.val();
    }
}
