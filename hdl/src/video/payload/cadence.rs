//! When the lanes need the next two pixels.
//!
//! Words and pairs of pixels begin together again after a round of at most six cycles. For RGB888 on four lanes:
//!
//! ```text
//! phase     0           1           2
//! bytes     R0 G0 B0 R1 G1 B1 R2 G2 B2 R3 G3 B3
//! advance   pair 0      pair 1      -
//! ```

use eyebox_panels::DsiLink;
use rust_hdl::prelude::*;

use crate::step::Parts;
use crate::video::Raster;

/// A bit for each cycle of a round.
pub(super) type Phases = Bits<6>;

/// The cycles in a round.
pub(super) fn round_cycles(link: DsiLink) -> u32 {
    let pair_bytes = 2 * link.bytes_per_pixel;
    (1..pair_bytes).find(|cycles| (cycles * link.lanes).is_multiple_of(pair_bytes)).unwrap_or(pair_bytes)
}

/// How many pairs the first `words` words of a line reach into.
pub(super) fn pairs_for(link: DsiLink, words: u32) -> u32 {
    (words * link.lanes).div_ceil(2 * link.bytes_per_pixel)
}

/// Counts out the rounds of a line.
#[derive(LogicBlock, Parts)]
pub(super) struct Round {
    pub clock: Signal<In, Clock>,
    /// 1 for each word of a line.
    pub take: Signal<In, Bit>,
    /// A cycle later, the bit of that word's phase. Between lines it is 0.
    pub phase: Signal<Out, Phases>,
    all_but_last: Constant<Phases>,
    ring: DFF<Phases>,
}

impl Round {
    pub fn new(link: DsiLink) -> Self {
        Self {
            clock: Signal::default(),
            take: Signal::default(),
            phase: Signal::default(),
            all_but_last: Constant::new(((1_u32 << (round_cycles(link) - 1)) - 1).to_bits()),
            ring: DFF::default(),
        }
    }
}

impl Logic for Round {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ring);
        if !self.take.val() {
            self.ring.d.next = 0.into();
        } else if (self.ring.q.val() & self.all_but_last.val()).any() {
            self.ring.d.next = ((self.ring.q.val().index() & self.all_but_last.val().index()) << 1).to_bits();
        } else {
            self.ring.d.next = 1.into();
        }
        self.phase.next = self.ring.q.val();
    }
}

/// Makes a raster of pairs for the sources. The outputs come from registers, [`Self::LATENCY`] cycles after the inputs.
#[derive(LogicBlock, Parts)]
pub(super) struct Cadence {
    pub clock: Signal<In, Clock>,
    pub take: Signal<In, Bit>,
    pub active_line: Signal<In, Bit>,
    pub last_line: Signal<In, Bit>,
    /// `de` is `take`, and `last_pixel` marks the `advance` of a line's last pair.
    pub raster: Signal<Out, Raster>,
    /// This word needs a new pair.
    pub advance: Signal<Out, Bit>,

    advancing_phases: Constant<Phases>,
    last_pair: Constant<Bits<11>>,
    nowhere: Constant<Raster>,
    round: Round,
    pair: DFF<Bits<11>>,
    early: DFF<Raster>,
    shown: DFF<Raster>,
    advancing: DFF<Bit>,
    advances: Signal<Local, Bit>,
    ends_line: Signal<Local, Bit>,
}

impl Cadence {
    pub const LATENCY: usize = 2;

    pub fn new(link: DsiLink, width: u32) -> Self {
        let advancing = (0..round_cycles(link)).filter(|&phase| pairs_for(link, phase + 1) > pairs_for(link, phase));
        Self {
            clock: Signal::default(),
            take: Signal::default(),
            active_line: Signal::default(),
            last_line: Signal::default(),
            raster: Signal::default(),
            advance: Signal::default(),
            advancing_phases: Constant::new(advancing.map(|phase| 1_u32 << phase).sum::<u32>().to_bits()),
            last_pair: Constant::new((width / 2 - 1).to_bits()),
            nowhere: Constant::new(Raster::default()),
            round: Round::new(link),
            pair: DFF::default(),
            early: DFF::default(),
            shown: DFF::default(),
            advancing: DFF::default(),
            advances: Signal::default(),
            ends_line: Signal::default(),
        }
    }
}

impl Logic for Cadence {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, round);
        dff_setup!(self, clock, pair, early, shown, advancing);
        self.round.take.next = self.take.val();
        self.early.d.next = self.nowhere.val();
        self.early.d.next.de = self.take.val();
        self.early.d.next.active_line = self.active_line.val();
        self.early.d.next.last_line = self.last_line.val();

        self.advances.next = (self.round.phase.val() & self.advancing_phases.val()).any();
        self.ends_line.next = self.advances.val() & (self.pair.q.val() == self.last_pair.val());
        if !self.early.q.val().de {
            self.pair.d.next = 0.into();
        } else if self.advances.val() {
            self.pair.d.next = self.pair.q.val() + 1;
        }
        self.advancing.d.next = self.advances.val();
        self.shown.d.next = self.early.q.val();
        self.shown.d.next.last_pixel = self.ends_line.val();
        self.shown.d.next.next_line = self.ends_line.val();
        self.raster.next = self.shown.q.val();
        self.advance.next = self.advancing.q.val();
    }
}
