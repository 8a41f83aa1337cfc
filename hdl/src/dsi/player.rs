//! Replays run-length coded lines from a ROM, one after another without a gap.

use rust_hdl::prelude::*;

use crate::step::Parts;

/// Nine kinds of line, each of a few packets and changes of state, come to under 300 runs.
pub(super) const ADDRESS_BITS: usize = 9;
/// While one run plays, the next is at the ROM's output and the address of the one after that is ready. So no path
/// leads from the ROM, which is slow, back to its address.
pub(super) const FETCH_AHEAD: usize = 2;

pub(super) type Address = Bits<ADDRESS_BITS>;

/// Cycles that are all alike. The default is a link at rest. In a mask, bit 4 is the clock lane.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Run {
    /// Lane n's in bits 8n up.
    pub bytes: Bits<32>,
    pub cycles: Bits<16>,
    /// `cycles` is 1.
    pub single: Bit,
    /// [`FETCH_AHEAD`] more runs follow in this line.
    pub nears_end: Bit,
    pub clock_runs: Bit,
    pub hs_enable: Bits<5>,
    pub p_low: Bits<5>,
    pub n_low: Bits<5>,
    /// Pixels take the place of `bytes`.
    pub pixels: Bit,
    /// The link is not at rest.
    pub busy: Bit,
    /// These two last for one cycle.
    pub opens_window: Bit,
    pub ends_picture: Bit,
    /// These three go to the payload, and are early by its latency.
    pub take: Bit,
    pub active_line: Bit,
    pub last_line: Bit,
}

#[derive(LogicBlock, Parts)]
pub(super) struct Player {
    pub clock: Signal<In, Clock>,
    /// Synchronous: back to address 0. It must be 1 in the first cycle.
    pub reset: Signal<In, Bit>,
    /// Where the next line begins. Sampled with `line_taken`.
    pub next_line: Signal<In, Address>,
    /// One-cycle strobe.
    pub line_taken: Signal<Out, Bit>,
    /// Straight from a register.
    pub now: Signal<Out, Run>,
    at_rest: Constant<Run>,
    runs: SyncROM<Run, ADDRESS_BITS>,
    playing: DFF<Run>,
    /// This cycle included.
    cycles_left: DFF<Bits<16>>,
    /// `cycles_left` is 1.
    ending: DFF<Bit>,
    /// The run at the ROM's output.
    fetched: DFF<Address>,
    upcoming: DFF<Address>,
}

impl Player {
    pub fn new(runs: &[Run]) -> Self {
        assert!(runs.len() <= 1 << ADDRESS_BITS, "a frame has few kinds of line, and each has few packets");
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            next_line: Signal::default(),
            line_taken: Signal::default(),
            now: Signal::default(),
            at_rest: Constant::new(Run::default()),
            runs: runs.iter().copied().into(),
            playing: DFF::default(),
            cycles_left: DFF::default(),
            ending: DFF::default(),
            fetched: DFF::default(),
            upcoming: DFF::default(),
        }
    }
}

impl Logic for Player {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, playing, cycles_left, ending, fetched, upcoming);
        self.runs.clock.next = self.clock.val();
        if self.reset.val() {
            self.runs.address.next = 0.into();
            self.upcoming.d.next = 0.into();
            self.playing.d.next = self.at_rest.val();
            self.ending.d.next = true;
        } else if self.ending.q.val() {
            self.runs.address.next = self.upcoming.q.val();
            self.fetched.d.next = self.upcoming.q.val();
            if self.playing.q.val().nears_end {
                self.upcoming.d.next = self.next_line.val();
            } else {
                self.upcoming.d.next = self.upcoming.q.val() + 1;
            }
            self.playing.d.next = self.runs.data.val();
            self.cycles_left.d.next = self.runs.data.val().cycles;
            self.ending.d.next = self.runs.data.val().single;
        } else {
            self.runs.address.next = self.fetched.q.val();
            self.cycles_left.d.next = self.cycles_left.q.val() - 1;
            self.ending.d.next = self.cycles_left.q.val() == 2;
        }
        self.line_taken.next = self.ending.q.val() & self.playing.q.val().nears_end;
        self.now.next = self.playing.q.val();
    }
}
