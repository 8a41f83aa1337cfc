//! The write rules of a DSI panel, whose addresses have 16 bits.

use eyebox_panels::WriteRule;
use rust_hdl::prelude::*;

use crate::step::Parts;

/// A word of the table has one bit for each class of address that may take the byte as a value, so a memory that
/// reads as zero forbids all.
const CLASSES: usize = 32;

/// Both answers follow their inputs by one cycle.
#[derive(LogicBlock, Parts)]
pub(super) struct Rules {
    pub clock: Signal<In, Clock>,
    pub address: Signal<In, Bits<16>>,
    pub value: Signal<In, Bits<8>>,
    /// `address` may take `value`.
    pub allows: Signal<Out, Bit>,
    /// It may take no value at all.
    pub is_closed: Signal<Out, Bit>,
    /// Class 0, that of an address without a rule, takes every value, and class 1 none.
    classes: ROM<Bits<5>, 16>,
    address_class: DFF<Bits<5>>,
    values: SyncROM<Bits<CLASSES>, 8>,
}

impl Rules {
    pub fn new(rules: &[WriteRule<u16>]) -> Self {
        let everything = Vec::from_iter(0..=u8::MAX);
        let mut sets: Vec<&[u8]> = vec![&everything, &[]];
        for rule in rules {
            if !sets.contains(&&rule.allowed[..]) {
                sets.push(&rule.allowed);
            }
        }
        assert!(sets.len() <= CLASSES, "a plan has no more sets of values than the table holds");
        let class = |rule: &WriteRule<u16>| sets.iter().take_while(|&&set| set != rule.allowed).count().to_bits();
        let word = |value| sets.iter().rev().fold(0, |word, set| word << 1 | u32::from(set.contains(&value)));
        Self {
            clock: Signal::default(),
            address: Signal::default(),
            value: Signal::default(),
            allows: Signal::default(),
            is_closed: Signal::default(),
            classes: ROM::new(rules.iter().map(|rule| (rule.address.to_bits(), class(rule))).collect()),
            address_class: DFF::default(),
            values: (0..=u8::MAX).map(|value| word(value).to_bits()).into(),
        }
    }
}

impl Logic for Rules {
    #[hdl_gen]
    fn update(&mut self) {
        self.address_class.clock.next = self.clock.val();
        self.classes.address.next = self.address.val();
        self.address_class.d.next = self.classes.data.val();
        self.values.clock.next = self.clock.val();
        self.values.address.next = self.value.val();
        self.allows.next = self.values.data.val().get_bit(self.address_class.q.val().index());
        self.is_closed.next = self.address_class.q.val() == 1;
    }
}
