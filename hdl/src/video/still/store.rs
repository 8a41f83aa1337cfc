//! A large ROM, made of banks that each fill whole block RAMs, so that their number is known before synthesis.

use std::iter::repeat;

use rust_hdl::prelude::*;

use crate::bits::Slice;
use crate::step::Parts;

pub(super) type Address = Bits<20>;
/// Narrower words have zeros on top.
pub(super) type Word = Bits<24>;

/// As many as one level or two of logic can choose from, in the little time that a block RAM's output leaves.
const SHELF_BANKS: usize = 4;
/// Cycles from a [`Store`]'s `address` to its `word`.
pub(super) const LATENCY: usize = 4;

/// Up to four banks of 2^`A` words of `W` bits. `word` follows `address` by two cycles, and is 0 for another shelf's.
#[derive(LogicBlock, Parts)]
struct Shelf<const W: usize, const A: usize> {
    pub clock: Signal<In, Clock>,
    pub address: Signal<In, Bits<A>>,
    pub bank: Signal<In, Bits<12>>,
    pub word: Signal<Out, Bits<W>>,
    number: Constant<Bits<10>>,
    banks: Vec<SyncROM<Bits<W>, A>>,
    is_chosen: DFF<Bit>,
    chosen_bank: DFF<Bits<2>>,
    found: DFF<Bits<W>>,
}

impl<const W: usize, const A: usize> Shelf<W, A> {
    fn new(number: usize, words: &[u32]) -> Self {
        let bank = |words: &[u32]| words.iter().chain(repeat(&0)).take(1 << A).map(|word| word.to_bits()).into();
        Self {
            clock: Default::default(),
            address: Default::default(),
            bank: Default::default(),
            word: Default::default(),
            number: Constant::new(number.to_bits()),
            banks: words.chunks(1 << A).map(bank).collect(),
            is_chosen: Default::default(),
            chosen_bank: Default::default(),
            found: Default::default(),
        }
    }
}

impl<const W: usize, const A: usize> Logic for Shelf<W, A> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, is_chosen, chosen_bank, found);
        self.is_chosen.d.next = self.bank.val().get_bits::<10>(2) == self.number.val();
        self.chosen_bank.d.next = self.bank.val().get_bits::<2>(0);
        self.found.d.next = 0.into();
        for i in 0..self.banks.len() {
            self.banks[i].clock.next = self.clock.val();
            self.banks[i].address.next = self.address.val();
            if self.is_chosen.q.val() & (self.chosen_bank.q.val().index() == i) {
                self.found.d.next = self.banks[i].data.val();
            }
        }
        self.word.next = self.found.q.val();
    }
}

/// Any number of shelves. `word` follows `address` by [`LATENCY`] cycles, and is 0 beyond the contents.
#[derive(LogicBlock, Parts)]
pub(super) struct Store<const W: usize, const A: usize> {
    pub clock: Signal<In, Clock>,
    pub address: Signal<In, Address>,
    pub word: Signal<Out, Word>,
    bank_shift: Constant<Bits<5>>,
    shelves: Vec<Shelf<W, A>>,
    /// The address has a cycle to itself, to reach every corner of the chip.
    asked: DFF<Address>,
    found: DFF<Bits<W>>,
    bank: Signal<Local, Address>,
    gathered: Signal<Local, Bits<W>>,
}

impl<const W: usize, const A: usize> Store<W, A> {
    /// `None` unless this is the store for banks of that many words and bits.
    pub fn new(bank: (u32, u32), words: &[u32]) -> Option<Self> {
        (bank == (1 << A, W as u32)).then(|| Self {
            clock: Default::default(),
            address: Default::default(),
            word: Default::default(),
            bank_shift: Constant::new(A.to_bits()),
            shelves: words.chunks(SHELF_BANKS << A).enumerate().map(|(i, words)| Shelf::new(i, words)).collect(),
            asked: Default::default(),
            found: Default::default(),
            bank: Default::default(),
            gathered: Default::default(),
        })
    }
}

impl<const W: usize, const A: usize> Logic for Store<W, A> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, asked, found);
        self.asked.d.next = self.address.val();
        self.bank.next = (self.asked.q.val().index() >> self.bank_shift.val().index()).to_bits();
        self.gathered.next = 0.into();
        for i in 0..self.shelves.len() {
            self.shelves[i].clock.next = self.clock.val();
            self.shelves[i].address.next = self.asked.q.val().get_bits::<A>(0);
            self.shelves[i].bank.next = self.bank.val().get_bits::<12>(0);
            self.gathered.next = self.gathered.val() | self.shelves[i].word.val();
        }
        self.found.d.next = self.gathered.val();
        self.word.next = self.found.q.val().index().to_bits();
    }
}
