//! Deals the bytes of pairs of pixels out to the lanes.

use eyebox_panels::DsiLink;
use rust_hdl::prelude::*;

use super::cadence::{Round, pairs_for, round_cycles};
use crate::step::Parts;

/// A pixel's two or three bytes, the first lowest.
pub(super) type Bytes = Bits<24>;

/// No word reaches further back than the pixel before the newest pair.
const WINDOW_PIXELS: u32 = 3;

/// Each phase of a round takes its word from fixed places, so this is a multiplexer and no shifter.
#[derive(LogicBlock, Parts)]
pub(super) struct Gearbox {
    pub clock: Signal<In, Clock>,
    /// 1 for each word of a line.
    pub take: Signal<In, Bit>,
    /// The next two are a new pair.
    pub advance: Signal<In, Bit>,
    pub even: Signal<In, Bytes>,
    pub odd: Signal<In, Bytes>,
    /// From a register, [`Self::LATENCY`] cycles after `take`. Between lines it is 0.
    pub word: Signal<Out, Bits<32>>,

    /// For each phase, and each pixel of the window: the bits that are already sent, and where the rest go.
    sent_bits: Vec<Constant<Bits<6>>>,
    position: Vec<Constant<Bits<6>>>,
    /// For each phase, its bit.
    phases: Vec<Constant<Bits<6>>>,
    lanes: Constant<Bits<32>>,
    round: Round,
    /// The oldest first.
    window: [DFF<Bytes>; WINDOW_PIXELS as usize],
    dealt: DFF<Bits<32>>,
    gathered: Signal<Local, Bits<32>>,
}

impl Gearbox {
    pub const LATENCY: usize = 2;

    pub fn new(link: DsiLink) -> Self {
        // How far each pixel of the window starts after each phase's word.
        let offset_bits = (0..round_cycles(link)).flat_map(|phase| {
            let oldest = 2 * i64::from(pairs_for(link, phase + 1)) - i64::from(WINDOW_PIXELS);
            let pixels = oldest..oldest + i64::from(WINDOW_PIXELS);
            pixels.map(move |pixel| 8 * (pixel * i64::from(link.bytes_per_pixel) - i64::from(phase * link.lanes)))
        });
        let shift = |bits: i64| Constant::new((bits.clamp(0, 32) as u32).to_bits());
        Self {
            clock: Signal::default(),
            take: Signal::default(),
            advance: Signal::default(),
            even: Signal::default(),
            odd: Signal::default(),
            word: Signal::default(),
            sent_bits: offset_bits.clone().map(|bits| shift(-bits)).collect(),
            position: offset_bits.map(shift).collect(),
            phases: (0..round_cycles(link)).map(|phase| Constant::new((1_u32 << phase).to_bits())).collect(),
            lanes: Constant::new((u32::MAX >> (32 - 8 * link.lanes)).to_bits()),
            round: Round::new(link),
            window: Default::default(),
            dealt: DFF::default(),
            gathered: Signal::default(),
        }
    }
}

impl Logic for Gearbox {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, round, dealt);
        self.round.take.next = self.take.val();
        for i in 0..3 {
            self.window[i].clock.next = self.clock.val();
            self.window[i].d.next = self.window[i].q.val();
        }
        if self.advance.val() {
            self.window[0].d.next = self.window[2].q.val();
            self.window[1].d.next = self.even.val();
            self.window[2].d.next = self.odd.val();
        }
        self.gathered.next = 0.into();
        for i in 0..self.phases.len() {
            if (self.round.phase.val() & self.phases[i].val()).any() {
                for j in 0..3 {
                    self.gathered.next = (self.gathered.val().index()
                        | (((self.window[j].q.val().index() >> self.sent_bits[3 * i + j].val().index())
                            << self.position[3 * i + j].val().index())
                            & self.lanes.val().index()))
                    .to_bits();
                }
            }
        }
        self.dealt.d.next = self.gathered.val();
        self.word.next = self.dealt.q.val();
    }
}
