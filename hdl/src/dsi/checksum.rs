//! Puts the pixels and their CRC into the constant bytes of a line.

use rust_hdl::prelude::*;

use crate::step::Parts;

/// x^16 + x^12 + x^5 + 1, least significant bit first.
const POLYNOMIAL: u32 = 0x8408;

/// A byte for each lane in every cycle. `merged` follows the inputs by one cycle, straight from a register.
///
/// Outside the pixels, the CRC shifts out through the lanes and is ANDed with `bytes`. Ones shift in behind it, which
/// leave all later bytes alone, and are the next CRC's starting value.
#[derive(LogicBlock, Parts)]
pub(super) struct Checksum {
    pub clock: Signal<In, Clock>,
    /// The two bytes that follow the pixels must be FF.
    pub bytes: Signal<In, Bits<32>>,
    /// Send `word`, and not `bytes`.
    pub pixels: Signal<In, Bit>,
    pub word: Signal<In, Bits<32>>,
    pub merged: Signal<Out, Bits<32>>,
    lane_mask: Constant<Bits<32>>,
    one_lane: Constant<Bit>,
    /// Bit n of the next CRC is the parity of `folded` under mask n.
    taps: [Constant<Bits<32>>; 16],
    /// The CRC, inverted so that it starts from 0. The upper half stays 0.
    inverse: DFF<Bits<32>>,
    sent: DFF<Bits<32>>,
    folded: Signal<Local, Bits<32>>,
    tapped: Signal<Local, Bits<32>>,
    stepped: Signal<Local, Bits<32>>,
}

impl Checksum {
    pub fn new(lanes: u32) -> Self {
        // A step is linear, so each bit's part in it is what becomes of that bit alone.
        let step = |folded: u32| (0..8 * lanes).fold(folded, |crc, _| (crc >> 1) ^ ((crc & 1) * POLYNOMIAL));
        let taps = |output: usize| (0..32).map(|input| (step(1 << input) >> output & 1) << input).sum::<u32>();
        Self {
            clock: Signal::default(),
            bytes: Signal::default(),
            pixels: Signal::default(),
            word: Signal::default(),
            merged: Signal::default(),
            lane_mask: Constant::new((u32::MAX >> (32 - 8 * lanes)).to_bits()),
            one_lane: Constant::new(lanes == 1),
            taps: std::array::from_fn(|output| Constant::new(taps(output).to_bits())),
            inverse: DFF::default(),
            sent: DFF::default(),
            folded: Signal::default(),
            tapped: Signal::default(),
            stepped: Signal::default(),
        }
    }
}

impl Logic for Checksum {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, inverse, sent);
        self.folded.next = (self.word.val() & self.lane_mask.val()) ^ self.inverse.q.val() ^ 0xFFFF;
        self.tapped.next = 0.into();
        self.stepped.next = 0.into();
        if self.pixels.val() {
            for i in 0..16 {
                self.tapped.next = self.folded.val() & self.taps[i].val();
                self.stepped.next = (self.stepped.val().index() >> 1).to_bits();
                if !self.tapped.val().xor() {
                    self.stepped.next = self.stepped.val() | 0x8000;
                }
            }
            self.sent.d.next = self.word.val() & self.lane_mask.val();
        } else {
            if self.one_lane.val() {
                self.stepped.next = (self.inverse.q.val().index() >> 8).to_bits();
            }
            self.sent.d.next = self.bytes.val() & !self.inverse.q.val();
        }
        self.inverse.d.next = self.stepped.val();
        self.merged.next = self.sent.q.val();
    }
}
